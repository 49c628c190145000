"""An expression as a rational function of its pieces: symbols, roots, calls and constants."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import lru_cache, reduce

import sympy
from gmpy2 import gcd, mpq, mpz
from sympy import Expr

from ...domains.ring import Division, E, in_pairs
from .holding import held, is_power, product
from .unknowns import is_undefined, is_variable

_HALF_TURN = sympy.I * sympy.pi
_HIGHEST_POWER, _HIGHEST_FINE_POWER = 10_000, 200
TRIGONOMETRIC = (sympy.sin, sympy.cos, sympy.tan, sympy.cot, sympy.sec, sympy.csc)


def as_power(expr: Expr) -> tuple[Expr, int]:
    """`expr` as an integer power of something simpler: ``exp(-2*x/3)`` is ``exp(x/3)`` to the −2.

    A high power of a fine root, such as ``exp(1.0001)``, is taken as it is.
    """
    if not is_power(expr):
        return expr, 1
    if expr.exp.is_Integer and expr.is_Pow:
        return expr.base, int(expr.exp)
    return _as_power(expr) or (expr, 1)


@lru_cache(2**14)
def _as_power(expr: Expr) -> tuple[Expr, int] | None:
    coefficient, rest = expr.exp.as_coeff_Mul(rational=True)
    k = int(coefficient.p)
    is_root = expr.is_Pow and rest == 1
    if abs(k) > (_HIGHEST_POWER if coefficient.q == 1 or is_root else _HIGHEST_FINE_POWER):
        k = 1 if k > 0 else -1
    if k in (0, 1):
        return None
    exponent = product(coefficient / k, rest)
    if exponent == 1:
        return expr.base, k
    # SymPy writes the roots of rational numbers in their plainest form, with no guess.
    make = held if not (expr.base.is_Rational and exponent.is_Rational) else lambda f, *x: f(*x)
    root = make(sympy.Pow, expr.base, exponent) if expr.is_Pow else make(sympy.exp, exponent)
    return None if root == expr else (root, k)


def pieces(exprs: Iterable[Expr]) -> set[Expr]:
    """What `exprs` are rational functions of. The pieces under a root are among them."""
    found, seen, stack = set(), set(), list(exprs)
    while stack:
        expr = stack.pop()
        if expr.is_Rational or expr in seen:
            continue
        seen.add(expr)
        if expr.is_Add or expr.is_Mul:
            stack.extend(expr.args)
        elif (base := as_power(expr)[0]) is not expr:
            stack.append(base)
        else:
            found.add(expr)
            if root_index(expr):
                stack.append(expr.base)
    return found


def fold(expr: Expr, domain: Division[E], piece: Callable[[Expr], E]) -> E:
    """`expr` in `field`, given the elements of its pieces. May raise `ZeroDivisionError`."""
    if expr.is_Rational:
        return domain.from_rational(mpq(expr.p, expr.q))
    if expr.is_Mul:
        return reduce(domain.mul, [fold(part, domain, piece) for part in expr.args])
    if expr.is_Add:
        return in_pairs(domain.add, [fold(part, domain, piece) for part in expr.args])
    base, exponent = as_power(expr)
    if base is expr:
        return piece(expr)
    element = fold(base, domain, piece)
    if exponent < 0 and domain.is_zero(element):
        raise ZeroDivisionError
    return domain.power(element, exponent)


def root_index(piece: Expr) -> int:
    """q if the piece is a q-th root, and otherwise 0."""
    return int(piece.exp.q) if piece.is_Pow and piece.exp.is_Rational and piece.exp.p == 1 else 0


def angle(piece: Expr) -> Expr | None:
    """The rational r of ``cos(r*pi)`` and its kin, ``exp(I*r*pi)`` or ``(-1)**r``."""
    if root_index(piece) and piece.base == -1:
        return piece.exp
    if not isinstance(piece, (*TRIGONOMETRIC, sympy.exp)):
        return None
    r, rest = piece.args[0].as_coeff_Mul(rational=True)
    return r if rest == (_HALF_TURN if isinstance(piece, sympy.exp) else sympy.pi) else None


def is_algebraic(piece: Expr) -> bool:
    """Whether a piece is an algebraic number of a kind whose polynomial is known."""
    if piece is sympy.I or isinstance(piece, sympy.CRootOf) or angle(piece) is not None:
        return True
    return bool(root_index(piece)) and all(map(is_algebraic, pieces([piece.base])))


def are_independent(found: Iterable[Expr]) -> bool:
    """Whether the pieces are known to satisfy no polynomial relation at all.

    That holds for symbols, for one of π and e, and for an undefined function and its derivatives
    as long as it is always applied to the same distinct symbols.
    """
    signatures: dict[object, tuple[Expr, ...]] = {}
    for piece in found:
        call = piece.expr if isinstance(piece, sympy.Derivative) else piece
        signature: tuple[Expr, ...]
        if piece in (sympy.pi, sympy.E):
            key, signature = None, (piece,)
        elif is_undefined(call) and not call.func._kwargs:
            key, signature = call.func, call.args
            if not all(x.is_Symbol for x in signature) or len(set(signature)) < len(signature):
                return False
            if piece is not call and not _is_plain_derivative(piece):
                return False
        elif is_variable(piece):
            continue
        else:
            return False
        if signatures.setdefault(key, signature) != signature:
            return False
    return True


def _is_plain_derivative(piece: Expr) -> bool:
    """Of known orders, and as SymPy would write it, so that it has no twin."""
    counts = piece.variable_count
    return all(k.is_Integer and k > 0 for _, k in counts) and piece == piece.expr.diff(*counts)


def coprime_base(numbers: Iterable[int]) -> list[mpz]:
    """Pairwise coprime integers above 1, of whose powers each of `numbers` is a product."""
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
