"""Building SymPy expressions without letting SymPy guess a sign.

SymPy finds the sign of an irrational number from a few of its digits, and takes acosh(1.000001) for
0. It evaluates by such guesses whenever it builds a call or a power, and it builds each power of a
product anew. So a part that could be rewritten is replaced by a placeholder symbol while SymPy does
arithmetic.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from typing import Any

import sympy
from sympy import Expr
from sympy.core.function import Application, AppliedUndef

from .sympy_internals import argument_sort_key, raw_call, raw_node

VARIABLE_BINDING_CLASSES = (
    sympy.Sum,
    sympy.Product,
    sympy.Integral,
)  # the nodes that bind a variable over a range
# The constructors of these classes take `evaluate=False`.
_CLASSES_WITH_EVALUATE_FLAG = (
    sympy.Add,
    sympy.Mul,
    sympy.Pow,
    Application,
    sympy.core.relational.Relational,
)
# These nodes have arguments that unpickling must not evaluate either.
_CONTAINER_NODE_CLASSES = (sympy.Tuple, sympy.Derivative, sympy.Subs, sympy.Indexed)


def unevaluated(head: Any, *arguments: object) -> Expr:
    """Return the node of class `head` with these arguments, unevaluated."""
    if head in (*VARIABLE_BINDING_CLASSES, sympy.Derivative):
        return raw_node(head, *map(_to_sympy, arguments))
    if head in (sympy.hyper, sympy.meijerg):
        return raw_call(head, *arguments)
    return (
        head(*arguments, evaluate=False)
        if issubclass(head, _CLASSES_WITH_EVALUATE_FLAG)
        else head(*arguments)
    )


def _to_sympy(argument: object) -> Expr:
    """Return a number or a node as a SymPy object. Text is refused, never parsed."""
    return sympy.sympify(argument, strict=True)


def unevaluated_difference(a: Expr, b: Expr) -> Expr:
    """Return a − b, unevaluated."""
    return unevaluated(sympy.Add, a, unevaluated(sympy.Mul, -1, b))


def is_arithmetic(expr: Expr) -> bool:
    """True if a node is a sum, a product or an integer power."""
    return bool(expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer))


def may_be_irrational_constant(expr: Expr) -> bool:
    """True if a node is a constant such as π, √2 or sin(1), which may be irrational.

    It is false for rational numbers, for I, and for sums, products and integer powers.
    """
    if expr.is_Rational or expr is sympy.I or is_arithmetic(expr):
        return False
    return isinstance(expr, sympy.Expr) and not expr.free_symbols and not expr.has(AppliedUndef)


@lru_cache(2**14)
def has_irrational(expr: Expr) -> bool:
    """True if an expression contains a constant that may be irrational, such as π, √2 or sin(1)."""
    return may_be_irrational_constant(expr) or any(map(has_irrational, expr.args))


@lru_cache(2**14)
def needs_numeric_sign(expr: Expr) -> bool:
    """True if SymPy would have to evaluate part of an expression numerically to find its sign.

    It would for π − 3, but not for 2·√3·π·x.
    """
    if expr.is_Add:
        return has_irrational(expr)
    if expr.is_Pow and expr.base.is_Rational and expr.exp.is_Rational:
        return False
    return bool(expr.args) and (
        may_be_irrational_constant(expr) or any(map(needs_numeric_sign, expr.args))
    )


def is_power_or_exp(expr: Expr) -> bool:
    """True if a node is a power or an exponential."""
    return bool(expr.is_Pow) or isinstance(expr, sympy.exp)


def sympy_would_rewrite(expr: Expr) -> bool:
    """True if a node is a call or a power that SymPy would have rewritten."""
    if is_arithmetic(expr) or not (expr.is_Pow or isinstance(expr, Application)):
        return False
    try:
        return bool(expr.func(*expr.args) != expr)
    except (TypeError, ValueError, ArithmeticError):
        return True


@lru_cache(2**14)
def sympy_may_rewrite_unproved(expr: Expr) -> bool:
    """True if SymPy's arithmetic could rewrite a part of an expression without proof."""
    if not expr.args:
        return False
    if any(map(sympy_may_rewrite_unproved, expr.args)):
        return True
    if is_power_or_exp(expr) and not is_arithmetic(expr):
        return any(map(needs_numeric_sign, expr.args)) or sympy_would_rewrite(expr)
    # The powers of these are rewritten by what SymPy believes of their arguments.
    if isinstance(expr, sympy.Abs | sympy.sign):
        return not expr.args[0].is_Symbol
    return isinstance(expr, sympy.Piecewise)


class Placeholders:
    """Placeholder symbols for the parts of expressions that SymPy's arithmetic might rewrite."""

    def __init__(self) -> None:
        self._placeholders: dict[Expr, Expr] = {}
        self._originals: dict[Expr, Expr] = {}

    def hide(self, expr: Expr) -> Expr:
        """Return `expr` with a placeholder for each part that SymPy might rewrite."""
        if not sympy_may_rewrite_unproved(expr):
            return expr
        if is_arithmetic(expr):
            return expr.func(*map(self.hide, expr.args))
        if expr not in self._placeholders:
            self._placeholders[expr] = dummy = sympy.Dummy()
            self._originals[dummy] = expr
        return self._placeholders[expr]

    def restore(self, expr: Expr) -> Expr:
        """Return `expr` with the original parts back, in the order that SymPy would give them."""
        if not self._originals or not is_arithmetic(expr):
            return self._originals.get(expr, expr)
        arguments = list(map(self.restore, expr.args))
        if all(new is old for new, old in zip(arguments, expr.args)):
            return expr
        if expr.is_Pow:
            return _power_with_merged_exponents(arguments[0], arguments[1])
        if any(
            _is_sum_is_product_is_number(new) != _is_sum_is_product_is_number(old)
            for new, old in zip(arguments, expr.args)
        ):
            return safe_arithmetic(expr.func, *arguments)  # a root has met its own power
        return unevaluated(
            expr.func, *sorted(arguments, key=lambda x: (not x.is_Number, argument_sort_key(x)))
        )


def _is_sum_is_product_is_number(expr: Expr) -> tuple[bool, bool, bool]:
    """Return whether a node is a sum, whether a product, and whether a number."""
    return expr.is_Add, expr.is_Mul, expr.is_Number


def _power_with_merged_exponents(base: Expr, k: Expr) -> Expr:
    """Return `base` to the integer power k. If `base` is a power, the exponents are multiplied."""
    if not is_power_or_exp(base):
        return unevaluated(sympy.Pow, base, k)
    exponent = safe_arithmetic(sympy.Mul, base.exp, k)
    if not base.is_Pow:
        return unevaluated(sympy.exp, exponent)
    make = safe_arithmetic if exponent.is_Integer else unevaluated
    return make(sympy.Pow, base.base, exponent)


def safe_arithmetic(head: Any, *arguments: Expr) -> Expr:
    """Return ``head(*arguments)`` for a sum, a product or an integer power.

    Parts that SymPy might rewrite by guessing a sign are hidden behind placeholders meanwhile.
    """
    if not any(map(sympy_may_rewrite_unproved, arguments)):
        return head(*arguments)
    shield = Placeholders()
    return shield.restore(head(*map(shield.hide, arguments)))


def safe_sum(terms: Iterable[Expr]) -> Expr:
    """Return the sum of `terms`, without the rewriting that SymPy bases on a guessed sign."""
    return safe_arithmetic(sympy.Add, *terms)


def safe_product(*factors: Expr) -> Expr:
    """Return the product of `factors`, without the rewriting that SymPy bases on a guessed sign."""
    return safe_arithmetic(sympy.Mul, *factors)


def safe_power(base: Expr, k: int) -> Expr:
    """Return `base` to the power k, without the rewriting that SymPy bases on a guessed sign."""
    return safe_arithmetic(sympy.Pow, base, sympy.Integer(k))


NodeBuilder = Callable[
    ..., Expr
]  # builds a node from its class and its arguments, as `unevaluated` does


def fill_template(
    template: Expr, values: Mapping[Expr, Expr], make: NodeBuilder = unevaluated
) -> Expr:
    """Return `template` with `values` in place of some nodes.

    It must bind no variables. `make` builds each node that changes.
    """
    if template in values:
        return values[template]
    arguments = [fill_template(argument, values, make) for argument in template.args]
    is_unchanged = all(new is old for new, old in zip(arguments, template.args))
    return template if is_unchanged else make(template.func, *arguments)


class UnevaluatedPickle:
    """A wrapper that unpickles as its expression, which SymPy's own pickle would evaluate again."""

    def __init__(self, expr: Expr) -> None:
        self.expr = expr

    def __reduce__(self) -> tuple[object, ...]:
        if isinstance(
            self.expr,
            (*_CLASSES_WITH_EVALUATE_FLAG, *VARIABLE_BINDING_CLASSES, *_CONTAINER_NODE_CLASSES),
        ):
            return unevaluated, (self.expr.func, *map(UnevaluatedPickle, self.expr.args))
        return _to_sympy, (self.expr,)
