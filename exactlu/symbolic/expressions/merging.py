"""Products of exponentials and of square roots, merged as SymPy merges them but far quicker."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache, lru_cache
from math import gcd

import sympy
from flint import fmpq
from sympy import Expr

from ...domains.ring import T
from .assembling import is_inert
from .holding import held, is_delicate

Power = tuple[Expr, int]


@lru_cache(2**12)
def is_mergeable(piece: Expr) -> bool:
    """Whether it is inert, I, the square root of an integer, or exp of a product of symbols."""
    if isinstance(piece, sympy.exp):
        _, product = piece.exp.as_coeff_Mul(rational=True)
        factors = [x for x in sympy.Mul.make_args(product) if x is not sympy.I]
        bases = [x.base if x.is_Pow and x.exp.is_Integer else x for x in factors]
        return bool(bases) and all(x.is_Symbol for x in bases) and not is_delicate(piece)
    if piece.is_Pow:
        return piece.base.is_Integer and piece.exp is sympy.S.Half and not is_delicate(piece)
    return piece is sympy.I or is_inert(piece)


def merged_terms(
    numbers: Iterable[fmpq], monomials: Iterable[Iterable[T]], meaning: Callable[[T], Power]
) -> dict[frozenset[Power], fmpq]:
    """Return the nonzero coefficient of each monomial, once its powers of such pieces are merged."""
    terms: dict[frozenset[Power], fmpq] = {}
    power_of = cache(meaning)
    for number, monomial in zip(numbers, monomials):
        factor, powers = _merged(map(power_of, monomial))
        terms[powers] = terms.get(powers, fmpq()) + factor * number
    return {powers: number for powers, number in terms.items() if number}


def _merged(powers: Iterable[Power]) -> tuple[int, frozenset[Power]]:
    """Return a product of powers as an integer and the powers that SymPy would leave."""
    factor, radicand = 1, 1
    kept: list[Power] = []
    rates: dict[Expr, fmpq] = {}
    for piece, exponent in powers:
        if isinstance(piece, sympy.exp):
            rate, product = _rate_and_product(piece)
            rates[product] = rates.get(product, fmpq()) + exponent * rate
        elif piece.is_Pow:
            factor *= piece.base.p ** (exponent // 2)
            if exponent % 2:
                common = gcd(radicand, piece.base.p)
                factor *= common
                radicand = radicand * piece.base.p // common**2
        elif piece is sympy.I:
            factor *= (-1) ** (exponent // 2)
            if exponent % 2:
                kept.append((piece, 1))
        else:
            kept.append((piece, exponent))
    kept += [(_exponential(int(r.p), int(r.q), product), 1) for product, r in rates.items() if r]
    if radicand > 1:
        kept.append((held(sympy.Pow, sympy.Integer(radicand), sympy.S.Half), 1))
    return factor, frozenset(kept)


@lru_cache(2**12)
def _rate_and_product(exponential: Expr) -> tuple[fmpq, Expr]:
    rate, product = exponential.exp.as_coeff_Mul(rational=True)
    return fmpq(rate.p, rate.q), product


@lru_cache(2**12)
def _exponential(numerator: int, denominator: int, product: Expr) -> Expr:
    return held(sympy.exp, sympy.Rational(numerator, denominator) * product)
