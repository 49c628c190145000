"""Where an expression is not defined."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

import sympy

from ..expressions.binding import Binder, Partial
from ..expressions.caching import cached_per_limits
from ..expressions.holding import BINDERS, power
from ..expressions.signs import NONNEGATIVE, POSITIVE
from ..functions.catalog import record_of
from ..functions.record import applied
from .evaluating import evaluated
from .facts import evident_signs, is_evident
from .proving import PROOF_LIMITS

if TYPE_CHECKING:
    from sympy import Expr


@cached_per_limits(2**12, *PROOF_LIMITS)
def poles(expr: Expr, sure: bool = False) -> tuple[Expr, ...]:
    """Expressions that must not vanish if `expr` is to be defined.

    Those of an opaque function are not known, nor where an integral or a series diverges.
    Symbolic bounds are taken to be in order. With `sure`, poles that are only possible are left out.
    """
    return tuple(dict.fromkeys(_poles(expr, sure)))


def _poles(expr: Expr, sure: bool) -> Iterator[Expr]:
    if isinstance(expr, BINDERS):
        head, body, variable, bounds = Binder.of(expr)
        yield from (x for bound in bounds for x in poles(bound, sure))
        length = bounds[1] - bounds[0] + 1 if head is not sympy.Integral else sympy.nan
        if length.is_Integer and length < 0:  # in SymPy, it undoes the terms in between
            bounds = bounds[1] + 1, bounds[0] - 1
            body = power(body, -1) if head is sympy.Product else body
        for pole in poles(body, sure):
            if variable not in pole.free_symbols:
                yield pole
            elif head is not sympy.Integral and not any(x.is_infinite for x in bounds):
                if pole != variable or not evident_signs(bounds[0]) <= POSITIVE:
                    yield Binder(sympy.Product, pole, variable, bounds).node()
        return
    if isinstance(expr, sympy.Subs) and (partial := Partial.of(expr)):
        expr = partial.call
    if expr.is_Pow and not evident_signs(expr.exp) <= NONNEGATIVE:
        yield expr.base
    record, arguments = record_of(expr)
    for value, unless, is_sure in record.poles if record else ():
        if sure and record and record.arity > 1 and not is_sure:
            continue
        if not any(is_evident(where, arguments) for where in unless):
            with suppress(TypeError, ValueError):
                yield applied(value, arguments, evaluated)
    yield from record.tuple_poles(*arguments) if record and record.tuple_poles and not sure else ()
    free = expr.free_symbols if not (expr.is_Add or expr.is_Mul or expr.is_Pow) else None
    for part in expr.args:
        yield from (x for x in poles(part, sure) if free is None or x.free_symbols <= free)
