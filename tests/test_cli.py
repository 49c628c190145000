import io
import json
import os
import signal
import subprocess
import sys

import pytest
from support import ROOT, SHARED, needs_shared, product, random_rows, shared_json
from test_explain import assert_well_formed

import exactlu as xl
from exactlu.cli.commands import COMMANDS
from exactlu.cli.main import main

SYSTEM = "2 -3 0; 4 -5 1; 2 -1 -3"
EXTRA = {"solve": ["1 2"], "minor": ["--rows", "1", "--cols", "2"]}


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*words, status=0):
        assert main(list(map(str, words))) == status
        captured = capsys.readouterr()
        assert not captured.err or not captured.out
        return captured.out + captured.err

    return run


def process(*words, **options):
    return subprocess.Popen(
        [sys.executable, *words],
        cwd=ROOT,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        **options,
    )


@pytest.mark.parametrize("command", COMMANDS)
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
        (["invert", "1"], 2, "invalid choice"),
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


@needs_shared
@pytest.mark.parametrize(
    "name",
    [
        name
        for name, facts in shared_json("matrices/expected.json").items()
        if max(facts["shape"]) < 200
    ],
)
def test_real_files(run, name):
    expected, path = shared_json("matrices/expected.json")[name], SHARED / "matrices" / name
    document = json.loads(run("pluq", path, "--format", "json"))
    assert all(document[key] == expected[key] for key in ("shape", "nnz", "rank"))
    assert run("rank", path) == f"{expected['rank']}\n"
    if (residue := expected.get(f"det_mod_{2**61 - 1}")) is not None:
        assert xl.Matrix(run("det", path), "GF(2^61-1)") == [[residue]]


def test_a_small_rational_problem_loads_no_large_library():
    script = (
        "import sys; from exactlu.cli.main import main\n"
        "for command in ('plu', 'det', 'inverse', 'analyze', 'explain', 'closed-form', 'cases', 'lup'):\n"
        f"    main([command, {SYSTEM!r}]); main([command, '1/2 0; 1 .5', '--format', 'json'])\n"
        f"main(['solve', {SYSTEM!r}, '1 2 3', '--field', 'GF(7)'])\n"
        "sys.exit(str({'sympy', 'numpy', 'flint'} & set(sys.modules)))"
    )
    assert process("-c", script).communicate()[1].strip() == b"set()"


def test_a_narrow_terminal_and_a_closed_pipe():
    narrow = process(
        "-m", "exactlu", "explain", "α b; c d", env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )
    out, err = narrow.communicate()
    assert b"R2 <- R2" in out and not err and narrow.returncode == 0
    with process("-m", "exactlu", "plu", str(random_rows(40, 40))) as closed:
        closed.stdout.close()
        assert closed.stderr.read() == b"" and closed.wait() == 0


@pytest.mark.skipif(os.name != "posix", reason="it sends a signal")
def test_ctrl_c(tmp_path):
    xl.write(tmp_path / "a.csv", random_rows(400, 400))
    words = ["-m", "exactlu", "plu", tmp_path / "a.csv", "--progress", "-o", tmp_path / "out.json"]
    with process(
        *words, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as running:
        running.stderr.read(5)  # the bar has started
        running.send_signal(signal.SIGINT)
        assert b"Traceback" not in running.stderr.read() and running.wait() == 130
    assert [path.name for path in tmp_path.iterdir()] == ["a.csv"]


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


@pytest.mark.parametrize(
    ("error", "status"),
    [(MemoryError, 2), (RecursionError, 2), (KeyboardInterrupt, 130), (xl.UndecidableError, 3)],
)
def test_no_failure_gives_a_traceback(run, monkeypatch, error, status):
    def fail(_):
        raise error

    monkeypatch.setattr("exactlu.cli.commands.run", fail)
    assert run("det", "1", status=status).startswith("exactlu: ")


def test_json_of_cases_and_derivations_with_b(run):
    found = json.loads(run("cases", "k | 1", "--about", "lu", "--format", "json"))["cases"]
    assert [case["solutions"]["particular"] for case in found] == [["1/k"], None]
    assert [case["analysis"]["rank"] for case in found] == [1, 0]
    found = json.loads(run("explain", "0 1; 1 0", "2 3", "--method", "lu", "--format", "json"))
    assert (found["obstruction"], found["solutions"]["particular"]) == (1, ["3", "2"])


def test_a_picture_of_a_derivation_says_that_it_has_no_steps(run):
    assert "For the steps" in run("explain", "1 2; 3 4", "-o", "e.svg")
