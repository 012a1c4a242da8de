"""Reading translation memories in TMX, an XML format that is recognized by its root element.

    <tmx><body>
      <tu>
        <tuv xml:lang="en"><seg>Good <bpt>&lt;b></bpt>morning<ept>&lt;/b></ept></seg></tuv>
        <tuv xml:lang="sw"><seg>Habari za asubuhi</seg></tuv>
      </tu>
    </body></tmx>

A translation unit (`tu`) has a variant (`tuv`) for each language, whose text is a segment (`seg`).
"""

from xml.etree.ElementTree import Element

from ...text.language_codes import same_language
from ..text import Text
from ..xml import elements
from .pairs import Bitext

# These elements hold the original document's markup, and are dropped. So is a <sub> inside them,
# which is a separate text, such as a footnote.
_INLINE_CODES = {"bpt", "ept", "it", "ph", "ut"}


def read_tmx(text: Text, source_lang: str, lang: str) -> Bitext:
    """Read one pair from each translation unit. A side that the unit lacks is empty.

    Raises:
        XposError: If no unit has text in one of the two languages.
    """
    bitext = Bitext.empty(text.file, text.describe("TMX"))
    codes_seen: dict[str, None] = {}  # used as a set that keeps its order
    for line, unit in elements(text, "tu"):
        variants: dict[str, str] = {}
        for variant in unit.iterfind("tuv"):
            code = variant.get("xml:lang") or variant.get("lang", "")  # `lang` before TMX 1.3
            variants.setdefault(code, "".join(map(_plain_text, variant.iterfind("seg"))))
        codes_seen.update(dict.fromkeys(variants))
        bitext.add(line, _choose_variant(variants, source_lang), _choose_variant(variants, lang))
    for side, side_lang, manifest_key in (
        (bitext.source, source_lang, "source_lang"),
        (bitext.target, lang, "lang"),
    ):
        if not any(side.texts):
            languages = ", ".join(codes_seen) or "none"
            raise text.file.error(
                None,
                f"this has no text in '{side_lang}'; its languages are {languages}. "
                f"Set `{manifest_key}` to one of them.",
            )
    return bitext


def _choose_variant(variants: dict[str, str], lang: str) -> str:
    """Return the text under exactly this code (pt-BR), or else the first in the language, or ""."""
    codes = [code for code in variants if same_language(code, lang)]
    exact = [code for code in codes if code.lower() == lang.lower().replace("_", "-")]
    return variants[(exact or codes)[0]] if codes else ""


def _plain_text(element: Element) -> str:
    """Return an element's text without its inline codes."""
    parts = [element.text or ""]
    for child in element:
        if child.tag not in _INLINE_CODES:
            parts.append(_plain_text(child))
        elif _is_line_break(child):
            parts.append(" ")  # or the words on either side would run together
        parts.append(child.tail or "")
    return "".join(parts)


def _is_line_break(code: Element) -> bool:
    """Return True for an inline code that is marked as a line break, or is one in HTML or RTF."""
    return code.get("type") == "lb" or (code.text or "").lower().startswith(("<br", r"\line"))
