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

from ...core.solver import PivotIndices, Solver, TransposeMixin, is_odd_permutation
from ...core.store import Store
from ...domains.prime import PrimeField
from ...domains.rationals import ZZ
from ...domains.ring import E
from ...runtime.lazy import cached_property
from ...runtime.limits import require_dense_size
from ...runtime.memory import require_memory
from ...runtime.work import progress_range
from .. import cutoffs
from ..finite.arrays import ArrayStore, element_codes, index_array, take
from .triangle import BlockSubstitution, Triangle

SolverFactory = Callable[[Store[int]], Solver[int]]  # a function that makes a solver of a matrix
_SAMPLE = 128  # rows or columns in the first random sample


class StructuralSolver(Solver[int]):
    """A solver modulo a prime, from a `triangle` of structural pivots and its Schur complement.

    `tail` solves the complement in the rows and columns `kept`, which have its full rank. `sparse`
    makes a solver that is used where the solutions are sparse, and keeps them so.
    """

    def __init__(
        self, triangle: Triangle, tail: Solver[int], kept: PivotIndices, sparse: SolverFactory
    ) -> None:
        self.triangle, self.tail, self.kept, self.sparse = triangle, tail, kept, sparse
        kept_rows, kept_cols = kept
        self.tail_rows = [kept_rows[i] for i in tail.pivot_rows]
        self.tail_cols = [kept_cols[j] for j in tail.pivot_cols]
        rows = [
            *(i for i, _ in triangle.pivot_positions),
            *(triangle.rows[i] for i in self.tail_rows),
        ]
        cols = [
            *(j for _, j in triangle.pivot_positions),
            *(triangle.cols[j] for j in self.tail_cols),
        ]
        super().__init__(triangle.matrix, (rows, cols))

    @cached_property
    def sweep(self) -> BlockSubstitution:
        """The substitution through the triangle, modulo the field's prime."""
        return BlockSubstitution(self.triangle, [self.domain.order])

    def solve(self, rhs: Store[int]) -> Store[int]:
        count = rhs.shape[1]
        if count > max(self.sweep.block, _SAMPLE):
            sample = self._solve(rhs.take(None, Random(0).sample(range(count), _SAMPLE)))
            if sample.nnz < self.rank:  # A solution has few nonzeros.
                return self.sparse(self.matrix.take(*self.pivot_indices)).inverse_times(rhs)
        return self._solve(rhs)

    def _solve(self, rhs: Store[int]) -> Store[int]:
        """Return the inverse of the pivot block times `rhs`, computed in dense arrays."""
        sweep, size, p = self.sweep, self.triangle.size, self.domain.order
        require_memory(sweep.dtype.itemsize * prod(rhs.shape), "the solution")
        unknowns = np.concatenate([np.arange(size), size + index_array(self.tail_cols)])
        equations = self.triangle.width + index_array(self.tail_rows)
        x = np.array(element_codes(rhs), sweep.dtype, order="C")
        for band in sweep.blocks(rhs.shape[1]):
            if self.tail.rank:
                (known,) = sweep(unknowns[:size], x[:size, band], equations)
                b = x[size:, band]
                remainder = b - known + (b < known) * sweep.dtype.type(p)  # right even if it wraps
                with progress_range(0, 0):
                    x[size:, band] = element_codes(
                        self.tail.solve(ArrayStore(self.domain, remainder))
                    )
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


class _Transposed(TransposeMixin[StructuralSolver], StructuralSolver):
    """The solver of Aᵀ. Its triangle has the pivots in reverse, but its block keeps their order."""

    def __init__(self, original: StructuralSolver) -> None:
        triangle, tail = original.triangle.transposed(), original.tail.transposed()
        super().__init__(triangle, tail, original.kept[::-1], original.sparse)
        self.pivot_cols, self.pivot_rows = original.pivot_indices
        self.original = original

    def _solve(self, rhs: Store[int]) -> Store[int]:
        size = self.triangle.size
        order = [*reversed(range(size)), *range(size, self.rank)]
        return super()._solve(rhs.take(order)).take(order)


def structural_cost(triangle: Triangle, rank: int) -> float:
    """Return the estimated array operations to factor a Schur complement of this `rank`.

    BLAS does some twenty at a time, and a pivot takes many calls.
    """
    m, n = len(triangle.rows), len(triangle.cols)
    return triangle.matrix.nnz * min(m, n) + rank * (
        rank * n / 20 + cutoffs.ARRAY_OPERATIONS_PER_SPARSE_STEP**2
    )


def sparse_elimination_cost(matrix: Store[E], updates: float) -> float:
    """Return the estimated cost of sparse elimination in the core, in array operations.

    Its search for pivots is worth some fifty updates for each nonzero.
    """
    return (50 * matrix.nnz + updates) * cutoffs.ARRAY_OPERATIONS_PER_SPARSE_STEP


def estimated_fill(triangle: Triangle, columns: int) -> float:
    """Return about how many nonzeros the Schur complement and `columns` solutions have together."""
    n, sweep = len(triangle.cols), BlockSubstitution(triangle, [triangle.matrix.domain.order])
    count = min(n, 16)
    input_rows = triangle.size + index_array(Random(0).sample(range(n), count))
    (sample,) = sweep(input_rows, np.eye(count, dtype=sweep.dtype), slice(None))
    solved, schur = map(np.count_nonzero, (sample[: triangle.size], sample[triangle.width :]))
    # A solution is taken to be no sparser than the complement.
    solved = max(solved, schur * triangle.size // max(len(triangle.rows), 1))
    return float(columns * solved + n * schur) / max(count, 1)


def spanning_rows(
    triangle: Triangle, dense: SolverFactory, budget: float
) -> tuple[Solver[int], Sequence[int]] | None:
    """Return a solver for rows that span the Schur complement, and their indices in it.

    A random sample grows until it has twice as many rows as its rank. Any row that annihilates the
    sample's null space is in its span, and all others are added. None means that the
    `structural_cost` is over the budget.
    """
    domain, m, n = triangle.matrix.domain, len(triangle.rows), len(triangle.cols)
    if not m or not n:
        return dense(Store(domain, (0, n), {})), []
    sweep = BlockSubstitution(triangle, [domain.order])
    transposed_sweep = cache(lambda: BlockSubstitution(triangle.transposed(), [domain.order]))

    def solver(rows: Sequence[int]) -> Solver[int]:
        require_dense_size(len(rows), n)
        require_memory(12 * len(rows) * n, "a Schur complement")
        if len(rows) == m >= n:  # every row, but not always in order
            return dense(ArrayStore(domain, take(sweep.schur_columns(range(n))[0], rows)))
        return dense(ArrayStore(domain, transposed_sweep().schur_columns(rows)[0].T))

    size = _SAMPLE
    while 2 * size < min(m, n):
        if structural_cost(triangle, size) > budget:
            return None
        rows = Random(0).sample(range(m), size)
        with progress_range(0, 0):
            tail = solver(rows)
        if 2 * tail.rank <= size:
            missed = _rows_outside_span(sweep, tail)
            return (solver(rows + missed) if missed else tail), rows + missed
        size = 3 * tail.rank
    if structural_cost(triangle, min(m, n)) > budget:
        return None
    return solver(range(m)), range(m)


def _rows_outside_span(sweep: BlockSubstitution, sample: Solver[int]) -> list[int]:
    """Return the rows of the Schur complement that are not in the span of a sample of them."""
    triangle, dependencies = sweep.triangle, element_codes(sample.dependencies)
    outside = np.zeros(len(triangle.rows), bool)
    for band in sweep.blocks(len(sample.free_cols)):
        free = sample.free_cols[band]
        input_rows = triangle.size + index_array([*sample.pivot_cols, *free])
        minus_one = np.eye(len(free), dtype=sweep.dtype) * sweep.dtype.type(sample.domain.order - 1)
        null_vectors = np.vstack([dependencies[:, band], minus_one])
        outside |= sweep(input_rows, null_vectors, slice(triangle.width, None))[0].any(axis=1)
    return np.flatnonzero(outside).tolist()


def determinants(
    triangle: Triangle, dense: SolverFactory, primes: Sequence[int]
) -> list[tuple[int, int]]:
    """Return (p, det A modulo p) for each of `primes` that divides no pivot. A is invertible."""
    product = ZZ.product(triangle.pivots)
    usable_primes = [p for p in primes if product % p]
    if not usable_primes:
        return []
    rows, cols = zip(*triangle.pivot_positions)
    if is_odd_permutation([*rows, *triangle.rows]) != is_odd_permutation([*cols, *triangle.cols]):
        product = -product
    stack = BlockSubstitution(triangle, usable_primes).schur_columns(range(len(triangle.cols)))
    return [
        (p, int(product % p) * dense(ArrayStore(PrimeField(p), schur)).determinant() % p)
        for p, schur in zip(usable_primes, stack)
    ]
