"""Sums, products, integrals and derivatives, and values put in without capturing their variables."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import sympy
from sympy import Expr
from sympy.core.function import AppliedUndef

from .holding import BINDERS, Maker, filled, held, invites_guess


class Binder(NamedTuple):
    """The outermost level of a sum, a product or an integral. An indefinite one lacks `bounds`."""

    head: type
    body: Expr
    variable: Expr
    bounds: tuple[Expr, ...]

    @staticmethod
    def of(node: Expr) -> Binder:
        *inner, last = node.args
        body = inner[0] if len(inner) == 1 else held(node.func, *inner)
        return Binder(node.func, body, last.args[0], last.args[1:])

    def ranging(self) -> Expr:
        """A new variable, of which only what its range shows is assumed."""
        bounds = [x for x in self.bounds if not invites_guess(x)]
        facts = {}
        if len(bounds) == 2 and self.head is sympy.Integral:
            facts["real"] = all(x.is_extended_real for x in bounds)
            facts["positive"] = all(x.is_extended_nonnegative for x in bounds)
        elif len(bounds) == 2:
            if (length := bounds[1] - bounds[0] + 1).is_Number and length.is_extended_negative:
                bounds = [bounds[1] + 1, bounds[0] - 1]  # it undoes the terms in between
            start = bounds[1] if bounds[0].is_infinite else bounds[0]
            facts = {
                "real": start.is_extended_real,
                "integer": start.is_integer or start.is_infinite,
            }
            facts |= {"positive": bounds[0].is_positive, "nonnegative": bounds[0].is_nonnegative}
        return sympy.Dummy(**{fact: True for fact, holds in facts.items() if holds})

    def rewritten(self, change: Callable[[Expr], Expr]) -> Expr:
        """The body after a change that may rely on assumptions, which may fail in the range."""
        honest, facts = self.ranging(), self.variable.assumptions0.items()
        if not self.bounds or facts <= honest.assumptions0.items():
            return change(self.body)
        return replaced(
            change(replaced(self.body, {self.variable: honest})), {honest: self.variable}
        )

    def node(self, make: Maker = held) -> Expr:
        """Levels of one kind are one node, as in SymPy."""
        inner = self.body.args if self.body.func is self.head else (self.body,)
        return make(self.head, *inner, sympy.Tuple(self.variable, *self.bounds))


class Partial(NamedTuple):
    """A derivative of an undefined function, of these `orders` in its arguments."""

    call: Expr
    orders: tuple[Expr, ...]

    @staticmethod
    def of(node: Expr) -> Partial | None:
        """None for any other node, and where a variable stands in two arguments."""
        if isinstance(node, AppliedUndef):
            return Partial(node, (sympy.S.Zero,) * len(node.args))
        if isinstance(node, sympy.Subs) and (inner := Partial.of(node.expr)):
            values = dict(zip(node.variables, node.point))
            if any(x.free_symbols & set(inner.orders) for x in values):
                return None
            orders = tuple(replaced(k, values) for k in inner.orders)
            return Partial(replaced(inner.call, values), orders)
        if not isinstance(node, sympy.Derivative) or not (inner := Partial.of(node.expr)):
            return None
        counts, arguments = list(inner.orders), inner.call.args
        for v, count in node.variable_count:
            places = [k for k, u in enumerate(arguments) if u == v or (v.is_Symbol and u.has(v))]
            if len(places) != 1 or arguments[places[0]] != v or isinstance(node.expr, sympy.Subs):
                return None
            counts[places[0]] += count
        return Partial(inner.call, tuple(counts))

    def node(self, names: Sequence[Expr]) -> Expr:
        """An argument that cannot be a variable is put in for its one of `names`, or a new name."""
        arguments, values = list(self.call.args), {}
        varied = [k for k, order in enumerate(self.orders) if order != 0]
        for k in varied:
            u, others = arguments[k], [*arguments[:k], *arguments[k + 1 :]]
            if not u._diff_wrt or any(x == u or (u.is_Symbol and x.has(u)) for x in others):
                is_free = names[k].is_Symbol and not any(
                    x.has(names[k]) for x in (*others, *self.orders)
                )
                arguments[k] = names[k] if is_free else sympy.Dummy("xi")
                values[arguments[k]] = u
        call = self.call.func(*arguments)
        found = (
            sympy.diff(call, *((arguments[k], self.orders[k]) for k in varied)) if varied else call
        )
        return sympy.Subs(found, tuple(values), tuple(values.values())) if values else found


def replaced(expr: Expr, images: Mapping[Expr, Expr], make: Maker = held) -> Expr:
    """`expr` with the images of some nodes, all at once. `make` builds each node that changes."""
    return _Replacement(images, make)(expr)


class _Replacement:
    def __init__(self, images: Mapping[Expr, Expr], make: Maker) -> None:
        self.images, self.make = images, make
        self.done = dict(images)

    def __call__(self, node: Expr) -> Expr:
        if not node.args:
            return self.done.get(node, node)
        if node not in self.done:
            self.done[node] = self._rebuilt(node)
        return self.done[node]

    def _rebuilt(self, node: Expr) -> Expr:
        if isinstance(node, BINDERS):
            return self._binder(node)
        if isinstance(node, sympy.Derivative | sympy.Subs):
            return self._derivative(node)
        if isinstance(node, sympy.Piecewise):
            return self._cases(node)
        if isinstance(node, sympy.Idx):
            return node if (label := self(node.label)) is node.label else label
        if bound := _bound(node):
            return self._transform(node, bound)
        parts = [self(part) for part in node.args]
        if all(new is old for new, old in zip(parts, node.args)):
            return node
        return self.make(node.func, *parts)

    def _under(self, binder: Binder) -> tuple[Expr, Expr]:
        """A bound variable and its body. It gets a new name if an image would be captured.

        The image of a call such as q(t) is a function of t, and is meant to be.
        """
        variable, free = binder.variable, binder.body.free_symbols
        images = {x: y for x, y in self.images.items() if x != variable}
        if any(y.has(variable) for x, y in images.items() if x in free and not x.has(variable)):
            fresh = sympy.Dummy(str(variable), **binder.ranging().assumptions0)
            images[variable] = variable = fresh
        if self.make is held or variable != binder.variable or any(x.has(variable) for x in images):
            return variable, replaced(binder.body, images, self.make)
        return variable, binder.rewritten(lambda body: replaced(body, images, self.make))

    def _binder(self, node: Expr) -> Expr:
        head, body, variable, bounds = Binder.of(node)
        bounds = tuple(map(self, bounds))
        if not bounds and variable in self.images:  # an antiderivative, which is taken at the image
            bounds = (self.images[variable],)
        renamed, body = self._under(Binder(head, body, variable, bounds))
        bounds, variable = bounds or (variable,) * (renamed != variable), renamed
        if len(bounds) == 1 and bounds[0].is_Symbol and not body.has(bounds[0]):
            variable, body, bounds = bounds[0], replaced(body, {variable: bounds[0]}), ()
        found = Binder(head, body, variable, bounds)
        return node if found.node() == node else found.node(self.make)

    def _transform(self, node: Expr, bound: set[Expr]) -> Expr:
        """Or any other node that binds variables."""
        images = {x: y for x, y in self.images.items() if x not in bound}
        free = (y for x, y in images.items() if x in node.free_symbols)
        images |= {x: sympy.Dummy(str(x)) for y in free for x in bound & y.free_symbols}
        parts = tuple(replaced(part, images, self.make) for part in node.args)
        if hasattr(node, "transform_variable"):  # which may have the bound one's name
            parts = (*parts[:2], *map(self, node.args[2:]))
        return node if parts == node.args else node.func(*parts)

    def _derivative(self, node: Expr) -> Expr:
        inner = node.expr.expr if isinstance(node.expr, sympy.Derivative) else node.expr
        partial = Partial.of(node)
        if partial and inner not in self.images and node.expr not in self.images:
            call = partial.call.func(*map(self, partial.call.args))
            image = Partial(call, tuple(map(self, partial.orders)))
            return node if image == partial else image.node(inner.args)
        if isinstance(node, sympy.Subs):
            body, values = node.expr, dict[Expr, Expr]()
            for variable, value in zip(node.variables, node.point):
                values[variable] = self(value)
            others = {x: y for x, y in self.images.items() if x not in values}
            if any(x.is_Symbol and y.has(*values) for x, y in others.items()):
                return replaced(body, others | values, self.make)
            return replaced(replaced(body, others, self.make), values, self.make)
        # A variable that has an image keeps a name of its own until the derivative is taken.
        fresh = {v: sympy.Dummy("xi") for v, _ in node.variable_count if self(v) is not v}
        body = replaced(node.expr, {**self.images, **fresh}, self.make)
        counts = [sympy.Tuple(fresh.get(v, v), self(k)) for v, k in node.variable_count]
        if (body, *counts) == node.args:
            return node
        found = self.make(sympy.Derivative, body, *counts)
        values = {name: self(v) for v, name in fresh.items()}
        if (
            values
            and found.has(sympy.Derivative)
            and found == held(sympy.Derivative, body, *counts)
        ):
            if all(x.is_Symbol and not found.has(x) for x in values.values()):
                return filled(found, values)
            return sympy.Subs(found, tuple(values), tuple(values.values()))
        return replaced(found, values, self.make) if values else found

    def _cases(self, node: Expr) -> Expr:
        """A branch that is not taken need not be defined."""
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
        same = pairs == [pair.args for pair in node.args]
        return node if same else self.make(sympy.Piecewise, *(sympy.Tuple(*x) for x in pairs))


def _bound(node: Expr) -> set[Expr]:
    if node.is_Add or node.is_Mul or node.is_Pow or isinstance(node, sympy.MatrixSymbol):
        return set()
    inner = set().union(*(part.free_symbols for part in node.args))
    return {x for x in inner - node.free_symbols if x.is_Symbol}
