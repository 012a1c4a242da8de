"""The spaCy components, and all other code that passes Docs or pipelines to and from our arrays.

The package is thin: the algorithms are in `models` and `mapping`. Start with `tagger`.

spaCy imports these modules for every `Language()`, ours or not, since our entry points lead to
them. They must stay light, so they import numba, SciPy and the rest of our code only inside the
functions that need it. They must not use `from __future__ import annotations`, because spaCy
checks the settings of a config against their annotations.

    tagger          `xpos_tagger`, which writes `token.tag_`.
    encoder_tagger  `xpos_encoder_tagger`, the tagger of a pipeline that keeps its encoder.
    mapper          `xpos_mapper`, which rewrites `token.pos_` from `token.tag_`.
    senter          `xpos_senter`, which finds the sentences.
    tokenizer       `spacy_xpos.Tokenizer.v2`, the tokenizer of built pipelines.
    tokenizer_v1    `spacy_xpos.Tokenizer.v1`, which older pipelines have.
    any_language    `spacy_xpos.AnyLanguage.v1`, for training in a language that spaCy lacks.
    lexemes         Makes spaCy faster at describing new words.
    multiword       How a Doc holds a token that stands for several words.
    spacy_protocol  What the tagger and the senter do alike when spaCy runs or trains them.
    examples        Reads training examples as tagged sentences, and learns from them.
    origin          What a tagger takes along into another pipeline.
    mapper_format   The file format of the mapper.
    stored          The saving and loading that the tagger and the mapper share.

The other modules are imported only when they are used:

    docs            Reads a batch of Docs as a `Corpus`.
    batch           Gives a tagger the words of those Docs, and finds each word's token again.
    doc_tokens      Turns a tagged Doc into the tokens and words that CoNLL-U allows.
    tagging_text    Runs a pipeline on a stream of lines or paragraphs.
    encoder_model   The model of `xpos_encoder_tagger`, and its file format.
    assembly        Puts a trained model into a new pipeline.
    forgetting      Takes private words out of all the models of a pipeline.
    user_changes    Carries what a user has saved into a pipeline over to its successor.
    scoring         Runs a pipeline on given words, and scores it against gold tags.
    other_taggers   Gets universal tags from any spaCy pipeline.
    map_hints       Reads a user's hints, and learns a tag map with them.
"""
