"""Substitution of values into formulas."""

from __future__ import annotations

from collections.abc import Iterable
from typing import cast

from ...domains.domain import Domain
from ...domains.ring import Element
from ...errors import InputError
from ...symbolic.expressions.indeterminates import indeterminates_of, is_algebraic
from ...symbolic.formulas.formula_field import Formulas
from ...symbolic.formulas.graph import GraphEvaluation
from ..entry_options import EntryOptions
from ..subs import Substitution
from .formula_entries import FormulaBuilder


def substitution_map(
    intake: FormulaBuilder, source: Formulas, substitution: Substitution
) -> GraphEvaluation[int]:
    """Return the map from `source` to the graph of `intake` that applies a substitution.

    Calling the map may raise `ZeroDivisionError`.
    """
    return GraphEvaluation(
        source.graph,
        intake.graph,
        lambda x: intake.convert(substitution.apply_to_expression(x)),
        intake.element_from_call,
    )


def substitute_into_formulas(
    source: Formulas, elements: Iterable[int], substitution: Substitution
) -> tuple[Domain, list[Element]]:
    """Return a domain, and the elements in it after a substitution.

    If only algebraic numbers are left, they are multiplied out, since they do not grow as other
    formulas do.
    """
    domain = Formulas(
        substitution.finite_base_field.characteristic if substitution.finite_base_field else 0
    )
    intake = FormulaBuilder(
        domain, substitution.finite_base_field, EntryOptions(may_extend_field=True)
    )
    elements = list(elements)
    try:
        image = substitution_map(intake, source, substitution)
        results = list(map(image, elements))
        for divisor in source.graph.divisors(elements):
            intake.require_defined(domain.div(1, image(divisor)))
    except ZeroDivisionError:
        raise InputError(
            "A pivot or a denominator vanishes at these values. Pass them as at= for formulas "
            "that hold there, or put them into A itself."
        ) from None
    if all(map(is_algebraic, indeterminates_of(domain.graph.leaves))):
        return domain.zero_test.expand_in_exact_field(results)
    return cast(Domain, domain), cast("list[Element]", results)
