"""Matrices and fields to test with."""

import random
from fractions import Fraction

import sympy
from hypothesis import strategies as st

import exactlu as xl

FIELDS = [xl.QQ, xl.GF(2), xl.GF(3), xl.GF(2**61 - 1), xl.GF(2**127 - 1), xl.GF(2**8)]


class Sqrt5Field(xl.Field):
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


def random_element(rng, field, nonzero=False):
    """Return a random element of QQ or of a finite field."""
    if field is xl.QQ:
        numerators = [-3, -2, -1, 1, 2, 5]
        if not nonzero:
            numerators.append(0)
        return Fraction(rng.choice(numerators), rng.choice([1, 1, 1, 2, 3]))
    return rng.randrange(1 if nonzero else 0, field.order)


def matrix_with_rank_profile(field, m, n, pivots, rng):
    """Return a random m×n matrix whose rank profile is the list of positions `pivots`.

    It is L R U, where R has ones at `pivots`, and L and U are triangular and invertible.
    """

    def lower_triangular(size):
        rows = [
            [random_element(rng, field, i == j) if j <= i else 0 for j in range(size)]
            for i in range(size)
        ]
        return xl.Matrix(rows, field)

    ones = xl.Matrix.from_entries((m, n), dict.fromkeys(pivots, 1), field)
    return lower_triangular(m) @ ones @ lower_triangular(n).T


def random_rank_profile(m, n, rank, rng):
    """Return `rank` random positions in an m×n matrix, no two in one row or column."""
    return sorted(zip(rng.sample(range(m), rank), rng.sample(range(n), rank)))


@st.composite
def matrices_with_rank_profiles(draw, fields=FIELDS, most=6):
    """Draw a matrix of any shape and rank, perhaps empty, and return it with its rank profile."""
    field = draw(st.sampled_from(fields))
    m, n = draw(st.integers(0, most)), draw(st.integers(0, most))
    rank = draw(st.integers(0, min(m, n)) | st.just(min(m, n)))
    rng = random.Random(draw(st.integers(0, 2**32)))
    pivots = random_rank_profile(m, n, rank, rng)
    if draw(st.booleans()):
        pivots = [(k, k) for k in sorted(rng.sample(range(min(m, n)), rank))]
    return matrix_with_rank_profile(field, m, n, pivots, rng), pivots


def matrices(fields=FIELDS, most=6):
    """Return a strategy for matrices of any rank, with at most `most` rows and columns."""
    return matrices_with_rank_profiles(fields, most).map(lambda pair: pair[0])


def random_rows(m, n, seed=0, size=99):
    """Return the rows of an m×n matrix of random integers between -size and size."""
    rng = random.Random(seed)
    return [[rng.randint(-size, size) for _ in range(n)] for _ in range(m)]


TEXTBOOK_MATRIX = "2 -3 0; 4 -5 1; 2 -1 -3"


def pivoted_factorizations(A):
    """Yield the factorizations of A that permute rows or columns, with each pivot rule."""
    yield from (xl.plu(A), xl.luq(A), xl.pluq(A), xl.pluq(A, "sparse"))
    if A.field is xl.QQ:
        yield from (form(A, "largest") for form in (xl.plu, xl.luq, xl.pluq))


def unpivoted_factorizations(A):
    """Yield the factorizations of A without permutations, those that exist."""
    for call in (xl.lu, xl.ldu, lambda A: xl.lu(A, "crout"), lambda A: xl.lu(A, "general")):
        try:
            yield call(A)
        except xl.NoFactorizationError as error:
            assert 1 <= error.obstruction <= min(A.shape)


x, y = sympy.symbols("x y")
SYMBOLIC_ENTRIES = st.sampled_from(
    ["0", "0", "1", "-1", "2", "x", "y", "x-1", "x*y", "x+y", "1/x", "x^2-1"]
)


SYMBOLIC_ROWS = st.tuples(st.integers(1, 3), st.integers(1, 3)).flatmap(
    lambda shape: st.lists(
        st.lists(SYMBOLIC_ENTRIES, min_size=shape[1], max_size=shape[1]),
        min_size=shape[0],
        max_size=shape[0],
    )
)


GRID_POINTS = [{x: a, y: b} for a in (-1, 0, 1, 2) for b in (-2, -1, 0, 1)]
