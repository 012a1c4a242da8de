"""Type constraints from a network that has learned, on other languages, how projection goes wrong.

The method is our own. Projection makes similar errors in most languages, for example on function
words that have no counterpart in the source. So a small network can map what is known about a
word (see `word_evidence`) and its neighbours to its true tag. We call this *calibration*.
`recipes.calibration` fits the networks that ship with the package, and `shipped` loads them.

The network's output is then corrected by any glosses, answers and labelled sentences (see
`adaptation`). In shapes, `words` are the target's, `rows` are those followed by the probes of
`WordScores`, and K is the size of the tagset.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import softmax

from ...models.networks.role_network import sums_in_context, words_by_part
from ...text.corpus import Corpus
from ...text.lexicon import Lexicon
from ...text.spelling import fold
from ...text.tags import conversion_matrix
from ...text.word_scores import OPENING, OWN, WordScores
from ..normalize import normalize_rows
from ..types import PROJECTED_SMOOTHING, Evidence, SoftTypes, TypeConstraints
from .adaptation import PROBABILITY_FLOOR, apply_glosses, apply_known_tags
from .contradictions import WHOLESALE, noise_in_dictionary, noise_in_known_tags
from .shipped import Calibration, calibration_for
from .word_evidence import WordDescriber

# A tag that the spelling rules out is allowed again if answers or labels give it more than this
# probability. With a much smaller value, one wrong label among many right ones would be enough.
_MIN_PROBABILITY_TO_ALLOW = 0.05
# The network's scores make no tag less likely than this, so the CRF can still overrule them.
_LEAST_PROBABILITY = 1e-4
# Only this many of the most frequent words keep scores of their own, so that a tagger stays small.
_MOST_SCORED_WORDS = 40_000
# Up to this many words serve as probes. New words will not resemble the frequent ones, so a probe
# has at most this many tokens.
_MOST_PROBES = 16_000
_MOST_USES_OF_PROBE = 20
# A Bible may have no digits and no foreign names, but most of the texts that people tag have.
_FOREIGN_PROBES = [
    *(str(number**3) for number in range(22)),
    *(str(year) for year in range(1903, 2030, 7)),
    *(pattern.format(n) for pattern in ("{}.5", "{},000", "1{}:30", "B{}") for n in (2, 4, 7)),
    *("UNESCO", "DVD", "FM", "BBC", "Google", "Facebook", "Toyota", "Windows"),
    *"%$€+=°",
]


@dataclass(frozen=True)
class LearnedTypes:
    """Type constraints from the calibration network, corrected by answers and labelled sentences.

    The network sees a word's links, spelling, dictionary entry, relatives and neighbours. It knows
    only the errors of our own aligner, and needs the tallies of `SoftProjection`. So if the user
    gave all the links, or the method has another projection, the result is that of `SoftTypes`.

    Attributes:
        adaptation: How freely answers and labelled sentences may change the tags of other, similar
            words. It is the inverse of the L2 penalty in `adapt`, so higher values draw stronger
            conclusions from a few words. With 0, only the words that they cover are changed.
    """

    adaptation: float = 0.2

    def __call__(
        self, evidence: Evidence, calibration: Calibration | None = None
    ) -> TypeConstraints:
        """Return the constraints. `calibration` defaults to the shipped one for the language."""
        uncalibrated = SoftTypes()(evidence)
        if evidence.links_given or "linked" not in evidence.tallies:
            return uncalibrated
        calibration = calibration or calibration_for(evidence.lang)
        text, uses = evidence.text, evidence.tallies["uses"][:, 0]
        words, parts = len(text.words), words_by_part(text)
        # A word that has a gloss but is not in the text is described as a probe is.
        absent = _absent_words(evidence)
        probes = [*absent, *_choose_probes(text, uses)]
        inputs = WordDescriber(evidence, probes, as_unseen=True).second_round(calibration.first)
        scores = _in_labels(calibration.network(*inputs), evidence.labels)

        # The network has already weighed the dictionary, so only the spelling rules remain.
        is_possible = uncalibrated.allowed > 0
        predicted = softmax(scores[:, OWN], axis=-1)
        in_context = sums_in_context(text, scores)
        predicted[:words] = normalize_rows((in_context + 1e-5) * is_possible, smoothing=0)

        glossed = apply_glosses(predicted, inputs.values, evidence, absent)
        corrected = apply_known_tags(glossed, inputs.values, evidence, self.adaptation)
        scores[:, OWN] = _floored_log(softmax(scores[:, OWN], axis=-1))
        scores[:, OWN] += _floored_log(corrected) - _floored_log(predicted)
        expected, predicted = corrected[:words], predicted[:words]
        changes = (expected + PROBABILITY_FLOOR) / (predicted + PROBABILITY_FLOOR)
        credible, contradicted = self._without_noise(
            evidence, calibration, expected, glossed[:words]
        )
        return TypeConstraints(
            expected=expected,
            allowed=(is_possible | (expected > _MIN_PROBABILITY_TO_ALLOW)).astype(np.float32),
            projected=_discount_votes(uncalibrated.expected, changes),
            word_scores=_word_scores(text, uses, parts, probes, scores, len(absent)),
            credible=credible,
            contradicted=contradicted,
        )

    def _without_noise(
        self,
        evidence: Evidence,
        calibration: Calibration,
        expected: np.ndarray,
        predicted: np.ndarray,
    ) -> tuple[np.ndarray | None, list[str]]:
        """Return `credible` and `contradicted`, given [words, K] with and without known tags."""
        noise = noise_in_known_tags(evidence, predicted)
        doubt = max(noise.values())
        noise["dictionaries"] = noise_in_dictionary(evidence)
        contradicted = [kind for kind, share in noise.items() if share > WHOLESALE]
        if "dictionaries" in contradicted:
            return self(replace(evidence, lexicon=Lexicon()), calibration).credible, contradicted
        # A tagger agrees with the tags that it was given, right or wrong, which proves nothing. So
        # those only reorder each word's probabilities, and make no word surer.
        reordered = np.empty_like(predicted)
        np.put_along_axis(reordered, expected.argsort(axis=1), np.sort(predicted, axis=1), axis=1)
        return (1 - doubt) * reordered + doubt * predicted, contradicted


def _floored_log(probabilities: np.ndarray) -> np.ndarray:
    return np.log(probabilities + _LEAST_PROBABILITY)


def _absent_words(evidence: Evidence) -> list[str]:
    if not evidence.glosses.words:
        return []
    present = set(evidence.folded_vocabulary[0])
    return [word for word in dict.fromkeys(evidence.glosses.words) if fold(word) not in present]


def _choose_probes(text: Corpus, uses: np.ndarray) -> list[str]:
    """Return the rarer words of the text, evenly spread, and some that it may have none like."""
    rare = np.flatnonzero(uses <= max(np.median(uses), _MOST_USES_OF_PROBE))
    rare = rare[np.linspace(0, len(rare) - 1, min(len(rare), _MOST_PROBES)).astype(int)]
    return [*(text.words[word] for word in rare.tolist()), *_FOREIGN_PROBES]


def _in_labels(scores: np.ndarray, labels: tuple[str, ...]) -> np.ndarray:
    """Convert the network's scores [rows, PARTS, 17] to the tagset being built."""
    to_labels = conversion_matrix(labels)
    own = softmax(scores[:, OWN], axis=-1)
    # The other parts multiply the odds, so a label gets the mean of its tags' scores.
    tag_weights = own.mean(axis=0)[:, None] * to_labels
    converted = scores @ normalize_rows(tag_weights.T, smoothing=1e-30).T
    converted[:, OWN] = np.log(own @ to_labels + 1e-30)
    return converted.astype(np.float32)


def _word_scores(
    text: Corpus,
    uses: np.ndarray,
    parts: np.ndarray,
    probes: list[str],
    scores: np.ndarray,
    glossed: int,
) -> WordScores:
    """Return the table of the most frequent words and the probes, given scores [rows, PARTS, K].

    The first probes are `glossed` words, which get scores of their own as if they occurred once.
    """
    kept = np.sort(np.argsort(-uses, kind="stable")[:_MOST_SCORED_WORDS])
    openings = np.bincount(text.ids, parts[:, OPENING] >= 0, len(text.words))
    opening_share = openings / np.maximum(text.word_counts(), 1)
    scores = np.concatenate([scores[kept], scores[len(text.words) :]])
    return WordScores(
        words=[*(text.words[word] for word in kept.tolist()), *probes],
        uses=np.append(uses[kept], np.arange(len(probes)) < glossed),
        opening_share=np.pad(opening_share[kept], (0, len(probes))).astype(np.float32),
        scores=(scores - scores.mean(axis=2, keepdims=True)).astype(np.float16),
    )


def _discount_votes(projected: np.ndarray, changes: np.ndarray) -> np.ndarray:
    """Return `projected`, raised for the tags that answers or labels have made less likely.

    `RatioCoupling` divides a token's votes by `projected + PROJECTED_SMOOTHING`. If a tag has
    become n times less likely, this makes that divisor n times larger. Otherwise the votes would
    undo the correction. Both arrays are [words, K], and `changes` holds the factors.
    """
    return projected + np.maximum(1 / changes - 1, 0) * (projected + PROJECTED_SMOOTHING)
