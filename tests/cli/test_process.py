import os
import signal
import subprocess
import sys

import pytest
from support.places import ROOT
from support.samples import TEXTBOOK_MATRIX, random_rows

import exactlu as xl
from exactlu.cli.main import main
from exactlu.errors import warn_of_failed_check


def start_python(*words, **options):
    return subprocess.Popen(
        [sys.executable, *words],
        cwd=ROOT,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        **options,
    )


def test_a_small_rational_problem_loads_no_large_library():
    script = (
        "import sys; from exactlu.cli.main import main\n"
        "for command in ('plu', 'det', 'inverse', 'analyze', 'explain', 'closed-form', 'cases', 'lup'):\n"
        f"    main([command, {TEXTBOOK_MATRIX!r}]); main([command, '1/2 0; 1 .5', '--format', 'json'])\n"
        f"main(['solve', {TEXTBOOK_MATRIX!r}, '1 2 3', '--field', 'GF(7)'])\n"
        "sys.exit(str({'sympy', 'numpy', 'flint'} & set(sys.modules)))"
    )
    assert start_python("-c", script).communicate()[1].strip() == b"set()"


def test_an_ascii_terminal_gets_ascii_signs():
    process = start_python(
        "-m", "exactlu", "explain", "α b; c d", env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )
    out, err = process.communicate()
    assert b"R2 <- R2" in out
    assert err == b""
    assert process.returncode == 0


def test_a_closed_pipe_is_no_error():
    with start_python("-m", "exactlu", "plu", str(random_rows(40, 40))) as closed:
        closed.stdout.close()
        assert closed.stderr.read() == b""
        assert closed.wait() == 0


@pytest.mark.skipif(os.name != "posix", reason="it sends a signal")
def test_ctrl_c_exits_with_130_and_leaves_no_file(tmp_path):
    xl.write(tmp_path / "a.csv", random_rows(400, 400))
    words = ["-m", "exactlu", "plu", tmp_path / "a.csv", "--progress", "-o", tmp_path / "out.json"]
    with start_python(
        *words, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as running:
        running.stderr.read(5)  # Wait until the progress bar has started.
        running.send_signal(signal.SIGINT)
        assert b"Traceback" not in running.stderr.read()
        assert running.wait() == 130
    assert [path.name for path in tmp_path.iterdir()] == ["a.csv"]


@pytest.mark.parametrize(
    ("error", "status"),
    [
        (MemoryError, 2),
        (RecursionError, 2),
        (KeyboardInterrupt, 130),
        (xl.UndecidableError, 3),
        (xl.ExactLUError, 3),
    ],
)
def test_no_failure_gives_a_traceback(run, monkeypatch, error, status):
    def fail(_):
        raise error

    monkeypatch.setattr("exactlu.cli.main.answer", fail)
    assert run("det", "1", status=status).startswith("exactlu: ")


@pytest.mark.filterwarnings("always:A check showed:RuntimeWarning")
def test_a_check_that_fails_while_the_output_is_built_gives_one_warning_line(monkeypatch, capsys):
    def write_report(*_):
        warn_of_failed_check("a factorization")
        return "the factors\n"

    monkeypatch.setattr("exactlu.cli.main.write_report", write_report)
    assert main(["plu", "1"]) == 0
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith("exactlu: warning: A check showed that a factorization was wrong")
