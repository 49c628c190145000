"""Structural pivots and their Schur complement agree with the core elimination."""

import pickle
from concurrent.futures import ProcessPoolExecutor
from math import inf
from multiprocessing import get_context
from random import Random

import numpy as np
import pytest
from support.core import assert_same_answers
from support.workloads import grid_laplacian, matching, parity_checks

import exactlu as xl
from exactlu.core.elimination import reference_elimination
from exactlu.core.markowitz import SPARSE
from exactlu.core.workspace import SparseWorkspace
from exactlu.kernels import cutoffs
from exactlu.kernels.finite.arrays import ArrayStore, element_codes
from exactlu.kernels.sparse import pivot_search, structural, triangle
from exactlu.routing import route, sparse
from exactlu.routing.jobs import Goal, Job, Task
from exactlu.systems.reduction import Reduction

PRIMES = [2, 3, 251, 257, 65521, 4194301]


def random_sparse_entries(rng, m, n, values):
    """Return the shape and entries of a sparse matrix, with zero rows and columns, and repeated
    rows.
    """
    entries = {
        (rng.randrange(m), rng.randrange(n)): rng.choice(values)
        for _ in range(rng.randint(1, 4 * max(m, n)))
    }
    for _ in range(rng.choice([0, m])):
        i, t = rng.randrange(m), rng.randrange(m)
        row = {(t, j): a for (k, j), a in entries.items() if k == i}
        entries = {place: a for place, a in entries.items() if place[0] != t} | row
    return (m, n), entries


def store_modulo(arguments, p):
    return xl.Matrix.from_entries(*arguments, field=f"GF({p})")._store


def structural_solver(matrix, **options):
    return sparse.structural(
        Job.of(matrix, Task(Goal.ANSWERS, **options), route.run_first_applicable_route)
    )


@pytest.fixture
def small_blocks(monkeypatch):
    """Small samples and blocks, at any cost."""
    monkeypatch.setattr(structural, "_FIRST_SAMPLE_SIZE", 2)
    monkeypatch.setattr(structural, "sparse_elimination_cost", lambda *_: inf)
    monkeypatch.setattr(cutoffs, "SUBSTITUTION_BATCH_CELLS", 500)


@pytest.mark.parametrize(
    "choose", [pivot_search.greedy_structural_pivots, pivot_search.leftmost_structural_pivots]
)
def test_the_pivots_form_a_triangle(choose):
    rng = Random(1)
    for _ in range(50):
        matrix = store_modulo(
            random_sparse_entries(rng, rng.randint(1, 30), rng.randint(1, 30), [1]), 3
        )
        block = matrix.take(*zip(*choose(matrix))) if matrix.nnz else matrix.take([], [])
        assert [max(block.rows[k]) for k in range(block.shape[0])] == list(range(block.shape[1]))


@pytest.mark.usefixtures("small_blocks")
@pytest.mark.parametrize("p", PRIMES)
def test_answers_are_those_of_the_core(p):
    rng = Random(p)
    for _ in range(25):
        m = rng.randint(2, 40)
        values = rng.choice([[1, -1], [1, p // 2, -(p // 2), rng.randrange(p)]])
        matrix = store_modulo(
            random_sparse_entries(rng, m, rng.choice([m, rng.randint(2, 40)]), values), p
        )
        for leftmost in (False, True) if matrix.nnz else ():
            solver = structural_solver(matrix, leftmost=leftmost, expected_rhs_count=9)
            assert_same_answers(solver, matrix)
            assert solver.transposed().pivot_indices == solver.pivot_indices[::-1]


@pytest.mark.usefixtures("small_blocks")
@pytest.mark.parametrize("p", [2, 65521])
def test_a_row_that_the_sample_misses_is_found(p):
    """The Schur complement is zero but for one entry."""
    blocks = {(2 * k + i, 2 * k + j): 1 for k in range(20) for i in (0, 1) for j in (0, 1)}
    for k in range(1, 40, 2):
        matrix = store_modulo(((40, 40), blocks | {(k, k): 2}), p)
        assert structural_solver(matrix).rank == 21
        assert structural_solver(matrix, leftmost=True).rank == 21


def test_a_sample_that_misses_every_other_row_keeps_the_rows_in_its_order():
    """One row stands in all the sampled places, so the sample and the rest are all the rows."""
    p, size, padding, rng = 65521, 260, 400, Random(1)
    *rows, repeated = ([rng.randrange(1, p) for _ in range(size)] for _ in range(size + 1))
    for i in Random(0).sample(range(size - 1), structural._FIRST_SAMPLE_SIZE):
        rows[i + 1] = repeated
    entries = {(i, j): a for i, row in enumerate(rows) for j, a in enumerate(row)}
    entries |= {(k, k): 1 for k in range(size, size + padding)}
    A = xl.Matrix.from_entries((size + padding,) * 2, entries, xl.GF(p))
    nullspace = xl.nullspace(A).to_numpy()
    assert nullspace.shape[1] == structural._FIRST_SAMPLE_SIZE - 1
    assert not (A.to_numpy() @ nullspace % p).any()


@pytest.mark.parametrize("p", PRIMES)
def test_the_largest_sums_stay_exact(p):
    for n in (2, 3, 9, 65, 257, 269, 531, 999):
        matrix = store_modulo(((2, n), {(0, 0): 1} | {(1, j): p // 2 for j in range(n)}), p)
        sweep = triangle.BatchedTriangularSolver(
            triangle.SplitAtTriangularBlock(matrix, [(0, 0)]), [p]
        )
        sums = sweep(range(n), np.full((n, 1), p // 2), slice(-1, None))
        assert sums.item() == n * (p // 2) ** 2 % p


def test_a_boundary_matrix_has_torsion():
    for p, rank in ((3, 867), (42013, 875)):
        assert structural_solver(store_modulo(matching(9, 3), p)).rank == rank


def test_the_null_space_of_a_code_stays_in_an_array():
    matrix = store_modulo(parity_checks(2000), 2)
    reduction = Reduction(route.fastest_solver(matrix, 1000))
    assert isinstance(reduction.nullspace, ArrayStore)
    assert reduction.solver.leftmost
    expected = Reduction(
        route.fastest_solver(ArrayStore(matrix.domain, element_codes(matrix)), leftmost=True)
    )
    assert reduction.nullspace.equals(expected.nullspace)
    assert (
        pickle.loads(pickle.dumps(reduction.solver)).pivot_indices == reduction.solver.pivot_indices
    )


def test_a_sparse_inverse_is_never_stored_densely():
    n = 6000
    entries = {(k, k): 1 for k in range(n)} | {(k, k + 1): 2 for k in range(0, n, 2)}
    with xl.limits(cells=10**6):
        inverse = xl.inverse(xl.Matrix.from_entries((n, n), entries), field="GF(5)")
        assert inverse.nnz == len(entries)


@pytest.mark.parametrize("core_step", [0, 200, 10**6])
@pytest.mark.parametrize("is_swept", [False, True])
def test_determinants_are_right_when_primes_divide_pivots(
    unlucky, monkeypatch, is_swept, core_step
):
    """With and without a lifted divisor, and by either way to the residues."""
    monkeypatch.setattr(cutoffs, "MAX_DENSE_CELLS", 0)
    monkeypatch.setattr(cutoffs, "MAX_BANDED_ROW_NONZEROS", 0)
    monkeypatch.setattr(cutoffs, "ARRAY_OPERATIONS_PER_SPARSE_STEP", core_step)
    monkeypatch.setattr(structural, "sparse_elimination_cost", lambda *_: inf if is_swept else 0)
    rng = Random(core_step)
    for _ in range(15):
        n = rng.randint(2, 18)
        values = rng.choice([[1, -1, 15], [1, -2, unlucky, 101, "1/3", -(7**40)]])
        shape, entries = random_sparse_entries(rng, n, n, values)
        entries |= {(i, j): rng.choice(values) for i, j in enumerate(rng.sample(range(n), n))}
        matrix = xl.Matrix.from_entries(shape, entries)._store
        solver = sparse.solver_via_sparse_lifting(
            Job.of(
                matrix, Task(Goal.ANSWERS, wants_determinant=True), route.run_first_applicable_route
            )
        )
        assert (
            solver.determinant()
            == reference_elimination(matrix, SPARSE, workspace_class=SparseWorkspace).determinant()
        )


def test_a_determinant_can_be_computed_by_an_executor(monkeypatch):
    A = xl.Matrix.from_entries(*grid_laplacian(12))
    expected = xl.det(A)
    for name in (
        "MAX_DENSE_CELLS",
        "MAX_BANDED_ROW_NONZEROS",
        "MAX_SPARSE_FACTOR_BITS",
        "MAX_SPARSE_FACTOR_BITS_PER_NONZERO",
    ):
        monkeypatch.setattr(cutoffs, name, 0)
    with ProcessPoolExecutor(1, get_context("spawn")) as executor:
        assert xl.det(A, executor=executor) == expected
