"""Results as the content of a JSON document."""

from __future__ import annotations

from collections.abc import Iterable

from ..core.store import Store
from ..derivations.derivation import Derivation, require_page
from ..derivations.trace import Trace
from ..existence.analysis import Analysis, verdicts_of
from ..factor.closed import Ratios
from ..factor.indefinite import Paired
from ..factor.layout import Layout
from ..formats.jsonform import Encoder
from ..inference.values import value_text
from ..matrix.intake import store_of
from ..matrix.matrix import Matrix
from ..parametric.cases import Case
from ..systems.solution_sets import SolutionSet

Json = dict[str, object]


def about(A: Store) -> Json:
    return {"shape": list(A.shape), "nnz": A.nnz}


def factors_of(layout: Layout) -> dict[str, Matrix]:
    return {letter: layout.factor(letter) for letter in layout.form.letters}


def factorization_json(
    encoder: Encoder, layout: Layout, factors: dict[str, Matrix], equation: str
) -> Json:
    content = {"equation": equation, **about(layout.matrix), "rank": layout.rank}
    content |= {name: encoder.matrix(store_of(matrix)) for name, matrix in factors.items()}
    content |= {"row_order": list(layout.row_order), "col_order": list(layout.col_order)}
    if isinstance(layout, Paired):
        content["inertia"] = layout.inertia and list(layout.inertia)
    if isinstance(layout, Ratios):
        content["ratios"] = [
            {"factor": letter, "row": i, "col": j}
            | {
                side: {"rows": list(x.rows), "cols": list(x.cols), "value": encoder.value(x.value)}
                for side, x in layout.ratio(letter, i, j)._asdict().items()
            }
            for letter, i, j in layout.places()
        ]
    return content | {"conditions": encoder.values(layout.conditions)}


def solutions_json(encoder: Encoder, found: SolutionSet) -> Json:
    particular = found.particular
    return (
        {
            "consistent": found.consistent,
            "unique": found.unique,
            "particular": encoder.matrix(store_of(particular))
            if isinstance(particular, Matrix)
            else encoder.values(particular),
            "nullspace": encoder.matrix(store_of(found.nullspace)),
            "certificate": encoder.values(found.certificate),
            "consistent_if": encoder.values(found.consistent_if),
            "conditions": encoder.values(found.conditions),
        }
        | unknowns_json(found.unknowns)
        | _count_json(found)
    )


def _count_json(found: SolutionSet) -> Json:
    """As text, since it may be long. Over a field, it follows from the null space."""
    return {} if store_of(found.nullspace).domain.is_field else {"count": value_text(found.count)}


def unknowns_json(unknowns: Iterable[object] | None) -> Json:
    return {} if unknowns is None else {"unknowns": list(map(str, unknowns))}


def analysis_json(encoder: Encoder, found: Analysis) -> Json:
    keys = ("exists", "unique", "freedom", "obstruction", "reason")
    return {
        "rank": found.rank,
        "rank_profile": list(map(list, found.rank_profile)),
        "leading_minors": encoder.values(found.leading_minors),
        **{form.name: {key: getattr(v, key) for key in keys} for form, v in verdicts_of(found)},
        "conditions": encoder.values(found.conditions),
    }


def case_json(encoder: Encoder, case: Case) -> Json:
    content: Json = {
        "zero": encoder.values(case.zero),
        "nonzero": encoder.values(case.nonzero),
        "rank": case.rank,
    }
    if case.solutions is not None:
        content["solutions"] = solutions_json(encoder, case.solutions)
    if case.analysis is not None:
        content["analysis"] = analysis_json(encoder, case.analysis)
    return content


def derivation_json(encoder: Encoder, trace: Trace) -> Json:
    require_page(
        trace, 2 * len(trace.indices) * max(1, trace.A.shape[0] // max(1, trace.A.shape[1]))
    )
    layout = trace.layout if trace.method.is_factorization else None
    steps = [
        {"description": x.description, "side": x.side}
        | {
            "matrix": encoder.matrix(store_of(x.matrix)),
            "result": encoder.matrix(store_of(x.result)),
        }
        for x in trace.steps
    ]
    content: Json = {
        "steps": steps,
        "factorization": layout
        and factorization_json(encoder, layout, factors_of(layout), layout.form.equation),
        "E": None if trace.E is None else encoder.matrix(store_of(trace.E)),
        "operations": Derivation(trace).operations,
        "conditions": encoder.values(trace.conditions),
    }
    if not trace.method.is_factorization:
        result = trace.result
        is_matrix = isinstance(result, Matrix)
        content["result"] = (
            encoder.matrix(store_of(result))
            if is_matrix
            else None
            if result is None
            else encoder.value(result)
        )
    if trace.refusal:
        content |= {"obstruction": trace.obstruction, "reason": trace.refusal}
    if trace.solutions is not None:
        content["solutions"] = solutions_json(encoder, SolutionSet(trace.solutions))
    return content | unknowns_json(trace.rhs and trace.rhs.unknowns)
