"""Putting the pages of several speakers together, and finding where they disagree.

Each speaker has one vote, and the most votes win. Speakers who are unsure do not vote. If the vote
on a word's answer is tied, all of those tags are allowed. If it is tied in a sentence, that word is
left untagged, so that it is neither learned from nor scored.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field, replace
from itertools import accumulate, pairwise
from typing import TypeVar

from ...text.spelling import fold
from .checked import UNSURE, CheckedSentence
from .saved_page import Answer, SavedPage

Item = TypeVar("Item", bound=Hashable)
_Votes = list[tuple[str, Item]]  # each with the name of its file

_CONTEXT_WORDS = 2  # on each side of a word that is disagreed on


@dataclass
class Outcome:
    """What the speakers say together."""

    answers: list[Answer] = field(default_factory=list)
    sentences: list[CheckedSentence] = field(default_factory=list)
    disagreements: list[str] = field(default_factory=list)  # a phrase for each


def vote(pages: list[SavedPage]) -> Outcome:
    """Return one answer for each word of these pages, and one version of each sentence."""
    outcome = Outcome()
    for answers in _grouped(pages, lambda page: page.words, lambda answer: fold(answer.word)):
        word = answers[0][1].word
        votes = [(name, tuple(sorted(answer.tags))) for name, answer in answers if answer.tags]
        tags = {tag for winner in _winners(votes) for tag in winner}
        outcome.answers.append(Answer(word, tuple(sorted(tags))))
        outcome.disagreements += _disagreement(f"'{word}' is", votes, " or ".join)
    for versions in _grouped(pages, lambda page: page.sentences, lambda each: each.letters):
        outcome.sentences.append(_one_version(versions, outcome.disagreements))
    return outcome


def _grouped(
    pages: list[SavedPage],
    items_of: Callable[[SavedPage], list[tuple[Item, int]]],
    key: Callable[[Item], str],
) -> Iterable[_Votes[Item]]:
    """Return the votes on each question. One that two copies have inherited counts only once."""
    groups: dict[str, dict[tuple[Item, int], str]] = defaultdict(dict)
    for page in pages:
        for item, time in items_of(page):
            groups[key(item)].setdefault((item, time), str(page.file))
    return ([(name, item) for (item, _), name in group.items()] for group in groups.values())


def _winners(votes: _Votes[Item]) -> list[Item]:
    counts = Counter(item for _, item in votes)
    return [item for item, count in counts.items() if count == max(counts.values())]


def _disagreement(subject: str, votes: _Votes[Item], show: Callable[[Item], str]) -> list[str]:
    """Return a phrase that says who voted for what, or nothing if all voted alike."""
    names = defaultdict(list)
    for name, item in votes:
        names[item].append(name)
    sides = (f"{show(item)} in {' and '.join(each)}" for item, each in names.items())
    return [f"{subject} {', but '.join(sides)}"] if len(names) > 1 else []


def _one_version(versions: _Votes[CheckedSentence], disagreements: list[str]) -> CheckedSentence:
    """Vote on a sentence's words, and then on each one's tag. This adds to `disagreements`."""
    best_cuts = _winners([(name, each.words) for name, each in versions])
    # In a tie, one who has cut a word anew has looked at it, which the other may not have.
    chosen = max(
        (each for _, each in versions if each.words in best_cuts),
        key=lambda each: (bool(each.exceptions()), bool(each.asked)),
    )
    tagged = [(name, _by_span(each)) for name, each in versions]
    shared = set.intersection(*(set(spans) for _, spans in tagged))
    cuts = [
        (name, tuple(word for span, (word, _) in spans.items() if span not in shared))
        for name, spans in tagged
    ]
    disagreements += _disagreement("the words are", cuts, lambda words: f"'{' | '.join(words)}'")

    tags = []
    for position, span in enumerate(_by_span(chosen)):
        votes = [(name, spans[span][1]) for name, spans in tagged if span in spans]
        votes = [(name, tag) for name, tag in votes if tag != UNSURE]
        winners = _winners(votes)
        tags.append(winners[0] if len(winners) == 1 else UNSURE)
        context = chosen.words[max(position - _CONTEXT_WORDS, 0) : position + _CONTEXT_WORDS + 1]
        subject = f"'{chosen.words[position]}' in '{' '.join(context)}' is"
        disagreements += _disagreement(subject, votes, str)
    # What is gold on any page must not be learned from.
    return replace(chosen, tags=tuple(tags), is_gold=any(each.is_gold for _, each in versions))


def _by_span(sentence: CheckedSentence) -> dict[tuple[int, int], tuple[str, str]]:
    """Return each word and its tag, by its start and its end among the sentence's `letters`."""
    ends = accumulate((len(word.replace(" ", "")) for word in sentence.words), initial=0)
    return dict(zip(pairwise(ends), zip(sentence.words, sentence.tags, strict=True), strict=True))
