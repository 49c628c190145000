"""A derivation ends by multiplying its result out, and never hides a product that is wrong."""

import pytest
import sympy

import exactlu as xl
from exactlu.derivations import writer

x = sympy.Symbol("x")
ROOT = sympy.sqrt(x**2)


@pytest.mark.parametrize("method", ["plu", "crout", "ldl", "cholesky", "inverse"])
@pytest.mark.parametrize("A", ["4 2; 2 3", "a 1; 1 b", "exp(t) 1; 1 2"])
def test_a_wrong_product_is_an_error(A, method, monkeypatch):
    compare = writer.are_equal_under_conditions
    monkeypatch.setattr(
        writer,
        "are_equal_under_conditions",
        lambda product, expected, layout: compare(product.negated(), expected, layout),
    )
    with pytest.raises(xl.ExactLUError, match="of a derivation was wrong"):
        str(xl.explain(A, method=method))


@pytest.mark.parametrize(
    ("A", "method", "right"),
    [
        ([[x, ROOT, ROOT], [ROOT, ROOT, 0], [0, 2, 0]], "plu", "A"),
        ([[x, ROOT], [ROOT, ROOT]], "inverse", "I"),
        ("a b; b c", "cholesky", "A"),
        ("a a; a a", "cholesky", "A"),
        ([[sympy.gamma(sympy.Symbol("p", positive=True)), 1], [1, x]], "cholesky", "A"),
        ([[abs(x) + 1, x], [x, 2]], "ldl", "A"),
    ],
)
def test_the_check_is_shown_for_factors_that_hold_under_conditions(A, method, right):
    check = str(xl.explain(A, method=method)).partition("Check")[2]
    assert f"] = {right}" in check
