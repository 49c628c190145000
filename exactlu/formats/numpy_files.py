"""Readers of NumPy's ``.npy`` and SciPy's sparse ``.npz``. Neither loads a pickle or SciPy."""

from __future__ import annotations

import io
import math
import warnings
from typing import Any

import numpy as np
from numpy.lib import format as npy

from ..errors import InputError, quoted
from ..runtime.limits import require_allowed_shape, require_within_limit
from ..runtime.memory import require_memory
from .archives import unpack_zip
from .cells import Cells
from .entry_reader import MEMORY_BYTES_PER_ENTRY
from .objects import read_object, read_vector

# The arrays of a .npz file, by name.
_Arrays = dict[str, Any]
# Three flat arrays of one length: rows, columns and values.
_Triplets = tuple[Any, Any, Any]


def read_npy(data: bytes) -> Cells:
    """Return the cells of a ``.npy`` file. A vector becomes a column, and pickles are refused."""
    array = _parse_npy(data)
    require_within_limit(
        "dimension", max(array.shape, default=0), "the array has too many rows or columns"
    )
    return read_vector(array) if array.ndim == 1 else read_object(array)


def _parse_npy(data: bytes) -> Any:
    """Return the array in a ``.npy`` file."""
    stream = io.BytesIO(data)
    try:
        with warnings.catch_warnings(action="ignore"):
            is_version_1 = npy.read_magic(stream) == (1, 0)
            read_header = npy.read_array_header_1_0 if is_version_1 else npy.read_array_header_2_0
            shape, is_column_major, dtype = read_header(stream)
    except Exception:  # NumPy's reader has no one error for a damaged header.
        raise InputError("The .npy header is damaged. Save the array again.") from None
    if dtype.hasobject:
        raise InputError(
            "The .npy file holds pickled objects, which could run code and are never loaded. Save "
            "integers or text, or use exactlu.write."
        )
    size = math.prod(shape) * dtype.itemsize
    if min(shape, default=0) < 0 or not dtype.itemsize or size != len(data) - stream.tell():
        raise InputError(
            f"The .npy header states the shape {shape}, which is not what the file holds. It was cut "
            "short or damaged: save it again."
        )
    try:
        return np.frombuffer(data[stream.tell() :], dtype).reshape(
            shape, order="F" if is_column_major else "C"
        )
    except (ValueError, TypeError):
        raise InputError("The .npy header is damaged. Save the array again.") from None


def read_sparse_npz(data: bytes) -> Cells:
    """Return the cells of a file of ``scipy.sparse.save_npz``. A vector becomes a column."""
    arrays = {
        name.removesuffix(".npy"): _parse_npy(content) for name, content in unpack_zip(data).items()
    }
    _require("data" in arrays and arrays["data"].dtype.kind in "biufc", "data")
    _require(arrays["format"].dtype.kind in "SU" and arrays["format"].size == 1, "format")
    layout = arrays["format"].tobytes().replace(b"\0", b"").decode("ascii", "replace")
    if layout not in _TRIPLETS_BY_LAYOUT:
        raise InputError(
            f"The sparse format {quoted(layout)} is not known. Save A.tocsr() with save_npz."
        )
    shape = _integers(arrays, "shape").tolist()
    if len(shape) not in (1, 2):
        raise InputError(f"The sparse array has {len(shape)} dimensions. Save one that has two.")
    # SciPy stores a vector as it stores one row.
    m, n = [1, *shape][-2:]
    require_allowed_shape(m, n)
    largest_size = max(array.size for array in arrays.values())
    require_memory(MEMORY_BYTES_PER_ENTRY * largest_size, "reading this file")
    rows, columns, values = _TRIPLETS_BY_LAYOUT[layout](arrays, m, n)
    _require(rows.shape == columns.shape == values.shape, "data")
    if not np.all((rows >= 0) & (rows < m) & (columns >= 0) & (columns < n)):
        raise InputError(f"An entry lies outside the {m}×{n} matrix. Save it again with save_npz.")
    if len(shape) == 1:
        rows, columns, m, n = columns, rows, n, m
    is_nonzero = values != 0
    positions = list(zip(rows[is_nonzero].tolist(), columns[is_nonzero].tolist()))
    if values.dtype.kind == "b":  # In SciPy, duplicate entries of True add up to True.
        positions = list(dict.fromkeys(positions))
        return Cells((m, n), [1] * len(positions), positions)
    return Cells((m, n), _python_values(values[is_nonzero]), positions)


def _python_values(values: Any) -> list[Any]:
    """Return a flat array as a list. Floats that are not doubles keep their NumPy types."""
    if values.dtype.kind in "iu" or values.dtype.char in "dD":
        return list(values.tolist())
    return list(values)


def _require(is_valid: bool, name: str) -> None:
    """Raise `InputError` for the array `name` of a sparse file, unless it is valid."""
    if not is_valid:
        raise InputError(
            f"The array {name!r} of this sparse .npz file is missing, or does not fit the others. "
            "Save the matrix again with scipy.sparse.save_npz."
        )


def _integers(arrays: _Arrays, name: str, ndim: int = 1) -> Any:
    """Return the array `name`, which must be of integers and have `ndim` dimensions."""
    _require(name in arrays, name)
    array = arrays[name]
    _require(array.ndim == ndim and np.can_cast(array.dtype, np.int64), name)
    return array.astype(np.int64)


def _coo_triplets(arrays: _Arrays, m: int, n: int) -> _Triplets:
    if "coords" not in arrays:
        return _integers(arrays, "row"), _integers(arrays, "col"), arrays["data"]
    coordinates = _integers(arrays, "coords", ndim=2)
    _require(len(coordinates) == len(arrays["shape"]), "coords")
    rows = coordinates[0] if len(coordinates) == 2 else np.zeros_like(coordinates[0])
    return rows, coordinates[-1], arrays["data"]


def _csr_triplets(arrays: _Arrays, m: int, n: int) -> _Triplets:
    """Return the entries of compressed rows. The arrays may have unused room at their ends."""
    pointers, indices = _integers(arrays, "indptr"), _integers(arrays, "indices")
    _require(len(pointers) == m + 1 and pointers[0] == 0, "indptr")
    _require(bool(np.all(pointers[:-1] <= pointers[1:])) and pointers[-1] <= len(indices), "indptr")
    _require(arrays["data"].shape[:1] == indices.shape, "data")
    rows = np.repeat(np.arange(m), np.diff(pointers))
    return rows, indices[: len(rows)], arrays["data"][: len(rows)]


def _csc_triplets(arrays: _Arrays, m: int, n: int) -> _Triplets:
    columns, rows, values = _csr_triplets(arrays, n, m)
    return rows, columns, values


def _bsr_triplets(arrays: _Arrays, m: int, n: int) -> _Triplets:
    """Return the entries of compressed rows whose values are blocks."""
    _require(arrays["data"].ndim == 3, "data")
    _, height, width = arrays["data"].shape
    _require(height > 0 and width > 0 and m % height == 0 and n % width == 0, "data")
    block_rows, block_columns, blocks = _csr_triplets(arrays, m // height, n // width)
    _require(bool(np.all((block_columns >= 0) & (block_columns < n // width))), "indices")
    k, i, j = np.nonzero(blocks)
    return block_rows[k] * height + i, block_columns[k] * width + j, blocks[k, i, j]


def _dia_triplets(arrays: _Arrays, m: int, n: int) -> _Triplets:
    """Return the entries of diagonals. What they hold outside the matrix is padding."""
    offsets, diagonals = _integers(arrays, "offsets"), arrays["data"]
    _require(diagonals.ndim == 2 and len(diagonals) == len(offsets), "data")
    k, columns = np.nonzero(diagonals)
    rows = columns - offsets[k]
    is_inside = (rows >= 0) & (rows < m) & (columns < n)
    return rows[is_inside], columns[is_inside], diagonals[k, columns][is_inside]


_TRIPLETS_BY_LAYOUT = {
    "coo": _coo_triplets,
    "csr": _csr_triplets,
    "csc": _csc_triplets,
    "bsr": _bsr_triplets,
    "dia": _dia_triplets,
}
