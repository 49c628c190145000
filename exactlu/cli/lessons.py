"""The reports for those who learn: derivations, and the check of their own factors."""

from __future__ import annotations

from functools import partial

from ..core.store import Store
from ..derivations.checking import judged, together
from ..derivations.derivation import told
from ..derivations.trace import Trace
from ..factor.showing import panels_of
from ..formats.cells import Cells
from ..render.display import bare_blocks
from ..systems.operands import Right, Settings
from .encoding import derivation_json
from .reports import Report


def of_derivation(trace: Trace) -> Report:
    layout = trace.layout
    return Report(
        trace.A.domain if trace.rhs is None else trace.rhs[0].domain,
        lambda _: told(trace, None, limited=False),
        printed=lambda most: told(trace, most, limited=True),
        page_title=trace.method.title,
        json=lambda encoder: derivation_json(encoder, trace),
        panels=None if layout is None else partial(panels_of, layout),
        title="" if layout is None else layout.form.equation,
        caption="This is a picture of the factors. For the steps, write .tex or .html.",
    )


def of_steps(A: Store, method: str, b: Right | None = None, pivot: str | None = None) -> Report:
    """The derivation, with the exit status of the command that it stands for."""
    trace = Trace(A, b, method, pivot)
    report = of_derivation(trace)
    report.status = int(
        trace.result is None or not (trace.solutions is None or trace.solutions.consistent)
    )
    return report


def of_check(A: Store, how: Settings, **factors: Cells) -> Report:
    found = judged(*together(A, factors, how))
    return Report(
        A.domain,
        partial(bare_blocks, found),
        lambda _: {
            "correct": bool(found),
            "equation": str(found) if found else None,
            "problems": found.problems,
            "position": found.position and list(found.position),
        },
        status=int(not found),
    )
