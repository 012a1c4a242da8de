"""What the components need to learn. Only their `initialize` and `update` import this."""

__all__ = [
    "examples",  # reads training examples as tagged sentences, and learns from them
    "lemmas",  # teaches the lemmatizer from them
    "trees",  # teaches a new parser from them
    "map_hints",  # reads a user's hints, and learns a tag map with them
    "copying",  # gives a fine-tuned pipeline the other components of its base
]
