"""The HTML report of a build: one file, with no script and nothing to fetch."""

import unicodedata
from collections import Counter
from pathlib import Path
from typing import Any

import jinja2
import numpy as np

from ..alignment.links import Links
from ..alignment.parallel_text import Shard, Source
from ..evaluation.sample import TaggedSample
from ..evaluation.scores import Scores
from ..text.corpus import sum_rows
from ..text.spelling import fold, is_punctuation
from ..text.tags import conversion_matrix
from .summary import Summary

_WORDS = 15
_SENTENCES = 5


def build_report(sample: TaggedSample, shard: Shard, links: list[Links], summary: Summary) -> str:
    template = Path(__file__).with_name("report.html").read_text(encoding="utf-8")
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"share": "{:.1%}".format, "number": "{:,}".format}
    return environment.from_string(template).render(
        details=summary.details,
        warnings=summary.warnings,
        scores=summary.scores,
        labels=sample.model.labels,
        distribution=_distribution(sample, shard.sources),
        doubts=_doubts(sample),
        sentences=_sentences(sample, shard, links),
        confusions=summary.scores and _confusions(summary.scores),
    )


def _distribution(
    sample: TaggedSample, sources: list[Source]
) -> list[tuple[str, float, float | None]]:
    """Each tag's share in the target, and in the sources."""
    labels = sample.model.labels
    ours = np.bincount(sample.tags, minlength=len(labels)) / max(len(sample.tags), 1)
    theirs: list[float | None] = [None] * len(labels)
    if sources and not sample.model.has_unnamed_classes:
        counts = sum(
            source.tags.sum(axis=0, dtype=float) for source in sources
        ) @ conversion_matrix(labels)
        theirs = (counts / max(counts.sum(), 1)).tolist()
    return sorted(zip(labels, ours.tolist(), theirs, strict=True), key=lambda row: -row[1])


def _doubts(sample: TaggedSample) -> list[dict[str, Any]]:
    """The words that are expected to cause the most errors."""
    text, labels, likely = sample.text, sample.model.labels, sample.likely_tags()
    keys, groups = text.group_words(fold)
    tokens = groups[text.ids]
    counts = np.bincount(tokens, minlength=len(keys))
    errors = np.bincount(tokens, 1 - likely[text.ids, sample.tags], len(keys))
    given = sum_rows(tokens, np.eye(len(labels))[sample.tags], len(keys))
    options = sum_rows(tokens, likely[text.ids], len(keys))
    spellings = {groups[word]: text.words[word] for word in np.argsort(text.word_counts())}
    worst = [key for key in np.argsort(-errors, kind="stable") if not is_punctuation(keys[key])]
    return [
        {
            "word": spellings[key],
            "share": counts[key] / len(tokens),
            "tag": labels[given[key].argmax()],
            "options": [
                (labels[k], options[key, k] / counts[key]) for k in np.argsort(-options[key])[:3]
            ],
        }
        for key in worst[:_WORDS]
    ]


def _sentences(sample: TaggedSample, shard: Shard, links: list[Links]) -> list[dict[str, Any]]:
    """Each word with its tag, and the source words that it is linked to."""
    source = shard.sources[0] if shard.sources and len(shard.sources[0].targets) else None
    text = shard.target
    numbers = source.targets if source else np.arange(len(text))
    readable = np.argsort(np.abs(text.lengths[numbers] - 11) // 4, kind="stable")[:200]
    shown = []
    for pair in readable[:: len(readable) // _SENTENCES + 1]:
        (words,) = sentence = text.select(numbers[[pair]])
        tags = [sample.model.labels[tag] for tag in sample.model.predict(sentence)]
        translation = source.text.sentence(source.sentences[pair]) if source else []
        partners: list[list[str]] = [[] for _ in words]
        if source:
            own = links[0].select((links[0].pair == pair) & (links[0].posterior > 0.3))
            for theirs, ours in zip(own.source, own.target, strict=True):
                partners[ours].append(translation[theirs])
        shown.append(
            {
                "direction": _direction("".join(words)),
                "translation": " ".join(translation),
                "tokens": list(zip(words, tags, map(" ".join, partners), strict=True)),
            }
        )
    return shown


def _direction(text: str) -> str:
    """By most letters: a Hebrew sentence may well start with a Latin name."""
    kinds = Counter(map(unicodedata.bidirectional, text))
    return "rtl" if kinds["R"] + kinds["AL"] > kinds["L"] else "ltr"


def _confusions(scores: Scores) -> dict[str, Any]:
    tags = list(dict.fromkeys([*scores.per_tag, *sorted(found for _, found in scores.confusions)]))
    rows = [
        (gold, row["words"], [scores.confusions.get((gold, found), 0) for found in tags])
        for gold, row in scores.per_tag.items()
    ]
    return {"tags": tags, "rows": rows}
