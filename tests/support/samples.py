"""Matrices and fields to test with."""

import random
from fractions import Fraction

import sympy
from hypothesis import strategies as st

import exactlu as xl

FIELDS = [xl.QQ, xl.GF(2), xl.GF(3), xl.GF(2**61 - 1), xl.GF(2**127 - 1), xl.GF(2**8)]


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


SYSTEM = "2 -3 0; 4 -5 1; 2 -1 -3"


def pivoted(A):
    yield from (xl.plu(A), xl.luq(A), xl.pluq(A), xl.pluq(A, "sparse"))
    if A.field is xl.QQ:
        yield from (form(A, "largest") for form in (xl.plu, xl.luq, xl.pluq))


def unpivoted(A):
    for call in (xl.lu, xl.ldu, lambda A: xl.lu(A, "crout"), lambda A: xl.lu(A, "general")):
        try:
            yield call(A)
        except xl.NoFactorizationError as error:
            assert 1 <= error.obstruction <= min(A.shape)


x, y = sympy.symbols("x y")
ENTRIES = st.sampled_from(["0", "0", "1", "-1", "2", "x", "y", "x-1", "x*y", "x+y", "1/x", "x^2-1"])


SYMBOLIC = st.tuples(st.integers(1, 3), st.integers(1, 3)).flatmap(
    lambda shape: st.lists(
        st.lists(ENTRIES, min_size=shape[1], max_size=shape[1]),
        min_size=shape[0],
        max_size=shape[0],
    )
)


GRID = [{x: a, y: b} for a in (-1, 0, 1, 2) for b in (-2, -1, 0, 1)]
