"""Splitting text into sentences, tokens and words, in any language and script.

`text.segmented` defines tokens and words. Start with `analyser`, which lists the stages of a built
pipeline's tokenizer, and then read `pieces` and `learning`. The tokenizer that spaCy loads is in
`components.tokenizer`.

A pipeline's `split` setting says what the script needs: "unicode" for the rules from Unicode's
properties, "ja", "zh" or "icu" for a segmenter, or "spaces" for text that is already tokenized.

A saved pipeline holds what its tokenizer learned, but not this code. Its tagger was trained on the
words that this code gave, and is run on the words that it gives now. So the behaviour is part of
the stored format: a tokenizer that splits differently needs a new version, and the old must stay.

Splitting:
    analyser        The whole tokenizer: all of its stages, and the user's exceptions.
    splitter        The first stage, with the rules that need context.
    pieces          The rules for a stretch of text between spaces.
    segmenters      The optional libraries for Chinese, Japanese, Thai, Lao, Khmer and Burmese.
    taught/         Tokens and multiword tokens as labelled sentences teach them.
    sentences/      Where sentences start.

Learning from a build's own text:
    segmentation    Learns everything in one call.
    conventions     What the first stage needs to know of a language.
    learning        Finds that, with `abbreviations`, `compounds` and `from_spacy`.
    forgetting      Takes private words out of what was learned.
    storage         The stored form of a tokenizer.

Version 1 of the tokenizer, which older pipelines and English source text use:
    languages       Choosing the `split`, and splitting a whole corpus quickly.
    rules           spaCy's rule-based tokenizer ("spacy"), with a few additions.
    words           Its own rules from Unicode's properties.
"""
