"""The opening of the report: how good the tagger is, in plain words, and what to do next."""

from typing import NamedTuple

from ..about import FEW_PAIRS
from .summary import Summary

# What a tagger is good for, from the least accuracy at which we say so.
_GRADES = (
    (0.9, "good enough for most uses"),
    (0.8, "good enough for searching and counting, and as a draft to correct"),
    (0.65, "rough, and its tags need checking"),
    (0.0, "too weak to rely on"),
)
_RIGHT = "words in 100 get the right tag."


class Verdict(NamedTuple):
    headline: str
    basis: str  # where the headline's figure comes from
    next_step: str
    command: str = ""  # that takes the step, if one does


def verdict_of(summary: Summary) -> Verdict:
    """Judge a build by its score on gold, or else by the middle of its estimate."""
    scores, bounds = summary.scores, summary.details["estimated_accuracy"]
    accuracy = None
    if scores:
        accuracy = scores.accuracy_12 if scores.accuracy_17 is None else scores.accuracy_17
        headline = f"This tagger is {_grade(accuracy)}: about {100 * accuracy:.0f} {_RIGHT}"
        basis = f"This was measured on {scores.words:,} words. {scores.margin}"
        if scores.many_to_one:
            headline = "This tagger finds classes of words, but cannot name them."
            basis = f"With the best name for each class, {accuracy:.1%} of the words are right."
    elif bounds:
        accuracy, (low, high) = sum(bounds) / 2, (round(100 * bound) for bound in bounds)
        headline = f"This tagger is probably {_grade(accuracy)}: {low} to {high} {_RIGHT}"
        basis = (
            "This is an estimate, as there was no tagged text to measure on. It was fitted on "
            f"other languages. {summary.details['estimate_note']}"
        )
    else:
        headline = "We cannot tell how good this tagger is."
        basis = "There was no tagged text to measure on, and this kind of build has no estimate."
    return Verdict(headline, basis, *_next_step(summary, accuracy))


def _grade(accuracy: float) -> str:
    return next(words for least, words in _GRADES if accuracy >= least)


def _next_step(summary: Summary, accuracy: float | None) -> tuple[str, str]:
    details, out = summary.details, summary.out.as_posix()
    pairs = sum(bitext["used"] for bitext in details["bitexts"])
    is_good = accuracy is not None and accuracy >= _GRADES[0][0]
    is_usable = accuracy is not None and accuracy >= _GRADES[1][0]
    if summary.scores and summary.scores.many_to_one:
        return "Give the classes names with the `map` command.", ""
    if summary.warnings and not is_usable:
        return "Read the warnings below, and mend the files that they name.", ""
    if is_good and summary.scores:
        return (
            "Pack it into a wheel, which is one file that others can install with Python's pip.",
            f'python -m spacy_xpos package "{out}" wheels',
        )
    if pairs < FEW_PAIRS and not is_usable and not details["labelled_sentences"]:
        has = f"only {pairs:,} translated sentences" if pairs else "no translation"
        return (
            f"Add translated text: this build had {has}. This shows whether any is public.",
            f"python -m spacy_xpos fetch --list {details['lang']}",
        )
    has_had_round = details["labelled_sentences"] or details["answered_words"]
    who = "another round of words and sentences" if has_had_round else "some words and sentences"
    measuring = "" if summary.scores else " That also measures the accuracy."
    return f"Ask a speaker to correct {who}.{measuring}", summary.review_command
