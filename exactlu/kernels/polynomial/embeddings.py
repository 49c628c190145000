"""The homomorphisms from a number field to GF(p)."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from functools import lru_cache

import sympy
from flint import fmpz_mod_poly_ctx, nmod_poly

from ...symbolic.algebra.polynomials import denominator
from ...symbolic.algebra.tower import Tower
from ..modular import primes

Point = tuple[int, ...]  # a value for each variable of a ring
_SAMPLED_PRIMES = 200  # primes, at least, among which those that split are sought
_SPLIT_PRIMES_NEEDED = 2  # to estimate their density, since one alone may be luck
_KEPT_ROOTS = 4  # at each level of a tower, where any one point will do


def roots(tower: Tower, p: int, every: bool = False) -> list[Point]:
    """Return some points modulo p at which all relations of the tower hold.

    With `every`, return as many as the tower's degree, or none if there are fewer.
    """
    points: list[Point] = [(0,) * len(tower.variables)]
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
            if every and len(values) < degree:
                return []
            extended += [(*point[:k], x, *point[k + 1 :]) for x in values]
        points = extended if every else extended[:_KEPT_ROOTS]
    return points


def _distinct_roots(coefficients: list[int], p: int) -> list[int]:
    """Return the roots modulo p of a polynomial, whose constant term comes first."""
    polynomial = nmod_poly(coefficients, p) if p < 2**64 else fmpz_mod_poly_ctx(p)([*coefficients])
    return [int(x) for x, _ in polynomial.roots()]


def _monomial_value(point: Sequence[int], exponents: Sequence[int], p: int) -> int:
    return math.prod(pow(x, e, p) for x, e in zip(point, exponents) if e) % p


def basis_values(tower: Tower, point: Point, p: int) -> list[int]:
    """Return the values of the basis monomials at a point, in the order of `Tower.basis`."""
    values = [1]
    for level in tower.levels:
        powers = [pow(point[level.variable], e, p) for e in reversed(range(level.degree))]
        values = [power * value % p for power in powers for value in values]
    return values


@lru_cache(64)
def rarity_of_splitting(tower: Tower) -> float:
    """Return about how many primes there are to each one at which the field splits completely.

    That is the degree of its Galois closure (Chebotarev). Infinite if a short search meets too few.
    """
    if tower.degree == 2 ** (len(tower.radicands) + int(sympy.I in tower.variables)):
        return tower.degree  # square roots of integers generate a Galois field
    hits = 0
    sample = itertools.islice(
        primes.descending(2**20), max(_SAMPLED_PRIMES, 4 * _SPLIT_PRIMES_NEEDED * tower.degree)
    )
    for tried, p in enumerate(sample, 1):
        if roots(tower, p, every=True):
            hits += 1
            if hits == _SPLIT_PRIMES_NEEDED:
                return max(tried / hits, tower.degree)
    return math.inf


@lru_cache(64)
def product_bound(tower: Tower) -> tuple[int, int]:
    """Return D and μ that bound the product of two elements a and b with integer coordinates.

    D·a·b has integer coordinates too, and their 1-norm is at most μ times the 1-norms of a and b.
    """
    ranges = [range(2 * e + 1) for e in tower.basis(tower.levels)[0]]
    products = [tower.reduce(tower.ring.from_dict({e: 1})) for e in itertools.product(*ranges)]
    scale = math.lcm(*map(denominator, products))
    return scale, max(int(sum(abs(c) for c in a.coeffs()) * scale) for a in products)
