"""The opening of the report: how good the tagger is, in plain words, and what to do next."""

from typing import NamedTuple

from .sections.additions import needs_translation
from .summary import Summary

# What a tagger is good for, from the least accuracy at which we say so.
_GRADES = (
    (0.9, "good enough for most uses"),
    (0.8, "good enough for searching and counting, and as a draft to correct"),
    (0.65, "rough, and its tags need checking"),
    (0.0, "too weak to rely on"),
)
_RIGHT = "words in 100 get the right tag."
_READ_WARNINGS = "Read the warnings below, and do as they say."


class Verdict(NamedTuple):
    headline: str
    basis: str  # where the headline's figure comes from
    next_step: str
    command: str = ""  # that takes the step, if one does


def verdict_of(summary: Summary) -> Verdict:
    """Judge a build by its gold if there is enough, or else by its estimate, and by its warnings.

    Gold is judged by the low end of its interval, so a lucky sample does not earn a better grade.
    """
    scores, details = summary.scores, summary.details
    accuracy = None
    if scores and scores.many_to_one:
        return Verdict(
            "This tagger finds classes of words, but cannot name them.",
            f"With the best name for each class, {scores.accuracy:.1%} of the words are right.",
            "Give the classes names with the `map` command.",
        )
    if scores and scores.interval and scores.is_conclusive:
        accuracy = scores.interval[0]
        headline = f"This tagger is {_grade(accuracy)}: about {100 * scores.accuracy:.0f} {_RIGHT}"
        basis = f"This was measured on {scores.words:,} words. {scores.margin}"
        basis += " The grade goes by the lower figure."
    else:
        no_gold = "There was no tagged text to measure on."
        if scores and scores.is_too_good:
            no_gold = f"The score on the gold is {scores.accuracy:.1%}. {scores.margin}"
        elif scores:
            no_gold = f"The gold, of {scores.words:,} words, has too few sentences to tell."
        headline = "We cannot tell how good this tagger is."
        basis = f"{no_gold} {details['estimate_note'] or 'This kind of build has no estimate.'}"
        if bounds := details["estimated_accuracy"]:
            accuracy, (low, high) = sum(bounds) / 2, (round(100 * bound) for bound in bounds)
            headline = f"This tagger is probably {_grade(accuracy)}: {low} to {high} {_RIGHT}"
            basis = (
                f"{no_gold} So this is an estimate, which was fitted on other languages. "
                f"{details['estimate_note']}"
            )
    if details["probably_poor"]:
        # Even a good score may mislead, as the gold can share the fault of the other files.
        if accuracy is None or accuracy >= _GRADES[-2][0]:
            headline = "Do not rely on this tagger until you have dealt with the warning below."
        return Verdict(headline, basis, _READ_WARNINGS)
    return Verdict(headline, basis, *_next_step(summary, accuracy))


def _grade(accuracy: float) -> str:
    return next(words for least, words in _GRADES if accuracy >= least)


def _next_step(summary: Summary, accuracy: float | None) -> tuple[str, str]:
    details, out = summary.details, summary.out.as_posix()
    is_good = accuracy is not None and accuracy >= _GRADES[0][0]
    is_usable = accuracy is not None and accuracy >= _GRADES[1][0]
    is_measured = summary.scores and summary.scores.is_conclusive
    if summary.warnings and (is_good or not is_usable):
        return _READ_WARNINGS, ""
    if is_good and is_measured:
        return (
            "Pack it into a wheel, which is one file that others can install with Python's pip.",
            f'python -m spacy_xpos package "{out}" wheels',
        )
    if needs_translation(details) and not is_usable:
        return (
            "Add translated text, as this build had little or none. This shows any that is public.",
            f"python -m spacy_xpos fetch --list {details['lang']}",
        )
    has_had_round = details["labelled_sentences"] or details["answered_words"]
    who = "another round of words and sentences" if has_had_round else "some words and sentences"
    measuring = "" if is_measured else " That also measures the accuracy."
    return f"Ask a speaker to correct {who}.{measuring}", summary.review_command
