"""A solver built on det P and adj(P)·b, where P is a matrix with its denominators cleared.

Both are polynomials in the entries, so they are right whatever relations the generators have. The
pivots come from an image in a finite field, and the rank that they claim is then proved.
"""

from __future__ import annotations

import random
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple, cast

from flint import fmpq, nmod_mat

from ...core.elimination import reference_elimination
from ...core.pivot_rules import RANK_PROFILE
from ...core.solver import PivotIndices, Solver
from ...core.store import Store, other_indices
from ...domains.domain import Domain
from ...domains.prime import PrimeField
from ...domains.ring import E, Row
from ...errors import LimitError
from ...runtime.limits import require_within_cell_limit
from ...symbolic.algebra.polynomials import Polynomial
from ...symbolic.fields.base import GeneratedField
from ...symbolic.fields.number_field import NumberField
from ..flint_backend import pivot_columns
from .homomorphisms import MIN_IMAGE_FIELD_ORDER, FiniteFieldAndMap, random_homomorphism

_POINTS_TRIED_IN_SMALL_FIELD = 3  # in a small prime field, before its far slower extension is used


class NoUsablePrimes(Exception):
    """The error that a modular algorithm has met too many primes that it cannot use."""


class PolynomialMatrix(NamedTuple):
    """A square matrix of polynomials with integer coefficients, as its rows."""

    rows: list[Row[Polynomial]]
    domain: GeneratedField[Any]


# Given an invertible P and some columns b, a method returns det P and each adj(P)·b.
AdjugateMethod = Callable[
    [PolynomialMatrix, list[Row[Polynomial]]], tuple[Polynomial, list[Row[Polynomial]]]
]
# The rows of a matrix, each times its common denominator, and those denominators.
ClearedRows = tuple[list[Row[Polynomial]], list[Any]]
FallbackSolverFactory = Callable[[Store[Any]], Solver[Any]]


def cleared_polynomial_rows(matrix: Store[E]) -> ClearedRows:
    """Return each row times its common denominator, and those denominators."""
    domain = cast(GeneratedField[E], matrix.domain)
    rows = [matrix.rows.get(i, {}) for i in range(matrix.shape[0])]
    scales = [domain.common_denominator(row.values()) for row in rows]
    polynomials = []
    for row, scale in zip(rows, scales):
        if scale != domain.one:
            row = {j: domain.mul(a, scale) for j, a in row.items()}
        polynomials.append({j: domain.to_polynomial(a) for j, a in row.items()})
    return polynomials, scales


def integer_coefficient(c: fmpq) -> int:
    """Return a coefficient of a polynomial as an `int`.

    Over GF(p) this turns the polynomial into one over the integers, which is safe because a
    determinant commutes with reduction modulo p.
    """
    return int(c.p if isinstance(c, fmpq) else c)


class AdjugateSolver(Solver[E]):
    """A linear solver for polynomial matrices by Cramer's rule: x = adj(P)·b / det P.

    The function `method` computes det P and adj(P)·b. Where it passes a limit or runs out of
    primes, `fallback` gives another solver for the pivot submatrix. `cleared` is that submatrix
    without denominators, if it is at hand.
    """

    def __init__(
        self,
        matrix: Store[E],
        pivots: PivotIndices,
        method: AdjugateMethod,
        fallback: FallbackSolverFactory,
        cleared: ClearedRows | None = None,
    ) -> None:
        super().__init__(matrix, pivots)
        self.adjugate_method, self.make_fallback_solver = method, fallback
        # Each of these is None until it is known, and is then set in one assignment.
        self._cleared = cleared
        self._det: E | None = None  # of the polynomial form
        self._free_columns: tuple[Store[E], Store[E]] | None = (
            None  # the free columns, and `_cramer_numerators`
        )
        self._fallback: Solver[E] | None = None

    def __getstate__(self) -> dict[str, object]:
        """Return the state without FLINT's polynomials, which cannot be pickled."""
        return super().__getstate__() | dict.fromkeys(
            ("_cleared", "_det", "_free_columns", "_fallback")
        )

    @property
    def _field(self) -> GeneratedField[E]:
        return cast(GeneratedField[E], self.domain)

    def _fallback_solver(self) -> Solver[E]:
        """Return another solver for the pivot submatrix, for when Cramer's rule has given up."""
        if self._fallback is None:
            self._fallback = self.make_fallback_solver(
                self.matrix.take(self.pivot_rows, self.pivot_cols)
            )
        return self._fallback

    def _pivot_block_without_denominators(self) -> ClearedRows:
        """Return the pivot submatrix as rows of polynomials, and each row's cleared denominator."""
        if self._cleared is None:
            self._cleared = cleared_polynomial_rows(
                self.matrix.take(self.pivot_rows, self.pivot_cols)
            )
        return self._cleared

    def _cleared_determinant(self) -> E:
        """Return the determinant of the pivot block with its denominators cleared."""
        if self._det is None:
            det, _ = self.adjugate_method(
                PolynomialMatrix(self._pivot_block_without_denominators()[0], self._field), []
            )
            self._det = self._field.from_polynomial(det)
        return self._det

    def _cramer_numerators(self, rhs: Store[E]) -> Store[E]:
        """Return the numerators of Cramer's rule: the solution for `rhs` times the determinant.

        That is the determinant of the pivot submatrix with its denominators cleared.
        """
        if self._free_columns:
            free, numerators = self._free_columns
            if free.shape == rhs.shape and free.rows == rhs.rows:
                return numerators
        domain = self._field
        rows, scales = self._pivot_block_without_denominators()
        columns, denominators = cleared_polynomial_rows(rhs.scaled_rows(scales).transposed())
        det, products = self.adjugate_method(PolynomialMatrix(rows, domain), columns)
        if self._det is None:
            self._det = domain.from_polynomial(det)
        factors = [domain.div(domain.one, denominator) for denominator in denominators]
        entries = (
            (i, j, domain.mul(domain.from_polynomial(a), factors[j]))
            for j, column in enumerate(products)
            for i, a in column.items()
        )
        return Store.from_entries(domain, rhs.shape, entries)

    def pivot_block_determinant(self) -> E:
        domain = self.domain
        if self._fallback is None:
            with suppress(LimitError, NoUsablePrimes):
                det, scales = (
                    self._cleared_determinant(),
                    self._pivot_block_without_denominators()[1],
                )
                return domain.div(domain.product([det]), domain.product(scales))
        return self._fallback_solver().determinant()

    def solve(self, rhs: Store[E]) -> Store[E]:
        if not rhs.rows:
            return rhs
        if self._fallback is None:
            with suppress(LimitError, NoUsablePrimes):
                numerators = self._cramer_numerators(rhs)
                inverse = self.domain.div(self.domain.one, self._cleared_determinant())
                return numerators.scaled_rows([inverse] * self.rank)
        return self._fallback_solver().inverse_times(rhs)

    def transposed(self) -> Solver[E]:
        pivots = self.pivot_cols, self.pivot_rows
        return AdjugateSolver(
            self.matrix.transposed(), pivots, self.adjugate_method, self.make_fallback_solver
        )

    def at_invertible_point(self, domain_at_point: Domain[E]) -> AdjugateSolver[E] | None:
        """Return this solver at values of the symbols that make the pivot submatrix invertible.

        The field is the same, and only its point for zero tests changes. Returns None if the
        submatrix is singular everywhere. Raises `UndecidableError` if neither is proved.
        """
        for a in self.matrix.elements():
            domain_at_point.require_defined(a)
        det = self._cleared_determinant()
        if not domain_at_point.is_nonzero(det):
            return None
        moved = AdjugateSolver(
            self.matrix.over(domain_at_point),
            self.pivot_indices,
            self.adjugate_method,
            self.make_fallback_solver,
            self._cleared,
        )
        moved._det = det
        return moved

    def pivot_rows_span_all_rows(self) -> bool:
        """True if the other rows are combinations of the pivot rows, whatever the functions are.

        Relations among functions are not used. With Max(r, 0)·Max(−r, 0) = 0 the rest can vanish
        where the block is invertible, and yet the rank be higher elsewhere.
        """
        other_rows = self.matrix.take(other_indices(self.pivot_rows, self.matrix.shape[0]))
        if not other_rows.rows or not self.free_cols:
            return True
        free = self.matrix.take(self.pivot_rows, self.free_cols)
        numerators = self._cramer_numerators(free) if free.rows else free
        self._free_columns = free, numerators
        combinations = other_rows.take(None, self.pivot_cols).times(numerators)
        expected = other_rows.take(None, self.free_cols)
        if expected.rows:
            expected = expected.scaled_rows([self._cleared_determinant()] * expected.shape[0])
        return Store(self.domain.without_relations(), combinations.shape, combinations.rows).equals(
            expected
        )


def adjugate_solver(
    matrix: Store[E],
    cleared: ClearedRows,
    method: AdjugateMethod,
    fallback: FallbackSolverFactory,
) -> AdjugateSolver[E] | None:
    """Return a solver by Cramer's rule for a matrix with symbols, or None if it cannot be used.

    Its rank is proved. It cannot be used if the random point or the primes were unlucky, or if
    relations among functions lower the rank.
    """
    rows, scales = cleared
    pivots = _guess_pivots(matrix, rows)
    if pivots is None or not pivots[0]:
        return None
    block = None
    if len(pivots[1]) == matrix.shape[1]:
        block = [rows[i] for i in pivots[0]], [scales[i] for i in pivots[0]]
    candidate = AdjugateSolver(matrix, pivots, method, fallback, block)
    # The image proves the block invertible, unless the field has relations that the map ignores.
    has_relations = matrix.domain.can_simplify and not matrix.domain.characteristic
    try:
        proved = (
            matrix.domain.run_at_some_test_point(candidate.at_invertible_point)
            if has_relations
            else candidate
        )
        return proved if proved and proved.pivot_rows_span_all_rows() else None
    except NoUsablePrimes:
        return None


def _guess_pivots(matrix: Store[E], rows: list[Row[Polynomial]]) -> PivotIndices | None:
    """Return likely pivot rows and columns, found by mapping the matrix into a finite field.

    Returns None if no such map can be found.
    """
    require_within_cell_limit(*matrix.shape)
    domain, rng = matrix.domain, random.Random(0)
    if 0 < domain.characteristic < MIN_IMAGE_FIELD_ORDER:
        leading = list(range(min(matrix.shape)))
        for _ in range(_POINTS_TRIED_IN_SMALL_FIELD):
            quick = random_homomorphism(domain, rng, least_order=2)
            if quick and _pivots_over_finite_field(matrix, rows, quick) == (leading, leading):
                return leading, leading
    homomorphism = random_homomorphism(domain, rng)
    return None if homomorphism is None else _pivots_over_finite_field(matrix, rows, homomorphism)


def _pivots_over_finite_field(
    matrix: Store[E], rows: list[Row[Polynomial]], homomorphism: FiniteFieldAndMap[E]
) -> PivotIndices:
    """Return the pivot rows and the pivot columns of a matrix over a finite field.

    The columns are the first independent ones, and the rows the first independent ones in those.
    """
    domain = cast(GeneratedField[E], matrix.domain)
    field, image_of = homomorphism
    elements: list[Row[Any]] = rows  # In a number field, the polynomials are elements already.
    if not isinstance(domain, NumberField):
        elements = [{j: domain.from_polynomial(a) for j, a in row.items()} for row in rows]
    entries = ((i, j, image_of(a)) for i, row in enumerate(elements) for j, a in row.items())
    image = Store.from_entries(field, matrix.shape, entries)
    cols = _independent_columns(image)
    if len(cols) in (0, len(rows)):
        return list(range(len(cols))), cols
    return _independent_columns(image.take(None, cols).transposed()), cols


def _independent_columns(image: Store[Any]) -> list[int]:
    """Return the pivot columns of the reduced echelon form, over a finite field."""
    field, (m, n) = image.domain, image.shape
    if not isinstance(field, PrimeField) or field.order >= 2**64:
        return sorted(reference_elimination(image, RANK_PROFILE).pivot_cols)
    cells = [0] * (m * n)
    for i, j, a in image.entries():
        cells[i * n + j] = a
    return pivot_columns(*nmod_mat(m, n, cells, field.order).rref())
