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

    def __init__(self, solutions: Solved) -> None:
        self._solutions = solutions

    @property
    def consistent(self) -> bool:
        """Whether there is a solution. With symbols, for generic values of them."""
        return self._solutions.consistent

    def __bool__(self) -> bool:
        return self.consistent

    @property
    def unique(self) -> bool:
        """Whether there is exactly one solution."""
        return self.consistent and not self._solutions.freedom

    @property
    def count(self) -> int | None:
        """The number of solutions, or None if there are infinitely many."""
        return self._solutions.count

    @property
    def unknowns(self) -> list[Any] | None:
        """The unknowns of a system of equations, in the order of `particular`. None for a matrix."""
        return None if self._solutions.unknowns is None else list(self._solutions.unknowns)

    @property
    def particular(self) -> Any:
        """The solution whose free variables are zero, or None. A list for a flat b."""
        if not self.consistent:
            return None
        x = self._solutions.particular
        return x.column_values() if self._solutions.flat else matrix_of(x)

    @property
    def nullspace(self) -> Matrix:
        """A matrix whose columns are a basis of the solutions of A x = 0."""
        return self._solutions.nullspace

    @property
    def certificate(self) -> list[Any] | None:
        """A list y with yA = 0 and yb ≠ 0, or None if there is a solution."""
        return None if self.consistent else self._solutions.certificate.column_values()

    @property
    def conditions(self) -> list[Expr]:
        """Irreducible expressions: wherever none vanishes, the members are defined and right.

        A system that is not `consistent` still has solutions where all of `consistent_if` vanish.
        """
        return self._solutions.conditions()

    @property
    def consistent_if(self) -> list[Expr]:
        """Expressions that must all be zero for there to be a solution.

        Where none of the `conditions` vanishes, that is also enough.
        """
        return self._solutions.consistent_if()

    @property
    def _domain(self) -> Domain:
        return self._solutions.rhs.domain

    def _blocks(self, most: int | None = SHOWN) -> list[Block]:
        return solution_blocks(self._solutions, most)


def only_solution(solution_set: SolutionSet) -> Any:
    """Return the unique solution as `solve` gives it, or raise if there is none or many."""
    solutions = solution_set._solutions
    subject = "A x = b" if solutions.unknowns is None else "The system"
    if not solution_set.consistent and solutions.is_integer:
        raise InconsistentSystemError(
            f"{subject} has no solution in integers: a combination of the equations has whole "
            "coefficients and a right side that is not whole. The error's certificate holds its weights.",
            solution_set.certificate,
        )
    if not solution_set.consistent:
        domain = solutions.rhs.domain
        needed = [
            f"{condition_text(domain, condition)} = 0"
            for condition in solution_set.consistent_if
            if condition != 1
        ]
        unless = f" unless {' and '.join(needed)}" if needed else ""
        proviso_text = provided(domain, solutions.certificate_conditions())
        hint = (
            " Where the proviso fails, there may be a solution: see cases." if proviso_text else ""
        )
        raise InconsistentSystemError(
            f"{subject} has no solution{unless}{proviso_text}: a combination of the equations reads "
            "0 = c, where c is not 0. The error's certificate holds its weights. Check the "
            f"equations that it combines.{hint}",
            solution_set.certificate,
        )
    if not solution_set.unique:
        free = counted(solutions.freedom, "free parameter")
        raise UnderdeterminedSystemError(
            f"{subject} has many solutions, with {free}. Use solution_set, or the error's "
            "solutions, for all of them.",
            solution_set,
        )
    if solutions.unknowns is None:
        return solution_set.particular
    return dict(zip(solutions.unknowns, solution_set.particular))
