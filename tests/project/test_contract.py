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
from support.samples import Sqrt5Field

import exactlu as xl
from exactlu.cli.main import main
from exactlu.commands.table import COMMANDS

x, y = sympy.symbols("x y")
LARGE_FIELD = fq_default_ctx(2**61 + 1049, 1)  # −1, 2 and 5 are squares here
ROOT_5 = LARGE_FIELD(5).sqrt()


class FieldKind(NamedTuple):
    """A kind of field, with a map into the finite field `target`.

    `g` is the text of a typical element. `images` gives the images of the irrational generators.
    """

    field: object
    g: str
    target: object = LARGE_FIELD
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


def finite_kind(p, k, g, modulus=None):
    target = fq_default_ctx(p, k)
    digits = sum(int(c) * p**t for t, c in enumerate(target.modulus().coeffs()))
    return FieldKind(xl.GF(p**k, digits if modulus else None), g, target)


SLOPE = LARGE_FIELD(123456789)
POINT = {
    x: LARGE_FIELD(987654321),
    y: LARGE_FIELD(555555557),
    sympy.I: LARGE_FIELD(-1).sqrt(),
    sympy.sqrt(2): LARGE_FIELD(2).sqrt(),
    sympy.sin(x): 2 * SLOPE / (1 + SLOPE**2),
    sympy.cos(x): (1 - SLOPE**2) / (1 + SLOPE**2),
}
LARGE_FIELD_OF_5 = fq_default_ctx(5, 20)
KINDS = {
    "QQ": FieldKind(None, "3/2"),
    "GF(2)": finite_kind(2, 1, "1"),
    "GF(7)": finite_kind(7, 1, "3"),
    "GF(2^127-1)": finite_kind(2**127 - 1, 1, "2^100"),
    "GF(2^8)": finite_kind(2, 8, "a"),
    "GF(9)": finite_kind(3, 2, "a"),
    "GF(65537^2)": finite_kind(65537, 2, "a", modulus=True),
    "Gaussian": FieldKind(None, "1+I", images=POINT),
    "algebraic": FieldKind(None, "sqrt(2)", images=POINT),
    "functions": FieldKind(None, "x/y", images=POINT),
    "functions over GF(5)": FieldKind(xl.GF(5), "x", LARGE_FIELD_OF_5, {x: LARGE_FIELD_OF_5.gen()}),
    "expressions": FieldKind(None, "sin(x)+cos(x)", images=POINT),
    "own": FieldKind(Sqrt5Field(), "r"),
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
    """A matrix over a finite field with textbook arithmetic, against which answers are checked."""

    rows: list
    shape: tuple
    zero: object

    def __matmul__(self, other):
        assert self.shape[1] == other.shape[0]
        rows = [[self.zero] * other.shape[1] for _ in self.rows]
        for i, k in self.nonzero_positions():
            rows[i] = [a + self.rows[i][k] * b for a, b in zip(rows[i], other.rows[k])]
        return Oracle(rows, (self.shape[0], other.shape[1]), self.zero)

    @property
    def T(self):
        m, n = self.shape
        return Oracle([[self.rows[i][j] for i in range(m)] for j in range(n)], (n, m), self.zero)

    def take(self, rows, cols):
        taken = [[self.rows[i][j] for j in cols] for i in rows]
        return Oracle(taken, (len(rows), len(cols)), self.zero)

    def nonzero_positions(self):
        return [(i, j) for i, row in enumerate(self.rows) for j, a in enumerate(row) if a != 0]

    def reduced(self):
        """Return the reduced echelon form, its pivot columns, and the determinant if it is square."""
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
        """Return the rank of the leading m×n block, or by default of the whole matrix."""
        return len(self.take(*(range(k)[:end] for k, end in zip(self.shape, (m, n)))).reduced()[1])

    def has_unit_diagonal(self):
        return all(self.rows[k][k] == 1 for k in range(min(self.shape)))


class Problem:
    """A test matrix A of one kind of field and one shape, with its `oracle`."""

    def __init__(self, kind, shape):
        self.kind = KINDS[kind]
        self.field = self.kind.field
        pattern = SHAPES[shape]
        if isinstance(pattern, tuple):
            self.A = self.matrix("g")[: min(pattern[0], 1), : min(pattern[1], 1)]
            self.A = self.A[[0] * pattern[0], [0] * pattern[1]]
        else:
            self.A = self.matrix(pattern)
        self.oracle = self.to_oracle(self.A)
        self.m, self.n = self.A.shape
        self.rank = self.oracle.rank()

    def matrix(self, pattern):
        text = pattern if isinstance(pattern, str) else "; ".join(map(" ".join, pattern))
        return xl.Matrix(text.replace("g", f"({self.kind.g})"), self.field)

    def to_oracle(self, M):
        """Return the image of a matrix, or of a flat list as a column, as an `Oracle`."""
        rows = M.tolist() if isinstance(M, xl.Matrix) else [[value] for value in M]
        shape = M.shape if isinstance(M, xl.Matrix) else (len(M), 1)
        images = [list(map(self.kind.image, row)) for row in rows]
        return Oracle(images, shape, self.kind.target(0))

    def product(self, *factors):
        return reduce(operator.matmul, map(self.to_oracle, factors))

    def right_hand_sides(self):
        """Return a right-hand side that has a solution, and the columns of the identity."""
        unit = xl.Matrix.identity(self.m, self.A.field)
        return [self.A @ ([1] * self.n), *(unit[k] for k in range(self.m))]


def problem_parameters():
    """Yield every kind of field with every shape.

    Near-duplicate shapes are slow except over QQ, and two more except over three fields.
    """
    for kind, shape in itertools.product(KINDS, SHAPES):
        is_slow = kind != "QQ" and shape in ("0×0", "1×1", "3×0", "exchange", "nilpotent", "sparse")
        is_slow |= shape in ("wide", "sparse singular") and kind not in ("QQ", "GF(7)", "functions")
        marks = [pytest.mark.slow] if is_slow else []
        yield pytest.param((kind, shape), id=f"{kind}, {shape}", marks=marks)


@pytest.fixture(params=list(problem_parameters()), scope="module")
def problem(request):
    return Problem(*request.param)


def assert_solutions(problem, solutions, b):
    rhs = problem.to_oracle(b)
    augmented = Oracle(
        [a + c for a, c in zip(problem.oracle.rows, rhs.rows)], (problem.m, problem.n + 1), rhs.zero
    )
    assert solutions.consistent == (augmented.rank() == problem.rank)
    assert solutions.unique == (solutions.consistent and problem.rank == problem.n)
    if solutions.consistent:
        solution = problem.to_oracle(solutions.particular)
        assert problem.oracle @ solution == rhs
        assert solutions.certificate is None
        assert {i for i, _ in solution.nonzero_positions()} <= set(problem.oracle.reduced()[1])
    else:
        weights = problem.to_oracle(solutions.certificate).T
        assert not (weights @ problem.oracle).nonzero_positions()
        assert (weights @ rhs).nonzero_positions()
    assert str(solutions)
    assert solutions.latex()


def assert_answers(problem, ask):
    """`ask(name, ...)` calls a function of A, or the method of a factorization."""
    reduced, pivots, det = problem.oracle.reduced()
    assert problem.to_oracle(ask("rref")) == reduced
    for name, A in (("nullspace", problem.oracle), ("left_nullspace", problem.oracle.T)):
        basis = (
            problem.to_oracle(ask(name)) if name == "nullspace" else problem.to_oracle(ask(name)).T
        )
        free = [j for j in range(A.shape[1]) if j not in A.reduced()[1]]
        assert basis.shape == (A.shape[1], len(free))
        assert not (A @ basis).nonzero_positions()
        assert basis.take(free, range(len(free))) == problem.to_oracle(
            xl.Matrix.identity(len(free))
        )
    if problem.m != problem.n:
        for name in ("det", "inverse"):
            with pytest.raises(xl.InputError, match="square"):
                ask(name)
    elif len(pivots) < problem.n:
        assert problem.kind.image(ask("det")) == 0
        with pytest.raises(xl.SingularMatrixError):
            ask("inverse")
    else:
        assert problem.kind.image(ask("det")) == det
        assert problem.product(problem.A, ask("inverse")) == problem.to_oracle(
            xl.Matrix.identity(problem.n)
        )
    for b in problem.right_hand_sides()[:3]:
        solutions = ask("solution_set", b)
        assert_solutions(problem, solutions, b)
        if solutions.unique:
            assert problem.to_oracle(ask("solve", b)) == problem.to_oracle(solutions.particular)
        else:
            error = (
                xl.UnderdeterminedSystemError
                if solutions.consistent
                else xl.InconsistentSystemError
            )
            with pytest.raises(error) as raised:
                ask("solve", b)
            assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)
    assert problem.product(problem.A, ask("solution_set", problem.A).particular) == problem.oracle


def assert_factorization(problem, f, letters, unit):
    factors = dict(zip(letters, f, strict=True))
    assert problem.product(*factors.values()) == problem.oracle
    assert f.verify() is True
    assert (f.rank, f.L.shape, f.U.shape) == (
        problem.rank,
        (problem.m, problem.m),
        (problem.m, problem.n),
    )
    assert (f.P.shape, f.Q.shape) == ((problem.m, problem.m), (problem.n, problem.n))
    middle = [factor for letter, factor in factors.items() if letter in "LDU"]
    assert problem.product(*middle) == problem.oracle.take(f.row_order, f.col_order)
    assert all(i >= j for i, j in problem.to_oracle(f.L).nonzero_positions())
    assert all(i <= j for i, j in problem.to_oracle(f.U).nonzero_positions())
    assert all(problem.to_oracle(factors[letter]).has_unit_diagonal() for letter in unit)
    assert all(problem.kind.image(condition) != 0 for condition in f.conditions)
    assert str(f)
    assert f.latex()
    assert list(pickle.loads(pickle.dumps(f))) == list(f)


def test_direct_answers_agree_with_textbook_elimination(problem):
    assert xl.rank(problem.A) == problem.rank
    assert_answers(problem, lambda name, *b: getattr(xl, name)(problem.A, *b))
    rows, cols = (
        list(range(size))[::-1][: min(problem.m, problem.n, 2)] for size in (problem.m, problem.n)
    )
    assert (
        problem.kind.image(xl.minor(problem.A, rows, cols[::-1]))
        == (problem.oracle.take(rows, cols[::-1]).reduced()[2])
    )


def test_column_spaces_and_pseudoinverses_meet_their_definitions(problem):
    assert problem.to_oracle(xl.columnspace(problem.A)) == problem.oracle.take(
        range(problem.m), problem.oracle.reduced()[1]
    )
    if problem.A.field.characteristic:
        with pytest.raises(xl.InputError, match="lengths"):
            xl.pinv(problem.A)
    elif problem.m < 5:
        X, b = xl.pinv(problem.A), problem.right_hand_sides()[0]
        assert problem.product(problem.A, X, problem.A) == problem.oracle
        assert problem.product(X, problem.A, X) == problem.to_oracle(X)
        assert problem.product(problem.A, xl.lstsq(problem.A, b)) == problem.to_oracle(b)


def test_lpu_has_triangular_factors_around_the_rank_profile(problem):
    L, P, U = map(problem.to_oracle, xl.lpu(problem.A))
    assert L @ P @ U == problem.oracle
    assert all(i >= j for i, j in L.nonzero_positions())
    assert L.has_unit_diagonal()
    assert all(i <= j for i, j in U.nonzero_positions())
    assert U.rank() == problem.n
    assert P.nonzero_positions() == xl.analyze(problem.A).rank_profile
    assert all(P.rows[i][j] == 1 for i, j in P.nonzero_positions())


def test_echelon_gives_an_invertible_transformation_to_the_reduced_form(problem):
    R, T, pivots = xl.echelon(problem.A)
    reduced, expected_pivots, _ = problem.oracle.reduced()
    assert problem.product(T, problem.A) == problem.to_oracle(R) == reduced
    assert problem.to_oracle(T).rank() == problem.m
    assert pivots == tuple(expected_pivots)


def test_pldl_factors_a_symmetric_matrix_with_a_zero_diagonal(problem):
    zeros = [xl.Matrix.zeros(k, k, problem.A.field) for k in (problem.m, problem.n)]
    mirrored = problem.A.H if str(problem.A.field) == "QQ(I)" else problem.A.T
    A = xl.Matrix.vstack(
        xl.Matrix.hstack(zeros[0], problem.A), xl.Matrix.hstack(mirrored, zeros[1])
    )
    P, L, D = f = xl.pldl(A)
    assert problem.product(P, L, D, f.U, P.T) == problem.to_oracle(A)
    assert f.rank == 2 * problem.rank
    assert f.verify()
    assert f.inertia in (
        None,
        (problem.rank, problem.rank, problem.m + problem.n - 2 * problem.rank),
    )


PIVOTED = [
    (xl.plu, "PLU", "L", ("first", "largest")),
    (xl.luq, "LUQ", "U", ("first", "largest")),
    (xl.pluq, "PLUQ", "L", ("profile", "largest", "sparse")),
]


def has_absolute_values(field):
    return str(field) in ("QQ", "QQ(I)", "QQ(sqrt(2))")


def test_pivoted_forms_multiply_back_and_give_the_right_answers(problem):
    for function, letters, unit, rules in PIVOTED:
        for rule in rules:
            if rule == "largest" and not has_absolute_values(problem.A.field):
                with pytest.raises(xl.InputError, match="largest"):
                    function(problem.A, rule)
                continue
            f = function(problem.A, rule)
            assert_factorization(problem, f, letters, unit)
            permuted = problem.oracle.take(f.row_order, f.col_order)
            compact = f.compact()
            assert (compact.L.shape, compact.U.shape) == (
                (problem.m, problem.rank),
                (problem.rank, problem.n),
            )
            assert problem.product(*compact) == problem.oracle
            assert compact.verify()
            for g in (f, compact):
                L, D, U = g.fraction_free()
                assert problem.product(L, xl.inverse(D), U) == permuted
        assert_answers(problem, lambda name, *b, f=f: getattr(f, name)(*b))
    L, U, P = xl.lup(problem.A)
    assert problem.product(P, problem.A) == problem.product(L, U)


def obstruction(A, form):
    """Return the order of the first leading block whose ranks rule out `form`, or None."""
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


def test_forms_without_exchanges_exist_exactly_when_the_theorems_say(problem):
    analysis = xl.analyze(problem.A)
    leading = [
        problem.oracle.take(range(k + 1), range(k + 1)) for k in range(min(problem.m, problem.n))
    ]
    assert list(map(problem.kind.image, analysis.leading_minors)) == [
        A.reduced()[2] for A in leading
    ]
    assert analysis.rank == len(analysis.rank_profile) == problem.rank
    assert str(pickle.loads(pickle.dumps(analysis))) == str(analysis)
    for form, shape in UNPIVOTED.items():
        verdict, k = getattr(analysis, form), obstruction(problem.oracle, form)
        assert (verdict.exists, verdict.obstruction) == (k is None, k)
        assert verdict.reason
        function = xl.ldu if form == "ldu" else lambda A, form=form: xl.lu(A, form)
        if k is not None:
            assert (verdict.unique, verdict.freedom) == (False, None)
            with pytest.raises(xl.NoFactorizationError) as raised:
                function(problem.A)
            assert pickle.loads(pickle.dumps(raised.value)).obstruction == k
            continue
        f = function(problem.A)
        assert_factorization(problem, f, *shape)
        assert problem.to_oracle(f.rref()) == problem.oracle.reduced()[0]
        assert_solutions(
            problem, f.solution_set(problem.right_hand_sides()[-1]), problem.right_hand_sides()[-1]
        )
        if form != "general":
            assert verdict.unique == (verdict.freedom == 0)
            assert_factorization(problem, verdict.member([1] * verdict.freedom), *shape)


def test_closed_and_block_forms_exist_when_leading_blocks_are_invertible(problem):
    size = min(problem.m, problem.n)
    invertible = [problem.oracle.rank(k, k) == k for k in range(size + 1)]
    for k in {0, size // 2, size}:
        if invertible[k]:
            f = xl.block_ldu(problem.A, k)
            assert problem.product(*f) == problem.oracle
            assert f.verify()
            assert str(f)
            assert f.schur == f.D[k:, k:]
            assert f.U.shape == (problem.n, problem.n)
        else:
            with pytest.raises(xl.NoFactorizationError):
                xl.block_ldu(problem.A, k)
    needed_blocks = invertible[:size] if problem.m == problem.n else invertible
    if not all(needed_blocks):
        with pytest.raises(xl.NoFactorizationError):
            xl.closed_form(problem.A)
        return
    f = xl.closed_form(problem.A)
    assert_factorization(problem, f, "LDU", "LU")
    for i, j in ((i, j) for i in range(min(problem.m, 4)) for j in range(min(problem.n, 4))):
        if i > j:
            letter = "L"
        elif i < j:
            letter = "U"
        else:
            letter = "D"
        ratio = f.ratio(letter, i, j)
        top, bottom = (
            problem.oracle.take(side.rows, side.cols).reduced()[2]
            for side in (ratio.numerator, ratio.denominator)
        )
        assert problem.kind.image(ratio.numerator.value) == top
        assert problem.kind.image(getattr(f, letter)[i, j]) == top / bottom


def test_ldl_and_cholesky_factor_a_gram_matrix(problem):
    real = "x" in str(problem.A.field)  # symbols count as real here, though not in H
    gram = problem.A @ (problem.A.T if real else problem.A.H)
    if obstruction(problem.to_oracle(gram), "ldu") is not None:
        with pytest.raises(xl.NoFactorizationError):
            xl.ldl(gram)
    else:
        L, D = f = xl.ldl(gram)
        assert problem.product(L, D, L.H) == problem.to_oracle(gram)
        assert f.verify()
        assert str(f)
    if problem.field is not None:
        with pytest.raises(xl.InputError, match="ldl"):
            xl.cholesky(gram)
    elif problem.m < 5:
        L = xl.cholesky(gram)
        assert L @ L.H == gram
        assert not any(L[i, j] for j in range(problem.m) for i in range(j))


def test_the_steps_of_a_derivation_lead_to_its_factors(problem):
    for method, b in zip(
        ("lu", "crout", "ldu", "plu", "pluq"), problem.right_hand_sides()[::-1] * 5
    ):
        derivation, working = xl.explain(problem.A, b, method=method), problem.oracle
        for step in derivation.steps:
            change = problem.to_oracle(step.matrix)
            working = change @ working if step.side == "left" else working @ change
            assert working == problem.to_oracle(step.result)
            assert step.description
        f = derivation.factorization
        form = {"lu": "doolittle"}.get(method, method)
        assert (f is None) == (form in UNPIVOTED and obstruction(problem.oracle, form) is not None)
        if f is not None and method == "crout":
            size = range(min(problem.m, problem.n))
            assert working.take(range(problem.m), size) == problem.to_oracle(f.L).take(
                range(problem.m), size
            )
            assert derivation.E is None
        elif f is not None:
            assert working == (
                problem.product(f.D, f.U) if method == "ldu" else problem.to_oracle(f.U)
            )
            assert working == problem.product(derivation.E, f.P.T, problem.A, f.Q.T)
        assert str(derivation)
        assert set(derivation.operations) == {"add", "multiply", "divide"}
    assert derivation.latex()
    assert derivation.markdown()
    assert derivation.html()
    assert str(pickle.loads(pickle.dumps(derivation))) == str(derivation)


def test_cases_give_the_rank_at_each_point(problem):
    b = problem.right_hand_sides()[-1]
    if problem.field is not None or "sin" in str(problem.A.field):
        with pytest.raises(xl.InputError, match="cases"):
            xl.cases(problem.A, b)
        return
    cases = xl.cases(problem.A, b, about="lu")
    assert cases[0].rank == cases[0].analysis.rank == problem.rank
    assert str(cases)
    assert_solutions(problem, cases[0].solutions, b)
    for point in ({"x": value, "y": 1} for value in (0, 1, -1, 2)):
        (case,) = (case for case in cases if case.holds(point))
        assert case.rank == xl.rank(problem.A.subs(point))


def test_matrix_arithmetic_is_right_and_copies_and_files_are_equal(problem, tmp_path):
    A = problem.A
    assert problem.to_oracle(A.T) == problem.oracle.T
    assert A.nnz == len(problem.oracle.nonzero_positions())
    assert A.H.H == A
    assert problem.to_oracle(A @ A.T) == problem.oracle @ problem.oracle.T
    assert not (A + A * -1).nnz
    assert not (A - A).nnz
    assert A.to_numpy().shape == A.shape
    copies = [pickle.loads(pickle.dumps(A)), A[:, :], A.subs({})]
    copies += [xl.Matrix(A.tolist(), A.field)] if problem.m else []
    if not isinstance(problem.field, Sqrt5Field):
        copies.append(xl.Matrix(A.to_sympy(), problem.field))
    for name in ("a.json", "a.csv", "a.tsv", "a.txt.gz"):
        xl.write(tmp_path / name, A)
        copies.append(
            xl.read(
                tmp_path / name, problem.field if isinstance(problem.field, Sqrt5Field) else None
            )
        )
    assert all(copy == A and hash(copy) == hash(A) for copy in copies)
    assert repr(A)
    assert A.latex()


def command_parameters():
    """Yield every shape with every kind of field that a file can state.

    The commands only pass on what the functions above return, so most of these pairs are slow.
    """
    for kind, shape in itertools.product(KINDS, SHAPES):
        is_quick = kind == "QQ" or shape in ("0×3", "invertible", "tall")
        if kind != "own":
            yield pytest.param(kind, shape, marks=[] if is_quick else [pytest.mark.slow])


@pytest.mark.parametrize(("kind", "shape"), list(command_parameters()))
def test_every_command_answers_or_refuses_cleanly(kind, shape, tmp_path, capsys):
    problem = Problem(kind, shape)
    xl.write(path := tmp_path / "a.json", problem.A)
    xl.write(tmp_path / "b.json", problem.A[:, :1] if problem.n else xl.Matrix.zeros(problem.m, 1))
    extras = dict.fromkeys(("solve", "lstsq"), (str(tmp_path / "b.json"),))
    extras["minor"] = ("--rows", "1", "--cols", "1")
    for command in (name for name in COMMANDS if name != "check"):
        words = [command, str(path), *extras.get(command, [])]
        status = main([*words, "--format", "json"])
        printed = capsys.readouterr()
        if status == 2:
            may_refuse = ("det", "inverse", "ldl", "pldl", "cholesky", "cases", "minor")
            assert command in may_refuse or (problem.field and command in ("pinv", "lstsq"))
            assert printed.err.startswith("exactlu: ")
            assert not printed.out
            continue
        document = json.loads(printed.out)
        assert status in (0, 1)
        assert document.get("rank", problem.rank) == problem.rank
        letters = document.get("equation", "").removeprefix("A = ").split()
        if command in ("lu", "ldu", "plu", "luq", "pluq") and not status:
            factors = (xl.Matrix({**document, "matrix": document[name]}) for name in letters)
            assert problem.product(*factors) == problem.oracle
        assert main(words) == status
        printed = capsys.readouterr()
        assert "".join(printed)
        if command == "show":
            assert xl.Matrix(document) == problem.A
            assert xl.Matrix(printed.out) == problem.A


def test_every_function_takes_the_shared_keywords():
    not_about_a_matrix = {"GF", "Zmod", "limits", "linear_solver", "linear_system", "read", "write"}
    not_about_a_matrix.add("exercise")
    for name in (name for name in xl.__all__ if inspect.isfunction(getattr(xl, name))):
        keywords = inspect.signature(getattr(xl, name)).parameters.keys()
        assert name in not_about_a_matrix or keywords >= {
            "A",
            "field",
            "floats",
            "progress",
            "executor",
        }
        assert name in not_about_a_matrix | {"cases", "explain"} or keywords >= {"expand", "at"}
