"""The data that a job learns from, with the licence and the credit of each piece.

A licence is kept as the text that somebody wrote, and is passed on unchanged. Only `is_open` reads
it, for the recipes of the shipped models, which may learn from open data alone. `licence_table`
reads licences that are listed outside a manifest, and `credits` writes them into a pipeline.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..errors import XposError
from ..text.language_codes import same_language
from .files import File
from .licence_table import LicenceTable, find_licence_table, read_licence_table
from .manifest import UNKNOWN_LICENCE, Manifest, TaggedEntry
from .pipelines import read_pipeline_meta

# How a pipeline's licence field starts if we wrote it. Stored pipelines are recognized by it.
NO_OWN_LICENCE = "No licence of its own is stated."


@dataclass(frozen=True)
class DataSource:
    """A file or a model that something was learned from. The field names are stored.

    Attributes:
        name: A file's name without its folder, or a model's name. A wheel does not show the
            name of a user's file: see `credits.without_file_names`.
        licence: The licence as it was stated, or "" if it is unknown.
        credit: Whom to credit, or "".
        role: What it was used as, such as "dictionary".
        url: Where it is published, or "".
    """

    name: str
    licence: str = ""
    credit: str = ""
    role: str = ""
    url: str = ""

    def as_meta(self) -> dict[str, str]:
        """Return this as an entry of a pipeline's `meta["sources"]`: spaCy's keys, and `role`."""
        return {
            "name": self.name,
            "url": self.url,
            "license": self.licence or UNKNOWN_LICENCE,
            "author": self.credit,
            "role": self.role,
        }


# The shipped models. data/README.md says more about each.
_SHIPPED_LICENCE = "CC BY-SA 4.0"
ENGLISH_TAGGER = DataSource(
    name="spacy_xpos's English tagger, trained on UD English EWT",
    licence=_SHIPPED_LICENCE,
    credit="Natalia Silveira, Timothy Dozat, Marie-Catherine de Marneffe, Samuel Bowman, "
    "Miriam Connor, John Bauer, Christopher D. Manning and the treebank's other contributors",
    role="source tagger",
    url="https://github.com/UniversalDependencies/UD_English-EWT",
)
CALIBRATION = DataSource(
    name="spacy_xpos's calibration",
    licence=_SHIPPED_LICENCE,
    credit="The contributors to Universal Dependencies treebanks, NTREX-128, FLORES, eBible, "
    "Tatoeba and Wiktionary",
    role="calibration",
    url="https://universaldependencies.org",
)
PROFILES = DataSource(
    name="spacy_xpos's source profiles",
    licence=_SHIPPED_LICENCE,
    credit="The contributors to Universal Dependencies treebanks and the World Atlas of Language "
    "Structures",
    role="tag map",
    url="https://universaldependencies.org",
)
HEAD = DataSource(
    name="spacy_xpos's head for XLM-R",
    licence=_SHIPPED_LICENCE,
    credit="The contributors to Universal Dependencies treebanks",
    role="encoder's head",
    url="https://universaldependencies.org",
)
JUDGE = DataSource(
    name="spacy_xpos's trust in encoders",
    licence=_SHIPPED_LICENCE,
    credit="The contributors to Universal Dependencies treebanks, NTREX-128, FLORES, eBible and "
    "Wiktionary",
    role="calibration",
    url="https://universaldependencies.org",
)
# The licence and the authors of the encoder for which we ship a head. Of others, we know neither.
_KNOWN_ENCODERS = {"FacebookAI/xlm-roberta-base": ("MIT", "Conneau et al. (2020), Facebook AI")}
_NETWORKS_OF_FIRST_RELEASE = DataSource(
    name="spacy_xpos 0.1.0's calibration or source profiles",
    licence="CC BY-NC-SA 4.0",
    credit="The contributors to Universal Dependencies treebanks, MasakhaPOS and the World Atlas "
    "of Language Structures",
    role="calibration or tag map",
)
_UNRECORDED = DataSource("Data of which there is no record", role="training data")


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
        tagged_langs = (entry.source_lang for entry in manifest.bitexts)
    tagger_sources = (
        source for lang in tagged_langs for source in _tagger_sources(manifest, lang, table)
    )
    return [*sources, *dict.fromkeys(tagger_sources)]


def file_source(file: File, role: str, table: LicenceTable | None = None) -> DataSource:
    """Describe a file. If it has no licence of its own, it gets any that `table` lists for it."""
    licence = file.licence or (table.licence_of(file.path) if table else "")
    return DataSource(_last_name(file.path), _known(licence), file.credit, role)


def tabled_source(file: File, role: str) -> DataSource:
    """Describe a file, with the licence that the nearest table of licences lists for it, if any."""
    table = find_licence_table(file.path)
    return file_source(file, role, read_licence_table(table) if table else None)


def encoder_source(name: str, revision: str) -> DataSource:
    """Describe a pretrained encoder. One from a folder has no revision."""
    if not revision:
        return DataSource(name, role="encoder")
    licence, credit = _KNOWN_ENCODERS.get(name, ("", ""))
    url = f"https://huggingface.co/{name}/tree/{revision}"
    return DataSource(f"{name}, revision {revision}", licence, credit, "encoder", url)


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


def has_public_name(source: DataSource) -> bool:
    """Return whether a source is named as a published work, and not by a user's file or folder.

    One with no role is not from a build: its name is what somebody wrote in order to publish it.
    """
    ours = _NETWORKS_OF_FIRST_RELEASE.name, _UNRECORDED.name
    return bool(source.url) or not source.role or source.name in ours


def own_licence_in(meta: dict[str, Any]) -> str:
    """Return the licence that a pipeline's owner chose for it, or "" if there is none."""
    licence = str(meta.get("license") or "")
    return "" if licence.startswith(NO_OWN_LICENCE) else licence


def sources_in(meta: dict[str, Any]) -> list[DataSource]:
    """Return the sources in a pipeline's metadata. If it lists none, return what can be told."""
    if listed := meta.get("sources"):
        entries = listed if isinstance(listed, list) else [listed]
        # spaCy allows a source to be a name alone.
        return [_source_in_meta(x if isinstance(x, dict) else {"name": x}) for x in entries]
    if "xpos" not in meta:
        return []
    details = meta["xpos"]
    is_calibrated = details.get("settings", {}).get("types", {}).get("part") == "LearnedTypes"
    is_induced = "method" not in details  # made by `map --induce`
    tagger_names = details.get("source_taggers", {}).values()
    return unrecorded_sources(tagger_names, used_networks=is_calibrated or is_induced)


def unrecorded_sources(tagger_names: Iterable[str], used_networks: bool) -> list[DataSource]:
    """Return what can be told of the sources of work by release 0.1.0, which listed none.

    Args:
        tagger_names: The names of its source taggers, as in `meta["xpos"]["source_taggers"]`.
        used_networks: Whether it used the calibration or the profiles. That release learned them
            partly from non-commercial data.
    """
    sources = [_UNRECORDED]
    if any(name.startswith("built in") for name in tagger_names):
        sources.append(ENGLISH_TAGGER)
    return [*sources, _NETWORKS_OF_FIRST_RELEASE] if used_networks else sources


def _source_in_meta(entry: dict[str, Any]) -> DataSource:
    name, licence, credit, role, url = (
        str(entry.get(key) or "") for key in ("name", "license", "author", "role", "url")
    )
    return DataSource(name, _known(licence), credit, role, url)


def _known(licence: str) -> str:
    return "" if licence.lower() == UNKNOWN_LICENCE else licence


def _last_name(path: Path) -> str:
    return path.resolve().name if path.name in ("", "..") else path.name


def _files_with_roles(manifest: Manifest) -> Iterator[tuple[File, str]]:
    for bitext in manifest.bitexts:
        roles = ("bitext",) if len(bitext.files) == 1 else ("source text", "translation")
        yield from zip(bitext.files, roles, strict=True)
        if bitext.links:
            yield bitext.links, "word links"
    yield from ((entry.file, "dictionary") for entry in manifest.dictionaries)
    yield from ((file, "monolingual text") for file in manifest.monolingual)
    yield from ((entry.file, "labelled text") for entry in manifest.labelled)
    yield from ((file, "corrections") for file in manifest.corrections)
    yield from ((file, "token exceptions") for file in manifest.token_exceptions)


def _tagger_sources(manifest: Manifest, lang: str, table: LicenceTable | None) -> list[DataSource]:
    """Describe the tagger that `steps.prepare.source_taggers` finds for a language, if any."""
    entry, role = manifest.tagger_for(lang), "source tagger"
    if entry == "builtin" or (entry is None and same_language(lang, "en")):
        return [ENGLISH_TAGGER]
    if not isinstance(entry, TaggedEntry):
        return pipeline_sources(entry, role) if entry else []
    if entry.file.path.is_dir():
        return pipeline_sources(entry.file.path, role, stated=entry.file)
    return [file_source(entry.file, role, table)]  # a treebank


# The licences that let anyone use, change and pass on the data for any purpose.
_OPEN_NAME = r"""(?:
    public[ -]domain | CC0 | CC[ -]BY(?:[ -]SA)? | MIT | GFDL | Apache | BSD-[23]-Clause
    | ODbL | ODC-By | PDDL | Unlicense
)"""
_VERSION = r"(?:[ -]\d\.\d(?:-FR|[ ]International|[ ]Unported|[ ]Universal)?)?"  # FR is France's
_OPEN_NAMES = rf"{_OPEN_NAME}{_VERSION}(?:[ ]?(?:/|[ ]and[ ]|[ ]or[ ])[ ]?{_OPEN_NAME}{_VERSION})*"
_OPEN_STATEMENT = re.compile(
    rf"(?:{_OPEN_NAMES} | Wiktionary[ ]content[ ]\({_OPEN_NAMES}\)) (?P<remark>[ ]?[,;(].*)?",
    re.IGNORECASE | re.VERBOSE,
)
# A remark usually names the holder. With one of these words it may limit the licence, cast doubt on
# it, or add another.
_RESTRICTION = re.compile(
    r"\b(?:NC|ND|no|not|non|only|except|but|unless|unknown|unstated|parts?|partly|some|reserved)\b"
    r"|commercial|deriv|research|academic|educational|personal|permission|proprietary|restrict"
    r"|prohibit|forbid|GPL|\?",
    re.IGNORECASE,
)


def is_open(licence: str) -> bool:
    """Return whether this text clearly states an open licence. In any doubt, the answer is no.

    It must start with open licences that we know, as in "CC BY-SA 3.0 / GFDL". A remark may follow
    after a comma, a semicolon or a bracket, as in "CC BY 4.0, Biblica, Inc.", if no word of it
    hints at a restriction.
    """
    statement = _OPEN_STATEMENT.fullmatch(" ".join(licence.split()))
    return statement is not None and not _RESTRICTION.search(statement["remark"] or "")


def require_open(sources: Iterable[DataSource]) -> None:
    """Raise one `XposError` that names every source whose licence is not open, or is unknown."""
    refused = dict.fromkeys(
        f"{source.name} ({source.licence or 'no licence is stated'})"
        for source in sources
        if not is_open(source.licence)
    )
    if refused:
        raise XposError(
            "A model that ships with spacy_xpos may learn from openly licensed data only, and this "
            f"is not known to be open: {'; '.join(refused)}. Leave it out. If it is open, state "
            "its licence, such as CC BY-SA 4.0, in the manifest or in the table of licences."
        )
