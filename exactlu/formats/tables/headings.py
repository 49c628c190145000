"""Tests that tell labels from entries, and the search for a block of numbers among labels."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from ...core.store import others
from ...errors import InputError, quoted, warn
from ...syntax.characters import GREEK
from ...syntax.parser import NAME, RESERVED, parse
from ..cells import Cells
from ..locale import is_number

WORD = re.compile(r"[^\W\d_]{3}")  # three letters in a row

_TOTAL_LABEL = re.compile(
    r"(?:grand |sub-?|row |column )?(?:totals?|totale|totaal|sums?|summe|suma|gesamt)\b.{0,20}|all|Σ",
    re.IGNORECASE,
)
# A word, alone or with a number before or after it.
_WORD_WITH_NUMBER = re.compile(
    r"([^\W\d_]+)\.?(?: [-+]?[0-9.]+|[-+][0-9]+\.[0-9]+)?|[-+]?[0-9.]+ ([^\W\d_]+)"
)
_QUANTITY = re.compile(
    r"[-+]?[0-9.]+ ?(?:[kmµ]g|[kcmµn]m|[mµn]s|m[lL]|[kMG]?Hz|k[WVN]|[kMGT]B|lbs?|ft|min|deg|USD|EUR|GBP)"
)


class Line(NamedTuple):
    """A row of a table, with its line number. `quoted` is true if it begins with a quotation mark."""

    number: int
    cells: list[Any]
    quoted: bool = False


def is_name(cell: Any) -> bool:
    """True if a cell is a single name that could be a symbol."""
    return isinstance(cell, str) and bool(re.fullmatch(NAME, cell)) and cell.lower() not in RESERVED


def is_prose(cell: Any) -> bool:
    """True if a cell begins with a word and cannot be parsed as an entry."""
    if not isinstance(cell, str) or is_name(cell) or not re.match(r"[\[(]*[^\W\d]", cell):
        return False
    try:
        parse(cell)
    except InputError:
        return cell.lower() not in RESERVED
    return False


def is_label(cell: Any) -> bool:
    """True if a cell could label a row or a column: it is a name or prose."""
    return is_name(cell) or is_prose(cell)


def are_words(cells: Sequence[Any]) -> bool:
    """True if all the cells could be labels, and one has three letters in a row."""
    return all(map(is_label, cells)) and any(map(WORD.search, cells))


def _is_certainly_label(cell: Any) -> bool:
    """True for a label that nobody would use as a symbol, as they would x1 or alpha."""
    if not is_label(cell):
        return False
    words = re.findall(r"[^\W\d_]+", cell)
    return is_prose(cell) or any(len(word) > 2 and word not in GREEK for word in words)


class Block(NamedTuple):
    """The part of a table that holds data: its lines, and the indices of its columns."""

    lines: list[Line]
    columns: list[int]


def _is_label_or_empty(cell: Any) -> bool:
    return isinstance(cell, str) and (cell == "" or is_label(cell))


def block_of_numbers(lines: list[Line], header: bool | None, index: bool | None) -> Block | None:
    """Return the block of numbers that lies under rows of labels and beside columns of labels.

    Return None unless that is the only way to read the table. `header` and `index` are what the
    user said of the first row and column, or None.
    """
    body_start = next(
        (k for k, line in enumerate(lines) if not all(map(_is_label_or_empty, line.cells))), 0
    )
    top_rows = [line.cells for line in lines[:body_start]]
    body = lines[body_start:]
    if header is False or not top_rows or len({len(line.cells) for line in body}) > 1:
        return None
    columns = list(zip(*(line.cells for line in body)))
    label_columns = [j for j, column in enumerate(columns) if all(map(_is_label_or_empty, column))]
    data_columns = others(label_columns, len(columns))
    is_numeric = [cell == "" or is_number(cell) for j in data_columns for cell in columns[j]]
    is_mostly_numeric = 2 * is_numeric.count(True) > len(is_numeric)
    # With words above and beside the data, a stray cell is an entry, whose fault is named later.
    is_framed = (
        0 in label_columns
        and any(map(_is_certainly_label, columns[0]))
        and any(map(_is_certainly_label, top_rows[-1]))
    )
    if not data_columns or not (all(is_numeric) or (is_framed and is_mostly_numeric)):
        return None

    header_rows = _header_rows(top_rows, len(columns), data_columns)
    if header_rows is None:
        return None
    corner_columns = _columns_under_empty_corner(header_rows)
    header_has_words = any(_is_certainly_label(cell) for row in header_rows for cell in row)
    for j in label_columns:
        if not any(columns[j]):
            continue
        is_leading = j < data_columns[0]
        is_index = is_leading and (index or header_has_words or j in corner_columns)
        is_headed = any(row[j] for row in header_rows) and any(map(_is_certainly_label, columns[j]))
        if (is_leading and index is False) or not (is_index or is_headed):
            return None
    if not (header or header_has_words or corner_columns):
        if not any(_is_certainly_label(cell) for j in label_columns for cell in columns[j]):
            return None
    if header is None and len(header_rows) == 1 and not label_columns:
        return None  # One row of words above nothing but numbers may be a row of symbols.

    if index is not False:  # Numbers under an empty corner count the rows.
        data_columns = [j for j in data_columns if j not in corner_columns]
    if index:
        data_columns = [j for j in data_columns if j != 0]
    note_totals(header_rows[-1], [line.cells[0] for line in body] if 0 in label_columns else [])
    return Block(body, data_columns) if data_columns else None


def _columns_under_empty_corner(header_rows: list[list[Any]]) -> range:
    """Return the leading columns that are empty in every header row, but never the last column."""
    count = 0
    while count < len(header_rows[0]) - 1 and all(row[count] == "" for row in header_rows):
        count += 1
    return range(count)


def _header_rows(
    top_rows: list[list[Any]], width: int, data_columns: list[int]
) -> list[list[Any]] | None:
    """Return those of `top_rows` that label the data columns, or None if that is not certain.

    Titles above them and the names of an index below them are left out.
    """
    first_data_column = data_columns[0]
    # A header may leave out the corner above an index.
    rows = [
        ["", *row] if len(row) == width - 1 and first_data_column > 0 else row for row in top_rows
    ]
    # A title may reach the first data column, so a header must label a later one if there is any.
    start = first_data_column + 1 if len(data_columns) > 1 else first_data_column
    rows = [row for row in rows if len(row) == width and any(row[start:])]
    if not rows or not all(any(row[j] for row in rows) for j in data_columns[1:]):
        return None
    if len(top_rows[-1]) not in (width, width - 1):
        return None
    # A further row of letters could be the first row of symbols.
    is_certain = all(
        row[0] == "" or any(_is_certainly_label(row[j]) for j in data_columns) for row in rows[1:]
    )
    return rows if is_certain else None


def note_totals(column_labels: Sequence[Any], row_labels: Sequence[Any]) -> None:
    """Warn if a column or a row is labelled as a total, since it is read as data."""
    for kind, labels in (("column", column_labels), ("row", row_labels)):
        for label in labels:
            if isinstance(label, str) and _TOTAL_LABEL.fullmatch(label):
                warn(
                    f"The {kind} {quoted(label)} is read as data. If it only sums up the others, remove it."
                )
                break


def note_words(cells: Cells) -> None:
    """Raise `InputError` for stray words or units among numbers, and warn of a column of words.

    Words are accepted as symbols if some other cell holds a symbol or a formula.
    """
    texts = {
        cell
        for row in cells.values
        for cell in row
        if isinstance(cell, str) and not is_number(cell)
    }
    if not texts or not all(map(_is_word_or_quantity, texts)):
        return
    columns = list(zip(*cells.values))
    word_columns = [
        j
        for j, column in enumerate(columns)
        if len(column) > 1 and all(cell in texts and is_name(cell) for cell in column)
    ]
    is_text = [cell in texts for column in columns for cell in column]
    if all(is_text):
        return
    is_mostly_numeric = 2 * is_text.count(True) <= len(is_text)
    if is_mostly_numeric:
        for j in others(word_columns, len(columns)):
            for i, cell in enumerate(columns[j]):
                if cell in texts:
                    raise InputError(
                        f"{cells.place(i, j)}: {quoted(cell)} stands among numbers, and looks like "
                        "words or a unit. Give the number alone. For symbols, put the cell in brackets."
                    )
    if word_columns:
        j = word_columns[0]
        warn(
            f"{cells.place(0, j)}: the column of words, from {quoted(columns[j][0])} on, is read as "
            "symbols. If it is labels or notes, give it a heading or remove it."
        )


def _is_word_or_quantity(cell: str) -> bool:
    """True for a cell such as ``missing``, ``about -3.5`` or ``12kg``, and false for a formula."""
    match = _WORD_WITH_NUMBER.fullmatch(cell)
    return bool(_QUANTITY.fullmatch(cell) or (match and _is_certainly_label(match[1] or match[2])))
