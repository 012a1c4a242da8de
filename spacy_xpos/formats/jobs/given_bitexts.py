"""Adding the translations that a command's options name to a job."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ...errors import XposError
from ...sources.table import ENGLISH
from ..io.files import File
from .manifest import BitextEntry, Manifest, TaggedEntry, language_problem, names_package

Paths = str | Path | Sequence[str | Path] | None
NO_TRANSLATION = (
    "Give both --source and --target, or else --bitext for one file with both. "
    "With --encoder, --target alone will do, and with --dictionary, --monolingual will."
)


def as_list(paths: Paths) -> list[Path]:
    listed = [paths] if isinstance(paths, str | Path) else paths or ()
    return [Path(path) for path in listed if path]


def with_bitexts(
    job: Manifest,
    *,
    source: Paths,
    target: Paths,
    bitext: Paths,
    source_lang: str | None,
    source_tagger: str | Path | None,
    encoding: str | None,
) -> Manifest:
    """Return the job with these translations after its own. `build_from_files` has the arguments.

    One that the job has already takes its place, and keeps its licence. If there is none,
    `source_lang` and `source_tagger` are for the job's own.

    Raises:
        XposError: The sources and the targets cannot be paired, or the code is not valid.
    """
    if source_lang and (problem := language_problem(source_lang)):
        raise XposError(problem)
    is_for_own = not (as_list(source) or as_list(bitext))
    stated = {entry.source_lang for entry in job.bitexts if entry.source_lang and is_for_own}
    if len(stated) > 1 and (source_lang or source_tagger) and source_lang not in stated:
        raise XposError(
            f"{job.name} has several source languages ({', '.join(sorted(stated))}). Give one of "
            "them as --source-lang, or name the files that it is for."
        )
    is_assumed = bool(source_tagger) and not (source_lang or stated)
    if source_tagger and not source_lang:
        source_lang = min(stated, default=ENGLISH.lang)

    def file(path: str | Path, lang: str | None = job.lang) -> File:
        return File(Path(path), encoding, lang or "und")

    given = [(file(a, source_lang), file(b)) for a, b in _pairs(as_list(source), as_list(target))]
    entries = list(job.bitexts)
    for files in [*given, *((file(path),) for path in as_list(bitext))]:
        _put(entries, BitextEntry(files, source_lang, is_lang_assumed=is_assumed))
    if is_for_own and source_lang and len(stated) < 2:
        entries = [replace(x, source_lang=source_lang, is_lang_assumed=is_assumed) for x in entries]
    taggers = dict(job.taggers)
    if source_tagger and source_lang:
        is_name = names_package(str(source_tagger), Path(source_tagger))
        in_file = TaggedEntry(file(source_tagger, source_lang))
        taggers[source_lang] = str(source_tagger) if is_name else in_file
    return replace(job, bitexts=tuple(entries), taggers=taggers)


def _pairs(sources: list[Path], targets: list[Path]) -> list[tuple[Path, Path]]:
    """Pair the files in order. A single one on either side goes with all of the other."""
    if bool(sources) != bool(targets):
        raise XposError(NO_TRANSLATION)
    if 1 in (len(sources), len(targets)):
        return [(source, target) for source in sources for target in targets]
    if len(sources) != len(targets):
        raise XposError(
            f"There are {len(sources)} of --source and {len(targets)} of --target. Give a --target "
            "after each --source, or one --target for all of them."
        )
    return list(zip(sources, targets, strict=True))


def _put(entries: list[BitextEntry], new: BitextEntry) -> None:
    def places(entry: BitextEntry) -> list[Path]:
        return [file.path.resolve() for file in entry.files]

    for number, entry in enumerate(entries):
        # One file may hold several sources.
        is_other_source = len(new.files) == 1 and new.source_lang not in (None, entry.source_lang)
        if places(entry) == places(new) and not is_other_source:
            entries[number] = replace(entry, source_lang=new.source_lang or entry.source_lang)
            return
    entries.append(new)
