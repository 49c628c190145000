"""The arithmetic of rational functions, whatever their variables stand for."""

from __future__ import annotations

from collections.abc import Iterable

from flint import fmpq, fmpq_mpoly_ctx

from ...domains.domain import Domain
from ...domains.prime import PrimeField
from ...runtime.limiting import require
from ...syntax.numerals import RationalNumber
from . import ratio
from .growth import footprint, require_products, typical_bits
from .ratio import Ratio

_MANY_FACTORS, _SHORT = 4, 100


class Quotients(Domain[Ratio]):
    ring: fmpq_mpoly_ctx

    def convert(self, value: RationalNumber) -> Ratio:
        return self.from_rational(value)

    def variable(self, index: int) -> Ratio:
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
        return a if b.body.is_one() and not b.powers else ratio.times(a, ratio.power(b, -1))

    def is_zero(self, a: Ratio) -> bool:
        return not a.body

    def subtract_list(self, row: list[Ratio], c: Ratio, other: list[Ratio]) -> list[Ratio]:
        require_products(c.body, [b.body for b in other])
        found = super().subtract_list(row, c, other)
        if sum(len(f.polynomial) > 1 for f in c.powers) < _MANY_FACTORS:
            return found
        # Where the pivots fall into many factors, as Cauchy's do, the other minors will too.
        return [a.split() if len(a.body) < _SHORT else a for a in found]

    def weight(self, a: Ratio) -> int:
        return sum(len(p) + (int(p.total_degree()) if len(p) < 1000 else 0) for p, _ in a.parts())

    def footprint(self, a: Ratio) -> int:
        return sum(abs(e) * footprint(p) for p, e in a.parts())

    def length(self, a: Ratio) -> int:
        require(
            "degree",
            max(abs(e) * int(p.total_degree()) for p, e in a.parts()),
            "a power has too high a degree",
        )
        return typical_bits(a.body)

    def power(self, a: Ratio, exponent: int) -> Ratio:
        return ratio.power(a, exponent)

    def product(self, factors: Iterable[Ratio]) -> Ratio:
        return super().product(a.split() for a in factors)
