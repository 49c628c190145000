"""Rational functions held as a polynomial times powers of irreducible ones.

Denominators are always factored, so cancelling takes exact divisions and never a gcd. In an
elimination these are the divisions of Bareiss: with minors as numerators,

    N[i,j]/p − N[i,k]·N[k,j]/(N[k,k]·p) = ((N[i,j]·N[k,k] − N[i,k]·N[k,j]) / p) / N[k,k].

Factors that the terms of a sum share stay outside it, so structure is never multiplied out.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from .growth import multiply, require_power_of
from .polynomials import Polynomial, factors, is_number, quotient

if TYPE_CHECKING:
    from sympy import Expr

_FACTORED_TERMS, _FACTORED_DEGREE = 2000, 30


class Factor:
    """An irreducible polynomial, primitive with a positive lead, or monic over GF(p)."""

    __slots__ = ("_hash", "polynomial")

    def __init__(self, polynomial: Polynomial) -> None:
        self.polynomial = polynomial
        self._hash = hash(str(polynomial) if len(polynomial) < 8 else len(polynomial))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Factor) and self.polynomial == other.polynomial


Powers = dict[Factor, int]


class Ratio:
    """`body` times the product of `powers`. No factor with a negative exponent divides `body`.

    `typed` is the expression that the element was read from, if any.
    """

    __slots__ = ("_split", "body", "powers", "typed")

    def __init__(self, body: Polynomial, powers: Powers, typed: Expr | None = None) -> None:
        self.body, self.powers, self.typed = body, powers if body else {}, typed
        self._split: Ratio | None = None

    def split(self) -> Ratio:
        """The same element with a constant body."""
        if is_number(self.body):
            return self
        if self._split is None:
            constant, parts = factors(self.body)
            found = {Factor(polynomial): int(exponent) for polynomial, exponent in parts}
            self._split = Ratio(self.body.context().constant(constant), _merged(self.powers, found))
        return self._split

    def tidied(self, most: int = _FACTORED_TERMS) -> Ratio:
        """With its body factored, if that is cheap and has at `most` these many terms."""
        body = self.body
        if not 1 < len(body) <= most:
            return self
        if len(body) > _FACTORED_DEGREE and max(map(int, body.degrees())) > _FACTORED_DEGREE:
            monomial = Ratio(body.term_content(), {})
            return times(monomial.split(), Ratio(body / monomial.body, self.powers))
        added = self.split().powers.keys() - self.powers.keys()
        is_plainer = sum(len(f.polynomial) for f in added) <= 2 * len(body)  # not so for x**9 - 1
        return self.split() if is_plainer else self

    def numerator(self) -> Polynomial:
        return _expand(self.body, {f: e for f, e in self.powers.items() if e > 0})

    def denominator(self) -> Polynomial:
        one = self.body.context().constant(1)
        return _expand(one, {f: -e for f, e in self.powers.items() if e < 0})

    def has_denominator(self) -> bool:
        return any(exponent < 0 for exponent in self.powers.values())

    def parts(self) -> list[tuple[Polynomial, int]]:
        return [(self.body, 1), *((f.polynomial, e) for f, e in self.powers.items())]


def _merged(a: Powers, b: Powers) -> Powers:
    if not a or not b:
        return a or b
    merged = dict(a)
    for factor, exponent in b.items():
        merged[factor] = merged.get(factor, 0) + exponent
    return {factor: exponent for factor, exponent in merged.items() if exponent}


def _expand(body: Polynomial, powers: Powers) -> Polynomial:
    for factor, exponent in powers.items():
        require_power_of(factor.polynomial, exponent)
        body = multiply(body, factor.polynomial**exponent if exponent > 1 else factor.polynomial)
    return body


def _cancel(body: Polynomial, powers: Powers, suspects: list[Factor]) -> tuple[Polynomial, Powers]:
    """Divide `body` by those of `suspects` that divide it and are in the denominator."""
    for factor in suspects:
        while powers.get(factor, 0) < 0 and not is_number(body):
            smaller = quotient(body, factor.polynomial)
            if smaller is None:
                break
            body, powers = smaller, _merged(powers, {factor: 1})
    return body, powers


def times(a: Ratio, b: Ratio) -> Ratio:
    if not a.powers and not b.powers:
        return Ratio(multiply(a.body, b.body), {})
    powers = _merged(a.powers, b.powers)
    left, powers = _cancel(a.body, powers, [f for f in b.powers if a.powers.get(f, 0) >= 0])
    right, powers = _cancel(b.body, powers, [f for f in a.powers if b.powers.get(f, 0) >= 0])
    return Ratio(multiply(left, right), powers)


def plus(a: Ratio, b: Ratio) -> Ratio:
    if not a.body or not b.body:
        return a if a.body else b
    if not a.powers and not b.powers:
        return Ratio(a.body + b.body, {})
    exponents = {f: (a.powers.get(f, 0), b.powers.get(f, 0)) for f in a.powers | b.powers}
    left = _expand(a.body, {f: x - y for f, (x, y) in exponents.items() if x > y})
    right = _expand(b.body, {f: y - x for f, (x, y) in exponents.items() if y > x})
    shared = {f: min(pair) for f, pair in exponents.items() if min(pair)}
    # A factor with unequal exponents divides one term only, and so not the sum.
    return Ratio(*_cancel(left + right, shared, [f for f, (x, y) in exponents.items() if x == y]))


def negative(a: Ratio) -> Ratio:
    return Ratio(-a.body, a.powers)


def power(a: Ratio, exponent: int) -> Ratio:
    if exponent < 0 and not a.body:
        raise ZeroDivisionError
    require_power_of(a.body, exponent)
    for factor, e in a.powers.items():
        require_power_of(factor.polynomial, e * exponent)
    if exponent < 0 or len(a.body) > 1:
        a = a.split()
    body = a.body if exponent >= 0 else a.body.context().constant(1) / a.body
    powers = {f: e * exponent for f, e in a.powers.items()} if exponent else {}
    return Ratio(body ** abs(exponent), powers)
