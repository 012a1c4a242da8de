"""Reading LIFT, the XML lexicons of FieldWorks and WeSay. Its root element identifies it.

    <lift>
      <entry>
        <lexical-unit><form lang="sw"><text>som</text></form></lexical-unit>
        <trait name="morph-type" value="bound root"/>
        <citation><form lang="sw"><text>kusoma</text></form></citation>
        <sense><grammatical-info value="Verb"/></sense>
      </entry>
    </lift>

The lexical unit may be a morpheme that never stands alone, as here. The citation form is the word
that a printed dictionary would show.
"""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from ..text import Text
from ..xml import elements
from .entry import Entry

# Morph types that are not words: prefix, suffix, infix and the like, bound root and bound stem.
_BOUND_MORPH_TYPE = re.compile(r"fix|bound")
# Writing systems that are not spelling: phonetic transcription (sw-fonipa) and sound files.
_NOT_SPELLING = re.compile(r"fonipa|audio")


def read_lift(text: Text) -> Iterator[Entry]:
    """Yield each lexical unit, citation form and variant with the labels of all its senses.

    In the entry of a bound morpheme, every form except the citation form is labelled "affix".
    """
    for line, entry in elements(text, "entry"):
        if entry.get("dateDeleted"):
            continue
        sense_labels = _sense_labels(entry) or [""]
        is_bound = _is_bound(entry)
        for form_kind in ("lexical-unit", "citation", "variant"):
            labels = ["affix"] if is_bound and form_kind != "citation" else sense_labels
            for word in _spellings(entry, form_kind):
                for label in labels:
                    yield line, word, label


def _sense_labels(entry: Element) -> list[str]:
    senses = [*entry.iterfind("sense"), *entry.iterfind("sense//subsense")]
    return [
        info.get("value", "") for sense in senses for info in sense.iterfind("grammatical-info")
    ]


def _is_bound(entry: Element) -> bool:
    traits = entry.iterfind("trait[@name='morph-type']")
    return any(_BOUND_MORPH_TYPE.search(trait.get("value", "")) for trait in traits)


def _spellings(entry: Element, form_kind: str) -> Iterator[str]:
    """Yield the text of each written form under the entry's `form_kind` elements."""
    for form in entry.iterfind(f"{form_kind}/form"):
        if not _NOT_SPELLING.search(form.get("lang", "")):
            yield "".join(part for text in form.iterfind("text") for part in text.itertext())
