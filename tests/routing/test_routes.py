"""No cut-off can change an answer, so here they are drawn at random."""

import random
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.core import UNLUCKY, assert_same_answers, assert_same_elimination, unlucky_first
from support.samples import matrix_with_rank_profile, random_rank_profile, random_rows

import exactlu as xl
from exactlu.core import markowitz
from exactlu.core.elimination import reference_elimination
from exactlu.core.pivot_rules import COMPLETE, FIRST_NONZERO, PARTIAL, RANK_PROFILE
from exactlu.kernels import cutoffs
from exactlu.kernels.modular import multimodular, primes
from exactlu.routing import bits, dense, polynomial, route
from exactlu.routing.jobs import Goal, Job, Task
from exactlu.runtime.work import WorkContext

CHOICES = {
    "MAX_SPARSE_ROUTE_DENSITY": (0.05, 0.9),
    "MIN_FINITE_KERNEL_CELLS": (0, 36),
    "MIN_DENSITY_FOR_DENSE_KERNEL": (0.01, 0.6),
    "MIN_DENSITY_FOR_DENSE_LIFTING": (0.01, 0.6),
    "MAX_DENSE_CELLS": (0, 10**6, 10**6),
    "MAX_SPARSE_LU_DENSE_TAIL_SHARE": (0.1, 1),
    "MAX_SPARSE_LIFTING_NULL_VECTORS": (0, 8),
    "MAX_SPARSE_FACTOR_BITS": (0, 10**7),
    "MAX_SPARSE_FACTOR_BITS_PER_NONZERO": (0,),
    "MAX_BANDED_ROW_NONZEROS": (0, 12),
    "MAX_SCHUR_TO_HADAMARD_BITS_RATIO": (0, 3),
    "MAX_PYTHON_INT_MINOR_BITS": (5, 700),
    "MIN_SIZE_FOR_FLINT_OR_BAREISS": (1, 5),
    "MAX_FLINT_CELLS_BY_PRIME_SIZE": ((0, 0, 0), (10**4,) * 3),
    "FLINT_WORK_PER_SECOND": (0, 10**5, 10**11),
    "MIN_MULTIMODULAR_SIZE": (1, 32),
    "LONG_ENTRY_BITS": (0, 30),
    "MIN_PIVOT_TO_MINOR_BITS_RATIO": (0.2, 100),
    "MIN_KERNEL_PRODUCT_MULTIPLICATIONS": (1, 2000),
    "MIN_LIFTING_SIZE": (1, 6, 40),
    "BASE_CASE_ROWS": (2, 32),
    "MIN_CELLS_FOR_ARRAY_STORAGE": (1, 10_000),
    "MIN_SPARSE_ROUTE_SIZE": (1, 8),
    "MIN_NNZ_FOR_STRUCTURAL_PIVOTS": (1, 5_000),
    "ARRAY_OPERATIONS_PER_SPARSE_STEP": (1, 20, 200),
    "FLINT_SOLVE_WORK_PER_ENTRY": (1, 17, 10**6),
    "MAX_LOG_TABLE_FIELD_ORDER": (0, 2**16),
    "ROWS_PER_UPDATE_BATCH": (1, 4, 512),
    "SOLVE_BATCH_CELLS": (1, 30, 2**21),
    "SUBSTITUTION_BATCH_CELLS": (1, 100, 2**22),
    "STACKED_BASE_CASE_ROWS": (1, 3, 16),
    "MAX_PRIMES_PER_STACK": (1, 3, 64),
    "MAX_CELLS_PER_STACK": (1, 2**20),
    "MAX_PRIMES_PER_TASK": (1, 4),
    "MIN_LIFTING_BATCH_COLUMNS": (2, 32),
    "LIFTING_BATCH_DIGITS": (1, 2**22),
    "MIN_SIZE_FOR_RANK_AT_POINT": (1, 4),
    "MIN_CHECKED_PRODUCT_SIDE": (1, 256),
    "MIN_POLYNOMIAL_KERNEL_SIZE": (1, 3),
    "MIN_SYMBOLS_FOR_MINOR_EXPANSION": (0, 1, 4),
    "MAX_MINOR_EXPANSION_PRODUCTS": (0, 300_000),
    "FIRST_CORE_ATTEMPT_SECONDS": (0, 0, 5e-3),
    "TERM_PRODUCT_SECONDS": (1e-8, 1),
    "POLYNOMIAL_CALL_SECONDS": (1e-12, 1e-5),
    "MODULAR_PRODUCT_SECONDS": (1e-15, 1e-9),
    "PYTHON_RESIDUE_SECONDS": (1e-15, 1e-6),
    "MODULAR_ROOTS_SECONDS": (1e-15, 1e-4),
    "MAX_SPLIT_NUMBER_FIELD_DEGREE": (1, 2048),
}
FINITE_FIELDS = [xl.GF(order) for order in (2, 101, 65521, 2**61 - 1, 2**89 - 1, 4, 9)]


def test_every_cutoff_is_drawn():
    assert set(CHOICES) == {name for name in vars(cutoffs) if name.isupper()}


@contextmanager
def random_cutoffs(rng):
    with pytest.MonkeyPatch.context() as patch:
        for name, values in CHOICES.items():
            patch.setattr(cutoffs, name, rng.choice(values))
        patch.setattr(markowitz, "MIN_DENSE_COMPLEMENT_SIDE", rng.choice([2, 48]))
        patch.setattr(bits, "MIN_PACKED_CELLS", rng.choice([1, 10_000]))
        patch.setattr(bits, "MIN_PACKED_FACTOR_CELLS", rng.choice([1, 100_000]))
        patch.setattr(bits, "MAX_PEELED_ONES_PER_PIVOT", rng.choice([0, 32]))
        yield patch


def random_matrix(rng):
    """Dense with any rank profile, symmetric, or sparse; also with multiples of unlucky primes."""
    field = rng.choice([xl.QQ] * 5 + FINITE_FIELDS)
    m = rng.randint(1, 14)
    n, kind = rng.choice([m, rng.randint(1, 14)]), rng.randrange(3)
    if kind == 0:
        values = [1, -1, 2, Fraction(1, 3), *UNLUCKY] if field is xl.QQ else [1]
        places = [(rng.randrange(m), rng.randrange(n)) for _ in range(3 * m)]
        return xl.Matrix.from_entries(
            (m, n), {position: rng.choice(values) for position in places}, field
        )
    A = matrix_with_rank_profile(
        field, m, n, random_rank_profile(m, n, rng.randint(0, min(m, n)), rng), rng
    )
    return A @ A.T if kind == 1 else A


@settings(max_examples=max(160, settings().max_examples))
@given(st.integers(0, 2**32))
def test_any_route_gives_the_answers_of_the_core(seed):
    rng = random.Random(seed)
    A = random_matrix(rng)
    with (
        random_cutoffs(rng) as patch,
        ThreadPoolExecutor(1) as executor,
        WorkContext(None, rng.choice([None, None, None, executor])),
    ):
        if rng.random() < 0.5:
            patch.setattr(primes, "source", unlucky_first)
        if rng.random() < 0.5:  # read anew, into the store that the cut-offs choose
            rows = [[int(a) if a.denominator == 1 else a for a in row] for row in A.tolist()]
            A = xl.Matrix(rows, A.field)
        matrix = A._store
        for rule in (
            FIRST_NONZERO,
            RANK_PROFILE,
            *([PARTIAL, COMPLETE] if A.field is xl.QQ else []),
        ):
            elimination = route.eliminate(matrix, rule)
            assert_same_elimination(elimination, matrix, rule)
        assert_same_answers(elimination, matrix)
        assert_same_elimination(route.eliminate_fraction_free(matrix), matrix, RANK_PROFILE)
        task = rng.choice([0, 1, 20]), rng.random() < 0.5, rng.random() < 0.5
        assert_same_answers(route.fastest_solver(matrix, *task), matrix)
        assert xl.pluq(A, "sparse").verify()
        assert (A @ A.T).tolist() == matrix.times(matrix.transposed()).values()


@given(st.integers(0, 2**32))
def test_any_route_gives_the_answers_of_the_core_with_symbols_and_roots(seed):
    rng = random.Random(seed)
    entries = rng.choice([["x", "y", "x-1", "1/x"], ["x", "x^2"], ["sqrt(2)", "sqrt(3)"], ["I"]])
    m, n = rng.randint(2, 4), rng.randint(2, 4)
    rows = [rng.choices(["0", "1", "-2", *entries], k=n) for _ in range(m)]
    rows[-1] = rng.choice(rows)
    matrix = xl.Matrix(rows)._store
    with random_cutoffs(rng):
        task = rng.choice([0, 1, 20]), rng.random() < 0.5, rng.random() < 0.5
        assert_same_answers(route.fastest_solver(matrix, *task), matrix)
        assert route.rank(matrix) == reference_elimination(matrix, FIRST_NONZERO).rank


def test_partial_pivoting_gives_up_on_an_unlucky_prime(unlucky):
    assert multimodular.eliminate(xl.Matrix([[unlucky, 1], [1, 1]])._store, PARTIAL) is None


def test_no_route_needs_more_primes_than_floats_hold(monkeypatch):
    matrix = xl.Matrix(random_rows(12, 12, size=2**10**6))._store
    monkeypatch.setattr(cutoffs, "MIN_MULTIMODULAR_SIZE", 1)
    job = Job.of(
        matrix, Task(Goal.ANSWERS, wants_determinant=True), route.run_first_applicable_route
    )
    assert not dense.multimodular_applies(job)
    assert not dense.lifting_applies(job)
    assert dense.solver_via_flint(job) is None


def test_a_gaussian_rank_is_not_taken_from_one_prime(monkeypatch):
    monkeypatch.setattr(cutoffs, "MIN_POLYNOMIAL_KERNEL_SIZE", 1)
    monkeypatch.setattr(polynomial._SolverAttempts, "try_core", lambda *_: None)
    monkeypatch.setattr(primes, "source", lambda bound: iter([5, 13, 17]))
    matrix = xl.Matrix("65*I 0; 0 1; 0 2")._store
    assert_same_answers(route.fastest_solver(matrix), matrix)
