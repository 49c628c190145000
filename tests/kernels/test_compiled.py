"""FLINT's answers agree with those of the core elimination."""

import pickle
import random
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
from support.core import assert_same_answers
from support.samples import matrix_with_rank_profile, random_rank_profile, random_rows

import exactlu as xl
from exactlu.core.elimination import reference_elimination
from exactlu.core.pivot_rules import RANK_PROFILE
from exactlu.core.store import Store
from exactlu.kernels import cutoffs, flint_backend

FIELDS = [xl.QQ, *map(xl.GF, (2, 101, 2**61 - 1, 2**64 - 2**32 + 1, 2**64 + 13, 2**255 - 19))]


@pytest.mark.parametrize("field", FIELDS, ids=str)
def test_flint_agrees_with_the_core_for_any_shape_and_rank(field):
    rng = random.Random(1)
    for _ in range(40):
        m = rng.randint(1, 7)
        n = rng.choice([m, rng.randint(1, 7)])
        A = matrix_with_rank_profile(
            field, m, n, random_rank_profile(m, n, rng.randint(0, min(m, n)), rng), rng
        )
        for matrix in (
            A._store,
            xl.Matrix(A.tolist(), field)._store,
            xl.Matrix(A.T.tolist(), field).T._store,
        ):
            rhs = rng.choice([None, Store.identity(matrix.domain, m), matrix.take(None, [0])])
            solver = flint_backend.FlintSolver(matrix, None, rng.random() < 0.5, rhs)
            assert_same_answers(solver, matrix)
            assert_same_answers(pickle.loads(pickle.dumps(solver)), matrix)
            assert list(solver.pivot_rows) == sorted(
                reference_elimination(matrix, RANK_PROFILE).pivot_rows
            )


def test_an_unlucky_prime_does_not_lower_the_rank(unlucky, monkeypatch):
    for entry in (unlucky, Fraction(1, unlucky)):
        A = xl.Matrix([[entry, 0, 0, 0, 0], [0, 1, 1, 1, 1]])
        assert not flint_backend.has_full_rank_modulo_prime(A._store)
        for work in (0, cutoffs.FLINT_WORK_PER_SECOND):
            monkeypatch.setattr(cutoffs, "FLINT_WORK_PER_SECOND", work)
            assert xl.rank(A) == 2
            assert xl.solve(A.T, [entry, 1, 1, 1, 1]) == [1, 1]


def test_lists_are_copied_and_hold_pythons_own_numbers():
    rows = [[Fraction(np.int64(2**62), np.int64(3))] * 5, *random_rows(4, 5)]
    assert type(xl.Matrix(rows).tolist()[0][0].numerator) is int
    rows[0] = [Fraction(1, 3)] * 5
    A, before = xl.Matrix(rows), xl.det(rows)
    rows[0][0] = A.tolist()[1][1] = 7
    assert xl.det(A) == before
    assert xl.det(rows) != before


def test_a_small_problem_imports_no_large_library():
    script = """
import sys, exactlu as xl
for field in (None, "GF(7)"):
    for call in (xl.det, xl.rank, xl.inverse, xl.rref, xl.nullspace, xl.plu):
        call([[0, 1, 2], [3, 4, 5], [6, 7, 9]], field=field)
print({"flint", "numpy", "sympy"} & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


@pytest.mark.parametrize("field", FIELDS, ids=str)
@pytest.mark.parametrize("n", [2, 3, 5, 30, 70])
def test_a_singular_system_that_has_solutions_is_not_taken_for_regular(field, n):
    rows = random_rows(n - 1, n)
    A = xl.Matrix([*rows, rows[0]], field)
    for b in ([0] * n, A.T[0]):
        solutions = xl.solution_set(A, b)
        assert solutions.consistent
        assert not solutions.unique
        assert A @ solutions.particular == b
