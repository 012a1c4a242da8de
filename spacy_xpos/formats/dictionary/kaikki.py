"""Wiktionary as kaikki.org extracts it: JSON Lines, read as a stream."""

from collections.abc import Iterator
from typing import Any

from ...text.language_codes import same_language
from ..json_lines import records
from ..reading import Reading
from ..text import Text
from .tabular import Entry

# Among an entry's forms, these mark what is not an inflection of it.
_NOT_INFLECTIONS = {
    "abbreviation", "adverb", "auxiliary", "class", "classifier", "counter", "inflection-template",
    "multiword-construction", "noun-from-verb", "romanization", "table-tags", "transliteration",
}  # fmt: skip


def read_kaikki(text: Text, lang: str, reading: Reading) -> Iterator[Entry]:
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
            for form in dict.fromkeys([word, *_inflections(record.get("forms"), label)]):
                yield line, form, label


def _inflections(forms: Any, label: str) -> Iterator[str]:
    for item in forms if isinstance(forms, list) else ():
        if not isinstance(item, dict) or not isinstance(form := item.get("form"), str):
            continue
        tags = set(map(str, item["tags"])) if isinstance(item.get("tags"), list) else set()
        derived = label != "adj" and tags & {"adjective", "relational"} and "participle" not in tags
        is_word = any(map(str.isalpha, form)) and " " not in form
        if is_word and not derived and not tags & _NOT_INFLECTIONS:
            yield form
