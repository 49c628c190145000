"""Solutions as callers receive them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..domains.domain import Domain
from ..errors import InconsistentSystemError, UnderdeterminedSystemError, counted
from ..matrix.matrix import Matrix, matrix_of
from ..render.display import Displayed
from ..render.document import SHOWN, Block
from .families import solution_blocks
from .reduction import condition_text, provided
from .solutions import Solved

if TYPE_CHECKING:
    from sympy import Expr


class SolutionSet(Displayed):
    """All x with A x = b: `particular` plus any combination of the columns of `nullspace`.

    If there is none, `certificate` is a list y with yA = 0 and yb ≠ 0.

    >>> solutions = xl.solution_set("1 1; 2 2", [3, 6])
    >>> solutions.consistent, solutions.unique
    (True, False)
    >>> print(solutions)
    A x = b has a family of solutions, with 1 free parameter.
    <BLANKLINE>
    x = [3] + t1·[-1]
        [0]      [ 1]
    """

    def __init__(self, found: Solved) -> None:
        self._found = found

    @property
    def consistent(self) -> bool:
        """Whether there is a solution. With symbols, for generic values of them."""
        return self._found.consistent

    def __bool__(self) -> bool:
        return self.consistent

    @property
    def unique(self) -> bool:
        """Whether there is exactly one."""
        return self.consistent and not self._found.freedom

    @property
    def count(self) -> int | None:
        """The number of solutions, or None if there are infinitely many."""
        return self._found.count

    @property
    def unknowns(self) -> list[Any] | None:
        """Those of a system of equations, in the order of `particular`. None for a matrix."""
        return None if self._found.unknowns is None else list(self._found.unknowns)

    @property
    def particular(self) -> Any:
        """The solution whose free variables are zero, or None. A list for a flat b."""
        if not self.consistent:
            return None
        x = self._found.particular
        return x.column_values() if self._found.flat else matrix_of(x)

    @property
    def nullspace(self) -> Matrix:
        """Its columns are a basis of the solutions of A x = 0."""
        return self._found.nullspace

    @property
    def certificate(self) -> list[Any] | None:
        """A list y with yA = 0 and yb ≠ 0, or None if there is a solution."""
        return None if self.consistent else self._found.certificate.column_values()

    @property
    def conditions(self) -> list[Expr]:
        """Irreducible expressions: wherever none vanishes, the members are defined and right.

        A system that is not `consistent` still has solutions where all of `consistent_if` vanish.
        """
        return self._found.conditions()

    @property
    def consistent_if(self) -> list[Expr]:
        """Where no condition vanishes, there is a solution just where all of these do."""
        return self._found.consistent_if()

    @property
    def _domain(self) -> Domain:
        return self._found.rhs.domain

    def _blocks(self, most: int | None = SHOWN) -> list[Block]:
        return solution_blocks(self._found, most)


def only_solution(solutions: SolutionSet) -> Any:
    """What `solve` returns."""
    found = solutions._found
    subject = "A x = b" if found.unknowns is None else "The system"
    if not solutions.consistent and found.is_integer:
        raise InconsistentSystemError(
            f"{subject} has no solution in integers: a combination of the equations has whole "
            "coefficients and a right side that is not whole. The error's certificate holds its weights.",
            solutions.certificate,
        )
    if not solutions.consistent:
        domain = found.rhs.domain
        needed = [f"{condition_text(domain, x)} = 0" for x in solutions.consistent_if if x != 1]
        unless = f" unless {' and '.join(needed)}" if needed else ""
        assumed = provided(domain, found.certificate_conditions())
        elsewhere = (
            " Where the proviso fails, there may be a solution: see cases." if assumed else ""
        )
        raise InconsistentSystemError(
            f"{subject} has no solution{unless}{assumed}: a combination of the equations reads "
            "0 = c, where c is not 0. The error's certificate holds its weights. Check the "
            f"equations that it combines.{elsewhere}",
            solutions.certificate,
        )
    if not solutions.unique:
        free = counted(found.freedom, "free parameter")
        raise UnderdeterminedSystemError(
            f"{subject} has many solutions, with {free}. Use solution_set, or the error's "
            "solutions, for all of them.",
            solutions,
        )
    return (
        solutions.particular
        if found.unknowns is None
        else dict(zip(found.unknowns, solutions.particular))
    )
