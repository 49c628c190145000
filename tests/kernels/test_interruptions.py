"""What is built on first use is right after Ctrl-C, and when a second reader comes in between."""

import random
import sys
from contextlib import suppress
from contextvars import copy_context
from functools import partial
from math import inf
from pathlib import Path

import pytest
from hypothesis import settings
from support.samples import matrix_with_rank_profile

import exactlu as xl
from exactlu.kernels import cutoffs
from exactlu.kernels.sparse import structural
from exactlu.routing import route
from exactlu.systems.reduction import Reduction

PACKAGE = str(Path(xl.__file__).parent)
SIZE = 3


def traced(read, at_line):
    """Call `read`, and `at_line(frame)` before each line that it runs in the package."""

    def trace(frame, event, _):
        if event == "line":
            at_line(frame)
        return trace if frame.f_code.co_filename.startswith(PACKAGE) else None

    before = sys.gettrace()
    sys.settrace(trace)
    try:
        return copy_context().run(read)  # an interrupt can fall between a block and its cleanup
    finally:
        sys.settrace(before)


def stopping_points(read, module):
    """Return when to stop, in lines run: at the last visit of each line of `module`, and evenly."""
    lines = []
    traced(read, lambda frame: lines.append((frame.f_code.co_filename, frame.f_lineno)))
    last_visits = {line: k for k, line in enumerate(lines) if line[0].endswith(f"{module}.py")}
    assert last_visits, f"{module} was not used"
    step = 6 * len(lines) // settings().max_examples + 1
    return sorted({*last_visits.values(), *range(0, len(lines), step)})


def read_with_event(read, point, event):
    """Call `read`, and `event` before the line of number `point`."""
    lines_left = point

    def count(_):
        nonlocal lines_left
        lines_left -= 1
        if lines_left == -1:
            sys.settrace(None)
            event()

    return traced(read, count)


def press_ctrl_c():
    raise KeyboardInterrupt


def assert_survives_interrupts(new_reader, module):
    expected = new_reader()()
    for point in stopping_points(new_reader(), module):
        read = new_reader()
        with suppress(KeyboardInterrupt):
            read_with_event(read, point, press_ctrl_c)
        assert read() == expected, point


def assert_survives_second_reader(new_reader, module):
    """Assert that a second read can run between two lines of the first, as another thread may."""
    expected = new_reader()()
    for point in stopping_points(new_reader(), module):
        read, second = new_reader(), []
        first = read_with_event(read, point, lambda read=read, second=second: second.append(read()))
        assert first == expected, point
        assert second == [expected], point


each_disturbance = pytest.mark.parametrize(
    "assert_survives", [assert_survives_interrupts, assert_survives_second_reader]
)


@pytest.fixture(autouse=True)
def kernels_at_any_size(monkeypatch):
    for name in (
        "MIN_FINITE_KERNEL_CELLS",
        "FLINT_WORK_PER_SECOND",
        "MIN_SIZE_FOR_FLINT_OR_BAREISS",
        "MIN_MULTIMODULAR_SIZE",
        "MIN_LIFTING_SIZE",
    ):
        monkeypatch.setattr(cutoffs, name, 1)
    monkeypatch.setattr(cutoffs, "MAX_FLINT_CELLS_BY_PRIME_SIZE", (0, 0, 0))


def with_zero_corner(field, rank):
    pivots = [(0, 1), (2, 0), (1, 2)][:rank]
    return matrix_with_rank_profile(field, SIZE, SIZE, pivots, random.Random(1))


def factors_and_answers(factorization):
    answers = [*factorization, factorization.nullspace(), factorization.det()]
    if factorization.rank == SIZE:
        answers += [factorization.solve([1] * SIZE), factorization.inverse()]
    return answers


@each_disturbance
@pytest.mark.parametrize(
    ("order", "form", "rank"),
    [
        (2, xl.plu, 2),
        (65521, xl.luq, 3),
        (2**61 - 1, xl.pluq, 2),
        (2**89 - 1, xl.plu, 2),
        (2**8, xl.plu, 2),
        (2**64, xl.pluq, 2),
    ],
)
def test_factors_over_a_finite_field_survive(assert_survives, order, form, rank):
    A = with_zero_corner(xl.GF(order), rank)
    assert_survives(lambda: partial(factors_and_answers, form(A)), "array_elimination")


@each_disturbance
def test_a_diagonal_factor_survives(assert_survives):
    A = matrix_with_rank_profile(xl.GF(9), SIZE, SIZE, [(0, 0), (1, 1)], random.Random(1))
    assert_survives(lambda: partial(list, xl.ldu(A)), "array_elimination")


@each_disturbance
def test_rational_factors_survive(assert_survives):
    A = with_zero_corner(xl.QQ, 2)
    assert_survives(lambda: partial(list, xl.plu(A)), "cleared")


def solver_reader(matrix):
    """Return a function that reads the null spaces of a matrix and its transpose from one solver."""
    solver = route.fastest_solver(matrix, columns=2)
    reductions = Reduction(solver), Reduction(solver.transposed())
    return lambda: [reduction.nullspace.values() for reduction in reductions]


@each_disturbance
def test_dense_lifting_survives(assert_survives):
    matrix = xl.Matrix("0 2 3 1; 4 5 6 1; 7 8 10 2")._store
    assert_survives(partial(solver_reader, matrix), "dense_lifting")


@each_disturbance
@pytest.mark.parametrize(("field", "module"), [("QQ", "sparse_lifting"), ("GF(101)", "structural")])
def test_sparse_solvers_survive(assert_survives, monkeypatch, field, module):
    for name in (
        "MAX_DENSE_CELLS",
        "MAX_SPARSE_FACTOR_BITS",
        "MAX_SPARSE_FACTOR_BITS_PER_NONZERO",
        "MIN_NNZ_FOR_STRUCTURAL_PIVOTS",
    ):
        monkeypatch.setattr(cutoffs, name, 0)
    monkeypatch.setattr(cutoffs, "MIN_SPARSE_ROUTE_SIZE", 1)
    monkeypatch.setattr(structural, "sparse_elimination_cost", lambda *_: inf)
    entries = {(i, j): 2 * i + 1 for i in range(6) for j in (i, i ^ 1, 6)}
    matrix = xl.Matrix.from_entries((6, 7), entries, field)._store
    assert_survives(partial(solver_reader, matrix), module)
