"""What spaCy loads: our components and tokenizers. Start with `tagger`.

spaCy imports the modules that our entry points name for every `Language()`, ours or not. They must
stay light, so they import the rest of our code only inside the functions that need
it. They must not use `from __future__ import annotations`, because spaCy checks the settings of a
config against their annotations. Installed wheels name them too, so they cannot be moved.
"""

__all__ = [
    "tagger",  # `xpos_tagger`, which writes `token.tag_`
    "encoder_tagger",  # `xpos_encoder_tagger`, the tagger of a pipeline that keeps its encoder
    "mapper",  # `xpos_mapper`, which rewrites `token.pos_` from `token.tag_`
    "lemmatizer",  # `xpos_lemmatizer`, which writes lemmas, features and glosses
    "parser",  # `xpos_parser`, which writes heads and relations
    "senter",  # `xpos_senter`, which finds the sentences
    "tokenizer",  # `spacy_xpos.Tokenizer.v2`, the tokenizer of built pipelines
    "tokenizer_v1",  # `spacy_xpos.Tokenizer.v1`, which older pipelines have
    "any_language",  # `spacy_xpos.AnyLanguage.v1`, for training in a language that spaCy lacks
    "lexemes",  # how spaCy describes each new word
    "spacy_protocol",  # what the tagger and the senter do alike when spaCy runs or trains them
    "stored",  # the saving and loading that the components share
    "states",  # what some of them store besides their models
    "docs",  # the code between Docs and our arrays
    "training",  # what only `initialize` and `update` need
]
