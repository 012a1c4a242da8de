"""Turning links and dictionaries into supervision: a tokens-by-tags array of weights."""
