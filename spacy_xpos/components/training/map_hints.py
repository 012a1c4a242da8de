"""Reading a user's hints, and learning a tag map with them.

Hints are what a user knows besides the tagged corpus: files, a pipeline and facts of word order.
This module turns them into arrays for the `mapping` package, which does the learning. The `map`
command comes in through `map_corpus`, and `xpos_mapper` through `map_docs`.
"""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from spacy.tokens import Doc

from ...errors import file_error, suggest
from ...formats.dictionary import lexicon_for_text, read_dictionary
from ...formats.io import limits
from ...formats.io.files import File
from ...formats.languages.text_sample import TextSample
from ...formats.tagsets.tag_maps import read_tag_map
from ...formats.tagsets.wals import read_wals
from ...mapping import evidence
from ...mapping.library import shipped_library
from ...mapping.search import Problem
from ...mapping.tag_map import UNTAGGED, TagMap, learn_tag_map
from ...mapping.typology import FEATURES, WordOrder, checked_word_order
from ...mapping.without_cues import solve_without_cues
from ...text.corpus import Corpus
from ...text.tags import TO_UD, UD_TAGS, conversion_matrix, tagset
from ..docs.other_taggers import load_for_tagging, universal_tags
from ..docs.reader import DocReader

_MAX_TAGS_IN_WARNING = 10


@dataclass(frozen=True)
class Hints:
    """What a user may know besides the corpus. Each field is an option of the `map` command."""

    pins: str | Path | None = None  # a map file whose entries must stay as they are
    pipeline: str | Path | None = None  # the name or folder of a tagger for the language
    dictionaries: Sequence[str | Path] = ()  # files that list words with their universal tags
    word_order: WordOrder = field(default_factory=dict)  # facts that take precedence over WALS
    wals: str | Path | None = None  # the folder of WALS, in which the word order is looked up
    source: str | None = None  # the language to compare with, in place of the nearest one
    cues: bool = True  # whether the words may be looked at, and the names of the tags


def map_docs(
    docs: list[Doc], lang: str, tags: int, hints: Hints, known: dict[str, str], name: str
) -> dict[str, str]:
    """Learn a universal tag for each `token.tag_` in the Docs, and return that table.

    `tags` is the size of the universal tagset, 12 or 17. The other arguments and the errors are
    those of `map_corpus`. The map's warnings are issued as Python warnings.
    """
    text, is_word = DocReader().read(docs)
    token_tags = [token.tag_ or UNTAGGED for doc in docs for token in doc]
    word_tags = [token_tags[position] for position in np.flatnonzero(is_word)]
    fine = replace(Corpus.from_sentences([word_tags]), offsets=text.offsets)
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
    """Read the hints, and learn a map from the corpus's fine tags to universal ones.

    Args:
        text: The words of the corpus.
        fine: The fine tag of each token, which is `UNTAGGED` where it has none.
        lang: The code of the corpus's language.
        labels: The universal tags to map to.
        hints: What else the user knows.
        known: Entries that the map must keep, unless `hints.pins` says otherwise. An entry whose
            value is not a universal tag, such as SPACE, is ignored.
        name: What to call the corpus in an error message.

    Raises:
        XposError: The corpus has too many different tags, or a hint is invalid or cannot be read.
    """
    if len(fine.words) > limits.FINE_TAGS:
        raise file_error(
            name,
            None,
            f"this has {len(fine.words):,} different tags, over the limit of "
            f"{limits.FINE_TAGS:,}. Check that the words come first and the tags second.",
        )
    hint_warnings: list[str] = []
    file_pins = _read_pins(File(Path(hints.pins)), fine, hint_warnings) if hints.pins else {}
    pins = {tag: pos for tag, pos in (known | file_pins).items() if pos in TO_UD}
    word_order = _read_word_order(lang, hints, hint_warnings)

    library = shipped_library()
    profiles, parameters = library.without(lang)
    if hints.source:
        sources = [library.profile_of(hints.source)]
    else:
        sources = parameters.nearest(profiles, word_order)
    if hints.cues:
        # This comes last of the hints, as running a pipeline is slow and the others may be wrong.
        evidence_costs = _read_evidence(text, fine, lang, labels, hints)
        problem = Problem.set_up(text, fine, labels, parameters, word_order, evidence_costs)
        learned = learn_tag_map(text, fine, problem, sources, pins)
    else:
        if not (word_order or hints.source):
            hint_warnings.append(
                "Without cues, the map is much better if the language's word order is known. "
                "Give it with --order or --wals."
            )
        problem = Problem.without_cues(fine, labels, parameters, word_order)
        learned = learn_tag_map(text, fine, problem, sources, pins, solve_without_cues)
    return replace(learned, warnings=hint_warnings + learned.warnings)


def _read_pins(file: File, fine: Corpus, hint_warnings: list[str]) -> dict[str, str]:
    """Return the entries of a map file, and add a warning if the corpus lacks any of its tags."""
    pins = {}
    for tag, (line, pos) in read_tag_map(file).items():
        if pos.upper() not in TO_UD:
            raise file.error(line, f"'{pos}' is not a universal tag. {suggest(pos, UD_TAGS)}")
        pins[tag] = pos.upper()
    if absent := [tag for tag in pins if tag not in fine.words]:
        listed = " ".join(absent[:_MAX_TAGS_IN_WARNING])
        hint_warnings.append(f"{file} pins tags that the corpus lacks: {listed}")
    return pins


def _read_word_order(lang: str, hints: Hints, hint_warnings: list[str]) -> dict[str, str]:
    """Return the user's facts over those of WALS, and add a warning if WALS lacks the language."""
    from_wals = read_wals(Path(hints.wals), lang, FEATURES) if hints.wals else {}
    if hints.wals and not from_wals:
        hint_warnings.append(f"WALS has no word order for '{lang}'. You can give it with --order.")
    return from_wals | checked_word_order(hints.word_order)


def _read_evidence(
    text: Corpus, fine: Corpus, lang: str, labels: tuple[str, ...], hints: Hints
) -> np.ndarray:
    """Return the costs [fine tags, labels] from the tags' names, dictionaries and a pipeline."""
    costs = evidence.from_names(fine, labels)
    if hints.dictionaries:
        files = (File(Path(path)) for path in hints.dictionaries)
        sample = TextSample([" ".join(text.words)])
        dictionaries = (read_dictionary(file, lang, sample=sample) for file in files)
        lexicon, _ = lexicon_for_text(dictionaries, text)
        costs += evidence.from_dictionary(fine, lexicon.bits_of(text.words)[text.ids], labels)
    if hints.pipeline:
        nlp = load_for_tagging(str(hints.pipeline))
        predicted = universal_tags(nlp, text, Path(hints.pipeline).name)
        costs += evidence.from_tagger(fine, predicted @ conversion_matrix(labels))
    return costs
