"""The pages of the worksheet and of practice. A link holds the problem and all the steps."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from ..errors import InputError, error_with_place
from ..render.display import unabbreviated_blocks
from ..worksheet.exercise import exercise
from ..worksheet.worksheet import Worksheet, writer_of
from .layout import MAX_SHOWN_SIZE, Notice, Notices, Page, copy_box, notice_box, whole_page
from .markup import (
    Content,
    FieldPairs,
    Html,
    address,
    choice,
    element,
    form,
    labelled,
    link_button,
    text_area,
    text_input,
    typeset,
)
from .questions import OPTIONS

_GOALS = {
    "lu": "A = L U",
    "lup": "P A = L U, with exchanges",
    "echelon": "Row echelon form",
    "rref": "Reduced row echelon form",
    "inverse": "The inverse",
}
_OPTION_NAMES = ("b", "unknowns", "field")
_EXERCISE_SIZES = {"2": "2×2", "3": "3×3", "4": "4×4", "5": "5×5", "3,4": "3×4", "4,3": "4×3"}
# The text of an operation that was picked, by the value of the field "pick".
_PICKED_OPERATIONS = {
    "subtract": "R{target} <- R{target} - ({multiplier})*R{source}",
    "exchange": "R{target} <-> R{source}",
    "scale": "R{target} <- ({multiplier})*R{target}",
}


class Work(NamedTuple):
    """What a worksheet's link holds. `options` may have b, the unknowns and the field."""

    text: str = ""
    goal: str = "lu"
    options: Mapping[str, str] = {}
    operations: tuple[str, ...] = ()

    @staticmethod
    def of(pairs: FieldPairs) -> Work:
        """Return the work in the fields of a link or a form. A picked operation comes last."""
        fields = {name: value.replace("\r\n", "\n") for name, value in pairs if value.strip()}
        operations = [value for name, value in pairs if name == "op" and value.strip()]
        if template := _PICKED_OPERATIONS.get(fields.get("pick", "")):
            parts = {name: fields.get(name, "1") for name in ("target", "source", "multiplier")}
            operations.append(template.format(**parts))
        options = {name: fields[name] for name in _OPTION_NAMES if name in fields}
        return Work(fields.get("q", ""), fields.get("goal", "lu"), options, tuple(operations))

    def fields(self) -> FieldPairs:
        """Return the fields of the link to this work."""
        steps = [("op", operation) for operation in self.operations]
        return [("q", self.text), ("goal", self.goal), *self.options.items(), *steps]


def practice_response(pairs: FieldPairs) -> Page:
    """Return the worksheet of a new exercise. The fields may give its size, goal and seed."""
    fields, notices = dict(pairs), Notices()
    goal, size = fields.get("goal") or "lu", fields.get("size") or "3"
    with notices.collected():
        if size not in _EXERCISE_SIZES:
            raise InputError(f"The size must be one of {' or '.join(_EXERCISE_SIZES)}.")
        m, n = int(size[0]), int(size[-1])
        if goal == "inverse" and m != n:
            raise InputError("Only a square matrix has an inverse. Choose a size such as 3×3.")
        A = exercise((m, n), exchanges=goal == "lup", seed=fields.get("seed") or None)
        text = "\n".join(" ".join(map(str, row)) for row in A.tolist())
        return worksheet_response(Work(text, goal))
    return Page(notices.status, start_page(Work(goal=goal), notices))


def worksheet_response(work: Work, result: str | None = None) -> Page:
    """Return the worksheet after its operations, or as far as the first that is refused.

    `result` is the matrix that the student got from the last operation, if it is to be checked.
    """
    notices, sheet = Notices(), None
    if work.text:
        with notices.collected():
            b, unknowns, field = map(work.options.get, _OPTION_NAMES)
            sheet = Worksheet(work.text, b, goal=work.goal, unknowns=unknowns, field=field)
    if sheet is None:
        return Page(notices.status, start_page(work, notices))
    step_notices, count = Notices(), 0
    with step_notices.collected():
        for count, operation in enumerate(work.operations):
            is_last = count == len(work.operations) - 1
            try:
                sheet = sheet.apply(operation, result if is_last else None)
            except InputError as error:
                raise error if is_last else error_with_place(error, f"Step {count + 1}") from None
        count = len(work.operations)
    done = work._replace(operations=work.operations[:count])
    refused = work.operations[count] if count < len(work.operations) else ""
    with notices.collected():
        page = _worksheet_page(
            sheet, done, notices, step_notices, refused, result if refused else None
        )
        return Page(step_notices.status, page)
    return Page(notices.status, start_page(work, notices))


def _problem_notices(work: Work, notices: Notices) -> list[Html]:
    def action(notice: Notice) -> Html | None:
        if notice.suggestion is None or "b" in work.options:
            return None
        rewritten = work._replace(text=notice.suggestion, operations=())
        return link_button(notice.button_label, "worksheet", rewritten.fields())

    return [notice_box(notice, action(notice)) for notice in notices]


def start_page(work: Work, notices: Notices) -> str:
    """Return the page on which a worksheet is begun, with any messages about its problem."""
    option_controls = (
        labelled(OPTIONS[name].label, OPTIONS[name].control(name, work.options.get(name, "")))
        for name in _OPTION_NAMES
    )
    start = form(
        "worksheet",
        [],
        labelled(
            "A matrix or equations",
            text_area("q", work.text, "2 -3 0\n4 -5 1\n2 -1 -3", required=True),
        ),
        _problem_notices(work, notices),
        element(
            "div",
            labelled("Goal", choice("goal", _GOALS, work.goal)),
            option_controls,
            class_="options",
        ),
        element("button", "Start", class_="primary"),
    )
    introduction = element("p", "Make the row operations yourself. Each one is checked.")
    card = element("section", element("h1", "Worksheet"), introduction, start, class_="card")
    return whole_page(
        "Worksheet", "worksheet", element("div", card, _practice_card(work.goal), class_="columns")
    )


def _practice_card(goal: str, size: str = "3") -> Html:
    controls = element(
        "div",
        labelled("Size", choice("size", _EXERCISE_SIZES, size)),
        labelled("Goal of the exercise", choice("goal", _GOALS, goal)),
        class_="options",
    )
    return element(
        "section",
        element("h2", "Practice"),
        form("practice", [], controls, element("button", "New exercise")),
        class_="card no-print",
    )


def _worksheet_page(
    sheet: Worksheet,
    work: Work,
    notices: Notices,
    step_notices: Notices,
    refused: str,
    result: str | None,
) -> str:
    writer, (m, n) = writer_of(sheet, MAX_SHOWN_SIZE), sheet.matrix.shape
    so_far = element(
        "section",
        element("h1", "Worksheet"),
        _problem_notices(work, notices),
        typeset(writer.write_work()),
        copy_box(unabbreviated_blocks(sheet, MAX_SHOWN_SIZE)),
        class_="card",
        id="work" if work.operations else None,
    )
    messages = [
        notice_box(notice, _operation_link(work, "Use this", notice.suggestion))
        for notice in step_notices
    ]
    undo = None
    if work.operations:
        earlier = work._replace(operations=work.operations[:-1])
        undo = link_button("Undo", "worksheet", earlier.fields())
    content: Content
    if sheet.done:
        content = [element("h2", "Done"), messages, typeset(writer.write_result()), undo]
    else:
        hint = element(
            "details",
            element("summary", "Show a hint"),
            typeset(writer.write_hint()),
            _operation_link(work, "Make this step", sheet.hint()),
            class_="hint",
        )
        controls = [_typing_form(work, refused, result), messages, _picking_forms(work, m), hint]
        content = [element("h2", "Your next step"), controls, undo]
    card_class = "card done" if sheet.done else "card no-print"
    side = element(
        "div",
        element("section", content, class_=card_class, id="next"),
        _practice_card(work.goal, str(m) if m == n else f"{m},{n}"),
        class_="side",
    )
    columns = element("div", so_far, side, class_="columns worksheet")
    return whole_page("Worksheet", "worksheet", columns, link=address("worksheet", work.fields()))


def _operation_link(work: Work, label: str, operation: str | None) -> Html | None:
    if operation is None:
        return None
    later = work._replace(operations=(*work.operations, operation))
    return link_button(label, "worksheet", later.fields())


def _typing_form(work: Work, operation: str, result: str | None) -> Html:
    is_working = bool(work.operations or operation)
    control = text_input("op", operation, "R2 <- R2 - 2R1", required=True, autofocus=is_working)
    own_result = element(
        "details",
        element("summary", "Check my own arithmetic"),
        labelled("The matrix that you get from this step", text_area("result", result or "")),
        open=bool(result),
    )
    return form(
        "worksheet",
        work.fields(),
        element(
            "div",
            labelled("Type an operation", control),
            element("button", "Apply", class_="primary"),
            class_="row",
        ),
        own_result,
    )


def _picking_forms(work: Work, row_count: int) -> Html:
    """Return a small form for each kind of operation that the goal allows."""
    rows = {str(k): f"R{k}" for k in range(1, min(row_count, MAX_SHOWN_SIZE) + 1)}

    def row(label: str, name: str, chosen: str) -> Html:
        return labelled(label, choice(name, rows, chosen))

    def multiplier(label: str) -> Html:
        return labelled(label, text_input("multiplier", required=True, class_="short"))

    controls = {
        "subtract": [row("From", "target", "2"), multiplier("take"), row("times", "source", "1")]
    }
    if work.goal != "lu":
        controls["exchange"] = [row("Swap", "target", "1"), row("with", "source", "2")]
    if work.goal not in ("lu", "lup"):
        controls["scale"] = [row("Multiply", "target", "1"), multiplier("by")]
    forms = (
        form(
            "worksheet",
            [*work.fields(), ("pick", kind)],
            parts,
            element("button", kind.capitalize()),
            class_="row picker",
        )
        for kind, parts in controls.items()
    )
    return element("div", element("span", "Or pick it", class_="caption"), forms)
