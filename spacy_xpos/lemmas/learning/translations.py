"""What each word's links lead to, summed over a text."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from ...alignment.links import Links
from ...alignment.parallel_text import Source
from ...sources.functions import functions_of_tokens
from ...sources.table import built_in_source
from ...text.corpus import Corpus, numbered, sum_rows
from ...text.language_codes import codes_of
from ...text.tags import UD_TAGS
from ..edits import key_of
from .roles import BASE, INFINITIVE, SOURCE_ROLES, source_roles

_BASE_WEIGHT = 0.5  # beside that of an infinitive


@dataclass(frozen=True)
class Translations:
    """The field names are stored. A link counts as its squared posterior.

    A *meaning* is a lemma of a source, and a *pair* is a word with a meaning that it is linked to.

    Attributes:
        words: The `key_of` each word of the text.
        uses: [words], how many of its tokens the main source translates.
        roles: [words, 1 + roles], its links, and those to a token with each of `source_roles`.
        meanings: Their spellings. Those of the main source, which has the most pairs, come first.
        meaning_tags: [meanings of the main source, 17], how often each has each tag.
        pairs: int [pairs, 2], the word and the meaning.
        links: [pairs, 2], all their links, and those to a form that a dictionary would cite.
    """

    words: list[str] = field(default_factory=list)
    uses: np.ndarray = field(default_factory=lambda: np.zeros(0))
    roles: np.ndarray = field(default_factory=lambda: np.zeros((0, 1 + SOURCE_ROLES), np.float32))
    meanings: list[str] = field(default_factory=list)
    meaning_tags: np.ndarray = field(default_factory=lambda: np.zeros((0, len(UD_TAGS))))
    pairs: np.ndarray = field(default_factory=lambda: np.zeros((0, 2), np.int32))
    links: np.ndarray = field(default_factory=lambda: np.zeros((0, 2), np.float32))

    def is_of(self, text: Corpus) -> bool:
        """Return whether this was summed over a text, and with the roles of this release."""
        has_roles = self.roles.shape[1] == 1 + SOURCE_ROLES
        return has_roles and self.words == numbered(map(key_of, text.words))[0]

    def matrix(self, size: int, is_cited: bool = False) -> sparse.csr_array:
        """Return a column of `links` as [size, meanings], for at least as many words."""
        shape = size, max(len(self.meanings), 1)
        return sparse.csr_array((self.links[:, int(is_cited)], tuple(self.pairs.T)), shape)


def sum_translations(
    target: Corpus, sources: Sequence[tuple[Source, Links, Callable[[str, str], str]]]
) -> Translations:
    """Sum up the links of some sources, each of which has a function from a word and a tag."""
    words, word_ids = numbered(map(key_of, target.words))
    roles = np.zeros((len(words), 1 + SOURCE_ROLES), np.float32)
    uses: np.ndarray = np.zeros(len(words))
    meaning_tags = Translations().meaning_tags
    meanings: list[str] = []
    pairs, sums = [Translations().pairs], [Translations().links]
    for source, links, lemmatize in sorted(sources, key=lambda each: -len(each[0].targets)):
        text, tags = source.text, source.tags.argmax(axis=1)
        names, lemmas, is_lemma = _lemmas(text, tags, lemmatize)
        functions = functions_of_tokens(codes_of(source.lang)[0], text, source.tags)
        tokens = text.offsets[source.sentences[links.pair]] + links.source
        linked = word_ids[target.ids[target.offsets[source.targets[links.pair]] + links.target]]
        weights = links.posterior**2
        men = set(known.men.split()) if (known := built_in_source(source.lang)) else set()
        own_roles = weights[:, None] * source_roles(text, tags, functions, is_lemma, men)[tokens]
        roles += sum_rows(linked, np.column_stack([weights, own_roles]), len(words))
        if not meanings:
            uses = np.bincount(word_ids, target.word_counts_in(source.targets), len(words))
            meaning_tags = sum_rows(lemmas, np.eye(len(UD_TAGS), dtype=bool)[tags], len(names))
        codes, pair_ids = np.unique(linked * len(names) + lemmas[tokens], return_inverse=True)
        pairs.append(
            np.column_stack(np.divmod(codes, max(len(names), 1))) + np.array([0, len(meanings)])
        )
        cited = _BASE_WEIGHT * own_roles[:, BASE] + own_roles[:, INFINITIVE]
        sums.append(sum_rows(pair_ids, np.column_stack([weights, cited]), len(codes)))
        meanings += names
    all_pairs = np.concatenate(pairs).astype(np.int32)
    return Translations(words, uses, roles, meanings, meaning_tags, all_pairs, np.concatenate(sums))


def _lemmas(
    text: Corpus, tags: np.ndarray, lemmatize: Callable[[str, str], str]
) -> tuple[list[str], np.ndarray, np.ndarray]:
    """Return the distinct lemmas, each token's among them, and whether it is its own lemma."""
    codes = text.ids.astype(np.int64) * len(UD_TAGS) + tags
    forms, form_ids, counts = np.unique(codes, return_inverse=True, return_counts=True)
    words = [text.words[word] for word in (forms // len(UD_TAGS)).tolist()]
    lemmas = [
        lemmatize(x, UD_TAGS[tag]) for x, tag in zip(words, forms % len(UD_TAGS), strict=True)
    ]
    keys, key_ids = numbered(map(str.lower, lemmas))
    for form in np.argsort(counts, kind="stable").tolist():  # the commonest spelling comes last
        keys[key_ids[form]] = lemmas[form]
    is_lemma = np.array([a.lower() == b.lower() for a, b in zip(words, lemmas, strict=True)], bool)
    return keys, key_ids[form_ids], is_lemma[form_ids]
