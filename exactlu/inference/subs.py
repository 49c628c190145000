"""Values put in for symbols."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import sympy
from sympy import Expr

from ..domains.domain import Domain
from ..domains.gf import finite_field
from ..domains.rationals import RATIONALS
from ..domains.ring import Element
from ..errors import InputError, located, quoted
from ..symbolic.expressions.printing import expression_text
from .entries import common_field, interpret
from .reading import Reading
from .scalars import finite_element

_BINDING = (sympy.Derivative, sympy.Subs, sympy.Integral, sympy.Sum, sympy.Product, sympy.Limit)


class Substitution:
    """A map from the elements of a field to expressions. `base` is their finite field, if any.

    Names that the field does not have are passed over, so one dict serves all of a result's parts.
    """

    def __init__(self, domain: Domain, values: Mapping[Any, object]) -> None:
        self.domain, self.base = domain, _base(domain, values)
        self.symbols: dict[Expr, Expr] = {}
        self.others: dict[Expr, Expr] = {}  # such as q(t)
        for key, given in values.items():
            if not isinstance(key, str | sympy.Expr):
                raise InputError(
                    f"{quoted(repr(key))} is no symbol. Key the values by symbol or by name."
                )
            try:
                found, (element,) = interpret([given], Reading(self.base, symbols=domain.symbols()))
            except InputError as error:
                raise located(error, f"the value of {key}") from None
            value = sympy.sympify(found.to_value(element), strict=True)
            if isinstance(key, str) or key.is_Symbol:
                twins = [x for x in domain.symbols() if x.name == getattr(key, "name", key)]
                chosen: list[Expr] = [x for x in twins if x == key] or [*twins]
                self.symbols |= dict.fromkeys(chosen, value)
            else:
                self.others[key] = value
        # In the value of q(t), t is the function's argument. Its other symbols are left as they are.
        for key, value in self.others.items():
            kept = {x: sympy.Dummy() for x in value.free_symbols - key.free_symbols}
            self.others[key] = value.xreplace(kept)
            self.symbols |= {dummy: x for x, dummy in kept.items()}

    def __call__(self, a: Element) -> Expr:
        expr = self.domain.to_value(a)
        try:
            if self.others:
                expr = expr.xreplace(self.others).doit(integrals=False)
            if self.base is None:
                return self._put(expr)
            # SymPy would cancel 7/7, which is 0/0 modulo 7.
            top, bottom = map(self._put, sympy.fraction(expr))
            return sympy.Mul(top, sympy.Pow(bottom, -1, evaluate=False), evaluate=False)
        except InputError:
            raise
        except (TypeError, ValueError):  # as for the larger of two complex numbers
            shown = quoted(expression_text(expr))
            raise InputError(f"{shown} is not defined at these values. Give others.") from None

    def _put(self, expr: Expr) -> Expr:
        inner = {root: root for root in expr.atoms(sympy.CRootOf)}  # its variable is its own
        inner |= {node: self._put_under(node) for node in expr.atoms(*_BINDING)}
        return expr.xreplace(self.symbols | inner)

    def _put_under(self, node: Expr) -> Expr:
        """In a derivative, a sum or an integral, whose own variables must stay apart from others."""
        images = {x: self.symbols.get(x, x) for x in node.free_symbols}
        if all(x == image for x, image in images.items()):
            return node
        varied = {v for x in node.atoms(sympy.Derivative, sympy.Integral) for v in x.variables}
        for v in varied & images.keys():
            if any(images[v].free_symbols & images[x].free_symbols for x in images.keys() - {v}):
                raise InputError(
                    f"In {quoted(expression_text(node))}, these values would mix {v} with another "
                    "variable. Give them different names."
                )
        fresh = {x: sympy.Dummy(x.name, **x.assumptions0) for x in node.atoms(sympy.Symbol)}
        node = node.xreplace(fresh)
        for x, image in images.items():
            node = node.subs(fresh[x], image)
        unused = fresh.keys() - node.free_symbols  # a bound variable gets its name back if it can
        return node.xreplace({fresh[x]: x for x in unused}).doit(integrals=False)


def _base(domain: Domain, values: Mapping[Any, object]) -> Domain | None:
    base = finite_field(domain.characteristic) if domain.characteristic else None
    for finite in filter(None, map(finite_element, values.values())):
        base = common_field(base or RATIONALS, finite[0])
    if base is not None and base.is_closed:
        raise InputError(
            f"Symbols cannot stand for elements of {base}. Build the matrix over it, with a as the "
            "symbol."
        )
    return base
