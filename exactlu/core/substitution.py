"""Forward and back substitution. One right-hand side costs one operation for each nonzero.

Where the factors have fewer terms than there are pivots, they end in an identity block.
"""

from __future__ import annotations

from collections.abc import Sequence

from ..runtime.work import report
from .store import Rows, Store


def forward(columns: Store, pivot_rows: Sequence[int], rhs: Store) -> Store:
    """Y with L Y = `rhs`, where L is the unit triangle that `columns` has in the pivot rows."""
    subtract = columns.field._subtract_row
    waiting = {i: dict(rhs.rows.get(k, ())) for k, i in enumerate(pivot_rows)}
    solved: Rows = {}
    for k, pivot_row in enumerate(pivot_rows):
        if y := waiting.pop(pivot_row):
            solved[k] = y
            for i, multiplier in columns.rows.get(k, {}).items():
                if i in waiting:
                    subtract(waiting[i], multiplier, y)
            report(k / len(pivot_rows) / 2)
    return Store(columns.field, rhs.shape, solved)


def backward(rows: Store, pivot_cols: Sequence[int], rhs: Store) -> Store:
    """X with U X = `rhs`, where U is the triangle that `rows` has in the pivot columns."""
    field = rows.field
    by_column: Rows = {}
    solved: Rows = {}
    for k in reversed(range(len(pivot_cols))):
        row, x = rows.rows.get(k) or {pivot_cols[k]: field._one}, dict(rhs.rows.get(k, ()))
        for j, entry in row.items():
            if j in by_column:
                field._subtract_row(x, entry, by_column[j])
        if x:
            inverse = field.div(field._one, row[pivot_cols[k]])
            solved[k] = by_column[pivot_cols[k]] = {t: field.mul(a, inverse) for t, a in x.items()}
            report(1 - k / len(pivot_cols) / 2)
    return Store(field, rhs.shape, solved)
