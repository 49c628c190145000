"""The reduced echelon form, null space and inverse, which do not depend on a solver's pivots."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

from ..core.solver import PickleWithoutCache, Solver
from ..core.store import Store, other_indices, require_memory_for_rows
from ..domains.domain import Domain
from ..domains.ring import Element
from ..errors import InputError, LimitError
from ..inference.values import value_text
from ..render.document import shape_text
from ..routing import route
from ..runtime.lazy import cached_property

if TYPE_CHECKING:
    from sympy import Expr

_MAX_CONDITIONS_IN_MESSAGE = 8  # the most conditions that an error message lists


class ReducedEchelonForm(NamedTuple):
    """A reduced echelon form: the free columns are the pivot columns times `dependencies`.

    Both lists of columns are sorted.
    """

    pivot_cols: list[int]
    free_cols: list[int]
    dependencies: Store


def _sorted_echelon(
    pivot_cols: Sequence[int], free_cols: Sequence[int], dependencies: Store
) -> ReducedEchelonForm:
    """Return the `ReducedEchelonForm` for columns that may be in any order."""
    rows = sorted(range(len(pivot_cols)), key=pivot_cols.__getitem__)
    cols = sorted(range(len(free_cols)), key=free_cols.__getitem__)
    return ReducedEchelonForm(sorted(pivot_cols), sorted(free_cols), dependencies.take(rows, cols))


def _null_basis(pivot_cols: Sequence[int], free_cols: Sequence[int], dependencies: Store) -> Store:
    """Return a basis of the null space, with one column for each free column."""
    shape = (len(pivot_cols) + len(free_cols), len(free_cols))
    return (
        dependencies.negated()
        .placed_in_zero_matrix(shape, pivot_cols)
        .with_ones_at(zip(free_cols, range(shape[1])))
    )


def require_square(matrix: Store, what: str) -> None:
    """Raise `InputError` unless the matrix is square. `what` is, say, "an inverse"."""
    if matrix.shape[0] != matrix.shape[1]:
        raise InputError(
            f"Only a square matrix has {what}, and this one is {shape_text(matrix)}. For any shape there "
            "are rank, solve, pluq and minor."
        )


def condition_text(domain: Domain, condition: Expr) -> str:
    """Return a condition as text for an error message. A long formula is only described."""
    if domain.abbreviated([condition]) is None:
        return value_text(condition)
    return domain.to_text(domain.convert(condition), "i")


def proviso_clause(domain: Domain, conditions: Sequence[Expr]) -> str:
    """Return ``, provided p ≠ 0`` for an error message, or "" if there are no conditions."""
    clauses = [
        f"{condition_text(domain, condition)} ≠ 0"
        for condition in conditions[:_MAX_CONDITIONS_IN_MESSAGE]
    ]
    if len(conditions) > _MAX_CONDITIONS_IN_MESSAGE:
        clauses.append(
            f"{len(conditions) - _MAX_CONDITIONS_IN_MESSAGE} more of its conditions are nonzero"
        )
    return f", provided {' and '.join(clauses)}" if clauses else ""


class Reduction(PickleWithoutCache):
    """A solver's reduced echelon form, null space and inverse, the same for any pivots."""

    def __init__(self, solver: Solver) -> None:
        self.solver, self.matrix, self.domain = solver, solver.matrix, solver.domain

    @cached_property
    def has_leftmost_pivot_columns(self) -> bool:
        """True if the solver's pivot columns are known to be those of the reduced echelon form."""
        solver = self.solver
        return solver.leftmost or (
            len(solver.free_cols) <= solver.rank and solver.has_leftmost_pivots()
        )

    @cached_property
    def echelon(self) -> ReducedEchelonForm:
        """The pivot columns, free columns and dependencies of the reduced echelon form."""
        solver, n = self.solver, self.matrix.shape[1]
        nullity = len(solver.free_cols)
        if not self.has_leftmost_pivot_columns and nullity <= solver.rank:
            # The free columns are the pivot columns of the null vectors, read from the right.
            basis = _null_basis(
                solver.pivot_cols, solver.free_cols, solver.free_column_coefficients
            )
            dual = route.fastest_solver(
                basis.take(range(n - 1, -1, -1)).transposed(), solver.rank, True
            )
            pivot_cols = [n - 1 - j for j in dual.free_cols]
            free_cols = [n - 1 - j for j in dual.pivot_cols]
            return _sorted_echelon(
                pivot_cols, free_cols, dual.free_column_coefficients.transposed().negated()
            )
        if not self.has_leftmost_pivot_columns:
            solver = route.fastest_solver(
                self.matrix.take(solver.pivot_rows), nullity, leftmost=True
            )
        return _sorted_echelon(solver.pivot_cols, solver.free_cols, solver.free_column_coefficients)

    @cached_property
    def nullspace(self) -> Store:
        """The basis of the null space that the reduced echelon form gives, as columns."""
        require_memory_for_rows(self.matrix.shape[1] - self.solver.rank)
        return _null_basis(*self.echelon)

    def rref(self) -> Store:
        """Return the reduced row echelon form."""
        pivot_cols, free_cols, dependencies = self.echelon
        placed = dependencies.placed_in_zero_matrix(self.matrix.shape, None, free_cols)
        return placed.with_ones_at(enumerate(pivot_cols))

    def inverse(self) -> Store:
        """Return the inverse, or raise `SingularMatrixError`."""
        require_square(self.matrix, "an inverse")
        return route.inverse(self.matrix, self.solver, proviso=self._singularity_proviso)

    def _singularity_proviso(self) -> str:
        """Return ``, provided ...`` if a singular matrix may be invertible for other values, or ""."""
        domain = self.domain
        if not domain.may_have_zero_divisors:
            return ""
        with suppress(LimitError):
            if domain.is_zero(domain.simplify(route.determinant_from_solver(self.solver))):
                return ""
        return proviso_clause(domain, self.conditions())

    def conditions(self, *defined: Store, derived: Iterable[Store] = ()) -> list[Expr]:
        """Return the expressions that must not vanish for the rank to hold.

        They also keep A and the stores `defined` defined. If the minor of the pivot block settles
        the rank, only it counts, and not each pivot. `derived` is as in `Domain.conditions`.
        """
        if not self.domain.has_parameters:
            return []
        elements: Iterable[Element] = (
            a for store in (self.matrix, *defined) for a in store.elements()
        )
        nonzero = [self.solver.pivot_block_determinant()]
        if not self._minor_settles_rank():
            nonzero += route.divisors_used_by(self.solver)
        return self.domain.nonzero_conditions(
            nonzero, elements, (a for store in derived for a in store.elements())
        )

    def _minor_settles_rank(self) -> bool:
        """True if the rank is the same wherever the pivot block is invertible."""
        solver, A = self.solver, self.matrix
        if solver.rank == min(A.shape) or not self.domain.may_have_zero_divisors:
            return True
        if not self.domain.cancels_divisors:
            # An entry that reduces to zero is then zero only where the pivots are nonzero.
            return False
        other_rows = other_indices(solver.pivot_rows, A.shape[0])
        predicted = route.multiply(
            A.take(other_rows, solver.pivot_cols), solver.free_column_coefficients
        )
        return not A.take(other_rows, solver.free_cols).minus(predicted).simplified().nnz
