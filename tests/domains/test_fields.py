import pickle
from fractions import Fraction

import galois
import pytest
import sympy
from support.samples import Sqrt5Field

import exactlu as xl
from exactlu.domains.domain import Domain


@pytest.mark.parametrize(
    ("text", "field"),
    [
        ("1/2 -3 7/5", None),
        ("1 0", "GF(2)"),
        ("3 5", "GF(7)"),
        ("3 -5 2^100", "GF(2^127-1)"),
        ("2 87 255", "GF(2^8)"),
        ("3 5 8", "GF(9)"),
        ("2 a^40+1", "GF(2^64)"),
        ("I 1/2+3*I", None),
        ("sqrt(2) 2^(1/3)+1", None),
        ("cos(pi/7) sqrt(1+I)", None),
        ("x 1/(x+y) x^2-y^2", None),
        ("x 1/(x+1) x^2+4", "GF(5)"),
        ("x+3 1/(x-3)", "GF(2^61-1)"),
        ("sin(x) cos(x)+sqrt(2)", None),
        ("pi exp(1)", None),
        ("r 1/2", Sqrt5Field()),
    ],
)
def test_every_field_conforms(text, field):
    A = xl.Matrix(text, field)
    assert A.field.check(A.tolist()[0]) is None
    assert pickle.loads(pickle.dumps(A)) == A


@pytest.mark.parametrize("operation", ["add", "sub", "mul", "div"])
def test_conformance_finds_a_broken_field(operation):
    broken = type("Broken", (Sqrt5Field,), {operation: lambda self, a, b: (a[0] + b[1], b[0])})
    with pytest.raises(xl.InputError, match="breaks the law"):
        broken().check(["r"])


def test_a_users_field_serves_every_operation():
    field = Sqrt5Field()
    A = xl.Matrix("1 r; r 2", field)
    assert xl.det(A) == (-3, 0)
    assert xl.plu(A).verify()
    assert A @ xl.inverse(A) == xl.Matrix.identity(2, field)
    assert xl.solve(A, ["r", 5]) == [(0, 1), (0, 0)]
    assert xl.rank("1 r; r 5", field=field) == 1
    assert "1*r" in str(xl.explain(A, [1, 0]))
    assert xl.ldl(A).verify()
    assert xl.closed_form(A).verify()
    assert "det A" in str(xl.closed_form(A))
    assert hash(xl.Matrix("1/2 0", field)) == hash(xl.Matrix("1/2 0"))
    with pytest.raises(xl.InputError, match="largest"):
        xl.plu(A, "largest")
    with pytest.raises(xl.InputError, match="row 1, column 2"):
        xl.Matrix("1 q", field)


def test_a_further_solve_takes_quadratically_many_products():
    class Counting(Sqrt5Field):
        products = 0

        def mul(self, a, b):
            Counting.products += 1
            return super().mul(a, b)

    n = 16
    f = xl.plu([[Fraction(1, i + j + 1) for j in range(n)] for i in range(n)], field=Counting())
    assert Counting.products > n**3 / 4
    Counting.products = 0
    f.solve([1] * n)
    assert Counting.products < 2 * n * n


@pytest.mark.parametrize("order", [4, 9, 2**8, 5**3, 2**16, 3**10])
def test_default_modulus_is_conways(order):
    p, k = sympy.perfect_power(order)
    assert xl.GF(order) == xl.GF(order, int(galois.conway_poly(int(p), int(k))))


@pytest.mark.parametrize(
    ("spec", "field"),
    [
        ("QQ", xl.QQ),
        ("GF(7)", xl.GF(7)),
        ("GF(2**8)", xl.GF(256)),
        ("GF(2^8, modulus=283)", xl.GF(256, "x^8+x^4+x^3+x+1")),
        (sympy.QQ, xl.QQ),
        (sympy.ZZ, xl.QQ),
        (sympy.GF(7), xl.GF(7)),
    ],
)
def test_a_field_is_recognised_by_each_of_its_names(spec, field):
    assert xl.Matrix("1", spec).field == field == xl.Matrix("1", str(field)).field


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: xl.GF(26), "prime or a power"),
        (lambda: xl.GF(1), "prime or a power"),
        (lambda: xl.GF(-7), "prime or a power"),
        (lambda: xl.GF(7.0), "integer order"),
        (lambda: xl.GF(7, 3), "no modulus"),
        (lambda: xl.GF(4, 5), "has factors"),
        (lambda: xl.GF(4, 11), "degree 2"),
        (lambda: xl.GF(4, "x*y+1"), "one variable"),
        (lambda: xl.GF(2**65), "modulus="),
        (lambda: xl.Matrix("1", sympy.GF(9)), "modulo 9"),
        (lambda: xl.Matrix("1", sympy.RR), "not exact"),
        (lambda: xl.Matrix("1", "reals"), "names no field"),
        (lambda: xl.Matrix("1 1/7", "GF(7)"), "row 1, column 2: a denominator"),
        (lambda: xl.Matrix("x/7", "GF(7)"), "denominator"),
        (lambda: xl.Matrix("1/(x+7-x)", "GF(7)"), "denominator"),
        (lambda: xl.Matrix("sqrt(2)", "GF(7)"), "not an element"),
        (lambda: xl.Matrix("sqrt(2)", "QQ"), "not an element"),
        (lambda: xl.Matrix("9", "GF(9)"), "numbered from 0 to 8"),
        (lambda: xl.Matrix("3*a", "GF(9)"), "ambiguous"),
        (lambda: xl.Matrix("b", "GF(9)"), "polynomial in a"),
        (lambda: 3 * xl.Matrix("1", "GF(9)"), "ambiguous"),
        (lambda: xl.Matrix("1", "GF(4)") @ xl.Matrix("1", "GF(16)"), "no common field"),
        (lambda: xl.Matrix("1", "GF(3)") + xl.Matrix("1", "GF(5)"), "no common field"),
        (lambda: xl.Matrix("x") + xl.Matrix("1", "GF(5)"), "no common field"),
    ],
)
def test_a_bad_field_or_entry_is_refused_with_its_reason(make, message):
    with pytest.raises(xl.InputError, match=message):
        make()


def test_entries_of_an_extension_field_are_digits_or_polynomials():
    assert xl.Matrix("a+1 -1 5 -5 2*a a^2 1/2", "GF(9)").tolist() == [[4, 2, 5, 7, 6, 4, 2]]
    assert xl.Matrix([[sympy.Symbol("a") + 1]], "GF(4)") == [[3]]
    assert ("a" * xl.Matrix("1 2", "GF(4)")).tolist() == [[2, 3]]
    assert (xl.Matrix("2", "GF(3)") @ xl.Matrix("3", "GF(9)")).tolist() == [[6]]


def test_extra_methods_of_a_users_field_are_never_called():
    """They may even have the names of the members of `Domain`."""
    names = {name for name in dir(Domain) if name[0] != "_"} - set(dir(xl.Field))
    helpers = dict.fromkeys([*names, *(f"_{name}" for name in names)], lambda *_: 1 / 0)
    field = type("Busy", (Sqrt5Field,), helpers)()
    A = xl.Matrix("2 1; 1 3", field)
    assert xl.det(A) == (5, 0)
    assert xl.plu(A).verify()
    assert (A @ A).field is field


@pytest.mark.parametrize("field", [xl.QQ, xl.GF(7), xl.GF(9), xl.Matrix("x").field], ids=str)
def test_a_built_in_field_shows_only_the_members_of_field(field):
    assert isinstance(field, xl.Field)
    assert xl.Matrix("1", field).field is field
    assert {x for x in dir(field) if x[0] != "_"} - {"order", "degree", "modulus"} == {
        *"convert add sub mul div is_zero characteristic to_value to_text".split(),
        *"conjugate compare_abs check".split(),
    }
