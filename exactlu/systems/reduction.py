"""What follows from any `Solver`, in the one form that does not depend on its pivots."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from ..core.solver import Forgetful, Solver
from ..core.store import Store, require_lines
from ..domains.ring import Element
from ..errors import InputError, SingularMatrixError
from ..render.document import size
from ..routing import route

if TYPE_CHECKING:
    from sympy import Expr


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
                f"The matrix has no inverse: it is {size(self.matrix)} but has rank {solver.rank}. "
                "Use solution_set for a system, or nullspace to see what makes it singular."
            )
        return solver.inverse_times(Store.identity(self.domain, shape[0]))

    def conditions(self, *defined: Store) -> list[Expr]:
        """Where the rank is as found, and A and the stores `defined` are so.

        The one minor counts, not each pivot on the way to it.
        """
        if not self.domain.has_parameters:
            return []
        elements: Iterable[Element] = (a for x in (self.matrix, *defined) for a in x.elements())
        return self.domain.conditions([self.solver.minor()], elements)
