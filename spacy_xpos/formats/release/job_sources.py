"""Listing the sources of a job: its files, and the taggers of its source languages."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from ...sources.table import ENGLISH, built_in_source
from ..io.files import File
from ..jobs.manifest import Manifest, TaggedEntry
from ..storage.pipelines import read_pipeline_meta
from .licence_table import LicenceTable, find_licence_table, read_licence_table
from .sources import (
    NO_OWN_LICENCE,
    DataSource,
    built_in_tagger,
    own_licence_in,
    sources_in,
    stated_licence,
)


def sources_of(
    manifest: Manifest,
    *,
    gold: bool = False,
    table: LicenceTable | None = None,
    tagged_langs: Iterable[str] | None = None,
) -> list[DataSource]:
    """Return what a job learns from: its files, and then the taggers of its source languages.

    The calibration is not among them, because that depends on the method.

    Args:
        manifest: The job.
        gold: Whether to list the gold too. A build only scores on it, but a recipe learns from it.
        table: Where to look up the licence of a file for which the manifest states none.
        tagged_langs: The languages whose taggers were run. By default, every bitext's source.
    """
    files = list(_files_with_roles(manifest))
    if gold and manifest.gold:
        files.append((manifest.gold.file, "gold"))
    # A file that several entries share, such as one translation of several sources, counts once.
    sources = [file_source(file, role, table) for file, role in dict.fromkeys(files)]
    if tagged_langs is None:
        tagged_langs = (entry.source_lang or ENGLISH.lang for entry in manifest.bitexts)
    tagger_sources = (
        source for lang in tagged_langs for source in _tagger_sources(manifest, lang, table)
    )
    return [*sources, *dict.fromkeys(tagger_sources)]


def file_source(file: File, role: str, table: LicenceTable | None = None) -> DataSource:
    """Describe a file. If it has no licence of its own, it gets any that `table` lists for it."""
    licence = file.licence or (table.licence_of(file.path) if table else "")
    return DataSource(_last_name(file.path), stated_licence(licence), file.credit, role)


def tabled_source(file: File, role: str) -> DataSource:
    """Describe a file, with the licence that the nearest table of licences lists for it, if any."""
    table = find_licence_table(file.path)
    return file_source(file, role, read_licence_table(table) if table else None)


def pipeline_sources(name: str | Path, role: str, stated: File | None = None) -> list[DataSource]:
    """Describe a spaCy pipeline by its metadata: first itself, and then its own sources.

    Args:
        name: Its folder, or its name if it is installed.
        role: What it was used as.
        stated: Its entry in a manifest, whose licence and credit overrule those of the metadata.
    """
    meta = read_pipeline_meta(name)
    itself = DataSource(
        name=_last_name(Path(name)),
        licence=(stated.licence if stated else "") or own_licence_in(meta),
        credit=(stated.credit if stated else "") or str(meta.get("author") or ""),
        role=role,
        url=str(meta.get("url") or ""),
    )
    inherited = [replace(source, role=f"source of {itself.name}") for source in sources_in(meta)]
    if not itself.licence and str(meta.get("license")).startswith(NO_OWN_LICENCE):
        return inherited  # we built it, and it has no terms besides those of its sources
    return [itself, *inherited]


def _last_name(path: Path) -> str:
    return path.resolve().name if path.name in ("", "..") else path.name


def _files_with_roles(manifest: Manifest) -> Iterator[tuple[File, str]]:
    for bitext in manifest.bitexts:
        roles = ("bitext",) if len(bitext.files) == 1 else ("source text", "translation")
        yield from zip(bitext.files, roles, strict=True)
        if bitext.links:
            yield bitext.links, "word links"
    yield from ((entry.file, "dictionary") for entry in manifest.dictionaries)
    yield from ((file, "glossed text") for file in manifest.glossed)
    yield from ((file, "monolingual text") for file in manifest.monolingual)
    yield from ((entry.file, "labelled text") for entry in manifest.labelled)
    yield from ((file, "corrections") for file in manifest.corrections)
    yield from ((file, "token exceptions") for file in manifest.token_exceptions)


def _tagger_sources(manifest: Manifest, lang: str, table: LicenceTable | None) -> list[DataSource]:
    """Describe the tagger that `steps.prepare.sources.taggers` finds for a language, if any."""
    entry, role = manifest.tagger_for(lang), "source tagger"
    if entry in (None, "builtin"):
        source = built_in_source(lang)
        return [built_in_tagger(source)] if source else []
    if not isinstance(entry, TaggedEntry):
        return pipeline_sources(str(entry), role)
    if entry.file.path.is_dir():
        return pipeline_sources(entry.file.path, role, stated=entry.file)
    return [file_source(entry.file, role, table)]  # a treebank
