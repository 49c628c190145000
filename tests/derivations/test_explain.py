import pytest
from hypothesis import given
from support.markup import assert_well_formed
from support.samples import matrices, random_rows

import exactlu as xl

SYSTEM = "2 -3 0; 4 -5 1; 2 -1 -3"


NAMED = {
    "lu": lambda A, _: xl.lu(A),
    "crout": lambda A, _: xl.lu(A, "crout"),
    "ldu": lambda A, _: xl.ldu(A),
    "plu": xl.plu,
    "pluq": xl.pluq,
}


def variants(A):
    yield from (("lu", None), ("crout", None), ("ldu", None), ("plu", "first"))
    yield from (("pluq", "profile"), ("pluq", "sparse"), ("pluq", "first"))
    if A.field is xl.QQ:
        yield from (("plu", "largest"), ("pluq", "largest"))


def assert_replays(A):
    m, n = A.shape
    for method, pivot in variants(A):
        derivation = xl.explain(A, [1] * m, method=method, pivot=pivot)
        working, rows = A, xl.Matrix.identity(m, A.field)
        for step in derivation.steps:
            if step.side == "left":
                working, rows = step.matrix @ working, step.matrix @ rows
            else:
                working = working @ step.matrix
            assert working == step.result and step.description
        assert_well_formed(derivation.latex())
        assert str(derivation) and derivation.html() and derivation.markdown()
        try:
            f = NAMED[method](A, pivot)
        except xl.NoFactorizationError as error:
            assert derivation.factorization is None and str(error) in " ".join(
                str(derivation).split()
            )
            k = error.obstruction - 1
            assert working[k, k] == 0 and (working[k:, k].nnz or working[k, k:].nnz)
            continue
        assert list(derivation.factorization) == list(f)
        assert ("reads 0 =" in " ".join(str(derivation).split())) != xl.solution_set(
            A, [1] * m
        ).consistent
        if method == "crout":
            assert working[:, :m] == f.L[:, :n] and not working[:, m:].nnz and derivation.E is None
        else:
            assert working == (f.D @ f.U if method == "ldu" else f.U)
            assert (
                xl.Matrix.identity(m, A.field) == derivation.E @ f.L
                and rows == derivation.E @ f.P.T
            )


@given(matrices(most=4))
def test_replaying_the_steps(A):
    assert_replays(A)


@pytest.mark.parametrize(
    "text",
    [
        "a b; c d",
        "0 x 1; x 1 0",
        "1 sin(x) 0; sin(x) 1-cos(x)^2 1; 0 1 1",
        "sqrt(2) 1; 2 sqrt(2); I 0",
    ],
)
def test_replaying_with_symbols(text):
    assert_replays(xl.Matrix(text))


def test_the_textbook_system():
    derivation = xl.explain(SYSTEM, [3, 9, -1], method="lu")
    operations = ["R2 ← R2 - 2·R1", "R3 ← R3 - R1", "R3 ← R3 - 2·R2"]
    assert [step.description for step in derivation.steps] == operations
    assert derivation.E == "1 0 0; -2 1 0; 3 -2 1"
    for line in ("y2 = 9 - 2·3 = 3", "x3 = (-10) / (-5) = 2", "det A = 2·1·(-5) = -10", "[U | E]"):
        assert line in str(derivation)
    corner = xl.explain("0 12 -3; 8 -4 -6; -4 -2 12", pivot="largest")
    assert corner.steps[1].description == "R3 ← R3 + (1/2)·R1" and "P A = L U" in str(corner)


@pytest.mark.parametrize("n", [1, 2, 5, 9])
@pytest.mark.parametrize("method", ["lu", "crout", "plu", "pluq"])
def test_operations_on_a_dense_matrix(n, method):
    products = (n - 1) * n * (2 * n - 1) // 6
    expected = {"add": products, "multiply": products, "divide": n * (n - 1) // 2}
    assert xl.explain(random_rows(n, n, size=10**6), method=method).operations == expected
    assert set(xl.explain(xl.Matrix.identity(n), method=method).operations.values()) == {0}


def test_a_bar_marks_the_right_hand_side():
    assert str(xl.explain("1 1 | 3; 1 -1 | 1")) == str(xl.explain("1 1; 1 -1", [3, 1]))
    assert str(xl.cases("1 k | 1; k 1 | 1")) == str(xl.cases("1 k; k 1", [1, 1]))


def test_substitution_says_nothing_twice():
    text = str(xl.explain("2 -1; -4 3", [1, -2], method="crout"))
    assert "y1 = 1/2\n" in text and "Pᵀ" not in str(xl.explain("1 2; 3 4", [1, 1]))
    assert "w A = 0" in str(xl.explain("1 2; 2 4", [1, 3]))
