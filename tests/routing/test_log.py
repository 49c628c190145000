"""The log names the routes, and these depend on the entries of a matrix and on nothing else."""

import logging
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
from support.samples import random_rows

import exactlu as xl


@pytest.fixture
def log_of(caplog):
    def messages(call, *arguments, **options):
        caplog.clear()
        with caplog.at_level(logging.DEBUG, "exactlu"):
            call(*arguments, **options)
        return caplog.messages

    return messages


def test_the_route_is_logged_at_debug_level(log_of, caplog):
    assert log_of(xl.det, "1 2; 3 4") == ["short integers starts: ANSWERS, 2×2 over QQ"]
    assert [(record.name, record.levelname) for record in caplog.records] == [("exactlu", "DEBUG")]


def test_a_route_that_gives_up_is_logged_before_the_next(log_of):
    events = [message.split(":")[0] for message in log_of(xl.det, "0 2; 3 4")]
    assert events == ["short integers starts", "short integers gives up", "core starts"]


def sources(rows):
    """The same matrix as text, lists, an array, `Fraction`s and a dict of entries."""
    yield "; ".join(" ".join(map(str, row)) for row in rows)
    yield rows
    yield np.array(rows)
    yield [[Fraction(a) for a in row] for row in rows]
    entries = {(i, j): a for i, row in enumerate(rows) for j, a in enumerate(row)}
    yield xl.Matrix.from_entries((len(rows), len(rows[0])), entries)


MATRICES = {
    "tiny": random_rows(3, 3),
    "small": random_rows(10, 10),
    "in an array": random_rows(101, 101),
    "long entries": random_rows(21, 21, size=2**80),
    "fractions": [[Fraction(a, 4) for a in row] for row in random_rows(6, 6)],
    "sparse": [[i + 2 if j - i in (0, 1) else 0 for j in range(20)] for i in range(20)],
}


@pytest.mark.parametrize("field", [None, "GF(65521)"])
@pytest.mark.parametrize("name", MATRICES)
def test_the_route_does_not_depend_on_how_the_matrix_was_given(log_of, name, field):
    matrices = [xl.Matrix(source, field) for source in sources(MATRICES[name])]
    for call in (xl.rank, xl.det, xl.plu):
        first, *others = (log_of(call, A) for A in matrices)
        assert first
        assert others == [first] * len(others)


def test_the_route_does_not_depend_on_what_has_been_imported():
    script = """
import sys, exactlu as xl
xl.det("1 2; 3 4")
assert not {"logging", "flint", "numpy", "sympy"} & set(sys.modules)
import logging
logging.basicConfig(level="DEBUG", format="%(message)s", stream=sys.stdout)
for _ in range(2):
    xl.det("1 2; 3 4"), xl.rank("1/2 2; 3 4"), xl.inverse("1 2; 3 4", field="GF(7)")
    print("next")
    import flint, numpy
"""
    output = subprocess.check_output([sys.executable, "-X", "utf8", "-c", script], encoding="utf-8")
    before, after, _ = output.split("next\n")
    assert before.count("starts") == 3
    assert after == before
