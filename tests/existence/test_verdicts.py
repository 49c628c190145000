import itertools
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.oracles import product
from support.samples import FIELDS, matrices, random_rows

import exactlu as xl

FORMS = ("general", "doolittle", "crout", "ldu")


slow = pytest.mark.slow


def triangles(rows, cols, q, unit, diagonal=False):
    """Every lower triangular matrix over GF(q), by brute force."""
    free = [
        (i, j)
        for i in range(rows)
        for j in range(cols)
        if (i == j and not unit) or (i > j and not diagonal)
    ]
    stack = np.tile(np.eye(rows, cols, dtype=np.int64), (q ** len(free), 1, 1))
    for k, values in enumerate(itertools.product(range(q), repeat=len(free))):
        for place, value in zip(free, values):
            stack[k][place] = value
    return stack


def census(m, n, q, form):
    """How many factorizations each matrix has."""
    k, counts = min(m, n), Counter()
    uppers = triangles(n, k, q, form in ("crout", "ldu")).transpose(0, 2, 1)
    middles = triangles(k, k, q, form != "ldu", diagonal=True)
    for L, D in itertools.product(triangles(m, k, q, form in ("doolittle", "ldu")), middles):
        counts.update(map(tuple, (L @ D @ uppers % q).reshape(-1, m * n).tolist()))
    return counts


@pytest.mark.parametrize(
    ("m", "n", "q", "totals"),
    [
        (2, 2, 2, (14, 12, 8, 12, 8, 10, 8)),
        (3, 3, 2, (336, 248, 128, 248, 128, 170, 128)),
        (2, 3, 3, (585, 567, 486, 403, 324, 385, 324)),
        (4, 2, 2, (200, 93, 64, 192, 128, 85, 64)),
        (3, 4, 2, (2344, 1984, 1024, 1175, 512, 891, 512)),
        pytest.param(3, 3, 3, (12555, 10881, 8748, 10881, 8748, 9291, 8748), marks=slow),
        pytest.param(4, 4, 2, (28608, 18800, 8192, 18800, 8192, 11050, 8192), marks=slow),
    ],
)
def test_census(m, n, q, totals):
    counts = {form: census(m, n, q, form) for form in FORMS}
    found = Counter()
    for entries in itertools.product(range(q), repeat=m * n):
        analysis = xl.analyze([entries[i * n : i * n + n] for i in range(m)], field=xl.GF(q))
        for form in FORMS:
            verdict, count = getattr(analysis, form), counts[form][entries]
            assert verdict.exists == (count > 0)
            if count and form != "general":
                assert q**verdict.freedom == count and verdict.unique == (count == 1)
            found[form] += verdict.exists
            found[form, "unique"] += bool(verdict.unique)
    keys = ["general", *(key for form in FORMS[1:] for key in (form, (form, "unique")))]
    assert tuple(found[key] for key in keys) == totals


@given(matrices())
def test_verdicts_meet_their_definitions_and_mirror(A):
    found, mirrored = xl.analyze(A), xl.analyze(A.T)
    orders = range(1, min(A.shape) + 1)
    ranks = [(k, xl.rank(A[:k, :k]), xl.rank(A[:k]), xl.rank(A[:, :k])) for k in orders]
    broken = {
        "general": [k for k, a, r, c in ranks if a + k < r + c],
        "doolittle": [k for k, a, r, c in ranks if a != c],
        "crout": [k for k, a, r, c in ranks if a != r],
        "ldu": [k for k, a, r, c in ranks if not a == r == c],
    }
    assert found.leading_minors == [xl.det(A[:k, :k]) for k in orders]
    for form, twin in zip(FORMS, ("general", "crout", "doolittle", "ldu")):
        verdict, other = getattr(found, form), getattr(mirrored, twin)
        assert verdict.obstruction == min(broken[form], default=None) == other.obstruction
        assert (verdict.freedom, verdict.unique) == (other.freedom, other.unique)
        if not verdict.exists:
            with pytest.raises(xl.NoFactorizationError) as caught:
                xl.ldu(A) if form == "ldu" else xl.lu(A, form)
            assert (caught.value.obstruction, str(caught.value)) == (
                broken[form][0],
                verdict.reason,
            )


@given(matrices([xl.GF(2), xl.GF(3)], most=4), st.sampled_from(FORMS[1:]))
def test_members_are_distinct_and_multiply_back(A, form):
    verdict, q = getattr(xl.analyze(A), form), A.field.order
    if verdict.exists:
        choices = list(itertools.islice(itertools.product(range(q), repeat=verdict.freedom), 100))
        members = [verdict.member(values) for values in choices]
        assert all(product(f) == A and f.verify() for f in members)
        assert len({tuple(f) for f in members}) == len(choices)


@given(matrices(FIELDS[:4], most=4), st.sampled_from(FORMS[1:]))
def test_a_family_is_all_its_members(A, form):
    verdict = getattr(xl.analyze(A), form)
    if verdict.exists:
        family, values = verdict.family(), list(range(2, 2 + verdict.freedom))
        named = {f"t{k + 1}": value for k, value in enumerate(values)}
        assert product(family) == A and family.verify()
        assert [M.subs(named) for M in family] == list(verdict.member(values))


def test_family_refusals_and_names():
    assert str(xl.analyze("0 t1; 0 t1").doolittle.family().L[1, 0]) == "t2"
    with pytest.raises(xl.InputError, match="member"):
        xl.analyze("0 1; 0 1", field="GF(4)").doolittle.family()
    found = xl.analyze("0 1; 0 1")
    for call in (found.general.family, found.crout.family, lambda: found.doolittle.member([1, 2])):
        with pytest.raises(xl.ExactLUError):
            call()


@pytest.mark.parametrize(
    ("A", "freedoms", "general"),
    [
        ("0 1; 1 0", (None, None, None), False),
        ("0 0; 1 1", (None, 1, None), True),
        ("0 1; 0 1", (1, None, None), True),
        ("1 2 3; 4 5 6; 7 8 9", (0, 0, 0), True),
        ("0 1 0; 0 0 0; 0 1 0", (2, None, None), True),
        ("0 0 0; 0 0 1; 0 1 0", (None, None, None), True),
    ],
)
def test_singular_table(A, freedoms, general):
    found = xl.analyze(A)
    assert (found.doolittle.freedom, found.crout.freedom, found.ldu.freedom) == freedoms
    assert (found.general.exists, found.general.unique) == (general, None if general else False)


def test_reasons():
    assert xl.analyze("1 1 1; 1 1 2; 3 1 1").doolittle.reason.startswith(
        "No LU with unit L: the leading 2×2 block has rank 1, but the first 2 columns have rank 2."
    )
    assert "1 free parameter: L[2,1]" in xl.analyze("0 1; 0 1").doolittle.reason
    for A in (xl.Matrix.zeros(500, 500), xl.Matrix(random_rows(60, 60, size=10**30))):
        lines = str(xl.analyze(A)).splitlines()
        assert len(lines) <= 24 and max(map(len, lines)) <= 100


def test_a_no_is_false_and_names_the_form_that_exists():
    found = xl.analyze("0 0; 1 1")
    assert found.crout and not found.doolittle and "Crout form does exist" in found.doolittle.reason
    assert xl.solution_set("1 1", [1]) and not xl.solution_set("0 0", [1])
    assert "one of many, with 1 free" in str(xl.lu("0 0; 1 1", "crout"))
    assert "many" not in str(xl.lu("1 2; 3 4")) + str(found.crout.family())
