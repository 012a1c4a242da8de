"""The `encode` step: running a pretrained encoder over some of the text, and finding its head.

This is by far the slowest step, so it saves its work as it goes, and an interrupted run goes on
where it stopped.

Reads: corpus.npz and corpus.shards/.
Writes: vectors.npz, which holds nothing if the job has no encoder. Until then, vectors.parts/.
Method section: [teacher].
"""

from pathlib import Path

import numpy as np

from ...constraints.teaching.head import Centre
from ...constraints.teaching.head_fitting import HeadExamples, corrected_head, fit_head_network
from ...constraints.teaching.shipped import HEADS, Heads, shipped_heads
from ...constraints.teaching.teacher import EncoderEvidence
from ...encoders.encoder import Encoder
from ...encoders.finding import EXAMPLE_ENCODER, EncoderFiles, find_encoder
from ...errors import XposError, file_error
from ...formats.jobs.manifest import EncoderEntry, Manifest
from ...formats.release.sources import DataSource
from ...formats.writing.moving import remove_if_possible
from ...models.learners.crf import CrfLearner
from ...models.networks.network import Network
from ...runtime.progress import announce
from ...text.tags import UD_TAGS, listed_labels
from ..methods import Method
from ..work.folder import WorkFolder
from ..work.outputs import SOURCE_TAG_SCALE
from ..work.prepared import PreparedCorpus
from .outputs import VECTORS, EncoderWork
from .reader import MOST_CANDIDATE_TOKENS, Reader

__all__ = [
    "check_encoder",
    "encode_text",
    "reader",  # runs the encoder in parts, so that the work can resume
    "outputs",  # what vectors.npz holds
]

# Beside the target, the encoder may read source text and labelled sentences, for a head to learn
# from. Each kind gets this many pieces on top, or `max_pieces` if that is less.
_MOST_TAGGED_PIECES = 16_000


def check_encoder(manifest: Manifest, method: Method) -> None:
    """Find or download the job's encoder, if it has one, so that a mistake shows before any work.

    Raises:
        XposError: As `encode_text` would.
    """
    if manifest.encoder:
        _find(manifest.encoder, method, manifest.kinds)


def encode_text(work: WorkFolder, method: Method) -> None:
    """Run the `encode` step.

    Raises:
        XposError: The encoder cannot be found or loaded, it has no head and nothing to learn one
            from, or the method cannot use it.
    """
    prepared, method = work.corpus_and_method(method)
    if not prepared.job.encoder:
        work.save(VECTORS, None)
        return
    files, heads = _find(prepared.job.encoder, method, prepared.job.kinds)
    text = work.target_text(MOST_CANDIDATE_TOKENS)
    text = text if len(text.ids) else prepared.known.labelled
    if not len(text.ids):
        raise XposError("There is no text for the encoder to read. Check `monolingual`.")
    announce(f"  Loading {files.identity.name}")
    reader = Reader(Encoder.load(files), work.path(VECTORS).with_suffix(".parts"))
    encoded, _ = reader.read_best(text, method.teacher.max_pieces, "Running the encoder")
    tagged_pieces = min(method.teacher.max_pieces, _MOST_TAGGED_PIECES)
    head: Network | None
    if heads:
        head = heads.for_language(prepared.job.lang)
    else:
        head = _head_from_sources(prepared, reader, tagged_pieces)
    before_labels = None
    if prepared.known.labelled_tags.any():
        before_labels, centre = head, Centre.of(encoded.vectors)
        head = _head_with_labels(head, prepared, reader, centre, tagged_pieces)
    if not head:
        raise XposError(
            f"{files.identity.name} has no head, and the job has no tagged words to learn one "
            "from. Fit one with `fit-head`, and give it as --encoder-head."
        )
    vocabulary = reader.encoder.vocabulary_for(encoded.text)
    result = EncoderWork(
        encoder=files.identity,
        evidence=EncoderEvidence(encoded, vocabulary, head, before_labels),
        head_origin="file" if prepared.job.encoder.head else "shipped" if heads else "build",
        head_sources=[DataSource(**source) for source in heads.sources] if heads else [],
    )
    work.save(VECTORS, result)
    remove_if_possible(reader.folder)


def _find(
    entry: EncoderEntry, method: Method, kinds: list[str]
) -> tuple[EncoderFiles, Heads | None]:
    """Return the encoder's files, and its heads unless it must learn one from the job's data."""
    if not (method.teacher and isinstance(method.learner, CrfLearner)):
        raise XposError(
            f"The method {method.name} cannot learn from an encoder: that needs a CrfLearner and a "
            "[teacher] section. Use the default method, or leave the encoder out."
        )
    heads = HEADS.load(Path(entry.head)) if entry.head else shipped_heads()
    files = find_encoder(entry.name)
    if heads.encoder.fingerprint == files.identity.fingerprint:
        return files, heads
    if entry.head:
        raise file_error(
            entry.head,
            None,
            f"this head was fitted for {heads.encoder.name}, whose weights are not those of "
            f"{entry.name}. Use that encoder, or run `fit-head` for this one.",
        )
    if not {"bitexts", "labelled"} & set(kinds):
        raise XposError(
            f"{entry.name} has no head, so it cannot tag plain text. Fit one with `fit-head` and "
            f"give it as --encoder-head, or add a translation, or use {EXAMPLE_ENCODER}."
        )
    return files, None


def _head_from_sources(prepared: PreparedCorpus, reader: Reader, pieces: int) -> Network | None:
    """Fit a head on the source side, with the tags of the source's tagger, if there is one."""
    sources = [source for source in prepared.text.first.sources if len(source.text)]
    examples = []
    for source in sources:
        share = pieces // len(sources) + 1
        encoded, tokens = reader.read_best(source.text, share, f"Reading {source.lang} for a head")
        examples.append(HeadExamples.of(encoded, source.tags[tokens] / SOURCE_TAG_SCALE))
    return fit_head_network(examples) if examples else None


def _head_with_labels(
    head: Network | None, prepared: PreparedCorpus, reader: Reader, centre: Centre, pieces: int
) -> Network:
    """Return a head that has learned from the labelled sentences, starting from `head` if given."""
    encoded, tokens = reader.read_best(prepared.known.labelled, pieces, "Reading the labelled text")
    tags = listed_labels(prepared.known.labelled_tags[tokens], UD_TAGS).astype(np.float32)
    tags[tags.sum(axis=1) > 1] = 0  # a head learns only from words that have one tag
    head = head or fit_head_network([HeadExamples.of(encoded, tags)])
    return corrected_head(head, centre.standardize(encoded.vectors), tags)
