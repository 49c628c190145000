"""Rigorous enclosures of expressions at a point.

A ball always contains the true value. What cannot be enclosed, or is not defined, gives `UNBOUNDED_BALL`,
the ball that contains everything. Rational numbers stay exact, so that equalities can be decided.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from functools import lru_cache, reduce
from typing import cast

import sympy
from flint import acb, arb, fmpq, fmpq_mpoly, fmpz_poly
from sympy import Expr

from ...runtime.limits import current_limit
from ..expressions.bound_variables import Binder, PartialDerivative
from ..expressions.signs import NONREAL, ZERO, Signs, number_signs, signs_from_assumptions
from ..expressions.unevaluated import VARIABLE_BINDING_CLASSES, unevaluated
from ..expressions.unknowns import in_base_units, is_indexed, is_physical_unit, is_undefined_call
from ..functions.catalog import function_info_of, piecewise_condition_truth
from ..functions.function_info import (
    UNBOUNDED_BALL,
    ArgumentCondition,
    FunctionInfo,
    apply_formula,
    are_real,
    exact_integer,
)
from .points import (
    FINITE_SUPPORT_RADIUS,
    Point,
    enclose_undefined_function,
    meets_assumptions,
    variable_value_at,
)
from .precision import signs_in_ball, working_precision
from .sums_and_integrals import NodeBudget, enclose_bounds_made_finite, enclose_integral

RationalOrBall = fmpq | acb  # An exact rational number, or a ball.
_MAX_EXACT_RATIONAL_BITS = 2**14  # A longer rational power, sum or product is replaced by a ball.
_MAX_DERIVATIVE_ORDER = 200  # A derivative of higher order is not enclosed.
_PHYSICAL_UNIT_RELATIVE_ERROR = (
    2.0**-20
)  # The relative error allowed for the measured size of a unit.
_MIN_COSTLY_FUNCTION_PRECISION = (
    512  # The precision of a costly function is not lowered below this.
)
_MAX_SUM_OR_PRODUCT_PRECISION = (
    2048  # The highest precision at which the terms of a sum or product are combined.
)
_CONSTANT_ENCLOSURES: dict[Expr, Callable[[], acb]] = {
    sympy.I: lambda: acb(0, 1),
    sympy.pi: acb.pi,
    sympy.E: lambda: acb(1).exp(),
    sympy.EulerGamma: lambda: acb(arb.const_euler()),
    sympy.Catalan: lambda: acb(arb.const_catalan()),
}
_DEFAULT_EVALUATION_POINT = Point()


def enclose(expr: Expr, bits: int, point: Point = _DEFAULT_EVALUATION_POINT) -> acb:
    """Return a ball around the value of `expr` at `point`, computed with `bits` of precision."""
    with working_precision(bits):
        return acb(exact_value_or_ball(expr, bits, point))


def enclose_call(head: type, arguments: Sequence[acb], bits: int) -> acb:
    """Return a ball around head(*arguments), where `head` is Pow or a known function."""
    bound_values: dict[Expr, RationalOrBall] = {sympy.Dummy(): ball for ball in arguments}
    return _PointEvaluator(
        bits, _DEFAULT_EVALUATION_POINT, NodeBudget(current_limit("terms")), bound_values
    ).ball(unevaluated(head, *bound_values))


def exact_value_or_ball(
    expr: Expr, bits: int, point: Point = _DEFAULT_EVALUATION_POINT
) -> RationalOrBall:
    """Return the value of `expr` at `point`: an exact rational if possible, otherwise a ball."""
    return _cached_value_at_point(expr, bits, point, current_limit("terms"))


@lru_cache(2**14)
def _cached_value_at_point(expr: Expr, bits: int, point: Point, terms: int) -> RationalOrBall:
    """Return the value of `expr` at `point`, as an exact rational or a ball, and cache it.

    `terms` is the user's limit of that name, which bounds the work spent on sums and integrals.
    """
    with working_precision(bits):
        return _PointEvaluator(bits, point, NodeBudget(terms), {}).evaluate_from_parts(expr)


def enclose_polynomial(
    polynomial: fmpq_mpoly,
    variables: Sequence[Expr],
    bits: int,
    point: Point = _DEFAULT_EVALUATION_POINT,
) -> acb:
    """Return a ball around a FLINT polynomial whose variables stand for these expressions."""
    used = [k for k, degree in enumerate(polynomial.degrees()) if degree > 0]
    return evaluate_polynomial_on_balls(
        polynomial, {k: enclose(variables[k], bits, point) for k in used}, bits
    )


def evaluate_polynomial_on_balls(polynomial: fmpq_mpoly, balls: dict[int, acb], bits: int) -> acb:
    """Return a ball around a polynomial, given a ball for the index of each variable that occurs."""
    if not all(ball.is_finite() for ball in balls.values()):
        return UNBOUNDED_BALL
    with working_precision(bits):
        total = acb(0)
        for exponents, coefficient in polynomial.terms():
            term = acb(coefficient)
            for k, ball in balls.items():
                if exponents[k]:
                    term *= ball ** int(exponents[k])
            total += term
        return total


def _is_finite(value: RationalOrBall) -> bool:
    return isinstance(value, fmpq) or value.is_finite()


def _as_integer(value: RationalOrBall) -> int | None:
    """Return the integer that `value` is exactly, or None."""
    if isinstance(value, acb):
        return exact_integer(value)
    return int(value.p) if value.q == 1 else None


class _PointEvaluator:
    """Evaluates expressions at one point and one precision.

    `bound_values` has the values of the variables of the enclosing sums and integrals. The
    integrator may require the integrand to be analytic on the balls of the variables in `analytic`.
    Whatever may not be analytic there is then unbounded.
    """

    def __init__(
        self,
        bits: int,
        point: Point,
        budget: NodeBudget,
        bound_values: dict[Expr, RationalOrBall],
        analytic: frozenset[Expr] = frozenset(),
    ) -> None:
        self.bits = bits
        self.point = point
        self.budget = budget
        self.bound_variable_values = bound_values
        self.analytic_variables = analytic

    def __call__(self, expr: Expr) -> RationalOrBall:
        """Return the value of `expr`. It is cached unless it depends on a bound variable."""
        if expr.is_Rational:
            return fmpq(expr.p, expr.q)
        if self.bound_variable_values and not _free_symbols(expr).isdisjoint(
            self.bound_variable_values
        ):
            return self.evaluate_from_parts(expr) if self.budget.spend() else UNBOUNDED_BALL
        return _cached_value_at_point(expr, self.bits, self.point, self.budget.terms_limit)

    def ball(self, expr: Expr) -> acb:
        """Return the value of `expr` as a ball."""
        return acb(self(expr))

    def _has_analytic_integration_variable(self, expr: Expr) -> bool:
        """True if `expr` contains a variable in which the integrand must be analytic."""
        return bool(self.analytic_variables) and not self.analytic_variables.isdisjoint(
            _free_symbols(expr)
        )

    def evaluate_from_parts(self, expr: Expr) -> RationalOrBall:
        """Return the value of `expr` from the values of its parts."""
        if expr in self.bound_variable_values:
            return self.bound_variable_values[expr]
        if expr.is_Rational:
            return self(expr)
        if expr.is_Add or expr.is_Mul:
            parts = list(map(self, expr.args))
            operation = operator.add if expr.is_Add else operator.mul
            return reduce(operation, parts) if all(map(_is_finite, parts)) else UNBOUNDED_BALL
        if expr.is_Pow:
            return self._evaluate_power(expr)
        if isinstance(expr, sympy.Symbol):
            return self(variable_value_at(expr, self.point))
        if expr in _CONSTANT_ENCLOSURES:
            return _CONSTANT_ENCLOSURES[expr]()
        if expr.is_Float:  # It is the measured size of a unit.
            return self.ball(sympy.Rational(expr)) * arb(1, _PHYSICAL_UNIT_RELATIVE_ERROR)
        if is_physical_unit(expr):
            size = in_base_units(expr)
            return self(size if size else sympy.nan)
        if isinstance(expr, sympy.CRootOf):
            return _enclose_polynomial_root(expr, self.bits)
        if isinstance(expr, sympy.Idx):
            return self._evaluate_idx(expr)
        if is_indexed(expr):
            return self._evaluate_indexed_entry(expr)
        if isinstance(expr, sympy.Piecewise):
            return self._evaluate_piecewise(expr)
        if isinstance(expr, VARIABLE_BINDING_CLASSES):
            return self._evaluate_sum_product_or_integral(Binder.of(expr))
        if (partial := PartialDerivative.of(expr)) and is_undefined_call(partial.call):
            return self._evaluate_undefined_call(partial)
        record, arguments = function_info_of(expr)
        return (
            UNBOUNDED_BALL if record is None else self._evaluate_known_call(expr, record, arguments)
        )

    def _evaluate_power(self, expr: Expr) -> RationalOrBall:
        base, exponent = self(expr.base), self(expr.exp)
        if not (_is_finite(base) and _is_finite(exponent)):
            return UNBOUNDED_BALL
        k = _as_integer(exponent)
        if (
            isinstance(base, fmpq)
            and k is not None
            and abs(k) * base.height_bits() < _MAX_EXACT_RATIONAL_BITS
        ):
            return base**k if base or k >= 0 else UNBOUNDED_BALL
        return acb(base).pow(
            acb(exponent), analytic=self._has_analytic_integration_variable(expr.base)
        )

    def _evaluate_known_call(
        self, call: Expr, record: FunctionInfo, arguments: Sequence[Expr]
    ) -> RationalOrBall:
        """Return the value of a call of a known function, by its enclosure or else by an identity."""
        if self._has_analytic_integration_variable(call) and not record.commutes_with_conjugation:
            if record.head is sympy.log:
                return self.ball(arguments[0]).log(analytic=True)
            return UNBOUNDED_BALL
        groups = [item.args if isinstance(item, sympy.Tuple) else (item,) for item in arguments]
        values = [[self(item) for item in group] for group in groups]
        balls = [[acb(item) for item in group] for group in values]
        all_balls = [ball for group in balls for ball in group]
        if not all(item.is_finite() and not abs(item) > record.max_argument for item in all_balls):
            return UNBOUNDED_BALL
        if record.needs_real_arguments and not are_real(*all_balls):
            return UNBOUNDED_BALL
        if record.head is sympy.floor and isinstance(exact := values[0][0], fmpq):
            return fmpq(exact.floor())
        if record.enclose is None:
            for identity in record.identities:
                if all(
                    self._meets_condition(condition, arguments) for condition in identity.conditions
                ):
                    return self(apply_formula(identity.value, arguments))
            return UNBOUNDED_BALL
        parts = [
            item if isinstance(argument, sympy.Tuple) else item[0]
            for argument, item in zip(arguments, balls)
        ]
        with working_precision(
            min(
                self.bits,
                max(_MIN_COSTLY_FUNCTION_PRECISION, self.bits // record.precision_divisor),
            )
        ):
            return record.enclose(*parts)

    def _meets_condition(self, condition: ArgumentCondition, arguments: Sequence[Expr]) -> bool:
        """True if a function's arguments are proved to meet `condition` at this point."""
        value = apply_formula(condition.value, arguments)
        if not self._has_sign(value, condition.signs):
            return False
        return not condition.is_integer or _as_integer(self(value)) is not None

    def _has_sign(self, expr: Expr, signs: Signs, ordered: bool = False) -> bool | None:
        """Return whether the sign of `expr` is among `signs`, or None if that is not known.

        `ordered` says that `expr` comes from a comparison, and so must be real.
        """
        value = self(expr)
        possible = number_signs(value) if isinstance(value, fmpq) else signs_in_ball(value)
        if (
            not _is_finite(value)
            or (ordered and possible & NONREAL)
            or self._has_analytic_integration_variable(expr)
        ):
            return None
        if possible <= signs:
            return True
        return None if possible & signs else False

    def _evaluate_piecewise(self, expr: Expr) -> RationalOrBall:
        """Return the value of a Piecewise.

        Where a condition is undecided only for lack of precision, the ball covers both branches.
        """
        branch_values: list[RationalOrBall] = []
        for pair in expr.args:
            holds = piecewise_condition_truth(pair.cond, self._has_sign)
            if holds is None and not self._is_undecided_for_lack_of_precision(pair.cond):
                return UNBOUNDED_BALL
            if holds is not False:
                branch_values.append(self(pair.expr))
            if holds:
                return (
                    branch_values[0]
                    if len(branch_values) == 1
                    else reduce(acb.union, map(acb, branch_values))
                )
        return UNBOUNDED_BALL

    def _is_undecided_for_lack_of_precision(self, condition: Expr) -> bool:
        """True if only a lack of precision can have left `condition` undecided."""
        has_other_cause = []

        def inspect_comparison(expr: Expr, *_: object) -> bool:
            ball = self.ball(expr)
            has_other_cause.append(
                not (ball.is_finite() and are_real(ball))
                or self._has_analytic_integration_variable(expr)
            )
            return True

        return piecewise_condition_truth(condition, inspect_comparison) is not None and not any(
            has_other_cause
        )

    def _evaluate_idx(self, index: Expr) -> RationalOrBall:
        """Return the value of a SymPy index (`Idx`), or an infinite ball if out of range."""
        value = self(index.label)
        if index.lower is None:
            return value
        excesses = [
            excess
            for excess in (index.lower - index.label, index.label - index.upper)
            if not excess.has(sympy.oo, -sympy.oo)
        ]
        return value if all(self.ball(excess).real <= 0 for excess in excesses) else UNBOUNDED_BALL

    def _evaluate_indexed_entry(self, entry: Expr) -> RationalOrBall:
        """Return the value of an entry such as A[i, j].

        A negative index counts from the end, if the array has a shape.
        """
        base = entry.args[0]
        indices = [_as_integer(self(index_expr)) for index_expr in entry.args[1:]]
        if self._has_analytic_integration_variable(entry):
            return UNBOUNDED_BALL
        for k, length in enumerate(base.shape or ()):
            index, size = indices[k], _as_integer(self(length))
            if index is not None and (index < 0 or size is not None):
                indices[k] = index % size if size and -size <= index < size else None
        if None in indices:
            return UNBOUNDED_BALL
        concrete = entry.func(base, *indices)
        if self.point.has_finite_support and any(
            k is not None and abs(k) > FINITE_SUPPORT_RADIUS for k in indices
        ):
            return fmpq(0) if meets_assumptions(concrete, sympy.S.Zero) else UNBOUNDED_BALL
        return self(variable_value_at(concrete, self.point))

    def _evaluate_undefined_call(self, partial: PartialDerivative) -> RationalOrBall:
        """Return the value of a call of an undefined function, or of a derivative of one."""
        call, point = partial.call, self.point
        arguments = list(map(self.ball, call.args))
        order_values = [_as_integer(self(order)) for order in partial.orders]
        orders = [k for k in order_values if k is not None and k >= 0]
        if len(orders) < len(arguments) or sum(orders) > _MAX_DERIVATIVE_ORDER:
            return UNBOUNDED_BALL
        if not all(argument.is_finite() for argument in arguments):
            return UNBOUNDED_BALL
        is_analytic = self._has_analytic_integration_variable(call)
        if call.func._kwargs:
            # SymPy takes assumptions to hold for any argument, which only real ones make true. Off
            # the path of an integral, the body is merely continued.
            if not are_real(*(self._balls_on_real_axis(call.args) if is_analytic else arguments)):
                return UNBOUNDED_BALL
        if is_analytic and call.is_integer:
            return UNBOUNDED_BALL
        value = enclose_undefined_function(call, arguments, orders, point)
        if not point.has_finite_support:
            return value
        # The edge of the support is a jump, across which a derivative has no integral.
        if not signs_from_assumptions(call) & ZERO or (
            any(orders) and not _free_symbols(call).isdisjoint(self.bound_variable_values)
        ):
            return UNBOUNDED_BALL
        if any(abs(argument.real) > FINITE_SUPPORT_RADIUS for argument in arguments):
            return fmpq(0)
        if all(abs(argument.real) < FINITE_SUPPORT_RADIUS for argument in arguments):
            return value
        return UNBOUNDED_BALL if is_analytic else value.union(acb(0))

    def _balls_on_real_axis(self, exprs: Sequence[Expr]) -> list[acb]:
        """Return balls around `exprs`, with each variable of integration cut to its real part."""
        real_values = self.bound_variable_values | {
            variable: acb(acb(self.bound_variable_values[variable]).real)
            for variable in self.analytic_variables
        }
        return list(
            map(_PointEvaluator(self.bits, self.point, self.budget, real_values).ball, exprs)
        )

    def _evaluate_sum_product_or_integral(self, binder: Binder) -> RationalOrBall:
        """Return the value of a sum, product or integral."""
        bounds_vary = any(
            map(self._has_analytic_integration_variable, binder.bounds or [binder.variable])
        )
        bounds = enclose_bounds_made_finite(binder, self.ball, self.point.has_finite_support)
        if bounds is None or not all(
            end.is_finite() and (bounds_vary or are_real(end)) for end in bounds
        ):
            return UNBOUNDED_BALL

        def body(value: RationalOrBall, must_be_analytic: bool = False) -> RationalOrBall:
            bound_values = {**self.bound_variable_values, binder.variable: value}
            this_variable = {binder.variable}
            analytic = (
                self.analytic_variables | this_variable
                if must_be_analytic
                else self.analytic_variables - this_variable
            )
            inside = _PointEvaluator(self.bits, self.point, self.budget, bound_values, analytic)
            return inside(binder.body) if self.budget.spend() else UNBOUNDED_BALL

        if binder.head is not sympy.Integral:
            return (
                UNBOUNDED_BALL
                if bounds_vary
                else self._sum_or_product(binder.head is sympy.Sum, body, *bounds)
            )
        # It is analytic in its bounds only if its integrand is so all along the path.
        bits = 0 if self.analytic_variables else self.bits
        return enclose_integral(
            lambda z, must_be_analytic: acb(body(z, must_be_analytic or bounds_vary)), *bounds, bits
        )

    def _sum_or_product(
        self, is_sum: bool, body: Callable[[fmpq], RationalOrBall], *bounds: acb
    ) -> RationalOrBall:
        """Return the sum or the product of `body` over the integers between the bounds.

        It is unbounded where the bounds are reversed, because conventions differ there.
        """
        start, end = map(exact_integer, bounds)
        if start is None or end is None or not -1 <= end - start < self.budget.nodes_left:
            return UNBOUNDED_BALL
        total: RationalOrBall = fmpq(0 if is_sum else 1)
        with working_precision(min(self.bits, _MAX_SUM_OR_PRODUCT_PRECISION)):
            for k in range(start, end + 1):
                if not _is_finite(term := body(fmpq(k))):
                    return UNBOUNDED_BALL
                total = total + term if is_sum else total * term
                if isinstance(total, fmpq) and total.height_bits() > _MAX_EXACT_RATIONAL_BITS:
                    total = acb(total)
        return total


@lru_cache(2**14)
def _free_symbols(expr: Expr) -> frozenset[Expr]:
    return frozenset(expr.free_symbols)


def _enclose_polynomial_root(root: Expr, bits: int) -> acb:
    """Return a ball around a root of a polynomial, given as SymPy's `CRootOf`.

    FLINT isolates all the roots, and the one that meets SymPy's isolating box is taken.
    """
    polynomial = fmpz_poly([int(c) for c in reversed(root.poly.all_coeffs())])
    for width in (bits // 8, bits // 2):
        step = sympy.Rational(1, 2 ** min(width, 256))
        real, imag = root.eval_rational(step, step).as_real_imag()
        spread = arb(0, 2) * fmpq(1, step.q)
        box = acb(*(spread + fmpq(int(x.p), int(x.q)) for x in (real, imag)))
        roots = cast("list[tuple[acb, int]]", polynomial.complex_roots())
        matches = [ball for ball, _ in roots if ball.overlaps(box)]
        if len(matches) == 1:
            return matches[0]
    return UNBOUNDED_BALL
