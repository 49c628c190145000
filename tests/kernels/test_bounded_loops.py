"""A loop over primes or digits ends: the route declines, or raises a clear error."""

import math

import pytest
from gmpy2 import mpz
from support.core import assert_same_answers

import exactlu as xl
from exactlu.core.pivot_rules import FIRST_NONZERO
from exactlu.kernels import cutoffs
from exactlu.kernels.modular import dense_lifting, multimodular, primes
from exactlu.kernels.modular.dixon import RationalReconstruction, lift_candidate_solutions
from exactlu.kernels.modular.primes import determinant_from_divisor
from exactlu.routing import route, sparse
from exactlu.routing.jobs import Goal, Job, Task


@pytest.fixture
def unlucky_matrix(monkeypatch):
    """An invertible matrix that is singular modulo every prime that a route tries."""
    monkeypatch.setattr(primes, "source", lambda bound: primes.descending_primes(2**20))
    multiple = math.prod(primes.primes_to_try(2**20))
    return xl.Matrix([[1, 1], [1, 1 + multiple]])._store


def test_routes_decline_when_every_prime_is_unlucky(monkeypatch, unlucky_matrix):
    monkeypatch.setattr(cutoffs, "MAX_DENSE_CELLS", 0)
    assert dense_lifting.dense_lifting_solver(unlucky_matrix, leftmost=False) is None
    assert multimodular.eliminate(unlucky_matrix, FIRST_NONZERO) is None
    assert (
        sparse.solver_via_sparse_lifting(
            Job.of(unlucky_matrix, Task(Goal.ANSWERS), route.run_first_applicable_route)
        )
        is None
    )


def test_another_route_answers_after_many_unlucky_primes(monkeypatch, unlucky_matrix):
    monkeypatch.setattr(cutoffs, "MAX_FLINT_CELLS_BY_PRIME_SIZE", (0, 0, 0))
    for name in ("MIN_LIFTING_SIZE", "MIN_MULTIMODULAR_SIZE"):
        monkeypatch.setattr(cutoffs, name, 1)
    assert_same_answers(route.fastest_solver(unlucky_matrix), unlucky_matrix)


def test_too_few_primes_make_factoring_decline_and_a_determinant_fail(monkeypatch):
    monkeypatch.setattr(primes, "source", lambda bound: iter([101, 103]))
    matrix = xl.Matrix([[10**20, 0], [0, 10**20]])._store
    assert multimodular.eliminate(matrix, FIRST_NONZERO) is None
    with pytest.raises(xl.LimitError, match="too long for the primes"):
        dense_lifting.dense_lifting_solver(matrix, leftmost=False).determinant()


def test_a_determinant_ends_if_no_prime_is_ever_lucky():
    with pytest.raises(xl.LimitError):
        determinant_from_divisor(mpz(1), 100, 3, 2**60, 1, lambda groups: iter([[]]))


class FaultyDigits:
    """The digits, to the base 101, of a fraction that is far longer than was promised."""

    def __init__(self):
        self.modulus = 1

    def find_next_digits(self):
        before, self.modulus = self.modulus, self.modulus * 101
        return self.residues()[0] // before

    def residues(self):
        return [mpz(pow(7**500, -1, self.modulus))]


def test_lifting_ends_on_faulty_digits():
    with pytest.raises(xl.ExactLUError, match="A check showed"):
        next(lift_candidate_solutions(FaultyDigits(), 101, RationalReconstruction(5, 5), bits=10))


def test_reconstruction_succeeds_at_its_bound_even_if_the_residue_is_small():
    """Modulo each power of p, −1/(p − 1) is about that power over p, and looks like an integer."""
    p, reconstruction = mpz(2**61 - 1), RationalReconstruction(2000, 1)
    modulus = p ** (reconstruction.sufficient_modulus_bits(61) // 61 + 1)
    assert reconstruction.reconstruct([(modulus - 1) // (p - 1)], modulus, mpz(1), 61) == (
        [-1],
        p - 1,
    )
