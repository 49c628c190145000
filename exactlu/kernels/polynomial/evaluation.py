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
_PRIMES = 500  # at most so many of them are searched for roots
_FEW_RADICANDS = 4  # so many are all squares modulo one prime in 16
_STEP_BITS = 1000  # a search among longer primes is not cheap


def random_homomorphism(
    domain: Domain[E], rng: random.Random, least_order: int = LARGE_ORDER
) -> Homomorphism[E] | None:
    """A finite field and a ring homomorphism to it, or None if there is none to be had cheaply.

    The generators get random values. In a number field they satisfy its relations. In a field of
    functions they are independent, as they are in its arithmetic, even if they are sin(x) and
    cos(x), or √2. The map raises `ZeroDivisionError` where a denominator vanishes.

    In characteristic p the image is GF(p), or a large extension if p is below `least_order`.
    """
    homomorphism: Homomorphism[Any] | None = None
    if isinstance(domain, NumberField):
        homomorphism = _of_numbers(domain.tower, rng)
    elif isinstance(domain, RationalFunctions):
        homomorphism = _of_functions(domain, rng, least_order)
    return homomorphism


def _random_primes(rng: random.Random, step: int = 2) -> Iterator[int]:
    """Some primes that are 1 modulo `step`, in rising order from a random start."""
    start = _LEAST_PRIME // step + rng.randrange(max(_LEAST_PRIME // step // 2, 2**10)) + 1
    return filter(is_bpsw_prp, range(start * step + 1, (start + _CANDIDATES) * step, step))


def _of_numbers(tower: Tower, rng: random.Random) -> Homomorphism[Polynomial] | None:
    step = 2
    if len(tower.radicands) > _FEW_RADICANDS:
        # By quadratic reciprocity, −1 and each radicand are squares modulo such a prime.
        step = 8 * int(math.prod(tower.radicands))
        if step.bit_length() > _STEP_BITS:
            return None
    for p in islice(_random_primes(rng, step), _PRIMES):
        if points := roots(tower, p):
            field = PrimeField(p)
            return field, _at_integers(field, rng.choice(points))
    return None


def _of_functions(
    domain: RationalFunctions, rng: random.Random, least_order: int
) -> Homomorphism[Ratio] | None:
    p = domain.characteristic or next(_random_primes(rng), 0)
    if not p:
        return None
    field, evaluate = _at_random_point(p, domain.ring.nvars(), rng, least_order)

    @cache
    def power(factor: Factor, exponent: int) -> object:
        """The entries of an answer share their denominators."""
        return field.power(evaluate(factor.polynomial), exponent)

    def image(a: Ratio) -> object:
        value = evaluate(a.body)
        for factor, exponent in a.powers.items():
            value = field.mul(value, power(factor, exponent))
        return value

    return field, image


def _at_random_point(
    p: int, size: int, rng: random.Random, least_order: int
) -> Homomorphism[Polynomial]:
    """For polynomials in `size` variables, to a field of characteristic p."""
    if p >= least_order:
        return PrimeField(p), _at_integers(PrimeField(p), [rng.randrange(p) for _ in range(size)])
    field = _extension(p)
    point = [field.convert(rng.randrange(field.order)) for _ in range(size)]
    return field, _at_elements(field, point)


@lru_cache(16)
def _extension(p: int) -> ExtensionField:
    """The smallest extension of GF(p) that is large enough."""
    degree = 2
    while p**degree < LARGE_ORDER:
        degree += 1
    return ExtensionField(p, degree, from_digits(fq_default_ctx(p, degree).modulus().coeffs(), p))


def _at_integers(field: PrimeField, point: Sequence[int]) -> Callable[[Polynomial], int]:
    p = field.order
    inverse = cache(lambda denominator: field.div(1, denominator % p))

    def evaluate(a: Polynomial) -> int:
        value = a.leading_coefficient() if a.is_constant() else a(*point)
        if not isinstance(value, fmpq):
            return int(value)
        return int(value.p) * inverse(int(value.q)) % p

    return evaluate


def _at_elements(
    field: ExtensionField, point: Sequence[fq_default]
) -> Callable[[Polynomial], fq_default]:
    @lru_cache(2**16)
    def monomial(exponents: tuple[int, ...]) -> fq_default:
        return math.prod((x ** int(e) for x, e in zip(point, exponents) if e), start=field.one)

    def evaluate(a: Polynomial) -> fq_default:
        terms = zip(a.monoms(), a.coeffs())
        return sum((monomial(exponents) * int(c) for exponents, c in terms), field.zero)

    return evaluate
