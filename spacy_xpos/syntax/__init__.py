"""Dependency trees and noun chunks. Start with `model`, and then `learning`."""

__all__ = [
    "model",  # `Parser`, all that `xpos_parser` holds, and its file format
    "vocabulary",  # what it sees of a token
    "network",  # the scores of arcs and of relations
    "decoding",  # the best tree, and relations that keep UD's rules
    "noun_phrases",  # chunks, from a tree or from the tags alone
    "word_order",  # on which side of its head each kind of word is
    "learning",  # from the shipped networks, the links and labelled trees to a `Parser`
]
