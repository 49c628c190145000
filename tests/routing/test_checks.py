"""Each kernel's result is spoiled on purpose, and the checks at the exit of the routes catch it."""

import pickle
import random

import pytest
from support.samples import random_rows

import exactlu as xl
from exactlu.core.elimination import reference_elimination
from exactlu.core.pivot_rules import FIRST_NONZERO
from exactlu.core.store import Store
from exactlu.kernels import cutoffs
from exactlu.kernels.finite import array_elimination, thin_products
from exactlu.kernels.finite.array_elimination import ArrayElimination
from exactlu.kernels.modular import howell, multimodular
from exactlu.kernels.modular.dense_lifting import DenseLiftingSolver
from exactlu.kernels.modular.sparse_lifting import SparseLiftingSolver
from exactlu.kernels.polynomial.adjugates import AdjugateSolver
from exactlu.kernels.rational import products
from exactlu.kernels.sparse.structural import StructuralPivotSolver
from exactlu.matrix.matrix import matrix_of
from exactlu.routing import polynomial
from exactlu.systems.reduction import Reduction

FINITE_FIELDS = [2, 3, 65521, 2**61 - 1, 2**89 - 1, 2**8, 3**4, 2**32]


@pytest.fixture(autouse=True)
def kernels_from_small_sizes(monkeypatch):
    settings = {
        "MAX_FLINT_CELLS_BY_PRIME_SIZE": (0, 0, 0),
        "FLINT_WORK_PER_SECOND": 0,
        "MIN_FINITE_KERNEL_CELLS": 0,
        "MAX_PYTHON_INT_MINOR_BITS": 0,
    }
    settings |= {
        "MIN_LIFTING_SIZE": 4,
        "MIN_MULTIMODULAR_SIZE": 4,
        "MIN_NNZ_FOR_STRUCTURAL_PIVOTS": 0,
        "ARRAY_OPERATIONS_PER_SPARSE_STEP": 1,
    }
    settings |= {
        "MAX_SPARSE_FACTOR_BITS": 0,
        "MAX_SPARSE_FACTOR_BITS_PER_NONZERO": 0,
        "MAX_BANDED_ROW_NONZEROS": 0,
        "MAX_SPARSE_LU_DENSE_TAIL_SHARE": 1,
    }
    settings |= {"MIN_KERNEL_PRODUCT_MULTIPLICATIONS": 0, "MIN_CHECKED_PRODUCT_SIDE": 0}
    for name, value in settings.items():
        monkeypatch.setattr(cutoffs, name, value)


def spoiled(result):
    """Return the matrix with 1 added to its bottom right entry."""
    m, n = result.shape
    return Store.plus(result, Store(result.domain, (m, n), {m - 1: {n - 1: result.domain.one}}))


def spoil(monkeypatch, owner, name, change=spoiled):
    """Patch the function `name` of `owner` so that its result passes through `change`."""
    original = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *arguments: change(original(*arguments)))


def dense(m, n, order=None):
    """Return a random dense matrix over QQ, or one of full rank over GF(`order`)."""
    rng = random.Random(1)
    if order is None:
        return xl.Matrix(random_rows(m, n))
    # Triangular factors with ones on their diagonals give full rank over any field.
    L, U = (
        [[rng.randrange(order) if j < i else int(i == j) for j in range(m)] for i in range(size)]
        for size in (m, n)
    )
    left, right = (xl.Matrix(rows, field=xl.GF(order))._store for rows in (L, U))
    return matrix_of(Store.times(left, right.transposed()))


def sparse(m, n, field=None):
    """Return a random sparse matrix of full row rank."""
    rng = random.Random(2)
    entries = {(i, rng.randrange(i + 1)): rng.randint(1, 9) for i in range(m)}
    entries |= {(i, i): rng.randint(1, 9) for i in range(m)}
    entries |= {(rng.randrange(m), j): 1 for j in range(m, n) for _ in range(3)}
    return xl.Matrix.from_entries((m, n), entries, field)


def with_entries(template):
    """Return a function that makes m×n matrices whose entries are `template` with random numbers."""

    def matrix(m, n):
        rng = random.Random(3)
        texts = (template.format(*rng.sample(range(1, 30), 3)) for _ in range(m * n))
        return xl.Matrix([[next(texts) for _ in range(n)] for _ in range(m)])

    return matrix


def generic(m, n):
    """Return the matrix with a different symbol in each entry."""
    return xl.Matrix([[f"a{i}{j}" for j in range(n)] for i in range(m)])


SOLVERS = {
    "lifting": (DenseLiftingSolver, dense, 8),
    "sparse lifting": (SparseLiftingSolver, sparse, 30),
    "structural pivots": (StructuralPivotSolver, lambda m, n: sparse(m, n, xl.GF(101)), 200),
    "complex numbers": (AdjugateSolver, with_entries("{} + {}*I"), 5),
    "split primes": (AdjugateSolver, with_entries("{} + {}*sqrt(2)"), 3),
    "interpolation": (AdjugateSolver, with_entries("{} + {}*s + {}*s^2"), 3),
    "minors": (AdjugateSolver, generic, 3),
}
SOLVERS |= {
    f"arrays over GF({order})": (ArrayElimination, lambda m, n, order=order: dense(m, n, order), 24)
    for order in FINITE_FIELDS
}


@pytest.fixture(params=SOLVERS)
def solver(request, monkeypatch):
    """The class of a kernel's solver, a maker of matrices that go to it, and their size."""
    core_attempt = polynomial._SolverAttempts.try_core
    monkeypatch.setattr(
        polynomial._SolverAttempts,
        "try_core",
        lambda self, *seconds: None if seconds else core_attempt(self),
    )
    return SOLVERS[request.param]


def core_reduction(A):
    return Reduction(reference_elimination(A._store, FIRST_NONZERO))


def test_a_wrong_solution_is_replaced(solver, monkeypatch):
    kernel, matrix, size = solver
    A = matrix(size, size)
    solution = [k % 2 for k in range(size)]
    b = A @ solution
    spoil(monkeypatch, kernel, "solve")
    with pytest.warns(RuntimeWarning, match="a solution was wrong.*please report"):
        assert xl.solve(A, b) == solution


def test_a_wrong_null_space_is_replaced(solver, monkeypatch):
    kernel, matrix, size = solver
    A = matrix(size, size + 1)
    spoil(monkeypatch, kernel, "solve")
    with pytest.warns(RuntimeWarning, match="was wrong"):
        assert xl.nullspace(A) == matrix_of(core_reduction(A).nullspace)


@pytest.mark.parametrize("order", [None, *FINITE_FIELDS])
def test_a_wrong_inverse_is_replaced(order, monkeypatch):
    A = dense(24, 24, order)
    spoil(monkeypatch, ArrayElimination if order else DenseLiftingSolver, "solve")
    with pytest.warns(RuntimeWarning, match="a solution was wrong"):
        assert xl.inverse(A) == matrix_of(core_reduction(A).inverse())


@pytest.mark.parametrize(
    "solver",
    ["lifting", "sparse lifting", "split primes", "interpolation", "minors"],
    indirect=True,
)
def test_a_wrong_determinant_is_replaced(solver, monkeypatch):
    kernel, matrix, size = solver
    A = matrix(size, size)
    domain = A._store.domain
    spoil(
        monkeypatch, kernel, "pivot_block_determinant", lambda minor: domain.add(minor, domain.one)
    )
    with pytest.warns(RuntimeWarning, match="a determinant was wrong"):
        assert xl.det(A) == domain.to_value(
            reference_elimination(A._store, FIRST_NONZERO).determinant()
        )


@pytest.mark.parametrize("order", FINITE_FIELDS)
@pytest.mark.parametrize("form", [xl.plu, xl.pluq, xl.luq])
def test_wrong_factors_over_a_finite_field_are_replaced(order, form, monkeypatch):
    A = dense(24, 30, order)
    expected = list(form(A))

    def with_another_entry(packed):
        numbers = packed.lu.copy()
        numbers[5, 2] = int(not numbers[5, 2])
        return packed._replace(lu=numbers)

    for storage in (array_elimination._WorkingFormLU, array_elimination.BitPackedGF2Elimination):
        spoil(monkeypatch, storage, "to_packed_lu", with_another_entry)
    with pytest.warns(RuntimeWarning, match="a factorization was wrong"):
        assert list(form(A)) == expected


@pytest.mark.parametrize("side", [0, 1])
def test_wrong_minors_are_replaced(side, monkeypatch):
    A = dense(8, 8) / 6
    expected = list(xl.plu(A))
    spoil(
        monkeypatch,
        multimodular,
        "_fraction_free_factors",
        lambda minors: [spoiled(store) if k == side else store for k, store in enumerate(minors)],
    )
    with pytest.warns(RuntimeWarning, match="a factorization was wrong"):
        assert list(xl.plu(A)) == expected


@pytest.mark.parametrize("order", [None, 2, 65521, 2**8])
def test_a_wrong_product_is_replaced(order, monkeypatch):
    A = dense(24, 24, order)
    kernel = array_elimination if order else products
    spoil(monkeypatch, kernel, "multiply")
    with pytest.warns(RuntimeWarning, match="a product was wrong"):
        assert A @ A == matrix_of(Store.times(A._store, A._store))


def test_a_rank_that_is_too_low_gives_no_null_space(monkeypatch):
    A = dense(24, 24, 101)
    original = array_elimination.eliminate

    def without_the_last_row(matrix, by_columns):
        elimination = original(matrix.take([*range(23), 0]), by_columns)
        elimination.matrix = matrix
        return elimination

    monkeypatch.setattr(array_elimination, "eliminate", without_the_last_row)
    with pytest.warns(RuntimeWarning), pytest.raises(xl.ExactLUError, match="the rank was wrong"):
        xl.nullspace(A)


@pytest.mark.parametrize("answer", [xl.inverse, lambda A: xl.solve(A, [1] * 24)])
def test_a_wrong_answer_modulo_a_composite_is_an_error(answer, monkeypatch):
    A = xl.Matrix(
        [[(i + j) * (j > i) + (i == j) for j in range(24)] for i in range(24)], xl.Zmod(26)
    )
    spoil(
        monkeypatch,
        howell.HowellForm,
        "reduce_vectors",
        lambda rows: [[*row[:-1], (row[-1] + 13) % 26] for row in rows],
    )
    with pytest.raises(xl.ExactLUError, match="a solution was wrong"):
        answer(A)


def test_a_checked_factorization_can_be_sent_to_another_process():
    A = dense(24, 24, 101)
    copy = pickle.loads(pickle.dumps(xl.luq(A)))
    assert copy.inverse() == matrix_of(core_reduction(A).inverse())


@pytest.mark.parametrize("order", FINITE_FIELDS)
@pytest.mark.parametrize("share", [0.05, 1])
def test_a_thin_product_is_that_of_the_core(order, share):
    rng = random.Random(order)
    A, vectors = (
        xl.Matrix.from_entries(
            (m, n),
            {
                (i, j): rng.randrange(order)
                for i in range(m)
                for j in range(n)
                if rng.random() < density
            },
            xl.GF(order),
        )._store
        for m, n, density in ((30, 40, share), (40, 3, 1))
    )
    assert thin_products.thin_product(A, vectors).values() == A.times(vectors).values()


def test_right_answers_with_entries_of_63_bits_pass(monkeypatch):
    monkeypatch.setattr(cutoffs, "MIN_CELLS_FOR_ARRAY_STORAGE", 0)
    A = xl.Matrix(random_rows(8, 8, size=2**62))
    assert xl.solve(A, A @ list(range(8))) == list(range(8))


def test_a_check_that_would_pass_a_limit_does_not_refuse_the_answer():
    """Over GF(2) the check lays out 16 vectors of 3,000 entries. The kernel needs fewer cells."""
    rng = random.Random(1)
    entries = {(i, j): 1 for i in range(10) for j in rng.sample(range(70), 30)}
    A = xl.Matrix.from_entries((3000, 3000), entries, xl.GF(2))
    with xl.limits(cells=40_000):
        N = xl.nullspace(A)
    assert N.shape[1] == 3000 - core_reduction(A[:10, :70]).solver.rank  # The rest of A is zero.
    assert not A._store.times(N._store).nnz
