"""One HTML file on which a corpus can be searched offline.

A million words must open and be searched at once, so the text is an array of 32-bit numbers, in
base 64. Each is that of a *form* (a spelling with its lemma and tag) times 4, plus 2 if its tag is
doubtful, plus 1 if a space follows it. page.js draws only the lines that are shown.
"""

import hashlib
from array import array
from base64 import b64encode

import numpy as np

from ...formats.tagged.utterances import TaggedSentence, plain
from ...formats.tagged.writers.writer import written_words
from ...text.tags import UD_TAGS
from ..templates import read_template, render, writing_direction
from .lemma_counts import Entry, LemmaCounts

DOUBTFUL_BELOW = 0.6  # the probability of a tag. docs/corpora.md says how often those are wrong
_SAMPLED_FORMS = 2000


class Concordance:
    def __init__(self) -> None:
        self._forms: dict[tuple[str, int], int] = {}  # by the spelling and the entry's number
        self._words, self._starts, self._texts = array("I"), array("I"), array("I")
        self._sources: dict[str, int] = {}
        self._notes: list[list[str]] = []  # each sentence's place, speaker and translation

    def add(self, source: str, sentence: TaggedSentence, entries: list[Entry]) -> None:
        """Add a sentence, with the entry of each of its words."""
        utterance, forms, numbers = sentence.utterance, self._forms, iter(entries)
        self._starts.append(len(self._words))
        self._texts.append(self._sources.setdefault(source, len(self._sources)))
        place = plain(utterance.reference) or f"line {utterance.line}"
        if utterance.times:
            minutes, seconds = divmod(utterance.times[0] // 1000, 60)
            place = f"{plain(utterance.reference)} {minutes}:{seconds:02}".strip()
        translation = plain(next(iter(utterance.translations.values()), ""))
        self._notes.append([place, plain(utterance.speaker), translation])
        for token in sentence.tokens:
            is_fused = len(written_words(token)) < len(token.words)
            for position, word in enumerate(token.words, 1):
                form = forms.setdefault((word.form, next(numbers).number), len(forms))
                is_doubtful = word.probability is not None and word.probability < DOUBTFUL_BELOW
                has_space = token.space_after if position == len(token.words) else is_fused
                self._words.append(4 * form + 2 * is_doubtful + has_space)

    def html(self, counts: LemmaCounts, lang: str, name: str) -> str:
        entries = counts.entries.values()
        spellings = [spelling for spelling, _ in self._forms]
        data = {
            "tags": UD_TAGS,
            "entries": [[x.lemma, UD_TAGS.index(x.tag), x.gloss] for x in entries],
            "listed": _packed([entry.number for entry in counts.listed()]),
            "spellings": spellings,
            "entryOfForm": _packed([entry for _, entry in self._forms]),
            "words": _packed(self._words),
            "starts": _packed([*self._starts, len(self._words)]),
            "textOfSentence": _packed(self._texts),
            "texts": list(self._sources),
            "notes": self._notes,
        }
        script = read_template("frequencies/page.js")
        return render(
            "frequencies/page.html",
            corpus=name,
            lang=lang.replace("_", "-"),
            direction=writing_direction("".join(spellings[:_SAMPLED_FORMS])),
            tags=[tag for tag in UD_TAGS if any(entry.tag == tag for entry in entries)],
            data=data,
            style=read_template("frequencies/page.css"),
            script=script,
            script_hash=b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        )


def _packed(numbers: "array[int] | list[int]") -> str:
    return b64encode(np.asarray(numbers, "<u4").tobytes()).decode()
