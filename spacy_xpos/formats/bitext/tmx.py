"""Translation memories in TMX."""

from xml.etree.ElementTree import Element

from ...text.language_codes import same_language
from ..text import Text
from ..xml import elements
from .pairs import Bitext

# These hold the original document's markup. A <sub> within them is a text of its own.
_NATIVE_CODE = {"bpt", "ept", "it", "ph", "ut"}


def read_tmx(text: Text, source_lang: str, lang: str) -> Bitext:
    bitext = Bitext.within(text.file, text.describe("TMX"))
    seen: dict[str, None] = {}
    for line, unit in elements(text, "tu"):
        variants: dict[str, str] = {}
        for variant in unit.iterfind("tuv"):
            code = variant.get("xml:lang") or variant.get("lang", "")  # `lang` before TMX 1.3
            variants.setdefault(code, "".join(map(_plain, variant.iterfind("seg"))))
        seen.update(dict.fromkeys(variants))
        bitext.add(line, _pick(variants, source_lang), _pick(variants, lang))
    for side, wanted, key in (
        (bitext.source, source_lang, "source_lang"),
        (bitext.target, lang, "lang"),
    ):
        if not any(side.texts):
            raise text.file.error(
                None,
                f"this has no text in '{wanted}'; its languages are {', '.join(seen) or 'none'}. "
                f"Set `{key}` to one of them.",
            )
    return bitext


def _pick(variants: dict[str, str], lang: str) -> str:
    """The text in exactly this variety if there is one, else the first in the language."""
    codes = [code for code in variants if same_language(code, lang)]
    exact = [code for code in codes if code.lower() == lang.lower().replace("_", "-")]
    return variants[(exact or codes)[0]] if codes else ""


def _plain(element: Element) -> str:
    parts = [element.text or ""]
    for child in element:
        if child.tag not in _NATIVE_CODE:
            parts.append(_plain(child))
        elif child.get("type") == "lb" or (child.text or "").lower().startswith(("<br", r"\line")):
            parts.append(" ")
        parts.append(child.tail or "")
    return "".join(parts)
