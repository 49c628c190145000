"""The kernels for rational matrices agree with the core elimination, entry for entry."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.core import assert_same_answers, assert_same_elimination
from support.samples import matrices_with_rank_profiles, random_rows

import exactlu as xl
from exactlu.core.elimination import reference_elimination
from exactlu.core.pivot_rules import COMPLETE, FIRST_NONZERO, PARTIAL, RANK_PROFILE
from exactlu.core.workspace import FractionFreeWorkspace, SparseWorkspace
from exactlu.kernels.modular import dense_lifting, multimodular
from exactlu.kernels.rational import cleared, products
from exactlu.routing import route

pytestmark = pytest.mark.usefixtures("small_blocks")


def with_long_entries(A, bits, seed):
    """Return a matrix with the rank profile of A, and entries of about this many bits."""
    rng = random.Random(seed)
    scale = [
        [rng.getrandbits(bits) + 1 if i == j else 0 for j in range(A.shape[1])]
        for i in range(A.shape[1])
    ]
    return A @ xl.Matrix(scale)


@given(matrices_with_rank_profiles([xl.QQ], most=9), st.sampled_from([1, 20, 50, 62, 200]))
def test_every_rational_kernel_agrees_with_the_core(case, bits):
    if 0 in case[0].shape:
        return
    matrix = with_long_entries(case[0], bits, bits)._store
    for rule in (FIRST_NONZERO, RANK_PROFILE, PARTIAL, COMPLETE):
        assert_same_elimination(cleared.bareiss(matrix, rule), matrix, rule)
        assert_same_elimination(
            reference_elimination(matrix, rule, workspace_class=SparseWorkspace), matrix, rule
        )
        assert_same_elimination(
            reference_elimination(matrix, rule, workspace_class=FractionFreeWorkspace), matrix, rule
        )
        elimination = None if rule is COMPLETE else multimodular.eliminate(matrix, rule)
        if elimination is not None or rule in (FIRST_NONZERO, RANK_PROFILE):
            assert_same_elimination(elimination, matrix, rule)
    for leftmost in (False, True):
        assert_same_answers(dense_lifting.dense_lifting_solver(matrix, leftmost), matrix)
    other = matrix.transposed()
    assert products.multiply(matrix, other).values() == matrix.times(other).values()


def test_kernels_agree_with_the_core_on_very_long_entries():
    matrix = xl.Matrix(random_rows(4, 5, size=2**9000))._store
    assert_same_elimination(multimodular.eliminate(matrix, FIRST_NONZERO), matrix, FIRST_NONZERO)
    assert_same_answers(dense_lifting.dense_lifting_solver(matrix, False), matrix)


def test_partial_pivoting_is_guessed_well_and_checked():
    matrix = xl.Matrix(random_rows(20, 20))._store
    assert_same_elimination(multimodular.eliminate(matrix, PARTIAL), matrix, PARTIAL)
    too_close = xl.Matrix([[10**30, 1], [10**30 + 1, 2]])._store
    assert multimodular.eliminate(too_close, PARTIAL) is None


@pytest.mark.parametrize(
    "text",
    [
        "1 2 3; 2 4+N 6; 1 2 3+N",  # for the rank and the determinant
        "N 1 2; 1 N 3; 2 5 N",  # for the first pivot
        "1 1 1 5; 1 1+N 2 7; 2 2 2 10",  # for the pivot columns
        "1 2; N 0; 3 1; 4 4",
        "N 2*N; 3*N 5*N",
        "1/N 1; 1 N+1",
    ],
)
def test_unlucky_primes_change_nothing(unlucky, text):
    A = xl.Matrix(text).subs({"N": unlucky})
    for matrix in (A._store, A.T._store):
        for rule in (FIRST_NONZERO, RANK_PROFILE):
            assert_same_elimination(multimodular.eliminate(matrix, rule), matrix, rule)
        for leftmost in (False, True):
            assert_same_answers(dense_lifting.dense_lifting_solver(matrix, leftmost), matrix)


@pytest.mark.parametrize(("m", "n", "rank"), [(25, 25, 25), (25, 28, 24)])
def test_gaussian_systems_are_solved_by_adjugates(m, n, rank):
    left, right = (
        xl.Matrix(random_rows(a, b, 1, 2)) + "I" * xl.Matrix(random_rows(a, b, 2, 2))
        for a, b in ((m, rank), (rank, n))
    )
    matrix = (left @ right)._store
    solver = route.fastest_solver(matrix)
    assert type(solver.unchecked).__name__ == "AdjugateSolver"
    assert_same_answers(solver, matrix)


def test_products_with_long_entries_do_not_overflow():
    assert xl.Matrix([[10**309] * 46] * 46) @ ([0] * 46) == [0] * 46
    A = xl.Matrix(random_rows(20, 60, size=10**20))
    assert A @ xl.solution_set(A, [1] * 20).particular == [1] * 20
