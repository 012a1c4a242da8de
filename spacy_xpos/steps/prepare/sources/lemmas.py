"""The lemmas that come with a source's text, with its treebank, or from its spaCy pipeline."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from ....formats.tagged.treebank import Sentence
from ....lemmas.edits import key_of
from ....text.tags import TO_UD

Lemmas = dict[str, dict[str, str]]  # for each UD tag, the lemma of each form by its `key_of`


def commonest_lemmas(tokens: Iterable[tuple[str, str | None, str]]) -> Lemmas:
    """Take each word with its tag and its lemma."""
    counts = Counter(
        (TO_UD[tag], key_of(word), lemma)
        for word, tag, lemma in tokens
        if tag and tag in TO_UD and lemma
    )
    lemmas: Lemmas = defaultdict(dict)
    for (tag, key, lemma), _ in counts.most_common():
        lemmas[tag].setdefault(key, lemma)
    return dict(lemmas)


def lemmas_in(sentences: Iterable[Sentence]) -> Lemmas:
    return commonest_lemmas(
        token
        for each in sentences
        for token in zip(each.words, each.tags, each.annotations.lemmas, strict=True)
    )
