"""UD's own validator and scorer, and Docs that are made by hand. A test skips without `udtools`."""

import io
from functools import cache

import pytest
import spacy
from spacy.tokens import Doc

from spacy_xpos.components.docs.multiword import FUSED_WORDS, MULTIWORD_SPANS


def with_flat_trees(conllu):
    """UD's tools stop at a sentence without a tree, so let each word depend on the first."""
    rows = [line.split("\t") for line in conllu.split("\n")]
    for row in rows:
        if row[0].isdigit() and row[6] == "_":
            row[6:9] = ("0", "root", "_") if row[0] == "1" else ("1", "dep", "_")
    return "\n".join(map("\t".join, rows))


@cache
def _validator():
    """Making one is slow, as it loads data on every language."""
    return pytest.importorskip("udtools.validator").Validator(level=2, output=None)


def validation_errors(conllu):
    """What the validator says at level 2. The higher levels are about trees, or one language."""
    state = _validator().validate_file_handle(io.StringIO(with_flat_trees(conllu), newline=None))
    return "\n".join(map(str, state.error_tracker))


def ud_scores(gold, found):
    """The precision, recall and F1 of each measure, as in the JSON of `evaluate --raw`."""
    udeval = pytest.importorskip("udtools.udeval")
    sides = (udeval.load_conllu(io.StringIO(with_flat_trees(x)), "", {}) for x in (gold, found))
    scores = udeval.evaluate(*sides)
    return {
        name.lower(): {key: getattr(scores[name], key) for key in ("precision", "recall", "f1")}
        for name in ("Tokens", "Sentences", "Words", "UPOS")
    }


def pipeline_that_gives(words, multiwords=(), fused=None, **annotations):
    """A pipeline that gives one Doc for any text. A "+" after a word means that no space follows.

    `multiwords` has each multiword token's (start, end), and `fused` has "text/POS" by position.
    """
    nlp = spacy.blank("xx")
    spaces = [not word.endswith("+") for word in words]
    doc = Doc(nlp.vocab, [word.removesuffix("+") for word in words], spaces, **annotations)
    if multiwords:
        doc.spans[MULTIWORD_SPANS] = [doc[start:end] for start, end in multiwords]
    for position, items in (fused or {}).items():
        parts = (item.split("/") for item in items)
        doc[position]._.set(FUSED_WORDS, [{"text": t, "tag": p, "pos": p} for t, p in parts])
    nlp.tokenizer = lambda text: doc
    return nlp
