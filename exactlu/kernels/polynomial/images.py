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
from typing import Any, cast

from flint import fmpz_mat, nmod_mat, nmod_poly

from ...core.solver import Forgetful
from ...runtime.lazy import cached_property
from ...symbolic.algebra.tower import Tower
from .embeddings import Point, basis_values, roots

Exponents = tuple[int, ...]
Task = tuple[Callable[..., list[int] | None], tuple[object, ...]]
_BATCHES = 8  # tasks for each prime


class System(Forgetful):
    """P as the matrix of coefficients of each monomial, and B, all row by row."""

    def __init__(self, n: int, parts: dict[Exponents, list[int]], rhs: list[int]) -> None:
        self.n, self.parts, self.rhs = n, parts, rhs

    @cached_property
    def _matrices(self) -> dict[Exponents, fmpz_mat]:
        return {e: fmpz_mat(self.n, self.n, part) for e, part in self.parts.items()}

    def modulo(self, p: int) -> tuple[dict[Exponents, nmod_mat], nmod_mat]:
        n = self.n
        parts = {e: nmod_mat(part, p) for e, part in self._matrices.items()}
        return parts, nmod_mat(n, len(self.rhs) // n, self.rhs, p)


def _at_points(system: System, p: int, points: Sequence[Point]) -> list[int] | None:
    parts, B = system.modulo(p)
    stages, last, found = [parts], cast(Point, ()), []
    for point in points:  # neighbours share their first coordinates, and the work on those
        same = next((k for k, (x, y) in enumerate(zip(point, last)) if x != y), 0)
        del stages[same + 1 :]
        for x in point[same:]:
            stages.append(_with_first(stages[-1], x, p))
        A, last = stages[-1][()], point
        found.append(int(det := A.det()))
        if system.rhs:
            if not found[-1]:
                return None
            found += map(int, (A.solve(B) * det).entries())
    return found


def _with_first(parts: dict[Exponents, nmod_mat], x: int, p: int) -> dict[Exponents, nmod_mat]:
    found: dict[Exponents, nmod_mat] = {}
    for exponents, part in parts.items():
        term, rest = part * pow(x, exponents[0], p) if exponents[0] else part, exponents[1:]
        found[rest] = found[rest] + term if rest in found else term
    return found


def _batches(points: Sequence[Point]) -> list[Task]:
    size = max(len(points) // _BATCHES, 64)
    return [(_at_points, (points[k : k + size],)) for k in range(0, len(points), size)]


class Scheme(ABC):
    monomials: Sequence[Exponents]
    scale = 1  # times this, the coefficients are whole
    rarity = 1.0  # about one prime in so many serves

    @abstractmethod
    def tasks(self, p: int) -> list[Task]:
        """No task if the prime does not serve."""

    @abstractmethod
    def coefficients(self, p: int, values: list[int]) -> list[int]: ...


class Grid(Scheme):
    """Newton's interpolation, up to a degree in each variable and a total degree.

    A divided difference depends only on the points below its own, so the points past the total
    degree are never needed.
    """

    def __init__(self, degrees: Sequence[int], total: int) -> None:
        self.sizes = [degree + 1 for degree in degrees]
        cells = list(itertools.product(*map(range, self.sizes)))
        self.inside = [sum(cell) <= total for cell in cells]
        self.monomials = list(compress(cells, self.inside))

    def _starts(self, p: int) -> list[int]:
        draw = random.Random(p)
        return [draw.randrange(p) for _ in self.sizes]

    def tasks(self, p: int) -> list[Task]:
        starts = self._starts(p)
        points = [tuple(map(operator.add, starts, cell)) for cell in self.monomials]
        return _batches(points) if p > max(self.sizes, default=0) else []

    def coefficients(self, p: int, values: list[int]) -> list[int]:
        width = len(values) // len(self.monomials)
        rows, blank = (values[k : k + width] for k in range(0, len(values), width)), [0] * width
        data: list[Any] = [x for inside in self.inside for x in (next(rows) if inside else blank)]
        for size in self.sizes:  # each pass works on the first axis, and makes it the last
            lines = nmod_mat(size, len(data) // size, data, p)
            data = (_differences(size, p) * lines).transpose().entries()
        data = [x if inside else 0 for x, inside in zip(data, itertools.cycle(self.inside))]
        for size, start in reversed(list(zip(self.sizes, self._starts(p)))):
            lines = nmod_mat(len(data) // size, size, data, p)
            data = (lines * _newton_basis(size, start, p)).transpose().entries()
        kept = (inside for inside in self.inside for _ in range(width))
        return list(map(int, compress(data, kept)))


def _differences(size: int, p: int) -> nmod_mat:
    """From values at consecutive points to divided differences: (−1)^(j−i) / (i!·(j−i)!)."""
    inverses = list(accumulate(range(1, size), lambda a, k: a * pow(k, -1, p) % p, initial=1))
    signed = [-a if k % 2 else a for k, a in enumerate(inverses)]
    entries = [
        signed[j - i] * inverses[i] % p if i <= j else 0 for j in range(size) for i in range(size)
    ]
    return nmod_mat(size, size, entries, p)


def _newton_basis(size: int, start: int, p: int) -> nmod_mat:
    """Row j holds the coefficients of (x − start)···(x − start − j + 1)."""
    factors = (nmod_poly([-(start + k) % p, 1], p) for k in range(size - 1))
    products = accumulate(factors, operator.mul, initial=nmod_poly([1], p))
    return nmod_mat(size, size, [c for f in products for c in _padded(f, size)], p)


def _padded(f: nmod_poly, size: int) -> list[Any]:
    return [*f.coeffs(), *[0] * (size - len(f))]


class Pencil(Scheme):
    """For P = C + s·B. With M = −P(s₀)⁻¹·B and s = s₀ + u, P is P(s₀)·(I − u·M).

    So its determinant comes from the characteristic polynomial of M, and P⁻¹·b is the series of
    the Krylov vectors Mᵏ·P(s₀)⁻¹·b·uᵏ.
    """

    def __init__(self, degree: int) -> None:
        self.monomials = [(k,) for k in range(degree + 1)]

    def tasks(self, p: int) -> list[Task]:
        return [(_pencil, (len(self.monomials),))]

    def coefficients(self, p: int, values: list[int]) -> list[int]:
        return values


def _pencil(system: System, p: int, size: int) -> list[int] | None:
    parts, B = system.modulo(p)
    start = random.Random(p).randrange(p)
    at_start = _with_first(parts, start, p)[()]
    if not int(det := at_start.det()):
        return None
    M = -at_start.solve(parts[1,])
    series = nmod_poly(M.charpoly().coeffs()[::-1], p) * det
    found = [series]
    if system.rhs:
        krylov = accumulate(range(1, size), lambda v, _: M * v, initial=at_start.solve(B))
        lines = zip(*(v.entries() for v in krylov))
        found += [series.mul_low(nmod_poly(list(line), p), size) for line in lines]
    shift = nmod_poly([-start % p, 1], p)
    return [int(c) for line in zip(*(_padded(f.compose(shift), size) for f in found)) for c in line]


class Split(Scheme):
    """For a number field of degree d, at the primes modulo which it has d homomorphisms."""

    def __init__(self, tower: Tower, scale: int, rarity: float) -> None:
        self.monomials, self.scale, self.rarity = tower.basis(tower.levels), scale, rarity
        self._tower = tower
        self._points: dict[int, list[Point]] = {}  # for each prime that splits

    def tasks(self, p: int) -> list[Task]:
        if points := roots(self._tower, p, every=True):
            self._points[p] = points
        return _batches(points)

    def coefficients(self, p: int, values: list[int]) -> list[int]:
        basis = nmod_mat([basis_values(self._tower, x, p) for x in self._points[p]], p)
        d = len(self.monomials)
        found = basis.solve(nmod_mat(d, len(values) // d, values, p)) * (self.scale % p)
        return list(map(int, found.entries()))
