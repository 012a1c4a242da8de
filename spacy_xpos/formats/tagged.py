"""Reading text that has a tag on each word.

`read_tokens` tries the formats in this order, and gives the tags as they are written.
`read_treebank` and `read_gold` also check that they are universal tags.

DocBin is spaCy's binary format, recognized by its first bytes. Each Doc is one sentence.

CoNLL-U and CoNLL-X have a row of ten tab-separated fields for each word, and a blank line after
each sentence. They are recognized by the file's suffix or by its first row.

    # text = Dogs bark
    1   Dogs   dog    NOUN   NNS   _   2   nsubj   _   _
    2   bark   bark   VERB   VBP   _   0   root    _   _

word/TAG has a sentence on each line, and is recognized by its slashes.

    Dogs/NOUN bark/VERB

Any other file is read as two columns, with a blank line after each sentence.

    Dogs   NOUN
    bark   VERB
"""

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

Token = tuple[int, str, str]  # the line number, the word, and its tag as written

_UNTAGGED = ("", "_", "-")  # ways to write that a word has no tag

# Positions among the fields of a CoNLL row. CoNLL-X has its two kinds of tag in the same places.
ID, FORM, UPOS, XPOS = 0, 1, 3, 4
_MIN_CONLL_FIELDS = 8  # CoNLL-X files may omit the last two of the ten
# The ID of a word ("3"), of a multiword token ("3-4") or of an empty node ("3.1").
_CONLL_ID = re.compile(r"[0-9]{1,9}([-.][0-9]+)?")
# Such an ID and seven or more tabs, which makes at least eight fields.
_CONLL_ROW = re.compile(r"\d+([-.]\d+)?\t([^\t]*\t){6,}")
# A sentence starts with word 1, a multiword token from word 1, or an empty node before word 1.
_FIRST_ROW_STARTS = ("1\t", "1-", "0.")

# A file is word/TAG if more than this share of its opening items have a slash. The share is well
# below 1 so that a file with some untagged words is still recognized, and gets the right error.
# It is above a half because in a file of two columns, half of the items are tags without slashes.
_MIN_SLASHED_SHARE = 0.6

# A comment such as "# text = ...". A "#" alone does not make a comment, since it can be a word.
_METADATA_COMMENT = re.compile(r"# ?\w+ = ")
_TAG_HEADINGS = ("tag", "pos", "upos", "label")

# A DocBin is a msgpack map, compressed with zlib. Its first key is "version", which msgpack writes
# after the byte 0xa7.
_DOCBIN_FIRST_KEY = b"\xa7version"
_DOCBIN_START_BYTES = 64


@dataclass
class Sentence:
    """The words of a sentence and their universal tags."""

    line: int  # the line of its first word
    words: list[str] = field(default_factory=list)
    tags: list[str | None] = field(default_factory=list)  # UD or coarse; None for an untagged word


@dataclass(frozen=True)
class Treebank:
    """The tagged sentences of a file. Syntax trees, if it has any, are not read."""

    kind: str  # the format as users see it, such as "CoNLL-U"
    sentences: list[Sentence]

    def text_and_tags(self) -> tuple[Corpus, list[str]]:
        """Return the words as a corpus, and each token's tag, or "" if it has none."""
        text = Corpus.from_sentences(sentence.words for sentence in self.sentences)
        return text, [tag or "" for sentence in self.sentences for tag in sentence.tags]

    @property
    def is_coarse(self) -> bool:
        """Whether the tags are the papers' 12 coarse tags rather than UD's 17."""
        used = {tag for sentence in self.sentences for tag in sentence.tags}
        signs_of_coarse = {"CONJ", "PRT", "."}
        signs_of_ud = {"AUX", "CCONJ", "PART", "PROPN", "PUNCT", "SCONJ"}
        return bool(used & signs_of_coarse) and not used & signs_of_ud


def is_docbin(file: File) -> bool:
    """Return True if the file starts like a spaCy DocBin."""
    try:
        return _DOCBIN_FIRST_KEY in zlib.decompressobj().decompress(file.head, _DOCBIN_START_BYTES)
    except zlib.error:
        return False


def is_conll(text: Text) -> bool:
    """Return True if the file's suffix or its first row shows it to be CoNLL-U or CoNLL-X."""
    if text.file.name.suffix in (".conllu", ".conllx"):
        return True
    if text.start.startswith("<"):  # XML may be one enormous line, which `opening` would refuse
        return False
    first_row = next((line for line in text.opening if not line.startswith("#")), "")
    return first_row.startswith(_FIRST_ROW_STARTS) and bool(_CONLL_ROW.match(first_row))


def read_treebank(file: File, tag_map: Mapping[str, str] | None = None) -> Treebank:
    """Read sentences with universal tags: UD's or the 12 coarse ones, in upper or lower case.

    `tag_map` translates other tags to those. Words may be untagged, even all of them.

    Raises:
        XposError: If the file is malformed, has no sentences, or has any other tag.
    """
    kind, sentences = read_tokens(file)
    translations = {tag: tag for tag in TO_UD}
    translations |= {tag.upper(): universal for tag, universal in (tag_map or {}).items()}
    treebank = Treebank(kind, sentences=[])
    for tokens in sentences:
        sentence = Sentence(line=tokens[0][0])
        for line, word, tag in tokens:
            universal = translations.get(tag.upper(), "").upper()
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
    """Read a treebank as `read_treebank` does, and refuse one in which no word has a tag.

    The result is cached on `file`, because a build checks its gold first and scores on it later.
    Callers therefore share one object, and must not change it.
    """
    key = f"treebank {tag_map}"
    if key not in file.cache:
        file.cache[key] = read_treebank(file, tag_map)
    treebank: Treebank = file.cache[key]
    if not any(any(sentence.tags) for sentence in treebank.sentences):
        raise file.error(None, "no word has a tag. In CoNLL-U, fill the fourth column (UPOS).")
    return treebank


def read_tokens(file: File, fine: bool = False) -> tuple[str, Iterator[list[Token]]]:
    """Recognize the format, and return its name and an iterator over the sentences.

    No sentence is empty, and tags are not checked. Where a format has both kinds of tag, `fine`
    chooses the corpus's own (XPOS) instead of the universal ones (UPOS).
    """
    if is_docbin(file):
        return "DocBin", _read_docbin(file, fine=fine)
    text = Text(file)
    if is_conll(text):
        return text.describe("CoNLL-U"), _read_conll(text, tag_column=XPOS if fine else UPOS)
    if _is_slashed(text):
        return text.describe("word/TAG"), _read_slashed(text)
    return text.describe("two columns"), _read_two_columns(text)


def blocks(text: Text) -> Iterator[list[tuple[int, str]]]:
    """Yield each run of numbered lines between blank lines. In CoNLL, a block is a sentence."""
    for has_text, lines in groupby(text.lines(), key=lambda line: bool(line[1].strip())):
        if has_text:
            yield list(lines)


def conll_words(file: File, block: list[tuple[int, str]]) -> Iterator[tuple[int, list[str]]]:
    """Yield the line number and the fields of each syntactic word in a block of CoNLL.

    Comments, multiword tokens and empty nodes are skipped. The words must be numbered from 1
    without a gap, which also catches a missing blank line between sentences.
    """
    expected_id = 1
    for number, line in block:
        if line.startswith("#"):
            continue
        fields = line.strip(" ").split("\t")
        if len(fields) < _MIN_CONLL_FIELDS or not _CONLL_ID.fullmatch(fields[ID]):
            raise file.error(
                number, "this is not a CoNLL-U row. Give a number and nine more fields, with tabs."
            )
        if not fields[ID].isdigit():
            continue
        if int(fields[ID]) != expected_id or not fields[FORM].strip():
            raise file.error(
                number,
                f"word {expected_id} of the sentence should be here. "
                "Number the words from 1, with a blank line between sentences.",
            )
        expected_id += 1
        yield number, fields


def _read_conll(text: Text, tag_column: int) -> Iterator[list[Token]]:
    for block in blocks(text):
        words = conll_words(text.file, block)
        tokens = [(number, fields[FORM], fields[tag_column].strip()) for number, fields in words]
        if tokens:
            yield tokens


def _read_two_columns(text: Text) -> Iterator[list[Token]]:
    for block_index, block in enumerate(blocks(text)):
        tokens = []
        for number, line in block:
            # Files in the style of CoNLL-2003 separate documents with a -DOCSTART- line.
            if line.startswith("-DOCSTART-") or _METADATA_COMMENT.match(line):
                continue
            # If a tab separates the columns, a word may contain spaces.
            fields = line.strip().split("\t") if "\t" in line.strip() else line.split()
            if len(fields) != 2:
                raise text.file.error(
                    number,
                    f"this line should have a word and its tag, but has {len(fields)} field(s). "
                    "Part the two with a tab, and sentences with a blank line.",
                )
            tokens.append((number, fields[0].strip(), fields[1].strip()))
        if block_index == 0 and tokens and _is_header(tokens[0]):
            del tokens[0]
        if tokens:
            yield tokens


def _is_header(token: Token) -> bool:
    _, _, tag = token
    return tag.lower() in _TAG_HEADINGS


def _is_slashed(text: Text) -> bool:
    items = [item for line in text.opening for item in line.split()]
    slashed = sum("/" in item[1:] for item in items)  # a word must come before the slash
    return slashed > _MIN_SLASHED_SHARE * len(items)


def _read_slashed(text: Text) -> Iterator[list[Token]]:
    for number, line in text.lines():
        tokens = []
        for item in line.split():
            word, _, tag = item.rpartition("/")  # a word may contain slashes, as in 1/2/NUM
            if not word:
                raise text.file.error(number, f"'{item}' has no tag. Write each word as word/TAG.")
            tokens.append((number, word, tag))
        if tokens:
            yield tokens


def _read_docbin(file: File, *, fine: bool) -> Iterator[list[Token]]:
    """Yield each Doc as one sentence. The Doc's number, from 1, serves as its line number."""
    from spacy.tokens import DocBin
    from spacy.vocab import Vocab

    content = b"".join(file.chunks())
    allowance = min(limits.unpacked_allowance(len(content)), limits.IN_MEMORY_BYTES)
    try:
        # spaCy decompresses without a limit, so try it first with one.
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
