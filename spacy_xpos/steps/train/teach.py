"""The part of the `train` step in which an encoder teaches the tagger, and what is said of it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...components.states.encoder_tagger import ChainWithEncoder, KeptEncoder
from ...constraints.teaching.shipped import judge_for
from ...constraints.teaching.teacher import Teaching
from ...encoders.finding import find_encoder
from ...errors import file_error
from ...evaluation.sample import Estimate
from ...evaluation.taught_estimate import taught_estimate
from ...formats.jobs.manifest import EncoderEntry
from ...formats.release.sources import JUDGE, DataSource, encoder_source
from ...models.chain.model import Chain
from ...text.lattice import Lattice
from ...text.tags import allowed_labels
from ..encode.outputs import VECTORS, EncoderWork
from ..methods import Method
from ..work.folder import WorkFolder
from ..work.prepared import PreparedCorpus

# With no other evidence, a language seems unknown to the encoder if its head is less sure than
# this. docs/benchmarks.md gives the accuracies on each side of this line.
_LEAST_CONFIDENCE_ALONE = 0.72


@dataclass(frozen=True)
class Lesson:
    """One build's use of an encoder.

    Attributes:
        lang: The code of the target language.
        entry: What the user asked for.
        work: The output of `encode`.
        teaching: The result of the method's teacher.
        is_alone: Whether the encoder is the only evidence, with no translation or labelled text.
    """

    lang: str
    entry: EncoderEntry
    work: EncoderWork
    teaching: Teaching
    is_alone: bool

    @classmethod
    def give(
        cls, work: WorkFolder, prepared: PreparedCorpus, method: Method, tagger: Chain
    ) -> "Lesson":
        """Teach a tagger, which has no weights if there was nothing else to train it on.

        Raises:
            XposError: The `encode` step has not been run for this job.
        """
        encoder_work = work.load(VECTORS)
        if not (encoder_work and prepared.job.encoder and method.teacher):
            raise file_error(
                work.path(VECTORS),
                None,
                "this was made for another job. Run the steps again in order.",
            )
        judge = judge_for(prepared.job.lang).network
        labelled = labelled_lattice(prepared, method)
        evidence = replace(encoder_work.evidence, is_untried=encoder_work.head_origin != "shipped")
        teaching = method.teacher(tagger, evidence, judge, labelled)
        return cls(prepared.job.lang, prepared.job.encoder, encoder_work, teaching, not tagger.rows)

    def with_encoder(self) -> ChainWithEncoder:
        """Return the tagger that runs the encoder too."""
        identity, teaching = self.work.encoder, self.teaching
        folder = find_encoder(self.entry.name, identity.revision).folder
        kept = KeptEncoder(identity, teaching.panel, teaching.judge, folder)
        return ChainWithEncoder.of(teaching.untaught, kept)

    def estimate(self, untaught: Estimate | None) -> Estimate | None:
        """Return the accuracy estimate, given that of the tagger before the lesson."""
        if untaught is None and not self.is_alone:
            return None
        estimate = taught_estimate(self.lang, self.teaching, untaught, is_kept=self.entry.keep)
        # With a translation, the signs come from comparing the two, so they suit any head.
        is_other_head = self.is_alone and self.work.head_origin != "shipped"
        return estimate._replace(is_tested=False) if is_other_head else estimate

    def metadata(self) -> dict[str, Any]:
        """Return `meta["xpos"]["encoder"]`, which `Summary` describes."""
        familiarity = self.teaching.panel.familiarity
        shares = {
            "weight": 1.0 if self.is_alone else familiarity.say,
            "agreement": None if self.is_alone else familiarity.agreement,
            "changed": None if self.is_alone else self.teaching.changed,
            "confidence": familiarity.confidence,
            "pieces_per_word": familiarity.pieces,
        }
        return {
            "name": self.work.encoder.name,
            "revision": self.work.encoder.revision,
            "head": self.work.head_origin,
            "kept": self.entry.keep,
            "tokens": len(self.work.evidence.encoded.pieces),
            **{key: value and round(value, 3) for key, value in shares.items()},
        }

    def sources(self) -> list[DataSource]:
        """Return the models that the lesson adds to what the tagger was learned from."""
        identity = self.work.encoder
        return [encoder_source(identity.name, identity.revision), *self.work.head_sources, JUDGE]

    @property
    def is_probably_poor(self) -> bool:
        """Whether the tagger rests only on an encoder that seems not to know the language."""
        confidence = self.teaching.panel.familiarity.confidence
        return self.is_alone and confidence < _LEAST_CONFIDENCE_ALONE

    def warnings(self) -> list[str]:
        """Warn if the encoder seems not to know the language."""
        familiarity = self.teaching.panel.familiarity
        opening = f"{self.work.encoder.name} seems not to know this language"
        if self.is_probably_poor:
            return [
                f"{opening}: it is only {familiarity.confidence:.0%} sure of its tags. The tagger "
                "is probably poor. Add a translation, or use an encoder that knows the language."
            ]
        if not self.is_alone and not familiarity.say:
            return [
                f"{opening}: it agrees with your data on only {familiarity.agreement:.0%} of the "
                "words. So it was not used, and a build without it gives the same tags."
            ]
        return []


def labelled_lattice(prepared: PreparedCorpus, method: Method) -> Lattice | None:
    """Return the labelled sentences, in which a token without a tag counts for nothing."""
    text = prepared.known.labelled
    if not len(text):
        return None
    weights = allowed_labels(prepared.known.labelled_tags, method.labels).astype(np.float32)
    weight = getattr(method.coupling, "labelled_weight", 1.0)
    return Lattice(text, weights, emphasis=np.full(len(text), weight))
