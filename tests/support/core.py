"""The core's results, which every route has to match."""

from exactlu.core.pivoting import FIRST
from exactlu.core.running import plain
from exactlu.kernels.modular import primes
from exactlu.systems.reduction import Reduction


def assert_same_elimination(found, matrix, rule):
    expected = plain(matrix, rule)
    assert (list(found.pivot_rows), list(found.pivot_cols)) == (
        expected.pivot_rows,
        expected.pivot_cols,
    )
    assert found.pivots == expected.pivots and found.minor() == expected.minor()
    for mine, theirs in zip(
        (found.columns, found.rows, *found.minors()),
        (expected.columns, expected.rows, *expected.minors()),
    ):
        assert mine.shape == theirs.shape and mine.values() == theirs.values()


def assert_same_entries(mine, theirs):
    """With symbols, one route may give an entry in factors and another multiplied out."""
    assert mine.shape == theirs.shape
    if mine.domain.has_parameters:
        assert mine.equals(theirs)
    else:
        assert mine.values() == theirs.values()


def assert_same_answers(found, matrix):
    expected = plain(matrix, FIRST)
    assert found.rank == expected.rank
    for mine, theirs in ((found, expected), (found.transposed(), expected.transposed())):
        mine, theirs = Reduction(mine), Reduction(theirs)
        assert_same_entries(mine.rref(), theirs.rref())
        assert_same_entries(mine.nullspace, theirs.nullspace)
        if found.rank == max(matrix.shape):
            assert_same_entries(mine.inverse(), theirs.inverse())
    block = matrix.take(found.pivot_rows, found.pivot_cols)
    assert matrix.domain.equal(found.minor(), plain(block, FIRST).determinant())


UNLUCKY = [3, 5, 101, 65521, 1000003]


def unlucky_first(bound):
    yield from UNLUCKY
    yield from (p for p in primes.descending(bound) if p not in UNLUCKY)
