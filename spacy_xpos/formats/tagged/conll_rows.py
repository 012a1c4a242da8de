"""The rows of CoNLL-U and CoNLL-X: a sentence's words, and how they were typed.

Besides a row for each word, CoNLL-U has the raw text in a comment, a row for each multiword token
with the range of its words, and "SpaceAfter=No" on a token that the next one follows directly.

    # text = Vino del mar.
    1     Vino   _   VERB    _   _   _   _   _   _
    2-3   del    _   _       _   _   _   _   _   _
    2     de     _   ADP     _   _   _   _   _   _
    3     el     _   DET     _   _   _   _   _   _
    4     mar    _   NOUN    _   _   _   _   _   SpaceAfter=No
    5     .      _   PUNCT   _   _   _   _   _   _
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ...text.segmented import SegmentedSentence, Token
from ..io.files import File
from ..io.text import Text
from .conll_columns import DECLARATION

# Positions among the fields of a CoNLL row. CoNLL-X has its two kinds of tag in the same places.
ID, FORM, LEMMA, UPOS, XPOS, FEATS, HEAD, DEPREL, MISC = 0, 1, 2, 3, 4, 5, 6, 7, 9
# Universal Dependencies has a word's gloss in the first, and those of its morphemes in the second.
_GLOSS_KEYS = ("Gloss", "MGloss")
# The ID of a word ("3"), of a multiword token ("3-4") or of an empty node ("3.1").
_CONLL_ID = re.compile(r"[0-9]{1,9}([-.][0-9]+)?")
# Such an ID and seven or more tabs, which makes at least eight fields.
_CONLL_ROW = re.compile(r"\d+([-.]\d+)?\t([^\t]*\t){6,}")
# A sentence starts with word 1, a multiword token from word 1, or an empty node before word 1.
_FIRST_ROW_STARTS = ("1\t", "1-", "0.")

NO_SPACE_AFTER = "SpaceAfter=No"
_TEXT_COMMENT = re.compile(r"#\s*text\s*=(.*)")
_TOKEN_ID = re.compile(r"([0-9]+-)?(?P<last_word>[0-9]{1,9})")
_MULTIWORD_ROW = re.compile(r" *([0-9]{1,9})-([0-9]{1,9})\t([^\t]*)")


def is_conll(text: Text) -> bool:
    """Return True if the file's suffix or its start shows CoNLL-U, CoNLL-U Plus or CoNLL-X."""
    if text.file.name.suffix in (".conllu", ".conllup", ".conllx") or DECLARATION.match(text.start):
        return True
    # XML may be one enormous line, which `opening` would refuse.
    if text.start.startswith(("<", "{")):
        return False
    first_row = next((line for line in text.opening if not line.startswith("#")), "")
    return first_row.startswith(_FIRST_ROW_STARTS) and bool(_CONLL_ROW.match(first_row))


def conll_words(file: File, block: list[tuple[int, str]]) -> Iterator[tuple[int, list[str]]]:
    """Yield the line number and the fields of each syntactic word in a `Block`'s lines.

    Comments, multiword tokens and empty nodes are skipped. The words must be numbered from 1
    without a gap, which also catches a missing blank line between sentences.
    """
    expected_id = 1
    for number, line in block:
        if line.startswith("#"):
            continue
        fields = line.strip(" ").split("\t")
        if not _CONLL_ID.fullmatch(fields[ID]):
            raise file.error(
                number, "this is not a CoNLL-U row. Give a number and nine more fields, with tabs."
            )
        if not fields[ID].isdigit():
            continue
        if not "".join(fields[FORM : FORM + 1]).strip():
            raise file.error(
                number,
                f"word {fields[ID]} is blank, and CoNLL-U has no words of white space. Delete this "
                "line and number the others again, or write _ in its second column.",
            )
        if int(fields[ID]) != expected_id:
            raise file.error(
                number,
                f"word {expected_id} of the sentence should be here. "
                "Number the words from 1, with a blank line between sentences.",
            )
        expected_id += 1
        yield number, fields


def gloss_in(fields: list[str]) -> str:
    """Return the gloss in a row's last column, or "" if it has none."""
    if len(fields) <= MISC or "Gloss=" not in fields[MISC]:
        return ""
    values = dict(item.partition("=")[::2] for item in fields[MISC].split("|"))
    return next((values[key] for key in _GLOSS_KEYS if values.get(key)), "")


class Surface(NamedTuple):
    """What a block of CoNLL says about how its sentence was typed. Words are numbered from 1."""

    text: str  # from the comment, or "" if there is none
    multiwords: dict[int, tuple[int, str]]  # a token's first word -> (its last word, its form)
    unspaced: tuple[int, ...]  # the last word of each token that has no space after it

    @classmethod
    def read(cls, block: list[tuple[int, str]]) -> "Surface":
        """Collect this from a block whose rows `conll_words` has checked."""
        text, multiwords, unspaced = "", {}, []
        for _, line in block:
            if line[0] == "#":
                if comment := _TEXT_COMMENT.match(line):
                    text = comment[1].strip()
                continue
            if "-" in line and (row := _MULTIWORD_ROW.match(line)):
                multiwords[int(row[1])] = int(row[2]), row[3].strip()
            if NO_SPACE_AFTER in line:
                fields = line.strip().split("\t")
                token_id = _TOKEN_ID.fullmatch(fields[ID])
                if token_id and len(fields) > MISC and NO_SPACE_AFTER in fields[MISC].split("|"):
                    unspaced.append(int(token_id["last_word"]))
        return cls(text, multiwords, tuple(unspaced))

    @property
    def shows_spacing(self) -> bool:
        """Whether the block says anything about where the spaces were."""
        return bool(self.text or self.unspaced)

    def segment(self, words: list[str]) -> SegmentedSentence:
        """Return the raw text and the tokens of the sentence that has these words.

        The text is that of the comment if the tokens spell it. Otherwise it is made from the tokens
        and "SpaceAfter=No". A range that cannot be a multiword token leaves its words as tokens.
        """
        forms, token_words, spelled = [], [], []
        unspaced = set(self.unspaced)
        first = 1
        while first <= len(words):
            last, form = self.multiwords.get(first, (first, ""))
            if not (form and first < last <= len(words)):
                last, form = first, words[first - 1].strip()
            forms.append(form)
            token_words.append(tuple(words[first - 1 : last]) if last > first else ())
            spelled.append(form if last in unspaced else form + " ")
            first = last + 1

        text = self.text
        if not (spans := find_forms(text, forms)):
            text = "".join(spelled).rstrip()
            spans = find_forms(text, forms)
        tokens = [Token(*span, words) for span, words in zip(spans, token_words, strict=True)]
        return SegmentedSentence(text, tokens)


def find_forms(text: str, forms: list[str]) -> list[tuple[int, int]]:
    """Return each form's start and end, or nothing unless the text is the forms and white space."""
    spans = []
    end = 0
    for form in forms:
        start = text.find(form, end)
        if start < 0 or text[end:start].strip():
            return []
        end = start + len(form)
        spans.append((start, end))
    return spans if end == len(text) else []
