"""One record for each command."""

from __future__ import annotations

import re
from argparse import Namespace
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from ..core.store import Store
from ..derivations.trace import METHODS, Trace
from ..errors import InputError, NoFactorizationError, SingularMatrixError, quoted
from ..factor.closed import minor_name, ratios_of
from ..factor.factoring import factorize, textbook
from ..factor.forms import LDU, LUQ, PLU, PLUQ, Form, lu_form
from ..factor.hermitian import ldl_of
from ..factor.indefinite import pldl_of
from ..formats.cells import Cells
from ..matrix.indexing import minor_of
from ..matrix.intake import store_of
from ..systems.direct import (
    columnspace_of,
    inverse_of,
    left_nullspace_of,
    nullspace_of,
    rref_of,
    solved,
)
from ..systems.operands import Settings, posed
from . import reports
from .lessons import of_check, of_derivation, of_steps
from .reports import Report
from .sources import Sources


class Command(NamedTuple):
    """`report` takes A, and as keywords those of its `options` that were given.

    The option ``b`` is a second matrix. `instead` has the advice for options that it lacks.
    """

    summary: str
    report: Callable[..., Report]
    options: tuple[str, ...] = ()
    needs_b: bool = False
    instead: Mapping[str, str] = {}
    has_formulas: bool = True
    method: str = ""  # of its derivation, for --steps
    example: str = '"4 2; 2 3"'


def _factored(form: Form, A: Store, pivot: str | None = None) -> Report:
    return reports.of_layout(factorize(A, form, pivot))


def _minor(A: Store, rows: str | None = None, cols: str | None = None) -> Report:
    i, j = _line_numbers(rows, "rows", A.shape[0]), _line_numbers(cols, "cols", A.shape[1])
    return reports.of_determinant(minor_of(A, i, j), "minor", minor_name(i, j) if i else "")


def _line_numbers(text: str | None, name: str, count: int) -> list[int]:
    """Indices from ``1,3``."""
    words = re.findall(r"[^\s,\[\]]+", text or "")
    if text is None or not all(
        x.isdecimal() and len(x) < 20 and 1 <= int(x) <= count for x in words
    ):
        raise InputError(
            f"minor needs --{name} with numbers from 1 to {count}, such as --{name} 1,2."
        )
    return [int(word) - 1 for word in words]


COMMANDS = {
    "lu": Command(
        "A = L U with no exchanges; --form doolittle, crout or general",
        lambda A, form="doolittle": _factored(lu_form(form), A),
        ("form",),
        instead={
            "method": "Use --form doolittle, crout or general",
            "pivot": "lu makes no exchanges: use plu",
        },
    ),
    "ldu": Command("A = L D U with unit L and U", partial(_factored, LDU)),
    "plu": Command("A = P L U; --pivot first or largest", partial(_factored, PLU), ("pivot",)),
    "lup": Command(
        "P A = L U, as in textbooks and MATLAB",
        lambda A, pivot=None: reports.of_textbook(textbook(A, pivot)),
        ("pivot",),
    ),
    "luq": Command("A = L U Q, with column exchanges", partial(_factored, LUQ), ("pivot",)),
    "pluq": Command(
        "A = P L U Q, which reveals the rank; --pivot profile, largest or sparse",
        partial(_factored, PLUQ),
        ("pivot",),
    ),
    "closed-form": Command(
        "L, D and U as ratios of minors", lambda A: reports.of_layout(ratios_of(A))
    ),
    "ldl": Command(
        "A = L D L* for a symmetric or Hermitian A", lambda A: reports.of_layout(ldl_of(A))
    ),
    "pldl": Command(
        "A = P L D L* P^T for every symmetric or Hermitian A, with the signs of its eigenvalues",
        lambda A: reports.of_layout(pldl_of(A)),
    ),
    "cholesky": Command("A = L L* with exact square roots", reports.of_cholesky),
    "solve": Command(
        "all solutions of A x = B",
        lambda A, b, integer=False: reports.of_solutions(solved(A, b, integer)),
        ("b", "integer"),
        example='"2x + 3y = 5, x - y = 1"',
        needs_b=True,
    ),
    "lstsq": Command(
        "the shortest x for which A x is nearest to B",
        reports.of_least_squares,
        ("b",),
        needs_b=True,
        example='"1 1; 1 2; 1 3" "1 2 2"',
    ),
    "det": Command("the determinant", reports.of_determinant),
    "rank": Command("the rank", reports.of_rank),
    "inverse": Command("the inverse", partial(reports.of_matrix, "inverse", inverse_of)),
    "pinv": Command("the Moore-Penrose inverse", reports.of_pseudoinverse),
    "columnspace": Command(
        "the pivot columns, which span all columns",
        partial(reports.of_matrix, "columnspace", columnspace_of, is_basis=True),
    ),
    "nullspace": Command(
        "columns that span the solutions of A x = 0",
        partial(reports.of_matrix, "nullspace", nullspace_of, is_basis=True),
        ("integer",),
    ),
    "left-nullspace": Command(
        "rows that span the solutions of y A = 0",
        partial(reports.of_matrix, "left_nullspace", left_nullspace_of, is_basis=True),
        ("integer",),
    ),
    "rref": Command("the reduced row echelon form", partial(reports.of_matrix, "rref", rref_of)),
    "minor": Command(
        "one minor; --rows and --cols",
        _minor,
        ("rows", "cols"),
        example='"1 2 3; 4 5 6" --rows 1,2 --cols 1,3',
    ),
    "analyze": Command("which LU forms exist, which are unique, and why", reports.of_analysis),
    "cases": Command(
        "the rank, or with B the solutions, for every value of the parameters; --about",
        reports.of_cases,
        ("b", "about"),
        example='"x + k*y = 1; k*x + y = 1" --unknowns x,y',
        has_formulas=False,
    ),
    "check": Command(
        "whether factors that you worked out are right; --L and --U, and perhaps --D, --P and --Q",
        of_check,
        ("L", "U", "D", "P", "Q"),
        example='"4 3; 6 3" --L "1 0; 3/2 1" --U "4 3; 0 -3/2"',
    ),
    "explain": Command(
        "the derivation, step by step; --method and --pivot",
        lambda A, b=None, **options: of_derivation(Trace(A, b, **options)),
        ("b", "method", "pivot"),
        instead={"form": "Use --method lu, crout or ldu"},
        has_formulas=False,
    ),
}

_SHOWN_BY = {"closed-form": "closed_form", "solve": "rref", "rank": "rref"}
for _name in (*METHODS.keys() & COMMANDS.keys(), *_SHOWN_BY):
    COMMANDS[_name] = COMMANDS[_name]._replace(method=_SHOWN_BY.get(_name, _name))


def _steps(command: Command, A: Store, form: str = "doolittle", **given: Any) -> Report:
    if form == "general" or given.pop("integer", False):
        raise InputError("There are no steps for --form general or --integer. Leave --steps out.")
    return of_steps(A, "crout" if form == "crout" else command.method, **given)


def _values(settings: list[str]) -> dict[str, str]:
    pairs = [[side.strip() for side in setting.split("=")] for setting in settings]
    for setting, pair in zip(settings, pairs):
        if len(pair) != 2 or not all(pair):
            raise InputError(
                f"--at cannot be {quoted(setting)}. Write --at x=1/2, once for each name."
            )
    return dict(pairs)


def run(options: Namespace) -> Report:
    def cells(text: str) -> Cells:
        return replace(sources.cells(text), floats=options.floats)

    command, sources = COMMANDS[options.command], Sources(options.header, options.index)
    at = _values(options.at) if options.at else None
    expand = (
        False
        if options.no_expand or at
        else None
        if command.has_formulas and not options.steps
        else True
    )
    given = {name: x for name in command.options if (x := getattr(options, name)) is not None}
    field = options.field if options.mod is None else f"Zmod({options.mod})"
    if "b" in command.options:
        needs_b, unknowns = command.needs_b and options.b is None, options.unknowns
        source = not options.augmented and sources.equations(
            options.matrix, unknowns is not None, needs_b
        )
        b = options.b if source or options.b is None else cells(options.b)
        how = Settings(field, options.floats, expand, at)
        A, right = posed(
            source or cells(options.matrix), b, unknowns, how, command.needs_b, options.augmented
        )
        given |= {} if right is None else {"b": right}
    else:
        A = store_of(cells(options.matrix), field, expand, at)
    if "L" in command.options:
        if not given.keys() >= {"L", "U"}:
            raise InputError("check needs the factors. Give them with --L and --U.")
        given = {name: cells(text) for name, text in given.items()}
        given["how"] = Settings(field, options.floats, expand, at)
    if options.steps and command.method:
        return _steps(command, A, **given)
    try:
        return command.report(A, **given)
    except (NoFactorizationError, SingularMatrixError) as error:
        return reports.of_refusal(A, error)
