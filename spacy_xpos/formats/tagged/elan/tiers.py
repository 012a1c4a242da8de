"""An ELAN file as trees of tiers and of annotations, by its schema EAFv3.0.xsd."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from ...io.files import File
from ...io.text import Text
from ...io.xml import Element, line_of, root_name, whole_document
from .our_tiers import OUR_PREFIX, unchanged_tiers

KIND = "ELAN"
ASSOCIATION, SUBDIVISION = "Symbolic_Association", "Symbolic_Subdivision"
_MILLISECONDS_IN = {"NTSC-frames": 1001 / 30, "PAL-frames": 40}
_MOST_LEVELS = 50  # of tiers


@dataclass(eq=False, slots=True)
class Annotation:
    id: str
    line: int
    value: str
    parent: "Annotation | None" = None
    own_times: tuple[int, int] | None = None

    @property
    def times(self) -> tuple[int, int] | None:
        """Its start and its end in milliseconds, or else those of the nearest one above it."""
        return self.own_times or (self.parent.times if self.parent else None)


@dataclass(eq=False)
class Tier:
    """Its `annotations` are in the order of the recording."""

    name: str
    type_name: str
    constraint: str  # such as `ASSOCIATION`, or "" for a top tier
    participant: str
    lang: str  # the code of its content's language, or ""
    line: int
    is_our_guess: bool  # whether `tag` has added it, and nobody has corrected it or those beside it
    parent: "Tier | None" = None
    children: list["Tier"] = field(default_factory=list)
    annotations: list[Annotation] = field(default_factory=list)

    @property
    def is_ours(self) -> bool:
        return self.name.startswith(OUR_PREFIX)

    @property
    def values(self) -> list[str]:
        return [each.value for each in self.annotations if each.value.strip()]

    @property
    def level(self) -> "Tier":
        """The highest tier whose annotations go one to one with those of this."""
        return self.parent.level if self.parent and self.constraint == ASSOCIATION else self

    def with_descendants(self) -> Iterator["Tier"]:
        yield self
        for child in self.children:
            yield from child.with_descendants()

    def grouped_by(self, above: "Tier") -> dict[Annotation, list[Annotation]]:
        """Return the annotations under each one of `above`, which is this or a tier above it."""
        steps, tier = 0, self
        while tier is not above and tier.parent:
            steps, tier = steps + 1, tier.parent
        groups = defaultdict(list)
        for annotation in self.annotations:
            top: Annotation | None = annotation
            for _ in range(steps):
                top = top and top.parent
            if top:
                groups[top].append(annotation)
        return groups


def is_elan(text: Text) -> bool:
    return root_name(text) == "annotation_document"


def read_tiers(text: Text) -> list[Tier]:
    return tiers_of(text.file, whole_document(text))


def tiers_of(file: File, root: Element) -> list[Tier]:
    """Return all the tiers of a document, in its order."""
    constraints = {
        each.get("LINGUISTIC_TYPE_ID"): each.get("CONSTRAINTS", "")
        for each in root.iterfind("LINGUISTIC_TYPE")
    }
    elements = {each.get("TIER_ID", ""): each for each in root.iterfind("TIER")}
    guesses = unchanged_tiers(root)
    tiers = {
        name: Tier(
            name=name,
            type_name=(type_name := element.get("LINGUISTIC_TYPE_REF", "")),
            constraint=constraints.get(type_name, ""),
            participant=element.get("PARTICIPANT", "").strip(),
            lang=element.get("LANG_REF", ""),
            line=line_of(element),
            is_our_guess=element in guesses,
        )
        for name, element in elements.items()
    }
    for name, tier in tiers.items():
        if parent := tiers.get(elements[name].get("PARENT_REF", "")):
            tier.parent = parent
            parent.children.append(tier)
    times = _times(file, root)
    level = [tier for tier in tiers.values() if not tier.parent]
    for _ in range(_MOST_LEVELS):
        for tier in level:
            element = elements.pop(tier.name)
            tier.annotations = [*_timed(element, tier, times), *_referring(element, tier)]
        level = [child for tier in level for child in tier.children]
    for name in elements:
        raise file.error(
            tiers[name].line, f"the tier '{name}' has no top tier above it. Give it another parent."
        )
    return list(tiers.values())


def _times(file: File, root: Element) -> dict[str, int]:
    """Return the time of each slot that has one. Those between a subdivision's parts need not."""
    unit = _MILLISECONDS_IN.get("".join(root.xpath("HEADER/@TIME_UNITS")), 1)
    times = {}
    for slot in root.iterfind("TIME_ORDER/TIME_SLOT[@TIME_VALUE]"):
        try:
            times[slot.get("TIME_SLOT_ID", "")] = round(float(slot.get("TIME_VALUE", "")) * unit)
        except (OverflowError, ValueError):
            raise file.error(line_of(slot), "this time is not a number. Mend it.") from None
    return times


def _annotation(element: Element) -> Annotation:
    value = element.findtext("ANNOTATION_VALUE") or ""
    return Annotation(element.get("ANNOTATION_ID", ""), line_of(element), value)


def _timed(element: Element, tier: Tier, times: dict[str, int]) -> list[Annotation]:
    """Return the annotations that span a time. Each one's parent is the one that it lies in."""
    spans = [
        (each.get("TIME_SLOT_REF1", ""), each.get("TIME_SLOT_REF2", ""), _annotation(each))
        for each in element.iterfind("ANNOTATION/ALIGNABLE_ANNOTATION")
    ]
    if not spans:
        return []
    # A part that starts at a slot with no time follows the one that ends there.
    following = {span[0]: span for span in spans if span[0] not in times}
    parents = [x for x in tier.parent.annotations if x.own_times] if tier.parent else []
    starts = [x.own_times[0] for x in parents if x.own_times]
    by_slot = _by_first_slot(element, tier)
    ordered = []
    for first in sorted((x for x in spans if x[0] in times), key=lambda x: times[x[0]]):
        place = bisect_right(starts, times[first[0]])
        chain, parent = [first], parents[place - 1] if place else None
        for start, end, annotation in chain:
            annotation.parent = parent = by_slot.get(start, parent)
            if start in times and end in times:
                annotation.own_times = times[start], times[end]
            ordered.append(annotation)
            chain += [following.pop(end)] if end in following else []
    return ordered + [annotation for _, _, annotation in following.values()]


def _by_first_slot(element: Element, tier: Tier) -> dict[str, Annotation]:
    """Return the annotations of a tier's parent, by the slots at which they start."""
    if not tier.parent:
        return {}
    by_id = {each.id: each for each in tier.parent.annotations}
    path = "../TIER[@TIER_ID=$name]/ANNOTATION/ALIGNABLE_ANNOTATION"
    return {
        each.get("TIME_SLOT_REF1"): by_id[each.get("ANNOTATION_ID", "")]
        for each in element.xpath(path, name=tier.parent.name)
        if each.get("ANNOTATION_ID", "") in by_id
    }


def _referring(element: Element, tier: Tier) -> list[Annotation]:
    """Return the annotations that name their parent. Each part of one names the part before it."""
    by_parent = defaultdict(list)
    for each in element.iterfind("ANNOTATION/REF_ANNOTATION"):
        by_parent[each.get("ANNOTATION_REF")].append((each.get("PREVIOUS_ANNOTATION"), each))
    ordered = []
    for parent in tier.parent.annotations if tier.parent else ():
        parts = by_parent.get(parent.id, [])
        after, chain, previous = dict(parts), [], None
        while previous in after:
            chain.append(after.pop(previous))
            previous = chain[-1].get("ANNOTATION_ID")
        # Some programs leave that out, and the order of the file is then all that there is.
        for part in chain if len(chain) == len(parts) else (each for _, each in parts):
            ordered.append(annotation := _annotation(part))
            annotation.parent = parent
    return ordered
