"""Excel workbooks."""

from __future__ import annotations

import datetime
import io
import re
import warnings
import zipfile
from fractions import Fraction
from typing import Any

from ...errors import InputError, MissingExtraError, located
from ...runtime.limiting import require
from ...syntax.characters import plain
from ..cells import Cells
from ..locale import date_error, localized
from .headings import Line, note_words
from .labels import data_of

_FRACTION_FORMAT = re.compile(r"[?#0]/([1-9][0-9]*|[?#0]+)")


def read_xlsx(data: bytes, header: bool | None, index: bool | None) -> Cells:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
    except Exception:  # nor has zipfile
        raise InputError("The archive is damaged. Save or download it again.") from None
    if not any(member.filename == "xl/workbook.xml" for member in members):
        raise InputError(
            "This is an archive, but no Excel workbook. Unpack the matrix, or save it as CSV."
        )
    require("bytes", sum(member.file_size for member in members), "the workbook is too large")
    try:
        from openpyxl import load_workbook
        from openpyxl.utils import get_column_letter
    except ImportError:
        raise MissingExtraError(
            "Reading .xlsx needs openpyxl. Run 'pip install openpyxl', or save the sheet as CSV."
        ) from None

    def place(row: int, j: int) -> str:
        return f"cell {get_column_letter(j + 1)}{row}"

    try:
        with warnings.catch_warnings(action="ignore"):
            values, formulas = (
                load_workbook(io.BytesIO(data), read_only=True, data_only=only)
                for only in (True, False)
            )
            sheets = {
                sheet.title: lines
                for sheet in values.worksheets
                if sheet.sheet_state == "visible" and (lines := _sheet(sheet, formulas))
            }
    except InputError:
        raise
    except Exception:  # nor has openpyxl
        raise InputError(
            "The workbook is damaged. Save it again, or save the sheet as CSV."
        ) from None
    tables = {title: lines for title, lines in sheets.items() if _has_numbers(lines)} or sheets
    if len(tables) != 1:
        found = (
            f"entries on several sheets ({', '.join(tables)})"
            if tables
            else "no entries on a visible sheet"
        )
        raise InputError(f"The workbook has {found}. Save the matrix in a workbook of its own.")
    (lines,) = tables.values()
    cells = data_of(lines, header, index, place, "row")
    for i, row in enumerate(cells.values):
        for j, value in enumerate(row):
            if isinstance(value, datetime.time | datetime.timedelta):
                raise InputError(
                    f"{cells.place(i, j)}: {value} is a time or a duration. Give a number, in "
                    "the unit that you mean."
                )
            if isinstance(value, datetime.date):
                raise located(date_error(str(value)), cells.place(i, j))
            if isinstance(value, str) and value.startswith("="):
                raise InputError(
                    f"{cells.place(i, j)}: the formula has no stored value. Open the workbook in a "
                    "spreadsheet program and save it, or type the value."
                )
    note_words(cells)
    return localized(cells, "")


def _has_numbers(lines: list[Line]) -> bool:
    return any(not isinstance(cell, str) for line in lines for cell in line.cells)


def _sheet(sheet: Any, formulas: Any) -> list[Line]:
    """The rows that hold anything, all of one length. A formula with no value stays as it is."""
    twin = formulas[sheet.title]
    sheet.reset_dimensions()
    twin.reset_dimensions()
    lines, size = [], 0
    rows = zip(sheet.iter_rows(), twin.iter_rows(values_only=True))
    for number, (row, typed) in enumerate(rows, 1):
        size += 1 + len(row)
        require("bytes", 8 * size, "the sheet is too large")
        cells = [_cell(cell, formula) for cell, formula in zip(row, typed)]
        if any(cell != "" for cell in cells):
            lines.append(Line(number, cells))
    width = max((len(line.cells) for line in lines), default=0)
    require("bytes", 8 * width * len(lines), "the sheet is too large")
    return [Line(number, cells + [""] * (width - len(cells))) for number, cells, _ in lines]


def _cell(cell: Any, formula: Any) -> Any:
    """A spreadsheet holds every number as a float, also one that it shows as a fraction."""
    value = formula if cell.value is None else cell.value
    if isinstance(value, int) and abs(value) > 2**53:
        return float(value)
    if isinstance(value, float) and (shown := _FRACTION_FORMAT.search(cell.number_format or "")):
        most = int(shown[1]) if shown[1].isdigit() else 10 ** len(shown[1]) - 1
        near = Fraction(value).limit_denominator(max(most, 1))
        if abs(near - Fraction(value)) <= abs(near) / 2**46:  # a file may keep only 15 digits
            return near
    return "" if value is None else plain(value).strip() if isinstance(value, str) else value
