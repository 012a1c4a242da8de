"""The accuracy estimate of a build, with the words that say how far to trust it."""

from itertools import islice
from typing import Any

import numpy as np
from spacy.language import Language

from ...pipelines.tagging_text import tag_paragraphs
from ...text.corpus import Corpus
from ..work.prepared import PreparedCorpus
from .fitting import Fitted

_MOST_SAMPLE_SENTENCES = 1000
_FEWEST_SAMPLE_WORDS = 200  # with fewer, chance would decide the estimate
# With more labelled sentences, the tagger follows them and not the translation, which the estimate
# goes by. It then falls as the accuracy rises.
_MOST_LABELLED = 10
# A tagger of fewer sentences does far worse on new text than on those, so no one range is honest.
_FEWEST_SENTENCES = 100
_SAMPLE = "your sample"


def estimate_metadata(nlp: Language, fitted: Fitted) -> dict[str, Any]:
    """Return `estimated_accuracy` and `estimate_note` for `meta["xpos"]`."""
    prepared, types, lesson = fitted.prepared, fitted.types, fitted.lesson
    texts = {_SAMPLE: _sample(nlp, prepared), "your untranslated text": _untranslated(prepared)}
    usable = [name for name, text in texts.items() if len(text.ids) >= _FEWEST_SAMPLE_WORDS]
    estimate = fitted.untaught.estimate(prepared.job.lang, texts[usable[0]] if usable else None)
    is_for = usable[0] if usable and estimate else "everyday text, such as news or stories"
    if lesson:
        estimate = lesson.estimate(estimate)
    if estimate is None:
        return {"estimated_accuracy": None, "estimate_note": ""}
    if not estimate.is_tested or len(fitted.text) < _FEWEST_SENTENCES:
        note = "There is no estimate, as we have measured no build like this. It may be too small."
        return {"estimated_accuracy": None, "estimate_note": note}
    if len(prepared.known.labelled) > _MOST_LABELLED and not types.contradicted:
        note = "There is no estimate, as only gold can show what your labelled sentences added."
        return {"estimated_accuracy": None, "estimate_note": note}
    if prepared.known.glosses.words:
        note = "There is no estimate, as only gold can show what your glosses added."
        return {"estimated_accuracy": None, "estimate_note": note}
    notes = [f"It is for {is_for}."]
    if prepared.text.sample_lines and _SAMPLE not in usable:
        notes.append(f"Your sample was not used, as it has under {_FEWEST_SAMPLE_WORDS} words.")
    elif prepared.text.sample_lines and is_for != _SAMPLE:
        notes.append("Your sample was not used, as that needs a translation.")
    if "monolingual" in prepared.job.kinds and not usable:
        notes.append("Your untranslated text is too short to judge by, so it may fare far worse.")
    if types.contradicted:
        notes.append("Your files contradict each other, and it takes the translation to be right.")
    elif prepared.known.has_own:
        notes.append("It leaves out what your own tags have added, so it may be too low.")
    return {"estimated_accuracy": [estimate.low, estimate.high], "estimate_note": " ".join(notes)}


def _sample(nlp: Language, prepared: PreparedCorpus) -> Corpus:
    """Return the manifest's `sample`, in the sentences and words that the pipeline finds."""
    lines = prepared.text.sample_lines
    with nlp.memory_zone():  # or the pipeline would save these words in its vocabulary
        return Corpus.from_sentences(
            [word.form for token in tokens for word in token.words]
            for tokens in islice(tag_paragraphs(nlp, lines), _MOST_SAMPLE_SENTENCES)
        )


def _untranslated(prepared: PreparedCorpus) -> Corpus:
    """Return sentences that are spread over the `monolingual` text of the first shard."""
    first = prepared.text.first
    is_untranslated = np.full(len(first.target), "monolingual" in prepared.job.kinds)
    for source in first.sources:
        is_untranslated[source.targets] = False
    sentences = np.flatnonzero(is_untranslated)
    return first.target.select(sentences[:: len(sentences) // _MOST_SAMPLE_SENTENCES + 1])
