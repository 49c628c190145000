"""Dense elimination and products over a finite field, with the factors kept in NumPy arrays."""

from __future__ import annotations

import numpy as np

from ...core.elimination import Elimination
from ...core.solver import TransposedSolverMixin
from ...core.store import Store
from ...domains.ring import E
from ...runtime.lazy import cached_property
from .. import cutoffs
from . import recursive
from .arithmetic import Arithmetic
from .arrays import (
    ArrayStore,
    arithmetic_for,
    element_code_dtype,
    element_codes,
    row_batch_slices,
    take,
)
from .four_russians import BitPackedGF2Elimination
from .recursive import PackedLU, PackedLUSolver


def _arithmetic_for_matrix(matrix: Store[E], depth: int) -> Arithmetic:
    """Return the NumPy arithmetic for the finite field of `matrix`.

    It can add up `depth` products before it has to reduce the sum.
    """
    arithmetic = arithmetic_for(matrix.domain, depth)
    assert arithmetic is not None
    return arithmetic


class _WorkingFormLU:
    """An LU factorization in a NumPy array, over any finite field but GF(2).

    It has the interface of `BitPackedGF2Elimination`. The factors stay in the arithmetic's internal form
    until `to_packed_lu` is called.
    """

    def __init__(self, matrix: Store[E], swaps: bool) -> None:
        arithmetic = self.arithmetic = _arithmetic_for_matrix(matrix, min(matrix.shape))
        self.dtype = element_code_dtype(matrix.domain)
        self.factors = recursive.eliminate(
            arithmetic, arithmetic.to_working_form(element_codes(matrix)), swaps
        )
        self.pivot_rows, self.pivot_cols = self.factors.pivots()
        self.diagonal = arithmetic.to_codes(
            self.factors.lu.diagonal()[: self.factors.rank]
        ).tolist()

    def to_packed_lu(self) -> PackedLU:
        """Return L and U together in a new array, as integers from 0 to order − 1.

        The factors in the arithmetic's internal form are kept, for other readers.
        """
        working = self.factors.lu
        numbers = np.empty(working.shape, self.dtype)
        for band in row_batch_slices(*working.shape):
            numbers[band] = self.arithmetic.to_codes(working[band])
        return self.factors._replace(lu=numbers)


def eliminate(matrix: Store[E], by_columns: bool) -> Elimination[E]:
    """Return the LU factorization of a matrix over a finite field, computed in NumPy arrays.

    Pivots are sought column by column (the rule `FIRST_NONZERO`) if `by_columns`, and else row by row
    (`RANK_PROFILE`). The former is the latter, with swaps, on the transpose.
    """
    if by_columns:
        return _TransposedArrayElimination(
            _RowByRowArrayElimination(matrix.transposed(), swaps=True), leftmost=True
        )
    return _RowByRowArrayElimination(matrix, swaps=False)


class ArrayElimination(Elimination[E]):
    """An LU factorization over a finite field, whose factors are stored in NumPy arrays."""

    @cached_property
    def arithmetic(self) -> Arithmetic:
        """The array arithmetic of the matrix's field."""
        return _arithmetic_for_matrix(self.matrix, min(self.matrix.shape))

    @cached_property
    def pivot_block_solver(self) -> PackedLUSolver:
        """The triangular factors of the pivot block, prepared for solving."""
        lower = np.tril(take(element_codes(self.l_columns), None, self.pivot_rows).T, -1)
        lu = lower + take(element_codes(self.u_rows), None, self.pivot_cols)
        return PackedLUSolver(self.arithmetic, self.arithmetic.to_working_form(lu))

    def solve(self, rhs: Store[E]) -> Store[E]:
        numbers = element_codes(rhs)
        solution = np.empty(rhs.shape, element_code_dtype(self.domain))
        for band in row_batch_slices(*rhs.shape[::-1], cutoffs.SOLVE_BATCH_CELLS):
            solved = self.pivot_block_solver.solve(
                self.arithmetic.to_working_form(numbers[:, band].T)
            )
            solution[:, band] = self.arithmetic.to_codes(solved)
        return ArrayStore(self.domain, solution)


class _RowByRowArrayElimination(ArrayElimination[E]):
    """An LU factorization over a finite field, with a pivot taken from each row in turn."""

    def __init__(self, matrix: Store[E], swaps: bool) -> None:
        factors: BitPackedGF2Elimination | _WorkingFormLU
        if matrix.domain.order == 2:
            factors = BitPackedGF2Elimination(element_codes(matrix), swaps)
            self.diagonal = [1] * len(factors.pivot_rows)
        else:
            factors = _WorkingFormLU(matrix, swaps)
            self.diagonal = factors.diagonal
        super().__init__(matrix, (factors.pivot_rows, factors.pivot_cols), leftmost=not swaps)
        self._factors: PackedLU | BitPackedGF2Elimination | _WorkingFormLU = factors

    def transposed(self) -> Elimination[E]:
        return _TransposedArrayElimination(self)

    @property
    def packed_lu(self) -> PackedLU:
        """L and U together in one array of integers. Reading it frees their internal form."""
        factors = self._factors  # This is read once, since another thread may replace it.
        if not isinstance(factors, PackedLU):
            factors = self._factors = factors.to_packed_lu()
        return factors

    def _l_columns(self) -> ArrayStore[E]:
        """Return the transpose of the factor L, in a new array that the caller may modify."""
        lu, row_order, _, rank = self.packed_lu
        lower = np.tril(lu[:, :rank], -1)
        np.fill_diagonal(lower, 1)
        return ArrayStore(self.domain, take(lower, row_order.argsort()).T)

    def _u_rows(self) -> ArrayStore[E]:
        lu, _, col_order, rank = self.packed_lu
        return ArrayStore(self.domain, take(np.triu(lu[:rank]), None, col_order.argsort()))

    def _pivots(self) -> list[E]:
        return [self.domain.convert(int(number)) for number in self.diagonal]


class _TransposedArrayElimination(
    TransposedSolverMixin[_RowByRowArrayElimination[E]], ArrayElimination[E]
):
    """The LU factorization of Aᵀ, made from that of A by transposing and rescaling its factors."""

    def __init__(self, original: _RowByRowArrayElimination[E], leftmost: bool = False) -> None:
        pivots = original.pivot_cols, original.pivot_rows
        super().__init__(original.matrix.transposed(), pivots, leftmost)
        self.original = original

    def _l_columns(self) -> ArrayStore[E]:
        return self.original._u_rows().scale_rows_in_place(self.inverse_pivots())

    def _u_rows(self) -> ArrayStore[E]:
        return self.original._l_columns().scale_rows_in_place(self.pivots)

    def _pivots(self) -> list[E]:
        return self.original.pivots


def multiply(a: Store[E], b: Store[E]) -> Store[E]:
    """Return the matrix product a·b over a finite field."""
    arithmetic = _arithmetic_for_matrix(a, a.shape[1])
    left, right = element_codes(a), arithmetic.to_working_form(element_codes(b))
    product = np.empty((a.shape[0], b.shape[1]), element_code_dtype(a.domain))
    for band in row_batch_slices(len(left), max(right.shape), cutoffs.SOLVE_BATCH_CELLS):
        product[band] = arithmetic.to_codes(
            arithmetic.matrix_product(arithmetic.to_working_form(left[band]), right)
        )
    return ArrayStore(a.domain, product)
