"""The kernels for polynomials at their bounds: on coefficients, on primes, and on what a point proves."""

import math
from itertools import count, islice
from random import Random

import mpmath
import pytest
import sympy
from sympy import CRootOf, I, Max, sqrt

import exactlu as xl
from exactlu.core.elimination import reference_elimination
from exactlu.core.pivot_rules import FIRST_NONZERO
from exactlu.kernels.modular import primes
from exactlu.kernels.polynomial import adjugates, minors, modular_methods, schemes
from exactlu.kernels.polynomial.homomorphisms import primes_per_split_prime
from exactlu.matrix.intake import store_of
from exactlu.symbolic.algebra.tower import tower_of

s = sympy.Symbol("s")
HADAMARD = [[1, 1, 1, 1], [1, -1, 1, -1], [1, 1, -1, -1], [1, -1, -1, 1]]


def core_elimination(matrix):
    return reference_elimination(matrix, FIRST_NONZERO)


def solver_of(matrix, method, fallback=None):
    return adjugates.adjugate_solver(
        matrix, adjugates.cleared_polynomial_rows(matrix), method, fallback
    )


def assert_agrees_with_the_core(solver, rhs):
    expected = core_elimination(solver.matrix)
    assert solver.inverse_times(rhs).equals(expected.inverse_times(rhs))
    assert solver.domain.equal(solver.determinant(), expected.determinant())


@pytest.mark.parametrize(
    ("method", "rows"),
    [
        (
            modular_methods.det_and_adjugate_by_interpolation,
            [[255 * s * a for a in row] for row in HADAMARD],
        ),
        (
            modular_methods.det_and_adjugate_by_interpolation,
            [[255 * s**2 * a for a in row] for row in HADAMARD],
        ),
        (modular_methods.det_and_adjugate_by_split_primes, [[255 * I, 0], [0, 255 * I]]),
        (modular_methods.det_and_adjugate_by_split_primes, [[sqrt(65521), 0], [0, sqrt(65521)]]),
    ],
)
def test_coefficients_at_the_bound_are_recovered(method, rows):
    """The answers grow bit by bit past the length of one prime."""
    start = store_of(rows)
    domain, size = start.domain, len(rows)
    for bits in range(25, 66):
        large = domain.convert(2**bits - 1)
        matrix = start.scaled_rows([large, *[domain.one] * (size - 1)])
        determinant = solver_of(matrix, method).determinant()
        assert domain.equal(determinant, core_elimination(matrix).determinant())
        rhs = start.take(None, [0]).scaled_rows([large] * size)
        assert_agrees_with_the_core(solver_of(start, method), rhs)


def test_different_towers_are_different_keys():
    quadratic, generic = tower_of([sqrt(2)]), tower_of([CRootOf(s**12 - s - 1, 0)])
    assert quadratic != generic
    assert primes_per_split_prime(quadratic) == 2
    assert primes_per_split_prime(generic) == math.inf


def test_many_square_roots_are_not_split(monkeypatch):
    monkeypatch.setattr(modular_methods, "det_and_adjugate_by_split_primes", None)
    rng = Random(0)
    A = [[sqrt(rng.randint(1, 100)) for _ in range(5)] for _ in range(5)]
    with mpmath.workdps(40):
        expected = mpmath.det(mpmath.matrix([[a.evalf(40) for a in row] for row in A]))
        assert abs(xl.det(A).evalf(40) / expected - 1) < 1e-30


def test_a_rank_with_many_square_roots_needs_no_inverse(monkeypatch):
    rng = Random(0)
    A = [[sqrt(rng.randint(1, 100)) for _ in range(6)] for _ in range(5)]
    matrix = store_of([*A, [a + b for a, b in zip(A[0], A[1])]])
    tower = matrix.domain.tower
    invert = tower.invert
    divisors = []

    def recording_invert(a):
        divisors.append(a)
        return invert(a)

    monkeypatch.setattr(tower, "invert", recording_invert)
    assert solver_of(matrix, minors.det_and_adjugate_by_minors).rank == 5
    assert all(a.is_constant() for a in divisors)


@pytest.mark.parametrize("p", [2, 7])
def test_pivots_are_chosen_in_the_characteristic_of_the_field(p):
    """Lifted to the integers, the first and the last row are no longer proportional."""
    rng = Random(0)
    rows = [[rng.randrange(p) + rng.randrange(p) * s for _ in range(5)] + [0] for _ in range(4)]
    A = xl.Matrix([*rows, [*rows[0][:-1], 1 / (s + 3)]], field=xl.GF(p))
    solver = solver_of(store_of(A), modular_methods.det_and_adjugate_by_interpolation)
    assert solver.pivot_cols == sorted(core_elimination(store_of(A)).pivot_cols)
    assert xl.nullspace(A) == xl.pluq(A).nullspace()


def test_the_core_takes_over_where_no_prime_splits(monkeypatch):
    matrix = store_of([[I, 1], [2, 3 + I]])
    tried = count()

    def inert_primes(bound):
        return (p for p, _ in zip(primes.descending_primes(bound), tried) if p % 4 == 3)

    monkeypatch.setattr(primes, "source", inert_primes)
    assert_agrees_with_the_core(
        solver_of(matrix, modular_methods.det_and_adjugate_by_split_primes, core_elimination),
        matrix,
    )
    assert next(tried) < 1000


def test_the_route_declines_where_every_image_is_singular(monkeypatch):
    tried = []
    monkeypatch.setattr(
        schemes, "_det_and_adjugate_of_pencil", lambda system, p, size: tried.append(p)
    )
    matrix = store_of([[s, 1], [2 * s, 2]])
    assert solver_of(matrix, modular_methods.det_and_adjugate_by_interpolation) is None
    assert 0 < len(tried) < 100


def test_a_gaussian_matrix_that_is_singular_modulo_many_primes_is_solved():
    multiple = math.prod(islice(primes.descending_primes(2**modular_methods.WORD_PRIME_BITS), 100))
    matrix = store_of([[multiple, I], [0, 1]])
    assert_agrees_with_the_core(
        solver_of(matrix, modular_methods.det_and_adjugate_by_split_primes), matrix
    )


def test_a_rank_at_one_point_is_not_taken_for_the_rank_everywhere():
    """Where the first ramp is nonzero the rank is 1, and where the second is, 2."""
    r = sympy.Symbol("r", real=True)
    up, down = Max(r, 0), Max(-r, 0)
    matrix = store_of([[up, 0, 0], [0, down, 0], [0, 0, down]])
    claim = adjugates.AdjugateSolver(
        matrix, ([0], [0]), minors.det_and_adjugate_by_minors, core_elimination
    )
    assert not claim.pivot_rows_span_all_rows()


@pytest.mark.parametrize("spoiled_call", range(1, 3))
def test_an_interrupted_solver_can_be_asked_again(spoiled_call):
    calls = count(1)

    def method(square, columns):
        if next(calls) == spoiled_call:
            raise KeyboardInterrupt
        return minors.det_and_adjugate_by_minors(square, columns)

    matrix = store_of([[s, 1 / s], [2, s + 1]])
    solver = solver_of(matrix, method)
    with pytest.raises(KeyboardInterrupt):
        solver.pivot_block_determinant()
        solver.solve(matrix)
    assert_agrees_with_the_core(solver, matrix)
