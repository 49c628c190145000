"""`run`, which reads the input of a request and computes its report."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ..core.store import Store
from ..derivations.reports import steps_option_report
from ..errors import InputError, NoFactorizationError, SingularMatrixError, quoted
from ..factor.forms import CROUT, DOOLITTLE, lu_form
from ..factor.reports import refusal_report
from ..formats.cells import Cells
from ..matrix.construction import cells_of
from ..matrix.intake import store_of
from ..matrix.report import Report
from ..systems.equations.posing import is_equations
from ..systems.operands import InputOptions, RightHandSide, parse_operands
from .request import FileContent, Request, TextOrFileContent, check_options
from .table import COMMANDS, FACTOR_LETTERS


def run(request: Request) -> Report:
    """Run a command and return its report. "It does not exist" is a report too, and no error.

    Parts of a report are computed when it is rendered. So the caller's limits, and its handling of
    errors and warnings, must cover the rendering as well.
    """
    check_options(request)
    command, settings = COMMANDS[request.command], _input_options(request)
    A, b = _read_operands(request, settings)
    if request.steps and command.explain_method is not None:
        return steps_option_report(
            A, _explain_method_for_steps(request, command.explain_method), b, request.pivot
        )
    if command.options == FACTOR_LETTERS:
        return command.build_report(A, _read_factors(request), settings)
    options = request.command_options()
    if b is not None:
        options["b"] = b
    try:
        return command.build_report(A, **options)
    except (NoFactorizationError, SingularMatrixError) as error:
        return refusal_report(A, error)


def equations_text_if_any(request: Request) -> str | None:
    """Return the text of the input if it is to be read as equations, and otherwise None."""
    command = COMMANDS[request.command]
    if "b" not in command.options or request.augmented:
        return None
    if isinstance(request.input, FileContent):
        from ..formats.detection import text_if_may_hold_equations

        text = text_if_may_hold_equations(request.input.data)
    else:
        text = request.input
    lacks_b = command.needs_b and request.b is None
    if text and is_equations(text, request.unknowns is not None, lacks_b):
        return text
    return None


def _input_options(request: Request) -> InputOptions:
    """Return the field and the other options with which the request's matrices are read."""
    field = request.field if request.mod is None else f"Zmod({request.mod})"
    at = _parse_assignments(request.at) if request.at else None
    if request.wants_unexpanded_formulas:
        expand = False
    elif request.steps or not COMMANDS[request.command].allows_unexpanded_formulas:
        expand = True
    else:
        # Formulas in a file then stay formulas, and other input is multiplied out.
        expand = None
    return InputOptions(field, request.floats, expand, at)


def _parse_assignments(assignments: Sequence[str]) -> dict[str, str]:
    """Return the text of each value by its name, from assignments such as ``x=1/2``."""
    values = {}
    for assignment in assignments:
        sides = [side.strip() for side in assignment.split("=")]
        if len(sides) != 2 or not all(sides):
            raise InputError(
                f"--at cannot be {quoted(assignment)}. Write --at x=1/2, once for each name."
            )
        name, value = sides
        values[name] = value
    return values


def _read_operands(request: Request, settings: InputOptions) -> tuple[Store, RightHandSide | None]:
    """Return A and the right-hand side, which is None if there is none."""
    command = COMMANDS[request.command]
    if "b" not in command.options:
        cells = _read_cells(request.input, request)
        return store_of(cells, settings.field, settings.expand, settings.at), None
    equations = equations_text_if_any(request)
    if equations is None:
        b = None if request.b is None else _read_cells(request.b, request)
        A = _read_cells(request.input, request)
        return parse_operands(A, b, request.unknowns, settings, command.needs_b, request.augmented)
    if isinstance(request.b, FileContent):
        raise InputError("Equations hold their own right-hand side. Leave the file for B out.")
    return parse_operands(equations, request.b, request.unknowns, settings, command.needs_b)


def _read_factors(request: Request) -> dict[str, Cells]:
    """Return the factors that are to be checked, by letter."""
    if request.L is None or request.U is None:
        raise InputError("check needs the factors. Give them with --L and --U.")
    sources = request.command_options()
    return {letter: _read_cells(source, request) for letter, source in sources.items()}


def _read_cells(source: TextOrFileContent, request: Request) -> Cells:
    """Return the entries of one matrix, read with the request's options for labels and floats."""
    header, index = request.has_header, request.has_index
    if isinstance(source, FileContent):
        from ..formats.detection import read_bytes, suffix_of

        cells = read_bytes(source.data, source.name, suffix_of(Path(source.name)), header, index)
    else:
        text = source.replace("\r\n", "\n").replace("\r", "\n")
        are_labels_stated = header is not None or index is not None
        if are_labels_stated and "\n" in text.strip():
            from ..formats.tables.delimited import read_table

            cells = read_table(text, "", header, index)
        else:
            cells = cells_of(source)
    return replace(cells, float_rule_name=request.floats)


def _explain_method_for_steps(request: Request, default_method: str) -> str:
    """Return the method of `explain` that shows the steps of this request."""
    form = DOOLITTLE if request.form is None else lu_form(request.form)
    if request.integer or form not in (DOOLITTLE, CROUT):
        raise InputError("There are no steps for --form general or --integer. Leave --steps out.")
    return "crout" if form is CROUT else default_method
