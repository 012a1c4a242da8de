"""Learning a `SentenceModel` from the lines of a text, and from the sentences of a treebank.

The lines are joined, and the model learns to tell at which gaps they ended. But a line may hold
several sentences, so a gap inside one may still end a sentence: the data is *positive and
unlabelled*. With p the model's probability that a gap ends a sentence,

    P(a line ends at the gap) = share * p + noise * (1 - p)

`share` is the part of all sentences that end their line. It is near 1 if lines are sentences. It is
low if they are paragraphs, and then a stop inside a line says little. `noise` allows for lines that
end in mid-sentence, as verses do. The weights maximize the likelihood, with a Gaussian prior around
those of `priors`. A treebank is fitted afterwards in the same way, with a share of 1, no noise, and
a prior around the weights from the lines. So it has the last word, however many lines there are.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import chain

import numpy as np
from scipy.optimize import minimize
from scipy.sparse import csr_matrix
from scipy.special import expit

from ..sentences.gaps import (
    AFTER_DOT,
    AFTER_MARK,
    AFTER_WORD,
    NO_MARK,
    TEMPLATES,
    Gaps,
    find_gaps,
    settle_quotes,
    table_indices,
    without_white_space,
)
from ..sentences.kinds import KIND_BITS, WORD_SHIFT, Kind, shape_code, visible
from ..sentences.model import USUAL_STAND_INS, WEIGHT_STEP, SentenceModel
from ..sentences.typed import without_case, without_footnotes
from ..splitter import Tokens

# More text than this adds time, and little else. It is taken evenly, in runs of lines.
_MOST_TOKENS = 200_000
_LINES_IN_A_RUN = 20

_FEWEST_USES = 2  # of a word that gets weights of its own, or counts as common
_SMALL_PER_CAPITAL = 3  # inside sentences, a common word is small this many times as often

# The next four numbers were tuned on the `world` benchmark, where they matter little.
# The strengths of the Gaussian priors, as 1 / variance.
_LINES_L2 = 2.0
_LABELLED_L2 = 0.5
# Sentences that share a line are unlike the others: shorter, and more often questions. So where the
# priors expect an end, the share is lowered by this factor, and it takes more to overrule them.
_SHARE_DISCOUNT = 0.4
# Headings are more frequent among lines than in running text, by about these log odds.
_HEADING_ODDS = 1.5

# For the same reason as the discount, lines do not teach these fields for a gap after a mark.
_BIASED_FIELDS = {"before", "after", "next_id"}
# If more of the lines than this end in a word, their script has no stop, or they are mere phrases.
_MOST_UNPUNCTUATED = 0.4
_UNPUNCTUATED_SHARE = 0.5  # such lines have no stops to measure the share by; this suited Thai
_SURE_ODDS = 3  # the gaps with at least these prior odds measure the share
_LEAST_NOISE = 0.002
_ITERATIONS = 40

_LEAST_STAND_IN_LINES = 0.02  # the share of the lines that a stand-in ends, and at least 3
_LEAST_STAND_IN_ENDS = 0.3  # the share of its uses that end a line
_FEWEST_ORDINALS = 4
_ORDINAL_ODDS = -7  # these outweigh the prior for a stop before a capital


class _Lines:
    """Lines as arrays with an element for each token. `ids` are positions in a vocabulary."""

    def __init__(self, lines: Sequence[Tokens], ids: dict[str, int]) -> None:
        tokens = chain.from_iterable(line.texts for line in lines)
        self.ids = np.fromiter(map(ids.__getitem__, tokens), np.intp)
        self.spaces = np.fromiter(chain.from_iterable(line.spaces for line in lines), bool)
        self.parts = np.repeat(np.arange(len(lines)), [len(line.texts) for line in lines])

    def gaps(self, codes: np.ndarray) -> tuple[Gaps, np.ndarray]:
        """Return the gaps of the joined lines, and whether a line ends at each.

        Args:
            codes: The code of each token of the vocabulary.
        """
        text, _ = without_white_space(codes[self.ids], self.spaces, self.parts)
        text, _ = without_footnotes(text)
        joined = settle_quotes(text)._replace(breaks=np.arange(len(text.codes), 0, -1) == 1)
        gaps = without_case(find_gaps(joined), joined)
        return gaps, text.breaks[gaps.position]

    def is_punctuated(self, codes: np.ndarray) -> bool:
        """Return whether the lines usually end in a mark. `codes` is as for `gaps`."""
        text, _ = without_white_space(codes[self.ids], self.spaces, self.parts)
        ends_in_word = (text.codes[text.breaks] & KIND_BITS) < Kind.DOT.value
        return bool(ends_in_word.sum() <= _MOST_UNPUNCTUATED * len(ends_in_word))


def learn_sentence_model(lines: Sequence[Tokens], labelled: Sequence[Tokens] = ()) -> SentenceModel:
    """Return a model of how this text ends its sentences.

    Args:
        lines: Sentences, verses, paragraphs or phrases, in order. There may be few, or none.
        labelled: Exact sentences, in order. They outweigh the lines.
    """
    lines, labelled = _sample(lines), _sample(labelled)
    tokens = chain.from_iterable(line.texts for line in (*lines, *labelled))
    ids = {token: index for index, token in enumerate(dict.fromkeys(tokens))}
    vocabulary = list(ids)
    plain, exact = _Lines(lines, ids), _Lines(labelled, ids)
    stand_ins = USUAL_STAND_INS | _stand_ins([*lines, *labelled], vocabulary)
    shapes = SentenceModel(stand_ins=stand_ins).encode(vocabulary)
    common_words = _common_words(vocabulary, shapes & KIND_BITS, np.append(plain.ids, exact.ids))

    # The gaps are first found with a number for every token, to see which tokens need one.
    numbered = shapes + (np.arange(1, len(shapes) + 1, dtype=np.int32) << WORD_SHIFT)
    words = _words_at_gaps(vocabulary, [plain.gaps(numbered)[0], exact.gaps(numbered)[0]])
    model = SentenceModel(words, common_words, stand_ins=stand_ins)
    codes = model.encode(vocabulary)
    _fit_lines(model, *plain.gaps(codes), plain.is_punctuated(codes))
    gaps, is_end = exact.gaps(codes)
    _fit(model, gaps, is_end, share=1.0, noise=0.0, l2=_LABELLED_L2)
    return model


def _sample(lines: Sequence[Tokens]) -> list[Tokens]:
    """Return evenly spaced runs of the lines, with about `_MOST_TOKENS` tokens at most."""
    step = sum(len(line.texts) for line in lines) // _MOST_TOKENS + 1
    return [line for index, line in enumerate(lines) if index // _LINES_IN_A_RUN % step == 0]


def _stand_ins(lines: Sequence[Tokens], vocabulary: list[str]) -> dict[str, int]:
    """Return the kind of each odd mark that often ends a line.

    It stands for a stop if it follows a word there, and for a quotation mark if it follows a stop.
    """
    kinds = {word: shape_code(word) & KIND_BITS for word in vocabulary}
    odd = {token for token, kind in kinds.items() if kind == Kind.OTHER and len(set(token)) == 1}
    uses = Counter(token[0] for line in lines for token in filter(odd.__contains__, line.texts))
    after_word, after_mark = Counter[str](), Counter[str]()
    for texts, _ in lines:
        if len(texts) > 1 and texts[-1] in odd:
            (after_word if kinds[texts[-2]] < Kind.DOT else after_mark)[texts[-1][0]] += 1
    # Keyboards lack the danda of India's scripts, so the bar is typed for it.
    found = {"|": Kind.STOP.value} if "।" in kinds else {}
    for mark, ends in sorted((after_word + after_mark).items()):
        if ends >= max(3, _LEAST_STAND_IN_LINES * len(lines), _LEAST_STAND_IN_ENDS * uses[mark]):
            is_stop = after_word[mark] > after_mark[mark] and mark != ">"
            found[mark] = (Kind.STOP if is_stop else Kind.QUOTE).value
    return found


def _common_words(vocabulary: list[str], kinds: np.ndarray, ids: np.ndarray) -> list[str]:
    """Return the capitalized forms of the words that the text `ids` normally writes small."""
    is_small = kinds == Kind.LOWER.value
    counts = np.bincount(ids, minlength=len(vocabulary))
    # A token after a small word is most likely inside a sentence.
    inside = np.bincount(ids[1:][is_small[ids[:-1]]], minlength=len(vocabulary))
    inside_counts = dict(zip(vocabulary, inside.tolist(), strict=True))
    words = set()
    for index in np.flatnonzero(is_small & (counts >= _FEWEST_USES)).tolist():
        small = visible(vocabulary[index])
        capitalized = small[0].title() + small[1:]
        is_common = counts[index] > _SMALL_PER_CAPITAL * inside_counts.get(capitalized, 0)
        if is_common and capitalized[0].istitle():
            words.add(capitalized)
    return sorted(words)


def _words_at_gaps(vocabulary: list[str], all_gaps: list[Gaps]) -> list[str]:
    """Return the tokens that are often at these gaps, which number the vocabulary from 1."""
    fields = [field for gaps in all_gaps for field in (gaps.mark_id, gaps.word_id, gaps.next_id)]
    counts = np.bincount(np.concatenate(fields))[1:]
    return sorted({visible(vocabulary[index]) for index in np.flatnonzero(counts >= _FEWEST_USES)})


def _fit_lines(model: SentenceModel, gaps: Gaps, is_end: np.ndarray, is_punctuated: bool) -> None:
    """Fit the model, which has its prior weights, to where lines end."""
    is_sure = model.odds(gaps) >= _SURE_ODDS
    share = (is_end[is_sure].sum() + 1) / (is_sure.sum() + 2)
    _allow_ordinals(model, gaps, is_end, share)
    # Verses that end in mid-sentence do so at a mark, and the commas show how often.
    is_comma = gaps.mark == Kind.COMMA.value
    comma_rate = is_end[is_comma].sum() / (is_comma.sum() + 1)

    # Joined lines have a space between them, so the gaps without one could never show an end.
    is_used = (gaps.glued == 0) & ~is_comma
    if not is_punctuated:
        # Phrases say nothing about running text, so only a script such as Thai is learned.
        is_used &= (gaps.word == Kind.UNSPACED.value) & (gaps.role != AFTER_MARK)
        share = _UNPUNCTUATED_SHARE
    gaps, is_end = gaps.select(is_used), is_end[is_used]

    shares = np.where(model.odds(gaps) > 0, share * _SHARE_DISCOUNT, share)
    # The noise must stay below the share, or a line's end would count against a sentence's.
    noise = np.minimum(_LEAST_NOISE + comma_rate * (gaps.role == AFTER_MARK), shares / 2)
    _fit(model, gaps, is_end, shares, noise, _LINES_L2, is_biased=gaps.role != AFTER_WORD)
    if is_end[gaps.mark == NO_MARK].any():
        model.tables[TEMPLATES.index(("mark",))][NO_MARK] -= _HEADING_ODDS


def _allow_ordinals(model: SentenceModel, gaps: Gaps, is_end: np.ndarray, share: float) -> None:
    """Lower the prior of an end in "am 14. April", if the text has too many such stops for ends.

    The fit cannot find that out. Where the prior is sure of an end, its gradient is nearly 0.
    """
    is_number = (gaps.word == Kind.NUMBER.value) & (gaps.word_length < 2) & (gaps.before > 0)
    is_like = is_number & (gaps.mark == Kind.DOT.value) & (gaps.next == Kind.CAPITAL.value)
    ordinals = (is_like & (gaps.glued == 0)).sum() - is_end[is_like].sum() / share
    if ordinals >= max(_FEWEST_ORDINALS, is_like.sum() / 2):
        table = model.tables[TEMPLATES.index(("role", "word", "word_length", "next"))]
        table[AFTER_DOT, Kind.NUMBER, :2, [Kind.CAPITAL, Kind.UNCASED]] = _ORDINAL_ODDS


def _fit(
    model: SentenceModel,
    gaps: Gaps,
    is_end: np.ndarray,
    share: np.ndarray | float,
    noise: np.ndarray | float,
    l2: float,
    is_biased: np.ndarray | bool = False,
) -> None:
    """Change the model's weights to maximize the likelihood that this module's docstring gives.

    Args:
        model: Its present weights are the means of the prior.
        gaps: The gaps of the text.
        is_end: [gaps] Whether a line ends there.
        share: [gaps] P(a line ends | a sentence ends).
        noise: [gaps] P(a line ends | no sentence ends).
        l2: The strength of the prior.
        is_biased: [gaps] Whether the gap must not change the weights of `_BIASED_FIELDS`.
    """
    if not len(is_end):
        return
    # Number the weights of all tables in one run, and keep those that some gap uses.
    offsets = np.cumsum([0, *(table.size for table in model.tables)])
    tables = zip(model.tables, table_indices(gaps), strict=True)
    cells = np.stack([np.ravel_multi_index(index, table.shape) for table, index in tables], axis=1)
    used, columns = np.unique((cells + offsets[:-1]).ravel(), return_inverse=True)
    values = np.ones(cells.shape)  # [gaps, templates]
    for number, template in enumerate(TEMPLATES):
        if not _BIASED_FIELDS.isdisjoint(template):
            values[:, number] -= is_biased
    features = csr_matrix((values.ravel(), columns, np.arange(0, cells.size + 1, len(TEMPLATES))))

    prior_odds = model.odds(gaps).astype(float)
    if_end, if_not = np.where(is_end, share, 1 - share), np.where(is_end, noise, 1 - noise)
    # L-BFGS needs fewer steps if each weight is scaled by a rough guess at its curvature.
    scale = 1 / np.sqrt(l2 + np.bincount(columns) / 50)

    def scaled_loss(scaled: np.ndarray) -> tuple[float, np.ndarray]:
        changes = scaled * scale
        loss, slopes = line_loss(prior_odds + features @ changes, if_end, if_not)
        return loss + l2 / 2 * changes @ changes, (features.T @ slopes + l2 * changes) * scale

    start, options = np.zeros(len(used)), {"maxiter": _ITERATIONS}
    result = minimize(scaled_loss, start, jac=True, method="L-BFGS-B", options=options)
    changes = np.zeros(offsets[-1], np.float32)
    changes[used] = np.round(result.x * scale / WEIGHT_STEP) * WEIGHT_STEP
    for table, change in zip(model.tables, np.split(changes, offsets[1:-1]), strict=True):
        table += change.reshape(table.shape)


def line_loss(odds: np.ndarray, if_end: np.ndarray, if_not: np.ndarray) -> tuple[float, np.ndarray]:
    """Return the negative log likelihood of what was seen at the gaps, and its gradient.

    Args:
        odds: [gaps] The log odds that a sentence ends.
        if_end: [gaps] The probability of what was seen, if a sentence ends there.
        if_not: [gaps] Its probability if none does.
    """
    p_end, p_not = expit(odds), expit(-odds)
    likelihood = if_end * p_end + if_not * p_not
    return -np.log(likelihood).sum(), (if_not - if_end) * p_end * p_not / likelihood
