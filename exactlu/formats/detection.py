"""A file's bytes to cells. The format is recognised by the content."""

from __future__ import annotations

import codecs
import gzip
import io
import re
import zlib
from contextlib import suppress
from pathlib import Path
from typing import IO

from ..errors import InputError
from ..runtime.limiting import limit, passed
from ..syntax.characters import plain
from .cells import Cells, require_cell_memory
from .coordinates import MATRIX_MARKET, may_be_coordinates, read_coordinates, read_matrix_market
from .jsonform import IS_JSON, read_json
from .npy import read_npy
from .tables.delimited import read_table

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_REFUSED = {
    b"\xd0\xcf\x11\xe0": "an old Excel file. Save it as .xlsx or CSV",
    b"MATLAB ": "a MATLAB file. Load it with scipy.io.loadmat and pass the array",
    b"BZh": "compressed with bzip2. Unpack it, or use gzip",
    b"\xfd7zXZ": "compressed with xz. Unpack it, or use gzip",
    b"%PDF": "a PDF. Paste the matrix as text",
}
_LARGE = 100_000  # bytes, from which loading NumPy pays
_CONTROL = [chr(k) for k in (*range(0x09), *range(0x0E, 0x1A), *range(0x1B, 0x20))]


def suffix_of(path: Path) -> str:
    return Path(path.name.lower().removesuffix(".gz")).suffix


def read_file(path: Path, header: bool | None = None, index: bool | None = None) -> Cells:
    return read_bytes(file_bytes(path), str(path), suffix_of(path), header, index)


def file_bytes(path: Path) -> bytes:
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
    """All of a stream, within the limit."""
    chunks, size = [], 0
    while chunk := stream.read(2**22):
        chunks.append(chunk)
        size += len(chunk)
        if size > limit("bytes"):
            raise passed("bytes", f"{name} is too large")
    return b"".join(chunks)


def read_bytes(
    data: bytes, name: str, suffix: str, header: bool | None, index: bool | None
) -> Cells:
    """`suffix` only breaks ties, as between a row and a column in ``1;2;3``."""
    try:
        cells = _cells(data, suffix, header, index)
    except InputError as error:
        joint = ", " if re.match("line|row|cell", str(error)) else ": "
        raise type(error)(f"{name}{joint}{error}") from None
    inner = cells.place
    cells.place = lambda i, j: f"{name}, {inner(i, j)}"
    return cells


def _cells(data: bytes, suffix: str, header: bool | None, index: bool | None) -> Cells:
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
    if len(data) > _LARGE and not may_be_coordinates(data, suffix):
        from .tables.bulk import read_blocks

        found = read_blocks(data, lambda top: read_table(_decoded(top), suffix, header, index))
        if found is not None:
            return found
    text = _decoded(data)
    if MATRIX_MARKET.match(text):
        return read_matrix_market(plain(text))
    if (found := read_coordinates(text, suffix, header is None and index is None)) is not None:
        return found
    unfenced = re.sub(r"\A\s*```\w*|```\s*\Z", "", text) if "```" in text else text
    if IS_JSON.match(unfenced):
        require_cell_memory(unfenced)
        return read_json(unfenced)
    return read_table(text, suffix, header, index)


def text_with_equals(data: bytes) -> str:
    """The text of a file that could hold equations, and otherwise none."""
    with suppress(InputError):
        if b"=" in data and not MATRIX_MARKET.match(text := _decoded(data)):
            return "" if IS_JSON.match(text) else text
    return ""


def _decoded(data: bytes) -> str:
    """The text of a file, with every kind of line end made one."""
    for start, what in _REFUSED.items():
        if data.startswith(start):
            raise InputError(f"This is {what}.")
    if data[257:262] == b"ustar":
        raise InputError("This is a tar archive. Unpack it, and give the matrix file inside.")
    encodings = [encoding for mark, encoding in _MARKS if data.startswith(mark)][:1]
    if not encodings and b"\0" in data[:2]:
        encodings = ["utf-16-le" if data[0] else "utf-16-be"]
    if not encodings:
        # Bytes of no known encoding ("") are harmless in a comment, and are refused in an entry.
        has_utf8 = not data.isascii() and not data.decode("utf-8", "ignore").isascii()
        encodings = ["utf-8-sig", ""] if has_utf8 else ["utf-8-sig", "cp1252", ""]
    for encoding in encodings:
        try:
            text = data.decode(encoding) if encoding else data.decode("utf-8-sig", "replace")
        except UnicodeError:
            continue
        if not any(x in text for x in _CONTROL):
            return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    raise InputError(
        "This is not text in UTF-8, UTF-16 or Windows-1252, nor .xlsx, .npy or gzip. Save it as UTF-8."
    )
