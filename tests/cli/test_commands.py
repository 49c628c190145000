import io
import json
import sys

import pytest
from support.markup import assert_well_formed
from support.oracles import product
from support.samples import SYSTEM

import exactlu as xl
from exactlu.cli.commands import COMMANDS

EXTRA = {"solve": ["1 2"], "minor": ["--rows", "1", "--cols", "2"]}
EXTRA["lstsq"] = EXTRA["solve"]


@pytest.mark.parametrize("command", [x for x in COMMANDS if x != "check"])
@pytest.mark.parametrize("A", ["2 1; 1 3", "a b; b c"])
def test_every_command_in_every_format(run, command, A):
    words = [command, A, *EXTRA.get(command, [])]
    document = json.loads(run(*words, "--format", "json"))
    assert document["version"] == 1 and document["symbols"] == sorted(set(A) & set("abc"))
    assert_well_formed(run(*words, "--format", "latex"))
    assert run(*words, "--format", "markdown") and "</html>" in run(*words, "--format", "html")
    if "a" in A and command not in ("det", "minor", "cases"):
        assert "a*c - b**2" in document["conditions"] and "a*c - b**2 ≠ 0" in run(*words)
    run(*words, "--output", "out.json")
    with open("out.json") as stream:
        assert json.load(stream) == document


def test_plain_answers(run):
    assert run("det", SYSTEM) == "-10\n" and run("rank", "-1 2; -2 4") == "1\n"
    assert run("det", "-x") == "-x\n" and run("det", "-1/2") == "-1/2\n"
    assert run("det", "--field", "GF(7)", SYSTEM) == "4\n"
    assert run("minor", SYSTEM, "--rows", "1,2", "--cols", "1,3") == "det A[1,2; 1,3] = 2\n"
    assert xl.Matrix(run("inverse", "a b; c d")) == xl.inverse("a b; c d")
    assert run("plu", SYSTEM).startswith("A = P L U") and run("lup", SYSTEM).startswith("P A = L U")
    assert "positive" in run("cholesky", "a") and "examples:" in run("--help")
    assert run("--version") == f"exactlu {xl.__version__}\n"
    assert run("det", "10^5000") == "1" + "0" * 5000 + "\n"


def test_json_reads_back(run):
    for A, field in (
        ("exp(1) E; i I", []),
        ("1 2; 2 4", ["--sparse"]),
        ("3 7; 9 1", ["--field", "GF(2^8)"]),
    ):
        document = json.loads(run("pluq", A, "--format", "json", *field))
        factors = [xl.Matrix({**document, "matrix": document[letter]}) for letter in "PLUQ"]
        assert product(factors) == xl.Matrix(A, document["field"])
    found = json.loads(run("solve", "1 1 | 2", "--format", "json"))
    assert (found["consistent"], found["particular"], found["nullspace"]) == (
        True,
        ["2", "0"],
        [["-1"], ["1"]],
    )
    assert json.loads(run("left-nullspace", "1", "--format", "json"))["left_nullspace"] == {
        "shape": [0, 1],
        "entries": [],
    }


def test_ways_to_give_b(run, monkeypatch):
    expected = run("solve", "1 0; 0 2", "-1 1")
    assert run("solve", "1 0 -1; 0 2 1", "--augmented") == expected
    assert (
        run("solve", "1 0 | -1; 0 2 | 1", "--augmented")
        == run("solve", "1 0 | -1; 0 2 | 1")
        == expected
    )
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"1,0\r\n0,2\r\n")))
    assert run("solve", "-", "-1; 1") == expected


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (["solve", "1 1", "2"], 0, "family"),
        (["solve", "1; 1", "x y"], 1, "unless x - y = 0"),
        (["lu", "0 1; 1 0"], 1, "plu"),
        (["lu", "0 1; 1 0", "--format", "json"], 1, '"obstruction": 1'),
        (["lu", "0 a; 1 0"], 1, "a ≠ 0"),
        (["inverse", "0"], 1, "rank 0"),
        (["cholesky", "1 2; 2 1"], 1, "x = (-2, 1)"),
        (["explain", "0 1; 1 0", "--method", "lu"], 0, "obstruction"),
        (["rank", "sqrt(x^2)-x 0; 0 sqrt(x^2)+x"], 3, "neither zero nor nonzero"),
        ([], 2, "--help"),
        (["invert", "1"], 2, "Did you mean inverse"),
        (["det", "1", "2"], 2, "quotes"),
        (["det", "1 2"], 2, "square"),
        (["det", "1", "--pivot", "first"], 2, "only for"),
        (["plu", "1", "--pivot", "sparse"], 2, "first"),
        (["solve", "1"], 2, "right-hand side"),
        (["det", "1", "--field", "GF(26)"], 2, "26 elements"),
        (["minor", "1", "--rows", "0", "--cols", "0"], 2, "from 1"),
        (["det", "10^20", "--limit", "digits=5"], 2, "--limit digits"),
        (["det", "1", "--limit", "digits"], 2, "terms="),
        (["det", "1", "--output", "a.doc"], 2, ".json"),
        (["det", "1", "--output", "absent/a.txt"], 2, "folder"),
        (["analyze", "1", "--output", "a.csv"], 2, ".txt"),
        *(
            (["det", name], 2, "no file")
            for name in ("matrix.csv", "data/A", "mydata", "my data.txt", "A")
        ),
    ],
)
def test_exit_statuses(run, words, status, message):
    assert message in " ".join(run(*words, status=status).split())


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["explain", "1", "--form", "crout"], "--method lu"),
        (["lu", "1", "--method", "crout"], "--form doolittle"),
        (["lu", "1", "--pivot", "first"], "use plu"),
        (["solve", "1 2", "1", "--augmented"], "twice"),
        (["solve", "-", "-"], "only one matrix"),
        (["solve", "[[]]", "--augmented"], "no last column"),
        (["det", "1", "2", "3"], "quotes"),
        (["det", "1", "-o", "a.csv", "--format", "json"], "not the format"),
    ],
)
def test_options_that_do_not_fit(run, words, message):
    assert message in run(*words, status=2)


def test_json_of_cases_and_derivations_with_b(run):
    found = json.loads(run("cases", "k | 1", "--about", "lu", "--format", "json"))["cases"]
    assert [case["solutions"]["particular"] for case in found] == [["1/k"], None]
    assert [case["analysis"]["rank"] for case in found] == [1, 0]
    found = json.loads(run("explain", "0 1; 1 0", "2 3", "--method", "lu", "--format", "json"))
    assert (found["obstruction"], found["solutions"]["particular"]) == (1, ["3", "2"])
