"""Plain elimination of a symmetric matrix, at half the cost."""

from __future__ import annotations

from ..domains.ring import E, Row
from .workspace import Dense


class Symmetric(Dense[E]):
    """While the pivots come down the diagonal, the Schur complement is symmetric too.

    So only its upper triangle is computed.
    """

    symmetric = True

    def eliminate(self, i: int, j: int) -> tuple[Row[E], Row[E]]:
        self.symmetric = self.symmetric and i == j and self.columns == list(self.rows)
        if not self.symmetric:
            return super().eliminate(i, j)
        column, row, pivot_row = self._take_pivot(i, j)
        arithmetic, done = self.arithmetic, list[list[E]]()
        column = {t: arithmetic.div(entry, row[j]) for t, entry in column.items()}
        for k, (t, entries) in enumerate(self.rows.items()):
            if t in column:
                entries[k:] = arithmetic.subtract_list(entries[k:], column[t], pivot_row[k:])
                entries[:k] = [earlier[k] for earlier in done]
            done.append(entries)
        return column, row
