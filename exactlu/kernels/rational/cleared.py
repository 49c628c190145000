"""A rational matrix with its denominators cleared row by row, and eliminations in that form."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import accumulate
from operator import mul

from gmpy2 import divexact, lcm, mpq, mpz

from ...core import elimination
from ...core.elimination import Elimination, leading_minors
from ...core.metering import require_multiple
from ...core.pivoting import Rule
from ...core.solver import Lines
from ...core.store import Rows, Store
from ...core.workspace import FractionFree
from ...domains.rationals import QQ, ZZ
from ...runtime.memory import require_memory

Scales = dict[int, mpz]  # each row's common denominator, where it is not 1


def cleared(matrix: Store[mpq], uniform: bool = False) -> tuple[Store[mpz], Scales]:
    """Return integers Z and scales s, such that row i of the matrix is row i of Z over s[i].

    With `uniform`, all rows have one scale, which keeps the order of the entries' sizes.
    """
    scales = {}
    for i, row in matrix.rows.items():
        if (scale := lcm(*[a.denominator for a in row.values()])) != 1:
            scales[i] = scale
    if uniform and scales:
        scales = dict.fromkeys(matrix.rows, lcm(*set(scales.values())))
    bits = sum(len(matrix.rows[i]) * scale.bit_length() for i, scale in scales.items())
    require_memory(2 * matrix.footprint() + bits / 8, "this matrix without its denominators")
    rows: Rows[mpz] = {}
    for i, row in matrix.rows.items():
        if scale := scales.get(i):
            rows[i] = {j: a.numerator * divexact(scale, a.denominator) for j, a in row.items()}
        else:
            rows[i] = {j: a.numerator for j, a in row.items()}
    return Store(ZZ, matrix.shape, rows), scales


def hadamard_bits(squared_norms: Iterable[int]) -> int:
    """Return b such that a determinant whose rows have these squared lengths is below 2^b."""
    return int(ZZ.product(mpz(max(norm, 1)) for norm in squared_norms).bit_length()) // 2 + 1


class ScaledMinors(Elimination[mpq]):
    """An elimination over QQ, stored as the integer minors of the matrix without its denominators.

    They come to lowest terms only when a factor is asked for. `leading` holds the leading minors,
    from order 0.
    """

    def __init__(
        self,
        matrix: Store[mpq],
        pivots: Lines,
        minors: tuple[Store[mpz], Store[mpz]],
        scales: Scales,
        leftmost: bool,
    ) -> None:
        super().__init__(matrix, pivots, leftmost)
        self.column_minors, self.row_minors = minors
        self.leading = leading_minors(self.row_minors, self.pivot_cols)
        self.scales = scales
        self.pivot_scales = [scales.get(i, ZZ.one) for i in self.pivot_rows]

    def _divided(self, minors: Store[mpz], divisors: Iterable[mpz]) -> Store[mpq]:
        """Return `minors` with row k divided by the k-th divisor."""
        rows = {}
        for k, divisor in zip(range(self.rank), divisors):
            require_multiple(ZZ, divisor, minors.rows[k].values())
            rows[k] = {j: mpq(a, divisor) for j, a in minors.rows[k].items()}
        return Store(QQ, minors.shape, rows)

    def _unscaled_columns(self, divisors: Iterable[mpz]) -> Store[mpq]:
        """Return the column minors with the rows' scales undone, each column over its divisor."""
        if not self.scales:
            return self._divided(self.column_minors, divisors)
        scale, rows = self.scales.get, {}
        for k, (pivot_scale, divisor) in enumerate(zip(self.pivot_scales, divisors)):
            column = self.column_minors.rows[k]
            require_multiple(ZZ, pivot_scale * divisor, column.values())
            rows[k] = {i: mpq(a * pivot_scale, divisor * scale(i, 1)) for i, a in column.items()}
        return Store(QQ, self.column_minors.shape, rows)

    def _columns(self) -> Store[mpq]:
        return self._unscaled_columns(self.leading[1:])

    def _rows(self) -> Store[mpq]:
        return self._divided(self.row_minors, map(mul, self.leading, self.pivot_scales))

    def _pivots(self) -> list[mpq]:
        return list(map(mpq, self.leading[1:], map(mul, self.leading, self.pivot_scales)))

    def minor(self) -> mpq:
        return mpq(self.leading[-1], ZZ.product(self.pivot_scales))

    def minors(self) -> tuple[Store[mpq], Store[mpq]]:
        products = list(accumulate(self.pivot_scales, mul))
        return self._unscaled_columns(products), self._divided(self.row_minors, products)


def bareiss(matrix: Store[mpq], rule: Rule) -> Elimination[mpq]:
    """Return the core's fraction-free elimination of the matrix, with its denominators cleared."""
    integers, scales = cleared(matrix, uniform=rule.compares)
    terms = elimination.eliminate(FractionFree.of(integers), rule)
    return ScaledMinors(matrix, terms.lines, terms.stores(ZZ, *matrix.shape), scales, rule.leftmost)
