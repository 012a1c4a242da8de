"""Learning a map with what a user knows, for `xpos_mapper` and for the `map` command."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from spacy.tokens import Doc

from ..errors import XposError, file_error, suggest
from ..formats import limits
from ..formats.dictionary import read_dictionary
from ..formats.files import File
from ..formats.tag_maps import read_tag_map
from ..formats.wals import read_wals
from ..mapping import evidence
from ..mapping.library import shipped_library
from ..mapping.objective import Profile
from ..mapping.search import Problem, solve
from ..mapping.tag_map import MapEntry, TagMap, commonest_words
from ..mapping.typology import FEATURES, WordOrder, checked_word_order
from ..text.corpus import Corpus
from ..text.language_codes import same_language
from ..text.lexicon import Lexicon
from ..text.tags import TO_UD, UD_TAGS, conversion_matrix, label_of, tagset
from .docs import DocReader
from .other_taggers import load_for_tagging, universal_tags

UNTAGGED = "_"
_FEW_WORDS = 2_000


@dataclass(frozen=True)
class Hints:
    """What a user may know beside the corpus."""

    pins: str | Path | None = None
    pipeline: str | Path | None = None
    dictionaries: Sequence[str | Path] = ()
    word_order: WordOrder = field(default_factory=dict)
    wals: str | Path | None = None
    source: str | None = None


def map_docs(
    docs: list[Doc], lang: str, tags: int, hints: Hints, known: dict[str, str], name: str
) -> dict[str, str]:
    """`known` entries stay as they are, unless pinned otherwise."""
    text, is_word = DocReader().read(docs)
    names = [token.tag_ or UNTAGGED for doc in docs for token in doc]
    fine = Corpus.from_sentences([[names[token] for token in np.flatnonzero(is_word)]])
    fine = Corpus(fine.words, fine.ids, text.offsets)
    learned = map_corpus(text, fine, lang, tagset(tags), hints, known, name)
    for warning in learned.warnings:
        warnings.warn(f"{name}: {warning}", stacklevel=2)
    return learned.table


def map_corpus(
    text: Corpus,
    fine: Corpus,
    lang: str,
    labels: tuple[str, ...],
    hints: Hints,
    known: dict[str, str],
    name: str,
) -> TagMap:
    if len(fine.words) > limits.FINE_TAGS:
        raise file_error(
            name,
            None,
            f"this has {len(fine.words):,} different tags, over the limit of "
            f"{limits.FINE_TAGS:,}. Check that the words come first and the tags second.",
        )
    notes: list[str] = []
    pins = _read_pins(File(Path(hints.pins)), fine, notes) if hints.pins else {}
    pins = {tag: pos for tag, pos in (known | pins).items() if pos in TO_UD}
    order = _word_order(lang, hints, notes)
    profiles, knowledge = shipped_library().without(lang)
    sources = [_source(hints.source)] if hints.source else knowledge.nearest(profiles, order)
    problem = Problem.set_up(
        text, fine, labels, knowledge, order, _surprise(text, fine, lang, labels, hints)
    )
    pinned = {
        n: label_of(TO_UD[pins[tag]], labels) for n, tag in enumerate(fine.words) if tag in pins
    }
    solution = solve(problem.pinned(pinned), sources)

    counts, examples = fine.word_counts(), commonest_words(text, fine)
    entries = [
        MapEntry(
            fine.words[tag],
            int(counts[tag]),
            examples[tag],
            pins.get(fine.words[tag]) or labels[solution.choices[tag]],
            None if tag in pinned else labels[solution.runners_up[tag]],
        )
        for tag in np.argsort(-counts, kind="stable").tolist()
        if fine.words[tag] != UNTAGGED
    ]
    entries += [
        MapEntry(tag, 0, [], pos, None) for tag, pos in pins.items() if tag not in fine.words
    ]
    if UNTAGGED in fine.words:
        notes.append(f"{counts[fine.words.index(UNTAGGED)]:,} words have no tag.")
    if len(text.ids) < _FEW_WORDS:
        notes.append(f"With only {len(text.ids):,} words, expect mistakes. 10,000 are enough.")
    return TagMap(entries, solution.source.lang, notes)


def _read_pins(file: File, fine: Corpus, notes: list[str]) -> dict[str, str]:
    pins = {}
    for tag, (line, pos) in read_tag_map(file).items():
        if pos.upper() not in TO_UD:
            raise file.error(line, f"'{pos}' is not a universal tag. {suggest(pos, UD_TAGS)}")
        pins[tag] = pos.upper()
    if absent := [tag for tag in pins if tag not in fine.words]:
        notes.append(f"{file} pins tags that the corpus lacks: {' '.join(absent[:10])}")
    return pins


def _word_order(lang: str, hints: Hints, notes: list[str]) -> dict[str, str]:
    found = read_wals(Path(hints.wals), lang, FEATURES) if hints.wals else {}
    if hints.wals and not found:
        notes.append(f"WALS has no word order for '{lang}'. You can give it with --order.")
    return found | checked_word_order(hints.word_order)


def _source(lang: str) -> Profile:
    profiles = {profile.lang: profile for profile in shipped_library().profiles}
    for code, profile in profiles.items():
        if same_language(code, lang):
            return profile
    raise XposError(f"There is no source profile for '{lang}'. Use one of: {', '.join(profiles)}.")


def _surprise(
    text: Corpus, fine: Corpus, lang: str, labels: tuple[str, ...], hints: Hints
) -> np.ndarray:
    surprise = evidence.from_names(fine, labels)
    if hints.dictionaries:
        read = (read_dictionary(File(Path(path), lang=lang), lang) for path in hints.dictionaries)
        lexicon = Lexicon.for_text((entry for d in read for entry in d.entries.items()), text)
        surprise += evidence.from_dictionary(fine, lexicon.bits_of(text.words)[text.ids], labels)
    if hints.pipeline:
        nlp = load_for_tagging(str(hints.pipeline))
        probabilities = universal_tags(nlp, text, Path(hints.pipeline).name)
        surprise += evidence.from_tagger(fine, probabilities @ conversion_matrix(labels))
    return surprise
