"""Running a pipeline on given words, and scoring it on gold tags."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc
from spacy.vocab import Vocab

from ..evaluation.analyses import Comparison, DictionaryScores, best_tags_of_classes
from ..evaluation.scores import Scores
from ..formats.tagged import Treebank
from ..models.chain import Chain
from ..text.lexicon import Lexicon
from ..text.tags import COARSE_TAGS, TO_COARSE, TO_UD, UD_TAGS
from .mapper import Mapper
from .tagger import Tagger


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
