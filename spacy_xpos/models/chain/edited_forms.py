"""How the build's edited text writes its words, and which of those forms a typed word may be.

A *reading* of a typed word is a form that it may stand for: "SCOALA" may be "școala" or "școală".
Which readings a word has depends on the *habits* of its sentence, which `habits` judges.

A stored tagger holds the counts but not these rules, so they are part of its format.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from math import exp, log

import numpy as np

from ...text.characters.bare_letters import bare, diacritics
from ...text.characters.debris import BREAKS_BUT_NOT_HYPHENS, without_debris
from ...text.spelling import accents, capitalized, in_case_of, strip_accents

# The habits of a sentence, as bits.
IGNORES_CASE, LACKS_DIACRITICS, ADDS_DIACRITICS = 1, 2, 4

_GUESSED_USES = 0.5  # the weight of a guess from a word's letters, against its own uses
_ENOUGH_USES = 3  # with this many, a word needs no guess
# A reading is left out if it is this much less likely than the best. A word that plainly stands
# for one form then gets exactly that form's scores.
_LEAST_READING = 0.1
_OTHER_CASE_SHARE = 0.1  # of a form's uses count if it was typed in another case
_SURE_READING = 0.8
_LONGEST_ACRONYM = 3  # a longer word in capitals may be an ordinary one that is stressed
_FEWEST_NAME_USES = (
    5  # a word that has had a capital this often, and always, is a name if small too
)

# An unknown word's diacritics are guessed from the longest ending that this many forms share.
_LONGEST_ENDING = 5
_FEWEST_FORMS = 3
_MOST_FORMS = 50  # of more, an even sample is enough

# An unknown word's capital is guessed from its runs of letters, by naive Bayes.
RUN_BUCKETS = 2**18  # the runs are hashed, and not stored
RUN_ODDS_STEP = 1 / 16  # their log odds are stored as multiples of this
_RUN_WEIGHT = 0.3  # the runs overlap, so each counts for less than 1
_MOST_ODDS = 5.0
_MULTIPLIER = np.uint32(2654435761)


@dataclass(frozen=True, eq=False)
class EditedForms:
    """The forms of the build's words. The field names are stored.

    Attributes:
        counts: For each `bare` word, the uses of its forms. A capital that only opens a sentence
            is taken off. The keys are sorted by their endings, as `by_ending` does.
        capital_share: The share of the rare words that have a capital.
        diacritic_share: The share of them that have a diacritic.
        lower_start_share: The share of the sentences that start with a small letter.
        accents: The accents that the text uses, as combining characters.
        run_odds: int8 [RUN_BUCKETS], the log odds for a capital that each run of letters gives.
    """

    counts: dict[str, dict[str, int]]
    capital_share: float
    diacritic_share: float
    lower_start_share: float
    accents: str
    run_odds: np.ndarray

    def without(self, is_unwanted: Callable[[str], bool]) -> "EditedForms":
        """Return the same, without some of the forms."""
        counts = {
            key: kept
            for key, forms in self.counts.items()
            if (kept := {form: n for form, n in forms.items() if not is_unwanted(form)})
        }
        return replace(self, counts=counts)

    def forms_of(self, word: str, habits: int = 0) -> dict[str, int]:
        """Return the uses of the known forms that a word may be, in any case."""
        forms = self.counts.get(bare(word))
        if not forms:
            return {}
        typed = diacritics(word)

        def fits(edited: frozenset[tuple[int, str]]) -> bool:
            if habits & LACKS_DIACRITICS and typed < edited:
                return True
            return typed >= edited if habits & ADDS_DIACRITICS else typed == edited

        return {form: count for form, count in forms.items() if fits(diacritics(form))}

    def respelled(self, word: str) -> str:
        """Return what a word stands for in any sentence. That is nearly always the word itself."""
        word = self._made_whole(word)
        if word[:1] == "#" and word[1:2].isalpha() and not self.forms_of(word):
            word = word[1:]  # a hashtag is tagged as the word that it is
        if not word.isascii() and not self.forms_of(word):
            unused = "".join(sorted(set(accents(word)).difference(self.accents)))
            plain = strip_accents(word, unused) if unused else word
            # A foreign name has its accents by right.
            word = plain if word.islower() or self.forms_of(plain) else word
        forms = self.forms_of(word)
        if not forms:
            return word
        usual = max(forms, key=forms.__getitem__)
        is_stressed = word.isupper() and len(word) > _LONGEST_ACRONYM
        if is_stressed and not any(map(str.isupper, forms)):
            return usual
        is_name = forms[usual] >= _FEWEST_NAME_USES and not any(map(str.islower, forms))
        return usual if is_name and word.islower() else in_case_of(word, usual)

    def _made_whole(self, word: str) -> str:
        """Take out any debris. A hyphen at a line's end stays if the word is known to have one."""
        whole = " ".join(without_debris(word).split()) or word
        if whole == word or self.forms_of(whole):
            return whole
        hyphenated = without_debris(BREAKS_BUT_NOT_HYPHENS.sub("", word))
        return hyphenated if self.forms_of(hyphenated) else whole

    def readings(self, word: str, habits: int) -> dict[str, float]:
        """Return the forms that a word may stand for with their probabilities, likeliest first."""
        if not any(map(str.isalpha, word)):
            return {word: 1.0}
        weights: dict[str, float] = defaultdict(float)
        for form, count in self.forms_of(word, habits).items():
            if habits & IGNORES_CASE:
                weights[form] += count
            else:
                is_alike = form.islower() == word.islower()
                weights[in_case_of(word, form)] += count * (1 if is_alike else _OTHER_CASE_SHARE)
        needs_guess = sum(weights.values()) < _ENOUGH_USES
        for guess, share in self._guess_diacritics(word, habits).items() if needs_guess else ():
            if habits & IGNORES_CASE:
                capital = self._capital_share_of(guess)
                weights[capitalized(guess.lower())] += _GUESSED_USES * share * capital
                weights[guess.lower()] += _GUESSED_USES * share * (1 - capital)
            else:
                weights[in_case_of(word, guess)] += _GUESSED_USES * share
        ranked = sorted(weights, key=weights.__getitem__, reverse=True)
        kept = [form for form in ranked if weights[form] >= _LEAST_READING * weights[ranked[0]]]
        total = sum(map(weights.__getitem__, kept))
        return {form: weights[form] / total for form in kept}

    def likeliest(self, word: str, readings: dict[str, float]) -> str:
        """Return a word's first reading, with the typed diacritics unless others are sure."""
        best = next(iter(readings))
        if best.lower() == word.lower():
            return best
        share = sum(p for form, p in readings.items() if form.lower() == best.lower())
        is_sure = share >= _SURE_READING and self.forms_of(best)
        return best if is_sure else in_case_of(best, word)

    def _guess_diacritics(self, word: str, habits: int) -> dict[str, float]:
        """Return the ways to write an unknown word's ending, with their probabilities."""
        if " " in word and habits & ~IGNORES_CASE:  # its syllables may be known
            parts = (next(iter(self.readings(x, habits & ~IGNORES_CASE))) for x in word.split(" "))
            return {" ".join(parts): 1.0}
        if habits & ADDS_DIACRITICS:
            word = strip_accents(word)
        key = bare(word)
        if habits & ~IGNORES_CASE and len(key) == len(word) and not diacritics(word):
            for length in range(min(_LONGEST_ENDING, len(key) - 1), 0, -1):
                endings = self._spellings_of_ending(key[-length:])
                if endings.total() >= _FEWEST_FORMS:
                    return {word[:-length] + x: n / endings.total() for x, n in endings.items()}
        return {word: 1.0}

    @cached_property
    def _keys(self) -> list[str]:
        return list(self.counts)

    def _spellings_of_ending(self, ending: str) -> Counter[str]:
        """Count how the longer forms that have a bare ending write it."""
        start, end = (
            bisect_left(self._keys, by_ending(ending) + x, key=by_ending) for x in "\0\U0010ffff"
        )
        return Counter(
            form[-len(ending) :].lower()
            for key in self._keys[start : end : (end - start) // _MOST_FORMS + 1]
            for form in self.counts[key]
            if len(form) == len(key)  # or else their letters may not line up
        )

    def _capital_share_of(self, word: str) -> float:
        """Guess from its letters how likely a rare word is to have a capital."""
        odds = _RUN_WEIGHT * RUN_ODDS_STEP * int(self.run_odds[run_buckets([bare(word)])].sum())
        odds += log(self.capital_share / (1 - self.capital_share))
        return 1 / (1 + exp(-min(max(odds, -_MOST_ODDS), _MOST_ODDS)))


def by_ending(key: str) -> str:
    return key[::-1]


def run_buckets(keys: Iterable[str]) -> np.ndarray:
    """Return the hash of each run of two to four characters in these words, with their edges."""
    text = "\0".join(f" {key} " for key in keys)
    codes = np.frombuffer(text.encode("utf-32-le", "surrogatepass"), "<u4")
    hashes, is_in_word, buckets = codes, codes > 0, []
    for last in range(1, 4):  # each round adds a character to the runs
        hashes = hashes[:-1] * _MULTIPLIER + codes[last:]
        is_in_word = is_in_word[:-1] & (codes[last:] > 0)
        buckets.append(hashes[is_in_word])
    return np.concatenate(buckets) * _MULTIPLIER // np.uint32(2**32 // RUN_BUCKETS)
