"""The route for formulas (`expand=False`), with pivots that need few operations and suit `at=`."""

from __future__ import annotations

from typing import cast

from ..core.elimination import Elimination, reference_elimination
from ..core.markowitz import SPARSE, SPARSE_ECHELON
from ..core.store import Store
from ..core.workspace import ThresholdPivotingWorkspace
from ..domains.domain import Domain
from ..errors import InputError
from .jobs import Job


def eliminate_formulas(job: Job) -> Elimination:
    """Return the LU factorization of a matrix whose entries are kept as unexpanded formulas.

    If the user gave values for the symbols (`at=`), the pivots are nonzero at those values.
    """
    matrix, task = job.matrix, job.task
    if task.wants_factors:
        rule, lenient = task.rule, task.lenient
    elif task.leftmost:
        rule, lenient = SPARSE_ECHELON, task.lenient
    else:
        rule, lenient = SPARSE, True
    if not matrix.domain.has_operating_point:
        return reference_elimination(matrix, rule, lenient, ThresholdPivotingWorkspace)
    from ..inference.unexpanded.operating_point import FormulasAtPoint, VanishingPivotError
    from ..symbolic.formulas.formula_field import Formulas

    domain = cast(Domain, FormulasAtPoint.of(cast(Formulas, matrix.domain)))
    at_point, steps = Store(domain, matrix.shape, matrix.rows), list[object]()
    try:
        return reference_elimination(
            at_point, rule, lenient, ThresholdPivotingWorkspace, lambda *step: steps.append(step)
        ).over(matrix.domain)
    except VanishingPivotError as error:
        lost_pivot = f"pivot {len(steps) + 1}, {error}"
    try:
        reference_elimination(at_point, SPARSE, True, ThresholdPivotingWorkspace)
    except VanishingPivotError as error:
        raise InputError(
            f"The rank is lower at the values of at=: no pivot is left there, and {error}. Give "
            "other values, or put these into A with subs."
        ) from None
    raise InputError(
        f"At the values of at=, a pivot that the form or the rule prescribes is lost: {lost_pivot}. Use "
        "solve, pluq with pivot='sparse' or, with a value for every symbol, pivot='largest'."
    )
