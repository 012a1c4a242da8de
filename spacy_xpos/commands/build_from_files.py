"""`build` without a manifest."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ..about import DEFAULT_METHOD, SHARD_SIZE
from ..errors import XposError
from ..formats.files import File
from ..formats.manifest import BitextEntry, Manifest, TaggedEntry, language_problem
from ..reporting.summary import Summary
from ..runtime.tasks import use_scheduler
from ..steps.methods import load_method
from .build import build_job


def build_from_files(
    out: str | Path,
    *,
    lang: str,
    source: str | Path | None = None,
    target: str | Path | None = None,
    bitext: str | Path | None = None,
    dictionaries: Sequence[str | Path] = (),
    gold: str | Path | None = None,
    tokenized: bool = False,
    encoding: str | None = None,
    method: str | Path = DEFAULT_METHOD,
    tags: int = 17,
    settings: Mapping[str, Any] | None = None,
    shard_size: int = SHARD_SIZE,
    scheduler: str | None = None,
) -> Summary:
    """Like `build`, for an English `source` and its `target`, or one `bitext` with both."""
    if problem := language_problem(lang):
        raise XposError(problem)
    if bool(source) != bool(target) or bool(source) == bool(bitext):
        raise XposError("Give both --source and --target, or else --bitext for one file with both.")

    def file(path: str | Path, lang: str = lang) -> File:
        return File(Path(path), encoding, lang)

    files = (file(source, "en"), file(target)) if source and target else (file(bitext or ""),)
    manifest = Manifest(
        lang,
        (BitextEntry(files),),
        tuple(TaggedEntry(file(path)) for path in dictionaries),
        gold=TaggedEntry(file(gold)) if gold else None,
        tokenized=tokenized,
    )
    with use_scheduler(scheduler):
        return build_job(manifest, Path(out), load_method(method, tags, settings), shard_size)
