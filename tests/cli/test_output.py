import json

import pytest
from support.oracles import product
from support.public import FACTS, public
from support.samples import SYSTEM

import exactlu as xl


def test_output_files(run, tmp_path):
    assert "f.L.csv" in run("ldu", SYSTEM, "--output", "f.csv")
    assert product(xl.read(f"f.{letter}.csv") for letter in "LDU") == SYSTEM
    for name in ("x.mtx", "x.json"):
        run("solve", SYSTEM, "3 9 -1", "-o", name)
        assert xl.read(name) == "3; 1; 2"
    before = set(tmp_path.iterdir())
    run("plu", "3 1; 1 1", "--output", "g.mtx", status=2)
    run("solve", "0", "1", "--output", "g.mtx", status=1)
    (tmp_path / "h.U.csv").mkdir()
    run("lu", SYSTEM, "--output", "h.csv", status=2)
    assert set(tmp_path.iterdir()) - before == {tmp_path / "h.U.csv"}
    for name, start in (("p.png", b"\x89PNG"), ("p.svg", b"<?xml"), ("p.tex", b"\\documentclass")):
        run("explain", SYSTEM, "--output", name)
        assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize("name", [name for name in FACTS if max(FACTS[name].shape) < 200])
def test_real_files(run, name):
    facts, path = FACTS[name], public(name)
    document = json.loads(run("pluq", path, "--format", "json"))
    assert (tuple(document["shape"]), document["nnz"], document["rank"]) == facts[:3]
    assert run("rank", path) == f"{facts.rank}\n"
    assert facts.det is None or xl.Matrix(run("det", path), "GF(2^61-1)") == [[facts.det]]


def test_a_picture_of_a_derivation_says_that_it_has_no_steps(run):
    assert "For the steps" in run("explain", "1 2; 3 4", "-o", "e.svg")
