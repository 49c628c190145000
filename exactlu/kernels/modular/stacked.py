"""One integer matrix eliminated modulo many primes at once, with the pivots on its diagonal.

`minors_modulo` and `determinants_modulo` are the tasks that an executor is given.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from ...runtime.work import is_shared
from .. import cutoffs
from ..finite.arithmetic import Array, Floats, balanced_inverse
from ..finite.blocks import InverseBlock, factor_block
from ..finite.recursive import Halving
from ..rational.integers import residues


class _Stack(Halving):
    """A prime that divides a pivot is unlucky, and whatever is computed for it is ignored."""

    def __init__(self, integers: Array, rank: int, primes: Sequence[int]) -> None:
        block = cutoffs.STACKED_BLOCK if len(primes) > 2 else cutoffs.BLOCK
        super().__init__(
            Floats(np.array(primes).reshape(-1, 1, 1)), residues(integers, primes), block
        )
        self.primes = primes
        if rank:
            self.factor(0, rank)
        self.update(rank, len(integers), self.blocks)
        pivots = self.work.diagonal(0, 1, 2)[:, :rank].astype(np.int64).tolist()
        # leading[t][k] is the minor of order k modulo the t-th prime.
        self.leading = [_running_products(row, p) for row, p in zip(pivots, primes)]

    def invert(self, pivots: Array) -> Array:
        found = zip(pivots.ravel().tolist(), self.primes)
        inverses = [a and balanced_inverse(a, p) for a, p in found]
        return np.array(inverses, float).reshape(-1, 1, 1)

    def base(self, top: int, bottom: int) -> None:
        panel = self.arithmetic.reduce(self.work[:, top:bottom, top:].copy())
        factors = factor_block(self.arithmetic, panel[..., : bottom - top], self.invert)
        assert factors is not None
        self.blocks.append(InverseBlock(top, bottom, self.keep(panel, factors)))
        self.work[:, top:bottom, top:] = panel
        self.rank = bottom


def _running_products(numbers: list[int], p: int) -> list[int]:
    return list(accumulate(numbers, lambda a, b: a * b % p, initial=1))


def minors_modulo(
    integers: Array, rank: int, primes: Sequence[int], cut: int
) -> tuple[list[int], Array] | None:
    """The lucky primes, and modulo each the fraction-free entries from row and column `cut` on.

    None means that the rank is higher than `rank`.
    """
    stack = _Stack(integers, rank, primes)
    lucky = np.flatnonzero([row[-1] for row in stack.leading])
    if stack.arithmetic.reduce(stack.work[:, rank:, rank:])[lucky].any():
        return None
    work = stack.work[:, cut:, cut:]
    leading = stack.arithmetic.load(np.array(stack.leading)[:, None, cut:])[:, 0]
    for k in range(rank - cut):
        work[:, k, k:] *= leading[:, k, None]
        work[:, k + 1 :, k] *= leading[:, k + 1, None]
    minors = stack.arithmetic.reduce(work).astype(np.int32)
    return [primes[t] for t in lucky.tolist()], minors if len(lucky) == len(primes) else minors[
        lucky
    ]


def determinants_modulo(integers: Array, primes: Sequence[int]) -> list[tuple[int, int]]:
    """Each lucky prime with the determinant modulo it."""
    leading = _Stack(integers, len(integers), primes).leading
    return [(p, row[-1]) for p, row in zip(primes, leading) if row[-1]]


def batch_size(shape: tuple[int, int]) -> int:
    most = cutoffs.SHARED_PRIMES if is_shared() else cutoffs.STACKED_PRIMES
    return max(1, min(most, cutoffs.STACKED_CELLS // max(shape[0] * shape[1], 1)))
