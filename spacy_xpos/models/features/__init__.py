"""What a tagger sees of a word. Start with `templates`."""

__all__ = [
    "templates",  # the features that describe a word, and their names
    "matrix",  # `Features`, which turns words into a sparse feature matrix
    "feature_ids",  # finding the features of words among those of a trained model
    "substrings",  # the affixes of many words, as hashes
]
