"""`pldl`, `pinv` and `lstsq`, by the equations that define them."""

from random import Random

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import exactlu as xl


def matrix_with_blocks(blocks, seed, field, unit="1"):
    """Return a Hermitian matrix congruent to these diagonal entries, where 2 means [[0, 1], [1,
    0]].

    The congruence is by a sparse triangular matrix, so that zeros stay on the diagonal.
    """
    rng, entries, n = Random(seed), {}, 0
    for block in blocks:
        entries |= {(n, n + 1): 1, (n + 1, n): 1} if block == 2 else {(n, n): block}
        n += 2 if block == 2 else 1
    order = rng.sample(range(n), n)
    below_diagonal = {
        (i, j): f"{rng.randint(-2, 2)}*{unit}"
        for i in range(n)
        for j in range(i)
        if rng.random() < 0.3
    }
    T = xl.Matrix.from_entries((n, n), below_diagonal | {(k, k): 1 for k in range(n)}, field)
    return T @ xl.Matrix.from_entries((n, n), entries, field)[order, order] @ T.H


@pytest.mark.parametrize(
    ("field", "unit"), [(None, "1"), (None, "(1+I)"), ("GF(2)", "1"), ("GF(5)", "1")]
)
@settings(max_examples=30)
@given(st.lists(st.sampled_from([1, -1, 0, 2, 2]), max_size=5), st.integers(0, 999))
def test_pldl_has_the_planted_inertia(field, unit, blocks, seed):
    A = matrix_with_blocks(blocks, seed, field, unit)
    P, L, D = factors = xl.pldl(A)
    assert P @ L @ D @ L.H @ P.T == A
    assert factors.verify()
    assert factors.rank == xl.rank(A)
    assert str(factors)
    counts = (
        blocks.count(1) + blocks.count(2),
        blocks.count(-1) + blocks.count(2),
        blocks.count(0),
    )
    assert factors.inertia == (None if field else counts)
    assert factors.det() == xl.det(A)
    assert factors.nullspace() == xl.nullspace(A)


def test_pldl_finds_the_inertia_of_large_and_symbolic_matrices():
    A = matrix_with_blocks([2, 1, 0, -1, 2] * 7, 1, None)
    assert xl.pldl(A).inertia == (21, 21, 7)
    assert xl.pldl(A).verify()
    factors = xl.pldl("0 0 a; 0 b^2+1 1; a 1 c")
    assert factors.inertia == (2, 1, 0)
    assert factors.verify()
    assert xl.pldl("a 1; 1 0").inertia is None
    assert xl.pldl("0 0 a; 0 b 1; a 1 c", expand=False).verify()
    for function in (xl.ldl, xl.cholesky):
        with pytest.raises(xl.NoFactorizationError, match="pldl"):
            function("0 1; 1 0")


@pytest.mark.parametrize("unit", ["1/2", "I", "sqrt(2)", "x"])
@settings(max_examples=12)
@given(st.integers(1, 3), st.integers(1, 3), st.integers(1, 2), st.integers(0, 999))
def test_pinv_satisfies_the_penrose_equations(unit, m, n, rank, seed):
    rng = Random(seed)
    left = [
        [f"{rng.randint(-1, 2)}+{rng.randint(0, 1)}*{unit}" for _ in range(rank)] for _ in range(m)
    ]
    A = xl.Matrix(left) @ [[rng.randint(-1, 2) for _ in range(n)] for _ in range(rank)]
    point = {sympy.Symbol("x"): sympy.Rational(22, 7)}
    X, b = xl.pinv(A), [rng.randint(-3, 3) for _ in range(m)]
    assert xl.Matrix([xl.lstsq(A, b)]) == [X @ b]
    assert xl.lstsq(A, A) == X @ A
    A, X = A.subs(point), X.subs(point)
    assert A @ X @ A == A
    assert X @ A @ X == X
    assert (A @ X).H == A @ X
    assert (X @ A).H == X @ A


def test_pinv_is_refused_over_a_finite_field():
    with pytest.raises(xl.InputError, match="lengths"):
        xl.pinv("1 1", field="GF(2)")


def test_pinv_accepts_conjugates_and_formulas():
    x = sympy.Symbol("x")
    assert xl.pinv([[sympy.conjugate(x), 1]])[0, 0] == x / (x * sympy.conjugate(x) + 1)
    assert xl.Matrix(xl.pinv("a; b", expand=False), expand=True) == xl.pinv("a; b")


def test_a_symbol_that_is_not_real_does_not_count_as_real():
    z = sympy.Symbol("z", real=False)
    w = sympy.conjugate(z)
    assert xl.pinv([[z], [1]]) == xl.Matrix([[w / (z * w + 1), 1 / (z * w + 1)]])
    for factor in (xl.ldl, xl.pldl):
        with pytest.raises(xl.InputError, match="Hermitian"):
            factor([[1, z], [z, 0]])
