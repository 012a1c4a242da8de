"""The model of a pipeline that keeps its encoder, and its file format."""

import multiprocessing
from dataclasses import dataclass, fields
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from ...constraints.teaching.head import Centre
from ...constraints.teaching.panel import Familiarity, Panel, within_pruning
from ...encoders.encoder import Encoder, use_one_thread
from ...encoders.finding import EncoderFiles, EncoderName, find_encoder
from ...errors import XposError
from ...formats.storage.store import Format
from ...models.chain.model import Chain
from ...models.chain.storage import TAGGER, from_version_2
from ...models.networks.network import Network
from ...text.corpus import Corpus

_BATCH_TOKENS = 10_000  # only this many have their vectors in memory at once


@dataclass
class KeptEncoder:
    """An encoder, with the networks that combine its opinion with a tagger's.

    Attributes:
        identity: Which encoder it is.
        panel: What the build learned of the encoder in this language.
        judge: The network for `Panel.verdict`.
        folder: Where the encoder is on this computer, once that is known. It is not stored.
    """

    identity: EncoderName
    panel: Panel
    judge: Network
    folder: Path | None = None

    def locate(self, copy: Path | None = None) -> Path:
        """Find the encoder, in the folder `copy` or else by its name and revision, and check it.

        Raises:
            XposError: It cannot be found or downloaded, or it has other weights.
        """
        name, revision = self.identity.name, self.identity.revision
        if not (copy or revision):
            raise XposError(
                f"This pipeline runs the encoder '{name}', which is not on the Hugging Face Hub. "
                "Load the pipeline from the folder or the wheel that has a copy of it."
            )
        files = find_encoder(str(copy or name), revision)
        if files.identity.fingerprint != self.identity.fingerprint:
            raise XposError(
                f"{files.folder}: these are not the weights of {name} that the pipeline was built "
                "with. Copy or download them again."
            )
        self.folder = files.folder
        return files.folder

    def verdict(self, text: Corpus, tagger: np.ndarray) -> np.ndarray:
        """Run the encoder, and combine it with the tagger's distributions [tokens, K]."""
        encoder = _loaded(EncoderFiles(self.identity, self.folder or self.locate()))
        if multiprocessing.parent_process():
            use_one_thread()
        return self.panel.verdict(self.judge, encoder(text), tagger)


@lru_cache(maxsize=2)
def _loaded(files: EncoderFiles) -> Encoder:
    """Pipelines share one copy of an encoder. It is kept outside them, so it is never pickled."""
    return Encoder.load(files)


@dataclass
class ChainWithEncoder(Chain):
    """A tagger whose opinion is combined with an encoder's. Its `pruning` has the last word."""

    kept: KeptEncoder | None = None

    @classmethod
    def of(cls, chain: Chain, kept: KeptEncoder) -> "ChainWithEncoder":
        values = {field.name: getattr(chain, field.name) for field in fields(chain) if field.init}
        return cls(**values, kept=kept)

    def predict(self, text: Corpus) -> np.ndarray:
        """Return each token's most probable tag, as a position in `labels`: int [tokens]."""
        if self.kept and self.kept.panel.familiarity.say:
            return self.marginals(text).argmax(axis=1)
        return super().predict(text)

    def marginals(self, text: Corpus) -> np.ndarray:
        """Return the probability of each tag, as float32 [tokens, labels]."""
        text = self.read(text)
        probabilities = super().marginals(text)
        if not (self.kept and self.kept.panel.familiarity.say and len(text.ids)):
            return probabilities
        text = self.as_edited(text)
        by_length = np.argsort(text.lengths, kind="stable")
        batch_numbers = np.cumsum(text.lengths[by_length]) // _BATCH_TOKENS
        for sentences in np.split(by_length, np.flatnonzero(np.diff(batch_numbers)) + 1):
            tokens = text.tokens_of(sentences)
            if len(tokens):
                batch = text.select(sentences)
                probabilities[tokens] = self.kept.verdict(batch, probabilities[tokens])
        return within_pruning(probabilities, text, self)


def _pack(model: ChainWithEncoder | None) -> dict[str, Any] | None:
    if not (model and model.kept):
        return None
    panel = model.kept.panel
    return {
        "tagger": TAGGER.pack(model),
        "encoder": model.kept.identity,
        "centre": list(panel.centre),
        "head": panel.head.layers,
        "adapted": panel.adapted.layers,
        "familiarity": panel.familiarity._asdict(),
        "judge": model.kept.judge.layers,
    }


def _unpack(data: dict[str, Any] | None) -> ChainWithEncoder | None:
    if data is None:
        return None
    chain = TAGGER.unpack(data["tagger"])
    assert chain
    panel = Panel(
        labels=chain.labels,
        centre=Centre(*data["centre"]),
        head=Network(*data["head"]),
        adapted=Network(*data["adapted"]),
        familiarity=Familiarity(**data["familiarity"]),
    )
    kept = KeptEncoder(EncoderName(**data["encoder"]), panel, Network(*data["judge"]))
    return ChainWithEncoder.of(chain, kept)


ENCODER_TAGGER = Format(
    kind="tagger with an encoder",
    version=2,
    pack=_pack,
    unpack=_unpack,
    remedy=TAGGER.remedy,
    compress=True,
    upgrades={1: lambda data: data and data | {"tagger": from_version_2(data["tagger"])}},
)
