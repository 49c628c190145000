"""`unify` gives a domain that holds both of its operands."""

from itertools import product

import pytest
import sympy

import exactlu as xl
from exactlu.inference.unification import unify
from exactlu.matrix.intake import store_of

ENTRIES = [("1/2", None), ("sqrt(2)", None), ("x", None), ("sin(y)", None), ("x/z", False)]


@pytest.mark.parametrize(("first", "second"), list(product(ENTRIES, repeat=2)))
def test_both_operands_keep_their_values_in_the_unified_domain(first, second):
    stores = [store_of([[entry]], expand=expand) for entry, expand in (first, second)]
    common = unify(stores[0].domain, stores[1].domain)
    for store in stores:
        assert sympy.simplify(store.over(common).values()[0][0] - store.values()[0][0]) == 0


def test_the_values_of_at_pass_to_the_unified_domain():
    at_point = store_of([["x"]], at={"x": 1}).domain
    assert unify(at_point, store_of([["y"]]).domain).at.values == {"x": 1}


def test_fields_of_different_characteristics_are_not_unified():
    with pytest.raises(xl.InputError, match="no common field"):
        unify(store_of([[1]], "GF(5)").domain, store_of([[1]], "GF(7)").domain)
