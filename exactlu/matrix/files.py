"""The public functions `read` and `write`."""

from __future__ import annotations

import os
from pathlib import Path
from typing import cast

from ..core.store import Store
from ..domains.rationals import RATIONALS
from ..errors import InputError, LimitError, error_with_place, quoted
from ..formats.cells import Cells
from ..formats.objects import is_vector_like, read_vector
from .argument_types import FieldLike, MatrixLike, MatrixOrVectorLike
from .construction import cells_of
from .intake import store_for_file_output, store_in_same_expand_mode, store_of
from .matrix import Matrix, matrix_of


def read(
    path: str | os.PathLike[str],
    field: FieldLike = None,
    *,
    header: bool | None = None,
    index: bool | None = None,
    floats: str = "short",
) -> Matrix:
    """Return the matrix in a file, whose format is recognised by its content.

    It may be CSV, TSV, plain text, JSON, ``.xlsx``, Matrix Market, Rutherford–Boeing, SMS,
    triplets, alist, Octave's text, ``.npy``, a sparse ``.npz`` or a SuiteSparse archive, also
    compressed with gzip. `header` and `index` say whether a table's first row and first column
    are labels, where that cannot be told. `floats` is as in `Matrix`.

    >>> _ = Path("prices.csv").write_text("x;y\\n1,5;2\\n3;4\\n")
    >>> xl.read("prices.csv", header=True)
    Matrix([[3/2, 2],
            [  3, 4]])
    """
    from ..formats.detection import read_file

    if header not in (None, True, False) or index not in (None, True, False):
        raise InputError("header= and index= take True, False or None.")
    header = None if header is None else bool(header)
    index = None if index is None else bool(index)
    return matrix_of(store_of(read_file(_checked_path(path), header, index), field, floats=floats))


def write(path: str | os.PathLike[str], matrix: MatrixOrVectorLike) -> None:
    """Write a matrix, whole or not at all, so that `read` gives it back equal.

    The extension chooses the format: ``.mtx``, ``.sms``, ``.csv``, ``.tsv``, ``.json`` or
    ``.txt``, with ``.gz`` after it to compress. A flat list, such as a solution, becomes a column.

    >>> xl.write("a.json", "1/3 x")
    >>> xl.read("a.json")
    Matrix([[1/3, x]])
    """
    from ..formats.writers import write_files_atomically

    target = _checked_path(path)
    data = read_vector(matrix) if is_vector_like(matrix, RATIONALS) else cast(MatrixLike, matrix)
    write_files_atomically({target: file_text(target, matrix_of(_store_for_file(data)))})


def _store_for_file(data: MatrixLike | Cells) -> Store:
    """Return the store to write. Formulas are not multiplied out."""
    return store_of(data) if isinstance(data, Matrix) else store_for_file_output(cells_of(data))


def file_text(path: Path, matrix: Matrix) -> str:
    """Return the text of a matrix file, in the format of the path's extension.

    Raise `InputError` if the text would not read back as the same matrix.
    """
    from ..formats.detection import read_bytes, suffix_of
    from ..formats.writers import matrix_file_text

    domain, suffix = matrix._store.domain, suffix_of(path)
    text = matrix_file_text(matrix._store, suffix)
    # These numbers always read back. SymPy or a user's field may print what we cannot parse.
    if domain.family in ("rational", "finite", "residues", "gaussian"):
        return text
    try:
        cells = read_bytes(text.encode(), path.name, suffix, None, None)
        field = None if domain.is_built_in else matrix.field
        if matrix_of(store_in_same_expand_mode(cells, domain, field)) == matrix:
            return text
    except LimitError as error:
        raise error_with_place(error, "It could not be read back") from None
    except (InputError, UnicodeError):
        pass
    remedy = (
        "Use plain symbols with distinct names, and the functions that text input knows"
        if domain.is_built_in
        else "Let to_text give arithmetic on integers and on names that convert knows"
    )
    raise InputError(
        f"{path.name} would not read back as this matrix over {quoted(str(domain), 200)}. {remedy}."
    )


def _checked_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"{quoted(repr(path))} is not a path. Give the file's name first.")
    return Path(path)
