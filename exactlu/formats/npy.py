"""NumPy's ``.npy`` files."""

from __future__ import annotations

import io
import math
import warnings

from ..errors import InputError
from ..runtime.limiting import require
from .cells import Cells
from .objects import read_object, read_vector


def read_npy(data: bytes) -> Cells:
    """Return the cells of a ``.npy`` file. A vector becomes a column, and pickles are refused."""
    from numpy import frombuffer
    from numpy.lib import format as npy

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
    require("dimension", max(shape, default=0), "the array has too many rows or columns")
    array = frombuffer(data[stream.tell() :], dtype).reshape(
        shape, order="F" if is_column_major else "C"
    )
    return read_vector(array) if array.ndim == 1 else read_object(array)
