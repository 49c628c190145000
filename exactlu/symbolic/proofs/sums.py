"""Sums, products and integrals as atoms of a proof.

A short sum or product is written out. Otherwise a sum or an integral is linear, so each monomial in
its body makes one atom. A part may diverge where the whole does not. That does no harm: a linear
map extends to all functions, and a linear relation holds for any extension.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable

import sympy
from flint import fmpq_poly
from sympy import Expr

from ...domains.ring import in_pairs
from ...runtime.limiting import require
from ..algebra.ratio import Ratio
from ..enclosures.balls import enclose
from ..expressions.binding import Binder, replaced
from ..expressions.holding import BINDERS, held
from ..expressions.unknowns import is_constant, is_indexed, is_undefined
from .exponentials import Exponentials

WRITTEN_OUT = 200  # terms of a sum that is short
_FARTHEST_STEP = 16
Monomial = frozenset[tuple[Expr, int]]
Terms = list[tuple[list[Expr], Counter[Expr]]]  # the factors that stand outside, and those inside


class Sums:
    def __init__(self, ring: Exponentials, of: Callable[[Expr], Ratio]) -> None:
        self.ring, self._of = ring, of

    def of(self, node: Expr) -> Ratio:
        ring, binder = self.ring, _renamed(Binder.of(node))
        is_finite = len(binder.bounds) == 2 and not any(x.is_infinite for x in binder.bounds)
        if is_finite and binder.head is not sympy.Integral:
            length = ring.rational(ring.reduced(ring.sub(*map(self._of, binder.bounds[::-1]))))
            if length is not None and length.q == 1 and -1 <= length < WRITTEN_OUT:
                start = binder.bounds[0]
                terms = [
                    self._at(binder, held(sympy.Add, start, k)) for k in range(int(length.p) + 1)
                ]
                is_sum = binder.head is sympy.Sum
                return in_pairs(ring.add, [ring.zero, *terms]) if is_sum else ring.product(terms)
        if binder.head is sympy.Product:
            return self._atom(binder, binder.body, is_finite)
        parts = [ring.zero]
        for outside, inside in _terms(binder.body, binder.variable):
            powers = [held(sympy.Pow, x, k) for x, k in inside.items() if k]
            single = binder._replace(body=held(sympy.Mul, *powers))
            monomial = frozenset((x, k) for x, k in inside.items() if k)
            found = (
                self._single(single, monomial) if is_finite else self._atom(single, monomial, False)
            )
            try:
                parts.append(ring.product([found, *map(self._of, outside)]))
            except ZeroDivisionError:  # an empty sum is defined all the same
                return self._atom(binder, binder.body, False)
        return in_pairs(ring.add, parts)

    def _at(self, binder: Binder, value: Expr) -> Ratio:
        return self._of(replaced(binder.body, {binder.variable: value}))

    def _single(self, binder: Binder, monomial: Monomial) -> Ratio:
        ring, powers = self.ring, dict(monomial)
        start, end = (ring.reduced(self._of(x)) for x in binder.bounds)
        if powers.keys() <= {binder.variable} and 0 <= (k := powers.get(binder.variable, 0)) < 64:
            primitive = fmpq_poly([0] * (k + 1) + [1])
            if binder.head is sympy.Sum:  # Faulhaber's formula
                primitive, end = fmpq_poly.bernoulli_poly(k + 1), ring.add(end, ring.one)
            values = [
                ring.mul(
                    ring.constant(c / (k + 1)), ring.sub(ring.power(end, j), ring.power(start, j))
                )
                for j, c in enumerate(primitive.coeffs())
            ]
            return in_pairs(ring.add, values)
        if binder.head is sympy.Sum and all(k > 0 and _has_no_poles(x) for x, k in monomial):
            for atom in ring.like((sympy.Sum, monomial)):  # one term nearer to a shorter sum
                for side, step in ((0, 1), (1, -1)):
                    gap = ring.rational(
                        ring.reduced(ring.sub(atom.arguments[side], (start, end)[side]))
                    )
                    if gap is not None and gap.q == 1 and 0 < gap * step <= _FARTHEST_STEP:
                        bounds = list(binder.bounds)
                        bounds[side] = held(sympy.Add, bounds[side], step)
                        shorter = self._single(binder._replace(bounds=tuple(bounds)), monomial)
                        return ring.add(self._at(binder, binder.bounds[side]), shorter)
        return self._atom(binder, monomial, True)

    def _atom(self, binder: Binder, body: Monomial | Expr, is_finite: bool) -> Ratio:
        ring = self.ring
        if is_finite:
            atom = ring.atom(
                (binder.head, body), *(ring.reduced(self._of(x)) for x in binder.bounds)
            )
        else:
            atom = ring.atom((binder.head, body, binder.bounds))
        if is_constant(node := binder.node()):
            atom.ball = lambda bits: enclose(node, bits)
        return ring.variable(atom.index)


def _has_no_poles(factor: Expr) -> bool:
    parts = factor.args[1:] if is_indexed(factor) else factor.args
    is_plain = factor.is_Atom or factor.is_Add or factor.is_Mul or is_indexed(factor)
    return bool(is_plain or is_undefined(factor)) and all(map(_has_no_poles, parts))


_VARIABLES: list[Expr] = []


def _renamed(binder: Binder) -> Binder:
    """With the variable that all binders of its depth have. That of an antiderivative is free too."""
    depth = _depth(binder.body)
    _VARIABLES.extend(sympy.Dummy("k") for _ in range(len(_VARIABLES), depth + 1))
    variable = _VARIABLES[depth]
    inner = {x: _renamed(Binder.of(x)).node() for x in _outermost(binder.body)}
    body = replaced(replaced(binder.body, inner), {binder.variable: variable})
    return Binder(binder.head, body, variable, binder.bounds or (binder.variable,))


def _outermost(expr: Expr) -> list[Expr]:
    return (
        [expr] if isinstance(expr, BINDERS) else [x for part in expr.args for x in _outermost(part)]
    )


def _depth(expr: Expr) -> int:
    return max((1 + _depth(Binder.of(x).body) for x in _outermost(expr)), default=0)


def _terms(body: Expr, variable: Expr) -> Terms:
    """The body, multiplied out."""
    if variable not in body.free_symbols:
        return [([body], Counter())]
    if body.is_Add:
        return [term for part in body.args for term in _terms(part, variable)]
    is_power = body.is_Pow and body.exp.is_Integer
    if not body.is_Mul and not (is_power and 0 < body.exp <= 16):
        return [([], Counter({body.base: int(body.exp)} if is_power else [body]))]
    found: Terms = [([], Counter())]
    for factor in body.args if body.is_Mul else [body.base] * int(body.exp):
        others = _terms(factor, variable)
        require("terms", 500 * len(found) * len(others), "a sum has too many terms")
        found = [(a + c, _merged(b, d)) for a, b in found for c, d in others]
    return found


def _merged(a: Counter[Expr], b: Counter[Expr]) -> Counter[Expr]:
    return Counter({x: a[x] + b[x] for x in a.keys() | b.keys()})
