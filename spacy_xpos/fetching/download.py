"""Downloading one file, which appears whole and checked or not at all. pooch does the transfer."""

import hashlib
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote, urlsplit

import pooch
import requests

from ..errors import XposError
from ..formats.output import back_up_if_different, explain_write_errors, new_file
from ..runtime.progress import announce, byte_bar

GITHUB = "https://raw.githubusercontent.com"  # a mirror has the same layout

_RETRIES = 2  # pooch waits one second before the first, and two before the second
_TIMEOUT_SECONDS = 30  # without any answer; a slow download may take longer
_CHUNK_BYTES = 2**16
# Of the server's refusals (400 to 499), only these may pass: a timeout, and too many requests.
_PASSING_REFUSALS = (408, 429)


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
    """The server works, but does not have this file or does not give it out."""


class _RefusedError(Exception):
    """The server said no for good. pooch would retry the error that this stands for."""


class _WrongContentError(ValueError):
    """The checksum does not fit. pooch retries any ValueError."""


def address_of(repository: str, commit: str, path: str, mirror: str | None = None) -> str:
    """Return the URL of a file in a repository such as "OWNER/NAME", on GitHub or on a mirror."""
    base = (mirror or GITHUB).rstrip("/")
    return f"{base}/{repository}/{commit}/{quote(path)}"


def download(url: str, path: Path, checksum: Checksum | None, mirror_option: str) -> None:
    """Make sure that `path` holds the file at `url`. Nothing is fetched if it does already.

    A file with other content is replaced, and kept as NAME.bak. The arguments and the errors are
    those of `read_url`.
    """
    with explain_write_errors(path):
        if path.is_file() and checksum and checksum.fits(path.read_bytes()):
            announce(f"  Already here: {path.name}")
            return
    content = read_url(url, checksum, mirror_option)
    if backup := back_up_if_different(path, content):
        announce(f"  {path.name} had been changed. That version is now {backup.name}")
    with new_file(path) as stream:
        stream.write(content)


def read_url(url: str, checksum: Checksum | None, mirror_option: str = "--mirror") -> bytes:
    """Return the content at `url`, in up to three attempts.

    Args:
        url: An http or https address.
        checksum: What the content must match, or None to take it unchecked.
        mirror_option: The option that names another server, for the advice in messages.

    Raises:
        XposError: The address is malformed, or the file could not be had whole.
    """
    if not _is_web_address(url):
        raise XposError(
            f"{url} is not a web address. Give {mirror_option} one that starts with https:// "
            "or http://."
        )
    advice = f"run this again. To download from another server, use {mirror_option} URL."
    try:
        return _read_with_retries(url, checksum)
    except (_RefusedError, requests.HTTPError) as error:
        kind = NotServedError if isinstance(error, _RefusedError) else XposError
        raise kind(
            f"{url} cannot be downloaded: the server answers {error}. Check the address, "
            f"or wait and {advice}"
        ) from None
    except _WrongContentError:
        raise XposError(
            f"{url} does not match its checksum, so it was not kept. The server, or a login page "
            f"of your network, sends something else. Check that, and {advice}"
        ) from None
    except (requests.RequestException, ValueError):
        raise XposError(
            f"{url} cannot be downloaded: there is no network connection to that server, or it "
            f"broke off. Check the connection, and {advice}"
        ) from None


def _is_web_address(url: str) -> bool:
    try:
        parts = urlsplit(url)
    except ValueError:
        return False
    return parts.scheme in ("http", "https") and bool(parts.hostname)


def _read_with_retries(url: str, checksum: Checksum | None) -> bytes:
    label = f"Downloading {url.rsplit('/', 1)[-1]}"

    def attempt(url: str, draft: str, fetcher: Any) -> None:
        with byte_bar(label) as bar:
            transfer = pooch.HTTPDownloader(bar, _CHUNK_BYTES, timeout=_TIMEOUT_SECONDS)
            try:
                transfer(url, draft, fetcher)
            except requests.HTTPError as error:
                status = error.response.status_code
                is_final = status < 500 and status not in _PASSING_REFUSALS
                kind = _RefusedError if is_final else requests.HTTPError
                raise kind(f"{status} {error.response.reason}") from None
        # pooch knows no git hashes, so the check is made here.
        if checksum and not checksum.fits(Path(draft).read_bytes()):
            raise _WrongContentError

    log = pooch.get_logger()
    was_disabled, log.disabled = log.disabled, True  # it would name our temporary folder
    try:
        with tempfile.TemporaryDirectory() as folder:
            fetcher = pooch.Pooch(
                Path(folder), "", {"file": None}, urls={"file": url}, retry_if_failed=_RETRIES
            )
            return Path(fetcher.fetch("file", downloader=attempt)).read_bytes()
    finally:
        log.disabled = was_disabled
