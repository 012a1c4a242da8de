"""The names of tags, tables that map them, and the facts that help to learn such a table."""

__all__ = [
    "tag_names",  # translating a dictionary's names for parts of speech
    "class_names",  # the words that those names are made of
    "feature_names",  # translates the grammatical features of dictionaries
    "tag_maps",  # tables from one tagset to another
    "wals",  # word order from the World Atlas of Language Structures
    "tag_guide",  # the explanation of the tags, for sheets, pages and reports
]
