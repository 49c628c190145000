"""FLINT's multivariate polynomials: their rings, their factors, and their way to SymPy."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial, reduce
from typing import Any, cast

import sympy
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz_mod_mpoly_ctx, nmod_mpoly_ctx
from flint.utils.flint_exceptions import DomainError
from gmpy2 import lcm, mpz
from sympy import Expr

from ...domains.domain import Domain
from ...domains.ring import E, in_pairs
from ...runtime.limiting import FORMULAS_REMEDY, limit, passed, require
from ...runtime.memory import require_memory, uncollected
from ..expressions.assembling import assembled, is_inert
from ..expressions.holding import Shield
from ..expressions.merging import is_mergeable, merged_terms
from .growth import require_room

# Modulo a prime they are of two other classes, which have the same methods.
Polynomial = fmpq_mpoly
Frozen = list[tuple[tuple[int, ...], int, int]]  # exponents, numerator, denominator
_NARROW, _WIDE = 16, 400  # variables: past the first, a term counts as several in factoring
_HARD_DEGREE = 40  # in every variable


def ring(size: int, characteristic: int) -> fmpq_mpoly_ctx:
    """Polynomials in `size` variables over the prime field."""
    names = ("x", max(size, 1))
    if not characteristic:
        return fmpq_mpoly_ctx.get(names, "lex")
    kind: Any = nmod_mpoly_ctx if characteristic < 2**64 else fmpz_mod_mpoly_ctx
    return kind.get(names, modulus=characteristic, ordering="lex")


def is_number(a: Polynomial) -> bool:
    """FLINT's own test goes through every term."""
    return len(a) < 2 and a.is_constant()


def quotient(a: Polynomial, b: Polynomial) -> Polynomial | None:
    """a / b if that is a polynomial."""
    try:
        return a / b
    except DomainError:
        return None


def renamed(a: Polynomial, target: fmpq_mpoly_ctx, mapping: dict[int, int]) -> Polynomial:
    """`a` in another ring, where variable k becomes variable `mapping[k]`."""
    if is_number(a):
        return target.constant(a.leading_coefficient())
    if a.context() is not target:
        return a.project_to_context(target, mapping=dict(mapping.items()))
    # Rings of one size are one object, and then project_to_context would ignore the mapping.
    return a.compose(*(target.gen(mapping.get(k, k)) for k in range(target.nvars())))


def at_images(a: Polynomial, images: Mapping[int, E], domain: Domain[E]) -> E:
    """`a` with an element of `field` for each variable that it has."""
    terms = [domain.zero]
    for exponents, c in a.terms():
        powers = [domain.power(images[k], int(e)) for k, e in enumerate(exponents) if e]
        terms.append(domain.product([domain.from_rational(to_number(c)), *powers]))
    return in_pairs(domain.add, terms)


def factors(a: Polynomial) -> tuple[fmpq, list[tuple[Polynomial, int]]]:
    """The constant and the irreducible factors. Modulo a large prime, only square-free ones."""
    wide, degrees = a.context(), list(a.degrees())
    require_room(4 * len(a), a)
    used = [k for k, degree in enumerate(degrees) if degree > 0]
    is_narrower = len(degrees) > _NARROW and 0 < len(used) < len(degrees)
    if is_narrower and len(a) * len(degrees) / _NARROW > limit("terms"):
        raise passed("terms", f"{FORMULAS_REMEDY}a polynomial has too many terms and symbols")
    if len(a) > 1000 and len(degrees) < _WIDE and isinstance(a, fmpq_mpoly) and 1 in degrees:
        slope = a.derivative(degrees.index(1))
        if slope.gcd(a).is_one():  # every factor has that variable, so there is one
            content = _content(a)
            return content, [(a / content, 1)]
    if is_narrower:  # FLINT is slowed by variables that do not occur
        narrow = ring(len(used), 0 if isinstance(a, fmpq_mpoly) else int(cast(Any, wide).modulus()))
        constant, found = factors(renamed(a, narrow, {k: t for t, k in enumerate(used)}))
        return constant, [(renamed(f, wide, dict(enumerate(used))), e) for f, e in found]
    if _is_shown_irreducible(a):
        return a.factor_squarefree()
    try:
        return a.factor()
    except OverflowError:  # python-flint cannot sort factors modulo a large prime
        return a.factor_squarefree()


def _content(a: Polynomial) -> fmpq:
    """What leaves coprime integers, with a positive lead."""
    found = reduce(fmpq.gcd, a.coeffs())
    return found if a.leading_coefficient() > 0 else -found


def _is_shown_irreducible(a: Polynomial) -> bool:
    """FLINT can take exponential time on x^300 + y^300 + 1, and nothing interrupts it.

    If the coefficients of the powers of x have no common factor, any factors both have x in them,
    and stay factors wherever the other variables get values that keep the degree.
    """
    degrees = {k: int(degree) for k, degree in enumerate(a.degrees()) if degree > 0}
    if len(degrees) < 2 or min(degrees.values()) < _HARD_DEGREE:
        return False
    x = min(degrees, key=degrees.__getitem__)
    require("degree", 10 * degrees[x], "a polynomial in several variables is too hard to factor")
    if not isinstance(a.leading_coefficient(), fmpq):
        return False
    by_power: dict[int, dict[Any, Any]] = {}
    for exponents, c in a.terms():
        by_power.setdefault(exponents[x], {})[*exponents[:x], 0, *exponents[x + 1 :]] = c
    if not reduce(
        lambda f, g: f.gcd(g), map(a.context().from_dict, by_power.values())
    ).is_constant():
        return False
    for start in (2, 5):
        line = a.subs({k: start + t for t, k in enumerate(degrees) if k != x})
        if line.degrees()[x] == degrees[x] and [e for _, e in line.factor()[1]] == [1]:
            return True
    return False


def denominator(a: Polynomial) -> int:
    """The least common multiple of the coefficients' denominators."""
    return int(lcm(1, *{mpz(int(c.q)) for c in a.coeffs() if isinstance(c, fmpq)}))


def to_number(coefficient: fmpq) -> Expr:
    if isinstance(coefficient, fmpq):
        return sympy.Rational.from_coprime_ints(int(coefficient.p), int(coefficient.q))
    return sympy.Integer(int(coefficient))


def to_expr(a: Polynomial, variables: Sequence[Expr]) -> Expr:
    """A polynomial as a SymPy expression in `variables`."""
    degrees = a.degrees()
    used = [k for k, degree in enumerate(degrees) if degree > 0]
    require_memory(
        len(a) * (600 + 100 * min(len(used), int(a.total_degree()))), f"{FORMULAS_REMEDY}the answer"
    )
    numbers = map(to_number, a.coeffs())
    if len(a) > 1 and all(is_inert(variables[k]) for k in used):
        with uncollected(len(a)):
            return assembled(numbers, _monomials(a), partial(_power_named, variables))
    if len(a) > 1 and isinstance(a, fmpq_mpoly) and all(is_mergeable(variables[k]) for k in used):
        with uncollected(len(a)):
            terms = merged_terms(a.coeffs(), _monomials(a), partial(_power_named, variables))
            return assembled(map(to_number, terms.values()), list(terms), lambda power: power)
    shield = Shield()
    covered = [(k, shield.cover(variables[k])) for k in used]
    products = [
        sympy.Mul(c, *[x ** int(exponents[k]) for k, x in covered if exponents[k]])
        for c, exponents in zip(numbers, a.monoms())
    ]
    return shield.uncover(sympy.Add(*products))


def _monomials(a: Polynomial) -> list[list[str]]:
    """Each as its powers, such as ``x3^2``. FLINT prints them faster than it lists exponents."""
    terms = str(a).replace(" - ", " + ").lstrip("-").split(" + ")
    return [term.split("*")[term[0] != "x" :] for term in terms]


def _power_named(variables: Sequence[Expr], text: str) -> tuple[Expr, int]:
    index, _, exponent = text[1:].partition("^")
    return variables[int(index)], int(exponent or 1)


def freeze(a: Polynomial) -> Frozen:
    """A polynomial in plain integers, which can be pickled."""
    numbers = map(to_number, a.coeffs())
    return [(tuple(map(int, exponents)), c.p, c.q) for exponents, c in zip(a.monoms(), numbers)]


def thaw(context: fmpq_mpoly_ctx, terms: Frozen) -> Polynomial:
    return context.from_dict({e: p if q == 1 else fmpq(p, q) for e, p, q in terms})
