"""Block recursive LU and triangular solves over a finite field, mostly by matrix products."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...runtime.work import report_progress
from .. import cutoffs
from .arithmetic import Arithmetic, Array


class DiagonalBlockInverse(NamedTuple):
    """The inverse of the diagonal block of a triangle, from `start` up to `stop`."""

    start: int
    stop: int
    inverse: Array


def block_lu_with_inverses(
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
    reduce, times, subtract = (
        arithmetic.reduce,
        arithmetic.entrywise_product,
        arithmetic.subtract_outer,
    )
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


def right_divide_by_triangular(
    arithmetic: Arithmetic, rows: Array, triangle: Array, blocks: Sequence[DiagonalBlockInverse]
) -> None:
    """Multiply `rows` on the right by the inverse of a triangular matrix T, in place.

    `blocks` are the inverses of the diagonal blocks of T, and only the columns that they cover
    change. T is the upper part of `triangle` if they are in order, and the lower if in reverse.
    """
    if len(blocks) == 1:
        span = _slice_covered_by(blocks)
        rows[..., span] = arithmetic.matrix_product(
            arithmetic.reduce(rows[..., span].copy()), blocks[0].inverse
        )
        return
    first, second = blocks[: len(blocks) // 2], blocks[len(blocks) // 2 :]
    right_divide_by_triangular(arithmetic, rows, triangle, first)
    corner = triangle[..., _slice_covered_by(first), _slice_covered_by(second)]
    arithmetic.subtract_product(
        rows[..., _slice_covered_by(second)], rows[..., _slice_covered_by(first)], corner
    )
    right_divide_by_triangular(arithmetic, rows, triangle, second)


def _slice_covered_by(blocks: Sequence[DiagonalBlockInverse]) -> slice:
    """Return the range of indices that adjacent diagonal blocks span, as a slice.

    The blocks may be in rising or in falling order.
    """
    return slice(min(blocks[0].start, blocks[-1].start), max(blocks[0].stop, blocks[-1].stop))


class PackedLUSolver:
    """A solver of L·U·X = B. The square array `lu` holds U and, below it, L less its diagonal."""

    def __init__(self, arithmetic: Arithmetic, lu: Array) -> None:
        self.arithmetic, self.lu = arithmetic, lu
        self.lower_inverse_blocks: list[DiagonalBlockInverse] = []
        self.upper_inverse_blocks: list[DiagonalBlockInverse] = []
        for start in range(0, len(lu), cutoffs.BASE_CASE_ROWS):
            stop = min(start + cutoffs.BASE_CASE_ROWS, len(lu))
            block = lu[start:stop, start:stop]
            lower = np.tril(block, -1)
            np.fill_diagonal(lower, 1)
            factors = block_lu_with_inverses(
                arithmetic, arithmetic.matrix_product(lower, np.triu(block))
            )
            assert factors is not None
            _, lower_inverse, upper_inverse = factors
            self.lower_inverse_blocks.append(
                DiagonalBlockInverse(start, stop, lower_inverse.T.copy())
            )
            self.upper_inverse_blocks.insert(
                0, DiagonalBlockInverse(start, stop, upper_inverse.T.copy())
            )

    def solve(self, transposed: Array) -> Array:
        """Return the solution X of L·U·X = B, given the transpose of B, which is overwritten."""
        if not self.lower_inverse_blocks:
            return transposed.T
        for first in range(0, len(transposed), cutoffs.ROWS_PER_UPDATE_BATCH):
            for blocks in (self.lower_inverse_blocks, self.upper_inverse_blocks):
                right_divide_by_triangular(
                    self.arithmetic,
                    transposed[first : first + cutoffs.ROWS_PER_UPDATE_BATCH],
                    self.lu.T,
                    blocks,
                )
        return transposed.T


class PackedLU(NamedTuple):
    """An LU factorization in one array: `lu` holds U and, below it, L less its diagonal.

    With its rows in `row_order` and its columns in `col_order`, A = L U.
    """

    lu: Array
    row_order: Array
    col_order: Array
    rank: int

    def pivots(self) -> tuple[list[int], list[int]]:
        """Return the row indices and the column indices of the pivots."""
        return self.row_order[: self.rank].tolist(), self.col_order[: self.rank].tolist()


def eliminate(arithmetic: Arithmetic, work: Array, swaps: bool = False) -> PackedLU:
    """Factor the reduced array `work` in place, and return it with its row and column orders.

    The top half of the rows is eliminated, the bottom half is updated by one triangular solve and
    one product, and is then eliminated in turn. The pivot of a row is its first nonzero entry, as
    in the rule `RANK_PROFILE`. With `swaps`, "first" refers to the order that swapping columns leaves,
    which on the transpose is the rule `FIRST_NONZERO`.
    """
    lu = _RankRevealingLU(arithmetic, work, swaps)
    if work.size:
        lu.factor_rows(0, len(work))
    return PackedLU(work, lu.row_order, lu.col_order, lu.rank)


class BlockRecursiveLU(ABC):
    """Block recursive LU of the array `work`, in place. A subclass supplies the base case.

    The first `rank` rows and columns of `work` are those of the pivots. `block` is the most rows in
    a base case, and `blocks` are the inverses of the diagonal blocks of U so far.
    """

    def __init__(self, arithmetic: Arithmetic, work: Array, block: int) -> None:
        self.arithmetic, self.work, self.base_case_rows = arithmetic, work, block
        self.rank = 0
        self.inverse_blocks: list[DiagonalBlockInverse] = []

    @abstractmethod
    def factor_base_case(self, top: int, bottom: int) -> None:
        """Eliminate a few rows directly, where the recursion ends.

        Their pivots are counted in `rank`, and the inverse of their triangle is added to `blocks`.
        """

    def factor_rows(self, top: int, bottom: int) -> None:
        """Factor a range of rows recursively. Earlier pivots must already be applied to them."""
        if self.rank == self.work.shape[-1]:
            return
        if bottom - top <= self.base_case_rows:
            self.factor_base_case(top, bottom)
            report_progress(bottom / self.work.shape[-2])
            return
        middle = top + -(-(bottom - top) // (2 * self.base_case_rows)) * self.base_case_rows
        earlier_blocks = len(self.inverse_blocks)
        self.factor_rows(top, middle)
        self.apply_pivots_to_rows(middle, bottom, self.inverse_blocks[earlier_blocks:])
        self.factor_rows(middle, bottom)

    def apply_pivots_to_rows(
        self, top: int, bottom: int, blocks: list[DiagonalBlockInverse]
    ) -> None:
        """Update the rows from `top` to `bottom` by eliminating some earlier pivots from them.

        `blocks` are the inverses of the diagonal blocks of U that hold those pivots.
        """
        if not blocks:
            return
        start, stop = blocks[0].start, blocks[-1].stop
        for first in range(top, bottom, cutoffs.ROWS_PER_UPDATE_BATCH):
            rows = self.work[..., first : min(first + cutoffs.ROWS_PER_UPDATE_BATCH, bottom), :]
            right_divide_by_triangular(self.arithmetic, rows, self.work, blocks)
            if stop < rows.shape[-1]:
                upper = self.work[..., start:stop, stop:]
                self.arithmetic.subtract_product(rows[..., stop:], rows[..., start:stop], upper)

    def finish_panel(self, panel: Array, factors: tuple[Array, Array, Array]) -> Array:
        """Turn a band of rows into rows of L and U in place, given the LU of its left square.

        `factors` is what `block_lu_with_inverses` returned for that square. Returns the inverse of its U.
        """
        packed, lower_inverse, upper_inverse = factors
        size = panel.shape[-2]
        panel[..., size:] = self.arithmetic.matrix_product(lower_inverse, panel[..., size:])
        panel[..., :size] = packed
        return upper_inverse.copy()


class _RankRevealingLU(BlockRecursiveLU):
    """Block recursive LU of one matrix of any rank, which moves zero rows below the pivot rows."""

    def __init__(self, arithmetic: Arithmetic, work: Array, swaps: bool) -> None:
        super().__init__(arithmetic, work, cutoffs.BASE_CASE_ROWS)
        self.swaps = swaps
        self.row_order, self.col_order = np.arange(len(work)), np.arange(work.shape[1])

    def factor_base_case(self, top: int, bottom: int) -> None:
        start = self.rank
        panel = self.arithmetic.reduce(self.work[top:bottom, start:].copy())
        inverse = self._factor_on_diagonal(panel)
        pivot_rows = list(range(len(panel)))
        if inverse is None:
            pivot_rows, inverse = self._factor_row_by_row(panel)
        self.work[top:bottom, start:] = panel
        if not pivot_rows:
            return
        self.rank += len(pivot_rows)
        self.inverse_blocks.append(DiagonalBlockInverse(start, self.rank, inverse))
        if top != start or len(pivot_rows) < len(panel):
            moves = _PendingSwaps()
            for k, i in enumerate(pivot_rows):
                moves.swap(start + k, top + i)
            moves.apply(self.work)
            moves.apply(self.row_order)

    def _factor_on_diagonal(self, panel: Array) -> Array | None:
        """Factor a band of rows with no exchanges, and return the inverse of its block of U.

        That usually works. Returns None, with the rows unchanged, if a diagonal pivot is zero.
        """
        size, order = len(panel), self.col_order[self.rank :]
        if size > len(order):
            return None
        if not self.swaps and not np.array_equal(order[:size], np.sort(order)[:size]):
            return None
        factors = block_lu_with_inverses(self.arithmetic, panel[:, :size])
        return None if factors is None else self.finish_panel(panel, factors)

    def _factor_row_by_row(self, panel: Array) -> tuple[list[int], Array]:
        """Factor a band of rows one row at a time, wherever its pivots lie.

        Returns the rows that have pivots, and the inverse of their block of U.
        """
        arithmetic, order = self.arithmetic, self.col_order[self.rank :]
        upper = np.zeros_like(panel)
        inverse = np.zeros((len(panel), len(panel)), panel.dtype)
        pivot_rows: list[int] = []
        moves = _PendingSwaps()
        for i in np.flatnonzero(panel.any(axis=1)).tolist():
            k, row = len(pivot_rows), panel[i : i + 1]
            if k:
                row[:, :k] = multipliers = arithmetic.matrix_product(row[:, :k], inverse[:k, :k])
                arithmetic.subtract_product(row[:, k:], multipliers, upper[:k, k:])
            nonzero = arithmetic.reduce(row[0, k:]).nonzero()[0]
            if not len(nonzero):
                continue
            j = k + int(nonzero[0 if self.swaps else order[k:].take(nonzero).argmin()])
            if j != k:
                for array in (panel.T, upper.T, order[:, None]):
                    array[k], array[j] = array[j], array[k].copy()
                moves.swap(self.rank + k, self.rank + j)
            upper[k, k:] = row[0, k:]
            inverse[k, k] = reciprocal = arithmetic.invert(row[0, k])
            if k:
                column = arithmetic.matrix_product(upper[None, :k, k], inverse[:k, :k].T)
                inverse[:k, k] = arithmetic.negate(
                    arithmetic.entrywise_product(column[0], reciprocal)
                )
            pivot_rows.append(i)
        moves.apply(self.work.T)
        return pivot_rows, inverse[: len(pivot_rows), : len(pivot_rows)]


class _PendingSwaps:
    """Swaps of rows or columns, gathered so that they take one pass over an array."""

    def __init__(self) -> None:
        self.source_index_of: dict[int, int] = {}

    def swap(self, a: int, b: int) -> None:
        """Record an exchange of the indices a and b."""
        if a != b:
            self.source_index_of[a], self.source_index_of[b] = (
                self.source_index_of.get(b, b),
                self.source_index_of.get(a, a),
            )

    def apply(self, array: Array) -> None:
        """Make the recorded exchanges on the first axis of `array`, in place."""
        if self.source_index_of:
            array[list(self.source_index_of)] = array[list(self.source_index_of.values())]
