"""Expressions whose pieces may be related, with a three-valued zero test.

The arithmetic is that of `RationalFunctions`, as if the pieces were independent: it is right
whatever relations hold, as long as each divisor is proved nonzero. So `is_zero` sees only what is
zero on sight, and a zero in disguise stays in a working matrix, which keeps its cancellations.
The relations enter in the choice of pivots (`_is_nonzero`) and in results (`_tidy`).
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from typing import Self

import sympy
from gmpy2 import mpq
from sympy import Expr

from ...domains.domain import Domain
from ...errors import LimitError, UndecidableError, quoted
from ...syntax.numerals import RationalNumber
from ..algebra import ratio
from ..algebra.polynomials import Polynomial, renamed, to_expr
from ..algebra.ratio import Factor, Ratio, Relation, reduce_polynomial
from ..expressions.balls import FIRST_PRECISION, excludes_zero, precisions
from ..expressions.conjugates import stand_ins
from ..expressions.pieces import are_independent, is_algebraic, root_index
from ..expressions.points import POINTS, is_complex
from .generated import Prover, undecidable
from .proofs import proves_zero
from .rational_functions import RationalFunctions
from .relations import Relations
from .tower import tower_of

_GCD_TERMS, _GCD_LEVELS = 60, 3  # how far SymPy's gcd over a number field stays quick


class Expressions(RationalFunctions):
    needs_simplifying = True

    def __init__(
        self, found: frozenset[Expr], characteristic: int, real: frozenset[Expr], prover: Prover
    ) -> None:
        self._algebraic = frozenset(filter(is_algebraic, found))
        try:
            self.tower = tower_of(self._algebraic)
        except LimitError:  # then they are pieces like any other
            self._algebraic = frozenset()
            self.tower = tower_of(())
        super().__init__(found, characteristic, real, prover)
        self._inward = {level.variable: self.index[level.generator] for level in self.tower.levels}
        self.tower_rules = [
            Relation(
                self._inward[k], degree, self._from_tower(self.tower.ring.gen(k) ** degree - f)
            )
            for _, k, degree, f in reversed(self.tower.levels)
        ]
        self.is_decidable = are_independent(found - self._algebraic)
        self._proofs: dict[Factor, bool] = {}

    def __reduce__(self) -> tuple[object, ...]:
        return *super().__reduce__(), {"point": self.point}

    def _variables(self) -> Iterable[Expr]:
        return (self.pieces - self._algebraic) | {level.generator for level in self.tower.levels}

    def _from_tower(self, a: Polynomial) -> Ratio:
        return Ratio(renamed(a, self.ring, self._inward), {})

    def piece(self, piece: Expr) -> Ratio:
        if piece in self.index:
            return super().piece(piece)
        return self._from_tower(self.tower.piece(piece))

    def at_each_point(self) -> Iterator[Self]:
        yield self
        for point in range(POINTS if self.has_parameters and not self.is_decidable else 0):
            if point != self.point and not (self.real and is_complex(point)):
                variant = object.__new__(type(self))
                vars(variant).update(vars(self), point=point)
                yield variant

    def without_relations(self) -> Domain[Ratio]:
        return RationalFunctions(frozenset(self.generators))

    def _proves_zero(self, polynomial: Polynomial) -> bool:
        for rule in self.tower_rules:
            polynomial = reduce_polynomial(polynomial, rule).body
        if self.is_decidable or polynomial.is_constant():
            return not polynomial
        key = Factor(polynomial)
        if key not in self._proofs:
            real = stand_ins(x for x in self.real if not root_index(x))
            self._proofs[key] = proves_zero(to_expr(polynomial, self.generators).xreplace(real))
        return self._proofs[key]

    def is_disguised_zero(self, a: Ratio) -> bool:
        """Whether `a` is provably zero. A proof is sought only for what looks like zero."""
        above = [p for p, exponent in a.parts() if exponent > 0 and not p.is_constant()]
        if not self.is_decidable:
            above = [p for p in above if not excludes_zero(self._enclose(p, FIRST_PRECISION))]
        if any(map(self._proves_zero, above)):
            return True
        if self.is_decidable or not above or not a.powers:
            return False
        with suppress(LimitError):  # (|x| − x)(|x| + x) is zero, though neither factor is
            return self._proves_zero(a.numerator())
        return False

    def is_nonzero(self, a: Ratio) -> bool:
        if not a.body or self.is_disguised_zero(a):
            return False
        if self.is_decidable or any(excludes_zero(self.ball(a, bits)) for bits in precisions()):
            return True
        raise undecidable(self.to_value(a))

    def require_defined(self, a: Ratio) -> None:
        for factor, exponent in a.powers.items():
            if exponent < 0:
                self.is_nonzero(Ratio(factor.polynomial, {}))

    @cached_property
    def _relations(self) -> Relations:
        return Relations(self, self.tower_rules)

    def simplify(self, a: Ratio) -> Ratio:
        if a.typed is not None or (a.body.is_constant() and not a.powers):
            return a
        if self.is_disguised_zero(a):
            return self.zero
        given = a
        try:
            a = self._relations.reduce(a)
            if self.tower_rules:
                a = self._cancel_over_tower(self._relations.reduce(self._rationalize(a)))
        except ZeroDivisionError:  # as with |x| − x and |x| + x, which are never both nonzero
            below = " and ".join(
                quoted(self.to_text(Ratio(f, {}))) for f, e in given.parts() if e < 0
            )
            raise UndecidableError(
                f"The denominators {below} are never all nonzero at once. Give the symbols assumptions "
                "or values."
            ) from None
        value = self._disguised_rational(a)
        return a if value is None else self.from_rational(value)

    def _rationalize(self, a: Ratio) -> Ratio:
        """`a` with its algebraic constants multiplied into one, above the line."""
        outward = {mine: theirs for theirs, mine in self._inward.items()}
        constant, rest = self.tower.one, {}
        a = a.split()
        for factor, exponent in a.powers.items():
            if any(d > 0 and k not in outward for k, d in enumerate(factor.polynomial.degrees())):
                rest[factor] = exponent
            else:
                number = renamed(factor.polynomial, self.tower.ring, outward)
                constant = self.tower.mul(constant, self.tower.power(number, exponent))
        return ratio.times(self._from_tower(constant), Ratio(a.body, rest))

    def _cancel_over_tower(self, a: Ratio) -> Ratio:
        """Cancel what only the number field shows: (x − √2)/(x² − 2) is 1/(x + √2)."""
        below = [f.polynomial for f, exponent in a.powers.items() if exponent < 0]
        terms = sum(len(polynomial) * abs(exponent) for polynomial, exponent in a.parts())
        if not below or terms > _GCD_TERMS or len(self.tower.levels) > _GCD_LEVELS:
            return a
        above = [self._norm(p) for p, exponent in a.parts() if exponent > 0]
        if all(p.gcd(q).is_one() for q in map(self._norm, below) for p in above):
            return a
        inside = self._inward.values()
        names = [x if k in inside else sympy.Dummy() for k, x in enumerate(self.generators)]
        top, bottom = to_expr(a.numerator(), names), to_expr(a.denominator(), names)
        with suppress(sympy.polys.polyerrors.BasePolynomialError, NotImplementedError, ValueError):
            variables = [x for x in names if x.is_Dummy]
            cancelled = sympy.cancel(top / bottom, *variables, extension=True)
            b = self.convert(cancelled.xreplace(dict(zip(names, self.generators))))
            if self.is_disguised_zero(self.sub(a, b)) or self.is_zero(self.sub(a, b)):
                return Ratio(b.body, b.powers)
        return a

    def _norm(self, polynomial: Polynomial) -> Polynomial:
        for rule in self.tower_rules:
            if polynomial.degrees()[rule.variable] > 0:
                relation = self.ring.gen(rule.variable) ** rule.degree - rule.value.body
                polynomial = polynomial.resultant(relation, rule.variable)
        return polynomial

    def _disguised_rational(self, a: Ratio) -> RationalNumber | None:
        """The rational number that `a` provably is, guessed from its enclosures, or None."""
        if self.is_decidable or (a.body.is_constant() and not a.powers):
            return super().as_rational(a)
        variants = self.at_each_point()
        balls = [domain.ball(a, 4 * FIRST_PRECISION) for domain, _ in zip(variants, range(2))]
        if not balls[0].is_finite() or not balls[0].overlaps(balls[-1]):
            return None
        mantissa, exponent = map(int, balls[0].real.mid().man_exp())
        if abs(exponent) > 4096:
            return None
        guess = mpq((mantissa * Fraction(2) ** exponent).limit_denominator(2**FIRST_PRECISION))
        difference = self.sub(a, self.from_rational(guess))
        looks_zero = not excludes_zero(self.ball(difference, 4 * FIRST_PRECISION))
        return guess if looks_zero and self.is_disguised_zero(difference) else None

    def as_rational(self, a: Ratio) -> RationalNumber | None:
        return super().as_rational(self.simplify(Ratio(a.body, a.powers)))
