"""Finding the form under which a dictionary would list a word."""

__all__ = [
    "lemmatizer",  # a table of known forms, and rules for the others
]
