"""A fast reader for large tables of plain integers or decimals, which fills an array by blocks.

The general reader finds the header and the index from the first lines. A table with anything
unusual is left to that reader altogether.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...runtime.memory import require_memory
from ..cells import Cells, PlainNumbers, row_and_column_text
from ..locale import warn_if_points_may_group_thousands

_BLOCK_BYTES = 2**16  # bytes that are parsed at a time
_MAX_SAMPLE_LINES = 30  # the most lines of numbers that the general reader is given
_MAX_INT64_DIGITS = 18  # a 64-bit integer holds every number of this many digits
# A line of plain numbers. Its group is the first separator.
_PLAIN_NUMBERS_LINE_PATTERN = re.compile(
    rb"^ *N(?:( *[,;\t] *| +)N(?:[,;\t ]+N)*+)? *\r?$".replace(b"N", rb"-?[0-9]+(?:\.[0-9]+)?"),
    re.MULTILINE,
)
_DECIMAL_PATTERN = re.compile(rb"(?<![0-9])[0-9]++\.[0-9]+")
_POWERS_OF_TEN = 10 ** np.arange(_MAX_INT64_DIGITS + 1)


def read_plain_numbers(data: bytes, general_reader: Callable[[bytes], Cells]) -> Cells | None:
    """Return the cells of a table of plain numbers, or None if the table is not that simple.

    `general_reader` is called on the first lines, to learn whether they have a header or an index.
    """
    first_line = _PLAIN_NUMBERS_LINE_PATTERN.search(
        data, 0, max(data.find(b"\n", _BLOCK_BYTES), _BLOCK_BYTES)
    )
    if first_line is None or data.count(b"\n", 0, first_line.start()) > _MAX_SAMPLE_LINES:
        return None
    separator = (first_line[1] or b"").strip(b" ") or b" "
    words = first_line[0].replace(separator, b" ").split()
    start, end = first_line.start(), len(data)
    while data[end - 1] in b" \r\n":
        end -= 1
    line_count = data.count(b"\n", start, end) + 1
    may_be_header = words == [b"%d" % k for k in range(len(words))]
    if line_count < 3 or may_be_header:
        return None
    require_memory(8 * line_count * len(words), "this table")
    array = np.empty((line_count, len(words)), np.int64)
    decimal_places = _fill_array(array, data, start, end, separator)
    if decimal_places is None:
        return None

    sample_lines = min(line_count - 1, _MAX_SAMPLE_LINES, 2 + _BLOCK_BYTES // len(first_line[0]))
    sample_end = start
    for _ in range(sample_lines):
        sample_end = data.index(b"\n", sample_end) + 1
    sample = general_reader(data[:sample_end])
    header_rows = sample_lines - sample.shape[0]
    index_columns = len(words) - sample.shape[1]
    last_word = data[sample_end - 40 : sample_end].replace(separator, b" ").split()[-1].decode()
    if header_rows not in (0, 1) or index_columns not in (0, 1):
        return None
    if sample.positions or sample.values[-1][-1] != last_word:
        return None
    if decimal_places == 3 and separator in b";\t" and b"." not in data[start:sample_end]:
        # The general reader has seen no point, so it has not judged any.
        decimals = {match[0].decode() for match in _DECIMAL_PATTERN.finditer(data, sample_end)}
        warn_if_points_may_group_thousands({last_word, *decimals}, separator.decode())
    array = array[header_rows:, index_columns:]
    values = PlainNumbers(array, 10**decimal_places)
    return replace(sample, shape=array.shape, values=values, describe_position=row_and_column_text)


def _fill_array(
    array: NDArray[Any], data: bytes, start: int, end: int, separator: bytes
) -> int | None:
    """Fill `array` with the numbers of ``data[start:end]`` times 10^k, and return k.

    Return None if the text is not all plain numbers, or if one of them does not fit.
    """
    rows_done = 0
    common_places = 0
    while start < end:
        line_end = data.find(b"\n", start + _BLOCK_BYTES, end)
        stop = end if line_end < 0 else line_end + 1
        block = b"\n%s\n" % data[start:stop].replace(b"\r\n", b"\n").removesuffix(b"\n")
        if separator != b" " and b" " in block:
            block = block.replace(separator + b" ", separator)
        numbers = _parse_block(block, ord(separator), array.shape[1])
        if numbers is None:
            return None
        integers, places = numbers
        extra_places = int(places.max()) - common_places
        if extra_places > 0:
            filled = array[:rows_done]
            if (
                rows_done
                and max(-filled.min(), filled.max())
                >= _POWERS_OF_TEN[_MAX_INT64_DIGITS - extra_places]
            ):
                return None
            filled *= _POWERS_OF_TEN[extra_places]
            common_places += extra_places
        if common_places:
            if (
                np.abs(integers) >= _POWERS_OF_TEN[_MAX_INT64_DIGITS - common_places + places]
            ).any():
                return None
            integers = integers * _POWERS_OF_TEN[common_places - places]
        rows = integers.reshape(-1, array.shape[1])
        array[rows_done : rows_done + len(rows)] = rows
        rows_done += len(rows)
        start = stop
    return common_places if rows_done == len(array) else None


def _parse_block(
    block: bytes, separator: int, width: int
) -> tuple[NDArray[Any], NDArray[Any]] | None:
    """Return each number's digits as an integer, and its count of decimal places, as two arrays.

    Return None unless every line is `width` plain numbers. `block` begins and ends with a newline.
    """
    if block.translate(None, b"0123456789-.\n" + bytes([separator])):
        return None
    text = np.frombuffer(block, np.uint8)
    is_digit = text - ord("0") < 10  # Bytes are unsigned, so those below "0" wrap round.
    in_number = (text != separator) & (text != ord("\n"))
    edges = np.flatnonzero(in_number[1:] != in_number[:-1]) + 1
    starts, ends = edges[::2], edges[1::2]
    line_ends, signs, points = (np.flatnonzero(text == ord(character)) for character in "\n-.")
    numbers_with_point = np.searchsorted(ends, points)
    first_digits = starts + (text[starts] == ord("-"))
    is_plain = (
        # Each line has `width` numbers, and no cell is empty.
        (np.diff(np.searchsorted(ends, line_ends, "right")) == width).all()
        and (separator == ord(" ") or len(text) - (ends - starts).sum() == len(starts) + 1)
        # A sign comes first, and a number has at most one point, between digits.
        and not in_number[signs - 1].any()
        and is_digit[first_digits].all()
        and is_digit[points + 1].all()
        and np.diff(numbers_with_point).all()
        and (ends - first_digits).max() <= _MAX_INT64_DIGITS
        # A leading zero could belong to a group of thousands, as in 1 000.
        and not ((text[first_digits] == ord("0")) & is_digit[first_digits + 1]).any()
    )
    if not is_plain:
        return None
    places = np.zeros(len(starts), np.intp)
    places[numbers_with_point] = ends[numbers_with_point] - points - 1
    integers_text = block.translate(bytes.maketrans(bytes([separator]), b" "), b".")
    return np.fromstring(integers_text, np.int64, sep=" "), places
