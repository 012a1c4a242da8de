"""The `fetch` command: the public translations of a language, and a manifest that lists them."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ..about import FEW_PAIRS
from ..errors import XposError, file_error
from ..fetching.catalogue import CORPORA, PublicText, Variety, source_text, varieties_of
from ..fetching.choosing import allowed_texts, best_first, has_right_letters, restricted_offer
from ..fetching.download import Checksum, NotServedError, download
from ..fetching.lookup import find_sources, find_variety, name_of
from ..formats.io.files import File
from ..formats.jobs.manifest import BitextEntry, Manifest, ManifestReader
from ..formats.jobs.manifest_writer import manifest_text
from ..formats.writing.output import back_up_if_different, require_usable_folder, write_text
from ..formats.writing.replacing import holds_nothing
from ..runtime.progress import announce
from ..sources.table import BUILT_IN_SOURCES, source_names

_MANIFEST = "manifest.yml"


@dataclass(frozen=True)
class Fetched:
    """What `fetch` downloaded. Printing it gives the text that the command prints.

    Attributes:
        manifest: The path of the manifest, for `build`.
        lang: The language's code, with its script or region if it has several.
        name: Its English name.
        texts: A line for each translation, with its size and its licence.
        notes: What was left out or kept, and what else there is.
        sources: The English names of the source languages.
    """

    manifest: Path
    lang: str
    name: str
    texts: list[str]
    notes: list[str]
    sources: str

    def __str__(self) -> str:
        return "\n".join(
            [
                f"Fetched {self.name} ({self.lang}), with {self.sources}",
                *(f"  {line}" for line in self.texts),
                *self.notes,
                "Next",
                f'  Build a tagger  python -m spacy_xpos build "{self.manifest.as_posix()}" tagger',
            ]
        )


def fetch(
    lang: str,
    out: str | Path,
    *,
    source_langs: str | Sequence[str] = (),
    mirror: str | Path | None = None,
    accept_licences: Sequence[str] = (),
    overwrite: bool = False,
) -> Fetched:
    """Download the public translations of a language, and write a manifest for `build`.

    This takes the language's text in NTREX and FLORES, and its longest Bible in eBible, each with
    its match in each source. Every file is checked against its hash. One that is in `out`
    already is not fetched again, so an interrupted call can simply be repeated.

    Args:
        lang: A code such as "sw", "swh" or "sr-Latn", or an English name.
        out: The folder for the texts and for `manifest.yml`.
        source_langs: The built-in sources to pair it with: any of "en", "fr", "es", "pt", "ru" and
            "id", or "all". The default is English alone.
        mirror: A folder that has the files, at any depth, or a server to use in place of GitHub.
            That must serve `MIRROR/OWNER/REPOSITORY/COMMIT/PATH`.
        accept_licences: Licences that are not open, but under which text may be taken too, such
            as "CC BY-NC-ND 4.0". `list_languages` shows each text's licence.
        overwrite: Replace a `manifest.yml` that lists none of this language's public texts. It is
            kept as `manifest.yml.bak`.

    Returns:
        The `manifest`'s path, the language's code (`lang`) and `name`, a line on each of its
        `texts`, and any `notes`.

    Raises:
        XposError: If the language is unknown, has several varieties or has no allowed text, if a
            download fails, or if `out` has a manifest of other data.

    Example:
        >>> import spacy_xpos
        >>> fetched = spacy_xpos.fetch("Wolof", "wolof")  # doctest: +SKIP
        >>> summary = spacy_xpos.build(fetched.manifest, "tagger")  # doctest: +SKIP
        >>> try:
        ...     spacy_xpos.fetch("Serbian", "serbian")
        ... except spacy_xpos.XposError as error:
        ...     print(error)
        Which 'Serbian' do you mean? Run this again with one of these codes:
          sr-Cyrl  Serbian, Cyrillic script
          sr-Latn  Serbian, Latin script
    """
    folder = Path(out)
    variety = find_variety(lang)
    sources = find_sources(
        [source_langs] if isinstance(source_langs, str) else source_langs, variety
    )
    allowed = allowed_texts(variety, accept_licences)
    listed = _listed_earlier(folder, variety, overwrite)
    downloads = _Downloads(folder, _checked(mirror))
    announce(f"Fetching {name_of(variety)} ({variety.tag})")
    texts = _download_translations(variety, allowed, downloads)
    pairs = [(x, source_text(x, text.corpus), text) for x in sources for text in texts]
    pairs = [pair for pair in pairs if downloads.get(pair[1])]
    if not pairs:
        raise downloads.refusals[0]
    texts, notes = list(dict.fromkeys(text for *_, text in pairs)), downloads.notes
    sources = list(dict.fromkeys(source for source, *_ in pairs))

    def file(text: PublicText) -> File:
        return File(folder / text.file, licence=text.licence, credit=text.credit)

    bitexts = tuple(BitextEntry((file(a), file(b)), source.lang) for source, a, b in pairs)
    notes += _write_manifest(Manifest(variety.tag, bitexts), folder / _MANIFEST, listed)
    notes += _advice(variety, allowed, texts)
    described = [text.describe() for text in texts]
    names = source_names("and", sources)
    return Fetched(folder / _MANIFEST, variety.tag, name_of(variety), described, notes, names)


def _listed_earlier(folder: Path, variety: Variety, overwrite: bool) -> set[str]:
    """Return the names of the texts in the folder's manifest. Refuse one that we did not start.

    `read_manifest` would not do here, because the files that it requires may have been deleted.
    """
    require_usable_folder(folder, "texts")
    path = folder / _MANIFEST
    if holds_nothing(path):
        return set()
    # This goes by the bytes, since the user's additions may have broken the YAML.
    content = File(path).head
    if not any(text.file.encode() in content for text in variety.texts()):
        if overwrite:
            return set()
        raise file_error(
            path,
            None,
            f"this lists other data than the public texts in {name_of(variety)}, so it is not "
            "overwritten. Choose another folder, or add --overwrite.",
        )
    try:
        reader = ManifestReader(path)
        return {
            each.name for each in reader.bitext_paths(reader.mapping(reader.root).get("bitexts"))
        }
    except XposError:  # it is broken, and will be kept as a backup
        return set()


def _checked(mirror: str | Path | None) -> str | Path | None:
    """Return a server's address as a string, and a folder as a path."""
    if not mirror or re.match("https?://", str(mirror), re.IGNORECASE):
        return mirror or None
    if not os.path.isdir(mirror):  # noqa: PTH112 (unlike Path.is_dir, it never raises)
        raise XposError(
            f"{mirror} is no folder and not a web address. Give --mirror a folder that has the "
            "files, or an address that starts with https:// or http://."
        )
    return Path(mirror)


@dataclass
class _Downloads:
    """A mirror may hold only some of a language's files, so those that it lacks are noted."""

    folder: Path
    mirror: str | Path | None
    refusals: list[NotServedError] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def get(self, text: PublicText) -> str:
        """Put a file into the folder, and return its text, or "" if it is not to be had."""
        path, is_folder = self.folder / text.file, isinstance(self.mirror, Path)
        source = self.mirror if isinstance(self.mirror, Path) else text.url(self.mirror)
        try:
            download(source, path, Checksum(text.git_blob))
        except NotServedError as error:
            self.refusals.append(error)
            place = "folder" if is_folder else "server"
            self.notes.append(f"The {place} does not have {text.file}, so it is left out.")
            return ""
        return path.read_text(encoding="utf-8", errors="replace")


def _download_translations(
    variety: Variety, allowed: list[PublicText], downloads: _Downloads
) -> list[PublicText]:
    """Return the texts to build from."""
    news = {x: content for x in allowed if not x.is_bible and (content := downloads.get(x))}
    for bible in best_first([text for text in allowed if text.is_bible]):
        if content := downloads.get(bible):
            if has_right_letters(content, "".join(news.values()), variety.script):
                return [*news, bible]
            note = f"{bible.file} is written in other letters, so the manifest leaves it out."
            downloads.notes.append(note)
    if not (news or downloads.refusals):
        raise XposError(
            f"No Bible for '{variety.lang}' is in the script {variety.script}. Leave the script "
            f"out of the code, or see `fetch --list {variety.lang}`."
        )
    return list(news)


def _write_manifest(job: Manifest, path: Path, listed: set[str]) -> list[str]:
    """Write the manifest, without losing what the user has added to it. Return any notes."""
    wanted = {file.path.name for file in job.files()}
    of_sources = {source_text(x, corpus).file for x in BUILT_IN_SOURCES for corpus in CORPORA}
    if wanted <= listed:
        kept = ", ".join(sorted(listed & of_sources - wanted))
        return [f"The manifest is left as it was, and so it still lists {kept}."] * bool(kept)
    text = manifest_text(job, path.parent)
    backup = back_up_if_different(path, text.encode())
    write_text(path, text)
    return [f"The earlier manifest is now {backup}. Copy any lines that you added."] * bool(backup)


def _advice(variety: Variety, allowed: list[PublicText], taken: list[PublicText]) -> list[str]:
    notes = []
    if sum(text.size for text in taken) < FEW_PAIRS:
        notes.append("This is little text, so expect a weak tagger. Add any more that you have.")
    if not all(text.is_open for text in taken):
        notes.append(
            "Not all of this is openly licensed. Read its terms before you share a tagger."
        )
    verses = sum(text.size for text in taken if text.is_bible)
    longer = [text for text in variety.texts() if text not in allowed and text.size > 2 * verses]
    if longer:
        notes.append(restricted_offer(longer))
    regional = [each for each in varieties_of(variety.lang) if each.region and not variety.region]
    return notes + [f"For {name_of(each)}, fetch {each.tag}." for each in regional]
