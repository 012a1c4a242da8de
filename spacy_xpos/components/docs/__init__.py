"""The code between spaCy's Docs and our arrays. Start with `reader`."""

__all__ = [
    "multiword",  # how a Doc holds a token that stands for several words
    "reader",  # reads a batch of Docs as a `Corpus`
    "batch",  # gives a tagger the words of those Docs, and finds each word's token again
    "annotations",  # reads a token's tag, lemma, features and gloss
    "lemmas",  # writes lemmas, features and glosses into Docs
    "trees",  # parses Docs, and writes the trees into them
    "noun_chunks",  # `doc.noun_chunks`, and the callback that gives a pipeline those
    "other_taggers",  # gets universal tags and lemmas from any spaCy pipeline
]
