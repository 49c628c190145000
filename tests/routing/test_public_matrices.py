import pytest
from support.public import KNOWN_ANSWERS, public_matrix_path

import exactlu as xl

LARGE = ("trefethen_2000.sms", "NSR8K.mtx")


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=pytest.mark.slow) if name in LARGE else name
        for name in KNOWN_ANSWERS
    ],
)
def test_public_matrices_have_their_known_ranks_and_determinants(name):
    A, facts = xl.read(public_matrix_path(name)), KNOWN_ANSWERS[name]
    assert (A.shape, A.nnz, xl.rank(A)) == facts[:3]
    for rank, p in ((facts.rank_mod_2, 2), (facts.rank_mod_65521, 65521)):
        if rank is not None:
            assert xl.rank(A, field=xl.GF(p)) == rank
    if facts.det is not None:
        assert xl.Matrix([[xl.det(A)]], "GF(2^61-1)") == [[facts.det]]
    if max(A.shape) < 200:
        assert xl.pluq(A).verify()


@pytest.mark.parametrize(
    ("name", "superlu"), [("west0479", 5914), ("rajat19", 39711), ("10teams", 9988)]
)
def test_sparse_pivoting_fills_in_less_than_superlu(name, superlu):
    factors = xl.pluq(public_matrix_path(f"{name}.mtx"), "sparse")
    assert factors.L.nnz + factors.U.nnz - factors.rank <= 0.7 * superlu
    assert factors.verify()


@pytest.mark.parametrize("name", ["10teams", "Trefethen_500"])
def test_public_systems_are_solved(name):
    A, b = (xl.read(public_matrix_path(f"{name}{suffix}.mtx")) for suffix in ("", "_rhs"))
    assert A @ xl.solve(A, b) == b
