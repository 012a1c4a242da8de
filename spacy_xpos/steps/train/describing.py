"""What a build says of itself: its metadata, its sources and its warnings."""

from typing import Any

from ...constraints.calibration.learned_types import LearnedTypes
from ...formats.io.reading import Reading
from ...formats.release.sources import CALIBRATION, LEMMA_CHOOSER, PARSING_NETWORKS, DataSource
from ...models.spellings.respeller import written_rules
from ...reporting.summary import reading_metadata
from ...text.spelling import fold, is_punctuation
from ..project_tokens import count_coverage
from ..work.prepared import PreparedCorpus
from .fitting import Fitted

_UNKNOWN_WORDS_SHOWN = 10
_LEAST_PROJECTED = 0.05
_CONTRADICTIONS = {
    "corrections": "Most answers in `corrections` contradict the translation. They are obeyed, so "
    "the tagger is probably poor. Check that no column of the sheet was sorted or shifted alone.",
    "labelled": "Most tags in `labelled` contradict the translation. They are learned from, so the "
    "tagger is probably poor. Check the file's language, its columns and its `tag_map`.",
    "dictionaries": "Most entries in `dictionaries` contradict the translation, and may harm the "
    "tagger. Check each file's language, its columns and its `tag_map`.",
}


def details_of(fitted: Fitted, bitexts: list[Reading]) -> dict[str, Any]:
    """Return most of `meta["xpos"]`, which `Summary` describes. `bitexts` are from `align`."""
    prepared, lesson = fitted.prepared, fitted.lesson
    return {
        "method": fitted.method.name,
        "settings": fitted.method.settings,
        "kinds": prepared.job.kinds,
        "bitexts": list(map(reading_metadata, bitexts)),
        "dictionaries": list(map(reading_metadata, prepared.provenance.dictionaries)),
        "other_files": list(map(reading_metadata, prepared.provenance.other_files)),
        "source_taggers": {source.lang: source.tagger for source in prepared.text.first.sources},
        "training_tokens": fitted.training_tokens,
        "coverage": _coverage_shares(fitted),
        "answered_words": len(prepared.known.answers.entries),
        "labelled_sentences": len(prepared.known.labelled),
        "letters": prepared.models.letters,
        "spellings": written_rules(prepared.models.spellings),
        "clitics": prepared.models.clitics.written(),
        "source_weights": fitted.votes.trust,
        "probably_poor": bool(
            fitted.types.contradicted
            or _is_hardly_linked(fitted)
            or (lesson and lesson.is_probably_poor)
        ),
        **({"encoder": lesson.metadata()} if lesson else {}),
    }


def sources_of_build(fitted: Fitted) -> list[DataSource]:
    """Return all that the tagger was learned from: the job's data, and our own models."""
    sources = [
        *fitted.prepared.provenance.data_sources,
        *(DataSource(**source) for source in fitted.types.further_sources),
        *([CALIBRATION] if isinstance(fitted.method.types, LearnedTypes) else []),
        LEMMA_CHOOSER,
        *([PARSING_NETWORKS] if fitted.prepared.job.parser else []),
        *(fitted.lesson.sources() if fitted.lesson else []),
    ]
    return list(dict.fromkeys(sources))  # one file may be in several bitexts


def warnings_of(fitted: Fitted) -> list[str]:
    """Return the warnings that come from training, and not from reading a file."""
    method = fitted.method
    warnings = [
        f"The method {method.name} makes no use of `{kind}`."
        for kind in fitted.prepared.job.kinds
        if kind in method.ignores
    ]
    if method.dropped:
        warnings.append(
            f"This data needs the method {method.name}, so these settings were not used: "
            f"{', '.join(method.dropped)}. Add --method {method.name} to change that one's."
        )
    if _is_hardly_linked(fitted):
        warnings.append(
            "Hardly any word could be linked to its translation, so the tagger is probably poor. "
            "Check that the two texts translate each other line by line, or give more of them."
        )
    warnings += _unknown_answer_warnings(fitted.prepared)
    warnings += [_CONTRADICTIONS[kind] for kind in fitted.types.contradicted]
    return warnings + (fitted.lesson.warnings() if fitted.lesson else [])


def _is_hardly_linked(fitted: Fitted) -> bool:
    """This is the only sign of unrelated texts that are too short for `align` to judge."""
    is_projected = fitted.method.projection and fitted.prepared.text.first.sources
    needs_links = is_projected and not fitted.prepared.known.glosses.words
    return bool(needs_links) and _projected_share(fitted) < _LEAST_PROJECTED


def _unknown_answer_warnings(prepared: PreparedCorpus) -> list[str]:
    """Warn of answered words that are in neither the first shard nor the labelled sentences.

    A spreadsheet program may have changed their spelling.
    """
    known = prepared.known
    if not known.answers.entries:
        return []
    vocabulary = set(map(fold, prepared.text.first.target.words + known.labelled.words))
    unknown = sorted(known.answers.entries.keys() - vocabulary)
    if not unknown:
        return []
    shown = ", ".join(unknown[:_UNKNOWN_WORDS_SHOWN])
    return [f"{len(unknown)} corrected word(s) are not in the text: {shown}. Check the spelling."]


def _coverage_shares(fitted: Fitted) -> dict[str, float]:
    """Return the shares of tokens that have a projected tag, and that have a dictionary entry.

    Punctuation is not counted. The first share is of all the translated text, and the second is of
    the first shard.
    """
    text = fitted.prepared.text.first.target
    is_counted = ~text.word_mask(is_punctuation)[text.ids]
    is_listed = (fitted.prepared.known.lexicon.bits_of(text.words) > 0)[text.ids]
    return {
        "projected": _projected_share(fitted),
        "dictionary": _share(is_listed[is_counted].sum(), is_counted.sum()),
    }


def _projected_share(fitted: Fitted) -> float:
    first, votes = fitted.prepared.text.first, fitted.votes
    return _share(*(count_coverage(first, votes.tags) if votes.sample is None else votes.coverage))


def _share(count: int, total: int) -> float:
    return round(float(count / max(total, 1)), 4)
