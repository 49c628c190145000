"""The functions of a system: A and b, or equations."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypedDict, Unpack, overload

from ..domains.ring import T
from ..matrix.aliases import (
    Equations,
    FieldLike,
    MatrixLike,
    RightSide,
    S,
    Unknowns,
    Values,
    Vector,
)
from ..matrix.matrix import Matrix, matrix_of
from ..runtime.work import Executor, Progress, Work
from .direct import solved
from .operands import Settings, from_equations, system
from .pseudoinverse import least_squares
from .solution_sets import SolutionSet, only_solution

if TYPE_CHECKING:
    import sympy


class _Keywords(TypedDict, total=False):
    """The keyword arguments that all overloads of `solve` share."""

    integer: bool
    field: FieldLike
    floats: str
    expand: bool | None
    at: Values
    progress: Progress
    executor: Executor | None


def solution_set(
    A: MatrixLike | Equations,
    b: RightSide | Unknowns = None,
    *,
    unknowns: Unknowns = None,
    integer: bool = False,
    field: FieldLike = None,
    floats: str = "short",
    expand: bool | None = None,
    at: Values = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> SolutionSet:
    """Return all x with A x = b: none, with a certificate; one; or a family.

    It takes the same arguments as `solve`.

    The result is a solution set.

    >>> solutions = xl.solution_set("1 1; 1 1", ["x", "y"])
    >>> solutions.consistent, solutions.consistent_if, solutions.certificate
    (False, [x - y], [-1, 1])
    """
    with Work(progress, executor):
        matrix, right = system(A, b, unknowns, Settings(field, floats, expand, at))
        return SolutionSet(solved(matrix, right, integer))


@overload
def solve(A: MatrixLike, b: Matrix, **keywords: Unpack[_Keywords]) -> Matrix: ...
@overload
def solve(A: MatrixLike, b: list[list[T]], **keywords: Unpack[_Keywords]) -> Matrix: ...
@overload
def solve(A: MatrixLike, b: Vector[S], **keywords: Unpack[_Keywords]) -> list[Any]: ...
@overload
def solve(
    A: Equations, *, unknowns: Unknowns = None, **keywords: Unpack[_Keywords]
) -> dict[Any, Any]: ...
@overload
def solve(
    A: MatrixLike | Equations,
    b: RightSide | Unknowns = None,
    *,
    unknowns: Unknowns = None,
    **keywords: Unpack[_Keywords],
) -> Any: ...
def solve(
    A: MatrixLike | Equations,
    b: RightSide | Unknowns = None,
    *,
    unknowns: Unknowns = None,
    integer: bool = False,
    field: FieldLike = None,
    floats: str = "short",
    expand: bool | None = None,
    at: Values = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> Any:
    """Return the one x with A x = b: a list for a flat b, and a `Matrix` for a two-dimensional
    one.

    Raises `InconsistentSystemError` if there is none, and `UnderdeterminedSystemError` if there
    are many. With `integer`, only integer solutions count.

    Equations, typed or of SymPy, stand for A and b, and the result is then a dict. Their unknowns
    are `unknowns` or the second argument, and by default all names.

    >>> xl.solve("2x + 3y = 5, x - y = 1")
    {'x': Fraction(8, 5), 'y': Fraction(3, 5)}
    >>> xl.solve("2 1; 1 3", [1, 0])
    [Fraction(3, 5), Fraction(-1, 5)]
    """
    with Work(progress, executor):
        matrix, right = system(A, b, unknowns, Settings(field, floats, expand, at))
        return only_solution(SolutionSet(solved(matrix, right, integer)))


def linear_solver(A: sympy.Matrix, b: sympy.Matrix, *, at: Values = None) -> sympy.Matrix:
    """Solve A x = b with ``expand=False`` and SymPy matrices in and out, for SymPy's solver hooks.

    A float is read as the decimal that it prints as.

    >>> import sympy
    >>> xl.linear_solver(sympy.Matrix([[2 * sympy.Symbol("m")]]), sympy.Matrix([1]))
    Matrix([[1/(2*m)]])
    """
    left, right = (Matrix(operand, floats="decimal", expand=False) for operand in (A, b))
    return solve(left, right, expand=False, at=at).to_sympy()


def lstsq(
    A: MatrixLike | Equations,
    b: RightSide | Unknowns = None,
    *,
    unknowns: Unknowns = None,
    field: FieldLike = None,
    floats: str = "short",
    expand: bool | None = None,
    at: Values = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> Any:
    """Return the shortest of the x for which A x is nearest to b, shaped as `solve` shapes it.

    >>> xl.lstsq("c + m = 1, c + 2m = 2, c + 3m = 2")
    {'c': Fraction(2, 3), 'm': Fraction(1, 2)}
    """
    with Work(progress, executor):
        matrix, (rhs, flat, names) = system(A, b, unknowns, Settings(field, floats, expand, at))
        x = least_squares(matrix, rhs)[0]
        if not flat:
            return x
        return x.T[0] if names is None else dict(zip(names, x.T[0]))


def linear_system(
    equations: Equations,
    unknowns: Unknowns = None,
    *,
    field: FieldLike = None,
    floats: str = "short",
    expand: bool | None = None,
) -> tuple[Matrix, list[Any], list[Any]]:
    """Return A, b and the unknowns x of some equations, which then read A x = b.

    The result is the tuple ``A, b, unknowns``.

    >>> xl.linear_system("x + k*y = 1", "x y")
    (Matrix([[1, k]]), [1], ['x', 'y'])
    """
    matrix, right = from_equations(equations, unknowns, Settings(field, floats, expand))
    return matrix_of(matrix), matrix_of(right.rhs).T[0], list(right.unknowns or ())
