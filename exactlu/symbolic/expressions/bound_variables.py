"""Substitution that respects the bound variables of sums, products, integrals and derivatives."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import sympy
from sympy import Expr
from sympy.core.function import AppliedUndef

from .unevaluated import (
    VARIABLE_BINDING_CLASSES,
    NodeBuilder,
    fill_template,
    needs_numeric_sign,
    unevaluated,
)


class Binder(NamedTuple):
    """A sum, product or integral over one variable: the outermost, if SymPy's node has several.

    `head` is its SymPy class. An indefinite integral has no `bounds`.
    """

    head: type
    body: Expr
    variable: Expr
    bounds: tuple[Expr, ...]

    @staticmethod
    def of(node: Expr) -> Binder:
        """Return the outermost level of a SymPy sum, product or integral."""
        *inner, last = node.args
        body = inner[0] if len(inner) == 1 else unevaluated(node.func, *inner)
        return Binder(node.func, body, last.args[0], last.args[1:])

    def dummy_with_range_assumptions(self) -> Expr:
        """Return a fresh symbol to stand for the variable of summation or integration.

        It has only those assumptions that follow from the bounds.
        """
        bounds = [x for x in self.bounds if not needs_numeric_sign(x)]
        facts = {}
        if len(bounds) == 2 and self.head is sympy.Integral:
            facts["real"] = all(x.is_extended_real for x in bounds)
            facts["positive"] = all(x.is_extended_nonnegative for x in bounds)
        elif len(bounds) == 2:
            length = bounds[1] - bounds[0] + 1
            if length.is_Number and length.is_extended_negative:
                # A reversed range stands for the inverse of the terms between its bounds.
                bounds = [bounds[1] + 1, bounds[0] - 1]
            start = bounds[1] if bounds[0].is_infinite else bounds[0]
            facts = {
                "real": start.is_extended_real,
                "integer": start.is_integer or start.is_infinite,
            }
            facts |= {"positive": bounds[0].is_positive, "nonnegative": bounds[0].is_nonnegative}
        return sympy.Dummy(**{fact: True for fact, holds in facts.items() if holds})

    def rewrite_body(self, change: Callable[[Expr], Expr]) -> Expr:
        """Return the summand, factor or integrand after the function `change` is applied to it.

        The change sees only those assumptions on the variable that hold throughout its range.
        """
        in_range = self.dummy_with_range_assumptions()
        if not self.bounds or self.variable.assumptions0.items() <= in_range.assumptions0.items():
            return change(self.body)
        changed = change(replace_nodes(self.body, {self.variable: in_range}))
        return replace_nodes(changed, {in_range: self.variable})

    def to_sympy(self, make: NodeBuilder = unevaluated) -> Expr:
        """Return this as a SymPy node. Nested levels of one kind become one node, as in SymPy."""
        inner = self.body.args if self.body.func is self.head else (self.body,)
        return make(self.head, *inner, sympy.Tuple(self.variable, *self.bounds))


class PartialDerivative(NamedTuple):
    """A partial derivative of the undefined function in `call`, of these `orders` in its arguments."""

    call: Expr
    orders: tuple[Expr, ...]

    @staticmethod
    def of(node: Expr) -> PartialDerivative | None:
        """Return a node as a partial derivative, of order 0 if it is a plain call.

        None for any other node, and where a variable stands in two arguments.
        """
        if isinstance(node, AppliedUndef):
            return PartialDerivative(node, (sympy.S.Zero,) * len(node.args))
        if isinstance(node, sympy.Subs) and (inner := PartialDerivative.of(node.expr)):
            values = dict(zip(node.variables, node.point))
            if any(x.free_symbols & set(inner.orders) for x in values):
                return None
            orders = tuple(replace_nodes(k, values) for k in inner.orders)
            return PartialDerivative(replace_nodes(inner.call, values), orders)
        if not isinstance(node, sympy.Derivative) or not (inner := PartialDerivative.of(node.expr)):
            return None
        counts, arguments = list(inner.orders), inner.call.args
        for v, count in node.variable_count:
            places = [k for k, u in enumerate(arguments) if u == v or (v.is_Symbol and u.has(v))]
            if len(places) != 1 or arguments[places[0]] != v or isinstance(node.expr, sympy.Subs):
                return None
            counts[places[0]] += count
        return PartialDerivative(inner.call, tuple(counts))

    def to_sympy(self, names: Sequence[Expr]) -> Expr:
        """Return this as a SymPy node.

        If argument k cannot be a variable of differentiation, the derivative is taken by
        `names[k]` or a new symbol, and a `Subs` puts the argument in.
        """
        arguments = list(self.call.args)
        values = {}
        varied = [k for k, order in enumerate(self.orders) if order != 0]
        for k in varied:
            u = arguments[k]
            others = [*arguments[:k], *arguments[k + 1 :]]
            if not u._diff_wrt or any(x == u or (u.is_Symbol and x.has(u)) for x in others):
                is_free = names[k].is_Symbol and not any(
                    x.has(names[k]) for x in (*others, *self.orders)
                )
                arguments[k] = names[k] if is_free else sympy.Dummy("xi")
                values[arguments[k]] = u
        derivative = self.call.func(*arguments)
        if varied:
            derivative = sympy.diff(derivative, *((arguments[k], self.orders[k]) for k in varied))
        if values:
            return sympy.Subs(derivative, tuple(values), tuple(values.values()))
        return derivative


def replace_nodes(expr: Expr, images: Mapping[Expr, Expr], make: NodeBuilder = unevaluated) -> Expr:
    """Return `expr` with each key of `images` replaced by its value, all at once.

    No bound variable is captured. `make` builds each node that changes.
    """
    return _Substitution(images, make)(expr)


class _Substitution:
    """A function that replaces the keys of `images` in an expression, and caches each node."""

    def __init__(self, images: Mapping[Expr, Expr], make: NodeBuilder) -> None:
        self.replacements, self.build_node = images, make
        self._cache = dict(images)

    def __call__(self, node: Expr) -> Expr:
        if not node.args:
            return self._cache.get(node, node)
        if node not in self._cache:
            self._cache[node] = self._substitute(node)
        return self._cache[node]

    def _substitute(self, node: Expr) -> Expr:
        """Return a node that has arguments after the substitution, without looking in the cache."""
        if isinstance(node, VARIABLE_BINDING_CLASSES):
            return self._substitute_in_binder(node)
        if isinstance(node, sympy.Derivative | sympy.Subs):
            return self._substitute_in_derivative(node)
        if isinstance(node, sympy.Piecewise):
            return self._substitute_in_piecewise(node)
        if isinstance(node, sympy.Idx):
            label = self(node.label)
            return node if label is node.label else label
        if bound := _bound_symbols(node):
            return self._substitute_in_transform(node, bound)
        arguments = [self(argument) for argument in node.args]
        if all(new is old for new, old in zip(arguments, node.args)):
            return node
        return self.build_node(node.func, *arguments)

    def _substitute_in_binder_body(self, binder: Binder) -> tuple[Expr, Expr]:
        """Return the bound variable and the body of a binder after the substitution.

        The variable gets a new name if it would capture a symbol of an image. The image of a call
        such as q(t) is meant to be a function of t, so that is no capture.
        """
        variable = binder.variable
        free = binder.body.free_symbols
        images = {x: y for x, y in self.replacements.items() if x != variable}
        if any(y.has(variable) for x, y in images.items() if x in free and not x.has(variable)):
            fresh = sympy.Dummy(str(variable), **binder.dummy_with_range_assumptions().assumptions0)
            images[variable] = fresh
            variable = fresh
        if (
            self.build_node is unevaluated
            or variable != binder.variable
            or any(x.has(variable) for x in images)
        ):
            return variable, replace_nodes(binder.body, images, self.build_node)
        return variable, binder.rewrite_body(
            lambda body: replace_nodes(body, images, self.build_node)
        )

    def _substitute_in_binder(self, node: Expr) -> Expr:
        """Return a sum, a product or an integral after the substitution."""
        head, body, variable, bounds = Binder.of(node)
        bounds = tuple(map(self, bounds))
        if (
            not bounds and variable in self.replacements
        ):  # an antiderivative, which is taken at the image
            bounds = (self.replacements[variable],)
        renamed, body = self._substitute_in_binder_body(Binder(head, body, variable, bounds))
        if not bounds and renamed != variable:
            bounds = (variable,)
        variable = renamed
        if len(bounds) == 1 and bounds[0].is_Symbol and not body.has(bounds[0]):
            # An antiderivative at a new symbol is an indefinite integral in that symbol.
            body = replace_nodes(body, {variable: bounds[0]})
            variable = bounds[0]
            bounds = ()
        binder = Binder(head, body, variable, bounds)
        return node if binder.to_sympy() == node else binder.to_sympy(self.build_node)

    def _substitute_in_transform(self, node: Expr, bound: set[Expr]) -> Expr:
        """Return an integral transform, or another node that binds `bound`, after the substitution."""
        images = {x: y for x, y in self.replacements.items() if x not in bound}
        free = (y for x, y in images.items() if x in node.free_symbols)
        images |= {x: sympy.Dummy(str(x)) for y in free for x in bound & y.free_symbols}
        arguments = tuple(
            replace_nodes(argument, images, self.build_node) for argument in node.args
        )
        if hasattr(node, "transform_variable"):  # It may have the same name as the bound variable.
            arguments = (*arguments[:2], *map(self, node.args[2:]))
        return node if arguments == node.args else node.func(*arguments)

    def _substitute_in_derivative(self, node: Expr) -> Expr:
        """Return a `Derivative` or a `Subs` after the substitution."""
        inner = node.expr.expr if isinstance(node.expr, sympy.Derivative) else node.expr
        partial = PartialDerivative.of(node)
        if partial and inner not in self.replacements and node.expr not in self.replacements:
            call = partial.call.func(*map(self, partial.call.args))
            image = PartialDerivative(call, tuple(map(self, partial.orders)))
            return node if image == partial else image.to_sympy(inner.args)
        if isinstance(node, sympy.Subs):
            return self._substitute_in_subs(node)
        return self._substitute_in_general_derivative(node)

    def _substitute_in_subs(self, node: Expr) -> Expr:
        """Return the body of a `Subs` after both its own substitution and this one."""
        values = dict(zip(node.variables, map(self, node.point)))
        others = {x: y for x, y in self.replacements.items() if x not in values}
        if any(x.is_Symbol and y.has(*values) for x, y in others.items()):
            return replace_nodes(node.expr, others | values, self.build_node)
        return replace_nodes(
            replace_nodes(node.expr, others, self.build_node), values, self.build_node
        )

    def _substitute_in_general_derivative(self, node: Expr) -> Expr:
        """Return the `Derivative` of any expression after the substitution."""
        # A variable that has an image keeps a name of its own until the derivative is taken.
        fresh = {v: sympy.Dummy("xi") for v, _ in node.variable_count if self(v) is not v}
        body = replace_nodes(node.expr, {**self.replacements, **fresh}, self.build_node)
        counts = [sympy.Tuple(fresh.get(v, v), self(k)) for v, k in node.variable_count]
        if (body, *counts) == node.args:
            return node
        derivative = self.build_node(sympy.Derivative, body, *counts)
        values = {name: self(v) for v, name in fresh.items()}
        if (
            values
            and derivative.has(sympy.Derivative)
            and derivative == unevaluated(sympy.Derivative, body, *counts)
        ):
            if all(x.is_Symbol and not derivative.has(x) for x in values.values()):
                return fill_template(derivative, values)
            return sympy.Subs(derivative, tuple(values), tuple(values.values()))
        return replace_nodes(derivative, values, self.build_node) if values else derivative

    def _substitute_in_piecewise(self, node: Expr) -> Expr:
        """Return a `Piecewise` after the substitution.

        A branch that is not taken need not be defined.
        """
        pairs = []
        for pair in node.args:
            if (condition := self(pair.cond)) is not sympy.false:
                pairs.append((self(pair.expr), condition))
            if condition is sympy.true:
                break
        if not pairs:
            return sympy.nan
        if pairs[0][1] is sympy.true:
            return pairs[0][0]
        is_unchanged = pairs == [pair.args for pair in node.args]
        if is_unchanged:
            return node
        return self.build_node(sympy.Piecewise, *(sympy.Tuple(*pair) for pair in pairs))


def _bound_symbols(node: Expr) -> set[Expr]:
    """Return the symbols that are free in a node's arguments, but not in the node."""
    if node.is_Add or node.is_Mul or node.is_Pow or isinstance(node, sympy.MatrixSymbol):
        return set()
    inner = set().union(*(argument.free_symbols for argument in node.args))
    return {x for x in inner - node.free_symbols if x.is_Symbol}
