"""Shapes, indices and slices as callers give them, checked against a matrix."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, SupportsIndex

from ..core.store import Shape, Store
from ..errors import InputError, PositionError, counted, quoted
from ..formats.objects import is_row
from ..runtime.limiting import require_shape

_BOOLEAN_TYPE_NAMES = ("bool", "bool_", "BooleanTrue", "BooleanFalse")


def checked_shape(shape: Iterable[SupportsIndex]) -> Shape:
    """Return a caller's shape as two integers, or raise if it is invalid or too large."""
    try:
        m, n = map(operator.index, shape)
    except (TypeError, ValueError):
        raise InputError("A shape is two integers: the numbers of rows and of columns.") from None
    require_shape(m, n)
    return m, n


def checked_places(entries: object, shape: Shape) -> list[tuple[int, int]]:
    """Return the keys of a dict of entries as (row, column), each checked against the shape."""
    try:
        if not isinstance(entries, Mapping):
            raise TypeError
        positions = [(operator.index(i), operator.index(j)) for i, j in entries]
    except (TypeError, ValueError):
        raise InputError(
            "The entries must be a dict such as {(0, 1): 5}, keyed by place."
        ) from None
    m, n = shape
    for i, j in positions:
        if not (0 <= i < m and 0 <= j < n):
            raise PositionError(f"({i}, {j}) is outside a {m}×{n} matrix. Count from 0.")
    return positions


def is_single(key: object) -> bool:
    """True if a key is one index, and not a slice or a list."""
    return not (isinstance(key, slice) or is_row(key))


def _axis_indices(key: Any, count: int, axis: str) -> Sequence[int]:
    """Return the indices that a key selects out of `count`. `axis` is "row" or "column"."""
    try:
        if isinstance(key, slice):
            return range(count)[key]
        keys = [key] if is_single(key) else list(key)
        if (
            not is_single(key)
            and keys
            and all(type(k).__name__ in _BOOLEAN_TYPE_NAMES for k in keys)
        ):
            return _indices_in_mask(keys, count, axis)
        chosen = list(map(operator.index, keys))
    except InputError:
        raise
    except (TypeError, ValueError):
        raise PositionError(f"{quoted(repr(key))} is no {axis}. Use integers or a slice.") from None
    for k in chosen:
        if not -count <= k < count:
            raise PositionError(f"There is no {axis} of index {k} among {count}. Count from 0.")
    return [k % count for k in chosen]


def _indices_in_mask(mask: list[object], count: int, axis: str) -> list[int]:
    """Return the indices at which a mask of booleans is true."""
    if len(mask) != count:
        raise PositionError(
            f"A mask of {len(mask)} does not fit {counted(count, axis)}. Give one for each."
        )
    return [k for k, is_kept in enumerate(mask) if is_kept]


def indices(rows: object, cols: object, shape: Shape) -> tuple[Sequence[int], Sequence[int]]:
    """Return the rows and columns that two keys select. A key is an index, slice, list or mask."""
    return _axis_indices(rows, shape[0], "row"), _axis_indices(cols, shape[1], "column")


def selected(matrix: Store, rows: Sequence[int], cols: Sequence[int]) -> Store:
    """Return the submatrix in these rows and columns. Unlike in `Store.take`, a column may repeat."""
    taken = matrix.take(rows)
    if cols == range(matrix.shape[1]):
        return taken
    if isinstance(cols, range) or len(set(cols)) == len(cols):
        return taken.take(None, cols)
    return taken.transposed().take(cols).transposed()


def minor_of(matrix: Store, rows: Iterable[int], cols: Iterable[int]) -> Store:
    """Return the square submatrix in a caller's list of rows and list of columns."""
    rows, cols = (list(key) if hasattr(key, "__next__") else key for key in (rows, cols))
    if not (is_row(rows) and is_row(cols)):
        raise InputError("A minor takes a list of rows and a list of columns, such as [0, 1].")
    rows, cols = list(rows), list(cols)
    if len(rows) != len(cols):
        raise InputError(
            f"A minor has as many rows as columns, not {len(rows)} and {len(cols)}. Give two lists "
            "of one length."
        )
    return selected(matrix, *indices(rows, cols, matrix.shape))
