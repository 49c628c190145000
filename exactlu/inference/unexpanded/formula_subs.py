"""Substitution of values into formulas."""

from __future__ import annotations

from collections.abc import Iterable
from typing import cast

from ...domains.domain import Domain
from ...domains.ring import Element
from ...errors import InputError
from ...symbolic.expressions.pieces import is_algebraic, pieces
from ...symbolic.formulas.formula_field import Formulas
from ...symbolic.formulas.graph import Image
from ..reading import Reading
from ..subs import Substitution
from .formula_entries import Intake


def image_under(intake: Intake, source: Formulas, substitution: Substitution) -> Image[int]:
    """Return the map from `source` to the graph of `intake` that applies a substitution.

    Calling the map may raise `ZeroDivisionError`.
    """
    return Image(
        source.graph, intake.graph, lambda x: intake.convert(substitution.into(x)), intake.call
    )


def substituted(
    source: Formulas, elements: Iterable[int], substitution: Substitution
) -> tuple[Domain, list[Element]]:
    """Return a domain, and the elements in it after a substitution.

    If only algebraic numbers are left, they are multiplied out, since they do not grow as other
    formulas do.
    """
    domain = Formulas(substitution.base.characteristic if substitution.base else 0)
    intake = Intake(domain, substitution.base, Reading(may_extend=True))
    elements = list(elements)
    try:
        image = image_under(intake, source, substitution)
        results = list(map(image, elements))
        for divisor in source.graph.divisors(elements):
            intake.require_defined(domain.div(1, image(divisor)))
    except ZeroDivisionError:
        raise InputError(
            "A pivot or a denominator vanishes at these values. Pass them as at= for formulas "
            "that hold there, or put them into A itself."
        ) from None
    if all(map(is_algebraic, pieces(domain.graph.leaves))):
        return domain.witnesses.expansion(results)
    return cast(Domain, domain), cast("list[Element]", results)
