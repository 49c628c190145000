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

from ...core.elimination import Elimination, SchurComplementSolver
from ...core.solver import Solver
from ...core.store import Rows, Store
from ...domains.prime import PrimeField
from ...domains.rationals import QQ, ZZ
from ...runtime.lazy import cached_property
from ...runtime.work import parallel_map, progress_subrange
from .. import cutoffs
from ..rational.cleared import RowDenominators, clear_denominators, hadamard_bound_bits
from .dixon import (
    CommonDenominatorVector,
    DixonSolver,
    RationalReconstruction,
    lift_candidate_solutions,
)
from .primes import determinant_from_divisor

LIFTING_PRIME_BOUND = 2**60  # two of the 30-bit digits of a Python integer
# Each prime costs a whole elimination, mostly in Python's overhead, so fewer and longer are better.
# These need only be coprime: every division finds a true inverse or raises.
_DETERMINANT_MODULUS_BITS = 480
# Each row as its column indices and its entries.
IndexAndValueRows = list[tuple[tuple[int, ...], tuple[int, ...]]]


def matrix_modulo_prime(integers: Store[mpz], p: int) -> Store[int]:
    """Return the image of an integer matrix in GF(p)."""
    return integers.mapped_into(PrimeField(p), lambda a: int(a % p))


def _sparse_rows(matrix: Store[int] | Store[mpz], skip_diagonal: bool = False) -> IndexAndValueRows:
    """Return the rows of a matrix in Python's own integers."""
    rows: IndexAndValueRows = [((), ())] * matrix.shape[0]
    for i, row in matrix.rows.items():
        if skip_diagonal:
            row = {j: a for j, a in row.items() if j != i}
        rows[i] = tuple(row), tuple(map(int, row.values()))
    return rows


class _LiftingFactors(NamedTuple):
    """The data that each step of p-adic lifting needs about the invertible pivot submatrix.

    That is the submatrix, its L and U modulo p, the inverse pivots, and its largest absolute row
    sum.
    """

    block: IndexAndValueRows
    lower: IndexAndValueRows
    upper: IndexAndValueRows
    inverse_pivots: list[int]
    max_row_sum: int


class _DeterminantPlan(NamedTuple):
    """A way to compute a determinant modulo many primes.

    `determinants_modulo` takes up to `primes_per_task` primes below `substitution_prime_bound`, and
    gives each lucky one with its residue. `cost_per_modulus_bit` is the estimated cost of one bit
    of the modulus.
    """

    determinants_modulo: Callable[[list[int]], list[tuple[int, int]]]
    prime_bound: int
    primes_per_task: int
    cost_per_modulus_bit: float


class _SparsePadicExpansion:
    """The p-adic digits of the solution for one right-hand side, each by sparse substitution."""

    def __init__(self, factors: _LiftingFactors, p: int, rhs: list[int]) -> None:
        self.factors, self.p, self.residual = factors, p, rhs
        self.weights = [k * k % 13 + 1 for k in range(len(rhs))]
        # Runs of digits, each at least twice as long as the next: (their values, p^length).
        self.digit_runs: list[tuple[Sequence[int], mpz]] = []

    def find_next_digits(self) -> int:
        block, lower, upper, inverses, _ = self.factors
        p, runs = self.p, self.digit_runs
        x = list(self.residual)
        entry_at = x.__getitem__
        for k, (cols, entries) in enumerate(lower):
            if cols:
                x[k] = (x[k] - sum(map(mul, entries, map(entry_at, cols)))) % p
        for k in range(len(x) - 1, -1, -1):
            cols, entries = upper[k]
            x[k] = (x[k] - sum(map(mul, entries, map(entry_at, cols)))) * inverses[k] % p
        self.residual = [
            (a - sum(map(mul, entries, map(entry_at, cols)))) // p
            for a, (cols, entries) in zip(self.residual, block)
        ]
        runs.append((x, mpz(p)))
        while len(runs) > 1 and runs[-1][1] >= runs[-2][1]:
            self._merge_last_two_digit_blocks()
        return sum(map(mul, self.weights, x))

    def _merge_last_two_digit_blocks(self) -> None:
        (high, high_scale), (low, scale) = self.digit_runs.pop(), self.digit_runs.pop()
        self.digit_runs.append(([a + scale * b for a, b in zip(low, high)], scale * high_scale))

    def residues(self) -> Iterable[mpz]:
        while len(self.digit_runs) > 1:
            self._merge_last_two_digit_blocks()
        return map(mpz, self.digit_runs[0][0])


class SparseLiftingSolver(DixonSolver):
    """A solver of sparse rational systems by Dixon's p-adic lifting.

    `modular` is an elimination modulo p of the matrix with its denominators cleared by `scales`.
    Its rank is only a lower bound until `modular_rank_is_exact` confirms it. `factor` gives a
    solver modulo another prime.
    """

    def __init__(
        self,
        matrix: Store[mpq],
        modular: SchurComplementSolver[int] | Elimination[int],
        scales: tuple[RowDenominators, RowDenominators],
        factor: Callable[[Store[int]], Solver[int]],
    ) -> None:
        super().__init__(matrix, modular.pivot_indices, scales)
        self._modular_solver, self.make_modular_solver = modular, factor

    @cached_property
    def modular_elimination(self) -> Elimination[int]:
        """The LU factorization of the matrix modulo p, as a single pair of factors."""
        return (
            self._modular_solver.to_elimination()
            if isinstance(self._modular_solver, SchurComplementSolver)
            else self._modular_solver
        )

    def transposed(self) -> SparseLiftingSolver:
        modular = self.modular_elimination.transposed()
        return SparseLiftingSolver(
            self.matrix.transposed(),
            modular,
            self.row_and_column_scales[::-1],
            self.make_modular_solver,
        )

    def modular_rank_is_exact(self) -> bool:
        """True if the rank modulo p is the rank over QQ."""
        m, n = self.matrix.shape
        if self.rank == min(m, n):
            return True
        if m < n:
            return self.transposed().modular_rank_is_exact()
        product = self.matrix.take(None, self.pivot_cols).times(self.free_column_coefficients)
        return product.equals(self.matrix.take(None, self.free_cols))

    @cached_property
    def integer_pivot_block(self) -> Store[mpz]:
        """The submatrix in the pivot rows and columns, with its denominators cleared."""
        block = self.matrix.take(self.pivot_rows, self.pivot_cols)
        if not any(self.row_and_column_scales):
            return block.mapped_into(ZZ, attrgetter("numerator"))
        rows, cols = self._row_scales(), self._column_scales()
        entries = {
            i: {j: (a * rows[i] * cols[j]).numerator for j, a in row.items()}
            for i, row in block.rows.items()
        }
        return Store(ZZ, block.shape, entries)

    @cached_property
    def determinant_bits(self) -> int:
        """A bound on the bits of the pivot block's determinant, by Hadamard's inequality."""
        return min(
            hadamard_bound_bits(sum(a * a for a in row.values()) for row in side.rows.values())
            for side in (self.integer_pivot_block, self.integer_pivot_block.transposed())
        )

    @cached_property
    def _factors(self) -> _LiftingFactors:
        modular = self.modular_elimination
        lower = _sparse_rows(
            modular.l_columns.take(None, self.pivot_rows).transposed(), skip_diagonal=True
        )
        upper = _sparse_rows(modular.u_rows.take(None, self.pivot_cols), skip_diagonal=True)
        block = _sparse_rows(self.integer_pivot_block)
        norm = max(sum(map(abs, entries)) for _, entries in block)
        return _LiftingFactors(block, lower, upper, modular.inverse_pivots(), norm)

    def _lift_column(self, rhs: list[int], likely_denominator: int = 1) -> CommonDenominatorVector:
        factors, p = self._factors, self.modular_elimination.domain.characteristic
        reconstruction = RationalReconstruction(
            factors.max_row_sum, max(map(abs, rhs)), likely_denominator
        )
        bits = (
            self.rank * reconstruction.matrix_norm.bit_length()
            + reconstruction.rhs_height.bit_length()
        )
        solutions = lift_candidate_solutions(
            _SparsePadicExpansion(factors, p, rhs), p, reconstruction, bits
        )
        return next(solution for solution in solutions if self._is_exact_solution(solution, rhs))

    def _is_exact_solution(self, solution: CommonDenominatorVector, rhs: list[int]) -> bool:
        """True if the pivot block times `solution` is exactly `rhs`."""
        entry_at = solution.numerators.__getitem__
        return all(
            sum(map(mul, entries, map(entry_at, cols))) == a * solution.denominator
            for a, (cols, entries) in zip(rhs, self._factors.block)
        )

    def _solve_integer_pivot_block(self, rhs: Store[mpq]) -> Store[mpq]:
        columns, divisors = clear_denominators(rhs.transposed())
        solved: Rows[mpq] = {}
        likely_denominator = 1
        for done, (j, column) in enumerate(columns.rows.items()):
            with progress_subrange(done / len(columns.rows), (done + 1) / len(columns.rows)):
                numerators, likely_denominator = self._lift_column(
                    [int(column.get(k, 0)) for k in range(self.rank)], likely_denominator
                )
            denominator = likely_denominator * divisors.get(j, 1)
            solved[j] = {k: mpq(a, denominator) for k, a in enumerate(numerators) if a}
        return Store(QQ, rhs.shape[::-1], solved).transposed()

    @cached_property
    def _determinant_plan(self) -> _DeterminantPlan:
        """The cheaper of two ways to compute the determinant modulo many primes.

        One reuses a triangular submatrix for all primes. The other is a sparse elimination modulo
        each of some long primes.
        """
        from ..finite.arithmetic import float_prime_bound
        from ..sparse import pivot_search, structural, triangle
        from .stacked import primes_per_stack

        block, lower, upper = (
            self.integer_pivot_block,
            self.modular_elimination.l_columns.rows,
            self.modular_elimination.u_rows.rows,
        )
        triangular_part = triangle.SplitAtTriangularBlock(
            block, pivot_search.greedy_structural_pivots(block)
        )
        size = len(triangular_part.schur_cols)
        bound = min(triangle.substitution_prime_bound(block), float_prime_bound(size))
        sweeping_cost = structural.schur_factoring_cost(triangular_part, size) / bound.bit_length()
        updates = sum(len(lower[k]) * len(upper[k]) for k in range(self.rank))
        stepping_cost = (
            structural.sparse_elimination_cost(block, updates) / _DETERMINANT_MODULUS_BITS
        )
        # The primes below the bound must not run out. Their product is about e^bound.
        if stepping_cost < sweeping_cost or self.determinant_bits > bound:
            task = partial(_determinants_modulo_primes, self.make_modular_solver, block)
            return _DeterminantPlan(task, 2**_DETERMINANT_MODULUS_BITS, 1, stepping_cost)
        batch = min(
            primes_per_stack((size, size)),
            primes_per_stack((triangular_part.substitution_vector_length, 8)),
        )
        return _DeterminantPlan(
            partial(
                structural.determinants_modulo_primes, triangular_part, self.make_modular_solver
            ),
            bound,
            batch,
            sweeping_cost,
        )

    def pivot_block_determinant(self) -> mpq:
        """Return the determinant of the submatrix in the pivot rows and columns.

        A divisor of it is first found by p-adic lifting, but only if that costs less for each bit
        than computing the determinant modulo more primes.
        """
        entries = self.modular_elimination.l_columns.nnz + self.modular_elimination.u_rows.nnz
        if (
            not entries
            or entries * cutoffs.ARRAY_OPERATIONS_PER_SPARSE_STEP
            < self._determinant_plan.cost_per_modulus_bit * log2(LIFTING_PRIME_BOUND)
        ):
            return super().pivot_block_determinant()
        return self._integer_det_given_divisor(mpz(1)) / self._product_of_row_and_column_scales()

    def _integer_det_given_divisor(self, divisor: mpz) -> mpz:
        task, bound, batch, _ = self._determinant_plan

        def residues(groups: list[list[int]]) -> Iterator[list[tuple[int, int]]]:
            return parallel_map(task, [(group,) for group in groups])

        return determinant_from_divisor(
            divisor, self.determinant_bits, self.rank, bound, batch, residues
        )


def _determinants_modulo_primes(
    factor: Callable[[Store[int]], Solver[int]], integers: Store[mpz], group: Iterable[int]
) -> list[tuple[int, int]]:
    """Return each prime of `group` with the determinant modulo it."""
    return [(p, factor(matrix_modulo_prime(integers, p)).determinant()) for p in group]
