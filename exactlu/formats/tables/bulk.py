"""A large table of plain integers or decimals, read a block at a time into an array.

Its layout is what the general reader finds in its first lines. Anything unusual is left to that reader.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...runtime.memory import require_memory
from ..cells import Cells, PlainNumbers, row_and_column

_BLOCK = 2**16  # bytes
_SAMPLE = 30  # lines
_DIGITS = 18  # which a word always holds
_PLAIN_LINE = re.compile(
    rb"^ *N(?:( *[,;\t] *| +)N(?:[,;\t ]+N)*+)? *\r?$".replace(b"N", rb"-?[0-9]+(?:\.[0-9]+)?"),
    re.MULTILINE,
)
_POWERS = 10 ** np.arange(_DIGITS + 1)


def read_blocks(data: bytes, general: Callable[[bytes], Cells]) -> Cells | None:
    """`general` reads the first lines."""
    first = _PLAIN_LINE.search(data, 0, max(data.find(b"\n", _BLOCK), _BLOCK))
    if first is None or data.count(b"\n", 0, first.start()) > _SAMPLE:
        return None
    separator, start, end = (first[1] or b" ").strip(b" ") or b" ", first.start(), len(data)
    words = first[0].replace(separator, b" ").split()
    while data[end - 1] in b" \r\n":
        end -= 1
    lines = data.count(b"\n", start, end) + 1
    if lines < 3 or words == [b"%d" % k for k in range(len(words))]:  # that may be a header
        return None
    require_memory(8 * lines * len(words), "this table")
    array = np.empty((lines, len(words)), np.int64)
    if (places := _filled(array, data, start, end, separator)) is None:
        return None
    stop, sample = start, min(lines - 1, _SAMPLE, 2 + _BLOCK // len(first[0]))
    for _ in range(sample):
        stop = data.index(b"\n", stop) + 1
    cells = general(data[:stop])
    top, left = sample - cells.shape[0], len(words) - cells.shape[1]
    last = data[stop - 40 : stop].replace(separator, b" ").split()[-1].decode()
    if top not in (0, 1) or left not in (0, 1) or cells.positions or cells.values[-1][-1] != last:
        return None
    array = array[top:, left:]
    values = PlainNumbers(array, 10**places)
    return replace(cells, shape=array.shape, values=values, place=row_and_column)


def _filled(array: NDArray[Any], data: bytes, start: int, end: int, separator: bytes) -> int | None:
    """The decimal places by which all its integers are shifted, or None if the text is not so plain."""
    row = places = 0
    while start < end:
        stop = data.find(b"\n", start + _BLOCK, end) + 1 or end
        block = b"\n%s\n" % data[start:stop].replace(b"\r\n", b"\n").removesuffix(b"\n")
        if separator != b" " and b" " in block:
            block = block.replace(separator + b" ", separator)
        if (found := _numbers(block, ord(separator), array.shape[1])) is None:
            return None
        digits, own = found
        if (most := int(own.max())) > places:
            if (
                row
                and max(-array[:row].min(), array[:row].max()) >= _POWERS[_DIGITS - most + places]
            ):
                return None
            array[:row] *= _POWERS[most - places]
            places = most
        if places and (np.abs(digits) >= _POWERS[_DIGITS - places + own]).any():
            return None
        rows = (digits * _POWERS[places - own] if places else digits).reshape(-1, array.shape[1])
        array[row : row + len(rows)] = rows
        row, start = row + len(rows), stop
    return places if row == len(array) else None


def _numbers(block: bytes, separator: int, width: int) -> tuple[NDArray[Any], NDArray[Any]] | None:
    """The digits of each number as an integer, and its decimal places. A line end is at both ends."""
    if block.translate(None, b"0123456789-.\n" + bytes([separator])):
        return None
    text = np.frombuffer(block, np.uint8)
    digit, inside = text - ord("0") < 10, (text != separator) & (text != ord("\n"))
    edges = np.flatnonzero(inside[1:] != inside[:-1]) + 1
    starts, ends = edges[::2], edges[1::2]
    breaks, signs, points = (np.flatnonzero(text == ord(x)) for x in "\n-.")
    owners = np.searchsorted(ends, points)
    leads = starts + (text[starts] == ord("-"))
    is_plain = (
        (np.diff(np.searchsorted(ends, breaks, "right")) == width).all()
        and (separator == ord(" ") or len(text) - (ends - starts).sum() == len(starts) + 1)
        and not inside[signs - 1].any()
        and digit[leads].all()
        and digit[points + 1].all()
        and np.diff(owners).all()
        and (ends - leads).max() <= _DIGITS
        and not ((text[leads] == ord("0")) & digit[leads + 1]).any()  # as in 1 000
    )
    if not is_plain:
        return None
    places = np.zeros(len(starts), np.intp)
    places[owners] = ends[owners] - points - 1
    spaced = block.translate(bytes.maketrans(bytes([separator]), b" "), b".")
    return np.fromstring(spaced, np.int64, sep=" "), places
