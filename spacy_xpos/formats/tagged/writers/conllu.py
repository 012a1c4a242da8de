"""Writing tagged sentences as CoNLL-U. `conll_rows` shows the format, and reads it."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice, tee

from ....text.trees import ROOT
from ...io.files import File
from ...io.text import Text
from ..conll_columns import DECLARATION, STANDARD_COLUMNS, Block, conll_blocks, is_comment
from ..conll_rows import DEPREL, FEATS, FORM, HEAD, NO_SPACE_AFTER, conll_words, is_conll
from ..utterances import (
    UNSTATED,
    TaggedSentence,
    TaggedToken,
    TaggedWord,
    Utterance,
    plain,
    seconds,
)
from .writer import Tag, UniqueNames, Writer, by_text

_EMPTY = "_"  # a field without a value
_PROBABILITY = "UposProb"
# This character stands for one that an earlier program could not decode. UD's validator takes it
# for a fault of the file's own encoding, so a question mark is written instead.
_REPLACEMENT_CHARACTER = "\ufffd"
_NOT_IN_ID = re.compile(r"[\s/]+")  # a slash has a meaning there


class ConlluWriter(Writer):
    @classmethod
    def is_own_format(cls, file: File) -> bool:
        return file.may_be_text and is_conll(Text(file))

    def add_in_place(self, name: str, file: File, tag: Tag) -> str:
        # The pipeline reads ahead by a batch, so the file is followed at two places.
        blocks, copies = tee(conll_blocks(Text(file)))
        forms = ([row[FORM] for _, row in conll_words(file, block.lines)] for block in copies)
        sentences = tag(Utterance(0, " ".join(words), words=words) for words in forms if words)
        for block in blocks:
            has_words = any(conll_words(file, block.lines))
            words = next(sentences).words if has_words else []
            self.stream.write(retag_sentence(file, block, words).encode())
        return Text(file).describe("CoNLL-U")

    def add(self, name: str, sentences: Iterable[TaggedSentence]) -> None:
        is_whole = self.options.is_whole_corpus
        prefix, unique, count = f"{name}-" * is_whole, UniqueNames("-"), 0
        for title, own in by_text(name, sentences):
            start = [f"newdoc id = {plain(title)}"] * (is_whole or title != name)
            for count, sentence in enumerate(own, count + 1):  # noqa: B020
                utterance, part = sentence.utterance, sentence.part
                label = prefix + str(count if part else utterance.line)
                if utterance.reference:
                    label = unique(
                        _NOT_IN_ID.sub(
                            "_", prefix + plain(utterance.reference) + f"-{part}" * bool(part)
                        )
                    )
                elif utterance.times or title != name:  # its lines do not tell its sentences apart
                    label = f"{prefix}{count}"
                comments = [
                    *start,
                    *["newpar"] * (part == 1),
                    f"sent_id = {_NOT_IN_ID.sub('_', label)}",
                ]
                comments += [f"text = {sentence.text}", *_facts(sentence)]
                self.stream.write(format_sentence(comments, sentence.tokens).encode())
                start = []


def _facts(sentence: TaggedSentence) -> Iterator[str]:
    """Yield a comment for each thing that the file says of a sentence."""
    utterance = sentence.utterance
    start, end = map(seconds, utterance.times) if utterance.times else ("", "")
    facts = {"ref": utterance.reference, "speaker": utterance.speaker, "start": start, "end": end}
    for code, translation in utterance.translations.items() if sentence.part < 2 else ():
        is_stated = not code.startswith(UNSTATED)
        facts.setdefault(
            f"text_{_NOT_IN_ID.sub('_', code)}" if is_stated else "translation", translation
        )
    return (f"{key} = {plain(value)}" for key, value in facts.items() if value.strip())


def format_sentence(comments: list[str], tokens: list[TaggedToken]) -> str:
    """Return one sentence, ending in a blank line. Its forms are as `doc_tokens` makes them."""
    lines = [f"# {comment}" for comment in comments]
    first = 1  # the number of the token's first word
    rest = iter(_as_one_tree([word for token in tokens for word in token.words]))
    for form, own, space_after, _, _ in tokens:
        words = list(islice(rest, len(own)))
        spacing = "" if space_after else NO_SPACE_AFTER
        if len(words) == 1:
            lines.append(_row(first, words[0]._replace(form=form), spacing))
        else:
            lines.append(
                _row(f"{first}-{first + len(words) - 1}", TaggedWord(form, _EMPTY), spacing)
            )
            lines += [_row(position, word) for position, word in enumerate(words, first)]
        first += len(words)
    return "\n".join(lines).replace(_REPLACEMENT_CHARACTER, "?") + "\n\n"


def _as_one_tree(words: list[TaggedWord]) -> list[TaggedWord]:
    """Return the words with `head` as CoNLL-U counts it, and with one root.

    A line may hold several sentences, and an endless sentence is cut. Whatever then has no head
    hangs on the first such word.
    """
    if not words or not words[0].relation:
        return words
    heads = [place + word.head for place, word in enumerate(words)]
    roots = {x for x, head in enumerate(heads) if head == x or not 0 <= head < len(words)}
    root = min(roots, key=lambda place: (words[place].upos == "PUNCT", place))
    found = [word._replace(head=head + 1) for word, head in zip(words, heads, strict=True)]
    for place in roots:
        relation = "punct" if words[place].upos == "PUNCT" else "parataxis"
        found[place] = words[place]._replace(head=root + 1, relation=relation)
    found[root] = words[root]._replace(head=0, relation=ROOT)
    return found


def retag_sentence(file: File, block: Block, words: list[TaggedWord]) -> str:
    """Return a CoNLL-U sentence with new UPOS and XPOS tags. No other value is replaced.

    A word that has no lemma, features or gloss gets them, if the file has a column for that. So
    does a sentence that has no part of a tree.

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
        words = [word._replace(features="") for word in words]
    has_tree = any((fields[HEAD] + fields[DEPREL]).strip("_ ") for _, fields in rows)
    words = [word._replace(relation="") for word in words] if has_tree else _as_one_tree(words)
    for (number, _), word in zip(rows, words, strict=True):
        fields = lines[number].strip(" ").split("\t")
        for position, name in enumerate(columns[: len(fields)]):
            fields[position] = _new_value(name, fields[position], word)
        lines[number] = "\t".join(fields)
    return "\n".join(lines.values()) + "\n\n"


def _new_value(column: str, old: str, word: TaggedWord) -> str:
    is_empty = old.strip() in ("", _EMPTY)
    if column == "MISC":
        # An earlier probability was that of the tag which is now replaced.
        items = (
            [] if is_empty else [x for x in old.split("|") if not x.startswith(f"{_PROBABILITY}=")]
        )
        items += _misc(word._replace(gloss="") if "Gloss=" in old else word)
        return "|".join(items) or (old if is_empty else _EMPTY)
    new = {"LEMMA": word.lemma, "FEATS": _features(word)} if is_empty else {}
    new |= {"HEAD": str(word.head), "DEPREL": word.relation} if word.relation else {}
    new |= {"UPOS": word.upos, "XPOS": word.xpos}
    return (new[column] or _EMPTY) if column in new else old


def _features(word: TaggedWord) -> str:
    """UD sorts them without regard to case, unlike spaCy."""
    return "|".join(sorted(word.features.split("|"), key=str.lower)) if word.features else _EMPTY


def _misc(word: TaggedWord) -> list[str]:
    items = [f"Gloss={word.gloss.replace('|', '/')}"] if word.gloss else []  # a bar parts the items
    return items if word.probability is None else [*items, f"{_PROBABILITY}={word.probability:.3f}"]


def _row(row_id: int | str, word: TaggedWord, spacing: str = "") -> str:
    """Return a row whose DEPS is empty."""
    misc = "|".join([*_misc(word), spacing] if spacing else _misc(word)) or _EMPTY
    lemma, xpos, features = word.lemma or _EMPTY, word.xpos or _EMPTY, _features(word)
    tree = f"{word.head}\t{word.relation}" if word.relation else "_\t_"
    return f"{row_id}\t{word.form}\t{lemma}\t{word.upos}\t{xpos}\t{features}\t{tree}\t_\t{misc}"
