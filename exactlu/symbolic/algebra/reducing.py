"""Rational functions reduced by relations among their variables."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import lru_cache
from math import prod
from typing import NamedTuple

from flint import fmpq_mpoly_ctx
from sympy import Expr

from . import ratio
from .growth import multiply
from .polynomials import Polynomial, renamed
from .ratio import Factor, Ratio
from .tower import Tower

_EXPANDED_TERMS = 5000  # products are multiplied out in search of a shorter form up to this


class Relation(NamedTuple):
    """The `variable` of this index, to the power `degree`, is `value`."""

    variable: int
    degree: int
    value: Ratio


def reduce_polynomial(polynomial: Polynomial, rule: Relation) -> Ratio:
    """The polynomial, of a degree below the rule's in the rule's variable."""
    top, bottom = rule.value.numerator(), rule.value.denominator()
    monomial = polynomial.context().gen(rule.variable) ** rule.degree
    rounds = 0
    while polynomial.degrees()[rule.variable] >= rule.degree:
        high, low = divmod(polynomial, monomial)
        polynomial = multiply(high, top) + multiply(low, bottom)
        rounds += 1
    return ratio.times(Ratio(polynomial, {}), ratio.power(Ratio(bottom, {}), -rounds))


def reduced(polynomial: Polynomial, rule: Relation) -> Ratio:
    """The same, remembered with its factors: the entries of a result share their denominators."""
    if len(polynomial) > _EXPANDED_TERMS:
        return reduce_polynomial(polynomial, rule)
    return _reduced(Factor(polynomial), rule)


@lru_cache(256)
def _reduced(factor: Factor, rule: Relation) -> Ratio:
    return reduce_polynomial(factor.polynomial, rule)


def apply(a: Ratio, rule: Relation, jointly: bool = False) -> Ratio:
    """`a` reduced by a rule: factor by factor, or with the factors that it concerns multiplied out."""
    concerned = {rule.variable}
    if jointly:
        for polynomial, _ in rule.value.parts():
            concerned |= {k for k, degree in enumerate(polynomial.degrees()) if degree > 0}
    least = 1 if jointly else rule.degree

    def touched(polynomial: Polynomial) -> bool:
        degrees = polynomial.degrees()
        return any(degrees[k] >= least for k in concerned)

    moved = {f: e for f, e in a.powers.items() if touched(f.polynomial)}
    if not moved and not touched(a.body):
        return a
    taken = Ratio(a.body, moved)
    parts = taken.parts()
    if jointly:
        if prod(len(p) ** min(abs(e), 20) for p, e in parts) > _EXPANDED_TERMS * len(a.body):
            return a
        parts = [(taken.numerator(), 1), (taken.denominator(), -1)]
    kept: dict[Factor, int] = {f: e for f, e in a.powers.items() if f not in moved}
    result = Ratio(a.body.context().constant(1), kept)
    for polynomial, exponent in parts:
        result = ratio.times(result, ratio.power(reduced(polynomial, rule), exponent))
    return result


def norm(polynomial: Polynomial, relations: Iterable[Relation]) -> Polynomial:
    """The product of its conjugates, times denominators. Outer relations come first."""
    for variable, degree, value in relations:
        if polynomial.degrees()[variable] > 0:
            power = polynomial.context().gen(variable) ** degree
            polynomial = polynomial.resultant(
                power * value.denominator() - value.numerator(), variable
            )
    return polynomial


class Numbers:
    """A tower of algebraic numbers among the variables of a larger ring."""

    def __init__(self, tower: Tower, ring: fmpq_mpoly_ctx, index: Callable[[Expr], int]) -> None:
        self.tower, self.ring = tower, ring
        self._inward = {level.variable: index(level.generator) for level in tower.levels}
        self._outward = {mine: theirs for theirs, mine in self._inward.items()}
        self.variables = self._outward.keys()
        self.relations = [
            Relation(self._inward[k], degree, self.inside(tower.ring.gen(k) ** degree - f))
            for _, k, degree, f in reversed(tower.levels)
        ]

    def inside(self, number: Polynomial) -> Ratio:
        return Ratio(renamed(number, self.ring, self._inward), {})

    def outside(self, polynomial: Polynomial) -> Polynomial | None:
        """As an element of the tower, if it is one."""
        if any(d > 0 and k not in self._outward for k, d in enumerate(polynomial.degrees())):
            return None
        return self.tower.reduce(renamed(polynomial, self.tower.ring, self._outward))

    def rationalized(self, a: Ratio) -> Ratio:
        """`a` with its algebraic constants multiplied into one, above the line."""
        tower, a = self.tower, a.split()
        constant, rest = tower.one, {}
        for factor, exponent in a.powers.items():
            if (number := self.outside(factor.polynomial)) is None:
                rest[factor] = exponent
            else:
                constant = tower.mul(constant, tower.power(number, exponent))
        return ratio.times(self.inside(constant), Ratio(a.body, rest))
