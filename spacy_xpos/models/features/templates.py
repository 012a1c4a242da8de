"""The feature templates: what a tagger sees of a word.

Every feature describes one word in one *role*, such as "the next word". So each distinct word is
described once, however often it occurs, and a token's scores are the sum of one row for each role:

    0        the token's own word
    1 to 4   the words at the distances in `NEIGHBOURS`
    5        the token's own word again, but only at the start of a sentence, or after a mark
             such as a quote or a colon (see `matrix.opens_sentence`)

A feature's name is a *head* followed by a *value*. In "suffix=ing" the head is "suffix=", and in
"-1w=the" (the previous word is "the") it is "-1w=". A head is either empty or ends in its only "=".
The two parts are kept apart so that a feature can be looked up without building a new string.

Stored models hold the names of their features, so the names are part of the file format.

A word's *key* is its spelling without case or variant characters (`text.spelling.fold`). Its
*shape* is its sequence of character classes (`text.spelling.shape`), in which X is a capital and d
is a digit. Callers pass the keys with the words, because the keys depend on the tagger's spelling
version.
"""

from collections.abc import Sequence
from functools import cache
from itertools import repeat, zip_longest

from ...text.characters.respelling import last_optional_mark
from ...text.lexicon import Lexicon
from ...text.spelling import is_punctuation, shape
from ...text.tags import tag_names
from .substrings import Affixes

NEIGHBOURS = (-2, -1, 1, 2)
ROLES = len(NEIGHBOURS) + 2
OWN_ROLE = 0
OPENING_ROLE = ROLES - 1

# How the names of features start if the rest is a whole word, its first letters, or its last ones.
WORD_HEADS = ("w=", "W=", *(f"{distance}w=" for distance in NEIGHBOURS))
PREFIX_HEADS = ("prefix=",)
SUFFIX_HEADS = ("suffix=", "-1suffix=", "1suffix=", "x-", "X-")

# The placeholder for a role that no word fills, such as the word before the first.
NO_WORD = ""

# The longest ending, in characters, that the trigram tagger looks at.
_MAX_ENDING = 10
# This length of a key stands for all greater ones too.
_MAX_LENGTH = 8

_LENGTHS = list(map(str, range(_MAX_LENGTH + 1)))

# These are plain tuples, because they are made anew for each sentence that has a new word.
Values = Sequence[str | None]  # one for each word, or None where the template does not apply to it
Template = tuple[str, Values]  # one kind of feature: its head, and its values for some words
Column = tuple[int, str, Values]  # a template in one role. Lists of them are sorted by role


def paper_columns(words: Sequence[str], keys: list[str], clusters: dict[str, int]) -> list[Column]:
    """Return the features of Das and Petrov (2011, section 5), which see only the word itself.

    The cluster feature is from Täckström et al. (2013, section 4.1). The bias is our addition.
    """
    affixes = Affixes(keys)
    templates: list[Template] = [
        ("", ["bias"] * len(words)),
        ("w=", affixes.whole()),
        *[("suffix=", affixes.suffixes(n)) for n in (1, 2, 3)],
        ("", ["capital" if word[:1].isupper() else None for word in words]),
        ("", ["hyphen" if "-" in key else None for key in keys]),
        ("", ["digit" if "d" in shape(word) else None for word in words]),
        *_cluster_templates(keys, clusters),
    ]
    return [(OWN_ROLE, *template) for template in templates]


def rich_columns(
    words: Sequence[str], keys: list[str], lexicon: Lexicon, clusters: dict[str, int]
) -> list[Column]:
    """Return our own larger set of features, which adds shapes, neighbours and the dictionary."""
    shapes, dictionary = list(map(shape, words)), _dictionary_templates(words, lexicon)
    own = _own_templates(words, affixes := Affixes(keys), shapes, dictionary, clusters)
    columns = [(OWN_ROLE, head, values) for head, values in own]
    columns += _context_columns(affixes, shapes, dictionary)
    return _with_boundary_features(columns, words) if NO_WORD in words else columns


def ending_columns(words: Sequence[str]) -> list[Column]:
    """Return the features of the trigram tagger, which are those of `endings`."""
    return [(OWN_ROLE, "", names) for names in zip_longest(*map(endings, words))]


def endings(word: str) -> list[str]:
    """Name each ending of a word, from the empty one to the longest, and last the word itself.

    Capitalized words have endings of their own: "Go" gives "X-", "X-o", "X-Go" and "W=Go".
    """
    case = "X" if word[:1].isupper() else "x"
    lengths = range(min(len(word), _MAX_ENDING) + 1)
    return [*(f"{case}-{word[len(word) - n :]}" for n in lengths), f"W={word}"]


def _own_templates(
    words: Sequence[str],
    affixes: Affixes,
    shapes: list[str],
    dictionary: list[Template],
    clusters: dict[str, int],
) -> list[Template]:
    """Return the rich templates for a token's own word."""
    keys = affixes.words
    capitals = ["capital" if word_shape[:1] == "X" else None for word_shape in shapes]
    capitalized_keys = [capital and key for capital, key in zip(capitals, keys, strict=True)]
    templates: list[Template] = [
        ("", ["bias"] * len(words)),
        ("w=", affixes.whole()),
        ("shape=", shapes),
        ("length=", [_LENGTHS[n if n < _MAX_LENGTH else -1] for n in map(len, keys)]),
        *[("suffix=", affixes.suffixes(n)) for n in (1, 2, 3, 4, 5)],
        *[("prefix=", affixes.prefixes(n)) for n in (1, 2, 3, 4)],
        *dictionary,
        *_cluster_templates(keys, clusters),
        ("", capitals),
        ("W=", capitalized_keys),
        # A vowel mark that a writer chose to add is often an inflection. Taggers of spelling
        # version 1 have it in their keys, and have no weights for this feature.
        ("mark=", [None if word.isascii() else last_optional_mark(word) for word in words]),
    ]
    if dictionary:
        # A capital means one thing on a word that is listed as a verb, and another on an unlisted
        # word, so the two features are also conjoined.
        pairs = zip(capitalized_keys, dictionary[0][1], strict=True)
        templates.append(("", [f"capital,{entry}" if key else None for key, entry in pairs]))
    return [
        *templates,
        ("", ["hyphen" if "-" in key else None for key in keys]),
        ("", ["punctuation" if not x.isalnum() and is_punctuation(x) else None for x in words]),
        ("", ["digit" if "d" in word_shape else None for word_shape in shapes]),
    ]


def _context_columns(keys: Affixes, shapes: list[str], dictionary: list[Template]) -> list[Column]:
    """Return the rich features of a word as a neighbour, and as the opener of a sentence."""
    identity, word_shape = ("w=", keys.whole()), ("shape=", shapes)
    # Here a shorter word serves as its own suffix. So a word of one or two
    # characters has the same feature twice.
    suffixes = [("suffix=", keys.suffixes(n, or_whole=True)) for n in (2, 3)]
    whole_entry = dictionary[:1]

    columns = []
    for role, distance in enumerate(NEIGHBOURS, 1):
        is_adjacent = abs(distance) == 1
        templates = [identity, word_shape, *suffixes, *whole_entry] if is_adjacent else [identity]
        columns += _in_role(role, str(distance), templates)
    return columns + _in_role(OPENING_ROLE, "first,", [word_shape, *whole_entry])


def _in_role(role: int, prefix: str, templates: Sequence[Template]) -> list[Column]:
    """Put `prefix` before each feature's name, so that it has its own weights in this role."""
    return [
        (role, prefix + head, values)
        if head
        else (role, "", [f"{prefix}{value}" for value in values])  # a head must end in "="
        for head, values in templates
    ]


def _with_boundary_features(columns: list[Column], words: Sequence[str]) -> list[Column]:
    """Replace the features of `NO_WORD` with one for each neighbour's role, such as "-1edge"."""
    position = words.index(NO_WORD)
    columns = [(role, head, _without(values, position)) for role, head, values in columns]
    for role, distance in enumerate(NEIGHBOURS, 1):
        boundary: list[str | None] = [None] * len(words)
        boundary[position] = f"{distance}edge"
        columns.append((role, "", boundary))
    return sorted(columns, key=lambda column: column[0])


def _without(values: Values, position: int) -> Values:
    others = list(values)
    others[position] = None
    return others


def _cluster_templates(keys: list[str], clusters: dict[str, int]) -> list[Template]:
    numbers = map(clusters.get, keys)
    return [("cluster=", [None if n is None else str(n) for n in numbers])] if clusters else []


def _dictionary_templates(words: Sequence[str], lexicon: Lexicon) -> list[Template]:
    """Return templates of which the nth holds each word's nth dictionary feature.

    The first has a value for every word, and sums up its whole entry. Without a dictionary there
    are no templates.
    """
    if not lexicon.entries:
        return []
    names_by_word = map(_dictionary_features, words, repeat(lexicon))
    return [("", names) for names in zip_longest(*names_by_word)]


def _dictionary_features(word: str, lexicon: Lexicon) -> tuple[str, ...]:
    """Name the tags that the dictionary lists for a word, or else for its longest listed stem."""
    key = lexicon.key(word)
    if bits := lexicon.entries.get(key):
        return _entry_features(bits)
    stem_bits, ending = lexicon.stem(key)
    if stem_bits:
        return f"stem={stem_bits}", f"stem={stem_bits}+{ending}", "unlisted"
    return ("unlisted",)


@cache
def _entry_features(bits: int) -> tuple[str, ...]:
    """Name a set of tags (see `text.tags.tag_bits`) as a whole, and then each tag in it."""
    return f"listed={bits}", *(f"may={tag}" for tag in tag_names(bits))
