"""Values put in for symbols."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import sympy

from ...errors import InputError, quoted
from ..base import Field
from ..finite import GF
from ..infer import Reading, common_field, interpret, is_extension
from ..rational import QQ
from ..scalars import finite_element
from .pieces import Expr
from .printing import expression_text


def substitution(
    field: Field, values: Mapping[Any, Any]
) -> tuple[Field | None, Callable[[Expr], Expr]]:
    """The finite field that the results lie over, if any, and the map on `field`'s values.

    Names that the field does not have are passed over, so one dict serves all of a result's parts.
    """
    base = GF(field.characteristic) if field.characteristic else None
    for given in values.values():
        if (finite := finite_element(given)) is not None:
            base = common_field(base or QQ, finite[0])
    if base is not None and is_extension(base):
        raise InputError(
            f"Symbols cannot stand for elements of {base}. Build the matrix over it, with a as the "
            "symbol."
        )
    reading = Reading(base, symbols=field._symbols())
    changes: dict[Expr, Expr] = {}
    for key, given in values.items():
        if not isinstance(key, str | sympy.Expr):
            raise InputError(
                f"{quoted(repr(key))} is no symbol. Key the values by symbol or by name."
            )
        try:
            found, (element,) = interpret([given], reading)
        except InputError as error:
            raise error._at(f"the value of {key}") from None
        value = sympy.sympify(found.to_value(element), strict=True)
        name = key if isinstance(key, str) else key.name if key.is_Symbol else None
        twins = [x for x in field._symbols() if x.name == name]
        changes |= dict.fromkeys([key] if key in twins or name is None else twins, value)

    def put(expr: Expr) -> Expr:
        try:
            if expr.has(sympy.Derivative, sympy.Integral, sympy.Subs, sympy.Sum):
                return expr.subs(changes, simultaneous=True).doit(integrals=False)
            return expr.xreplace(changes)
        except (TypeError, ValueError):  # as for the larger of two complex numbers
            raise InputError(
                f"{quoted(expression_text(expr))} is not defined at these values. Give others."
            ) from None

    return base, put
