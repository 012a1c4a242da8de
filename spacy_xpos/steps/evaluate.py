"""Scoring a pipeline on gold tags."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path

from spacy.language import Language
from spacy.tokens import Doc

from ..evaluation.scores import Scores
from ..formats.files import File
from ..formats.manifest import TaggedEntry, read_manifest
from ..formats.output import write_text
from ..formats.tagged import Treebank, read_gold
from .pipelines import load_pipeline


def evaluate(
    pipeline: str | Path | Language, gold: str | Path, *, output: str | Path | None = None
) -> Scores | None:
    """Score `token.pos_` on a gold file, or on a manifest's. None if the manifest has no gold.

    `output` is a JSON file to write the scores to.
    """
    path = Path(gold)
    entry = (
        read_manifest(path).gold if path.suffix in (".yml", ".yaml") else TaggedEntry(File(path))
    )
    scores = None
    if entry:
        treebank = read_gold(entry.file, entry.tag_map)
        scores = score(load_pipeline(pipeline), treebank)
    if output:
        write_text(
            Path(output), json.dumps(scores.as_json() if scores else {"version": 1}, indent=2)
        )
    return scores


def tag_sentences(nlp: Language, sentences: Iterable[list[str]]) -> Iterator[Doc]:
    """Tag sentences that are already split into words."""
    return nlp.pipe(
        Doc(nlp.vocab, words=words, sent_starts=[place == 0 for place in range(len(words))])
        for words in sentences
    )


def score(nlp: Language, treebank: Treebank) -> Scores:
    docs = tag_sentences(nlp, (sentence.words for sentence in treebank.sentences))
    pairs = [
        (tag, token.pos_)
        for sentence, doc in zip(treebank.sentences, docs, strict=True)
        for tag, token in zip(sentence.tags, doc, strict=True)
        if tag
    ]
    coarse = treebank.is_coarse or "PRT" in nlp.pipe_labels.get("xpos_tagger", ())
    return Scores.compare([pair[0] for pair in pairs], [pair[1] for pair in pairs], coarse)
