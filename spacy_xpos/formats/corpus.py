"""Reading any text that `tag` and `count` take, in whichever format a build can read it."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from ..sources.table import sources_for
from ..text.annotations import Annotations
from ..text.language_codes import is_registered
from .bitext.labels import MissingLanguageError
from .bitext.one_file import read_translation_memory
from .io.escapes import undo_escapes
from .io.files import File
from .io.markup import refuse_markup
from .io.text import Text
from .io.workbooks import is_workbook
from .scripture import Passage, Scripture, read_scripture
from .scripture.references import format_reference
from .tagged.conll_columns import conll_blocks
from .tagged.conll_rows import Surface, conll_words, is_conll
from .tagged.elan.tiers import is_elan
from .tagged.interlinear import utterances_with_classes
from .tagged.treebank import conll_token, has_tags, is_docbin, read_tokens
from .tagged.utterances import UNSTATED, Utterance, is_blank, milliseconds
from .texts import read_utterances
from .texts.spreadsheets import is_table, read_column
from .texts.toolbox import refuse_markers

_ADVICE = "Give plain text, Word, ELAN, FLExText, a Bible, a spreadsheet, subtitles or CoNLL-U."
_COMMENT = re.compile(r"#\s*(?P<key>[\w -]+?)\s*=\s*(?P<value>.*)")


class Content(NamedTuple):
    kind: str  # the format as users see it
    utterances: Iterable[Utterance]  # plain text and CoNLL-U are streamed
    warnings: list[str]


def read_content(file: File, *, paragraphs: bool = False) -> Content:
    """Read one file. With `paragraphs`, its lines or its other units are running text."""
    if is_docbin(file):
        return _tagged_words(file)
    found = read_utterances(file)
    if found and file.may_be_text and is_elan(Text(file)):
        found = found[0], utterances_with_classes(Text(file))
    if found is None and is_workbook(file):
        found = read_column(file)
    content = Content(*found, []) if found else _read_text(Text(file), paragraphs)
    if not paragraphs:
        return content
    running = (replace(x, is_paragraph=x.words is None) for x in content.utterances)
    return content._replace(utterances=running)


def _read_text(text: Text, paragraphs: bool) -> Content:
    file = text.file
    if is_conll(text):
        return Content(text.describe("CoNLL-U"), _conll_sentences(text), [])
    if scripture := read_scripture(file):
        verses = (_verse(scripture, passage) for passage in scripture.passages)
        return Content(scripture.kind, verses, scripture.warnings)
    if content := _target_side(text):
        return content
    refuse_markup(text, _ADVICE)
    refuse_markers(text)
    if is_table(file):
        return Content(*read_column(file), [])
    if has_tags(text):
        return _tagged_words(file)
    lines = ((number, undo_escapes(line)) for number, line in text.lines())
    utterances = paragraphs_of(lines) if paragraphs else (Utterance(*line) for line in lines)
    return Content(text.describe("text"), utterances, [])


def paragraphs_of(lines: Iterable[tuple[int, str]]) -> Iterator[Utterance]:
    """Yield what stands between blank lines. Each one's lines must be read before the next."""
    for is_gap, group in groupby(lines, lambda line: is_blank(line[1])):
        if not is_gap:
            number, first = next(group)
            yield Utterance(number, first, is_paragraph=True, more=(line for _, line in group))


def _verse(scripture: Scripture, passage: Passage) -> Utterance:
    first, last = passage.verses[0], passage.verses[-1]
    if not scripture.has_references:
        return Utterance(passage.line, passage.text)
    reference = format_reference(first) + f"-{last[2]}" * (last != first)
    return Utterance(passage.line, passage.text, title=first[0], reference=reference)


def _target_side(text: Text) -> Content | None:
    """Return a translation memory's text in the file's language, with its translations."""
    lang, errors = text.file.lang, []
    for source in sources_for(lang):
        try:
            pairs = read_translation_memory(text, source.lang, lang)
        except MissingLanguageError as error:
            errors.append(error)
            continue
        if not pairs:
            return None
        rows = zip(pairs.target.lines, pairs.target.texts, pairs.source.texts, strict=True)
        utterances = (Utterance(n, x, translations={UNSTATED: y} if y else {}) for n, x, y in rows)
        return Content(pairs.reading.kind, utterances, pairs.reading.warnings)
    labels = ", ".join(errors[0].labels) or "none"
    raise text.file.error(
        None,
        f"this has no text in '{lang}' with a translation; its languages are {labels}. "
        "Give a tagger for one of those.",
    )


def _conll_sentences(text: Text) -> Iterator[Utterance]:
    title = ""
    for block in conll_blocks(text):
        notes = {x["key"]: x["value"] for _, line in block.lines if (x := _COMMENT.match(line))}
        title = notes.get("newdoc id", title)
        tokens = [conll_token(*row) for row in conll_words(text.file, block.lines)]
        if not tokens:
            continue
        words, given = [token.word for token in tokens], Annotations()
        for token in tokens:
            given.append(None, token.lemma, token.features, token.gloss)
        surface = Surface.read(block.lines).segment(words)
        start, end = (milliseconds(notes.get(key, "")) for key in ("start", "end"))
        translations = {
            x[5:]: y for x, y in notes.items() if x[:5] == "text_" and is_registered(x[5:])
        }
        yield Utterance(
            tokens[0].line,
            surface.text,
            title=title,
            reference=notes.get("ref") or notes.get("sent_id", ""),
            speaker=notes.get("speaker") or notes.get("speaker_id", ""),
            times=None if start is None or end is None else (start, end),
            translations=translations
            | ({UNSTATED: notes["translation"]} if "translation" in notes else {}),
            words=words,
            tokens=surface.tokens,
            given=given,
        )


def _tagged_words(file: File) -> Content:
    kind, sentences = read_tokens(file)
    words = ((tokens[0].line, [token.word for token in tokens]) for tokens in sentences)
    return Content(kind, (Utterance(line, " ".join(x), words=x) for line, x in words), [])
