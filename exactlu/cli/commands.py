"""Each command, from its options to a `Report`."""

from __future__ import annotations

from argparse import Namespace
from typing import Any

from ..core.store import Store
from ..errors import InputError, NoFactorizationError, SingularMatrixError
from ..factor import answers, forms
from ..factor.closed import closed_form, minor_name
from ..factor.hermitian import cholesky_of, ldl
from ..factor.reduction import require_square
from ..indexing import minor_of
from ..matrix import Matrix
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
from ..theory.analysis import analyze
from ..theory.cases import Cases, cases
from ..theory.derivation import explain
from ..work import part
from . import reports
from .arguments import TAKES_B, line_numbers, read_argument
from .reports import Report, about, values

_FACTORIZATIONS: dict[str, Any] = {
    "lu": forms.lu,
    "ldu": forms.ldu,
    "plu": forms.plu,
    "luq": forms.luq,
    "pluq": forms.pluq,
    "closed-form": closed_form,
    "ldl": ldl,
}


def run(options: Namespace) -> Report:
    A, b = _operands(options)
    command = options.command
    given = {
        k: v for k in ("pivot", "form", "method", "about") if (v := getattr(options, k)) is not None
    }
    try:
        if command in _FACTORIZATIONS:
            return reports.of_factorization(_FACTORIZATIONS[command](A, **given))
        if command == "solve":
            return reports.of_solutions(answers.solution_set(A, b))
        if command in ("cases", "explain"):
            return (_cases if command == "cases" else _explain)(A, b, given)
        if command == "lup":
            return _lup(A._store, options.pivot)
        if command == "minor":
            rows, cols = map(line_numbers, (options.rows, options.cols), ("rows", "cols"), A.shape)
            return _determinant(minor_of(A._store, rows, cols), "minor", minor_name(rows, cols))
        simple = {"det": _determinant, "rank": _rank, "cholesky": _cholesky, "analyze": _analyze}
        return simple[command](A._store) if command in simple else _one_matrix(A._store, command)
    except (NoFactorizationError, SingularMatrixError) as error:
        return _refusal(A._store, error)


def _operands(options: Namespace) -> tuple[Matrix, Any]:
    cells = read_argument(options.matrix, options.header, options.index)
    A = Matrix(cells, options.field, floats=options.floats)
    if options.b is not None:
        b = read_argument(options.b, options.header, options.index)
        b.floats = options.floats
        return A, b
    if options.command in TAKES_B and (options.augmented or cells.bar is not None):
        if not A.shape[1]:
            raise InputError("The matrix has no last column to be B. Give B on its own.")
        k = A.shape[1] - 1 if cells.bar is None else cells.bar
        return A[:, :k], A[:, k:].T[0] if k == A.shape[1] - 1 else A[:, k:]
    if options.command == "solve":
        raise InputError(
            "solve needs a right-hand side. Give B after the matrix, or use --augmented."
        )
    return A, None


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
    return Report(
        A.field,
        lambda _: [Display(Math(f"{name} = " * bool(name), Value(value))), *proviso(conditions)],
        lambda encoder: (
            about(A)
            | {
                key: value if key == "rank" else encoder.value(value),
                "conditions": values(encoder, conditions),
            }
        ),
        lambda: {key: Matrix([[value]], None if key == "rank" else A.field)},
        lambda: proviso(conditions),
    )


def _determinant(A: Store, key: str = "det", name: str = "") -> Report:
    value = answers.determinant(A)
    conditions = A.field._conditions([], A.elements()) if A.field._symbolic else []
    return _scalar(A, key, A.field.to_value(value), conditions, name if name != "1" else "")


def _rank(A: Store) -> Report:
    reduction = answers.reduction_of(A, 0, echelon=False)
    return _scalar(A, "rank", reduction.solver.rank, reduction.conditions())


def _one_matrix(A: Store, command: str) -> Report:
    key, left = command.replace("-", "_"), command == "left-nullspace"
    if command == "inverse":
        require_square(A, "an inverse")
    reduction = answers.reduction_of(
        A.transposed() if left else A, A.shape[0] * (command == "inverse")
    )
    with part(0.3, 1):
        store = getattr(reduction, key)() if key in ("inverse", "rref") else reduction.nullspace
    found = Matrix._of(store.transposed() if left else store)
    conditions = reduction.conditions(found._store)
    empty: list[Block] = [Paragraph("Only the zero vector: the basis is empty.")] * (
        "null" in key and not found.nnz
    )
    return Report(
        A.field,
        lambda most: [*(empty or [Display(Math(grid(found._store, most)))]), *proviso(conditions)],
        lambda encoder: {
            key: encoder.matrix(found._store),
            "conditions": values(encoder, conditions),
        },
        lambda: {key: found},
        lambda: proviso(conditions),
        lambda: [Panel("A", A, []), Panel(command, found._store, [])],
    )


def _lup(A: Store, pivot: str | None) -> Report:
    f, equation = forms.textbook(A, pivot), "P A = L U"
    factors = {"L": f.L, "U": f.U, "P": f.P.T}
    return Report(
        f.field,
        lambda most: [
            f._heading(equation),
            *(Display(named(name, x._store, most)) for name, x in factors.items()),
            *proviso(f.conditions),
        ],
        lambda encoder: reports.factorization_json(encoder, f, factors, equation),
        lambda: factors,
        lambda: [f._heading(equation), *proviso(f.conditions)],
        lambda: [Panel("P", factors["P"]._store, []), *(x for x in f._panels() if x.name != "P")],
        equation,
    )


def _cholesky(A: Store) -> Report:
    (L, positive, conditions), equation = cholesky_of(A), "A = L L*"
    heading = Paragraph(Math(equation), ", where L is lower triangular.")
    needed = [Math(Value(x), " > 0") for x in positive]
    where = [Paragraph("This holds where the pivots are positive: ", *listed(needed), ".")] * bool(
        needed
    )
    return Report(
        L.field,
        lambda most: [heading, Display(named("L", L._store, most)), *where, *proviso(conditions)],
        lambda encoder: (
            {"equation": equation, "L": encoder.matrix(L._store)}
            | {"positive": values(encoder, positive), "conditions": values(encoder, conditions)}
        ),
        lambda: {"L": L},
        lambda: [heading, *where, *proviso(conditions)],
        lambda: [
            Panel("A", A, []),
            Panel("L", L._store, [(k, k) for k in L._store.transposed().rows]),
        ],
        equation,
    )


def _analyze(A: Store) -> Report:
    found = analyze(Matrix._of(A))
    return Report(
        A.field,
        found._blocks,
        lambda encoder: about(A) | reports.analysis_json(encoder, found),
        panels=lambda: [Panel("A", A, found.rank_profile)],
        title="Rank profile",
    )


def _cases(A: Matrix, b: Any, given: dict[str, Any]) -> Report:
    found = Cases(cases(A, b, **given))
    solutions = found[0].solutions
    return Report(
        A.field if solutions is None else solutions._rhs.field._public,
        found._blocks,
        lambda encoder: {"cases": [reports.case_json(encoder, case) for case in found]},
    )


def _explain(A: Matrix, b: Any, given: dict[str, Any]) -> Report:
    found = explain(A, b, **given)
    f = found.factorization
    return Report(
        A.field if found._rhs is None else found._rhs[0].field,
        found._blocks,
        lambda encoder: reports.derivation_json(encoder, found),
        panels=None if f is None else f._panels,
        title="" if f is None else f._equation,
    )
