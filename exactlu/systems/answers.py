"""Functions of A that take the fastest route to one answer. With symbols, it is the generic one."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ..matrix.aliases import FieldLike, MatrixLike, Values
from ..matrix.indexing import minor_of
from ..matrix.intake import store_of
from ..matrix.matrix import Matrix, matrix_of
from ..routing import route
from ..runtime.work import Executor, Progress, Work
from .direct import (
    columnspace_of,
    determinant,
    inverse_of,
    left_nullspace_of,
    nullspace_of,
    rref_of,
)
from .pseudoinverse import least_squares


def det(
    A: MatrixLike,
    *,
    field: FieldLike = None,
    floats: str = "short",
    expand: bool | None = None,
    at: Values = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> Any:
    """Return det A as a value of the field: the sign of the exchanges times the pivots.

    >>> xl.det("a b; c d")
    a*d - b*c
    """
    with Work(progress, executor):
        matrix = store_of(A, field, expand, at, floats)
        return matrix.domain.to_value(determinant(matrix))


def minor(
    A: MatrixLike,
    rows: Iterable[int],
    cols: Iterable[int],
    *,
    field: FieldLike = None,
    floats: str = "short",
    expand: bool | None = None,
    at: Values = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> Any:
    """Return det A[rows, cols], with the rows and columns in the order given, counted from 0.

    It is a value of the field.

    >>> xl.minor("1 2 3; 4 5 6", [0, 1], [0, 2])
    Fraction(-6, 1)
    """
    with Work(progress, executor):
        matrix = minor_of(store_of(A, field, expand, at, floats), rows, cols)
        return matrix.domain.to_value(determinant(matrix))


def rank(
    A: MatrixLike,
    *,
    field: FieldLike = None,
    floats: str = "short",
    expand: bool | None = None,
    at: Values = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> int:
    """Return the number of independent rows of A: the least r with A = L U, L m×r and U r×n.

    >>> xl.rank("1 1; 1 -1"), xl.rank("1 1; 1 -1", field="GF(2)")
    (2, 1)
    """
    with Work(progress, executor):
        return route.rank(store_of(A, field, expand, at, floats))


def inverse(
    A: MatrixLike,
    *,
    field: FieldLike = None,
    floats: str = "short",
    expand: bool | None = None,
    at: Values = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> Matrix:
    """Return the matrix X with A X = I, or raise `SingularMatrixError`.

    >>> xl.inverse("1 2; 3 4")
    Matrix([[ -2,    1],
            [3/2, -1/2]])
    """
    with Work(progress, executor):
        return matrix_of(inverse_of(store_of(A, field, expand, at, floats)).store)


def nullspace(
    A: MatrixLike,
    *,
    integer: bool = False,
    field: FieldLike = None,
    floats: str = "short",
    expand: bool | None = None,
    at: Values = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> Matrix:
    """Return a matrix whose columns are a basis of the x with A x = 0.

    It is the basis that the reduced echelon form gives.

    With `integer`, the columns are a short basis of all integer solutions.

    >>> xl.nullspace("2 3", integer=True).T
    Matrix([[3, -2]])
    >>> xl.nullspace("1 2 3; 4 5 6").T
    Matrix([[1, -2, 1]])
    """
    with Work(progress, executor):
        return matrix_of(nullspace_of(store_of(A, field, expand, at, floats), integer).store)


def left_nullspace(
    A: MatrixLike,
    *,
    integer: bool = False,
    field: FieldLike = None,
    floats: str = "short",
    expand: bool | None = None,
    at: Values = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> Matrix:
    """Return a matrix whose rows are a basis of the y with y A = 0.

    >>> xl.left_nullspace("1 2; 2 4")
    Matrix([[-2, 1]])
    """
    with Work(progress, executor):
        return matrix_of(left_nullspace_of(store_of(A, field, expand, at, floats), integer).store)


def rref(
    A: MatrixLike,
    *,
    field: FieldLike = None,
    floats: str = "short",
    expand: bool | None = None,
    at: Values = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> Matrix:
    """Return the reduced row echelon form R of A. R = E A for an invertible E.

    >>> xl.rref("1 2 3; 4 5 6")
    Matrix([[1, 0, -1],
            [0, 1,  2]])
    """
    with Work(progress, executor):
        return matrix_of(rref_of(store_of(A, field, expand, at, floats)).store)


def columnspace(
    A: MatrixLike,
    *,
    field: FieldLike = None,
    floats: str = "short",
    expand: bool | None = None,
    at: Values = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> Matrix:
    """Return the pivot columns of A, which are a basis of the span of its columns.

    >>> xl.columnspace("1 2 0; 2 4 1").T
    Matrix([[1, 2],
            [0, 1]])
    """
    with Work(progress, executor):
        return matrix_of(columnspace_of(store_of(A, field, expand, at, floats)).store)


def pinv(
    A: MatrixLike,
    *,
    field: FieldLike = None,
    floats: str = "short",
    expand: bool | None = None,
    at: Values = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> Matrix:
    """Return the Moore–Penrose inverse, for any shape and rank. Symbols count as real, as in
    `ldl`.

    >>> xl.pinv("1 1; 1 1")
    Matrix([[1/4, 1/4],
            [1/4, 1/4]])
    """
    with Work(progress, executor):
        return least_squares(store_of(A, field, expand, at, floats))[0]
