"""A matrix as the text of a file, and files written whole or not at all."""

from __future__ import annotations

import gzip
import os
import re
import secrets
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from ..core.store import Store
from ..domains.rationals import QQ
from ..domains.ring import Element
from ..errors import InputError, quoted
from ..render.text import aligned_rows
from ..runtime.memory import require_room_for_dense_text
from ..syntax.numerals import RationalNumber, decimal_text
from .json_format import JsonEncoder, has_long_formulas
from .notes import note_lines

_MIN_CELLS_FOR_SPARSE_JSON = (
    10_000  # from here, JSON lists only the nonzeros of a matrix that is mostly zero
)
_UNBRACKETED_CELL_PATTERN = re.compile(r"-?[0-9]+|[0-9]+/[0-9]+")


def matrix_file_text(matrix: Store, suffix: str) -> str:
    """Return the text of a matrix file, in the format that the extension `suffix` names."""
    if suffix not in WRITERS_BY_SUFFIX:
        raise InputError(
            f"There is no format for the extension {suffix!r}. Use one of "
            f"{', '.join(WRITERS_BY_SUFFIX)}, with "
            ".gz after it to compress."
        )
    if suffix != ".json" and has_long_formulas(matrix):
        raise InputError(f"A {suffix} file cannot hold the steps of long formulas. Write .json.")
    if suffix in (".csv", ".tsv", ".txt"):
        require_room_for_dense_text(
            *matrix.shape, 30, "Write .mtx or .json, which list only the nonzeros."
        )
    return "\n".join(WRITERS_BY_SUFFIX[suffix](matrix)) + "\n"


def _unwritable_entry_error(
    matrix: Store, i: int, j: int, format_name: str, allowed: str
) -> InputError:
    """Return the error for entry (i, j), which is not of the kind that a format allows."""
    entry = quoted(matrix.domain.to_text(matrix.get(i, j)))
    return InputError(
        f"row {i + 1}, column {j + 1}: {format_name} holds only {allowed}, and so not {entry}. Write plain "
        "text (.txt), .csv or .json instead."
    )


def _rational_real_and_imag(matrix: Store, a: Element) -> tuple[RationalNumber, ...] | None:
    """Return the real and imaginary parts of an entry, or None unless both are rational."""
    domain = matrix.domain
    if (number := domain.as_rational(a)) is not None:
        return number, 0
    if not domain.is_built_in or domain.symbols():
        return None
    parts = domain.to_value(a).as_real_imag()
    return tuple(map(QQ.convert, parts)) if all(part.is_Rational for part in parts) else None


def _matrix_market_lines(matrix: Store) -> Iterator[str]:
    lines, kind = [], "integer"
    for i, j, a in matrix.entries():
        parts = _rational_real_and_imag(matrix, a)
        texts = [decimal_text(part) for part in parts or ()]
        if parts is None or None in texts:
            raise _unwritable_entry_error(
                matrix, i, j, "Matrix Market", "real and complex decimals that end"
            )
        if parts[1]:
            kind = "complex"
        elif kind == "integer" and (parts[0].denominator != 1 or abs(parts[0].numerator) >= 2**63):
            kind = "real"  # other programs read an integer into a word
        lines.append((f"{i + 1} {j + 1} {texts[0]}", texts[1]))
    yield f"%%MatrixMarket matrix coordinate {kind} general"
    yield from note_lines(matrix, "%", shape=False)
    yield f"{matrix.shape[0]} {matrix.shape[1]} {len(lines)}"
    yield from (f"{line} {imaginary}" if kind == "complex" else line for line, imaginary in lines)


def _sms_lines(matrix: Store) -> Iterator[str]:
    yield f"{matrix.shape[0]} {matrix.shape[1]} M"
    for i, j, a in matrix.entries():
        number = matrix.domain.as_rational(a)
        if number is None or number.denominator != 1:
            raise _unwritable_entry_error(matrix, i, j, "SMS", "integers")
        yield f"{i + 1} {j + 1} {decimal_text(number)}"
    yield "0 0 0"


def _delimited_writer(separator: str) -> Callable[[Store], Iterator[str]]:
    """Return a function that yields the lines of a matrix as CSV with this separator."""

    def cell(text: str) -> str:
        """Return an entry's text as a CSV cell.

        An expression goes in brackets, so that it is neither a spreadsheet's formula nor a label.
        """
        text = text if _UNBRACKETED_CELL_PATTERN.fullmatch(text) else f"({text})"
        return '"' + text.replace('"', '""') + '"' if re.search('[,;\t"]', text) else text

    def lines(matrix: Store) -> Iterator[str]:
        yield from note_lines(matrix)
        rows = (
            matrix.map_to_lists(lambda a: cell(matrix.domain.to_text(a))) if matrix.shape[1] else []
        )
        if len(rows) == matrix.shape[1] + 1 and rows[0] == [str(k) for k in range(len(rows[0]))]:
            rows[0][0] = "0.0"  # or it could be the header that pandas writes
        yield from map(separator.join, rows)

    return lines


def _aligned_text_lines(matrix: Store) -> Iterator[str]:
    yield from note_lines(matrix)
    if 0 in matrix.shape:
        yield "[]"
    else:
        yield from aligned_rows(matrix.map_to_lists(matrix.domain.to_text))


def _json_lines(matrix: Store) -> Iterator[str]:
    cells = matrix.shape[0] * matrix.shape[1]
    encoder = JsonEncoder(
        matrix.domain, sparse=cells > _MIN_CELLS_FOR_SPARSE_JSON and matrix.nnz < cells / 10
    )
    yield encoder.document_text({"matrix": encoder.encode_matrix(matrix)}).rstrip()


WRITERS_BY_SUFFIX: dict[str, Callable[[Store], Iterator[str]]] = {
    ".mtx": _matrix_market_lines,
    ".mm": _matrix_market_lines,
    ".sms": _sms_lines,
    ".csv": _delimited_writer(","),
    ".tsv": _delimited_writer("\t"),
    ".json": _json_lines,
    ".txt": _aligned_text_lines,
}


def write_files_atomically(files: Mapping[Path, str | bytes]) -> None:
    """Write every file or none. All are written under temporary names, and then renamed."""
    staged: dict[Path, Path] = {}
    backups: dict[Path, Path | None] = {}
    path = None
    try:
        for path, content in files.items():
            target = path.resolve()
            if target.exists() and not target.is_file():
                raise OSError(0, "it is not a regular file")
            data = content.encode() if isinstance(content, str) else content
            staged[target] = _temporary_sibling(target)
            with staged[target].open("xb") as stream:
                stream.write(gzip.compress(data, mtime=0) if path.suffix.lower() == ".gz" else data)
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                staged[target].chmod(target.stat().st_mode)
        for path, temporary in staged.items():
            if len(staged) > 1:  # keep what is there, to put it back if a later file fails
                backups[path] = path.replace(_temporary_sibling(path)) if path.exists() else None
            temporary.replace(path)
    except BaseException as error:
        for target, backup in backups.items():
            with suppress(OSError):
                if backup:
                    backup.replace(target)
                else:
                    target.unlink()
        if not isinstance(error, OSError | ValueError):
            raise
        reason = getattr(error, "strerror", None) or error
        raise InputError(
            f"{str(path)!r} cannot be written: {reason}. Choose another place."
        ) from None
    finally:
        for leftover in (*staged.values(), *backups.values()):
            with suppress(OSError):
                if leftover:
                    leftover.unlink()


def _temporary_sibling(path: Path) -> Path:
    """Return a random name for a temporary file in the same folder as `path`."""
    return path.with_name(f".exactlu-{secrets.token_hex(8)}.tmp")
