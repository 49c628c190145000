"""Array elimination and products over large extension fields agree with the core."""

import random

import numpy as np
import pytest
from flint import fmpz_mod_poly_ctx
from support.core import assert_same_answers, assert_same_elimination
from support.samples import matrix_with_rank_profile, random_rank_profile

import exactlu as xl
from exactlu.core.pivot_rules import FIRST_NONZERO, RANK_PROFILE
from exactlu.core.store import Store
from exactlu.domains.extension import base_p_digits
from exactlu.kernels.finite import array_elimination
from exactlu.kernels.finite.arithmetic import FloatModularArithmetic, matmul

FIELDS = [(2, 17), (2, 32), (2, 63), (2, 64), (2, 128), (3, 40), (13, 8), (17, 9), (257, 2)]
FIELDS += [(65537, 3), (2**31 - 1, 9), (2**61 - 1, 2), (2**127 - 1, 2)]


def random_extension_field(p, k):
    """Return GF(p^k) with a random modulus, so that few of its coefficients are zero."""
    rng, ring = random.Random(k), fmpz_mod_poly_ctx(p)
    while not ring(base_p_digits(modulus := p**k + rng.randrange(p**k), p)).is_irreducible():
        pass
    return xl.GF(p**k, modulus=modulus)


def random_matrix(field, m, n, rng):
    return xl.Matrix([[rng.randrange(field.order) for _ in range(n)] for _ in range(m)], field)


@pytest.mark.usefixtures("small_blocks")
@pytest.mark.parametrize(("p", "k"), FIELDS)
def test_eliminations_agree_with_the_core(p, k):
    field, rng = random_extension_field(p, k), random.Random(p)
    for m, n, rank in [(12, 12, 12), (12, 12, 6), (5, 13, 4), (13, 5, 5), (7, 7, 0), (1, 9, 1)]:
        profiles = [random_rank_profile(m, n, rank, rng)]
        if m == n:
            profiles.append([(t, t) for t in range(rank)])
        for pivots in profiles:
            matrix = matrix_with_rank_profile(field, m, n, pivots, rng)._store
            for rule in (FIRST_NONZERO, RANK_PROFILE):
                elimination = array_elimination.eliminate(matrix, by_columns=rule is FIRST_NONZERO)
                assert_same_elimination(elimination, matrix, rule)
            assert_same_answers(elimination, matrix)


@pytest.mark.parametrize("order", [2**32, 3**13])
def test_an_elimination_of_several_blocks_agrees_with_the_core(order):
    field, rng = xl.GF(order), random.Random(order)
    matrix = (random_matrix(field, 70, 52, rng) @ random_matrix(field, 52, 60, rng))._store
    assert_same_elimination(array_elimination.eliminate(matrix, False), matrix, RANK_PROFILE)


@pytest.mark.parametrize(("p", "k"), FIELDS)
def test_products_agree_with_the_core(p, k):
    field, rng = random_extension_field(p, k), random.Random(p)
    for m, depth, n in [(1, 1, 1), (3, 5, 70), (25, 24, 26)]:
        a, b = (
            random_matrix(field, m, depth, rng)._store,
            random_matrix(field, depth, n, rng)._store,
        )
        assert array_elimination.multiply(a, b).values() == Store.times(a, b).values()


@pytest.mark.parametrize("shape", [(257, 16, 17), (17, 16, 257), (16, 257, 17)])
def test_products_of_several_tiles_agree_with_the_core(shape):
    field, rng = xl.GF(2**17), random.Random(1)
    m, depth, n = shape
    a, b = random_matrix(field, m, depth, rng)._store, random_matrix(field, depth, n, rng)._store
    assert array_elimination.multiply(a, b).values() == Store.times(a, b).values()


@pytest.mark.parametrize(("p", "k"), FIELDS)
@pytest.mark.parametrize("depth", [1, 255, 256, 511])
def test_products_of_the_largest_coefficients_do_not_overflow(p, k, depth):
    field, largest = random_extension_field(p, k), p**k - 1
    a = xl.Matrix([[largest] * depth] * 16, field)._store
    row = a.take([0])
    [[expected]] = Store.times(row, row.transposed()).values()
    assert array_elimination.multiply(a, a.transposed()).values() == [[expected] * 16] * 16


class ArrayThatSetsErrorFlags(np.ndarray):
    """An array whose products are right, but set every error flag, as Accelerate's may."""

    def __matmul__(self, other):
        np.array([1.0, 0.0, 1e308]) / np.array([0.0, 0.0, 1e-308])
        return np.asarray(self) @ np.asarray(other)


def test_the_error_flags_of_a_float_product_are_not_passed_on():
    a, target = np.eye(2).view(ArrayThatSetsErrorFlags), np.eye(2)
    with np.errstate(all="raise"):
        with pytest.raises(FloatingPointError):
            a @ a
        FloatModularArithmetic(7).subtract_product(target, a, a)
        assert not target.any()
        assert matmul(a, a).tolist() == [[1, 0], [0, 1]]
        assert FloatModularArithmetic(7).matrix_product(a, a).tolist() == [[1, 0], [0, 1]]
        assert np.geterr()["divide"] == "raise"
