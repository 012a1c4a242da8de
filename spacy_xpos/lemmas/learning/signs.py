"""What speaks for each candidate, in terms that mean the same in every language.

The shipped networks read these columns, so a change here means fitting them again. The divisors
only bring each column to a scale of about 1.
"""

from collections.abc import Iterator
from itertools import chain

import numpy as np
from scipy import sparse

from ...runtime.threads import in_parallel
from ...text.corpus import numbered, sum_rows
from ...text.spelling import strip_accents
from ...text.tags import UD_TAGS, listed_labels
from .candidates import Candidates
from .forms import Forms
from .roles import AFTER_ADPOSITION, BASE, INFINITIVE, KINDS_OF_WORD, SUBJECT
from .rows import AGREEMENT_COLUMNS, Rows, of_others

Columns = Iterator[np.ndarray]  # each is [rows]

_NAMED_TAGS = ("NOUN", "PROPN", "VERB", "ADJ", "AUX", "DET", "PRON", "ADV", "NUM")
_FEW_LINKS = 0.3
_ENDING_SMOOTHING = 4
_OWN_SMOOTHING = 1.5, 3  # of the roles in the source, and in the text
_SAMPLED_HEADWORDS = 30_000
# With this many words of a tag, a list or a sample counts half in what it says of other words. A
# few entries would otherwise change the lemmas of a whole language.
_HALF_TRUSTED_HEADWORDS, _HALF_TRUSTED_LESSONS = 20, 10


def signs_of(forms: Forms, found: Candidates, rows: Rows) -> np.ndarray:
    """Return float16 [columns, rows]."""
    signs = _Signs(forms, found, rows)
    parts = signs.counts, signs.letters, signs.meanings, signs.roles, signs.lists, signs.lessons
    found_parts = in_parallel(lambda part: [x.astype(np.float16) for x in part()], parts)
    return np.array([column for part in found_parts for column in part])


class _Signs:
    def __init__(self, forms: Forms, found: Candidates, rows: Rows) -> None:
        self.forms, self.found, self.rows = forms, found, rows
        self.weights, self.is_own = forms.weights, rows.is_own
        numbers = {word: number for number, word in enumerate(forms.words)}
        # Each row's tag, its form's word, and its candidate's word or -1.
        self.tags, self.words = forms.tags[rows.forms], forms.ids[rows.forms]
        self.lemmas = np.array([numbers.get(x, -1) for x in found.lemmas])[found.lemma_ids]
        self.offered = np.bincount(rows.rules)[rows.rules]
        self.is_seen = forms.counts[self.lemmas, self.tags] > 0
        self.uses = forms.counts.sum(axis=1)[self.lemmas]
        plain = strip_accents.__wrapped__  # so many strings would only flush its cache
        is_accent = [plain(x[0] + x[2]) == plain(x[1] + x[3]) for x in found.edits]
        # Where tones are not always written, such a pair is two words or a slip, and no inflection.
        self.is_accent = np.array(is_accent)[found.edit_ids] & ~self.is_own
        self.ending_shares = [
            np.log((self._by_ending(x, self.weights) + 0.3) / (self._by_tag(self.weights) + 1)) / 4
            + 1
            for x in rows.endings[1:-1]
        ]

    def counts(self) -> Columns:
        """The tag, and how common the form, the candidate and its ending are."""
        forms, rules, is_seen = self.forms, self.rows.rules, self.is_seen
        with_tag = forms.counts[self.lemmas, self.tags]
        of_lemma, share = np.log1p(with_tag) / 3, with_tag / (self.uses + 0.5)
        of_form = self.rows.for_form(of_lemma)
        yield from (self.tags == UD_TAGS.index(tag) for tag in _NAMED_TAGS)
        yield from (self.is_own, of_form, of_lemma, np.log1p(self.uses) / 3, is_seen, self.uses > 0)
        yield from (share, self.rows.for_form(share), *self.ending_shares)
        yield np.log1p(1000 * forms.uses / max(forms.uses.sum(), 1))[self.rows.forms]
        yield np.log((self._by_tag(self.weights) + 1) / (self._by_tag(forms.uses) + 1)) / 3 + 1
        yield np.log1p(self.offered) / 5
        yield of_others(rules, is_seen * 1.0) / (self.offered + 1)
        is_commoner = is_seen * np.tanh(3 * (of_lemma - of_form))
        yield np.bincount(rules, is_commoner)[rules] / (np.bincount(rules, is_seen)[rules] + 2)

    def letters(self) -> Columns:
        """The edit, and how many examples it has."""
        found, rows = self.found, self.rows
        sizes = np.fromiter(map(len, chain.from_iterable(found.edits)), np.float32).reshape(-1, 4)[
            found.edit_ids
        ]
        of_lemma = np.fromiter(map(len, found.lemmas), np.float32)[found.lemma_ids]
        of_form = rows.for_form(of_lemma)
        stem = of_form - sizes[:, 0] - sizes[:, 2]
        yield from (*np.log1p(sizes.T), *(sizes.T > 0), self.is_accent)
        yield from (np.log1p(each) / 2 for each in (stem, of_lemma, of_form))
        yield stem / np.maximum(of_form, of_lemma).clip(min=1)
        one_row = np.zeros(rows.rules.max() + 1, int)
        one_row[rows.rules] = np.arange(len(rows.rules))
        edits = map(found.edits.__getitem__, found.edit_ids[one_row].tolist())
        rules = list(zip(self.tags[one_row].tolist(), edits, strict=True))
        counts = [
            np.log1p([x.get(rule, 0) for rule in rules])[rows.rules] / 3 for x in found.examples
        ]
        yield from counts
        support = np.log1p(of_others(rows.lemmas, (counts[0] + counts[1]) * ~self.is_own)) / 2
        yield from (support, rows.for_form(support))

    def meanings(self) -> Columns:
        """How alike the translations of the form and of the candidate are."""
        forms, rows = self.forms, self.rows
        totals = forms.links.sum(axis=1)
        roots = sparse.diags_array((totals + 0.05) ** -0.5) @ forms.links.sqrt()
        likeness = self._products(roots, roots) * ~self.is_own
        yield from (likeness, likeness > 0.05)
        yield from (np.log1p(totals[each]) / 3 for each in (self.words, self.lemmas))
        seen = np.bincount(rows.rules, self.uses > 0)[rows.rules]
        yield of_others(rows.rules, likeness) / (seen + 1)
        followers = np.log1p(np.bincount(rows.lemmas, likeness)[rows.lemmas])
        yield from (followers, rows.for_form(followers))
        # These two say how much the language inflects, and how much it does for this tag.
        likeness = likeness * ~self.is_accent
        yield np.full(len(likeness), np.log1p((likeness > 0.3).sum() / len(rows.first)))
        yield np.log1p(
            self._by_tag(np.add.reduceat(likeness, rows.first)) / (self._by_tag(None) + 5)
        )
        # The chance of coming back to the candidate, if the form is translated there and back.
        there = sparse.diags_array(1 / (totals + _FEW_LINKS)) @ forms.links
        for links in (forms.cited_links, forms.links):
            back = links @ sparse.diags_array(1 / (links.sum(axis=0) + _FEW_LINKS))
            chance = 2 * np.sqrt(self._products(there, back.tocsr()))
            yield from (chance, rows.for_form(chance))

    def roles(self) -> Columns:
        """How the candidate is used, or else the words with its ending: see `roles`."""
        forms, rows = self.forms, self.rows
        in_source, in_text = forms.roles
        kinds = in_source[:, -KINDS_OF_WORD:] / (in_source[:, :1] + 1)
        yield from 2 * kinds[self.words].T
        for sums, smoothing in zip(
            (in_source[:, :-KINDS_OF_WORD], in_text), _OWN_SMOOTHING, strict=True
        ):
            is_source = sums is not in_text
            by_form = sums[forms.ids] * (self.weights / (sums[forms.ids, 0] + _FEW_LINKS))[:, None]
            by_tag = sum_rows(forms.tags, by_form, len(UD_TAGS))
            usual = of_ending = (by_tag[:, 1:] / (by_tag[:, :1] + 0.001))[self.tags]
            for endings in rows.endings[1:-1]:
                seen = sum_rows(endings[rows.first], by_form, endings.max() + 1)[endings]
                of_ending = _smoothed(seen, of_ending, _ENDING_SMOOTHING)
            own = _smoothed(sums[self.lemmas], of_ending, smoothing)
            roots = np.sqrt(own)
            gains = (3 * (roots - rows.for_form(roots))).T
            yield from gains
            yield from (4 * ((np.sqrt(of_ending) if is_source else roots) - np.sqrt(usual))).T
            if is_source:
                yield from (own[:, BASE], *rows.for_form(own[:, [BASE, INFINITIVE]]).T)
                for role in (BASE, INFINITIVE, AFTER_ADPOSITION, SUBJECT):
                    yield np.bincount(rows.rules, gains[role])[rows.rules] / (self.offered + 2)

    def lists(self) -> Columns:
        """Whether dictionaries list the candidate, and how their words end."""
        rows, lexicon, names = self.rows, self.forms.headwords, self.found.lemmas
        bits = lexicon.bits_of(names)[self.found.lemma_ids]
        is_listed = (bits >> self.tags & 1) > 0
        yield from (is_listed, bits > 0, rows.for_form(is_listed))
        yield of_others(rows.rules, is_listed * 1.0) / (self.offered + 1)
        for of_form in (is_listed[rows.first], np.logical_or.reduceat(is_listed, rows.first)):
            yield self._by_tag(of_form) / (self._by_tag(None) + 1)
        sample = list(lexicon.entries)[:: len(lexicon.entries) // _SAMPLED_HEADWORDS + 1]
        tags = listed_labels(np.array([lexicon.entries[x] for x in sample], int), UD_TAGS)
        totals = tags.sum(axis=0)[self.tags]
        trust = totals / (totals + _HALF_TRUSTED_HEADWORDS)
        for length, in_text in enumerate(self.ending_shares, 1):
            if not sample:
                yield np.zeros(len(bits))
                continue
            endings, ids = numbered(name[-length:] for name in names)
            keys, key_ids = numbered([*(x[-length:] for x in sample), *map(lexicon.key, endings)])
            counts = sum_rows(key_ids[: len(sample)], tags, len(keys))
            count = counts[key_ids[len(sample) :][ids][self.found.lemma_ids], self.tags]
            yield 2 * trust * (np.log((count + 0.3) / (totals + 1)) / 4 + 1 - in_text)

    def lessons(self) -> Columns:
        """What the user's own lemmas say."""
        forms, rows = self.forms, self.rows
        yield np.array([name in forms.cited for name in self.found.lemmas])[self.found.lemma_ids]
        lessons = self._by_tag(forms.is_sample)
        trust = lessons / (lessons + _HALF_TRUSTED_LESSONS)
        yield trust * np.log1p(lessons) / 4
        if forms.is_sample.any():
            yield from (trust * x for x in rows.agreement(rows.is_known, forms.is_sample * 1.0))
        else:
            yield from np.zeros((AGREEMENT_COLUMNS, len(self.tags)), np.float16)

    def _by_tag(self, of_forms: np.ndarray | None) -> np.ndarray:
        """Give each row the sum over the forms that have its tag, or their number."""
        return np.bincount(self.forms.tags, of_forms, len(UD_TAGS))[self.tags]

    def _by_ending(self, endings: np.ndarray, of_forms: np.ndarray) -> np.ndarray:
        """Give each row the sum over the forms that end as its candidate does."""
        return np.bincount(endings[self.rows.first], of_forms, endings.max() + 1)[endings]

    def _products(self, of_form: sparse.csr_array, of_lemma: sparse.csr_array) -> np.ndarray:
        seen = np.flatnonzero(self.lemmas >= 0)
        products = np.zeros(len(self.lemmas))
        products[seen] = of_form[self.words[seen]].multiply(of_lemma[self.lemmas[seen]]).sum(axis=1)
        return products


def _smoothed(sums: np.ndarray, prior: np.ndarray, smoothing: float) -> np.ndarray:
    """Return shares [rows, n], given a total and its parts [rows, 1 + n]."""
    return (sums[:, 1:] + smoothing * prior) / (sums[:, :1] + smoothing)
