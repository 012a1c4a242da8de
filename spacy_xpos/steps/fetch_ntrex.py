"""The `fetch-ntrex` step: downloading a bitext from NTREX-128.

NTREX-128 has 1,997 news sentences in English and in 128 translations (CC BY-SA 4.0).

Reads: nothing in the work folder.
Writes: the two texts and a manifest for `prepare`, in a folder of their own.
Method section: none.
"""

import http.client
import re
import urllib.error
import urllib.request
from pathlib import Path

from ..errors import XposError
from ..formats.output import new_file, write_text
from ..runtime.progress import announce

# A pinned commit, so that the text cannot change. project.yml has the same address.
NTREX_URL = (
    "https://raw.githubusercontent.com/MicrosoftTranslator/NTREX/"
    "8561f6a622db9edad1217683e5c83daefd8bb2bf/NTREX-128"
)
_TIMEOUT_SECONDS = 60
_MANIFEST = """\
lang: {lang}
bitexts:
  - source: {source}
    target: {target}
    licence: CC BY-SA 4.0
    credit: NTREX-128, https://github.com/MicrosoftTranslator/NTREX
"""


def fetch_ntrex(lang: str, out: Path, url: str = NTREX_URL) -> Path:
    """Download English and one translation into `out`, and return their manifest's path.

    Args:
        lang: NTREX's code: ISO 639-3, some with a script or region (swa, zho-CN, srp-Cyrl).
        out: The folder to write to. Texts that it has already are not downloaded again.
        url: The address of a folder with NTREX's files.

    Raises:
        XposError: NTREX has no such language, or the download failed.
    """
    if not re.fullmatch(r"[a-z]{3}(-[A-Za-z]{2,4})?", lang):
        raise _unknown_language_error(lang)
    source = "newstest2019-src.eng.txt"
    target = f"newstest2019-ref.{lang}.txt"
    # The target comes first, so that an unknown language leaves no file behind.
    for name in (target, source):
        if not (out / name).is_file():
            content = _download(f"{url.rstrip('/')}/{name}", lang)
            with new_file(out / name) as stream:
                stream.write(content)
    manifest = out / f"{lang}.yml"
    write_text(manifest, _MANIFEST.format(lang=lang, source=source, target=target))
    return manifest


def _download(url: str, lang: str) -> bytes:
    announce(f"Downloading {url}")
    try:
        with urllib.request.urlopen(url, timeout=_TIMEOUT_SECONDS) as response:
            return response.read()
    except (OSError, ValueError, http.client.HTTPException) as error:
        if isinstance(error, urllib.error.HTTPError) and error.code == 404:
            raise _unknown_language_error(lang) from None
        raise XposError(
            f"{url} cannot be downloaded ({error}). Check the connection, and run this again."
        ) from None


def _unknown_language_error(lang: str) -> XposError:
    return XposError(
        f"NTREX-128 has no language '{lang}'. Use a code from its LANGUAGES.tsv, such as swa, "
        "zho-CN or srp-Cyrl: https://github.com/MicrosoftTranslator/NTREX"
    )
