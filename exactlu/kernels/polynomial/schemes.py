"""det P and adj(P)·B modulo one prime, for P with polynomial entries and B with constant ones.

A scheme lists the tasks for a prime. Their results, each det P and then adj(P)·B row by row, become
the coefficients of its `monomials`, in the same layout. A task that meets a singular matrix gives None.
"""

from __future__ import annotations

import itertools
import operator
import random
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from itertools import accumulate, compress
from typing import Any

from flint import fmpz_mat, nmod_mat, nmod_poly

from ...core.solver import PickleWithoutCache
from ...runtime.lazy import cached_property
from ...symbolic.algebra.tower import Tower
from .homomorphisms import Point, basis_monomial_values, generator_images_modulo

Exponents = tuple[int, ...]
# A function, and the arguments that it takes after the system and the prime.
PrimeTask = tuple[Callable[..., list[int] | None], tuple[object, ...]]
_POINT_BATCHES_PER_PRIME = 8  # tasks for each prime


class PolynomialLinearSystem(PickleWithoutCache):
    """A linear system P·X = B, where P has polynomial entries and B has constant ones.

    Each matrix is a flat list of integers, row by row. `parts` has the coefficients in P of each
    monomial, by its exponents, and `rhs` is B.
    """

    def __init__(self, n: int, parts: dict[Exponents, list[int]], rhs: list[int]) -> None:
        self.n, self.coefficients_by_monomial, self.rhs = n, parts, rhs

    @cached_property
    def _coefficient_matrices(self) -> dict[Exponents, fmpz_mat]:
        return {
            e: fmpz_mat(self.n, self.n, part) for e, part in self.coefficients_by_monomial.items()
        }

    def modulo(self, p: int) -> tuple[dict[Exponents, nmod_mat], nmod_mat]:
        """Return the coefficient matrices of P, and B, modulo p."""
        n = self.n
        parts = {e: nmod_mat(part, p) for e, part in self._coefficient_matrices.items()}
        return parts, nmod_mat(n, len(self.rhs) // n, self.rhs, p)


def _det_and_adjugate_at_points(
    system: PolynomialLinearSystem, p: int, points: Sequence[Point]
) -> list[int] | None:
    """Return det P and adj(P)·B at each point in turn, or None if a solution meets a singular P."""
    parts, B = system.modulo(p)
    stages = [parts]  # Stage k has values for the first k variables.
    previous: Point = ()
    values = []
    for point in points:
        # Neighbours share their first coordinates, and the work on those.
        shared = next((k for k, (x, y) in enumerate(zip(point, previous)) if x != y), 0)
        del stages[shared + 1 :]
        for x in point[shared:]:
            stages.append(_substitute_first_variable(stages[-1], x, p))
        previous = point
        A = stages[-1][()]
        det = A.det()
        values.append(int(det))
        if system.rhs:
            if not int(det):
                return None
            values += map(int, (A.solve(B) * det).entries())
    return values


def _substitute_first_variable(
    parts: dict[Exponents, nmod_mat], x: int, p: int
) -> dict[Exponents, nmod_mat]:
    """Return the coefficient matrices that remain when the first variable is x."""
    substituted: dict[Exponents, nmod_mat] = {}
    for exponents, matrix in parts.items():
        term = matrix * pow(x, exponents[0], p) if exponents[0] else matrix
        rest = exponents[1:]
        substituted[rest] = substituted[rest] + term if rest in substituted else term
    return substituted


def _tasks_for_points(points: Sequence[Point]) -> list[PrimeTask]:
    size = max(len(points) // _POINT_BATCHES_PER_PRIME, 64)
    return [
        (_det_and_adjugate_at_points, (points[k : k + size],)) for k in range(0, len(points), size)
    ]


class ModularAdjugateScheme(ABC):
    """A way to get the coefficients of det P and adj(P)·B modulo a prime."""

    monomials: Sequence[Exponents]
    coefficient_denominator = 1  # times this, the coefficients are integers
    primes_per_usable_prime = 1.0  # about one prime in so many serves

    @abstractmethod
    def tasks_for_prime(self, p: int) -> list[PrimeTask]:
        """Return the independent computations to run modulo p, or none if p cannot be used."""

    @abstractmethod
    def coefficients_from_results(self, p: int, values: list[int]) -> list[int]:
        """Return the coefficients of det P and adj(P)·B modulo p, from the results of the tasks.

        They are in the order of `monomials`.
        """


class GridInterpolationScheme(ModularAdjugateScheme):
    """A way to compute det P and adj(P)·B modulo a prime, by Newton's interpolation on a grid.

    The degree is bounded in each variable and in total. A divided difference depends only on the
    points below its own, so the points past the total degree are never needed.
    """

    def __init__(self, degrees: Sequence[int], total_degree: int) -> None:
        self.points_per_axis = [degree + 1 for degree in degrees]
        cells = list(itertools.product(*map(range, self.points_per_axis)))
        self.is_within_degree = [sum(cell) <= total_degree for cell in cells]
        self.monomials = list(compress(cells, self.is_within_degree))

    def _random_grid_origin(self, p: int) -> list[int]:
        """Return the corner of the interpolation grid: random, but fixed for each prime p."""
        rng = random.Random(p)
        return [rng.randrange(p) for _ in self.points_per_axis]

    def tasks_for_prime(self, p: int) -> list[PrimeTask]:
        starts = self._random_grid_origin(p)
        points = [tuple(map(operator.add, starts, cell)) for cell in self.monomials]
        return _tasks_for_points(points) if p > max(self.points_per_axis, default=0) else []

    def coefficients_from_results(self, p: int, values: list[int]) -> list[int]:
        width = len(values) // len(self.monomials)
        rows = (values[k : k + width] for k in range(0, len(values), width))
        zeros = [0] * width
        data: list[Any] = []
        for is_within_degree in self.is_within_degree:
            data += next(rows) if is_within_degree else zeros
        for (
            size
        ) in self.points_per_axis:  # Each pass works on the first axis, and makes it the last.
            table = nmod_mat(size, len(data) // size, data, p)
            data = (_divided_difference_matrix(size, p) * table).transpose().entries()
        data = [
            x if is_within_degree else 0
            for x, is_within_degree in zip(data, itertools.cycle(self.is_within_degree))
        ]
        for size, start in reversed(list(zip(self.points_per_axis, self._random_grid_origin(p)))):
            table = nmod_mat(len(data) // size, size, data, p)
            data = (table * _newton_basis(size, start, p)).transpose().entries()
        mask = (
            is_within_degree for is_within_degree in self.is_within_degree for _ in range(width)
        )
        return list(map(int, compress(data, mask)))


def _divided_difference_matrix(size: int, p: int) -> nmod_mat:
    """Return the matrix that takes values at consecutive points to divided differences.

    Its entry (j, i) is (−1)^(j−i) / (i!·(j−i)!).
    """
    inverses = list(accumulate(range(1, size), lambda a, k: a * pow(k, -1, p) % p, initial=1))
    signed = [-a if k % 2 else a for k, a in enumerate(inverses)]
    entries = [
        signed[j - i] * inverses[i] % p if i <= j else 0 for j in range(size) for i in range(size)
    ]
    return nmod_mat(size, size, entries, p)


def _newton_basis(size: int, start: int, p: int) -> nmod_mat:
    """Return the matrix whose row j holds the coefficients of (x − start)···(x − start − j + 1)."""
    factors = (nmod_poly([-(start + k) % p, 1], p) for k in range(size - 1))
    products = accumulate(factors, operator.mul, initial=nmod_poly([1], p))
    return nmod_mat(size, size, [c for f in products for c in _padded_coefficients(f, size)], p)


def _padded_coefficients(f: nmod_poly, size: int) -> list[Any]:
    return [*f.coeffs(), *[0] * (size - len(f))]


class PencilScheme(ModularAdjugateScheme):
    """A way to compute det P and adj(P)·b modulo a prime, for a matrix pencil P = C

    s·B.+It needs one characteristic polynomial. With M = −P(s₀)⁻¹·B and s = s₀ + u, P is P(s₀)·(I −
    u·M). So its determinant comes from the characteristic polynomial of M, and P⁻¹·b is the series
    of the Krylov vectors Mᵏ·P(s₀)⁻¹·b·uᵏ.
    """

    def __init__(self, degree: int) -> None:
        self.monomials = [(k,) for k in range(degree + 1)]

    def tasks_for_prime(self, p: int) -> list[PrimeTask]:
        return [(_det_and_adjugate_of_pencil, (len(self.monomials),))]

    def coefficients_from_results(self, p: int, values: list[int]) -> list[int]:
        return values


def _det_and_adjugate_of_pencil(
    system: PolynomialLinearSystem, p: int, size: int
) -> list[int] | None:
    """Return `size` coefficients of det P and adj(P)·B, for P linear in one variable.

    Returns None if P is singular at the value of the variable about which it is expanded.
    """
    parts, B = system.modulo(p)
    start = random.Random(p).randrange(p)
    at_start = _substitute_first_variable(parts, start, p)[()]
    det = at_start.det()
    if not int(det):
        return None
    M = -at_start.solve(parts[1,])
    series = nmod_poly(M.charpoly().coeffs()[::-1], p) * det
    polynomials = [series]
    if system.rhs:
        krylov = accumulate(range(1, size), lambda v, _: M * v, initial=at_start.solve(B))
        components = zip(*(v.entries() for v in krylov))
        polynomials += [
            series.mul_low(nmod_poly(list(component), p), size) for component in components
        ]
    shift = nmod_poly([-start % p, 1], p)
    shifted = (_padded_coefficients(f.compose(shift), size) for f in polynomials)
    return [int(c) for same_degree in zip(*shifted) for c in same_degree]


class SplitPrimeScheme(ModularAdjugateScheme):
    """A way to compute det P and adj(P)·B over a number field, modulo primes that split it.

    Modulo such a prime, a field of degree d has d homomorphisms to GF(p).
    """

    def __init__(self, tower: Tower, scale: int, rarity: float) -> None:
        self.monomials, self.coefficient_denominator, self.primes_per_usable_prime = (
            tower.monomial_basis(tower.levels),
            scale,
            rarity,
        )
        self._tower = tower
        self._roots_by_prime: dict[int, list[Point]] = {}  # for each prime that splits

    def tasks_for_prime(self, p: int) -> list[PrimeTask]:
        if points := generator_images_modulo(self._tower, p, all_or_none=True):
            self._roots_by_prime[p] = points
        return _tasks_for_points(points)

    def coefficients_from_results(self, p: int, values: list[int]) -> list[int]:
        basis = nmod_mat(
            [basis_monomial_values(self._tower, x, p) for x in self._roots_by_prime[p]], p
        )
        d = len(self.monomials)
        coordinates = basis.solve(nmod_mat(d, len(values) // d, values, p)) * (
            self.coefficient_denominator % p
        )
        return list(map(int, coordinates.entries()))
