"""Scoring a pipeline on gold tags."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc
from spacy.vocab import Vocab

from ..components.mapper import Mapper
from ..components.tagger import Tagger
from ..corpus import Corpus
from ..evaluation.analyses import Comparison, DictionaryScores, best_tags_of_classes
from ..evaluation.scores import Scores
from ..formats.dictionary import read_dictionary
from ..formats.files import File
from ..formats.manifest import TaggedEntry, read_manifest
from ..formats.output import require_other_than, write_text
from ..formats.tagged import Treebank, read_gold
from ..lexicon import Lexicon
from ..models.chain import Chain
from ..tags import COARSE_TAGS, TO_COARSE, TO_UD, UD_TAGS
from .pipelines import load_pipeline


def evaluate(
    pipeline: str | Path | Language,
    gold: str | Path,
    *,
    output: str | Path | None = None,
    against: str | Path | Language | None = None,
    dictionaries: Sequence[str | Path] = (),
    many_to_one: bool = False,
) -> Scores | None:
    """Score `token.pos_` on a gold file, or on a manifest's. None if the manifest has no gold.

    `output` is a JSON file for the scores, and `against` a pipeline to compare with.
    `dictionaries` are analysed in place of the pipeline's own.
    """
    path = Path(gold)
    entry = (
        read_manifest(path).gold if path.suffix in (".yml", ".yaml") else TaggedEntry(File(path))
    )
    scores = None
    if entry:
        treebank, nlp = read_gold(entry.file, entry.tag_map), load_pipeline(pipeline)
        rival = None if against is None else load_pipeline(against)
        lexicon = _lexicon(dictionaries, nlp.meta["lang"], treebank) if dictionaries else None
        scores = score(nlp, treebank, rival, lexicon, many_to_one)
    if output:
        require_other_than(Path(output), path)
        content = scores.as_json() if scores else {"version": 1}
        write_text(Path(output), json.dumps(content, indent=2))
    return scores


def tag_sentences(nlp: Language, sentences: Iterable[list[str]]) -> Iterator[Doc]:
    """Tag sentences that are already split into words."""
    # Our components need only the text. A bare vocabulary is much faster, and keeps the words of
    # a gold file out of the pipeline's own.
    is_ours = all(isinstance(pipe, Tagger | Mapper) for _, pipe in nlp.pipeline)
    vocab = Vocab() if is_ours else nlp.vocab
    return nlp.pipe(
        Doc(vocab, words=words, sent_starts=[place == 0 for place in range(len(words))])
        for words in sentences
    )


def score(
    nlp: Language,
    treebank: Treebank,
    rival: Language | None = None,
    dictionary: Lexicon | None = None,
    many_to_one: bool = False,
) -> Scores:
    numbers, words, gold = zip(
        *(
            (number, word, tag)
            for number, sentence in enumerate(treebank.sentences)
            for word, tag in zip(sentence.words, sentence.tags, strict=True)
            if tag
        ),
        strict=True,
    )
    models = [_model(pipeline) for pipeline in (nlp, rival) if pipeline is not None]
    coarse = treebank.is_coarse or any(model and "PRT" in model.labels for model in models)
    scores = _scores(nlp, treebank, gold, coarse, many_to_one)
    if dictionary is None and models[0]:
        dictionary = (models[0].features.lexicon, *models[0].pruning)[-1]
    if dictionary and dictionary.entries:
        labels = COARSE_TAGS if coarse else UD_TAGS
        scores = replace(
            scores, dictionary=DictionaryScores.measure(dictionary, words, gold, labels)
        )
    if rival is not None:
        gains = scores.right.astype(int) - _scores(rival, treebank, gold, coarse, many_to_one).right
        sentences = np.unique(numbers, return_inverse=True)[1]
        comparison = Comparison.bootstrap(np.bincount(sentences, gains), np.bincount(sentences))
        scores = replace(scores, comparison=comparison)
    return scores


def _scores(
    nlp: Language, treebank: Treebank, gold: Sequence[str], coarse: bool, many_to_one: bool
) -> Scores:
    model = _model(nlp)
    many_to_one |= bool(model and model.has_unnamed_classes)
    docs = tag_sentences(nlp, (sentence.words for sentence in treebank.sentences))
    words, found = zip(
        *(
            (word, token.tag_ if many_to_one else token.pos_)
            for sentence, doc in zip(treebank.sentences, docs, strict=True)
            for word, tag, token in zip(sentence.words, sentence.tags, doc, strict=True)
            if tag
        ),
        strict=True,
    )

    def pairs(table: dict[str, str]) -> list[tuple[str, str]]:
        wanted = [table[tag] for tag in gold]
        given = (
            best_tags_of_classes(wanted, found) if many_to_one else [table.get(t, t) for t in found]
        )
        return list(zip(wanted, given, strict=True))

    return Scores.compare(None if coarse else pairs(TO_UD), pairs(TO_COARSE), many_to_one, words)


def _model(nlp: Language) -> Chain | None:
    return next((pipe.state for _, pipe in nlp.pipeline if isinstance(pipe, Tagger)), None)


def _lexicon(paths: Sequence[str | Path], lang: str, treebank: Treebank) -> Lexicon:
    read = (read_dictionary(File(Path(path), lang=lang), lang) for path in paths)
    text = Corpus.from_sentences(sentence.words for sentence in treebank.sentences)
    return Lexicon.for_text((entry for d in read for entry in d.entries.items()), text)
