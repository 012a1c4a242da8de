"""Writing tagged sentences as CoNLL-U. `conll_rows` shows the format, and reads it."""

import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from ...text.spelling import is_punctuation
from ...text.tags import SPACE_TAG, TO_UD
from ..io.files import File
from .conll_columns import DECLARATION, STANDARD_COLUMNS, Block, is_comment
from .conll_rows import FEATS, NO_SPACE_AFTER, conll_words

_EMPTY = "_"  # a field without a value
# This character stands for one that an earlier program could not decode. UD's validator takes it
# for a fault of the file's own encoding, so a question mark is written instead.
_REPLACEMENT_CHARACTER = "\ufffd"
_CACHED_TAGS = 4096  # more than most tagsets have


class TaggedWord(NamedTuple):
    """A word with the values of its columns. `tagged_word` makes them valid."""

    form: str
    upos: str
    xpos: str
    lemma: str = _EMPTY
    features: str = _EMPTY
    gloss: str = ""


class TaggedToken(NamedTuple):
    """A token and its words. It is a multiword token if it has more than one."""

    form: str
    words: list[TaggedWord]
    space_after: bool


def tagged_word(
    form: str, pos: str, tag: str, lemma: str = "", features: str = "", gloss: str = ""
) -> TaggedWord:
    """Return a word with valid columns, whatever `pos_` and `tag_` a pipeline gave it.

    UPOS is the first of the two that is a universal tag. If neither is, as for a separator that was
    tagged as white space, it is PUNCT for punctuation and X for anything else.
    """
    upos = TO_UD.get(pos) or TO_UD.get(tag) or ("PUNCT" if is_punctuation(form) else "X")
    # A bar parts the items of the last column.
    values = _plain(lemma) or _EMPTY, features or _EMPTY, _plain(gloss).replace("|", "/")
    return TaggedWord(form, upos, _xpos(tag), *values)


def format_sentence(
    number: int, tokens: list[TaggedToken], *, starts_paragraph: bool = False
) -> str:
    """Return one CoNLL-U sentence with the ID `number`, ending in a blank line.

    The forms must be fit to write, as `pipelines.doc_tokens` makes them. The "# text" comment is
    made from them, so the two always agree.
    """
    text = "".join(token.form + " " * token.space_after for token in tokens).rstrip()
    lines = ["# newpar"] if starts_paragraph else []
    lines += [f"# sent_id = {number}", f"# text = {text}"]
    first = 1  # the number of the token's first word
    for form, words, space_after in tokens:
        spacing = "" if space_after else NO_SPACE_AFTER
        if len(words) == 1:
            lines.append(_row(first, words[0]._replace(form=form), spacing))
        else:
            lines.append(
                _row(f"{first}-{first + len(words) - 1}", TaggedWord(form, _EMPTY, _EMPTY), spacing)
            )
            lines += [_row(position, word) for position, word in enumerate(words, first)]
        first += len(words)
    return "\n".join(lines).replace(_REPLACEMENT_CHARACTER, "?") + "\n\n"


def retag_sentence(file: File, block: Block, words: Iterable[TaggedWord]) -> str:
    """Return a CoNLL-U sentence with new UPOS and XPOS tags. No other value is replaced.

    A word that has no lemma, features or gloss gets them, if the file has a column for that.

    CoNLL-U Plus keeps its own columns, and gets a last one for UPOS if it has none.

    Args:
        file: The file that the sentence came from, which errors name.
        block: The sentence.
        words: Its syntactic words, with their new tags.
    """
    columns, lines = block.columns or STANDARD_COLUMNS, dict(block.written)
    if "UPOS" not in columns:
        for number, line in block.written:
            if DECLARATION.match(line):
                lines[number] = f"{line.rstrip()} UPOS"
            elif not is_comment(line, columns):
                lines[number] = "\t".join([*line.split("\t")[: len(columns)], _EMPTY])
        columns = (*columns, "UPOS")
    rows = list(conll_words(file, block.lines))
    # Beside words that have features, "_" says that a word has none.
    if any("=" in "".join(fields[FEATS : FEATS + 1]) for _, fields in rows):
        words = (word._replace(features=_EMPTY) for word in words)
    for (number, _), word in zip(rows, words, strict=True):
        fields = lines[number].strip(" ").split("\t")
        for position, name in enumerate(columns[: len(fields)]):
            fields[position] = _new_value(name, fields[position], word)
        lines[number] = "\t".join(fields)
    return "\n".join(lines.values()) + "\n\n"


def _new_value(column: str, old: str, word: TaggedWord) -> str:
    is_empty = old.strip() in ("", _EMPTY)
    if column == "MISC" and word.gloss and "Gloss=" not in old:
        return f"Gloss={word.gloss}" if is_empty else f"{old}|Gloss={word.gloss}"
    if is_empty and column in ("LEMMA", "FEATS"):
        return word.lemma if column == "LEMMA" else word.features
    return {"UPOS": word.upos, "XPOS": word.xpos}.get(column, old)


def _row(row_id: int | str, word: TaggedWord, spacing: str = "") -> str:
    """Return a row whose HEAD, DEPREL and DEPS are empty."""
    form, upos, xpos, lemma, features, gloss = word
    misc = "|".join(filter(None, [gloss and f"Gloss={gloss}", spacing])) or _EMPTY
    return f"{row_id}\t{form}\t{lemma}\t{upos}\t{xpos}\t{features}\t_\t_\t_\t{misc}"


def _plain(text: str) -> str:
    """Return a value in NFC, with single spaces."""
    is_plain = text.isascii() and text.isalpha()
    return text if is_plain else unicodedata.normalize("NFC", " ".join(text.split()))


@lru_cache(_CACHED_TAGS)
def _xpos(tag: str) -> str:
    """Return a tag as the column XPOS may hold it: in NFC, and without white space."""
    if tag == SPACE_TAG:
        return _EMPTY
    return unicodedata.normalize("NFC", "_".join(tag.split())) or _EMPTY
