"""Reading sentence pairs from JSON Lines, in any of these forms.

    {"en": "Good morning", "sw": "Habari za asubuhi"}
    {"source": "Good morning", "target": "Habari za asubuhi"}
    {"id": 7, "translation": {"en": "Good morning", "sw": "Habari za asubuhi"}}

`io.json_lines.is_json_lines` recognizes the format, and `labels` says which keys are understood.
"""

from collections.abc import Iterable
from typing import Any

from ...text.language_codes import same_language
from ..io.json_lines import records
from ..io.text import Text
from .labels import (
    SOURCE_ROLE,
    TARGET_ROLE,
    MissingLanguageError,
    find_by_language_or_role,
    find_by_role,
)
from .pairs import Bitext

_KeyPair = tuple[str, str]  # the key of the source, and the key of the target


def read_json_pairs(text: Text, source_lang: str, lang: str) -> Bitext:
    """Read one pair from each object. A side that is null or missing is empty."""
    bitext = Bitext.empty(text.file, text.describe("JSON Lines"))
    # Most objects have the same keys, so each choice is made once.
    choices: dict[tuple[str, ...], _KeyPair | None] = {}
    for line, record in records(text):
        nested = record.get("translation")
        fields = nested if isinstance(nested, dict) else record
        keys = tuple(key for key, value in fields.items() if isinstance(value, str | None))
        if keys not in choices:
            choices[keys] = _choose_keys(keys, source_lang, lang)
        pair = choices[keys] or _earlier_choice(choices.values(), keys)
        if not pair:
            problem = (
                f"there is no text under '{source_lang}' and '{lang}' here, only under "
                f"{list(keys)}. Set `lang` and `source_lang` to match, or rename the keys."
            )
            raise MissingLanguageError(text.file.error(line, problem), keys)
        values: list[Any] = [fields.get(key) or "" for key in pair]
        if not all(isinstance(value, str) for value in values):
            raise text.file.error(line, f"{' and '.join(pair)} must be text. Put them in quotes.")
        bitext.add(line, *values)
    return bitext


def _choose_keys(keys: tuple[str, ...], source_lang: str, lang: str) -> _KeyPair | None:
    """Return the keys of the two sides, or None unless both are there."""
    sources = find_by_language_or_role(keys, source_lang, SOURCE_ROLE)
    # Beside a key such as "target", the key "id" is an identifier and not the code of Indonesian.
    targets = find_by_role(keys, TARGET_ROLE) if same_language(lang, "id") else []
    targets = targets or find_by_language_or_role(keys, lang, TARGET_ROLE)
    targets = [n for n in targets if n not in sources[:1]]
    return (keys[sources[0]], keys[targets[0]]) if sources and targets else None


def _earlier_choice(choices: Iterable[_KeyPair | None], keys: tuple[str, ...]) -> _KeyPair | None:
    """For an object that lacks one side, return the keys of an earlier object that had both."""
    return next((pair for pair in choices if pair and set(pair) & set(keys)), None)
