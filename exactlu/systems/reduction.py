"""What follows from any `Solver`, in the one form that does not depend on its pivots."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

from ..core.solver import Forgetful, Solver
from ..core.store import Store, others, require_lines
from ..domains.domain import Domain
from ..domains.ring import Element
from ..errors import InputError, LimitError, SingularMatrixError
from ..inference.values import value_text
from ..render.document import size
from ..routing import route
from ..runtime.lazy import cached_property

if TYPE_CHECKING:
    from sympy import Expr

_LISTED = 8  # conditions in the message of an error


class Echelon(NamedTuple):
    """The free columns are the pivot columns times `dependencies`. Both lists are in order."""

    pivot_cols: list[int]
    free_cols: list[int]
    dependencies: Store


def _sorted(pivot_cols: Sequence[int], free_cols: Sequence[int], dependencies: Store) -> Echelon:
    rows, cols = (sorted(range(len(x)), key=x.__getitem__) for x in (pivot_cols, free_cols))
    return Echelon(sorted(pivot_cols), sorted(free_cols), dependencies.take(rows, cols))


def _null_basis(pivot_cols: Sequence[int], free_cols: Sequence[int], dependencies: Store) -> Store:
    shape = (len(pivot_cols) + len(free_cols), len(free_cols))
    return (
        dependencies.negated().place(shape, pivot_cols).with_ones(zip(free_cols, range(shape[1])))
    )


def require_square(matrix: Store, what: str) -> None:
    if matrix.shape[0] != matrix.shape[1]:
        raise InputError(
            f"Only a square matrix has {what}, and this one is {size(matrix)}. For any shape there "
            "are rank, solve, pluq and minor."
        )


def condition_text(domain: Domain, condition: Expr) -> str:
    """A condition for the message of an error, where a long formula is only named."""
    if domain.abbreviated([condition]) is None:
        return value_text(condition)
    return domain.to_text(domain.convert(condition), "i")


def provided(domain: Domain, conditions: Sequence[Expr]) -> str:
    """``, provided p ≠ 0`` for the message of an error, or nothing if there are no conditions."""
    clauses = [f"{condition_text(domain, x)} ≠ 0" for x in conditions[:_LISTED]]
    if len(conditions) > _LISTED:
        clauses.append(f"{len(conditions) - _LISTED} more of its conditions are nonzero")
    return f", provided {' and '.join(clauses)}" if clauses else ""


class Reduction(Forgetful):
    def __init__(self, solver: Solver) -> None:
        self.solver, self.matrix, self.domain = solver, solver.matrix, solver.domain

    @cached_property
    def is_leftmost(self) -> bool:
        solver = self.solver
        return solver.leftmost or (len(solver.free_cols) <= solver.rank and solver.is_leftmost())

    @cached_property
    def echelon(self) -> Echelon:
        solver, n = self.solver, self.matrix.shape[1]
        free = len(solver.free_cols)
        if not self.is_leftmost and free <= solver.rank:
            # The free columns are the pivot columns of the null vectors, read from the right.
            basis = _null_basis(solver.pivot_cols, solver.free_cols, solver.dependencies)
            dual = route.solver(basis.take(range(n - 1, -1, -1)).transposed(), solver.rank, True)
            pivot_cols, free_cols = (
                [n - 1 - j for j in x] for x in (dual.free_cols, dual.pivot_cols)
            )
            return _sorted(pivot_cols, free_cols, dual.dependencies.transposed().negated())
        if not self.is_leftmost:
            solver = route.solver(self.matrix.take(solver.pivot_rows), free, leftmost=True)
        return _sorted(solver.pivot_cols, solver.free_cols, solver.dependencies)

    @cached_property
    def nullspace(self) -> Store:
        require_lines(self.matrix.shape[1] - self.solver.rank)
        return _null_basis(*self.echelon)

    def rref(self) -> Store:
        pivot_cols, free_cols, dependencies = self.echelon
        placed = dependencies.place(self.matrix.shape, None, free_cols)
        return placed.with_ones(enumerate(pivot_cols))

    def inverse(self) -> Store:
        require_square(self.matrix, "an inverse")
        solver, shape = self.solver, self.matrix.shape
        if solver.rank < shape[0]:
            raise SingularMatrixError(
                f"The matrix has no inverse: it is {size(self.matrix)} but has rank {solver.rank}"
                f"{self._singular_where()}. Use solution_set for a system, or nullspace to see what "
                "makes it singular."
            )
        return solver.inverse_times(Store.identity(self.domain, shape[0]))

    def _singular_where(self) -> str:
        """The proviso of a square matrix of low rank that may be invertible elsewhere."""
        domain = self.domain
        if not domain.may_have_zero_divisors:
            return ""
        with suppress(LimitError):
            if domain.is_zero(domain.simplify(route.determinant_from(self.solver))):
                return ""
        return provided(domain, self.conditions())

    def conditions(self, *defined: Store, derived: Iterable[Store] = ()) -> list[Expr]:
        """Where the rank is as found, and A and the stores `defined` are so.

        The one minor counts, not each pivot on the way to it, if that is enough for the rank.
        `derived` is as in `Domain.conditions`.
        """
        if not self.domain.has_parameters:
            return []
        elements: Iterable[Element] = (a for x in (self.matrix, *defined) for a in x.elements())
        nonzero = [self.solver.minor()]
        if not self._minor_settles_rank():
            nonzero += route.divisors(self.solver)
        return self.domain.conditions(nonzero, elements, (a for x in derived for a in x.elements()))

    def _minor_settles_rank(self) -> bool:
        """Whether the rank is no higher anywhere that the pivot block is invertible."""
        solver, A = self.solver, self.matrix
        if solver.rank == min(A.shape) or not self.domain.may_have_zero_divisors:
            return True
        if not self.domain.cancels_divisors:
            # An entry that reduces to zero is then zero only where the pivots are nonzero.
            return False
        rest = others(solver.pivot_rows, A.shape[0])
        reached = route.multiply(A.take(rest, solver.pivot_cols), solver.dependencies)
        return not A.take(rest, solver.free_cols).minus(reached).simplified().nnz
