"""Tables from one tagset to another: `fine<TAB>universal` a line, as Petrov et al. publish them."""

from .files import File
from .tables import read_table
from .text import Text
from .workbooks import is_workbook


def read_tag_map(file: File) -> dict[str, tuple[int, str]]:
    """Each tag's line and translation."""
    if is_workbook(file) or not any("\t" in line for line in Text(file).opening):
        rows = read_table(file, spaces_part_cells=True).rows
    else:  # quotation marks and commas are tags here
        lines = Text(file).lines()
        rows = [(number, line.strip().split("\t")) for number, line in lines if line.strip()]
    table: dict[str, tuple[int, str]] = {}
    for line, cells in rows:
        if len(cells) != 2:
            raise file.error(line, "this is not two tags. Write a tag, a tab and its translation.")
        old, new = cells[0].strip(), cells[1].strip()
        if table.setdefault(old, (line, new))[1] != new:
            raise file.error(line, f"'{old}' is translated on line {table[old][0]} too. Keep one.")
    return table
