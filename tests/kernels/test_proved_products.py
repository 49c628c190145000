"""A = L·U is proved modulo primes, and any change to a factor is detected."""

import random
from fractions import Fraction
from itertools import chain
from math import isqrt, prod

import pytest
from gmpy2 import mpq

import exactlu as xl
from exactlu.core.store import Store
from exactlu.domains.rationals import QQ
from exactlu.factor.verification import verify_factors
from exactlu.kernels import cutoffs
from exactlu.kernels.finite.arithmetic import float_prime_bound
from exactlu.kernels.modular import primes
from exactlu.kernels.rational import products


def random_matrix(m, n, denominator=1):
    rng = random.Random(m * n)
    rows = [
        [Fraction(rng.randint(-99, 99), rng.randint(1, denominator)) for _ in range(n)]
        for _ in range(m)
    ]
    return xl.Matrix(rows)


def with_entry_increased(store, i, j, amount):
    return Store.from_entries(QQ, store.shape, [*store.entries(), (i, j, mpq(amount))])


@pytest.fixture
def verdicts(monkeypatch):
    """The list of what `is_lu_product_modulo_primes` has returned during the test."""
    results = []
    is_product = products.is_lu_product_modulo_primes

    def recording_is_product(*matrices):
        results.append(is_product(*matrices))
        return results[-1]

    monkeypatch.setattr(products, "is_lu_product_modulo_primes", recording_is_product)
    return results


MATRICES = {
    "square": lambda: random_matrix(36, 36),
    "fractions": lambda: random_matrix(36, 36, 9),
    "wide": lambda: random_matrix(34, 45),
    "tall": lambda: random_matrix(45, 34, 3),
    "deficient": lambda: random_matrix(40, 34) @ random_matrix(34, 41),
}


@pytest.mark.parametrize(
    "factorize",
    [xl.pluq, xl.ldu, *(pytest.param(f, marks=pytest.mark.slow) for f in (xl.plu, xl.luq, xl.lu))],
)
@pytest.mark.parametrize("name", MATRICES)
def test_factors_are_proved_and_changed_ones_refused(factorize, name, verdicts):
    result, rng = factorize(MATRICES[name]()), random.Random(1)
    assert result.verify()
    assert verdicts == [True]
    letters = "PLDUQ" if factorize is xl.ldu else "PLUQ"
    factors = {letter: getattr(result, letter)._store for letter in letters}
    for letter in letters[1:-1]:
        entries = [(i, j, a) for i, j, a in factors[letter].entries() if max(i, j) < result.rank]
        for i, j, a in [entries[0], entries[-1], rng.choice(entries)]:
            for amount in (1, -a, a, mpq(1, a.denominator), mpq(1, 10**90)):
                tampered = factors | {letter: with_entry_increased(factors[letter], i, j, amount)}
                assert not verify_factors(result._layout, tampered)


def test_an_error_that_the_first_primes_miss_is_found(monkeypatch):
    A = random_matrix(36, 36)
    A, L, U = A._store, *(factor._store for factor in xl.lu(A))
    monkeypatch.setattr(
        primes, "source", lambda bound: chain([3, 5, 7], primes.descending_primes(bound))
    )
    assert products.is_lu_product_modulo_primes(A, L, U) is True
    assert products.is_lu_product_modulo_primes(with_entry_increased(A, 35, 35, 105), L, U) is False
    assert products.is_lu_product_modulo_primes(A, L, with_entry_increased(U, 0, 35, 105)) is False


def test_a_rank_that_is_too_low_is_found():
    A = random_matrix(36, 36)
    A, L, U = A._store, *(factor._store for factor in xl.lu(A))
    assert (
        products.is_lu_product_modulo_primes(A, L, with_entry_increased(U, 35, 35, -U.get(35, 35)))
        is False
    )


def test_factors_that_are_not_triangular_are_left_to_the_product():
    A = random_matrix(36, 36)._store
    assert products.is_lu_product_modulo_primes(A.times(A), A, A) is None


def test_an_error_that_only_the_last_prime_sees_is_found(monkeypatch):
    """The wrong determinant is below Hadamard's bound, and right modulo all the earlier primes."""
    A = random_matrix(36, 36)
    determinant = int(xl.det(A))
    bound = isqrt(prod(sum(int(a) ** 2 for a in row) for row in A))
    A, L, U = A._store, *(factor._store for factor in xl.lu(A))
    error = 1
    for p in primes.descending_primes(float_prime_bound(36)):
        if error * p + abs(determinant) > bound:
            break
        error *= p
    wrong = with_entry_increased(U, 35, 35, U.get(35, 35) * error / determinant)
    monkeypatch.setattr(
        cutoffs, "MAX_CELLS_PER_STACK", 1
    )  # one prime at a time, so none is to spare
    assert products.is_lu_product_modulo_primes(A, L, wrong) is False
