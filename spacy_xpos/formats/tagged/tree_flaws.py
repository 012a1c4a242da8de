"""Pointing out the slips that people make in a treebank's trees."""

from collections import Counter
from difflib import get_close_matches

from ...text.trees import RELATIONS, flaw_of, is_of_ud, own_relations, without_subtype
from ..io.files import File
from .treebank import Sentence

_MOST_NAMED = 10


def flawed_trees(file: File, sentences: list[Sentence]) -> list[str]:
    """Return a warning for each sentence whose heads make no tree."""
    flaws = [(x.line, flaw) for x in sentences if (flaw := flaw_of(x.annotations.heads))]
    fix = "so this sentence's tree is left out. Mend its seventh column (HEAD)."
    return _capped(file, [f"{file}, line {line}: {flaw}, {fix}" for line, flaw in flaws])


def strange_relations(file: File, sentences: list[Sentence]) -> list[str]:
    """Return a warning for each relation that UD does not have."""
    lines = {name: x.line for x in sentences[::-1] for name in x.annotations.relations if name}
    learned = own_relations(Counter(name for x in sentences for name in x.annotations.relations))
    warnings = []
    for name in sorted((x for x in lines if not is_of_ud(x)), key=lines.__getitem__):
        close = get_close_matches(without_subtype(name), RELATIONS, 1)
        warnings.append(
            f"{file}, line {lines[name]}: this sentence has '{name}', which is no relation of UD. "
            + ("It is learned as your own." if name in learned else "It is not learned.")
            + "".join(f" Did you mean '{each}'?" for each in close)
        )
    return _capped(file, warnings)


def _capped(file: File, warnings: list[str]) -> list[str]:
    rest = len(warnings) - _MOST_NAMED
    return warnings[:_MOST_NAMED] + [f"{file} has {rest:,} more such slip(s)."] * (rest > 0)
