"""Every kernel against the core, entry for entry."""

import itertools
import random
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction
from multiprocessing import get_context

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from support import planted, profiled, random_rows, scattered

import exactlu as xl
from exactlu.core.pivoting import COMPLETE, FIRST, PARTIAL, PROFILE
from exactlu.core.running import plain
from exactlu.core.store import Store
from exactlu.core.workspace import FractionFree, Sparse
from exactlu.domains.field import domain_of
from exactlu.kernels import cutoffs
from exactlu.kernels.finite import array_elimination
from exactlu.kernels.finite.arithmetic import float_prime_bound
from exactlu.kernels.finite.selection import arithmetic_for
from exactlu.kernels.finite.words import WORD_PRIME
from exactlu.kernels.modular import dense_lifting, multimodular, primes
from exactlu.kernels.rational import cleared, products
from exactlu.routing import route
from exactlu.routing.jobs import Goal, Job, Task
from exactlu.runtime import work
from exactlu.systems.reduction import Reduction

EDGES = [float_prime_bound(12, 24), float_prime_bound(12), 2**28, 2**31, 2**35, 2**41, 2**62]
ORDERS = [2, 3, 65521, 4, 2**8, 2**10, 9, 3**5, 251**2, 2**61 - 1, 2**64 - 59, 2**127 - 1]
ORDERS += [
    int(f(edge)) for edge in [*EDGES, WORD_PRIME] for f in (sympy.prevprime, sympy.nextprime)
]


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    for name, value in {"BLOCK": 3, "STACKED_BLOCK": 2, "STACKED_PRIMES": 3, "TALLEST_UPDATE": 4,
                        "LIFTED_COLUMNS": 2, "LIFTED_DIGITS": 1, "SOLVED_AT_ONCE": 30}.items():  # fmt: skip
        monkeypatch.setattr(cutoffs, name, value)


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


def assert_same_answers(found, matrix):
    expected = plain(matrix, FIRST)
    assert found.rank == expected.rank
    for mine, theirs in ((found, expected), (found.transposed(), expected.transposed())):
        mine, theirs = Reduction(mine), Reduction(theirs)
        assert mine.rref().values() == theirs.rref().values()
        assert mine.nullspace.values() == theirs.nullspace.values()
        if found.rank == max(matrix.shape):
            assert mine.inverse().values() == theirs.inverse().values()
    block = matrix.take(found.pivot_rows, found.pivot_cols)
    assert found.minor() == plain(block, FIRST).determinant()


@pytest.mark.parametrize("order", ORDERS)
def test_finite_fields(order):
    field, draw = xl.GF(order), random.Random(order)
    for m, n, rank in [
        (12, 12, 12),
        (12, 12, 6),
        (5, 13, 4),
        (13, 5, 5),
        (7, 7, 0),
        (1, 9, 1),
        (11, 70, 10),
    ]:
        diagonal = [(k, k) for k in range(rank)]
        for pivots in (diagonal, scattered(m, n, rank, draw)):
            matrix = planted(field, m, n, pivots, draw)._store
            for rule in (FIRST, PROFILE):
                found = array_elimination.eliminate(matrix, by_columns=rule is FIRST)
                assert_same_elimination(found, matrix, rule)
            assert_same_answers(found, matrix)


@given(profiled([xl.GF(2), xl.GF(3), xl.GF(4)], most=24), st.booleans())
def test_small_fields_where_zeros_are_common(case, by_columns):
    matrix = case[0]._store
    if 0 not in matrix.shape:
        found = array_elimination.eliminate(matrix, by_columns)
        assert_same_elimination(found, matrix, FIRST if by_columns else PROFILE)


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("depth", [12, 300, 2100])
def test_products_at_the_extreme_residue(order, depth):
    field = xl.GF(order)
    half = field.characteristic // 2
    near_limbs = [half, half + 1, *(half - (half & 2**k - 1) + 2 ** (k - 1) for k in (11, 16, 21))]
    for x, y in itertools.combinations_with_replacement([v % order for v in near_limbs], 2):
        for height in (1, 3):
            a, b = (
                xl.Matrix(np.full((height, depth), x, object), field),
                xl.Matrix([[y]] * depth, field),
            )
            once = xl.Matrix([[x]], field) @ xl.Matrix([[y]], field)
            expected = (depth % field.characteristic * once)[0, 0]
            assert array_elimination.multiply(a._store, b._store).values() == [[expected]] * height


@pytest.mark.parametrize("order", [65521, int(sympy.prevprime(float_prime_bound(40))), 2**31 - 1])
def test_elimination_at_the_extreme_residue(order):
    field, n = xl.GF(order), 40
    L = xl.Matrix([[order // 2 * (j < i) + (i == j) for j in range(n)] for i in range(n)], field)
    matrix = (L @ L.T)._store
    assert_same_elimination(array_elimination.eliminate(matrix, False), matrix, PROFILE)


@pytest.mark.parametrize("order", [2**8, 2**12, 3**7])
def test_table_products_of_many_rows(order):
    draw = np.random.default_rng(1)
    a, b = (xl.Matrix(draw.integers(0, order, s), xl.GF(order))._store for s in ((30, 70), (70, 9)))
    assert array_elimination.multiply(a, b).values() == Store.times(a, b).values()
    assert arithmetic_for(domain_of(xl.GF(2**17)), 1) is None


def scaled(A, bits, seed):
    """The same rank profile, with entries of about this many bits."""
    draw = random.Random(seed)
    scale = [
        [draw.getrandbits(bits) + 1 if i == j else 0 for j in range(A.shape[1])]
        for i in range(A.shape[1])
    ]
    return A @ xl.Matrix(scale)


@given(profiled([xl.QQ], most=9), st.sampled_from([1, 20, 50, 62, 200]))
def test_rational_routes(case, bits):
    if 0 in case[0].shape:
        return
    matrix = scaled(case[0], bits, bits)._store
    for rule in (FIRST, PROFILE, PARTIAL, COMPLETE):
        assert_same_elimination(cleared.bareiss(matrix, rule), matrix, rule)
        assert_same_elimination(plain(matrix, rule, kind=Sparse), matrix, rule)
        assert_same_elimination(plain(matrix, rule, kind=FractionFree), matrix, rule)
        found = None if rule is COMPLETE else multimodular.eliminate(matrix, rule)
        if found is not None or rule in (FIRST, PROFILE):
            assert_same_elimination(found, matrix, rule)
    for leftmost in (False, True):
        assert_same_answers(dense_lifting.solver(matrix, leftmost), matrix)
    other = matrix.transposed()
    assert products.multiply(matrix, other).values() == matrix.times(other).values()


def test_very_long_entries():
    matrix = xl.Matrix(random_rows(4, 5, size=2**9000))._store
    assert_same_elimination(multimodular.eliminate(matrix, FIRST), matrix, FIRST)
    assert_same_answers(dense_lifting.solver(matrix, False), matrix)


def test_partial_pivoting_is_guessed_well_and_checked():
    matrix = xl.Matrix(random_rows(20, 20))._store
    assert_same_elimination(multimodular.eliminate(matrix, PARTIAL), matrix, PARTIAL)
    too_close = xl.Matrix([[10**30, 1], [10**30 + 1, 2]])._store
    assert multimodular.eliminate(too_close, PARTIAL) is None


UNLUCKY = [3, 5, 101, 65521, 1000003]


def unlucky_first(bound):
    yield from UNLUCKY
    yield from (p for p in primes.descending(bound) if p not in UNLUCKY)


@pytest.fixture
def unlucky(monkeypatch):
    monkeypatch.setattr(primes, "source", unlucky_first)
    return int(np.prod(UNLUCKY, dtype=object))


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
        for rule in (FIRST, PROFILE):
            assert_same_elimination(multimodular.eliminate(matrix, rule), matrix, rule)
        for leftmost in (False, True):
            assert_same_answers(dense_lifting.solver(matrix, leftmost), matrix)


@pytest.mark.parametrize("field", [None, "GF(2)", "GF(65521)", "GF(2^61-1)", "GF(2^8)"])
@pytest.mark.parametrize("n", [11, 12, 31, 32, 33, 47])
def test_the_chosen_route_around_the_cutoffs(field, n):
    A = xl.Matrix(random_rows(n, n + 1, n), field)
    A = A[[*range(n - 1), 0]] if n % 2 else A
    for rule in (FIRST, PROFILE):
        assert_same_elimination(route.eliminate(A._store, rule), A._store, rule)
    assert not (A @ xl.nullspace(A)).nnz and xl.plu(A).verify() and xl.luq(A).verify()


def test_plain_fractions_are_given_up_when_they_grow():
    matrix = xl.Matrix(random_rows(20, 20))._store
    for seconds, kind in ((1e-5, "ScaledMinors"), (1.0, "StoredElimination")):
        job = Job(Store(matrix.domain, matrix.shape, matrix.rows), Task(Goal.FACTORS, FIRST), route.choose)
        job.estimates = {"fractions": 0, "bareiss": seconds}
        found = route.choose(job)
        assert type(found).__name__ == kind
        assert_same_elimination(found, matrix, FIRST)


@pytest.mark.parametrize(("m", "n", "rank"), [(25, 25, 25), (25, 28, 24)])
def test_gaussian_systems(m, n, rank):
    left, right = (
        xl.Matrix(random_rows(a, b, 1, 2)) + "I" * xl.Matrix(random_rows(a, b, 2, 2))
        for a, b in ((m, rank), (rank, n))
    )
    matrix = (left @ right)._store
    found = route.solver(matrix)
    assert type(found).__name__ == "GaussianSolver"
    assert_same_answers(found, matrix)


@pytest.mark.parametrize("call", [xl.plu, xl.det, xl.inverse, xl.rank, xl.analyze, xl.nullspace])
@pytest.mark.parametrize("field", [None, "GF(65521)"])
def test_progress_rises_to_the_total(call, field):
    seen = []
    call(random_rows(45, 45, 1), field=field, progress=lambda *pair: seen.append(pair))
    assert len(seen) > 2 and seen == sorted(seen) and seen[-1][0] == seen[-1][1]
    assert len({total for _, total in seen}) == 1


def test_a_bar_and_an_interruption(capsys):
    xl.det(random_rows(30, 30), progress=True)
    captured = capsys.readouterr()
    assert "100%" in captured.err and not captured.out

    def interrupt(done, total):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        xl.plu(random_rows(30, 30), progress=interrupt)


def test_a_late_bar_appears_though_progress_stands_still(capsys, monkeypatch):
    clock = [0.0]
    monkeypatch.setattr(work.time, "monotonic", lambda: clock[0])
    with work.Work(work.Bar(delay=1), None):
        work.report(0.5)
        assert not capsys.readouterr().err
        clock[0] = 2.0
        work.report(0.1)
        assert "50%" in capsys.readouterr().err


class Counted:
    """An executor that counts its tasks, and calls `midway` at the third."""

    def __init__(self, inner, midway=lambda: None):
        self.inner, self.midway, self.tasks = inner, midway, 0

    def submit(self, *task):
        self.tasks += 1
        if self.tasks == 3:
            self.midway()
        return self.inner.submit(*task)


def assert_executor_changes_nothing(executor):
    rows = [[Fraction(x) for x in row] for row in random_rows(70, 70)]
    assert xl.plu(rows, executor=executor).U == xl.plu(rows).U
    before = executor.tasks
    assert xl.det(rows, executor=executor) == xl.det(rows)
    assert executor.tasks > before > 3


@pytest.mark.parametrize(
    "pool", [ThreadPoolExecutor, lambda n: ProcessPoolExecutor(n, get_context("spawn"))]
)
def test_pools(pool):
    with pool(2) as executor:
        assert_executor_changes_nothing(Counted(executor))


def test_a_dask_cluster_that_loses_a_worker():
    distributed = pytest.importorskip("distributed")
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    options["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        assert_executor_changes_nothing(Counted(client.get_executor()))
        victim = next(iter(cluster.workers.values())).process.process
        lost = victim.pid
        assert_executor_changes_nothing(Counted(client.get_executor(), victim.kill))
        assert lost not in client.run(__import__("os").getpid).values()


def test_long_entries_times_zero():
    assert xl.Matrix([[10**309] * 46] * 46) @ ([0] * 46) == [0] * 46
    A = xl.Matrix(random_rows(20, 60, size=10**20))
    assert A @ xl.solution_set(A, [1] * 20).particular == [1] * 20
