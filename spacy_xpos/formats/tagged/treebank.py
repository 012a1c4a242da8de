"""Reading text that has a tag on each word.

`read_tokens` tries the formats in this order, and gives the tags as they are written.
`read_treebank` and `read_gold` also check that they are universal tags.

DocBin is spaCy's binary format, recognized by its first bytes. Each Doc is one sentence.

CoNLL-U and CoNLL-X have a row of ten tab-separated fields for each word, and a blank line after
each sentence. They are recognized by the file's suffix or by its first row. See `conll_rows`.

    # text = Dogs bark
    1   Dogs   dog    NOUN   NNS   _   2   nsubj   _   _
    2   bark   bark   VERB   VBP   _   0   root    _   _

CoNLL-U Plus names its own columns: see `conll_columns`. For FLExText and ELAN, see `interlinear`.

word/TAG has a sentence on each line, and is recognized by its slashes.

    Dogs/NOUN bark/VERB

Any other file is read as two columns, with a blank line after each sentence.

    Dogs   NOUN
    bark   VERB
"""

import re
import zlib
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import repeat

from ...errors import suggest
from ...text.annotations import Annotations, features_text, parse_features
from ...text.corpus import Corpus
from ...text.segmented import SegmentedSentence
from ...text.tags import TO_UD, UD_TAGS, tag_bits, tag_names
from ...text.trees import NO_NUMBER
from ..io import limits
from ..io.files import File
from ..io.markup import refuse_markup
from ..io.text import Text, split_at_spaces
from ..tagsets.tag_names import TagNames
from .conll_columns import blocks, conll_blocks
from .conll_rows import (
    DEPREL,
    FEATS,
    FORM,
    HEAD,
    LEMMA,
    UPOS,
    XPOS,
    Surface,
    conll_words,
    gloss_in,
    is_conll,
)
from .interlinear import read_interlinear
from .utterances import Token

# A sentence's tokens, and its numbered lines if the format is CoNLL.
_TokensAndBlock = tuple[list[Token], list[tuple[int, str]] | None]

_UNTAGGED = ("", "_", "-")  # ways to write that a word has no tag

# A file is word/TAG if more than this share of its opening items have a slash. The share is well
# below 1 so that a file with some untagged words is still recognized, and gets the right error.
# It is above a half because in a file of two columns, half of the items are tags without slashes.
_MIN_SLASHED_SHARE = 0.6
# A file that was given as plain text is refused if more than this share of its words have a tag.
_MIN_TAGGED_SHARE = 0.6
_TAG_CODE = re.compile(r"[A-Z][A-Z0-9$_:+-]*")  # such as NN, PRP$ or VER:PRES

# A comment such as "# text = ...". A "#" alone does not make a comment, since it can be a word.
_METADATA_COMMENT = re.compile(r"# ?\w+ = ")
_HEAD = re.compile(r"([0-9]{1,9})(\.0)?")  # a spreadsheet may have added the decimal
_TAG_HEADINGS = ("tag", "pos", "upos", "label")

# A DocBin is a msgpack map, compressed with zlib. Its first key is "version", which msgpack writes
# after the byte 0xa7.
_DOCBIN_FIRST_KEY = b"\xa7version"
_DOCBIN_START_BYTES = 64


@dataclass
class Sentence:
    """The words of a sentence, with their universal tags and any other annotations."""

    line: int  # the line of its first word
    words: list[str] = field(default_factory=list)
    annotations: Annotations = field(default_factory=Annotations)
    surface: Surface | None = field(default=None, repr=False)  # what `segmented` is made from
    # The `tag_bits` of each word whose class allows several tags, by its position. Its tag is None.
    tag_sets: dict[int, int] = field(default_factory=dict, repr=False)

    @property
    def tags(self) -> list[str | None]:
        return self.annotations.tags

    @property
    def tag_bits(self) -> list[int]:
        """The tags that each word may have, as `tag_bits`. An untagged word has 0."""
        return [
            tag_bits([TO_UD[tag]]) if tag else self.tag_sets.get(position, 0)
            for position, tag in enumerate(self.tags)
        ]

    @cached_property
    def segmented(self) -> SegmentedSentence | None:
        """The sentence as it was typed, with its tokens. Their words, in order, are `words`.

        It is None for every sentence of a file that does not show where the spaces were: one that
        is not CoNLL-U, or has neither "# text" nor "SpaceAfter=No" anywhere.
        """
        return self.surface.segment(self.words) if self.surface else None


@dataclass(frozen=True)
class Treebank:
    """The tagged sentences of a file."""

    kind: str  # the format as users see it, such as "CoNLL-U"
    sentences: list[Sentence]
    warnings: list[str] = field(default_factory=list)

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


def has_tags(text: Text) -> bool:
    """Return whether a file that might be plain text is word/TAG, or two columns.

    These formats have no sure sign, so we look for the tags: universal ones, or any code in
    capitals that recurs. Punctuation does not count, or the line "Go ." would have a tag.
    """
    if _is_slashed(text):
        tags = [item.rpartition("/")[2] for line in text.opening for item in line.split()]
    else:
        rows = map(str.split, text.opening)
        tags = [row[1] if len(row) == 2 else "" for row in rows]
    counts = Counter(tags)
    tagged = sum(
        count
        for tag, count in counts.items()
        if (tag.isalpha() and tag.upper() in TO_UD) or (_TAG_CODE.fullmatch(tag) and count > 1)
    )
    return tagged > _MIN_TAGGED_SHARE * len(tags)


def refuse_tags(text: Text) -> None:
    if has_tags(text):
        raise text.file.error(
            next(number for number, line in text.lines() if line.strip()),
            "this has a tag beside each word, but plain text is expected here. Give it as "
            "`labelled` or as a dictionary, or else remove the tags and put a sentence on a line.",
        )


def read_treebank(file: File, tag_map: Mapping[str, str] | None = None) -> Treebank:
    """Read sentences with universal tags: UD's or the 12 coarse ones, in upper or lower case.

    `tag_map` translates other tags to those. Words may be untagged, even all of them.

    Raises:
        XposError: If the file is malformed, has no sentences, or has any other tag.
    """
    if interlinear := read_interlinear(file, names := TagNames(tag_map)):
        return _with_named_classes(file, *interlinear, names)
    kind, sentences = _read_sentences(file, fine=False)
    translations = {tag: tag for tag in TO_UD}
    translations |= {tag.upper(): universal for tag, universal in (tag_map or {}).items()}
    treebank = Treebank(kind, sentences=[])
    for tokens, block in sentences:
        sentence = Sentence(line=tokens[0].line, surface=Surface.read(block) if block else None)
        for line, word, tag, lemma, features, gloss, head, relation in tokens:
            universal = translations.get(tag.upper(), "").upper()
            if universal == "-":  # the tag map drops this tag
                universal = ""
            elif universal and universal not in TO_UD:
                raise file.error(
                    line,
                    f"the `tag_map` turns '{tag}' into '{translations[tag.upper()]}', but tagged "
                    "text needs one universal tag. Write one such as NOUN there, or - for none.",
                )
            elif not universal and tag not in _UNTAGGED:
                raise file.error(
                    line,
                    f"'{tag}' is not a universal tag. {suggest(tag, UD_TAGS)} "
                    "A `tag_map` in the manifest can translate other tags.",
                )
            sentence.words.append(word)
            sentence.annotations.append(universal or None, lemma, features, gloss, head, relation)
        treebank.sentences.append(sentence)
    if not treebank.sentences:
        raise file.error(None, "this has no sentences. Give CoNLL-U, or a word and a tag a line.")
    if not any(each.surface and each.surface.shows_spacing for each in treebank.sentences):
        for sentence in treebank.sentences:
            sentence.surface = None
    return treebank


def _with_named_classes(
    file: File, kind: str, phrases: list[list[Token]], names: TagNames
) -> Treebank:
    """Read interlinear text, whose classes are named as in a dictionary.

    Such text is seldom wholly analysed, so a word of an unknown class is merely untagged.
    """
    sentences = []
    unknown_lines: dict[str, list[int]] = {}
    for tokens in phrases:
        sentence = Sentence(tokens[0].line)
        for position, (line, word, label, lemma, *_) in enumerate(tokens):
            bits = names.bits(label) if label else 0
            if bits is None:
                unknown_lines.setdefault(label, []).append(line)
            tags = tag_names(bits or 0)
            sentence.words.append(word)
            sentence.annotations.append(tags[0] if len(tags) == 1 else None, lemma)
            if len(tags) > 1:
                sentence.tag_sets[position] = bits or 0
        sentences.append(sentence)
    if not any(tag not in (None, "PUNCT", "NUM") for each in sentences for tag in each.tags):
        raise file.error(
            None,
            "no word has a class that we know. Export the text with the line Word Category, or in "
            "ELAN put a tier named pos under its words. A `tag_map` in the manifest can translate "
            "its classes.",
        )
    warnings = []
    if unknown_lines:
        listed = ", ".join(f"'{label}' ({len(lines):,})" for label, lines in unknown_lines.items())
        warnings.append(
            f"{file}, line {next(iter(unknown_lines.values()))[0]}: unknown classes: "
            f"{listed}. Their words count as untagged. A `tag_map` in the manifest can translate "
            "them."
        )
    return Treebank(kind, sentences, warnings)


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
    kind, sentences = _read_sentences(file, fine=fine)
    return kind, (tokens for tokens, _ in sentences)


def _read_sentences(file: File, *, fine: bool) -> tuple[str, Iterator[_TokensAndBlock]]:
    if interlinear := read_interlinear(file, TagNames()):
        return interlinear[0], zip(interlinear[1], repeat(None))
    if is_docbin(file):
        return "DocBin", zip(_read_docbin(file, fine=fine), repeat(None))
    text = Text(file)
    refuse_markup(text, "Give CoNLL-U, or a word and a tag on each line.")
    if is_conll(text):
        kind = "CoNLL-U Plus" if "global.columns" in text.start else "CoNLL-U"
        return text.describe(kind), _read_conll(text, tag_column=XPOS if fine else UPOS)
    if _is_slashed(text):
        return text.describe("word/TAG"), zip(_read_slashed(text), repeat(None))
    return text.describe("two columns"), zip(_read_two_columns(text), repeat(None))


def _read_conll(text: Text, tag_column: int) -> Iterator[_TokensAndBlock]:
    for block in conll_blocks(text):
        words = conll_words(text.file, block.lines)
        tokens = [conll_token(number, fields, tag_column) for number, fields in words]
        if tokens:
            yield tokens, block.lines


def conll_token(line: int, fields: list[str], tag_column: int = UPOS) -> Token:
    lemma, features = fields[LEMMA].strip(), _in_order(fields[FEATS])
    tag, head, relation = (fields[column].strip() for column in (tag_column, HEAD, DEPREL))
    number = _HEAD.fullmatch(head)
    head_or_none = int(number[1]) if number else NO_NUMBER if head.strip("_") else None
    tree = head_or_none, relation.strip("_").lower()
    lemma = "" if lemma == "_" else lemma
    return Token(line, fields[FORM], tag, lemma, features, gloss_in(fields), *tree)


@lru_cache(4096)
def _in_order(features: str) -> str:
    return features_text(parse_features(features.strip()))


def _read_two_columns(text: Text) -> Iterator[list[Token]]:
    for block_index, block in enumerate(blocks(text)):
        tokens = []
        for number, line in block:
            # Files in the style of CoNLL-2003 separate documents with a -DOCSTART- line.
            if line.startswith("-DOCSTART-") or _METADATA_COMMENT.match(line):
                continue
            # If a tab separates the columns, a word may contain spaces.
            fields = line.strip().split("\t") if "\t" in line.strip() else split_at_spaces(line)
            if len(fields) != 2:
                raise text.file.error(
                    number,
                    f"this line should have a word and its tag, but has {len(fields)} field(s). "
                    "Part the two with a tab, and sentences with a blank line.",
                )
            tokens.append(Token(number, fields[0].strip(), fields[1].strip()))
        if block_index == 0 and tokens and tokens[0].tag.lower() in _TAG_HEADINGS:
            del tokens[0]
        if tokens:
            yield tokens


def _is_slashed(text: Text) -> bool:
    items = [item for line in text.opening for item in line.split()]
    slashed = sum("/" in item[1:] for item in items)  # a word must come before the slash
    return slashed > _MIN_SLASHED_SHARE * len(items)


def _read_slashed(text: Text) -> Iterator[list[Token]]:
    for number, line in text.lines():
        tokens = []
        for item in split_at_spaces(line):
            word, _, tag = item.rpartition("/")  # a word may contain slashes, as in 1/2/NUM
            if not word:
                raise text.file.error(number, f"'{item}' has no tag. Write each word as word/TAG.")
            tokens.append(Token(number, word, tag))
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
        places = {token.i: place for place, token in enumerate(words, 1)}
        tokens = [
            Token(number, x.text, x.pos_ if use_pos else x.tag_, x.lemma_.strip("_"), str(x.morph))
            for x in words
        ]
        if doc.has_annotation("DEP"):
            heads = (0 if x.head == x else places.get(x.head.i) for x in words)
            tokens = [
                token._replace(head=head, relation=x.dep_.lower()) if x.dep_.strip("_") else token
                for token, head, x in zip(tokens, heads, words, strict=True)
            ]
        if tokens:
            yield tokens
