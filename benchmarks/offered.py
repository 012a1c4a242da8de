"""Whether every public text that we have a copy of can be fetched, checked and built from."""

import gzip
import sys
from collections.abc import Iterator
from pathlib import Path

import spacy

import spacy_xpos
from spacy_xpos.fetching.catalogue import PublicText, texts_by_language
from spacy_xpos.fetching.download import git_blob_hash
from spacy_xpos.fetching.lookup import all_varieties
from spacy_xpos.formats.jobs.manifest import read_manifest

from .common import folder_or_temporary, print_row

_FOLDERS = ("ntrex", "flores", "ebible", "testaments")
_FLORES_DEV = 997  # DATA has its two parts in one file


def main(data: Path, langs: str = "") -> None:
    """Make a mirror of the texts in DATA, and fetch, check and build each language that it has."""
    print_row(["", "Texts", "Pairs used", "Skipped", "Warnings", "Estimate"], header=True)
    failures = []
    with folder_or_temporary() as folder:
        copies = set(_mirrored(data, folder / "mirror"))
        for variety in all_varieties():
            own = copies.intersection(variety.texts())
            if own and variety.lang != "en" and (not langs or variety.tag in langs.split(",")):
                try:
                    print_row([variety.tag, *_tried(variety.tag, own, folder)])
                except spacy_xpos.XposError as error:
                    failures.append(f"{variety.tag}: {error}")
    if failures:
        sys.exit("\n".join(failures))


def _mirrored(data: Path, mirror: Path) -> Iterator[PublicText]:
    """Copy each file that has just the bytes of one in the catalogue."""
    mirror.mkdir()
    contents = {}
    for path in (x for name in _FOLDERS for x in data.glob(f"{name}/*.txt.gz")):
        lines = gzip.decompress(path.read_bytes()).splitlines(keepends=True)
        is_flores = path.parent.name == "flores"
        for part in (lines[:_FLORES_DEV], lines[_FLORES_DEV:]) if is_flores else [lines]:
            content = b"".join(part)
            contents[git_blob_hash(content)] = content
    for text in (x for texts in texts_by_language().values() for x in texts):
        if text.git_blob in contents:
            (mirror / text.file).write_bytes(contents[text.git_blob])
            yield text


def _tried(tag: str, texts: set[PublicText], folder: Path) -> list[object]:
    options = {"mirror": folder / "mirror", "accept_licences": [text.licence for text in texts]}
    fetched = spacy_xpos.fetch(tag, folder / tag, **options)
    spacy_xpos.check(fetched.manifest)
    summary = spacy_xpos.build(fetched.manifest, folder / tag / "tagger")
    own_text = read_manifest(fetched.manifest).bitexts[0].files[1].path.read_text("utf-8")
    if not all(token.pos_ for token in spacy.load(summary.out)(own_text.strip()[:2000])):
        raise spacy_xpos.XposError("a word has no tag.")
    pairs = [sum(x[key] for x in summary.details["bitexts"]) for key in ("used", "skipped")]
    estimate = " to ".join(f"{100 * x:.0f}" for x in summary.details["estimated_accuracy"] or ())
    return [len(fetched.texts), *pairs, len(summary.warnings), estimate]
