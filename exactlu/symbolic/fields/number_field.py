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
from ..algebra.polynomials import Polynomial
from ..algebra.size_limits import estimated_bytes, typical_coefficient_bits
from ..algebra.tower import tower_of
from ..enclosures.balls import enclose_polynomial
from ..enclosures.precision import rising_precisions, working_precision
from ..expressions.indeterminates import TRIGONOMETRIC, root_index, trig_angle_over_pi
from .base import GeneratedField

_MAX_RADICAND_BITS = 1000  # SymPy tries to factor the number under a root


class NumberField(GeneratedField[Polynomial]):
    """A field of algebraic numbers. An element is a reduced polynomial in a `Tower`'s generators."""

    def __init__(self, indeterminates: Iterable[Expr], characteristic: int = 0) -> None:
        super().__init__(indeterminates, characteristic)
        self.tower = tower_of(self.indeterminates)
        self.generators = tuple(level.generator for level in self.tower.levels)
        self.family = "gaussian" if self.generators == (sympy.I,) else "algebraic"
        self._last_inverse = (self.one, self.one)

    def from_rational(self, value: RationalNumber) -> Polynomial:
        return self.tower.from_rational(value)

    def image_of(self, indeterminate: Expr) -> Polynomial:
        return self.tower.image_of(indeterminate)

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
        return estimated_bytes(a)

    def coefficient_bits(self, a: Polynomial) -> int:
        return typical_coefficient_bits(a)

    @cached_property
    def _input_forms_of_tower_sums(self) -> dict[str, Expr]:
        """The cosines and roots of unity of the input that the tower writes as sums.

        Each key is the text of such a sum, made monic, and its value is the equal short expression.
        """
        forms = {}
        for number in self.indeterminates:
            angle_in_pi = trig_angle_over_pi(number)
            if angle_in_pi is None:
                continue
            highest_power = 1 if isinstance(number, TRIGONOMETRIC) else angle_in_pi.q
            for exponent in range(1, highest_power + 1):
                a = self.power(self.image_of(number), exponent)
                if len(a) > 1:
                    lead = a.leading_coefficient()
                    forms[str(a / lead)] = number**exponent / polynomials.coefficient_to_sympy(lead)
        return forms

    def to_expression(self, a: Polynomial) -> Expr:
        if len(a) > 1 and self._input_forms_of_tower_sums:
            lead = a.leading_coefficient()
            if (input_form := self._input_forms_of_tower_sums.get(str(a / lead))) is not None:
                return polynomials.coefficient_to_sympy(lead) * input_form
        return polynomials.to_expr(a, self.tower.generator_of_variable)

    def shorter_expression(self, a: Polynomial) -> Expr | None:
        """Return `a` as p ± sqrt(q) with rational p and q, if it has that form and that is shorter."""
        degrees = [level.degree for level in self.tower.levels]
        if len(a) < 2 or all(root_index(x) == 2 or x is sympy.I for x in self.generators):
            return None
        if math.prod(degrees) % 2 or typical_coefficient_bits(a) > _MAX_RADICAND_BITS:
            return None
        constant_monomial = (0,) * len(self.tower.generator_of_variable)
        nonconstant = a - a[constant_monomial]
        square = self.mul(nonconstant, nonconstant)
        slope = square[nonconstant.monomial(0)] / nonconstant.leading_coefficient()
        if not (square - slope * nonconstant).is_constant():
            return None
        rational_part, radicand = (
            a[constant_monomial] + slope / 2,
            square[constant_monomial] + slope**2 / 4,
        )
        term_count = 2 if rational_part else 1
        if term_count >= len(sympy.Add.make_args(self.to_expression(a))):
            return None
        for bits in rising_precisions():
            with working_precision(bits):
                ball = self.ball(a - rational_part, bits)
                signed_part = ball.real if radicand > 0 else ball.imag
            if signed_part > 0 or signed_part < 0:
                root = sympy.sqrt(polynomials.coefficient_to_sympy(radicand))
                return polynomials.coefficient_to_sympy(rational_part) + (
                    root if signed_part > 0 else -root
                )
        return None

    def ball(self, a: Polynomial, bits: int) -> acb:
        return enclose_polynomial(a, self.tower.generator_of_variable, bits)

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
        return self.from_rational(lcm(1, *map(polynomials.coefficient_denominator_lcm, elements)))

    def map_into(self, larger: Domain[F]) -> Callable[[Polynomial], F]:
        """Return the map into `larger`. It substitutes for the generators, and so avoids SymPy."""
        images = {
            level.variable_index: larger.convert(level.generator) for level in self.tower.levels
        }
        return lambda a: polynomials.evaluate_polynomial(a, images, larger)

    def to_picklable(self, a: Polynomial) -> object:
        return polynomials.to_picklable(a)

    def from_picklable(self, frozen: Any) -> Polynomial:
        return polynomials.from_picklable(self.tower.ring, frozen)
