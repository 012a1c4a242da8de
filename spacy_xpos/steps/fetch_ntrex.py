"""The `fetch-ntrex` step: downloading a bitext from NTREX-128.

NTREX-128 has 1,997 news sentences in English and in 128 translations (CC BY-SA 4.0). This step
takes that corpus alone, so that project.yml knows the names of its outputs. `fetch` takes more.

Reads: nothing in the work folder.
Writes: the two texts and a manifest for `prepare`, in a folder of their own.
Method section: none.
"""

from pathlib import Path

from ..errors import XposError
from ..fetching.catalogue import CORPORA, english_text, texts_by_language
from ..fetching.download import Checksum, address_of, download
from ..formats.files import File
from ..formats.manifest import BitextEntry, Manifest
from ..formats.manifest_writer import manifest_text
from ..formats.replacing import Output

_NTREX = CORPORA["ntrex"]
NTREX_URL = address_of(_NTREX.name, _NTREX.commit, "NTREX-128")  # project.yml has it too
# The catalogue has only the English original, but NTREX has these three beside it.
_ENGLISH_VARIETIES = ("eng-GB", "eng-IN", "eng-US")


def fetch_ntrex(lang: str, out: Path, url: str = NTREX_URL, overwrite: bool = False) -> Path:
    """Download English and one translation into `out`, and return their manifest's path.

    Args:
        lang: NTREX's code: ISO 639-3, some with a script or region (swa, zho-CN, srp-Cyrl).
        out: The folder to write to. Texts that it has already are not downloaded again.
        url: The address of a folder with NTREX's files. They are checked against their hashes if
            it names our commit. Any other address may hold another version of the corpus.
        overwrite: Whether to replace a manifest that the user has written or added to.

    Raises:
        XposError: NTREX has no such language, or the download failed.
    """
    english = english_text("ntrex")
    target = f"newstest2019-ref.{lang}.txt"
    hashes = {text.file: text.git_blob for texts in texts_by_language().values() for text in texts}
    if target not in hashes and lang not in _ENGLISH_VARIETIES:
        raise XposError(
            f"NTREX-128 has no language '{lang}'. Use a code from its LANGUAGES.tsv, such as swa, "
            "zho-CN or srp-Cyrl: https://github.com/MicrosoftTranslator/NTREX"
        )
    for name in (target, english.file):
        if not (out / name).is_file():  # a text that the user has edited is kept
            checksum = Checksum(hashes[name]) if _NTREX.commit in url and name in hashes else None
            download(f"{url.rstrip('/')}/{name}", out / name, checksum, "--vars.ntrex_url")
    files = tuple(
        File(out / name, licence=english.licence, credit=english.credit)
        for name in (english.file, target)
    )
    manifest = out / f"{lang}.yml"
    is_ours = manifest.is_file() and target.encode() in File(manifest).head
    if overwrite or not is_ours:  # what the user has added to ours is kept, as their edits are
        content = manifest_text(Manifest(lang, (BitextEntry(files),)), out)
        Output(manifest, "step fetch-ntrex", overwrite=overwrite).write_text(content)
    return manifest
