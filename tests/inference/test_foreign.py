"""Other libraries' ring elements, compared with those libraries' own arithmetic."""

import itertools
import random

import flint
import galois
import numpy as np
import pytest
import sympy
from sympy import GF, QQ, ZZ, I, Poly, sqrt
from sympy.polys.agca.extensions import FiniteExtension
from sympy.polys.domains.modularinteger import ModularIntegerFactory
from sympy.polys.matrices import DomainMatrix
from sympy.polys.puiseux import puiseux_ring

import exactlu as xl

x, y = sympy.symbols("x y")
BIG_PRIME = 2**89 - 1
GALOIS_GF9 = galois.GF(
    9, irreducible_poly="x^2+1", primitive_element=4, verify=False, compile="python-calculate"
)
GALOIS_GF3 = galois.GF(3, compile="python-calculate")
QUOTIENT = QQ.old_poly_ring(x) / [x**2 + 1]
SQRT2_FIELD = QQ.algebraic_field(-sqrt(2))


def extension(modulus, /, **options):
    return FiniteExtension(Poly(modulus, x, **options))


def domain_matrix_2x2(rows, ring):
    return DomainMatrix([[ring.convert(a) for a in row] for row in rows], (2, 2), ring)


@pytest.mark.parametrize(
    ("t", "p"),
    [
        (Poly(x, modulus=7), 7),
        (Poly(x, y, domain=GF(7)[x]), 7),
        (Poly(x, modulus=BIG_PRIME), BIG_PRIME),
        (GF(7)[x, y](x), 7),
        (GF(7).frac_field(x)(x), 7),
        (puiseux_ring("x", GF(7))[1], 7),
        (flint.nmod_poly([0, 1], 7), 7),
        (flint.fmpz_mod_poly_ctx(BIG_PRIME)([0, 1]), BIG_PRIME),
        (flint.nmod_mpoly_ctx.get(("y", "x"), modulus=7).gen(1), 7),
        (flint.fmpz_mod_mpoly_ctx.get(("x", "y"), modulus=BIG_PRIME).gen(0), BIG_PRIME),
        (Poly(x), 0),
        (QQ.frac_field(x)(x), 0),
        (sympy.EX(x), 0),
        (flint.fmpz_poly([0, 1]), 0),
        (flint.fmpq_poly([0, 1]), 0),
        (flint.fmpz_mpoly_ctx.get(("x",)).gen(0), 0),
        (flint.fmpq_mpoly_ctx.get(("y", "x")).gen(1), 0),
    ],
    ids=lambda value: type(value).__name__,
)
def test_polynomials_keep_their_characteristic_in_every_place(t, p):
    field, f = f"GF({p})" if p else None, t * t * 3 - t + 2
    expected = xl.Matrix("3x^2-x+2", field)
    results = (
        xl.Matrix([[f]]),
        xl.Matrix("1") * f,
        xl.Matrix("1") @ [[f]],
        xl.Matrix("y").subs({"y": f}),
    )
    assert all(A == expected and A.field.characteristic == p for A in results)
    assert xl.Matrix([xl.solve("2 0; 0 1", [f + f, t - t])], field) == [[expected[0, 0], 0]]
    assert xl.Matrix([[t - t]]).field.characteristic == p
    assert xl.rank([[t, t], [1, 1 + (p or 7)]]) == (1 if p else 2)
    for other in ("QQ", "GF(5)") if p else ():
        with pytest.raises(xl.InputError, match="row 1, column 2"):
            xl.Matrix([[1, f]], other)


@pytest.mark.parametrize(
    "ring",
    [GF(7)[x], GF(7).frac_field(x), GF(7).old_poly_ring(x), GF(7).old_frac_field(x)],
    ids=str,
)
def test_rings_modulo_p_keep_their_characteristic(ring):
    rows = [[x, 2 * x], [4, 1]]
    assert xl.rank(domain_matrix_2x2(rows, ring)) == xl.rank(rows, field=ring) == 1
    assert xl.Matrix([[domain_matrix_2x2(rows, ring)[0, 1]]]) == xl.Matrix("2x", "GF(7)")
    assert xl.Matrix(DomainMatrix.zeros((1, 1), ring)).field == xl.GF(7)


def test_fractions_and_variable_names_keep_their_meaning():
    for ring in (QQ.frac_field(x), QQ.old_frac_field(x), QQ.old_poly_ring(x, order="ilex")):
        assert xl.det(domain_matrix_2x2([[x / (2 * x + 1), 0], [0, 1]], ring)) == x / (2 * x + 1)
    assert xl.rank("7x", field=sympy.ring("x", GF(7))[0]) == 0
    assert xl.Matrix([[flint.fmpq_poly([1, 3], 2), flint.fmpq_poly([1], 2)]]) == "(1+3x)/2 1/2"
    positive = sympy.Symbol("x", positive=True)
    assert xl.det([[flint.fmpz_poly([0, 1]), positive], [1, 1]]) == 0
    assert xl.det([[flint.fmpz_mpoly_ctx.get(("I",)).gen(0) ** 2]]) == sympy.Symbol("I") ** 2


@pytest.mark.parametrize(
    ("p", "modulus"), [(3, [1, 0, 1]), (2, [1, 0, 1, 1]), (7, [3, 1]), (BIG_PRIME, [1, 0, 1])]
)
def test_finite_extensions_keep_their_modulus(p, modulus):
    context = flint.fq_default_ctx(modulus=flint.fmpz_mod_poly_ctx(p)(modulus))
    ring, k, rng = extension(modulus[::-1], modulus=p), len(modulus) - 1, random.Random(p)

    def number(digits):
        return sum(int(c) * p**i for i, c in enumerate(digits))

    field = xl.GF(p**k, number(modulus) if k > 1 else None)
    for _ in range(5):
        digits = [[rng.randrange(p) for _ in range(k)] for _ in range(4)]
        a, b, c, d = map(context, digits)
        sympy_elements = [ring.convert(Poly(f[::-1], x).as_expr()) for f in digits]
        rows = [sympy_elements[:2], sympy_elements[2:]]
        for A in ([[a, b], [c, d]], rows, DomainMatrix(rows, (2, 2), ring)):
            assert xl.Matrix(A).field == xl.Matrix(A, ring).field == field
            assert xl.det(A) == number((a * d - b * c).to_list())
        assert xl.Matrix([[a]]) * sympy_elements[1] == [[a * b]]
    assert xl.Matrix([[context.zero()]]).field == field


@pytest.mark.parametrize(
    ("modulus", "root"),
    [
        (x**2 + 1, I),
        (x**2 - 2, sqrt(2)),
        (x**3 - 2, sympy.cbrt(2)),
        (x - 3, 3),
        (x**3 - x - 1, sympy.CRootOf(x**3 - x - 1, 0)),
        (x**4 + x + 1, sympy.CRootOf(x**4 + x + 1, 3)),
    ],
    ids=str,
)
def test_extensions_of_the_rationals_keep_their_relation(modulus, root):
    for ring in (extension(modulus, domain=QQ), extension(modulus, domain=ZZ)):
        t = ring.generator
        rows = [[t, t**3], [t**2, t**4]]
        assert xl.rank(rows) == xl.rank(DomainMatrix(rows, (2, 2), ring)) == 1
        assert xl.Matrix([[t + 1, ring[y].ring.from_dict({(1,): t})]]) == [[root + 1, root * y]]


@pytest.mark.parametrize(
    "ring", [QQ.cyclotomic_field(3), QQ.cyclotomic_field(5), SQRT2_FIELD], ids=str
)
def test_algebraic_fields_keep_their_generator(ring):
    z = ring([1, 0])
    for last in (z**4, z):
        A = DomainMatrix([[z, z**3], [z**2, last]], (2, 2), ring)
        assert xl.rank(A) == xl.rank(A, field=ring) == A.rank()
    assert xl.Matrix([[ring[y].ring.from_dict({(1,): z})]]) == [[ring.ext.root.as_expr() * y]]
    assert xl.Matrix([[ring([3]), ring.zero]]) == "3 0"


def test_gaussian_numbers_and_floats_in_domains_are_read_exactly():
    assert xl.Matrix([[sympy.ZZ_I(1, 1), sympy.QQ_I(QQ(1, 2), -3)]]) == "1+I 1/2-3*I"
    for ring in (sympy.ZZ_I, sympy.CC, sympy.CC[x], sympy.EX, sympy.EXRAW):
        assert xl.det(domain_matrix_2x2([[I, 1], [1, 2 + I]], ring)) == 2 * I - 2
    ring = sympy.RealField(24)
    A = DomainMatrix([[ring(2**24 - 1) / 2**30]], (1, 1), ring)
    assert xl.Matrix(A, floats="binary") == "(2^24-1)/2^30"


SCALARS = [
    (GALOIS_GF9(5), xl.GF(9, "x^2+1"), 5),
    (GALOIS_GF3(2), xl.GF(3), 2),
    (flint.nmod(2, 3), xl.GF(3), 2),
    (flint.fmpz_mod_ctx(3)(2), xl.GF(3), 2),
    (ModularIntegerFactory(3, ZZ, True, GF(3))(2), xl.GF(3), 2),
    (flint.fq_default_ctx(3, 2).gen(), xl.GF(9), 3),
]


@pytest.mark.parametrize(("value", "value_field", "number"), SCALARS)
def test_scalars_keep_their_field_at_every_size(value, value_field, number):
    fields = (None, xl.QQ, xl.GF(2), xl.GF(3), xl.GF(9), xl.GF(9, "x^2+1"))
    for n, field, other in itertools.product((2, 40), fields, (1, 2**40)):
        other = other if value_field.degree == 1 and field in (None, xl.QQ, value_field) else 1
        rows = [[other] * n for _ in range(n)]
        rows[-1][-1] = value
        if field in (None, value_field) or (field.characteristic, value_field.degree) == (3, 1):
            A = xl.Matrix(rows, field)
            assert (A.field, A[-1, -1]) == (field or value_field, number)
        else:
            with pytest.raises(xl.InputError, match=f"row {n}, column {n}"):
                xl.Matrix(rows, field)


REFUSED = [
    (QUOTIENT.convert(x), "not known to lie in a field"),
    (extension(x**2 - 1, domain=QQ).generator, "has factors"),
    (extension(x**2 + 1, modulus=2).generator, "has factors"),
    (extension(x**2 + 1, modulus=9).generator, "modulo 9"),
    (extension(x**2 - y, field=True).generator, "no extension"),
    (extension(x**2 + 1, modulus=3)[y].gens[0], "no symbols"),
    (Poly(x, modulus=6), "no field"),
    (GF(9)(2), "modulo 9"),
    (flint.nmod_poly([0, 1], 4), "modulo 4"),
    (flint.nmod_mpoly_ctx.get(("x",), modulus=6).gen(0), "no field"),
    (flint.fq_default_poly_ctx(3, 2)([0, 1]), "no symbols"),
    (flint.arb(1), "ball"),
    (flint.acb(1), "ball"),
    (SQRT2_FIELD([1, 0]), "which root"),
    (QQ.old_poly_ring(x).convert(x), "variables"),
    (flint.fmpz_series([1, 1]), "not a number"),
    (galois.Poly([1, 1]), "not a number"),
    (np.poly1d([1, 1]), "not a number"),
    (type("Residue", (), {"as_expr": lambda self: x})(), "not a number"),
]


@pytest.mark.parametrize(("value", "message"), REFUSED, ids=lambda value: type(value).__name__)
def test_what_may_have_relations_is_refused_with_its_place(value, message):
    for call, place in (
        (lambda: xl.Matrix([[1, value]]), "row 1, column 2"),
        (lambda: xl.solve("1", [value]), "In b"),
        (lambda: xl.Matrix("1") * value, "the value"),
        (lambda: xl.Matrix("z").subs({"z": value}), "the value of z"),
    ):
        with pytest.raises(xl.InputError, match=f"{place}.*{message}"):
            call()


def test_rings_that_lie_in_no_known_field_are_refused():
    for ring in (QUOTIENT, extension(x**2 - 1, domain=QQ), GF(6)[x], QUOTIENT.old_poly_ring(y)):
        with pytest.raises(xl.InputError):
            xl.Matrix(DomainMatrix.zeros((1, 1), ring))
        with pytest.raises(xl.InputError):
            xl.Matrix("x", ring)
    with pytest.raises(xl.InputError, match="Leave the field out"):
        xl.rank("x -1; 1 x", field=extension(x**2 + 1, domain=QQ))
    for value in (Poly(5, x), flint.fmpz_poly([5]), Poly(x, modulus=3)):
        with pytest.raises(xl.InputError, match="not an element"):
            xl.Matrix("1", "GF(9)") * value
