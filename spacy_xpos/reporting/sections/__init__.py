"""What some parts of the report show. `report` gathers them."""

__all__ = [
    "additions",  # which further data would help most
    "changed_words",  # the words whose class the user's tags have changed
    "lemmas",  # a sample of lemmas and glosses
    "trees",  # some trees, laid out for drawing
]
