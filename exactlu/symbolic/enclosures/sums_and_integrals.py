"""The ranges of sums and integrals at a point, and the work that they may take."""

from __future__ import annotations

from collections.abc import Callable

import sympy
from flint import acb, arb
from sympy import Expr
from sympy.core.function import AppliedUndef

from ..expressions.bound_variables import Binder, PartialDerivative, replace_nodes
from ..expressions.unevaluated import is_arithmetic
from ..expressions.unknowns import is_indexed, is_undefined_call
from ..functions.function_info import UNBOUNDED_BALL, are_real
from .points import FINITE_SUPPORT_RADIUS
from .precision import working_precision

_TERMS_LIMIT_TO_NODES_DIVISOR = (
    25  # The limit `terms`, divided by this, bounds the nodes that one enclosure's loops visit.
)
_MAX_TRUNCATION_RADIUS = 10**6  # An infinite bound is not replaced by one as large as this.


class NodeBudget:
    """A limit on the work of evaluating sums and integrals numerically.

    `nodes_left` is how many more subexpressions may be evaluated inside them.
    """

    def __init__(self, terms: int) -> None:
        self.terms_limit = terms
        self.nodes_left = terms // _TERMS_LIMIT_TO_NODES_DIVISOR

    def spend(self) -> bool:
        """Count one node, and return whether the budget allowed it."""
        self.nodes_left -= 1
        return self.nodes_left >= 0


def enclose_bounds_made_finite(
    binder: Binder, ball_of: Callable[[Expr], acb], window: bool
) -> tuple[acb, acb] | None:
    """Return balls for the lower and upper bound of a sum, product or integral, or None.

    It is None if no finite bounds can be given. `window` says that undefined functions are taken to
    be zero far from the origin. An infinite bound is then replaced by a finite one past which the
    body is zero.
    """
    if len(binder.bounds) < 2:
        return _antiderivative_bounds(binder, ball_of)
    start, end = binder.bounds
    if start is not -sympy.oo and end is not sympy.oo:
        return ball_of(start), ball_of(end)
    if not window or binder.head is sympy.Product:
        return None
    radius = _radius_beyond_which_body_is_zero(binder, ball_of)
    if radius is None:
        return None
    ends = [ball_of(x) for x in binder.bounds if x.is_finite is not False]
    if not all(x.is_finite() for x in ends):
        return None
    cutoff = acb(max([radius, *(_ceiling_or_zero(x.abs_upper()) for x in ends)]))
    lower = -cutoff if start is -sympy.oo else ball_of(start)
    upper = cutoff if end is sympy.oo else ball_of(end)
    return lower, upper


def _ceiling_or_zero(number: arb) -> int:
    """Return the ceiling of an exact ball, or 0 if FLINT cannot give it as one integer."""
    ceiling = number.ceil().unique_fmpz()
    return 0 if ceiling is None else int(ceiling)


def _antiderivative_bounds(
    binder: Binder, ball_of: Callable[[Expr], acb]
) -> tuple[acb, acb] | None:
    """Return the bounds 1 and x for an indefinite integral in x, or None if that is not safe.

    An antiderivative is fixed only up to a constant, which does no harm if it has no closed form.
    So its undefined functions must be factors with symbols as arguments, which no substitution
    relates to others.
    """
    if binder.head is not sympy.Integral or binder.bounds:
        return None
    factors = (factor for factor in sympy.Mul.make_args(binder.body) if factor.has(AppliedUndef))
    calls = [
        factor.base if is_arithmetic(factor) and factor.is_Pow else factor for factor in factors
    ]
    if not all(is_undefined_call(call) and all(u.is_Symbol for u in call.args) for call in calls):
        return None
    if not any(call.has(binder.variable) for call in calls):
        return None
    return acb(1), ball_of(binder.variable)


def _radius_beyond_which_body_is_zero(binder: Binder, ball_of: Callable[[Expr], acb]) -> int | None:
    """Return R such that a summand or integrand is zero for |variable| > R, or None if unknown.

    Each term needs a factor that is zero there, as undefined functions are taken to be far from the
    origin. Its other factors must be defined out there, at least almost everywhere under an
    integral.
    """
    variable = binder.variable
    term_radii = []
    for term in sympy.Add.make_args(binder.body):
        factor_radii = []
        for factor in sympy.Mul.make_args(term):
            is_positive_power = factor.is_Pow and factor.exp.is_Integer and factor.exp > 0
            base = factor.base if is_positive_power else factor
            if is_indexed(base) or (isinstance(base, AppliedUndef) and PartialDerivative.of(base)):
                arguments = base.args[1:] if is_indexed(base) else base.args
                for argument in arguments:
                    if radius := _radius_beyond_which_call_is_zero(argument, variable, ball_of):
                        factor_radii.append(radius)
            elif any(unknown.has(variable) for unknown in base.atoms(AppliedUndef, sympy.Indexed)):
                return None
        if not factor_radii:
            return None
        term_radii.append(min(factor_radii))
    return max(term_radii)


def _radius_beyond_which_call_is_zero(
    argument: Expr, variable: Expr, ball_of: Callable[[Expr], acb]
) -> int | None:
    """Return R such that f(`argument`) is zero for |variable| > R, or None if unknown.

    f is any function that is zero beyond ±`FINITE_SUPPORT_RADIUS`. The argument must be linear in
    the variable.
    """
    if not argument.is_polynomial(variable) or sympy.degree(argument, variable) != 1:
        return None
    offset, at_one = (
        ball_of(replace_nodes(argument, {variable: x})) for x in (sympy.S.Zero, sympy.S.One)
    )
    radius = (FINITE_SUPPORT_RADIUS + 1 + abs(offset)) / abs(at_one - offset)
    if not (are_real(offset, at_one) and radius < _MAX_TRUNCATION_RADIUS):
        return None
    return _ceiling_or_zero(radius.upper())


def enclose_integral(integrand: Callable[[acb, bool], acb], start: acb, end: acb, bits: int) -> acb:
    """Return a ball around an integral, by FLINT's rigorous quadrature.

    It aims at far fewer than `bits`, since each bit costs many evaluations. If `bits` is 0, any
    finite ball will do.
    """
    precision = max(40, bits // 256)
    with working_precision(precision + 20):
        tolerance = 2.0**-precision if precision < 1000 else None
        value = acb.integral(
            integrand,
            start,
            end,
            rel_tol=tolerance,
            abs_tol=tolerance,
            eval_limit=25 * precision if bits else 8,
        )
    return value if value.is_finite() else UNBOUNDED_BALL
