"""Rational functions reduced by relations among their variables."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import lru_cache
from math import prod
from typing import NamedTuple

from flint import fmpq_mpoly_ctx
from sympy import Expr

from . import ratio
from .polynomials import Polynomial, map_variables
from .ratio import IrreducibleFactor, Ratio
from .size_limits import multiply
from .tower import Tower

_MAX_TERMS_EXPANDED_TO_SHORTEN = (
    5000  # products are multiplied out in search of a shorter form up to this
)


class PowerRelation(NamedTuple):
    """An equation: the variable of index `variable`, to the power `degree`, equals `value`."""

    variable: int
    degree: int
    value: Ratio


def reduce_polynomial(polynomial: Polynomial, relation: PowerRelation) -> Ratio:
    """Return the polynomial with x^d replaced by v until its degree in x is below d.

    `relation` is the equation x^d = v.
    """
    numerator, denominator = relation.value.numerator(), relation.value.denominator()
    monomial = polynomial.context().gen(relation.variable) ** relation.degree
    rounds = 0
    while polynomial.degrees()[relation.variable] >= relation.degree:
        high, low = divmod(polynomial, monomial)
        polynomial = multiply(high, numerator) + multiply(low, denominator)
        rounds += 1
    return ratio.times(Ratio(polynomial, {}), ratio.power(Ratio(denominator, {}), -rounds))


def reduce_polynomial_cached(polynomial: Polynomial, relation: PowerRelation) -> Ratio:
    """Return `reduce_polynomial` of the arguments, from a cache if the polynomial is short.

    The entries of a result share their denominators, so this saves factoring them again.
    """
    if len(polynomial) > _MAX_TERMS_EXPANDED_TO_SHORTEN:
        return reduce_polynomial(polynomial, relation)
    return _reduce_factor_by_relation(IrreducibleFactor(polynomial), relation)


@lru_cache(256)
def _reduce_factor_by_relation(factor: IrreducibleFactor, relation: PowerRelation) -> Ratio:
    return reduce_polynomial(factor.polynomial, relation)


def apply_relation(a: Ratio, relation: PowerRelation, jointly: bool = False) -> Ratio:
    """Return `a` reduced by a relation, factor by factor.

    With `jointly`, the factors that share a variable with the relation are multiplied out first,
    unless their product would be too long.
    """
    variables = {relation.variable}
    if jointly:
        for polynomial, _ in relation.value.polynomial_powers():
            variables |= {k for k, degree in enumerate(polynomial.degrees()) if degree > 0}
    min_degree = 1 if jointly else relation.degree

    def is_affected(polynomial: Polynomial) -> bool:
        degrees = polynomial.degrees()
        return any(degrees[k] >= min_degree for k in variables)

    affected_powers = {f: e for f, e in a.powers.items() if is_affected(f.polynomial)}
    if not affected_powers and not is_affected(a.unfactored):
        return a
    affected = Ratio(a.unfactored, affected_powers)
    parts = affected.polynomial_powers()
    if jointly:
        if prod(len(p) ** min(abs(e), 20) for p, e in parts) > _MAX_TERMS_EXPANDED_TO_SHORTEN * len(
            a.unfactored
        ):
            return a
        parts = [(affected.numerator(), 1), (affected.denominator(), -1)]
    other_powers: dict[IrreducibleFactor, int] = {
        f: e for f, e in a.powers.items() if f not in affected_powers
    }
    result = Ratio(a.unfactored.context().constant(1), other_powers)
    for polynomial, exponent in parts:
        result = ratio.times(
            result, ratio.power(reduce_polynomial_cached(polynomial, relation), exponent)
        )
    return result


def norm_by_resultants(polynomial: Polynomial, relations: Iterable[PowerRelation]) -> Polynomial:
    """Return the norm of `polynomial` by iterated resultants, up to denominators.

    The norm is the product of its conjugates. Give the relation of the last generator first.
    """
    for variable, degree, value in relations:
        if polynomial.degrees()[variable] > 0:
            power = polynomial.context().gen(variable) ** degree
            polynomial = polynomial.resultant(
                power * value.denominator() - value.numerator(), variable
            )
    return polynomial


class NumberFieldRingEmbedding:
    """The embedding of a number field in a polynomial ring that has its generators as variables.

    `index` gives the ring's variable for a generator. `generator_indices` are those indices, and
    `relations` are the generators' minimal polynomials, the last generator first.
    """

    def __init__(self, tower: Tower, ring: fmpq_mpoly_ctx, index: Callable[[Expr], int]) -> None:
        self.tower, self.ring = tower, ring
        self._ring_index = {level.variable_index: index(level.generator) for level in tower.levels}
        self._tower_index = {in_ring: in_tower for in_tower, in_ring in self._ring_index.items()}
        self.generator_indices = self._tower_index.keys()
        self.relations = [
            PowerRelation(
                self._ring_index[k], degree, self.to_ring(tower.ring.gen(k) ** degree - f)
            )
            for _, k, degree, f in reversed(tower.levels)
        ]

    def to_ring(self, number: Polynomial) -> Ratio:
        """Return an element of the number field as a rational function over the ring."""
        return Ratio(map_variables(number, self.ring, self._ring_index), {})

    def to_number_field(self, polynomial: Polynomial) -> Polynomial | None:
        """Return a polynomial as an element of the number field, or None if it has other variables."""
        if any(d > 0 and k not in self._tower_index for k, d in enumerate(polynomial.degrees())):
            return None
        return self.tower.reduce(map_variables(polynomial, self.tower.ring, self._tower_index))

    def rationalized(self, a: Ratio) -> Ratio:
        """Return `a` with its algebraic constant factors multiplied into one, in the numerator."""
        tower = self.tower
        a = a.factored()
        constant = tower.one
        rest = {}
        for factor, exponent in a.powers.items():
            if (number := self.to_number_field(factor.polynomial)) is None:
                rest[factor] = exponent
            else:
                constant = tower.mul(constant, tower.power(number, exponent))
        return ratio.times(self.to_ring(constant), Ratio(a.unfactored, rest))
