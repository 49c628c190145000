"""Functions of A that take the fastest route to one answer. With symbols, it is the generic one."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, TypedDict, Unpack, overload

from ..domains.ring import T
from ..matrix.aliases import FieldLike, MatrixLike, RightSide, S, Values, Vector
from ..matrix.indexing import minor_of
from ..matrix.intake import store_of
from ..matrix.matrix import Matrix, matrix_of
from ..routing import route
from ..runtime.work import Executor, Progress, Work
from .direct import determinant, inverse_of, left_nullspace_of, nullspace_of, rref_of, solutions_of
from .operands import right_side
from .solution_sets import SolutionSet, only_solution

if TYPE_CHECKING:
    import sympy


class _Keywords(TypedDict, total=False):
    field: FieldLike
    expand: bool | None
    at: Values
    progress: Progress
    executor: Executor | None


def solution_set(
    A: MatrixLike,
    b: RightSide,
    *,
    field: FieldLike = None,
    expand: bool | None = None,
    at: Values = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> SolutionSet:
    """All x with A x = b: none, with a certificate; one; or a family.

    >>> found = xl.solution_set("1 1; 1 1", ["x", "y"])
    >>> found.consistent, found.consistent_if, found.certificate
    (False, [x - y], [-1, 1])
    """
    with Work(progress, executor):
        matrix = store_of(A, field, expand, at)
        return SolutionSet(
            solutions_of(matrix, *right_side(b, matrix, expand if at is None else False, at))
        )


@overload
def solve(A: MatrixLike, b: Matrix, **keywords: Unpack[_Keywords]) -> Matrix: ...
@overload
def solve(A: MatrixLike, b: list[list[T]], **keywords: Unpack[_Keywords]) -> Matrix: ...
@overload
def solve(A: MatrixLike, b: Vector[S], **keywords: Unpack[_Keywords]) -> list[Any]: ...
@overload
def solve(A: MatrixLike, b: RightSide, **keywords: Unpack[_Keywords]) -> Any: ...
def solve(
    A: MatrixLike,
    b: RightSide,
    *,
    field: FieldLike = None,
    expand: bool | None = None,
    at: Values = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> Any:
    """The one x with A x = b: a list for a flat b, and a `Matrix` for a two-dimensional one.

    Raises `InconsistentSystemError` if there is none, and `UnderdeterminedSystemError` if there
    are many.

    >>> xl.solve("2 1; 1 3", [1, 0])
    [Fraction(3, 5), Fraction(-1, 5)]
    """
    with Work(progress, executor):
        return only_solution(solution_set(A, b, field=field, expand=expand, at=at))


def linear_solver(A: sympy.Matrix, b: sympy.Matrix, *, at: Values = None) -> sympy.Matrix:
    """`solve` with ``expand=False``, from SymPy matrices to one, for the solver hooks of SymPy.

    A float is read as the decimal that it prints as.

    >>> import sympy
    >>> xl.linear_solver(sympy.Matrix([[2 * sympy.Symbol("m")]]), sympy.Matrix([1]))
    Matrix([[1/(2*m)]])
    """
    left, right = (Matrix(x, floats="decimal", expand=False) for x in (A, b))
    return solve(left, right, expand=False, at=at).to_sympy()


def det(
    A: MatrixLike,
    *,
    field: FieldLike = None,
    expand: bool | None = None,
    at: Values = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> Any:
    """det A: the sign of the exchanges times the product of the pivots.

    >>> xl.det("a b; c d")
    a*d - b*c
    """
    with Work(progress, executor):
        matrix = store_of(A, field, expand, at)
        return matrix.domain.to_value(determinant(matrix))


def minor(
    A: MatrixLike,
    rows: Iterable[int],
    cols: Iterable[int],
    *,
    field: FieldLike = None,
    expand: bool | None = None,
    at: Values = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> Any:
    """det A[rows, cols], with the rows and columns in the order given, counted from 0.

    >>> xl.minor("1 2 3; 4 5 6", [0, 1], [0, 2])
    Fraction(-6, 1)
    """
    with Work(progress, executor):
        matrix = minor_of(store_of(A, field, expand, at), rows, cols)
        return matrix.domain.to_value(determinant(matrix))


def rank(
    A: MatrixLike,
    *,
    field: FieldLike = None,
    expand: bool | None = None,
    at: Values = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> int:
    """The number of independent rows of A: the least r with A = L U, L m×r and U r×n.

    >>> xl.rank("1 1; 1 -1"), xl.rank("1 1; 1 -1", field="GF(2)")
    (2, 1)
    """
    with Work(progress, executor):
        return route.rank(store_of(A, field, expand, at))


def inverse(
    A: MatrixLike,
    *,
    field: FieldLike = None,
    expand: bool | None = None,
    at: Values = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> Matrix:
    """X with A X = I, or `SingularMatrixError`.

    >>> xl.inverse("1 2; 3 4")
    Matrix([[ -2,    1],
            [3/2, -1/2]])
    """
    with Work(progress, executor):
        return matrix_of(inverse_of(store_of(A, field, expand, at))[1])


def nullspace(
    A: MatrixLike,
    *,
    field: FieldLike = None,
    expand: bool | None = None,
    at: Values = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> Matrix:
    """Columns that are a basis of the x with A x = 0: the one that the reduced echelon form gives.

    >>> xl.nullspace("1 2 3; 4 5 6").T
    Matrix([[1, -2, 1]])
    """
    with Work(progress, executor):
        return matrix_of(nullspace_of(store_of(A, field, expand, at))[1])


def left_nullspace(
    A: MatrixLike,
    *,
    field: FieldLike = None,
    expand: bool | None = None,
    at: Values = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> Matrix:
    """Rows that are a basis of the y with y A = 0.

    >>> xl.left_nullspace("1 2; 2 4")
    Matrix([[-2, 1]])
    """
    with Work(progress, executor):
        return matrix_of(left_nullspace_of(store_of(A, field, expand, at))[1])


def rref(
    A: MatrixLike,
    *,
    field: FieldLike = None,
    expand: bool | None = None,
    at: Values = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> Matrix:
    """The reduced row echelon form R of A. R = E A for an invertible E.

    >>> xl.rref("1 2 3; 4 5 6")
    Matrix([[1, 0, -1],
            [0, 1,  2]])
    """
    with Work(progress, executor):
        return matrix_of(rref_of(store_of(A, field, expand, at))[1])
