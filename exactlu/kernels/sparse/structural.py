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

Factor = Callable[[Store[int]], Solver[int]]  # a function that makes a solver of a matrix
_SAMPLE = 128  # rows or columns in the first random sample


class Structural(Solver[int]):
    """A solver modulo a prime, from a `triangle` of structural pivots and its Schur complement.

    `tail` solves the complement in the rows and columns `kept`, which have its full rank. `sparse`
    makes a solver that is used where the solutions are sparse, and keeps them so.
    """

    def __init__(self, triangle: Triangle, tail: Solver[int], kept: Lines, sparse: Factor) -> None:
        self.triangle, self.tail, self.kept, self.sparse = triangle, tail, kept, sparse
        kept_rows, kept_cols = kept
        self.tail_rows = [kept_rows[i] for i in tail.pivot_rows]
        self.tail_cols = [kept_cols[j] for j in tail.pivot_cols]
        rows = [*(i for i, _ in triangle.places), *(triangle.rows[i] for i in self.tail_rows)]
        cols = [*(j for _, j in triangle.places), *(triangle.cols[j] for j in self.tail_cols)]
        super().__init__(triangle.matrix, (rows, cols))

    @cached_property
    def sweep(self) -> Sweep:
        """The substitution through the triangle, modulo the field's prime."""
        return Sweep(self.triangle, [self.domain.order])

    def solve(self, rhs: Store[int]) -> Store[int]:
        count = rhs.shape[1]
        if count > max(self.sweep.block, _SAMPLE):
            sample = self._solve(rhs.take(None, Random(0).sample(range(count), _SAMPLE)))
            if sample.nnz < self.rank:  # A solution has few nonzeros.
                return self.sparse(self.matrix.take(*self.lines)).inverse_times(rhs)
        return self._solve(rhs)

    def _solve(self, rhs: Store[int]) -> Store[int]:
        """Return the inverse of the pivot block times `rhs`, computed in dense arrays."""
        sweep, size, p = self.sweep, self.triangle.size, self.domain.order
        require_memory(sweep.dtype.itemsize * prod(rhs.shape), "the solution")
        unknowns = np.concatenate([np.arange(size), size + indices(self.tail_cols)])
        equations = self.triangle.width + indices(self.tail_rows)
        x = np.array(codes(rhs), sweep.dtype, order="C")
        for band in sweep.blocks(rhs.shape[1]):
            if self.tail.rank:
                (known,) = sweep(unknowns[:size], x[:size, band], equations)
                b = x[size:, band]
                remainder = b - known + (b < known) * sweep.dtype.type(p)  # right even if it wraps
                with part(0, 0):
                    x[size:, band] = codes(self.tail.solve(ArrayStore(self.domain, remainder)))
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
    """The solver of Aᵀ. Its triangle has the pivots in reverse, but its block keeps their order."""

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
    """Return the estimated array operations to factor a Schur complement of this `rank`.

    BLAS does some twenty at a time, and a pivot takes many calls.
    """
    m, n = len(triangle.rows), len(triangle.cols)
    return triangle.matrix.nnz * min(m, n) + rank * (rank * n / 20 + cutoffs.CORE_STEP**2)


def stepping_cost(matrix: Store[E], updates: float) -> float:
    """Return the estimated cost of sparse elimination in the core, in array operations.

    Its search for pivots is worth some fifty updates for each nonzero.
    """
    return (50 * matrix.nnz + updates) * cutoffs.CORE_STEP


def fill(triangle: Triangle, columns: int) -> float:
    """Return about how many nonzeros the Schur complement and `columns` solutions have together."""
    n, sweep = len(triangle.cols), Sweep(triangle, [triangle.matrix.domain.order])
    count = min(n, 16)
    input_rows = triangle.size + indices(Random(0).sample(range(n), count))
    (sample,) = sweep(input_rows, np.eye(count, dtype=sweep.dtype), slice(None))
    solved, schur = map(np.count_nonzero, (sample[: triangle.size], sample[triangle.width :]))
    # A solution is taken to be no sparser than the complement.
    solved = max(solved, schur * triangle.size // max(len(triangle.rows), 1))
    return float(columns * solved + n * schur) / max(count, 1)


def spanning_rows(
    triangle: Triangle, dense: Factor, budget: float
) -> tuple[Solver[int], Sequence[int]] | None:
    """Return a solver for rows that span the Schur complement, and their indices in it.

    A random sample grows until it has twice as many rows as its rank. Any row that annihilates the
    sample's null space is in its span, and all others are added. None means that the
    `sweeping_cost` is over the budget.
    """
    domain, m, n = triangle.matrix.domain, len(triangle.rows), len(triangle.cols)
    if not m or not n:
        return dense(Store(domain, (0, n), {})), []
    sweep = Sweep(triangle, [domain.order])
    transposed_sweep = cache(lambda: Sweep(triangle.transposed(), [domain.order]))

    def solver(rows: Sequence[int]) -> Solver[int]:
        require_cells(len(rows), n)
        require_memory(12 * len(rows) * n, "a Schur complement")
        if len(rows) == m >= n:  # every row, but not always in order
            return dense(ArrayStore(domain, take(sweep.schur(range(n))[0], rows)))
        return dense(ArrayStore(domain, transposed_sweep().schur(rows)[0].T))

    size = _SAMPLE
    while 2 * size < min(m, n):
        if sweeping_cost(triangle, size) > budget:
            return None
        rows = Random(0).sample(range(m), size)
        with part(0, 0):
            tail = solver(rows)
        if 2 * tail.rank <= size:
            missed = _rows_outside_span(sweep, tail)
            return (solver(rows + missed) if missed else tail), rows + missed
        size = 3 * tail.rank
    if sweeping_cost(triangle, min(m, n)) > budget:
        return None
    return solver(range(m)), range(m)


def _rows_outside_span(sweep: Sweep, sample: Solver[int]) -> list[int]:
    """Return the rows of the Schur complement that are not in the span of a sample of them."""
    triangle, dependencies = sweep.triangle, codes(sample.dependencies)
    outside = np.zeros(len(triangle.rows), bool)
    for band in sweep.blocks(len(sample.free_cols)):
        free = sample.free_cols[band]
        input_rows = triangle.size + indices([*sample.pivot_cols, *free])
        minus_one = np.eye(len(free), dtype=sweep.dtype) * sweep.dtype.type(sample.domain.order - 1)
        null_vectors = np.vstack([dependencies[:, band], minus_one])
        outside |= sweep(input_rows, null_vectors, slice(triangle.width, None))[0].any(axis=1)
    return np.flatnonzero(outside).tolist()


def determinants(triangle: Triangle, dense: Factor, primes: Sequence[int]) -> list[tuple[int, int]]:
    """Return (p, det A modulo p) for each of `primes` that divides no pivot. A is invertible."""
    product = ZZ.product(triangle.pivots)
    usable_primes = [p for p in primes if product % p]
    if not usable_primes:
        return []
    rows, cols = zip(*triangle.places)
    if is_odd([*rows, *triangle.rows]) != is_odd([*cols, *triangle.cols]):
        product = -product
    stack = Sweep(triangle, usable_primes).schur(range(len(triangle.cols)))
    return [
        (p, int(product % p) * dense(ArrayStore(PrimeField(p), schur)).determinant() % p)
        for p, schur in zip(usable_primes, stack)
    ]
