"""Homomorphisms from number fields and fields of rational functions to finite fields."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import islice
from typing import Any

from flint import fmpq, fq_default, fq_default_ctx
from gmpy2 import is_bpsw_prp

from ...domains.domain import Domain
from ...domains.extension import ExtensionField, from_digits
from ...domains.prime import PrimeField
from ...domains.ring import E
from ...symbolic.algebra.polynomials import Polynomial
from ...symbolic.algebra.ratio import Factor, Ratio
from ...symbolic.algebra.tower import Tower
from ...symbolic.fields.number_field import NumberField
from ...symbolic.fields.rational_functions import RationalFunctions
from .embeddings import roots

Homomorphism = tuple[Domain[Any], Callable[[E], Any]]  # the finite field, and the map to it

_LEAST_PRIME = 2**40  # far from every bound that the kernels count their primes down from
LARGE_ORDER = 2**20  # of the image, where the characteristic is given
_CANDIDATES = 40_000  # numbers that are tested in the search for a prime
_MAX_PRIMES = 500  # at most so many of them are searched for roots
_FEW_RADICANDS = 4  # so many are all squares modulo one prime in 16
_MAX_STEP_BITS = 1000  # a search among longer primes is not cheap


def random_homomorphism(
    domain: Domain[E], rng: random.Random, least_order: int = LARGE_ORDER
) -> Homomorphism[E] | None:
    """Return a finite field and a ring homomorphism to it, or None if none is cheap to find.

    The generators get random values. In a number field they satisfy its relations. In a field of
    functions they are independent, as they are in its arithmetic, even if they are sin(x) and
    cos(x), or √2. The map raises `ZeroDivisionError` where a denominator vanishes.

    In characteristic p the image is GF(p), or a large extension if p is below `least_order`.
    """
    homomorphism: Homomorphism[Any] | None = None
    if isinstance(domain, NumberField):
        homomorphism = _number_field_homomorphism(domain.tower, rng)
    elif isinstance(domain, RationalFunctions):
        homomorphism = _function_field_homomorphism(domain, rng, least_order)
    return homomorphism


def _random_primes(rng: random.Random, step: int = 2) -> Iterator[int]:
    """Return some primes that are 1 modulo `step`, in rising order from a random start."""
    start = _LEAST_PRIME // step + rng.randrange(max(_LEAST_PRIME // step // 2, 2**10)) + 1
    return filter(is_bpsw_prp, range(start * step + 1, (start + _CANDIDATES) * step, step))


def _number_field_homomorphism(tower: Tower, rng: random.Random) -> Homomorphism[Polynomial] | None:
    step = 2
    if len(tower.radicands) > _FEW_RADICANDS:
        # By quadratic reciprocity, −1 and each radicand are squares modulo such a prime.
        step = 8 * int(math.prod(tower.radicands))
        if step.bit_length() > _MAX_STEP_BITS:
            return None
    for p in islice(_random_primes(rng, step), _MAX_PRIMES):
        if points := roots(tower, p):
            field = PrimeField(p)
            return field, _prime_field_evaluator(field, rng.choice(points))
    return None


def _function_field_homomorphism(
    domain: RationalFunctions, rng: random.Random, least_order: int
) -> Homomorphism[Ratio] | None:
    p = domain.characteristic or next(_random_primes(rng), 0)
    if not p:
        return None
    field, evaluate = _evaluation_at_random_point(p, domain.ring.nvars(), rng, least_order)

    @cache
    def power(factor: Factor, exponent: int) -> object:
        """Return the image of a power. It is cached, since entries share their denominators."""
        return field.power(evaluate(factor.polynomial), exponent)

    def image(a: Ratio) -> object:
        value = evaluate(a.body)
        for factor, exponent in a.powers.items():
            value = field.mul(value, power(factor, exponent))
        return value

    return field, image


def _evaluation_at_random_point(
    p: int, variable_count: int, rng: random.Random, least_order: int
) -> Homomorphism[Polynomial]:
    """Return a field of characteristic p, and the map that evaluates polynomials at a point in it."""
    if p >= least_order:
        return PrimeField(p), _prime_field_evaluator(
            PrimeField(p), [rng.randrange(p) for _ in range(variable_count)]
        )
    field = _extension(p)
    point = [field.convert(rng.randrange(field.order)) for _ in range(variable_count)]
    return field, _extension_field_evaluator(field, point)


@lru_cache(16)
def _extension(p: int) -> ExtensionField:
    """Return the smallest extension of GF(p) with at least `LARGE_ORDER` elements."""
    degree = 2
    while p**degree < LARGE_ORDER:
        degree += 1
    return ExtensionField(p, degree, from_digits(fq_default_ctx(p, degree).modulus().coeffs(), p))


def _prime_field_evaluator(field: PrimeField, point: Sequence[int]) -> Callable[[Polynomial], int]:
    """Return the function that evaluates a polynomial at `point`, modulo the field's prime."""
    p = field.order
    inverse = cache(lambda denominator: field.div(1, denominator % p))

    def evaluate(a: Polynomial) -> int:
        value = a.leading_coefficient() if a.is_constant() else a(*point)
        if not isinstance(value, fmpq):
            return int(value)
        return int(value.p) * inverse(int(value.q)) % p

    return evaluate


def _extension_field_evaluator(
    field: ExtensionField, point: Sequence[fq_default]
) -> Callable[[Polynomial], fq_default]:
    """Return the function that evaluates a polynomial over GF(p) at `point` in an extension."""

    @lru_cache(2**16)
    def monomial(exponents: tuple[int, ...]) -> fq_default:
        return math.prod((x ** int(e) for x, e in zip(point, exponents) if e), start=field.one)

    def evaluate(a: Polynomial) -> fq_default:
        terms = zip(a.monoms(), a.coeffs())
        return sum((monomial(exponents) * int(c) for exponents, c in terms), field.zero)

    return evaluate
