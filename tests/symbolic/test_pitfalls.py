"""Answers that are easily got wrong: guesses of SymPy's, realness, binding, and foreign types."""

import pickle
from fractions import Fraction

import gmpy2
import mpmath
import pytest
import sympy
from sympy import Rational as Q
from sympy import sqrt, symbols
from sympy.physics import units
from sympy.polys.matrices import DomainMatrix

import exactlu as xl

x, z, t = symbols("x z t")
n, k = symbols("n k", integer=True)
X, M = sympy.IndexedBase("X"), sympy.MatrixSymbol("M", 2, 2)


def is_near(value, expected):
    """True if a SymPy number is within 1e-12 of `expected`."""
    return abs(complex(sympy.N(value, 40)) - complex(expected)) < 1e-12


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        (sympy.cos(x).series(x, 0, 2), "removeO"),
        ("sqrt(-4,0)-2*I", "does not take 2 arguments"),
        ("sqrt(27,3)", "does not take 2 arguments"),
        ("besselj(x)", "does not take 1 argument"),
        ((sympy.QQ.old_poly_ring(x) / [x**2 + 1]).convert(x), "row 1, column 1"),
    ],
    ids=str,
)
def test_what_is_no_element_of_a_field_is_refused(entry, message):
    with pytest.raises(xl.InputError, match=message):
        xl.rank([[entry]])


def test_ldl_accepts_special_functions():
    assert xl.ldl("2 zeta(x); zeta(x) 3").verify()


def test_ldl_refuses_a_complex_symmetric_matrix():
    with pytest.raises(xl.InputError, match="not Hermitian"):
        xl.ldl("1 I; I 1")


def test_ldl_solve_keeps_a_derivative_that_only_b_has():
    (solution,) = xl.ldl("q(t)").solve(["diff(q(t),t)*Heaviside(t-2)"])
    assert solution.subs(sympy.Function("q")(t), t).doit().subs(t, 4) == sympy.Rational(1, 4)


def test_cholesky_does_not_count_a_phase_as_real():
    L = xl.cholesky("1 exp(I*k/2)+exp(-I*k/2); exp(I*k/2)+exp(-I*k/2) 5")
    assert is_near(L.H.subs({"k": "pi/2"})[0, 1], 2**0.5)


def test_realness_does_not_leak_from_a_factor_into_other_matrices():
    L = xl.ldl("x").L
    assert L == xl.Matrix("1")
    assert xl.rank(xl.Matrix("1") @ "im(x)") == 1
    assert xl.rank(L @ "im(x)") == 1


def test_ldl_accepts_a_hermitian_matrix_written_with_conjugate():
    c = sympy.conjugate(z)
    assert xl.ldl([[1, 1, z], [1, 2, c], [c, z, 5]]).L[2, 1].subs(z, sympy.I) == 2 * sympy.I


def test_sympys_numerical_guess_is_not_taken_as_a_proof_of_zero():
    assert xl.rank("abs(acosh(1.000001))") == 1
    assert xl.cholesky("acosh(1.000001)^2").nnz == 1
    assert is_near(xl.Matrix("exp(2*atanh(x))").subs({"x": "0.9999999"})[0, 0], 19999999)
    assert xl.cholesky("x*acosh(1.000001)").nnz == 1


def test_log_keeps_its_base():
    A = [[sympy.parse_expr(f"log(x, {base})", evaluate=False) for base in (2, 10)], [1, 1]]
    assert is_near(sympy.sympify(xl.det(A)).subs(x, 2), 1 - mpmath.log10(2))


def test_binomial_is_not_symmetric_at_negative_integers():
    det = xl.det([[1, 1], [sympy.binomial(n, k), sympy.binomial(n, n - k)]])
    assert sympy.sympify(det).subs({n: -1, k: 1}) == 1


def test_conditions_exclude_the_pole_of_a_function_given_as_text():
    assert xl.lu("1 besselj(-1/3,x); 0 1").conditions == [x]


def test_subs_reaches_indexed_symbols_in_a_sum():
    assert xl.Matrix([[sympy.Sum(X[k], (k, 1, 2))]]).subs({X[1]: 5, X[2]: 6})[0, 0] == 11


def test_subs_of_a_bound_writes_out_a_sum():
    assert xl.Matrix([[sympy.Sum(X[k], (k, 1, n))]]).subs({n: 2})[0, 0] == X[1] + X[2]


def test_exp_of_a_short_decimal_is_proved_nonzero():
    assert xl.rank("exp(1.0001)") == 1


def test_ldl_accepts_elements_of_a_matrix_symbol():
    assert xl.ldl([[M[0, 0]]]).D[0, 0] == M[0, 0]


def test_polynomials_modulo_p_keep_their_characteristic():
    A = [[sympy.Poly(entry, x, modulus=7) for entry in row] for row in [[x, 2 * x], [4, 1]]]
    assert (A[0][0] * A[1][1] - A[0][1] * A[1][0]).is_zero
    assert xl.rank(A) == 1


def test_tangent_of_a_rational_angle_is_decided():
    assert xl.rank("sin(pi/17) cos(pi/17); tan(pi/17) 1") == 1


def test_sympy_cyclotomic_field_is_decided():
    K = sympy.QQ.cyclotomic_field(3)
    z = K([1, 0])
    A = DomainMatrix([[z, K.one], [K.one, z**2]], (2, 2), K)
    assert xl.rank(A) == A.rank() == 1


def test_coefficients_modulo_p_are_reduced():
    assert all(abs(c) < 7 for c in xl.det("2 x; 1 1", field="GF(7)").atoms(sympy.Integer))


@pytest.mark.parametrize("floats", ["short", "binary"])
@pytest.mark.parametrize("kind", [sympy.Float, gmpy2.mpfr])
def test_tiny_float_of_sympy_or_gmpy2_is_not_zero(kind, floats):
    assert xl.Matrix([[kind("1e-400")]], floats=floats).nnz == 1


def test_galois_scalars_of_another_field_are_refused_at_any_size():
    import galois

    five = galois.GF(9, irreducible_poly="x^2+1", compile="python-calculate")(5)
    for n in (4, 40):
        with pytest.raises(xl.InputError):
            xl.Matrix([[1] + [five] * (n - 1)] * n, field="GF(9)")


def test_scalars_of_flint_and_sympy_domains_are_accepted():
    import flint

    K = flint.fq_default_ctx(3, 2)
    assert xl.Matrix([[K.gen()]]) == xl.Matrix("a", "GF(9)")
    assert xl.Matrix([[sympy.ZZ_I(1, 1)]]) == "1+I"


def test_a_solution_keeps_its_physical_units():
    N, m = units.newton, units.meter
    assert list(xl.solve([[1, 1], [3 * m, 0]], [-8000 * N, -28000 * N * m])) == [
        -28000 * N / 3,
        4000 * N / 3,
    ]


def test_normal_equations_with_symbolic_sums_are_solved():
    """The normal equations of a straight line. The points (0, 1), (1, 3), (2, 4) give 7/6 + 3x/2."""
    x, y = sympy.IndexedBase("x"), sympy.IndexedBase("y")
    i, n = symbols("i n", integer=True, positive=True)
    Sx, Sxx, Sy, Sxy = (sympy.Sum(e, (i, 1, n)) for e in (x[i], x[i] ** 2, y[i], x[i] * y[i]))
    line = sympy.Matrix(xl.solve([[n, Sx], [Sx, Sxx]], [Sy, Sxy]))
    assert list(line.xreplace({Sx: 3, Sxx: 5, Sy: 8, Sxy: 11}).subs(n, 3)) == [Q(7, 6), Q(3, 2)]


def test_the_root_of_the_square_of_a_positive_function_is_that_function():
    q = sympy.Symbol("q", positive=True)
    assert xl.rank([[sqrt(sympy.cosh(q) ** 2 - 1) - sympy.sinh(q)]]) == 0


def test_a_private_method_of_a_users_field_overrides_nothing():
    class Rationals(xl.Field):
        def convert(self, value):
            return Fraction(value)

        def add(self, a, b):
            return a + b

        def sub(self, a, b):
            return a - b

        def mul(self, a, b):
            return a * b

        def div(self, a, b):
            return a / b

        def is_zero(self, a):
            return a == 0

        def _product(self, items):
            return sum(items)

    assert xl.det("2 1; 1 3", field=Rationals()) == 5


f, p, r = sympy.Function("f"), sympy.Symbol("p", nonnegative=True), sympy.Symbol("r", real=True)
TINY = "sqrt(acosh(1000001/1000000)^2)"  # which SymPy takes for 0


def one_by_one(entry):
    """Return the 1×1 matrix with this entry."""
    return xl.Matrix([[entry]])


def test_a_derivative_that_sympy_cannot_take_stays():
    for body in (sympy.zeta(x), sympy.Abs(x), sympy.zeta(x + sympy.pi)):
        assert one_by_one(f(x).diff(x)).subs({f(x): body}).nnz == 1
        assert xl.det([[body.diff(x)]]).has(sympy.Derivative)


def test_subs_respects_bound_variables():
    assert one_by_one(sympy.Sum(X[k], (k, 0, n))).subs({X[k]: k**2, n: 3}) == "14"
    assert one_by_one(sympy.Sum(f(k), (k, 0, 3))).subs({f(k): k}) == "6"
    transform = one_by_one(sympy.LaplaceTransform(x * f(t), t, z))
    assert transform.subs({x: t})[0, 0].free_symbols == {t, z}
    assert transform.subs({f(t): t})[0, 0].doit(noconds=True) == x / z**2


def test_pickling_and_latex_keep_a_number_that_sympy_takes_for_zero():
    for entry in (f(x).diff(x), f(t, x).diff(t), X[x], sympy.hyper([x], [2], t), sympy.exp(t / x)):
        A = one_by_one(entry).subs({x: TINY})
        assert pickle.loads(pickle.dumps(A))[0, 0] == A[0, 0]
        assert "acosh" in A.latex()


def test_b_is_not_real_even_where_the_rank_depends_on_realness():
    solutions = xl.ldl([[1, 0], [0, abs(x) ** 2 - x**2]]).solution_set([sympy.im(x), 0])
    assert solutions.particular[0] == sympy.im(x)


def test_a_constant_of_integration_proves_nothing():
    with pytest.raises(xl.UndecidableError):
        xl.rank(
            one_by_one(sympy.Integral(f(x), x)).subs({x: x + 1})
            - one_by_one(sympy.Integral(f(x + 1), x))
        )


@pytest.mark.parametrize(
    "entry",
    [
        sympy.Piecewise(
            ((1 + sqrt(p * r + p)) * (sqrt(r + 1) - sqrt(r + 1).conjugate()), p * r + p >= 0),
            (0, True),
        ),
        sympy.Piecewise((1, sympy.Eq(r, 0) | sympy.Eq(1 / r, 2)), (0, True))
        - sympy.KroneckerDelta(r, Q(1, 2)),
        sympy.KroneckerDelta(x, 0) * (1 + sympy.Sum(k / x, (k, 1, n))),
    ],
)
def test_an_entry_that_is_nonzero_only_on_a_set_of_measure_zero_is_kept(entry):
    assert one_by_one(entry).nnz == 1


@pytest.mark.parametrize(
    ("entry", "pole"),
    [
        (sympy.Product(x + k, (k, 3, 0)), -2),
        (sympy.Sum(1 / (x + k), (k, 3, 0)), -1),
        (sympy.hyper([1, 1], [2], x), 1),
        (sympy.hyper([1], [x], 1), -1),
        (sympy.assoc_laguerre(Q(1, 2), x, t, evaluate=False), Q(-3, 2)),
        (sympy.SingularityFunction(x, 3, -1), 3),
    ],
)
def test_a_condition_vanishes_at_the_pole(entry, pole):
    assert any(c.doit().subs(x, pole) == 0 for c in xl.plu([[1, entry]]).conditions)


def test_a_bound_variable_is_only_as_real_as_its_range():
    assert one_by_one(sympy.Sum(k, (k, sympy.I, sympy.I + 2))).H != "3+3*I"
    for entry in (sympy.Integral(sympy.log(p), (p, -1, 1)), sympy.Integral((-1) ** n, (n, 0, 1))):
        assert one_by_one(entry).H[0, 0] != entry


def test_an_inequality_that_is_not_needed_makes_nothing_real():
    entry = sympy.Piecewise((z - z.conjugate(), (z > 0) | (x > 0)), (0, True))
    assert one_by_one(entry).subs({x: 1}).subs({z: "I"}) == "2*I"


def test_a_quantity_of_no_given_size_is_not_one_metre():
    length = units.Quantity("some_length")
    units.systems.SI.set_quantity_dimension(length, units.length)
    assert one_by_one(length - units.meter).nnz == 1


def test_a_degree_need_not_be_an_integer():
    entry = one_by_one(sympy.chebyshevt(z, x)).subs({z: -p - 1, x: -t})[0, 0]
    assert entry.args == (-p - 1, -t)


def test_an_entry_that_only_might_be_at_a_pole_is_accepted():
    for entry in (sympy.hyper([x, z], [t], 1), sympy.binomial(-1, n), sympy.expint(x, 0)):
        assert xl.det([[entry]]) == entry


def test_subs_sets_the_symbolic_order_of_a_derivative():
    assert one_by_one(sympy.Derivative(f(x), (x, n)) + t).subs({t: 2, n: 1}) == "diff(f(x),x)+2"


def test_subs_refuses_two_values_for_one_term():
    with pytest.raises(xl.InputError, match="two values"):
        one_by_one(sympy.Sum(X[k], (k, 1, 3))).subs({X[k]: k, X[2]: 7})


def test_a_bound_variable_has_the_assumptions_of_its_range():
    count = sympy.Symbol("K", integer=True, positive=True)
    assert one_by_one(sympy.Sum(sympy.KroneckerDelta(count, x), (count, 0, 3))).subs({x: 0}) == "1"
    assert (
        xl.rank(one_by_one(sympy.Integral(sympy.sin(sympy.pi * n * x), (n, 0, 1))).subs({x: 1}))
        == 1
    )
    for real in (sympy.Sum(r**k, (k, 0, count)), sympy.Integral(sqrt(p), (p, 0, 1))):
        assert one_by_one(real).H == one_by_one(real)


def test_a_split_on_one_inequality_keeps_the_poles_of_another():
    either, one_side = (sympy.Piecewise((1, c), (0, True)) for c in ((r >= 0) | (1 / r > 1), r > 0))
    assert xl.rank([[either - one_side]]) == 1


def test_subs_leaves_no_dummy_free_and_misses_no_term():
    assert one_by_one(sympy.Integral(X[1] * f(t), t)).subs({X[1]: t})[0, 0].free_symbols == {t}
    assert one_by_one(sympy.Sum(f(k), (k, 1, n)) - f(2)).subs({f(2): 7, n: 2}) == "f(1)"
    assert xl.Matrix([[f(1), f(2)]]).subs({f(1): f(2), f(2): f(1)}) == "f(2) f(1)"


def test_a_rewriting_neither_gains_nor_hides_a_pole():
    assert xl.Matrix("besselj(n,-x)").subs({"n": 2}).subs({"x": 0}) == "0"
    assert (
        one_by_one(sympy.jacobi(z, t, r, x)).subs({r: t}).subs({t: "-1/2", z: 2}) == "3*x^2/4-3/8"
    )
    with pytest.raises(xl.InputError, match="divides by zero"):
        xl.Matrix("besselk(0,log(6)-log(2)-log(3))")


def test_bounds_out_of_order_give_the_variable_no_sign():
    y = sympy.Symbol("y")
    A = xl.Matrix([[sympy.Sum(sympy.sqrt(y), (y, 1, -3))]])
    assert A.H != A


def test_an_even_prime_is_two():
    assert xl.rank([[sympy.Symbol("e", even=True, prime=True) - 2]]) == 0
