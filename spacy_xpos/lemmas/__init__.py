"""Lemmas, and with them each word's features and gloss. Start with `model`.

A *lemma* is the form under which a dictionary would list a word. All of this works on distinct
pairs of a word and its tag, which are called *forms*, and never looks at a token's neighbours.
"""

__all__ = [
    "model",  # `LemmaModel`, all that `xpos_lemmatizer` holds, and its file format
    "lemmatizer",  # a table of known forms, and rules for the others
    "features",  # the same for grammatical features
    "edits",  # the changes at a word's two ends that give its lemma
    "learning",  # learns those from a translation, and from whatever else the user has
]
