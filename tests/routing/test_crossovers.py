from fractions import Fraction

import pytest
from support.core import assert_same_elimination
from support.samples import random_rows

import exactlu as xl
from exactlu.core.pivot_rules import FIRST_NONZERO, RANK_PROFILE
from exactlu.routing import route

pytestmark = pytest.mark.usefixtures("small_blocks")


@pytest.mark.parametrize("field", [None, "GF(2)", "GF(65521)", "GF(2^61-1)", "GF(2^8)"])
@pytest.mark.parametrize("n", [11, 12, 31, 32, 33, 47])
def test_routes_agree_with_the_core_around_the_cutoffs(field, n):
    A = xl.Matrix(random_rows(n, n + 1, n), field)
    A = A[[*range(n - 1), 0]] if n % 2 else A
    for rule in (FIRST_NONZERO, RANK_PROFILE):
        assert_same_elimination(route.eliminate(A._store, rule), A._store, rule)
    assert not (A @ xl.nullspace(A)).nnz
    assert xl.plu(A).verify()
    assert xl.luq(A).verify()


def test_plain_fractions_are_given_up_when_they_grow():
    hilbert = [[Fraction(1, i + j + 1) for j in range(24)] for i in range(24)]
    for rows, class_name in (
        (hilbert, "StoredElimination"),
        (random_rows(24, 24, size=2**60), "IntegerMinorsElimination"),
    ):
        matrix = xl.Matrix(rows)._store
        elimination = route.eliminate(matrix, FIRST_NONZERO)
        assert type(elimination).__name__ == class_name
        assert_same_elimination(elimination, matrix, FIRST_NONZERO)
