"""The dense route over a finite field: an `Elimination` whose factors stay in arrays."""

from __future__ import annotations

import numpy as np

from ...core.elimination import Elimination
from ...core.solver import Transpose
from ...core.store import Store
from ...domains.ring import E
from ...runtime.lazy import cached_property
from .. import cutoffs
from . import recursive
from .arithmetic import Arithmetic
from .arrays import ArrayStore, bands, code_type, codes, take
from .bits import BinaryElimination
from .blocks import Inverse
from .recursive import Packed
from .selection import arithmetic_for


def _arithmetic(matrix: Store[E], depth: int) -> Arithmetic:
    arithmetic = arithmetic_for(matrix.domain, depth)
    assert arithmetic is not None
    return arithmetic


class _Residues:
    """What `BinaryElimination` is over GF(2): the factors stay in working form until `packed`."""

    def __init__(self, matrix: Store[E], swaps: bool) -> None:
        arithmetic = self.arithmetic = _arithmetic(matrix, min(matrix.shape))
        self.dtype = code_type(matrix.domain)
        self.found = recursive.eliminate(arithmetic, arithmetic.load(codes(matrix)), swaps)
        self.pivot_rows, self.pivot_cols = self.found.pivots()
        self.diagonal = arithmetic.unload(self.found.lu.diagonal()[: self.found.rank]).tolist()

    def packed(self) -> Packed:
        """The factors in a new array. The working form stays whole for any other reader."""
        work = self.found.lu
        numbers = np.empty(work.shape, self.dtype)
        for band in bands(*work.shape):
            numbers[band] = self.arithmetic.unload(work[band])
        return self.found._replace(lu=numbers)


def eliminate(matrix: Store[E], by_columns: bool) -> Elimination[E]:
    """By the rule `first`, which is the kernel's on the transpose, or else by `profile`."""
    if by_columns:
        return _Transposed(_ByRows(matrix.transposed(), swaps=True), leftmost=True)
    return _ByRows(matrix, swaps=False)


class ArrayElimination(Elimination[E]):
    """Its `columns` and `rows` are `ArrayStore`s."""

    @cached_property
    def arithmetic(self) -> Arithmetic:
        return _arithmetic(self.matrix, min(self.matrix.shape))

    @cached_property
    def inverse(self) -> Inverse:
        lower = np.tril(take(codes(self.columns), None, self.pivot_rows).T, -1)
        lu = lower + take(codes(self.rows), None, self.pivot_cols)
        return Inverse(self.arithmetic, self.arithmetic.load(lu))

    def solve(self, rhs: Store[E]) -> Store[E]:
        numbers = codes(rhs)
        solution = np.empty(rhs.shape, code_type(self.domain))
        for band in bands(*rhs.shape[::-1], cutoffs.SOLVED_AT_ONCE):
            solved = self.inverse.solve(self.arithmetic.load(numbers[:, band].T))
            solution[:, band] = self.arithmetic.unload(solved)
        return ArrayStore(self.domain, solution)


class _ByRows(ArrayElimination[E]):
    def __init__(self, matrix: Store[E], swaps: bool) -> None:
        found: BinaryElimination | _Residues
        if matrix.domain.order == 2:
            found = BinaryElimination(codes(matrix), swaps)
            self.diagonal = [1] * len(found.pivot_rows)
        else:
            found = _Residues(matrix, swaps)
            self.diagonal = found.diagonal
        super().__init__(matrix, (found.pivot_rows, found.pivot_cols), leftmost=not swaps)
        self._factors: Packed | BinaryElimination | _Residues = found

    def transposed(self) -> Elimination[E]:
        return _Transposed(self)

    @property
    def packed(self) -> Packed:
        """The factors as the numbers of their entries. The working form is let go."""
        factors = self._factors  # read once, since another thread may replace it
        if not isinstance(factors, Packed):
            factors = self._factors = factors.packed()
        return factors

    def _columns(self) -> ArrayStore[E]:
        """In a new array at each call, as is `_rows`, so that the caller may scale it."""
        lu, row_order, _, rank = self.packed
        lower = np.tril(lu[:, :rank], -1)
        np.fill_diagonal(lower, 1)
        return ArrayStore(self.domain, take(lower, row_order.argsort()).T)

    def _rows(self) -> ArrayStore[E]:
        lu, _, col_order, rank = self.packed
        return ArrayStore(self.domain, take(np.triu(lu[:rank]), None, col_order.argsort()))

    def _pivots(self) -> list[E]:
        return [self.domain.convert(int(number)) for number in self.diagonal]


class _Transposed(Transpose[_ByRows[E]], ArrayElimination[E]):
    def __init__(self, original: _ByRows[E], leftmost: bool = False) -> None:
        pivots = original.pivot_cols, original.pivot_rows
        super().__init__(original.matrix.transposed(), pivots, leftmost)
        self.original = original

    def _columns(self) -> ArrayStore[E]:
        return self.original._rows().scale(self.inverse_pivots())

    def _rows(self) -> ArrayStore[E]:
        return self.original._columns().scale(self.pivots)

    def _pivots(self) -> list[E]:
        return self.original.pivots


def multiply(a: Store[E], b: Store[E]) -> Store[E]:
    arithmetic = _arithmetic(a, a.shape[1])
    left, right = codes(a), arithmetic.load(codes(b))
    product = np.empty((a.shape[0], b.shape[1]), code_type(a.domain))
    for band in bands(len(left), max(right.shape), cutoffs.SOLVED_AT_ONCE):
        product[band] = arithmetic.unload(arithmetic.multiply(arithmetic.load(left[band]), right))
    return ArrayStore(a.domain, product)
