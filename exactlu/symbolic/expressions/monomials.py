"""Products of indeterminates in the form that SymPy would give them, computed far quicker."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache, lru_cache
from math import gcd

import sympy
from flint import fmpq
from sympy import Expr
from sympy.core.function import AppliedUndef

from ...domains.ring import T
from .unevaluated import sympy_may_rewrite_unproved, unevaluated

_CLASSES_WITH_UNCHANGED_POWERS = (
    *(sympy.Symbol, sympy.Indexed, AppliedUndef, sympy.Derivative, sympy.CRootOf),
    *(sympy.sin, sympy.cos, sympy.tan, sympy.sinh, sympy.cosh, sympy.log),
)


@lru_cache(2**12)
def sympy_leaves_powers_alone(indeterminate: Expr) -> bool:
    """True if SymPy leaves the powers of an indeterminate alone, in any product of such powers."""
    if indeterminate is sympy.pi:
        return True
    return isinstance(
        indeterminate, _CLASSES_WITH_UNCHANGED_POWERS
    ) and not sympy_may_rewrite_unproved(indeterminate)


Power = tuple[Expr, int]


@lru_cache(2**12)
def has_mergeable_powers(indeterminate: Expr) -> bool:
    """True if `terms_with_powers_merged` can multiply the powers of an indeterminate.

    It must be I, the square root of an integer, exp of a product of symbols, or one whose powers
    SymPy leaves alone.
    """
    if isinstance(indeterminate, sympy.exp):
        _, product = indeterminate.exp.as_coeff_Mul(rational=True)
        factors = [x for x in sympy.Mul.make_args(product) if x is not sympy.I]
        bases = [x.base if x.is_Pow and x.exp.is_Integer else x for x in factors]
        return (
            bool(bases)
            and all(x.is_Symbol for x in bases)
            and not sympy_may_rewrite_unproved(indeterminate)
        )
    if indeterminate.is_Pow:
        return (
            indeterminate.base.is_Integer
            and indeterminate.exp is sympy.S.Half
            and not sympy_may_rewrite_unproved(indeterminate)
        )
    return indeterminate is sympy.I or sympy_leaves_powers_alone(indeterminate)


def terms_with_powers_merged(
    coefficients: Iterable[fmpq], monomials: Iterable[Iterable[T]], power_of: Callable[[T], Power]
) -> dict[frozenset[Power], fmpq]:
    """Return a polynomial's nonzero terms, after multiplying together its roots and exponentials.

    The result maps each monomial to its coefficient. For example, √2·√3 becomes √6. A monomial is a
    collection of labels, and `power_of` gives the base and exponent of a label.
    """
    terms: dict[frozenset[Power], fmpq] = {}
    cached_power_of = cache(power_of)
    for coefficient, monomial in zip(coefficients, monomials):
        factor, powers = _merge_powers(map(cached_power_of, monomial))
        terms[powers] = terms.get(powers, fmpq()) + factor * coefficient
    return {powers: coefficient for powers, coefficient in terms.items() if coefficient}


def _merge_powers(powers: Iterable[Power]) -> tuple[int, frozenset[Power]]:
    """Multiply powers together as SymPy would, and return an integer factor and the other powers.

    For example, √2·√6 gives 2 and √3.
    """
    factor = radicand = 1
    remaining: list[Power] = []
    rates: dict[Expr, fmpq] = {}
    for indeterminate, exponent in powers:
        if isinstance(indeterminate, sympy.exp):
            rate, product = _exponent_coefficient_and_rest(indeterminate)
            rates[product] = rates.get(product, fmpq()) + exponent * rate
        elif indeterminate.is_Pow:
            factor *= indeterminate.base.p ** (exponent // 2)
            if exponent % 2:
                common = gcd(radicand, indeterminate.base.p)
                factor *= common
                radicand = radicand * indeterminate.base.p // common**2
        elif indeterminate is sympy.I:
            factor *= (-1) ** (exponent // 2)
            if exponent % 2:
                remaining.append((indeterminate, 1))
        else:
            remaining.append((indeterminate, exponent))
    remaining += [
        (_unevaluated_exp(int(r.p), int(r.q), product), 1) for product, r in rates.items() if r
    ]
    if radicand > 1:
        remaining.append((unevaluated(sympy.Pow, sympy.Integer(radicand), sympy.S.Half), 1))
    return factor, frozenset(remaining)


@lru_cache(2**12)
def _exponent_coefficient_and_rest(exponential: Expr) -> tuple[fmpq, Expr]:
    """Return the rational r and the product u of exp(r·u)."""
    rate, product = exponential.exp.as_coeff_Mul(rational=True)
    return fmpq(rate.p, rate.q), product


@lru_cache(2**12)
def _unevaluated_exp(numerator: int, denominator: int, product: Expr) -> Expr:
    """Return exp(numerator / denominator · product), unevaluated."""
    return unevaluated(sympy.exp, sympy.Rational(numerator, denominator) * product)
