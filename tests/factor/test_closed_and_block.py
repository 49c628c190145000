"""The closed formula and the block LDU."""

import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.oracles import leibniz_determinant, matrix_product
from support.samples import matrices

import exactlu as xl


@given(matrices([xl.QQ, xl.GF(3), xl.GF(2**61 - 1)], most=4))
def test_each_entry_of_the_closed_form_is_a_ratio_of_minors(A):
    if not xl.analyze(A).ldu.unique:
        with pytest.raises(xl.NoFactorizationError, match="minor") as caught:
            xl.closed_form(A)
        k = caught.value.obstruction
        assert xl.det(A[:k, :k]) == 0
        return
    factors = xl.closed_form(A)
    m, n = A.shape
    p = A.field.characteristic
    assert list(factors) == list(xl.ldu(A))
    for i, j in itertools.product(range(m), range(n)):
        if i > j:
            letter = "L"
        elif i < j:
            letter = "U"
        else:
            letter = "D"
        numerator, denominator = ratio = factors.ratio(letter, i, j)
        for minor in ratio:
            value = leibniz_determinant(A[minor.rows, minor.cols].tolist())
            assert minor.value == (value % p if p else value)
        entry = getattr(factors, letter)[i : i + 1, j : j + 1]
        assert entry * denominator.value == [[numerator.value]]


def test_closed_form_prints_its_ratios():
    factors = xl.closed_form("a b c; d e f; g h i")
    assert "L[3,2] = det A[1,3; 1,2] / det A[1,2; 1,2]" in str(factors)
    assert factors.ratio("D", 0, 0).denominator == ((), (), 1)
    with pytest.raises(xl.InputError, match="fixed"):
        factors.ratio("L", 0, 1)


@given(matrices(most=5), st.integers(0, 5))
def test_block_ldu_multiplies_back_and_holds_the_schur_complement(A, k):
    k = min(k, *A.shape)
    if xl.rank(A[:k, :k]) < k:
        with pytest.raises(xl.NoFactorizationError):
            xl.block_ldu(A, k)
        return
    factors = xl.block_ldu(A, k)
    assert matrix_product(factors) == A
    assert factors.verify()
    assert factors.rank == xl.rank(A)
    assert factors.D.shape == A.shape
    assert (
        factors.schur
        == A[k:, k:] - A[k:, :k] @ xl.inverse(A[:k, :k]) @ A[:k, k:]
        == factors.D[k:, k:]
    )
