import json

import pytest
from support.oracles import matrix_product
from support.public import KNOWN_ANSWERS, public_matrix_path
from support.samples import TEXTBOOK_MATRIX

import exactlu as xl


def test_each_factor_goes_to_a_file_of_its_own(run):
    assert "f.L.csv" in run("ldu", TEXTBOOK_MATRIX, "--output", "f.csv")
    assert matrix_product(xl.read(f"f.{letter}.csv") for letter in "LDU") == TEXTBOOK_MATRIX


@pytest.mark.parametrize("name", ["x.mtx", "x.json"])
def test_a_written_solution_reads_back(run, name):
    run("solve", TEXTBOOK_MATRIX, "3 9 -1", "-o", name)
    assert xl.read(name) == "3; 1; 2"


def test_a_command_that_fails_leaves_no_file(run, tmp_path):
    before = set(tmp_path.iterdir())
    run("plu", "3 1; 1 1", "--output", "g.mtx", status=2)
    run("solve", "0", "1", "--output", "g.mtx", status=1)
    (tmp_path / "h.U.csv").mkdir()
    run("lu", TEXTBOOK_MATRIX, "--output", "h.csv", status=2)
    assert set(tmp_path.iterdir()) - before == {tmp_path / "h.U.csv"}


@pytest.mark.parametrize(
    ("name", "start"), [("p.png", b"\x89PNG"), ("p.svg", b"<?xml"), ("p.tex", b"\\documentclass")]
)
def test_the_extension_chooses_the_format(run, tmp_path, name, start):
    run("explain", TEXTBOOK_MATRIX, "--output", name)
    assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    "name", [name for name in KNOWN_ANSWERS if max(KNOWN_ANSWERS[name].shape) < 200]
)
def test_public_matrices_have_their_known_size_rank_and_determinant(run, name):
    facts, path = KNOWN_ANSWERS[name], public_matrix_path(name)
    document = json.loads(run("pluq", path, "--format", "json"))
    assert tuple(document["shape"]) == facts.shape
    assert document["nnz"] == facts.nnz
    assert document["rank"] == facts.rank
    assert run("rank", path) == f"{facts.rank}\n"
    if facts.det is not None:
        assert xl.Matrix(run("det", path), "GF(2^61-1)") == [[facts.det]]


def test_a_picture_of_a_derivation_says_that_it_has_no_steps(run):
    assert "For the steps" in run("explain", "1 2; 3 4", "-o", "e.svg")
