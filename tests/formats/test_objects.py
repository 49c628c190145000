"""Matrices given as the objects of other libraries."""

from decimal import Decimal

import flint
import galois
import gmpy2
import mpmath
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
import sympy
from sympy.polys.matrices import DomainMatrix

import exactlu as xl

EXPECTED = [["3/2", -3], [4, 1250]]


@pytest.mark.parametrize(
    "data",
    [
        sympy.Matrix([[sympy.Rational(3, 2), -3], [4, 1250]]),
        sympy.SparseMatrix([[1.5, -3], [4, 1250]]),
        DomainMatrix.from_Matrix(sympy.Matrix([[sympy.Rational(3, 2), -3], [4, 1250]])),
        np.array([[1.5, -3], [4, 1250]], np.float32),
        np.array([[1.5, -3], [4, 1250]], np.complex64),
        np.array([["3/2", -3], [4, 1250]], object),
        np.array([["3/2", "-3"], ["4", "1250"]]),
        [np.array([1.5, -3]), (4, np.int16(1250))],
        scipy.sparse.csr_matrix([[1.5, -3], [4, 1250]]),
        scipy.sparse.dok_array(np.array([[1.5, -3], [4, 1250]], np.float32)),
        pd.DataFrame({"a": [1.5, 4], "b": pd.array([-3, 1250], "Int64")}),
        flint.fmpq_mat([[flint.fmpq(3, 2), -3], [4, 1250]]),
        [[Decimal("1.5"), gmpy2.mpz(-3)], [gmpy2.mpq(4), flint.fmpz(1250)]],
        [[gmpy2.mpfr(1.5), sympy.ZZ(-3)], [sympy.QQ(4), sympy.Integer(1250)]],
        mpmath.matrix([[1.5, -3], [4, 1250]]),
        (iter(row) for row in EXPECTED),
    ],
    ids=lambda data: type(data).__name__,
)
def test_matrices_of_other_libraries_are_read_exactly(data):
    A = xl.Matrix(data)
    assert A == EXPECTED
    assert A.field is xl.QQ


def test_matrices_of_other_libraries_keep_their_fields():
    aes_field = galois.GF(2**8, irreducible_poly=283, compile="python-calculate")
    for data in (aes_field([[2, 3]]), [[aes_field(2), aes_field(3)]]):
        assert xl.Matrix(data).field == xl.GF(2**8, 283)
    matrices_modulo_7 = (
        flint.nmod_mat([[2, 10]], 7),
        flint.fmpz_mod_mat([[2, 10]], flint.fmpz_mod_ctx(7)),
        [[flint.nmod(2, 7), 3]],
        [[flint.fmpz_mod_ctx(7)(2), 3]],
        DomainMatrix.from_list([[2, 3]], sympy.GF(7)),
    )
    assert all(xl.Matrix(data) == xl.Matrix("2 3", "GF(7)") for data in matrices_modulo_7)
    for data, field in (
        (aes_field([[1]]), "GF(2^8)"),
        (flint.nmod_mat([[1]], 9), None),
        (matrices_modulo_7[0], "QQ"),
    ):
        with pytest.raises(xl.InputError):
            xl.Matrix(data, field)


def test_machine_integers_keep_all_their_digits():
    for n in (2, 40):
        for value in (np.int64(2**63 - 1), np.int64(-(2**63)), np.uint64(2**64 - 1)):
            array = np.diag([value] * n)
            assert xl.det(array) == int(value) ** n
            assert (xl.Matrix(array) @ array)[0, 0] == int(value) ** 2
            assert xl.det(array, field="GF(101)") == int(value) ** n % 101
        assert xl.Matrix(np.eye(n, dtype=bool)) == xl.Matrix.identity(n)
    assert xl.Matrix(pd.DataFrame({"a": [2**62 + 1], "b": [0.5]}))[0, 0] == 2**62 + 1


def test_missing_and_infinite_entries_are_refused_with_their_position():
    for data in (np.array([[1, np.nan]]), scipy.sparse.coo_array([[0, np.inf]]), pd.DataFrame([[1, pd.NA]]),
                 np.ma.array([[1, 2]], mask=[[0, 1]])):  # fmt: skip
        with pytest.raises(xl.InputError, match="row 1, column 2"):
            xl.Matrix(data)


@pytest.mark.parametrize(
    ("column", "message"),
    [
        (["Ann", "Bob"], "set_index"),
        (["1/15/2020", "1"], "row 1, column 1: .* date"),
        (["1", "2020-01"], "row 2, column 1: .* date"),
        (["1", "N/A"], "missing"),
    ],
)
def test_the_text_in_a_frame_is_guarded_as_in_a_table(column, message):
    with pytest.raises(xl.InputError, match=message):
        xl.Matrix(pd.DataFrame({"u": column, "v": [1, 2]}))
    assert xl.Matrix(pd.DataFrame({"u": ["a", "1/2"], "v": [1, 2]})) == "a 1; 1/2 2"


def test_vectors_of_other_libraries_are_right_hand_sides():
    A = "1 0; 0 2"
    for b in (scipy.sparse.coo_array(np.array([1, 2])), np.array([1, 2]), pd.Series([1, 2])):
        assert xl.solve(A, b) == [1, 1]


def test_an_object_that_is_not_a_matrix_is_refused_with_a_hint():
    with pytest.raises(xl.InputError, match="several matrices"):
        xl.Matrix(xl.plu("1 2; 3 4"))
    with pytest.raises(xl.InputError, match="from_entries"):
        xl.Matrix({(0, 0): 1})


def test_galois_scalars_keep_their_field_in_a_large_list():
    three = galois.GF(7, compile="python-calculate")(3)
    rows = [[0 if i == j else three for j in range(36)] for i in range(36)]
    assert xl.Matrix(rows).field == xl.GF(7)
    assert xl.rank(rows) == 35


@pytest.mark.parametrize(
    "last",
    [-(2**31), 2**31, 2**63 - 1, -(2**63), 2**70, True, np.int8(-5), gmpy2.mpz(9), 3.0, "4"],
    ids=repr,
)
def test_a_large_list_is_read_whatever_its_last_entry_is(last):
    rows = [[i - j for j in range(40)] for i in range(40)]
    expected = [*rows[:-1], [*rows[-1][:-1], int(last)]]
    rows[-1][-1] = last
    assert xl.Matrix(rows).tolist() == expected
    for p in (2, 101, 2**61 - 1):
        assert xl.Matrix(rows, xl.GF(p)).tolist() == [[a % p for a in row] for row in expected]


def test_an_mpmath_matrix_is_not_taken_for_a_vector():
    assert xl.solve("1 0; 0 2", mpmath.matrix([[1, 2], [4, 6]])) == [[1, 2], [2, 3]]
