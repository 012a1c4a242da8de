"""Excel workbooks."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from functools import partial

from ..errors import XposError
from . import limits, xml
from .files import File


def is_workbook(file: File) -> bool:
    return file.head.startswith(b"PK\x03\x04")


def read_sheets(file: File) -> dict[str, list[tuple[int, list[str]]]]:
    """The numbered rows of each visible sheet that has any, with every cell as text."""
    import openpyxl  # slow to import, and rarely needed

    content = io.BytesIO(b"".join(file.chunks()))
    try:
        _check_parts(file, content)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and other things that we do not read
            book = openpyxl.load_workbook(content, read_only=True, data_only=True)
            visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            for sheet in visible:
                sheet.reset_dimensions()  # some programs record them wrongly
            sheets = {sheet.title: list(_rows(sheet.values)) for sheet in visible}
    except XposError:
        raise
    except Exception as error:  # openpyxl has no error class of its own for a bad file
        raise file.error(
            None, f"this is not a readable xlsx workbook ({error}). Save it again as xlsx or CSV."
        ) from None
    return {name: rows for name, rows in sheets.items() if rows}


def _check_parts(file: File, content: io.BytesIO) -> None:
    """Hold the workbook's XML to our limits before openpyxl, which has none, reads it."""
    archive = zipfile.ZipFile(content)
    allowance = min(limits.unpacked_allowance(len(content.getvalue())), limits.WORKBOOK_BYTES)
    if sum(part.file_size for part in archive.infolist()) > allowance:
        raise file.error(
            None, f"this unpacks to over the limit of {allowance // 2**20:,} MB. Save it as CSV."
        )
    for name in archive.namelist():
        if name.endswith((".xml", ".rels")):
            with archive.open(name) as part:
                list(xml.parse(file, iter(partial(part.read, 2**20), b""), ""))


def _rows(values: Iterator[tuple[object, ...]]) -> Iterator[tuple[int, list[str]]]:
    for number, row in enumerate(values, 1):
        cells = ["" if value is None else str(value).replace("_x000D_", "") for value in row]
        if any(cell.strip() for cell in cells):
            yield number, cells
