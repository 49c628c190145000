"""Structural pivots and their Schur complement, held against the core."""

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
from exactlu.core.markowitz import SPARSE
from exactlu.core.running import plain
from exactlu.core.workspace import Sparse
from exactlu.kernels import cutoffs
from exactlu.kernels.finite.arrays import ArrayStore, codes
from exactlu.kernels.sparse import peeling, structural, triangle
from exactlu.routing import route, sparse
from exactlu.routing.jobs import Goal, Job, Task
from exactlu.systems.reduction import Reduction

PRIMES = [2, 3, 251, 257, 65521, 4194301]


def scattered(draw, m, n, values):
    """With empty lines, and rows that repeat."""
    entries = {
        (draw.randrange(m), draw.randrange(n)): draw.choice(values)
        for _ in range(draw.randint(1, 4 * max(m, n)))
    }
    for _ in range(draw.choice([0, m])):
        i, t = draw.randrange(m), draw.randrange(m)
        row = {(t, j): a for (k, j), a in entries.items() if k == i}
        entries = {place: a for place, a in entries.items() if place[0] != t} | row
    return (m, n), entries


def modular(arguments, p):
    return xl.Matrix.from_entries(*arguments, field=f"GF({p})")._store


def by_structure(matrix, **wanted):
    return sparse.structural(Job.of(matrix, Task(Goal.ANSWERS, **wanted), route.choose))


@pytest.fixture
def small_blocks(monkeypatch):
    """Small samples and blocks, at any cost."""
    monkeypatch.setattr(structural, "_SAMPLE", 2)
    monkeypatch.setattr(structural, "stepping_cost", lambda *_: inf)
    monkeypatch.setattr(cutoffs, "SWEPT_CELLS", 500)


@pytest.mark.parametrize("choose", [peeling.greedy_pivots, peeling.leftmost_pivots])
def test_the_pivots_form_a_triangle(choose):
    draw = Random(1)
    for _ in range(50):
        matrix = modular(scattered(draw, draw.randint(1, 30), draw.randint(1, 30), [1]), 3)
        block = matrix.take(*zip(*choose(matrix))) if matrix.nnz else matrix.take([], [])
        assert [max(block.rows[k]) for k in range(block.shape[0])] == list(range(block.shape[1]))


@pytest.mark.usefixtures("small_blocks")
@pytest.mark.parametrize("p", PRIMES)
def test_answers_are_those_of_the_core(p):
    draw = Random(p)
    for _ in range(25):
        m = draw.randint(2, 40)
        values = draw.choice([[1, -1], [1, p // 2, -(p // 2), draw.randrange(p)]])
        matrix = modular(scattered(draw, m, draw.choice([m, draw.randint(2, 40)]), values), p)
        for leftmost in (False, True) if matrix.nnz else ():
            found = by_structure(matrix, leftmost=leftmost, columns=9)
            assert_same_answers(found, matrix)
            assert found.transposed().lines == found.lines[::-1]


@pytest.mark.usefixtures("small_blocks")
@pytest.mark.parametrize("p", [2, 65521])
def test_a_row_that_the_sample_misses_is_found(p):
    """The Schur complement is zero but for one entry."""
    blocks = {(2 * k + i, 2 * k + j): 1 for k in range(20) for i in (0, 1) for j in (0, 1)}
    for k in range(1, 40, 2):
        matrix = modular(((40, 40), blocks | {(k, k): 2}), p)
        assert by_structure(matrix).rank == by_structure(matrix, leftmost=True).rank == 21


def test_a_sample_that_misses_every_other_row_keeps_the_rows_in_its_order():
    """One row stands in all the sampled places, so the sample and the rest are all the rows."""
    p, size, padding, draw = 65521, 260, 400, Random(1)
    *rows, repeated = ([draw.randrange(1, p) for _ in range(size)] for _ in range(size + 1))
    for i in Random(0).sample(range(size - 1), structural._SAMPLE):
        rows[i + 1] = repeated
    entries = {(i, j): a for i, row in enumerate(rows) for j, a in enumerate(row)}
    entries |= {(k, k): 1 for k in range(size, size + padding)}
    A = xl.Matrix.from_entries((size + padding,) * 2, entries, xl.GF(p))
    nullspace = xl.nullspace(A).to_numpy()
    assert nullspace.shape[1] == structural._SAMPLE - 1
    assert not (A.to_numpy() @ nullspace % p).any()


@pytest.mark.parametrize("p", PRIMES)
def test_the_largest_sums_stay_exact(p):
    for n in (2, 3, 9, 65, 257, 269, 531, 999):
        matrix = modular(((2, n), {(0, 0): 1} | {(1, j): p // 2 for j in range(n)}), p)
        sweep = triangle.Sweep(triangle.Triangle(matrix, [(0, 0)]), [p])
        found = sweep(range(n), np.full((n, 1), p // 2), slice(-1, None))
        assert found.item() == n * (p // 2) ** 2 % p


def test_a_boundary_matrix_has_torsion():
    for p, rank in ((3, 867), (42013, 875)):
        assert by_structure(modular(matching(9, 3), p)).rank == rank


def test_the_null_space_of_a_code_stays_in_an_array():
    matrix = modular(parity_checks(2000), 2)
    found = Reduction(route.solver(matrix, 1000))
    assert isinstance(found.nullspace, ArrayStore) and found.solver.leftmost
    expected = Reduction(route.solver(ArrayStore(matrix.domain, codes(matrix)), leftmost=True))
    assert found.nullspace.equals(expected.nullspace)
    assert pickle.loads(pickle.dumps(found.solver)).lines == found.solver.lines


def test_a_sparse_inverse_is_not_laid_out():
    n = 6000
    entries = {(k, k): 1 for k in range(n)} | {(k, k + 1): 2 for k in range(0, n, 2)}
    with xl.limits(cells=10**6):
        assert xl.inverse(xl.Matrix.from_entries((n, n), entries), field="GF(5)").nnz == len(
            entries
        )


@pytest.mark.parametrize("core_step", [0, 200, 10**6])
@pytest.mark.parametrize("is_swept", [False, True])
def test_determinants_with_pivots_that_primes_divide(unlucky, monkeypatch, is_swept, core_step):
    """With and without a lifted divisor, and by either way to the residues."""
    monkeypatch.setattr(cutoffs, "DENSE_CELLS", 0)
    monkeypatch.setattr(cutoffs, "BANDED", 0)
    monkeypatch.setattr(cutoffs, "CORE_STEP", core_step)
    monkeypatch.setattr(structural, "stepping_cost", lambda *_: inf if is_swept else 0)
    draw = Random(core_step)
    for _ in range(15):
        n = draw.randint(2, 25)
        values = draw.choice([[1, -1, 15], [1, -2, unlucky, 101, "1/3", -(7**40)]])
        shape, entries = scattered(draw, n, n, values)
        entries |= {(i, j): draw.choice(values) for i, j in enumerate(draw.sample(range(n), n))}
        matrix = xl.Matrix.from_entries(shape, entries)._store
        found = sparse.lifting(Job.of(matrix, Task(Goal.ANSWERS, minor=True), route.choose))
        assert found.determinant() == plain(matrix, SPARSE, kind=Sparse).determinant()


def test_a_determinant_can_be_shared(monkeypatch):
    A = xl.Matrix.from_entries(*grid_laplacian(12))
    expected = xl.det(A)
    for name in ("DENSE_CELLS", "BANDED", "SPARSE_BITS", "SPARSE_BITS_EACH"):
        monkeypatch.setattr(cutoffs, name, 0)
    with ProcessPoolExecutor(1, get_context("spawn")) as executor:
        assert xl.det(A, executor=executor) == expected
