"""The user's own words, glosses and classes, under the words as the transcription writes them.

A tier of words may spell the transcription. Often it has an analysis instead, with morphemes in
their underlying forms, and with marks for clauses and for words that are not spoken:

    aabéváa                 tsáijyu
    #  aa  -Vbe  -va-pe     tsa-ijyu    ZERO

Its pieces are then matched with the written words by their letters.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import regex

from ....text.spelling import strip_accents
from ...io.text import tidy
from ..utterances import Utterance, split_off_marks
from .choosing import is_split_into_words
from .names import Role
from .tiers import Annotation, Tier
from .transcripts import Transcript

_JOINERS = ("-", "=", "~")
_LETTERS = regex.compile(r"[^\p{L}\p{N}]")
_MOST_INNER_CUTS = 0.2  # of a tier's pieces start inside a written word, if they are words
_MOST_PIECES = 5  # in one written word
_LEAST_LIKENESS = 0.34
_LONGEST_UTTERANCE = 300  # words. The time of matching grows with the square


class Written(NamedTuple):
    """An utterance in words, with the annotations of a tier of pieces that each is made of."""

    utterance: Utterance
    words: list[str]
    pieces: list[list[Annotation]]


def spelling_tier(transcript: Transcript) -> tuple[Tier, list[Written]] | None:
    """Return a tier whose words spell every utterance, if there is one. The coarsest is taken."""
    pieces = [x for x in _tiers_of_pieces(transcript) if transcript.roles[x] is not Role.MORPHEMES]
    for tier in sorted(pieces, key=lambda tier: len(tier.annotations)):
        if found := _spelled_by(transcript, tier):
            return tier, found
    return None


def values_of_words(
    transcript: Transcript, tier: Tier
) -> Iterator[tuple[Written, list[list[tuple[str, str]]]]]:
    """Yield each utterance, and for each word its morphemes with their values in `tier`."""
    pieces = _pieces_above(transcript, tier)
    if not pieces:
        return
    by_piece = tier.grouped_by(pieces)
    form_of = {x: top.value for top, each in tier.grouped_by(tier.level).items() for x in each}
    for written in _spelled_by(transcript, pieces) or _matched_with(transcript, pieces):
        found = ([x for piece in each for x in by_piece.get(piece, ())] for each in written.pieces)
        yield written, [[(tidy(form_of[x]), tidy(x.value)) for x in each] for each in found]


def tiers_of_words(transcript: Transcript, role: Role) -> list[Tier]:
    """Return the tiers with a role that annotate words or morphemes, those of whole words first."""
    tiers = [x for x in transcript.tiers_of(role) if _pieces_above(transcript, x)]
    return sorted(
        tiers,
        key=lambda x: (x.is_ours, _pieces_above(transcript, x) is not x.level),
    )


def _tiers_of_pieces(transcript: Transcript) -> list[Tier]:
    level = transcript.level
    return [x for x in transcript.roles if x.level is x and x.parent and x.parent.level is level]


def _pieces_above(transcript: Transcript, tier: Tier) -> Tier | None:
    """Return the highest tier that divides the utterances, at or above `tier`."""
    above = (x for x in _tiers_of_pieces(transcript) if tier in x.with_descendants())
    return next((x for x in above if x is not tier), None)


def _spelled_by(transcript: Transcript, tier: Tier) -> list[Written] | None:
    by_utterance, found, inner_cuts = tier.grouped_by(transcript.level), [], 0
    for annotation, utterance in transcript.utterances.items():
        text, end = tidy(utterance.text).lower(), 0
        written = Written(utterance, [], [])
        for piece in [*by_utterance.get(annotation, ()), None]:
            form = tidy(piece.value) if piece else ""
            if piece and not form:
                continue
            start = text.find(form.lower(), end) if piece else len(text)
            if start < 0 or any(map(str.isalnum, gap := text[end:start])):
                return None
            inner_cuts += bool(piece and start and text[start - 1].isalpha() and " " in text)
            before, word, after = split_off_marks(form)
            for marks, own in (
                (gap.split() + before, []),
                ([word] if piece else [], [piece]),
                (after, []),
            ):
                written.words.extend(marks)
                written.pieces.extend(own for _ in marks)  # type: ignore[misc]
            end = start + len(form.lower())
        found.append(written)
    is_of_words = is_split_into_words(tier) or len(tier.annotations) == len(by_utterance)
    has_whole_words = inner_cuts <= _MOST_INNER_CUTS * len(tier.annotations)
    has_phrases = sum(" " in x.strip() for x in tier.values) > len(tier.values) / 2
    return found if is_of_words and has_whole_words and not has_phrases else None


def _matched_with(transcript: Transcript, tier: Tier) -> Iterator[Written]:
    by_utterance = tier.grouped_by(transcript.level)
    for annotation, utterance in transcript.utterances.items():
        words = [
            word
            for before, core, after in map(split_off_marks, tidy(utterance.text).split())
            for word in (*before, core, *after)
        ]
        pieces = [x for x in by_utterance.get(annotation, ()) if _is_spoken(x.value, words)]
        is_short = max(len(words), len(pieces)) <= _LONGEST_UTTERANCE
        runs = match_pieces(words, [x.value for x in pieces] if is_short else [])
        yield Written(utterance, words, [pieces[run] for run in runs])


def _is_spoken(form: str, words: list[str]) -> bool:
    """Return False for a mark such as "#", "0_I" or "ZERO", unless the speaker has said that."""
    is_mark = not any(map(str.isalpha, form)) or form.strip("-=").startswith(
        ("0", "Ø", "∅", "ZERO")
    )
    return not is_mark or form in words


def match_pieces(words: list[str], pieces: list[str]) -> list[slice]:
    """Return the run of pieces that makes each word, which may be empty. The runs are in order.

    With like(i, k, j) as the likeness of word i to the pieces from k up to j, times its length:

        best[i][j] = max(best[i - 1][j], best[i][j - 1], best[i - 1][k] + like(i, k, j) for k < j)

    A run never parts a piece from one that a hyphen binds it to.
    """
    is_cut = [
        n in (0, len(pieces)) or not (pieces[n - 1].endswith("-") or pieces[n].startswith("-"))
        for n in range(len(pieces) + 1)
    ]
    ending_at = [
        [
            (start, _letter_pairs("".join(pieces[start:end])))
            for start in range(end - 1, max(end - _MOST_PIECES, 0) - 1, -1)
            if is_cut[start] and is_cut[end]
        ]
        for end in range(len(pieces) + 1)
    ]
    # Each cell has its score, and the runs of its words as a linked list.
    row: list[tuple[float, tuple | None]] = [(0.0, None)] * (len(pieces) + 1)
    for number, own in enumerate(map(_letter_pairs, words)):
        earlier, row = row, []
        for end, runs in enumerate(ending_at):
            best = max(earlier[end], *row[-1:], earlier[0], key=lambda cell: cell[0])
            for start, pairs in runs if own else ():
                likeness = 2 * len(own & pairs) / (len(own) + len(pairs))
                score = earlier[start][0] + likeness * len(own)
                if likeness >= _LEAST_LIKENESS and score > best[0]:
                    best = score, (number, slice(start, end), earlier[start][1])
            row.append(best)
    found, link = [slice(0)] * len(words), row[-1][1]
    while link:
        number, found[number], link = link[0], link[1], link[2]
    return found


@lru_cache(2**14)
def _letter_pairs(form: str) -> frozenset[str]:
    """Return a form's letters, and each two that are neighbours, without accents or marks."""
    letters = _LETTERS.sub("", strip_accents(form.lower()))
    padded = f" {letters} " if letters else ""
    return frozenset([*letters, *(padded[n : n + 2] for n in range(len(padded) - 1))])


def stem_value(morphemes: list[tuple[str, str]]) -> str:
    """Return the value of a word's only stem, given each morpheme's form and value."""
    stems = [
        value
        for form, value in morphemes
        if not any(x.startswith(_JOINERS) or x.endswith(_JOINERS) for x in (form, value))
    ]
    only = stems if len(morphemes) > 1 else [value for _, value in morphemes]
    return only[0] if len(only) == 1 else ""


def joined_value(morphemes: list[tuple[str, str]]) -> str:
    """Return the values of a word's morphemes, with a hyphen between those that have no mark."""
    text = ""
    for _, value in morphemes:
        is_bound = not text or text.endswith(_JOINERS) or value.startswith(_JOINERS)
        is_doubled = text.endswith(_JOINERS) and value.startswith(_JOINERS)
        text += value and ("" if is_bound else "-") + value[is_doubled:]
    return text
