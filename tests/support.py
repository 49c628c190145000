"""Matrices for the tests, and oracles that share no code with the package."""

import itertools
import json
import random
from fractions import Fraction
from pathlib import Path

import pytest
import sympy
from hypothesis import strategies as st

import exactlu as xl

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
FIELDS = [xl.QQ, xl.GF(2), xl.GF(3), xl.GF(2**61 - 1), xl.GF(2**127 - 1), xl.GF(2**8)]

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="there is no ../shared")


class Dual(xl.Field):
    """Q(√5) as pairs: a user's field with no operators of its own."""

    def convert(self, value):
        if value == "r":
            return Fraction(0), Fraction(1)
        return value if isinstance(value, tuple) else (Fraction(value), Fraction(0))

    def add(self, a, b):
        return a[0] + b[0], a[1] + b[1]

    def sub(self, a, b):
        return a[0] - b[0], a[1] - b[1]

    def mul(self, a, b):
        return a[0] * b[0] + 5 * a[1] * b[1], a[0] * b[1] + a[1] * b[0]

    def div(self, a, b):
        norm = b[0] ** 2 - 5 * b[1] ** 2
        return self.mul(a, (b[0] / norm, -b[1] / norm))

    def is_zero(self, a):
        return not any(a)

    def to_text(self, a):
        return f"{a[0]} + {a[1]}*r" if a[1] else str(a[0])


def shared_json(name):
    path = SHARED / name
    return json.loads(path.read_text()) if path.exists() else {}


def element(draw, field, nonzero=False):
    if field is xl.QQ:
        top = draw.choice([-3, -2, -1, 1, 2, 5] + [0] * (not nonzero))
        return Fraction(top, draw.choice([1, 1, 1, 2, 3]))
    return draw.randrange(nonzero, field.order)


def planted(field, m, n, pivots, draw):
    """L R U, where R has ones at `pivots`. Invertible triangular L and U keep that rank profile."""

    def triangle(size):
        rows = [
            [element(draw, field, i == j) if j <= i else 0 for j in range(size)]
            for i in range(size)
        ]
        return xl.Matrix(rows, field)

    ones = xl.Matrix.from_entries((m, n), dict.fromkeys(pivots, 1), field)
    return triangle(m) @ ones @ triangle(n).T


def scattered(m, n, rank, draw):
    return sorted(zip(draw.sample(range(m), rank), draw.sample(range(n), rank)))


@st.composite
def profiled(draw, fields=FIELDS, most=6):
    """A matrix of any shape and rank, the empty ones too, with its rank profile."""
    field = draw(st.sampled_from(fields))
    m, n = draw(st.integers(0, most)), draw(st.integers(0, most))
    rank = draw(st.integers(0, min(m, n)) | st.just(min(m, n)))
    source = random.Random(draw(st.integers(0, 2**32)))
    pivots = scattered(m, n, rank, source)
    if draw(st.booleans()):
        pivots = [(k, k) for k in sorted(source.sample(range(min(m, n)), rank))]
    return planted(field, m, n, pivots, source), pivots


def matrices(fields=FIELDS, most=6):
    return profiled(fields, most).map(lambda pair: pair[0])


def random_rows(m, n, seed=0, size=99):
    draw = random.Random(seed)
    return [[draw.randint(-size, size) for _ in range(n)] for _ in range(m)]


def leibniz(rows):
    """A determinant by its definition."""
    total = 0
    for order in itertools.permutations(range(len(rows))):
        term = (-1) ** sum(a > b for a, b in itertools.combinations(order, 2))
        for i, j in enumerate(order):
            term *= rows[i][j]
        total += term
    return total


def same(a, b):
    """Whether SymPy finds two expressions equal."""
    difference = sympy.sympify(a) - sympy.sympify(b)
    return sympy.cancel(difference) == 0 or sympy.simplify(difference) == 0


def product(factors):
    first, *rest = factors
    for factor in rest:
        first = first @ factor
    return first


def is_lower(M, unit=False):
    rows = M.tolist()
    return all(
        x == (1 if i == j else 0)
        for i, row in enumerate(rows)
        for j, x in enumerate(row)
        if j > i or (unit and i == j)
    )
