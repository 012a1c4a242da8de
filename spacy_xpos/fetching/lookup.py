"""From what a user types, a code or an English name, to one variety of the catalogue."""

import re
from collections import defaultdict
from collections.abc import Sequence
from difflib import get_close_matches
from functools import cache

from anyascii import anyascii

from ..about import DATA_FOLDER
from ..errors import XposError
from ..sources.table import BUILT_IN_SOURCES, ENGLISH, BuiltInSource, source_names
from ..text.language_codes import (
    codes_of,
    macrolanguage_of,
    name_of_subtags,
    names_in_use,
    registry_names,
    variety_of,
)
from .catalogue import Variety, source_text, texts_by_language, varieties_of

# One corpus has the code of a macrolanguage where another has that of its standard language.
_KEYS = {
    "als": "sq", "azj": "az", "cmn": "zh", "ekk": "et", "fil": "tl", "gaz": "om", "gug": "gn",
    "khk": "mn", "lvs": "lv", "npi": "ne", "pbt": "ps", "pes": "fa", "plt": "mg", "swh": "sw",
    "uzn": "uz", "zsm": "ms",
}  # fmt: skip
# Common names that the registry lacks.
_OTHER_NAMES = {"farsi": "fa", "sesotho": "st", "setswana": "tn", "slovene": "sl"}
# NTREX has cantons here, in place of countries.
_CANTONS = {"gsw-BE": "Swiss German, Bern", "gsw-ZH": "Swiss German, Zurich"}
_SUGGESTIONS = 6
_LEAST_LIKENESS = 0.7  # of a suggested name, from 0 to 1


def language_key(tag: str) -> str:
    """Return the code under which the catalogue has a language: "swa" and "swh" give "sw"."""
    if re.match(r"(prs|fa[-_]af)\b", tag.lower()):  # the corpora have Dari beside Persian
        return "prs"
    code = next(iter(codes_of(tag)), "")
    return _KEYS.get(code, code)


def name_of(variety: Variety) -> str:
    """Return an English name such as "Serbian, Cyrillic script"."""
    return _CANTONS.get(variety.tag) or name_of_subtags(
        variety.lang, variety.script, variety.region
    )


def find_variety(query: str) -> Variety:
    """Return the one variety that a code or a name stands for.

    Raises:
        XposError: There is none, or the user must choose among several.
    """
    varieties = matching_varieties(query)
    # A language's general text is not one region's among others, so it needs no asking.
    general = [variety for variety in varieties if not variety.region]
    if len(general or varieties) == 1:
        return (general or varieties)[0]
    width = max(len(variety.tag) for variety in varieties)
    choices = "".join(f"\n  {each.tag:{width}}  {name_of(each)}" for each in varieties)
    raise XposError(
        f"Which '{query}' do you mean? Run this again with one of these codes:{choices}"
    )


def matching_varieties(query: str) -> list[Variety]:
    """Return every variety that a code or a name may stand for.

    Raises:
        XposError: There is none. The message offers near names.
    """
    query = query.strip()
    by_code, by_name = _by_code(query), _by_name(query)
    # Some names are other languages' codes: "ga" is Irish, and Ga is spoken in Ghana.
    is_name = query.istitle() and _plain(query) in _codes_by_name()
    langs = by_name if is_name else (by_code or by_name)
    if ENGLISH.lang in langs:
        raise XposError(
            "English is the language that the tags are carried over from, so there is nothing "
            "to fetch for it. Name the language that you want to tag. An English Bible to pair "
            f"with your own is at {source_text(ENGLISH, 'ebible').url(None)}"
        )
    if not langs:
        raise _not_found_error(query)
    varieties = [variety for lang in langs for variety in varieties_of(lang)]
    return _narrowed(varieties, query) if langs == by_code else varieties


def find_sources(queries: Sequence[str], target: Variety) -> list[BuiltInSource]:
    """Return the built-in sources that some codes or names stand for. "all" stands for each.

    Raises:
        XposError: One is not a built-in source, or only the target itself is named.
    """
    found: list[BuiltInSource] = []
    for query in filter(None, (part.strip() for each in queries for part in each.split(","))):
        named = [x for x in BUILT_IN_SOURCES if query.lower() == "all" or x.is_named_by(query)]
        if not named:
            codes = ", ".join(source.lang for source in BUILT_IN_SOURCES)
            raise XposError(
                f"'{query}' is not {source_names('or')}, so it cannot be fetched as a source. "
                f"Give --source-lang one of {codes}, or all."
            )
        found += named
    sources = [source for source in dict.fromkeys(found or [ENGLISH]) if source.lang != target.lang]
    if not sources:
        raise XposError(f"{name_of(target)} cannot be its own source. Give another --source-lang.")
    return sources


def all_varieties() -> list[Variety]:
    """Return every variety but English, in the order of their names."""
    langs = texts_by_language().keys() - {ENGLISH.lang}
    varieties = (variety for lang in langs for variety in varieties_of(lang))
    return sorted(varieties, key=lambda variety: (_plain(name_of(variety)), variety.tag))


def _by_code(tag: str) -> list[str]:
    """Return the language of a tag, or else those that it covers as a macrolanguage."""
    key = language_key(tag) if re.fullmatch(r"[A-Za-z]{2,3}([-_]\w+)*", tag) else ""
    if key in texts_by_language():
        return [key]
    return [lang for lang in texts_by_language() if key and macrolanguage_of(lang) == key]


def _by_name(name: str) -> list[str]:
    codes = _codes_by_name().get(_plain(name), [])
    return sorted({lang for code in codes for lang in _by_code(code)})


def _suggestions(query: str) -> list[str]:
    """Return the languages that a query may mean, the likeliest first. None is sure enough to take.

    They are those that call themselves so, those with the query among the words of a name, and
    those with a name that is spelled nearly alike.
    """
    plain, own_names = _plain(query), _langs_by_own_name()
    names = [name for name in {**_codes_by_name(), **own_names} if name]
    has_words = [name for name in names if f" {plain} " in f" {name} "]
    in_query = [name for name in own_names if name and f" {name} " in f" {plain} "]
    near = get_close_matches(plain, names, len(names), _LEAST_LIKENESS)
    langs = [*own_names.get(plain, [])] if plain else []
    for name in (*in_query, *has_words, *near):
        langs += [*own_names.get(name, []), *_by_name(name)]
    return [lang for lang in dict.fromkeys(langs) if lang != ENGLISH.lang][:_SUGGESTIONS]


def _narrowed(varieties: list[Variety], tag: str) -> list[Variety]:
    """Return the varieties that have the script and the region of a tag, if it names any."""
    script, region = variety_of(tag)
    if script:
        scripts = {text.script for each in varieties for text in each.texts()}
        if scripts.isdisjoint({script, ""}):
            tags = ", ".join(variety.tag for variety in varieties)
            raise XposError(f"There is no text for '{tag}' in that script. There is for: {tags}.")
        # A Bible whose script is not recorded may be in this one. That is checked when it comes.
        varieties = [each for each in varieties if each.script == script] or [
            Variety(each.lang, script, each.region) for each in varieties
        ]
    regional = [variety for variety in varieties if region and variety.region == region]
    return list(dict.fromkeys(regional or varieties))


def _not_found_error(query: str) -> XposError:
    if name := _registered_name(query):
        problem = f"The catalogue has no public translation for {name}."
        advice = "If you have one of your own, give it to `build`."
    else:
        problem, advice = f"No language is known as '{query}'.", ""
    near = [f"{name_of(Variety(lang))} ({lang})" for lang in _suggestions(query)]
    suggestion = f"Did you mean {' or '.join(near)}?" if near else ""
    sentences = (problem, suggestion, advice, "`fetch --list` shows all the languages.")
    return XposError(" ".join(filter(None, sentences)))


def _registered_name(query: str) -> str:
    """Return the name of the language that has exactly this code or name, or else ""."""
    named = _codes_by_name().get(_plain(query), [])
    coded = [code for code in codes_of(query)[:1] if code in registry_names()["language"]]
    codes = (named or coded) if query.istitle() else (coded or named)
    return f"{name_of(Variety(codes[0]))} ({codes[0]})" if codes else ""


def _plain(name: str) -> str:
    """Return a name without its capitals, accents and punctuation."""
    return " ".join(re.findall("[a-z0-9]+", anyascii(name).lower().replace("'", "")))


@cache
def _codes_by_name() -> dict[str, list[str]]:
    """Return the codes of all the languages that have each `_plain` name."""
    codes = defaultdict(list, {name: [code] for name, code in _OTHER_NAMES.items()})
    for code, descriptions in registry_names()["language"].items():
        for description in descriptions:
            for name in names_in_use(description):
                codes[_plain(name)].append(code)
    return dict(codes)


@cache
def _langs_by_own_name() -> dict[str, list[str]]:
    """Return the languages that call themselves by each `_plain` name."""
    langs = defaultdict(list)
    for row in (DATA_FOLDER / "own-names.tsv").read_text("utf-8").splitlines()[1:]:
        lang, name = row.split("\t")
        langs[_plain(name)].append(lang)
    return dict(langs)
