"""Nested sequences, and the matrices of NumPy, SciPy, pandas, SymPy, mpmath, FLINT and galois.

A library is recognised by its classes' names, so none is imported here.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Set
from fractions import Fraction
from typing import Any

from ..domains.domain import Domain
from ..errors import InputError, located, quoted, warn
from ..inference.rings import by_class, from_galois, library, meaning, prime_field
from ..runtime.limiting import require_shape
from .cells import Cells, from_rows, row_and_column


def _is_formula(value: object) -> bool:
    """Polynomials and series iterate over their coefficients or terms, yet each is one entry."""
    return any(hasattr(type(value), name) for name in ("as_expr", "coeffs", "deriv"))


def is_row(value: Any) -> bool:
    """Whether a value is a sequence of entries, and not an entry."""
    if isinstance(value, list | tuple | range):
        return True
    if type(value) in (int, Fraction):
        return False
    if isinstance(value, str | bytes | Mapping | Set) or getattr(value, "ndim", 1) == 0:
        return False
    return hasattr(value, "__len__") and isinstance(value, Iterable) and not _is_formula(value)


def _depth(value: Any) -> int:
    return 1 + max(map(_depth, value), default=0) if is_row(value) else 0


def is_entry(value: Any, domain: Domain) -> bool:
    """Whether a value is no row. Those of a user's field may be sequences, such as pairs."""
    if not is_row(value):
        return True
    if domain.is_built_in:
        return False
    one = domain.to_value(domain.one)
    return type(value) is type(one) and _depth(value) <= _depth(one)


def is_matrix_object(data: Any) -> bool:
    """Whether an object knows its shape, as the matrices and vectors of libraries do."""
    if isinstance(getattr(data, "shape", None), tuple) or hasattr(data, "nrows"):
        return True
    return library(data) == "mpmath" and hasattr(data, "rows")


def is_flat(data: Any, domain: Domain) -> bool:
    """Whether an object is a vector: a sequence of entries for `field`."""
    if is_matrix_object(data):
        return len(getattr(data, "shape", ())) == 1
    return is_row(data) and all(is_entry(value, domain) for value in data)


def read_vector(vector: Any) -> Cells:
    """A flat sequence, as a column."""
    if hasattr(vector, "to_frame"):
        return read_object(vector.to_frame())
    if hasattr(vector, "reshape"):
        return read_object(vector.reshape(vector.shape[0], 1))
    return Cells((len(vector), 1), [[entry] for entry in vector])


def read_object(data: Any) -> Cells:
    if not isinstance(data, list | tuple):
        if isinstance(shape := getattr(data, "shape", None), tuple) and len(shape) != 2:
            raise _not_a_matrix(f"This array has the shape {tuple(shape)}")
        if reader := _reader(type(data)):
            return reader(data)
        if isinstance(data, bytes | Set) or not isinstance(data, Iterable) or _is_formula(data):
            raise _not_a_matrix(f"{quoted(repr(data))} is not a matrix")
    rows = list(data)
    for i, row in enumerate(rows):
        if not isinstance(row, list | tuple):
            if hasattr(row, "nnz") and hasattr(row, "field"):
                raise InputError(
                    "This is several matrices, as a factorization is. Give one, such as its L."
                )
            if not is_row(row) and not hasattr(row, "__next__"):
                raise _not_a_matrix(
                    f"Row {i + 1} is {quoted(repr(row))}, not a sequence of entries"
                )
            rows[i] = list(row)
    return from_rows(rows)


def _not_a_matrix(fault: str) -> InputError:
    return InputError(
        f"{fault}. A matrix is a list of rows, such as [[1, 2], [3, 4]], text such as '1 2; 3 4', a "
        "pathlib.Path, or another library's two-dimensional matrix."
    )


def _entries(array: Any) -> Any:
    """An array's entries: as they are if integers, and short floats as NumPy's own scalars."""
    kind = array.dtype.kind
    if kind in "iub":
        return array
    if kind in "fc" and array.dtype.itemsize != (8 if kind == "f" else 16):
        return [list(row) for row in array] if array.ndim == 2 else list(array)
    if kind in "fcOUT":
        return array.tolist()
    raise InputError(
        f"An array of {array.dtype} holds no numbers. Convert it to integers or to text."
    )


def _numpy(array: Any) -> Cells:
    import numpy

    domain = from_galois(type(array)) if hasattr(type(array), "irreducible_poly") else None
    if hasattr(array, "mask") and array.mask.any():
        i, j = numpy.argwhere(array.mask)[0]
        raise InputError(f"row {i + 1}, column {j + 1}: the entry is masked. Fill it in.")
    require_shape(*array.shape)
    return Cells(array.shape, _entries(numpy.asarray(array)) if array.size else [], domain=domain)


def _scipy(matrix: Any) -> Cells:
    require_shape(*matrix.shape)
    found = matrix.tocoo()
    if found.dtype.kind == "b":  # True and True is True there
        found = found.copy()
        found.sum_duplicates()
    values = _entries(found.data)
    positions = list(zip(found.row.tolist(), found.col.tolist()))
    return Cells(found.shape, values if isinstance(values, list) else values.tolist(), positions)


def _pandas(frame: Any) -> Cells:
    """Column by column, since a common type would round long integers."""
    arrays = [frame.iloc[:, j] for j in range(frame.shape[1])]
    for j, x in enumerate(arrays):
        if getattr(x.dtype, "kind", "") in ("m", "M"):
            raise InputError(
                f"Column {j + 1} holds dates or durations. Convert it to numbers, in the unit that you mean."
            )
    if (
        len({x.dtype for x in arrays}) == 1
        and hasattr(arrays[0].dtype, "char")
        and arrays[0].dtype.kind in "iu"
    ):
        return _numpy(frame.to_numpy())
    columns = [list(x.to_numpy() if hasattr(x.dtype, "char") else x.array) for x in arrays]
    has_text = [any(isinstance(x, str) for x in column) for column in columns]
    for j, column in enumerate(columns):
        if has_text[j]:
            _require_entries(column, j, beside_numbers=not all(has_text))
    return Cells(frame.shape, list(zip(*columns)))


def _require_entries(column: list[Any], j: int, beside_numbers: bool) -> None:
    """A frame is a table, whose text may be labels, dates or the marks of missing values."""
    from .locale import require_entry
    from .tables.headings import are_words

    if beside_numbers and are_words(column):
        raise InputError(
            f"Column {j + 1} could be labels or symbols. Use set_index for labels, or pass "
            "values.tolist() for symbols."
        )
    for i, cell in enumerate(column):
        try:
            if isinstance(cell, str):
                require_entry(cell.strip())
        except InputError as error:
            raise located(error, row_and_column(i, j)) from None


def _sympy(matrix: Any) -> Cells:
    if hasattr(matrix, "as_explicit") and not hasattr(matrix, "todok"):
        if not all(getattr(size, "is_Integer", True) for size in matrix.shape):
            raise _not_a_matrix(f"{quoted(str(matrix))} has symbols in its shape")
        matrix = matrix.as_explicit()
    (m, n), entries = matrix.shape, matrix.todok()
    return Cells((int(m), int(n)), list(entries.values()), list(entries))


def _domain_matrix(matrix: Any) -> Cells:
    (finite, expression), entries = meaning(matrix.domain), matrix.to_dok()
    values = list(map(expression, entries.values()))
    return Cells(matrix.shape, values, list(entries), domain=finite)


def _flint(matrix: Any) -> Cells:
    shape, rows = (matrix.nrows(), matrix.ncols()), matrix.tolist()
    domain = prime_field(matrix.modulus()) if hasattr(matrix, "modulus") else None
    if domain is not None or type(matrix).__name__ == "fmpz_mat":
        rows = [list(map(int, row)) for row in rows]
    return Cells(shape, rows, domain=domain)


_READERS: dict[str, Callable[[Any], Cells]] = {
    "numpy.ndarray": _numpy,
    "scipy._spbase": _scipy,
    "pandas.DataFrame": _pandas,
    "sympy.MatrixBase": _sympy,
    "sympy.MatrixExpr": _sympy,
    "sympy.DomainMatrix": _domain_matrix,
    "flint.flint_mat": _flint,
    "symengine.MatrixBase": lambda matrix: Cells((matrix.rows, matrix.cols), matrix.tolist()),
    "mpmath._matrix": lambda matrix: Cells((matrix.rows, matrix.cols), matrix.tolist()),
}
_reader = by_class(_READERS)


def note_order_of_labels(A: Any, b: Any) -> None:
    """Rows of pandas meet by position here, and by label there."""
    if library(A) == library(b) == "pandas" and hasattr(A, "index") and hasattr(b, "index"):
        mine, theirs = list(A.index), list(b.index)
        if mine != theirs and set(mine) == set(theirs):
            warn(
                "A and b have the same row labels in different orders, and their rows are matched by "
                "position. To match them by label, pass b.loc[A.index]."
            )
