"""Ranks, determinants, null spaces and solutions, against other libraries."""

from fractions import Fraction

import flint
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from support.samples import matrices, pivoted_factorizations, random_rows, unpivoted_factorizations

import exactlu as xl


@given(matrices([xl.QQ, xl.GF(3), xl.GF(2**61 - 1)]))
def test_rank_rref_and_det_agree_with_flint(A):
    entries = [x for row in A.tolist() for x in row]
    if A.field is xl.QQ:
        reference = flint.fmpq_mat(*A.shape, [flint.fmpq(*x.as_integer_ratio()) for x in entries])
    else:
        reference = flint.nmod_mat(*A.shape, entries, A.field.order)
    reduced, rank = reference.rref()
    assert xl.rank(A) == rank
    assert xl.rref(A) == xl.Matrix(reduced)
    for factors in (*pivoted_factorizations(A), *unpivoted_factorizations(A)):
        assert factors.rref() == xl.Matrix(reduced)
        if A.shape[0] == A.shape[1]:
            assert str(factors.det()) == str(xl.det(A)) == str(reference.det())


@given(matrices([xl.QQ]))
def test_null_spaces_agree_with_sympy(A):
    right, left = A.to_sympy().nullspace(), A.T.to_sympy().nullspace()
    for factors in (*pivoted_factorizations(A), *unpivoted_factorizations(A)):
        assert factors.nullspace().T.tolist() == [list(v) for v in right]
        assert factors.left_nullspace().tolist() == [list(v) for v in left]
    assert xl.nullspace(A) == factors.nullspace()
    assert xl.left_nullspace(A) == factors.left_nullspace()
    assert xl.nullspace(A).shape == (A.shape[1], len(right))


@given(matrices(), st.integers(0, 99), st.booleans())
def test_every_factorization_gives_the_same_correct_solution_set(A, seed, is_in_range):
    m, n = A.shape
    x, b = ([abs(v) % 2 for (v,) in random_rows(size, 1, seed)] for size in (n, m))
    b = A @ x if is_in_range else b
    expected = xl.solution_set(A, b)
    assert expected.consistent or not is_in_range
    for solutions in (
        expected,
        *(
            factors.solution_set(b)
            for factors in (*pivoted_factorizations(A), *unpivoted_factorizations(A))
        ),
    ):
        assert solutions.particular == expected.particular
        assert solutions.nullspace == expected.nullspace
        assert solutions.unique == (solutions.consistent and xl.rank(A) == n)
        if solutions.consistent:
            assert A @ solutions.particular == b
            assert solutions.certificate is None
        else:
            y = xl.Matrix([solutions.certificate], A.field)
            assert not (y @ A).nnz
            assert y @ b != [0]
    if expected.consistent:
        leading = {next(j for j, v in enumerate(row) if v) for row in xl.rref(A) if any(row)}
        assert not any(v for j, v in enumerate(expected.particular) if j not in leading)


@given(matrices())
def test_the_inverse_exists_exactly_at_full_rank(A):
    A = A[: min(A.shape), : min(A.shape)]
    if xl.rank(A) < len(A):
        with pytest.raises(xl.SingularMatrixError):
            xl.inverse(A)
    else:
        assert A @ xl.inverse(A) == xl.Matrix.identity(len(A), A.field)
        assert all(factors.inverse() == xl.inverse(A) for factors in pivoted_factorizations(A))


def test_the_solution_is_shaped_like_b():
    A = "1 0; 0 2"
    for b in ([1, 1], (1, 1), "1 1", np.array([1, 1]), ["1", 1.0]):
        assert xl.solve(A, b) == [1, Fraction(1, 2)]
    for b in ([[1], [1]], "1; 1", sympy.Matrix([1, 1]), xl.Matrix("1; 1")):
        x = xl.solve(A, b)
        assert isinstance(x, xl.Matrix)
        assert x == "1; 1/2"
    assert xl.solve(A, A) == "1 0; 0 1"
    assert xl.solve("2", "2 4") == "1 2"
    assert xl.solve(A, "x y") == xl.lu(A).solve("x y") == list(sympy.sympify("x, y/2"))
    assert xl.solve(xl.Matrix.zeros(0, 0), []) == []
    with pytest.raises(xl.InputError, match="b has 3 entries, but A is 2×2"):
        xl.solve(A, [1, 2, 3])
    with pytest.raises(xl.InputError, match="square"):
        xl.det("1 2")


def test_minor_takes_rows_and_columns_in_the_given_order():
    A = "1 2 3; 4 5 6; 7 8 10"
    assert xl.minor(A, [0, 2], [1, 2]) == -4 == -xl.minor(A, [2, 0], [1, 2])
    assert xl.minor(A, [], []) == 1
    assert xl.minor(A, [0, 1], [1, 1]) == 0
    for rows, cols in (([0], [0, 1]), ([3], [0]), (0, 0)):
        with pytest.raises(xl.InputError):
            xl.minor(A, rows, cols)
