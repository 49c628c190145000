"""One integer matrix eliminated modulo many primes at once, with the pivots on its diagonal.

`bareiss_minors_modulo_primes` and `determinants_modulo` are the tasks that an executor is given.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from ...runtime.work import has_executor
from .. import cutoffs
from ..finite.arithmetic import Array, FloatModularArithmetic, balanced_inverse
from ..finite.recursive import BlockRecursiveLU, DiagonalBlockInverse, block_lu_with_inverses
from ..rational.integers import residues_for_each_prime


class _MultiPrimeStackedLU(BlockRecursiveLU):
    """The LU of one matrix modulo several primes, as a stack with one layer for each.

    A prime that divides a pivot is unlucky, and whatever is computed for it is ignored.
    """

    def __init__(self, integers: Array, rank: int, primes: Sequence[int]) -> None:
        block = cutoffs.STACKED_BASE_CASE_ROWS if len(primes) > 2 else cutoffs.BASE_CASE_ROWS
        super().__init__(
            FloatModularArithmetic(np.array(primes).reshape(-1, 1, 1)),
            residues_for_each_prime(integers, primes),
            block,
        )
        self.primes = primes
        if rank:
            self.factor_rows(0, rank)
        self.apply_pivots_to_rows(rank, len(integers), self.inverse_blocks)
        pivots = self.work.diagonal(0, 1, 2)[:, :rank].astype(np.int64).tolist()
        # leading_minors[t][k] is the minor of order k modulo the t-th prime.
        self.leading_minors = [_running_products(row, p) for row, p in zip(pivots, primes)]

    def invert_pivots(self, pivots: Array) -> Array:
        """Return the inverse of the pivot modulo each prime, or 0 where the pivot is zero."""
        pairs = zip(pivots.ravel().tolist(), self.primes)
        inverses = [balanced_inverse(a, p) if a else 0 for a, p in pairs]
        return np.array(inverses, float).reshape(-1, 1, 1)

    def factor_base_case(self, top: int, bottom: int) -> None:
        panel = self.arithmetic.reduce(self.work[:, top:bottom, top:].copy())
        factors = block_lu_with_inverses(
            self.arithmetic, panel[..., : bottom - top], self.invert_pivots
        )
        assert factors is not None
        self.inverse_blocks.append(
            DiagonalBlockInverse(top, bottom, self.finish_panel(panel, factors))
        )
        self.work[:, top:bottom, top:] = panel
        self.rank = bottom


def _running_products(numbers: list[int], p: int) -> list[int]:
    return list(accumulate(numbers, lambda a, b: a * b % p, initial=1))


def bareiss_minors_modulo_primes(
    integers: Array, rank: int, primes: Sequence[int], first_pivot: int
) -> tuple[list[int], Array] | None:
    """Run a fraction-free elimination of an integer matrix modulo several primes at once.

    Returns the primes that divide no pivot, and modulo each the entries from row and column
    `first_pivot` on. None means that the rank is higher than `rank`.
    """
    stack = _MultiPrimeStackedLU(integers, rank, primes)
    lucky = np.flatnonzero([row[-1] for row in stack.leading_minors])
    if stack.arithmetic.reduce(stack.work[:, rank:, rank:])[lucky].any():
        return None
    work = stack.work[:, first_pivot:, first_pivot:]
    leading_minors = stack.arithmetic.to_working_form(
        np.array(stack.leading_minors)[:, None, first_pivot:]
    )[:, 0]
    for k in range(rank - first_pivot):
        work[:, k, k:] *= leading_minors[:, k, None]
        work[:, k + 1 :, k] *= leading_minors[:, k + 1, None]
    minors = stack.arithmetic.reduce(work).astype(np.int32)
    if len(lucky) < len(primes):
        minors = minors[lucky]
    return [primes[t] for t in lucky.tolist()], minors


def determinants_modulo(integers: Array, primes: Sequence[int]) -> list[tuple[int, int]]:
    """Return the pairs (p, determinant modulo p), for the primes that divide no pivot."""
    leading_minors = _MultiPrimeStackedLU(integers, len(integers), primes).leading_minors
    return [(p, row[-1]) for p, row in zip(primes, leading_minors) if row[-1]]


def primes_per_stack(shape: tuple[int, int]) -> int:
    """Return modulo how many primes at once a matrix of this shape should be eliminated."""
    max_primes = cutoffs.MAX_PRIMES_PER_TASK if has_executor() else cutoffs.MAX_PRIMES_PER_STACK
    return max(1, min(max_primes, cutoffs.MAX_CELLS_PER_STACK // max(shape[0] * shape[1], 1)))
