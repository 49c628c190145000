"""Rigorous enclosures of expressions, in FLINT's complex balls.

A ball always holds the true value. What cannot be enclosed comes out as the ball that holds
everything, which proves nothing.
"""

from __future__ import annotations

import operator
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache, reduce
from typing import cast

import flint
import sympy
from flint import acb, arb, fmpq, fmpq_mpoly, fmpz_poly
from sympy import Expr
from sympy.core.function import AppliedUndef

from ...runtime.limiting import limit
from .pieces import is_variable
from .points import body_at, value_at

FIRST_PRECISION = 128
_PRECISION_LOCK = threading.RLock()
_UNKNOWN = acb(arb("nan"), arb("nan"))

_METHODS = "exp log sin cos tan cot sec csc sinh cosh tanh coth sech csch gamma erf erfc conjugate"
_FUNCTIONS: dict[str, Callable[..., acb]] = {name: getattr(acb, name) for name in _METHODS.split()}
_FUNCTIONS |= {
    "Abs": lambda z: acb(abs(z)),
    "re": lambda z: acb(z.real),
    "im": lambda z: acb(z.imag),
    "arg": lambda z: acb(z.arg()),
    "sign": acb.sgn,
    "sinc": acb.sinc,
    "zeta": lambda s, *a: _UNKNOWN if a else s.zeta(),
    "LambertW": lambda z, *branch: _UNKNOWN if branch else z.lambertw(),
    "factorial": lambda z: (z + 1).gamma(),
    "binomial": lambda n, k: (n + 1).gamma() * (k + 1).rgamma() * (n - k + 1).rgamma(),
    "beta": lambda a, b: a.gamma() * b.gamma() * (a + b).rgamma(),
    "besselj": lambda order, z: z.bessel_j(order),
    "bessely": lambda order, z: z.bessel_y(order),
    "besseli": lambda order, z: z.bessel_i(order),
    "besselk": lambda order, z: z.bessel_k(order),
    "floor": lambda z: acb(z.real.floor(), z.imag.floor()),
    "ceiling": lambda z: acb(z.real.ceil(), z.imag.ceil()),
    "atan2": lambda y, x: acb(arb.atan2(y.real, x.real)) if _real(x, y) else _UNKNOWN,
    # FLINT and SymPy agree on the branches of these six, also on the cuts.
    **{name: getattr(acb, name) for name in ("asin", "acos", "atan", "asinh", "acosh", "atanh")},
    "acot": lambda z: (1 / z).atan(),
    "asec": lambda z: (1 / z).acos(),
    "acsc": lambda z: (1 / z).asin(),
    "acoth": lambda z: (1 / z).atanh(),
}
_CONSTANTS: dict[Expr, Callable[[], acb]] = {
    sympy.I: lambda: acb(0, 1),
    sympy.pi: acb.pi,
    sympy.E: lambda: acb(1).exp(),
    sympy.EulerGamma: lambda: acb(arb.const_euler()),
    sympy.Catalan: lambda: acb(arb.const_catalan()),
}
# SymPy decides these exactly once their arguments are rational.
_BY_CASES = (sympy.Max, sympy.Min, sympy.Heaviside, sympy.Mod, sympy.KroneckerDelta)


def _real(*balls: acb) -> bool:
    return all(ball.imag.is_zero() for ball in balls)


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """FLINT has one precision for the whole process, so threads take turns to set it."""
    with _PRECISION_LOCK, flint.ctx.workprec(bits):
        yield


def precisions() -> Iterator[int]:
    """Rising precisions in bits, up to the limit."""
    bits = FIRST_PRECISION
    while bits < limit("precision"):
        yield bits
        bits *= 4
    yield limit("precision")


def excludes_zero(ball: acb) -> bool:
    return bool(ball.is_finite() and not ball.contains(0))


@lru_cache(4096)
def enclose(expr: Expr, bits: int, point: int = 0) -> acb:
    """A ball around the value of `expr` at a point."""
    with working_precision(bits):
        if expr.is_Rational:
            return acb(fmpq(int(expr.p), int(expr.q)))
        if expr in _CONSTANTS:
            return _CONSTANTS[expr]()
        if isinstance(expr, sympy.CRootOf):
            return _root(expr, bits)
        if (concrete := _concrete(expr, point)) is not expr:
            return enclose(concrete, bits, point)
        kind = type(expr)
        known = kind.__name__ in _FUNCTIONS and str(kind.__module__).startswith("sympy.")
        if not (known or expr.is_Add or expr.is_Mul or expr.is_Pow):
            return _UNKNOWN
        parts = [enclose(part, bits, point) for part in expr.args]
        if not all(part.is_finite() for part in parts):
            return _UNKNOWN
        if expr.is_Pow:
            return parts[0] ** parts[1]
        if known:
            return _FUNCTIONS[kind.__name__](*parts)
        return reduce(operator.add if expr.is_Add else operator.mul, parts)


def _concrete(expr: Expr, point: int) -> Expr:
    """What a symbol, an undefined function or a choice among cases is at the point."""
    if is_variable(expr):
        return value_at(expr, point)
    if isinstance(expr, AppliedUndef | sympy.Derivative | sympy.Subs):
        filled = expr.replace(lambda e: isinstance(e, sympy.Derivative), _by_symbols)
        filled = filled.replace(lambda e: isinstance(e, AppliedUndef), lambda e: body_at(e, point))
        if filled.has(sympy.nan):
            return sympy.nan
        done = filled.doit(integrals=False)
        return sympy.nan if done.has(sympy.Derivative, sympy.Subs) else done
    if isinstance(expr, (*_BY_CASES, sympy.Piecewise)) and expr.free_symbols:
        try:
            return expr.xreplace({x: value_at(x, point) for x in expr.free_symbols})
        except (TypeError, ValueError):  # a comparison of complex numbers
            return sympy.nan
    return expr


def _by_symbols(derivative: Expr) -> Expr:
    """dV(q(t))/dq(t) as dV(u)/du at u = q(t), so that q can be given its body."""
    dummies = {v: sympy.Dummy() for v in derivative.variables if not v.is_Symbol}
    if not dummies:
        return derivative
    if any(v.has(x) for v in dummies for x in derivative.variables if x.is_Symbol):
        return sympy.nan  # total or partial?
    return sympy.Subs(derivative.xreplace(dummies), tuple(dummies.values()), tuple(dummies))


def _root(root: Expr, bits: int) -> acb:
    """The one of FLINT's isolated roots that meets SymPy's box around `root`."""
    polynomial = fmpz_poly([int(c) for c in reversed(root.poly.all_coeffs())])
    for width in (bits // 8, bits // 2):
        step = sympy.Rational(1, 2 ** min(width, 256))
        real, imag = root.eval_rational(step, step).as_real_imag()
        spread = arb(0, 2) * fmpq(1, step.q)
        box = acb(*(spread + fmpq(int(x.p), int(x.q)) for x in (real, imag)))
        roots = cast("list[tuple[acb, int]]", polynomial.complex_roots())
        near = [ball for ball, _ in roots if ball.overlaps(box)]
        if len(near) == 1:
            return near[0]
    return _UNKNOWN


def enclose_polynomial(
    polynomial: fmpq_mpoly, variables: Sequence[Expr], bits: int, point: int
) -> acb:
    """A ball around a FLINT polynomial in the given pieces."""
    used = [k for k, degree in enumerate(polynomial.degrees()) if degree > 0]
    balls = [(k, enclose(variables[k], bits, point)) for k in used]
    with working_precision(bits):
        total = acb(0)
        for exponents, coefficient in polynomial.terms():
            term = acb(coefficient)
            for k, ball in balls:
                if exponents[k]:
                    term *= ball ** int(exponents[k])
            total += term
        return total
