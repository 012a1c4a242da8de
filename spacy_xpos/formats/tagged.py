"""Text with a tag on each word: CoNLL-U, CoNLL-X, two columns, word/TAG and DocBin."""

import re
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import groupby

from ..errors import suggest
from ..text.corpus import Corpus
from ..text.tags import TO_UD, UD_TAGS
from . import limits
from .files import File
from .text import Text

_CONLL_ROW = re.compile(r"\d+([-.]\d+)?\t([^\t]*\t){6,}")
_WORD_NUMBER = re.compile(r"[0-9]{1,9}([-.][0-9]+)?")
_UNTAGGED = ("", "_", "-")


@dataclass
class Sentence:
    line: int
    words: list[str] = field(default_factory=list)
    tags: list[str | None] = field(default_factory=list)  # UD or coarse; None if not given


@dataclass(frozen=True)
class Treebank:
    kind: str
    sentences: list[Sentence]

    def text_and_tags(self) -> tuple[Corpus, list[str]]:
        """The words as the models take them, and each token's tag, or "" if it has none."""
        text = Corpus.from_sentences(sentence.words for sentence in self.sentences)
        return text, [tag or "" for sentence in self.sentences for tag in sentence.tags]

    @property
    def is_coarse(self) -> bool:
        """True if it is tagged with the papers' 12 tags."""
        used = {tag for sentence in self.sentences for tag in sentence.tags}
        finer = {"AUX", "CCONJ", "PART", "PROPN", "PUNCT", "SCONJ"}
        return bool(used & {"CONJ", "PRT", "."}) and not used & finer


Token = tuple[int, str, str]  # line, word, tag as written


def is_docbin(file: File) -> bool:
    try:
        return b"\xa7version" in zlib.decompressobj().decompress(file.head, 64)
    except zlib.error:
        return False


def is_conll(text: Text) -> bool:
    if text.file.name.suffix in (".conllu", ".conllx"):
        return True
    if text.start.startswith("<"):  # XML may be one endless line
        return False
    rows = [line for line in text.opening if not line.startswith("#")]
    return (
        bool(rows) and rows[0].startswith(("1\t", "1-", "0.")) and bool(_CONLL_ROW.match(rows[0]))
    )


def read_treebank(file: File, tag_map: Mapping[str, str] | None = None) -> Treebank:
    """Read sentences with universal tags. `tag_map` translates other tags to those."""
    kind, sentences = read_tokens(file)
    known = {tag: tag for tag in TO_UD} | {old.upper(): new for old, new in (tag_map or {}).items()}
    treebank = Treebank(kind, [])
    for tokens in sentences:
        sentence = Sentence(tokens[0][0])
        for line, word, tag in tokens:
            universal = known.get(tag.upper(), "").upper()
            if universal not in TO_UD and tag not in _UNTAGGED:
                raise file.error(
                    line,
                    f"'{tag}' is not a universal tag. {suggest(tag, UD_TAGS)} "
                    "A `tag_map` in the manifest can translate other tags.",
                )
            sentence.words.append(word)
            sentence.tags.append(universal or None)
        treebank.sentences.append(sentence)
    if not treebank.sentences:
        raise file.error(None, "this has no sentences. Give CoNLL-U, or a word and a tag a line.")
    return treebank


def read_gold(file: File, tag_map: Mapping[str, str] | None = None) -> Treebank:
    """Like `read_treebank`, for uses that need at least one tag."""
    if (key := f"treebank {tag_map}") not in file.findings:  # a build checks it, and scores later
        file.findings[key] = read_treebank(file, tag_map)
    treebank: Treebank = file.findings[key]
    if not any(any(sentence.tags) for sentence in treebank.sentences):
        raise file.error(None, "no word has a tag. In CoNLL-U, fill the fourth column (UPOS).")
    return treebank


def read_tokens(file: File, fine: bool = False) -> tuple[str, Iterator[list[Token]]]:
    """The format's name and its sentences. `fine` takes XPOS where a format has both kinds."""
    if is_docbin(file):
        return "DocBin", _docbin(file, fine)
    text = Text(file)
    if is_conll(text):
        return text.describe("CoNLL-U"), _conll(text, 4 if fine else 3)
    items = [item for line in text.opening for item in line.split()]
    if sum("/" in item[1:] for item in items) > 0.6 * len(items):
        return text.describe("word/TAG"), _slashed(text)
    return text.describe("two columns"), _two_columns(text)


def blocks(text: Text) -> Iterator[list[tuple[int, str]]]:
    """Runs of lines between blank ones."""
    for filled, lines in groupby(text.lines(), lambda line: bool(line[1].strip())):
        if filled:
            yield list(lines)


def conll_words(file: File, block: list[tuple[int, str]]) -> Iterator[tuple[int, list[str]]]:
    """The fields of each syntactic word. Multiword tokens and empty nodes are not words."""
    expected = 1
    for number, line in block:
        if line.startswith("#"):
            continue
        fields = line.strip(" ").split("\t")
        if len(fields) < 8 or not _WORD_NUMBER.fullmatch(fields[0]):
            raise file.error(
                number, "this is not a CoNLL-U row. Give a number and nine more fields, with tabs."
            )
        if not fields[0].isdigit():
            continue
        if int(fields[0]) != expected or not fields[1].strip():
            raise file.error(
                number,
                f"word {expected} of the sentence should be here. "
                "Number the words from 1, with a blank line between sentences.",
            )
        expected += 1
        yield number, fields


def _conll(text: Text, column: int) -> Iterator[list[Token]]:
    for block in blocks(text):
        if tokens := [(n, row[1], row[column].strip()) for n, row in conll_words(text.file, block)]:
            yield tokens


def _two_columns(text: Text) -> Iterator[list[Token]]:
    for place, block in enumerate(blocks(text)):
        tokens = []
        for number, line in block:
            fields = line.strip().split("\t") if "\t" in line.strip() else line.split()
            if line.startswith("-DOCSTART-") or re.match(r"# ?\w+ = ", line):
                continue
            if len(fields) != 2:
                raise text.file.error(
                    number,
                    f"this line should have a word and its tag, but has {len(fields)} field(s). "
                    "Part the two with a tab, and sentences with a blank line.",
                )
            tokens.append((number, fields[0].strip(), fields[1].strip()))
        if place == 0 and tokens and tokens[0][2].lower() in ("tag", "pos", "upos", "label"):
            del tokens[0]
        if tokens:
            yield tokens


def _slashed(text: Text) -> Iterator[list[Token]]:
    for number, line in text.lines():
        items = [item.rpartition("/") for item in line.split()]
        if bad := next(("".join(item) for item in items if not item[0]), None):
            raise text.file.error(number, f"'{bad}' has no tag. Write each word as word/TAG.")
        if items:
            yield [(number, word, tag) for word, _, tag in items]


def _docbin(file: File, fine: bool) -> Iterator[list[Token]]:
    """One sentence a Doc, numbered in place of lines."""
    from spacy.tokens import DocBin
    from spacy.vocab import Vocab

    content = b"".join(file.chunks())
    allowance = min(limits.unpacked_allowance(len(content)), limits.WORKBOOK_BYTES)
    try:
        if len(zlib.decompressobj().decompress(content, allowance)) == allowance:
            raise ValueError(f"it unpacks to over the limit of {allowance // 2**20:,} MB")
        docs = list(DocBin().from_bytes(content).get_docs(Vocab()))
    except Exception as error:  # spaCy has no error class of its own for a bad file
        raise file.error(None, f"this DocBin cannot be read ({error}). Save it again.") from None
    for number, doc in enumerate(docs, 1):
        use_pos = doc.has_annotation("POS") and not fine
        words = [token for token in doc if not token.is_space]
        if words:
            yield [(number, word.text, word.pos_ if use_pos else word.tag_) for word in words]
