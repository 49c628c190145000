"""Array elimination and products over finite fields agree with the core."""

import itertools
import random

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from support.core import assert_same_answers, assert_same_elimination
from support.samples import (
    matrices_with_rank_profiles,
    matrix_with_rank_profile,
    random_rank_profile,
)

import exactlu as xl
from exactlu.core.pivot_rules import FIRST_NONZERO, RANK_PROFILE
from exactlu.core.store import Store
from exactlu.kernels.finite import array_elimination
from exactlu.kernels.finite.arithmetic import float_prime_bound
from exactlu.kernels.finite.large_primes import WORD_PRIME_BOUND

pytestmark = pytest.mark.usefixtures("small_blocks")


# At each of these sizes of a prime, the arithmetic changes its method.
PRIME_THRESHOLDS = [
    float_prime_bound(12, 24),
    float_prime_bound(12),
    2**28,
    2**31,
    2**35,
    2**41,
    2**62,
    2**63,
]


ORDERS = [2, 3, 65521, 4, 2**8, 2**10, 9, 3**5, 251**2, 2**61 - 1, 2**127 - 1]


ORDERS += [
    int(f(threshold))
    for threshold in [*PRIME_THRESHOLDS, WORD_PRIME_BOUND]
    for f in (sympy.prevprime, sympy.nextprime)
]


@pytest.mark.parametrize("order", ORDERS)
def test_array_elimination_agrees_with_the_core(order):
    field, rng = xl.GF(order), random.Random(order)
    for m, n, rank in [
        (12, 12, 12),
        (12, 12, 6),
        (5, 13, 4),
        (13, 5, 5),
        (7, 7, 0),
        (1, 9, 1),
        (11, 70, 10),
    ]:
        profiles = [random_rank_profile(m, n, rank, rng)]
        if m == n:
            profiles.append([(k, k) for k in range(rank)])
        for pivots in profiles:
            matrix = matrix_with_rank_profile(field, m, n, pivots, rng)._store
            for rule in (FIRST_NONZERO, RANK_PROFILE):
                elimination = array_elimination.eliminate(matrix, by_columns=rule is FIRST_NONZERO)
                assert_same_elimination(elimination, matrix, rule)
            assert_same_answers(elimination, matrix)


@given(matrices_with_rank_profiles([xl.GF(2), xl.GF(3), xl.GF(4)], most=24), st.booleans())
def test_array_elimination_agrees_with_the_core_where_zeros_are_common(case, by_columns):
    matrix = case[0]._store
    if 0 not in matrix.shape:
        elimination = array_elimination.eliminate(matrix, by_columns)
        assert_same_elimination(elimination, matrix, FIRST_NONZERO if by_columns else RANK_PROFILE)


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("depth", [12, 300, 2100])
def test_products_of_the_largest_residues_are_exact(order, depth):
    field = xl.GF(order)
    half = field.characteristic // 2
    near_limbs = [half, half + 1, *(half - (half & 2**k - 1) + 2 ** (k - 1) for k in (11, 16, 21))]
    for x, y in itertools.combinations_with_replacement([v % order for v in near_limbs], 2):
        for height in (1, 3):
            a, b = (
                xl.Matrix(np.full((height, depth), x, object), field),
                xl.Matrix([[y]] * depth, field),
            )
            one_term = xl.Matrix([[x]], field) @ xl.Matrix([[y]], field)
            expected = (depth % field.characteristic * one_term)[0, 0]
            assert array_elimination.multiply(a._store, b._store).values() == [[expected]] * height


@pytest.mark.parametrize("order", [65521, int(sympy.prevprime(float_prime_bound(40))), 2**31 - 1])
def test_elimination_of_the_largest_residues_is_exact(order):
    field, n = xl.GF(order), 40
    L = xl.Matrix([[order // 2] * i + [1] + [0] * (n - i - 1) for i in range(n)], field)
    matrix = (L @ L.T)._store
    assert_same_elimination(array_elimination.eliminate(matrix, False), matrix, RANK_PROFILE)


@pytest.mark.parametrize("order", [2**8, 2**12, 3**7])
def test_table_products_of_many_rows_agree_with_the_core(order):
    rng = np.random.default_rng(1)
    a, b = (xl.Matrix(rng.integers(0, order, s), xl.GF(order))._store for s in ((30, 70), (70, 9)))
    assert array_elimination.multiply(a, b).values() == Store.times(a, b).values()
