"""The factory `xpos_encoder_tagger`: an `xpos_tagger` that runs a pretrained encoder too.

spaCy imports this module for every pipeline, so its heavy imports are inside functions.
"""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from spacy.language import Language
from spacy.training import Example

from ..errors import XposError
from .tagger import Tagger

if TYPE_CHECKING:
    from ..formats.storage.store import Format

ENCODER_COPY = "encoder"  # the subfolder that may hold the encoder's files


@Language.factory(
    "xpos_encoder_tagger",
    assigns=["token.tag"],
    default_config={"overwrite": True, "scorer": {"@scorers": "spacy.tagger_scorer.v1"}},
    default_score_weights={"tag_acc": 1.0},
)
def make_encoder_tagger(
    nlp: Language, name: str, overwrite: bool, scorer: Callable | None
) -> "EncoderTagger":
    """Make an empty `EncoderTagger`, for spaCy to load into. The arguments are `xpos_tagger`'s."""
    return EncoderTagger(name, overwrite=overwrite, scorer=scorer)


class EncoderTagger(Tagger):
    """The tagger of a pipeline that was built with `--keep-encoder`. It is used as `Tagger` is.

    An encoder from the Hugging Face Hub is stored as its name and revision, and is downloaded when
    the pipeline is first loaded. One from a folder is copied into the pipeline's own folder.
    """

    def _state_format(self) -> "Format[Any]":
        from .states.encoder_tagger import ENCODER_TAGGER

        return ENCODER_TAGGER

    def initialize(self, get_examples: Callable, *, nlp: Language | None = None) -> None:  # type: ignore[override]
        """Do nothing: only `build --keep-encoder` trains this component."""

    def update(self, examples: Iterable[Example], **settings: Any) -> dict[str, float]:
        """Refuse tagged examples, from which only a build can teach this component."""
        docs = (example.reference for example in examples)
        if any(doc.has_annotation("TAG") or doc.has_annotation("POS") for doc in docs):
            raise XposError(
                f"{self.name} runs an encoder, and cannot be fine-tuned. Build it again with "
                "--labelled. To train only other components, list it in `frozen_components`."
            )
        return settings.get("losses") or {}

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        """Save the component, with a copy of its encoder if that is not on the Hub."""
        from ..encoders.finding import copy_encoder

        super().to_disk(path)
        kept = getattr(self.state, "kept", None)
        if kept and not kept.identity.revision:
            copy_encoder(kept.folder or kept.locate(), Path(path) / ENCODER_COPY)

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> "EncoderTagger":
        """Load the component, and find its encoder. A copy in the subfolder `encoder` comes first.

        Raises:
            XposError: A file is damaged, the extra `encoder` is missing, or the encoder cannot be
                found or downloaded.
        """
        super().from_disk(path)
        copy = Path(path) / ENCODER_COPY
        if kept := getattr(self.state, "kept", None):
            kept.locate(copy if (copy / "config.json").is_file() else None)
        return self

    def from_bytes(self, data: bytes, *, exclude: Iterable[str] = ()) -> "EncoderTagger":
        """Load the component from bytes, which name the encoder but do not hold it."""
        before = getattr(self.state, "kept", None)
        super().from_bytes(data)
        kept = getattr(self.state, "kept", None)
        if before and kept and before.identity == kept.identity:
            kept.folder = before.folder
        return self
