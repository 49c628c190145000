"""The result of a command, in each of the shapes that it can be given out in."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..core.store import Store
from ..derivations.derivation import Derivation
from ..domains.field import Field
from ..existence.analysis import Analysis
from ..factor.closed import ClosedForm
from ..factor.result import Factorization
from ..formats.jsonform import Encoder
from ..matrix.matrix import Matrix
from ..parametric.cases import Case
from ..render.document import Block, Paragraph
from ..render.plot import Panel
from ..systems.solutions import SolutionSet

Json = dict[str, Any]


@dataclass
class Report:
    """Everything is built only for the output that is asked for.

    `summary` is what is still printed when `matrices` go to files, which cannot hold it.
    """

    over: Field
    blocks: Callable[[int | None], list[Block]]
    json: Callable[[Encoder], Json]
    matrices: Callable[[], dict[str, Matrix]] = field(default=dict)
    summary: Callable[[], list[Block]] = field(default=list)
    panels: Callable[[], list[Panel]] | None = None
    title: str = ""
    status: int = 0
    refusal: bool = False


def values(encoder: Encoder, found: Sequence[Any] | None) -> list[str] | None:
    return None if found is None else list(map(encoder.value, found))


def about(A: Store) -> Json:
    return {"shape": list(A.shape), "nnz": A.nnz}


def factorization_json(
    encoder: Encoder, f: Factorization, factors: dict[str, Matrix], equation: str
) -> Json:
    content = {"equation": equation, **about(f._matrix), "rank": f.rank}
    content |= {name: encoder.matrix(matrix._store) for name, matrix in factors.items()}
    content |= {"row_order": list(f.row_order), "col_order": list(f.col_order)}
    if isinstance(f, ClosedForm):
        content["ratios"] = [
            {"factor": letter, "row": i, "col": j}
            | {
                side: {"rows": list(x.rows), "cols": list(x.cols), "value": encoder.value(x.value)}
                for side, x in f.ratio(letter, i, j)._asdict().items()
            }
            for letter, i, j in f._places()
        ]
    return content | {"conditions": values(encoder, f.conditions)}


def factors_of(f: Factorization) -> dict[str, Matrix]:
    return dict(zip(f._letters, f))


def of_factorization(f: Factorization) -> Report:
    return Report(
        f.field,
        f._blocks,
        lambda encoder: factorization_json(encoder, f, factors_of(f), f._equation),
        lambda: factors_of(f),
        lambda: [f._heading(), *f._remarks()],
        f._panels,
        f._equation,
    )


def solutions_json(encoder: Encoder, found: SolutionSet) -> Json:
    particular = found.particular
    return {
        "consistent": found.consistent,
        "unique": found.unique,
        "particular": encoder.matrix(particular._store)
        if isinstance(particular, Matrix)
        else values(encoder, particular),
        "nullspace": encoder.matrix(found.nullspace._store),
        "certificate": values(encoder, found.certificate),
        "consistent_if": values(encoder, found.consistent_if),
        "conditions": values(encoder, found.conditions),
    }


def of_solutions(found: SolutionSet) -> Report:
    def matrices() -> dict[str, Matrix]:
        if not found.consistent:
            return {}
        return {"particular": Matrix._of(found._particular)} | (
            {} if found.unique else {"nullspace": found.nullspace}
        )

    return Report(
        found._rhs.field,
        found._blocks,
        lambda encoder: solutions_json(encoder, found),
        matrices,
        lambda: [x for x in found._blocks() if isinstance(x, Paragraph)],
        status=0 if found.consistent else 1,
    )


def analysis_json(encoder: Encoder, found: Analysis) -> Json:
    keys = ("exists", "unique", "freedom", "obstruction", "reason")
    return {
        "rank": found.rank,
        "rank_profile": list(map(list, found.rank_profile)),
        "leading_minors": values(encoder, found.leading_minors),
        **{name: {key: getattr(v, key) for key in keys} for name, v in found._verdicts().items()},
        "conditions": values(encoder, found.conditions),
    }


def case_json(encoder: Encoder, case: Case) -> Json:
    content: Json = {
        "zero": values(encoder, case.zero),
        "nonzero": values(encoder, case.nonzero),
        "rank": case.rank,
    }
    if case.solutions is not None:
        content["solutions"] = solutions_json(encoder, case.solutions)
    if case.analysis is not None:
        content["analysis"] = analysis_json(encoder, case.analysis)
    return content


def derivation_json(encoder: Encoder, found: Derivation) -> Json:
    f = found.factorization
    steps = [
        {"description": x.description, "side": x.side}
        | {"matrix": encoder.matrix(x.matrix._store), "result": encoder.matrix(x.result._store)}
        for x in found.steps
    ]
    content = {
        "steps": steps,
        "factorization": f and factorization_json(encoder, f, factors_of(f), f._equation),
        "E": None if found.E is None else encoder.matrix(found.E._store),
        "operations": found.operations,
        "conditions": values(encoder, found._conditions),
    }
    if f is None:
        content |= {"obstruction": found._obstruction, "reason": found._refusal}
    if found._solutions is not None:
        content["solutions"] = solutions_json(encoder, found._solutions)
    return content
