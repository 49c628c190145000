"""Minors, interpolation, pencils and split primes, held against the core."""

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
from exactlu.core.pivoting import FIRST
from exactlu.core.running import plain
from exactlu.kernels.modular import primes
from exactlu.kernels.polynomial import adjugates, evaluation, minors, remaindering
from exactlu.matrix.intake import store_of
from exactlu.symbolic.algebra import growth, polynomials
from exactlu.symbolic.fields.related import Expressions
from exactlu.systems.reduction import Reduction

BY_MINORS, BY_POINTS = minors.by_minors, remaindering.by_interpolation
CASES = [
    (BY_MINORS, "a b c d 1/a b*c", None),
    (BY_MINORS, "a b 1", "GF(7)"),
    (BY_MINORS, "sin(x) cos(x) 1", None),
    (BY_MINORS, "sqrt(2) sqrt(15)/2 I", None),
    (BY_MINORS, "1 cos(pi/7)", None),
    (BY_POINTS, "1 s", None),
    (BY_POINTS, "1/7 10^30*s", None),
    (BY_POINTS, "1 x x^3 1/(x+1)", None),
    (BY_POINTS, "1 x y x*y", None),
    (BY_POINTS, "x y z^2", None),
    (BY_POINTS, "1 x x^2", "GF(101)"),
    (BY_POINTS, "1 x 1/(x^2+x)", "GF(2)"),
    (BY_POINTS, "x y 1/(x+2)", "GF(7)"),
    (BY_POINTS, "1 x", f"GF({2**127 - 1})"),
    (BY_POINTS, "1 s sqrt(2)", None),
    (BY_POINTS, "1 CRootOf(x^5-x-1,0)", None),
    (remaindering.by_split_primes, "1 I", None),
    (remaindering.by_split_primes, "1/3 sqrt(2) sqrt(3)", None),
    (remaindering.by_split_primes, "1 cos(pi/7)", None),
    (remaindering.by_split_primes, "1 2^(1/3) I", None),
]


def refuse(matrix):
    raise AssertionError("no limit is near")


def sample(terms, field, m, n, rank, draw):
    def entry(words):
        return (
            "+".join(f"({draw.randint(-3, 3)})*{x}" for x in words) if draw.random() < 0.8 else "0"
        )

    entries = [[entry(terms.split()) for _ in range(n)] for _ in range(rank)]
    if n > 1 and draw.random() < 0.5:
        entries[0][0] = "0"
    rows = xl.Matrix(entries, field)
    mix = [
        [int(i == j) if i < rank else draw.randint(-2, 2) for j in range(rank)] for i in range(m)
    ]
    draw.shuffle(mix)
    return store_of(mix @ rows)


@pytest.mark.parametrize(("method", "terms", "field"), CASES)
@settings(max_examples=6)
@given(st.integers(1, 4), st.integers(0, 1), st.integers(0, 1), st.booleans(), st.integers(0, 999))
def test_each_method_agrees_with_the_core(method, terms, field, rank, down, across, unlucky, seed):
    matrix = sample(terms, field, rank + down, rank + across, rank, Random(seed))
    if not hasattr(matrix.domain, "generators"):
        return
    with pytest.MonkeyPatch.context() as patch:
        if unlucky:
            patch.setattr(primes, "source", unlucky_first)
            patch.setattr(evaluation, "_random_primes", lambda *_: unlucky_first(2**21))
        cleared = adjugates.polynomial_rows(matrix)
        found = adjugates.solver(matrix, cleared, method, refuse)
        expected = plain(matrix, FIRST)
        if found is None:
            assert unlucky or isinstance(matrix.domain, Expressions) or not expected.rank
            return
        assert found.rank == expected.rank
        block = matrix.take(found.pivot_rows, found.pivot_cols)
        assert matrix.domain.equal(found.minor(), plain(block, FIRST).determinant())
        for mine, theirs in ((found, expected), (found.transposed(), expected.transposed())):
            mine, theirs = Reduction(mine), Reduction(theirs)
            assert mine.nullspace.equals(theirs.nullspace)
            if not down and not across and found.rank == rank:
                assert mine.inverse().equals(theirs.inverse())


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
    found = pickle.loads(pickle.dumps(xl.solution_set(A, b)))
    assert (
        found.particular.to_sympy().xreplace(point)
        == A.xreplace(point)
        .to_DM()
        .to_field()
        .lu_solve(b.xreplace(point).to_DM().to_field())
        .to_Matrix()
    )
    assert xl.det(A).xreplace(point) == A.xreplace(point).to_DM().det()


def test_number_fields_at_size():
    A, b = workloads.biquadratic(12)
    assert xl.Matrix(A) @ xl.solve(A, b) == b
    assert xl.det(A) == xl.plu(A).det()
    A, zero = workloads.eigenvector(9)
    vector = xl.nullspace(A)
    assert vector.shape == (9, 1) and xl.Matrix(A) @ vector == zero


def test_interpolation_reports_progress_and_uses_the_executor():
    A, heard = workloads.polynomial(9, 2)[0], []
    with ProcessPoolExecutor(1) as pool:
        calls, submit = [], pool.submit
        pool.submit = lambda *arguments: calls.append(1) or submit(*arguments)
        found = xl.det(A, executor=pool, progress=lambda done, _: heard.append(done))
    assert found == xl.det(A) and len(calls) > 2
    assert heard == sorted(heard) and len([x for x in heard if x > 100]) > 2


def test_an_answer_that_fits_the_limit_is_given():
    A = workloads.generic(6)[0]
    with xl.limits(terms=720):
        assert len(xl.det(A).args) == 720
    with xl.limits(terms=719), pytest.raises(xl.LimitError, match="^Use expand=False"):
        xl.det(A)


def test_a_product_is_measured_and_not_estimated():
    x = polynomials.ring(6, 0).gens()
    a = sum(x[1:], x[0]) * (x[0] * x[1] + x[2] * x[3] + x[4] * x[5] + x[0] ** 3 + x[1] ** 5 + 1)
    with xl.limits(terms=len(a * a)):
        assert growth.multiply(a, a) == a * a
    with xl.limits(terms=len(a * a) - 1), pytest.raises(xl.LimitError):
        growth.multiply(a, a)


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


def test_a_determinant_that_vanishes_only_modulo_a_large_prime():
    def entry(i, j):
        return f"{(i * i * j + 3 * j * j * i + j**3) % 7 - 3}+({(i**3 * j + j * j + i) % 5 - 2})*x"

    rows = [[entry(i, j) for j in range(11)] for i in range(12)]
    assert xl.det([[*row, f"-({row[0]})"] for row in rows], field=xl.GF(2**127 - 1)) == 0
