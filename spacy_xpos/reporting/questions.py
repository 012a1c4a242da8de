"""Choosing the words to ask a speaker about."""

from collections import Counter

import numpy as np
from spacy.language import Language

from ..alignment.parallel_text import Shard
from ..components.scoring import tag_sentences
from ..constraints.types import Evidence, TypeConstraints
from ..constraints.word_evidence import normalize_rows
from ..formats.sheets import EXAMPLES, Question
from ..runtime.progress import announce
from ..text.corpus import Corpus, sum_rows
from ..text.spelling import fold, shape
from ..text.tags import TO_UD, UD_TAGS

_TAGGED_TOKENS = 150_000
_STRETCH = 5_000  # tokens
_CANDIDATES = 40  # sentences from which a word's examples are chosen


def choose_questions(
    shard: Shard,
    evidence: Evidence,
    types: TypeConstraints,
    nlp: Language,
    asked: set[str],
    size: int,
) -> list[Question]:
    """Those with the most errors to mend: frequency * (doubt + disagreement between sources)."""
    announce("  Choosing words")
    text = shard.target
    keys, groups = text.group_words(fold)
    tokens, counts = groups[text.ids], np.bincount(groups[text.ids])
    likely, disagreement = _opinions(text, evidence, types)
    uses = text.word_counts()[:, None]
    likely, disagreement = (
        sum_rows(groups, x * uses, len(keys)) / counts[:, None] for x in (likely, disagreement)
    )
    given = _tags_given(nlp, text, groups)
    doubt = 1 - (likely * np.where(given.any(axis=1, keepdims=True), given, likely)).sum(axis=1)
    # Even a confident guess may not be what this language's grammarians would say.
    gain = _frequencies(shard, text, tokens) * (0.05 + doubt + 0.25 * disagreement[:, 0])

    spellings = {groups[word]: text.words[word] for word in np.argsort(uses[:, 0], kind="stable")}
    translations, sentence_of = _translations(shard), text.sentence_of_token()
    questions: list[Question] = []
    for key in np.argsort(-gain, kind="stable").tolist():
        word = keys[key]
        if word in asked or not any(map(str.isalpha, word)) or "d" in shape(word) or "?" in word:
            continue
        places = np.flatnonzero(tokens == key)
        examples = _examples(nlp, text, places, sentence_of[places], translations)
        tags = (
            given[key] if given[key].any() else np.eye(len(UD_TAGS))[UD_TAGS.index(examples[0][2])]
        )
        guess = [
            UD_TAGS[k] for k in np.argsort(-tags, kind="stable") if tags[k] >= 0.3 * tags.max()
        ]
        shown = [example[:2] for example in examples]
        questions.append(Question(spellings[key], " ".join(guess), int(counts[key]), shown))
        if len(questions) == size:
            break
    return questions


def _opinions(
    text: Corpus, evidence: Evidence, types: TypeConstraints
) -> tuple[np.ndarray, np.ndarray]:
    """For each word, its likely tags [17], and how far English and the other sources differ [1]."""
    likely = normalize_rows(types.expected * types.allowed)
    differing = np.zeros((len(likely), 1))
    if "english" in evidence.tallies:
        ours, theirs = (normalize_rows(evidence.tallies[name], 2) for name in ("english", "others"))
        common = np.minimum(ours.sum(axis=1), theirs.sum(axis=1))
        differing[:, 0] = common - np.minimum(ours, theirs).sum(axis=1)
    places = text.positions_in(evidence.text)  # -1 takes the row of zeros
    return np.pad(likely, ((0, 1), (0, 0)))[places], np.pad(differing, ((0, 1), (0, 0)))[places]


def _tag_numbers(nlp: Language, text: Corpus) -> list[int]:
    tags = (token.pos_ for doc in tag_sentences(nlp, text) for token in doc)
    return [UD_TAGS.index(TO_UD.get(tag, "X")) for tag in tags]


def _tags_given(nlp: Language, text: Corpus, groups: np.ndarray) -> np.ndarray:
    """[folded words, 17]: the pipeline's tags, in a sample."""
    chosen = np.arange(0, len(text), len(text.ids) // _TAGGED_TOKENS + 1)
    one_hot = np.eye(len(UD_TAGS))[_tag_numbers(nlp, text.select(chosen))]
    return normalize_rows(
        sum_rows(groups[text.ids[text.tokens_of(chosen)]], one_hot, groups.max() + 1)
    )


def _frequencies(shard: Shard, text: Corpus, tokens: np.ndarray) -> np.ndarray:
    """What to expect in new text: a word of one book or one topic counts for less.

    This is the squared mean root frequency over stretches of text, where a long file has only
    a little more say than a short one.
    """
    origins = np.full(len(text), -1)
    for source in reversed(shard.sources):
        origins[source.targets] = source.bitexts
    origins = np.repeat(origins, text.lengths)
    total = np.zeros(tokens.max() + 1)
    for origin in np.unique(origins):
        own = tokens[origins == origin]
        stretches = np.array_split(own, len(own) // _STRETCH + 1)
        for stretch in stretches:
            words, counts = np.unique(stretch, return_counts=True)
            total[words] += np.sqrt(counts / len(stretch)) * len(own) ** 0.25 / len(stretches)
    return total**2


def _translations(shard: Shard) -> dict[int, tuple[Corpus, int]]:
    """For each target sentence, its translation in the first source that has one."""
    return {
        target: (source.text, sentence)
        for source in reversed(shard.sources)
        for target, sentence in zip(source.targets.tolist(), source.sentences.tolist(), strict=True)
    }


def _examples(
    nlp: Language,
    text: Corpus,
    places: np.ndarray,
    sentences: np.ndarray,
    translations: dict[int, tuple[Corpus, int]],
) -> list[tuple[str, str, str]]:
    """Short sentences, with their translations and the word's tags, which differ if they can."""
    sentences, firsts = np.unique(sentences, return_index=True)
    untranslated = np.array([sentence not in translations for sentence in sentences.tolist()])
    awkward = np.abs(text.lengths[sentences] - 10) // 3 + 100 * untranslated
    best = np.argsort(awkward, kind="stable")[:_CANDIDATES]
    best = best[: max(EXAMPLES, (~untranslated).sum())]
    candidates, seen, found = text.select(sentences[best]), Counter[int](), []
    tags = _tag_numbers(nlp, candidates)
    for n, words in enumerate(candidates):
        sentence = int(sentences[best[n]])
        place = places[firsts[best[n]]] - text.offsets[sentence]
        words[place], tag = f"[{words[place]}]", tags[candidates.offsets[n] + place]
        source, number = translations.get(sentence, (None, 0))
        translation = " ".join(source.sentence(number)) if source else ""
        found.append((seen[tag], n, (" ".join(words), translation, UD_TAGS[tag])))
        seen[tag] += 1
    return [example for *_, example in sorted(found)[:EXAMPLES]]
