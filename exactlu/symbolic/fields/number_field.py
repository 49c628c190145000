"""Fields of algebraic numbers, the Gaussian rationals among them."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import Any

import sympy
from flint import acb
from gmpy2 import lcm, mpq
from sympy import Expr

from ...domains.domain import Domain
from ...domains.ring import F
from ...runtime.lazy import cached_property
from ...syntax.numerals import RationalNumber
from ..algebra import polynomials
from ..algebra.growth import footprint, typical_bits
from ..algebra.polynomials import Polynomial
from ..algebra.tower import tower_of
from ..enclosures.balls import enclose_polynomial
from ..enclosures.precision import precisions, working_precision
from ..expressions.pieces import TRIGONOMETRIC, angle, root_index
from .generated import GeneratedField

_ROOT_BITS = 1000  # SymPy tries to factor the number under a root


class NumberField(GeneratedField[Polynomial]):
    """An element is a reduced polynomial in the generators of a `Tower`."""

    def __init__(self, found: Iterable[Expr], characteristic: int = 0) -> None:
        super().__init__(found, characteristic)
        self.tower = tower_of(self.pieces)
        self.generators = tuple(level.generator for level in self.tower.levels)
        self.family = "gaussian" if self.generators == (sympy.I,) else "algebraic"
        self._last_inverse = (self.one, self.one)

    def from_rational(self, value: RationalNumber) -> Polynomial:
        return self.tower.from_rational(value)

    def piece(self, piece: Expr) -> Polynomial:
        return self.tower.piece(piece)

    def add(self, a: Polynomial, b: Polynomial) -> Polynomial:
        return a + b

    def sub(self, a: Polynomial, b: Polynomial) -> Polynomial:
        return a - b

    def mul(self, a: Polynomial, b: Polynomial) -> Polynomial:
        return self.tower.mul(a, b)

    def div(self, a: Polynomial, b: Polynomial) -> Polynomial:
        divisor, inverse = self._last_inverse  # a whole column is divided by one pivot
        if divisor is not b:
            inverse = self.tower.invert(b)
            self._last_inverse = (b, inverse)
        return self.tower.mul(a, inverse)

    def power(self, a: Polynomial, exponent: int) -> Polynomial:
        return self.tower.power(a, exponent)

    def is_zero(self, a: Polynomial) -> bool:
        return not a

    def footprint(self, a: Polynomial) -> int:
        return footprint(a)

    def length(self, a: Polynomial) -> int:
        return typical_bits(a)

    @cached_property
    def _typed(self) -> dict[str, Expr]:
        """Typed cosines and roots of unity that the tower writes as sums, by their monic sums."""
        named = {}
        for piece in self.pieces:
            r = angle(piece)
            powers = 0 if r is None else 1 if isinstance(piece, TRIGONOMETRIC) else r.q
            for exponent in range(1, powers + 1):
                a = self.power(self.piece(piece), exponent)
                if len(a) > 1:
                    lead = a.leading_coefficient()
                    named[str(a / lead)] = piece**exponent / polynomials.to_number(lead)
        return named

    def to_expression(self, a: Polynomial) -> Expr:
        if len(a) > 1 and self._typed:
            lead = a.leading_coefficient()
            if (typed := self._typed.get(str(a / lead))) is not None:
                return polynomials.to_number(lead) * typed
        return polynomials.to_expr(a, self.tower.variables)

    def plainest(self, a: Polynomial) -> Expr | None:
        """A number that satisfies a quadratic equation, by its square root."""
        degrees = [level.degree for level in self.tower.levels]
        if len(a) < 2 or all(root_index(x) == 2 or x is sympy.I for x in self.generators):
            return None
        if math.prod(degrees) % 2 or typical_bits(a) > _ROOT_BITS:
            return None
        origin = (0,) * len(self.tower.variables)
        rest = a - a[origin]
        square = self.mul(rest, rest)
        slope = square[rest.monomial(0)] / rest.leading_coefficient()
        if not (square - slope * rest).is_constant():
            return None
        middle, radicand = a[origin] + slope / 2, square[origin] + slope**2 / 4
        if 1 + bool(middle) >= len(sympy.Add.make_args(self.to_expression(a))):
            return None
        for bits in precisions():
            with working_precision(bits):
                ball = self.ball(a - middle, bits)
                side = ball.real if radicand > 0 else ball.imag
            if side > 0 or side < 0:
                root = sympy.sqrt(polynomials.to_number(radicand))
                return polynomials.to_number(middle) + (root if side > 0 else -root)
        return None

    def ball(self, a: Polynomial, bits: int) -> acb:
        return enclose_polynomial(a, self.tower.variables, bits)

    def to_polynomial(self, a: Polynomial) -> Polynomial:
        return a

    def from_polynomial(self, polynomial: Polynomial) -> Polynomial:
        return self.tower.reduce(polynomial)

    def as_rational(self, a: Polynomial) -> mpq | None:
        if not a.is_constant():
            return None
        value = a.leading_coefficient()
        return mpq(int(value.p), int(value.q))

    def common_denominator(self, elements: Iterable[Polynomial]) -> Polynomial:
        return self.from_rational(lcm(1, *map(polynomials.denominator, elements)))

    def map_into(self, larger: Domain[F]) -> Callable[[Polynomial], F]:
        """Each generator goes to its value, so the elements need not pass through SymPy."""
        images = {level.variable: larger.convert(level.generator) for level in self.tower.levels}
        return lambda a: polynomials.at_images(a, images, larger)

    def freeze(self, a: Polynomial) -> object:
        return polynomials.freeze(a)

    def thaw(self, frozen: Any) -> Polynomial:
        return polynomials.thaw(self.tower.ring, frozen)
