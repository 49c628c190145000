"""The elementary operations of an elimination, and the working matrix after any of them.

An operation holds only positions. Its numbers are those of the elimination, and working matrices are
made again when they are asked for, so a long derivation takes no more room than its factors.
"""

from __future__ import annotations

from operator import itemgetter
from typing import NamedTuple

from ..core.elimination import Elimination
from ..core.solver import Forgetful
from ..core.store import Store
from ..domains.ring import Element
from ..factor.layout import permutation
from ..inference.unification import unify
from ..render.document import Math, Value
from ..runtime.lazy import cached_property
from .phrases import minus, value_of

# The kinds of operation. ROTATE moves a row or column forward and keeps the others in order. CLEAR
# and CLEAR_ABOVE subtract a multiple of the pivot's row from a row below it and above it.
EXCHANGE, ROTATE, CLEAR, SCALE, CLEAR_ABOVE = range(5)
_CHECKPOINTS = 8  # about this many working matrices are kept, to replay operations from


class Operation(NamedTuple):
    """An elementary operation that changes the row at position `target` by the one at `source`.

    `pivot_index` says which pivot causes it. `axis` is 0 for rows, and 1 for a move of columns.
    `factor_row` is the row of the elimination's factors that holds its multiplier or divisor.
    """

    kind: int
    pivot_index: int
    target: int
    source: int
    axis: int = 0
    factor_row: int = 0

    def new_order(self, size: int) -> list[int]:
        """Return the order of `size` rows or columns after this exchange or rotation."""
        order = list(range(size))
        if self.kind == EXCHANGE:
            order[self.target], order[self.source] = self.source, self.target
        else:
            order.insert(self.target, order.pop(self.source))
        return order


class History(Forgetful):
    """A list of operations on the matrix `start`, which can be replayed to any point.

    Their multipliers and pivots are those of `elimination`. If `is_transposed`, `start` and
    `elimination` are of Aᵀ, and the methods answer in terms of A and its columns.
    """

    def __init__(
        self,
        start: Store,
        elimination: Elimination,
        operations: list[Operation],
        is_transposed: bool = False,
    ) -> None:
        self.start = start
        self.elimination = elimination
        self.operations = operations
        self.is_transposed = is_transposed
        self.domain = start.domain

    def augmented(self, extra: Store) -> History:
        """Return the history of these row operations on [start | extra]."""
        domain = unify(self.domain, extra.domain)
        start = self.start.over(domain).beside(extra.over(domain))
        return History(start, self.elimination.over(domain), self.operations)

    def scalar(self, operation: Operation) -> Element:
        """Return the multiplier of a clearing, or the pivot that a scaling divides by."""
        elimination, k = self.elimination, operation.pivot_index
        if operation.kind == CLEAR:
            return elimination.columns.get(k, operation.factor_row)
        return elimination.rows.get(operation.factor_row, elimination.pivot_cols[k])

    @cached_property
    def _checkpoints(self) -> dict[int, Store]:
        """The working matrices that are kept, by the number of operations that made them."""
        return {0: self.start}

    def matrix_after(self, count: int) -> Store:
        """Return the working matrix after the first `count` operations."""
        checkpoints, stride = self._checkpoints, len(self.operations) // _CHECKPOINTS + 1
        done, matrix = max(
            (item for item in list(checkpoints.items()) if item[0] <= count), key=itemgetter(0)
        )
        matrix = Store(self.domain, matrix.shape, dict(matrix.rows))
        for k in range(done, count):
            if not k % stride:
                checkpoints[k] = Store(self.domain, matrix.shape, dict(matrix.rows))
            matrix = self._applied(self.operations[k], matrix)
        if done % stride:
            checkpoints.pop(done, None)
        checkpoints[count] = matrix
        return matrix.transposed() if self.is_transposed else matrix

    def _applied(self, operation: Operation, matrix: Store) -> Store:
        """Return `matrix` after one operation. Its dict of rows may be changed, but no row is."""
        domain, rows = self.domain, matrix.rows
        kind, _, target, source, axis, _ = operation
        if kind in (EXCHANGE, ROTATE):
            order = operation.new_order(matrix.shape[axis])
            return matrix.take(None, order) if axis else matrix.take(order)
        scalar = self.scalar(operation)
        if kind == SCALE:
            rows[target] = {j: domain.div(a, scalar) for j, a in rows[target].items()}
            return matrix
        rows[target] = dict(rows[target])
        domain.subtract_row(rows[target], scalar, rows[source])
        if not rows[target]:
            del rows[target]
        return matrix

    def row_order_after(self, count: int) -> list[int]:
        """Return the row permutation after the first `count` operations."""
        order = list(range(self.start.shape[0]))
        for operation in self.operations[:count]:
            if operation.kind in (EXCHANGE, ROTATE) and not operation.axis:
                order = [order[k] for k in operation.new_order(len(order))]
        return order

    def is_left(self, operation: Operation) -> bool:
        """True if the operation acts on the rows of A, so that its matrix multiplies from the left."""
        return operation.axis == self.is_transposed

    def elementary_matrix(self, operation: Operation, inverse: bool = False) -> Store:
        """Return the matrix that performs the operation, or its inverse."""
        domain, size = self.domain, self.start.shape[operation.axis]
        if operation.kind in (EXCHANGE, ROTATE):
            matrix = permutation(domain, operation.new_order(size))
            return matrix if self.is_left(operation) != inverse else matrix.transposed()
        entry, matrix = self.scalar(operation), Store.identity(domain, size)
        if not inverse:
            entry = (
                domain.div(domain.one, entry) if operation.kind == SCALE else domain.negate(entry)
            )
        matrix.rows[operation.target][operation.source] = entry
        return matrix.transposed() if self.is_transposed else matrix

    def describe(self, operation: Operation) -> list[str | Math]:
        """Return the operation in words or as a formula, with rows and columns counted from 1."""
        letter = "R" if self.is_left(operation) else "C"
        target, source = (f"{letter}_{k + 1}" for k in (operation.target, operation.source))
        if operation.kind == EXCHANGE:
            return ["exchange ", Math(target), " and ", Math(source)]
        if operation.kind == ROTATE:
            return ["move ", Math(source), " in front of ", Math(target)]
        domain, scalar = self.domain, self.scalar(operation)
        if operation.kind == SCALE:
            factor = Value(value_of(domain, domain.div(domain.one, scalar)), factor=True)
            return [Math(f"{target} ← ", factor, f"·{target}")]
        return [Math(f"{target} ← {target}", *minus(value_of(domain, scalar), source))]
