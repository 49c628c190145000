"""Forward and back substitution. One right-hand side costs one operation for each nonzero.

Where the factors have fewer terms than there are pivots, they end in an identity block.
"""

from __future__ import annotations

from collections.abc import Sequence

from ..domains.domain import Domain
from ..domains.ring import E
from ..runtime.work import report
from .metering import Metered, within_memory
from .store import Rows, Store


def _arithmetic(triangle: Store[E], rhs: Store[E]) -> Domain[E] | Metered[E]:
    """The arithmetic for a solution, no entry of which is much longer than all the data together."""
    domain, (m, n) = triangle.domain, rhs.shape
    if domain.order:
        return domain
    return within_memory(domain, m * n, 2 * (triangle.footprint() + rhs.footprint()))


def forward(columns: Store[E], pivot_rows: Sequence[int], rhs: Store[E]) -> Store[E]:
    """Y with L Y = `rhs`, where L is the unit triangle that `columns` has in the pivot rows."""
    subtract, settled = _arithmetic(columns, rhs).subtract_row, columns.domain.settled
    waiting = {i: dict(rhs.rows.get(k, ())) for k, i in enumerate(pivot_rows)}
    solved: Rows[E] = {}
    for k, pivot_row in enumerate(pivot_rows):
        if y := waiting.pop(pivot_row):
            solved[k] = y = settled(y)
            for i, multiplier in columns.rows.get(k, {}).items():
                if i in waiting:
                    subtract(waiting[i], multiplier, y)
            report(k / len(pivot_rows) / 2)
    return Store(columns.domain, rhs.shape, solved)


def backward(rows: Store[E], pivot_cols: Sequence[int], rhs: Store[E]) -> Store[E]:
    """X with U X = `rhs`, where U is the triangle that `rows` has in the pivot columns."""
    domain, arithmetic = rows.domain, _arithmetic(rows, rhs)
    by_column: Rows[E] = {}
    solved: Rows[E] = {}
    for k in reversed(range(len(pivot_cols))):
        row, x = rows.rows.get(k) or {pivot_cols[k]: domain.one}, dict(rhs.rows.get(k, ()))
        for j, entry in row.items():
            if j in by_column:
                arithmetic.subtract_row(x, entry, by_column[j])
        if x:
            inverse = domain.div(domain.one, row[pivot_cols[k]])
            x = domain.settled({t: arithmetic.mul(a, inverse) for t, a in x.items()})
            solved[k] = by_column[pivot_cols[k]] = x
            report(1 - k / len(pivot_cols) / 2)
    return Store(domain, rhs.shape, solved)
