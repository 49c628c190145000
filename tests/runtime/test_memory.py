"""Work that does not fit in memory is refused, and work that fits is done."""

import random
import subprocess
import sys
from fractions import Fraction

import pytest
import sympy

import exactlu as xl
from exactlu.core import memory_checks
from exactlu.kernels import flint_backend
from exactlu.matrix import operations
from exactlu.runtime import memory

LONG_INTEGER = 2**400_000 + 1  # 50 kB


@pytest.fixture
def leave_free(monkeypatch):
    """Return a function that makes `size` bytes seem free, whatever is used afterwards."""

    def leave(size):
        monkeypatch.setattr(memory, "_BYTES_BETWEEN_CHECKS", 0)
        monkeypatch.setattr(memory, "available_bytes", lambda: memory._RESERVE_BYTES + size)

    return leave


def random_matrix(m, n, bits=7, field=None):
    rng = random.Random(m + n)
    rows = [[rng.getrandbits(bits) + 1 for _ in range(n)] for _ in range(m)]
    return xl.Matrix(rows, field=field)


def with_long_corner(m, n):
    rows = random_matrix(m, n).tolist()
    rows[0][0] = LONG_INTEGER
    return xl.Matrix(rows)


def times_own_transpose(column):
    return column @ column.T


TOO_LARGE = {
    "power": lambda: random_matrix(3, 3) ** 10**5,
    "negative power": lambda: random_matrix(3, 3) ** -(10**5),
    "algebraic power": lambda: xl.Matrix("1 sqrt(2); 3 4") ** 10**5,
    "power with a symbol": lambda: xl.Matrix("99**99*x 1; 0 1") ** 1000,
    "thin product": lambda: times_own_transpose(random_matrix(200, 1)),
    "thin product of long entries": lambda: times_own_transpose(random_matrix(45, 1, 4000)),
    "thin product over a finite field": lambda: times_own_transpose(
        random_matrix(500, 1, field=xl.GF(65521))
    ),
    "multiple": lambda: random_matrix(5, 5) * LONG_INTEGER,
    "quotient": lambda: random_matrix(5, 5) / LONG_INTEGER,
    "sum": lambda: (
        xl.Matrix([[Fraction(1, LONG_INTEGER)]]) + xl.Matrix([[Fraction(1, LONG_INTEGER + 2)]])
    ),
    "det": lambda: xl.det(with_long_corner(8, 8)),
    "det of a large matrix": lambda: xl.det(with_long_corner(33, 33)),
    "solve": lambda: xl.solve(random_matrix(8, 8), [LONG_INTEGER, *range(7)]),
    "inverse": lambda: xl.inverse(with_long_corner(6, 6)),
    "rref": lambda: xl.rref(with_long_corner(6, 9)),
    "nullspace": lambda: xl.nullspace(with_long_corner(6, 9)),
    "plu": lambda: xl.plu(with_long_corner(6, 6)).U,
    "pinv": lambda: xl.pinv(with_long_corner(6, 3)),
    "lstsq": lambda: xl.lstsq(with_long_corner(6, 3), [1] * 6),
}


@pytest.mark.parametrize("name", TOO_LARGE)
def test_work_that_does_not_fit_is_refused(name, leave_free):
    leave_free(300_000)
    with pytest.raises(xl.LimitError, match="of memory"):
        TOO_LARGE[name]()


HUGE_EXPONENT = 10**30


@pytest.mark.parametrize(
    ("matrix", "field", "power"),
    [
        ("0 5 7; 0 0 9; 0 0 0", None, [[0] * 3] * 3),
        ("0 1 0; 0 0 1; 1 0 0", None, "0 1 0; 0 0 1; 1 0 0"),
        ("1 1/2; 0 1", None, [[1, HUGE_EXPONENT // 2], [0, 1]]),
        ("3 0; 0 2", "GF(101)", [[pow(3, HUGE_EXPONENT, 101), 0], [0, pow(2, HUGE_EXPONENT, 101)]]),
    ],
)
def test_a_high_power_with_short_entries_is_computed(matrix, field, power, leave_free):
    leave_free(300_000)
    assert xl.Matrix(matrix, field=field) ** HUGE_EXPONENT == power


def test_a_power_that_will_not_fit_is_refused_early(leave_free, monkeypatch):
    monkeypatch.setattr(operations, "_MIN_BYTES_TO_ESTIMATE_POWER", 0)
    leave_free(10**8)
    with pytest.raises(xl.LimitError, match="this power needs"):
        random_matrix(12, 12) ** 10**6


def test_a_high_power_of_finite_order_is_computed(leave_free, monkeypatch):
    monkeypatch.setattr(operations, "_MIN_BYTES_TO_ESTIMATE_POWER", 0)
    n, long = 8, 2**3000
    weights = [long] * 4 + [Fraction(1, long)] * 4
    A = xl.Matrix.from_entries((n, n), {(i, (i + 1) % n): weights[i] for i in range(n)})
    leave_free(10**8)
    assert A ** (8 * HUGE_EXPONENT + 1) == A


def test_a_short_answer_is_computed_although_hadamards_bound_does_not_fit(leave_free):
    n, long = 33, 2**2000
    A = xl.Matrix([[long + (i == j) for j in range(n)] for i in range(n)])
    leave_free(2_000_000)
    assert xl.det(A) == n * long + 1


@pytest.mark.parametrize("entry", [1, Fraction(1, 3), sympy.sqrt(2), sympy.Symbol("x")])
def test_arithmetic_that_is_checked_at_each_step_is_right(entry, monkeypatch):
    monkeypatch.setattr(memory_checks, "fits_in_memory", lambda size: False)
    monkeypatch.setattr(flint_backend, "fits_in_memory", lambda size: False)
    A = random_matrix(5, 5) + xl.Matrix.identity(5) * entry
    assert A @ xl.inverse(A) == xl.Matrix.identity(5)


def test_the_flint_solver_leaves_a_right_hand_side_that_may_not_fit_to_the_core(monkeypatch):
    A, B = xl.Matrix("0 2 1; 3 0 1; 1 1 0"), random_matrix(3, 2)
    solver = flint_backend.FlintSolver(A._store)
    monkeypatch.setattr(flint_backend, "fits_in_memory", lambda size: False)
    assert A._store.times(solver.solve(B._store)).equals(B._store)


def test_many_columns_of_decimals_stay_with_flint(leave_free, monkeypatch):
    A, B = random_matrix(12, 12), random_matrix(12, 101, 20) / 10_000
    solver = flint_backend.FlintSolver(A._store)
    monkeypatch.delattr(flint_backend, "reference_elimination")
    leave_free(2_000_000)
    assert A._store.times(solver.solve(B._store)).equals(B._store)


def test_a_failed_allocation_of_python_is_a_limit_error(monkeypatch):
    def fail(*_):
        raise MemoryError

    monkeypatch.setattr(flint_backend, "FlintSolver", fail)
    with pytest.raises(xl.LimitError, match="memory ran out"):
        xl.det(random_matrix(6, 6))


SHORT_OF_MEMORY = """
import resource, exactlu as xl
A = xl.Matrix([[3] * 40] * 40)
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_AS, (used + 100 * 2**20,) * 2)
try:
    A * 2**4_000_000
except xl.LimitError:
    print("refused")
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it needs RLIMIT_AS and /proc")
def test_the_process_survives_a_real_memory_limit():
    run = subprocess.run([sys.executable, "-c", SHORT_OF_MEMORY], capture_output=True, text=True)
    assert run.stdout == "refused\n", run.stderr
