"""Assembling, running and scoring whole spaCy pipelines. Start with `assembly`."""

__all__ = [
    "doc_trees",  # gives those words the heads of the Doc's tree
    "doc_tokens",  # turns a tagged Doc into the tokens and words that CoNLL-U allows
    "tagging_text",  # runs a pipeline on a stream of utterances
    "corpora",  # goes through the texts of a folder
    "assembly",  # puts a trained model into a new pipeline
    "forgetting",  # takes private words out of all the models of a pipeline
    "user_changes",  # carries what a user has saved into a pipeline over to its successor
    "scoring",  # runs a pipeline on given words, and scores it against gold tags
]
