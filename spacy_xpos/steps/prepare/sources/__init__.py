"""The source side of a job: its language, its tagger and its lemmas. Start with `language`."""

__all__ = [
    "models",  # the stored model of each built-in source
    "recognition",  # tells which of them a text is in
    "language",  # opens a bitext in the language that it proves to have
    "mistaken_languages",  # notices a side that is in another language than it should be
    "taggers",  # finds the tagger for each source language
    "lemmas",  # the lemmas that the user's own sources and taggers give
    "memory",  # keeps tagged sources between the builds of `build-many`
]
