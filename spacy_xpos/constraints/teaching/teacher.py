"""The registered part that turns an encoder's work into a lattice, and teaches the tagger by it."""

from dataclasses import dataclass

import numpy as np

from ...models.chain.model import Chain
from ...models.learners.distillation import distil
from ...models.networks.fitting import fit_network
from ...models.networks.network import Network
from ...text.encoded import EncodedText, PieceVectors
from ...text.lattice import Lattice
from ..types import Evidence, SoftTypes
from .head import Centre
from .panel import Familiarity, Panel, geometric_mean, head_opinion, within_pruning

# Labelled sentences make a head agree with the tagger, even where the tagger is far better. So they
# can raise the encoder's say only to this, at which the two count equally.
_MOST_SAY_FROM_LABELS = 0.5
# The judge trusts any encoder as it has learned to trust XLM-R, which lost up to 2.4 points with
# others. With this share of its say, none that we tried lost over 0.4: see docs/benchmarks.md.
_SAY_OF_UNTRIED = 0.3
# The adapted head learns from a mean of log probabilities, in which the head has up to this share.
_HEAD_SHARE = 0.6
_FREQUENCY_DAMPING = 0.3  # the n tokens of a word weigh n ** (1 - this) together


@dataclass(frozen=True)
class EncoderEvidence:
    """What an encoder has made of the target language.

    Attributes:
        encoded: The sentences that it has read.
        vocabulary: The pieces that the language may use.
        head: Its head, for UD's 17 tags.
        head_before_labels: The head as it was before it learned from labelled sentences. It is
            None if there are none, or if the head learned from nothing else.
        is_untried: Whether the judge was fitted with another encoder or head.
    """

    encoded: EncodedText
    vocabulary: PieceVectors
    head: Network
    head_before_labels: Network | None = None
    is_untried: bool = False

    def opinion_of(self, head: Network, labels: tuple[str, ...]) -> np.ndarray:
        """Return a head's distributions [tokens, K] for the sentences that were read."""
        vectors = self.encoded.vectors
        return head_opinion(head, Centre.of(vectors).standardize(vectors), labels)


@dataclass(frozen=True)
class Teaching:
    """What came of a lesson.

    Attributes:
        taught: The new tagger, which needs no encoder.
        untaught: The tagger whose opinion the panel weighs against the encoder's.
        panel: With the judge, the encoder and `untaught`, it is a more accurate tagger.
        judge: The network for `Panel.verdict`.
        changed: The share of the tokens read whose tag the panel changed.
    """

    taught: Chain
    untaught: Chain
    panel: Panel
    judge: Network
    changed: float


@dataclass(frozen=True)
class EncoderTeacher:
    """Teaches a tagger from an encoder. It is used only if the job has one.

    Attributes:
        max_pieces: The encoder reads all the text, up to this many of its pieces. A word has one to
            three, so the default holds a Testament. Time and memory grow with what is read.
        sharpness: The exponent of the panel's probabilities in the lattice. Higher values
            concentrate the weight on each token's most likely tag.
        l2: The penalty on changes to the weights of the tagger's features and transitions.
        piece_l2: The penalty on what the tagger learns from the encoder's vocabulary.
    """

    max_pieces: int = 400_000
    sharpness: float = 4.0
    l2: float = 2.0
    piece_l2: float = 120.0

    def __call__(
        self, tagger: Chain, evidence: EncoderEvidence, judge: Network, labelled: Lattice | None
    ) -> Teaching:
        """Teach a trained CRF.

        Args:
            tagger: Its `pruning`, which has any answers of a speaker, is obeyed throughout. If it
                has no weights, because there was nothing to train it on, the head alone teaches.
            evidence: The encoder's work.
            judge: One that has not seen the gold of this language.
            labelled: Any labelled sentences. They keep the tagger from unlearning their tags.
        """
        encoded, labels = evidence.encoded, tagger.labels
        is_untrained = not tagger.rows
        if is_untrained:
            tagger = self._learn(tagger, _head_alone(tagger, evidence), evidence, labelled)
        own = tagger.marginals(encoded.text)
        most_say = _most_say_with_labels(evidence, own, labels) if labelled else 1.0
        if evidence.is_untried and not is_untrained:
            say = Familiarity.of(encoded, own, evidence.opinion_of(evidence.head, labels)).say
            most_say = _SAY_OF_UNTRIED * min(say, most_say)
        panel = fit_panel(encoded, own, evidence.head, labels, most_say)
        verdict = within_pruning(panel.verdict(judge, encoded, own), encoded.text, tagger)
        changed = float((verdict.argmax(axis=1) != own.argmax(axis=1)).mean())
        taught = tagger
        if panel.familiarity.say and not is_untrained:
            taught = self._learn(tagger, verdict, evidence, labelled)
        return Teaching(taught, tagger, panel, judge, changed)

    def _learn(
        self,
        tagger: Chain,
        probabilities: np.ndarray,
        evidence: EncoderEvidence,
        labelled: Lattice | None,
    ) -> Chain:
        relative = probabilities / probabilities.max(axis=1, keepdims=True)
        lattice = Lattice(evidence.encoded.text, relative**self.sharpness)
        if labelled:
            assert labelled.emphasis is not None
            lattice = lattice.with_labelled(labelled.text, labelled.weights, labelled.emphasis[0])
        return distil(tagger, lattice, evidence.vocabulary, self.l2, self.piece_l2)


def fit_panel(
    encoded: EncodedText,
    tagger: np.ndarray,
    head: Network,
    labels: tuple[str, ...],
    most_say: float = 1.0,
) -> Panel:
    """Set up a panel from the build's text, and the tagger's distributions [tokens, K]."""
    centre = Centre.of(encoded.vectors)
    inputs = centre.standardize(encoded.vectors)
    by_head = head_opinion(head, inputs, labels)
    familiarity = Familiarity.of(encoded, tagger, by_head)._replace(most_say=most_say)
    targets = geometric_mean(tagger, by_head, _HEAD_SHARE * familiarity.say)
    targets *= encoded.text.word_counts()[encoded.text.ids, None] ** -_FREQUENCY_DAMPING
    # These settings are tuned values.
    adapted = fit_network(
        inputs, targets, units=64, steps=400, noise=0.7, decay=0.3, peak_rate=0.003
    )
    return Panel(labels, centre, head, adapted, familiarity)


def _most_say_with_labels(
    evidence: EncoderEvidence, tagger: np.ndarray, labels: tuple[str, ...]
) -> float:
    """Return the limit on the encoder's say, given the tagger's distributions [tokens, K]."""
    if not evidence.head_before_labels:
        return _MOST_SAY_FROM_LABELS
    opinion = evidence.opinion_of(evidence.head_before_labels, labels)
    return max(Familiarity.of(evidence.encoded, tagger, opinion).say, _MOST_SAY_FROM_LABELS)


def _head_alone(tagger: Chain, evidence: EncoderEvidence) -> np.ndarray:
    """Return the head's distributions [tokens, K], within what spelling and dictionaries allow."""
    text, by_head = evidence.encoded.text, evidence.opinion_of(evidence.head, tagger.labels)
    allowed = SoftTypes().allowed(Evidence(text, tagger.labels, by_head, tagger.features.lexicon))
    return within_pruning(by_head * allowed[text.ids], text, tagger)
