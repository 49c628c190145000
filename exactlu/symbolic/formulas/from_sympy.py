"""Conversion of SymPy expressions, which may share their parts, to a graph with few operations."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import reduce

import sympy
from gmpy2 import mpq
from sympy import Expr

from ..expressions.unevaluated import is_arithmetic
from ..expressions.unknowns import is_constant
from ..functions.catalog import function_info_of
from .graph import DIV, MAX_TREE_SIZE, Graph

MAX_NODES_TO_WALK_AS_TREE = 200  # an expression of up to this many nodes may be walked as a tree
SignAndFactors = tuple[int, list[int]]  # a sign, and the factors as positive elements


def _convertible_arguments(expr: Expr) -> Sequence[Expr]:
    """Return the arguments of a sum, product, power or known function, and otherwise none."""
    if not expr.args or expr.is_Add or expr.is_Mul or expr.is_Pow:
        return expr.args
    is_known = function_info_of(expr)[0] and all(isinstance(x, sympy.Expr) for x in expr.args)
    return expr.args if is_known else ()


class SympyToGraph:
    """A converter from SymPy expressions to the elements of a graph.

    `leaf` returns the element for an expression that is not taken apart, which includes a call of
    up to `max_leaf_size` nodes. `call` returns the element for a larger call. The terms and factors
    that occur most often are combined first, so that more is shared.
    """

    def __init__(
        self,
        graph: Graph,
        leaf: Callable[[Expr], int],
        max_leaf_size: int = MAX_NODES_TO_WALK_AS_TREE,
        call: Callable[[type, list[int]], int] | None = None,
    ) -> None:
        self._call = call or graph.call
        self.graph, self._leaf, self._max_leaf_size = graph, leaf, max_leaf_size
        self.leaves: dict[Expr, None] = {}
        self._surveyed: dict[int, tuple[Expr, int]] = {}  # id -> the expression and its size
        self._occurrences = Counter[Hashable]()
        self._priorities: dict[int, int] = {}
        self._elements: dict[Hashable, int] = {}
        self._pending_large: list[Expr] = []

    def count_subexpressions(self, exprs: Iterable[Expr]) -> None:
        """Record the size of each subexpression and how often it occurs, without recursion."""
        seen, stack = self._surveyed, list(exprs)
        while stack:
            if id(expr := stack[-1]) in seen:
                stack.pop()
            elif waiting := [x for x in _convertible_arguments(expr) if id(x) not in seen]:
                stack += waiting
            else:
                parts = _convertible_arguments(stack.pop())
                size = min(1 + sum(seen[id(x)][1] for x in parts), MAX_TREE_SIZE)
                seen[id(expr)] = expr, size
                self._occurrences.update(map(self._cache_key, parts))
                if size > MAX_NODES_TO_WALK_AS_TREE:
                    self._pending_large.append(expr)
                elif not parts:
                    self.leaves[expr] = None

    def _cache_key(self, expr: Expr) -> Hashable:
        """Return a cache key: the expression if it is small, and otherwise its id.

        SymPy compares expressions as trees, which takes exponential time on shared ones.
        """
        return expr if self._surveyed[id(expr)][1] <= MAX_NODES_TO_WALK_AS_TREE else id(expr)

    def __call__(self, expr: Expr) -> int:
        """Return the element for an expression. May raise `ZeroDivisionError`."""
        self.count_subexpressions([expr])
        if self._surveyed[id(expr)][1] > MAX_NODES_TO_WALK_AS_TREE:
            large, self._pending_large = self._pending_large, []
            for part in large:  # from the inside, so that no recursion is deep
                self._cached_element(part)
        return self._cached_element(expr)

    def _cached_element(self, expr: Expr) -> int:
        """Return the graph element for an expression, from the cache if it is there.

        `count_subexpressions` must have seen the expression.
        """
        if (key := self._cache_key(expr)) not in self._elements:
            a = self._elements[key] = self._new_element(expr)
            self._priorities[abs(a)] = self._priorities.get(abs(a), 0) - self._occurrences[key]
        return self._elements[key]

    def _new_element(self, expr: Expr) -> int:
        """Build the graph element for an expression that has not been converted before.

        `count_subexpressions` must have seen the expression.
        """
        if expr.is_Rational:
            return self.graph.convert(mpq(expr.p, expr.q))
        if expr.is_Add:
            return self._sum_with_common_factors_out(
                [self._sign_and_factors(term) for term in expr.args]
            )
        if expr.is_Mul:
            return self._sum_with_common_factors_out([self._sign_and_factors(expr)])
        if is_arithmetic(expr):
            return self.graph.power(self._cached_element(expr.base), int(expr.exp))
        if _convertible_arguments(expr) and self._surveyed[id(expr)][1] > self._max_leaf_size:
            if self._max_leaf_size or not is_constant(expr):
                return self._call(expr.func, list(map(self._cached_element, expr.args)))
        return self._leaf(expr)

    def _sign_and_factors(self, expr: Expr) -> SignAndFactors:
        """Return the sign of a product and its factors, the most frequent first."""
        factors = list(map(self._cached_element, sympy.Mul.make_args(expr)))
        sign = -1 if sum(a < 0 for a in factors) % 2 else 1
        return sign, sorted((abs(a) for a in factors if abs(a) != 1), key=self._frequency_sort_key)

    def _frequency_sort_key(self, a: int) -> tuple[int, int]:
        """Return the sort key that puts the most frequent elements first."""
        return self._priorities.get(abs(a), 0), abs(a)

    def _sum_with_common_factors_out(self, terms: list[SignAndFactors]) -> int:
        """Return the sum of terms. Factors of several terms are taken out, the commonest first."""
        graph = self.graph
        summands = []
        terms_with_factor: dict[int, list[int]] = {}
        for k, (_, factors) in enumerate(terms if len(terms) > 1 else ()):
            for a in dict.fromkeys(factors):
                terms_with_factor.setdefault(a, []).append(k)
        remaining = dict(enumerate(terms))
        for a in sorted(
            terms_with_factor,
            key=lambda a: (-len(terms_with_factor[a]), self._frequency_sort_key(a)),
        ):
            group = [k for k in terms_with_factor[a] if k in remaining]
            if len(group) > 1:
                taken = [remaining.pop(k) for k in group]
                common = reduce(Counter.__and__, (Counter(factors) for _, factors in taken))
                cofactors = [(sign, list((Counter(x) - common).elements())) for sign, x in taken]
                summands.append(
                    graph.mul(
                        self._product(common.elements()),
                        self._sum_with_common_factors_out(cofactors),
                    )
                )
        summands += [sign * self._product(factors) for sign, factors in remaining.values()]
        return reduce(graph.add, sorted(summands, key=self._frequency_sort_key))

    def _product(self, factors: Iterable[int]) -> int:
        """Return the product. Reciprocals are multiplied last, so that they become divisions."""
        nodes = self.graph.nodes
        return reduce(self.graph.mul, sorted(factors, key=lambda a: nodes[a][:2] == (DIV, 1)), 1)
