"""The arithmetic of rational functions, whatever their variables stand for."""

from __future__ import annotations

from collections.abc import Iterable

from flint import fmpq, fmpq_mpoly_ctx

from ...domains.domain import Domain
from ...domains.prime import PrimeField
from ...runtime.limits import require_within_limit
from ...syntax.numerals import RationalNumber
from . import ratio
from .ratio import Ratio
from .size_limits import estimated_bytes, require_products_within_limit, typical_coefficient_bits

_MIN_MULTIPLIER_FACTORS_TO_FACTOR = (
    4  # a multiplier with this many factors suggests that new entries will factor too
)
_MAX_TERMS_TO_FACTOR_ENTRY = (
    100  # those entries are then factored if they have fewer terms than this
)
_MAX_TERMS_TO_COMPUTE_DEGREE = 1000  # from this many terms, `pivot_cost` leaves out the degree


class RationalFunctionArithmetic(Domain[Ratio]):
    """A domain of rational functions in the variables of `ring`, with no relations among them."""

    ring: fmpq_mpoly_ctx

    def convert(self, value: RationalNumber) -> Ratio:
        return self.from_rational(value)

    def variable(self, index: int) -> Ratio:
        """Return the variable of this index as an element."""
        return Ratio(self.ring.gen(index), {})

    def negate(self, a: Ratio) -> Ratio:
        return ratio.negative(a)

    def from_rational(self, value: RationalNumber) -> Ratio:
        if self.characteristic:
            return Ratio(self.ring.constant(PrimeField(self.characteristic).convert(value)), {})
        return Ratio(self.ring.constant(fmpq(int(value.numerator), int(value.denominator))), {})

    def add(self, a: Ratio, b: Ratio) -> Ratio:
        return ratio.plus(a, b)

    def sub(self, a: Ratio, b: Ratio) -> Ratio:
        return ratio.plus(a, ratio.negative(b))

    def mul(self, a: Ratio, b: Ratio) -> Ratio:
        return ratio.times(a, b)

    def div(self, a: Ratio, b: Ratio) -> Ratio:
        return a if b.unfactored.is_one() and not b.powers else ratio.times(a, ratio.power(b, -1))

    def is_zero(self, a: Ratio) -> bool:
        return not a.unfactored

    def subtract_dense_multiple(
        self, row: list[Ratio], c: Ratio, other: list[Ratio]
    ) -> list[Ratio]:
        require_products_within_limit(c.unfactored, [b.unfactored for b in other])
        new_row = super().subtract_dense_multiple(row, c, other)
        if sum(len(f.polynomial) > 1 for f in c.powers) < _MIN_MULTIPLIER_FACTORS_TO_FACTOR:
            return new_row
        # Where the pivots fall into many factors, as Cauchy's do, the other minors will too.
        return [
            a.factored() if len(a.unfactored) < _MAX_TERMS_TO_FACTOR_ENTRY else a for a in new_row
        ]

    def pivot_cost(self, a: Ratio) -> int:
        total = 0
        for polynomial, _ in a.polynomial_powers():
            total += len(polynomial)
            if len(polynomial) < _MAX_TERMS_TO_COMPUTE_DEGREE:
                total += int(polynomial.total_degree())
        return total

    def footprint(self, a: Ratio) -> int:
        return sum(abs(e) * estimated_bytes(p) for p, e in a.polynomial_powers())

    def coefficient_bits(self, a: Ratio) -> int:
        require_within_limit(
            "degree",
            max(abs(e) * int(p.total_degree()) for p, e in a.polynomial_powers()),
            "a power has too high a degree",
        )
        return typical_coefficient_bits(a.unfactored)

    def power(self, a: Ratio, exponent: int) -> Ratio:
        return ratio.power(a, exponent)

    def product(self, factors: Iterable[Ratio]) -> Ratio:
        return super().product(a.factored() for a in factors)
