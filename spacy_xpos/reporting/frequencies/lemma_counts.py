"""A frequency list by lemma and class, which grows with the vocabulary and not with the corpus."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from ...formats.tagged.utterances import TaggedSentence, plain
from ...formats.writing.spreadsheets import Cell
from ...lemmas.edits import key_of
from ...text.corpus import Corpus
from ...text.private_words import contact_keys, is_contact
from ...text.spelling import fold

# Each column's heading, and its width in xlsx, in characters.
COLUMNS = {
    "lemma": 20, "class": 9, "count": 9, "per_million": 12, "texts": 7, "forms": 36, "gloss": 20,
    "example": 48, "translation": 48, "source": 24,
}  # fmt: skip
_EXAMPLE_LENGTH = 8  # tokens: enough for context, and quick to read
_LONGEST_EXAMPLE = 30  # tokens. Of a longer sentence, only a part is shown


@dataclass(slots=True)
class Entry:
    """A lemma with one tag. Punctuation has entries too, but is not listed."""

    number: int
    tag: str
    is_word: bool
    is_contact: bool
    spellings: Counter[str] = field(default_factory=Counter)
    forms: Counter[str] = field(default_factory=Counter)
    glosses: Counter[str] = field(default_factory=Counter)
    texts: int = 0
    last_text: tuple[str, str] | None = None
    example: tuple[str, str, str] = ("", "", "")  # with its translation and its source
    flaws: tuple[bool, int] | None = None  # of that: it has no translation, or an awkward length

    @property
    def lemma(self) -> str:
        return self.spellings.most_common(1)[0][0]

    @property
    def gloss(self) -> str:
        return next((gloss for gloss, _ in self.glosses.most_common() if gloss), "")


class LemmaCounts:
    def __init__(self) -> None:
        self.entries: dict[tuple[str, str, bool, bool], Entry] = {}

    def add(self, file: str, source: str, sentence: TaggedSentence) -> list[Entry]:
        """Count a sentence of a text, which is shown as `source`. Return each word's entry."""
        words, utterance, text, entries = sentence.words, sentence.utterance, (file, source), []
        translation = (
            "" if sentence.part else plain(next(iter(utterance.translations.values()), ""))
        )
        flaws = not translation, abs(len(words) - _EXAMPLE_LENGTH)
        whole = sentence.text
        may_show = not (is_contact(whole) or is_contact(translation))
        place = f"{source}, {plain(utterance.reference) or f'line {utterance.line}'}"
        forms = [word.form for word in words]
        contacts = () if may_show else contact_keys(Corpus.from_sentences([forms]), [whole])
        for position, word in enumerate(words):
            lemma = word.lemma or word.form.lower()
            is_private = not may_show and (fold(word.form) in contacts or is_contact(word.form))
            is_mark = word.form.isupper() and _is_bracketed(forms, position)
            key = key_of(lemma), word.upos, is_private, is_mark
            if not (entry := self.entries.get(key)):
                is_word = word.upos != "PUNCT" and any(map(str.isalnum, lemma))
                entry = self.entries[key] = Entry(
                    len(self.entries), word.upos, is_word and not is_mark, is_private
                )
            entry.spellings[lemma] += 1
            entry.forms[word.form.lower() if lemma.islower() else word.form] += 1
            entry.glosses[word.gloss] += 1
            if entry.last_text != text:
                entry.texts, entry.last_text = entry.texts + 1, text
            if may_show and (entry.flaws is None or flaws < entry.flaws):
                entry.flaws, entry.example = flaws, (whole, translation, place)
                if len(words) > _LONGEST_EXAMPLE:
                    near = words[max(position - _EXAMPLE_LENGTH, 0) : position + _EXAMPLE_LENGTH]
                    entry.example = f"… {' '.join(x.form for x in near)} …", "", place
            entries.append(entry)
        return entries

    def listed(self) -> list[Entry]:
        """Return the entries of words, the commonest first."""
        words = (entry for entry in self.entries.values() if entry.is_word)
        return sorted(words, key=lambda x: (-x.forms.total(), x.lemma, x.tag))

    def rows(self) -> Iterator[list[Cell]]:
        """Yield the cells of `COLUMNS`. A list may be passed on, so it has no contacts."""
        entries = self.listed()
        total = sum(entry.forms.total() for entry in entries)
        for entry in entries:
            if not entry.is_contact:
                uses, forms = (
                    entry.forms.total(),
                    ", ".join(x for x, _ in entry.forms.most_common()),
                )
                numbers = uses, round(1e6 * uses / total, 1), entry.texts
                yield [entry.lemma, entry.tag, *numbers, forms, entry.gloss, *entry.example]


def _is_bracketed(forms: list[str], position: int) -> bool:
    """Transcribers write their own remarks so: [PAUSE] or <UNCLEAR>."""
    return "".join(forms[max(position - 1, 0) : position + 2 : 2]) in ("[]", "<>")
