"""Symbols count as real in `ldl` and `cholesky`."""

import pytest

import exactlu as xl


@pytest.mark.parametrize(
    "text",
    [
        "12^(1/3) 1; 1 exp(1)",
        "3 1+exp(I*pi/5); 1+exp(-I*pi/5) 3",
        "2 (-2)^(1/3); conjugate((-2)^(1/3)) 2",
        "3 1+exp(I); 1+exp(-I) 3",
        "2^(1/3) 3^(1/3); 3^(1/3) x",
        "1 abs(a); abs(a) a^2",
    ],
)
def test_cholesky_with_radicals_multiplies_back(text):
    L = xl.cholesky(text)
    assert L @ L.H == text


def test_the_zero_test_of_ldl_takes_symbols_as_real():
    assert xl.ldl("1 abs(a); abs(a) a^2").rank == 1 < xl.rank("1 abs(a); abs(a) a^2")
    assert xl.ldl("1 conjugate(a); a a^2").rank == 1
    with pytest.raises(xl.NoFactorizationError, match=r"No L D L\*"):
        xl.ldl("a^2-abs(a)^2 1; 1 0")


def test_derivatives_count_as_real_only_if_they_are():
    assert xl.ldl("K(0) K(d/l); K(d/l) `k`(tan(x))").verify()
    assert xl.ldl("1 diff(q(t),t); diff(q(t),t) q(t)").verify()
    assert xl.ldl("1 diff(exp(I*x),x); diff(exp(-I*x),x) 2").D == "1 0; 0 1"
    for entry in ("diff(exp(I*x),x)", "f(I*x)"):
        with pytest.raises(xl.InputError, match="Hermitian"):
            xl.ldl(f"1 {entry}; {entry} 1")
