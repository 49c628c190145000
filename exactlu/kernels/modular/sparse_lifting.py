"""Sparse rational systems: a sparse LU modulo a word-sized prime, lifting and an exact check.

A digit of the solution costs one operation for each nonzero of the factors, so the time follows
the size of the answer, and not that of the rational factors, which can be far larger.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from math import log2
from operator import attrgetter, mul
from typing import NamedTuple

from gmpy2 import mpq, mpz

from ...core.composite import Composite
from ...core.elimination import Elimination
from ...core.solver import Solver
from ...core.store import Rows, Store
from ...domains.prime import PrimeField
from ...domains.rationals import QQ, ZZ
from ...runtime.lazy import cached_property
from ...runtime.work import part, spread
from .. import cutoffs
from ..rational.cleared import Scales, cleared, hadamard_bits
from .cofactor import determinant_from
from .dixon import Lifting, lift
from .reconstruction import Recovery, Solution

PRIME_BOUND = 2**60  # two of the 30-bit digits of a Python integer
# Each prime costs a whole elimination, mostly in Python's overhead, so fewer and longer are better.
# These need only be coprime: every division finds a true inverse or raises.
_LONG_PRIME_BITS = 480
SparseRows = list[tuple[tuple[int, ...], tuple[int, ...]]]


def modulo(integers: Store[mpz], p: int) -> Store[int]:
    return integers.mapped_into(PrimeField(p), lambda a: int(a % p))


def _lines(matrix: Store[int] | Store[mpz], skip_diagonal: bool = False) -> SparseRows:
    """Each row as its columns and its entries, in plain integers."""
    lines: SparseRows = [((), ())] * matrix.shape[0]
    for i, row in matrix.rows.items():
        if skip_diagonal:
            row = {j: a for j, a in row.items() if j != i}
        lines[i] = tuple(row), tuple(map(int, row.values()))
    return lines


class _Factors(NamedTuple):
    """The block, its L and U modulo p, the inverse pivots, and the block's largest row sum."""

    block: SparseRows
    lower: SparseRows
    upper: SparseRows
    inverses: list[int]
    norm: int


class _Residues(NamedTuple):
    """`task` gives the determinant modulo a `batch` of primes below `bound`, at a `cost` a bit."""

    task: Callable[[list[int]], list[tuple[int, int]]]
    bound: int
    batch: int
    cost: float


class _Digits:
    def __init__(self, factors: _Factors, p: int, rhs: list[int]) -> None:
        self.factors, self.p, self.residual = factors, p, rhs
        self.weights = [k * k % 13 + 1 for k in range(len(rhs))]
        # Runs of digits, each at least twice as long as the next: (their values, p^length).
        self.runs: list[tuple[Sequence[int], mpz]] = []

    def advance(self) -> int:
        (block, lower, upper, inverses, _), p, runs = self.factors, self.p, self.runs
        x = list(self.residual)
        at = x.__getitem__
        for k, (cols, entries) in enumerate(lower):
            if cols:
                x[k] = (x[k] - sum(map(mul, entries, map(at, cols)))) % p
        for k in range(len(x) - 1, -1, -1):
            cols, entries = upper[k]
            x[k] = (x[k] - sum(map(mul, entries, map(at, cols)))) * inverses[k] % p
        self.residual = [
            (a - sum(map(mul, entries, map(at, cols)))) // p
            for a, (cols, entries) in zip(self.residual, block)
        ]
        runs.append((x, mpz(p)))
        while len(runs) > 1 and runs[-1][1] >= runs[-2][1]:
            self._merge()
        return sum(map(mul, self.weights, x))

    def _merge(self) -> None:
        (high, high_scale), (low, scale) = self.runs.pop(), self.runs.pop()
        self.runs.append(([a + scale * b for a, b in zip(low, high)], scale * high_scale))

    def residues(self) -> Iterable[mpz]:
        while len(self.runs) > 1:
            self._merge()
        return map(mpz, self.runs[0][0])


class SparseLifting(Lifting):
    """`modular` is an elimination modulo p of the matrix with its denominators cleared by `scales`.

    Its rank is only a lower bound until `rank_holds` says otherwise.
    """

    def __init__(
        self,
        matrix: Store[mpq],
        modular: Composite[int] | Elimination[int],
        scales: tuple[Scales, Scales],
        factor: Callable[[Store[int]], Solver[int]],
    ) -> None:
        super().__init__(matrix, modular.lines, scales)
        self._modular, self.factor = modular, factor

    @cached_property
    def modular(self) -> Elimination[int]:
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

    @cached_property
    def block(self) -> Store[mpz]:
        """The pivot block in integers."""
        block = self.matrix.take(self.pivot_rows, self.pivot_cols)
        if not any(self.scales):
            return block.mapped_into(ZZ, attrgetter("numerator"))
        rows, cols = self._scales(0), self._scales(1)
        entries = {
            i: {j: (a * rows[i] * cols[j]).numerator for j, a in row.items()}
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
    def _factors(self) -> _Factors:
        modular = self.modular
        lower = _lines(modular.columns.take(None, self.pivot_rows).transposed(), skip_diagonal=True)
        upper = _lines(modular.rows.take(None, self.pivot_cols), skip_diagonal=True)
        block = _lines(self.block)
        norm = max(sum(map(abs, entries)) for _, entries in block)
        return _Factors(block, lower, upper, modular.inverse_pivots(), norm)

    def _lift_column(self, rhs: list[int], hint: int = 1) -> Solution:
        factors, p = self._factors, self.modular.domain.characteristic
        recovery = Recovery(factors.norm, max(map(abs, rhs)), hint)
        bits = self.rank * recovery.norm.bit_length() + recovery.height.bit_length()
        solutions = lift(_Digits(factors, p, rhs), p, recovery, bits)
        return next(found for found in solutions if self._satisfies(found, rhs))

    def _satisfies(self, found: Solution, rhs: list[int]) -> bool:
        at = found.numerators.__getitem__
        return all(
            sum(map(mul, entries, map(at, cols))) == a * found.denominator
            for a, (cols, entries) in zip(rhs, self._factors.block)
        )

    def _solve_block(self, rhs: Store[mpq]) -> Store[mpq]:
        columns, divisors = cleared(rhs.transposed())
        solved: Rows[mpq] = {}
        hint = 1
        for done, (j, column) in enumerate(columns.rows.items()):
            with part(done / len(columns.rows), (done + 1) / len(columns.rows)):
                numerators, hint = self._lift_column(
                    [int(column.get(k, 0)) for k in range(self.rank)], hint
                )
            below = hint * divisors.get(j, 1)
            solved[j] = {k: mpq(a, below) for k, a in enumerate(numerators) if a}
        return Store(QQ, rhs.shape[::-1], solved).transposed()

    @cached_property
    def _residues(self) -> _Residues:
        """From one triangle for all primes, unless sparse steps modulo long primes cost less."""
        from ..finite.arithmetic import float_prime_bound
        from ..sparse import peeling, structural, triangle
        from .stacked import batch_size

        block, lower, upper = self.block, self.modular.columns.rows, self.modular.rows.rows
        found = triangle.Triangle(block, peeling.greedy_pivots(block))
        size = len(found.cols)
        bound = min(triangle.prime_bound(block), float_prime_bound(size))
        swept = structural.sweeping_cost(found, size) / bound.bit_length()
        updates = sum(len(lower[k]) * len(upper[k]) for k in range(self.rank))
        stepped = structural.stepping_cost(block, updates) / _LONG_PRIME_BITS
        # The primes below the bound must not run out. Their product is about e^bound.
        if stepped < swept or self.determinant_bits > bound:
            task = partial(_determinants, self.factor, block)
            return _Residues(task, 2**_LONG_PRIME_BITS, 1, stepped)
        batch = min(batch_size((size, size)), batch_size((found.height, 8)))
        return _Residues(partial(structural.determinants, found, self.factor), bound, batch, swept)

    def minor(self) -> mpq:
        """No divisor is lifted where a bit of it would cost more than one of the residues."""
        entries = self.modular.columns.nnz + self.modular.rows.nnz
        if not entries or entries * cutoffs.CORE_STEP < self._residues.cost * log2(PRIME_BOUND):
            return super().minor()
        return self._block_determinant(mpz(1)) / QQ.product([*self._scales(0), *self._scales(1)])

    def _block_determinant(self, divisor: mpz) -> mpz:
        task, bound, batch, _ = self._residues

        def residues(groups: list[list[int]]) -> Iterator[list[tuple[int, int]]]:
            return spread(task, [(group,) for group in groups])

        return determinant_from(divisor, self.determinant_bits, self.rank, bound, batch, residues)


def _determinants(
    factor: Callable[[Store[int]], Solver[int]], integers: Store[mpz], group: Iterable[int]
) -> list[tuple[int, int]]:
    return [(p, factor(modulo(integers, p)).determinant()) for p in group]
