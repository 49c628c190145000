"""Reading a matrix file, whose format and encoding are recognised by its content."""

from __future__ import annotations

import codecs
import gzip
import io
import math
import re
import warnings
import zlib
from contextlib import suppress
from pathlib import Path
from typing import IO

from ..errors import InputError
from ..runtime.limits import current_limit, limit_error, require_within_limit
from ..syntax.characters import normalize_characters
from .cells import Cells, require_cell_memory
from .coordinates import (
    MATRIX_MARKET_BANNER,
    may_be_coordinate_file,
    read_coordinates,
    read_matrix_market,
)
from .json_format import JSON_OBJECT_START, read_json
from .objects import read_object, read_vector
from .tables.delimited import read_table

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The first bytes of formats that are not read, each with its description and a remedy.
_UNSUPPORTED_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old Excel file. Save it as .xlsx or CSV",
    b"MATLAB ": "a MATLAB file. Load it with scipy.io.loadmat and pass the array",
    b"BZh": "compressed with bzip2. Unpack it, or use gzip",
    b"\xfd7zXZ": "compressed with xz. Unpack it, or use gzip",
    b"%PDF": "a PDF. Paste the matrix as text",
}
_MIN_BYTES_FOR_BULK_READ = (
    100_000  # above this size, reading with NumPy repays the time to import it
)
_CHUNK_BYTES = 2**22  # read from a stream at a time
# Control characters that no text file has. White space and DOS's end-of-file mark are allowed.
_CONTROL_CHARACTERS = [chr(k) for k in (*range(0x09), *range(0x0E, 0x1A), *range(0x1B, 0x20))]


def suffix_of(path: Path) -> str:
    """Return a file's extension in lower case, ignoring a final ``.gz``."""
    return Path(path.name.lower().removesuffix(".gz")).suffix


def read_file(path: Path, header: bool | None = None, index: bool | None = None) -> Cells:
    """Return the cells of the matrix in a file. `read_bytes` explains `header` and `index`."""
    return read_bytes(file_bytes(path), str(path), suffix_of(path), header, index)


def file_bytes(path: Path) -> bytes:
    """Return the content of a file, or raise `InputError` if it cannot be read."""
    try:
        with path.open("rb") as stream:
            return read_stream(stream, str(path))
    except FileNotFoundError:
        raise InputError(
            f"There is no file {str(path)!r}. Check its name and its folder."
        ) from None
    except InputError:
        raise
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{str(path)!r} cannot be read: {reason}. Give a readable file.") from None


def read_stream(stream: IO[bytes] | gzip.GzipFile, name: str) -> bytes:
    """Return all the bytes of a stream, or raise `LimitError` if they exceed the limit."""
    chunks = []
    size = 0
    while chunk := stream.read(_CHUNK_BYTES):
        chunks.append(chunk)
        size += len(chunk)
        if size > current_limit("bytes"):
            raise limit_error("bytes", f"{name} is too large")
    return b"".join(chunks)


def read_bytes(
    data: bytes, name: str, suffix: str, header: bool | None, index: bool | None
) -> Cells:
    """Return the cells of the matrix in a file's content. Errors begin with the file's `name`.

    `header` and `index` say whether the first row and the first column hold labels. None means
    that this is detected. `suffix` only breaks ties, as between a row and a column in ``1;2;3``.
    """
    try:
        cells = _read_by_format(data, suffix, header, index)
    except InputError as error:
        separator = ", " if re.match("line|row|cell", str(error)) else ": "
        raise type(error)(f"{name}{separator}{error}") from None
    place_in_file = cells.describe_position
    cells.describe_position = lambda i, j: f"{name}, {place_in_file(i, j)}"
    return cells


def _read_by_format(data: bytes, suffix: str, header: bool | None, index: bool | None) -> Cells:
    """Recognise the format of `data`, and return the cells that its reader finds."""
    if data.startswith(b"\x1f\x8b"):
        try:
            data = read_stream(gzip.GzipFile(fileobj=io.BytesIO(data)), "its content")
        except (OSError, EOFError, zlib.error):
            raise InputError("The gzip data is damaged or cut short. Get the file again.") from None
    if data.startswith(b"\x93NUMPY"):
        return read_npy(data)
    if data.startswith(b"PK\x03\x04"):
        from .tables.workbook import read_xlsx

        return read_xlsx(data, header, index)
    if len(data) > _MIN_BYTES_FOR_BULK_READ and not may_be_coordinate_file(data, suffix):
        from .tables.bulk import read_plain_numbers

        cells = read_plain_numbers(
            data, lambda sample: read_table(_decode_text(sample), suffix, header, index)
        )
        if cells is not None:
            return cells
    text = _decode_text(data)
    if MATRIX_MARKET_BANNER.match(text):
        return read_matrix_market(normalize_characters(text))
    cells = read_coordinates(text, suffix, may_guess=header is None and index is None)
    if cells is not None:
        return cells
    unfenced = re.sub(r"\A\s*```\w*|```\s*\Z", "", text) if "```" in text else text
    if JSON_OBJECT_START.match(unfenced):
        require_cell_memory(unfenced)
        return read_json(unfenced)
    return read_table(text, suffix, header, index)


def text_if_may_hold_equations(data: bytes) -> str:
    """Return the text of a file that could hold equations, or "" for any other file."""
    with suppress(InputError):
        if b"=" in data:
            text = _decode_text(data)
            if not MATRIX_MARKET_BANNER.match(text) and not JSON_OBJECT_START.match(text):
                return text
    return ""


def _decode_text(data: bytes) -> str:
    """Return a file's text with newlines as line ends, or raise `InputError` if it is not text."""
    for signature, description in _UNSUPPORTED_FORMATS.items():
        if data.startswith(signature):
            raise InputError(f"This is {description}.")
    if data[257:262] == b"ustar":
        raise InputError("This is a tar archive. Unpack it, and give the matrix file inside.")
    for encoding in _candidate_encodings(data):
        try:
            text = data.decode(encoding) if encoding else data.decode("utf-8-sig", "replace")
        except UnicodeError:
            continue
        if not any(character in text for character in _CONTROL_CHARACTERS):
            return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    raise InputError(
        "This is not text in UTF-8, UTF-16 or Windows-1252, nor .xlsx, .npy or gzip. Save it as UTF-8."
    )


def _candidate_encodings(data: bytes) -> list[str]:
    """Return the encodings to try, in order. "" stands for UTF-8 with invalid bytes replaced."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return [encoding]
    if b"\0" in data[:2]:
        return ["utf-16-le" if data[0] else "utf-16-be"]
    # Replaced bytes are harmless in a comment, and are refused in an entry.
    has_utf8 = not data.isascii() and not data.decode("utf-8", "ignore").isascii()
    return ["utf-8-sig", ""] if has_utf8 else ["utf-8-sig", "cp1252", ""]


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
    require_within_limit(
        "dimension", max(shape, default=0), "the array has too many rows or columns"
    )
    array = frombuffer(data[stream.tell() :], dtype).reshape(
        shape, order="F" if is_column_major else "C"
    )
    return read_vector(array) if array.ndim == 1 else read_object(array)
