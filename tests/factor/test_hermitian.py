"""`ldl` and `cholesky`."""

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from support.oracles import is_lower_triangular
from support.samples import matrices, random_rows

import exactlu as xl


@given(matrices(most=5))
def test_ldl_multiplies_back_whenever_an_ldu_exists(B):
    A = B @ B.T
    if xl.analyze(A).ldu.exists:
        L, D = factors = xl.ldl(A)
        assert L @ D @ L.T == A
        assert is_lower_triangular(L, unit=True)
        assert factors.verify()
    else:
        with pytest.raises(xl.NoFactorizationError):
            xl.ldl(A)


@given(matrices([xl.QQ], most=4), st.booleans(), st.integers(0, 2))
def test_cholesky_gives_a_factor_or_a_negative_direction(B, complex_, shift):
    B = B + "I" * B[::-1] if complex_ else B
    A = B @ B.H - shift * xl.Matrix.identity(len(B))[::-1]
    try:
        L = xl.cholesky(A)
    except xl.NoFactorizationError as error:
        x = sympy.Matrix(error.witness)
        assert shift
        assert (x.H * A.to_sympy() * x)[0].expand() < 0
    else:
        assert L @ L.H == A
        assert is_lower_triangular(L)
        assert all(L[k, k] >= 0 for k in range(len(L)))


def test_cholesky_with_many_roots_multiplies_back():
    B = xl.Matrix(random_rows(20, 20))
    L = xl.cholesky(B @ B.T)
    assert L @ L.H == B @ B.T
    assert L[0, 0] ** 2 == (B @ B.T)[0, 0]


def test_cholesky_with_nested_roots_multiplies_back():
    B = xl.Matrix(random_rows(7, 7, 1, 9)) + "sqrt(2)" * xl.Matrix(random_rows(7, 7, 2, 9))
    L = xl.cholesky(B @ B.T)
    assert L @ L.H == B @ B.T


def test_hermitian_matrices_with_symbols_are_factored():
    for A in ("a b; b c", "a b+I*c; b-I*c d", "2 sqrt(2); sqrt(2) pi", "1 sin(x); sin(x) 1"):
        (L, D), root = xl.ldl(A), xl.cholesky(A)
        assert L @ D @ L.H == A == root @ root.H
    assert xl.cholesky("0 0; 0 4") == "0 0; 0 2"
    assert xl.ldl("0 0; 0 4").L == "1 0; 0 1"
    z = sympy.Symbol("z", complex=True)
    assert xl.ldl([[1, z], [z.conjugate(), 1]]).verify()


def test_matrices_with_no_hermitian_factorization_are_refused():
    z = sympy.Symbol("z", complex=True)
    for A, message in (
        ("1 2; 3 1", "row 1, column 2"),
        ("I", "not real"),
        ([[1, z], [z, 1]], "row 1"),
    ):
        with pytest.raises(xl.InputError, match=message):
            xl.ldl(A)
    with pytest.raises(xl.InputError, match="ldl"):
        xl.cholesky("1", field="GF(7)")
    with pytest.raises(xl.NoFactorizationError):
        xl.cholesky("-a^2")
