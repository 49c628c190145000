"""SymPy's automatic evaluation of a node, accepted only where it can be confirmed."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import sympy
from sympy import Expr
from sympy.functions.special.polynomials import OrthogonalPolynomial

from ..enclosures.balls import enclose
from ..enclosures.points import Point
from ..enclosures.precision import INITIAL_PRECISION_BITS, working_precision
from ..expressions.bound_variables import Binder, replace_nodes
from ..expressions.signs import ANY_SIGN, REAL, Signs
from ..expressions.unevaluated import (
    VARIABLE_BINDING_CLASSES,
    has_irrational,
    may_be_irrational_constant,
    needs_numeric_sign,
    safe_arithmetic,
    safe_power,
    safe_product,
    unevaluated,
    unevaluated_difference,
)
from ..expressions.unknowns import is_constant
from ..functions.catalog import function_info_of, piecewise_condition_truth
from ..functions.function_info import exact_integer
from .assumptions import evident_signs
from .sums import MAX_WRITTEN_OUT_TERMS
from .zero_test import proved_signs, proves_zero

NOT_FINITE = (sympy.nan, sympy.oo, -sympy.oo, sympy.zoo, sympy.AccumBounds)
# The points at which a rewriting by SymPy is compared with the original.
_REWRITE_CHECK_POINTS = [Point(0), Point(1), Point(5), Point(7), Point(scale=sympy.S.Zero)]


def safely_evaluated(head: Any, *parts: Expr) -> Expr:
    """Return head(*parts) as SymPy evaluates it if that is confirmed, and otherwise unevaluated.

    What SymPy rewrites must agree with the node's enclosures. Where SymPy may have guessed a sign,
    it must be proved equal too. Raises `TypeError` or `ValueError` for parts that do not fit.
    """
    if head in (sympy.Add, sympy.Mul) or (head is sympy.Pow and parts[1].is_Integer):
        return safe_arithmetic(head, *parts)
    if head is sympy.log and len(parts) == 2 and not all(part.is_Rational for part in parts):
        return safe_product(
            safely_evaluated(head, parts[0]), safe_power(safely_evaluated(head, parts[1]), -1)
        )
    if head in VARIABLE_BINDING_CLASSES:
        return _written_out_if_few_terms(unevaluated(head, *parts))
    if head is sympy.Derivative:
        return _differentiated(*parts)
    if issubclass(head, sympy.logic.boolalg.Boolean):
        return _evaluated_condition(head, parts)
    if not issubclass(head, sympy.Expr) or head is sympy.Indexed:
        return head(*parts)
    if head is sympy.Pow and all(part.is_Rational for part in parts):
        return head(*parts)
    return _evaluated_if_confirmed(unevaluated(head, *parts), parts)


def _evaluated_if_confirmed(original: Expr, parts: tuple[Expr, ...]) -> Expr:
    """Return SymPy's evaluation of `original` if it is confirmed.

    Otherwise return a simpler value that is proved equal, or `original` itself.
    """
    record, arguments = function_info_of(original)
    if (
        record
        and record.needs_real_arguments
        and any(not evident_signs(part) & REAL for part in arguments)
    ):
        raise TypeError("only real numbers are in order")
    compares = not original.is_Pow and (len(parts) > 1 or record is None or record.jump_thresholds)
    may_guess = any(map(has_irrational if compares else needs_numeric_sign, parts))
    try:
        rewritten = original.func(*parts)
    except (TypeError, ValueError, ArithmeticError):
        if not may_guess:
            raise
        rewritten = sympy.nan
    if rewritten == original or any(part.has(*NOT_FINITE) for part in parts if not part.is_Boolean):
        return rewritten
    if (
        record
        and record.precision_divisor > 1
        and not (rewritten.has(*NOT_FINITE) or _enclosures_can_check_rewrite(original, rewritten))
    ):
        return original
    if rewritten.has(*NOT_FINITE):
        if not may_guess:
            return rewritten
    elif not _enclosures_disagree(original, rewritten) and (
        not may_guess or proves_zero(unevaluated_difference(original, rewritten))
    ):
        return rewritten
    if record and record.jump_thresholds:
        for candidate in _likely_values_of_call(original):
            if _enclosures_disagree(original, candidate):
                continue
            if proves_zero(unevaluated_difference(original, candidate)):
                return candidate
    return original


def _enclosures_can_check_rewrite(call: Expr, rewritten: Expr) -> bool:
    """True if comparing enclosures is enough to check SymPy's rewriting of `call`.

    SymPy rewrites an orthogonal polynomial as if its degree were an integer, and rewrites some
    functions at their poles.
    """
    if isinstance(call, OrthogonalPolynomial) and call.args[0].is_Integer:
        return True
    roots = {
        node
        for node in rewritten.atoms(sympy.Pow)
        if not (is_constant(node) or node.exp.is_Integer)
    }
    has_symbolic_degree = isinstance(call, OrthogonalPolynomial) and not is_constant(call.args[0])
    if roots - call.atoms(sympy.Pow) or (has_symbolic_degree and not rewritten.is_Rational):
        return False  # It may have gained a pole, or lost one.
    return any(
        enclose(call, INITIAL_PRECISION_BITS, point).is_finite() for point in _REWRITE_CHECK_POINTS
    )


def _likely_values_of_call(call: Expr) -> Iterator[Expr]:
    """Yield likely values of a call such as floor, Abs or Max: an integer, or ± an argument."""
    if is_constant(call):
        value = exact_integer(enclose(call, 4 * INITIAL_PRECISION_BITS))
        if value is not None:
            yield sympy.Integer(value)
    for argument in call.args:
        yield from (argument, safe_product(sympy.S.NegativeOne, argument))


def _enclosures_disagree(original: Expr, rewritten: Expr) -> bool:
    """True if numerical evaluation shows that SymPy's rewriting changed an expression's value.

    That is so if the two differ at a check point, or `rewritten` has a pole that `original` has
    not.
    """
    can_be_enclosed = False
    points = _REWRITE_CHECK_POINTS[:1] if is_constant(original) else _REWRITE_CHECK_POINTS
    for point in points:
        original_ball, rewritten_ball = (
            enclose(expr, INITIAL_PRECISION_BITS, point) for expr in (original, rewritten)
        )
        can_be_enclosed |= rewritten_ball.is_finite()
        with working_precision(INITIAL_PRECISION_BITS):
            if (
                original_ball.is_finite()
                and rewritten_ball.is_finite()
                and not original_ball.overlaps(rewritten_ball)
            ):
                return True
            if original_ball.is_finite() and not rewritten_ball.is_finite() and can_be_enclosed:
                return True
    return False


def _evaluated_condition(head: Any, parts: tuple[Expr, ...]) -> Expr:
    """Build a comparison or logical condition of the class `head`, decided if that can be proved.

    The result is SymPy's true or false, or else the condition itself.
    """
    if not any(map(has_irrational, parts)):
        return head(*parts)

    def has_sign(expr: Expr, wanted: Signs, ordered: bool) -> bool | None:
        possible = proved_signs(expr) & (REAL if ordered else ANY_SIGN)
        if not possible:
            raise TypeError("only real numbers are in order")
        if possible <= wanted:
            return True
        return None if possible & wanted else False

    condition = unevaluated(head, *parts)
    holds = piecewise_condition_truth(condition, has_sign)
    if holds is None:
        return condition
    return sympy.true if holds else sympy.false


def _written_out_if_few_terms(node: Expr) -> Expr:
    """Return a sum or product with few terms written out, and any other node unchanged."""
    head, body, variable, bounds = Binder.of(node)
    if head is sympy.Integral or not all(operand.is_Integer for operand in bounds):
        return node
    if not -1 <= bounds[1] - bounds[0] < MAX_WRITTEN_OUT_TERMS:
        return node
    values = map(sympy.Integer, range(int(bounds[0]), int(bounds[1]) + 1))
    terms = (replace_nodes(body, {variable: k}, safely_evaluated) for k in values)
    terms = (
        _written_out_if_few_terms(operand)
        if isinstance(operand, VARIABLE_BINDING_CLASSES)
        else operand
        for operand in terms
    )
    return safe_arithmetic(sympy.Add if head is sympy.Sum else sympy.Mul, *terms)


def _differentiated(expr: Expr, *counts: Expr) -> Expr:
    """Return a derivative of `expr`. Each of `counts` is a pair of a variable and an order.

    Irrational numbers are replaced by symbols meanwhile, so that SymPy cannot guess their signs.
    """
    if not all(k.is_Integer for _, k in (part.args for part in counts)):
        return unevaluated(sympy.Derivative, expr, *counts)
    stand_ins: dict[Expr, Expr] = {}
    stack = [expr] if needs_numeric_sign(expr) else []
    while stack:
        node = stack.pop()
        if may_be_irrational_constant(node) and not node.is_infinite:
            is_real = evident_signs(node) <= REAL
            stand_ins[node] = sympy.Dummy(real=True if is_real else None)
        else:
            stack += node.args
    derivative = sympy.diff(replace_nodes(expr, stand_ins), *counts)

    def make(head: Any, *parts: Expr) -> Expr:
        return (unevaluated if head is sympy.Derivative else safely_evaluated)(head, *parts)

    return replace_nodes(derivative, {dummy: part for part, dummy in stand_ins.items()}, make)
