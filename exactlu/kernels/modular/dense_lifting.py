"""Dense rational systems by p-adic lifting (Dixon, Numerische Mathematik 40, 1982).

One inverse modulo p gives the base-p digits of the solution, at two matrix products a digit.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import count, pairwise
from math import isqrt
from typing import Any

import numpy as np
from gmpy2 import mpq, mpz

from ...core.solver import Lines, Solver
from ...core.store import Rows, Store, others
from ...domains.rationals import QQ, ZZ
from ...runtime.work import part, report, spread
from .. import cutoffs
from ..finite import recursive
from ..finite.arithmetic import Array, Floats, float_prime_bound
from ..finite.arrays import take
from ..finite.blocks import Inverse
from ..rational.cleared import hadamard_bits
from ..rational.integers import expand, from_digits, height, integer_array, residues, squared_norms
from . import primes
from .cofactor import determinant_from
from .reconstruction import Recovery, Solution
from .stacked import batch_size, determinants_modulo


class _RankIsHigher(Exception):
    """The prime was unlucky."""


def solver(
    matrix: Store, leftmost: bool, goes_on: Callable[[int], bool] = lambda rank: True
) -> Solver | None:
    """The pivots are found modulo a prime. If they are fewer than can be, that is then proved.

    None if `goes_on` turns down such a rank.
    """
    integers, scales = integer_array(matrix)
    size = min(matrix.shape)
    for p in primes.source(float_prime_bound(size + size // 64)):
        with part(0, 0.2):
            packed = recursive.eliminate(Floats(p), residues(integers, [p])[0])
        if packed.rank < size and not goes_on(packed.rank):
            return None
        rows, cols = packed.pivots()
        block = _Block(take(integers, rows, cols), p, packed.lu[: packed.rank, : packed.rank])
        found = LiftingSolver(matrix, (rows, cols), block, (scales, {}))
        del packed
        with part(0.2, 1):
            if found.rank < size and not _rank_holds(integers, found):
                continue
            if not leftmost or found.is_leftmost():
                return found
    raise AssertionError("the primes ran out")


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
    """An invertible integer matrix. `source` is its LU modulo p, or else its transpose."""

    def __init__(self, integers: Array, p: int, source: Any) -> None:
        self.integers, self.p, self.source = integers, p, source

    def transposed(self) -> _Block:
        return _Block(self.integers.T, self.p, self)

    @cached_property
    def inverse(self) -> Array:
        """Modulo p. The LU is then let go."""
        if isinstance(self.source, _Block):
            return self.source.inverse.T
        inverse = Inverse(Floats(self.p), self.source).solve(np.eye(len(self.source)))
        self.source = None
        return inverse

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
                found = self._lift(self._digits(planes, batch), recovery, bits, wanted)
            if found is not None:
                solutions.append(found)
        return solutions

    def _digits(self, planes: Array, rhs: Array) -> Iterator[Array]:
        """The digits of X. `residual` holds the digits of (rhs − columns·X so far) / p^steps."""
        arithmetic, p = Floats(self.p), self.p
        depth, m, rank = planes.shape
        stacked, incoming = planes.reshape(depth * m, rank), expand(rhs, p)
        residual = np.zeros((depth, *rhs.shape))
        for step in count():
            if step < len(incoming):
                residual[0] += incoming[step]
            digit = arithmetic.multiply(self.inverse, arithmetic.load(residual[0, :rank]))
            residual -= (stacked @ digit).reshape(residual.shape)
            carry = np.rint(residual / p)
            residual -= carry * p
            if residual[0].any():
                raise _RankIsHigher
            carry[:-1] += residual[1:]
            residual = carry
            yield digit.ravel()

    def _lift(
        self, digits: Iterator[Array], recovery: Recovery, bits: int, wanted: bool
    ) -> Solution | None:
        p = self.p
        enough = int(recovery.bits_needed(bits, bits) / np.log2(p)) + 1
        kept: list[Array] = []
        probe, modulus, mixture = mpz(0), mpz(1), None
        for digit in digits:
            if mixture is None:
                mixture = np.arange(len(digit)) ** 2 % 13 + 1.0
            kept.append(digit.astype(np.int32))
            probe += int(mixture @ digit) * modulus
            modulus *= p
            report(len(kept) / enough)
            # The Schur complement is now 0 modulo more than the bound on its numerators.
            if not wanted and modulus.bit_length() > bits:
                break
            if recovery.is_due(len(kept), enough) and (guess := recovery.probe(probe, modulus)):
                found = recovery.recover(from_digits(np.stack(kept), p), modulus, guess)
                if found is not None:
                    return found
        return None


class LiftingSolver(Solver):
    """A = diag(1/s)·Z·diag(1/t), where `scales` holds s and t, and `block` is of Z."""

    def __init__(
        self,
        matrix: Store,
        pivots: Lines,
        block: _Block,
        scales: tuple[dict[int, Any], dict[int, Any]],
    ) -> None:
        super().__init__(matrix, pivots)
        self.block, self.scales = block, scales

    def transposed(self) -> Solver:
        pivots = self.pivot_cols, self.pivot_rows
        return LiftingSolver(
            self.matrix.transposed(), pivots, self.block.transposed(), self.scales[::-1]
        )

    def solve(self, rhs: Store) -> Store:
        if not self.rank or not rhs.nnz:
            return Store(QQ, rhs.shape, {})
        if self.scales[0]:
            rhs = rhs.scaled_rows([self.scales[0].get(i, 1) for i in self.pivot_rows])
        integers, divisors = integer_array(rhs.transposed())
        rows: Rows = {k: {} for k in range(self.rank)}
        columns = list(range(rhs.shape[1]))
        for numerators, denominator in self.block.lift(self.block.integers, integers.T):
            width = len(numerators) // self.rank
            batch, columns = columns[:width], columns[width:]
            below = [denominator * divisors.get(j, 1) for j in batch]
            for k, row in rows.items():
                row.update(
                    QQ._nonzeros(batch, map(mpq, numerators[k * width : (k + 1) * width], below))
                )
        solution = Store(QQ, rhs.shape, {k: row for k, row in rows.items() if row})
        if self.scales[1]:
            return solution.scaled_rows([self.scales[1].get(j, 1) for j in self.pivot_cols])
        return solution

    def minor(self) -> Any:
        block = self.block
        if not self.rank:
            return QQ._one
        with part(0, 0.3):
            rhs = (np.arange(self.rank) ** 3 * 7919 % 1009 % isqrt(block.p + 9) - 1)[:, None]
            divisor = mpq(1)
            for numerators, denominator in block.lift(block.integers, rhs):
                divisor = QQ._common_denominator(mpq(a, denominator) for a in numerators[:32])

        def modulo(groups: list[list[int]]) -> Iterator[list[tuple[int, int]]]:
            return spread(determinants_modulo, [(block.integers, group) for group in groups])

        source = primes.source(float_prime_bound(self.rank))
        with part(0.3, 1):
            size = batch_size(block.integers.shape)
            found = determinant_from(
                divisor.numerator, block.determinant_bits, source, size, modulo
            )
        lines = zip(self.scales, self.lines)
        return mpq(found, ZZ._product(scales.get(k, 1) for scales, chosen in lines for k in chosen))
