"""The result of each command, in each of the shapes that it can be given out in."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING

from ..core.pivoting import PROFILE
from ..core.store import Store
from ..domains.domain import Domain
from ..domains.field import field_of
from ..errors import NoFactorizationError, SingularMatrixError
from ..existence.analysis import Analysis
from ..factor.hermitian import cholesky_of
from ..factor.layout import Layout
from ..factor.profile import conditions_of_refusal
from ..factor.showing import factor_blocks, heading, panels_of, remarks
from ..formats.jsonform import Encoder
from ..matrix.intake import store_of
from ..matrix.matrix import Matrix, matrix_of
from ..parametric.cases import split
from ..render.display import bare_blocks, blocks_of
from ..render.document import (
    Block,
    Display,
    Lines,
    Math,
    Paragraph,
    Value,
    commas,
    grid,
    listed,
    named,
    proviso,
    shown,
    variable,
)
from ..render.plot import Panel
from ..routing import route
from ..systems.direct import Answer, determinant, reduction_of
from ..systems.families import solution_blocks
from ..systems.operands import Right
from ..systems.pseudoinverse import least_squares
from ..systems.solution_sets import SolutionSet
from ..systems.solutions import Solved
from .encoding import (
    Json,
    about,
    analysis_json,
    case_json,
    factorization_json,
    factors_of,
    solutions_json,
    unknowns_json,
)

if TYPE_CHECKING:
    from sympy import Expr


@dataclass
class Report:
    """Everything is built only for the output that is asked for.

    `summary` is what is still printed when `matrices` go to files, which cannot hold it, and
    `caption` what is printed when `panels` do.
    """

    over: Domain
    blocks: Callable[[int | None], list[Block]]
    json: Callable[[Encoder], Json]
    matrices: Callable[[], dict[str, Matrix]] = field(default=dict)
    summary: Callable[[], list[Block]] = field(default=list)
    panels: Callable[[], list[Panel]] | None = None
    printed: Callable[[int | None], list[Block]] | None = None  # where text differs from `blocks`
    title: str = ""
    page_title: str = ""
    caption: str = ""
    status: int = 0
    refusal: bool = False


def of_refusal(A: Store, error: NoFactorizationError | SingularMatrixError) -> Report:
    """What does not exist, with its reason."""
    witness, conditions = getattr(error, "witness", None), conditions_of_refusal(error)
    blocks: list[Block] = [Paragraph(str(error))]
    if witness is not None:
        blocks.append(Paragraph("One is ", Math("x = (", *commas(witness), ")"), "."))
    return Report(
        A.domain,
        lambda _: blocks + proviso(conditions),
        lambda encoder: {
            "exists": False,
            "reason": str(error),
            "obstruction": getattr(error, "obstruction", None),
            "witness": encoder.values(witness),
            "conditions": encoder.values(conditions),
        },
        status=1,
        refusal=True,
    )


def of_layout(layout: Layout) -> Report:
    return Report(
        layout.domain,
        partial(factor_blocks, layout),
        lambda encoder: factorization_json(
            encoder, layout, factors_of(layout), layout.form.equation
        ),
        lambda: factors_of(layout),
        lambda: [heading(layout), *remarks(layout)],
        lambda: panels_of(layout),
        title=layout.form.equation,
    )


def of_textbook(layout: Layout) -> Report:
    equation = "P A = L U"
    factors = {"L": layout.factor("L"), "U": layout.factor("U"), "P": layout.factor("P").T}
    return Report(
        layout.domain,
        blocks=lambda most: [
            heading(layout, equation),
            *(Display(named(name, store_of(x), most)) for name, x in factors.items()),
            *remarks(layout),
        ],
        json=lambda encoder: factorization_json(encoder, layout, factors, equation),
        matrices=lambda: factors,
        summary=lambda: [heading(layout, equation), *remarks(layout)],
        panels=lambda: [
            Panel("P", store_of(factors["P"]), []),
            *(x for x in panels_of(layout) if x.name != "P"),
        ],
        title=equation,
    )


def of_cholesky(A: Store) -> Report:
    (L, positive, conditions), equation = cholesky_of(A), "A = L L*"
    store, opening = store_of(L), Paragraph(Math(equation), ", where L is lower triangular.")
    closing, pivots = proviso(conditions), [(k, k) for k in store.transposed().rows]
    if positive:
        needed = listed([Math(Value(x), " > 0") for x in positive])
        closing.insert(0, Paragraph("This holds where the pivots are positive: ", *needed, "."))
    return Report(
        store.domain,
        blocks=lambda most: [opening, Display(named("L", store, most)), *closing],
        json=lambda encoder: {
            "equation": equation,
            "L": encoder.matrix(store),
            "positive": encoder.values(positive),
            "conditions": encoder.values(conditions),
        },
        matrices=lambda: {"L": L},
        summary=lambda: [opening, *closing],
        panels=lambda: [Panel("A", A, []), Panel("L", store, pivots)],
        title=equation,
    )


def _of_scalar(
    A: Store, key: str, value: object, conditions: list[Expr], name: str = "", is_entry: bool = True
) -> Report:
    """A value that is no entry is a count."""
    formula = Math(f"{name} = ", Value(value)) if name else Math(Value(value))
    return Report(
        A.domain,
        blocks=lambda _: [Display(formula), *proviso(conditions)],
        json=lambda encoder: {
            **about(A),
            key: encoder.value(value) if is_entry else value,
            "conditions": encoder.values(conditions),
        },
        matrices=lambda: {key: Matrix([[value]], field_of(A.domain.ambient) if is_entry else None)},
        summary=lambda: proviso(conditions),
    )


def of_determinant(A: Store, key: str = "det", name: str = "") -> Report:
    domain, det = A.domain, determinant(A)
    defined = (
        [*A.elements(), *([] if domain.is_expanded else [det])] if domain.has_parameters else []
    )
    return _of_scalar(A, key, domain.to_value(det), domain.conditions([], defined), name)


def of_rank(A: Store) -> Report:
    reduction = reduction_of(A, None, echelon=False)
    return _of_scalar(A, "rank", reduction.solver.rank, reduction.conditions(), is_entry=False)


def of_matrix(
    key: str, answer: Callable[..., Answer], A: Store, is_basis: bool = False, **options: bool
) -> Report:
    raw, provided = answer(A, **options)
    store, conditions = store_of(found := matrix_of(raw)), provided()

    def blocks(most: int | None) -> list[Block]:
        if is_basis and not store.nnz:
            return [Paragraph("Only the zero vector: the basis is empty."), *proviso(conditions)]
        return [Display(Math(grid(store, most))), *proviso(conditions)]

    return Report(
        store.domain,
        blocks,
        json=lambda encoder: {key: encoder.matrix(store), "conditions": encoder.values(conditions)},
        matrices=lambda: {key: found},
        summary=lambda: proviso(conditions),
        panels=lambda: [Panel("A", A, []), Panel(key.replace("_", " "), store, [])],
    )


def of_pseudoinverse(A: Store) -> Report:
    found, conditions = least_squares(A)
    return of_matrix("pinv", lambda _: Answer(store_of(found), conditions), A)


def of_least_squares(A: Store, b: Right) -> Report:
    found, conditions = least_squares(A, b.rhs)
    x, report = (
        store_of(found),
        of_matrix("solution", lambda _: Answer(store_of(found), conditions), A),
    )
    plain = report.json
    report.json = lambda encoder: (
        plain(encoder)
        | ({"solution": encoder.values(x.column_values())} if b.flat else {})
        | unknowns_json(b.unknowns)
    )
    if (names := b.unknowns) is not None:
        values = (
            Math(variable(u), " = ", Value(shown(x.domain, x.get(i, 0))))
            for i, u in enumerate(names)
        )
        lines = Lines(values)
        report.blocks = lambda _: [lines, *report.summary()]
    return report


def of_solutions(found: Solved) -> Report:
    def matrices() -> dict[str, Matrix]:
        if not found.consistent:
            return {}
        particular = {"particular": matrix_of(found.particular)}
        return particular | ({"nullspace": found.nullspace} if found.freedom else {})

    return Report(
        found.rhs.domain,
        partial(solution_blocks, found),
        lambda encoder: solutions_json(encoder, SolutionSet(found)),
        matrices,
        lambda: [x for x in solution_blocks(found) if isinstance(x, Paragraph)],
        status=0 if found.consistent else 1,
    )


def of_analysis(A: Store) -> Report:
    found = Analysis(route.eliminate(A, PROFILE))
    return Report(
        A.domain,
        partial(bare_blocks, found),
        json=lambda encoder: about(A) | analysis_json(encoder, found),
        panels=lambda: [Panel("A", A, found.rank_profile)],
        title="Rank profile",
    )


def of_cases(A: Store, b: Right | None = None, about: str = "rank") -> Report:
    found = split(A, b, about)
    return Report(
        A.domain if b is None else b[0].domain,
        partial(blocks_of, found),
        json=lambda encoder: (
            {"cases": [case_json(encoder, case) for case in found]}
            | unknowns_json(b and b.unknowns)
        ),
    )
