import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from support.oracles import is_lower
from support.samples import matrices, random_rows

import exactlu as xl


@given(matrices(most=5))
def test_ldl(B):
    A = B @ B.T
    if xl.analyze(A).ldu.exists:
        L, D = f = xl.ldl(A)
        assert L @ D @ L.T == A and is_lower(L, unit=True) and f.verify()
    else:
        with pytest.raises(xl.NoFactorizationError):
            xl.ldl(A)


@given(matrices([xl.QQ], most=4), st.booleans(), st.integers(0, 2))
def test_cholesky_or_a_witness(B, complex_, shift):
    B = B + "I" * B[::-1] if complex_ else B
    A = B @ B.H - shift * xl.Matrix.identity(len(B))[::-1]
    try:
        L = xl.cholesky(A)
    except xl.NoFactorizationError as error:
        x = sympy.Matrix(error.witness)
        assert shift and (x.H * A.to_sympy() * x)[0].expand() < 0
    else:
        assert L @ L.H == A and is_lower(L) and all(L[k, k] >= 0 for k in range(len(L)))


def test_cholesky_with_many_roots():
    B = xl.Matrix(random_rows(20, 20))
    L = xl.cholesky(B @ B.T)
    assert L @ L.H == B @ B.T and L[0, 0] ** 2 == (B @ B.T)[0, 0]


def test_cholesky_with_nested_roots():
    B = xl.Matrix(random_rows(7, 7, 1, 9)) + "sqrt(2)" * xl.Matrix(random_rows(7, 7, 2, 9))
    L = xl.cholesky(B @ B.T)
    assert L @ L.H == B @ B.T


def test_hermitian_symbols_and_refusals():
    for A in ("a b; b c", "a b+I*c; b-I*c d", "2 sqrt(2); sqrt(2) pi", "1 sin(x); sin(x) 1"):
        (L, D), root = xl.ldl(A), xl.cholesky(A)
        assert L @ D @ L.H == A == root @ root.H
    assert xl.cholesky("0 0; 0 4") == "0 0; 0 2" and xl.ldl("0 0; 0 4").L == "1 0; 0 1"
    z = sympy.Symbol("z", complex=True)
    assert xl.ldl([[1, z], [z.conjugate(), 1]]).verify()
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
