"""Structural pivots: entries that form a triangle as they stand, chosen before any arithmetic.

In each list of places, a pivot's row has no entry in the column of a later pivot.
"""

from __future__ import annotations

from collections import deque

from ...core.store import Store
from ...domains.ring import E

# The positions of structural pivots. A pivot's row has no entry in the column of a later pivot.
PivotPositions = list[tuple[int, int]]


def leftmost_structural_pivots(matrix: Store[E]) -> PivotPositions:
    """Return pivots that need no elimination, each the first nonzero of its row.

    They form a triangular submatrix. The reduced echelon form has pivots in all their columns.
    """
    longest_first = sorted(matrix.rows.items(), key=lambda item: -len(item[1]))
    leading = {min(row): i for i, row in longest_first}
    return [(leading[j], j) for j in sorted(leading, reverse=True)]


def greedy_structural_pivots(matrix: Store[E]) -> PivotPositions:
    """Return structural pivots found by the greedy triangulation of Richardson and Urbanke.

    It takes a row with the fewest open columns, pivots in the shortest of them, and closes them all
    (IEEE Trans. Inf. Theory 47, 2001). Rows are served in the order of their arrival, which keeps
    chains of dependent pivots short.
    """
    rows, columns = matrix.rows, matrix.transposed().rows
    if len(rows) < len(columns):
        return [(i, j) for j, i in reversed(greedy_structural_pivots(matrix.transposed()))]
    open_counts = {i: len(row) for i, row in rows.items()}
    queues: list[deque[int]] = [deque() for _ in range(max(open_counts.values(), default=0) + 1)]
    for i, count in open_counts.items():
        queues[count].append(i)
    pivots, fewest = [], 1
    while columns:
        if not queues[fewest]:
            fewest += 1
            continue
        i = queues[fewest].popleft()
        if open_counts[i] == fewest:
            open_columns = [j for j in rows[i] if j in columns]
            pivots.append((i, min(open_columns, key=lambda j: len(columns[j]))))
            for j in open_columns:
                for t in columns.pop(j):
                    open_counts[t] = count = open_counts[t] - 1
                    if count:
                        queues[count].append(t)
            fewest = 1
    return pivots
