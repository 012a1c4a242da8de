"""Finding out whether a job's files have two spellings. See `models.spellings`."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

import regex

from ...models.learners.spellings import is_spelled_otherwise, learn_rules, runs_of
from ...models.spellings.letter_model import LetterModel
from ...models.spellings.respeller import Respeller, Rule, uses_by_letters
from ...runtime.progress import announce

# There is no tokenizer yet, so any mark that may be a letter stays on its word.
_WORD = regex.compile(r"[-='’‘]?[\p{L}\p{M}]+(?:[-:='’‘]+[\p{L}\p{M}]+)*['’]?")
_MOST_CHARACTERS = 1_500_000  # are read of each text, which is about a New Testament
_MOST_CHARACTERS_OF_OTHERS = 200_000


def find_spellings(
    main: Sequence[str], others: Iterable[Sequence[Sequence[str]]], stated: Mapping[str, str]
) -> Respeller | None:
    """Return what puts the job's text into the main spelling, or None if it all is.

    Args:
        main: The lines of the largest translation.
        others: Groups of texts, each as lines. The first group that shows any rules decides them.
        stated: The user's own rules.
    """
    groups = [group for group in others if group]
    if not (groups or stated):
        return None
    main_uses = uses_by_letters(_words(main, _MOST_CHARACTERS).items())
    main_runs = runs_of(main_uses)
    rules = given = learn_rules({}, {}, stated)
    for group in groups:
        pooled = Counter[str]()
        for words in (_words(lines, _MOST_CHARACTERS_OF_OTHERS) for lines in group):
            # Foreign names look strange in any spelling.
            small = uses_by_letters(item for item in words.items() if not item[0][:1].isupper())
            if is_spelled_otherwise(small, main_runs):
                pooled.update(uses_by_letters(words.items()))
        if pooled:
            announce("  Comparing the spellings")
            if (rules := learn_rules(pooled, main_uses, stated)) != given:
                break
    return Respeller(rules, LetterModel(main_uses)) if rules else None


def reversed_rules(rules: Sequence[Rule]) -> list[str]:
    """Return a warning if the texts show the opposite of a rule that the user has stated."""
    found = {(rule.main, rule.other) for rule in rules if not rule.is_stated}
    stated = [(x.other, x.main) for x in rules if x.is_stated and x.other != x.main]
    wrong = ", ".join(f"{other}: {main}" for other, main in stated if (other, main) in found)
    warning = (
        f"Your texts show the opposite of these `spellings`: {wrong}. Write your own letters "
        "first, and then those of the translation."
    )
    return [warning] * bool(wrong)


def _words(lines: Sequence[str], most_characters: int) -> Counter[str]:
    pieces = Counter(" ".join(lines[:: sum(map(len, lines)) // most_characters + 1]).split())
    words = Counter[str]()
    for piece, count in pieces.items():
        for word in [piece] if piece.isalpha() else _WORD.findall(piece):
            words[word] += count
    return words
