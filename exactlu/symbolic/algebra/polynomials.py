"""FLINT's multivariate polynomials: their rings, their factors, and their conversion to SymPy."""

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
from ...domains.ring import E, reduce_balanced
from ...runtime.limits import (
    NO_EXPAND_ADVICE_PREFIX,
    current_limit,
    limit_error,
    require_within_limit,
)
from ...runtime.memory import garbage_collection_paused, require_memory
from ..expressions.monomials import (
    has_mergeable_powers,
    sympy_leaves_powers_alone,
    terms_with_powers_merged,
)
from ..expressions.sympy_internals import assemble_polynomial
from ..expressions.unevaluated import Placeholders
from .size_limits import require_memory_for_terms

# Modulo a prime, polynomials are of two other classes, which have the same methods.
Polynomial = fmpq_mpoly
PicklableTerms = list[tuple[tuple[int, ...], int, int]]  # exponents, numerator, denominator
_MAX_VARIABLES_IN_SMALL_RING = (
    16  # in a ring with more variables, a term counts as several in factoring
)
_MAX_VARIABLES_FOR_IRREDUCIBLE_GCD = (
    400  # from this many variables, no gcd is tried as a test of irreducibility
)
_MIN_TERMS_FOR_IRREDUCIBLE_GCD = 1000  # past this many terms, that gcd is tried before factoring
_MIN_DEGREE_HARD_TO_FACTOR = (
    40  # factoring may be very slow if every variable has at least this degree
)


def polynomial_ring(size: int, characteristic: int) -> fmpq_mpoly_ctx:
    """Return the ring of polynomials in `size` variables over the prime field."""
    names = ("x", max(size, 1))
    if not characteristic:
        return fmpq_mpoly_ctx.get(names, "lex")
    context_class: Any = nmod_mpoly_ctx if characteristic < 2**64 else fmpz_mod_mpoly_ctx
    return context_class.get(names, modulus=characteristic, ordering="lex")


def is_constant_polynomial(a: Polynomial) -> bool:
    """True if a polynomial is constant.

    This is quicker than FLINT's test, which reads every term.
    """
    return len(a) < 2 and a.is_constant()


def exact_quotient(a: Polynomial, b: Polynomial) -> Polynomial | None:
    """Return a / b if that is a polynomial, and otherwise None."""
    try:
        return a / b
    except DomainError:
        return None


def map_variables(a: Polynomial, target: fmpq_mpoly_ctx, mapping: dict[int, int]) -> Polynomial:
    """Return `a` in the ring `target`, where variable k becomes variable `mapping[k]`."""
    if is_constant_polynomial(a):
        return target.constant(a.leading_coefficient())
    if a.context() is not target:
        return a.project_to_context(target, mapping=dict(mapping.items()))
    # Rings of one size are one object, and then project_to_context would ignore the mapping.
    return a.compose(*(target.gen(mapping.get(k, k)) for k in range(target.nvars())))


def evaluate_polynomial(a: Polynomial, images: Mapping[int, E], domain: Domain[E]) -> E:
    """Return the value of `a` in `domain`, where variable k has the value `images[k]`."""
    terms = [domain.zero]
    for exponents, c in a.terms():
        powers = [domain.power(images[k], int(e)) for k, e in enumerate(exponents) if e]
        terms.append(domain.product([domain.from_rational(coefficient_to_sympy(c)), *powers]))
    return reduce_balanced(domain.add, terms)


def factor_polynomial(a: Polynomial) -> tuple[fmpq, list[tuple[Polynomial, int]]]:
    """Return the constant factor of `a`, and its irreducible factors with their exponents.

    Modulo a large prime the factors may be only square-free.
    """
    full_ring, degrees = a.context(), list(a.degrees())
    require_memory_for_terms(4 * len(a), a)
    used = [k for k, degree in enumerate(degrees) if degree > 0]
    should_drop_variables = len(degrees) > _MAX_VARIABLES_IN_SMALL_RING and 0 < len(used) < len(
        degrees
    )
    if should_drop_variables and len(a) * len(
        degrees
    ) / _MAX_VARIABLES_IN_SMALL_RING > current_limit("terms"):
        raise limit_error(
            "terms", f"{NO_EXPAND_ADVICE_PREFIX}a polynomial has too many terms and symbols"
        )
    is_worth_a_gcd = (
        len(a) > _MIN_TERMS_FOR_IRREDUCIBLE_GCD
        and len(degrees) < _MAX_VARIABLES_FOR_IRREDUCIBLE_GCD
    )
    if is_worth_a_gcd and isinstance(a, fmpq_mpoly) and 1 in degrees:
        derivative = a.derivative(degrees.index(1))
        if derivative.gcd(a).is_one():  # Every factor has that variable, so there is only one.
            content = _content(a)
            return content, [(a / content, 1)]
    if should_drop_variables:  # FLINT is slowed by variables that do not occur
        characteristic = 0 if isinstance(a, fmpq_mpoly) else int(cast(Any, full_ring).modulus())
        small_ring = polynomial_ring(len(used), characteristic)
        constant, small_factors = factor_polynomial(
            map_variables(a, small_ring, {k: t for t, k in enumerate(used)})
        )
        return constant, [
            (map_variables(f, full_ring, dict(enumerate(used))), e) for f, e in small_factors
        ]
    if _is_proved_irreducible(a):
        return a.factor_squarefree()
    try:
        return a.factor()
    except OverflowError:  # python-flint cannot sort factors modulo a large prime
        return a.factor_squarefree()


def _content(a: Polynomial) -> fmpq:
    """Return the divisor that leaves coprime integer coefficients, the leading one positive."""
    divisor = reduce(fmpq.gcd, a.coeffs())
    return divisor if a.leading_coefficient() > 0 else -divisor


def _is_proved_irreducible(a: Polynomial) -> bool:
    """True if a polynomial of high degree is proved irreducible. False means unknown.

    FLINT can take exponential time on x^300 + y^300 + 1, and nothing interrupts it. If the
    coefficients of the powers of x have no common factor, any two factors both have x in them, and
    stay factors wherever the other variables get values that keep the degree.
    """
    degrees = {k: int(degree) for k, degree in enumerate(a.degrees()) if degree > 0}
    if len(degrees) < 2 or min(degrees.values()) < _MIN_DEGREE_HARD_TO_FACTOR:
        return False
    x = min(degrees, key=degrees.__getitem__)
    require_within_limit(
        "degree", 10 * degrees[x], "a polynomial in several variables is too hard to factor"
    )
    if not isinstance(a.leading_coefficient(), fmpq):
        return False
    by_power: dict[int, dict[Any, Any]] = {}
    for exponents, c in a.terms():
        by_power.setdefault(exponents[x], {})[*exponents[:x], 0, *exponents[x + 1 :]] = c
    coefficients = map(a.context().from_dict, by_power.values())
    if not reduce(lambda f, g: f.gcd(g), coefficients).is_constant():
        return False
    for start in (2, 5):
        univariate = a.subs({k: start + t for t, k in enumerate(degrees) if k != x})
        if univariate.degrees()[x] == degrees[x] and [e for _, e in univariate.factor()[1]] == [1]:
            return True
    return False


def coefficient_denominator_lcm(a: Polynomial) -> int:
    """Return the least common multiple of the coefficients' denominators."""
    return int(lcm(1, *{mpz(int(c.q)) for c in a.coeffs() if isinstance(c, fmpq)}))


def coefficient_to_sympy(coefficient: fmpq) -> Expr:
    """Return a FLINT coefficient as a SymPy number."""
    if isinstance(coefficient, fmpq):
        return sympy.Rational.from_coprime_ints(int(coefficient.p), int(coefficient.q))
    return sympy.Integer(int(coefficient))


def to_expr(a: Polynomial, variables: Sequence[Expr]) -> Expr:
    """Return a polynomial as a SymPy expression in `variables`."""
    degrees = a.degrees()
    used = [k for k, degree in enumerate(degrees) if degree > 0]
    require_memory(
        len(a) * (600 + 100 * min(len(used), int(a.total_degree()))),
        f"{NO_EXPAND_ADVICE_PREFIX}the answer",
    )
    coefficients = map(coefficient_to_sympy, a.coeffs())
    if len(a) > 1 and all(sympy_leaves_powers_alone(variables[k]) for k in used):
        with garbage_collection_paused(len(a)):
            return assemble_polynomial(
                coefficients, _power_texts_of_each_monomial(a), partial(_parse_power, variables)
            )
    if (
        len(a) > 1
        and isinstance(a, fmpq_mpoly)
        and all(has_mergeable_powers(variables[k]) for k in used)
    ):
        with garbage_collection_paused(len(a)):
            terms = terms_with_powers_merged(
                a.coeffs(), _power_texts_of_each_monomial(a), partial(_parse_power, variables)
            )
            return assemble_polynomial(
                map(coefficient_to_sympy, terms.values()), list(terms), lambda power: power
            )
    shield = Placeholders()
    covered = [(k, shield.hide(variables[k])) for k in used]
    products = [
        sympy.Mul(c, *[x ** int(exponents[k]) for k, x in covered if exponents[k]])
        for c, exponents in zip(coefficients, a.monoms())
    ]
    return shield.restore(sympy.Add(*products))


def _power_texts_of_each_monomial(a: Polynomial) -> list[list[str]]:
    """Return each monomial as a list of the texts of its powers, such as ``x3^2``.

    FLINT prints them faster than it lists exponents.
    """
    terms = str(a).replace(" - ", " + ").lstrip("-").split(" + ")
    # A term that does not begin with a variable begins with its coefficient.
    return [term.split("*") if term[0] == "x" else term.split("*")[1:] for term in terms]


def _parse_power(variables: Sequence[Expr], text: str) -> tuple[Expr, int]:
    """Return the variable and the exponent that a text such as ``x3^2`` stands for."""
    index, _, exponent = text[1:].partition("^")
    return variables[int(index)], int(exponent or 1)


def to_picklable(a: Polynomial) -> PicklableTerms:
    """Return the terms of a polynomial as Python integers, which can be pickled."""
    numbers = map(coefficient_to_sympy, a.coeffs())
    return [(tuple(map(int, exponents)), c.p, c.q) for exponents, c in zip(a.monoms(), numbers)]


def from_picklable(context: fmpq_mpoly_ctx, terms: PicklableTerms) -> Polynomial:
    """Return the polynomial in the ring `context` whose terms `to_picklable` gave."""
    return context.from_dict({e: p if q == 1 else fmpq(p, q) for e, p, q in terms})
