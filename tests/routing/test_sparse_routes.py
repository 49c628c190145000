import random
from fractions import Fraction

import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st
from support.core import assert_same_answers
from support.oracles import matrix_product

import exactlu as xl
from exactlu.core import markowitz
from exactlu.core.elimination import reference_elimination
from exactlu.core.pivot_rules import FIRST_NONZERO
from exactlu.kernels import cutoffs
from exactlu.routing import route, sparse
from exactlu.routing.jobs import Goal, Job, Task


@st.composite
def sparse_matrices(draw, fields=(None, "GF(2)", "GF(65521)", "GF(4)")):
    """Draw a sparse matrix with empty rows, stored zeros, repeated positions and cancelling
    entries.
    """
    m, n = draw(st.integers(8, 20)), draw(st.integers(8, 20))
    n = draw(st.sampled_from([m, n]))
    rng = random.Random(draw(st.integers(0, 2**32)))
    entries = [(rng.randrange(m), rng.randrange(n), rng.randint(-3, 3)) for _ in range(2 * m)]
    entries += [(i, j, -v) for i, j, v in entries[:3]]
    if draw(st.booleans()):
        entries += [(k, k, 1) for k in range(min(m, n))]
    rows, cols, values = zip(*entries)
    stored = scipy.sparse.coo_array((values, (rows, cols)), (m, n))
    field = draw(st.sampled_from(fields))
    A = xl.Matrix(stored, field)
    assert field == "GF(4)" or stored.toarray().tolist() == A
    if field:
        return A
    return xl.Matrix.from_entries((m, m), {(k, k): Fraction(2, k + 1) for k in range(m)}) @ A


def sparse_job(A, leftmost):
    task = Task(Goal.ANSWERS, expected_rhs_count=1, leftmost=leftmost)
    return Job(A._store, task, route.run_first_applicable_route, is_sparse=True)


@given(sparse_matrices(), st.sampled_from([2, 48]))
def test_the_sparse_route_agrees_with_the_core(A, dense_size):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(markowitz, "MIN_DENSE_COMPLEMENT_SIDE", dense_size)
        for leftmost in (False, True):
            assert_same_answers(route.run_first_applicable_route(sparse_job(A, leftmost)), A._store)
        factors = xl.pluq(A, "sparse")
    core = reference_elimination(A._store, FIRST_NONZERO)
    assert matrix_product(factors) == A
    assert factors.verify()
    assert factors.rank == core.rank
    for b in ([1] * len(A), A @ ([1] * A.shape[1])):
        expected = xl.plu(A).solution_set(b)
        assert (
            xl.solution_set(A, b).particular
            == factors.solution_set(b).particular
            == expected.particular
        )


@pytest.mark.parametrize("dense_size", [2, 48])
@pytest.mark.parametrize(("budget", "is_leftmost"), [(0, False), (100, True)])
def test_a_null_space_takes_leftmost_pivots_while_they_are_cheap(
    monkeypatch, budget, is_leftmost, dense_size
):
    monkeypatch.setattr(sparse, "_MAX_ECHELON_UPDATES_PER_NONZERO", budget)
    monkeypatch.setattr(markowitz, "MIN_DENSE_COMPLEMENT_SIDE", dense_size)
    rng = random.Random(1)
    entries = {
        (i, j): rng.getrandbits(62)
        for i in range(20)
        for j in (i - i % 2, *rng.sample(range(i, 24), 3))
    }
    matrix = xl.Matrix.from_entries((20, 24), entries, xl.GF(2**63 - 25))._store
    task = Task(Goal.ANSWERS, expected_rhs_count=4)
    solver = sparse.sparse_then_dense_solver(
        Job(matrix, task, route.run_first_applicable_route, True)
    )
    assert solver.leftmost == is_leftmost
    assert_same_answers(solver, matrix)


@pytest.fixture
def always_lifted(monkeypatch):
    for name, value in {
        "MAX_SPARSE_FACTOR_BITS": 0,
        "MAX_SPARSE_FACTOR_BITS_PER_NONZERO": 0,
        "MAX_DENSE_CELLS": 0,
    }.items():
        monkeypatch.setattr(cutoffs, name, value)


@given(sparse_matrices([None]), st.booleans())
def test_sparse_lifting_agrees_with_the_core(A, leftmost):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cutoffs, "MAX_DENSE_CELLS", 0)
        solver = sparse.solver_via_sparse_lifting(sparse_job(A, leftmost))
    assert type(solver).__name__ == "SparseLiftingSolver"
    assert_same_answers(solver, A._store)


@pytest.mark.usefixtures("always_lifted")
def test_a_sparse_rank_is_not_taken_from_one_prime(unlucky):
    entries = {(k, k): 1 for k in range(9)} | {(0, 1): 1, (1, 0): 1, (1, 1): 1 + unlucky, (8, 9): 2}
    for shape in ((10, 10), (9, 10)):
        matrix = xl.Matrix.from_entries(shape, entries)._store
        assert_same_answers(route.fastest_solver(matrix), matrix)


def test_a_symbolic_arrow_matrix_is_factored_with_no_fill_in():
    n = 12
    arrow = {(0, k): "x" for k in range(n)} | {(k, 0): 1 for k in range(n)}
    A = xl.Matrix.from_entries((n, n), arrow | {(k, k): "sin(y)" for k in range(n)})
    factors = xl.pluq(A, "sparse")
    assert factors.verify()
    assert factors.L.nnz + factors.U.nnz - n == A.nnz
    assert xl.Matrix([[xl.det(A)]]) == "sin(y)^10*(sin(y)^2-11*x)"


def test_a_symbolic_matrix_that_is_both_sparse_and_filled_up_is_solved(monkeypatch):
    monkeypatch.setattr(cutoffs, "MIN_SPARSE_ROUTE_SIZE", 1)
    monkeypatch.setattr(cutoffs, "MAX_SPARSE_ROUTE_DENSITY", 0.9)
    monkeypatch.setattr(markowitz, "MIN_DENSE_COMPLEMENT_SIDE", 2)
    matrix = xl.Matrix("x 1 0; 1 x 1; 0 1 x")._store
    assert_same_answers(route.fastest_solver(matrix), matrix)


def test_nothing_large_becomes_dense():
    n = 6_000
    entries = {
        (i, j): 4 if i == j else 1 for i in range(n) for j in range(max(i - 1, 0), min(i + 2, n))
    }
    A = xl.Matrix.from_entries((n, n), entries)
    x = [k % 7 for k in range(n)]
    with xl.limits(cells=10**6):
        assert xl.solve(A, A @ x) == x
        assert A.T == A
        assert A[1:, :-1].nnz == 3 * n - 6
        assert "6000" in repr(A)
        factors = xl.plu(A, field="GF(65521)")
        assert factors.verify()
        assert factors.P.nnz == factors.Q.nnz == n
        assert "6000" in str(factors)
        with pytest.raises(xl.LimitError):
            A.tolist()
    assert xl.rank(xl.Matrix.from_entries((10**6, 10**6), {(5, 7): 1})) == 1


@pytest.mark.parametrize("pivot", ["sparse", "profile", "first"])
def test_unsimplified_zeros_are_not_pivots_on_the_sparse_route(pivot):
    """They appear during the elimination, and fill whole rows and columns."""
    block = {(0, 0): "sin(x)", (0, 1): "1+cos(x)", (1, 0): "1-cos(x)", (1, 1): "sin(x)"}
    entries = {(i + k, j + k): a for (i, j), a in block.items() for k in range(0, 12, 2)}
    A = xl.Matrix.from_entries((12, 12), entries)
    factors = xl.pluq(A, pivot)
    assert factors.rank == xl.rank(A) == 6
    assert factors.verify()
    assert not (A @ xl.nullspace(A)).nnz
