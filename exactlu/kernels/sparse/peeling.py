"""Structural pivots: entries that form a triangle as they stand, chosen before any arithmetic.

In each list of places, a pivot's row has no entry in the column of a later pivot.
"""

from __future__ import annotations

from collections import deque

from ...core.store import Store
from ...domains.ring import E

Places = list[tuple[int, int]]


def leftmost_pivots(matrix: Store[E]) -> Places:
    """Entries that lead their rows. The reduced echelon form has pivots in all their columns."""
    longest_first = sorted(matrix.rows.items(), key=lambda item: -len(item[1]))
    leading = {min(row): i for i, row in longest_first}
    return [(leading[j], j) for j in sorted(leading, reverse=True)]


def greedy_pivots(matrix: Store[E]) -> Places:
    """Take a row with the fewest open columns, pivot in the shortest of them, and close them all.

    It is the greedy triangulation of Richardson and Urbanke (IEEE Trans. Inf. Theory 47, 2001).
    Rows are served in the order of their arrival, which keeps chains of dependent pivots short.
    """
    rows, columns = matrix.rows, matrix.transposed().rows
    if len(rows) < len(columns):
        return [(i, j) for j, i in reversed(greedy_pivots(matrix.transposed()))]
    counts = {i: len(row) for i, row in rows.items()}
    queues: list[deque[int]] = [deque() for _ in range(max(counts.values(), default=0) + 1)]
    for i, count in counts.items():
        queues[count].append(i)
    places, fewest = [], 1
    while columns:
        if not queues[fewest]:
            fewest += 1
        elif counts[i := queues[fewest].popleft()] == fewest:
            closed = [j for j in rows[i] if j in columns]
            places.append((i, min(closed, key=lambda j: len(columns[j]))))
            for j in closed:
                for t in columns.pop(j):
                    counts[t] = count = counts[t] - 1
                    if count:
                        queues[count].append(t)
            fewest = 1
    return places
