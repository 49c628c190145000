"""Systems over the Gaussian rationals, as rational systems of twice the size."""

from __future__ import annotations

from collections.abc import Callable
from itertools import islice
from typing import Any

import sympy
from gmpy2 import mpq

from ...core.solver import Lines, Solver
from ...core.store import Store
from ...domains.prime import PrimeField
from ...domains.rationals import QQ
from ...runtime.lazy import cached_property
from ...symbolic.algebra.polynomials import Polynomial
from ..rational.cleared import cleared
from . import primes

Route = Callable[..., Solver[Any]]
_PRIMES = 16  # that may lower the rank, before the matrix is left to another route


def _real_form(matrix: Store[Polynomial], both: bool = True) -> Store[mpq]:
    """x + iy becomes the block [[x, −y], [y, x]], or without `both` only its first column."""
    entries = []
    for i, j, a in matrix.entries():
        parts = {sum(exponents): mpq(int(c.p), int(c.q)) for exponents, c in a.terms()}
        x, y = parts.get(0, QQ.zero), parts.get(1, QQ.zero)
        j = 2 * j if both else j
        entries += [(2 * i, j, x), (2 * i + 1, j, y)]
        if both:
            entries += [(2 * i, j + 1, -y), (2 * i + 1, j + 1, x)]
    m, n = matrix.shape
    return Store.from_entries(QQ, (2 * m, 2 * n if both else n), entries)


def solver(matrix: Store[Polynomial], route: Route) -> Solver[Polynomial]:
    """The pivots are found modulo a prime in which −1 is a square, and the rank is then proved."""
    real = _real_form(matrix)
    integers = cleared(real.take(range(0, real.shape[0], 2)))[0]
    proved = None
    for p in islice((p for p in primes.source(2**21) if p % 4 == 1), _PRIMES):
        unit = next(r for k in range(2, p) if (r := pow(k, p // 4, p)) ** 2 % p == p - 1)
        entries = (
            (i, j // 2, int(a * (-unit if j % 2 else 1) % p)) for i, j, a in integers.entries()
        )
        found = route(Store.from_entries(PrimeField(p), matrix.shape, entries))
        if found.rank < min(matrix.shape) and proved is None:
            proved = route(real).rank // 2
        if found.rank in (min(matrix.shape), proved):
            return GaussianSolver(matrix, found.lines, route)
    return route(matrix, minor=True)  # a job that wants the minor does not come back here


class GaussianSolver(Solver[Polynomial]):
    """`route` solves the real form, and finds a determinant, which is not to be had from that."""

    def __init__(self, matrix: Store[Polynomial], pivots: Lines, route: Route) -> None:
        super().__init__(matrix, pivots)
        self.route = route

    @cached_property
    def real(self) -> Solver[mpq]:
        return self.route(_real_form(self.matrix.take(self.pivot_rows, self.pivot_cols)))

    def solve(self, rhs: Store[Polynomial]) -> Store[Polynomial]:
        domain = self.domain
        solved = self.real.inverse_times(_real_form(rhs, both=False))
        units = domain.one, domain.convert(sympy.I)
        entries = ((i // 2, j, units[i % 2] * domain.convert(a)) for i, j, a in solved.entries())
        return Store.from_entries(domain, rhs.shape, entries)

    def transposed(self) -> Solver[Polynomial]:
        pivots = self.pivot_cols, self.pivot_rows
        return GaussianSolver(self.matrix.transposed(), pivots, self.route)

    def minor(self) -> Polynomial:
        return self.route(
            self.matrix.take(self.pivot_rows, self.pivot_cols), minor=True
        ).determinant()
