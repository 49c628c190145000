"""Rational functions in independent indeterminates, over QQ or GF(p)."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any, cast

import flint
import sympy
from flint import acb
from gmpy2 import lcm, mpq
from sympy import Expr

from ...domains.domain import Domain
from ...domains.prime import PrimeField
from ...domains.rationals import QQ
from ...domains.ring import F, Row
from ...errors import LimitError, UndecidableError
from ...runtime.lazy import cached_property
from ...syntax.numerals import RationalNumber
from ..algebra import polynomials
from ..algebra.fraction_arithmetic import RationalFunctionArithmetic
from ..algebra.polynomials import Polynomial, is_constant_polynomial
from ..algebra.ratio import IrreducibleFactor, Ratio
from ..algebra.relations import PowerRelation
from ..enclosures.balls import enclose_polynomial
from ..enclosures.points import Point
from ..enclosures.precision import working_precision
from ..expressions.indeterminates import indeterminates_of
from ..expressions.monomials import sympy_leaves_powers_alone
from ..expressions.printer import indeterminate_sort_key
from ..expressions.signs import ZERO
from ..expressions.unevaluated import UnevaluatedPickle, is_power_or_exp, safe_power, safe_product
from ..expressions.unknowns import is_constant
from ..proofs.assumptions import evident_signs
from ..proofs.poles import pole_expressions
from .analytic import is_analytic
from .base import GeneratedField

_MAX_TERMS_TO_FACTOR_PIVOT_ROW_ENTRY = 100  # a longer entry of a pivot row is not factored


class RationalFunctions(GeneratedField[Ratio], RationalFunctionArithmetic):
    """A field of rational functions. Each indeterminate is a variable, and an element is a `Ratio`."""

    family = "functions"
    point = Point()
    has_exact_zero_test = True  # whether every element can be told from zero without a point
    algebraic_relations: Sequence[PowerRelation] = ()  # the relations of its algebraic numbers

    def __init__(self, indeterminates: Iterable[Expr], characteristic: int = 0) -> None:
        super().__init__(indeterminates, characteristic)
        self.generators = tuple(sorted(self._choose_generators(), key=indeterminate_sort_key))
        self.ring = polynomials.polynomial_ring(len(self.generators), characteristic)
        self.index_of_generator = {generator: k for k, generator in enumerate(self.generators)}
        self.can_simplify = self.can_simplify or characteristic >= 2**31
        self._factor_exprs: dict[IrreducibleFactor, Expr] = {}

    def _choose_generators(self) -> Iterable[Expr]:
        """Return the expressions that become the variables of the polynomial ring."""
        return self.indeterminates

    def image_of(self, indeterminate: Expr) -> Ratio:
        return self.variable(self.index_of_generator[indeterminate])

    def convert(self, value: Expr | RationalNumber) -> Ratio:
        a = super().convert(value)
        return (
            Ratio(a.unfactored, a.powers, value)
            if isinstance(value, sympy.Expr) and a.unfactored
            else a
        )

    @cached_property
    def may_have_zero_divisors(self) -> bool:
        return not self.has_exact_zero_test and not all(map(is_analytic, self.generators))

    def equal(self, a: Ratio, b: Ratio) -> bool:
        return self.is_zero(self.simplify(self.sub(a, b)))

    def simplify(self, a: Ratio) -> Ratio:
        if not self.can_simplify or a.source_expr is not None or not a.powers:
            return a
        # Here FLINT may have left factors unsplit, so that only a gcd cancels everything.
        top, bottom = a.numerator(), a.denominator()
        common = top.gcd(bottom)
        if common.is_one():
            return a
        return self.div(Ratio(top / common, {}), Ratio(bottom / common, {}))

    def simplify_ignoring_typed_form(self, a: Ratio) -> Ratio:
        """Return `a` simplified, even if it would otherwise be shown as it was typed."""
        return self.simplify(Ratio(a.unfactored, a.powers))

    def shorter_of_typed_and_simplified(self, a: Ratio) -> Ratio:
        """Return `a` simplified, unless it is shorter as it was typed."""

        def tree_size(form: Ratio) -> int:
            return sum(1 for _ in sympy.preorder_traversal(self.to_value(form)))

        with suppress(LimitError, UndecidableError):
            return min(self.simplify_ignoring_typed_form(a), a, key=tree_size)
        return a

    def to_expression(self, a: Ratio) -> Expr:
        if a.source_expr is not None and not self.characteristic:
            return a.source_expr
        a = a.factored_if_cheap()
        if list(a.powers.values()) == [1] and (
            self.characteristic or is_constant_polynomial(a.unfactored)
        ):
            a = Ratio(a.numerator(), {})  # SymPy would multiply it out, slowly and not modulo p
        body = polynomials.to_expr(a.unfactored, self.generators)
        if (
            self._sympy_leaves_generators_unchanged
        ):  # SymPy will rewrite nothing, so its own arithmetic is safe.
            return sympy.Mul(body, *[self.factor_to_sympy(f) ** e for f, e in a.powers.items()])
        return safe_product(
            body, *[safe_power(self.factor_to_sympy(f), e) for f, e in a.powers.items()]
        )

    @cached_property
    def _sympy_leaves_generators_unchanged(self) -> bool:
        """True if SymPy's arithmetic leaves every generator as it is."""
        return all(map(sympy_leaves_powers_alone, self.generators))

    def factor_to_sympy(self, factor: IrreducibleFactor) -> Expr:
        """Return a polynomial factor as a SymPy expression."""
        if factor not in self._factor_exprs:
            self._factor_exprs[factor] = polynomials.to_expr(factor.polynomial, self.generators)
        return self._factor_exprs[factor]

    def to_polynomial(self, a: Ratio) -> Polynomial:
        return a.numerator()

    def from_polynomial(self, polynomial: Polynomial) -> Ratio:
        return Ratio(polynomial, {})

    def prepare_row_for_substitution(self, row: Row[Ratio]) -> Row[Ratio]:
        """Return a row with its short polynomial entries factored.

        Factors stay outside of sums, so along a chain with no cycles nothing is multiplied out.
        """
        return {
            j: a
            if a.has_denominator()
            else a.factored_if_cheap(_MAX_TERMS_TO_FACTOR_PIVOT_ROW_ENTRY)
            for j, a in row.items()
        }

    def ball(self, a: Ratio, bits: int) -> acb:
        with working_precision(bits):
            enclosure = flint.acb(1)
            for polynomial, exponent in a.polynomial_powers():
                enclosure *= self._enclose(polynomial, bits) ** exponent
            return enclosure

    def _enclose(self, polynomial: Polynomial, bits: int) -> acb:
        """Return a ball that encloses the value of `polynomial` at the field's `point`."""
        return enclose_polynomial(polynomial, self.generators, bits, self.point)

    def specialisation(self) -> tuple[Domain[Any], Callable[[Ratio], object]] | None:
        if self.can_simplify:
            return None
        target: Domain[Any] = PrimeField(self.characteristic) if self.characteristic else QQ
        rng = random.Random(0)
        values = [rng.randrange(2, 2**16) for _ in range(self.ring.nvars())]

        def at_point(a: Ratio) -> object:
            factor_values = [
                (target.convert(polynomials.coefficient_to_sympy(p(*values))), e)
                for p, e in a.polynomial_powers()
            ]
            return target.product(target.power(value, e) for value, e in factor_values)

        return target, at_point

    def as_rational(self, a: Ratio) -> RationalNumber | None:
        if a.powers or not is_constant_polynomial(a.unfactored):
            return None
        value = polynomials.to_expr(a.unfactored, ())
        return mpq(value.p, value.q)

    def common_denominator(self, elements: Iterable[Ratio]) -> Ratio:
        number = 1
        powers: dict[IrreducibleFactor, int] = {}
        for a in elements:
            number = lcm(number, polynomials.coefficient_denominator_lcm(a.unfactored))
            for factor, exponent in a.powers.items():
                if -exponent > powers.get(factor, 0):
                    powers[factor] = -exponent
        return Ratio(self.from_rational(number).unfactored, powers)

    def zero_condition(self, a: Ratio) -> Expr:
        factors = self.simplify(a).factored().powers
        return safe_product(
            *self._vanishing_factors(f for f, exponent in factors.items() if exponent > 0)
        )

    def nonzero_conditions(
        self, nonzero: Iterable[Ratio], defined: Iterable[Ratio], derived: Iterable[Ratio] = ()
    ) -> list[Expr]:
        if not self.has_parameters:
            return []
        factors: list[IrreducibleFactor] = []
        sources = dict[Expr, None]()
        highest_degrees = [0] * len(self.generators)
        for a in defined:
            factors += [factor for factor, exponent in a.powers.items() if exponent < 0]
            if a.source_expr is not None:
                sources[a.source_expr] = None
            else:
                for polynomial, _ in a.polynomial_powers():
                    highest_degrees = list(map(max, highest_degrees, polynomial.degrees()))
        sources |= {
            generator: None
            for generator, degree in zip(self.generators, highest_degrees)
            if degree > 0
        }
        for a in nonzero:
            factors += self.simplify(a).factored().powers
        conditions = self._vanishing_factors(dict.fromkeys(factors))
        for pole in dict.fromkeys(x for source in sources for x in pole_expressions(source)):
            is_gamma = pole.is_Pow and isinstance(pole.base, sympy.gamma) and pole.exp == -1
            conditions += (
                [pole]
                if is_gamma and not is_constant(pole)
                else self._irreducible_factors_that_can_vanish(pole)
            )
        return sorted(dict.fromkeys(conditions), key=lambda x: len(x.args) if x.is_Add else 0)

    def _vanishing_factors(self, factors: Iterable[IrreducibleFactor]) -> list[Expr]:
        """Return expressions for those of `factors` that can vanish at all."""
        return [
            x
            for factor in factors
            for x in self._simpler_expressions_with_same_zeros(self.factor_to_sympy(factor))
        ]

    def _simpler_expressions_with_same_zeros(self, expr: Expr) -> Iterator[Expr]:
        """Yield simpler expressions such that `expr` is zero exactly where one of them is.

        Products are split, and roots and absolute values are replaced by their arguments.
        """
        if is_constant(expr) or (
            is_power_or_exp(expr) and is_constant(expr.base) and _is_never_zero(expr.base)
        ):
            return
        is_root = expr.is_Pow and expr.exp.is_Rational and expr.exp > 0
        if is_root or isinstance(expr, sympy.Abs) or expr.is_Mul:
            yield from self._irreducible_factors_that_can_vanish(
                expr if expr.is_Mul else expr.args[0]
            )
        else:
            yield expr

    def _irreducible_factors_that_can_vanish(self, expr: Expr) -> list[Expr]:
        """Return the irreducible factors of `expr` that can vanish."""
        if is_constant(expr):
            return []
        domain = RationalFunctions(indeterminates_of([expr]), self.characteristic)
        return domain._vanishing_factors(domain.convert(expr).factored().powers)

    def map_into(self, larger: Domain[F]) -> Callable[[Ratio], F]:
        if (
            not isinstance(larger, RationalFunctions)
            or self.index_of_generator.keys() - larger.index_of_generator.keys()
        ):
            return self._map_by_substitution(larger)
        mapping = {
            k: larger.index_of_generator[generator] for k, generator in enumerate(self.generators)
        }

        def move(polynomial: Polynomial) -> Polynomial:
            return polynomials.map_variables(polynomial, larger.ring, mapping)

        def mapped(a: Ratio) -> Ratio:
            powers = {IrreducibleFactor(move(f.polynomial)): e for f, e in a.powers.items()}
            return Ratio(move(a.unfactored), powers, a.source_expr)

        return cast("Callable[[Ratio], F]", mapped)

    def _map_by_substitution(self, larger: Domain[F]) -> Callable[[Ratio], F]:
        """Return the map into `larger` that substitutes a value for each generator.

        Passing through SymPy could merge generators into indeterminates that `larger` lacks.
        """
        images = dict(enumerate(map(larger.convert, self.generators)))

        def mapped(a: Ratio) -> F:
            parts = (
                (polynomials.evaluate_polynomial(f, images, larger), e)
                for f, e in a.polynomial_powers()
            )
            b = larger.product(larger.power(value, e) for value, e in parts)
            # Only an entry that was typed has been checked for being zero in disguise.
            return (
                cast(F, Ratio(b.unfactored, b.powers, a.source_expr)) if isinstance(b, Ratio) else b
            )

        return mapped

    def to_picklable(self, a: Ratio) -> object:
        parts = [
            (polynomials.to_picklable(polynomial), exponent)
            for polynomial, exponent in a.polynomial_powers()
        ]
        return parts, None if a.source_expr is None else UnevaluatedPickle(a.source_expr)

    def from_picklable(self, frozen: Any) -> Ratio:
        (body, _), *parts = [
            (polynomials.from_picklable(self.ring, terms), e) for terms, e in frozen[0]
        ]
        return Ratio(body, {IrreducibleFactor(polynomial): e for polynomial, e in parts}, frozen[1])


def _is_never_zero(expr: Expr) -> bool:
    """True if it is evident that `expr` is nowhere zero."""
    return not evident_signs(expr) & ZERO
