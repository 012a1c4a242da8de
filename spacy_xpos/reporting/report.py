"""The HTML report of a build: one file, with no script and nothing to fetch.

This module computes the report's tables, and the Jinja template report.html lays them out. The
named tuples below are what the template receives. docs/report.md describes the page.

In array shapes, K is the number of the tagger's labels. A *key* stands for all the spellings of a
word that `fold` makes equal, such as "The" and "the".
"""

from typing import NamedTuple

import numpy as np

from ..about import DEFAULT_METHOD
from ..alignment.links import Links
from ..alignment.parallel_text import Shard, Source
from ..evaluation.sample import TaggedSample
from ..evaluation.scores import Scores
from ..formats.review.page_languages import english
from ..formats.tagsets.tag_guide import COARSE_GUIDE
from ..models.chain.model import Chain
from ..text.corpus import Corpus, sum_rows
from ..text.language_codes import name_of_tag
from ..text.lexicon import Lexicon
from ..text.spelling import fold, is_punctuation
from ..text.tags import TO_UD, conversion_matrix
from .sections.additions import helpful_additions
from .sections.changed_words import ChangedWord
from .sections.lemmas import LemmaSection
from .sections.trees import Drawing
from .summary import Summary, encoder_lines
from .templates import render, writing_direction
from .verdict import verdict_of

_UNCERTAIN_WORDS = 15  # the rows of the table of the least certain words
_TAGS_PER_WORD = 2  # the other tags that are offered for each of them, at most
_LEAST_PROBABILITY = 0.03  # of such a tag

_SAMPLE_SENTENCES = 5  # at most
_SENTENCE_CANDIDATES = 200  # the samples are spread over this many sentences of the best length
_SENTENCE_LENGTH = 11  # tokens: about one line of the page
_SENTENCE_LENGTH_STEP = 4  # distances from that length are compared in steps of so many tokens
_LEAST_SHOWN_POSTERIOR = 0.3  # weaker links are too doubtful to show


class _TagShare(NamedTuple):
    tag: str
    target: float  # its share of the target's tokens
    source: float | None  # its share of the sources' tokens, if the two can be compared


class _UncertainWord(NamedTuple):
    word: str  # its commonest spelling
    share: float  # of all tokens
    tag: str  # the one that the tagger gives it most often
    other_tags: list[str]  # those that it may have instead, the likeliest first


class _SampleToken(NamedTuple):
    word: str
    tag: str
    linked_words: str  # the source words that it is linked to, separated by spaces


class _SampleSentence(NamedTuple):
    tokens: list[_SampleToken]
    direction: str  # "ltr" or "rtl", for HTML's `dir`
    translation: str  # empty if there is none


class _ConfusionRow(NamedTuple):
    gold: str
    total: float  # the number of tokens with this gold tag
    counts: list[int]  # how many of them got each tag of `_ConfusionMatrix.tags`


class _ConfusionMatrix(NamedTuple):
    tags: list[str]  # the predicted tag of each column
    rows: list[_ConfusionRow]


def build_report(
    sample: TaggedSample,
    lemmas: LemmaSection,
    drawings: list[Drawing],
    shard: Shard,
    links: list[Links],
    answers: Lexicon,
    changed_words: list[ChangedWord],
    summary: Summary,
) -> str:
    """Return the report's HTML.

    Args:
        sample: The new tagger with some text that it has tagged, for the statistics.
        lemmas: Some of its lemmas.
        drawings: Some of its trees, if it has a parser.
        shard: The text from which the sample sentences are taken, with its translations.
        links: The links of each of `shard.sources`. Only the first source is shown.
        answers: The words that a speaker has answered.
        changed_words: Those whose class the user's tags have changed.
        summary: The build's metadata, warnings and scores.
    """
    return render(
        "report.html",
        verdict=verdict_of(summary),
        folder=summary.out.name,
        additions=helpful_additions(summary.details),
        language=name_of_tag(summary.details["lang"]),
        guide=_guide_to(sample.model.labels),
        details=summary.details,
        is_default_method=summary.details["method"] == DEFAULT_METHOD,
        encoder_lines=encoder_lines(summary.details),
        warnings=summary.warnings,
        scores=summary.scores,
        labels=sample.model.labels,
        distribution=_tag_distribution(sample, shard.sources),
        changed_words=changed_words,
        lemmas=lemmas,
        drawings=drawings,
        uncertain_words=_uncertain_words(sample, answers),
        sentences=_sample_sentences(sample.model, shard, links),
        confusions=_confusion_matrix(summary.scores) if summary.scores else None,
    )


def _guide_to(labels: tuple[str, ...]) -> dict[str, tuple[str, str]]:
    """Return the meaning of each of the tagger's labels, with examples. Classes have none."""
    guide = english().tag_guide()
    if "PRT" not in labels:
        return {label: guide[label] for label in guide if label in labels}
    # Some of the papers' 12 tags cover several of UD's.
    return {label: COARSE_GUIDE.get(label) or guide[TO_UD[label]] for label in labels}


def _tag_distribution(sample: TaggedSample, sources: list[Source]) -> list[_TagShare]:
    """Return each tag's share in the target and in the sources, the target's commonest first."""
    labels = sample.model.labels
    target_shares = np.bincount(sample.tags, minlength=len(labels)) / max(len(sample.tags), 1)
    source_shares: list[float | None] = [None] * len(labels)
    if sources and not sample.model.has_unnamed_classes:
        ud_totals = sum(source.tags.sum(axis=0, dtype=float) for source in sources)  # [17]
        totals = ud_totals @ conversion_matrix(labels)  # [K]
        source_shares = (totals / max(totals.sum(), 1)).tolist()
    rows = [
        _TagShare(tag, target, source)
        for tag, target, source in zip(labels, target_shares.tolist(), source_shares, strict=True)
    ]
    return sorted(rows, key=lambda row: -row.target)


def _uncertain_words(sample: TaggedSample, answers: Lexicon) -> list[_UncertainWord]:
    """Return the words that are expected to cause the most errors, without punctuation.

    Words that a speaker has answered are settled, and so are left out.
    A key's expected errors are the sum, over its tokens, of 1 - p(predicted tag | word).
    """
    text = sample.text
    labels = sample.model.labels
    probabilities = sample.likely_tags()  # [words, K]: p(tag | word)
    keys, key_of_word = text.group_words(fold)
    key_of_token = key_of_word[text.ids]

    key_counts = np.bincount(key_of_token, minlength=len(keys))
    token_errors = 1 - probabilities[text.ids, sample.tags]
    expected_errors = np.bincount(key_of_token, weights=token_errors, minlength=len(keys))
    # Both are [keys, K]: how often each tag was given, and how often it is expected to be right.
    predicted_counts = sum_rows(key_of_token, np.eye(len(labels))[sample.tags], len(keys))
    expected_counts = sum_rows(key_of_token, probabilities[text.ids], len(keys))
    spellings = text.commonest_words(key_of_word)

    rows: list[_UncertainWord] = []
    for key in np.argsort(-expected_errors, kind="stable"):
        if len(rows) == _UNCERTAIN_WORDS:
            break
        given = predicted_counts[key].argmax()
        shares = expected_counts[key] / key_counts[key]
        other_tags = [
            labels[tag]
            for tag in np.argsort(-shares, kind="stable")
            if tag != given and shares[tag] >= _LEAST_PROBABILITY
        ]
        if other_tags and not is_punctuation(keys[key]) and not answers.bits(keys[key]):
            share = key_counts[key] / len(key_of_token)
            rows.append(
                _UncertainWord(spellings[key], share, labels[given], other_tags[:_TAGS_PER_WORD])
            )
    return rows


def _sample_sentences(model: Chain, shard: Shard, links: list[Links]) -> list[_SampleSentence]:
    """Return a few tagged sentences, with their links to the first source if that has any pairs."""
    text = shard.shown or shard.target
    if not shard.sources or not len(shard.sources[0].targets):
        return [
            _tag_sentence(model, text, sentence, source_words=[], links=[], translation="")
            for sentence in _choose_readable(text.lengths)
        ]

    source, source_links = shard.sources[0], links[0]
    is_confident = source_links.posterior > _LEAST_SHOWN_POSTERIOR
    sentences = []
    for pair in _choose_readable(text.lengths[source.targets]):
        pair_links = source_links.select((source_links.pair == pair) & is_confident)
        sentences.append(
            _tag_sentence(
                model,
                text,
                source.targets[pair],
                source_words=source.text.sentence(source.sentences[pair]),
                links=list(zip(pair_links.source, pair_links.target, strict=True)),
                translation=source.as_typed[source.sentences[pair]],
            )
        )
    return sentences


def _choose_readable(lengths: np.ndarray) -> np.ndarray:
    """Return the positions in `lengths` of a few sentences that are neither short nor long."""
    costs = np.abs(lengths - _SENTENCE_LENGTH) // _SENTENCE_LENGTH_STEP
    candidates = np.argsort(costs, kind="stable")[:_SENTENCE_CANDIDATES]
    stride = len(candidates) // _SAMPLE_SENTENCES + 1
    return candidates[::stride]


def _tag_sentence(
    model: Chain,
    text: Corpus,
    number: int,
    source_words: list[str],
    links: list[tuple[int, int]],
    translation: str,
) -> _SampleSentence:
    """Tag sentence `number` of `text`. Each link is (source position, target position)."""
    words = text.sentence(number)
    tags = model.predict(text.select(np.array([number])))
    linked_words: list[list[str]] = [[] for _ in words]
    for source_position, target_position in links:
        linked_words[target_position].append(source_words[source_position])
    tokens = [
        _SampleToken(word, model.labels[tag], " ".join(linked))
        for word, tag, linked in zip(words, tags, linked_words, strict=True)
    ]
    return _SampleSentence(tokens, writing_direction("".join(words)), translation)


def _confusion_matrix(scores: Scores) -> _ConfusionMatrix:
    """Return a row for each gold tag, the commonest first.

    The columns have the same order, and are followed by any tags that only the tagger gave.
    """
    per_tag = scores.per_tag
    predicted_tags = {predicted for _, predicted in scores.confusions}
    columns = [*per_tag, *sorted(predicted_tags - per_tag.keys())]
    rows = [
        _ConfusionRow(
            gold=gold,
            total=tag_scores["words"],
            counts=[scores.confusions.get((gold, predicted), 0) for predicted in columns],
        )
        for gold, tag_scores in per_tag.items()
    ]
    return _ConfusionMatrix(tags=columns, rows=rows)
