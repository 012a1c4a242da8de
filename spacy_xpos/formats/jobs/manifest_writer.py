"""Writing a job as a manifest, which `manifest.read_manifest` reads back as the same job."""

import os
from pathlib import Path
from typing import Any

import yaml

from ..io.files import File
from .manifest import BitextEntry, Manifest, TaggedEntry

_NO_WRAPPING = 10_000  # characters in a line


def manifest_text(job: Manifest, folder: Path) -> str:
    """Return the YAML of a manifest that will be in `folder`. Its paths are relative to that."""

    def entry(item: File | TaggedEntry | str) -> Any:
        if isinstance(item, str):  # the name of a source tagger
            return item
        file, tag_map = (item, {}) if isinstance(item, File) else (item.file, item.tag_map)
        return _stated(_file_keys(file, "file", folder) | {"tag_map": tag_map})

    content = {
        "lang": job.lang,
        "bitexts": [_bitext_keys(bitext, folder) for bitext in job.bitexts],
        **{
            key: list(map(entry, getattr(job, key)))
            for key in (
                "dictionaries",
                "monolingual",
                "glossed",
                "labelled",
                "corrections",
                "token_exceptions",
            )
        },
        "taggers": {lang: entry(tagger) for lang, tagger in job.taggers.items()},
        "gold": job.gold and entry(job.gold),
        "sample": job.sample and entry(job.sample),
        "tokenized": job.tokenized,
        "letters": job.letters,
        "spellings": job.spellings,
        "split_clitics": job.split_clitics,
        "parser": job.parser,
    }
    if encoder := job.encoder:
        is_folder = Path(encoder.name).is_absolute()
        content["encoder"] = (
            relative_path(Path(encoder.name), folder) if is_folder else encoder.name
        )
        content["encoder_head"] = encoder.head and relative_path(Path(encoder.head), folder)
        content["keep_encoder"] = encoder.keep
    return yaml.safe_dump(_stated(content), sort_keys=False, allow_unicode=True, width=_NO_WRAPPING)


def _bitext_keys(bitext: BitextEntry, folder: Path) -> dict[str, Any]:
    path_keys = ("file",) if len(bitext.files) == 1 else ("source", "target")
    keys: dict[str, Any] = {}
    for key, file in zip(path_keys, bitext.files, strict=True):
        keys |= _file_keys(file, key, folder)
    keys["source_lang"] = bitext.source_lang
    if bitext.links:
        keys["links"] = relative_path(bitext.links.path, folder)
        # Only a key without a prefix applies to the links, so it cannot also stand for the text.
        for name in ("licence", "credit"):
            if of_text := keys.get(name):
                keys |= {f"source_{name}": of_text, f"target_{name}": of_text}
            keys[name] = getattr(bitext.links, name)
    return _stated(keys)


def _file_keys(file: File, path_key: str, folder: Path) -> dict[str, Any]:
    """Return a file's path under `path_key`, and what is known of it under keys that match."""
    prefix = "" if path_key == "file" else f"{path_key}_"
    facts = {prefix + name: getattr(file, name) for name in ("encoding", "licence", "credit")}
    return {path_key: relative_path(file.path, folder), **facts, "tier": file.tier}


def _stated(keys: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in keys.items() if value}


def relative_path(path: Path, folder: Path) -> str:
    """Return a path as a file in `folder` writes it."""
    # A link keeps its own name, which may tell its format.
    path = path.parent.resolve() / path.name
    try:
        return Path(os.path.relpath(path, folder.resolve())).as_posix()
    except ValueError:  # on Windows, the two may be on different drives
        return path.as_posix()
