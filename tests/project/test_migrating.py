"""Where docs/migrating.md says that another library's factors are ours, and where it says not."""

import random

import galois
import numpy as np
import pytest
import scipy.linalg
import sympy

import exactlu as xl

GF5 = galois.GF(5, compile="python-calculate")


def matrices(entries):
    """Yield six random matrices of every shape up to 5×5."""
    rng = random.Random(1)
    for m, n, _ in np.ndindex(5, 5, 6):
        yield np.array([rng.choices(entries, k=n + 1) for _ in range(m + 1)])


def agrees_with_scipy(A):
    k = min(A.shape)
    P, L, U = (factor.to_numpy(complex) for factor in xl.plu(A, pivot="largest"))
    return all(map(np.allclose, (P, L[:, :k], U[:k, :]), scipy.linalg.lu(A)))


def test_sympy_agrees_on_rationals_of_any_shape_and_rank():
    for A in map(sympy.Matrix, matrices([0, 0, 1, -1, 2])):
        L, U, swaps = A.LUdecomposition()
        assert list(xl.plu(A)) == [sympy.eye(A.rows).permuteFwd(swaps).T, L, U]
        kernel = xl.nullspace(A).to_sympy()
        assert [kernel[:, j] for j in range(kernel.cols)] == A.nullspace()


def test_scipy_agrees_on_independent_real_columns_without_ties():
    assert all(map(agrees_with_scipy, matrices(range(-(10**6), 10**6))))


@pytest.mark.parametrize("rows", [[[0, 1], [0, 2]], [[3, 1], [2 + 2j, 1]]])
def test_scipy_differs_on_a_column_without_a_pivot_and_on_complex_entries(rows):
    assert not agrees_with_scipy(np.array(rows))


def test_galois_agrees_unless_a_pivot_is_missing_or_the_matrix_is_tall():
    for A in map(GF5, matrices(range(5))):
        m, n = A.shape
        k = min(m, n)
        if m > n + 1:
            assert not A.plu_decompose()[1].diagonal().all()
            with pytest.raises((IndexError, ValueError)):
                A.lu_decompose()
            continue
        if xl.rank(A[:, :k]) == k:
            assert list(xl.plu(A)) == list(A.plu_decompose())
        if all(xl.analyze(A).leading_minors):
            assert list(xl.lu(A)) == list(A.lu_decompose())


def test_galois_can_refuse_a_matrix_that_has_an_lu():
    A = GF5([[0, 1, 0], [0, 0, 1], [0, 1, 0]])
    with pytest.raises(ValueError, match="does not exist"):
        A.lu_decompose()
    L, U = xl.lu(A)
    assert L @ U == A
