"""The maps from numbers and functions to finite fields keep the arithmetic."""

from random import Random

import pytest
import sympy

import exactlu as xl
from exactlu.kernels.polynomial.homomorphisms import random_homomorphism
from exactlu.matrix.intake import store_of

MANY_ROOTS = "+".join(f"sqrt({p})" for p in sympy.primerange(100))


@pytest.mark.parametrize(
    ("entries", "field"),
    [
        (["1/3 + I", "2 - 5*I"], None),
        (["2^(1/3) + I", "1/7 + sqrt(5)"], None),
        (["cos(pi/7)", "1 + CRootOf(x^5-x-1,0)"], None),
        ([MANY_ROOTS + "+ I", "sqrt(2) + 1/3"], None),
        (["(x + y)/(x - 1)^2", "x/3 + y^5"], None),
        (["sin(x) + sqrt(2)", "cos(x) + sqrt(2)"], None),
        *[
            (["(x + y)/(x - 1)^2", "x + y^5"], f"GF({p})")
            for p in (2, 7, 65537, 2**31 - 1, 2**127 - 1)
        ],
    ],
)
def test_the_map_keeps_sums_products_and_quotients(entries, field):
    matrix = store_of(xl.Matrix([entries], field))
    domain, (a, b) = matrix.domain, matrix.elements()
    target, image = random_homomorphism(domain, Random(1))
    assert target.order >= 2**20
    assert image(domain.one) == target.one
    assert image(domain.add(a, b)) == target.add(image(a), image(b))
    assert image(domain.mul(a, a)) == target.mul(image(a), image(a))
    assert image(domain.div(a, b)) == target.div(image(a), image(b))


@pytest.mark.parametrize("entry", ["x", "I"])
def test_a_vanishing_denominator_is_a_division_by_zero(entry):
    domain = store_of([[entry]]).domain
    target, image = random_homomorphism(domain, Random(1))
    with pytest.raises(ZeroDivisionError):
        image(domain.convert(sympy.Rational(1, target.order)))
