"""Every test runs in an empty folder. Examples in docstrings have `xl` and `Path` at hand."""

from pathlib import Path

import pytest

import exactlu


@pytest.fixture(autouse=True)
def _surroundings(doctest_namespace, monkeypatch, tmp_path):
    doctest_namespace.update(xl=exactlu, Path=Path)
    monkeypatch.chdir(tmp_path)
