"""The block LDU and its Schur complement."""

from __future__ import annotations

import operator
from functools import cached_property
from typing import Any

from ..core.elimination import Elimination
from ..core.pivoting import PROFILE
from ..core.store import Store
from ..errors import InputError, NoFactorizationError
from ..kernels import route
from ..matrix import Matrix, as_store
from ..render.document import size
from ..work import Executor, Progress, Work
from .reduction import Reduction
from .result import Factorization


class BlockLDU(Factorization):
    _letters, _unit = "LDU", "LU"

    def __init__(self, elimination: Elimination, k: int) -> None:
        super().__init__(elimination)
        self._k = k
        self._meaning = f"D holds the leading {k}×{k} block and its Schur complement"

    def _part(self, top: bool, left: bool) -> Store:
        k, (m, n) = self._k, self._matrix.shape
        return self._matrix.take(
            range(k) if top else range(k, m), range(k) if left else range(k, n)
        )

    @cached_property
    def _block(self) -> Reduction:
        return Reduction(route.solver(self._part(True, True), max(self._matrix.shape) - self._k))

    def _solved(self, rhs: Store, transposed: bool = False) -> Store:
        solver = self._block.solver.transposed() if transposed else self._block.solver
        return solver.solve(rhs.take(solver.pivot_rows)).place(rhs.shape, solver.pivot_cols)

    @cached_property
    def _right(self) -> Store:
        return self._solved(self._part(True, False))

    @cached_property
    def schur(self) -> Matrix:
        """The Schur complement A22 − A21·A11⁻¹·A12."""
        update = route.multiply(self._part(False, True), self._right)
        return Matrix._of(self._part(False, False).minus(update))

    def _factor(self, letter: str) -> Store:
        k, (m, n) = self._k, self._matrix.shape
        if letter == "D":
            corner = self.schur._store.place((m, n), range(k, m), range(k, n))
            return self._part(True, True).place((m, n)).minus(corner.negated())
        side = m if letter == "L" else n
        solved = (
            self._right
            if letter == "U"
            else self._solved(self._part(False, True).transposed(), True)
        )
        upper = solved.place((side, side), None, range(k, side)).with_ones(
            (t, t) for t in range(side)
        )
        return upper if letter == "U" else upper.transposed()

    @cached_property
    def _conditions(self) -> list[Any]:
        if not self.field._symbolic:
            return []
        return list(dict.fromkeys(self._block.conditions() + self._reduction.conditions()))

    def _shapes(self) -> dict[str, tuple[int, int]]:
        m, n = self._matrix.shape
        return super()._shapes() | {"D": (m, n), "U": (n, n)}

    def _is_triangular(self, letter: str) -> bool:
        return letter != "D"

    def _has_shape(self, factors: dict[str, Store]) -> bool:
        k = self._k
        return (
            super()._has_shape(factors)
            and all((i < k) == (j < k) for i, j, _ in factors["D"].entries())
            and all(
                i == j or min(i, j) < k <= max(i, j)
                for x in "LU"
                for i, j, _ in factors[x].entries()
            )
        )


def block_ldu(
    A: Any,
    k: int,
    *,
    field: Any = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> BlockLDU:
    """A = L D U, where D = diag(A11, S), A11 is the leading k×k block and S is `schur`.

    D is m×n and U is n×n. A11 must be invertible, or `NoFactorizationError` is raised.

    >>> xl.block_ldu("0 1 2; 1 0 3; 4 5 6", 2).schur
    Matrix([[-16]])
    """
    with Work(progress, executor):
        matrix = as_store(A, field)
        if not hasattr(k, "__index__") or not 0 <= (k := operator.index(k)) <= min(matrix.shape):
            raise InputError(
                f"A {size(matrix)} matrix has no leading block of order {k!r}. Give an integer from 0 "
                f"to {min(matrix.shape)}."
            )
        elimination = route.eliminate(matrix, PROFILE)
    rank = sum(max(pivot) < k for pivot in zip(elimination.pivot_rows, elimination.pivot_cols))
    if rank < k:
        raise NoFactorizationError(
            f"No block LDU: the leading {k}×{k} block has rank {rank}, so it has no inverse. Choose "
            "another k, or use pluq.",
            k,
        )
    return BlockLDU(elimination, k)
