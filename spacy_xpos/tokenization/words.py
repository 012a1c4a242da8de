"""Word boundaries from Unicode properties alone, for languages that spaCy has no rules for.

The rules are our own. They keep a word whole when in doubt, because many languages write hyphens
and apostrophes inside words, and some use the apostrophe as a letter.

A saved pipeline holds only the name of this tokenizer, "unicode". So its behaviour is part of the
stored pipeline format: a change here would change the words that saved taggers see.
"""

from collections.abc import Iterator

import regex

Span = tuple[int, int]  # a token is text[start:end]

# The characters that may be either a single quotation mark or an apostrophe.
QUOTATION_MARKS = "'’‘"

# In these patterns, -- is the difference of two character classes, and && is their intersection.
# Format characters (Cf), such as joiners and soft hyphens, occur inside words. The zero-width space
# is the exception: it separates words.
_WORD_CHARACTER = r"[[\p{L}\p{N}\p{M}\p{Cf}_]--[\u200b]]"
# What stays inside a word, if there are word characters on both sides.
_CONNECTOR = r"""(?:
      ['’‘`´]{1,2}           # one or two apostrophes
    | [-‐‑·׳״]               # a hyphen, a middle dot, or a Hebrew geresh or gershayim
    | (?<=\d)[.,:٫٬](?=\d)   # a separator between digits, as in 1,500.50 or 12:30
)"""
# The first alternative that matches wins.
_TOKEN = regex.compile(
    rf"""
      (?:https?://|www\.)[^\s<>"]*[\w/]        # a URL, without any punctuation after it
    | [\w.+-]{{1,64}}@[\w-]+(?:\.[\w-]+)+      # an e-mail address
    | [\p{{Tibetan}}&&[\p{{L}}\p{{M}}]]+་?     # a Tibetan syllable, with its closing dot
    | (?:\p{{Lu}}\.){{2,}}                     # an abbreviation such as U.S.A.
    | (?P<word>{_WORD_CHARACTER}+(?:{_CONNECTOR}{_WORD_CHARACTER}+)*)   # a word or a number
    | (?P<mark>[^\s'’‘])(?P=mark)+             # a repeated mark, such as ... or !!
    | (?=\S)\X                                 # any other character, with its combining marks
    """,
    regex.VERBOSE | regex.V1,
)


def split_words(text: str) -> list[Span]:
    """Return the start and end of each token of a text. White space gives no tokens.

    Hyphens and apostrophes inside a word stay there (anak-anak, ng'ombe). So does an apostrophe
    at either end ('yan, k'ab'), unless it pairs with another on its line as quotation marks.
    """
    spans: list[Span] = []
    for line in regex.finditer(r"[^\n]+", text):
        tokens = list(_TOKEN.finditer(text, *line.span()))
        # `_TOKEN` makes a token of an apostrophe at the edge of a word. These rejoin their word.
        apostrophes = set(_apostrophes_as_letters(text, tokens))
        for token in tokens:
            start, end = token.span()
            if token["word"]:
                if start - 1 in apostrophes:
                    start -= 1
                if end in apostrophes:
                    end += 1
                spans.append((start, end))
            elif start not in apostrophes:
                spans.append((start, end))
    return spans


def _apostrophes_as_letters(text: str, tokens: list[regex.Match[str]]) -> Iterator[int]:
    """Yield the positions in `text` of the apostrophes that are the first or last letter of a word.

    `tokens` are those of one line. A mark at the start of a word may open a quotation, and a mark
    that directly follows a token closes the earliest open one. The marks that touch a word and are
    left without a partner are letters.
    """
    open_quotations: list[int] = []
    for index, token in enumerate(tokens):
        if token[0] not in QUOTATION_MARKS:
            continue
        position = token.start()
        touches_previous = index > 0 and tokens[index - 1].end() == position
        touches_next = bool(text[position + 1 : position + 2].strip())
        ends_word = touches_previous and bool(tokens[index - 1]["word"])
        starts_word = touches_next and bool(tokens[index + 1]["word"])
        if starts_word and not ends_word:
            open_quotations.append(position)
        elif touches_previous and open_quotations:
            open_quotations.pop(0)
        elif ends_word and not starts_word:
            yield position
    yield from open_quotations
