"""Homomorphisms from number fields and fields of rational functions to finite fields."""

from __future__ import annotations

import itertools
import math
import random
from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import islice
from typing import Any

import sympy
from flint import fmpq, fmpz_mod_poly_ctx, fq_default, fq_default_ctx, nmod_poly
from gmpy2 import is_bpsw_prp

from ...domains.domain import Domain
from ...domains.extension import ExtensionField, from_base_p_digits
from ...domains.prime import PrimeField
from ...domains.ring import E
from ...symbolic.algebra.polynomials import Polynomial, coefficient_denominator_lcm
from ...symbolic.algebra.ratio import IrreducibleFactor, Ratio
from ...symbolic.algebra.tower import Tower
from ...symbolic.fields.number_field import NumberField
from ...symbolic.fields.rational_functions import RationalFunctions
from ..modular import primes

Point = tuple[int, ...]  # a value for each variable of a ring
_MIN_PRIMES_SAMPLED_FOR_SPLITTING = 200  # primes, at least, among which those that split are sought
_SPLIT_PRIMES_TO_ESTIMATE_DENSITY = 2  # to estimate their density, since one alone may be luck
_ROOTS_KEPT_PER_TOWER_LEVEL = 4  # at each level of a tower, where any one point will do


def generator_images_modulo(tower: Tower, p: int, all_or_none: bool = False) -> list[Point]:
    """Return values modulo p for a number field's generators that satisfy their equations.

    Each solution is one point. With `all_or_none`, return as many points as the field's degree, or
    none if there are fewer.
    """
    points: list[Point] = [(0,) * len(tower.generator_of_variable)]
    for _, k, degree, relation in tower.levels:
        terms = [(list(map(int, e)), int(c.p), int(c.q)) for e, c in relation.terms()]
        if any(q % p == 0 for *_, q in terms):
            return []
        extended = []
        for point in points:
            coefficients = [0] * (degree + 1)
            point_with_one = (*point[:k], 1, *point[k + 1 :])
            for exponents, a, q in terms:
                coefficients[exponents[k]] += (
                    a * pow(q, -1, p) * _monomial_value(point_with_one, exponents, p) % p
                )
            values = _distinct_roots([c % p for c in coefficients], p)
            if all_or_none and len(values) < degree:
                return []
            extended += [(*point[:k], x, *point[k + 1 :]) for x in values]
        points = extended if all_or_none else extended[:_ROOTS_KEPT_PER_TOWER_LEVEL]
    return points


def _distinct_roots(coefficients: list[int], p: int) -> list[int]:
    """Return the roots modulo p of a polynomial, whose constant term comes first."""
    polynomial = nmod_poly(coefficients, p) if p < 2**64 else fmpz_mod_poly_ctx(p)([*coefficients])
    return [int(x) for x, _ in polynomial.roots()]


def _monomial_value(point: Sequence[int], exponents: Sequence[int], p: int) -> int:
    return math.prod(pow(x, e, p) for x, e in zip(point, exponents) if e) % p


def basis_monomial_values(tower: Tower, point: Point, p: int) -> list[int]:
    """Return the value of each basis element of a number field, given those of its generators.

    The order is that of `Tower.monomial_basis`.
    """
    values = [1]
    for level in tower.levels:
        powers = [pow(point[level.variable_index], e, p) for e in reversed(range(level.degree))]
        values = [power * value % p for power in powers for value in values]
    return values


@lru_cache(64)
def primes_per_split_prime(tower: Tower) -> float:
    """Return about how many primes there are to each one at which the field splits completely.

    That is the degree of its Galois closure (Chebotarev). Infinite if a short search meets too few.
    """
    if tower.degree == 2 ** (len(tower.radicands) + int(sympy.I in tower.generator_of_variable)):
        return tower.degree  # square roots of integers generate a Galois field
    hits = 0
    sample = itertools.islice(
        primes.descending_primes(2**20),
        max(
            _MIN_PRIMES_SAMPLED_FOR_SPLITTING, 4 * _SPLIT_PRIMES_TO_ESTIMATE_DENSITY * tower.degree
        ),
    )
    for tried, p in enumerate(sample, 1):
        if generator_images_modulo(tower, p, all_or_none=True):
            hits += 1
            if hits == _SPLIT_PRIMES_TO_ESTIMATE_DENSITY:
                return max(tried / hits, tower.degree)
    return math.inf


@lru_cache(64)
def product_growth_bounds(tower: Tower) -> tuple[int, int]:
    """Return two constants, D and μ, that bound how products grow in a number field.

    If a and b have integer coordinates, so has D·a·b, and their 1-norm is at most μ times the
    product of the 1-norms of a and b.
    """
    ranges = [range(2 * e + 1) for e in tower.monomial_basis(tower.levels)[0]]
    products = [tower.reduce(tower.ring.from_dict({e: 1})) for e in itertools.product(*ranges)]
    scale = math.lcm(*map(coefficient_denominator_lcm, products))
    return scale, max(int(sum(abs(c) for c in a.coeffs()) * scale) for a in products)


FiniteFieldAndMap = tuple[Domain[Any], Callable[[E], Any]]  # the finite field, and the map to it

_MIN_RANDOM_PRIME = 2**40  # far from every bound that the kernels count their primes down from
MIN_IMAGE_FIELD_ORDER = 2**20  # of the image, where the characteristic is given
_MAX_PRIME_CANDIDATES = 40_000  # numbers that are tested in the search for a prime
_MAX_PRIMES_SEARCHED_FOR_ROOTS = 500  # at most so many of them are searched for roots
_MAX_RADICANDS_FOR_RANDOM_PRIMES = 4  # so many are all squares modulo one prime in 16
_MAX_PRIME_PROGRESSION_STEP_BITS = 1000  # a search among longer primes is not cheap


def random_homomorphism(
    domain: Domain[E], rng: random.Random, least_order: int = MIN_IMAGE_FIELD_ORDER
) -> FiniteFieldAndMap[E] | None:
    """Return a finite field and a ring homomorphism to it, or None if none is cheap to find.

    The generators get random values. In a number field they satisfy its relations. In a field of
    functions they are independent, as they are in its arithmetic, even if they are sin(x) and
    cos(x), or √2. The map raises `ZeroDivisionError` where a denominator vanishes.

    In characteristic p the image is GF(p), or a large extension if p is below `least_order`.
    """
    homomorphism: FiniteFieldAndMap[Any] | None = None
    if isinstance(domain, NumberField):
        homomorphism = _number_field_homomorphism(domain.tower, rng)
    elif isinstance(domain, RationalFunctions):
        homomorphism = _function_field_homomorphism(domain, rng, least_order)
    return homomorphism


def _random_primes(rng: random.Random, step: int = 2) -> Iterator[int]:
    """Return some primes that are 1 modulo `step`, in rising order from a random start."""
    start = (
        _MIN_RANDOM_PRIME // step + rng.randrange(max(_MIN_RANDOM_PRIME // step // 2, 2**10)) + 1
    )
    return filter(
        is_bpsw_prp, range(start * step + 1, (start + _MAX_PRIME_CANDIDATES) * step, step)
    )


def _number_field_homomorphism(
    tower: Tower, rng: random.Random
) -> FiniteFieldAndMap[Polynomial] | None:
    step = 2
    if len(tower.radicands) > _MAX_RADICANDS_FOR_RANDOM_PRIMES:
        # By quadratic reciprocity, −1 and each radicand are squares modulo such a prime.
        step = 8 * int(math.prod(tower.radicands))
        if step.bit_length() > _MAX_PRIME_PROGRESSION_STEP_BITS:
            return None
    for p in islice(_random_primes(rng, step), _MAX_PRIMES_SEARCHED_FOR_ROOTS):
        if points := generator_images_modulo(tower, p):
            field = PrimeField(p)
            return field, _prime_field_evaluator(field, rng.choice(points))
    return None


def _function_field_homomorphism(
    domain: RationalFunctions, rng: random.Random, least_order: int
) -> FiniteFieldAndMap[Ratio] | None:
    p = domain.characteristic or next(_random_primes(rng), 0)
    if not p:
        return None
    field, evaluate = _evaluation_at_random_point(p, domain.ring.nvars(), rng, least_order)

    @cache
    def power(factor: IrreducibleFactor, exponent: int) -> object:
        """Return the image of a power. It is cached, since entries share their denominators."""
        return field.power(evaluate(factor.polynomial), exponent)

    def image(a: Ratio) -> object:
        value = evaluate(a.unfactored)
        for factor, exponent in a.powers.items():
            value = field.mul(value, power(factor, exponent))
        return value

    return field, image


def _evaluation_at_random_point(
    p: int, variable_count: int, rng: random.Random, least_order: int
) -> FiniteFieldAndMap[Polynomial]:
    """Return a field of characteristic p, and the map that evaluates polynomials at a point in it."""
    if p >= least_order:
        return PrimeField(p), _prime_field_evaluator(
            PrimeField(p), [rng.randrange(p) for _ in range(variable_count)]
        )
    field = _large_extension_field(p)
    point = [field.convert(rng.randrange(field.order)) for _ in range(variable_count)]
    return field, _extension_field_evaluator(field, point)


@lru_cache(16)
def _large_extension_field(p: int) -> ExtensionField:
    """Return the smallest extension of GF(p) with at least `MIN_IMAGE_FIELD_ORDER` elements."""
    degree = 2
    while p**degree < MIN_IMAGE_FIELD_ORDER:
        degree += 1
    return ExtensionField(
        p, degree, from_base_p_digits(fq_default_ctx(p, degree).modulus().coeffs(), p)
    )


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
