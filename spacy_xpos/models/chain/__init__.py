"""The stored tagger, and all that runs it. Nothing here imports a learner. Start with `model`."""

__all__ = [
    "model",  # `Chain`, which predicts tags and their probabilities
    "habits",  # judges whether a sentence was typed in capitals, without diacritics, and so on
    "word_signs",  # what each word says about that
    "edited_forms",  # the forms that a word of such a sentence may stand for
    "word_cache",  # the scores of the words that a tagger has met
    "piece_scores",  # what a word's first and last piece add, in a tagger that an encoder taught
    "forgetting",  # taking private words out of a trained tagger
    "storage",  # the file format of a `Chain`
    "decoding",  # Viterbi and forward-backward
]
