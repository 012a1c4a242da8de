"""The functions with which spaCy describes each new word, as our tokenizers set them."""

__all__ = [
    "speed",  # faster forms of spaCy's own
    "stop_words",  # `is_stop`, where spaCy has no list
    "word_attributes",  # `is_alpha` and `norm_`, by the language's letters
]
