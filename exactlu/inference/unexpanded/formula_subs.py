"""Values put into formulas."""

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


def image_under(intake: Intake, source: Formulas, put: Substitution) -> Image[int]:
    """Of formulas, with values put in. May raise `ZeroDivisionError`."""
    return Image(source.graph, intake.graph, lambda x: intake.convert(put.into(x)), intake.call)


def substituted(
    source: Formulas, elements: Iterable[int], put: Substitution
) -> tuple[Domain, list[Element]]:
    """Algebraic numbers are worked out, since they do not grow as other formulas do."""
    domain = Formulas(put.base.characteristic if put.base else 0)
    intake = Intake(domain, put.base, Reading(may_extend=True))
    elements = list(elements)
    try:
        image = image_under(intake, source, put)
        found = list(map(image, elements))
        for divisor in source.graph.divisors(elements):
            intake.require_defined(domain.div(1, image(divisor)))
    except ZeroDivisionError:
        raise InputError(
            "A pivot or a denominator vanishes at these values. Pass them as at= for formulas "
            "that hold there, or put them into A itself."
        ) from None
    if all(map(is_algebraic, pieces(domain.graph.leaves))):
        return domain.witnesses.expansion(found)
    return cast(Domain, domain), cast("list[Element]", found)
