"""Word order from the CLDF files of the World Atlas of Language Structures."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from ..text.language_codes import same_language
from .files import File
from .tables import cell, read_table


def read_wals(
    folder: Path, lang: str, features: Mapping[str, tuple[str, Sequence[str]]]
) -> dict[str, str]:
    """What WALS has of `features` (name -> parameter, values in order). It may have none.

    Of several varieties under one code, the best described is taken.
    """
    folder = folder.parent if folder.is_file() else folder
    folder = folder / "cldf" if (folder / "cldf").is_dir() else folder
    listed = _rows(File(folder / "languages.csv"), "ID", "ISO639P3code")
    varieties: dict[str, dict[str, str]] = {
        variety: {} for _, (variety, code) in listed if code and same_language(code, lang)
    }
    by_parameter = {parameter: (name, values) for name, (parameter, values) in features.items()}
    file = File(folder / "values.csv")
    for line, (variety, parameter, value) in _rows(file, "Language_ID", "Parameter_ID", "Value"):
        if variety in varieties and parameter in by_parameter:
            name, values = by_parameter[parameter]
            if value not in [str(number + 1) for number in range(len(values))]:
                raise file.error(
                    line, f"{parameter} has no value '{value}'. Use WALS's files unchanged."
                )
            varieties[variety][name] = values[int(value) - 1]
    return max(varieties.values(), key=len, default={})


def _rows(file: File, *headings: str) -> Iterator[tuple[int, list[str]]]:
    rows = read_table(file).rows
    header = rows[0][1] if rows else []
    if missing := [heading for heading in headings if heading not in header]:
        raise file.error(1, f"there is no column '{missing[0]}'. Give WALS's own cldf folder.")
    columns = [header.index(heading) for heading in headings]
    return ((line, [cell(cells, column) for column in columns]) for line, cells in rows[1:])
