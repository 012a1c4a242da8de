"""Putting the pages of several speakers together, and finding where they disagree.

Each speaker has one vote, and the most votes win. Speakers who are unsure do not vote. A tie is
settled so that it decides as little as it can:

- An answered word may have any of the tied tags.
- A lemma stays as the pipeline guesses it.
- A word in a sentence is left untagged, so that it is neither learned from nor scored.
- A stretch of a sentence stays as the page cut it, unless just one of the tied ways is a new one.
  Whoever cuts a word anew has looked at it, which the others may not have.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from typing import TypeVar

from ...text.annotations import Form
from ...text.spelling import fold
from .checked import UNSURE, CheckedSentence
from .saved_page import Answer, SavedPage

Item = TypeVar("Item", bound=Hashable)
_Votes = list[tuple[str, Item]]  # each with the name of its file
_Span = tuple[int, int]  # a word's start and end among its sentence's `letters`

_CONTEXT_WORDS = 2  # on each side of a word that is disagreed on


@dataclass
class Outcome:
    """What the speakers say together."""

    answers: list[Answer] = field(default_factory=list)
    lemmas: list[Form] = field(default_factory=list)
    sentences: list[CheckedSentence] = field(default_factory=list)
    disagreements: list[str] = field(default_factory=list)  # a line for each

    def note_disagreement(self, subject: str, votes: _Votes[str], result: str) -> None:
        """Record who voted for what, unless all voted alike."""
        names = defaultdict(list)
        for name, choice in votes:
            names[choice].append(name)
        if len(names) > 1:
            sides = "; ".join(f"{choice} in {' and '.join(each)}" for choice, each in names.items())
            self.disagreements.append(f"{subject}: {sides}. Used: {result}.")


def vote(pages: list[SavedPage]) -> Outcome:
    """Return one answer for each word of these pages, and one version of each sentence."""
    outcome = Outcome()
    for answers in _grouped(pages, lambda page: page.words, lambda answer: fold(answer.word)):
        word = answers[0][1].word
        votes = [(name, tuple(sorted(answer.tags))) for name, answer in answers if answer.tags]
        tags = sorted({tag for winner in _winners(votes) for tag in winner})
        outcome.answers.append(Answer(word, tuple(tags)))
        shown = [(name, " or ".join(choice)) for name, choice in votes]
        outcome.note_disagreement(f"'{word}'", shown, " or ".join(tags))
    for forms in _grouped(pages, lambda page: page.lemmas, lambda form: fold(form.word)):
        form, lemmas = forms[0][1], [(name, each.lemma) for name, each in forms]
        winner, *tied = _winners(lemmas)
        outcome.lemmas += [] if tied else [form._replace(lemma=winner)]
        outcome.note_disagreement(f"The lemma of '{form.word}'", lemmas, "none" if tied else winner)
    for versions in _grouped(pages, lambda page: page.sentences, lambda each: each.letters):
        asked = max(each.asked for _, each in versions)  # those of an old page are empty
        words = _vote_on_cuts(versions, asked, outcome)
        # What is gold on any page must not be learned from.
        is_gold = any(each.is_gold for _, each in versions)
        word_tags = _vote_on_tags(versions, words, outcome)
        outcome.sentences.append(CheckedSentence(words, word_tags, is_gold, asked))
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


def _vote_on_cuts(
    versions: _Votes[CheckedSentence], asked: tuple[str, ...], outcome: Outcome
) -> tuple[str, ...]:
    """Return a sentence's words. Each stretch between two cuts that all have is voted on alone."""
    cuttings = [each.words for _, each in versions]
    shown = tuple(piece.strip(" ") for piece in asked) or cuttings[0]
    shared = set.intersection(*({end for _, end in _spans(x)} for x in (shown, *cuttings)))
    words: list[str] = []
    for stretch in pairwise([0, *sorted(shared)]):
        votes = [(name, _within(each.words, stretch)) for name, each in versions]
        original = _within(shown, stretch)
        new = [winner for winner in _winners(votes) if winner != original]
        words += (chosen := new[0] if len(new) == 1 else original)
        subject = f"The cuts in '{' '.join(original)}'"
        choices = [(name, " | ".join(choice)) for name, choice in votes]
        outcome.note_disagreement(subject, choices, " | ".join(chosen))
    return tuple(words)


def _vote_on_tags(
    versions: _Votes[CheckedSentence], words: tuple[str, ...], outcome: Outcome
) -> tuple[str, ...]:
    """Return the tag of each word, by the votes of those who have that very word."""
    tagged = [(name, dict(zip(_spans(x.words), x.tags, strict=True))) for name, x in versions]
    tags = []
    for position, span in enumerate(_spans(words)):
        votes = [(name, each[span]) for name, each in tagged if each.get(span, UNSURE) != UNSURE]
        winners = _winners(votes)
        tags.append(winners[0] if len(winners) == 1 else UNSURE)
        context = words[max(position - _CONTEXT_WORDS, 0) : position + _CONTEXT_WORDS + 1]
        subject = f"'{words[position]}' in '{' '.join(context)}'"
        outcome.note_disagreement(subject, votes, "no tag" if tags[-1] == UNSURE else tags[-1])
    return tuple(tags)


def _spans(words: Sequence[str]) -> list[_Span]:
    return list(pairwise(accumulate((len(word.replace(" ", "")) for word in words), initial=0)))


def _within(words: Sequence[str], stretch: _Span) -> tuple[str, ...]:
    spanned = zip(words, _spans(words), strict=True)
    return tuple(word for word, (start, _) in spanned if stretch[0] <= start < stretch[1])
