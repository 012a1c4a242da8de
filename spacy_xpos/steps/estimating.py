"""The accuracy estimate of a build, with the words that say how far to trust it."""

from itertools import islice
from typing import Any

from spacy.language import Language

from ..components.tagging_text import tag_paragraphs
from ..constraints.types import TypeConstraints
from ..evaluation.sample import TaggedSample
from ..text.corpus import Corpus
from .outputs import PreparedCorpus
from .teach import Lesson

_MOST_SAMPLE_SENTENCES = 1000
_FEWEST_SAMPLE_WORDS = 200  # with fewer, chance would decide the estimate

_CONTRADICTIONS = {
    "corrections": "Most answers in `corrections` contradict the translation. They are obeyed, so "
    "the tagger is probably poor. Check that no column of the sheet was sorted or shifted alone.",
    "labelled": "Most tags in `labelled` contradict the translation. They are learned from, so the "
    "tagger is probably poor. Check the file's language, its columns and its `tag_map`.",
    "dictionaries": "Most entries in `dictionaries` contradict the translation, and may harm the "
    "tagger. Check each file's language, its columns and its `tag_map`.",
}


def estimate_metadata(
    nlp: Language,
    prepared: PreparedCorpus,
    tagged: TaggedSample,
    types: TypeConstraints,
    lesson: Lesson | None,
) -> dict[str, Any]:
    """Return `estimated_accuracy` and `estimate_note` for `meta["xpos"]`.

    `tagged` has the tagger as it was before any `lesson` from an encoder.
    """
    user_text = _user_text(nlp, prepared)
    is_usable = len(user_text.ids) >= _FEWEST_SAMPLE_WORDS
    estimate = tagged.estimate(prepared.lang, user_text if is_usable else None)
    is_for_sample = is_usable and estimate is not None
    if lesson:
        estimate = lesson.estimate(estimate)
    if estimate is None:
        return {"estimated_accuracy": None, "estimate_note": ""}
    if not estimate.is_tested:
        note = "There is no estimate, as it was fitted on no tagger like this one."
        return {"estimated_accuracy": None, "estimate_note": note}
    notes = ["It is for your sample." if is_for_sample else "It is for news and similar text."]
    if prepared.sample_lines and not is_usable:
        notes.append(f"Your sample was not used, as it has under {_FEWEST_SAMPLE_WORDS} words.")
    elif prepared.sample_lines and not is_for_sample:
        notes.append("Your sample was not used, as that needs a translation.")
    if types.contradicted:
        notes.append("Your files contradict each other, and it takes the translation to be right.")
    elif prepared.answers.entries or len(prepared.labelled):
        notes.append("It leaves out what your own tags have added, so it may be too low.")
    return {"estimated_accuracy": [estimate.low, estimate.high], "estimate_note": " ".join(notes)}


def contradiction_warnings(types: TypeConstraints) -> list[str]:
    """Return a warning for each kind of the user's tags that the translation contradicts."""
    return [_CONTRADICTIONS[kind] for kind in types.contradicted]


def _user_text(nlp: Language, prepared: PreparedCorpus) -> Corpus:
    """Return the manifest's `sample`, in the sentences and words that the pipeline finds."""
    lines = (line for paragraph in prepared.sample_lines for line in (paragraph, ""))
    with nlp.memory_zone():  # or the pipeline would save these words in its vocabulary
        return Corpus.from_sentences(
            [word.form for token in tokens for word in token.words]
            for tokens, _ in islice(tag_paragraphs(nlp, lines), _MOST_SAMPLE_SENTENCES)
        )
