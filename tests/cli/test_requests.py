"""The commands, run from a request with no command line."""

import json
import pickle
from pathlib import Path

import pytest

import exactlu as xl
from exactlu.commands.documents import OUTPUT_FORMATS, render
from exactlu.commands.request import FileContent, Request
from exactlu.commands.runner import run as run_request


@pytest.mark.parametrize("format", OUTPUT_FORMATS)
def test_a_request_gives_what_the_command_line_prints(run, format):
    report = run_request(Request("solve", "1 2; 3 4", b="5 6", steps=True))
    printed = run("solve", "1 2; 3 4", "5 6", "--steps", "--format", format)
    assert render(report, format) == printed


def test_a_request_survives_pickling():
    request = Request("det", FileContent("a.csv", b"x,2\n3,4\n"), at=("x=1",))
    assert pickle.loads(pickle.dumps(request)) == request


@pytest.mark.filterwarnings("ignore::exactlu.AmbiguousInputWarning")
def test_text_is_never_the_name_of_a_file():
    Path("data").write_text("5")
    assert render(run_request(Request("det", "data"))) == "data\n"


def test_the_name_of_given_content_is_never_opened():
    Path("a.csv").write_text("5")
    assert render(run_request(Request("det", FileContent("a.csv", b"7")))) == "7\n"


def test_a_factorization_that_does_not_exist_is_a_negative_report():
    report = run_request(Request("lu", "0 1; 1 0"))
    assert report.is_answer_no
    assert json.loads(render(report, "json"))["obstruction"] == 1


@pytest.mark.parametrize(
    ("bad_request", "message"),
    [
        (Request("invert", "1"), "command= cannot be 'invert'"),
        (Request("det", "1", pivot="first"), "only for"),
        (Request("lu", "1", form="upper", steps=True), "form= cannot be 'upper'"),
        (Request("solve", "x + y = 1", b=FileContent("b", b"1")), "own right-hand side"),
    ],
)
def test_a_bad_request_is_an_input_error(bad_request, message):
    with pytest.raises(xl.InputError, match=message):
        run_request(bad_request)
