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
from ...runtime.work import report
from .. import cutoffs
from ..finite.arithmetic import Array, Floats, float_prime_bound, matmul
from ..finite.arrays import Indices, bands, indices
from ..rational.integers import residues
from .peeling import Places

_GATHERED = 512  # entries in one step, so that the lines which they gather stay in the cache


def prime_bound(matrix: Store[Any]) -> int:
    """Below this, the products in any line of the matrix add up in floats."""
    columns = Counter(chain.from_iterable(matrix.rows.values()))
    return float_prime_bound(max([0, *map(len, matrix.rows.values()), *columns.values()]))


class Triangle:
    """A matrix of integers as [[T, B], [C, D]], where T is the triangle of the pivots in `places`.

    `rows` and `cols` are the other lines that are not empty. Nothing here depends on a prime.
    """

    def __init__(self, matrix: Store[Any], places: Places) -> None:
        self.matrix, self.places, self.size = matrix, places, len(places)
        lines, pivots = matrix.rows, dict(places)
        self.rows = sorted(lines.keys() - pivots.keys())
        self.cols = sorted(set().union(*lines.values()).difference(pivots.values()))
        self.pivots = [lines[i][j] for i, j in places]
        self.lines = [lines[i] for i in (*pivots, *self.rows)]
        self.width = self.size + len(self.cols)
        self.height = self.width + len(self.rows)  # of a `Sweep`'s vectors

    def transposed(self) -> Triangle:
        return Triangle(self.matrix.transposed(), [(j, i) for i, j in reversed(self.places)])

    @cached_property
    def entries(self) -> tuple[Array, Array, Array]:
        """The row, the column and the value of each, with the lines in the order of the blocks."""
        position = {j: k for k, j in enumerate([*(j for _, j in self.places), *self.cols])}
        return (
            np.repeat(np.arange(len(self.lines)), list(map(len, self.lines))),
            indices([position[j] for row in self.lines for j in row]),
            np.array([int(a) for row in self.lines for a in row.values()], object),
        )

    @cached_property
    def groups(self) -> dict[tuple[int, int], list[int]]:
        """The rows by their level and their length. A row needs only those of lower levels."""
        levels = dict.fromkeys([*(j for _, j in self.places), *self.cols], 0)
        groups = defaultdict(list)
        for k, (row, (_, j)) in enumerate(zip(self.lines, self.places)):
            levels[j] = level = max(map(levels.__getitem__, row)) + 1
            groups[level, len(row)].append(k)
        for k, row in enumerate(self.lines[self.size :], self.size):
            groups[self.size + 1, len(row)].append(k)
        return groups

    @cached_property
    def steps(self) -> list[tuple[Array, Array, Array]]:
        """The lines that each step sets, the lines that it reads, and its places in `entries`."""
        starts, steps = indices([0, *accumulate(map(len, self.lines))]), []
        for (level, length), group in sorted(self.groups.items()):
            for band in bands(len(group), length, _GATHERED):
                rows = indices(group[band])
                at = starts[rows, None] + np.arange(length)
                targets = rows + len(self.cols) if level > self.size else rows
                steps.append((targets, self.entries[1][at], at[:, None]))
        return steps


class Sweep:
    """Takes the vector (b, x, 0) to (y, x, C y + D x), where T y + B x = b, modulo each prime.

    No prime divides a pivot, and all are below `prime_bound`. Over GF(2),
    eight vectors share a byte.
    """

    def __init__(self, triangle: Triangle, primes: Sequence[int]) -> None:
        self.triangle, self.count, self.is_binary = triangle, len(primes), list(primes) == [2]
        self.dtype = np.min_scalar_type(max(primes) - 1)
        self.block = cutoffs.SWEPT_CELLS // (len(primes) * triangle.height) + 1
        rows, cols, values = triangle.entries
        distinct = {a: k for k, a in enumerate(set(triangle.pivots))}
        inverses = [[[int(invert(a, p)) for a in distinct]] for p in primes]
        scales = np.ones((len(primes), 1, len(triangle.lines)))
        scales[..., : triangle.size] = np.take(inverses, [distinct[a] for a in triangle.pivots], 2)
        # Row k of the triangle says that y[k] = (b[k] − the other terms) / pivot.
        signed = np.where(rows < triangle.size, np.where(rows == cols, 1, -values), values)
        floats = Floats(np.reshape(primes, (-1, 1, 1)))
        weights = floats.times(residues(signed[None], primes), floats.reduce(scales)[..., rows])
        # No sum exceeds the weights of its row times the largest residue.
        largest = np.bincount(rows, abs(weights).max(axis=(0, 1))).max() * (max(primes) / 2 + 1)
        self.floats = Floats(floats.p, np.float32) if 2 * largest <= 2**23 else floats
        self.weights = weights[:, 0].astype(self.floats.dtype)

    def blocks(self, count: int) -> Iterator[slice]:
        """Slices of so many vectors, each as many as are taken at once."""
        for band in bands(count, 1, self.block):
            yield band
            report(band.stop / count)

    def __call__(self, lines: Indices, numbers: Array, wanted: Indices | slice) -> Array:
        """The `wanted` lines for each prime, from vectors that are `numbers` in these `lines`."""
        steps, height, count = self.triangle.steps, self.triangle.height, numbers.shape[1]
        if self.is_binary:
            bits = np.zeros((height, -(-count // 8)), np.uint8)
            bits[lines] = np.packbits(numbers, axis=1)
            for targets, cols, _ in steps:
                bits[targets] = np.bitwise_xor.reduce(bits.take(cols, 0), axis=1)
            return np.unpackbits(bits[None, wanted], axis=2, count=count)
        floats = self.floats
        work = np.zeros((self.count, height, count), floats.dtype)
        work[:, lines] = floats.load(np.broadcast_to(numbers, (self.count, *numbers.shape)))
        for targets, cols, at in steps:
            sums = matmul(self.weights.take(at, 1), work.take(cols, 1))
            work[:, targets] = floats.reduce(sums[:, :, 0])
        return floats.unload(work[:, wanted]).astype(self.dtype)

    def schur(self, cols: Sequence[int]) -> Array:
        """These columns of the Schur complement D − C T⁻¹ B, for each prime."""
        triangle = self.triangle
        found = np.empty((self.count, len(triangle.rows), len(cols)), self.dtype)
        for band in self.blocks(len(cols)):
            lines = triangle.size + indices(cols[band])
            unit = np.eye(len(lines), dtype=self.dtype)
            found[..., band] = self(lines, unit, slice(triangle.width, None))
        return found
