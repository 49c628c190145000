"""What users of other libraries type first works, or its error names our way."""

import pickle
import re

import pytest
import sympy

import exactlu as xl
from exactlu import GF, QQ, Matrix, habits

x, y, k = sympy.symbols("x y k")
A, ROWS = Matrix("2 1; 1 k"), [[1, 2], [3, 4]]


@pytest.mark.parametrize(
    ("habit", "error", "advice"),
    [
        (lambda: xl.inv, AttributeError, "inverse(A)"),
        (lambda: xl.null, AttributeError, "nullspace(A)"),
        (lambda: xl.eye, AttributeError, "Matrix.identity(n)"),
        (lambda: Matrix.eye, AttributeError, "Matrix.identity(n)"),
        (lambda: A.LU, AttributeError, "plu(A)"),
        (lambda: A.solve_right, AttributeError, "solve(A, b)"),
        (lambda: A.row_reduce, AttributeError, "rref(A)"),
        (lambda: A.inv_mod, AttributeError, "Zmod(n)"),
        (lambda: A.kernel, AttributeError, "left_nullspace(A)"),
        (lambda: xl.lu(ROWS, pivot="partial"), TypeError, "plu(A, pivot='largest')"),
        (lambda: GF(16, irreducible_poly="x^4 + x + 1"), TypeError, "modulus="),
        (lambda: xl.matrix(QQ, ROWS), TypeError, "Matrix(rows)"),
        (lambda: Matrix(GF(5), ROWS), xl.InputError, "Matrix(rows, field=GF(5))"),
        (lambda: Matrix(2, 2, [1, 2, 3, 4]), TypeError, "list of rows"),
        (lambda: GF(2, 8), xl.InputError, "GF(2**8)"),
        (lambda: GF(7)(ROWS), TypeError, "field=GF(7)"),
        (lambda: A ^ -1, TypeError, "A ** -1"),
        (lambda: ~A, TypeError, "inverse(A)"),
        (lambda: 1 / A, TypeError, "inverse(A)"),
        (lambda: xl.plu(A).inv, AttributeError, "inverse(A)"),
        (lambda: xl.plu(A)[0], TypeError, "P, L, U = plu(A)"),
        (lambda: A % 5, TypeError, "Zmod(n)"),
        (lambda: A.__setitem__((0, 0), 1), TypeError, "tolist()"),
        (lambda: xl.solve([x + y, x - y], x, y), TypeError, "[x, y]"),
        (lambda: A.subs(k, 2), TypeError, "{'k': 2}"),
        (lambda: xl.inverse(ROWS, mod=5), TypeError, "field=GF(p)"),
        (lambda: xl.det(ROWS, 5), TypeError, "field=GF(5)"),
        (lambda: xl.rank(ROWS, tol=1e-9), TypeError, "nothing is rounded"),
    ],
)
def test_a_habit_that_cannot_work_names_our_way(habit, error, advice):
    with pytest.raises(error, match=re.escape(advice)):
        habit()


def test_all_advice_names_what_exists():
    for way in set(habits._WAY_BY_NAME.values()):
        assert set(re.findall(r"exactlu\.(\w+)", way)) <= set(xl.__all__)
        assert set(re.findall(r"\b(?:A|Matrix)\.(\w+)", way)) <= set(dir(Matrix))


def test_a_type_error_from_within_a_function_gets_no_advice():
    with pytest.raises(TypeError) as caught:
        xl.det(ROWS, progress=lambda: None)
    assert "Use" not in str(caught.value)


def test_functions_with_advice_can_still_be_sent_to_another_process():
    assert pickle.loads(pickle.dumps(xl.solve)) is xl.solve


def test_sympy_typesets_our_results():
    assert sympy.latex(A) == A.latex()
    assert sympy.latex([A]) == rf"\left[ {A.latex()}\right]"


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        ([], 'exactlu solve "2x'),
        (["1 2; 3 4"], "exactlu plu '1 2; 3 4'"),
        (["x = 1"], "exactlu solve"),
        (["det", "1", "--latex"], "--format latex"),
        (["det", "1", "--step"], "--steps"),
        (["det"], "matrix is missing"),
        (["eig", "1"], "exactlu cases"),
        (["null", "1"], "nullspace?"),
        (["LU", "1"], "mean lu?"),
        (["transpose", "1"], "A.T"),
        (["rowspace", "1"], "columnspace(A.T)"),
        (["crout", "1"], "lu --form crout"),
        (["--steps"], "Give a command and a matrix"),
    ],
)
def test_the_command_line_points_the_way(run, words, advice):
    assert advice in run(*words, status=2)
