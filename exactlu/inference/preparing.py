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
    """The checking and normalising of one matrix's entries, with a cache for their shared parts."""

    def __init__(self, floats: FloatRule) -> None:
        self.floats = floats
        self._cache: dict[tuple[Expr, bool], Expr] = {}

    def entry(self, expr: Expr) -> Expr:
        """Return an entry in the form that the proofs expect, or raise `InputError`."""
        if not isinstance(expr, sympy.Expr) or expr.is_Matrix or not expr.is_commutative:
            raise InputError(f"{quoted(str(expr))} is not a commutative scalar. Replace the entry.")
        try:
            return self._prepare(expr, False)
        except InputError:
            raise
        except (TypeError, ValueError):
            raise InputError(
                f"{quoted(str(expr))} is not defined for these arguments. Correct the entry."
            ) from None

    def _prepare(self, node: Expr, in_call: bool) -> Expr:
        """Return the prepared form of a subexpression, which must be finite.

        `in_call` says that it lies inside a function's argument. Constants there are evaluated,
        which ``evaluate=False`` may have prevented.
        """
        if node.is_Rational:
            return node
        if (node, in_call) not in self._cache:
            prepared = self._cache[node, in_call] = self._prepare_uncached(node, in_call)
            if prepared in NOT_FINITE or isinstance(prepared, sympy.AccumBounds):
                raise InputError(
                    "the entry is infinite or undefined, as after a division by zero. Give every "
                    "entry an exact, finite value."
                )
        return self._cache[node, in_call]

    def _prepare_uncached(self, node: Expr, in_call: bool) -> Expr:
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
            return self._prepare(inner, in_call)
        if not node.args or is_unit(node) or isinstance(node, sympy.CRootOf | sympy.Idx):
            return node
        if is_indexed(node):
            return _with_nonnegative_indices(node, [self._prepare(x, True) for x in node.args[1:]])
        if isinstance(node, BINDERS):
            binder = Binder.of(node)
            bounds = tuple(self._prepare_argument(node.args[-1], x, True) for x in binder.bounds)
            binder = binder._replace(bounds=bounds)
            return binder._replace(body=binder.rewritten(lambda x: self._prepare(x, True))).node()
        is_call = not is_arithmetic(node)
        parts = [self._prepare_argument(node, x, in_call or is_call) for x in node.args]
        is_unchanged = all(new == old for new, old in zip(parts, node.args))
        if isinstance(node, sympy.Derivative | sympy.Subs):
            return _evaluated_derivative(node, parts, is_unchanged)
        is_function = node.is_Pow or isinstance(node, sympy.Function | sympy.Max | sympy.Min)
        is_other_arity = isinstance(node, sympy.log | sympy.beta) and record_of(node)[0] is None
        evaluates_constants = is_function if is_call else in_call
        if is_other_arity or (evaluates_constants and is_constant(node)):
            return evaluated(node.func, *parts)
        if is_unchanged:
            return node
        if is_call and not is_function:
            return held(node.func, *parts)
        return evaluated(node.func, *parts)

    def _prepare_argument(self, node: Expr, part: Expr, in_call: bool) -> Expr:
        """Prepare one argument of `node`. ±oo is allowed only as a bound or the point of a limit."""
        is_bound = not isinstance(node, sympy.Expr) or isinstance(node, sympy.Limit)
        if is_bound and part in (sympy.oo, -sympy.oo) and not hasattr(node, "cond"):
            return part
        return self._prepare(part, in_call)


def to_rational(value: RationalNumber) -> Expr:
    """Return a rational number of any library as SymPy's."""
    return sympy.Rational(int(value.numerator), int(value.denominator))


def _unwrapped(node: Expr) -> Expr | None:
    """Return the expression inside one of SymPy's wrappers, or None if `node` is no wrapper."""
    if isinstance(node, sympy.AlgebraicNumber | sympy.Poly):
        return node.as_expr()
    if isinstance(node, sympy.UnevaluatedExpr):
        return node.args[0]
    return node.scale_factor if type(node).__name__ == "Prefix" else None


def _with_nonnegative_indices(entry: Expr, indices: list[Expr]) -> Expr:
    """Return an indexed entry with these indices. In a matrix, a negative one counts from the end."""
    base = entry.args[0]
    if base.is_Matrix:
        indices = [k + n if k.is_Integer and k < 0 else k for k, n in zip(indices, base.shape)]
    return entry if tuple(indices) == entry.args[1:] else entry.func(base, *indices)


def _evaluated_derivative(node: Expr, parts: list[Expr], is_unchanged: bool) -> Expr:
    """Return a `Derivative` or `Subs` of `parts`, worked out as far as the undefined functions."""
    if isinstance(node, sympy.Subs):
        if is_unchanged and Partial.of(node) and isinstance(node.expr, sympy.Derivative):
            return node
        return replaced(parts[0], dict(zip(parts[1].args, parts[2].args)), evaluated)
    if is_unchanged and len(parts) == 2 and isinstance(parts[0], AppliedUndef) and Partial.of(node):
        return node
    return evaluated(sympy.Derivative, *parts)
