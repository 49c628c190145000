"""Separation of a table's data from its title, its header row and its index column."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from ...errors import InputError, quoted, warn
from ...syntax.parser import NAME
from ..cells import Cells, from_rows
from ..locale import is_number
from .headings import WORD, Block, Line, block_of_numbers, is_label, is_name, is_prose, note_totals

# The names that R, MATLAB, Excel and pandas give to columns, each with its number.
_DEFAULT_COLUMN_NAME = re.compile(r"(?:V|X|X\.|Var|Column ?|Unnamed: )([0-9]+)|\[,([0-9]+)\]")
_QUOTED_CELLS = 12  # a message quotes at most this many cells of a row or a column
_REMEDY = {
    "header": "header=True (--header) if it holds labels, or header=False (--no-header)",
    "index": "index=True (--index) if it holds labels, or index=False (--no-index)",
}


def _are_consecutive(cells: Sequence[Any], starts: Sequence[int] = (0, 1)) -> bool:
    """True if the cells are consecutive integers that begin with one of `starts`."""
    return any(all(str(cell) == str(k) for k, cell in enumerate(cells, start)) for start in starts)


def _nonempty_cells(line: Line) -> list[Any]:
    return [cell for cell in line.cells if cell != ""]


def _without_margins(lines: list[Line], has_header: bool) -> tuple[list[Line], int]:
    """Return the lines without titles and empty side columns, and the number cut on the left."""
    width = len(_nonempty_cells(lines[-1])) if lines else 0
    title_count = 0
    while title_count < len(lines) - 1 and _is_title(
        lines[title_count], width, lines[title_count + 1].cells
    ):
        title_count += 1
    if has_header and title_count and len(_nonempty_cells(lines[title_count - 1])) > 1:
        if not any(map(is_label, lines[title_count].cells[1:])):
            title_count -= 1  # What seemed the last title is the header.
    lines = lines[title_count:]
    left = min((_count_leading_empty(line.cells) for line in lines), default=0)
    right = max(
        (len(line.cells) - _count_leading_empty(reversed(line.cells)) for line in lines), default=0
    )
    return [line._replace(cells=line.cells[left:right]) for line in lines], left


def _count_leading_empty(cells: Iterable[Any]) -> int:
    """Return the number of empty cells before the first that is not empty, which must exist."""
    return next(j for j, cell in enumerate(cells) if cell != "")


def _is_title(line: Line, width: int, next_row: list[Any]) -> bool:
    """True if `line` is words that cannot be the header of a table with `width` columns."""
    cells = _nonempty_cells(line)
    if isinstance(cells[0], str) and cells[0].startswith(("# ", "% ")):
        return True
    if not is_label(cells[0]) or not any(is_label(cell) and WORD.search(cell) for cell in cells):
        return False
    if cells[0].endswith(":") or (
        len(cells) == 1 < width and line.cells[0] != "" and not line.quoted
    ):
        return True
    if len(cells) == width - 1:  # A header without its corner has this many cells too.
        has_index = str(next_row[0]) in ("0", "1") or is_label(next_row[0])
        return line.cells[0] != "" and not has_index and not line.quoted and len(line.cells) < width
    return len(cells) != width and (len(cells) > width or not all(map(is_number, cells[1:])))


def _are_default_names(line: Sequence[Any]) -> bool:
    """True if the cells are names that a program has numbered, such as V1, V2, V3."""
    matches = [_DEFAULT_COLUMN_NAME.fullmatch(str(cell)) for cell in line]
    return all(matches) and _are_consecutive([match[1] or match[2] for match in matches if match])


def _ambiguous_labels_error(option: str, line: Sequence[Any]) -> InputError:
    """Return the error that asks for `option`, "header" or "index", to say what `line` holds."""
    excerpt = quoted(", ".join(map(str, line[:_QUOTED_CELLS])))
    side = "row" if option == "header" else "column"
    return InputError(
        f"The first {side}, {excerpt}, could be labels or entries. Pass {_REMEDY[option]}."
    )


def _holds_labels(
    option: str, line: Sequence[Any], body: Sequence[Sequence[Any]], is_rest_square: bool
) -> bool:
    """True if `line`, the first row or column, holds labels. Raise `InputError` if that is unclear.

    `option` is "header" for a row and "index" for a column. `body` is the rest of the table.
    """
    if not body or not body[0] or not line:
        return False
    # pandas writes 0, 1, 2, ... above columns that have no names.
    if option == "header" and len(line) > 1 and _are_consecutive(line, [0]) and is_rest_square:
        if len(line) > 2 or all("." in str(cell) for row in body for cell in row):
            raise _ambiguous_labels_error(option, line)
    if not all(map(is_label, line)):
        return False
    if _are_default_names(line):
        return True
    if any(map(is_prose, line)) and not any(map(is_prose, body[0])):
        return True
    if len(set(line)) < len(line) or set(line) <= {"I", "pi", "i"}:
        return False
    texts = {cell for row in body for cell in row if not is_number(cell)}
    if not texts:
        raise _ambiguous_labels_error(option, line)
    names = {name for text in texts for name in re.findall(NAME, text)}
    has_words_unlike_body = any(map(WORD.search, line)) and not any(
        map(WORD.search, filter(is_name, texts))
    )
    if names.isdisjoint(line) and (
        has_words_unlike_body
        or (is_rest_square and not any(all(map(is_name, row)) for row in body))
    ):
        raise _ambiguous_labels_error(option, line)
    return False


def data_of(
    lines: list[Line],
    header: bool | None,
    index: bool | None,
    place: Callable[[int, int], str],
    row_name: str = "line",
) -> Cells:
    """Return the cells of a table's data, without its titles, header and index.

    `header` and `index` say whether the first row and column hold labels, or are None to detect
    that. For messages, `place` names a cell by its line number and its column counted from 0, and
    `row_name` is the word for a line.
    """
    lines = [line for line in lines if any(cell != "" for cell in line.cells)]
    if block := block_of_numbers(lines, header, index):
        return cells_of_block(block, place)
    lines, left = _without_margins(lines, bool(header))
    if not lines:
        return from_rows([])
    is_header_stated = header is not None
    first_row = lines[0].cells
    other_rows = [line.cells for line in lines[1:]]
    if not other_rows and left == 1 and header is None and all(map(is_label, first_row)):
        raise _ambiguous_labels_error(
            "header", first_row
        )  # This may be a corner and labels, with no rows.
    if other_rows and header is not False:
        # R leaves the corner out, and pandas leaves it empty.
        if len(first_row) == len(other_rows[0]) - 1 and _has_index_column(other_rows, index):
            if header or lines[0].quoted or _are_default_names(first_row):
                first_row.insert(0, "")
                header = True
            elif all(map(is_label, first_row)):
                raise _ambiguous_labels_error("header", first_row)
        only_corner_is_empty = first_row[0] == "" and all(cell != "" for cell in first_row[1:])
        if only_corner_is_empty and _is_label_corner(first_row, other_rows, header, index):
            header = True
            index = index is not False
    if header is None:
        header = _detect_header(first_row, other_rows, index)
    if header:
        lines = lines[1:]
    first_column = [line.cells[0] for line in lines]
    if index is None:
        rest = [line.cells[1:] for line in lines]
        is_rest_square = len(lines) == len(first_row) - 1
        index = len(lines) > 1 and _holds_labels("index", first_column, rest, is_rest_square)
    index_width = 1 if index else 0
    note_totals(first_row if header else [], first_column if index else [])
    if not header and not is_header_stated and len(lines) > 1:
        _warn_if_numbers_may_be_header(first_row[index_width:], len(lines), bool(index))
    rows = [line.cells[1:] if index else line.cells for line in lines]
    cells = from_rows(rows, lambda i: f"{row_name} {lines[i].number}")
    line_numbers = [line.number for line in lines]
    cells.place = lambda i, j: place(line_numbers[i], left + index_width + j)
    return cells


def _detect_header(first_row: list[Any], other_rows: list[list[Any]], index: bool | None) -> bool:
    """True if the first row holds labels. Raise `InputError` if it could as well hold entries."""
    m, n = len(other_rows), len(first_row)
    is_rest_square = m == n or (m == n - 1 and bool(index))
    if index is None:
        index = all(is_label(row[0]) for row in other_rows)
    body = [row[1:] for row in other_rows] if index and n > 1 else other_rows
    return _holds_labels("header", first_row, body, is_rest_square)


def cells_of_block(block: Block, place: Callable[[int, int], str]) -> Cells:
    """Return the cells in `block`. `place` names a cell by its line number and its column."""
    lines, columns = block
    cells = from_rows([[line.cells[j] for j in columns] for line in lines])
    cells.place = lambda i, j: place(lines[i].number, columns[j])
    return cells


def _warn_if_numbers_may_be_header(first_row: list[Any], row_count: int, has_index: bool) -> None:
    """Warn if a first row that is read as data looks like years or column numbers."""
    years = [
        int(text) for text in map(str, first_row) if re.fullmatch("(?:1[89]|20|21)[0-9]{2}", text)
    ]
    are_years = has_index and len(years) == len(first_row) and years == sorted(set(years))
    if are_years or (len(first_row) == row_count - 1 > 1 and _are_consecutive(first_row, [0])):
        warn(
            f"The first row, {quoted(', '.join(map(str, first_row[:_QUOTED_CELLS])))}, is read as data. Pass "
            f"{_REMEDY['header']} if it holds entries."
        )


def _has_index_column(rows: list[list[Any]], index: bool | None) -> bool:
    """True if the first column is an index, as `index` says or else as its cells suggest."""
    if index is not None:
        return index
    first_column = [row[0] for row in rows]
    return _are_consecutive(first_column) or all(map(is_label, first_column))


def _is_label_corner(
    first_row: list[Any], other_rows: list[list[Any]], header: bool | None, index: bool | None
) -> bool:
    """True if an empty first cell is the corner between labels, and not a gap in the data."""
    if header or index or all(map(is_label, first_row[1:])):
        return True
    return (
        _are_consecutive(first_row[1:])
        and _has_index_column(other_rows, index)
        and (len(first_row) > 2 or str(first_row[1]) == "0")
    )
