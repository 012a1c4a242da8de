"""What the words under a tag give away in any language: not which they are, but what kind."""

import numpy as np

from ..text.corpus import Corpus, sum_rows
from ..text.spelling import ends_sentence, fold, is_punctuation, shape

_PUNCTUATION, _FINAL, _COMMA, _DIGIT, _SYMBOL, _CAPITAL = range(6)


def tag_cues(text: Corpus, tags: Corpus) -> np.ndarray:
    """[F, cues], of about unit scale. The shipped networks depend on every column."""
    counts, words, spelling = tags.word_counts(), text.map_words(fold), _spelling(text)
    is_word = spelling[:, _PUNCTUATION] == 0
    kinds = _standardized(_word_cues(words), is_word)
    stems = words.map_words(lambda word: word[:5])
    ends = [words.map_words(lambda w: w[-2:]).ids, words.map_words(lambda w: w[:2]).ids]
    before, after = tags.shifted(-1), tags.shifted(1)
    openness = [_repeat_odds(tags, values) for values in (words.ids, stems.ids, *ends)]
    own = np.column_stack(
        [
            3 * np.sqrt(_by_tag(tags, spelling)),
            _by_tag(tags, kinds),
            *openness,
            np.log(counts / counts.sum()) / 2 + 2,
        ]
    )
    is_open = (openness[0] < 0)[tags.ids] & is_word
    company = [before == after, before == tags.ids, after == tags.ids, _is_first_in_sentence(tags)]
    contexts = [before, after, words.shifted(-1), words.shifted(1)]
    landmarks = [spelling[:, _CAPITAL], spelling[:, _DIGIT], is_open]
    return np.column_stack(
        [
            own,
            np.clip(
                _by_tag(tags, _standardized(own[tags.ids, spelling.shape[1] :], is_open)), -3, 3
            ),
            2 * counts**-0.5,
            4 * np.sqrt(_by_tag(tags, np.column_stack(company))),
            *(_repeat_odds(tags, values) for values in contexts),
            *(_likeness(tags, values, to) for values in (before, after, *ends) for to in landmarks),
            *(_around(tags, np.column_stack([spelling, kinds[:, :3]]), n) for n in (-1, 1)),
            *(_around(tags, own[tags.ids, spelling.shape[1] :], n) for n in (-2, -1, 1, 2)),
            np.tile(3 * np.sqrt(spelling.mean(axis=0)), (len(counts), 1)),
        ]
    )


def _by_tag(tags: Corpus, columns: np.ndarray) -> np.ndarray:
    return sum_rows(tags.ids, columns, len(tags.words)) / tags.word_counts()[:, None]


def _around(tags: Corpus, columns: np.ndarray, place: int) -> np.ndarray:
    """[F, columns + 1]: how unusual the token so many places on is, and how often there is none."""
    is_edge = tags.shifted(place) == len(tags.words)
    values = np.column_stack([np.roll(columns, -place, axis=0) * ~is_edge[:, None], is_edge])
    means = _by_tag(tags, _standardized(values, np.ones_like(is_edge)))
    return 2 * np.tanh(means * (1 - 1 / (tags.word_counts() + 1))[:, None])


def _spelling(text: Corpus) -> np.ndarray:
    """[tokens, 6]: punctuation, digits and capitals."""
    cues = np.array(
        [
            (
                is_punctuation(word),
                ends_sentence(word),
                word in ",，、،",
                "d" in shape(word),
                not is_punctuation(word) and not any(map(str.isalnum, word)),
                word[:1].isupper(),
            )
            for word in text.words
        ],
        np.float32,
    )[text.ids]
    # A sentence's first word has a capital anyway, so it gets its word's rate elsewhere.
    inside, keys = text.shifted(-1) < len(text.words), text.map_words(fold).ids
    rate = np.bincount(keys, cues[:, _CAPITAL] * inside) / (np.bincount(keys, inside) + 0.01)
    cues[~inside, _CAPITAL] = rate[keys[~inside]]
    return cues


def _word_cues(words: Corpus) -> np.ndarray:
    """[tokens, 7]: closed classes are short, frequent and have few relatives; nouns are topical."""
    counts = words.word_counts()
    lengths = np.array([len(word) for word in words.words])
    # Frequencies are floored, so that they mean the same in a corpus of any size.
    frequency = np.log(counts / counts.sum() + 1e-4)
    rare = counts < max(2, counts.sum() / 10_000)
    relatives = []
    for key in (lambda w: w[: max(len(w) - 2, 3)][:5], lambda w: w[-3:], lambda w: w[:3]):
        groups = words.group_words(key)[1]
        relatives.append(np.log(np.bincount(groups)[groups]))
    order = np.argsort(words.ids, kind="stable")
    recurs = np.zeros(len(order))
    recurs[order[1:]] = (np.diff(words.ids[order]) == 0) & (np.diff(order) < 100)
    by_chance = 1 - np.exp(-100 * (counts - 1) / counts.sum())
    by_word = np.column_stack([np.log(lengths), frequency, rare, *relatives])
    return np.column_stack([by_word[words.ids], recurs - by_chance[words.ids]])


def _is_first_in_sentence(tags: Corpus) -> np.ndarray:
    flags = np.zeros(len(tags.ids), bool)
    flags[np.unique(tags.sentence_of_token() * len(tags.words) + tags.ids, True)[1]] = True
    return flags


def _standardized(columns: np.ndarray, among: np.ndarray) -> np.ndarray:
    typical = columns[among] if among.any() else columns
    return (columns - typical.mean(axis=0)) / (typical.std(axis=0) + 0.05)


def _repeat_odds(tags: Corpus, values: np.ndarray) -> np.ndarray:
    """[F]: how likely two of a tag's tokens are to share their value, on a log scale."""
    width = np.int64(values.max()) + 1
    pairs, counts = np.unique(tags.ids * width + values, return_counts=True)
    same = np.bincount(pairs // width, counts * (counts - 1.0), len(tags.words))
    uses = tags.word_counts().astype(float)
    return np.log((same + 0.05) / (uses * (uses - 1) + 1) + 0.002) / 2 + 1.5


def _likeness(tags: Corpus, values: np.ndarray, landmark: np.ndarray) -> np.ndarray:
    """[F]: how typical a tag's values are of some known tokens: nouns go where names go."""
    usual = landmark.mean() + 1e-4
    lift = (np.bincount(values, landmark) + 10 * usual) / (np.bincount(values) + 10) / usual
    return np.clip(2 * _by_tag(tags, np.log(lift + 0.1)[values, None]), -3, 3)
