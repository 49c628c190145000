"""Every public function, over every kind of field, on every kind of shape.

Answers are mapped into a large finite field, where a textbook elimination checks them.
"""

import inspect
import itertools
import json
import operator
import pickle
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

import pytest
import sympy
from flint import fq_default_ctx
from support.samples import Dual

import exactlu as xl
from exactlu.cli.commands import COMMANDS
from exactlu.cli.main import main

x, y = sympy.symbols("x y")
BIG = fq_default_ctx(2**61 + 1049, 1)  # −1, 2 and 5 are squares here
ROOT_5 = BIG(5).sqrt()


class Kind(NamedTuple):
    """`g` is the text of a typical element. `images` places the irrational pieces in `target`."""

    field: object
    g: str
    target: object = BIG
    images: dict = {}  # noqa: RUF012

    def image(self, value):
        if value == 0:
            return self.target.zero()
        if isinstance(value, tuple):
            return self.image(value[0]) + self.image(value[1]) * ROOT_5
        if isinstance(value, Fraction | sympy.Rational):
            return self.target(value.numerator) / self.target(value.denominator)
        if isinstance(value, int):
            p = int(self.target.prime())
            return self.target([value // p**k % p for k in range(self.target.degree())])
        if value in self.images:
            return self.images[value]
        if value.is_Pow:
            power = self.image(value.base) ** abs(int(value.exp))
            return power if value.exp > 0 else power.inverse()
        return reduce(operator.add if value.is_Add else operator.mul, map(self.image, value.args))


def finite(p, k, g, modulus=None):
    target = fq_default_ctx(p, k)
    digits = sum(int(c) * p**t for t, c in enumerate(target.modulus().coeffs()))
    return Kind(xl.GF(p**k, digits if modulus else None), g, target)


SLOPE = BIG(123456789)
POINT = {
    x: BIG(987654321),
    y: BIG(555555557),
    sympy.I: BIG(-1).sqrt(),
    sympy.sqrt(2): BIG(2).sqrt(),
    sympy.sin(x): 2 * SLOPE / (1 + SLOPE**2),
    sympy.cos(x): (1 - SLOPE**2) / (1 + SLOPE**2),
}
LARGE_5 = fq_default_ctx(5, 20)
KINDS = {
    "QQ": Kind(None, "3/2"),
    "GF(2)": finite(2, 1, "1"),
    "GF(7)": finite(7, 1, "3"),
    "GF(2^127-1)": finite(2**127 - 1, 1, "2^100"),
    "GF(2^8)": finite(2, 8, "a"),
    "GF(9)": finite(3, 2, "a"),
    "GF(65537^2)": finite(65537, 2, "a", modulus=True),
    "Gaussian": Kind(None, "1+I", images=POINT),
    "algebraic": Kind(None, "sqrt(2)", images=POINT),
    "functions": Kind(None, "x/y", images=POINT),
    "functions over GF(5)": Kind(xl.GF(5), "x", LARGE_5, {x: LARGE_5.gen()}),
    "expressions": Kind(None, "sin(x)+cos(x)", images=POINT),
    "own": Kind(Dual(), "r"),
}


def scattered(m, n, entries):
    return [[entries.get((i, j), "0") for j in range(n)] for i in range(m)]


BAND = {(k, k): "g" for k in range(11)} | {(k, k + 1): "1" for k in range(0, 10, 3)}
SHAPES = {
    "0×0": (0, 0),
    "0×3": (0, 3),
    "3×0": (3, 0),
    "zero": "0 0 0; 0 0 0",
    "1×1": "g",
    "invertible": "g 1 0; 1 0 g; 0 -1 1",
    "exchange": "0 g 1; 1 0 1; g 1 0",
    "singular": "1 g 0; g g^2 0; 0 0 g",
    "nilpotent": "0 1 g; 0 0 1; 0 0 0",
    "tall": "0 0; g 1; 1 0; g+1 1",
    "wide": "1 g 0 1; g g^2 1 0",
    "sparse": scattered(11, 11, BAND | {(10, 0): "-1"}),
    "sparse singular": scattered(12, 11, BAND | {(0, 0): "0", (11, 4): "1", (7, 2): "g"}),
}


class Oracle(NamedTuple):
    rows: list
    shape: tuple
    zero: object

    def __matmul__(self, other):
        assert self.shape[1] == other.shape[0]
        rows = [[self.zero] * other.shape[1] for _ in self.rows]
        for i, k in self.places():
            rows[i] = [a + self.rows[i][k] * b for a, b in zip(rows[i], other.rows[k])]
        return Oracle(rows, (self.shape[0], other.shape[1]), self.zero)

    @property
    def T(self):
        m, n = self.shape
        return Oracle([[self.rows[i][j] for i in range(m)] for j in range(n)], (n, m), self.zero)

    def take(self, rows, cols):
        taken = [[self.rows[i][j] for j in cols] for i in rows]
        return Oracle(taken, (len(rows), len(cols)), self.zero)

    def places(self):
        return [(i, j) for i, row in enumerate(self.rows) for j, a in enumerate(row) if a != 0]

    def reduced(self):
        """The reduced echelon form, its pivot columns, and the determinant if it is square."""
        rows, pivots, det = [list(row) for row in self.rows], [], self.zero + 1
        for j in range(self.shape[1]):
            k = len(pivots)
            i = next((i for i in range(k, len(rows)) if rows[i][j] != 0), None)
            if i is None:
                det = self.zero
                continue
            det *= rows[i][j] if i == k else -rows[i][j]
            rows[i], rows[k] = rows[k], [a / rows[i][j] for a in rows[i]]
            for t in [t for t, row in enumerate(rows) if t != k and row[j] != 0]:
                rows[t] = [a - rows[t][j] * b for a, b in zip(rows[t], rows[k])]
            pivots.append(j)
        return self._replace(rows=rows), pivots, det

    def rank(self, m=None, n=None):
        """Of the leading m×n block."""
        return len(self.take(*(range(k)[:end] for k, end in zip(self.shape, (m, n)))).reduced()[1])

    def is_unit(self):
        return all(self.rows[k][k] == 1 for k in range(min(self.shape)))


class Problem:
    def __init__(self, kind, shape):
        self.kind, self.field, pattern = KINDS[kind], KINDS[kind].field, SHAPES[shape]
        if isinstance(pattern, tuple):
            self.A = self.matrix("g")[: pattern[0] and 1, : pattern[1] and 1]
            self.A = self.A[[0] * pattern[0], [0] * pattern[1]]
        else:
            self.A = self.matrix(pattern)
        self.oracle, (self.m, self.n) = self.seen(self.A), self.A.shape
        self.rank = self.oracle.rank()

    def matrix(self, pattern):
        text = pattern if isinstance(pattern, str) else "; ".join(map(" ".join, pattern))
        return xl.Matrix(text.replace("g", f"({self.kind.g})"), self.field)

    def seen(self, M):
        """A matrix, or a flat list as a column."""
        rows = M.tolist() if isinstance(M, xl.Matrix) else [[value] for value in M]
        shape = M.shape if isinstance(M, xl.Matrix) else (len(M), 1)
        images = [list(map(self.kind.image, row)) for row in rows]
        return Oracle(images, shape, self.kind.target(0))

    def product(self, *factors):
        return reduce(operator.matmul, map(self.seen, factors))

    def sides(self):
        """A right-hand side that has a solution, and the columns of the identity."""
        unit = xl.Matrix.identity(self.m, self.A.field)
        return [self.A @ ([1] * self.n), *(unit[k] for k in range(self.m))]


def crossing():
    """Shapes that are much like another are slow tests, but over QQ."""
    for kind, shape in itertools.product(KINDS, SHAPES):
        is_slow = kind != "QQ" and shape in ("1×1", "exchange", "nilpotent", "sparse")
        yield pytest.param((kind, shape), id=f"{kind}, {shape}", marks=[pytest.mark.slow] * is_slow)


@pytest.fixture(params=list(crossing()), scope="module")
def p(request):
    return Problem(*request.param)


def assert_solutions(p, found, b):
    rhs = p.seen(b)
    both = Oracle([a + c for a, c in zip(p.oracle.rows, rhs.rows)], (p.m, p.n + 1), rhs.zero)
    assert found.consistent == (both.rank() == p.rank)
    assert found.unique == (found.consistent and p.rank == p.n)
    if found.consistent:
        solution = p.seen(found.particular)
        assert p.oracle @ solution == rhs and found.certificate is None
        assert {i for i, _ in solution.places()} <= set(p.oracle.reduced()[1])
    else:
        weights = p.seen(found.certificate).T
        assert not (weights @ p.oracle).places() and (weights @ rhs).places()
    assert str(found) and found.latex()


def assert_answers(p, ask):
    """`ask(name, ...)` calls a function of A, or the method of a factorization."""
    reduced, pivots, det = p.oracle.reduced()
    assert p.seen(ask("rref")) == reduced
    for name, A in (("nullspace", p.oracle), ("left_nullspace", p.oracle.T)):
        basis = p.seen(ask(name)) if name == "nullspace" else p.seen(ask(name)).T
        free = [j for j in range(A.shape[1]) if j not in A.reduced()[1]]
        assert basis.shape == (A.shape[1], len(free)) and not (A @ basis).places()
        assert basis.take(free, range(len(free))) == p.seen(xl.Matrix.identity(len(free)))
    if p.m != p.n:
        for name in ("det", "inverse"):
            with pytest.raises(xl.InputError, match="square"):
                ask(name)
    elif len(pivots) < p.n:
        assert p.kind.image(ask("det")) == 0
        with pytest.raises(xl.SingularMatrixError):
            ask("inverse")
    else:
        assert p.kind.image(ask("det")) == det
        assert p.product(p.A, ask("inverse")) == p.seen(xl.Matrix.identity(p.n))
    for b in p.sides()[:3]:
        found = ask("solution_set", b)
        assert_solutions(p, found, b)
        if found.unique:
            assert p.seen(ask("solve", b)) == p.seen(found.particular)
        else:
            error = (
                xl.UnderdeterminedSystemError if found.consistent else xl.InconsistentSystemError
            )
            with pytest.raises(error) as raised:
                ask("solve", b)
            assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)
    assert p.product(p.A, ask("solution_set", p.A).particular) == p.oracle


def assert_factorization(p, f, letters, unit):
    factors = dict(zip(letters, f, strict=True))
    assert p.product(*factors.values()) == p.oracle and f.verify() is True
    assert (f.rank, f.L.shape, f.U.shape) == (p.rank, (p.m, p.m), (p.m, p.n))
    assert (f.P.shape, f.Q.shape) == ((p.m, p.m), (p.n, p.n))
    middle = [factor for letter, factor in factors.items() if letter in "LDU"]
    assert p.product(*middle) == p.oracle.take(f.row_order, f.col_order)
    assert all(i >= j for i, j in p.seen(f.L).places())
    assert all(i <= j for i, j in p.seen(f.U).places())
    assert all(p.seen(factors[letter]).is_unit() for letter in unit)
    assert all(p.kind.image(condition) != 0 for condition in f.conditions)
    assert str(f) and f.latex() and list(pickle.loads(pickle.dumps(f))) == list(f)


def test_functions(p):
    assert xl.rank(p.A) == p.rank
    assert_answers(p, lambda name, *b: getattr(xl, name)(p.A, *b))
    rows, cols = (list(range(size))[::-1][: min(p.m, p.n, 2)] for size in (p.m, p.n))
    assert (
        p.kind.image(xl.minor(p.A, rows, cols[::-1]))
        == (p.oracle.take(rows, cols[::-1]).reduced()[2])
    )


def test_column_spaces_and_pseudoinverses(p):
    assert p.seen(xl.columnspace(p.A)) == p.oracle.take(range(p.m), p.oracle.reduced()[1])
    if p.A.field.characteristic:
        with pytest.raises(xl.InputError, match="lengths"):
            xl.pinv(p.A)
    elif p.m < 5:
        X, b = xl.pinv(p.A), p.sides()[0]
        assert p.product(p.A, X, p.A) == p.oracle and p.product(X, p.A, X) == p.seen(X)
        assert p.product(p.A, xl.lstsq(p.A, b)) == p.seen(b)


def test_the_symmetric_form_that_always_exists(p):
    zeros = [xl.Matrix.zeros(k, k, p.A.field) for k in (p.m, p.n)]
    mirrored = p.A.H if str(p.A.field) == "QQ(I)" else p.A.T
    A = xl.Matrix.vstack(xl.Matrix.hstack(zeros[0], p.A), xl.Matrix.hstack(mirrored, zeros[1]))
    P, L, D = f = xl.pldl(A)
    assert p.product(P, L, D, f.U, P.T) == p.seen(A) and f.rank == 2 * p.rank and f.verify()
    assert f.inertia in (None, (p.rank, p.rank, p.m + p.n - 2 * p.rank))


PIVOTED = [
    (xl.plu, "PLU", "L", ("first", "largest")),
    (xl.luq, "LUQ", "U", ("first", "largest")),
    (xl.pluq, "PLUQ", "L", ("profile", "largest", "sparse")),
]


def has_sizes(field):
    return str(field) in ("QQ", "QQ(I)", "QQ(sqrt(2))")


def test_pivoted_forms(p):
    for function, letters, unit, rules in PIVOTED:
        for rule in rules:
            if rule == "largest" and not has_sizes(p.A.field):
                with pytest.raises(xl.InputError, match="largest"):
                    function(p.A, rule)
                continue
            f = function(p.A, rule)
            assert_factorization(p, f, letters, unit)
            permuted = p.oracle.take(f.row_order, f.col_order)
            small = f.compact()
            assert (small.L.shape, small.U.shape) == ((p.m, p.rank), (p.rank, p.n))
            assert p.product(*small) == p.oracle and small.verify()
            for g in (f, small):
                L, D, U = g.fraction_free()
                assert p.product(L, xl.inverse(D), U) == permuted
        assert_answers(p, lambda name, *b, f=f: getattr(f, name)(*b))
    L, U, P = xl.lup(p.A)
    assert p.product(P, p.A) == p.product(L, U)


def obstruction(A, form):
    """By the theorems' conditions on the ranks of leading blocks."""
    for k in range(1, min(A.shape) + 1):
        a, r, c = A.rank(k, k), A.rank(k, None), A.rank(None, k)
        holds = {
            "doolittle": a == c,
            "crout": a == r,
            "ldu": a == r == c,
            "general": a + k >= r + c,
        }
        if not holds[form]:
            return k
    return None


UNPIVOTED = {
    "doolittle": ("LU", "L"),
    "crout": ("LU", "U"),
    "ldu": ("LDU", "LU"),
    "general": ("LU", ""),
}


def test_forms_without_exchanges(p):
    analysis = xl.analyze(p.A)
    leading = [p.oracle.take(range(k + 1), range(k + 1)) for k in range(min(p.m, p.n))]
    assert list(map(p.kind.image, analysis.leading_minors)) == [A.reduced()[2] for A in leading]
    assert analysis.rank == len(analysis.rank_profile) == p.rank
    assert str(pickle.loads(pickle.dumps(analysis))) == str(analysis)
    for form, shape in UNPIVOTED.items():
        verdict, k = getattr(analysis, form), obstruction(p.oracle, form)
        assert (verdict.exists, verdict.obstruction) == (k is None, k) and verdict.reason
        function = xl.ldu if form == "ldu" else lambda A, form=form: xl.lu(A, form)
        if k is not None:
            assert (verdict.unique, verdict.freedom) == (False, None)
            with pytest.raises(xl.NoFactorizationError) as raised:
                function(p.A)
            assert pickle.loads(pickle.dumps(raised.value)).obstruction == k
            continue
        f = function(p.A)
        assert_factorization(p, f, *shape)
        assert p.seen(f.rref()) == p.oracle.reduced()[0]
        assert_solutions(p, f.solution_set(p.sides()[-1]), p.sides()[-1])
        if form != "general":
            assert verdict.unique == (verdict.freedom == 0)
            assert_factorization(p, verdict.member([1] * verdict.freedom), *shape)


def test_closed_and_block_forms(p):
    size = min(p.m, p.n)
    invertible = [p.oracle.rank(k, k) == k for k in range(size + 1)]
    for k in {0, size // 2, size}:
        if invertible[k]:
            f = xl.block_ldu(p.A, k)
            assert p.product(*f) == p.oracle and f.verify() and str(f)
            assert f.schur == f.D[k:, k:] and f.U.shape == (p.n, p.n)
        else:
            with pytest.raises(xl.NoFactorizationError):
                xl.block_ldu(p.A, k)
    if not all(invertible[: size + (p.m != p.n)]):
        with pytest.raises(xl.NoFactorizationError):
            xl.closed_form(p.A)
        return
    f = xl.closed_form(p.A)
    assert_factorization(p, f, "LDU", "LU")
    for i, j in ((i, j) for i in range(min(p.m, 4)) for j in range(min(p.n, 4))):
        letter = "L" if i > j else "U" if i < j else "D"
        ratio = f.ratio(letter, i, j)
        top, bottom = (
            p.oracle.take(side.rows, side.cols).reduced()[2]
            for side in (ratio.numerator, ratio.denominator)
        )
        assert p.kind.image(ratio.numerator.value) == top
        assert p.kind.image(getattr(f, letter)[i, j]) == top / bottom


def test_hermitian_forms(p):
    real = "x" in str(p.A.field)  # symbols count as real here, though not in H
    gram = p.A @ (p.A.T if real else p.A.H)
    if obstruction(p.seen(gram), "ldu") is not None:
        with pytest.raises(xl.NoFactorizationError):
            xl.ldl(gram)
    else:
        L, D = f = xl.ldl(gram)
        assert p.product(L, D, L.H) == p.seen(gram) and f.verify() and str(f)
    if p.field is not None:
        with pytest.raises(xl.InputError, match="ldl"):
            xl.cholesky(gram)
    elif p.m < 5:
        L = xl.cholesky(gram)
        assert L @ L.H == gram and not any(L[i, j] for j in range(p.m) for i in range(j))


def test_derivations(p):
    for method, b in zip(("lu", "crout", "ldu", "plu", "pluq"), p.sides()[::-1] * 5):
        derivation, working = xl.explain(p.A, b, method=method), p.oracle
        for step in derivation.steps:
            change = p.seen(step.matrix)
            working = change @ working if step.side == "left" else working @ change
            assert working == p.seen(step.result) and step.description
        f = derivation.factorization
        form = {"lu": "doolittle"}.get(method, method)
        assert (f is None) == (form in UNPIVOTED and obstruction(p.oracle, form) is not None)
        if f is not None and method == "crout":
            size = range(min(p.m, p.n))
            assert working.take(range(p.m), size) == p.seen(f.L).take(range(p.m), size)
            assert derivation.E is None
        elif f is not None:
            assert working == (p.product(f.D, f.U) if method == "ldu" else p.seen(f.U))
            assert working == p.product(derivation.E, f.P.T, p.A, f.Q.T)
        assert str(derivation) and set(derivation.operations) == {"add", "multiply", "divide"}
    assert derivation.latex() and derivation.markdown() and derivation.html()
    assert str(pickle.loads(pickle.dumps(derivation))) == str(derivation)


def test_cases(p):
    b = p.sides()[-1]
    if p.field is not None or "sin" in str(p.A.field):
        with pytest.raises(xl.InputError, match="cases"):
            xl.cases(p.A, b)
        return
    found = xl.cases(p.A, b, about="lu")
    assert found[0].rank == found[0].analysis.rank == p.rank and str(found)
    assert_solutions(p, found[0].solutions, b)
    for point in ({"x": value, "y": 1} for value in (0, 1, -1, 2)):
        (case,) = (case for case in found if case.holds(point))
        assert case.rank == xl.rank(p.A.subs(point))


def test_the_matrix_and_its_files(p, tmp_path):
    A = p.A
    assert p.seen(A.T) == p.oracle.T and A.nnz == len(p.oracle.places()) and A.H.H == A
    assert p.seen(A @ A.T) == p.oracle @ p.oracle.T
    assert not (A + A * -1).nnz and not (A - A).nnz and A.to_numpy().shape == A.shape
    twins = [pickle.loads(pickle.dumps(A)), A[:, :], A.subs({})]
    twins += [xl.Matrix(A.tolist(), A.field)] if p.m else []
    if not isinstance(p.field, Dual):
        twins.append(xl.Matrix(A.to_sympy(), p.field))
    for name in ("a.json", "a.csv", "a.tsv", "a.txt.gz"):
        xl.write(tmp_path / name, A)
        twins.append(xl.read(tmp_path / name, p.field if isinstance(p.field, Dual) else None))
    assert all(twin == A and hash(twin) == hash(A) for twin in twins)
    assert repr(A) and A.latex()


def test_the_command_line(p, tmp_path, capsys):
    if isinstance(p.field, Dual):
        pytest.skip("the command line has no way to a user's field")
    xl.write(path := tmp_path / "a.json", p.A)
    xl.write(tmp_path / "b.json", p.A[:, :1] if p.n else xl.Matrix.zeros(p.m, 1))
    extras = dict.fromkeys(("solve", "lstsq"), (str(tmp_path / "b.json"),))
    extras["minor"] = ("--rows", "1", "--cols", "1")
    for command in (x for x in COMMANDS if x != "check"):
        words = [command, str(path), *extras.get(command, [])]
        status = main([*words, "--format", "json"])
        printed = capsys.readouterr()
        if status == 2:
            partial = ("det", "inverse", "ldl", "pldl", "cholesky", "cases", "minor")
            assert command in partial or (p.field and command in ("pinv", "lstsq"))
            assert printed.err.startswith("exactlu: ") and not printed.out
            continue
        document = json.loads(printed.out)
        assert status in (0, 1) and document.get("rank", p.rank) == p.rank
        letters = document.get("equation", "").removeprefix("A = ").split()
        if command in ("lu", "ldu", "plu", "luq", "pluq") and not status:
            factors = (xl.Matrix({**document, "matrix": document[name]}) for name in letters)
            assert p.product(*factors) == p.oracle
        assert main(words) == status and "".join(capsys.readouterr())


def test_every_function_takes_the_shared_keywords():
    plain = {"GF", "Zmod", "limits", "linear_solver", "linear_system", "read", "write"}
    for name in (name for name in xl.__all__ if inspect.isfunction(getattr(xl, name))):
        keywords = inspect.signature(getattr(xl, name)).parameters.keys()
        assert name in plain or keywords >= {"A", "field", "floats", "progress", "executor"}
        assert name in plain | {"cases", "explain"} or keywords >= {"expand", "at"}
