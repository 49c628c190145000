"""Rank-revealing elimination over a finite field in which nearly all work is matrix products."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from ...runtime.work import report
from .. import cutoffs
from .arithmetic import Arithmetic, Array
from .blocks import InverseBlock, divide, factor_block


class Packed(NamedTuple):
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


def eliminate(arithmetic: Arithmetic, work: Array, swaps: bool = False) -> Packed:
    """Factor the reduced array `work` in place, and return it with its row and column orders.

    The top half of the rows is eliminated, the bottom half is updated by one triangular solve and
    one product, and is then eliminated in turn. The pivot of a row is its first nonzero entry, as
    in the rule `PROFILE`. With `swaps`, "first" refers to the order that swapping columns leaves,
    which on the transpose is the rule `FIRST`.
    """
    lu = _RankRevealingLU(arithmetic, work, swaps)
    if work.size:
        lu.factor(0, len(work))
    return Packed(work, lu.row_order, lu.col_order, lu.rank)


class Halving(ABC):
    """Block recursive LU of the array `work`, in place. A subclass supplies the base case.

    The first `rank` rows and columns of `work` are those of the pivots. `block` is the most rows in
    a base case, and `blocks` are the inverses of the diagonal blocks of U so far.
    """

    def __init__(self, arithmetic: Arithmetic, work: Array, block: int) -> None:
        self.arithmetic, self.work, self.block = arithmetic, work, block
        self.rank = 0
        self.blocks: list[InverseBlock] = []

    @abstractmethod
    def base(self, top: int, bottom: int) -> None:
        """Eliminate a few rows, and add their pivots to `rank` and `blocks`."""

    def factor(self, top: int, bottom: int) -> None:
        """Eliminate these rows, which the pivots above them have already updated."""
        if self.rank == self.work.shape[-1]:
            return
        if bottom - top <= self.block:
            self.base(top, bottom)
            report(bottom / self.work.shape[-2])
            return
        middle = top + -(-(bottom - top) // (2 * self.block)) * self.block
        earlier_blocks = len(self.blocks)
        self.factor(top, middle)
        self.update(middle, bottom, self.blocks[earlier_blocks:])
        self.factor(middle, bottom)

    def update(self, top: int, bottom: int, blocks: list[InverseBlock]) -> None:
        """Eliminate the pivots of `blocks` from these rows."""
        if not blocks:
            return
        start, stop = blocks[0].start, blocks[-1].stop
        for first in range(top, bottom, cutoffs.TALLEST_UPDATE):
            rows = self.work[..., first : min(first + cutoffs.TALLEST_UPDATE, bottom), :]
            divide(self.arithmetic, rows, self.work, blocks)
            if stop < rows.shape[-1]:
                upper = self.work[..., start:stop, stop:]
                self.arithmetic.subtract(rows[..., stop:], rows[..., start:stop], upper)

    def keep(self, panel: Array, factors: tuple[Array, Array, Array]) -> Array:
        """Finish a panel whose leading square `factor_block` has factored, and return U⁻¹."""
        packed, lower_inverse, upper_inverse = factors
        size = panel.shape[-2]
        panel[..., size:] = self.arithmetic.multiply(lower_inverse, panel[..., size:])
        panel[..., :size] = packed
        return upper_inverse.copy()


class _RankRevealingLU(Halving):
    """The recursion for one matrix of any rank. Rows found to be zero follow those of the pivots."""

    def __init__(self, arithmetic: Arithmetic, work: Array, swaps: bool) -> None:
        super().__init__(arithmetic, work, cutoffs.BLOCK)
        self.swaps = swaps
        self.row_order, self.col_order = np.arange(len(work)), np.arange(work.shape[1])

    def base(self, top: int, bottom: int) -> None:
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
        self.blocks.append(InverseBlock(start, self.rank, inverse))
        if top != start or len(pivot_rows) < len(panel):
            moves = _PendingSwaps()
            for k, i in enumerate(pivot_rows):
                moves.swap(start + k, top + i)
            moves.apply(self.work)
            moves.apply(self.row_order)

    def _factor_on_diagonal(self, panel: Array) -> Array | None:
        """Factor a panel whose pivots are on its diagonal, as is usual, and return their U⁻¹.

        Returns None, with the panel unchanged, if they are not.
        """
        size, order = len(panel), self.col_order[self.rank :]
        if size > len(order):
            return None
        if not self.swaps and not np.array_equal(order[:size], np.sort(order)[:size]):
            return None
        factors = factor_block(self.arithmetic, panel[:, :size])
        return None if factors is None else self.keep(panel, factors)

    def _factor_row_by_row(self, panel: Array) -> tuple[list[int], Array]:
        """Factor a panel of any rank profile. Return the rows that have pivots, and their U⁻¹."""
        arithmetic, order = self.arithmetic, self.col_order[self.rank :]
        upper = np.zeros_like(panel)
        inverse = np.zeros((len(panel), len(panel)), panel.dtype)
        pivot_rows: list[int] = []
        moves = _PendingSwaps()
        for i in np.flatnonzero(panel.any(axis=1)).tolist():
            k, row = len(pivot_rows), panel[i : i + 1]
            if k:
                row[:, :k] = multipliers = arithmetic.multiply(row[:, :k], inverse[:k, :k])
                arithmetic.subtract(row[:, k:], multipliers, upper[:k, k:])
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
                column = arithmetic.multiply(upper[None, :k, k], inverse[:k, :k].T)
                inverse[:k, k] = arithmetic.negate(arithmetic.times(column[0], reciprocal))
            pivot_rows.append(i)
        moves.apply(self.work.T)
        return pivot_rows, inverse[: len(pivot_rows), : len(pivot_rows)]


class _PendingSwaps:
    """Swaps of rows or columns, gathered so that they take one pass over an array."""

    def __init__(self) -> None:
        self.source: dict[int, int] = {}

    def swap(self, a: int, b: int) -> None:
        """Record an exchange of the indices a and b."""
        if a != b:
            self.source[a], self.source[b] = self.source.get(b, b), self.source.get(a, a)

    def apply(self, array: Array) -> None:
        """Make the recorded exchanges on the first axis of `array`, in place."""
        if self.source:
            array[list(self.source)] = array[list(self.source.values())]
