"""Matrices modulo a composite number that are held in an array, against Python's integers."""

import pickle
import random

import numpy as np
import pytest

import exactlu as xl
from exactlu.kernels import cutoffs

MODULI = [4, 26, 256, 258, 2**16, 2**26 + 2, 2**32, 2**32 + 2, 2**53, 2**63 - 1, 2**63, 10**30]


@pytest.fixture(params=MODULI)
def case(request, monkeypatch):
    """A modulus, an array of Python's integers, and the matrix that has those entries."""
    monkeypatch.setattr(cutoffs, "MIN_CELLS_FOR_ARRAY_STORAGE", 1)
    modulus = request.param
    rng = random.Random(modulus)
    values = [0, 1, modulus // 2, modulus - 1, rng.randrange(modulus)]
    rows = [rng.choices(values, k=17) for _ in range(17)]
    return modulus, np.array(rows, object), xl.Matrix(rows, xl.Zmod(modulus))


def test_operations_agree_with_those_on_integers(case):
    modulus, a, A = case
    unit = modulus - 1
    pairs = {
        "negative": (-A, -a),
        "sum": (A + A.T, a + a.T),
        "difference": (A - A.T, a - a.T),
        "list less matrix": (a.T.tolist() - A, a.T - a),
        "multiple": (A * (modulus // 2), a * (modulus // 2)),
        "quotient": (A / unit, -a),
        "product": (A @ A.T, a @ a.T),
        "power": (A**3, a @ a @ a),
        "stack": (xl.Matrix.hstack(A, -A), np.hstack([a, -a])),
        "part": (-A[::-2, [1, 1, 0]], -a[::-2, [1, 1, 0]]),
        "empty part": (-A[:, :0], a[:, :0]),
        "pickle": (-pickle.loads(pickle.dumps(A)), -a),
    }
    for name, (matrix, expected) in pairs.items():
        assert matrix.tolist() == (expected % modulus).tolist(), name


def test_an_array_equals_the_same_entries_held_one_by_one(case):
    _, a, A = case
    B = xl.Matrix.from_entries(A.shape, dict(np.ndenumerate(a)), A.field)
    assert A == B
    assert hash(A) == hash(B)


def test_ten_thousand_entries_are_negated_modulo_26():
    a = np.arange(10_000).reshape(100, 100)
    assert (-xl.Matrix(a, field=xl.Zmod(26))).tolist() == (-a % 26).tolist()
