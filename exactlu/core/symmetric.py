"""Plain elimination of a symmetric matrix, at half the cost."""

from __future__ import annotations

from ..domains.field import Row
from .workspace import Dense


class Symmetric(Dense):
    """While the pivots come down the diagonal, the Schur complement is symmetric too.

    So only its upper triangle is computed.
    """

    symmetric = True

    def eliminate(self, i: int, j: int) -> tuple[Row, Row]:
        self.symmetric = self.symmetric and i == j and self.columns == list(self.rows)
        if not self.symmetric:
            return super().eliminate(i, j)
        column, row, pivot_row = self._take_pivot(i, j)
        field, done = self.field, list[list[object]]()
        column = {t: field.div(entry, row[j]) for t, entry in column.items()}
        for k, (t, entries) in enumerate(self.rows.items()):
            if t in column:
                entries[k:] = field._subtract_list(entries[k:], column[t], pivot_row[k:])
                entries[:k] = [earlier[k] for earlier in done]
            done.append(entries)
        return column, row
