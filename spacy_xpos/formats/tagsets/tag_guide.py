"""What the guide to the tags has in every language. Its texts are in data/page_languages."""

GUIDE_SHEET = "Guide to the tags"  # the title of its worksheet in an English review sheet

# The key that chooses each UD tag on a review page, in the order in which the tags are shown.
TAG_KEYS = {
    "NOUN": "n",
    "PROPN": "m",
    "VERB": "v",
    "AUX": "h",
    "ADJ": "a",
    "ADV": "b",
    "PRON": "p",
    "DET": "d",
    "ADP": "i",
    "NUM": "u",
    "CCONJ": "c",
    "SCONJ": "s",
    "PART": "t",
    "INTJ": "e",
    "PUNCT": "f",
    "SYM": "y",
    "X": "x",
}

# For the report: the meaning, with examples, of those of the papers' 12 tags that cover several.
COARSE_GUIDE = {
    "NOUN": ("Names a thing, a creature, a place or an idea, or is a name", "water, fear, Amina"),
    "VERB": ("Says what happens or what someone does, or helps such a word", "eat, knows, will"),
    "CONJ": ("Joins words or sentences", "and, but, because"),
    "X": ("An exclamation, a symbol, a foreign word, or a piece of a word", "oh, %"),
}
