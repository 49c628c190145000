"""Matrices whose rank is hidden by identities, some true on part of the plane, against mpmath."""

from contextlib import suppress

import sympy
from hypothesis import given
from hypothesis import strategies as st
from support.mpmath_oracle import OutOfRange, Undefined, is_close, mp, mpmath_value
from support.oracles import leibniz_determinant
from sympy import Abs, I, cos, exp, gamma, log, pi, sin, sqrt

import exactlu as xl
from exactlu.symbolic.functions.catalog import KNOWN_FUNCTIONS

z, w = sympy.symbols("z w")
r, p, n = (
    sympy.Symbol("r", real=True),
    sympy.Symbol("p", positive=True),
    sympy.Symbol("n", integer=True),
)
Q = sympy.Rational
LEAST_DECIDED = 0.7  # the share of the matrices that must get an answer
POINTS = [
    dict(zip((z, w, r, p, n), map(sympy.S, values)))
    for values in [
        (Q(5, 7), Q(3, 11), Q(2, 3), Q(7, 5), 3),
        (Q(-9, 4), Q(-2, 5), Q(-13, 4), Q(1, 3), -2),
        (Q(1, 3) + 4 * I, -2 - I / 3, Q(9, 2), Q(17, 4), 1),
        (-Q(7, 2) - I, -1 + 5 * I, Q(-1, 5), 2, -1),
        (-2, 3, -1, 1, 0),
        (0, -1, 0, 3, 2),
        (3 * I, -I / 2, 4, Q(1, 2), 4),
    ]
]
# Each is a pair that is equal everywhere, or only somewhere.
PAIRS = [
    lambda u, v: (sqrt(u**2), u),
    lambda u, v: (sqrt(u**2), Abs(u)),
    lambda u, v: (sqrt(u * v), sqrt(u) * sqrt(v)),
    lambda u, v: (sqrt(1 / u), 1 / sqrt(u)),
    lambda u, v: (sqrt(u**2 + 2 * u + 1), u + 1),
    lambda u, v: (sqrt(exp(u)), exp(u / 2)),
    lambda u, v: ((u**3) ** Q(1, 3), u),
    lambda u, v: (u ** (v + 1), u * u**v),
    lambda u, v: ((u**2) ** v, u ** (2 * v)),
    lambda u, v: (log(u * v), log(u) + log(v)),
    lambda u, v: (log(u**2), 2 * log(Abs(u))),
    lambda u, v: (log(1 / u), -log(u)),
    lambda u, v: (log(exp(u)), u),
    lambda u, v: (exp(u + v), exp(u) * exp(v)),
    lambda u, v: (exp(2 * pi * I * u + v), exp(v)),
    lambda u, v: (sin(u + v), sin(u) * cos(v) + cos(u) * sin(v)),
    lambda u, v: (sympy.tan(u) * cos(u), sin(u)),
    lambda u, v: (sqrt(1 - sin(u) ** 2), cos(u)),
    lambda u, v: (sqrt(sympy.cosh(u) ** 2 - 1), sympy.sinh(u)),
    lambda u, v: (sympy.asin(sin(u)), u),
    lambda u, v: (sympy.asin(u) + sympy.acos(u), pi / 2),
    lambda u, v: (sympy.atan(u) + sympy.atan(1 / u), pi / 2),
    lambda u, v: (sympy.atan2(u, v), sympy.atan(u / v)),
    lambda u, v: (sympy.acosh(u), log(u + sqrt(u**2 - 1))),
    lambda u, v: (sympy.atanh(u), log((1 + u) / (1 - u)) / 2),
    lambda u, v: (Abs(u) ** 2, u * sympy.conjugate(u)),
    lambda u, v: (Abs(u * v), Abs(u) * Abs(v)),
    lambda u, v: (sympy.sign(u) * Abs(u), u),
    lambda u, v: (sympy.sign(u) ** 2, sympy.S.One),
    lambda u, v: (sympy.conjugate(sqrt(u)), sqrt(sympy.conjugate(u))),
    lambda u, v: (sympy.re(u) + I * sympy.im(u), u),
    lambda u, v: (sympy.Max(u, v) + sympy.Min(u, v), u + v),
    lambda u, v: (sympy.Max(u, 0), u * sympy.Heaviside(u)),
    lambda u, v: (sympy.Heaviside(u) ** 2, sympy.Heaviside(u)),
    lambda u, v: (sympy.Piecewise((u, u > v), (v, True)), sympy.Max(u, v)),
    lambda u, v: (sympy.KroneckerDelta(u, v) * u, sympy.KroneckerDelta(u, v) * v),
    lambda u, v: (sympy.floor(u) + sympy.frac(u), u),
    lambda u, v: (sympy.ceiling(u), sympy.floor(u) + 1),
    lambda u, v: (sympy.sinc(u) * u, sin(u)),
    lambda u, v: (gamma(u + 1), u * gamma(u)),
    lambda u, v: (sympy.binomial(u, v), sympy.binomial(u, u - v)),
    lambda u, v: (sympy.erf(u) + sympy.erfc(u), sympy.S.One),
]
SLOW_IN_MPMATH = ("ellip", "polylog", "hyper", "zeta", "dirichlet", "rgamma", "Ynm")
FUNCTION_KEYS = [key for key in KNOWN_FUNCTIONS if not key[0].__name__.startswith(SLOW_IN_MPMATH)]


def _call_or_first_argument(key, *arguments):
    function, arity = key
    try:
        return function(*arguments[:arity])
    except (ValueError, TypeError, NotImplementedError, ZeroDivisionError):
        return arguments[0]


def _pair_or_arguments(pair, u, v):
    try:
        return pair(u, v)
    except (ValueError, TypeError):
        return u, v


LEAVES = st.sampled_from(
    [z, w, r, p, n, -p, r - 1, z + w, I * r, 2 * n, Q(1, 2), Q(-3), sqrt(2), pi]
)
TERMS = st.one_of(
    LEAVES,
    st.builds(_call_or_first_argument, st.sampled_from(FUNCTION_KEYS), *[LEAVES] * 4),
    st.builds(lambda a, b, c: a * b + c, LEAVES, LEAVES, LEAVES),
)
ARGUMENTS = st.one_of(LEAVES, LEAVES, TERMS)
SOMETIMES_EQUAL = st.builds(_pair_or_arguments, st.sampled_from(PAIRS), ARGUMENTS, ARGUMENTS)


def matrix_value(M, point):
    """Return the mpmath matrix of the values of M at the point."""
    return mp.matrix([[mpmath_value(x, point) for x in row] for row in M.tolist()])


def matrices_agree(A, B):
    """True if two mpmath matrices are equal up to rounding."""
    return all(is_close(a, b, mp.mnorm(A, 1) + 1) for a, b in zip(A, B))


def test_most_matrices_are_decided_and_right_wherever_no_condition_vanishes():
    outcomes = []

    @given(SOMETIMES_EQUAL, TERMS, LEAVES, st.booleans())
    def check(pair, term, leaf, transposed):
        outcomes.append(check_answers(pair, term, leaf, transposed))

    check()
    assert outcomes.count("decided") >= LEAST_DECIDED * len(outcomes)


def check_answers(pair, term, leaf, transposed):
    """Assert that the answers for one matrix are right.

    Return "decided", or why there were no answers: "refused" or "not finite".
    """
    A = sympy.Matrix([[pair[0], term, 1], [pair[1] * leaf, term * leaf, leaf]])
    A = A.T if transposed else A
    b = [1, leaf, term][: A.rows]
    if A.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
        return "not finite"
    try:
        f, solutions, det = xl.pluq(A), xl.solution_set(A, b), xl.det(A[:2, :2])
        factors = list(f)
        factor_conditions, solution_conditions = f.conditions, solutions.conditions
    except (xl.UndecidableError, xl.LimitError, xl.InputError):
        return "refused"
    for point in POINTS:
        try:
            A_at_point, b_at_point = matrix_value(A, point), matrix_value(sympy.Matrix(b), point)
        except Undefined:
            continue
        with suppress(Undefined):
            assert is_close(
                mpmath_value(det, point),
                leibniz_determinant(A_at_point[:2, :2].tolist()),
                mp.mnorm(A_at_point, 1) ** 2,
            )
        with suppress(OutOfRange):
            if _none_vanishes(factor_conditions, point):
                P, L, U, R = (matrix_value(factor, point) for factor in factors)
                assert matrices_agree(A_at_point, P * L * U * R), point
                singular_values = mp.svd_c(A_at_point * mp.mpc(1), compute_uv=False)
                assert f.rank == sum(
                    x > 1e-40 * (1 + max(singular_values)) for x in singular_values
                ), point
            if solutions.consistent and _none_vanishes(solution_conditions, point):
                x = matrix_value(sympy.Matrix(solutions.particular), point)
                assert matrices_agree(b_at_point, A_at_point * x), point
    return "decided"


def _none_vanishes(conditions, point):
    """True if every condition is defined and nonzero at the point."""
    with suppress(Undefined):
        return all(abs(mpmath_value(x, point)) > 1e-15 for x in conditions)
    return False
