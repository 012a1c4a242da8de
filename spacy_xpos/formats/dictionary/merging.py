"""Translating a reader's entries, leaving out those that cannot be used, and merging the rest."""

from collections import Counter
from collections.abc import Callable, Iterable
from functools import cache

from ...errors import suggest
from ...text.annotations import Form, is_stem, short_gloss
from ...text.tags import UD_TAGS, tag_bits
from ..io.files import File
from ..io.reading import locate
from .entry import UNCLASSED, Context, Details, Entry, Role
from .fitting import SEVERAL_WORDS, Dictionary
from .headwords import SHORTEST_STEM

WordsOf = Callable[[str], list[str]]

# Many dictionaries list auxiliaries as verbs, and names as nouns. If a dictionary never uses the
# finer tag of a pair, each word with the broader tag may have the finer one too.
_FINER_AND_BROADER = [
    (tag_bits(["AUX"]), tag_bits(["VERB"])),
    (tag_bits(["PROPN"]), tag_bits(["NOUN"])),
]
# Labels by which a dictionary says that it does not know the class.
_UNDECIDED = {UNCLASSED, "??", "???", "unknown", "<not sure>", "not sure", "na", "n/a"}

# Reasons for `Reading.skip`.
_NO_TAG = "without a word or a tag"
_UNKNOWN_TAG = "with an unknown tag"
_NOT_A_WORD = "that are affixes, or have no part of speech"
_HALF_KNOWN = "of words that also have an unknown reading"

# A message shows this many unknown labels, each cut to this length.
_SHOWN_LABELS = 10
_SHOWN_CHARACTERS = 30


def merge_entries(
    file: File,
    entries: Iterable[Entry],
    context: Context,
    words_of: WordsOf | None,
) -> Dictionary:
    """Give each word the tags of all its entries, and count in `context.reading` what is left out.

    A word that has an entry of an unknown class is left out altogether. Its other entries would
    otherwise forbid the tag that the unknown one stands for.

    Args:
        file: The dictionary, for messages.
        entries: From its reader.
        context: As the reader had it.
        words_of: Finds the words in a headword. It is None for a format that has bare words.

    Raises:
        XposError: If no entry is usable, or as many have unknown labels as are usable.
    """
    reading = context.reading
    dictionary = Dictionary({}, reading)
    used: list[tuple[int, str, int, Details | None]] = []  # with the word or stem, and its tags
    unknown_labels: Counter[str] = Counter()
    undecided_words: set[str] = set()

    @cache
    def bits_of(label: str) -> int | None:
        is_undecided = label.lower() in _UNDECIDED and not context.tag_names.is_mapped(label)
        return None if is_undecided else context.tag_names.bits(label)

    for line, written, label, details in entries:
        written = written.strip()
        bits = bits_of(label)
        if bits and written.isalpha():  # a fast path for the usual entry
            used.append((line, written, bits, details))
            continue
        words = words_of(written) if words_of else [written]
        for word in words:
            if not word or not label:
                reading.skip(_NO_TAG, line)
            elif bits is None:
                undecided_words.add(word.casefold())
                is_undecided = label.lower() in _UNDECIDED
                reading.skip(_NO_TAG if is_undecided else _UNKNOWN_TAG, line)
                unknown_labels.update([] if is_undecided else [label])
            elif not bits or (is_stem(word) and not (words_of and _is_usable_stem(word, written))):
                reading.skip(_NOT_A_WORD, line)
            elif len(parts := word.split()) > 1:
                _add(dictionary.phrases, " ".join(parts), bits)
                dictionary.phrase_lines.setdefault(" ".join(parts), []).append(line)
                reading.skip(SEVERAL_WORDS, line)
            else:
                used.append((line, word, bits, details))
        if bits and written not in words and " " not in written and not any(map(is_stem, words)):
            _add(dictionary.as_written, written, bits)

    _report_unknown_labels(file, unknown_labels, len(used), context)
    is_corrected = context.role is Role.CORRECTIONS
    lemma_of = cache(lambda headword: (words_of(headword)[0] if words_of else headword).strip())
    for line, word, bits, details in used:
        if details:
            headword, features, gloss = details
            lemma = headword and lemma_of(headword)
            gloss = gloss if is_corrected else gloss and short_gloss(gloss)
            dictionary.forms.append(Form(word, bits, lemma, features, gloss))
        if undecided_words and word.casefold() in undecided_words:
            reading.skip(_HALF_KNOWN, line)
        else:
            table = dictionary.stems if "-" in word and is_stem(word) else dictionary.entries
            table[word] = table.get(word, 0) | bits
            reading.used += 1
    if not (used or dictionary.phrases or (is_corrected and reading.warnings)):
        causes = "; ".join(reading.describe_skipped()) or "it is empty"
        raise file.error(
            None, f"no entry can be used ({causes}). Give words with their parts of speech."
        )
    if not is_corrected:  # our own draft tells those tags apart
        _allow_finer_tags(dictionary, {bits for _, _, bits, _ in used})
    return dictionary


def _add(table: dict[str, int], word: str, bits: int) -> None:
    table[word] = table.get(word, 0) | bits


def _is_usable_stem(stem: str, written: str) -> bool:
    """Tell a stem from an affix that is labelled with the class of the words that it joins."""
    return len(stem.strip("-")) >= SHORTEST_STEM or written.startswith(("~", "*"))


def _allow_finer_tags(dictionary: Dictionary, used_tag_sets: set[int]) -> None:
    for finer, broader in _FINER_AND_BROADER:
        if not any(bits & finer for bits in used_tag_sets):
            tables = dictionary.entries, dictionary.phrases, dictionary.stems, dictionary.as_written
            for table in tables:
                table |= {word: bits | finer for word, bits in table.items() if bits & broader}


def _report_unknown_labels(
    file: File, unknown: Counter[str], usable: int, context: Context
) -> None:
    """Warn of unknown labels, or raise an error if their entries are as many as the usable ones.

    A few unknown labels are normal in a real dictionary. So many suggest that we have misread it.
    """
    if not unknown:
        return
    reading = context.reading
    commonest = ", ".join(
        f"'{label[:_SHOWN_CHARACTERS]}' ({count:,})"
        for label, count in unknown.most_common(_SHOWN_LABELS)
    )
    hidden = len(unknown) - _SHOWN_LABELS
    more = f" and {hidden:,} more" if hidden > 0 else ""
    suggestion = suggest(next(iter(unknown))[:_SHOWN_CHARACTERS], UD_TAGS)
    hint = f"{suggestion} " if suggestion.startswith("Did") else ""  # and not a list of all tags
    if len(unknown) > unknown.total() / 2 > 1:  # so many different ones are more likely words
        hint += "If the table has no parts of speech, add a column with the heading 'class'. "
    sheet, line = locate(reading.first_line(_UNKNOWN_TAG), reading.parts)
    error = file.error(
        line,
        f"unknown tags{sheet and f', first in {sheet}'}: {commonest}{more}. {hint}Use UD tags, "
        "or translate these with a `tag_map` for this dictionary in the manifest.",
    )
    if unknown.total() >= usable:
        raise error
    reading.warnings.append(f"{error} Their words are left out.")
