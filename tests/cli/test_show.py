"""How the command line shows what it read."""

import io
import json
import sys
from pathlib import Path

import pytest
import sympy

import exactlu as xl
from exactlu.cli.main import main
from exactlu.commands.documents import render
from exactlu.commands.reading import read_input
from exactlu.commands.request import FileContent, Request
from exactlu.commands.runner import answer

SYSTEMS = [
    ["1 -1/2 | 3; a+b -c | 1"],
    ["1 2; 3 4", "5 6; 7 8"],
    ["1 2 3; 4 5 6", "--augmented", "--mod", "6"],
    ["1 7 | 3; 2 6 | 1", "--field", "GF(2^3)"],
    ["[1001101; 1101011]", "0 0"],
    ["y = 2x + 1, x/2 + y = 4"],
    ["x = 1"],
    ["x + y = 1, x = x"],
    ["x + y = 3", "--unknowns", "z,y,x"],
    ["(1 - k)*x - k*y = k^2, -x/k = y", "--unknowns", "x,y"],
    ["`hx2`*x1 + x2 = 2, x1 = x2", "--unknowns", "x1,x2"],
    ["`I` + `a b` = 2, `I` = `mod`"],
    ["sqrt(-1)*x + pi*y = 2, x = sqrt(2)*y"],
    ["sqrt(-1)*x + y = 2, x - y = sqrt(-1)"],
    ["x + y = `m1g`, x - y = 1", "--unknowns", "x,y"],
    ["x + y + `s` = 4, x - y = 2"],
    ["x + `ж` = 4, x = 2"],
    ["2x + 3y = 5, x - y = 1", "--mod", "12"],
    ["2x + k*y = 5, x - y = 1", "--mod", "7", "--unknowns", "x,y"],
    ["x + y = 1, y = 0", "--field", "GF(2^3)"],
]


@pytest.mark.parametrize("words", SYSTEMS, ids=" ".join)
def test_a_shown_system_reads_back_with_the_same_solutions_and_no_warning(run, words):
    shown = run("show", *words)
    run("show", *words, "--output", "shown.txt")
    expected = run("solve", *words, "--format", "json")
    assert run("solve", shown, "--format", "json") == expected
    assert run("solve", "shown.txt", "--format", "json") == expected
    assert run("show", shown) == shown


@pytest.mark.parametrize(
    "A",
    [
        xl.Matrix([[sympy.Symbol("x", positive=True), sympy.Symbol("I"), sympy.I]]),
        xl.Matrix("1 -x; 3 4", field="GF(7)"),
        xl.Matrix.zeros(0, 3),
        xl.Matrix([list(range(5001))]),
    ],
    ids=["assumptions", "field", "empty", "wide"],
)
def test_a_shown_matrix_reads_back_equal(run, A):
    xl.write("a.json", A)
    assert xl.Matrix(run("show", "a.json")) == A
    assert xl.Matrix(json.loads(run("show", "a.json", "--format", "json"))) == A


def test_show_converts_a_matrix(run):
    run("show", "1 0.5; 0 2", "--output", "a.mtx")
    assert xl.read("a.mtx") == xl.Matrix([[1, 0.5], [0, 2]])


def test_json_keeps_the_bar(run):
    run("show", "1 1; 1 -1", "3 1", "--output", "a.json")
    assert run("solve", "a.json") == run("solve", "1 1; 1 -1", "3 1")


def test_show_lists_what_was_dropped_on_standard_error(capsys):
    Path("a.csv").write_text("Sales report\n# from May\n,north,south\nfoo,1,2\nbar,3,4\n")
    main(["show", "a.csv"])
    printed = capsys.readouterr()
    assert printed.out == "[1  2]\n[3  4]\n"
    for text in ("Sales report", "# from May", "north, south", "foo, bar"):
        assert text in printed.err


def messages_on_a_terminal(monkeypatch, *words):
    terminal = io.TextIOWrapper(io.BytesIO(), "utf-8")
    terminal.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", terminal)
    main([*words, "--no-progress"])
    terminal.seek(0)
    return terminal.read()


def test_a_terminal_gets_the_reading_of_rearranged_equations(monkeypatch):
    messages = messages_on_a_terminal(monkeypatch, "solve", "y = 2x + 1, x + y = 4")
    assert "-2*x + y = 1\nx + y = 4\n" in messages


@pytest.mark.parametrize("words", [["det", "1 2;3  4"], ["solve", "2x+y=3", "x - y = 0"]])
def test_a_terminal_gets_no_reading_that_repeats_the_input(monkeypatch, words):
    assert messages_on_a_terminal(monkeypatch, *words) == ""


def test_a_large_reading_is_shortened_on_a_terminal(monkeypatch):
    Path("a.csv").write_text("# a comment\n" + "1,2\n" * 500)
    assert 10 < messages_on_a_terminal(monkeypatch, "rank", "a.csv").count("\n") < 20


def test_a_warning_is_followed_by_its_suggestion(capsys):
    with pytest.warns(xl.AmbiguousInputWarning) as caught:
        xl.Matrix("1 2, 3 4")
    main(["rank", "1 2, 3 4"])
    assert capsys.readouterr().err.endswith(f"\n  {caught[0].message.suggestion}\n")


@pytest.mark.parametrize(
    "equations",
    [["x+y=3", "x-y=1"], ["x+y=3", "-x+y=1", "z=2"], ["x=1", "x+y=3"], ["x=1", "y=2", "z=3"]],
)
def test_equations_may_be_several_arguments(run, equations):
    assert run("solve", *equations) == run("solve", ", ".join(equations))


def test_two_labelled_matrices_are_a_and_b(run):
    assert run("solve", "A = [1 1; 1 -1]", "b = [3; 1]") == run("solve", "1 1; 1 -1", "3 1")


def test_two_equations_that_read_as_labelled_matrices_get_a_warning(capsys):
    main(["solve", "y=2x+1", "y=4-x"])
    assert "warning" in capsys.readouterr().err


def test_an_equation_is_not_the_name_of_a_file(run):
    Path("x=1").write_text("x = 5")
    assert run("show", "x=1") == "x = 1\n"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["solve", "x+y=3", "x-y=1", "x,y"], "'x,y' is no equation"),
        (["det", "x=1", "y=2", "z=3"], "unrecognized arguments"),
        (["check", "1", "2", "--L", "1", "--U", "1"], "A second matrix is only for"),
        (["show", "1/3", "--digits", "2"], "Leave --digits out"),
    ],
)
def test_arguments_that_do_not_fit_are_refused(run, words, message):
    assert message in run(*words, status=2)


def test_a_request_is_read_once_for_its_reading_and_its_answer():
    reading = read_input(Request("det", FileContent("a.csv", b"# note\n1,2\n3,4\n")))
    assert reading.dropped == ["'# note' is left out, as a comment."]
    assert render(reading.report()) == "[1  2]\n[3  4]\n"
    assert render(answer(reading)) == "-2\n"
