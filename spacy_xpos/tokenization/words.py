"""Word boundaries from Unicode properties alone, for languages that spaCy has no rules for."""

from collections.abc import Iterator

import regex

Span = tuple[int, int]

# Joiners and soft hyphens sit inside words. The zero-width space parts them.
_LETTER = r"[[\p{L}\p{N}\p{M}\p{Cf}_]--[\u200b]]"
_TOKEN = regex.compile(
    rf"""
      (?:https?://|www\.)[^\s<>"]*[\w/]
    | [\w.+-]{{1,64}}@[\w-]+(?:\.[\w-]+)+
    | [\p{{Tibetan}}&&[\p{{L}}\p{{M}}]]+་?                    # a syllable, with its closing dot
    | (?:\p{{Lu}}\.){{2,}}                                    # U.S.A.
    | (?P<word>{_LETTER}+(?:(?:['’‘`´]{{1,2}}|[-‐‑·׳״]|(?<=\d)[.,:٫٬](?=\d)){_LETTER}+)*)
    | ([^\s'’‘])\2+                                           # ... or !!
    | (?=\S)\X
    """,
    regex.VERBOSE | regex.V1,
)
QUOTATION_MARKS = "'’‘"


def split_words(text: str) -> list[Span]:
    """The start and end of each token.

    Hyphens and apostrophes inside a word stay there (anak-anak, ng'ombe). So does an apostrophe
    at either end ('yan, k'ab'), unless it pairs with another on its line as quotation marks.
    """
    spans: list[Span] = []
    for line in regex.finditer(r"[^\n]+", text):
        tokens = list(_TOKEN.finditer(text, *line.span()))
        letters = set(_apostrophes_as_letters(text, tokens))
        for token in tokens:
            start, end = token.span()
            if token["word"]:
                spans.append((start - (start - 1 in letters), end + (end in letters)))
            elif start not in letters:
                spans.append((start, end))
    return spans


def _apostrophes_as_letters(text: str, tokens: list[regex.Match[str]]) -> Iterator[int]:
    """The positions of apostrophes that touch one word and are not part of a quotation."""
    opened: list[int] = []
    for number, token in enumerate(tokens):
        if token[0] not in QUOTATION_MARKS:
            continue
        place = token.start()
        before = tokens[number - 1] if number and tokens[number - 1].end() == place else None
        after = tokens[number + 1] if text[place + 1 : place + 2].strip() else None
        ends_word, starts_word = bool(before and before["word"]), bool(after and after["word"])
        if starts_word and not ends_word:
            opened.append(place)
        elif before and opened:
            opened.pop(0)
        elif ends_word and not starts_word:
            yield place
    yield from opened
