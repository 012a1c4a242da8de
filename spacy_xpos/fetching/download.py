"""Downloading one file, which appears whole and checked or not at all."""

import hashlib
import math
import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from time import sleep
from typing import NamedTuple
from urllib.parse import quote

import requests
from requests.exceptions import ProxyError, SSLError
from urllib3 import Retry
from urllib3.exceptions import InvalidHeader

from ..errors import XposError, file_error
from ..formats.writing.output import back_up_if_different, explain_write_errors, new_file
from ..runtime.progress import announce, byte_bar

GITHUB = "https://raw.githubusercontent.com"  # a mirror has the same layout

_ATTEMPTS = 3
_TIMEOUT_SECONDS = 30  # without any answer; a slow download may take longer
_LONGEST_WAIT = 60  # seconds. If a server asks for more, the user is told how long to wait
_CHUNK_BYTES = 2**16
_PROXY_LOGIN, _TOO_MANY = 407, 429
# These answers may pass: a timeout, too many requests, and the server's own faults.
_PASSING = (408, _TOO_MANY, *range(500, 600))
_ADVICE = "run this again. To take the files from another server or a folder, use --mirror."


def git_blob_hash(content: bytes) -> str:
    """Return the name that git gives to a file with this content."""
    header = b"blob %d\0" % len(content)
    return hashlib.sha1(header + content, usedforsecurity=False).hexdigest()


class Checksum(NamedTuple):
    """The hash that a file must have, and the function that computes it."""

    expected: str
    function: Callable[[bytes], str] = git_blob_hash

    def fits(self, content: bytes) -> bool:
        return self.function(content) == self.expected


class NotServedError(XposError):
    """The server or the folder is there, but does not have this file or does not give it out."""


class _WrongContentError(Exception):
    """The checksum does not fit."""


def address_of(repository: str, commit: str, path: str, mirror: str | None = None) -> str:
    """Return the URL of a file in a repository such as "OWNER/NAME", on GitHub or on a mirror."""
    base = (mirror or GITHUB).rstrip("/")
    return f"{base}/{repository}/{commit}/{quote(path)}"


def download(source: str | Path, path: Path, checksum: Checksum) -> None:
    """Make sure that `path` holds a file. Nothing is fetched if it does already.

    `source` is the file's URL, or a folder that has a file of the same name at any depth. A file
    with other content is replaced, and kept as NAME.bak.
    """
    with explain_write_errors(path):
        if path.is_file() and checksum.fits(path.read_bytes()):
            announce(f"  Already here: {path.name}")
            return
    is_url = isinstance(source, str)
    content = read_url(str(source), checksum) if is_url else _find(source, path.name, checksum)
    if backup := back_up_if_different(path, content):
        announce(f"  {path.name} had been changed. That version is now {backup.name}")
    with new_file(path) as stream:
        stream.write(content)


def _find(folder: str | Path, name: str, checksum: Checksum) -> bytes:
    copies = [Path(place, name) for place, _, names in os.walk(folder) if name in names]
    for copy in copies:
        saved = copy.read_bytes()
        for content in (saved, saved.replace(b"\r\n", b"\n")):  # git on Windows changes line ends
            if checksum.fits(content):
                return content
    if copies:
        raise file_error(
            copies[0], None, "this does not match its checksum. Put an unchanged copy there."
        )
    raise NotServedError(f"{folder}: this folder has no {name}. Put it there, and {_ADVICE}")


def read_url(url: str, checksum: Checksum) -> bytes:
    """Return the content at an http or https address, in up to three attempts.

    Raises:
        XposError: The address is malformed, or the file could not be had whole.
    """
    attempt = 0
    while True:
        attempt += 1
        try:
            return _read(url, checksum)
        except (OSError, ValueError, _WrongContentError) as error:
            asked = _wait_asked(error)
            if attempt == _ATTEMPTS or asked > _LONGEST_WAIT or not _may_pass(error):
                raise _explained(url, error) from None
        if asked:
            announce(f"  The server asks us to wait {asked} seconds")
        sleep(asked or attempt)


def _wait_asked(error: Exception) -> int:
    """Return the seconds of any Retry-After, which may also be a date."""
    if isinstance(error, requests.HTTPError):
        with suppress(InvalidHeader, KeyError):
            return math.ceil(Retry().parse_retry_after(error.response.headers["Retry-After"]))
    return 0


def _may_pass(error: Exception) -> bool:
    if isinstance(error, requests.HTTPError):
        return error.response.status_code in _PASSING or _wait_asked(error) > 0
    return isinstance(error, requests.RequestException | _WrongContentError) and not isinstance(
        error, ValueError
    )


def _explained(url: str, error: Exception) -> XposError:
    """The message never quotes `error`, which may have a proxy's password."""
    response = error.response if isinstance(error, requests.HTTPError) else None
    kind = XposError
    if isinstance(error, ProxyError) or getattr(response, "status_code", 0) == _PROXY_LOGIN:
        cause = (
            "your proxy cannot be reached, or refuses us. Check its address and your password in "
            "HTTPS_PROXY or in the system's settings, and"
        )
    elif response is not None:
        cause = f"the server answers {response.status_code} {response.reason}. "
        if asked := _wait_asked(error):
            cause += f"It asks you to wait {math.ceil(asked / 60)} minute(s). Then"
        elif response.status_code == _TOO_MANY:
            cause += "Such a block can last half an hour. Wait that long, and"
        else:
            cause += "Check the address, or wait and"
        kind = XposError if _may_pass(error) else NotServedError
    elif isinstance(error, _WrongContentError):
        cause = (
            "it does not match its checksum, so the server, or a login page of your network, "
            "sends something else. Check that, and"
        )
    elif isinstance(error, SSLError) or not isinstance(
        error, requests.RequestException | ValueError
    ):
        # requests raises a plain OSError if its file of certificates is missing.
        cause = (
            "no secure connection could be made, as when a certificate is not trusted. Check this "
            "computer's date. If your network or antivirus has a certificate of its own, put that "
            "file's path in the variable REQUESTS_CA_BUNDLE. Then"
        )
    elif isinstance(error, ValueError):  # which requests raises for all that is wrong with a URL
        cause = "this is not a web address. Give one that starts with https:// or http://, and"
    else:
        cause = "there is no network connection to that server, or it broke off. Check it, and"
    return kind(f"{url} cannot be downloaded: {cause} {_ADVICE}")


def _read(url: str, checksum: Checksum) -> bytes:
    content = bytearray()
    with requests.Session() as session, byte_bar(f"Downloading {url.rsplit('/', 1)[-1]}") as bar:
        response = session.get(url, stream=True, timeout=_TIMEOUT_SECONDS)
        response.raise_for_status()
        bar.total = response.raw.length_remaining
        for chunk in response.iter_content(_CHUNK_BYTES):
            content += chunk
            bar.update(response.raw.tell() - bar.n)  # the bytes that came, which may be compressed
    if not checksum.fits(bytes(content)):
        raise _WrongContentError
    return bytes(content)
