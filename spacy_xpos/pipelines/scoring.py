"""Running a pipeline on a treebank, and scoring it against the gold tags.

`score` gives the pipeline the treebank's own words, and `score_raw_text` gives it paragraphs. This
module only collects the tags: `evaluation` does the arithmetic.
"""

from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc

from ..components.tagger import Tagger
from ..evaluation.analyses import Comparison, DictionaryScores, best_tags_of_classes
from ..evaluation.interval import accuracy_interval
from ..evaluation.lemmas import LemmaScores
from ..evaluation.raw_text import RawScores, ScoredToken
from ..evaluation.scores import Scores
from ..evaluation.trees import Arc, TreeScores
from ..formats.tagged.treebank import Sentence, Treebank
from ..models.chain.model import Chain
from ..text.lexicon import Lexicon
from ..text.tags import COARSE_TAGS, TO_COARSE, TO_UD, UD_TAGS
from ..text.trees import flaw_of
from .tagging_text import tag_paragraphs, tag_sentences

# Many treebanks mark no paragraphs, so all are scored on paragraphs of this many sentences.
_PARAGRAPH_SENTENCES = 5


class _Gold(NamedTuple):
    """The words of a treebank that have a tag, which are the only ones that are scored."""

    words: list[str]
    tags: list[str]
    sentence_numbers: list[int]


def score(
    nlp: Language,
    treebank: Treebank,
    rival: Language | None = None,
    dictionary: Lexicon | None = None,
    many_to_one: bool = False,
) -> Scores:
    """Score a pipeline on the tagged words of a treebank.

    The scores are on both 17 and 12 tags. They are on 12 alone if the treebank, or our tagger in
    either pipeline, has only those.

    Args:
        nlp: The pipeline to score. It need not be one of ours.
        treebank: The gold, in which at least one word has a tag, as `read_gold` ensures.
        rival: A second pipeline, to compare with by a paired bootstrap over the sentences.
        dictionary: A dictionary whose coverage and accuracy are measured too. By default it is the
            last one that limits the tags of our tagger, or else the one in its features.
        many_to_one: Whether to score each `tag_` as the gold tag that it most often coincides with,
            in place of `pos_`. A tagger of unnamed classes is always scored in this way.
    """
    gold = _tagged_words(treebank)
    model = _model_of(nlp)
    rival_model = None if rival is None else _model_of(rival)
    coarse_only = treebank.is_coarse or _has_coarse_tags(model) or _has_coarse_tags(rival_model)
    scores = _accuracy(nlp, treebank, gold, coarse_only=coarse_only, many_to_one=many_to_one)
    scores = replace(scores, interval=accuracy_interval(*_by_sentence(scores.right, gold)))

    if dictionary is None and model:
        # `pruning` holds any answers first, and then the dictionary if the method prunes.
        has_answers = bool(nlp.meta.get("xpos", {}).get("answered_words"))
        dictionaries = model.pruning[1:] if has_answers else model.pruning
        dictionary = dictionaries[-1] if dictionaries else model.features.lexicon
    if dictionary and dictionary.entries:
        labels = COARSE_TAGS if coarse_only else UD_TAGS
        dictionary_scores = DictionaryScores.measure(dictionary, gold.words, gold.tags, labels)
        scores = replace(scores, dictionary=dictionary_scores)

    if rival is not None:
        rival_scores = _accuracy(
            rival, treebank, gold, coarse_only=coarse_only, many_to_one=many_to_one
        )
        scores = replace(scores, comparison=_compare(scores, rival_scores, gold))
    return scores


def raw_paragraphs(sentences: list[Sentence]) -> list[str]:
    """Return the raw text of gold sentences, joined by spaces into paragraphs."""
    texts = [sentence.segmented.text for sentence in sentences if sentence.segmented]
    starts = range(0, len(texts), _PARAGRAPH_SENTENCES)
    return [" ".join(texts[start : start + _PARAGRAPH_SENTENCES]) for start in starts]


def score_raw_text(nlp: Language, treebank: Treebank) -> RawScores:
    """Score what `tag --paragraphs` would write for the raw text of a treebank, which must have it.

    Tags are compared as UD's 17, unless the treebank has only the 12 coarse ones.
    """
    conversion = TO_COARSE if treebank.is_coarse else TO_UD
    found = [
        [
            ScoredToken(token.form, [(word.form, conversion[word.upos]) for word in token.words])
            for token in tokens
        ]
        for tokens in tag_paragraphs(nlp, raw_paragraphs(treebank.sentences))
    ]
    gold = [_gold_tokens(sentence, conversion) for sentence in treebank.sentences]
    return RawScores.compare(gold, found)


def _gold_tokens(sentence: Sentence, conversion: dict[str, str]) -> list[ScoredToken]:
    assert sentence.segmented
    text, tokens = sentence.segmented
    tags = (conversion[tag] if tag else "" for tag in sentence.tags)
    words = zip(sentence.words, tags, strict=True)
    return [
        ScoredToken(text[token.start : token.end], list(islice(words, len(token.words) or 1)))
        for token in tokens
    ]


def _tagged_words(treebank: Treebank) -> _Gold:
    gold = _Gold(words=[], tags=[], sentence_numbers=[])
    for number, sentence in enumerate(treebank.sentences):
        for word, tag in zip(sentence.words, sentence.tags, strict=True):
            if tag:
                gold.words.append(word)
                gold.tags.append(tag)
                gold.sentence_numbers.append(number)
    return gold


def _accuracy(
    nlp: Language, treebank: Treebank, gold: _Gold, *, coarse_only: bool, many_to_one: bool
) -> Scores:
    """Tag the treebank with one pipeline, and return the scores that need nothing else."""
    model = _model_of(nlp)
    many_to_one |= bool(model and model.has_unnamed_classes)
    docs = tag_sentences(nlp, (sentence.words for sentence in treebank.sentences))
    predictions, lemmas = [], []
    arcs: list[tuple[Arc, Arc]] = []
    for sentence, doc in zip(treebank.sentences, docs, strict=True):
        arcs += _arcs(sentence, doc) if doc.has_annotation("DEP") else ()
        for gold_tag, lemma, token in zip(
            sentence.tags, sentence.annotations.lemmas, doc, strict=True
        ):
            if gold_tag:
                predictions.append(token.tag_ if many_to_one else token.pos_)
            if lemma and TO_UD.get(gold_tag or "") != "PUNCT":
                lemmas.append((token.text, lemma, token.lemma_))

    def tag_pairs(conversion: dict[str, str]) -> list[tuple[str, str]]:
        """Return the gold and the predicted tag of each word, converted to one tagset."""
        gold_tags = [conversion[tag] for tag in gold.tags]
        if many_to_one:
            predicted_tags = best_tags_of_classes(gold_tags, predictions)
        else:
            predicted_tags = [conversion.get(tag, tag) for tag in predictions]
        return list(zip(gold_tags, predicted_tags, strict=True))

    ud_pairs = None if coarse_only else tag_pairs(TO_UD)
    scores = Scores.compare(ud_pairs, tag_pairs(TO_COARSE), many_to_one, gold.words)
    scores = replace(scores, trees=TreeScores.compare(arcs) if arcs else None)
    has_lemmas = any(predicted for _, _, predicted in lemmas)
    return replace(scores, lemmas=LemmaScores.compare(lemmas)) if has_lemmas else scores


def _arcs(sentence: Sentence, doc: Doc) -> list[tuple[Arc, Arc]]:
    """Return each word's gold arc and its predicted one, unless the gold's heads make no tree."""
    gold = sentence.annotations
    return [
        ((head, relation), (0 if token.head == token else token.head.i + 1, token.dep_))
        for head, relation, token in zip(gold.heads, gold.relations, doc, strict=True)
        if head is not None
    ] * (not flaw_of(gold.heads))


def _compare(scores: Scores, rival_scores: Scores, gold: _Gold) -> Comparison:
    """Test the difference in accuracy between two pipelines, by resampling the sentences."""
    word_gains = scores.right.astype(int) - rival_scores.right  # 1, 0 or -1
    return Comparison.bootstrap(*_by_sentence(word_gains, gold))


def _by_sentence(values: np.ndarray, gold: _Gold) -> tuple[np.ndarray, np.ndarray]:
    """Return each sentence's sum of the words' `values`, and its number of words."""
    # Numbering the sentences again leaves out those that have no tagged word.
    _, sentence_of_word = np.unique(gold.sentence_numbers, return_inverse=True)
    return np.bincount(sentence_of_word, weights=values), np.bincount(sentence_of_word)


def _model_of(nlp: Language) -> Chain | None:
    """Return the model of the pipeline's first `xpos_tagger`, or None if there is none."""
    return next((pipe.state for _, pipe in nlp.pipeline if isinstance(pipe, Tagger)), None)


def _has_coarse_tags(model: Chain | None) -> bool:
    """Return whether a model gives the papers' 12 tags. UD's tagset has no PRT."""
    return model is not None and "PRT" in model.labels
