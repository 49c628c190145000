"""Small dense blocks and triangular systems, in any `Arithmetic`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from .. import cutoffs
from .arithmetic import Arithmetic, Array


class InverseBlock(NamedTuple):
    """The inverse of the diagonal block of a triangle, from `start` up to `stop`."""

    start: int
    stop: int
    inverse: Array


def factor_block(
    arithmetic: Arithmetic, block: Array, invert: Callable[[Array], Array] | None = None
) -> tuple[Array, Array, Array] | None:
    """Return a square block's L and U in one array, L⁻¹ and U⁻¹; or None at a zero pivot.

    No rows or columns are exchanged.

    Eliminating the first half of [[A, I], [I, 0]] leaves L⁻¹ at the top right and U⁻¹ at the bottom
    left, and each step touches a window of the size of A. For a stack of blocks, `invert` gives
    the inverses of a stack of pivots.
    """
    size = block.shape[-1]
    work = np.zeros((*block.shape[:-2], 2 * size, 2 * size), arithmetic.dtype)
    work[..., :size, :size] = block
    steps = np.arange(size)
    work[..., steps, size + steps] = work[..., size + steps, steps] = 1
    reduce, times, subtract = arithmetic.reduce, arithmetic.times, arithmetic.subtract_outer
    for k in range(size):
        end = size + k + 1
        row = reduce(work[..., k : k + 1, k:end])
        if invert is None and not row[0, 0]:
            return None
        inverse = arithmetic.invert(row[0, 0]) if invert is None else invert(row[..., :1])
        column = work[..., k + 1 : end, k : k + 1]
        column[...] = multipliers = times(reduce(column.copy()), inverse)
        subtract(work[..., k + 1 : end, k + 1 : end], multipliers, row[..., 1:])
    return work[..., :size, :size], work[..., :size, size:], work[..., size:, :size]


def divide(
    arithmetic: Arithmetic, rows: Array, triangle: Array, blocks: Sequence[InverseBlock]
) -> None:
    """Multiply `rows` by T⁻¹ on the right, in place, in the columns that `blocks` cover.

    T is the upper part of `triangle` if the blocks are in order, and the lower if in reverse.
    """
    if len(blocks) == 1:
        span = _span(blocks)
        rows[..., span] = arithmetic.multiply(
            arithmetic.reduce(rows[..., span].copy()), blocks[0].inverse
        )
        return
    first, second = blocks[: len(blocks) // 2], blocks[len(blocks) // 2 :]
    divide(arithmetic, rows, triangle, first)
    corner = triangle[..., _span(first), _span(second)]
    arithmetic.subtract(rows[..., _span(second)], rows[..., _span(first)], corner)
    divide(arithmetic, rows, triangle, second)


def _span(blocks: Sequence[InverseBlock]) -> slice:
    """Return the slice of indices that consecutive blocks cover, in either order."""
    return slice(min(blocks[0].start, blocks[-1].start), max(blocks[0].stop, blocks[-1].stop))


class Inverse:
    """A solver of L·U·X = B. The square array `lu` holds U and, below it, L less its diagonal."""

    def __init__(self, arithmetic: Arithmetic, lu: Array) -> None:
        self.arithmetic, self.lu = arithmetic, lu
        self.lower: list[InverseBlock] = []
        self.upper: list[InverseBlock] = []
        for start in range(0, len(lu), cutoffs.BLOCK):
            stop = min(start + cutoffs.BLOCK, len(lu))
            block = lu[start:stop, start:stop]
            lower = np.tril(block, -1)
            np.fill_diagonal(lower, 1)
            factors = factor_block(arithmetic, arithmetic.multiply(lower, np.triu(block)))
            assert factors is not None
            _, lower_inverse, upper_inverse = factors
            self.lower.append(InverseBlock(start, stop, lower_inverse.T.copy()))
            self.upper.insert(0, InverseBlock(start, stop, upper_inverse.T.copy()))

    def solve(self, transposed: Array) -> Array:
        """Return X from Bᵀ, which is overwritten: Xᵀ = Bᵀ·L⁻ᵀ·U⁻ᵀ."""
        if not self.lower:
            return transposed.T
        for first in range(0, len(transposed), cutoffs.TALLEST_UPDATE):
            for blocks in (self.lower, self.upper):
                divide(
                    self.arithmetic,
                    transposed[first : first + cutoffs.TALLEST_UPDATE],
                    self.lu.T,
                    blocks,
                )
        return transposed.T
