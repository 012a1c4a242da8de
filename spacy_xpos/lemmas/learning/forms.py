"""The forms whose lemmas are to be chosen, as arrays."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from ...text.corpus import Corpus, numbered, sum_rows
from ...text.lexicon import Lexicon
from ...text.tags import UD_TAGS
from ..edits import key_of
from ..lemmatizer import LONGEST_WORD
from .known import KeyAndTag, Known
from .roles import target_roles
from .translations import Translations

# Rules serve the rarer forms, and do so as well as the networks would, in a fraction of the time.
_MOST_FORMS = 8000
_MOST_SAMPLED = 6000
_LEAST_LINKS = 0.3  # to one meaning
_UNINFLECTED = ("PUNCT", "SYM")


@dataclass(frozen=True)
class Forms:
    """The forms of a tagged text, and some of those that only the user's files have.

    Arrays over words have a last row of zeros, which the id -1 of an unknown word selects.

    Attributes:
        words: The keys of the text's words, as in `Translations`, and then those of known ones.
        ids: int [forms], each one's word.
        tags: int [forms], its position in `UD_TAGS`.
        counts: [words + 1, 17], how often the text has each word with each tag.
        known: The key of the user's lemma for a form, by the form's number.
        is_sample: bool [forms]: see `Known.sample`.
        cited: The keys of all the user's lemmas.
        headwords: See `Known.headwords`.
        links: [words + 1, meanings].
        cited_links: The same, for the links to a form that a dictionary would cite.
        roles: Two arrays [words + 1, 1 + roles]: a total, and its part with each role in the source
            or in the text itself.
    """

    words: list[str]
    ids: np.ndarray
    tags: np.ndarray
    counts: np.ndarray
    known: dict[int, str]
    is_sample: np.ndarray
    cited: set[str]
    headwords: Lexicon
    links: sparse.csr_array
    cited_links: sparse.csr_array
    roles: tuple[np.ndarray, np.ndarray]

    @classmethod
    def of(cls, text: Corpus, tags: np.ndarray, linked: Translations, known: Known) -> "Forms":
        """`tags` is [tokens], and `linked` is empty or was summed over the same text."""
        sample = list(known.sample)[:: len(known.sample) // _MOST_SAMPLED + 1]
        further = [x for form in sample for x in (form[0], known.key(known.lemmas[form]))]
        words, word_ids = numbered([*map(key_of, text.words), *further])
        size, tokens = len(words) + 1, word_ids[text.ids]
        counts = np.bincount(tokens * len(UD_TAGS) + tags, minlength=size * len(UD_TAGS))
        counts = counts.reshape(size, -1).astype(np.float32)

        is_word = np.array(
            [len(x) <= LONGEST_WORD and any(map(str.isalpha, x)) for x in [*words, ""]]
        )
        is_open = is_word[:, None] & ~np.isin(UD_TAGS, _UNINFLECTED)
        codes = np.flatnonzero(is_open & (counts > 0))
        codes = codes[np.argsort(-counts.ravel()[codes], kind="stable")[:_MOST_FORMS]]
        sampled = word_ids[len(text.words) :: 2] * len(UD_TAGS)
        sampled += np.array([UD_TAGS.index(tag) for _, tag in sample], int)
        ids, form_tags = np.divmod(
            np.union1d(codes, sampled[is_open.ravel()[sampled]]), len(UD_TAGS)
        )

        pairs = [
            (words[word], UD_TAGS[tag])
            for word, tag in zip(ids.tolist(), form_tags.tolist(), strict=True)
        ]
        given = [known.lemma_of(*pair) for pair in pairs] if known.lemmas else []
        own_roles = np.column_stack([np.ones(len(tokens), bool), target_roles(text, tags)])
        linked_roles = np.pad(linked.roles, [(0, size - len(linked.roles)), (0, 0)])
        return cls(
            words=words,
            ids=ids,
            tags=form_tags,
            counts=counts,
            known={number: known.key(lemma) for number, lemma in enumerate(given) if lemma},
            is_sample=np.array([pair in known.sample for pair in pairs], bool),
            cited=set(map(known.key, set(known.lemmas.values()))),
            headwords=known.headwords,
            links=linked.matrix(size),
            cited_links=linked.matrix(size, is_cited=True),
            roles=(linked_roles, sum_rows(tokens, own_roles, size)),
        )

    @cached_property
    def pairs(self) -> list[KeyAndTag]:
        """Each form's word and tag."""
        numbers = zip(self.ids.tolist(), self.tags.tolist(), strict=True)
        return [(self.words[word], UD_TAGS[tag]) for word, tag in numbers]

    def uses_of_linked(self) -> dict[KeyAndTag, float]:
        """Count the forms of the text, even the rarest, whose links may give a gloss."""
        is_linked = self.links.max(axis=1).toarray().reshape(-1, 1) >= _LEAST_LINKS
        words, tags = np.nonzero(self.counts * is_linked * ~np.isin(UD_TAGS, _UNINFLECTED))
        columns = words.tolist(), tags.tolist(), self.counts[words, tags].tolist()
        return {
            (self.words[word], UD_TAGS[tag]): uses
            for word, tag, uses in zip(*columns, strict=True)
            if any(map(str.isalpha, self.words[word]))
        }

    @property
    def uses(self) -> np.ndarray:
        """[forms], how often the text has each."""
        return self.counts[self.ids, self.tags]

    @property
    def weights(self) -> np.ndarray:
        """[forms]. A word counts once, however common it is, and its tags share that."""
        shares = self.uses / self.counts.sum(axis=1).clip(min=1)[self.ids]
        return np.maximum(shares, self.is_sample)
