"""The ranges of sums and integrals at a point, and the work that they may take."""

from __future__ import annotations

from collections.abc import Callable

import sympy
from flint import acb
from sympy import Expr
from sympy.core.function import AppliedUndef

from ..expressions.binding import Binder, Partial, replaced
from ..expressions.holding import is_arithmetic
from ..expressions.unknowns import is_indexed, is_undefined
from ..functions.record import UNKNOWN, are_real
from .points import WINDOW
from .precision import working_precision

_SHARE = 25  # one enclosure visits at most the limit `terms` over this many nodes inside its loops


class Budget:
    def __init__(self, terms: int) -> None:
        self.terms, self.left = terms, terms // _SHARE

    def spend(self) -> bool:
        self.left -= 1
        return self.left >= 0


def finite_bounds(
    binder: Binder, ball: Callable[[Expr], acb], window: bool
) -> tuple[acb, acb] | None:
    """With a `window`, an infinite bound gives way to one past which the body is zero."""
    if len(binder.bounds) < 2:
        return _antiderivative(binder, ball)
    start, end = binder.bounds
    if start is not -sympy.oo and end is not sympy.oo:
        return ball(start), ball(end)
    reach = _reach(binder, ball) if window and binder.head is not sympy.Product else None
    if reach is None:
        return None
    ends = [ball(x) for x in binder.bounds if x.is_finite is not False]
    if not all(x.is_finite() for x in ends):
        return None
    far = acb(max([reach, *(int(x.abs_upper().ceil().unique_fmpz() or 0) for x in ends)]))
    return -far if start is -sympy.oo else ball(start), far if end is sympy.oo else ball(end)


def _antiderivative(binder: Binder, ball: Callable[[Expr], acb]) -> tuple[acb, acb] | None:
    """It is fixed only up to a constant. That does no harm where none could be written down.

    So the undefined functions must be plain factors, which no substitution relates to others.
    """
    if binder.head is not sympy.Integral or binder.bounds:
        return None
    factors = (x for x in sympy.Mul.make_args(binder.body) if x.has(AppliedUndef))
    calls = [x.base if is_arithmetic(x) and x.is_Pow else x for x in factors]
    if not all(is_undefined(x) and all(u.is_Symbol for u in x.args) for x in calls):
        return None
    return (acb(1), ball(binder.variable)) if any(x.has(binder.variable) for x in calls) else None


def _reach(binder: Binder, ball: Callable[[Expr], acb]) -> int | None:
    """A size of the variable past which each term has a factor that is zero.

    Its other factors must be defined out there, at least almost everywhere under an integral.
    """
    variable, reaches = binder.variable, []
    for term in sympy.Add.make_args(binder.body):
        found = []
        for factor in sympy.Mul.make_args(term):
            base = (
                factor.base
                if factor.is_Pow and factor.exp.is_Integer and factor.exp > 0
                else factor
            )
            if is_indexed(base) or (isinstance(base, AppliedUndef) and Partial.of(base)):
                arguments = base.args[1:] if is_indexed(base) else base.args
                found += [x for u in arguments if (x := _past_window(u, variable, ball))]
            elif any(x.has(variable) for x in base.atoms(AppliedUndef, sympy.Indexed)):
                return None
        if not found:
            return None
        reaches.append(min(found))
    return max(reaches)


def _past_window(u: Expr, variable: Expr, ball: Callable[[Expr], acb]) -> int | None:
    """For an argument that is linear in the variable."""
    if not u.is_polynomial(variable) or sympy.degree(u, variable) != 1:
        return None
    offset, at_one = (ball(replaced(u, {variable: x})) for x in (sympy.S.Zero, sympy.S.One))
    size = (WINDOW + 1 + abs(offset)) / abs(at_one - offset)
    if not (are_real(offset, at_one) and size < 10**6):
        return None
    return int(size.upper().ceil().unique_fmpz() or 0)


def integral(integrand: Callable[[acb, bool], acb], start: acb, end: acb, bits: int) -> acb:
    """By FLINT's rigorous quadrature, to far fewer bits, since each costs many evaluations.

    With no `bits`, any bound will do.
    """
    precision = max(40, bits // 256)
    with working_precision(precision + 20):
        tolerance = 2.0**-precision if precision < 1000 else None
        found = acb.integral(
            integrand,
            start,
            end,
            rel_tol=tolerance,
            abs_tol=tolerance,
            eval_limit=25 * precision if bits else 8,
        )
    return found if found.is_finite() else UNKNOWN
