"""Forward and back substitution. One right-hand side costs one operation for each nonzero."""

from __future__ import annotations

from collections.abc import Sequence

from ..domains.domain import Domain
from ..domains.ring import E, Row
from ..runtime.work import report
from .metering import Metered, StepMeter
from .store import Rows, Store


def forward(columns: Store[E], pivot_rows: Sequence[int], rhs: Store[E]) -> Store[E]:
    """Return Y with L Y = `rhs`, where L is the unit triangle of `columns` in the pivot rows.

    If `columns` has fewer rows than there are pivots, L ends in an identity block.
    """
    domain, meter = columns.domain, StepMeter(columns.domain)
    unsolved = {i: dict(rhs.rows.get(k, ())) for k, i in enumerate(pivot_rows)}
    solved: Rows[E] = {}
    for k, pivot_row in enumerate(pivot_rows):
        if y := unsolved.pop(pivot_row):
            solved[k] = y = domain.settled(y)
            multipliers = columns.rows.get(k, {})
            subtract, count = domain.subtract_row, len(multipliers) * len(y)
            if meter.is_due(count):
                longest = meter.longest([*y.values(), *multipliers.values()])
                subtract = meter.arithmetic(count, longest).subtract_row
            for i, multiplier in multipliers.items():
                if i in unsolved:
                    subtract(unsolved[i], multiplier, y)
            report(k / len(pivot_rows) / 2)
    return Store(columns.domain, rhs.shape, solved)


def backward(rows: Store[E], pivot_cols: Sequence[int], rhs: Store[E]) -> Store[E]:
    """Return X with U X = `rhs`, where U is the triangle of `rows` in the pivot columns.

    If `rows` has fewer rows than there are pivots, U ends in an identity block.
    """
    domain, meter = rows.domain, StepMeter(rows.domain)
    last_solved: Row[E] = {}
    longest = 0  # bytes, among the operands of all steps that were measured
    solved_by_column: Rows[E] = {}
    solved: Rows[E] = {}
    for k in reversed(range(len(pivot_cols))):
        row = rows.rows.get(k) or {pivot_cols[k]: domain.one}
        x = dict(rhs.rows.get(k, ()))
        arithmetic: Domain[E] | Metered[E] = domain
        if meter.is_due(rhs.shape[1]):
            operands = [*row.values(), *x.values(), *last_solved.values()]
            longest = max(longest, meter.longest(operands))
            arithmetic = meter.arithmetic(rhs.shape[1], longest)
        for j, entry in row.items():
            if j in solved_by_column:
                arithmetic.subtract_row(x, entry, solved_by_column[j])
        if x:
            inverse = domain.div(domain.one, row[pivot_cols[k]])
            x = domain.settled({t: arithmetic.mul(a, inverse) for t, a in x.items()})
            solved[k] = solved_by_column[pivot_cols[k]] = last_solved = x
            report(1 - k / len(pivot_cols) / 2)
    return Store(domain, rhs.shape, solved)
