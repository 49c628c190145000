"""A solver that has det P and adj(P)·b from some method, for the polynomial form P of a matrix.

Both are polynomials in the entries, so they are right whatever relations the generators have. The
pivots come from one point modulo a prime, and the rank that they claim is then proved.
"""

from __future__ import annotations

import random
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple, cast

from flint import fmpq, fmpq_mpoly, nmod_mat

from ...core.solver import Lines, Solver
from ...core.store import Store, others
from ...domains.domain import Domain
from ...domains.ring import E, Row
from ...errors import LimitError
from ...runtime.limiting import require_cells
from ...symbolic.algebra.polynomials import Polynomial, ring
from ...symbolic.algebra.quotients import Quotients
from ...symbolic.fields.generated import GeneratedField
from ...symbolic.fields.number_field import NumberField
from ..modular import primes
from .embeddings import roots


class Square(NamedTuple):
    """A square matrix of polynomials with whole coefficients, as its rows."""

    rows: list[Row[Polynomial]]
    domain: GeneratedField[Any]


# From P and some columns b: det P, and each adj(P)·b. P is invertible.
Method = Callable[[Square, list[Row[Polynomial]]], tuple[Polynomial, list[Row[Polynomial]]]]
Cleared = tuple[list[Row[Polynomial]], list[Any]]
Fallback = Callable[[Store[Any]], Solver[Any]]


def polynomial_rows(matrix: Store[E]) -> Cleared:
    """Each row times its common denominator, and those denominators."""
    domain = cast(GeneratedField[E], matrix.domain)
    rows = [matrix.rows.get(i, {}) for i in range(matrix.shape[0])]
    scales = [domain.common_denominator(row.values()) for row in rows]
    return [
        {j: domain.to_polynomial(domain.mul(a, scale)) for j, a in row.items()}
        for row, scale in zip(rows, scales)
    ], scales


def whole(c: fmpq) -> int:
    """A coefficient as an integer. Over GF(p) that lifts a polynomial, and commutes with det."""
    return int(c.p if isinstance(c, fmpq) else c)


class AdjugateSolver(Solver[E]):
    """Where `method` passes a limit, `fallback` gives another solver for the pivot block."""

    def __init__(self, matrix: Store[E], pivots: Lines, method: Method, fallback: Fallback) -> None:
        super().__init__(matrix, pivots)
        self.method, self.fallback = method, fallback

    @cached_property
    def _other(self) -> Solver[E]:
        return self.fallback(self.matrix.take(self.pivot_rows, self.pivot_cols))

    @cached_property
    def _cleared(self) -> Cleared:
        return polynomial_rows(self.matrix.take(self.pivot_rows, self.pivot_cols))

    @property
    def _field(self) -> GeneratedField[E]:
        return cast(GeneratedField[E], self.domain)

    def _run(self, columns: list[Row[Polynomial]]) -> list[Row[Polynomial]]:
        det, found = self.method(Square(self._cleared[0], self._field), columns)
        vars(self).setdefault("_det", self._field.from_polynomial(det))
        return found

    @cached_property
    def _det(self) -> E:
        self._run([])
        return vars(self)["_det"]

    def minor(self) -> E:
        domain = self.domain
        with suppress(LimitError):
            if "_other" not in vars(self):
                return domain.div(domain.product([self._det]), domain.product(self._cleared[1]))
        return self._other.determinant()

    def solve(self, rhs: Store[E]) -> Store[E]:
        with suppress(LimitError):
            if "_other" not in vars(self):
                return self._solved(rhs) if rhs.rows else rhs
        return self._other.inverse_times(rhs)

    def _solved(self, rhs: Store[E]) -> Store[E]:
        domain = self._field
        columns, below = polynomial_rows(rhs.scaled_rows(self._cleared[1]).transposed())
        found, inverse = self._run(columns), domain.div(domain.one, self._det)
        factors = [domain.div(inverse, scale) for scale in below]
        entries = (
            (i, j, domain.mul(domain.from_polynomial(a), factors[j]))
            for j, column in enumerate(found)
            for i, a in column.items()
        )
        return Store.from_entries(domain, rhs.shape, entries)

    def transposed(self) -> Solver[E]:
        pivots = self.pivot_cols, self.pivot_rows
        return AdjugateSolver(self.matrix.transposed(), pivots, self.method, self.fallback)

    def spans_the_rest(self) -> bool:
        """Whether the other rows are combinations of the pivot rows."""
        rest = self.matrix.take(others(self.pivot_rows, self.matrix.shape[0]))
        if not rest.rows or not self.free_cols:
            return True
        reached = rest.take(None, self.pivot_cols).times(self.dependencies)
        return reached.equals(rest.take(None, self.free_cols))


def solver(
    matrix: Store[E],
    cleared: Cleared,
    method: Method,
    fallback: Fallback,
) -> AdjugateSolver[E] | None:
    """None if the point was unlucky, or if the generators' relations lower the rank."""
    rows, scales = cleared
    found = AdjugateSolver(matrix, _pivots(matrix, rows), method, fallback)
    if not found.rank:
        return None
    if found.rank == matrix.shape[1]:
        position = {j: k for k, j in enumerate(found.pivot_cols)}
        block = [{position[j]: a for j, a in rows[i].items()} for i in found.pivot_rows]
        vars(found)["_cleared"] = block, [scales[i] for i in found.pivot_rows]

    def proved(there: Domain[E]) -> bool:
        for a in matrix.elements():
            there.require_defined(a)
        found.matrix, found.domain = matrix.over(there), there
        return there.is_nonzero(found._det)

    # In any other field, the point is a homomorphism, and has proved the minor nonzero.
    if matrix.domain.needs_simplifying or matrix.domain.characteristic:
        if not matrix.domain.at_some_point(proved):
            return None
    return found if found.spans_the_rest() else None


def _pivots(matrix: Store[E], rows: list[Row[Polynomial]]) -> Lines:
    """The first independent columns at a point modulo a prime, and the first such rows in them."""
    domain, draw = matrix.domain, random.Random(0)
    if isinstance(domain, NumberField):
        candidates = ((p, roots(domain.tower, p)) for p in primes.source(2**21))
        p, point = next((p, found[0]) for p, found in candidates if found)
    else:
        p = next(primes.source(2**21))
        point = tuple(draw.randrange(p) for _ in range(cast(Quotients, domain).ring.nvars()))

    def value(a: Polynomial) -> int:
        if not isinstance(a, fmpq_mpoly):
            a = ring(len(point), 0).from_dict({e: whole(c) for e, c in a.terms()})
        return whole(a(*point)) % p

    require_cells(*matrix.shape)
    image = [[value(row[j]) if j in row else 0 for j in range(matrix.shape[1])] for row in rows]
    cols = _profile(nmod_mat(image, p))
    if len(cols) in (0, len(rows)):
        return range(len(cols)), cols
    return _profile(nmod_mat([[row[j] for row in image] for j in cols], p)), cols


def _profile(image: nmod_mat) -> list[int]:
    (reduced, rank), found, j = image.rref(), list[int](), 0
    while len(found) < rank:
        if int(reduced[len(found), j]):
            found.append(j)
        j += 1
    return found
