import copy
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given
from support.samples import matrices, random_rows

import exactlu as xl


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ([[1, 2], [3]], "row 2 has 1 entry, but row 1 has 2"),
        ("1 2; 3", "row 2 has 1 entry"),
        ("1 1/0", "row 1, column 2.*divides by zero"),
        ("1/(x-x)", "divides by zero"),
        ("1/((x+1)^2-x^2-2*x-1)", "divides by zero"),
        ("1/(sin(x)^2+cos(x)^2-1)", "divides by zero"),
        ("", "blank"),
        ([1, 2], "list of rows"),
        (5, "list of rows"),
        (np.zeros((2, 2, 2)), "shape"),
        ([[[1]]], "not a number"),
        ("__import__('os').getcwd()", "unexpected"),
    ],
)
def test_bad_input_is_refused_with_its_reason(data, message):
    with pytest.raises(xl.InputError, match=message):
        xl.Matrix(data)


@pytest.mark.parametrize("size", [3, 40])
def test_fractions_hold_plain_integers(size):
    rows = random_rows(size, size)
    f = xl.plu(rows)
    values = [*f.U.tolist()[-1], f.L[1, 0], f.det(), *xl.solve(rows, [1] * size), xl.det(rows)]
    for x in values:
        assert (type(x), type(x.numerator), type(x.denominator)) == (Fraction, int, int)
        assert x == Fraction(x.numerator, x.denominator)
        assert math.gcd(*x.as_integer_ratio()) == 1
    assert type(xl.det(rows, field="GF(7)")) is int
    assert type(xl.plu(rows, field="GF(7)").U[0, 0]) is int


def test_indices_give_entries_rows_and_submatrices():
    A = xl.Matrix("1 2 3; 4 5 6")
    assert (A[1, -1], A[0], A[1][0], len(A)) == (6, [1, 2, 3], 4, 2)
    assert A[:, 1:] == "2 3; 5 6"
    assert A[0, :] == "1 2 3"
    assert A[::-1, [2, 2]] == "6 6; 3 3"
    assert A[:0].shape == (0, 3)
    assert list(A) == A.tolist()
    with pytest.raises(IndexError, match="no column"):
        A[0, 3]


def test_a_matrix_is_immutable_and_independent_of_its_input():
    for source in (random_rows(40, 40), np.array(random_rows(40, 40))):
        A = xl.Matrix(source)
        before = A.tolist()
        xl.plu(source)
        assert source == A
        source[0][0] = 1000
        A.tolist()[0][0] = A.to_numpy()[0, 0] = 7
        assert A.tolist() == before
    with pytest.raises(AttributeError):
        A.shape = (1, 1)


def test_operators_take_scalars_lists_and_text():
    A = xl.Matrix("1 2; 3 4")
    assert A + A == 2 * A == A * "2"
    assert xl.Matrix.zeros(2, 2) == A - A
    assert -A == -1 * A
    assert [[0, 1], [1, 0]] @ A == "3 4; 1 2" == np.array([[0, 1], [1, 0]]) @ A
    assert A @ [1, 1] == [3, 7]
    assert [1, 1] @ A == [4, 6]
    assert sympy.Symbol("x") * A == "x 2x; 3x 4x"
    assert (xl.Matrix("1/2") @ xl.Matrix("1", "GF(7)")).tolist() == [[4]]
    assert xl.Matrix("1+I 2").H == "1-I; 2"
    assert xl.Matrix("x").H.tolist() == [[sympy.Symbol("x").conjugate()]]
    for wrong in (lambda: A @ "1 2", lambda: A + "1", lambda: A * A):
        with pytest.raises(xl.InputError):
            wrong()


def test_equality_never_raises():
    A = xl.Matrix("1 2", "GF(7)")
    assert A == [[8, -5]]
    for other in (xl.Matrix("1 2"), [[1]], [["1/7", 2]], [[None, 2]], "((", 3, None, [[1], [2, 3]]):
        assert other != A
    assert xl.Matrix("1", "GF(4)") != xl.Matrix("1", "GF(8)")


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (xl.Matrix("1 1/2"), xl.Matrix("sin(x)^2+cos(x)^2 1/2")),
        (xl.Matrix("2 0"), xl.Matrix("(x^2-1)/(x-1)-x+1 log(6)-log(2)-log(3)")),
        (xl.Matrix("-3"), xl.Matrix("cos(2*x)-2*cos(x)^2-2")),
        (xl.Matrix("1+sqrt(2)"), xl.Matrix("sqrt(3+2*sqrt(2))")),
        (xl.Matrix("x 1"), xl.Matrix("x 1; y z")[:1]),
        (xl.Matrix("1 2", "GF(3)"), xl.Matrix("1 2", "GF(9)")),
        (xl.Matrix("1 2", "GF(3)"), xl.Matrix("1 2 x", "GF(3)")[:, :2]),
        (xl.Matrix(np.eye(40, dtype=int)), xl.Matrix.identity(40)),
    ],
)
def test_equal_matrices_hash_equal(left, right):
    assert left == right
    assert right == left
    assert hash(left) == hash(right)


@given(matrices())
def test_a_matrix_survives_pickling_copying_and_conversion(A):
    assert pickle.loads(pickle.dumps(A)) == A == copy.deepcopy(A) == A.T.T
    assert xl.Matrix(A.to_numpy(), A.field) == A == xl.Matrix(A.to_sympy(), A.field)
    assert xl.Matrix(repr(A)) == A


def test_subs_takes_names_or_symbols_and_is_simultaneous():
    x = sympy.Symbol("x", positive=True)
    A = xl.Matrix([[x, "1/(x-1)"]])
    assert A.subs({"x": 3}) == A.subs({x: 3}) == "3 1/2"
    assert A.subs({"x": 3}).field is xl.QQ
    assert xl.Matrix("a b").subs({"a": "b", "b": "a"}) == "b a"
    assert xl.Matrix("x^2", "GF(7)").subs({"x": 3}).tolist() == [[2]]
    with pytest.raises(xl.InputError, match="row 1, column 2"):
        A.subs({x: 1})
