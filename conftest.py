"""Every test runs in an empty folder. Examples in docstrings have `xl` and `Path` at hand."""

import gc
import os
import tempfile
from pathlib import Path

import pytest

import exactlu

# The tests run in one process for each core, and the threads of BLAS would compete with those.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Dozens of tests start a new Python, and each would compile the whole package again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


def pytest_collection_finish():
    """Keep the collected tests and their libraries out of every later garbage collection."""
    gc.freeze()


@pytest.fixture(scope="session")
def _parent_of_folders(tmp_path_factory):
    return tmp_path_factory.mktemp("working")


@pytest.fixture(autouse=True)
def _surroundings(request, doctest_namespace, monkeypatch, _parent_of_folders):
    doctest_namespace.update(xl=exactlu, Path=Path)
    # To number a tmp_path, pytest lists all earlier ones. So only a test that asks for one gets it.
    if "tmp_path" in request.fixturenames:
        monkeypatch.chdir(request.getfixturevalue("tmp_path"))
    else:
        monkeypatch.chdir(tempfile.mkdtemp(dir=_parent_of_folders))
