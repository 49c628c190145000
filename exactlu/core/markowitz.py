"""Pivot rules that keep a sparse matrix sparse (Markowitz, Management Science 3, 1957).

A pivot with r entries in its row and c in its column fills at most (r − 1)(c − 1) places. That is
0 for a singleton, so singletons go first.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sized
from heapq import heapify, heappop, heappush

from ..domains.ring import E
from .pivot_rules import PivotIterator, Rule, rank_profile_pivots
from .workspace import SparseWorkspace

# How many of the shortest rows, and columns, are searched for a pivot.
_SHORTEST_ROWS_SEARCHED_FOR_PIVOT = 4
MIN_DENSE_COMPLEMENT_SIDE = (
    48  # a Schur complement with fewer rows or columns never counts as dense
)


class _LengthHeap:
    """A heap that finds the shortest rows, or the shortest columns, of a changing sparse matrix.

    An entry of the heap is stale once the length of its row or column has changed.
    """

    def __init__(self, vectors: Mapping[int, Sized]) -> None:
        self.vectors = vectors
        self.heap = [(len(vector), k) for k, vector in vectors.items()]
        heapify(self.heap)

    def record_lengths(self, indices: Iterable[int]) -> None:
        """Record the present lengths of the rows or columns at `indices`."""
        vectors, heap = self.vectors, self.heap
        for k in indices:
            if k in vectors:
                heappush(heap, (len(vectors[k]), k))

    def shortest(self, count: int) -> list[int]:
        """Return the indices of the `count` shortest rows or columns, or of all if there are fewer."""
        vectors, heap = self.vectors, self.heap
        indices: list[int] = []
        while heap and len(indices) < count:
            length, k = heappop(heap)
            if k in vectors and len(vectors[k]) == length and k not in indices:
                indices.append(k)
        self.record_lengths(indices)
        return indices


def has_become_dense(workspace: SparseWorkspace[E]) -> bool:
    """True if the Schur complement is large and dense enough for a dense method."""
    m, n = len(workspace.rows), len(workspace.columns)
    return (
        min(m, n) >= MIN_DENSE_COMPLEMENT_SIDE
        and workspace.nnz >= workspace.density_threshold * m * n
    )


def markowitz_pivots_until_dense(workspace: SparseWorkspace[E]) -> PivotIterator:
    """Yield pivots that cause little fill-in, until the remaining matrix has become dense.

    Each is the best entry of the few rows and columns that have the fewest nonzeros.
    """
    rows, columns, weight = workspace.rows, workspace.columns, workspace.pivot_cost
    short_rows, short_columns = _LengthHeap(rows), _LengthHeap(columns)

    def cost(position: tuple[int, int]) -> tuple[int, int, tuple[int, int]]:
        """Return the key by which candidate pivots are sorted, the best first.

        It is the most fill-in that the entry can cause, then its cost as a pivot, then its
        position.
        """
        i, j = position
        return (len(rows[i]) - 1) * (len(columns[j]) - 1), weight(i, j), position

    def candidates(count: int) -> set[tuple[int, int]]:
        """Return the positions of the nonzeros in the `count` shortest rows and columns."""
        positions = {(i, j) for j in short_columns.shortest(count) for i in columns[j]}
        return positions.union((i, j) for i in short_rows.shortest(count) for j in rows[i])

    def cheapest(in_rows: list[int], in_columns: list[int]) -> tuple[int, int, tuple[int, int]]:
        """Return the fill-in, cost and position of the best pivot in these rows and columns.

        The cost of an entry is computed only to break a tie in fill-in.
        """
        fills = [
            ((len(rows[i]) - 1) * (len(columns[j]) - 1), i, j) for i in in_rows for j in rows[i]
        ] + [
            ((len(rows[i]) - 1) * (len(columns[j]) - 1), i, j)
            for j in in_columns
            for i in columns[j]
        ]
        least = min(fills)[0]
        return min([(fill, weight(i, j), (i, j)) for fill, i, j in fills if fill == least])

    def by_preference(best: tuple[int, int]) -> PivotIterator:
        """Yield candidate pivot positions: `best`, then those in its column, then all.

        Within each group, the cheapest comes first.
        """
        yield best
        yield from sorted(((i, best[1]) for i in columns[best[1]]), key=cost)
        yield from sorted(candidates(len(rows) + len(columns)), key=cost)

    while rows and not has_become_dense(workspace):
        (j,) = short_columns.shortest(1)
        best = min(cost((i, j)) for i in columns[j])
        if best[0] > 0:
            (i,) = short_rows.shortest(1)
            best = min(best, *(cost((i, j)) for j in rows[i]))
        if best[0] > 1:
            best = cheapest(
                short_rows.shortest(_SHORTEST_ROWS_SEARCHED_FOR_PIVOT),
                short_columns.shortest(_SHORTEST_ROWS_SEARCHED_FOR_PIVOT),
            )
        pivot = workspace.pivot_without_search(by_preference(best[2]))
        if pivot is None:
            # An unsimplified zero stays in the matrix, so that what cancels with it still does.
            positions = sorted(candidates(len(rows) + len(columns)), key=cost)
            pivot = workspace.first_nonzero_candidate(
                (position, workspace.entry(*position)) for position in positions
            )
        if pivot is None:
            for i in list(rows):
                workspace.drop_row(i)
            return
        touched_rows, touched_columns = list(columns[pivot[1]]), list(rows[pivot[0]])
        yield pivot
        short_rows.record_lengths(touched_rows)
        short_columns.record_lengths(touched_columns)


def markowitz_then_dense_pivots(workspace: SparseWorkspace[E]) -> PivotIterator:
    """Yield pivots that limit fill-in (Markowitz's rule) while the matrix is sparse.

    Once it is dense, each pivot is the leftmost nonzero of the next row.
    """
    yield from markowitz_pivots_until_dense(workspace)
    yield from rank_profile_pivots(workspace)


def shortest_row_pivots(workspace: SparseWorkspace[E]) -> PivotIterator:
    """Yield for each column, from left to right, the pivot whose row is shortest.

    It stops once the rest is dense.
    """
    for j in workspace.column_indices():
        if has_become_dense(workspace):
            return
        rows = sorted(
            workspace.columns.get(j, ()),
            key=lambda i: (len(workspace.rows[i]), workspace.pivot_cost(i, j), i),
        )
        positions = [(i, j) for i in rows]
        pivot = None
        if positions:
            pivot = workspace.pivot_without_search(positions)
            if pivot is None:
                pivot = workspace.first_nonzero_candidate(
                    ((i, j), workspace.entry(i, j)) for i in rows
                )
        if pivot:
            yield pivot
        else:
            workspace.drop_column(j)


SPARSE = Rule(markowitz_then_dense_pivots)
# These two stop early and leave a dense Schur complement.
MARKOWITZ = Rule(markowitz_pivots_until_dense)
SPARSE_ECHELON = Rule(shortest_row_pivots, leftmost=True)
