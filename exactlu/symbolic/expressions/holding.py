"""Expressions that are built with no guess of SymPy's.

SymPy finds the sign of an irrational number from a few of its digits, and takes acosh(1.000001) for
0. It evaluates by such guesses whenever it builds a call or a power, and it builds each power of a
product anew. So a piece that could be spoilt stands behind a symbol while SymPy does arithmetic.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import cmp_to_key, lru_cache
from typing import Any

import sympy
from sympy import Expr
from sympy.core.function import Application, AppliedUndef

BINDERS = (sympy.Sum, sympy.Product, sympy.Integral)
_EVALUATING = (sympy.Add, sympy.Mul, sympy.Pow, Application, sympy.core.relational.Relational)
_HOLDING = (sympy.Tuple, sympy.Derivative, sympy.Subs, sympy.Indexed)
in_order = cmp_to_key(sympy.Basic.compare)


def held(head: Any, *parts: object) -> Expr:
    """The node as it is given."""
    if head in (*BINDERS, sympy.Derivative):
        node = sympy.Basic.__new__(head, *map(_basic, parts))
        if head in BINDERS:
            node.is_commutative = True
        return node
    if head in (sympy.hyper, sympy.meijerg):
        return sympy.Function.__new__(head, *parts, evaluate=False)
    return head(*parts, evaluate=False) if issubclass(head, _EVALUATING) else head(*parts)


def _basic(part: object) -> Expr:
    return sympy.sympify(part, strict=True)


def difference(a: Expr, b: Expr) -> Expr:
    return held(sympy.Add, a, held(sympy.Mul, -1, b))


def is_arithmetic(expr: Expr) -> bool:
    """Whether a node is a sum, a product or a whole power."""
    return bool(expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer))


def is_irrational(expr: Expr) -> bool:
    """Whether a node is a constant other than a rational number, I and their arithmetic."""
    if expr.is_Rational or expr is sympy.I or is_arithmetic(expr):
        return False
    return isinstance(expr, sympy.Expr) and not expr.free_symbols and not expr.has(AppliedUndef)


@lru_cache(2**14)
def has_irrational(expr: Expr) -> bool:
    return is_irrational(expr) or any(map(has_irrational, expr.args))


@lru_cache(2**14)
def invites_guess(expr: Expr) -> bool:
    """Whether SymPy needs digits for the sign of some part: not for 2·√3·π·x, but for π − 3."""
    if expr.is_Add:
        return has_irrational(expr)
    if expr.is_Pow and expr.base.is_Rational and expr.exp.is_Rational:
        return False
    return bool(expr.args) and (is_irrational(expr) or any(map(invites_guess, expr.args)))


def is_power(expr: Expr) -> bool:
    return bool(expr.is_Pow) or isinstance(expr, sympy.exp)


def is_held(expr: Expr) -> bool:
    """Whether a node is a call or a power that SymPy would have rewritten."""
    if is_arithmetic(expr) or not (expr.is_Pow or isinstance(expr, Application)):
        return False
    try:
        return bool(expr.func(*expr.args) != expr)
    except (TypeError, ValueError, ArithmeticError):
        return True


@lru_cache(2**14)
def is_delicate(expr: Expr) -> bool:
    """Whether SymPy's arithmetic could rewrite a piece of an expression on weak grounds."""
    if not expr.args:
        return False
    if any(map(is_delicate, expr.args)):
        return True
    if is_power(expr) and not is_arithmetic(expr):
        return any(map(invites_guess, expr.args)) or is_held(expr)
    # The powers of these are rewritten by what SymPy believes of their arguments.
    if isinstance(expr, sympy.Abs | sympy.sign):
        return not expr.args[0].is_Symbol
    return isinstance(expr, sympy.Piecewise)


class Shield:
    """Stand-ins for delicate pieces."""

    def __init__(self) -> None:
        self.stand_ins: dict[Expr, Expr] = {}
        self.pieces: dict[Expr, Expr] = {}

    def cover(self, expr: Expr) -> Expr:
        if not is_delicate(expr):
            return expr
        if is_arithmetic(expr):
            return expr.func(*map(self.cover, expr.args))
        if expr not in self.stand_ins:
            self.stand_ins[expr] = dummy = sympy.Dummy()
            self.pieces[dummy] = expr
        return self.stand_ins[expr]

    def uncover(self, expr: Expr) -> Expr:
        """The pieces again, in the order that SymPy would have given them."""
        if not self.pieces or not is_arithmetic(expr):
            return self.pieces.get(expr, expr)
        parts = list(map(self.uncover, expr.args))
        if all(new is old for new, old in zip(parts, expr.args)):
            return expr
        if expr.is_Pow:
            return _power_of(parts[0], parts[1])
        if any(_kind(new) != _kind(old) for new, old in zip(parts, expr.args)):
            return arithmetic(expr.func, *parts)  # a root has met its own power
        return held(expr.func, *sorted(parts, key=lambda x: (not x.is_Number, in_order(x))))


def _kind(expr: Expr) -> tuple[bool, bool, bool]:
    return expr.is_Add, expr.is_Mul, expr.is_Number


def _power_of(base: Expr, k: Expr) -> Expr:
    if not is_power(base):
        return held(sympy.Pow, base, k)
    exponent = arithmetic(sympy.Mul, base.exp, k)
    if not base.is_Pow:
        return held(sympy.exp, exponent)
    return (arithmetic if exponent.is_Integer else held)(sympy.Pow, base.base, exponent)


def arithmetic(head: Any, *parts: Expr) -> Expr:
    """A sum, a product or a whole power, in SymPy's usual form."""
    if not any(map(is_delicate, parts)):
        return head(*parts)
    shield = Shield()
    return shield.uncover(head(*map(shield.cover, parts)))


def total(terms: Iterable[Expr]) -> Expr:
    return arithmetic(sympy.Add, *terms)


def product(*factors: Expr) -> Expr:
    return arithmetic(sympy.Mul, *factors)


def power(base: Expr, k: int) -> Expr:
    return arithmetic(sympy.Pow, base, sympy.Integer(k))


Maker = Callable[..., Expr]  # a node from its head and its parts, as `held` makes one


def filled(template: Expr, values: Mapping[Expr, Expr], make: Maker = held) -> Expr:
    """An expression that binds no variables, with values for some of its nodes."""
    if template in values:
        return values[template]
    parts = [filled(part, values, make) for part in template.args]
    same = all(new is old for new, old in zip(parts, template.args))
    return template if same else make(template.func, *parts)


class Kept:
    """Unpickles as its expression, which SymPy's own pickle would have evaluated again."""

    def __init__(self, expr: Expr) -> None:
        self.expr = expr

    def __reduce__(self) -> tuple[object, ...]:
        if isinstance(self.expr, (*_EVALUATING, *BINDERS, *_HOLDING)):
            return held, (self.expr.func, *map(Kept, self.expr.args))
        return _basic, (self.expr,)
