import pickle
from fractions import Fraction

import galois
import numpy as np
import pytest
import scipy.linalg
import sympy
from hypothesis import given
from support.oracles import is_lower, product
from support.samples import matrices, pivoted, profiled, random_rows, unpivoted

import exactlu as xl

SYSTEM = "2 -3 0; 4 -5 1; 2 -1 -3"


@given(profiled())
def test_factors_multiply_back_and_have_their_shapes(case):
    A, pivots = case
    m, n = A.shape
    for f in (*pivoted(A), *unpivoted(A)):
        assert product(f) == A and f.verify() and f.rank == len(pivots)
        assert (f.L.shape, f.U.shape, f.P.shape, f.Q.shape) == ((m, m), (m, n), (m, m), (n, n))
        assert is_lower(f.L) and is_lower(f.U.T) and f.conditions == []
        assert A[f.row_order, f.col_order] == f.P.T @ A @ f.Q.T
        assert f.L[:, n:] == xl.Matrix.identity(m, A.field)[:, n:]
    assert is_lower(xl.plu(A).L, unit=True) and is_lower(xl.luq(A).U.T, unit=True)


@given(profiled())
def test_pluq_finds_the_planted_rank_profile(case):
    A, pivots = case
    f = xl.pluq(A)
    assert list(zip(f.row_order, f.col_order))[: f.rank] == pivots
    assert all(
        list(order[f.rank :]) == sorted(order[f.rank :]) for order in (f.row_order, f.col_order)
    )
    assert all(f.U[k, k] for k in range(f.rank)) and not f.U[f.rank :].nnz


@given(matrices([xl.QQ]))
def test_plu_is_sympys(A):
    if 0 not in A.shape:
        L, U, swaps = A.to_sympy().LUdecomposition()
        f = xl.plu(A)
        assert f.L == L and f.U == U and sympy.eye(len(A)).permuteFwd(swaps) == f.P.T


@pytest.mark.parametrize("order", [2**8, 3**3])
def test_extension_fields_are_galoiss(order):
    peer = galois.GF(order, compile="python-calculate")
    for seed, shape in enumerate([(4, 4), (3, 5), (6, 6)]):
        array = peer.Random(shape, seed=seed)
        array[1] = array[0] * peer(5)
        A = xl.Matrix(array)
        assert A.field == xl.GF(order) and xl.rref(A) == array.row_reduce().tolist()
        array = peer.Random((4, 4), seed=seed)
        assert xl.det(array) == int(np.linalg.det(array))
        assert array.plu_decompose()[2].tolist() == xl.plu(array).U


@given(matrices())
def test_compact_and_fraction_free(A):
    m, n = A.shape
    for f in pivoted(A):
        small = f.compact()
        assert (small.L.shape, small.U.shape) == ((m, f.rank), (f.rank, n))
        assert product(small) == A and small.verify()
        for L, D, U in (f.fraction_free(), small.fraction_free()):
            assert L @ xl.inverse(D) @ U == A[f.row_order, f.col_order]
            assert all(x.denominator == 1 for M in (L, D, U) for row in M for x in row)
            assert is_lower(L) and is_lower(U.T)


def test_fraction_free_has_the_bareiss_pivots():
    L, D, U = xl.plu("1 1/2 0; 1/2 1 0; 0 0 0").fraction_free()
    assert (L, D, U) == ("2 0 0; 1 3 0; 0 0 1", "4 0 0; 0 12 0; 0 0 2", "2 1 0; 0 3 0; 0 0 0")
    with pytest.raises(xl.InputError, match="plu, luq and pluq"):
        xl.lu("1").fraction_free()


def test_largest_takes_the_first_of_equals():
    assert xl.plu("1 0; -2 1; 2 5", "largest").row_order[0] == 1
    f = xl.pluq("1 2 -3; 3 0 1", "largest")
    assert (f.row_order[0], f.col_order[0]) == (0, 2)
    assert xl.plu("1; 1+I; sqrt(2)*I", "largest").row_order[0] == 1
    assert xl.plu("3; pi; exp(1)", "largest").row_order[0] == 1
    for A in (xl.Matrix("x"), xl.Matrix("1", "GF(7)")):
        with pytest.raises(xl.InputError, match="largest"):
            xl.plu(A, "largest")
        assert xl.lup(A)[1] == A


@pytest.mark.parametrize("n", [5, 45])
def test_lup_is_lapacks(n):
    rows = random_rows(n, n, size=10**6)
    (L, U, P), peer = xl.lup(rows), scipy.linalg.lu(np.array(rows, float))
    assert P == peer[0].T and P @ rows == L @ U
    assert np.allclose(L.to_numpy().astype(float), peer[1])


def test_worked_examples():
    assert xl.solve(SYSTEM, "3 9 -1") == [3, 1, 2] and xl.det(SYSTEM) == -10
    assert tuple(xl.lu(SYSTEM)) == ("1 0 0; 2 1 0; 1 2 1", "2 -3 0; 0 1 1; 0 0 -5")
    L, U = "1 0 0; 1/2 1 0; 1/2 -1/3 1", "4 -5 1; 0 3/2 -7/2; 0 0 -5/3"
    assert xl.lup(SYSTEM) == (L, U, "0 1 0; 0 0 1; 1 0 0")
    f = xl.plu(SYSTEM, "largest")
    assert f.row_order == (1, 2, 0) and f.P @ f.L == "1/2 -1/3 1; 1 0 0; 1/2 1 0"
    corner = "0 12 -3; 8 -4 -6; -4 -2 12"
    L, U = "1 0 0; 0 1 0; -1/2 -1/3 1", "8 -4 -6; 0 12 -3; 0 0 8"
    assert xl.lup(corner) == (L, U, "0 1 0; 1 0 0; 0 0 1")
    with pytest.raises(xl.NoFactorizationError, match="plu"):
        xl.lu(corner)
    assert tuple(xl.lu("4 3; 6 3")) == ("1 0; 3/2 1", "4 3; 0 -3/2")
    L, D, U = xl.ldu("1 1 1 1; 1 -1 1 -1; 1 1 -1 -1; 1 -1 -1 1")
    assert L == "1 0 0 0; 1 1 0 0; 1 0 1 0; 1 1 1 1" and U == L.T
    assert D == "1 0 0 0; 0 -2 0 0; 0 0 -2 0; 0 0 0 4"


def test_verify_checks_shape_and_not_only_the_product():
    f = xl.lu("2 1; 4 5")
    f.L, f.U = 2 * f.L, Fraction(1, 2) * f.U
    assert product(f) == "2 1; 4 5" and not f.verify()


@pytest.mark.parametrize("field", [None, "GF(7)", "GF(2)", "GF(2^8)"])
@pytest.mark.parametrize("n", [3, 50])
def test_factorizations_travel(field, n):
    f = xl.plu(random_rows(n, n), field=field)
    expected = f.nullspace()
    twin = pickle.loads(pickle.dumps(f))
    assert list(twin) == list(f) and twin.nullspace() == expected


def test_a_large_rational_factorization_solves():
    A = xl.Matrix(random_rows(48, 48))
    f = xl.plu(A)
    assert A @ f.inverse() == xl.Matrix.identity(48) and A @ f.solve([1] * 48) == [1] * 48
    B = A[[*range(47), 0]]
    assert xl.luq(B).left_nullspace() == xl.plu(B).left_nullspace() == [[-1, *[0] * 46, 1]]


def test_a_tall_matrix_stays_small():
    A = xl.Matrix(np.random.default_rng(0).integers(-9, 9, (30_000, 4)), "GF(101)")
    assert xl.rank(A) == 4
    f = xl.plu(A)
    assert f.L.shape == (30_000, 30_000) and f.L.nnz < 5 * 30_000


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
def test_verify_can_fail(call, letter, forged):
    f = call("2 1; 1 2")
    vars(f)[letter] = xl.Matrix(forged)
    assert f.verify() is False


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
