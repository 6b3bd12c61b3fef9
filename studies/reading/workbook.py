"""One sheet of an xlsx workbook, as a person sees it."""

import re
import warnings
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from studies.errors import InputError

LARGEST_UNPACKED = 1_000_000_000  # bytes

Cells = list[list[Any]]


class Share(float):
    """A cell formatted as a percentage. It holds 0.97 for 97 %, whatever the column's unit."""


class Broken(str):
    """What is wrong with a cell that has no value to read."""


class Worksheet:
    """`cells` by row, from A1. `merged` holds the first and last column and row of each merged range, from 1."""

    def __init__(self, path: Path, name: str) -> None:
        try:
            with ZipFile(path) as archive, warnings.catch_warnings(action="ignore", category=UserWarning):
                if sum(part.file_size for part in archive.infolist()) > LARGEST_UNPACKED:
                    raise InputError(
                        f"{path}: unpacks to more than the limit of {LARGEST_UNPACKED / 1e6:g} MB; save it as CSV"
                    )
                self._read(path, name, archive)
        except InputError:
            raise
        except Exception as error:  # openpyxl raises whatever its parsers do
            raise InputError(f"{path}: is not a workbook that can be read; save it as xlsx or CSV") from error

    def spread_merged(self, first_row: int) -> None:
        """Give each cell of a merged range its value, from that index on. Titles and headers stay as they are."""
        for left, top, right, bottom in self.merged:
            if first_row < top <= len(self.cells) and left <= len(self.cells[0]):
                for row in self.cells[top - 1 : bottom]:
                    row[left - 1 : right] = [self.cells[top - 1][left - 1]] * len(row[left - 1 : right])

    def _read(self, path: Path, name: str, archive: ZipFile) -> None:
        from openpyxl import load_workbook
        from openpyxl.utils import range_boundaries

        with path.open("rb") as file:
            sheet = _chosen(load_workbook(file, read_only=True, data_only=True), path, name)
            rows = [list(map(_value, row)) for row in sheet.iter_rows()]
            width = max((index + 1 for row in rows for index, value in enumerate(row) if value is not None), default=0)
            # A sheet that is read row by row does not tell its merged ranges.
            xml = archive.read(sheet._worksheet_path)  # noqa: SLF001
            ranges = re.findall(rb'<(?:\w+:)?mergeCell [^>]*ref="([A-Z]+\d+:[A-Z]+\d+)"', xml)
            self.merged: list[Any] = [range_boundaries(each.decode()) for each in ranges]
            if re.search(rb"<(\w+:)?f[ >/]", xml):
                for row, formulas in zip(rows, _chosen(load_workbook(file, read_only=True), path, name), strict=False):
                    for index, cell in enumerate(formulas):
                        if cell.data_type == "f" and row[index] is None:
                            advice = "open the workbook in a spreadsheet, and save it"
                            row[index] = Broken(f"{cell.coordinate} is a formula with no stored value; {advice}")
                            width = max(width, index + 1)
        self.cells: Cells = [(row + [None] * width)[:width] for row in rows]


def _chosen(book: Any, path: Path, name: str) -> Any:
    sheets = [
        sheet
        for sheet in book.worksheets
        if (sheet.title.casefold() == name.casefold() if name else sheet.sheet_state == "visible")
    ]
    if not sheets:
        titles = ", ".join(repr(sheet.title) for sheet in book.worksheets)
        raise InputError(f"{path}: has no {f'sheet named {name!r}' if name else 'visible sheet'}; it has {titles}")
    sheets[0].reset_dimensions()  # some programs record a wrong size
    return sheets[0]


def _value(cell: Any) -> Any:
    if cell.data_type == "e":
        return Broken(f"{cell.coordinate} holds the error {cell.value}; correct it")
    if cell.value is None:
        return "" if cell.data_type == "str" else None  # a formula may give empty text
    if cell.data_type == "n" and "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format):
        return Share(cell.value)
    return cell.value
