"""A sparse matrix modulo a prime, as a triangle of structural pivots and its Schur complement.

The method is that of Bouillaguet, Delaplace and Voge (PASCO 2017). Nothing fills in, since the
triangle is a part of the matrix. Every row of the complement is accounted for.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from math import prod
from random import Random

import numpy as np

from ...core.solver import Lines, Solver, Transpose, is_odd
from ...core.store import Store
from ...domains.prime import PrimeField
from ...domains.rationals import ZZ
from ...domains.ring import E
from ...runtime.lazy import cached_property
from ...runtime.limiting import require_cells
from ...runtime.memory import require_memory
from ...runtime.work import part
from .. import cutoffs
from ..finite.arrays import ArrayStore, codes, indices, take
from .triangle import Sweep, Triangle

Factor = Callable[[Store[int]], Solver[int]]
_SAMPLE = 128  # lines that are looked at first


class Structural(Solver[int]):
    """`tail` solves the Schur complement of `triangle` in the lines `kept`, which have its rank.

    `sparse` is a route that keeps sparse solutions so.
    """

    def __init__(self, triangle: Triangle, tail: Solver[int], kept: Lines, sparse: Factor) -> None:
        self.triangle, self.tail, self.kept, self.sparse = triangle, tail, kept, sparse
        self.tail_rows, self.tail_cols = ([x[k] for k in ks] for x, ks in zip(kept, tail.lines))
        rows = [*(i for i, _ in triangle.places), *(triangle.rows[i] for i in self.tail_rows)]
        cols = [*(j for _, j in triangle.places), *(triangle.cols[j] for j in self.tail_cols)]
        super().__init__(triangle.matrix, (rows, cols))

    @cached_property
    def sweep(self) -> Sweep:
        return Sweep(self.triangle, [self.domain.order])

    def solve(self, rhs: Store[int]) -> Store[int]:
        count = rhs.shape[1]
        if count > max(self.sweep.block, _SAMPLE):
            some = self._solve(rhs.take(None, Random(0).sample(range(count), _SAMPLE)))
            if some.nnz < self.rank:  # fewer than one entry in `_SAMPLE`
                return self.sparse(self.matrix.take(*self.lines)).inverse_times(rhs)
        return self._solve(rhs)

    def _solve(self, rhs: Store[int]) -> Store[int]:
        sweep, size, p = self.sweep, self.triangle.size, self.domain.order
        require_memory(sweep.dtype.itemsize * prod(rhs.shape), "the solution")
        unknowns = np.concatenate([np.arange(size), size + indices(self.tail_cols)])
        equations = self.triangle.width + indices(self.tail_rows)
        x = np.array(codes(rhs), sweep.dtype, order="C")
        for band in sweep.blocks(rhs.shape[1]):
            if self.tail.rank:
                (known,) = sweep(unknowns[:size], x[:size, band], equations)
                b = x[size:, band]
                rest = b - known + (b < known) * sweep.dtype.type(p)  # right even if it wraps
                with part(0, 0):
                    x[size:, band] = codes(self.tail.solve(ArrayStore(self.domain, rest)))
            x[:size, band] = sweep(unknowns, x[:, band], slice(size))[0]
        return ArrayStore(self.domain, x)

    def transposed(self) -> Solver[int]:
        return _Transposed(self)

    def minor(self) -> int:
        return self.domain.mul(self.domain.product(self.triangle.pivots), self.tail.minor())

    def is_leftmost(self) -> bool:
        return self.leftmost or all(
            self.free_cols[j] > self.pivot_cols[k]
            for k, j in self.dependencies.leading_columns().items()
        )


class _Transposed(Transpose[Structural], Structural):
    """The transposed triangle has its pivots in reverse, but the block must keep their order."""

    def __init__(self, original: Structural) -> None:
        triangle, tail = original.triangle.transposed(), original.tail.transposed()
        super().__init__(triangle, tail, original.kept[::-1], original.sparse)
        self.pivot_cols, self.pivot_rows = original.lines
        self.original = original

    def _solve(self, rhs: Store[int]) -> Store[int]:
        size = self.triangle.size
        order = [*reversed(range(size)), *range(size, self.rank)]
        return super()._solve(rhs.take(order)).take(order)


def sweeping_cost(triangle: Triangle, rank: int) -> float:
    """In operations on arrays. BLAS does some twenty at a time, and a pivot takes many calls."""
    m, n = len(triangle.rows), len(triangle.cols)
    return triangle.matrix.nnz * min(m, n) + rank * (rank * n / 20 + cutoffs.CORE_STEP**2)


def stepping_cost(matrix: Store[E], updates: float) -> float:
    """The same for the core, whose search for pivots is worth some fifty updates for a nonzero."""
    return (50 * matrix.nnz + updates) * cutoffs.CORE_STEP


def fill(triangle: Triangle, columns: int) -> float:
    """About how many nonzeros the Schur complement has, and so many `columns` of solutions."""
    n, sweep = len(triangle.cols), Sweep(triangle, [triangle.matrix.domain.order])
    lines = triangle.size + indices(Random(0).sample(range(n), count := min(n, 16)))
    (some,) = sweep(lines, np.eye(count, dtype=sweep.dtype), slice(None))
    solved, schur = map(np.count_nonzero, (some[: triangle.size], some[triangle.width :]))
    # A solution is taken to be no sparser than the complement.
    solved = max(solved, schur * triangle.size // max(len(triangle.rows), 1))
    return float(columns * solved + n * schur) / max(count, 1)


def spanning_rows(
    triangle: Triangle, dense: Factor, budget: float
) -> tuple[Solver[int], Sequence[int]] | None:
    """A solver for rows that span the Schur complement, and their indices in it.

    A random sample grows until it has twice as many rows as its rank. Any row that annihilates the
    sample's null space is in its span, and all others are added. None means that the
    `sweeping_cost` is over the budget.
    """
    domain, m, n = triangle.matrix.domain, len(triangle.rows), len(triangle.cols)
    if not m or not n:
        return dense(Store(domain, (0, n), {})), []
    down = Sweep(triangle, [domain.order])
    across = cache(lambda: Sweep(triangle.transposed(), [domain.order]))

    def solver(rows: Sequence[int]) -> Solver[int]:
        require_cells(len(rows), n)
        require_memory(12 * len(rows) * n, "a Schur complement")
        if len(rows) == m >= n:  # every row, but not always in order
            return dense(ArrayStore(domain, take(down.schur(range(n))[0], rows)))
        return dense(ArrayStore(domain, across().schur(rows)[0].T))

    size = _SAMPLE
    while 2 * size < min(m, n):
        if sweeping_cost(triangle, size) > budget:
            return None
        with part(0, 0):
            tail = solver(rows := Random(0).sample(range(m), size))
        if 2 * tail.rank <= size:
            missed = _outside(down, tail)
            return (solver(rows + missed) if missed else tail), rows + missed
        size = 3 * tail.rank
    return None if sweeping_cost(triangle, min(m, n)) > budget else (solver(range(m)), range(m))


def _outside(sweep: Sweep, sample: Solver[int]) -> list[int]:
    """The rows of the Schur complement that are not in the span of a sample of them."""
    triangle, dependencies = sweep.triangle, codes(sample.dependencies)
    outside = np.zeros(len(triangle.rows), bool)
    for band in sweep.blocks(len(sample.free_cols)):
        free = sample.free_cols[band]
        lines = triangle.size + indices([*sample.pivot_cols, *free])
        minus_one = np.eye(len(free), dtype=sweep.dtype) * sweep.dtype.type(sample.domain.order - 1)
        null = np.vstack([dependencies[:, band], minus_one])
        outside |= sweep(lines, null, slice(triangle.width, None))[0].any(axis=1)
    return np.flatnonzero(outside).tolist()


def determinants(triangle: Triangle, dense: Factor, primes: Sequence[int]) -> list[tuple[int, int]]:
    """Each prime that divides no pivot, with the determinant of an invertible matrix modulo it."""
    product = ZZ.product(triangle.pivots)
    if not (lucky := [p for p in primes if product % p]):
        return []
    rows, cols = zip(*triangle.places)
    if is_odd([*rows, *triangle.rows]) != is_odd([*cols, *triangle.cols]):
        product = -product
    stack = Sweep(triangle, lucky).schur(range(len(triangle.cols)))
    return [
        (p, int(product % p) * dense(ArrayStore(PrimeField(p), schur)).determinant() % p)
        for p, schur in zip(lucky, stack)
    ]
