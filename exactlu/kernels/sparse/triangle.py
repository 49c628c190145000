"""Substitution in a sparse triangle modulo primes, on a block of dense columns at a time."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain
from typing import Any

import numpy as np
from gmpy2 import invert

from ...core.store import Store
from ...runtime.lazy import cached_property
from ...runtime.work import report_progress
from .. import cutoffs
from ..finite.arithmetic import Array, FloatModularArithmetic, float_prime_bound, matmul
from ..finite.arrays import Indices, index_array, row_batch_slices
from ..rational.integers import residues_for_each_prime
from .pivot_search import PivotPositions

_ENTRIES_PER_SUBSTITUTION_STEP = (
    512  # entries in one step, so that the rows that they read stay in the cache
)


def substitution_prime_bound(matrix: Store[Any]) -> int:
    """Return the bound on primes for which the products in any row or column add up in floats."""
    columns = Counter(chain.from_iterable(matrix.rows.values()))
    return float_prime_bound(max([0, *map(len, matrix.rows.values()), *columns.values()]))


class SplitAtTriangularBlock:
    """An integer matrix split as [[T, B], [C, D]], where T is the triangle of the pivots `places`.

    `schur_rows` and `cols` are the indices of the other rows and columns that are not empty. `pivot_count` is
    the order of T, and `column_count` the number of columns. Nothing here depends on a prime.
    """

    def __init__(self, matrix: Store[Any], places: PivotPositions) -> None:
        self.matrix, self.pivot_positions, self.pivot_count = matrix, places, len(places)
        matrix_rows, pivots = matrix.rows, dict(places)
        self.schur_rows = sorted(matrix_rows.keys() - pivots.keys())
        self.schur_cols = sorted(set().union(*matrix_rows.values()).difference(pivots.values()))
        self.pivots = [matrix_rows[i][j] for i, j in places]
        self.ordered_rows = [matrix_rows[i] for i in (*pivots, *self.schur_rows)]
        self.column_count = self.pivot_count + len(self.schur_cols)
        self.substitution_vector_length = self.column_count + len(
            self.schur_rows
        )  # the length of a `BatchedTriangularSolver`'s vectors

    def transposed(self) -> SplitAtTriangularBlock:
        """Return the same split of the transposed matrix, with the pivots in reverse."""
        return SplitAtTriangularBlock(
            self.matrix.transposed(), [(j, i) for i, j in reversed(self.pivot_positions)]
        )

    @cached_property
    def coordinate_arrays(self) -> tuple[Array, Array, Array]:
        """The nonzeros as three arrays: their row indices, column indices and values.

        The indices refer to the matrix as it is reordered into its four blocks.
        """
        position = {
            j: k for k, j in enumerate([*(j for _, j in self.pivot_positions), *self.schur_cols])
        }
        return (
            np.repeat(np.arange(len(self.ordered_rows)), list(map(len, self.ordered_rows))),
            index_array([position[j] for row in self.ordered_rows for j in row]),
            np.array([int(a) for row in self.ordered_rows for a in row.values()], object),
        )

    @cached_property
    def rows_by_level_and_length(self) -> dict[tuple[int, int], list[int]]:
        """The rows in groups that a substitution can process at once.

        A group has one level and one number of nonzeros. A row depends only on rows of lower
        levels.
        """
        levels = dict.fromkeys([*(j for _, j in self.pivot_positions), *self.schur_cols], 0)
        groups = defaultdict(list)
        for k, (row, (_, j)) in enumerate(zip(self.ordered_rows, self.pivot_positions)):
            levels[j] = level = max(map(levels.__getitem__, row)) + 1
            groups[level, len(row)].append(k)
        for k, row in enumerate(self.ordered_rows[self.pivot_count :], self.pivot_count):
            groups[self.pivot_count + 1, len(row)].append(k)
        return groups

    @cached_property
    def substitution_steps(self) -> list[tuple[Array, Array, Array]]:
        """The schedule of a triangular solve, as steps that each handle a group of rows.

        A step has the rows that it sets, the rows that it reads, and where its nonzeros are in
        `coordinate_arrays`.
        """
        starts, steps = index_array([0, *accumulate(map(len, self.ordered_rows))]), []
        for (level, length), group in sorted(self.rows_by_level_and_length.items()):
            for band in row_batch_slices(len(group), length, _ENTRIES_PER_SUBSTITUTION_STEP):
                rows = index_array(group[band])
                entry_indices = starts[rows, None] + np.arange(length)
                targets = rows + len(self.schur_cols) if level > self.pivot_count else rows
                steps.append(
                    (targets, self.coordinate_arrays[1][entry_indices], entry_indices[:, None])
                )
        return steps


class BatchedTriangularSolver:
    """A sparse triangular solve for many vectors at once, modulo several primes at once.

    The matrix is [[T, B], [C, D]], where T is triangular. It takes the vector (b, x, 0) to (y, x, C
    y + D x), where T y + B x = b. No prime divides a pivot, and all are below
    `substitution_prime_bound`. Over GF(2), eight vectors share a byte.
    """

    def __init__(self, triangle: SplitAtTriangularBlock, primes: Sequence[int]) -> None:
        self.triangle, self.prime_count = triangle, len(primes)
        self.is_binary = list(primes) == [2]
        self.dtype = np.min_scalar_type(max(primes) - 1)
        self.vectors_per_batch = (
            cutoffs.SUBSTITUTION_BATCH_CELLS // (len(primes) * triangle.substitution_vector_length)
            + 1
        )
        rows, cols, values = triangle.coordinate_arrays
        distinct = {a: k for k, a in enumerate(set(triangle.pivots))}
        inverses = [[[int(invert(a, p)) for a in distinct]] for p in primes]
        scales = np.ones((len(primes), 1, len(triangle.ordered_rows)))
        scales[..., : triangle.pivot_count] = np.take(
            inverses, [distinct[a] for a in triangle.pivots], 2
        )
        # Row k of the triangle says that y[k] = (b[k] − the other terms) / pivot.
        signed = np.where(rows < triangle.pivot_count, np.where(rows == cols, 1, -values), values)
        floats = FloatModularArithmetic(np.reshape(primes, (-1, 1, 1)))
        weights = floats.entrywise_product(
            residues_for_each_prime(signed[None], primes), floats.reduce(scales)[..., rows]
        )
        # No sum exceeds the weights of its row times the largest residue.
        largest = np.bincount(rows, abs(weights).max(axis=(0, 1))).max() * (max(primes) / 2 + 1)
        self.arithmetic = (
            FloatModularArithmetic(floats.p, np.float32) if 2 * largest <= 2**23 else floats
        )
        self.weights = weights[:, 0].astype(self.arithmetic.dtype)

    def batch_slices(self, count: int) -> Iterator[slice]:
        """Yield slices that cut `count` vectors into batches, and report progress after each."""
        for band in row_batch_slices(count, 1, self.vectors_per_batch):
            yield band
            report_progress(band.stop / count)

    def __call__(self, input_rows: Indices, numbers: Array, wanted: Indices | slice) -> Array:
        """Run the triangular solve on some vectors; return their `wanted` rows for each prime.

        The vectors start as `numbers` in `input_rows`, and zero elsewhere.
        """
        steps, height, count = (
            self.triangle.substitution_steps,
            self.triangle.substitution_vector_length,
            numbers.shape[1],
        )
        if self.is_binary:
            bits = np.zeros((height, -(-count // 8)), np.uint8)
            bits[input_rows] = np.packbits(numbers, axis=1)
            for targets, cols, _ in steps:
                bits[targets] = np.bitwise_xor.reduce(bits.take(cols, 0), axis=1)
            return np.unpackbits(bits[None, wanted], axis=2, count=count)
        floats = self.arithmetic
        work = np.zeros((self.prime_count, height, count), floats.dtype)
        work[:, input_rows] = floats.to_working_form(
            np.broadcast_to(numbers, (self.prime_count, *numbers.shape))
        )
        for targets, cols, entry_indices in steps:
            sums = matmul(self.weights.take(entry_indices, 1), work.take(cols, 1))
            work[:, targets] = floats.reduce(sums[:, :, 0])
        return floats.to_codes(work[:, wanted]).astype(self.dtype)

    def schur_columns(self, cols: Sequence[int]) -> Array:
        """Return these columns of the Schur complement D − C T⁻¹ B, for each prime."""
        triangle = self.triangle
        complement = np.empty((self.prime_count, len(triangle.schur_rows), len(cols)), self.dtype)
        for band in self.batch_slices(len(cols)):
            input_rows = triangle.pivot_count + index_array(cols[band])
            unit = np.eye(len(input_rows), dtype=self.dtype)
            complement[..., band] = self(input_rows, unit, slice(triangle.column_count, None))
        return complement
