"""A and b, from the ways in which callers give them."""

from __future__ import annotations

import os

from ..core.store import Store
from ..errors import InputError, counted, located
from ..formats.cells import Cells
from ..formats.objects import is_flat
from ..matrix.aliases import FieldLike, MatrixLike, RightSide, Values
from ..matrix.building import cells_of
from ..matrix.intake import operand, store_of
from ..matrix.matrix import Matrix, matrix_of
from ..render.document import size


def operands(
    A: MatrixLike | Cells,
    b: RightSide | Cells | None,
    field: FieldLike,
    augmented: bool = False,
    expand: bool | None = True,
    at: Values = None,
) -> tuple[Store, RightSide | Cells | None]:
    """A and b. Where b is None, it is what follows a bar in A, or the last column if `augmented`."""
    cells = None if isinstance(A, Matrix) else cells_of(A)
    matrix, bar = store_of(cells or A, field, expand, at), cells.bar if cells else None
    if b is not None or (bar is None and not augmented):
        return matrix, b
    last = matrix.shape[1] - 1
    if last < 0:
        raise InputError("The matrix has no last column to be B. Give B on its own.")
    k, right = last if bar is None else bar, matrix_of(matrix)
    return matrix.take(None, range(k)), right[:, k:].T[0] if k == last else right[:, k:]


def right_side(
    b: RightSide | Cells, A: Store, expand: bool | None = None, at: Values = None
) -> tuple[Store, bool]:
    """b as a matrix in the field that it shares with A, and whether it is flat."""
    m, domain = A.shape[0], A.domain.ambient
    flat = is_flat(b, domain)
    try:
        rhs = operand(b, domain, flat, expand is not False)
        if expand and not rhs.domain.is_expanded:
            rhs = operand(Matrix(matrix_of(rhs), expand=True), domain)
        if rhs.domain.has_parameters and (at := at or _values_of(A)):
            from ..matrix.formula_stores import require_defined_at

            require_defined_at(rhs, at)
    except InputError as error:
        raise located(error, "In b") from None
    typed = isinstance(b, str | os.PathLike | Cells)
    if typed and rhs.shape[0] == 1 and (rhs.shape[1] == 1 or m != 1):
        rhs, flat = rhs.transposed(), True
    if rhs.shape[0] != m:
        has = counted(rhs.shape[0], *(("entry", "entries") if flat else ("row",)))
        raise InputError(f"b has {has}, but A is {size(A)}. Give b one for each row of A.")
    return rhs, flat


def _values_of(A: Store) -> Values:
    """Those of `at=`, which its formulas remember."""
    at = getattr(A.domain, "at", None)
    return at and at.values
