"""The XML of an ELAN file, to which our tiers can be added.

    orth@A                the user's transcription
      xpos-words@A        unless a tier of the user's own words spells that
        xpos-pos@A
        xpos-lemma@A
        xpos-gloss@A

The header has a checksum of the tiers that were added. Tagging the file again replaces them only if
nobody has changed them.
"""

from collections.abc import Iterable, Iterator
from typing import BinaryIO

from lxml import etree

from ...io.xml import Element
from ...writing.xml import add_child, insert_child, write_document
from ..elan.our_tiers import CHECKSUM, OUR_PREFIX, checksum, our_names, unchanged_tiers
from ..elan.tiers import ASSOCIATION, SUBDIVISION
from ..utterances import TaggedSentence, TaggedWord
from .writer import written_words

_LAST_ID = "lastUsedAnnotationId"
_TYPES = {SUBDIVISION: f"{OUR_PREFIX}words", ASSOCIATION: f"{OUR_PREFIX}annotations"}
_ORDER = (
    "LICENSE", "HEADER", "TIME_ORDER", "TIER", "LINGUISTIC_TYPE", "LOCALE", "LANGUAGE",
    "CONSTRAINT",
)  # fmt: skip

_Words = list[tuple[str, TaggedWord]]  # each with the id of its annotation


class Document:
    def __init__(self, root: Element) -> None:
        self.root = root
        ids = root.xpath(
            f"TIER/ANNOTATION/*/@ANNOTATION_ID | HEADER/PROPERTY[@NAME='{_LAST_ID}']/text()"
        )
        numbers = (each.strip().lstrip("a") for each in ids)
        self._last_id = max((int(x) for x in numbers if x.isascii() and x.isdigit()), default=0)

    def has_tier(self, name: str) -> bool:
        return bool(self.root.xpath("TIER[@TIER_ID=$name]", name=name))

    def add_slots(self, times: Iterable[int]) -> Iterator[str]:
        """Add a slot for each time, and return their ids. The file has them sorted."""
        numbered = sorted((time, number) for number, time in enumerate(times))
        parent, ids = self.root.find("TIME_ORDER"), {}
        for position, (time, number) in enumerate(numbered, 1):
            ids[number] = f"ts{position}"
            add_child(parent, "TIME_SLOT", TIME_SLOT_ID=ids[number], TIME_VALUE=str(time))
        etree.indent(parent, "    ", level=1)
        return map(ids.__getitem__, range(len(ids)))

    def add_words(
        self,
        transcription: str,
        label: str,
        participant: str,
        parent: str,
        sentences: list[tuple[str, TaggedSentence]],
    ) -> None:
        """Add a tier of words and its analyses. Each sentence comes with its annotation's id."""
        tier = self.add_tier(
            name := f"{OUR_PREFIX}words@{label}", self._type(SUBDIVISION), participant, parent
        )
        words: _Words = []
        for annotation, sentence in sentences:
            link = {"ANNOTATION_REF": annotation}
            for word in (word for token in sentence.tokens for word in written_words(token)):
                link["PREVIOUS_ANNOTATION"] = self.annotate(tier, word.form, **link)
                words.append((link["PREVIOUS_ANNOTATION"], word))
        self.add_analyses(transcription, label, participant, name, words, tier)

    def add_analyses(
        self,
        transcription: str,
        label: str,
        participant: str,
        parent: str,
        words: _Words,
        *ours: Element,
    ) -> None:
        """Add the tiers of tags, lemmas and glosses, and a checksum of them and of `ours`."""
        tiers = list(ours)
        for kind, field in (("pos", "upos"), ("lemma", "lemma"), ("gloss", "gloss")):
            values = [(annotation, getattr(word, field)) for annotation, word in words]
            tiers.append(
                self.add_associated(f"{OUR_PREFIX}{kind}@{label}", participant, parent, values)
            )
        self._set_property(CHECKSUM + transcription, f"{checksum(tiers)} {label}")

    def add_associated(
        self, name: str, participant: str, parent: str, values: list[tuple[str, str]]
    ) -> Element:
        tier = self.add_tier(name, self._type(ASSOCIATION), participant, parent)
        for annotation, value in values:
            if value:
                self.annotate(tier, value, ANNOTATION_REF=annotation)
        return tier

    def add_tier(self, name: str, type_name: str, participant: str, parent: str = "") -> Element:
        annotator = "spacy_xpos" * name.startswith(OUR_PREFIX)
        attributes = {
            "ANNOTATOR": annotator,
            "LINGUISTIC_TYPE_REF": type_name,
            "PARENT_REF": parent,
        }
        attributes |= {"PARTICIPANT": participant, "TIER_ID": name}
        return self._insert("TIER", **{key: value for key, value in attributes.items() if value})

    def annotate(self, tier: Element, value: str, **links: str) -> str:
        """Add an annotation to a tier, and return its id."""
        self._last_id += 1
        kind = "REF_ANNOTATION" if "ANNOTATION_REF" in links else "ALIGNABLE_ANNOTATION"
        holder = add_child(tier, "ANNOTATION")
        add_child(
            add_child(holder, kind, ANNOTATION_ID=f"a{self._last_id}", **links),
            "ANNOTATION_VALUE",
            value,
        )
        etree.indent(holder, "    ", level=2)
        tier.text, holder.tail = "\n        ", "\n        "
        return f"a{self._last_id}"

    def remove_our_tiers(self, transcriptions: set[str]) -> bool:
        """Remove those that are as we wrote them, with nothing below. Say if there were any."""
        unchanged = [x for name in transcriptions for x in unchanged_tiers(self.root, name)]
        for tier in unchanged:
            self.root.remove(tier)
        return bool(unchanged)

    def has_our_tiers(self, label: str) -> bool:
        return any(map(self.has_tier, our_names(label)))

    def write(self, stream: BinaryIO) -> None:
        self._set_property(_LAST_ID, str(self._last_id))
        write_document(stream, self.root)

    def _type(self, constraint: str) -> str:
        """Return the name of our type of tier with a constraint. Declare both if they are new."""
        name = _TYPES[constraint]
        if not self.root.xpath("LINGUISTIC_TYPE[@LINGUISTIC_TYPE_ID=$name]", name=name):
            self._insert(
                "LINGUISTIC_TYPE",
                CONSTRAINTS=constraint,
                GRAPHIC_REFERENCES="false",
                LINGUISTIC_TYPE_ID=name,
                TIME_ALIGNABLE="false",
            )
        if not self.root.xpath("CONSTRAINT[@STEREOTYPE=$name]", name=constraint):
            self._insert(
                "CONSTRAINT", DESCRIPTION=constraint.replace("_", " "), STEREOTYPE=constraint
            )
        return name

    def _set_property(self, name: str, value: str) -> None:
        headers = self.root.findall("HEADER")
        header = headers[0] if headers else self._insert("HEADER")
        found = header.xpath("PROPERTY[@NAME=$name]", name=name)
        (
            found[0] if found else insert_child(header, len(header), "PROPERTY", NAME=name)
        ).text = value

    def _insert(self, name: str, **attributes: str) -> Element:
        """Add an element to the root, after all those that the schema puts before it."""
        earlier = _ORDER[: _ORDER.index(name) + 1]
        place = max((n for n, x in enumerate(self.root, 1) if x.tag in earlier), default=0)
        return insert_child(self.root, place, name, **attributes)
