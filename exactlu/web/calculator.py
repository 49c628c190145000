"""The calculator's page: the form, the examples, and the places of the preview and the answer."""

from __future__ import annotations

from collections.abc import Iterable
from difflib import SequenceMatcher

from ..commands.reading import read_input
from ..commands.request import Request
from ..commands.table import COMMANDS
from .layout import Notice, Notices, notice_box, whole_page
from .markup import (
    MAX_LINK_LENGTH,
    Content,
    Html,
    address,
    choice,
    element,
    labelled,
    link_button,
    text_area,
)
from .questions import (
    COMMAND_GROUPS,
    OPTIONS,
    QUESTIONS,
    Question,
    commands_with_pivot_rule,
    takes_option,
)

_EXAMPLES = {
    "Solve a system": Question("2x + 3y = 5\nx - y = 1", "solve"),
    "Factor, with the steps": Question("2 -3 0\n4 -5 1\n2 -1 -3", "plu", steps=True),
    "Factor with symbols": Question("a b; c d", "lu", steps=True),
    "A singular matrix with many LUs": Question("0 1; 0 1", "analyze", steps=True),
    "For which k is there an LU?": Question("1 2 3\n2 k 1\n0 1 1", "cases", {"about": "lu"}),
    "An inverse modulo 7": Question("1 2; 3 4", "inverse", {"field": "GF(7)"}),
}
_PLACEHOLDER = "2 -3 0\n4 -5 1\n2 -1 -3"
_COMPARED_CHARACTERS = 500  # of a text, to tell which one a suggestion rewrites


def calculator_page(question: Question, preview: Content, answer: Content = None) -> str:
    """Return the page for a question. Without a text, it shows examples in place of an answer."""
    is_known = question.command in COMMANDS
    shown = question if is_known else question._replace(command="solve")
    return whole_page(
        title_of(shown.command) if question.text else "Exact matrix calculator",
        "./",
        element(
            "div",
            element(
                "section",
                element("h1", "Exact matrix calculator"),
                _question_form(shown, preview),
                _file_form(),
                class_="card question",
            ),
            answer if question.text else _examples(),
            class_="columns",
        ),
        link=address("./", question.fields()) if question.text and is_known else None,
    )


def title_of(command: str) -> str:
    """Return a command's question in plain words."""
    titles = QUESTIONS | COMMAND_GROUPS["factor"] | COMMAND_GROUPS["more"]
    return titles[command]


def _question_form(question: Question, preview: Content) -> Html:
    is_short = len(address("./", question.fields())) <= MAX_LINK_LENGTH
    return element(
        "form",
        labelled(
            "A matrix or equations: type, or paste from anywhere",
            text_area("q", question.text, _PLACEHOLDER, id="q", required=True),
        ),
        element("div", id="grid", hidden=True),
        element("div", id="input-tools", class_="row"),
        element("div", preview, id="preview", aria_live="polite"),
        _question_choices(question.command),
        element("div", _option_controls(question), class_="options"),
        element("button", "Calculate", class_="primary"),
        id="question",
        action="./#answer",
        autocomplete="off",  # Otherwise the back button puts a later text beside this answer.
        method="get" if is_short else "post",
    )


def _question_choices(command: str) -> Html:
    asked = next((name for name, group in COMMAND_GROUPS.items() if command in group), command)
    choices = (
        element(
            "label",
            element("input", type="radio", name="ask", value=name, checked=name == asked),
            element("span", words),
        )
        for name, words in QUESTIONS.items()
    )
    return element("fieldset", element("legend", "Question"), choices, class_="choices")


def _option_controls(question: Question) -> Iterable[Html]:
    """Yield all the controls. Each lists the commands that it fits, and is hidden for the others."""

    def fitted(label: str, control: Html, commands: Iterable[str]) -> Html:
        names = list(commands)
        is_hidden = question.command not in names
        return labelled(label, control, data_for=" ".join(names), hidden=is_hidden)

    for name, label in (("factor", "Factorization"), ("more", "What to compute")):
        group = COMMAND_GROUPS[name]
        yield fitted(label, choice(name, group, question.command), group)
    for name, option in OPTIONS.items():
        value = question.options.get(name, "")
        control = (
            _pivot_choice(question.command, value)
            if name == "pivot"
            else option.control(name, value)
        )
        yield fitted(option.label, control, (x for x in COMMANDS if takes_option(x, name)))


def _pivot_choice(command: str, chosen: str) -> Html:
    options = []
    for rule, words in OPTIONS["pivot"].choices.items():
        commands = commands_with_pivot_rule(rule) if rule else list(COMMANDS)
        options.append(
            element(
                "option",
                words,
                value=rule,
                selected=rule == chosen,
                data_for=" ".join(commands),
                hidden=command not in commands,
            )
        )
    return element("select", options, name="pivot")


def _file_form() -> Html:
    return element(
        "form",
        labelled("Or open a file", element("input", type="file", name="file", required=True)),
        element("button", "Open"),
        id="file",
        action="./",
        method="post",
        enctype="multipart/form-data",
    )


def _examples() -> Html:
    items = (
        element(
            "li",
            element(
                "a",
                element("span", title),
                element("pre", example.text),
                href=address("./", example.fields()) + "#answer",
            ),
        )
        for title, example in _EXAMPLES.items()
    )
    return element(
        "section",
        element("h2", "Examples"),
        element("p", "Fractions, symbols and finite fields, for a matrix of any shape and rank."),
        element("ul", items, class_="examples"),
        class_="card",
    )


def notice_boxes(question: Question, notices: Iterable[Notice]) -> list[Html]:
    """Return the messages about a question, each with the link to its suggestion."""
    return [notice_box(notice, _suggestion_link(question, notice)) for notice in notices]


def _suggestions_for(text: str, question: Question) -> list[str | None]:
    """Return the suggestions that one of a question's texts gets when it is read by itself."""
    notices = Notices()
    with notices.collected():
        read_input(Request("show", text, field=question.options.get("field")))
    return [notice.suggestion for notice in notices]


def _suggestion_link(question: Question, notice: Notice) -> Html | None:
    """Return the link to the question in which the suggestion replaces the text that it rewrites."""
    suggestion = notice.suggestion
    if suggestion is None:
        return None
    options = dict(question.options)
    texts = {"q": question.text} | {x: text for x, text in options.items() if OPTIONS[x].is_matrix}

    def likeness(name: str) -> tuple[bool, float]:
        typed, rewritten = texts[name][:_COMPARED_CHARACTERS], suggestion[:_COMPARED_CHARACTERS]
        is_source = len(texts) == 1 or suggestion in _suggestions_for(texts[name], question)
        return is_source, SequenceMatcher(None, typed, rewritten).ratio()

    # Equations that were given in both places are rewritten as one text.
    joins_both = "=" in options.get("b", "") and suggestion.count("=") > options["b"].count("=")
    name = "q" if joins_both else max(texts, key=likeness)
    if joins_both:
        del options["b"]
    if name == "q":
        rewritten = question._replace(text=suggestion, options=options)
    else:
        rewritten = question._replace(options=options | {name: suggestion})
    return link_button(notice.button_label, "./", rewritten.fields(), "#answer")
