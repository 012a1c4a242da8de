"""Reading the cells of an Excel workbook (xlsx), which is a zip archive of XML files."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from functools import partial

from ...errors import XposError
from . import limits, xml
from .files import CHUNK_BYTES, UNPACK_ERRORS, ZIP_MAGIC, File

# How xlsx stores a character that XML cannot hold, and an underscore that would start an escape.
_ESCAPE = re.compile(r"(?:_x[0-9A-Fa-f]{4}_)+")


def is_workbook(file: File) -> bool:
    """Return True if the file is a zip archive even after unpacking.

    `File` unpacks an ordinary archive but leaves a document whole. Other documents, such as ods
    or docx, therefore pass this test too, and `read_sheets` refuses them.
    """
    return file.head.startswith(ZIP_MAGIC)


def read_sheets(file: File) -> dict[str, list[tuple[int, list[str]]]]:
    """Return the numbered rows of each visible sheet, by its title, with every cell as text.

    Blank rows and empty sheets are left out. A formula gives the value that was saved with it.
    """
    from openpyxl.reader.excel import ExcelReader  # slow to import, and rarely needed
    from openpyxl.xml.constants import SHARED_STRINGS

    class Reader(ExcelReader):
        def read_strings(self) -> None:
            """openpyxl's own undoes the escape of an underscore, which then passes for another."""
            if (part := self.package.find(SHARED_STRINGS)) is not None:
                chunks = checked_part(file, self.archive, part.PartName[1:])
                strings = (each for _, each in xml.records_in(file, chunks, "si"))
                self.shared_strings = ["".join(x.xpath("t/text() | r/t/text()")) for x in strings]

    content = io.BytesIO(b"".join(file.chunks()))
    try:
        _check_limits(file, content)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and other things that we do not read
            (reader := Reader(content, read_only=True, data_only=True)).read()
            visible = [sheet for sheet in reader.wb.worksheets if sheet.sheet_state == "visible"]
            for sheet in visible:
                sheet.reset_dimensions()  # some programs record them wrongly
            sheets = {sheet.title: list(_filled_rows(sheet.values)) for sheet in visible}
    except XposError:
        raise
    except Exception as error:  # openpyxl has no error class of its own for a bad file
        raise file.error(
            None, f"this is not a readable xlsx workbook ({error}). Save it again as xlsx or CSV."
        ) from None
    return {name: rows for name, rows in sheets.items() if rows}


def checked_part(file: File, archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    """Yield the content of one part of a document, unless the whole unpacks to too much."""
    packed = sum(member.compress_size for member in archive.infolist())
    allowance = min(limits.unpacked_allowance(packed), limits.IN_MEMORY_BYTES)
    if sum(member.file_size for member in archive.infolist()) > allowance:
        raise file.error(
            None,
            f"this unpacks to over the limit of {allowance // 2**20:,} MB. Save it as CSV or text.",
        )
    try:
        with archive.open(name) as member:
            yield from iter(partial(member.read, CHUNK_BYTES), b"")
    except UNPACK_ERRORS as error:
        raise file.error(None, f"this is damaged ({error}). Save it again.") from None


def _check_limits(file: File, content: io.BytesIO) -> None:
    """Check the unpacked size and the XML before openpyxl, which has no limits, reads them."""
    archive = zipfile.ZipFile(content)
    for name in archive.namelist():
        if name.endswith((".xml", ".rels")):
            xml.check(file, checked_part(file, archive, name))


def _filled_rows(values: Iterator[tuple[object, ...]]) -> Iterator[tuple[int, list[str]]]:
    for number, row in enumerate(values, 1):
        cells = ["" if value is None else _unescaped(str(value)) for value in row]
        if any(cell.strip() for cell in cells):
            yield number, cells


def _unescaped(text: str) -> str:
    def characters(run: re.Match[str]) -> str:  # each escape is one unit of UTF-16
        units = bytes.fromhex(run[0].replace("_x", "").replace("_", ""))
        return units.decode("utf-16-be", "replace").replace("\r", "")

    return _ESCAPE.sub(characters, text) if "_x" in text else text
