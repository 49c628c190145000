"""The points that are tried for some pieces: fixed ones first, and then some beside their thresholds."""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, pairwise

import sympy
from flint import acb, fmpq
from sympy import Expr
from sympy.functions.special.polynomials import OrthogonalPolynomial

from ..expressions.binding import Partial
from ..expressions.holding import BINDERS, difference
from ..expressions.printing import sort_key
from ..expressions.unknowns import Name, has_units, is_constant, is_indexed, is_variable, unknowns
from ..functions.catalog import record_of
from ..functions.record import applied
from .balls import enclose, value_of
from .points import POINTS, Point, admits
from .precision import FIRST_PRECISION, excludes_zero

_SCALES = [sympy.Integer(10) ** k for k in (2, -2, 4, 9, -9)]
_GRID = sorted({sign * fmpq(10) ** k for k in range(-12, 16, 3) for sign in (1, 0, -1)})
_BESIDE_THRESHOLDS = 48
_LOOPING_POINTS = 6  # of each kind, where every point costs the loop of a sum or an integral
_MOST_SEARCHES = 60


def defined_at(pieces: Sequence[Expr], point: Point) -> set[Expr]:
    return {x for x in pieces if enclose(x, FIRST_PRECISION, point).is_finite()}


def first_point(pieces: Sequence[Expr], real: frozenset[Name]) -> Point:
    first = next(_points_for(pieces, real))
    return (
        first if len(defined_at(pieces, first)) == len(pieces) else usable_points(pieces, real)[0]
    )


def usable_points(pieces: Sequence[Expr], real: frozenset[Name]) -> list[Point]:
    """A pivot says nothing at a point where another entry is not defined, as max(i, 1) is not."""
    found = _points_for(pieces, real)
    varies = any(not is_constant(x) or has_units(x) for x in pieces)
    tried = list(found) if varies else [next(found)]
    defined = [defined_at(pieces, point) for point in tried]
    best = max(defined, key=len)
    return [point for point, there in zip(tried, defined) if not there < best]


def _points_for(pieces: Sequence[Expr], real: frozenset[Name]) -> Iterator[Point]:
    nodes = list(dict.fromkeys(x for piece in pieces for x in sympy.preorder_traversal(piece)))
    whole = frozenset(x for node in nodes for u in _integers(node) for x in u.atoms(sympy.Symbol))
    binders = [node for node in nodes if isinstance(node, BINDERS)]
    window = any(node.has(sympy.oo, -sympy.oo) for node in binders)
    first = Point(whole=whole, real=real, small=bool(whole), window=window)
    yield first
    few = _LOOPING_POINTS if binders else POINTS
    yield from (first._replace(number=k, small=bool(whole) and k % 4 != 2) for k in range(1, few))
    yield from islice(_beside_thresholds(pieces, nodes, first), 3 * few)
    if not binders:
        yield from (first._replace(number=k, scale=x) for x in _SCALES for k in (0, 1, 5))
        yield from (first._replace(number=k, small=True) for k in (0, 2, 4))
    yield first._replace(scale=sympy.S.Zero)


def _integers(node: Expr) -> Iterable[Expr]:
    """The parts of a node that make sense only as integers."""
    if isinstance(node, sympy.Sum | sympy.Product):
        return (bound for limits in node.args[1:] for bound in limits.args[1:])
    if is_indexed(node):
        return (*node.args[1:], *(node.args[0].shape or ()))
    if isinstance(node, sympy.Idx):
        return node.args
    if isinstance(node, sympy.Derivative) and (partial := Partial.of(node)):
        return partial.orders
    if isinstance(node, sympy.assoc_legendre | sympy.Ynm):
        return node.args[:2]
    if isinstance(node, sympy.polygamma | OrthogonalPolynomial):
        return node.args[:1]
    return node.args[1:] if isinstance(node, sympy.LambertW) else ()


def _thresholds(node: Expr) -> Iterable[Expr]:
    """What changes its sign where a node changes its nature."""
    if node.is_Relational and all(isinstance(x, sympy.Expr) for x in node.args):
        return [difference(*node.args)]
    if isinstance(node, sympy.Sum | sympy.Product):
        return [difference(*limits.args[1:]) for limits in node.args[1:]]
    if isinstance(node, sympy.Idx) and node.lower is not None:
        return [difference(node.label, end) for end in (node.lower, node.upper)]
    if is_indexed(node) and node.args[0].shape:
        return [*node.args[1:], *map(difference, node.args[1:], node.args[0].shape)]
    if isinstance(node, sympy.assoc_legendre | sympy.Ynm):
        return [difference(*node.args[:2])]
    if isinstance(node, sympy.Max | sympy.Min):
        return [difference(a, b) for k, a in enumerate(node.args) for b in node.args[:k]]
    record, arguments = record_of(node)
    return [applied(jump, arguments) for jump in record.jumps] if record else []


def _with(point: Point, variable: Expr, value: Expr) -> Point:
    kept = (pair for pair in point.fixed if pair[0] != variable)
    return point._replace(fixed=frozenset([*kept, (variable, value)]))


def _beside_thresholds(
    pieces: Sequence[Expr], nodes: Sequence[Expr], first: Point
) -> Iterator[Point]:
    """One where as many pieces as can be are nonzero; then each variable moved; then all of them."""
    searches = [
        (x, u)
        for node in nodes
        for u in _thresholds(node)
        for x in sorted(filter(is_variable, unknowns(u)), key=sort_key)
    ][:_MOST_SEARCHES]
    variables = list(dict.fromkeys(x for x, _ in searches))

    def candidates(x: Expr, point: Point) -> list[Expr]:
        roots = {r for y, u in searches if y == x for r in _roots(u, x, point)}
        found = (sympy.Rational(int(v.p), int(v.q)) for v in _around(sorted(roots)))
        return [v for v in found if admits(x, v) and (v.is_Integer or x not in point.whole)]

    def score(point: Point) -> int:
        balls = [enclose(piece, FIRST_PRECISION, point) for piece in pieces]
        return sum(ball.is_finite() + excludes_zero(ball) for ball in balls)

    best, options = first, dict[Expr, list[Expr]]()
    for x in variables:
        options[x] = candidates(x, best)
        best = max([best, *(_with(best, x, v) for v in options[x][:40])], key=score)
    if not any(options.values()):
        return
    yield best
    draw, moves = random.Random(0), [(x, v) for x in variables for v in options[x]]
    for x, v in draw.sample(moves, min(len(moves), _BESIDE_THRESHOLDS // 2)):
        yield _with(best, x, v)
    for _ in range(_BESIDE_THRESHOLDS // 2 if len(variables) > 1 else 0):
        point = first
        for x in variables[:8]:
            point = (
                _with(point, x, draw.choice(found)) if (found := candidates(x, point)) else point
            )
        yield point


def _around(roots: Sequence[fmpq]) -> Iterator[fmpq]:
    """Values between the roots, beyond them and at them, and the integers next to them."""
    odd = fmpq(1237, 2048)  # so that other things do not vanish there by chance
    found = [a + (b - a) * odd for a, b in pairwise(roots)]
    if roots:
        found += [roots[-1] + (abs(roots[-1]) or 1) * odd, roots[0] - (abs(roots[0]) or 1) * odd]
    found += [*roots, *(fmpq(r.floor() + k) for r in roots for k in (1, -1, 0, 3, -3))]
    return iter(dict.fromkeys(found))


def _roots(u: Expr, x: Expr, point: Point) -> Iterator[fmpq]:
    """Where `u` changes its sign as `x` alone varies: exactly if it is linear, and else nearly."""

    def at(value: fmpq) -> fmpq | None:
        there = _with(point, x, sympy.Rational(int(value.p), int(value.q)))
        found = value_of(u, FIRST_PRECISION, there)
        if not isinstance(found, acb):
            return found
        if not found.is_finite():
            return None
        mantissa, exponent = map(int, found.real.mid().man_exp())
        return mantissa * fmpq(2) ** max(-4096, min(exponent, 4096))

    samples = [(a, y) for a in _GRID if (y := at(a)) is not None]
    yield from islice((a for a, y in samples if not y), 2)
    changes = ((a, ya, b, yb) for (a, ya), (b, yb) in pairwise(samples) if ya * yb < 0)
    for a, ya, b, yb in islice(changes, 3):
        root = a - ya * (b - a) / (yb - ya)
        if at(root) != 0:
            for _ in range(24):
                root = (a + b) / 2
                a, b = (root, b) if (at(root) or fmpq(0)) * ya > 0 else (a, root)
        yield root
