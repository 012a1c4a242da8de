"""Multiword tokens after a user has merged or split other tokens."""

import spacy
from spacy.tokens import Doc

from spacy_xpos.components.docs.multiword import (
    fused_tokens,
    mark_multiword_tokens,
    multiword_spans,
)
from spacy_xpos.text.segmented import Token


def marked():
    words, spaces = ["San", "José", "del", "ver", "lo", "al", "mar"], [1, 1, 1, 0, 1, 1, 0]
    doc = Doc(spacy.blank("xx").vocab, words, list(map(bool, spaces)))
    parts = [Token(9, 12, ("de", "el")), Token(13, 18, ("ver", "lo")), Token(19, 21, ("a", "el"))]
    mark_multiword_tokens(doc, parts)
    return doc


def merged(doc):
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[0:2]), retokenizer.merge(doc[5:7])
    return doc


def test_the_spans_stay_on_their_words():
    doc = merged(marked())
    assert [span.text for span in doc.spans["multiword_tokens"]] == ["del", "verlo"]
    assert [token.text for token, _ in fused_tokens(doc)] == ["del"]
    with doc.retokenize() as retokenizer:
        retokenizer.split(doc[0], ["San ", "José"], [(doc[0], 1), doc[1]])
    group = doc.spans["multiword_tokens"]
    assert len(group) == 2 and group[1].text == "verlo"


def test_they_do_so_also_before_and_after_saving():
    saved = Doc(marked().vocab).from_bytes(merged(marked()).to_bytes())
    assert [span.text for span in saved.spans["multiword_tokens"]] == ["del", "verlo"]
    loaded = merged(Doc(marked().vocab).from_bytes(marked().to_bytes()))
    assert [span.text for span in multiword_spans(loaded)] == ["del", "verlo"]
