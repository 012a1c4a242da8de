"""Reading Wiktionary as kaikki.org extracts it, with an object for each word and part of speech.

    {"word": "go", "pos": "verb", "lang_code": "en", "forms": [{"form": "went", "tags": ["past"]}]}

Any dictionary in JSON Lines is taken to be in this format. The `tags` of a form are grammatical
features, and not parts of speech.
"""

from collections.abc import Iterator
from typing import Any

from ...text.language_codes import same_language
from ..json_lines import records
from ..reading import Reading
from ..text import Text
from .entry import Entry

# An entry's `forms` also list related words, romanizations and notes from its inflection table.
# These tags mark such items.
_NOT_INFLECTIONS = {
    "abbreviation", "adverb", "auxiliary", "class", "classifier", "counter", "inflection-template",
    "multiword-construction", "noun-from-verb", "romanization", "table-tags", "transliteration",
}  # fmt: skip


def read_kaikki(text: Text, lang: str, reading: Reading) -> Iterator[Entry]:
    """Stream each headword in `lang` and its inflected forms, with the headword's label.

    Redirects and entries in other languages are counted in `reading`. An entry that names no
    language is taken to be in `lang`.
    """
    for line, record in records(text):
        word, label = record.get("word"), record.get("pos")
        if "redirect" in record:
            reading.skip("redirects", line)
        elif not isinstance(word, str) or not isinstance(label, str):
            raise text.file.error(
                line, 'this has no "word" and "pos". Give a JSON Lines file from kaikki.org.'
            )
        elif not same_language(str(record.get("lang_code", lang)), lang):
            reading.skip(f"in languages other than '{lang}'", line)
        else:
            distinct_forms = dict.fromkeys([word, *_inflections(record.get("forms"), label)])
            for form in distinct_forms:
                yield line, form, label


def _inflections(forms: Any, label: str) -> Iterator[str]:
    """Yield the single words in `forms` that inflect the headword. Malformed items are ignored."""
    if not isinstance(forms, list):
        return
    for item in forms:
        form = item.get("form") if isinstance(item, dict) else None
        if not isinstance(form, str):
            continue
        tags = set(map(str, item["tags"])) if isinstance(item.get("tags"), list) else set()
        # An adjective that is derived from a noun, say, must not get the noun's label.
        is_derived_adjective = (
            label != "adj" and tags & {"adjective", "relational"} and "participle" not in tags
        )
        is_single_word = any(map(str.isalpha, form)) and " " not in form
        if is_single_word and not is_derived_adjective and not tags & _NOT_INFLECTIONS:
            yield form
