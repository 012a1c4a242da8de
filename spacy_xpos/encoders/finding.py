"""Finding the files of an encoder: in a folder, in Hugging Face's cache, or by downloading them."""

import hashlib
import json
import logging
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ..errors import XposError
from ..runtime.progress import announce

EXAMPLE_ENCODER = "FacebookAI/xlm-roberta-base"

_LIBRARIES = ("torch", "transformers", "huggingface_hub")
_CONFIG = "config.json"
_WEIGHTS = ("model.safetensors", "model.safetensors.index.json")  # whole, or in several files
# Only these are downloaded. Python files and pickled weights, which could run code, are not.
_VOCABULARIES = ["tokenizer.json", "vocab.*", "*.model"]
_SMALL_FILES = [_CONFIG, _WEIGHTS[1], "*token*.json", "merges.txt", *_VOCABULARIES]
_DOWNLOADED = [*_SMALL_FILES, "model*.safetensors"]
# The fingerprint of a large file covers this many evenly spaced blocks, so it takes no time.
_SAMPLED_BLOCKS = 64
_BLOCK_BYTES = 4096


@dataclass(frozen=True)
class EncoderName:
    """What identifies an encoder, also on another computer. The field names are stored.

    Attributes:
        name: Its name on the Hugging Face Hub, or the last part of its folder's path.
        revision: Its commit on the Hub, or "" for a folder.
        fingerprint: A checksum of its weights. A copy in a folder has the same as the original.
    """

    name: str
    revision: str
    fingerprint: str


@dataclass(frozen=True)
class EncoderFiles:
    """An encoder that is on this computer."""

    identity: EncoderName
    folder: Path


def require_libraries() -> None:
    """Raise XposError if the extra `encoder` is not installed."""
    if not all(map(find_spec, _LIBRARIES)):
        raise XposError(
            "An encoder needs the libraries torch and transformers, which are not installed. "
            'Add the extra `encoder`: pip install "spacy_xpos[encoder]"'
        )


def find_encoder(name: str, revision: str = "") -> EncoderFiles:
    """Return the files of an encoder, and download them unless they are already here.

    Args:
        name: A folder, or a name on the Hugging Face Hub. The name may end in "@" and a revision.
        revision: The commit to use. By default it is the one in the cache, or else the newest.

    Raises:
        XposError: The extra is missing, there is no such encoder, it cannot be downloaded, or it
            has no weights in the safetensors format.
    """
    require_libraries()
    is_folder = os.path.isdir(name)  # noqa: PTH112 (unlike Path.is_dir, it never raises)
    if is_folder:
        folder, revision = Path(name).resolve(), ""
    else:
        name, _, named_revision = name.partition("@")
        folder = _download(name, revision or named_revision or None)
        revision = folder.name  # the cache names each snapshot by its commit
    if not (folder / _CONFIG).is_file():
        raise XposError(
            f"{name}: this is not an encoder, as it has no {_CONFIG}. Give a folder that "
            f"transformers' save_pretrained wrote, or a name such as {EXAMPLE_ENCODER}."
        )
    if not _has_weights(folder):
        raise XposError(
            f"{name}: this encoder has no {_WEIGHTS[0]}. Other formats can run code when they are "
            "loaded, so we do not read them. If you trust it, load it with transformers, save it "
            "with save_pretrained, and give that folder."
        )
    # The name is published with a pipeline, so it must not show the user's folders.
    identity = EncoderName(folder.name if is_folder else name, revision, _fingerprint(folder))
    return EncoderFiles(identity, folder)


def copy_encoder(folder: Path, copy: Path) -> None:
    """Copy the files that an encoder needs into the folder `copy`, unless that is its own."""
    if copy.resolve() == folder.resolve():
        return
    copy.mkdir(parents=True, exist_ok=True)
    for path in encoder_files(folder):
        shutil.copyfile(path, copy / path.name)


def encoder_files(folder: Path) -> set[Path]:
    """Return those files of a folder that an encoder needs."""
    return {path for pattern in _DOWNLOADED for path in folder.glob(pattern)}


def _has_weights(folder: Path) -> bool:
    return any((folder / name).is_file() for name in _WEIGHTS)


def _is_whole(folder: Path) -> bool:
    """Return whether a download has ended. The cache holds whichever files have come."""
    needed, index = {_CONFIG, _WEIGHTS[0]}, folder / _WEIGHTS[1]
    if index.is_file():
        needed = {_CONFIG, *json.loads(index.read_bytes())["weight_map"].values()}
    has_vocabulary = any(any(folder.glob(pattern)) for pattern in _VOCABULARIES)
    return has_vocabulary and all((folder / name).is_file() for name in needed)


def _download(name: str, revision: str | None) -> Path:
    """Return the encoder's folder in the cache. A complete one is used without asking the Hub."""
    from huggingface_hub import errors, snapshot_download

    options: dict[str, Any] = {"revision": revision, "allow_patterns": _DOWNLOADED}
    advice = f"Check the spelling. Give a folder, or a name such as {EXAMPLE_ENCODER}."
    with _without_warnings("huggingface_hub"):
        try:
            cached = Path(snapshot_download(name, local_files_only=True, **options))
            if _is_whole(cached):
                return cached
        except errors.HFValidationError:
            raise XposError(f"{name}: there is no such folder or encoder. {advice}") from None
        except OSError:
            pass  # it is not in the cache
        announce(f"Downloading {name} from huggingface.co")
        try:
            # With the weights last, `_is_whole` need not know which other files there are.
            snapshot_download(name, revision=revision, allow_patterns=_SMALL_FILES)
            return Path(snapshot_download(name, **options))
        except errors.GatedRepoError:
            raise XposError(
                f"{name}: huggingface.co gives this encoder only to those who accept its terms. "
                "Accept them on its page there, and run `hf auth login`."
            ) from None
        except errors.RevisionNotFoundError:
            raise XposError(f"{name}: it has no revision '{revision}'. Check it.") from None
        except errors.RepositoryNotFoundError:
            raise XposError(
                f"{name}: there is no such folder, and no such encoder on huggingface.co. {advice}"
            ) from None
        except Exception as error:  # the Hub's client passes on the errors of its HTTP library
            raise XposError(
                f"{name}: this encoder could not be downloaded from huggingface.co "
                f"({type(error).__name__}). Check its name, the free disk space and the network, "
                "with any proxy or certificate that it needs. Then run this again to go on, or "
                "give a folder that holds a copy of it."
            ) from None


@contextmanager
def _without_warnings(library: str) -> Iterator[None]:
    logger = logging.getLogger(library)
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        yield
    finally:
        logger.setLevel(level)


def _fingerprint(folder: Path) -> str:
    digest = hashlib.sha256()
    for path in sorted(folder.glob("model*.safetensors")):
        size = path.stat().st_size
        digest.update(str(size).encode())
        with path.open("rb") as stream:
            for block in range(_SAMPLED_BLOCKS):
                stream.seek(size * block // _SAMPLED_BLOCKS)
                digest.update(stream.read(_BLOCK_BYTES))
    return digest.hexdigest()[:16]
