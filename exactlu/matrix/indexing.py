"""Shapes, indices and slices as callers give them, checked against a matrix."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, SupportsIndex

from ..core.store import Shape, Store
from ..errors import InputError, PositionError, counted, quoted
from ..formats.objects import is_row
from ..runtime.limiting import require_shape

_BOOLEANS = ("bool", "bool_", "BooleanTrue", "BooleanFalse")


def checked_shape(shape: Iterable[SupportsIndex]) -> Shape:
    try:
        m, n = map(operator.index, shape)
    except (TypeError, ValueError):
        raise InputError("A shape is two integers: the numbers of rows and of columns.") from None
    require_shape(m, n)
    return m, n


def checked_places(entries: object, shape: Shape) -> list[tuple[int, int]]:
    """The keys of a dict of entries."""
    try:
        if not isinstance(entries, Mapping):
            raise TypeError
        places = [(operator.index(i), operator.index(j)) for i, j in entries]
    except (TypeError, ValueError):
        raise InputError(
            "The entries must be a dict such as {(0, 1): 5}, keyed by place."
        ) from None
    m, n = shape
    for i, j in places:
        if not (0 <= i < m and 0 <= j < n):
            raise PositionError(f"({i}, {j}) is outside a {m}×{n} matrix. Count from 0.")
    return places


def is_single(key: object) -> bool:
    """Whether a key is one index, and not a slice or a list."""
    return not (isinstance(key, slice) or is_row(key))


def _lines(key: Any, count: int, name: str) -> Sequence[int]:
    try:
        if isinstance(key, slice):
            return range(count)[key]
        keys = [key] if is_single(key) else list(key)
        if not is_single(key) and keys and all(type(k).__name__ in _BOOLEANS for k in keys):
            return _masked(keys, count, name)
        found = list(map(operator.index, keys))
    except InputError:
        raise
    except (TypeError, ValueError):
        raise PositionError(f"{quoted(repr(key))} is no {name}. Use integers or a slice.") from None
    for k in found:
        if not -count <= k < count:
            raise PositionError(f"There is no {name} of index {k} among {count}. Count from 0.")
    return [k % count for k in found]


def _masked(mask: list[object], count: int, name: str) -> list[int]:
    if len(mask) != count:
        raise PositionError(
            f"A mask of {len(mask)} does not fit {counted(count, name)}. Give one for each."
        )
    return [k for k, is_kept in enumerate(mask) if is_kept]


def indices(rows: object, cols: object, shape: Shape) -> tuple[Sequence[int], Sequence[int]]:
    """The rows and columns that two keys stand for. Each is an index, a slice or a list."""
    return _lines(rows, shape[0], "row"), _lines(cols, shape[1], "column")


def selected(matrix: Store, rows: Sequence[int], cols: Sequence[int]) -> Store:
    """`Store.take`, where a column may be named twice."""
    taken = matrix.take(rows)
    if cols == range(matrix.shape[1]):
        return taken
    if isinstance(cols, range) or len(set(cols)) == len(cols):
        return taken.take(None, cols)
    return taken.transposed().take(cols).transposed()


def minor_of(matrix: Store, rows: Iterable[int], cols: Iterable[int]) -> Store:
    """The square submatrix in a list of rows and a list of columns."""
    rows, cols = (list(x) if hasattr(x, "__next__") else x for x in (rows, cols))
    if not (is_row(rows) and is_row(cols)):
        raise InputError("A minor takes a list of rows and a list of columns, such as [0, 1].")
    rows, cols = list(rows), list(cols)
    if len(rows) != len(cols):
        raise InputError(
            f"A minor has as many rows as columns, not {len(rows)} and {len(cols)}. Give two lists "
            "of one length."
        )
    return selected(matrix, *indices(rows, cols, matrix.shape))
