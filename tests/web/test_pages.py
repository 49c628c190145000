"""The pages, with no server: what they answer, and that text stays text."""

import html
import re
from html.parser import HTMLParser
from urllib.parse import parse_qsl, urlsplit

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactlu as xl
from exactlu.commands.request import FileContent
from exactlu.commands.table import COMMANDS
from exactlu.web.questions import COMMAND_GROUPS, OPTIONS, QUESTIONS
from exactlu.web.responses import ROUTES, Query, failure_page, respond

HOSTILE = "`</textarea><script>alert(1)</script>\"'><img src=x onerror=alert(1)>`"


def page(route="/", status=200, upload=None, **fields):
    pairs = [(k, x) for k, v in fields.items() for x in (v if isinstance(v, list) else [v])]
    response = respond(Query(route, pairs, upload))
    assert response.status == status
    return response.html


def copied(markup, name):
    return html.unescape(
        re.search(f'data-format="{name}">\n(.*?)</textarea>', markup, re.DOTALL)[1]
    )


def link_fields(markup, label):
    target = re.search(f'href="([^"]*)" class="button">{label}<', markup)[1]
    return parse_qsl(urlsplit(html.unescape(target)).query)


def test_every_command_can_be_asked():
    groups = [*COMMAND_GROUPS.values(), QUESTIONS.keys() - COMMAND_GROUPS.keys()]
    assert sorted(name for group in groups for name in group) == sorted(COMMANDS)


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_answers_and_its_python_runs(command, capsys):
    options = {"b": "1 2", "L": "1 0; 1/2 1", "U": "4 2; 0 2", "rows": "1", "cols": "2"}
    options = {name: x for name, x in options.items() if name in COMMANDS[command].options}
    markup = page(q="4 2\r\n2 3", do=command, steps="1", **options)
    assert ('id="steps"' in markup) == bool(COMMANDS[command].explain_method)
    if command != "show":
        exec(copied(markup, "Python"), {})
        assert capsys.readouterr().out


def test_the_texts_to_copy_are_the_answer():
    markup = page(q="1 2; 3 4", do="inverse", field="GF(7)")
    assert xl.Matrix(copied(markup, "Text"), "GF(7)") @ "1 2; 3 4" == "1 0; 0 1"
    assert r"\begin{bmatrix} 5 & 1" in copied(markup, "LaTeX")


@pytest.mark.parametrize(
    ("fields", "status", "words"),
    [
        ({"q": "0 1; 1 0", "do": "lu"}, 200, "No LU with unit L"),
        ({"q": "1 1; 1 1", "do": "inv"}, 200, "no inverse"),
        ({"q": "x + y = 2, x - y = 0"}, 200, "x = 1"),
        (
            {"q": "gamma(x+1)-x*gamma(x)+besselj(2,x)+besselj(0,x)-2*besselj(1,x)/x", "do": "rank"},
            200,
            "",
        ),
        ({"q": "2 | 4", "do": "solve", "field": "Zmod(6)", "steps": "1"}, 200, "no steps"),
        ({"q": "1 2", "do": "eig"}, 400, "eig"),
        ({"q": "1 2; 3", "do": "det"}, 400, "row 2"),
        ({"q": "9^9^9", "do": "det"}, 400, "limit"),
        ({"q": "1", "do": "det", "pivot": "first"}, 400, "only for"),
        ({"q": "5", "ask": "det", "pivot": "first", "b": "2"}, 200, "Answer"),
        ({"q": "0 1; 1 0", "ask": "factor", "factor": "lup"}, 200, "P A = L U"),
    ],
)
def test_a_question_has_its_status_and_words(fields, status, words):
    assert words in page(status=status, **fields)


def test_text_is_never_the_name_of_a_file(tmp_path):
    (tmp_path / "secret.csv").write_text("314159")
    for text in ("secret.csv", str(tmp_path / "secret.csv")):
        assert "314159" not in page(q=text, do="show", status=400)


def test_a_file_becomes_the_text_of_the_question():
    markup = page(upload=FileContent("a.csv", b"# sales\n1,2\n3,4\n"), do="det")
    assert copied(markup, "Text") == "-2"
    assert "[1  2]\n[3  4]</textarea>" in markup


def test_a_file_of_equations_is_read_with_the_listed_unknowns():
    markup = page(upload=FileContent("a.txt", b"k*x + y = 1\ny = 0"), do="solve", unknowns="x,y")
    assert "x = 1/k" in copied(markup, "Text")


def test_equations_are_not_offered_to_the_grid():
    assert "data-grid" not in page("/preview", q="y + x = 1 mod 5, y = 2 mod 5")


def test_a_file_that_is_refused_is_offered_for_correction():
    markup = page(status=400, upload=FileContent("a.csv", b"left,right\n1,2\n3,4"), do="det")
    assert "left,right\n1,2\n3,4</textarea>" in markup


@pytest.mark.parametrize(
    ("fields", "status", "expected"),
    [
        ({"q": "1,5 2; 3 4,5", "do": "det"}, 400, {"q": "1.5 2; 3 4.5"}),
        ({"q": "1 2; 3 4", "b": "1,5 2,5", "do": "solve"}, 400, {"b": "1.5 2.5"}),
        (
            {"q": "1 2; 0 2.5", "L": "1 0; 0 1", "U": "1 2; 0 3,5", "do": "check"},
            400,
            {"U": "1 2; 0 3.5"},
        ),
        ({"q": "y=2x+1", "b": "y=4-x", "do": "solve"}, 200, {"q": "y=2x+1, y=4-x", "b": None}),
    ],
)
def test_a_suggestion_rewrites_the_text_that_it_is_about(fields, status, expected):
    linked = dict(link_fields(page(status=status, **fields), "(?:Use this|I meant this instead)"))
    assert linked == {name: x for name, x in (fields | expected).items() if x is not None}


def test_a_refused_step_keeps_the_steps_before_it():
    markup = page("/worksheet", 400, q="1 2; 3 4", goal="rref", op=["R2 - 3R1", "0R1"])
    assert "cannot be undone" in markup
    assert link_fields(markup, "Make this step")[2:] == [
        ("op", "R2 - 3R1"),
        ("op", "R2 ← (-1/2)·R2"),
    ]


def test_a_picked_step_and_its_result_are_checked():
    picked = {"pick": "subtract", "target": "2", "source": "1", "multiplier": "1+2"}
    assert "<h2>Done</h2>" in page("/worksheet", q="1 2; 3 4", result="1 2; 0 -2", **picked)
    assert "row 2, column 2" in page("/worksheet", 400, q="1 2; 3 4", result="1 2; 0 2", **picked)


@pytest.mark.parametrize("goal", ["lu", "lup", "inverse"])
def test_the_hints_finish_an_exercise(goal):
    markup = page("/practice", goal=goal, seed="1")
    while "Make this step" in markup:
        markup = respond(Query("/worksheet", link_fields(markup, "Make this step"))).html
    assert "<h2>Done</h2>" in markup


def test_no_exercise_asks_for_the_inverse_of_a_matrix_that_is_not_square():
    assert "Only a square matrix" in page("/practice", 400, goal="inverse", size="3,4")


class Tags(HTMLParser):
    """The start tags of a page, each with its attributes."""

    def __init__(self, markup):
        super().__init__()
        self.tags = []
        self.feed(markup)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))


VALUES = st.sampled_from(
    [HOSTILE, f"{HOSTILE} 1; 2 3", "1 2; 3 4", "", "lu", "solve", "x=1", "\0", "2"]
)
NAMES = st.sampled_from(
    [*OPTIONS, *"do ask factor goal op pick multiplier size result steps".split()]
)


@settings(max_examples=150)
@given(st.sampled_from(ROUTES), VALUES, st.lists(st.tuples(NAMES, VALUES), max_size=3))
def test_any_fields_give_a_page_in_which_they_stay_text(route, text, fields):
    query = Query(route, [("q", text), *fields])
    for response in (respond(query), failure_page(query, 400, HOSTILE)):
        assert response.status in (200, 400)
        for tag, attributes in Tags(response.html).tags:
            assert tag not in ("img", "style")
            assert tag != "script" or attributes["src"].startswith("static/")
            assert not any(name.startswith("on") or name == "style" for name in attributes)
