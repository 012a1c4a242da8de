"""The groups that a form's candidates fall into, and how far the choices within each agree.

Which form is cited is one choice for a whole class of words. So once each form has chosen, it is
told what the others have: of its edit, of its candidate's ending, and of the candidate itself.
"""

from dataclasses import dataclass

import numpy as np

from ...text.corpus import numbered
from ...text.tags import UD_TAGS
from .affixes import ending_groups
from .candidates import Candidates
from .forms import Forms

AGREEMENT_COLUMNS = 16
_LONGEST_ENDING = 4
_SMOOTHING = 2


def renumbered(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Number the distinct pairs of two arrays of numbers, from 0."""
    codes = first.astype(np.int64) * (second.max() + 1) + second
    return np.unique(codes, return_inverse=True)[1].astype(np.int32)


def of_others(groups: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Return, for each row, the sum of the values of the other rows in its group."""
    return np.bincount(groups, values)[groups] - values


@dataclass(frozen=True)
class Rows:
    """Each array but `first` has a last axis over the rows. A group has forms of only one tag.

    Attributes:
        forms: The number of the row's form.
        first: [forms], the row in which each is its own candidate.
        rules: The row's group among those with the same edit.
        lemmas: The same for the candidate.
        endings: [5, rows], the same for the candidate's last 0 to 4 letters.
        contexts: [5, rows], the same for the edit with the form's last 1 to 4 letters, or with its
            first two.
        is_known: Whether the candidate is the user's lemma.
    """

    forms: np.ndarray
    first: np.ndarray
    rules: np.ndarray
    lemmas: np.ndarray
    endings: np.ndarray
    contexts: np.ndarray
    is_known: np.ndarray

    @classmethod
    def of(cls, forms: Forms, found: Candidates) -> "Rows":
        tags, names = forms.tags[found.forms], found.lemmas
        first = np.searchsorted(found.forms, np.arange(len(forms.ids)))
        rules, lemmas = renumbered(found.edit_ids, tags), renumbered(found.lemma_ids, tags)
        groups = ending_groups(names, _LONGEST_ENDING)[:, found.lemma_ids]
        endings = groups * len(UD_TAGS) + tags.astype(np.int32)
        starts = numbered([forms.words[word][:2] for word in forms.ids.tolist()])[1]
        of_forms = [*(each[first] for each in endings[1:]), starts]
        contexts = [renumbered(each[found.forms], rules) for each in of_forms]
        known = np.full(len(first), -1)
        if forms.known:
            numbers = {name: number for number, name in enumerate(names)}
            known[list(forms.known)] = [numbers[lemma] for lemma in forms.known.values()]
        is_known = known[found.forms] == found.lemma_ids
        return cls(found.forms, first, rules, lemmas, endings, np.array(contexts), is_known)

    @property
    def is_own(self) -> np.ndarray:
        """Whether the candidate is the form itself."""
        return np.diff(self.forms, prepend=-1) > 0

    def for_form(self, values: np.ndarray) -> np.ndarray:
        """Give each row the value of the one in which its form is its own candidate."""
        return values[self.first][self.forms]

    def softmax(self, scores: np.ndarray) -> np.ndarray:
        """Return each candidate's probability, which is 1 for a lemma that the user has given."""
        odds = np.exp(scores - np.maximum.reduceat(scores, self.first)[self.forms])
        is_given = np.logical_or.reduceat(self.is_known, self.first)[self.forms]
        return np.where(
            is_given, self.is_known, odds / np.add.reduceat(odds, self.first)[self.forms]
        )

    def agreement(self, chosen: np.ndarray, form_weights: np.ndarray) -> list[np.ndarray]:
        """Return columns [rows] on what the other forms choose, given `chosen` [rows] of all."""
        weights, is_own = form_weights[self.forms], self.is_own
        votes = chosen * weights

        def share(groups: np.ndarray, prior: np.ndarray | float) -> np.ndarray:
            offered = of_others(groups, weights)
            return (of_others(groups, votes) + _SMOOTHING * prior) / (offered + _SMOOTHING)

        of_rule = [share(self.rules, 0.01)]
        for context in self.contexts:
            of_rule.append(share(context, of_rule[-1]))
        shares = of_rule[::2] + of_rule[-1:]

        # How often a word with the candidate's ending is its own lemma, and a lemma has the ending.
        stays, of_ending = [np.full(len(votes), 0.5)], np.full(len(votes), 0.2)
        for length, endings in enumerate(self.endings[:-1]):
            kept, words = (of_others(endings, x * is_own) for x in (votes, weights))
            stays.append((kept + _SMOOTHING * stays[-1]) / (words + _SMOOTHING))
            of_ending = share(endings, of_ending)
            if length:
                shares.append(
                    (of_others(endings, votes) + 0.1) / (of_others(self.endings[0], votes) + 1)
                )
        followers = np.log1p(2 * of_others(self.lemmas, votes * ~is_own).clip(min=0))
        return [
            *(np.log(each + 0.003) / 3 + 1 for each in (*shares, of_ending)),
            *(2 * x - 1 for x in (stays[1], stays[3], stays[4], self.for_form(stays[4]))),
            followers,
            self.for_form(followers),
            *(of_others(self.lemmas, x * is_own) for x in (votes, weights)),
        ]
