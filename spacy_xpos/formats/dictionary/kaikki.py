"""Reading Wiktionary as kaikki.org extracts it, with an object for each word and part of speech.

    {"word": "go", "pos": "verb", "lang_code": "en", "forms": [{"form": "went", "tags": ["past"]}]}

Any dictionary in JSON Lines is taken to be in this format. The `tags` of a form are grammatical
features, and not parts of speech.
"""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from ...text.language_codes import macrolanguage_of, same_language
from ..io.json_lines import records
from ..io.text import Text
from ..tagsets.feature_names import universal_features
from .entry import Context, Details, Entry

# An entry's `forms` also list related words, romanizations and notes from its inflection table.
# These tags mark such items.
_NOT_INFLECTIONS = {
    "abbreviation", "adverb", "auxiliary", "class", "classifier", "counter", "inflection-template",
    "multiword-construction", "noun-from-verb", "romanization", "table-tags", "transliteration",
}  # fmt: skip
# These mark a word of the same class that is a lemma of its own.
_DERIVED = {"agent", "augmentative", "diminutive"}
# Wiktionary has no entries under the languages of these macrolanguages, or only a few pointers.
_FILED_TOGETHER = {"sh", "zh", "ak"}
_SHOWN_LANGUAGES = 5


def read_kaikki(text: Text, context: Context) -> Iterator[Entry]:
    """Stream each headword in the language and its inflected forms, with the headword's label.

    Wiktionary files some languages under a macrolanguage, as Croatian under Serbo-Croatian. So
    those entries are read too if it always does so, or if the language has none of its own.

    Redirects and entries in other languages are counted. An entry that names no language is taken
    to be in the right one.
    """
    lang, reading = context.lang, context.reading
    macrolanguage = macrolanguage_of(lang)
    if macrolanguage and macrolanguage not in _FILED_TOGETHER:
        codes = (str(record.get("lang_code")) for _, record in records(text))
        if any(same_language(code, lang) for code in codes):
            macrolanguage = ""
    other_languages: Counter[str] = Counter()
    has_entry = False
    for line, record in records(text):
        word, label = record.get("word"), record.get("pos")
        code = str(record.get("lang_code", lang))
        if "redirect" in record:
            reading.skip("redirects", line)
        elif not isinstance(word, str) or not isinstance(label, str):
            raise text.file.error(
                line, 'this has no "word" and "pos". Give a JSON Lines file from kaikki.org.'
            )
        elif code != (macrolanguage or lang) and not same_language(code, lang):
            reading.skip(f"in languages other than '{lang}'", line)
            other_languages[code] += 1
        else:
            has_entry = True
            for form, details in dict.fromkeys(_forms(word, label, record)):
                yield line, form, label, details
    if other_languages and not has_entry:
        commonest = ", ".join(code for code, _ in other_languages.most_common(_SHOWN_LANGUAGES))
        raise text.file.error(
            None,
            f"this has no entry in '{lang}'; its main languages are {commonest}. "
            "Check `lang`, or download that language's own file from kaikki.org.",
        )


def _forms(word: str, label: str, record: dict[str, Any]) -> Iterator[tuple[str, Details]]:
    """Yield a record's word and its inflected forms. It may itself be a form of another word."""
    senses = _objects(record.get("senses"))
    inflected = [
        Details(main["word"], features)
        for sense in senses
        for main in _objects(sense.get("form_of"))
        if isinstance(main.get("word"), str)
        and not _tags(sense) & _DERIVED
        and (features := universal_features(_tags(sense)))
    ]
    own_senses = [sense for sense in senses if not sense.keys() & {"form_of", "alt_of"}]
    headword = inflected[0].headword if inflected and not own_senses else word
    if headword == word:
        glosses = own_senses[0].get("glosses") if own_senses else None
        gloss = str(glosses[-1]) if glosses and isinstance(glosses, list) else ""
        yield word, Details(word, gloss=gloss)
    yield from ((word, details) for details in inflected)
    for form, tags in _inflections(record.get("forms"), label):
        yield form, Details(form if tags & _DERIVED else headword, universal_features(tags))


def _objects(value: Any) -> list[dict[str, Any]]:
    """Return the objects in a list. Whatever is malformed is ignored."""
    return [item for item in value if isinstance(item, dict)] if isinstance(value, list) else []


def _tags(item: dict[str, Any]) -> set[str]:
    return set(map(str, item["tags"])) if isinstance(item.get("tags"), list) else set()


def _inflections(forms: Any, label: str) -> Iterator[tuple[str, set[str]]]:
    """Yield the single words in `forms` that inflect the headword, with their tags."""
    for item in _objects(forms):
        form, tags = item.get("form"), _tags(item)
        if not isinstance(form, str):
            continue
        # An adjective that is derived from a noun, say, must not get the noun's label.
        is_derived_adjective = (
            label != "adj" and tags & {"adjective", "relational"} and "participle" not in tags
        )
        is_single_word = any(map(str.isalpha, form)) and " " not in form
        if is_single_word and not is_derived_adjective and not tags & _NOT_INFLECTIONS:
            yield form, tags
