"""Giving lemmas, which are chosen as keys, the capitals and apostrophes of the text."""

import numpy as np

from ...text.corpus import Corpus, numbered
from ...text.tags import UD_TAGS
from ..edits import key_of
from ..lemmatizer import in_spelling_of
from .forms import Forms


class Spellings:
    """How a text writes its words inside a sentence, where a capital is their own.

    Attributes:
        capitalized_tags: Those of which most words have one, as names and German nouns do.
    """

    def __init__(self, text: Corpus, tags: np.ndarray) -> None:
        keys, key_ids = numbered(map(key_of, text.words))
        is_letters = text.word_mask(lambda word: any(map(str.isalnum, word)) or word == ",")
        is_inside = np.append(is_letters, False)[text.neighbour_ids(-1)]
        has_capital = text.word_mask(lambda word: word != word.lower())[text.ids] & is_inside
        codes, size = key_ids[text.ids] * len(UD_TAGS) + tags, len(keys) * len(UD_TAGS)
        # For each key and tag, how many more of its tokens have a capital than lack one.
        self._leads = np.bincount(codes, 2.0 * has_capital - is_inside, size).reshape(
            -1, len(UD_TAGS)
        )
        self._numbers = {key: number for number, key in enumerate(keys)}
        self._commonest: dict[tuple[str, bool], str] = {}
        for word in np.argsort(text.word_counts(), kind="stable").tolist():
            spelled = text.words[word]
            if spelled.isprintable():
                self._commonest[keys[key_ids[word]], spelled != spelled.lower()] = spelled
        is_capitalized = np.sign(self._leads).sum(axis=0) > 0
        self.capitalized_tags = [
            x for n, x in enumerate(UD_TAGS) if is_capitalized[n] or x == "PROPN"
        ]
        if not (tags == UD_TAGS.index("PROPN")).any():  # with 12 tags, names are nouns
            self.capitalized_tags = sorted({"NOUN", *self.capitalized_tags})

    def is_name(self, key: str) -> bool:
        return key in self._numbers and self._leads[self._numbers[key]].sum() > 0

    def of_lemmas(self, forms: Forms, lemmas: list[str]) -> list[str]:
        """Spell the lemma of each form. All the forms of one lemma and tag give the same."""
        pairs, groups = numbered(zip(lemmas, forms.tags.tolist(), strict=True))
        leads = np.pad(self._leads, [(0, len(forms.words)), (0, 0)])[forms.ids, forms.tags]
        commonest = np.zeros(len(pairs), int)
        order = np.argsort(forms.uses, kind="stable")
        commonest[groups[order]] = forms.ids[order]
        spelled = []
        for (lemma, tag), lead, word in zip(
            pairs, np.bincount(groups, leads).tolist(), commonest.tolist(), strict=True
        ):
            has_capital = lead > 0 or (not lead and UD_TAGS[tag] in self.capitalized_tags)
            key = forms.words[word]
            like = self._commonest.get((key, has_capital)) or self._commonest.get(
                (key, not has_capital), key
            )
            spelled.append(
                self._commonest.get((lemma, has_capital))
                or in_spelling_of(like, lemma, has_capital)
            )
        return [spelled[group] for group in groups.tolist()]
