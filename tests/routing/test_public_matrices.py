import pytest
from support.places import SHARED, needs_shared, shared_json

import exactlu as xl

EXPECTED = shared_json("matrices/expected.json")


LARGE = ("trefethen_2000.sms", "NSR8K.mtx")


@needs_shared
@pytest.mark.parametrize(
    "name",
    [pytest.param(name, marks=pytest.mark.slow) if name in LARGE else name for name in EXPECTED],
)
def test_public_matrices(name):
    A, expected = xl.read(SHARED / "matrices" / name), EXPECTED[name]
    assert (list(A.shape), A.nnz, xl.rank(A)) == (
        expected["shape"],
        expected["nnz"],
        expected["rank"],
    )
    for key, p in (("rank_gf2", 2), ("rank_gf65521", 65521)):
        assert key not in expected or xl.rank(A, field=xl.GF(p)) == expected[key]
    if (residue := expected.get(f"det_mod_{2**61 - 1}")) is not None:
        assert xl.Matrix([[xl.det(A)]], "GF(2^61-1)") == [[residue]]
    if "det_re_im" in expected:
        assert xl.det(A).as_real_imag() == tuple(map(int, expected["det_re_im"]))
    if max(A.shape) < 200:
        assert xl.pluq(A).verify()


@needs_shared
@pytest.mark.parametrize(
    ("name", "superlu"), [("west0479", 5914), ("rajat19", 39711), ("10teams", 9988)]
)
def test_fill(name, superlu):
    f = xl.pluq(SHARED / "matrices" / f"{name}.mtx", "sparse")
    assert f.L.nnz + f.U.nnz - f.rank <= 0.7 * superlu and f.verify()


@needs_shared
@pytest.mark.parametrize("name", ["10teams", "Trefethen_500"])
def test_public_systems(name):
    A, b = (xl.read(SHARED / "matrices" / f"{name}{end}.mtx") for end in ("", "_rhs"))
    assert A @ xl.solve(A, b) == b
