"""Where the data of a table is: under its title and header, and beside its index."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import Any

from ...errors import InputError, quoted, warn
from ...syntax.parser import NAME
from ..cells import Cells, from_rows
from ..locale import is_number
from .headings import WORD, Block, Line, block_of_numbers, is_label, is_name, is_prose, note_totals

_MACHINE_NAMES = re.compile(r"(?:V|X|X\.|Var|Column ?|Unnamed: )([0-9]+)|\[,([0-9]+)\]")
_REMEDY = {
    "header": "header=True (--header) if it holds labels, or header=False (--no-header)",
    "index": "index=True (--index) if it holds labels, or index=False (--no-index)",
}


def _counts(cells: Sequence[Any], starts: Sequence[int] = (0, 1)) -> bool:
    return any(all(str(x) == str(k) for k, x in enumerate(cells, start)) for start in starts)


def _filled(line: Line) -> list[Any]:
    return [cell for cell in line.cells if cell != ""]


def _without_margins(lines: list[Line], has_header: bool) -> tuple[list[Line], int]:
    """Without titles, and empty columns at the sides. Also how many were on the left."""
    width = len(_filled(lines[-1])) if lines else 0
    titles = 0
    while titles < len(lines) - 1 and _is_title(lines[titles], width, lines[titles + 1].cells):
        titles += 1
    if has_header and titles and len(_filled(lines[titles - 1])) > 1:
        titles -= not any(map(is_label, lines[titles].cells[1:]))  # then that one was the header
    lines = lines[titles:]
    left = min((next(j for j, x in enumerate(line.cells) if x != "") for line in lines), default=0)
    right = max(
        (
            len(line.cells) - next(j for j, x in enumerate(reversed(line.cells)) if x != "")
            for line in lines
        ),
        default=0,
    )
    return [line._replace(cells=line.cells[left:right]) for line in lines], left


def _is_title(line: Line, width: int, following: list[Any]) -> bool:
    """Words above the data, in a line that cannot be its header."""
    cells = _filled(line)
    if isinstance(cells[0], str) and cells[0].startswith(("# ", "% ")):
        return True
    if not is_label(cells[0]) or not any(is_label(x) and WORD.search(x) for x in cells):
        return False
    if cells[0].endswith(":") or (
        len(cells) == 1 < width and line.cells[0] != "" and not line.quoted
    ):
        return True
    if len(cells) == width - 1:  # a header with no corner has this many too
        indexed = str(following[0]) in ("0", "1") or is_label(following[0])
        return line.cells[0] != "" and not indexed and not line.quoted and len(line.cells) < width
    return len(cells) != width and (len(cells) > width or not all(map(is_number, cells[1:])))


def _are_machine_names(line: Sequence[Any]) -> bool:
    matches = [_MACHINE_NAMES.fullmatch(str(x)) for x in line]
    return all(matches) and _counts([match[1] or match[2] for match in matches if match])


def _ambiguous(which: str, line: Sequence[Any]) -> InputError:
    shown = quoted(", ".join(map(str, line[:12])))
    side = "row" if which == "header" else "column"
    return InputError(
        f"The first {side}, {shown}, could be labels or entries. Pass {_REMEDY[which]}."
    )


def _holds_labels(
    which: str, line: Sequence[Any], body: Sequence[Sequence[Any]], extra: bool
) -> bool:
    """Whether a first row or column is labels. `extra` says that the rest alone is square."""
    if not body or not body[0] or not line:
        return False
    if which == "header" and len(line) > 1 and _counts(line, [0]) and extra:  # as pandas writes it
        if len(line) > 2 or all("." in str(x) for row in body for x in row):
            raise _ambiguous(which, line)
    if not all(map(is_label, line)):
        return False
    if _are_machine_names(line):
        return True
    if any(map(is_prose, line)) and not any(is_prose(x) for x in body[0]):
        return True
    if len(set(line)) < len(line) or set(line) & {"I", "pi", "i"} == set(line):
        return False
    texts = {x for row in body for x in row if not is_number(x)}
    if not texts:
        raise _ambiguous(which, line)
    names = {name for text in texts for name in re.findall(NAME, text)}
    wordy = any(map(WORD.search, line)) and not any(map(WORD.search, filter(is_name, texts)))
    if names.isdisjoint(line) and (
        wordy or (extra and not any(all(map(is_name, row)) for row in body))
    ):
        raise _ambiguous(which, line)
    return False


def data_of(
    lines: list[Line],
    header: bool | None,
    index: bool | None,
    place: Callable[[int, int], str],
    row_name: str = "line",
) -> Cells:
    """The data of a table. `place` names a cell by its line and its column, counted from 0."""
    lines = [line for line in lines if any(cell != "" for cell in line.cells)]
    if block := block_of_numbers(lines, header, index):
        return cells_of_block(block, place)
    lines, left = _without_margins(lines, bool(header))
    if not lines:
        return from_rows([])
    is_told = header is not None
    top, below = lines[0].cells, [line.cells for line in lines[1:]]
    if not below and left == 1 and header is None and all(map(is_label, top)):
        raise _ambiguous("header", top)  # a corner and labels, with no rows
    if below and header is not False:
        # R leaves the corner out, and pandas leaves it empty.
        if len(top) == len(below[0]) - 1 and _is_index(below, index):
            if header or lines[0].quoted or _are_machine_names(top):
                top.insert(0, "")
                header = True
            elif all(map(is_label, top)):
                raise _ambiguous("header", top)
        if top[0] == "" and all(x != "" for x in top[1:]) and _is_corner(top, below, header, index):
            header, index = True, index is not False
    if header is None:
        square = len(below) == len(top) or (len(below) == len(top) - 1 and bool(index))
        labelled = bool(index) or (index is None and all(is_label(row[0]) for row in below))
        body = [row[1:] for row in below] if labelled and len(top) > 1 else below
        header = _holds_labels("header", top, body, square)
    lines = lines[1:] if header else lines
    if index is None:
        rest = [line.cells[1:] for line in lines]
        first = [line.cells[0] for line in lines]
        index = len(lines) > 1 and _holds_labels("index", first, rest, len(lines) == len(top) - 1)
    note_totals(top if header else [], [line.cells[0] for line in lines] if index else [])
    if not header and not is_told and len(lines) > 1:
        _note_numbers_as_header(top[bool(index) :], len(lines), bool(index))
    rows = [line.cells[1:] if index else line.cells for line in lines]
    cells = from_rows(rows, lambda i: f"{row_name} {lines[i].number}")
    numbers, skipped = [line.number for line in lines], left + bool(index)
    cells.place = lambda i, j: place(numbers[i], j + skipped)
    return cells


def cells_of_block(block: Block, place: Callable[[int, int], str]) -> Cells:
    lines, columns = block
    cells = from_rows([[line.cells[j] for j in columns] for line in lines])
    cells.place = lambda i, j: place(lines[i].number, columns[j])
    return cells


def _note_numbers_as_header(top: list[Any], count: int, has_index: bool) -> None:
    """Of a first row that is read as data, among so many."""
    years = [int(x) for x in map(str, top) if re.fullmatch("(?:1[89]|20|21)[0-9]{2}", x)]
    are_years = has_index and len(years) == len(top) and years == sorted(set(years))
    if are_years or (len(top) == count - 1 > 1 and _counts(top, [0])):
        warn(
            f"The first row, {quoted(', '.join(map(str, top[:12])))}, is read as data. Pass "
            f"{_REMEDY['header']} if it holds entries."
        )


def _is_index(rows: list[list[Any]], index: bool | None) -> bool:
    first = [row[0] for row in rows]
    return index if index is not None else _counts(first) or all(map(is_label, first))


def _is_corner(
    top: list[Any], below: list[list[Any]], header: bool | None, index: bool | None
) -> bool:
    """Whether an empty first cell is the corner of labels, and not a gap in the data."""
    if header or index or all(map(is_label, top[1:])):
        return True
    return _counts(top[1:]) and _is_index(below, index) and (len(top) > 2 or str(top[1]) == "0")
