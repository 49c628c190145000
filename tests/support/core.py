"""The core's results, which every route has to match."""

from exactlu.core.elimination import reference_elimination
from exactlu.core.pivot_rules import FIRST_NONZERO
from exactlu.kernels.modular import primes
from exactlu.systems.reduction import Reduction


def assert_same_elimination(elimination, matrix, rule):
    """Assert that `elimination` has the pivots, factors and minors that the core finds."""
    expected = reference_elimination(matrix, rule)
    assert (list(elimination.pivot_rows), list(elimination.pivot_cols)) == (
        expected.pivot_rows,
        expected.pivot_cols,
    )
    assert elimination.pivots == expected.pivots
    assert elimination.pivot_block_determinant() == expected.pivot_block_determinant()
    for actual, reference in zip(
        (elimination.l_columns, elimination.u_rows, *elimination.fraction_free_factors()),
        (expected.l_columns, expected.u_rows, *expected.fraction_free_factors()),
    ):
        assert actual.shape == reference.shape
        assert actual.values() == reference.values()


def assert_same_entries(actual, reference):
    """Assert that two stores are equal. With symbols, the entries may be in different forms."""
    assert actual.shape == reference.shape
    if actual.domain.has_parameters:
        assert actual.equals(reference)
    else:
        assert actual.values() == reference.values()


def assert_same_answers(solver, matrix):
    """Assert that `solver` gives the core's rank, echelon form, null space, inverse and minor."""
    expected = reference_elimination(matrix, FIRST_NONZERO)
    assert solver.rank == expected.rank
    for actual, reference in ((solver, expected), (solver.transposed(), expected.transposed())):
        actual, reference = Reduction(actual), Reduction(reference)
        assert_same_entries(actual.rref(), reference.rref())
        assert_same_entries(actual.nullspace, reference.nullspace)
        if solver.rank == max(matrix.shape):
            assert_same_entries(actual.inverse(), reference.inverse())
    block = matrix.take(solver.pivot_rows, solver.pivot_cols)
    assert matrix.domain.equal(
        solver.pivot_block_determinant(), reference_elimination(block, FIRST_NONZERO).determinant()
    )


UNLUCKY = [3, 5, 101, 65521, 1000003]


def unlucky_first(bound):
    """Yield the primes of `UNLUCKY`, and then the usual ones below `bound`."""
    yield from UNLUCKY
    yield from (p for p in primes.descending_primes(bound) if p not in UNLUCKY)
