"""The named forms of LU, checked by their identities and against other libraries."""

import pickle
from fractions import Fraction

import galois
import numpy as np
import pytest
import scipy.linalg
import sympy
from hypothesis import given
from support.oracles import is_lower_triangular, matrix_product
from support.samples import (
    matrices,
    matrices_with_rank_profiles,
    pivoted_factorizations,
    random_rows,
    unpivoted_factorizations,
)

import exactlu as xl

TEXTBOOK_ROWS = "2 -3 0; 4 -5 1; 2 -1 -3"


@given(matrices_with_rank_profiles())
def test_factors_multiply_back_and_have_their_shapes(case):
    A, pivots = case
    m, n = A.shape
    for factors in (*pivoted_factorizations(A), *unpivoted_factorizations(A)):
        assert matrix_product(factors) == A
        assert factors.verify()
        assert factors.rank == len(pivots)
        assert (factors.L.shape, factors.U.shape, factors.P.shape, factors.Q.shape) == (
            (m, m),
            (m, n),
            (m, m),
            (n, n),
        )
        assert is_lower_triangular(factors.L)
        assert is_lower_triangular(factors.U.T)
        assert factors.conditions == []
        assert A[factors.row_order, factors.col_order] == factors.P.T @ A @ factors.Q.T
        assert factors.L[:, n:] == xl.Matrix.identity(m, A.field)[:, n:]
    assert is_lower_triangular(xl.plu(A).L, unit=True)
    assert is_lower_triangular(xl.luq(A).U.T, unit=True)


@given(matrices_with_rank_profiles())
def test_pluq_finds_the_planted_rank_profile(case):
    A, pivots = case
    factors = xl.pluq(A)
    assert list(zip(factors.row_order, factors.col_order))[: factors.rank] == pivots
    assert all(
        list(order[factors.rank :]) == sorted(order[factors.rank :])
        for order in (factors.row_order, factors.col_order)
    )
    assert all(factors.U[k, k] for k in range(factors.rank))
    assert not factors.U[factors.rank :].nnz


@given(matrices([xl.QQ]))
def test_plu_agrees_with_sympy(A):
    if 0 not in A.shape:
        L, U, swaps = A.to_sympy().LUdecomposition()
        factors = xl.plu(A)
        assert factors.L == L
        assert factors.U == U
        assert sympy.eye(len(A)).permuteFwd(swaps) == factors.P.T


@pytest.mark.parametrize("order", [2**8, 3**3])
def test_extension_fields_agree_with_galois(order):
    reference = galois.GF(order, compile="python-calculate")
    for seed, shape in enumerate([(4, 4), (3, 5), (6, 6)]):
        array = reference.Random(shape, seed=seed)
        array[1] = array[0] * reference(5)
        A = xl.Matrix(array)
        assert A.field == xl.GF(order)
        assert xl.rref(A) == array.row_reduce().tolist()
        array = reference.Random((4, 4), seed=seed)
        assert xl.det(array) == int(np.linalg.det(array))
        assert array.plu_decompose()[2].tolist() == xl.plu(array).U


@given(matrices())
def test_compact_and_fraction_free_factors_multiply_back(A):
    m, n = A.shape
    for factors in pivoted_factorizations(A):
        compact = factors.compact()
        assert (compact.L.shape, compact.U.shape) == ((m, factors.rank), (factors.rank, n))
        assert matrix_product(compact) == A
        assert compact.verify()
        for L, D, U in (factors.fraction_free(), compact.fraction_free()):
            assert L @ xl.inverse(D) @ U == A[factors.row_order, factors.col_order]
            assert all(x.denominator == 1 for M in (L, D, U) for row in M for x in row)
            assert is_lower_triangular(L)
            assert is_lower_triangular(U.T)


def test_fraction_free_has_the_bareiss_pivots():
    L, D, U = xl.plu("1 1/2 0; 1/2 1 0; 0 0 0").fraction_free()
    assert (L, D, U) == ("2 0 0; 1 3 0; 0 0 1", "4 0 0; 0 12 0; 0 0 2", "2 1 0; 0 3 0; 0 0 0")
    with pytest.raises(xl.InputError, match="plu, luq and pluq"):
        xl.lu("1").fraction_free()


def test_largest_takes_the_first_of_equally_large_pivots():
    assert xl.plu("1 0; -2 1; 2 5", "largest").row_order[0] == 1
    factors = xl.pluq("1 2 -3; 3 0 1", "largest")
    assert (factors.row_order[0], factors.col_order[0]) == (0, 2)
    assert xl.plu("1; 1+I; sqrt(2)*I", "largest").row_order[0] == 1
    assert xl.plu("3; pi; exp(1)", "largest").row_order[0] == 1
    for A in (xl.Matrix("x"), xl.Matrix("1", "GF(7)")):
        with pytest.raises(xl.InputError, match="largest"):
            xl.plu(A, "largest")
        assert xl.lup(A)[1] == A


@pytest.mark.parametrize("n", [5, 45])
def test_lup_agrees_with_lapack(n):
    rows = random_rows(n, n, size=10**6)
    (L, U, P), reference = xl.lup(rows), scipy.linalg.lu(np.array(rows, float))
    assert P == reference[0].T
    assert P @ rows == L @ U
    assert np.allclose(L.to_numpy().astype(float), reference[1])


def test_textbook_examples_have_their_known_factors():
    assert xl.solve(TEXTBOOK_ROWS, "3 9 -1") == [3, 1, 2]
    assert xl.det(TEXTBOOK_ROWS) == -10
    assert tuple(xl.lu(TEXTBOOK_ROWS)) == ("1 0 0; 2 1 0; 1 2 1", "2 -3 0; 0 1 1; 0 0 -5")
    L, U = "1 0 0; 1/2 1 0; 1/2 -1/3 1", "4 -5 1; 0 3/2 -7/2; 0 0 -5/3"
    assert xl.lup(TEXTBOOK_ROWS) == (L, U, "0 1 0; 0 0 1; 1 0 0")
    factors = xl.plu(TEXTBOOK_ROWS, "largest")
    assert factors.row_order == (1, 2, 0)
    assert factors.P @ factors.L == "1/2 -1/3 1; 1 0 0; 1/2 1 0"
    zero_corner = "0 12 -3; 8 -4 -6; -4 -2 12"
    L, U = "1 0 0; 0 1 0; -1/2 -1/3 1", "8 -4 -6; 0 12 -3; 0 0 8"
    assert xl.lup(zero_corner) == (L, U, "0 1 0; 1 0 0; 0 0 1")
    with pytest.raises(xl.NoFactorizationError, match="plu"):
        xl.lu(zero_corner)
    assert tuple(xl.lu("4 3; 6 3")) == ("1 0; 3/2 1", "4 3; 0 -3/2")
    L, D, U = xl.ldu("1 1 1 1; 1 -1 1 -1; 1 1 -1 -1; 1 -1 -1 1")
    assert L == "1 0 0 0; 1 1 0 0; 1 0 1 0; 1 1 1 1"
    assert U == L.T
    assert D == "1 0 0 0; 0 -2 0 0; 0 0 -2 0; 0 0 0 4"


def test_verify_checks_shape_and_not_only_the_product():
    factors = xl.lu("2 1; 4 5")
    factors.L, factors.U = 2 * factors.L, Fraction(1, 2) * factors.U
    assert matrix_product(factors) == "2 1; 4 5"
    assert not factors.verify()


@pytest.mark.parametrize("field", [None, "GF(7)", "GF(2)", "GF(2^8)"])
@pytest.mark.parametrize("n", [3, 50])
def test_factorizations_survive_pickling(field, n):
    factors = xl.plu(random_rows(n, n), field=field)
    expected = factors.nullspace()
    unpickled = pickle.loads(pickle.dumps(factors))
    assert list(unpickled) == list(factors)
    assert unpickled.nullspace() == expected


def test_a_large_rational_factorization_solves():
    A = xl.Matrix(random_rows(48, 48))
    factors = xl.plu(A)
    assert A @ factors.inverse() == xl.Matrix.identity(48)
    assert A @ factors.solve([1] * 48) == [1] * 48
    B = A[[*range(47), 0]]
    assert xl.luq(B).left_nullspace() == xl.plu(B).left_nullspace() == [[-1, *[0] * 46, 1]]


def test_the_factor_of_a_tall_matrix_stays_sparse():
    A = xl.Matrix(np.random.default_rng(0).integers(-9, 9, (30_000, 4)), "GF(101)")
    assert xl.rank(A) == 4
    factors = xl.plu(A)
    assert factors.L.shape == (30_000, 30_000)
    assert factors.L.nnz < 5 * 30_000


@pytest.mark.parametrize(
    ("call", "letter", "forged"),
    [
        (xl.lu, "L", "1 0; 5 1"),  # another product
        (xl.lu, "U", "2 1; 1 2"),  # not triangular
        (xl.lu, "L", "2 0; 1 1"),  # not unit
        (xl.lu, "U", "2 1"),  # another shape
        (xl.plu, "P", "0 1; 1 0"),
        (xl.pluq, "Q", "0 1; 1 0"),
        (xl.ldu, "D", "2 1; 0 3/2"),
        (lambda A: xl.block_ldu(A, 1), "L", "1 1; 1/2 1"),
    ],
)
def test_verify_rejects_a_wrong_factor(call, letter, forged):
    factors = call("2 1; 1 2")
    vars(factors)[letter] = xl.Matrix(forged)
    assert factors.verify() is False


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: xl.minor("1 2; 3 4", [0], [0, 1]), "as many rows"),
        (lambda: xl.minor("1 2; 3 4", 0, 1), "list of rows"),
        (lambda: xl.minor("1 2; 3 4", [0], [2]), "no column"),
        (lambda: xl.Matrix("1 2")[0.5, 0], "no row"),
        (lambda: xl.Matrix("1 2")[0, 0, 0], "a row and a column"),
        (lambda: xl.Matrix.zeros(2, -1), "negative"),
        (lambda: xl.Matrix.identity(2.5), "two integers"),
        (lambda: xl.Matrix.from_entries((1, 1), [1]), "dict"),
        (lambda: xl.Matrix.from_entries((1, 1), {(0, 1): 1}), "outside"),
        (lambda: xl.Matrix("1", floats="exact"), "floats="),
        (lambda: xl.Matrix("1", field=7), "field="),
        (lambda: xl.Matrix("1", field="R"), "names no field"),
        (lambda: xl.Matrix("1", field=sympy.RR), "not exact"),
        (lambda: xl.Matrix([[sympy.N(sympy.pi, 30)]]), "looks rounded"),
        (lambda: xl.solve("1", ["1/0"]), "In b"),
        (lambda: xl.block_ldu("1", 10**5000), "from 0 to 1"),
        (lambda: xl.lu("0 1; 0 0", "crout"), "No LU"),
        (lambda: xl.lu("1", "crout").fraction_free(), "plu, luq and pluq"),
        (lambda: xl.explain("1", method="lu", pivot="first"), "no pivot rule"),
        (lambda: xl.rank("1", progress=5), "progress="),
        (lambda: xl.rank("1", executor=5), "executor="),
        (lambda: xl.limits(terms=0).__enter__(), "positive integer"),
        (lambda: xl.read(5), "not a path"),
        (lambda: xl.cases("k")[0].holds({}), "no value for k"),
    ],
)
def test_wrong_arguments_are_named(call, message):
    with pytest.raises(xl.ExactLUError, match=message):
        call()
