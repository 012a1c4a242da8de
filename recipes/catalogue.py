"""The recipe of data/catalogue.tsv, from a listing of the corpora's files.

The listing has the columns corpus, lang, script, repository, commit, path, git_blob_sha1, licence,
holder and verses, as the corpora themselves spell them. This gives each language one code and each
script its ISO 15924 code, and keeps one English file for each corpus.
"""

import csv
import io
import unicodedata
from dataclasses import astuple, fields
from pathlib import Path, PurePosixPath

from langcodes import Language

from spacy_xpos.errors import file_error
from spacy_xpos.fetching.catalogue import CORPORA, PublicText
from spacy_xpos.fetching.lookup import language_key
from spacy_xpos.formats.io.files import File
from spacy_xpos.formats.writing.output import write_text
from spacy_xpos.sources.table import ENGLISH
from spacy_xpos.text.language_codes import registry_names, variety_of

# The World English Bible is modern, in the public domain, and the source of our benchmarks.
_ENGLISH_FILES = ("newstest2019-src.eng.txt", "eng_Latn.dev", "eng_Latn.devtest", ENGLISH.bible)
_SENTENCES = {"ntrex": 1997, "flores-dev": 997, "flores-devtest": 1012}
_SCRIPTS = {"Amheric": "Ethi", "Burmese": "Mymr", "Han (Simplified variant)": "Hans"}
_NOT_HOLDERS = ("Language:", "Public Domain")  # what eBible's listing has in place of a holder


def is_catalogue(path: Path) -> bool:
    """Return whether a file starts with the headings that `write_catalogue` writes."""
    return File(path).head.startswith("\t".join(each.name for each in fields(PublicText)).encode())


def write_catalogue(listing: Path, out: Path) -> int:
    """Write the catalogue, and return its number of files."""
    with listing.open(encoding="utf-8", newline="") as stream:
        rows = list(csv.DictReader(stream, delimiter="\t", quoting=csv.QUOTE_NONE))
    flores_scripts: dict[str, set[str]] = {}
    for row in rows:
        if row["corpus"] == "flores":
            flores_scripts.setdefault(language_key(row["lang"]), set()).add(row["script"])
    script_codes = _script_codes()

    texts = []
    for line, row in enumerate(rows, 2):
        lang, path = language_key(row["lang"]), PurePosixPath(row["path"])
        if not lang or (lang == ENGLISH.lang and path.name not in _ENGLISH_FILES):
            continue
        corpus = f"flores-{path.suffix[1:]}" if row["corpus"] == "flores" else row["corpus"]
        known = CORPORA.get(corpus)
        if not known or (known.name, known.commit) != (row["repository"], row["commit"]):
            raise file_error(listing, line, "this corpus or commit is new. Put it in CORPORA.")
        usual_scripts = flores_scripts.get(lang) or {Language.get(lang).maximize().script or ""}
        script, region = variety_of(row["lang"])
        if row["corpus"] == "ebible":
            script = _bible_script(row["script"], usual_scripts, script_codes)
        else:
            script = row["script"] or script or min(usual_scripts)
        holder = "".join(each for each in row["holder"] if unicodedata.category(each) != "Cf")
        texts.append(
            PublicText(
                corpus=corpus,
                path=row["path"],
                lang=lang,
                script=script,
                # NTREX's CN and TW stand for scripts, and Dari's code only implies a region.
                region="" if lang in ("zh", "prs") else region,
                size=_SENTENCES.get(corpus) or int(row["verses"]),
                licence=row["licence"],
                holder="" if holder in _NOT_HOLDERS else holder.strip(),
                git_blob=row["git_blob_sha1"],
            )
        )
    table = io.StringIO()
    writer = csv.writer(table, delimiter="\t", lineterminator="\n")
    writer.writerow(field.name for field in fields(PublicText))
    writer.writerows(astuple(text) for text in sorted(texts, key=lambda text: text.lang))
    write_text(out, table.getvalue())
    return len(texts)


def _bible_script(label: str, usual_scripts: set[str], script_codes: dict[str, str]) -> str:
    """Return the code of eBible's name for a script, or "" if it cannot be relied on.

    eBible also says "Latin" of Bibles in Russian, Korean and Urdu, so that label is believed only
    for a language that is usually so written.
    """
    script = _SCRIPTS.get(label) or script_codes.get(label.split(" (")[0], "")
    is_doubtful = script.startswith("Z") or (script == "Latn" and script not in usual_scripts)
    return "" if is_doubtful else script


def _script_codes() -> dict[str, str]:
    codes: dict[str, str] = {}
    for code, names in registry_names()["script"].items():
        for name in names:
            codes.setdefault(name, code)
    return codes
