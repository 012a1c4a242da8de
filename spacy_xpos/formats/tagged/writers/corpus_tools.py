"""Writing for concordancers: vertical files for CQPweb and Sketch Engine, and word_TAG for AntConc.

    <text id="stories_hare" name="stories/hare">
    <s n="1" ref="hare.001" speaker="Asha" start="1.250" end="2.900">
    Watoto   NOUN   mtoto   child   _
    </s>
    </text>

A word's line has its form, its tag, its lemma, its gloss and its features, with tabs between them.
"""

import re
from collections.abc import Iterable
from html import escape
from typing import BinaryIO

from anyascii import anyascii

from ...writing.spreadsheets import NOT_IN_XML
from ..utterances import TaggedSentence, plain, seconds
from .writer import Options, UniqueNames, Writer, by_text

_NOT_IN_ID = re.compile(r"\W+", re.ASCII)  # CQPweb allows nothing else
_LONGEST_ID = 40


class VerticalWriter(Writer):
    def __init__(self, stream: BinaryIO, options: Options) -> None:
        super().__init__(stream, options)
        self._unique = UniqueNames("_")

    def add(self, name: str, sentences: Iterable[TaggedSentence]) -> None:
        for title, own in by_text(name, sentences):
            # The files of a folder are loaded together, so a title alone may not be unique.
            whole_name = name if title == name else f"{name} {title}"
            label = _NOT_IN_ID.sub("_", anyascii(whole_name)).strip("_")[-_LONGEST_ID:] or "text"
            self._write([_start_tag("text", id=self._unique(label), name=title)])
            for number, sentence in enumerate(own, 1):
                utterance = sentence.utterance
                start, end = map(seconds, utterance.times) if utterance.times else ("", "")
                facts = {
                    "ref": utterance.reference,
                    "speaker": utterance.speaker,
                    "start": start,
                    "end": end,
                }
                rows = (
                    "\t".join(
                        value or "_" for value in (x.form, x.upos, x.lemma, x.gloss, x.features)
                    )
                    for x in sentence.words
                )
                words = escape("\n".join(rows), quote=False)
                self._write([_start_tag("s", n=str(number), **facts), words, "</s>"])
            self._write(["</text>"])

    def _write(self, lines: list[str]) -> None:
        self.stream.write(NOT_IN_XML.sub("\ufffd", "\n".join(lines) + "\n").encode())


def _start_tag(element: str, /, **attributes: str) -> str:
    """The tools know only XML's own five entities, so an apostrophe stays as it is."""
    values = {
        x: escape(plain(y), quote=False).replace('"', "&quot;") for x, y in attributes.items()
    }
    return f"<{element}" + "".join(f' {x}="{y}"' for x, y in values.items() if y) + ">"


class AntConcWriter(Writer):
    def add(self, name: str, sentences: Iterable[TaggedSentence]) -> None:
        for sentence in sentences:
            # A space ends a word there, so each part of a word that has one gets the tag.
            items = (f"{part}_{word.upos}" for word in sentence.words for part in word.form.split())
            self.stream.write(f"{' '.join(items)}\n".encode())
