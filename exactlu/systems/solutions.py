"""The solutions of A x = b, from a solver of A."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any

from ..core.solver import Forgetful
from ..core.store import Store, others
from ..core.workspace import first_nonzero
from ..matrix.intake import store_of
from ..matrix.matrix import Matrix, matrix_of
from ..routing import route
from ..runtime.lazy import cached_property
from .reduction import Reduction

if TYPE_CHECKING:
    from sympy import Expr


class Solved(Forgetful, ABC):
    """The solutions of A x = b over any ring. `freedom` counts the columns of the null space."""

    matrix: Store
    rhs: Store
    flat: bool
    consistent: bool
    freedom: int
    unknowns: tuple[Any, ...] | None = None
    is_integer = False  # whether only integer solutions count

    @property
    @abstractmethod
    def particular(self) -> Store: ...

    @property
    @abstractmethod
    def nullspace(self) -> Matrix: ...

    @property
    @abstractmethod
    def certificate(self) -> Store: ...

    @property
    def count(self) -> int | None:
        order = self.rhs.domain.order
        if not self.consistent or not (parameters := self.freedom * self.rhs.shape[1]):
            return int(self.consistent)
        return order**parameters if order else None

    def conditions(self) -> list[Expr]:
        return []

    def certificate_conditions(self) -> list[Expr]:
        """Those of the conditions that the proof of inconsistency assumes."""
        return []

    def consistent_if(self) -> list[Expr]:
        return []


class Solutions(Solved):
    """`failing` is an entry of the residual that is not zero, or None if there is a solution."""

    def __init__(
        self, reduction: Reduction, rhs: Store, flat: bool, failing: tuple[int, int] | None = None
    ) -> None:
        solver, A = reduction.solver, reduction.matrix
        self.reduction, self.matrix, self.rhs, self.flat = reduction, A, rhs, flat
        self.basic = solver.solve(rhs.take(solver.pivot_rows))
        rest = others(solver.pivot_rows, A.shape[0])
        reached = route.multiply(A.take(rest, solver.pivot_cols), self.basic) if rest else None
        missed = Store(rhs.domain, (0, 0), {}) if reached is None else rhs.take(rest).minus(reached)
        self._residual = missed.place(rhs.shape, rest).simplified()
        self.failing = failing or self._first_nonzero()
        self.consistent = self.failing is None
        self.freedom = A.shape[1] - solver.rank

    def _first_nonzero(self) -> tuple[int, int] | None:
        """An entry of the residual, proved nonzero at a point where the pivot block is invertible."""
        domain, entries = self.reduction.domain, list(self._residual.transposed().entries())
        if not entries or not domain.needs_simplifying:
            return (entries[0][1], entries[0][0]) if entries else None
        minor = self.reduction.solver.minor()
        places = [((i, j), domain.mul(a, minor)) for j, i, a in entries]
        return domain.at_some_point(lambda there: first_nonzero(there, places, lenient=True))

    @cached_property
    def particular(self) -> Store:
        """The solution whose free variables are zero."""
        reduction = self.reduction
        shape = (reduction.matrix.shape[1], self.rhs.shape[1])
        x = self.basic.place(shape, reduction.solver.pivot_cols)
        if not reduction.is_leftmost:
            x = x.minus(route.multiply(reduction.nullspace, x.take(reduction.echelon.free_cols)))
        return x.simplified()

    @cached_property
    def nullspace(self) -> Matrix:
        return matrix_of(self.reduction.nullspace)

    @cached_property
    def certificate(self) -> Store:
        """The failing row, less the combination of the pivot rows that equals it in A."""
        assert self.failing is not None
        solver, i = self.reduction.solver, self.failing[0]
        weights = solver.transposed().solve(solver.matrix.take([i], solver.pivot_cols).transposed())
        shape = (solver.matrix.shape[0], 1)
        return weights.negated().place(shape, solver.pivot_rows).with_ones([(i, 0)]).simplified()

    def shown(self) -> list[Store]:
        """The particular solution or else the certificate, and the null space."""
        return [self.particular if self.consistent else self.certificate, store_of(self.nullspace)]

    def conditions(self) -> list[Expr]:
        if not self.reduction.domain.has_parameters:
            return []
        return self.reduction.conditions(self.rhs, *self.shown())

    def certificate_conditions(self) -> list[Expr]:
        if not self.reduction.domain.has_parameters:
            return []
        return self.reduction.conditions(self.rhs, self.certificate)

    def consistent_if(self) -> list[Expr]:
        domain = self._residual.domain
        if self.consistent or not domain.has_parameters:
            return []
        found = list(dict.fromkeys(domain.zero_condition(a) for *_, a in self._residual.entries()))
        return [x for x in found if x == 1] or found
