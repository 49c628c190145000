"""Forward and back substitution. One right-hand side costs one operation for each nonzero.

Where the factors have fewer terms than there are pivots, they end in an identity block.
"""

from __future__ import annotations

from collections.abc import Sequence

from ..domains.ring import E
from ..runtime.work import report
from .store import Rows, Store


def forward(columns: Store[E], pivot_rows: Sequence[int], rhs: Store[E]) -> Store[E]:
    """Y with L Y = `rhs`, where L is the unit triangle that `columns` has in the pivot rows."""
    subtract, settled = columns.domain.subtract_row, columns.domain.settled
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
    domain = rows.domain
    by_column: Rows[E] = {}
    solved: Rows[E] = {}
    for k in reversed(range(len(pivot_cols))):
        row, x = rows.rows.get(k) or {pivot_cols[k]: domain.one}, dict(rhs.rows.get(k, ()))
        for j, entry in row.items():
            if j in by_column:
                domain.subtract_row(x, entry, by_column[j])
        if x:
            inverse = domain.div(domain.one, row[pivot_cols[k]])
            x = domain.settled({t: domain.mul(a, inverse) for t, a in x.items()})
            solved[k] = by_column[pivot_cols[k]] = x
            report(1 - k / len(pivot_cols) / 2)
    return Store(domain, rhs.shape, solved)
