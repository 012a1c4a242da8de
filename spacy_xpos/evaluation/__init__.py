"""Measuring how good a tagger is, against gold tags or without them.

Start with `scores.Scores`, which is what `spacy_xpos.evaluate` returns. This package sees only
tags and arrays. Running a pipeline on a gold file is the job of `pipelines.scoring`.
"""

__all__ = [
    "scores",  # accuracy against gold tags, overall and for each tag
    "interval",  # the confidence interval of that accuracy
    "lemmas",  # scores of lemmas
    "trees",  # scores of heads and relations
    "raw_text",  # the scores of UD's scorer, from raw text
    "analyses",  # the quality of a dictionary, the test of significance, and many-to-one scoring
    "estimate",  # a regression that estimates a tagger's accuracy when there are no gold tags
    "sample",  # a new tagger's output on part of its own text
    "taught_estimate",  # the estimate for a tagger that an encoder has taught, or that runs one
]
