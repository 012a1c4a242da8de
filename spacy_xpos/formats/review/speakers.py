"""All that a job has from review pages, whether that came as saved pages or as their other files.

A saved page may be listed under `corrections` or `labelled`, or both, and gives its words, its
labelled sentences and its gold. Listed only as `gold`, it gives its gold alone.
"""

from collections.abc import Iterator
from dataclasses import replace

from ...text.annotations import Annotations
from ...text.language_codes import same_language
from ...text.private_words import is_contact
from ...text.segmented import SegmentedSentence
from ...text.tags import tag_bits
from ..io.reading import Reading
from ..io.text import Text
from ..jobs.manifest import Manifest, TaggedEntry
from ..tagged.sentence_set import sentence_key
from ..tagged.treebank import Sentence, Treebank, read_gold
from .answers import Answers
from .checked import UNSURE, CheckedSentence, checked_sentences
from .page_files import is_page_conllu
from .saved_page import SavedPage, is_saved_page, read_saved_page
from .sheets import is_sheet
from .voting import vote

_KIND = "review page"
_DISAGREEMENTS_SHOWN = 10
# Fewer taught no rule for other words in our trials, and a taught tokenizer is slower and larger.
_FEWEST_CUTS = 5


class Speakers:
    """The work of a job's speakers.

    Attributes:
        answers: The words on its saved pages.
        labelled: The sentences to learn from on those.
        gold: The sentences to measure on: those of its saved pages, of earlier rounds, and of its
            `gold` if a page saved that.
        readings: The record of each saved page.
        disagreements: A phrase for each place at which the saved pages differ.

    Raises:
        XposError: A page cannot be read, or is in another language.
    """

    def __init__(self, job: Manifest) -> None:
        _require_right_keys(job)
        pages = list(map(read_saved_page, job.pages))
        gold_entry = job.gold if job.gold and is_from_page(job.gold) else None
        if gold_entry and is_saved_page(gold_entry.file):
            if not any(page.file.path.samefile(gold_entry.file.path) for page in pages):
                pages.append(_gold_alone(read_saved_page(gold_entry.file)))
            gold_entry = None
        for page in pages:
            _require_language(page, job.lang)
        later = [next((x for x in pages if x.has_grown_from(page)), None) for page in pages]
        outcome = vote([page for page, copy in zip(pages, later, strict=True) if not copy])
        self.disagreements = outcome.disagreements
        self.readings = list(map(_reading, pages, later))
        if self.disagreements:
            self.readings[-1].warnings.append(_disagreement_warning(self.disagreements))
        self.answers = Answers(
            entries={word: tag_bits(tags) for word, tags in outcome.answers if tags},
            reading=Reading(""),
            unanswered=[word for word, tags in outcome.answers if not tags],
            forms=outcome.lemmas,
        )

        gold = [each for each in outcome.sentences if each.is_gold]
        gold += _in_conllu(gold_entry, is_gold=True) if gold_entry else []
        gold += [each for page in pages for each in page.earlier_gold]
        by_key = {sentence_key(each.words): each for each in reversed(gold)}  # the first one wins
        self._gold = list(reversed(by_key.values()))
        lessons = [each for each in outcome.sentences if sentence_key(each.words) not in by_key]
        self.gold, self.labelled = _tagged(self._gold), _tagged(lessons)
        in_files = (entry for entry in job.labelled if is_page_conllu(entry.file, "labelled"))
        self._lessons = lessons + [each for entry in in_files for each in _in_conllu(entry)]
        self._keys = by_key.keys() | {sentence_key(each.words) for each in lessons}

    def besides(self, entry: TaggedEntry, sentences: list[Sentence]) -> list[Sentence]:
        """Return a `labelled` file's sentences. If a page saved it, leave out those that are here.

        They would count twice, or the gold would be learned from.
        """
        if not any(is_page_conllu(entry.file, kind) for kind in ("labelled", "gold")):
            return sentences
        return [each for each in sentences if sentence_key(each.words) not in self._keys]

    def list_all_disagreements(self) -> None:
        """Make the warning of disagreements name every one, and not only the first few."""
        if self.disagreements:
            self.readings[-1].warnings[-1] = _disagreement_warning(self.disagreements, most=None)

    def gold_conllu(self) -> str:
        """Return the gold as a page saves it, for the next page to add to."""
        return "\n\n".join(each.as_conllu() for each in self._gold)

    def token_exceptions(self) -> dict[str, list[str]]:
        """Return how the speakers have split and joined words, with and without a capital.

        Those in the gold count too. A speaker cannot tell which sentences are gold, and only tags
        are scored on them.
        """
        cuts = {
            text: words
            for sentence in (*self._gold, *self._lessons)
            for text, words in sentence.exceptions().items()
            if not is_contact(text)
        }
        recased = {"".join(x): x for words in cuts.values() for x in _in_both_cases(words)}
        return recased | cuts

    def token_examples(self) -> list[SegmentedSentence]:
        """Return the sentences that teach the tokenizer: none, unless several were cut anew."""
        if sum(len(sentence.exceptions()) for sentence in self._lessons) < _FEWEST_CUTS:
            return []
        return [sentence.segmented for sentence in self._lessons if sentence.segmented]


def is_from_page(gold: TaggedEntry) -> bool:
    """Return whether a job's `gold` is a saved page, or the file of gold that a page saved."""
    return is_saved_page(gold.file) or is_page_conllu(gold.file, "gold")


def gold_of(job: Manifest) -> list[Treebank]:
    """Return what a job is scored on: its own `gold` if it has one, and then its speakers'."""
    own = job.gold and not is_from_page(job.gold) and read_gold(job.gold.file, job.gold.tag_map)
    of_speakers = Speakers(job).gold
    return [*([own] if own else []), *([Treebank(_KIND, of_speakers)] if of_speakers else [])]


def _require_language(page: SavedPage, lang: str) -> None:
    if "und" not in (lang, page.lang) and not same_language(page.lang, lang):
        raise page.file.error(
            None, f"this page is in '{page.lang}', but the build is for '{lang}'. Check the path."
        )


def _gold_alone(page: SavedPage) -> SavedPage:
    gold = [(sentence, time) for sentence, time in page.sentences if sentence.is_gold]
    return replace(page, words=[], lemmas=[], sentences=gold, unaccepted=0)


def _in_conllu(entry: TaggedEntry, is_gold: bool = False) -> list[CheckedSentence]:
    """Read a page's CoNLL-U. The user may have edited it, so its tags are read as any others."""
    lines = (line for _, line in Text(entry.file).lines())
    asked = {each.words: each.asked for each in checked_sentences(lines, is_gold)}
    return [
        CheckedSentence(
            words=tuple(sentence.words),
            tags=tuple(tag or UNSURE for tag in sentence.tags),
            is_gold=is_gold,
            asked=asked.get(tuple(sentence.words), ()),
        )
        for sentence in read_gold(entry.file, entry.tag_map).sentences
    ]


def _tagged(sentences: list[CheckedSentence]) -> list[Sentence]:
    """Return those of the sentences that have a tag."""
    return [
        Sentence(
            0,
            list(each.words),
            Annotations.of_tags([None if tag == UNSURE else tag for tag in each.tags]),
        )
        for each in sentences
        if set(each.tags) != {UNSURE}
    ]


def _reading(page: SavedPage, later_copy: SavedPage | None) -> Reading:
    answered = sum(bool(answer.tags) for answer, _ in page.words)
    gold = sum(sentence.is_gold for sentence, _ in page.sentences)
    kind = (
        f"{_KIND} with {answered:,} words, {len(page.sentences) - gold:,} sentences to learn "
        f"from and {gold:,} to measure on"
    )
    reading = Reading(
        str(page.file), kind + f", and {len(page.lemmas):,} lemmas" * bool(page.lemmas)
    )
    if later_copy:
        reading.warnings.append(
            f"{page.file}: {later_copy.file} is a later save of this work, so only that one counts."
        )
        count = len(page.words) + len(page.sentences)
        reading.skip("in an earlier save", 0, count)
        return reading
    reading.used = answered + len(page.lemmas) + len(page.sentences)
    reading.skip("where the speaker was unsure", 0, len(page.words) - answered)
    reading.skip("corrected but not accepted", 0, page.unaccepted)
    return reading


def _disagreement_warning(disagreements: list[str], most: int | None = _DISAGREEMENTS_SHOWN) -> str:
    lines = disagreements[:most]
    if len(lines) < len(disagreements):
        lines.append("To list them all, run `python -m spacy_xpos check` on the tagger's folder.")
    places = "one place" if len(disagreements) == 1 else f"{len(disagreements):,} places"
    return "\n  ".join([f"The speakers disagree in {places}, where the most votes win.", *lines])


def _in_both_cases(words: list[str]) -> Iterator[list[str]]:
    """Yield the words with their first letter small, and with it a capital."""
    joined = "\n".join(words)
    first = next((place for place, letter in enumerate(joined) if letter.isalpha()), 0)
    for case in (str.lower, str.upper):
        yield f"{joined[:first]}{case(joined[first])}{joined[first + 1 :]}".split("\n")


def _require_right_keys(job: Manifest) -> None:
    """Refuse a page's file that is given as something that it is not, and say what it is."""
    given = [
        *(("dictionaries", entry.file) for entry in job.dictionaries),
        *(("monolingual", file) for file in job.monolingual),
        *(("corrections", file) for file in job.corrections),
        *(("labelled", entry.file) for entry in job.labelled),
        *([("gold", job.gold.file)] if job.gold else []),
    ]
    for key, file in given:
        if key in ("dictionaries", "monolingual") and is_saved_page(file):
            content, right_key = "a speaker's page", "corrections"
        elif key in ("labelled", "gold") and is_sheet(file):
            content, right_key = "a speaker's answers on words", "corrections"
        elif key in ("corrections", "gold") and is_page_conllu(file, "labelled"):
            content, right_key = "a speaker's sentences to learn from", "labelled"
        elif key == "corrections" and is_page_conllu(file, "gold"):
            content, right_key = "a speaker's sentences to measure on", "gold"
        else:
            continue
        raise file.error(
            None, f"this holds {content}. Give it as --{right_key}, or under `{right_key}`."
        )
