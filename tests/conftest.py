"""The settings of Hypothesis, and the fixtures that tests in several folders use."""

import math
import os

import pytest
from hypothesis import HealthCheck, settings

from exactlu.cli.main import main
from exactlu.kernels import cutoffs
from exactlu.kernels.modular import primes

pytest.register_assert_rewrite("support")
os.environ["MPLBACKEND"] = "Agg"

# EXACTLU_EXAMPLES=500 makes a longer search, with fresh random examples.
_examples = os.environ.get("EXACTLU_EXAMPLES")
settings.register_profile(
    "exactlu",
    max_examples=int(_examples or 20),
    derandomize=_examples is None,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("exactlu")


@pytest.fixture
def small_blocks(monkeypatch):
    """Shrink the block sizes, so that small matrices go through every level of the kernels."""
    sizes = {
        "BASE_CASE_ROWS": 3,
        "STACKED_BASE_CASE_ROWS": 2,
        "MAX_PRIMES_PER_STACK": 3,
        "ROWS_PER_UPDATE_BATCH": 4,
    }
    sizes |= {"MIN_LIFTING_BATCH_COLUMNS": 2, "LIFTING_BATCH_DIGITS": 1, "SOLVE_BATCH_CELLS": 30}
    for name, value in sizes.items():
        monkeypatch.setattr(cutoffs, name, value)


@pytest.fixture
def unlucky(monkeypatch):
    """Make the modular routes try a few fixed primes first, and return their product."""
    from support.core import UNLUCKY, unlucky_first

    monkeypatch.setattr(primes, "source", unlucky_first)
    return math.prod(UNLUCKY)


@pytest.fixture
def run(capsys):
    """Return a function that runs a command line, checks its exit status and returns its output."""

    def run_command(*words, status=0):
        assert main(list(map(str, words))) == status
        captured = capsys.readouterr()
        assert not captured.err or not captured.out
        return captured.out + captured.err

    return run_command


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Return a temporary folder that the tests of one module share."""
    return tmp_path_factory.mktemp("files")
