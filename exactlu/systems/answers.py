"""Functions of A that take the fastest route to one answer. With symbols, it is the generic one."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ..core.pivoting import FIRST
from ..core.store import Store
from ..matrix.indexing import minor_of
from ..matrix.matrix import Matrix, as_store
from ..routing import route
from ..runtime.work import Executor, Progress, Work, part
from .reduction import Reduction, require_square
from .solutions import SolutionSet, right_side


def reduction_of(matrix: Store, columns: int, echelon: bool = True) -> Reduction:
    """For `columns` solutions and, with `echelon`, for the null space too."""
    m, n = matrix.shape
    with part(0, 0.3):
        return Reduction(
            route.solver(matrix, columns + echelon * max(n - m, 0), echelon and n > 2 * m)
        )


def solutions_of(matrix: Store, rhs: Store, flat: bool) -> SolutionSet:
    if rhs.field == matrix.field or matrix.field._untidy or matrix.field._symbolic:
        reduction = reduction_of(matrix.over(rhs.field), rhs.shape[1])
    else:  # numbers beside symbols: eliminate in the small field, and substitute in the large
        reduction = Reduction(route.eliminate(matrix, FIRST).over(rhs.field))
    with part(0.3, 1):
        return SolutionSet(reduction, rhs.over(reduction.field), flat)


def solution_set(
    A: Any,
    b: Any,
    *,
    field: Any = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> SolutionSet:
    """All x with A x = b: none, with a certificate; one; or a family.

    >>> found = xl.solution_set("1 1; 1 1", ["x", "y"])
    >>> found.consistent, found.consistent_if, found.certificate
    (False, [x - y], [-1, 1])
    """
    with Work(progress, executor):
        matrix = as_store(A, field)
        return solutions_of(matrix, *right_side(b, matrix))


def solve(
    A: Any,
    b: Any,
    *,
    field: Any = None,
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
        return solution_set(A, b, field=field)._only()


def determinant(matrix: Store) -> Any:
    require_square(matrix, "a determinant")
    return matrix.field._tidy(route.determinant(matrix))


def det(
    A: Any, *, field: Any = None, progress: Progress = None, executor: Executor | None = None
) -> Any:
    """det A: the sign of the exchanges times the product of the pivots.

    >>> xl.det("a b; c d")
    a*d - b*c
    """
    with Work(progress, executor):
        matrix = as_store(A, field)
        return matrix.field.to_value(determinant(matrix))


def minor(
    A: Any,
    rows: Iterable[int],
    cols: Iterable[int],
    *,
    field: Any = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> Any:
    """det A[rows, cols], with the rows and columns in the order given, counted from 0.

    >>> xl.minor("1 2 3; 4 5 6", [0, 1], [0, 2])
    Fraction(-6, 1)
    """
    with Work(progress, executor):
        matrix = minor_of(as_store(A, field), rows, cols)
        return matrix.field.to_value(determinant(matrix))


def rank(
    A: Any, *, field: Any = None, progress: Progress = None, executor: Executor | None = None
) -> int:
    """The number of independent rows of A: the least r with A = L U, L m×r and U r×n.

    >>> xl.rank("1 1; 1 -1"), xl.rank("1 1; 1 -1", field="GF(2)")
    (2, 1)
    """
    with Work(progress, executor):
        return route.rank(as_store(A, field))


def one_matrix(name: str, matrix: Store) -> tuple[Reduction, Matrix]:
    """The answer of the function of this name, and what it was found from."""
    if name == "left_nullspace":
        reduction, basis = one_matrix("nullspace", matrix.transposed())
        return reduction, basis.T
    if name == "inverse":
        require_square(matrix, "an inverse")
    reduction = reduction_of(matrix, matrix.shape[0] if name == "inverse" else 0)
    with part(0.3, 1):
        found = reduction.nullspace if name == "nullspace" else getattr(reduction, name)()
        return reduction, Matrix._of(found)


def inverse(
    A: Any, *, field: Any = None, progress: Progress = None, executor: Executor | None = None
) -> Matrix:
    """X with A X = I, or `SingularMatrixError`.

    >>> xl.inverse("1 2; 3 4")
    Matrix([[ -2,    1],
            [3/2, -1/2]])
    """
    with Work(progress, executor):
        return one_matrix("inverse", as_store(A, field))[1]


def nullspace(
    A: Any, *, field: Any = None, progress: Progress = None, executor: Executor | None = None
) -> Matrix:
    """Columns that are a basis of the x with A x = 0: the one that the reduced echelon form gives.

    >>> xl.nullspace("1 2 3; 4 5 6").T
    Matrix([[1, -2, 1]])
    """
    with Work(progress, executor):
        return one_matrix("nullspace", as_store(A, field))[1]


def left_nullspace(
    A: Any, *, field: Any = None, progress: Progress = None, executor: Executor | None = None
) -> Matrix:
    """Rows that are a basis of the y with y A = 0.

    >>> xl.left_nullspace("1 2; 2 4")
    Matrix([[-2, 1]])
    """
    with Work(progress, executor):
        return one_matrix("left_nullspace", as_store(A, field))[1]


def rref(
    A: Any, *, field: Any = None, progress: Progress = None, executor: Executor | None = None
) -> Matrix:
    """The reduced row echelon form R of A. R = E A for an invertible E.

    >>> xl.rref("1 2 3; 4 5 6")
    Matrix([[1, 0, -1],
            [0, 1,  2]])
    """
    with Work(progress, executor):
        return one_matrix("rref", as_store(A, field))[1]
