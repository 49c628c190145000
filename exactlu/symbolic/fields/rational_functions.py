"""Rational functions in independent pieces, over QQ or GF(p)."""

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
from ..algebra.polynomials import Polynomial, is_number
from ..algebra.quotients import Quotients
from ..algebra.ratio import Factor, Ratio
from ..algebra.reducing import Relation
from ..enclosures.balls import enclose_polynomial
from ..enclosures.points import Point
from ..enclosures.precision import working_precision
from ..expressions.assembling import is_inert
from ..expressions.holding import Kept, is_power, power, product
from ..expressions.pieces import pieces
from ..expressions.printing import sort_key
from ..expressions.signs import ZERO
from ..expressions.unknowns import is_constant
from ..proofs.facts import evident_signs
from ..proofs.poles import poles
from .analytic import is_analytic
from .generated import GeneratedField

_SETTLED_TERMS = 100


class RationalFunctions(GeneratedField[Ratio], Quotients):
    """Each piece is a variable of its own, and an element is a `Ratio`."""

    family = "functions"
    point = Point()
    is_decidable = True  # whether every element can be told from zero without a point
    tower_rules: Sequence[Relation] = ()  # the relations of its algebraic numbers

    def __init__(self, found: Iterable[Expr], characteristic: int = 0) -> None:
        super().__init__(found, characteristic)
        self.generators = tuple(sorted(self._variables(), key=sort_key))
        self.ring = polynomials.ring(len(self.generators), characteristic)
        self.index = {generator: k for k, generator in enumerate(self.generators)}
        self.needs_simplifying = self.needs_simplifying or characteristic >= 2**31
        self._exprs: dict[Factor, Expr] = {}

    def _variables(self) -> Iterable[Expr]:
        return self.pieces

    def piece(self, piece: Expr) -> Ratio:
        return self.variable(self.index[piece])

    def convert(self, value: Expr | RationalNumber) -> Ratio:
        a = super().convert(value)
        return Ratio(a.body, a.powers, value) if isinstance(value, sympy.Expr) and a.body else a

    @cached_property
    def may_have_zero_divisors(self) -> bool:
        return not self.is_decidable and not all(map(is_analytic, self.generators))

    def equal(self, a: Ratio, b: Ratio) -> bool:
        return self.is_zero(self.simplify(self.sub(a, b)))

    def simplify(self, a: Ratio) -> Ratio:
        if not self.needs_simplifying or a.typed is not None or not a.powers:
            return a
        # Here FLINT may have left factors unsplit, so that only a gcd cancels everything.
        top, bottom = a.numerator(), a.denominator()
        common = top.gcd(bottom)
        return (
            a if common.is_one() else self.div(Ratio(top / common, {}), Ratio(bottom / common, {}))
        )

    def resimplify(self, a: Ratio) -> Ratio:
        """Return `a` simplified, even if it would otherwise be shown as it was typed."""
        return self.simplify(Ratio(a.body, a.powers))

    def shorter_form(self, a: Ratio) -> Ratio:
        """Return `a` simplified, unless it is shorter as it was typed."""

        def tree_size(form: Ratio) -> int:
            return sum(1 for _ in sympy.preorder_traversal(self.to_value(form)))

        with suppress(LimitError, UndecidableError):
            return min(self.resimplify(a), a, key=tree_size)
        return a

    def to_expression(self, a: Ratio) -> Expr:
        if a.typed is not None and not self.characteristic:
            return a.typed
        a = a.tidied()
        if list(a.powers.values()) == [1] and (self.characteristic or is_number(a.body)):
            a = Ratio(a.numerator(), {})  # SymPy would multiply it out, slowly and not modulo p
        body = polynomials.to_expr(a.body, self.generators)
        if self._is_inert:  # then there is nothing to shield, and no need to walk the trees
            return sympy.Mul(body, *[self.factor_value(f) ** e for f, e in a.powers.items()])
        return product(body, *[power(self.factor_value(f), e) for f, e in a.powers.items()])

    @cached_property
    def _is_inert(self) -> bool:
        return all(map(is_inert, self.generators))

    def factor_value(self, factor: Factor) -> Expr:
        if factor not in self._exprs:
            self._exprs[factor] = polynomials.to_expr(factor.polynomial, self.generators)
        return self._exprs[factor]

    def to_polynomial(self, a: Ratio) -> Polynomial:
        return a.numerator()

    def from_polynomial(self, polynomial: Polynomial) -> Ratio:
        return Ratio(polynomial, {})

    def settled(self, row: Row[Ratio]) -> Row[Ratio]:
        """Factors stay outside of sums, so along a chain with no cycles nothing is multiplied out."""
        return {j: a if a.has_denominator() else a.tidied(_SETTLED_TERMS) for j, a in row.items()}

    def ball(self, a: Ratio, bits: int) -> acb:
        with working_precision(bits):
            total = flint.acb(1)
            for polynomial, exponent in a.parts():
                total *= self._enclose(polynomial, bits) ** exponent
            return total

    def _enclose(self, polynomial: Polynomial, bits: int) -> acb:
        return enclose_polynomial(polynomial, self.generators, bits, self.point)

    def specialisation(self) -> tuple[Domain[Any], Callable[[Ratio], object]] | None:
        if self.needs_simplifying:
            return None
        target: Domain[Any] = PrimeField(self.characteristic) if self.characteristic else QQ
        draw = random.Random(0)
        values = [draw.randrange(2, 2**16) for _ in range(self.ring.nvars())]

        def at_point(a: Ratio) -> object:
            found = [(target.convert(polynomials.to_number(p(*values))), e) for p, e in a.parts()]
            return target.product(target.power(value, e) for value, e in found)

        return target, at_point

    def as_rational(self, a: Ratio) -> RationalNumber | None:
        if a.powers or not is_number(a.body):
            return None
        value = polynomials.to_expr(a.body, ())
        return mpq(value.p, value.q)

    def common_denominator(self, elements: Iterable[Ratio]) -> Ratio:
        number, powers = 1, dict[Factor, int]()
        for a in elements:
            number = lcm(number, polynomials.denominator(a.body))
            for factor, exponent in a.powers.items():
                if -exponent > powers.get(factor, 0):
                    powers[factor] = -exponent
        return Ratio(self.from_rational(number).body, powers)

    def zero_condition(self, a: Ratio) -> Expr:
        factors = self.simplify(a).split().powers
        return product(*self._vanishing(f for f, exponent in factors.items() if exponent > 0))

    def conditions(
        self, nonzero: Iterable[Ratio], defined: Iterable[Ratio], derived: Iterable[Ratio] = ()
    ) -> list[Expr]:
        if not self.has_parameters:
            return []
        factors: list[Factor] = []
        sources = dict[Expr, None]()
        used = [0] * len(self.generators)
        for a in defined:
            factors += [factor for factor, exponent in a.powers.items() if exponent < 0]
            if a.typed is not None:
                sources[a.typed] = None
            else:
                for polynomial, _ in a.parts():
                    used = list(map(max, used, polynomial.degrees()))
        sources |= {piece: None for piece, degree in zip(self.generators, used) if degree > 0}
        for a in nonzero:
            factors += self.simplify(a).split().powers
        found = self._vanishing(dict.fromkeys(factors))
        for pole in dict.fromkeys(x for source in sources for x in poles(source)):
            is_gamma = pole.is_Pow and isinstance(pole.base, sympy.gamma) and pole.exp == -1
            found += [pole] if is_gamma and not is_constant(pole) else self._irreducibles(pole)
        return sorted(dict.fromkeys(found), key=lambda x: len(x.args) if x.is_Add else 0)

    def _vanishing(self, factors: Iterable[Factor]) -> list[Expr]:
        """Expressions for those of `factors` that can vanish at all."""
        return [x for factor in factors for x in self._zeros(self.factor_value(factor))]

    def _zeros(self, expr: Expr) -> Iterator[Expr]:
        if is_constant(expr) or (
            is_power(expr) and is_constant(expr.base) and _is_never_zero(expr.base)
        ):
            return
        is_root = expr.is_Pow and expr.exp.is_Rational and expr.exp > 0
        if is_root or isinstance(expr, sympy.Abs) or expr.is_Mul:
            yield from self._irreducibles(expr if expr.is_Mul else expr.args[0])
        else:
            yield expr

    def _irreducibles(self, expr: Expr) -> list[Expr]:
        if is_constant(expr):
            return []
        domain = RationalFunctions(pieces([expr]), self.characteristic)
        return domain._vanishing(domain.convert(expr).split().powers)

    def map_into(self, larger: Domain[F]) -> Callable[[Ratio], F]:
        if not isinstance(larger, RationalFunctions) or self.index.keys() - larger.index.keys():
            return self._map_by_values(larger)
        mapping = {k: larger.index[generator] for k, generator in enumerate(self.generators)}

        def move(polynomial: Polynomial) -> Polynomial:
            return polynomials.renamed(polynomial, larger.ring, mapping)

        def mapped(a: Ratio) -> Ratio:
            powers = {Factor(move(f.polynomial)): e for f, e in a.powers.items()}
            return Ratio(move(a.body), powers, a.typed)

        return cast("Callable[[Ratio], F]", mapped)

    def _map_by_values(self, larger: Domain[F]) -> Callable[[Ratio], F]:
        """Each generator goes to its value. SymPy could merge them into pieces that `larger` lacks."""
        images = dict(enumerate(map(larger.convert, self.generators)))

        def mapped(a: Ratio) -> F:
            parts = ((polynomials.at_images(f, images, larger), e) for f, e in a.parts())
            b = larger.product(larger.power(value, e) for value, e in parts)
            # Only an entry that was typed has been checked for being zero in disguise.
            return cast(F, Ratio(b.body, b.powers, a.typed)) if isinstance(b, Ratio) else b

        return mapped

    def freeze(self, a: Ratio) -> object:
        return [(polynomials.freeze(polynomial), e) for polynomial, e in a.parts()], (
            None if a.typed is None else Kept(a.typed)
        )

    def thaw(self, frozen: Any) -> Ratio:
        (body, _), *parts = [(polynomials.thaw(self.ring, terms), e) for terms, e in frozen[0]]
        return Ratio(body, {Factor(polynomial): e for polynomial, e in parts}, frozen[1])


def _is_never_zero(expr: Expr) -> bool:
    return not evident_signs(expr) & ZERO
