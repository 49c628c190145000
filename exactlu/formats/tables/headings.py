"""Which cells are labels, and the block of numbers among them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import chain
from typing import Any, NamedTuple

from ...core.store import others
from ...errors import InputError, quoted, warn
from ...syntax.characters import GREEK
from ...syntax.parser import NAME, RESERVED, parse
from ..cells import Cells
from ..locale import is_number

WORD = re.compile(r"[^\W\d_]{3}")

_TOTAL = re.compile(
    r"(?:grand |sub-?|row |column )?(?:totals?|totale|totaal|sums?|summe|suma|gesamt)\b.{0,20}|all|Σ",
    re.IGNORECASE,
)
_REMARK = re.compile(
    r"([^\W\d_]+)\.?(?: [-+]?[0-9.]+|[-+][0-9]+\.[0-9]+)?|[-+]?[0-9.]+ ([^\W\d_]+)"
)
_QUANTITY = re.compile(
    r"[-+]?[0-9.]+ ?(?:[kmµ]g|[kcmµn]m|[mµn]s|m[lL]|[kMG]?Hz|k[WVN]|[kMGT]B|lbs?|ft|min|deg|USD|EUR|GBP)"
)


class Line(NamedTuple):
    number: int
    cells: list[Any]
    quoted: bool = False


def is_name(cell: Any) -> bool:
    return isinstance(cell, str) and bool(re.fullmatch(NAME, cell)) and cell.lower() not in RESERVED


def is_prose(cell: Any) -> bool:
    """Whether a cell has words in it and cannot be an entry."""
    if not isinstance(cell, str) or is_name(cell) or not re.match(r"[\[(]*[^\W\d]", cell):
        return False
    try:
        parse(cell)
    except InputError:
        return cell.lower() not in RESERVED
    return False


def is_label(cell: Any) -> bool:
    return is_name(cell) or is_prose(cell)


def are_words(cells: Sequence[Any]) -> bool:
    """Whether cells are all labels, and not just the letters that symbols mostly are."""
    return all(map(is_label, cells)) and any(map(WORD.search, cells))


def is_wordy(cell: Any) -> bool:
    """A label that nobody would use as a symbol, as they would x1 or alpha."""
    return is_label(cell) and (
        is_prose(cell) or any(len(x) > 2 and x not in GREEK for x in re.findall(r"[^\W\d_]+", cell))
    )


class Block(NamedTuple):
    """The lines of data, and their columns of data."""

    lines: list[Line]
    columns: list[int]


def _is_head(cell: Any) -> bool:
    return isinstance(cell, str) and (cell == "" or is_label(cell))


def block_of_numbers(lines: list[Line], header: bool | None, index: bool | None) -> Block | None:
    """Numbers under rows of labels, and beside columns of them. None unless that is the one meaning."""
    count = next((k for k, line in enumerate(lines) if not all(map(_is_head, line.cells))), 0)
    heads, body = [line.cells for line in lines[:count]], lines[count:]
    if header is False or not count or len({len(line.cells) for line in body}) > 1:
        return None
    columns = list(zip(*(line.cells for line in body)))
    worded = [j for j, column in enumerate(columns) if all(map(_is_head, column))]
    numbers = others(worded, len(columns))
    plain = [x == "" or is_number(x) for j in numbers for x in columns[j]]
    # Between words above and words beside, a stray cell is an entry, whose fault is named later.
    is_framed = 0 in worded and any(map(is_wordy, columns[0])) and any(map(is_wordy, heads[-1]))
    if not numbers or not (all(plain) or (is_framed and 2 * sum(plain) > len(plain))):
        return None
    if (found := _header_rows(heads, len(columns), numbers)) is None:
        return None
    corner = [
        j
        for j in range(len(columns) - 1)
        if all(row[k] == "" for row in found for k in range(j + 1))
    ]
    has_words = any(is_wordy(x) for row in found for x in row)
    for j in (j for j in worded if any(columns[j])):
        is_leading = j < numbers[0]
        is_index = is_leading and (index or has_words or j in corner)
        is_headed = any(row[j] for row in found) and any(map(is_wordy, columns[j]))
        if (is_leading and index is False) or not (is_index or is_headed):
            return None
    if not (header or has_words or corner) and not any(
        is_wordy(x) for j in worded for x in columns[j]
    ):
        return None
    if header is None and len(found) == 1 and not worded:
        return None  # a row of words above numbers alone may be one of symbols
    if index is not False:  # numbers under an empty corner count the rows
        numbers = [j for j in numbers if j not in corner and not (index and not j)]
    note_totals(found[-1], [line.cells[0] for line in body] if 0 in worded else [])
    return Block(body, numbers) if numbers else None


def _header_rows(heads: list[list[Any]], width: int, numbers: list[int]) -> list[list[Any]] | None:
    """Those that label the numbers, without titles above and the names of an index below."""
    rows = [["", *row] if len(row) == width - 1 and numbers[0] else row for row in heads]
    rows = [
        row for row in rows if len(row) == width and any(row[numbers[0] + (len(numbers) > 1) :])
    ]
    if not rows or not all(any(row[j] for row in rows) for j in numbers[1:]):
        return None
    if len(heads[-1]) not in (width, width - 1):
        return None
    # A further row of letters could be the first of symbols.
    is_sure = all(row[0] == "" or any(is_wordy(row[j]) for j in numbers) for row in rows[1:])
    return rows if is_sure else None


def note_totals(top: Sequence[Any], side: Sequence[Any]) -> None:
    for kind, labels in (("column", top), ("row", side)):
        for label in labels:
            if isinstance(label, str) and _TOTAL.fullmatch(label):
                warn(
                    f"The {kind} {quoted(label)} is read as data. If it only sums up the others, remove it."
                )
                break


def note_words(cells: Cells) -> None:
    """Among numbers, a word is a symbol only if there is some sign of symbols."""
    texts = {x for row in cells.values for x in row if isinstance(x, str) and not is_number(x)}
    odd = {x for x in texts if _is_remark(x)}
    if not odd or odd != texts:
        return
    columns = list(zip(*cells.values))
    whole = [
        j
        for j, column in enumerate(columns)
        if len(column) > 1 and all(x in odd and is_name(x) for x in column)
    ]
    if len(whole) == len(columns) or all(x in odd for column in columns for x in column):
        return
    for j, column in enumerate(columns):
        for i, x in enumerate(() if j in whole else column):
            if x in odd and 2 * sum(x in odd for x in chain(*columns)) <= len(columns) * len(
                column
            ):
                raise InputError(
                    f"{cells.place(i, j)}: {quoted(x)} stands among numbers, and looks like words or a "
                    f"unit. Give the number alone. For symbols, put the cell in brackets."
                )
    for j in whole[:1]:
        warn(
            f"{cells.place(0, j)}: the column of words, from {quoted(columns[j][0])} on, is read as "
            "symbols. If it is labels or notes, give it a heading or remove it."
        )


def _is_remark(cell: str) -> bool:
    """``missing``, ``about -3.5`` or ``12kg``, but no formula."""
    match = _REMARK.fullmatch(cell)
    return bool(_QUANTITY.fullmatch(cell) or (match and is_wordy(match[1] or match[2])))
