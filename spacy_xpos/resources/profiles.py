"""Computing the source profiles that ship with the package, from UD treebanks and WALS."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..errors import XposError
from ..formats.files import File
from ..formats.tagged import blocks, conll_words, read_gold
from ..formats.text import Text
from ..formats.wals import read_wals
from ..mapping.classes import induce_classes
from ..mapping.library import LIBRARY, ProfileLibrary
from ..mapping.typology import FEATURES
from ..runtime.progress import track
from ..text.corpus import Corpus
from ..text.tags import TO_UD, UD_TAGS
from .profile_fitting import Language, learn_library

Tree = list[list[str]]  # the ten fields of each word
FORM, UPOS, XPOS, FEATS, HEAD, DEPREL = 1, 3, 4, 5, 6, 7

_FEWEST_LANGUAGES = 4


def compute_profiles(treebanks: Sequence[Path], wals: Path, out: Path) -> ProfileLibrary:
    """A file's name starts with its language, as in de_gsd-ud-dev.conllu."""
    by_lang = {path.name.split("_")[0]: path for path in sorted(treebanks)}
    if not _FEWEST_LANGUAGES <= len(by_lang) == len(treebanks):
        raise XposError(f"Give one treebank for each of {_FEWEST_LANGUAGES} or more languages.")
    languages = [read_language(*item, wals) for item in track(by_lang.items(), "Reading")]
    LIBRARY.save(library := learn_library(languages), out)
    return library


def read_trees(path: Path) -> list[Tree]:
    file = File(path)
    trees = ([row for _, row in conll_words(file, block)] for block in blocks(Text(file)))
    return [tree for tree in trees if tree]


def has_fine_tags(trees: list[Tree]) -> bool:
    rows = [row for tree in trees for row in tree]
    return sum(row[XPOS] not in ("_", row[UPOS]) for row in rows) > len(rows) / 4


def read_language(lang: str, path: Path, wals: Path) -> Language:
    gold = [tag for sentence in read_gold(File(path)).sentences for tag in sentence.tags]
    trees = read_trees(path)
    text = Corpus.from_sentences([row[FORM] for row in tree] for tree in trees)
    # Tagsets of every grain, made from the features, show the cues what users' tags may be like.
    namings = [
        lambda row: row[UPOS] + row[FEATS],
        lambda row: row[UPOS] + row[FEATS].split("|")[0],
        lambda row: row[UPOS] + row[FEATS].split("|")[-1],
        lambda row: row[UPOS],
    ]
    if has_fine_tags(trees):
        namings.insert(0, lambda row: row[XPOS])
    tagsets = [Corpus.from_sentences(list(map(name, tree)) for tree in trees) for name in namings]
    return Language(
        lang,
        text,
        np.array([UD_TAGS.index(TO_UD[tag or "X"]) for tag in gold]),
        [*tagsets, induce_classes(text)],
        counted_word_order(trees) | read_wals(wals, lang, FEATURES),
    )


def counted_word_order(trees: list[Tree]) -> dict[str, str]:
    """For where WALS is silent. As there, an order dominates by being twice as common."""
    seen: dict[str, Counter[str]] = defaultdict(Counter)
    for tree in trees:
        clauses: dict[int, dict[str, int]] = defaultdict(dict)
        for place, row in enumerate(tree, 1):
            head = int(row[HEAD]) if row[HEAD].isdigit() else 0
            if row[DEPREL] in ("nsubj", "obj") and row[UPOS] in ("NOUN", "PROPN"):
                clauses[head] |= {"V": head, "O" if row[DEPREL] == "obj" else "S": place}
            elif head and (feature := _modifier(row)):
                seen[feature]["before" if place < head else "after"] += 1
        seen["clause"].update(
            "".join(sorted(parts, key=parts.__getitem__))
            for parts in clauses.values()
            if len(parts) == 3
        )
    order = {}
    for feature in FEATURES:
        (first, most), (_, second) = [*seen[feature].most_common(2), ("", 0), ("", 0)][:2]
        order[feature] = first if most > 2 * second else "mixed"
    return order


def _modifier(row: list[str]) -> str | None:
    relation = row[DEPREL].split(":")[0]
    if relation == "nmod" and row[UPOS] in ("NOUN", "PROPN"):
        return "genitive"
    if relation == "det" and ("PronType=Dem" in row[FEATS] or "PronType" not in row[FEATS]):
        return "demonstrative"
    return {"case": "adposition", "amod": "adjective"}.get(relation)
