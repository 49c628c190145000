"""Rigorous enclosures of expressions at a point.

A ball always holds the true value. What cannot be enclosed, or is not defined, comes out as the
ball that holds everything. Rational numbers stay exact, so that equalities can be decided.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from functools import lru_cache, reduce
from typing import cast

import sympy
from flint import acb, arb, fmpq, fmpq_mpoly, fmpz_poly
from sympy import Expr

from ...runtime.limiting import limit
from ..expressions.binding import Binder, Partial
from ..expressions.holding import BINDERS, held
from ..expressions.signs import UNREAL, ZERO, Signs, assumed, of_number
from ..expressions.unknowns import in_base_units, is_indexed, is_undefined, is_unit
from ..functions.catalog import record_of, truth
from ..functions.record import UNKNOWN, Record, Where, applied, are_real, integer
from .points import WINDOW, Point, admits, body_at, value_at
from .precision import signs_in, working_precision
from .ranges import Budget, finite_bounds, integral

Value = fmpq | acb
_EXACT_BITS = 2**14  # of a power that is still worked out exactly
_HIGHEST_ORDER = 200  # of a derivative
_CONSTANTS: dict[Expr, Callable[[], acb]] = {
    sympy.I: lambda: acb(0, 1),
    sympy.pi: acb.pi,
    sympy.E: lambda: acb(1).exp(),
    sympy.EulerGamma: lambda: acb(arb.const_euler()),
    sympy.Catalan: lambda: acb(arb.const_catalan()),
}
_FIRST = Point()


def enclose(expr: Expr, bits: int, point: Point = _FIRST) -> acb:
    """A ball around the value of `expr` at a point."""
    with working_precision(bits):
        return acb(value_of(expr, bits, point))


def enclose_call(head: type, arguments: Sequence[acb], bits: int) -> acb:
    """A ball around a power, or around a function that has a record."""
    bound: dict[Expr, Value] = {sympy.Dummy(): ball for ball in arguments}
    return _Evaluation(bits, _FIRST, Budget(limit("terms")), bound).ball(held(head, *bound))


def value_of(expr: Expr, bits: int, point: Point = _FIRST) -> Value:
    return _value(expr, bits, point, limit("terms"))


@lru_cache(2**14)
def _value(expr: Expr, bits: int, point: Point, terms: int) -> Value:
    with working_precision(bits):
        return _Evaluation(bits, point, Budget(terms), {}).worked_out(expr)


def enclose_polynomial(
    polynomial: fmpq_mpoly, variables: Sequence[Expr], bits: int, point: Point = _FIRST
) -> acb:
    """A ball around a FLINT polynomial in the given pieces."""
    used = [k for k, degree in enumerate(polynomial.degrees()) if degree > 0]
    return polynomial_ball(polynomial, {k: enclose(variables[k], bits, point) for k in used}, bits)


def polynomial_ball(polynomial: fmpq_mpoly, balls: dict[int, acb], bits: int) -> acb:
    """`balls` has one for each variable that occurs."""
    if not all(ball.is_finite() for ball in balls.values()):
        return UNKNOWN
    with working_precision(bits):
        total = acb(0)
        for exponents, coefficient in polynomial.terms():
            term = acb(coefficient)
            for k, ball in balls.items():
                if exponents[k]:
                    term *= ball ** int(exponents[k])
            total += term
        return total


def _is_finite(value: Value) -> bool:
    return isinstance(value, fmpq) or value.is_finite()


def _whole(value: Value) -> int | None:
    return integer(value) if isinstance(value, acb) else int(value.p) if value.q == 1 else None


class _Evaluation:
    """`bound` has the values of the variables of the sums and integrals around an expression.

    The integrator may ask for an integrand that is `analytic` in some of them, on their balls.
    Whatever may not be so is then unknown.
    """

    def __init__(
        self,
        bits: int,
        point: Point,
        budget: Budget,
        bound: dict[Expr, Value],
        analytic: frozenset[Expr] = frozenset(),
    ) -> None:
        self.bits, self.point, self.budget = bits, point, budget
        self.bound, self.analytic = bound, analytic

    def __call__(self, expr: Expr) -> Value:
        if expr.is_Rational:
            return fmpq(expr.p, expr.q)
        if self.bound and not _free(expr).isdisjoint(self.bound):
            return self.worked_out(expr) if self.budget.spend() else UNKNOWN
        return _value(expr, self.bits, self.point, self.budget.terms)

    def ball(self, expr: Expr) -> acb:
        return acb(self(expr))

    def _must_be_analytic(self, expr: Expr) -> bool:
        return bool(self.analytic) and not self.analytic.isdisjoint(_free(expr))

    def worked_out(self, expr: Expr) -> Value:
        if expr in self.bound:
            return self.bound[expr]
        if expr.is_Rational:
            return self(expr)
        if expr.is_Add or expr.is_Mul:
            parts = list(map(self, expr.args))
            operation = operator.add if expr.is_Add else operator.mul
            return reduce(operation, parts) if all(map(_is_finite, parts)) else UNKNOWN
        if expr.is_Pow:
            return self._power(expr)
        if isinstance(expr, sympy.Symbol):
            return self(value_at(expr, self.point))
        if expr in _CONSTANTS:
            return _CONSTANTS[expr]()
        if expr.is_Float:  # the size of a unit, as far as it has been measured
            return self.ball(sympy.Rational(expr)) * arb(1, 2.0**-20)
        if is_unit(expr):
            return self(in_base_units(expr) or sympy.nan)
        if isinstance(expr, sympy.CRootOf):
            return _root(expr, self.bits)
        if isinstance(expr, sympy.Idx):
            return self._index(expr)
        if is_indexed(expr):
            return self._entry(expr)
        if isinstance(expr, sympy.Piecewise):
            return self._cases(expr)
        if isinstance(expr, BINDERS):
            return self._binder(Binder.of(expr))
        if (partial := Partial.of(expr)) and is_undefined(partial.call):
            return self._undefined(partial)
        record, arguments = record_of(expr)
        return UNKNOWN if record is None else self._call(expr, record, arguments)

    def _power(self, expr: Expr) -> Value:
        base, exponent = self(expr.base), self(expr.exp)
        if not (_is_finite(base) and _is_finite(exponent)):
            return UNKNOWN
        k = _whole(exponent)
        if isinstance(base, fmpq) and k is not None and abs(k) * base.height_bits() < _EXACT_BITS:
            return base**k if base or k >= 0 else UNKNOWN
        return acb(base).pow(acb(exponent), analytic=self._must_be_analytic(expr.base))

    def _call(self, call: Expr, record: Record, arguments: Sequence[Expr]) -> Value:
        if self._must_be_analytic(call) and not record.mirrored:
            if record.head is sympy.log:
                return self.ball(arguments[0]).log(analytic=True)
            return UNKNOWN
        groups = [x.args if isinstance(x, sympy.Tuple) else (x,) for x in arguments]
        values = [[self(x) for x in group] for group in groups]
        balls = [[acb(x) for x in group] for group in values]
        flat = [ball for group in balls for ball in group]
        if not all(x.is_finite() and not abs(x) > record.largest for x in flat):
            return UNKNOWN
        if record.ordered and not are_real(*flat):
            return UNKNOWN
        if record.head is sympy.floor and isinstance(exact := values[0][0], fmpq):
            return fmpq(exact.floor())
        if record.enclose is None:
            for identity in record.identities:
                if all(self._holds(where, arguments) for where in identity.where):
                    return self(applied(identity.value, arguments))
            return UNKNOWN
        parts = [x if isinstance(a, sympy.Tuple) else x[0] for a, x in zip(arguments, balls)]
        with working_precision(min(self.bits, max(512, self.bits // record.cost))):
            return record.enclose(*parts)

    def _holds(self, where: Where, arguments: Sequence[Expr]) -> bool:
        value = applied(where.value, arguments)
        return bool(self._has(value, where.signs)) and not (
            where.whole and _whole(self(value)) is None
        )

    def _has(self, expr: Expr, signs: Signs, ordered: bool = False) -> bool | None:
        value = self(expr)
        possible = of_number(value) if isinstance(value, fmpq) else signs_in(value)
        if not _is_finite(value) or (ordered and possible & UNREAL) or self._must_be_analytic(expr):
            return None
        return True if possible <= signs else None if possible & signs else False

    def _cases(self, expr: Expr) -> Value:
        """Where a condition is open only for lack of precision, the value is that of either side."""
        found: list[Value] = []
        for pair in expr.args:
            holds = truth(pair.cond, self._has)
            if holds is None and not self._is_near_threshold(pair.cond):
                return UNKNOWN
            if holds is not False:
                found.append(self(pair.expr))
            if holds:
                return found[0] if len(found) == 1 else reduce(acb.union, map(acb, found))
        return UNKNOWN

    def _is_near_threshold(self, condition: Expr) -> bool:
        open_parts = []

        def is_real(expr: Expr, *_: object) -> bool:
            ball = self.ball(expr)
            open_parts.append(
                not (ball.is_finite() and are_real(ball)) or self._must_be_analytic(expr)
            )
            return True

        return truth(condition, is_real) is not None and not any(open_parts)

    def _index(self, index: Expr) -> Value:
        value = self(index.label)
        if index.lower is None:
            return value
        ends = [
            x
            for x in (index.lower - index.label, index.label - index.upper)
            if not x.has(sympy.oo, -sympy.oo)
        ]
        return value if all(self.ball(x).real <= 0 for x in ends) else UNKNOWN

    def _entry(self, entry: Expr) -> Value:
        """A negative index counts from the end, where there is one."""
        base, indices = entry.args[0], [_whole(self(x)) for x in entry.args[1:]]
        if self._must_be_analytic(entry):
            return UNKNOWN
        for k, length in enumerate(base.shape or ()):
            index, size = indices[k], _whole(self(length))
            if index is not None and (index < 0 or size is not None):
                indices[k] = index % size if size and -size <= index < size else None
        if None in indices:
            return UNKNOWN
        concrete = entry.func(base, *indices)
        if self.point.window and any(abs(k or 0) > WINDOW for k in indices):
            return fmpq(0) if admits(concrete, sympy.S.Zero) else UNKNOWN
        return self(value_at(concrete, self.point))

    def _undefined(self, partial: Partial) -> Value:
        call, point = partial.call, self.point
        arguments = list(map(self.ball, call.args))
        orders = [k for k in (_whole(self(x)) for x in partial.orders) if k is not None and k >= 0]
        if len(orders) < len(arguments) or sum(orders) > _HIGHEST_ORDER:
            return UNKNOWN
        if not all(x.is_finite() for x in arguments):
            return UNKNOWN
        is_analytic = self._must_be_analytic(call)
        if call.func._kwargs:
            # SymPy takes assumptions to hold for any argument, which only real ones make true. Off
            # the path of an integral, the body is merely continued.
            if not are_real(*(self._on_the_axis(call.args) if is_analytic else arguments)):
                return UNKNOWN
        if is_analytic and call.is_integer:
            return UNKNOWN
        value = body_at(call, arguments, orders, point)
        if not point.window:
            return value
        # The edge of the window is a jump, across which a derivative has no integral.
        if not assumed(call) & ZERO or (any(orders) and not _free(call).isdisjoint(self.bound)):
            return UNKNOWN
        if any(abs(x.real) > WINDOW for x in arguments):
            return fmpq(0)
        if all(abs(x.real) < WINDOW for x in arguments):
            return value
        return UNKNOWN if is_analytic else value.union(acb(0))

    def _on_the_axis(self, exprs: Sequence[Expr]) -> list[acb]:
        """With the variables of integration in the real parts of their balls."""
        real = self.bound | {x: acb(acb(self.bound[x]).real) for x in self.analytic}
        return list(map(_Evaluation(self.bits, self.point, self.budget, real).ball, exprs))

    def _binder(self, binder: Binder) -> Value:
        moving = any(map(self._must_be_analytic, binder.bounds or [binder.variable]))
        bounds = finite_bounds(binder, self.ball, self.point.window)
        if bounds is None or not all(x.is_finite() and (moving or are_real(x)) for x in bounds):
            return UNKNOWN

        def body(value: Value, strict: bool = False) -> Value:
            bound, own = {**self.bound, binder.variable: value}, {binder.variable}
            analytic = self.analytic | own if strict else self.analytic - own
            inside = _Evaluation(self.bits, self.point, self.budget, bound, analytic)
            return inside(binder.body) if self.budget.spend() else UNKNOWN

        if binder.head is not sympy.Integral:
            return UNKNOWN if moving else self._loop(binder.head is sympy.Sum, body, *bounds)
        # It is analytic in its bounds only if its integrand is so all along the path.
        bits = 0 if self.analytic else self.bits
        return integral(lambda z, strict: acb(body(z, strict or moving)), *bounds, bits)

    def _loop(self, is_sum: bool, body: Callable[[fmpq], Value], *bounds: acb) -> Value:
        """Conventions differ where the bounds are reversed."""
        start, end = map(integer, bounds)
        if start is None or end is None or not -1 <= end - start < self.budget.left:
            return UNKNOWN
        total: Value = fmpq(0 if is_sum else 1)
        with working_precision(min(self.bits, 2048)):
            for k in range(start, end + 1):
                if not _is_finite(term := body(fmpq(k))):
                    return UNKNOWN
                total = total + term if is_sum else total * term
                if isinstance(total, fmpq) and total.height_bits() > _EXACT_BITS:
                    total = acb(total)
        return total


@lru_cache(2**14)
def _free(expr: Expr) -> frozenset[Expr]:
    return frozenset(expr.free_symbols)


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
    return UNKNOWN
