"""Measuring how good a tagger is, against gold tags or without them.

Start with `scores.Scores`, which is what `spacy_xpos.evaluate` returns. This package sees only
tags and arrays. Running a pipeline on a gold file is the job of `components.scoring`.

Modules:
    scores: Accuracy against gold tags, overall and for each tag.
    interval: The confidence interval of that accuracy.
    raw_text: The scores of UD's scorer, for tokens, sentences, words and tags found in raw text.
    analyses: The quality of a dictionary, the test of significance, and many-to-one scoring.
    estimate: A regression that estimates a tagger's accuracy when there are no gold tags.
    sample: A new tagger's output on part of its own text, for that estimate and for the report.
    taught_estimate: The estimate for a tagger that an encoder has taught, or that runs one.
"""
