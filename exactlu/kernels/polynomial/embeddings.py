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
_SAMPLE = 200  # primes, at least, among which those that split are sought
_HITS = 2  # one alone may be luck


def roots(tower: Tower, p: int, every: bool = False) -> list[Point]:
    """The points modulo p at which all relations hold. If `every` one is needed, all or none."""
    points: list[Point] = [(0,) * len(tower.variables)]
    for _, k, degree, relation in tower.levels:
        terms = [(list(map(int, e)), int(c.p), int(c.q)) for e, c in relation.terms()]
        if any(q % p == 0 for *_, q in terms):
            return []
        longer = []
        for point in points:
            coefficients, ones = [0] * (degree + 1), (*point[:k], 1, *point[k + 1 :])
            for exponents, a, q in terms:
                coefficients[exponents[k]] += a * pow(q, -1, p) * monomial(ones, exponents, p) % p
            values = _distinct_roots([c % p for c in coefficients], p)
            if every and len(values) < degree:
                return []
            longer += [(*point[:k], x, *point[k + 1 :]) for x in values]
        points = longer if every else longer[:4]
    return points


def _distinct_roots(coefficients: list[int], p: int) -> list[int]:
    polynomial = nmod_poly(coefficients, p) if p < 2**64 else fmpz_mod_poly_ctx(p)([*coefficients])
    return [int(x) for x, _ in polynomial.roots()]


def monomial(point: Sequence[int], exponents: Sequence[int], p: int) -> int:
    return math.prod(pow(x, e, p) for x, e in zip(point, exponents) if e) % p


def basis_values(tower: Tower, point: Point, p: int) -> list[int]:
    """The values of the basis monomials at a point, in the order of `Tower.basis`."""
    values = [1]
    for level in tower.levels:
        powers = [pow(point[level.variable], e, p) for e in reversed(range(level.degree))]
        values = [power * value % p for power in powers for value in values]
    return values


@lru_cache(64)
def rarity_of_splitting(tower: Tower) -> float:
    """About how many primes there are to each at which the field has all its homomorphisms.

    That is the degree of its Galois closure (Chebotarev). Infinite if a short search meets too few.
    """
    if tower.degree == 2 ** (len(tower.radicands) + int(sympy.I in tower.variables)):
        return tower.degree  # square roots of integers generate a Galois field
    hits = 0
    sample = itertools.islice(primes.descending(2**20), max(_SAMPLE, 4 * _HITS * tower.degree))
    for tried, p in enumerate(sample, 1):
        if roots(tower, p, every=True):
            hits += 1
            if hits == _HITS:
                return max(tried / hits, tower.degree)
    return math.inf


@lru_cache(64)
def product_bound(tower: Tower) -> tuple[int, int]:
    """D and μ such that, for a and b with whole coordinates, D·a·b has whole coordinates too, and
    the sum of their sizes is at most μ times those sums for a and for b.
    """
    ranges = [range(2 * e + 1) for e in tower.basis(tower.levels)[0]]
    products = [tower.reduce(tower.ring.from_dict({e: 1})) for e in itertools.product(*ranges)]
    scale = math.lcm(*map(denominator, products))
    return scale, max(int(sum(abs(c) for c in a.coeffs()) * scale) for a in products)
