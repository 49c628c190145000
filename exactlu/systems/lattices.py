"""Integer solutions of a rational system.

Over the rationals, the pivot variables are c − N·t for the free variables t. With a common
denominator d, they are whole exactly where d·N·t ≡ d·c modulo d.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, cast

from gmpy2 import mpq

from ..core.store import Shape, Store
from ..domains.prime import IntegersModulo
from ..domains.rationals import QQ, RATIONALS
from ..matrix.intake import store_of
from ..matrix.matrix import Matrix, matrix_of
from ..routing import route
from ..runtime.lazy import cached_property
from .congruences import Congruences
from .solutions import Solutions, Solved


class IntegerSolutions(Solved):
    is_integer = True

    def __init__(self, rational: Solutions) -> None:
        self._rational, self.matrix, self.rhs = rational, rational.matrix, rational.rhs
        self.flat, self.unknowns, self.freedom = rational.flat, rational.unknowns, rational.freedom
        self.consistent = rational.consistent and self._congruences.consistent

    @cached_property
    def _congruences(self) -> Congruences:
        """Modulo 2·d, since a modulus is at least 2."""
        solver, c = self._rational.reduction.solver, self._rational.basic
        sides = cast(
            "list[Store[mpq]]",
            [solver.dependencies, c if self._rational.consistent else c.take(None, [])],
        )
        d = 2 * int(QQ.common_denominator(a for x in sides for a in x.elements()))
        ring = IntegersModulo(d)
        N, right = (cast(Store, x.mapped_into(ring, lambda a: int(a * d) % d)) for x in sides)
        return Congruences(N, right, False)

    def _extended(self, t: Store, c: Store | None = None) -> Store:
        """The whole vectors, from their free variables."""
        solver, shape = self._rational.reduction.solver, (self.matrix.shape[1], t.shape[1])
        pivots = route.multiply(solver.dependencies, t).negated()
        pivots = pivots if c is None else pivots.plus(c)
        return pivots.place(shape, solver.pivot_cols).plus(t.place(shape, solver.free_cols))

    @cached_property
    def nullspace(self) -> Matrix:
        """Howell's rows, with the modulus where none starts, are a triangular basis for t."""
        from flint import fmpz_mat

        found, f = self._congruences, self.freedom
        if not f:
            return self._rational.nullspace
        d = found.matrix.domain.order
        lines = (found.kernel.get(j) or [d * (k == j) for k in range(f)] for j in range(f))
        basis = self._extended(_rational((f, f), lines).transposed()).transposed()
        # LLL may choose its steps in floats, but each step is exact and unimodular.
        short = fmpz_mat([list(map(int, row)) for row in cast(Any, basis.lists())]).lll().tolist()
        signed = (row if next(filter(None, row)) > 0 else [-a for a in row] for row in short)
        return matrix_of(_rational(basis.shape, signed).transposed())

    @cached_property
    def particular(self) -> Store:
        """Made short by the nearest whole combination of the basis."""
        t = cast("Store[int]", self._congruences.particular)
        x, basis = (
            self._extended(_rational(t.shape, t.lists()), self._rational.basic),
            store_of(self.nullspace),
        )
        if not self.freedom or not x.rows:
            return x
        gram = route.solver(route.multiply(basis.transposed(), basis), x.shape[1])
        weights = gram.inverse_times(route.multiply(basis.transposed(), x))
        return x.minus(
            route.multiply(basis, weights.mapped(lambda a: RATIONALS.convert(round(cast(Any, a)))))
        )

    @cached_property
    def certificate(self) -> Store:
        """y with y A whole and y b not."""
        rational = self._rational
        if not rational.consistent:
            y = rational.certificate
            twice = RATIONALS.mul(
                RATIONALS.convert(2), next(y.transposed().times(self.rhs).elements())
            )
            return y.mapped(lambda a: RATIONALS.div(a, twice))
        # For the pivot block B, w·B⁻¹ times the pivot rows is w·[I | N], and times b it is w·c.
        solver, w = rational.reduction.solver, cast("Store[int]", self._congruences.certificate)
        y = solver.transposed().solve(_rational(w.shape, w.lists()))
        return y.place((self.matrix.shape[0], 1), solver.pivot_rows)


def _rational(shape: Shape, rows: Iterable[Iterable[Any]]) -> Store:
    return Store.from_lists(
        RATIONALS, shape, ([RATIONALS.convert(int(a)) for a in row] for row in rows)
    )
