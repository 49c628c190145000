"""The conditions under which an expression is defined."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

import sympy

from ..expressions.bound_variables import Binder, PartialDerivative
from ..expressions.caches import lru_cache_keyed_by_limits
from ..expressions.signs import NONNEGATIVE, POSITIVE
from ..expressions.unevaluated import VARIABLE_BINDING_CLASSES, safe_power
from ..functions.catalog import function_info_of
from ..functions.function_info import apply_formula
from .assumptions import evident_signs, evidently_meets_condition
from .safe_evaluation import safely_evaluated
from .zero_test import LIMITS_AFFECTING_PROOFS

if TYPE_CHECKING:
    from sympy import Expr


@lru_cache_keyed_by_limits(2**12, *LIMITS_AFFECTING_PROOFS)
def pole_expressions(expr: Expr, certain_only: bool = False) -> tuple[Expr, ...]:
    """Return the expressions that must not vanish if `expr` is to be defined.

    The poles of an opaque function are not known, nor where an integral or a series diverges.
    Symbolic bounds are taken to be in order. `certain_only` omits poles that are only possible.
    """
    return tuple(dict.fromkeys(_pole_expressions_with_repeats(expr, certain_only)))


def _poles_of_sum_product_or_integral(binder: Binder, sure: bool) -> Iterator[Expr]:
    """Yield the expressions that must not vanish for a sum, product or integral to be defined."""
    head, body, variable, bounds = binder
    for bound in bounds:
        yield from pole_expressions(bound, sure)
    length = bounds[1] - bounds[0] + 1 if head is not sympy.Integral else sympy.nan
    if length.is_Integer and length < 0:  # In SymPy, reversed bounds undo the terms in between.
        bounds = bounds[1] + 1, bounds[0] - 1
        body = safe_power(body, -1) if head is sympy.Product else body
    for pole in pole_expressions(body, sure):
        if variable not in pole.free_symbols:
            yield pole
        elif head is not sympy.Integral and not any(bound.is_infinite for bound in bounds):
            if pole != variable or not evident_signs(bounds[0]) <= POSITIVE:
                yield Binder(sympy.Product, pole, variable, bounds).to_sympy()


def _pole_expressions_with_repeats(expr: Expr, sure: bool) -> Iterator[Expr]:
    """Yield the expressions of `pole_expressions`, possibly with repeats."""
    if isinstance(expr, VARIABLE_BINDING_CLASSES):
        yield from _poles_of_sum_product_or_integral(Binder.of(expr), sure)
        return
    if isinstance(expr, sympy.Subs) and (partial := PartialDerivative.of(expr)):
        expr = partial.call
    if expr.is_Pow and not evident_signs(expr.exp) <= NONNEGATIVE:
        yield expr.base
    record, arguments = function_info_of(expr)
    for value, exemptions, is_certain in record.poles if record else ():
        if sure and record and record.arity > 1 and not is_certain:
            continue
        if not any(evidently_meets_condition(condition, arguments) for condition in exemptions):
            with suppress(TypeError, ValueError):
                yield apply_formula(value, arguments, safely_evaluated)
    if record and record.poles_of_tuple_arguments and not sure:
        yield from record.poles_of_tuple_arguments(*arguments)
    free_symbols = expr.free_symbols if not (expr.is_Add or expr.is_Mul or expr.is_Pow) else None
    for part in expr.args:
        for pole in pole_expressions(part, sure):
            if free_symbols is None or pole.free_symbols <= free_symbols:
                yield pole
