"""Singular matrices and zero pivots, on both sides of the sizes at which a kernel changes method."""

import random

import pytest
from support.core import assert_same_answers, assert_same_elimination

import exactlu as xl
from exactlu.core.pivot_rules import FIRST_NONZERO, RANK_PROFILE
from exactlu.kernels import cutoffs
from exactlu.kernels.finite import array_elimination
from exactlu.routing import route

# Bits, float32, float64, words, long integers, both kinds of table, and Kronecker substitution.
ORDERS = [2, 101, 65521, 2**61 - 1, 2**89 - 1, 2**8, 3**5, 2**32, 3**13]
KERNEL_SIZE = int(cutoffs.MIN_FINITE_KERNEL_CELLS**0.5)


def with_zero_pivots(field, size, is_singular):
    """A random matrix whose leading minors of orders 1 and 2 + size/2 are zero.

    If `is_singular`, it also has a zero column and a repeated row.
    """
    rng, middle = random.Random(size), size // 2
    numbers = range(-9, 10) if field is xl.QQ else range(field.order)
    rows = [[rng.randrange(numbers.start, numbers.stop) for _ in range(size)] for _ in range(size)]
    rows[0][0] = 0
    rows[middle + 1][: middle + 2] = rows[middle][: middle + 2]
    if is_singular:
        rows[2] = list(rows[1])
        for row in rows:
            row[-2] = 0
    return xl.Matrix(rows, field)._store


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize(
    "size", [KERNEL_SIZE, KERNEL_SIZE + 1, cutoffs.BASE_CASE_ROWS, cutoffs.BASE_CASE_ROWS + 1]
)
def test_finite_fields_agree_with_the_core(order, size):
    matrix = with_zero_pivots(xl.GF(order), size, is_singular=size != cutoffs.BASE_CASE_ROWS)
    elimination = route.eliminate(matrix, FIRST_NONZERO)
    assert_same_elimination(elimination, matrix, FIRST_NONZERO)
    if size < cutoffs.BASE_CASE_ROWS:
        assert_same_answers(elimination, matrix)


@pytest.mark.parametrize("order", [2**89 - 1, 2**8, 2**32])
def test_a_second_block_that_is_updated_by_a_fast_product_agrees_with_the_core(order):
    """In these fields, products change their method from 16 rows or from 24."""
    matrix = with_zero_pivots(xl.GF(order), cutoffs.BASE_CASE_ROWS + 25, is_singular=True)
    assert_same_elimination(array_elimination.eliminate(matrix, False), matrix, RANK_PROFILE)


@pytest.mark.parametrize(
    "cutoff",
    [
        cutoffs.MIN_SIZE_FOR_FLINT_OR_BAREISS,
        cutoffs.MIN_LIFTING_SIZE,
        cutoffs.MIN_MULTIMODULAR_SIZE,
    ],
)
@pytest.mark.parametrize(("offset", "is_singular"), [(-1, True), (0, True), (0, False)])
def test_the_rationals_agree_with_the_core(monkeypatch, cutoff, offset, is_singular):
    monkeypatch.setattr(cutoffs, "MAX_FLINT_CELLS_BY_PRIME_SIZE", (0, 0, 0))
    monkeypatch.setattr(cutoffs, "MAX_PYTHON_INT_MINOR_BITS", 0)
    matrix = with_zero_pivots(xl.QQ, cutoff + offset, is_singular)
    rule = FIRST_NONZERO if is_singular else RANK_PROFILE
    assert_same_elimination(route.eliminate(matrix, rule), matrix, rule)
    assert_same_answers(route.fastest_solver(matrix), matrix)


def test_a_zero_corner_leaves_the_rank_full_over_a_large_extension_field():
    rng = random.Random(1)
    rows = [[rng.randrange(2**32) for _ in range(48)] for _ in range(48)]
    rows[0][0] = 0
    assert xl.rank(rows, field=xl.GF(2**32)) == 48
