"""An expression as a rational function of its indeterminates: symbols, roots, calls, constants."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import lru_cache, reduce

import sympy
from gmpy2 import gcd, mpq, mpz
from sympy import Expr

from ...domains.ring import E, RingWithDivision, reduce_balanced
from .unevaluated import is_power_or_exp, safe_product, unevaluated
from .unknowns import is_undefined_call, is_variable

_I_PI = sympy.I * sympy.pi
_MAX_SPLIT_OFF_EXPONENT = 10_000  # `as_integer_power` splits off no larger exponent
_MAX_SPLIT_OFF_NUMERATOR = 200  # nor a larger p from exp(p/q·u) or b^(p/q·u), where q > 1
TRIGONOMETRIC = (sympy.sin, sympy.cos, sympy.tan, sympy.cot, sympy.sec, sympy.csc)


def as_integer_power(expr: Expr) -> tuple[Expr, int]:
    """Return (base, k) such that `expr` is base^k for an integer k, or else (expr, 1).

    ``exp(-2*x/3)`` is ``exp(x/3)`` to the −2. Where k would be huge, as for ``exp(1.0001)``, only
    its sign is split off.
    """
    if not is_power_or_exp(expr):
        return expr, 1
    if expr.exp.is_Integer and expr.is_Pow:
        return expr.base, int(expr.exp)
    return _split_off_integer_exponent(expr) or (expr, 1)


@lru_cache(2**14)
def _split_off_integer_exponent(expr: Expr) -> tuple[Expr, int] | None:
    """Return (b, k) such that an exponential or a non-integer power is b^k for an integer k.

    For example, x^(3/2) gives (sqrt(x), 3). The result is None if k would be 0 or 1.
    """
    coefficient, rest = expr.exp.as_coeff_Mul(rational=True)
    k = int(coefficient.p)
    is_root = expr.is_Pow and rest == 1
    largest = _MAX_SPLIT_OFF_EXPONENT if coefficient.q == 1 or is_root else _MAX_SPLIT_OFF_NUMERATOR
    if abs(k) > largest:
        k = 1 if k > 0 else -1
    if k in (0, 1):
        return None
    exponent = safe_product(coefficient / k, rest)
    if exponent == 1:
        return expr.base, k
    if not expr.is_Pow:
        root = unevaluated(sympy.exp, exponent)
    elif expr.base.is_Rational and exponent.is_Rational:
        # SymPy writes the roots of rational numbers in their simplest form, with no guess.
        root = sympy.Pow(expr.base, exponent)
    else:
        root = unevaluated(sympy.Pow, expr.base, exponent)
    return None if root == expr else (root, k)


def indeterminates_of(exprs: Iterable[Expr]) -> set[Expr]:
    """Return the indeterminates of `exprs`: the parts of which they are rational functions.

    The indeterminates under a root are among them.
    """
    collected = set()
    seen = set()
    stack = list(exprs)
    while stack:
        expr = stack.pop()
        if expr.is_Rational or expr in seen:
            continue
        seen.add(expr)
        if expr.is_Add or expr.is_Mul:
            stack.extend(expr.args)
        elif (base := as_integer_power(expr)[0]) is not expr:
            stack.append(base)
        else:
            collected.add(expr)
            if root_index(expr):
                stack.append(expr.base)
    return collected


def evaluate_in_domain(
    expr: Expr, domain: RingWithDivision[E], element_of: Callable[[Expr], E]
) -> E:
    """Return the value of `expr` in `domain`, where `element_of` gives that of each indeterminate.

    May raise `ZeroDivisionError`.
    """
    if expr.is_Rational:
        return domain.from_rational(mpq(expr.p, expr.q))
    if expr.is_Mul:
        return reduce(
            domain.mul, [evaluate_in_domain(part, domain, element_of) for part in expr.args]
        )
    if expr.is_Add:
        return reduce_balanced(
            domain.add, [evaluate_in_domain(part, domain, element_of) for part in expr.args]
        )
    base, exponent = as_integer_power(expr)
    if base is expr:
        return element_of(expr)
    element = evaluate_in_domain(base, domain, element_of)
    if exponent < 0 and domain.is_zero(element):
        raise ZeroDivisionError
    return domain.power(element, exponent)


def root_index(expr: Expr) -> int:
    """Return q if `expr` is a q-th root, and otherwise 0."""
    return int(expr.exp.q) if expr.is_Pow and expr.exp.is_Rational and expr.exp.p == 1 else 0


def trig_angle_over_pi(expr: Expr) -> Expr | None:
    """Return the rational r if `expr` is a trigonometric function of r·π, exp(i·r·π) or (−1)^r.

    The last counts only where r is 1/q. None for anything else.
    """
    if root_index(expr) and expr.base == -1:
        return expr.exp
    if not isinstance(expr, (*TRIGONOMETRIC, sympy.exp)):
        return None
    r, rest = expr.args[0].as_coeff_Mul(rational=True)
    return r if rest == (_I_PI if isinstance(expr, sympy.exp) else sympy.pi) else None


def is_algebraic(expr: Expr) -> bool:
    """True if an indeterminate is an algebraic number of a kind whose polynomial is known."""
    if expr is sympy.I or isinstance(expr, sympy.CRootOf) or trig_angle_over_pi(expr) is not None:
        return True
    return bool(root_index(expr)) and all(map(is_algebraic, indeterminates_of([expr.base])))


def are_algebraically_independent(exprs: Iterable[Expr]) -> bool:
    """True if these indeterminates are known to satisfy no polynomial relation at all.

    That holds for symbols, for one of π and e, and for an undefined function and its derivatives as
    long as it is always applied to the same distinct symbols.
    """
    signatures: dict[object, tuple[Expr, ...]] = {}
    for expr in exprs:
        call = expr.expr if isinstance(expr, sympy.Derivative) else expr
        signature: tuple[Expr, ...]
        if expr in (sympy.pi, sympy.E):
            key, signature = None, (expr,)
        elif is_undefined_call(call) and not call.func._kwargs:
            key, signature = call.func, call.args
            if not all(x.is_Symbol for x in signature) or len(set(signature)) < len(signature):
                return False
            if expr is not call and not _is_canonical_derivative(expr):
                return False
        elif is_variable(expr):
            continue
        else:
            return False
        if signatures.setdefault(key, signature) != signature:
            return False
    return True


def _is_canonical_derivative(expr: Expr) -> bool:
    """True if a derivative has known orders and is written in SymPy's standard form.

    Two different nodes in that form are never the same derivative.
    """
    counts = expr.variable_count
    return all(k.is_Integer and k > 0 for _, k in counts) and expr == expr.expr.diff(*counts)


def coprime_base(numbers: Iterable[int]) -> list[mpz]:
    """Return pairwise coprime integers above 1, of whose powers each of `numbers` is a product."""
    base: list[mpz] = []
    stack = sorted(map(mpz, numbers))
    while stack:
        number = stack.pop()
        if number == 1:
            continue
        for k, other in enumerate(base):
            if (common := gcd(number, other)) > 1:
                del base[k]
                stack += [common, other // common, number // common]
                break
        else:
            base.append(number)
    return sorted(base)
