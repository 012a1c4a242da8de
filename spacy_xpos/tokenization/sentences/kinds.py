"""What a token is, as far as sentences are concerned. This depends on its text alone."""

from enum import IntEnum
from functools import cache

import regex


class Kind(IntEnum):
    """The kinds of token. Their numbers index stored weights, so they cannot change."""

    # Words, by their first character.
    LOWER = 0
    CAPITAL = 1
    COMMON = 2  # a capitalized word that is normally written small, and so is no name
    UNCASED = 3
    UNSPACED = 4  # in a script without spaces between words, such as Thai or Chinese
    NUMBER = 5
    # Marks that belong to the text before them.
    DOT = 6  # the full stop that abbreviations and numbers also use
    STOP = 7  # a script's own full stop
    QUESTION = 8  # or an exclamation mark
    ELLIPSIS = 9
    COLON = 10
    SEMICOLON = 11  # or any other mark that ends a clause
    COMMA = 12
    EMOJI = 13
    # Other marks.
    OTHER = 14
    DASH = 15
    OPENING_BRACKET = 16
    CLOSING_BRACKET = 17
    OPENING_QUOTE = 18
    CLOSING_QUOTE = 19
    QUOTE = 20  # its shape does not show which of the two it is
    # White space, with no line break, with one, and with more.
    SPACE = 21
    LINE_BREAK = 22
    BLANK_LINE = 23


# A token is described by one integer, its *code*, which is the sum of these fields.
KIND_BITS = 31
HAS_DOT = 32  # a word that ends in a dot, which makes it an abbreviation
IS_WIDE = 64  # a mark of a script that puts no space after its marks
LENGTH_SHIFT = 7  # two bits for the length without a final dot: 1, 2, 3, or more
LENGTHS = 4
WORD_SHIFT = 9  # the rest is the token's number among a model's words, or 0

_INVISIBLE = regex.compile(r"[\p{Cf}\p{Variation_Selector}]")
_WIDE = regex.compile(r"[\p{East_Asian_Width=W}\p{East_Asian_Width=F}\p{East_Asian_Width=H}]")
_UNSPACED = regex.compile(r"[\p{Line_Break=SA}\p{Line_Break=ID}\p{Line_Break=CJ}\p{Tibetan}]")
_ALPHANUMERIC = regex.compile(r"[\p{L}\p{N}]")
_LINE_BREAK = regex.compile(r"\r\n|[\n\r\v\f\x85\u2028]")

# The first pattern that matches a whole token gives its kind.
_MARKS = {
    Kind.DOT: r"\.",
    Kind.ELLIPSIS: r"[.…⋯]+",
    Kind.QUESTION: r"[.…]*[?!？！؟፧‼-‽⁇-⁉\u037e][\p{Sentence_Terminal}…]*",
    # Two Ethiopic word separators look like that script's stop, and are often typed for it.
    Kind.STOP: r"\p{Sentence_Terminal}+|፡፡+",
    Kind.COLON: r"[:：]+",
    Kind.COMMA: r"[,，、､،፣]",
    Kind.OPENING_QUOTE: r"[\p{Pi}„‚「『]+|``|,,|<<",
    Kind.CLOSING_QUOTE: r"[\p{Pf}」』]+|''|>>",
    Kind.QUOTE: r"[\p{Quotation_Mark}`´]+|(&quot;)+",
    Kind.SEMICOLON: r"\p{Terminal_Punctuation}+",
    Kind.OPENING_BRACKET: r"[\p{Ps}¿¡]+|<[a-z]+>",
    Kind.CLOSING_BRACKET: r"\p{Pe}+|</[a-z]+>",
    Kind.DASH: r"[\p{Pd}•]+",
    Kind.EMOJI: r"[\p{Emoji_Presentation}\u2600-\u27bf].*|[:;]-?[()DP]+",
}
_MARK = regex.compile("|".join(f"(?P<{kind.name}>{marks})" for kind, marks in _MARKS.items()))

_NO_LETTER = -1
_LONG = LENGTHS - 1 << LENGTH_SHIFT


def shape_code(token: str) -> int:
    """Return the code of a token, without the parts that need a model: COMMON and the word."""
    # Most tokens start and end with a letter. They need only the first one, and their length.
    first, last = _letter_kind(token[0]), _letter_kind(token[-1])
    if first == _NO_LETTER or last == _NO_LETTER:
        return int(_code_of_unusual(token))
    return first + (_LONG if len(token) >= LENGTHS else len(token) - 1 << LENGTH_SHIFT)


def visible(token: str) -> str:
    """Return a token without direction marks and the like."""
    return token if token.isprintable() else _INVISIBLE.sub("", token)


@cache
def _letter_kind(character: str) -> int:
    if character.isnumeric() and not character.isalpha():
        return Kind.NUMBER.value
    if not regex.match(r"[\p{L}\p{M}]", character) or _INVISIBLE.match(character):
        return _NO_LETTER
    if character.istitle():
        return Kind.CAPITAL.value
    # Georgian letters count as small, but have no form with which to start a sentence.
    if character.title() != character:
        return Kind.LOWER.value
    return (Kind.UNSPACED if _UNSPACED.match(character) else Kind.UNCASED).value


def _code_of_unusual(token: str) -> int:
    text = _INVISIBLE.sub("", token).strip()
    if not text:
        breaks = len(_LINE_BREAK.findall(token)) + 2 * token.count("\u2029")
        return Kind.SPACE + min(breaks, 2)
    if mark := _MARK.fullmatch(text):
        return Kind[str(mark.lastgroup)] + IS_WIDE * bool(_WIDE.match(text))
    if not (letter := _ALPHANUMERIC.search(text)):
        return Kind.OTHER
    length = min(len(text.removesuffix(".")), LENGTHS)
    kind = max(_letter_kind(letter[0]), Kind.LOWER)
    return kind + HAS_DOT * text.endswith(".") + ((length - 1) << LENGTH_SHIFT)
