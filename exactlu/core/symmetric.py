"""Plain elimination of a symmetric matrix, at half the cost."""

from __future__ import annotations

from ..domains.ring import E, Row
from .workspace import Dense


class Symmetric(Dense[E]):
    """A dense workspace for a symmetric matrix, which computes only the upper triangle.

    The Schur complement stays symmetric while the pivots come down the diagonal. After any other
    pivot, it works as `Dense` does.
    """

    is_symmetric = True

    def eliminate(self, i: int, j: int) -> tuple[Row[E], Row[E]]:
        self.is_symmetric = self.is_symmetric and i == j and self.columns == list(self.rows)
        if not self.is_symmetric:
            return super().eliminate(i, j)
        column, row, pivot_row = self._take_pivot(i, j)
        arithmetic = self.arithmetic
        finished_rows: list[list[E]] = []
        column = {t: arithmetic.div(entry, row[j]) for t, entry in column.items()}
        for k, (t, entries) in enumerate(self.rows.items()):
            if t in column:
                entries[k:] = arithmetic.subtract_list(entries[k:], column[t], pivot_row[k:])
                entries[:k] = [earlier[k] for earlier in finished_rows]
            finished_rows.append(entries)
        return column, row
