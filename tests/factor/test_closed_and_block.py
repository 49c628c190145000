import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.oracles import leibniz, product
from support.samples import matrices

import exactlu as xl


@given(matrices([xl.QQ, xl.GF(3), xl.GF(2**61 - 1)], most=4))
def test_closed_form(A):
    if not xl.analyze(A).ldu.unique:
        with pytest.raises(xl.NoFactorizationError, match="minor") as caught:
            xl.closed_form(A)
        k = caught.value.obstruction
        assert xl.det(A[:k, :k]) == 0
        return
    f, (m, n), p = xl.closed_form(A), A.shape, A.field.characteristic
    assert list(f) == list(xl.ldu(A))
    for i, j in itertools.product(range(m), range(n)):
        letter = "L" if i > j else "U" if i < j else "D"
        top, bottom = ratio = f.ratio(letter, i, j)
        for minor in ratio:
            value = leibniz(A[minor.rows, minor.cols].tolist())
            assert minor.value == (value % p if p else value)
        entry = getattr(f, letter)[i : i + 1, j : j + 1]
        assert entry * bottom.value == [[top.value]]


def test_closed_form_prints_its_ratios():
    f = xl.closed_form("a b c; d e f; g h i")
    assert "L[3,2] = det A[1,3; 1,2] / det A[1,2; 1,2]" in str(f)
    assert f.ratio("D", 0, 0).denominator == ((), (), 1)
    with pytest.raises(xl.InputError, match="fixed"):
        f.ratio("L", 0, 1)


@given(matrices(most=5), st.integers(0, 5))
def test_block_ldu(A, k):
    k = min(k, *A.shape)
    if xl.rank(A[:k, :k]) < k:
        with pytest.raises(xl.NoFactorizationError):
            xl.block_ldu(A, k)
        return
    f = xl.block_ldu(A, k)
    assert product(f) == A and f.verify() and f.rank == xl.rank(A) and f.D.shape == A.shape
    assert f.schur == A[k:, k:] - A[k:, :k] @ xl.inverse(A[:k, :k]) @ A[:k, k:] == f.D[k:, k:]
