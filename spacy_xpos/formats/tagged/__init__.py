"""Annotated text, in and out. Start with `treebank`."""

__all__ = [
    "tree_flaws",  # warnings about the slips in labelled trees
    "treebank",  # reads any of these formats as sentences with a tag on each word
    "sentence_set",  # telling whether a tagged sentence is among others
    "conll_columns",  # the sentences of a CoNLL file, in the standard columns
    "conll_rows",  # the words, the multiword tokens and the raw text of a CoNLL-U sentence
    "utterances",  # the records in which a text is read, and in which it is written
    "time_spans",  # pairing stretches of a recording
    "flextext",  # interlinear text, which is both a bitext and tagged text
    "elan",  # the same in ELAN's tiers
    "interlinear",  # the classes and lemmas of those two
    "token_exceptions",  # a user's exceptions to the tokenizer
    "writers",  # tagged sentences in each format that `tag` writes
]
