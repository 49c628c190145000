"""Minors, interpolation, pencils and split primes agree with the core elimination."""

import pickle
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from random import Random

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from support import workloads
from support.core import unlucky_first

import exactlu as xl
from exactlu.core.elimination import reference_elimination
from exactlu.core.pivot_rules import FIRST_NONZERO
from exactlu.kernels.modular import primes
from exactlu.kernels.polynomial import adjugates, homomorphisms, minors, modular_methods
from exactlu.matrix.intake import store_of
from exactlu.symbolic.algebra import polynomials, size_limits
from exactlu.symbolic.fields.base import GeneratedField
from exactlu.symbolic.fields.expression_field import ExpressionField
from exactlu.systems.reduction import Reduction

BY_MINORS, BY_INTERPOLATION = (
    minors.det_and_adjugate_by_minors,
    modular_methods.det_and_adjugate_by_interpolation,
)
CASES = [
    (BY_MINORS, "a b c d 1/a b*c", None),
    (BY_MINORS, "a b 1", "GF(7)"),
    (BY_MINORS, "sin(x) cos(x) 1", None),
    (BY_MINORS, "sqrt(2) sqrt(15)/2 I", None),
    (BY_MINORS, "1 cos(pi/7)", None),
    (BY_INTERPOLATION, "1 s", None),
    (BY_INTERPOLATION, "1/7 10^30*s", None),
    (BY_INTERPOLATION, "1 x x^3 1/(x+1)", None),
    (BY_INTERPOLATION, "1 x y x*y", None),
    (BY_INTERPOLATION, "x y z^2", None),
    (BY_INTERPOLATION, "1 x x^2", "GF(101)"),
    (BY_INTERPOLATION, "1 x 1/(x^2+x)", "GF(2)"),
    (BY_INTERPOLATION, "x y 1/(x+2)", "GF(7)"),
    (BY_INTERPOLATION, "1 x", f"GF({2**127 - 1})"),
    (BY_INTERPOLATION, "1 s sqrt(2)", None),
    (BY_INTERPOLATION, "1 CRootOf(x^5-x-1,0)", None),
    (modular_methods.det_and_adjugate_by_split_primes, "1 I", None),
    (modular_methods.det_and_adjugate_by_split_primes, "1/3 sqrt(2) sqrt(3)", None),
    (modular_methods.det_and_adjugate_by_split_primes, "1 cos(pi/7)", None),
    (modular_methods.det_and_adjugate_by_split_primes, "1 2^(1/3) I", None),
]


def forbidden_fallback(matrix):
    raise AssertionError("no limit is near")


def random_matrix(terms, field, m, n, rank, rng):
    """Return an m×n store of at most this rank, whose entries are combinations of `terms`."""

    def entry(words):
        return "+".join(f"({rng.randint(-3, 3)})*{x}" for x in words) if rng.random() < 0.8 else "0"

    entries = [[entry(terms.split()) for _ in range(n)] for _ in range(rank)]
    if n > 1 and rng.random() < 0.5:
        entries[0][0] = "0"
    rows = xl.Matrix(entries, field)
    combinations = [
        [int(i == j) if i < rank else rng.randint(-2, 2) for j in range(rank)] for i in range(m)
    ]
    rng.shuffle(combinations)
    return store_of(combinations @ rows)


@pytest.mark.parametrize(("method", "terms", "field"), CASES)
@settings(max_examples=6)
@given(st.integers(1, 4), st.integers(0, 1), st.integers(0, 1), st.booleans(), st.integers(0, 999))
def test_each_method_agrees_with_the_core(
    method, terms, field, rank, extra_rows, extra_cols, unlucky, seed
):
    matrix = random_matrix(terms, field, rank + extra_rows, rank + extra_cols, rank, Random(seed))
    if not isinstance(matrix.domain, GeneratedField):
        return
    with pytest.MonkeyPatch.context() as patch:
        if unlucky:
            patch.setattr(primes, "source", unlucky_first)
            patch.setattr(homomorphisms, "_random_primes", lambda *_: unlucky_first(2**21))
        cleared_rows = adjugates.cleared_polynomial_rows(matrix)
        solver = adjugates.adjugate_solver(matrix, cleared_rows, method, forbidden_fallback)
        expected = reference_elimination(matrix, FIRST_NONZERO)
        if solver is None:
            assert unlucky or isinstance(matrix.domain, ExpressionField) or not expected.rank
            return
        assert solver.rank == expected.rank
        block = matrix.take(solver.pivot_rows, solver.pivot_cols)
        assert matrix.domain.equal(
            solver.pivot_block_determinant(),
            reference_elimination(block, FIRST_NONZERO).determinant(),
        )
        for actual, reference in ((solver, expected), (solver.transposed(), expected.transposed())):
            actual, reference = Reduction(actual), Reduction(reference)
            assert actual.nullspace.equals(reference.nullspace)
            if not extra_rows and not extra_cols and solver.rank == rank:
                assert actual.inverse().equals(reference.inverse())


@pytest.mark.parametrize(
    "system",
    [
        lambda: workloads.resolvent(14),
        lambda: workloads.polynomial(8, 2),
        lambda: workloads.toeplitz(6),
        lambda: workloads.cauchy(4),
        lambda: workloads.markov(60),
        lambda: workloads.retransmission(60),
    ],
)
def test_large_systems_are_right_at_a_point(system):
    A, b = system()
    b = b * (sympy.Symbol("u") + 1 / sympy.Symbol("v"))
    symbols = sorted(A.free_symbols | b.free_symbols, key=str)
    point = {x: sympy.Rational(k * k + 2, 7) for k, x in enumerate(symbols)}
    solutions = pickle.loads(pickle.dumps(xl.solution_set(A, b)))
    A_at_point, b_at_point = (M.xreplace(point).to_DM().to_field() for M in (A, b))
    expected = A_at_point.lu_solve(b_at_point).to_Matrix()
    assert solutions.particular.to_sympy().xreplace(point) == expected
    assert xl.det(A).xreplace(point) == A.xreplace(point).to_DM().det()


def test_large_systems_over_number_fields_satisfy_their_equations():
    A, b = workloads.biquadratic(12)
    assert xl.Matrix(A) @ xl.solve(A, b) == b
    assert xl.det(A) == xl.plu(A).det()
    A, zero = workloads.eigenvector(9)
    vector = xl.nullspace(A)
    assert vector.shape == (9, 1)
    assert xl.Matrix(A) @ vector == zero


def test_interpolation_reports_progress_and_uses_the_executor():
    A = workloads.polynomial(9, 2)[0]
    reports, calls = [], []
    with ProcessPoolExecutor(1) as pool:
        submit = pool.submit

        def recording_submit(*arguments):
            calls.append(arguments)
            return submit(*arguments)

        pool.submit = recording_submit
        det = xl.det(A, executor=pool, progress=lambda done, _: reports.append(done))
    assert det == xl.det(A)
    assert len(calls) > 2
    assert reports == sorted(reports)
    assert len([done for done in reports if done > 100]) > 2


def test_an_answer_that_fits_the_limit_is_given():
    A = workloads.generic(6)[0]
    with xl.limits(terms=720):
        assert len(xl.det(A).args) == 720
    with xl.limits(terms=719), pytest.raises(xl.LimitError, match="^Use expand=False"):
        xl.det(A)


def test_the_limit_on_terms_applies_to_the_true_size_of_a_product():
    x = polynomials.polynomial_ring(6, 0).gens()
    a = sum(x[1:], x[0]) * (x[0] * x[1] + x[2] * x[3] + x[4] * x[5] + x[0] ** 3 + x[1] ** 5 + 1)
    with xl.limits(terms=len(a * a)):
        assert size_limits.multiply(a, a) == a * a
    with xl.limits(terms=len(a * a) - 1), pytest.raises(xl.LimitError):
        size_limits.multiply(a, a)


@pytest.mark.skipif(sys.platform != "linux", reason="the cap is that of Linux")
def test_a_raised_limit_does_not_end_the_process():
    script = """if True:
        import resource, exactlu as xl
        A = xl.Matrix([[f"a{i}_{j}" for j in range(8)] for i in range(8)])
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + 2**28, used + 2**28))
        try:
            with xl.limits(terms=10**12):
                xl.lu(A)
        except xl.LimitError as error:
            print(error)
    """
    assert "of memory" in subprocess.check_output([sys.executable, "-c", script], text=True)


def test_a_determinant_that_vanishes_only_modulo_a_large_prime_is_zero():
    def entry(i, j):
        return f"{(i * i * j + 3 * j * j * i + j**3) % 7 - 3}+({(i**3 * j + j * j + i) % 5 - 2})*x"

    rows = [[entry(i, j) for j in range(11)] for i in range(12)]
    assert xl.det([[*row, f"-({row[0]})"] for row in rows], field=xl.GF(2**127 - 1)) == 0
