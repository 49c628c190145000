"""Rational functions held as a polynomial times powers of irreducible ones.

Denominators are always factored, so cancelling takes exact divisions and never a gcd. In an
elimination these are the divisions of Bareiss: with minors as numerators,

    N[i,j]/p − N[i,k]·N[k,j]/(N[k,k]·p) = ((N[i,j]·N[k,k] − N[i,k]·N[k,j]) / p) / N[k,k].

Factors that the terms of a sum share stay outside it, so structure is never multiplied out.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from .polynomials import Polynomial, exact_quotient, factor_polynomial, is_constant_polynomial
from .size_limits import multiply, require_power_within_limits

if TYPE_CHECKING:
    from sympy import Expr

_MAX_TERMS_TO_FACTOR = 2000  # by default, a polynomial with more terms is not factored for display
_MAX_DEGREE_TO_FACTOR = 30  # nor is one whose degree and number of terms both exceed this
_MIN_TERMS_TO_HASH_BY_LENGTH = 8  # a polynomial with this many terms is hashed by its length alone


class IrreducibleFactor:
    """A hashable irreducible polynomial.

    It is primitive with a positive leading coefficient, or monic over GF(p).
    """

    __slots__ = ("_hash", "polynomial")

    def __init__(self, polynomial: Polynomial) -> None:
        self.polynomial = polynomial
        self._hash = hash(
            str(polynomial) if len(polynomial) < _MIN_TERMS_TO_HASH_BY_LENGTH else len(polynomial)
        )

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, IrreducibleFactor) and self.polynomial == other.polynomial


FactorExponents = dict[IrreducibleFactor, int]


class Ratio:
    """A rational function: the polynomial `unfactored` times the product of `powers`.

    No factor with a negative exponent divides `unfactored`. `source_expr` is the
    expression that the element was read from, if any.
    """

    __slots__ = ("_factored", "powers", "source_expr", "unfactored")

    def __init__(
        self, body: Polynomial, powers: FactorExponents, typed: Expr | None = None
    ) -> None:
        self.unfactored = body
        self.powers = powers if body else {}
        self.source_expr = typed
        self._factored: Ratio | None = None

    def factored(self) -> Ratio:
        """Return the same element fully factored, so that `unfactored` is a constant."""
        if is_constant_polynomial(self.unfactored):
            return self
        if self._factored is None:
            constant, parts = factor_polynomial(self.unfactored)
            powers = {
                IrreducibleFactor(polynomial): int(exponent) for polynomial, exponent in parts
            }
            self._factored = Ratio(
                self.unfactored.context().constant(constant), _multiply_powers(self.powers, powers)
            )
        return self._factored

    def factored_if_cheap(self, max_terms: int = _MAX_TERMS_TO_FACTOR) -> Ratio:
        """Return the same element, factored if that is cheap and does not make it much longer.

        A polynomial with more than `max_terms` terms is left as it is.
        """
        body = self.unfactored
        if not 1 < len(body) <= max_terms:
            return self
        if (
            len(body) > _MAX_DEGREE_TO_FACTOR
            and max(map(int, body.degrees())) > _MAX_DEGREE_TO_FACTOR
        ):
            monomial = Ratio(body.term_content(), {})
            return times(monomial.factored(), Ratio(body / monomial.unfactored, self.powers))
        new_factors = self.factored().powers.keys() - self.powers.keys()
        # The factors can be far longer than their product, as those of x**9 - 1 are.
        is_short = sum(len(f.polynomial) for f in new_factors) <= 2 * len(body)
        return self.factored() if is_short else self

    def numerator(self) -> Polynomial:
        """Return the numerator, multiplied out."""
        return _expand(self.unfactored, {f: e for f, e in self.powers.items() if e > 0})

    def denominator(self) -> Polynomial:
        """Return the denominator, multiplied out."""
        one = self.unfactored.context().constant(1)
        return _expand(one, {f: -e for f, e in self.powers.items() if e < 0})

    def has_denominator(self) -> bool:
        """True if some factor has a negative exponent."""
        return any(exponent < 0 for exponent in self.powers.values())

    def polynomial_powers(self) -> list[tuple[Polynomial, int]]:
        """Return the polynomials whose powers multiply to this element, with their exponents."""
        return [(self.unfactored, 1), *((f.polynomial, e) for f, e in self.powers.items())]


def _multiply_powers(a: FactorExponents, b: FactorExponents) -> FactorExponents:
    """Return the product of two maps from factors to exponents, by adding the exponents.

    The result may be one of the arguments itself.
    """
    if not a or not b:
        return a or b
    merged = dict(a)
    for factor, exponent in b.items():
        merged[factor] = merged.get(factor, 0) + exponent
    return {factor: exponent for factor, exponent in merged.items() if exponent}


def _expand(body: Polynomial, powers: FactorExponents) -> Polynomial:
    """Return `body` times `powers`, multiplied out. The exponents must be positive."""
    for factor, exponent in powers.items():
        require_power_within_limits(factor.polynomial, exponent)
        body = multiply(body, factor.polynomial**exponent if exponent > 1 else factor.polynomial)
    return body


def _cancel_denominator_factors(
    body: Polynomial, powers: FactorExponents, candidates: list[IrreducibleFactor]
) -> tuple[Polynomial, FactorExponents]:
    """Cancel common factors of the polynomial `body` and the denominator, and return both parts.

    `powers` maps factors to exponents, negative in the denominator. Only the factors in
    `candidates` are tried.
    """
    for factor in candidates:
        while powers.get(factor, 0) < 0 and not is_constant_polynomial(body):
            divided = exact_quotient(body, factor.polynomial)
            if divided is None:
                break
            body, powers = divided, _multiply_powers(powers, {factor: 1})
    return body, powers


def times(a: Ratio, b: Ratio) -> Ratio:
    """Return a·b in lowest terms."""
    if not a.powers and not b.powers:
        return Ratio(multiply(a.unfactored, b.unfactored), {})
    powers = _multiply_powers(a.powers, b.powers)
    left, powers = _cancel_denominator_factors(
        a.unfactored, powers, [f for f in b.powers if a.powers.get(f, 0) >= 0]
    )
    right, powers = _cancel_denominator_factors(
        b.unfactored, powers, [f for f in a.powers if b.powers.get(f, 0) >= 0]
    )
    return Ratio(multiply(left, right), powers)


def plus(a: Ratio, b: Ratio) -> Ratio:
    """Return a + b in lowest terms. Factors that a and b share are not multiplied out."""
    if not a.unfactored or not b.unfactored:
        return a if a.unfactored else b
    if not a.powers and not b.powers:
        return Ratio(a.unfactored + b.unfactored, {})
    exponents = {f: (a.powers.get(f, 0), b.powers.get(f, 0)) for f in a.powers | b.powers}
    left = _expand(a.unfactored, {f: x - y for f, (x, y) in exponents.items() if x > y})
    right = _expand(b.unfactored, {f: y - x for f, (x, y) in exponents.items() if y > x})
    shared = {f: min(pair) for f, pair in exponents.items() if min(pair)}
    # A factor with unequal exponents divides one term only, and so not the sum.
    candidates = [f for f, (x, y) in exponents.items() if x == y]
    return Ratio(*_cancel_denominator_factors(left + right, shared, candidates))


def negative(a: Ratio) -> Ratio:
    """Return −a."""
    return Ratio(-a.unfactored, a.powers)


def power(a: Ratio, exponent: int) -> Ratio:
    """Return a to an integer power. Raises `ZeroDivisionError` for a negative power of zero."""
    if exponent < 0 and not a.unfactored:
        raise ZeroDivisionError
    require_power_within_limits(a.unfactored, exponent)
    for factor, e in a.powers.items():
        require_power_within_limits(factor.polynomial, e * exponent)
    if exponent < 0 or len(a.unfactored) > 1:
        a = a.factored()
    body = a.unfactored if exponent >= 0 else a.unfactored.context().constant(1) / a.unfactored
    powers = {f: e * exponent for f, e in a.powers.items()} if exponent else {}
    return Ratio(body ** abs(exponent), powers)
