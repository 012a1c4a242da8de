"""Language codes as people write them: sw, swa, swh, sw-KE, pt_BR."""

from functools import cache

from langcodes import Language, LanguageTagError
from langcodes.registry_parser import parse_registry

# Codes under which spaCy files a language.
_SPACY_CODES = {"fil": "tl", "no": "nb"}


@cache
def codes_of(tag: str) -> tuple[str, ...]:
    """The shortest code of a language, then those of wider ones. Empty if `tag` is no code."""
    try:
        language = Language.get(tag)
    except LanguageTagError:
        return ()
    if not language.language:
        return (tag.lower(),) if tag.lower() == "und" else ()
    own = language.language
    codes = (own, language.prefer_macrolanguage().language or own, _SPACY_CODES.get(own, own))
    return tuple(dict.fromkeys(codes))


def same_language(first: str, second: str) -> bool:
    return first == second or not set(codes_of(first)).isdisjoint(codes_of(second))


@cache
def codes_by_name() -> dict[str, str]:
    """English language names in lower case, from the IANA registry: "swahili" gives "sw"."""
    names: dict[str, str] = {}
    for record in parse_registry():
        if record["Type"] == "language" and "Deprecated" not in record:
            for description in record["Description"]:
                name = description.split(" (")[0].lower().removeprefix("modern ")
                names.setdefault(name, record["Subtag"])
    return names


def names_language(label: str, lang: str) -> bool:
    """True if a column heading or key, such as "English" or "en-GB", stands for `lang`."""
    name = label.split("(")[0].strip().lower()
    return same_language(name, lang) or same_language(codes_by_name().get(name, ""), lang)
