"""An expression as a rational function of its pieces: symbols, roots, calls and constants."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import reduce

import sympy
from gmpy2 import gcd, mpq, mpz
from sympy import Expr
from sympy.core.function import AppliedUndef

from ...domains.ring import Division, E, in_pairs

TRIGONOMETRIC = (sympy.sin, sympy.cos, sympy.tan, sympy.cot, sympy.sec, sympy.csc)


def as_power(expr: Expr) -> tuple[Expr, int]:
    """`expr` as an integer power of something simpler: ``exp(-2*x/3)`` is ``exp(x/3)`` to the −2."""
    if expr.is_Pow or isinstance(expr, sympy.exp):
        base, exponent = expr.as_base_exp() if not expr.is_Pow else expr.args
        if exponent.is_Integer:
            return base, int(exponent)
        coefficient, rest = exponent.as_coeff_Mul(rational=True)
        if coefficient.p != 1:
            root = base ** (rest / coefficient.q)
            if root != expr:
                return root, int(coefficient.p)
    return expr, 1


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
    return int(piece.exp.q) if piece.is_Pow and piece.exp.is_Rational else 0


def angle(piece: Expr) -> Expr | None:
    """The rational r of ``cos(r*pi)`` and its kin, ``exp(I*r*pi)`` or ``(-1)**r``."""
    if isinstance(piece, TRIGONOMETRIC):
        ratio = piece.args[0] / sympy.pi
    elif isinstance(piece, sympy.exp):
        ratio = piece.args[0] / (sympy.pi * sympy.I)
    elif root_index(piece) and piece.base == -1:
        ratio = piece.exp
    else:
        return None
    return ratio if ratio.is_Rational else None


def is_algebraic(piece: Expr) -> bool:
    """Whether a piece is an algebraic number of a kind whose polynomial is known."""
    if piece is sympy.I or isinstance(piece, sympy.CRootOf) or angle(piece) is not None:
        return True
    return bool(root_index(piece)) and all(map(is_algebraic, pieces([piece.base])))


def is_variable(piece: Expr) -> bool:
    """Whether a piece is a symbol, or an indexed one such as ``x[1]``."""
    if isinstance(piece, sympy.Indexed):
        return all(index.is_Integer for index in piece.indices)
    if isinstance(piece, sympy.matrices.expressions.matexpr.MatrixElement):
        return piece.parent.is_symbol and piece.i.is_Integer and piece.j.is_Integer
    return isinstance(piece, sympy.Symbol)


def is_constant(expr: Expr) -> bool:
    return not expr.free_symbols and not expr.has(AppliedUndef)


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
        elif isinstance(call, AppliedUndef) and not call.func._kwargs:
            key, signature = call.func, call.args
            if not all(x.is_Symbol for x in signature) or len(set(signature)) < len(signature):
                return False
            if piece is not call and piece != call.diff(*piece.variable_count):
                return False  # not in SymPy's canonical order, so it may have a twin
        elif is_variable(piece):
            continue
        else:
            return False
        if signatures.setdefault(key, signature) != signature:
            return False
    return True


_POLES: dict[type, Callable[[Expr], Expr]] = {
    **dict.fromkeys((sympy.log, sympy.arg, sympy.asec, sympy.acsc), lambda u: u),
    **dict.fromkeys((sympy.tan, sympy.sec), sympy.cos),
    **dict.fromkeys((sympy.cot, sympy.csc), sympy.sin),
    **dict.fromkeys((sympy.tanh, sympy.sech), sympy.cosh),
    **dict.fromkeys((sympy.coth, sympy.csch), sympy.sinh),
    **dict.fromkeys((sympy.atanh, sympy.acoth), lambda u: u**2 - 1),
    **dict.fromkeys((sympy.atan, sympy.acot), lambda u: u**2 + 1),
    sympy.zeta: lambda u: u - 1,
}


def singularities(expr: Expr) -> Iterator[Expr]:
    """Expressions that must not vanish if `expr` is to be defined."""
    for node in sympy.preorder_traversal(expr):
        if isinstance(node, sympy.Pow) and not node.exp.is_nonnegative:
            yield node.base
        elif type(node) in _POLES:
            yield _POLES[type(node)](node.args[0])
        elif isinstance(node, sympy.bessely | sympy.besselk):
            yield node.args[1]


def gamma_poles(expr: Expr) -> Iterator[Expr]:
    """More of them. No polynomial vanishes at all the poles of gamma(u), but 1/gamma(u) does."""
    for node in sympy.preorder_traversal(expr):
        above = node.args if isinstance(node, sympy.gamma | sympy.beta) else ()
        if isinstance(node, sympy.factorial | sympy.binomial):
            above = (node.args[0] + 1,)
        yield from (1 / sympy.gamma(u) for u in above if not (is_constant(u) or u.is_positive))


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
