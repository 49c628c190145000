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

EXCHANGE, ROTATE, CLEAR, SCALE, CLEAR_ABOVE = range(5)
_CHECKPOINTS = 8


class Operation(NamedTuple):
    """Changes the line at the position `target`, by the one at `source`, for the pivot `term`.

    `side` is 1 for a move of columns. A clearing has its multiplier in `line` of the factors.
    """

    kind: int
    term: int
    target: int
    source: int
    side: int = 0
    line: int = 0

    def order(self, size: int) -> list[int]:
        """The new order of the lines, after a move."""
        order, k, at = list(range(size)), self.target, self.source
        if self.kind == EXCHANGE:
            order[k], order[at] = at, k
        else:
            order.insert(k, order.pop(at))
        return order


class History(Forgetful):
    """`operations` on `start`, with the numbers of `source`.

    If `mirrored`, both are of Aᵀ, and everything is told of A and its columns.
    """

    def __init__(
        self, start: Store, source: Elimination, operations: list[Operation], mirrored: bool = False
    ) -> None:
        self.start, self.source, self.operations, self.mirrored = (
            start,
            source,
            operations,
            mirrored,
        )
        self.domain = start.domain

    def beside(self, extra: Store) -> History:
        """The same row operations on [A | extra]."""
        domain = unify(self.domain, extra.domain)
        start = self.start.over(domain).beside(extra.over(domain))
        return History(start, self.source.over(domain), self.operations)

    def number(self, operation: Operation) -> Element:
        """The multiplier of a clearing, or the pivot that a row is divided by."""
        source, k = self.source, operation.term
        if operation.kind == CLEAR:
            return source.columns.get(k, operation.line)
        return source.rows.get(operation.line, source.pivot_cols[k])

    @cached_property
    def _known(self) -> dict[int, Store]:
        return {0: self.start}

    def after(self, count: int) -> Store:
        """The working matrix after so many operations."""
        known, stride = self._known, len(self.operations) // _CHECKPOINTS + 1
        done, matrix = max((x for x in list(known.items()) if x[0] <= count), key=itemgetter(0))
        matrix = Store(self.domain, matrix.shape, dict(matrix.rows))
        for k in range(done, count):
            if not k % stride:
                known[k] = Store(self.domain, matrix.shape, dict(matrix.rows))
            matrix = self._applied(self.operations[k], matrix)
        if done % stride:
            known.pop(done, None)
        known[count] = matrix
        return matrix.transposed() if self.mirrored else matrix

    def _applied(self, operation: Operation, matrix: Store) -> Store:
        """It may change the matrix's dict of rows, but no row."""
        domain, rows, (kind, _, target, source, side, _) = self.domain, matrix.rows, operation
        if kind in (EXCHANGE, ROTATE):
            order = operation.order(matrix.shape[side])
            return matrix.take(None, order) if side else matrix.take(order)
        c = self.number(operation)
        if kind == SCALE:
            rows[target] = {j: domain.div(a, c) for j, a in rows[target].items()}
            return matrix
        rows[target] = dict(rows[target])
        domain.subtract_row(rows[target], c, rows[source])
        if not rows[target]:
            del rows[target]
        return matrix

    def order_after(self, count: int) -> list[int]:
        """Of the rows."""
        order = list(range(self.start.shape[0]))
        for operation in self.operations[:count]:
            if operation.kind in (EXCHANGE, ROTATE) and not operation.side:
                order = [order[k] for k in operation.order(len(order))]
        return order

    def is_left(self, operation: Operation) -> bool:
        return operation.side == self.mirrored

    def elementary(self, operation: Operation, inverse: bool = False) -> Store:
        domain, size = self.domain, self.start.shape[operation.side]
        if operation.kind in (EXCHANGE, ROTATE):
            found = permutation(domain, operation.order(size))
            return found if self.is_left(operation) != inverse else found.transposed()
        c, found = self.number(operation), Store.identity(domain, size)
        if not inverse:
            c = domain.div(domain.one, c) if operation.kind == SCALE else domain.negate(c)
        found.rows[operation.target][operation.source] = c
        return found.transposed() if self.mirrored else found

    def action(self, operation: Operation) -> list[str | Math]:
        """In words, with lines counted from 1."""
        letter = "R" if self.is_left(operation) else "C"
        target, source = (f"{letter}_{k + 1}" for k in (operation.target, operation.source))
        if operation.kind == EXCHANGE:
            return ["exchange ", Math(target), " and ", Math(source)]
        if operation.kind == ROTATE:
            return ["move ", Math(source), " in front of ", Math(target)]
        domain, c = self.domain, self.number(operation)
        if operation.kind == SCALE:
            factor = Value(value_of(domain, domain.div(domain.one, c)), factor=True)
            return [Math(f"{target} ← ", factor, f"·{target}")]
        return [Math(f"{target} ← {target}", *minus(value_of(domain, c), source))]
