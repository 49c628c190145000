"""Sparse rational systems: a sparse LU modulo a word-sized prime, lifting and an exact check.

A digit of the solution costs one operation for each nonzero of the factors, so the time follows
the size of the answer, and not that of the rational factors, which can be far larger.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import count
from operator import mul
from typing import Any

from gmpy2 import mpq, mpz

from ...core.composite import Composite
from ...core.elimination import Elimination
from ...core.solver import Solver
from ...core.store import Rows, Store
from ...domains.prime import PrimeField
from ...domains.rationals import QQ, ZZ
from ...runtime.work import part, report, spread
from ..rational.cleared import cleared, hadamard_bits
from . import primes
from .cofactor import determinant_from
from .reconstruction import Recovery, Solution

PRIME_BOUND = 2**60  # two of the 30-bit digits of a Python integer
# Each prime costs a whole elimination, mostly in Python's overhead, so fewer and longer are better.
# These need only be coprime: every division finds a true inverse or raises.
_DETERMINANT_PRIME_BOUND = 2**480
SparseRows = list[tuple[tuple[int, ...], tuple[int, ...]]]


def modulo(integers: Store, p: int) -> Store:
    return integers.mapped(lambda a: int(a % p), PrimeField(p))


def _lines(matrix: Store, skip_diagonal: bool = False) -> SparseRows:
    """Each row as its columns and its entries, in plain integers."""
    lines: SparseRows = [((), ())] * matrix.shape[0]
    for i, row in matrix.rows.items():
        if skip_diagonal:
            row = {j: a for j, a in row.items() if j != i}
        lines[i] = tuple(row), tuple(map(int, row.values()))
    return lines


class SparseLifting(Solver):
    """`modular` is an elimination modulo p of the matrix with its denominators cleared by `scales`.

    Its rank is only a lower bound until `rank_holds` says otherwise.
    """

    def __init__(
        self,
        matrix: Store,
        modular: Composite | Elimination,
        scales: tuple[dict[int, Any], dict[int, Any]],
        factor: Callable[[Store], Solver],
    ) -> None:
        super().__init__(matrix, modular.lines)
        self._modular, self.scales, self.factor = modular, scales, factor

    @cached_property
    def modular(self) -> Elimination:
        return self._modular.joined() if isinstance(self._modular, Composite) else self._modular

    def transposed(self) -> SparseLifting:
        modular = self.modular.transposed()
        return SparseLifting(self.matrix.transposed(), modular, self.scales[::-1], self.factor)

    def rank_holds(self) -> bool:
        m, n = self.matrix.shape
        if self.rank == min(m, n):
            return True
        if m < n:
            return self.transposed().rank_holds()
        product = self.matrix.take(None, self.pivot_cols).times(self.dependencies)
        return product.equals(self.matrix.take(None, self.free_cols))

    def _scales(self, side: int) -> list[Any]:
        return [self.scales[side].get(k, 1) for k in self.lines[side]]

    @cached_property
    def block(self) -> Store:
        """The pivot block in integers."""
        block = self.matrix.take(self.pivot_rows, self.pivot_cols)
        if not any(self.scales):
            return block.mapped(int, ZZ)
        rows, cols = self._scales(0), self._scales(1)
        entries = {
            i: {j: int(a * (rows[i] * cols[j])) for j, a in row.items()}
            for i, row in block.rows.items()
        }
        return Store(ZZ, block.shape, entries)

    @cached_property
    def determinant_bits(self) -> int:
        return min(
            hadamard_bits(sum(a * a for a in row.values()) for row in side.rows.values())
            for side in (self.block, self.block.transposed())
        )

    @cached_property
    def _sweeps(self) -> tuple[SparseRows, SparseRows, SparseRows, list[int], int]:
        """The block, L and U by rows, the inverse pivots, and the block's largest row sum."""
        modular, p = self.modular, self.modular.field.characteristic
        lower = _lines(modular.columns.take(None, self.pivot_rows).transposed(), skip_diagonal=True)
        upper = _lines(modular.rows.take(None, self.pivot_cols), skip_diagonal=True)
        block = _lines(self.block)
        norm = max(sum(map(abs, entries)) for _, entries in block)
        return block, lower, upper, [modular.field.div(1, a) % p for a in modular.pivots], norm

    def _digits(self, residual: list[int]) -> Iterator[list[int]]:
        block, lower, upper, inverses, _ = self._sweeps
        p = self.modular.field.characteristic
        while True:
            x = list(residual)
            at = x.__getitem__
            for k, (cols, entries) in enumerate(lower):
                if cols:
                    x[k] = (x[k] - sum(map(mul, entries, map(at, cols)))) % p
            for k in range(len(x) - 1, -1, -1):
                cols, entries = upper[k]
                x[k] = (x[k] - sum(map(mul, entries, map(at, cols)))) * inverses[k] % p
            residual = [
                (a - sum(map(mul, entries, map(at, cols)))) // p
                for a, (cols, entries) in zip(residual, block)
            ]
            yield x

    def _lift(self, rhs: list[int], hint: Any) -> Solution:
        p = self.modular.field.characteristic
        recovery = Recovery(self._sweeps[4], max(map(abs, rhs)), hint)
        bits = self.rank * recovery.norm.bit_length() + recovery.height.bit_length()
        enough = recovery.bits_needed(bits, bits) // p.bit_length() + 1
        mixture = [k * k % 13 + 1 for k in range(self.rank)]
        probe, modulus = mpz(0), mpz(1)
        # Runs of digits, each at least twice as long as the next: (their values, p^length).
        runs: list[tuple[Sequence[Any], Any]] = []
        for steps, digit in zip(count(1), self._digits(rhs)):
            probe += sum(map(mul, mixture, digit)) * modulus
            modulus *= p
            runs.append((digit, mpz(p)))
            while len(runs) > 1 and runs[-1][1] >= runs[-2][1]:
                _merge(runs)
            report(steps / enough)
            if recovery.is_due(steps, enough) and (guess := recovery.probe(probe, modulus)):
                while len(runs) > 1:
                    _merge(runs)
                found = recovery.recover(runs[0][0], modulus, guess)
                if found is not None and self._satisfies(found, rhs):
                    return found
        raise AssertionError("the digits never end")

    def _satisfies(self, found: Solution, rhs: list[int]) -> bool:
        at = found.numerators.__getitem__
        return all(
            sum(map(mul, entries, map(at, cols))) == a * found.denominator
            for a, (cols, entries) in zip(rhs, self._sweeps[0])
        )

    def solve(self, rhs: Store) -> Store:
        rhs = rhs.scaled_rows(self._scales(0)) if self.scales[0] else rhs
        columns, divisors = cleared(rhs.transposed())
        solved: Rows = {}
        hint, scales = 1, self._scales(1)
        for done, (j, column) in enumerate(columns.rows.items()):
            with part(done / len(columns.rows), (done + 1) / len(columns.rows)):
                numerators, hint = self._lift(
                    [int(column.get(k, 0)) for k in range(self.rank)], hint
                )
            below = hint * divisors.get(j, 1)
            solved[j] = {k: mpq(a * scales[k], below) for k, a in enumerate(numerators) if a}
        return Store(QQ, rhs.shape[::-1], solved).transposed()

    def minor(self) -> Any:
        if not self.rank:
            return QQ._one
        with part(0, 0.3):
            numerators, below = self._lift([k**3 * 7919 % 1009 - 504 for k in range(self.rank)], 1)
        divisor = QQ._common_denominator(mpq(a, below) for a in numerators[:: self.rank // 64 + 1])

        def residues(groups: list[list[int]]) -> Iterator[list[tuple[int, int]]]:
            return spread(_determinants, [(self.factor, self.block, group) for group in groups])

        with part(0.3, 1):
            source = primes.source(_DETERMINANT_PRIME_BOUND)
            found = determinant_from(divisor.numerator, self.determinant_bits, source, 1, residues)
        return mpq(found, ZZ._product([*self._scales(0), *self._scales(1)]))


def _merge(runs: list[tuple[Sequence[Any], Any]]) -> None:
    (high, high_scale), (low, scale) = runs.pop(), runs.pop()
    runs.append(([a + scale * b for a, b in zip(low, high)], scale * high_scale))


def _determinants(
    factor: Callable[[Store], Solver], integers: Store, group: Iterable[int]
) -> list[tuple[int, int]]:
    return [(p, factor(modulo(integers, p)).determinant()) for p in group]
