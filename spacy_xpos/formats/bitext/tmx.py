"""Reading translation memories in TMX, an XML format that is recognized by its root element.

    <tmx><body>
      <tu>
        <tuv xml:lang="en"><seg>Good <bpt>&lt;b></bpt>morning<ept>&lt;/b></ept></seg></tuv>
        <tuv xml:lang="sw"><seg>Habari za asubuhi</seg></tuv>
      </tu>
    </body></tmx>

A translation unit (`tu`) has a variant (`tuv`) for each language, whose text is a segment (`seg`).
"""

import re

from ..io.text import Text
from ..io.xml import Element, elements
from .multilingual import pair_records
from .pairs import Bitext

# These elements hold the original document's markup, and are dropped. So is a <sub> inside them,
# which is a separate text, such as a footnote.
_INLINE_CODES = {"bpt", "ept", "it", "ph", "ut", "x", "bx", "ex", "sc", "ec"}
# White space in HTML, in RTF, in Word's XML, or as itself.
_GAP = re.compile(
    r"</?(?:\w+:)?(?:br|tab|p|li|td|div|hr|img)\b|&(?:nbsp|#160|#9);|\\(?:tab|line|par|cell|e[nm]space|[nt])\b|\\~|^\s+$",
    re.IGNORECASE,
)
_XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"


def read_tmx(text: Text, source_lang: str, lang: str) -> Bitext:
    """Read one pair from each translation unit, as `pair_records` does."""
    records = []
    for line, unit in elements(text, "tu"):
        variants: dict[str, str] = {}
        for variant in unit.iterfind("tuv"):
            code = variant.get(_XML_LANG) or variant.get("lang", "")  # `lang` before TMX 1.3
            segment = "".join(map(without_codes, variant.iterfind("seg")))
            if segment.strip():
                variants.setdefault(code.strip(), segment)
        records.append((line, variants))
    return pair_records(text.file, text.describe("TMX"), records, source_lang, lang)


def without_codes(element: Element) -> str:
    """Return the text of a segment of TMX or of XLIFF, without its inline codes."""
    parts = [element.text or ""]
    for child in element:
        if child.tag not in _INLINE_CODES:
            parts.append(without_codes(child))
        elif _is_gap(child):
            parts.append(" ")  # or the words on either side would run together
        parts.append(child.tail or "")
    return "".join(parts)


def _is_gap(code: Element) -> bool:
    """Return True for an inline code that stands for white space, or for something in its place."""
    kind = code.get("type") or code.get("ctype") or code.get("subType") or ""
    return kind.endswith(("lb", "pb", "tab", "image")) or bool(_GAP.search(code.text or ""))
