"""What is known of each built-in source language. Its files are in `data/sources`."""

__all__ = [
    "table",  # a row for each language
    "functions",  # what its common words do
]
