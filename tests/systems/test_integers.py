"""Integer and modular solutions, checked by brute force and by Smith forms."""

import itertools
import math
import pickle
from fractions import Fraction
from random import Random

import pytest
import sympy
from flint import fmpz_mat
from hypothesis import given, settings
from hypothesis import strategies as st

import exactlu as xl


@st.composite
def systems(draw, entries, most=3):
    """Draw A and b, with at most `most` equations and unknowns."""
    m, n = draw(st.integers(1, most)), draw(st.integers(1, most))
    rows = draw(st.lists(st.lists(entries, min_size=n + 1, max_size=n + 1), min_size=m, max_size=m))
    return [row[:-1] for row in rows], [row[-1] for row in rows]


def times(A, x):
    """Return A x for plain lists."""
    return [sum(a * b for a, b in zip(row, x)) for row in A]


def span(vectors, n, size):
    """Return the set of all combinations of the vectors modulo n."""
    members = {(0,) * size}
    for v in vectors:
        members = {tuple((a + k * b) % n for a, b in zip(x, v)) for x in members for k in range(n)}
    return members


@settings(max_examples=150)
@given(st.sampled_from([4, 6, 7, 8, 9, 12]), systems(st.integers(-12, 12)))
def test_modular_solutions_agree_with_brute_force(n, system):
    (A, b), ring = system, xl.Zmod(n)
    all_vectors, transpose = list(itertools.product(range(n), repeat=len(A[0]))), list(zip(*A))
    expected = {x for x in all_vectors if all((u - v) % n == 0 for u, v in zip(times(A, x), b))}
    kernel = {x for x in all_vectors if not any(u % n for u in times(A, x))}
    solutions = pickle.loads(pickle.dumps(xl.solution_set(A, b, field=ring)))
    assert (solutions.count, solutions.consistent, solutions.unique) == (
        len(expected),
        bool(expected),
        len(expected) == 1,
    )
    assert span(solutions.nullspace.T, n, len(A[0])) == kernel
    assert str(solutions)
    assert solutions.latex()
    assert xl.left_nullspace(transpose, field=ring) == solutions.nullspace.T
    if expected:
        assert tuple(solutions.particular) in expected
    else:
        y = solutions.certificate
        assert not any(u % n for u in times(transpose, y))
        assert times([b], y)[0] % n
    if len(A) == len(A[0]):
        det = int(sympy.Matrix(A).det())
        assert xl.det(A, field=ring) == det % n
        if math.gcd(det, n) == 1:
            assert xl.inverse(A, field=ring) @ A == xl.Matrix.identity(len(A), ring)
        else:
            with pytest.raises(xl.SingularMatrixError):
                xl.inverse(A, field=ring)


@pytest.mark.parametrize("n", [26, 2**32, 2**32 - 1, 2**64, (2**89 - 1) * (2**107 - 1)])
def test_large_systems_are_solved_modulo_large_numbers(n):
    rng, ring = Random(n), xl.Zmod(n)
    rows = [[rng.randrange(n) for _ in range(35)] for _ in range(35)]
    A = xl.Matrix(rows, ring)
    b = A @ list(range(35))
    assert A @ xl.solution_set(A, b).particular == b
    assert not (A @ xl.nullspace(A)).nnz
    assert xl.det(A) == int(fmpz_mat(rows).det()) % n
    assert A**2 == xl.Matrix(rows) @ rows @ A**0


def test_a_composite_modulus_allows_arithmetic_but_no_ranks():
    A = xl.Matrix("6 24 1; 13 16 10; 20 17 15", "Z/26")
    assert A.field == xl.Zmod(26)
    assert xl.Zmod(7) == xl.GF(7)
    assert A**-1 @ A == A**0
    assert A / 3 * 3 == A
    for suffix in ("json", "csv", "txt", "mtx", "sms"):
        xl.write(f"a.{suffix}", A)
        assert xl.read(f"a.{suffix}", None if suffix != "sms" else "Z/26") == A
    for function in (xl.rank, xl.lu, xl.plu, xl.rref, xl.analyze, xl.explain, xl.columnspace):
        with pytest.raises(xl.InputError, match=r"GF\(2\), GF\(13\)"):
            function(A)
    for refused in (lambda: xl.GF(26), lambda: xl.det("1", field=sympy.GF(9))):
        with pytest.raises(xl.InputError, match="Zmod"):
            refused()
    for entry in ("1/2", "x", "sqrt(2)"):
        with pytest.raises(xl.InputError, match="row 1, column 1"):
            xl.Matrix([[entry]], "Z/26")


@settings(max_examples=150)
@given(systems(st.integers(-6, 6) | st.fractions(-3, 3, max_denominator=4), most=4))
def test_integer_solutions_span_the_lattice_or_have_a_certificate(system):
    A, b = system
    solutions = xl.solution_set(A, b, integer=True)
    K = solutions.nullspace.T.tolist()
    assert len(K) == len(A[0]) - xl.rank(A)
    assert not any(any(times(A, v)) for v in K)
    assert str(solutions)
    assert all(next(filter(None, v)) > 0 and all(a.denominator == 1 for a in v) for v in K)
    if K:  # a basis spans all integer vectors of its space exactly if its Smith form is ones
        smith = fmpz_mat([list(map(int, v)) for v in K]).snf()
        assert [smith[k, k] for k in range(len(K))] == [1] * len(K)
    if solutions.consistent:
        assert times(A, solutions.particular) == b
        assert all(a.denominator == 1 for a in solutions.particular)
        assert solutions.count == (None if K else 1)
    else:
        y = solutions.certificate
        assert all(a.denominator == 1 for a in times(list(zip(*A)), y))
        assert Fraction(times([b], y)[0]).denominator > 1
        assert solutions.count == 0


def test_an_integer_null_space_balances_a_chemical_equation():
    A = [[2, 11, -2, -1], [0, 12, -1, 0], [0, 24, 0, -2]]
    assert (
        xl.nullspace(A, integer=True).T
        == [[25, 2, 24, 24]]
        == xl.left_nullspace(xl.Matrix(A).T, integer=True)
    )
    with pytest.raises(xl.InconsistentSystemError, match="integers"):
        xl.solve("2x + 4y = 1", integer=True)
    with pytest.raises(xl.InputError, match="rational"):
        xl.nullspace("x 1", integer=True)
