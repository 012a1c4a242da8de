"""Finding the sentences in a text that is already split into tokens. The method is our own.

A logistic regression decides each gap between tokens at which a sentence could end. Its weights
start from what Unicode says about the marks, and are then fitted to the line ends of a build's text
and to the sentences of a treebank. The component that runs it is in `components.senter`.

A stored model holds weights, but not the code in `kinds`, `gaps` and `typed` that selects them. So
that code is part of its format. Start with `model`.
"""

__all__ = [
    "kinds",  # what each distinct token is, such as a stop or a capitalized word
    "gaps",  # the gaps at which a sentence could end, and their features
    "typed",  # footnotes, lists, and paragraphs in lower case
    "ceilings",  # proves quickly that a text is one sentence
    "priors",  # the weights before any learning
    "model",  # `SentenceModel`, and its stored format
]
