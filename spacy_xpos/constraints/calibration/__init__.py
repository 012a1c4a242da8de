"""Type constraints from a network that has learned, on other languages, how projection goes wrong.

Start with `learned_types`.
"""

__all__ = [
    "learned_types",  # the registered part, which runs the network
    "word_evidence",  # the named input columns of that network
    "shipped",  # the networks that ship with the package, and which one a language gets
    "adaptation",  # correcting the calibration by a speaker's answers and by labelled sentences
    "contradictions",  # telling whether those, or a dictionary, are mostly noise
]
