"""The route for formulas: few operations where the pivots are ours to choose, and `at=`."""

from __future__ import annotations

from typing import cast

from ..core.elimination import Elimination
from ..core.markowitz import ECHELON, SPARSE
from ..core.running import plain
from ..core.store import Store
from ..core.workspace import Wary
from ..domains.domain import Domain
from ..errors import InputError
from .jobs import Job


def formulas(job: Job) -> Elimination:
    """Return the elimination of formulas, with pivots that are nonzero at `at=` if that is set."""
    matrix, task = job.matrix, job.task
    if task.wants_factors:
        rule, lenient = task.rule, task.lenient
    elif task.leftmost:
        rule, lenient = ECHELON, task.lenient
    else:
        rule, lenient = SPARSE, True
    if not matrix.domain.has_chosen_point:
        return plain(matrix, rule, lenient, Wary)
    from ..inference.unexpanded.operating_point import Pivoting, Vanishing
    from ..symbolic.formulas.formula_field import Formulas

    domain = cast(Domain, Pivoting.of(cast(Formulas, matrix.domain)))
    at_point, steps = Store(domain, matrix.shape, matrix.rows), list[object]()
    try:
        return plain(at_point, rule, lenient, Wary, lambda *step: steps.append(step)).over(
            matrix.domain
        )
    except Vanishing as error:
        lost_pivot = f"pivot {len(steps) + 1}, {error}"
    try:
        plain(at_point, SPARSE, True, Wary)
    except Vanishing as error:
        raise InputError(
            f"The rank is lower at the values of at=: no pivot is left there, and {error}. Give "
            "other values, or put these into A with subs."
        ) from None
    raise InputError(
        f"At the values of at=, a pivot that the form or the rule prescribes is lost: {lost_pivot}. Use "
        "solve, pluq with pivot='sparse' or, with a value for every symbol, pivot='largest'."
    )
