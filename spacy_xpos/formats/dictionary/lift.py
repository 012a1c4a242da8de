"""Reading LIFT, the XML lexicons of FieldWorks and WeSay. Its root element identifies it.

    <lift>
      <entry id="som1">
        <lexical-unit><form lang="sw"><text>som</text></form></lexical-unit>
        <trait name="morph-type" value="bound root"/>
        <citation><form lang="sw"><text>kusoma</text></form></citation>
        <sense><grammatical-info value="Verb"/></sense>
      </entry>
    </lift>

The lexical unit may be a morpheme that never stands alone, as here. The citation form is the word
that a printed dictionary would show. Each form may be given in several writing systems. A variant
is a form inside its entry, or else an entry with no senses that refers to the main one.

An export is a folder, often zipped, with a second file on the classes: see `lift_ranges`.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ...text.annotations import is_stem
from ...text.language_codes import same_language
from ..io.files import File
from ..io.text import Text
from ..io.xml import Element, elements
from ..languages.gloss_languages import in_language, main_source
from ..languages.writing_systems import choose_writing_system
from .entry import AFFIX, UNCLASSED, Context, Details, Entry
from .headwords import words_of_further_form
from .lift_ranges import read_class_names

# Morph types, whose names may be translated: prefix, suffixe, infijo, bound root, racine liée.
_AFFIX_TYPE = re.compile(r"fi(x|j|ks)", re.IGNORECASE)
_BOUND_TYPE = re.compile(r"bound|\bli[ée]|ligad|pres[ao]", re.IGNORECASE)
_INFLECTION_FIELDS = {"(?i)plur(al|iel)": "Number=Plur", "(?i)singul": "Number=Sing"}
# The relations from a variant to its main entry: that of FieldWorks, and those of older programs.
_TO_MAIN_ENTRY = ("_component-lexeme", "main", "minorentry")
_PRIVATE_LANGUAGE = re.compile(r"q[a-t][a-z]\b|x-|und\b")


class _Form(NamedTuple):
    system: str  # the code of its writing system
    text: str
    is_affix: bool
    holder: str  # the name of its element
    features: str = ""

    @property
    def is_further(self) -> bool:
        """Whether it is an inflected form, and not a headword."""
        return self.holder == "field"


@dataclass
class _Record:
    """What is kept of an entry until the whole file has been read."""

    line: int
    forms: list[_Form]
    labels: list[str]
    main_ids: list[str]  # of the entries or senses that this is a variant of
    # The classes of each sense, with its glosses by the code of their language.
    senses: list[tuple[list[str], dict[str, str]]] = field(default_factory=list)

    def headword(self, system: str) -> str:
        by_holder = {form.holder: form.text for form in self.forms if form.system == system}
        return by_holder.get("citation") or by_holder.get("lexical-unit", "")

    def gloss(self, label: str, lang: str) -> str:
        """Return that of the first sense that has this class."""
        texts = (in_language(x, lang) for labels, x in self.senses if label in labels or not labels)
        return next(filter(None, texts), "")


def find_lift(export: File) -> File | None:
    """Return the lexicon in a folder or an archive of several files, if it has one."""
    if len(export.parts) < 2 and not export.path.is_dir():
        return None
    lexicons = [part for part in export.parts if part.name.suffix == ".lift"]
    if len(lexicons) > 1:
        names = ", ".join(lexicon.name_within(export) for lexicon in lexicons)
        raise export.error(None, f"this holds several lexicons ({names}). Name the one to read.")
    return lexicons[0] if lexicons else None


def read_lift(text: Text, context: Context) -> Iterator[Entry]:
    """Yield the forms of each entry, in one writing system, with the labels of all its senses."""
    records: list[_Record] = []
    by_id: dict[str, _Record] = {}
    gloss_systems: set[str] = set()
    for line, entry in elements(text, "entry"):
        if entry.get("dateDeleted"):
            continue
        record = _Record(line, list(_forms(entry)), _labels(entry), _main_ids(entry))
        records.append(record)
        by_id |= dict.fromkeys(filter(None, (entry.get("id"), entry.get("guid"))), record)
        for sense in _senses(entry):
            labels = _labels(sense) or record.labels
            by_id[sense.get("id", "")] = _Record(line, record.forms, labels, [], record.senses)
            glosses = [*sense.iterfind("gloss"), *sense.iterfind("definition/form")]
            texts = {x.get("lang", ""): "".join(x.itertext()).strip() for x in reversed(glosses)}
            record.senses.append((_labels(sense), texts))
            gloss_systems.update(texts)

    gloss_lang = context.gloss_lang
    if not any(same_language(code, gloss_lang) for code in gloss_systems):
        gloss_lang = main_source((x for each in records for _, x in each.senses), context.lang)
    system = _choose_system(records, gloss_systems, context)
    class_names = read_class_names(text, context.tag_names)
    for record in records:
        forms = [form for form in record.forms if form.system == system]
        if not forms:
            context.reading.skip(f"with no form in the writing system '{system}'", record.line)
        labels = _inherited_labels(record, by_id)
        mains = [by_id[each] for each in record.main_ids if each in by_id and not record.senses]
        main = mains[0] if mains else record
        for form in forms:
            words = words_of_further_form(form.text, "") if form.is_further else [form.text]
            for label in [AFFIX] if form.is_affix else labels or [UNCLASSED]:
                gloss = main.gloss(label, gloss_lang)
                details = Details(main.headword(system), form.features, gloss)
                for word in words:
                    yield record.line, word, class_names.get(label, label), details


def _choose_system(records: list[_Record], gloss_systems: set[str], context: Context) -> str:
    """Return the writing system to read, and tell `context` of it."""
    forms = defaultdict(list)
    for record in records:
        for form in record.forms:
            if not form.is_further:
                forms[form.system].append(form.text)
    system = choose_writing_system(forms, gloss_systems, context.lang, context.sample)
    if len(forms) > 1:
        context.reading.kind += f", writing system {system}"
    language = system.split("-")[0]
    if not _PRIVATE_LANGUAGE.match(system) and not same_language(language, context.lang):
        context.marked_lang = language
    return system


def _forms(entry: Element) -> Iterator[_Form]:
    morph_type = _morph_type(entry)
    fields = [each for each in entry.iterfind("field") if _features(each)]
    holders = [each for each in entry if each.tag in ("lexical-unit", "citation", "variant")]
    for holder in holders + fields:
        own_type = _morph_type(holder) or morph_type  # a variant may have a type of its own
        is_bound = holder.tag in ("lexical-unit", "variant") and _BOUND_TYPE.search(own_type)
        for form in holder.iterfind("form"):
            text = "".join(part for each in form.iterfind("text") for part in each.itertext())
            if text := text.strip():
                if is_bound and not is_stem(text):
                    text = "*" + text.lstrip("*")  # as `headwords` knows a bound root
                is_affix = bool(_AFFIX_TYPE.search(own_type))
                yield _Form(form.get("lang", ""), text, is_affix, holder.tag, _features(holder))


def _features(holder: Element) -> str:
    """Return those of the forms in a field that a project has added for them, or else ""."""
    name = (holder.get("type") or holder.get("name", "")) if holder.tag == "field" else ""
    return next((x for pattern, x in _INFLECTION_FIELDS.items() if re.search(pattern, name)), "")


def _morph_type(element: Element) -> str:
    traits = [*element.iterfind("trait"), *element.iterfind("lexical-unit/trait")]
    named = (each for each in traits if each.get("name", "").lower() in ("morph-type", "morphtype"))
    return next((trait.get("value", "") for trait in named), "")


def _senses(element: Element) -> list[Element]:
    return [each for each in element.iter() if each.tag in ("sense", "subsense")]


def _labels(element: Element) -> list[str]:
    """Return the distinct classes of an entry's senses, or of a sense and its subsenses."""
    infos = (info for sense in _senses(element) for info in sense.iterfind("grammatical-info"))
    return list(dict.fromkeys(filter(None, (info.get("value", "").strip() for info in infos))))


def _main_ids(entry: Element) -> list[str]:
    """Return what an entry is a variant of. A compound refers to its parts in the same way."""
    return [
        relation.attrib["ref"]
        for relation in entry.iterfind("relation")
        if relation.get("type", "").lower() in _TO_MAIN_ENTRY
        and relation.get("ref")
        and relation.find("trait[@name='complex-form-type']") is None
    ]


def _inherited_labels(record: _Record, by_id: dict[str, _Record]) -> list[str]:
    """Return an entry's own labels, or else those of its main entries, which may be variants."""
    labels: list[str] = []
    waiting, seen = [record], set()
    while waiting:
        current = waiting.pop()
        labels += current.labels
        if not current.labels:
            main_ids = [each for each in current.main_ids if each in by_id and each not in seen]
            seen.update(main_ids)
            waiting += [by_id[each] for each in main_ids]
    return list(dict.fromkeys(labels))
