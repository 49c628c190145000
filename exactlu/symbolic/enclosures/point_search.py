"""The choice of test points for some indeterminates: standard ones, and some near thresholds.

A threshold is an expression at whose change of sign an indeterminate jumps or changes its formula,
such as x − 1 for Max(x, 1).
"""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice, pairwise

import sympy
from flint import acb, fmpq
from sympy import Expr
from sympy.functions.special.polynomials import OrthogonalPolynomial

from ..expressions.bound_variables import PartialDerivative
from ..expressions.printer import indeterminate_sort_key
from ..expressions.unevaluated import VARIABLE_BINDING_CLASSES, unevaluated_difference
from ..expressions.unknowns import (
    UnknownSymbolOrFunction,
    has_units,
    is_constant,
    is_indexed,
    is_variable,
    unknowns,
)
from ..functions.catalog import function_info_of
from ..functions.function_info import apply_formula
from .balls import enclose, exact_value_or_ball
from .points import STANDARD_POINT_COUNT, Point, meets_assumptions
from .precision import INITIAL_PRECISION_BITS, excludes_zero

# The factors by which all values are scaled, to try very large and very small ones.
_POINT_SCALE_FACTORS = [sympy.Integer(10) ** k for k in (2, -2, 4, 9, -9)]
# The values at which an expression is sampled in the search for a change of sign.
_SIGN_CHANGE_SAMPLE_GRID = sorted(
    {sign * fmpq(10) ** k for k in range(-12, 16, 3) for sign in (1, 0, -1)}
)
_MAX_POINTS_NEAR_THRESHOLDS = 48  # How many points near thresholds are drawn, at most.
_POINT_COUNT_FOR_SUMS_OR_INTEGRALS = (
    6  # This replaces `STANDARD_POINT_COUNT` where each point costs a sum or an integral.
)
_MAX_SIGN_CHANGE_SEARCHES = (
    60  # How many pairs of a variable and a threshold are searched, at most.
)
_MAX_VALUES_TRIED_PER_VARIABLE = (
    40  # How many values of one variable are compared for the best point.
)
_MAX_VARIABLES_MOVED_TOGETHER = 8  # How many variables are moved together.
_BISECTION_STEPS = 24  # The steps of bisection that locate a change of sign.
_MAX_SAMPLE_BINARY_EXPONENT = 4096  # The binary exponent of a sampled value is clamped to ± this.


def indeterminates_defined_at(indeterminates: Sequence[Expr], point: Point) -> set[Expr]:
    """Return those of `indeterminates` that have a finite enclosure at `point`."""
    return {
        expr for expr in indeterminates if enclose(expr, INITIAL_PRECISION_BITS, point).is_finite()
    }


def choose_first_test_point(
    indeterminates: Sequence[Expr], real: frozenset[UnknownSymbolOrFunction]
) -> Point:
    """Return the first values of the symbols at which to evaluate expressions in a zero test.

    That is the default point, if all of `indeterminates` are defined there.
    """
    first = next(_candidate_points(indeterminates, real))
    if len(indeterminates_defined_at(indeterminates, first)) == len(indeterminates):
        return first
    return usable_test_points(indeterminates, real)[0]


def usable_test_points(
    indeterminates: Sequence[Expr], real: frozenset[UnknownSymbolOrFunction]
) -> list[Point]:
    """Return the test points at which to evaluate expressions in these indeterminates.

    A point is left out if the indeterminates defined there are a proper subset of those defined at
    the best point. A nonzero pivot proves nothing where another entry is undefined, as max(i, 1)
    is.
    """
    points = _candidate_points(indeterminates, real)
    varies = any(not is_constant(x) or has_units(x) for x in indeterminates)
    tried = list(points) if varies else [next(points)]
    defined = [indeterminates_defined_at(indeterminates, point) for point in tried]
    best = max(defined, key=len)
    return [point for point, defined_here in zip(tried, defined) if not defined_here < best]


def _candidate_points(
    indeterminates: Sequence[Expr], real: frozenset[UnknownSymbolOrFunction]
) -> Iterator[Point]:
    """Yield all candidate points for these indeterminates, in the order in which to try them."""
    traversals = map(sympy.preorder_traversal, indeterminates)
    nodes = list(dict.fromkeys(chain.from_iterable(traversals)))
    integer_parts = (part for node in nodes for part in _parts_that_must_be_integers(node))
    integers = frozenset(symbol for part in integer_parts for symbol in part.atoms(sympy.Symbol))
    binders = [node for node in nodes if isinstance(node, VARIABLE_BINDING_CLASSES)]
    window = any(node.has(sympy.oo, -sympy.oo) for node in binders)
    first = Point(
        integer_symbols=integers,
        real=real,
        uses_small_integers=bool(integers),
        has_finite_support=window,
    )
    yield first
    count = _POINT_COUNT_FOR_SUMS_OR_INTEGRALS if binders else STANDARD_POINT_COUNT
    for k in range(1, count):
        yield first._replace(number=k, uses_small_integers=bool(integers) and k % 4 != 2)
    yield from islice(_points_near_thresholds(indeterminates, nodes, first), 3 * count)
    if not binders:
        yield from (
            first._replace(number=k, scale=scale)
            for scale in _POINT_SCALE_FACTORS
            for k in (0, 1, 5)
        )
        yield from (first._replace(number=k, uses_small_integers=True) for k in (0, 2, 4))
    yield first._replace(scale=sympy.S.Zero)


def _parts_that_must_be_integers(node: Expr) -> Iterable[Expr]:
    """Return the arguments of a SymPy node that must be integers, such as the bounds of a sum."""
    if isinstance(node, sympy.Sum | sympy.Product):
        return (bound for limits in node.args[1:] for bound in limits.args[1:])
    if is_indexed(node):
        return (*node.args[1:], *(node.args[0].shape or ()))
    if isinstance(node, sympy.Idx):
        return node.args
    if isinstance(node, sympy.Derivative) and (partial := PartialDerivative.of(node)):
        return partial.orders
    if isinstance(node, sympy.assoc_legendre | sympy.Ynm):
        return node.args[:2]
    if isinstance(node, sympy.polygamma | OrthogonalPolynomial):
        return node.args[:1]
    return node.args[1:] if isinstance(node, sympy.LambertW) else ()


def _expressions_whose_sign_switches_formula(node: Expr) -> Iterable[Expr]:
    """Return the expressions at whose change of sign `node` jumps or changes its formula."""
    if node.is_Relational and all(isinstance(side, sympy.Expr) for side in node.args):
        return [unevaluated_difference(*node.args)]
    if isinstance(node, sympy.Sum | sympy.Product):
        return [unevaluated_difference(*limits.args[1:]) for limits in node.args[1:]]
    if isinstance(node, sympy.Idx) and node.lower is not None:
        return [unevaluated_difference(node.label, end) for end in (node.lower, node.upper)]
    if is_indexed(node) and node.args[0].shape:
        return [*node.args[1:], *map(unevaluated_difference, node.args[1:], node.args[0].shape)]
    if isinstance(node, sympy.assoc_legendre | sympy.Ynm):
        return [unevaluated_difference(*node.args[:2])]
    if isinstance(node, sympy.Max | sympy.Min):
        return [
            unevaluated_difference(a, b) for k, a in enumerate(node.args) for b in node.args[:k]
        ]
    record, arguments = function_info_of(node)
    return [apply_formula(jump, arguments) for jump in record.jump_thresholds] if record else []


def _point_with_fixed_value(point: Point, variable: Expr, value: Expr) -> Point:
    """Return `point` with `variable` fixed at `value`."""
    kept = (pair for pair in point.fixed_values if pair[0] != variable)
    return point._replace(fixed_values=frozenset([*kept, (variable, value)]))


def _points_near_thresholds(
    indeterminates: Sequence[Expr], nodes: Sequence[Expr], first: Point
) -> Iterator[Point]:
    """Yield test points near where `nodes`, such as Abs or Piecewise, jump or change formula.

    First comes one at which as many indeterminates as possible are defined and nonzero. Then come
    points with one variable moved from there, and then points with several moved.
    """
    searches = [
        (variable, threshold)
        for node in nodes
        for threshold in _expressions_whose_sign_switches_formula(node)
        for variable in sorted(filter(is_variable, unknowns(threshold)), key=indeterminate_sort_key)
    ][:_MAX_SIGN_CHANGE_SEARCHES]
    variables = list(dict.fromkeys(variable for variable, _ in searches))

    def candidates(variable: Expr, point: Point) -> list[Expr]:
        roots = {
            root
            for searched, threshold in searches
            if searched == variable
            for root in _values_where_sign_changes(threshold, variable, point)
        }
        values = (
            sympy.Rational(int(value.p), int(value.q))
            for value in _values_around_roots(sorted(roots))
        )
        return [
            value
            for value in values
            if meets_assumptions(variable, value)
            and (value.is_Integer or variable not in point.integer_symbols)
        ]

    def score(point: Point) -> int:
        balls = [
            enclose(indeterminate, INITIAL_PRECISION_BITS, point)
            for indeterminate in indeterminates
        ]
        return sum(ball.is_finite() for ball in balls) + sum(map(excludes_zero, balls))

    best = first
    options: dict[Expr, list[Expr]] = {}
    for variable in variables:
        options[variable] = candidates(variable, best)
        scored_values = options[variable][:_MAX_VALUES_TRIED_PER_VARIABLE]
        moved = [_point_with_fixed_value(best, variable, value) for value in scored_values]
        best = max([best, *moved], key=score)
    if not any(options.values()):
        return
    yield best
    rng = random.Random(0)
    moves = [(variable, value) for variable in variables for value in options[variable]]
    for variable, value in rng.sample(moves, min(len(moves), _MAX_POINTS_NEAR_THRESHOLDS // 2)):
        yield _point_with_fixed_value(best, variable, value)
    if len(variables) <= 1:
        return
    for _ in range(_MAX_POINTS_NEAR_THRESHOLDS // 2):
        point = first
        for variable in variables[:_MAX_VARIABLES_MOVED_TOGETHER]:
            if values := candidates(variable, point):
                point = _point_with_fixed_value(point, variable, rng.choice(values))
        yield point


def _values_around_roots(roots: Sequence[fmpq]) -> Iterator[fmpq]:
    """Return values between the sorted roots, beyond them and at them, and integers next to them."""
    offset = fmpq(1237, 2048)  # It is arbitrary, to avoid accidental zeros of other entries.
    values = [a + (b - a) * offset for a, b in pairwise(roots)]
    if roots:
        for root, direction in ((roots[-1], 1), (roots[0], -1)):
            size = abs(root) if root else fmpq(1)
            values.append(root + direction * size * offset)
    values += [*roots, *(fmpq(r.floor() + k) for r in roots for k in (1, -1, 0, 3, -3))]
    return iter(dict.fromkeys(values))


def _values_where_sign_changes(threshold: Expr, variable: Expr, point: Point) -> Iterator[fmpq]:
    """Yield values of `variable` at which the expression `threshold` changes sign.

    The other variables are kept fixed. They are exact if the threshold is linear, and otherwise
    approximate.
    """

    def sample(value: fmpq) -> fmpq | None:
        moved = _point_with_fixed_value(point, variable, sympy.Rational(int(value.p), int(value.q)))
        sampled = exact_value_or_ball(threshold, INITIAL_PRECISION_BITS, moved)
        if not isinstance(sampled, acb):
            return sampled
        if not sampled.is_finite():
            return None
        mantissa, exponent = map(int, sampled.real.mid().man_exp())
        return mantissa * fmpq(2) ** max(
            -_MAX_SAMPLE_BINARY_EXPONENT, min(exponent, _MAX_SAMPLE_BINARY_EXPONENT)
        )

    samples = [(a, y) for a in _SIGN_CHANGE_SAMPLE_GRID if (y := sample(a)) is not None]
    yield from islice((a for a, y in samples if not y), 2)
    changes = ((a, ya, b, yb) for (a, ya), (b, yb) in pairwise(samples) if ya * yb < 0)
    for a, ya, b, yb in islice(changes, 3):
        root = a - ya * (b - a) / (yb - ya)
        if sample(root) != 0:
            for _ in range(_BISECTION_STEPS):
                root = (a + b) / 2
                y_root = sample(root)
                if y_root is not None and y_root * ya > 0:
                    a = root
                else:
                    b = root
        yield root
