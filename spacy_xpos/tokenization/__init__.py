"""Splitting text into words, in any language and script.

A pipeline's `split` setting names one of four ways to do that:

- "spacy": spaCy's rules for the language, where it has usable ones;
- "unicode": our rules from Unicode properties, for all other languages;
- "ja", "zh" or "icu": a segmenter, for a script that has no spaces between words;
- "spaces": at white space only, for text that is already tokenized.

The behaviour of these tokenizers is part of the stored pipeline format. A saved pipeline holds
spaCy's rules, but for the other ways it holds only the name. Its tagger was trained on the words
that this code gave, and is run on the words that it gives now. So a tokenizer that splits
differently needs a new name or version, and the old one must stay.

Start with `languages`. The tokenizer that spaCy loads is in `components.tokenizer`.

- `languages`: choosing the way to split, and splitting a whole corpus quickly.
- `rules`: spaCy's rule-based tokenizer, with a few additions.
- `words`: the rules from Unicode properties.
- `segmenters`: the optional libraries for Chinese, Japanese, Thai, Lao, Khmer and Burmese.
"""
