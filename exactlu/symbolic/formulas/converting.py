"""SymPy expressions, which may share their parts, to few operations."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import reduce

import sympy
from gmpy2 import mpq
from sympy import Expr

from ..expressions.holding import is_arithmetic
from ..expressions.unknowns import is_constant
from ..functions.catalog import record_of
from .graph import DIV, Graph

SMALL = 200  # nodes of a tree that may be walked as one
Term = tuple[int, list[int]]  # a sign, and positive elements


def _parts(expr: Expr) -> Sequence[Expr]:
    """The operands, or the arguments of a power or of a function that has a record."""
    if not expr.args or expr.is_Add or expr.is_Mul or expr.is_Pow:
        return expr.args
    is_known = record_of(expr)[0] and all(isinstance(x, sympy.Expr) for x in expr.args)
    return expr.args if is_known else ()


class Converter:
    """`leaf` has the element of a piece. A call of up to `small` nodes is one piece.

    The terms and factors that occur most often are combined first, so that more is shared.
    """

    def __init__(
        self,
        graph: Graph,
        leaf: Callable[[Expr], int],
        small: int = SMALL,
        call: Callable[[type, list[int]], int] | None = None,
    ) -> None:
        self._call = call or graph.call
        self.graph, self._leaf, self._small = graph, leaf, small
        self.pieces: dict[Expr, None] = {}
        self._seen: dict[int, tuple[Expr, int]] = {}  # by identity, each with its size
        self._counts = Counter[Hashable]()
        self._ranks: dict[int, int] = {}
        self._done: dict[Hashable, int] = {}
        self._large: list[Expr] = []

    def survey(self, exprs: Iterable[Expr]) -> None:
        seen, stack = self._seen, list(exprs)
        while stack:
            if id(expr := stack[-1]) in seen:
                stack.pop()
            elif waiting := [x for x in _parts(expr) if id(x) not in seen]:
                stack += waiting
            else:
                parts = _parts(stack.pop())
                size = min(1 + sum(seen[id(x)][1] for x in parts), 2**60)
                seen[id(expr)] = expr, size
                self._counts.update(map(self._key, parts))
                if size > SMALL:
                    self._large.append(expr)
                elif not parts:
                    self.pieces[expr] = None

    def _key(self, expr: Expr) -> Hashable:
        """SymPy compares two expressions as trees."""
        return expr if self._seen[id(expr)][1] <= SMALL else id(expr)

    def __call__(self, expr: Expr) -> int:
        """May raise `ZeroDivisionError`."""
        self.survey([expr])
        if self._seen[id(expr)][1] > SMALL:
            large, self._large = self._large, []
            for part in large:  # from the inside, so that no recursion is deep
                self._element(part)
        return self._element(expr)

    def _element(self, expr: Expr) -> int:
        if (key := self._key(expr)) not in self._done:
            a = self._done[key] = self._converted(expr)
            self._ranks[abs(a)] = self._ranks.get(abs(a), 0) - self._counts[key]
        return self._done[key]

    def _converted(self, expr: Expr) -> int:
        if expr.is_Rational:
            return self.graph.convert(mpq(expr.p, expr.q))
        if expr.is_Add or expr.is_Mul:
            return self._sum([self._term(x) for x in (expr.args if expr.is_Add else [expr])])
        if is_arithmetic(expr):
            return self.graph.power(self._element(expr.base), int(expr.exp))
        if _parts(expr) and self._seen[id(expr)][1] > self._small:
            if self._small or not is_constant(expr):
                return self._call(expr.func, list(map(self._element, expr.args)))
        return self._leaf(expr)

    def _term(self, expr: Expr) -> Term:
        factors = list(map(self._element, sympy.Mul.make_args(expr)))
        sign = -1 if sum(a < 0 for a in factors) % 2 else 1
        return sign, sorted((abs(a) for a in factors if abs(a) != 1), key=self._rank)

    def _rank(self, a: int) -> tuple[int, int]:
        return self._ranks.get(abs(a), 0), abs(a)

    def _sum(self, terms: list[Term]) -> int:
        """A factor that several terms have is taken out, the commonest first."""
        graph, found = self.graph, []
        holders: dict[int, list[int]] = {}
        for k, (_, factors) in enumerate(terms if len(terms) > 1 else ()):
            for a in dict.fromkeys(factors):
                holders.setdefault(a, []).append(k)
        left = dict(enumerate(terms))
        for a in sorted(holders, key=lambda a: (-len(holders[a]), self._rank(a))):
            if len(group := [k for k in holders[a] if k in left]) > 1:
                taken = [left.pop(k) for k in group]
                common = reduce(Counter.__and__, (Counter(factors) for _, factors in taken))
                rests = [(sign, list((Counter(x) - common).elements())) for sign, x in taken]
                found.append(graph.mul(self._product(common.elements()), self._sum(rests)))
        found += [sign * self._product(factors) for sign, factors in left.values()]
        return reduce(graph.add, sorted(found, key=self._rank))

    def _product(self, factors: Iterable[int]) -> int:
        """Reciprocals come last, and so are divisions."""
        nodes = self.graph.nodes
        return reduce(self.graph.mul, sorted(factors, key=lambda a: nodes[a][:2] == (DIV, 1)), 1)
