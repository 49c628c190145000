"""An expression as a user gave it, checked and brought into the form that the proofs expect."""

from __future__ import annotations

import sympy
from sympy import Expr
from sympy.core.function import AppliedUndef

from ..errors import InputError, quoted
from ..symbolic.expressions.binding import Binder, Partial, replaced
from ..symbolic.expressions.holding import BINDERS, held, is_arithmetic
from ..symbolic.expressions.unknowns import is_constant, is_indexed, is_unit
from ..symbolic.functions.catalog import record_of
from ..symbolic.proofs.evaluating import NOT_FINITE, evaluated
from ..syntax.numerals import RationalNumber
from .floats import FloatRule
from .scalars import exact

_NAMED_RADICALS = (sympy.GoldenRatio, sympy.TribonacciConstant)


class Preparation:
    """One for each matrix, since its entries share their parts."""

    def __init__(self, floats: FloatRule) -> None:
        self.floats = floats
        self._done: dict[tuple[Expr, bool], Expr] = {}

    def entry(self, expr: Expr) -> Expr:
        if not isinstance(expr, sympy.Expr) or expr.is_Matrix or not expr.is_commutative:
            raise InputError(f"{quoted(str(expr))} is not a commutative scalar. Replace the entry.")
        try:
            return self._node(expr, False)
        except InputError:
            raise
        except (TypeError, ValueError):
            raise InputError(
                f"{quoted(str(expr))} is not defined for these arguments. Correct the entry."
            ) from None

    def _node(self, node: Expr, in_call: bool) -> Expr:
        """Constants `in_call` are evaluated, which ``evaluate=False`` may have prevented."""
        if node.is_Rational:
            return node
        if (node, in_call) not in self._done:
            found = self._done[node, in_call] = self._prepared(node, in_call)
            if found in NOT_FINITE or isinstance(found, sympy.AccumBounds):
                raise InputError(
                    "the entry is infinite or undefined, as after a division by zero. Give every "
                    "entry an exact, finite value."
                )
        return self._done[node, in_call]

    def _prepared(self, node: Expr, in_call: bool) -> Expr:
        if node.is_Float:
            return to_rational(exact(node, self.floats))
        if (node.is_Symbol or is_indexed(node) or isinstance(node, AppliedUndef)) and node.is_zero:
            return sympy.S.Zero
        if node.is_Symbol and node.is_prime and node.is_even:
            return sympy.Integer(2)
        if node in _NAMED_RADICALS:
            return node.rewrite(sympy.sqrt)
        if isinstance(node, sympy.Order):
            raise InputError(
                f"{quoted(str(node))} stands for unknown terms, and is no element of a field. Cut "
                "it off with removeO()."
            )
        if (inner := _unwrapped(node)) is not None:
            return self._node(inner, in_call)
        if not node.args or is_unit(node) or isinstance(node, sympy.CRootOf | sympy.Idx):
            return node
        if is_indexed(node):
            return _from_the_start(node, [self._node(x, True) for x in node.args[1:]])
        if isinstance(node, BINDERS):
            binder = Binder.of(node)
            bounds = tuple(self._part(node.args[-1], x, True) for x in binder.bounds)
            binder = binder._replace(bounds=bounds)
            return binder._replace(body=binder.rewritten(lambda x: self._node(x, True))).node()
        is_call = not is_arithmetic(node)
        parts = [self._part(node, x, in_call or is_call) for x in node.args]
        is_same = all(new == old for new, old in zip(parts, node.args))
        if isinstance(node, sympy.Derivative | sympy.Subs):
            return _derivative(node, parts, is_same)
        is_function = node.is_Pow or isinstance(node, sympy.Function | sympy.Max | sympy.Min)
        is_odd = isinstance(node, sympy.log | sympy.beta) and record_of(node)[0] is None
        if is_odd or ((in_call if not is_call else is_function) and is_constant(node)):
            return evaluated(node.func, *parts)
        if is_same:
            return node
        return (evaluated if is_function or not is_call else held)(node.func, *parts)

    def _part(self, node: Expr, part: Expr, in_call: bool) -> Expr:
        """Only a bound may be infinite."""
        is_bound = not isinstance(node, sympy.Expr) or isinstance(node, sympy.Limit)
        if is_bound and part in (sympy.oo, -sympy.oo) and not hasattr(node, "cond"):
            return part
        return self._node(part, in_call)


def to_rational(value: RationalNumber) -> Expr:
    return sympy.Rational(int(value.numerator), int(value.denominator))


def _unwrapped(node: Expr) -> Expr | None:
    if isinstance(node, sympy.AlgebraicNumber | sympy.Poly):
        return node.as_expr()
    if isinstance(node, sympy.UnevaluatedExpr):
        return node.args[0]
    return node.scale_factor if type(node).__name__ == "Prefix" else None


def _from_the_start(entry: Expr, indices: list[Expr]) -> Expr:
    """In a matrix, a negative index counts from the end."""
    base = entry.args[0]
    if base.is_Matrix:
        indices = [k + n if k.is_Integer and k < 0 else k for k, n in zip(indices, base.shape)]
    return entry if tuple(indices) == entry.args[1:] else entry.func(base, *indices)


def _derivative(node: Expr, parts: list[Expr], is_same: bool) -> Expr:
    """Worked out, as far as the undefined functions."""
    if isinstance(node, sympy.Subs):
        if is_same and Partial.of(node) and isinstance(node.expr, sympy.Derivative):
            return node
        return replaced(parts[0], dict(zip(parts[1].args, parts[2].args)), evaluated)
    if is_same and len(parts) == 2 and isinstance(parts[0], AppliedUndef) and Partial.of(node):
        return node
    return evaluated(sympy.Derivative, *parts)
