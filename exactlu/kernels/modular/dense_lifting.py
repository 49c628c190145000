"""Dense rational systems: one inverse modulo p, and then two matrix products for each digit."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice, pairwise
from math import inf

import numpy as np
from gmpy2 import mpq, mpz

from ...core.solver import Lines, Solver
from ...core.store import Rows, Store, others
from ...domains.rationals import QQ
from ...runtime.lazy import cached_property
from ...runtime.memory import require_memory
from ...runtime.work import part, spread
from .. import cutoffs
from ..finite import recursive
from ..finite.arithmetic import Array, Floats, float_prime_bound, matmul
from ..finite.arrays import take
from ..finite.blocks import Inverse
from ..rational.cleared import Scales, hadamard_bits
from ..rational.integers import (
    expand,
    from_digits,
    height,
    integer_array,
    require_digits,
    residues,
    squared_norms,
)
from . import primes
from .cofactor import determinant_from
from .dixon import Lifting, lift
from .reconstruction import Recovery, Solution
from .stacked import batch_size, determinants_modulo


class _RankIsHigher(Exception):
    """The prime was unlucky."""


def solver(matrix: Store[mpq], leftmost: bool) -> Solver[mpq] | None:
    """The pivots are found modulo a prime. If they are fewer than can be, that is then proved.

    None means that every prime that was tried was unlucky.
    """
    integers, scales = integer_array(matrix)
    size = min(matrix.shape)
    for p in primes.attempts(float_prime_bound(size + size // 64)):
        if integers.dtype == object:
            require_digits(integers, p)  # now, while another route can still take over
        with part(0, 0.2):
            packed = recursive.eliminate(Floats(p), residues(integers, [p])[0])
        rows, cols = packed.pivots()
        block = _Block(take(integers, rows, cols), p, packed)
        found = LiftingSolver(matrix, (rows, cols), block, (scales, {}))
        del packed
        with part(0.2, 1):
            if found.rank < size and not _rank_holds(integers, found):
                continue
            if not leftmost or found.is_leftmost():
                return found
    return None


def _rank_holds(integers: Array, found: LiftingSolver) -> bool:
    """Whether the other columns, or rows if they are fewer, depend on those of the pivots."""
    if not found.rank:
        return not integers.any()
    block, rows, cols = found.block, found.pivot_rows, found.pivot_cols
    if integers.shape[0] < integers.shape[1]:
        integers, block, rows, cols = integers.T, block.transposed(), cols, rows
    m, n = integers.shape
    integers = take(integers, [*rows, *others(rows, m)])
    try:
        block.lift(take(integers, None, cols), take(integers, None, others(cols, n)), wanted=False)
    except _RankIsHigher:
        return False
    return True


class _Block:
    """An invertible integer matrix. `source` is its LU or its inverse modulo p, or its transpose."""

    def __init__(self, integers: Array, p: int, source: recursive.Packed | _Block) -> None:
        self.integers, self.p = integers, p
        self.source: recursive.Packed | Array | _Block = source

    def transposed(self) -> _Block:
        return _Block(self.integers.T, self.p, self)

    @property
    def inverse(self) -> Array:
        """The inverse modulo p, which takes the place of the LU."""
        source = self.source  # read once, since another thread may replace it
        if isinstance(source, _Block):
            return source.inverse.T
        if isinstance(source, recursive.Packed):
            lu = source.lu[: source.rank, : source.rank]
            source = self.source = Inverse(Floats(self.p), lu).solve(np.eye(len(lu)))
        return source

    @cached_property
    def determinant_bits(self) -> int:
        return min(hadamard_bits(squared_norms(a)) for a in (self.integers, self.integers.T))

    def lift(self, columns: Array, rhs: Array, wanted: bool = True) -> list[Solution]:
        """Solve `columns`·X = `rhs`, where the block is the top of `columns`, a batch at a time.

        Raises `_RankIsHigher` if the rows below the block are not satisfied. If X is not `wanted`,
        only that is settled.
        """
        rank, total = len(self.integers), rhs.shape[1]
        planes = expand(columns, self.p)
        norm = rank * height(columns)
        # Cramer's numerators, and the minors that border the block, are within Hadamard's bound.
        widest = max(squared_norms(rhs.T))
        bits = hadamard_bits([*squared_norms(columns.T), widest])
        depth = max(1, bits // self.p.bit_length())
        width = max(cutoffs.LIFTED_COLUMNS, cutoffs.LIFTED_DIGITS // (rank * depth))
        # A first column on its own finds the denominator, which halves the work of the others.
        starts = [0, *range(1 if total > 4 and wanted else width, total, width), total]
        solutions: list[Solution] = []
        for start, stop in pairwise(starts):
            batch = rhs[:, start:stop]
            recovery = Recovery(norm, height(batch), solutions[-1].denominator if solutions else 1)
            with part(start / total, stop / total):
                # Past `bits`, the Schur complement is 0 modulo more than the bound on its numerators.
                digits = _Digits(self, planes, batch)
                solutions += islice(
                    lift(digits, self.p, recovery, bits, inf if wanted else bits), 1
                )
        return solutions


class _Digits:
    """Those of X. `residual` holds the digits of (rhs − columns·X so far) / p^steps."""

    def __init__(self, block: _Block, planes: Array, rhs: Array) -> None:
        depth, m, rank = planes.shape
        self.p, self.inverse, self.arithmetic = block.p, block.inverse, Floats(block.p)
        self.stacked, self.incoming = planes.reshape(depth * m, rank), expand(rhs, block.p)
        self.residual = np.zeros((depth, *rhs.shape))
        self.weights = np.arange(rank * rhs.shape[1]) ** 2 % 13 + 1.0
        self.kept: list[Array] = []

    def advance(self) -> int:
        residual, arithmetic, p = self.residual, self.arithmetic, self.p
        if len(self.kept) < len(self.incoming):
            residual[0] += self.incoming[len(self.kept)]
        digit = arithmetic.multiply(self.inverse, arithmetic.load(residual[0, : len(self.inverse)]))
        residual -= matmul(self.stacked, digit).reshape(residual.shape)
        self.residual = carry = np.rint(residual / p)
        residual -= carry * p
        if residual[0].any():
            raise _RankIsHigher
        carry[:-1] += residual[1:]
        require_memory(digit.nbytes, "the solution")
        self.kept.append(digit.ravel().astype(np.int32))
        return int(matmul(self.weights, digit.ravel()))

    def residues(self) -> list[mpz]:
        return from_digits(np.stack(self.kept), self.p)


class LiftingSolver(Lifting):
    def __init__(
        self, matrix: Store[mpq], pivots: Lines, block: _Block, scales: tuple[Scales, Scales]
    ) -> None:
        super().__init__(matrix, pivots, scales)
        self.block = block

    def transposed(self) -> Solver[mpq]:
        pivots = self.pivot_cols, self.pivot_rows
        return LiftingSolver(
            self.matrix.transposed(), pivots, self.block.transposed(), self.scales[::-1]
        )

    def _solve_block(self, rhs: Store[mpq]) -> Store[mpq]:
        integers, divisors = integer_array(rhs.transposed())
        rows: Rows[mpq] = {k: {} for k in range(self.rank)}
        columns = list(range(rhs.shape[1]))
        for numerators, denominator in self.block.lift(self.block.integers, integers.T):
            width = len(numerators) // self.rank
            batch, columns = columns[:width], columns[width:]
            below = [denominator * divisors.get(j, 1) for j in batch]
            for k, row in rows.items():
                row.update(
                    QQ.nonzeros(batch, map(mpq, numerators[k * width : (k + 1) * width], below))
                )
        return Store(QQ, rhs.shape, {k: row for k, row in rows.items() if row})

    def _lift_column(self, rhs: list[int]) -> Solution:
        return self.block.lift(self.block.integers, np.array(rhs)[:, None])[0]

    def _block_determinant(self, divisor: mpz) -> mpz:
        integers = self.block.integers

        def modulo(groups: list[list[int]]) -> Iterator[list[tuple[int, int]]]:
            return spread(determinants_modulo, [(integers, group) for group in groups])

        bound, bits = float_prime_bound(self.rank), self.block.determinant_bits
        return determinant_from(divisor, bits, self.rank, bound, batch_size(integers.shape), modulo)
