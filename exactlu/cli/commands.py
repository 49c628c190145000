"""Each command, from its options to a `Report`."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from ..core.store import Store
from ..derivations.derivation import explain
from ..errors import InputError, NoFactorizationError, SingularMatrixError
from ..existence.analysis import analyze
from ..factor import forms
from ..factor.closed import closed_form, minor_name
from ..factor.hermitian import cholesky_of, ldl
from ..factor.result import Factorization
from ..formats.cells import Cells
from ..matrix.indexing import minor_of
from ..matrix.matrix import Matrix
from ..parametric.cases import cases
from ..render.document import (
    Block,
    Display,
    Math,
    Paragraph,
    Value,
    commas,
    grid,
    listed,
    named,
    proviso,
)
from ..render.plot import Panel
from ..systems import answers
from ..systems.solutions import operands
from . import reports
from .arguments import TAKES_B, line_numbers, read_argument
from .reports import Report, about, values


def run(options: Namespace) -> Report:
    A, b = _operands(options)
    keywords = {k: v for k in _KEYWORDS if (v := getattr(options, k)) is not None}
    try:
        return _COMMANDS[options.command](A, **keywords, **({} if b is None else {"b": b}))
    except (NoFactorizationError, SingularMatrixError) as error:
        return _refusal(A._store, error)


def _operands(options: Namespace) -> tuple[Matrix, Any]:
    def cells(text: str) -> Cells:
        return replace(read_argument(text, options.header, options.index), floats=options.floats)

    if options.command not in TAKES_B:
        return Matrix(cells(options.matrix), options.field), None
    given = cells(options.matrix), None if options.b is None else cells(options.b)
    A, b = operands(*given, options.field, options.augmented)
    if b is None and options.command == "solve":
        raise InputError(
            "solve needs a right-hand side. Give B after the matrix, or use --augmented."
        )
    return A, b


def _factored(function: Callable[..., Factorization]) -> Callable[..., Report]:
    return lambda A, **keywords: reports.of_factorization(function(A, **keywords))


def _refusal(A: Store, error: NoFactorizationError | SingularMatrixError) -> Report:
    """What does not exist, with its reason."""
    witness = getattr(error, "witness", None)
    reason = str(error).replace("The error's witness is a vector x", "There is a vector x")
    blocks: list[Block] = [Paragraph(reason)]
    if witness is not None:
        blocks.append(Paragraph("One is ", Math("x = (", *commas(witness), ")"), "."))
    content = {
        "exists": False,
        "reason": reason,
        "obstruction": getattr(error, "obstruction", None),
    }
    conditions = getattr(error, "_conditions", [])
    return Report(
        A.field,
        lambda _: blocks + proviso(conditions),
        lambda encoder: (
            content
            | {"witness": values(encoder, witness), "conditions": values(encoder, conditions)}
        ),
        status=1,
        refusal=True,
    )


def _scalar(A: Store, key: str, value: Any, conditions: list[Any], name: str = "") -> Report:
    formula = Math(f"{name} = ", Value(value)) if name else Math(Value(value))
    return Report(
        A.field,
        blocks=lambda _: [Display(formula), *proviso(conditions)],
        json=lambda encoder: {
            **about(A),
            key: value if key == "rank" else encoder.value(value),
            "conditions": values(encoder, conditions),
        },
        matrices=lambda: {key: Matrix([[value]], None if key == "rank" else A.field)},
        summary=lambda: proviso(conditions),
    )


def _determinant(A: Store, key: str = "det", name: str = "") -> Report:
    value = A.field.to_value(answers.determinant(A))
    return _scalar(
        A, key, value, A.field._conditions([], A.elements()) if A.field._symbolic else [], name
    )


def _minor(A: Matrix, rows: str | None = None, cols: str | None = None) -> Report:
    i, j = line_numbers(rows, "rows", A.shape[0]), line_numbers(cols, "cols", A.shape[1])
    return _determinant(minor_of(A._store, i, j), "minor", minor_name(i, j) if i else "")


def _rank(A: Matrix) -> Report:
    reduction = answers.reduction_of(A._store, 0, echelon=False)
    return _scalar(A._store, "rank", reduction.solver.rank, reduction.conditions())


def _one_matrix(key: str, A: Matrix) -> Report:
    reduction, found = answers.one_matrix(key, A._store)
    store, conditions = found._store, reduction.conditions(found._store)

    def blocks(most: int | None) -> list[Block]:
        if key.endswith("nullspace") and not store.nnz:
            return [Paragraph("Only the zero vector: the basis is empty."), *proviso(conditions)]
        return [Display(Math(grid(store, most))), *proviso(conditions)]

    return Report(
        A.field,
        blocks,
        json=lambda encoder: {
            key: encoder.matrix(store),
            "conditions": values(encoder, conditions),
        },
        matrices=lambda: {key: found},
        summary=lambda: proviso(conditions),
        panels=lambda: [Panel("A", A._store, []), Panel(key.replace("_", " "), store, [])],
    )


def _lup(A: Matrix, pivot: str | None = None) -> Report:
    f, equation = forms.textbook(A._store, pivot), "P A = L U"
    factors = {"L": f.L, "U": f.U, "P": f.P.T}
    return Report(
        f.field,
        blocks=lambda most: [
            f._heading(equation),
            *(Display(named(name, x._store, most)) for name, x in factors.items()),
            *f._remarks(),
        ],
        json=lambda encoder: reports.factorization_json(encoder, f, factors, equation),
        matrices=lambda: factors,
        summary=lambda: [f._heading(equation), *f._remarks()],
        panels=lambda: [Panel("P", f.P.T._store, []), *(x for x in f._panels() if x.name != "P")],
        title=equation,
    )


def _cholesky(A: Matrix) -> Report:
    (L, positive, conditions), equation = cholesky_of(A._store), "A = L L*"
    heading = Paragraph(Math(equation), ", where L is lower triangular.")
    remarks, pivots = proviso(conditions), [(k, k) for k in L.T._store.rows]
    if positive:
        needed = listed([Math(Value(x), " > 0") for x in positive])
        remarks.insert(0, Paragraph("This holds where the pivots are positive: ", *needed, "."))
    return Report(
        L.field,
        blocks=lambda most: [heading, Display(named("L", L._store, most)), *remarks],
        json=lambda encoder: {
            "equation": equation,
            "L": encoder.matrix(L._store),
            "positive": values(encoder, positive),
            "conditions": values(encoder, conditions),
        },
        matrices=lambda: {"L": L},
        summary=lambda: [heading, *remarks],
        panels=lambda: [Panel("A", A._store, []), Panel("L", L._store, pivots)],
        title=equation,
    )


def _analyze(A: Matrix) -> Report:
    found = analyze(A)
    return Report(
        A.field,
        found._blocks,
        json=lambda encoder: about(A._store) | reports.analysis_json(encoder, found),
        panels=lambda: [Panel("A", A._store, found.rank_profile)],
        title="Rank profile",
    )


def _cases(A: Matrix, **keywords: Any) -> Report:
    found = cases(A, **keywords)
    solutions = found[0].solutions
    return Report(
        A.field if solutions is None else solutions._rhs.field._public,
        found._blocks,
        json=lambda encoder: {"cases": [reports.case_json(encoder, case) for case in found]},
    )


def _explain(A: Matrix, **keywords: Any) -> Report:
    found = explain(A, **keywords)
    f = found.factorization
    return Report(
        A.field if found._rhs is None else found._rhs[0].field,
        found._blocks,
        json=lambda encoder: reports.derivation_json(encoder, found),
        panels=None if f is None else f._panels,
        title="" if f is None else f._equation,
    )


_KEYWORDS = ("pivot", "form", "method", "about", "rows", "cols")
_COMMANDS: dict[str, Callable[..., Report]] = {
    "lu": _factored(forms.lu),
    "ldu": _factored(forms.ldu),
    "plu": _factored(forms.plu),
    "lup": _lup,
    "luq": _factored(forms.luq),
    "pluq": _factored(forms.pluq),
    "closed-form": _factored(closed_form),
    "ldl": _factored(ldl),
    "cholesky": _cholesky,
    "solve": lambda A, b: reports.of_solutions(answers.solution_set(A, b)),
    "det": lambda A: _determinant(A._store),
    "rank": _rank,
    "inverse": partial(_one_matrix, "inverse"),
    "nullspace": partial(_one_matrix, "nullspace"),
    "left-nullspace": partial(_one_matrix, "left_nullspace"),
    "rref": partial(_one_matrix, "rref"),
    "minor": _minor,
    "analyze": _analyze,
    "cases": _cases,
    "explain": _explain,
}
