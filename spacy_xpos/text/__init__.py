"""The representations of text, tags and supervision that every algorithm takes.

Start with `corpus`, which defines tokens, words and offsets. Then read `lattice`, which holds the
central idea of the project: all supervision is one tokens-by-tags array of weights.
"""

__all__ = [
    "corpus",  # `Corpus`, tokenized text as arrays of integers
    "lattice",  # `Lattice`, the training sentences with a weight for each tag of each token
    "annotations",  # `Annotations` of a sentence, and the forms that a user has listed
    "trees",  # `Trees`, the heads and relations of a corpus
    "word_scores",  # `WordScores`, what each word says about its own tag and its neighbours'
    "encoded",  # `EncodedText`, a text with a pretrained encoder's vector for each token
    "tags",  # the 17 UD tags and the papers' 12, and conversions between them
    "clitics",  # `Clitics`, the short words that are written as part of their neighbours
    "lexicon",  # `Lexicon`, a tag dictionary that gives the possible tags of each word
    "spelling",  # keys under which the spellings of a word match, word shapes, and punctuation
    "private_words",  # telephone numbers, addresses and other words that no pipeline may hold
    "segmented",  # raw text with its tokens and words, as UD divides it
    "language_codes",  # recognizing one language under its different codes and names
    "drift",  # finding where a text and its translation fall out of step, from lengths alone
    "characters",  # tables and rules for comparing spellings
]
