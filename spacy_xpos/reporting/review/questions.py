"""The words to ask a speaker about, with a guess and examples for each.

`priorities` ranks the words, and explains what a *key* is.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np
from spacy.language import Language

from ...alignment.parallel_text import Shard
from ...formats.review.sheets import EXAMPLES, Example, Question
from ...pipelines.tagging_text import tag_sentences
from ...text.corpus import Corpus
from ...text.tags import UD_TAGS
from ..as_typed import spaces_of
from .priorities import Priorities, is_askable, predict_tags

_GUESS_RATIO = 0.3  # the guess lists every tag that is at least this common, relative to the first

_EXAMPLE_CANDIDATES = 40  # a word's examples are chosen from up to this many sentences
_EXAMPLE_LENGTH = 10  # tokens: enough for context, and quick to read
_EXAMPLE_LENGTH_STEP = 3  # a sentence costs a point for each such step away from that
_UNTRANSLATED_COST = 100  # points: more than any ordinary length costs


class _Example(NamedTuple):
    sentence: int  # its number in the text
    position: int  # of the word in it
    tag: str  # the pipeline's tag for the word there


def choose_questions(
    shard: Shard, priorities: Priorities, nlp: Language, asked: set[str], size: int
) -> list[Question]:
    """Return questions about the words with the highest priority, the highest first.

    Args:
        shard: The text from which the words and their examples are taken.
        priorities: Those of its words.
        nlp: The pipeline whose errors are to be corrected.
        asked: Keys to leave out, because they are on an earlier sheet.
        size: The number of questions. There are fewer if the text runs out of words.
    """
    text = shard.target
    keys, key_of_word, key_counts, predicted, frequencies, error_weights = priorities
    key_of_token = key_of_word[text.ids]
    spellings = text.commonest_words(key_of_word)
    translations = find_translations(shard)
    sentence_of_token = text.sentence_of_token()
    questions: list[Question] = []
    for key in np.argsort(-frequencies * error_weights, kind="stable").tolist():
        if len(questions) == size:
            break
        if keys[key] in asked or not is_askable(keys[key]):
            continue
        tokens = np.flatnonzero(key_of_token == key)
        examples = _choose_examples(nlp, text, tokens, sentence_of_token[tokens], translations)
        sentence, position, _ = examples[0]
        [doc] = tag_sentences(nlp, [text.sentence(sentence)])
        questions.append(
            Question(
                word=spellings[key],
                guess=_guess(predicted[key], examples),
                count=int(key_counts[key]),
                examples=[_shown(shard, example, translations) for example in examples],
                lemma=doc[position].lemma_,
            )
        )
    return questions


def _guess(tag_shares: np.ndarray, examples: list[_Example]) -> str:
    """Return the pipeline's usual tags for a word, the commonest first, as in "NOUN VERB"."""
    if not tag_shares.any():  # the word was not in the tagged sample
        return examples[0].tag
    least_share = _GUESS_RATIO * tag_shares.max()
    commonest_first = np.argsort(-tag_shares, kind="stable")
    return " ".join(UD_TAGS[tag] for tag in commonest_first if tag_shares[tag] >= least_share)


def find_translations(shard: Shard) -> dict[int, str]:
    """Return each target sentence's translation in the first source that has one."""
    return {
        target: source.as_typed[sentence]
        for source in reversed(shard.sources)
        for target, sentence in zip(source.targets.tolist(), source.sentences.tolist(), strict=True)
    }


def _choose_examples(
    nlp: Language,
    text: Corpus,
    tokens: np.ndarray,
    token_sentences: np.ndarray,
    translations: dict[int, str],
) -> list[_Example]:
    """Return up to `EXAMPLES` sentences for a word, which show it with different tags if possible.

    `tokens` are the word's positions in `text`, and `token_sentences` the sentence of each.
    """
    sentences, first_occurrences = np.unique(token_sentences, return_index=True)
    best = _best_candidates(text, sentences, translations)
    sentences = sentences[best]
    positions = tokens[first_occurrences[best]] - text.offsets[sentences]  # within each sentence

    candidates = text.select(sentences)
    tags = predict_tags(nlp, candidates)
    word_tags = np.array(tags)[candidates.offsets[:-1] + positions]
    examples = [
        _Example(int(sentence), int(position), UD_TAGS[tag])
        for sentence, position, tag in zip(sentences, positions, word_tags, strict=True)
    ]
    return _alternate_tags(examples)[:EXAMPLES]


def _shown(shard: Shard, example: _Example, translations: dict[int, str]) -> Example:
    sentence, position, _ = example
    words = shard.words_as_spelled(sentence)
    pieces = [x + " " * space for x, space in zip(words, spaces_of(shard, sentence), strict=True)]
    return Example(
        before="".join(pieces[:position]),
        word=words[position],
        after="".join(pieces[position:]).removeprefix(words[position]),
        translation=translations.get(sentence, ""),
    )


def _best_candidates(
    text: Corpus, sentences: np.ndarray, translations: dict[int, str]
) -> np.ndarray:
    """Return the positions in `sentences` of those that are easiest to read, the best first.

    Sentences without a translation are used only if there are too few others.
    """
    is_untranslated = np.array([sentence not in translations for sentence in sentences.tolist()])
    length_costs = np.abs(text.lengths[sentences] - _EXAMPLE_LENGTH) // _EXAMPLE_LENGTH_STEP
    costs = length_costs + _UNTRANSLATED_COST * is_untranslated
    translated_count = (~is_untranslated).sum()
    count = min(max(translated_count, EXAMPLES), _EXAMPLE_CANDIDATES)
    return np.argsort(costs, kind="stable")[:count]


def _alternate_tags(examples: list[_Example]) -> list[_Example]:
    """Reorder examples so that the first of each tag comes before the second of any, and so on."""
    tag_counts: Counter[str] = Counter()
    ranks = []
    for example in examples:
        ranks.append(tag_counts[example.tag])
        tag_counts[example.tag] += 1
    return [examples[number] for number in np.argsort(ranks, kind="stable")]
