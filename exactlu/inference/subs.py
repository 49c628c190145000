"""Values put in for symbols."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import sympy
from sympy import Expr, Symbol
from sympy.matrices.expressions.matexpr import MatrixElement

from ..domains.domain import Domain
from ..domains.gf import finite_field
from ..domains.rationals import RATIONALS
from ..domains.ring import Element
from ..errors import InputError, located, quoted
from ..symbolic.enclosures.balls import enclose
from ..symbolic.enclosures.precision import FIRST_PRECISION, excludes_zero
from ..symbolic.expressions.binding import replaced
from ..symbolic.expressions.holding import BINDERS, has_irrational, held
from ..symbolic.expressions.printing import expression_text
from ..symbolic.expressions.unknowns import is_indexed, is_undefined, name_of, unknowns
from ..symbolic.proofs.evaluating import evaluated
from ..symbolic.proofs.proving import proves_zero
from .entries import interpret
from .floats import FloatRule
from .reading import Reading
from .scalars import finite_element
from .unification import unify


class Substitution:
    """A map from the elements of a field to expressions. `base` is their finite field, if any.

    Names that the field does not have are passed over, so one dict serves all of a result's parts.
    """

    def __init__(
        self,
        domain: Domain,
        values: Mapping[Any, object],
        floats: str = "short",
        expand: bool = True,
    ) -> None:
        self.domain, self.base = domain, _base(domain, values)
        self.symbols: dict[Expr, Expr] = {}
        self.others: dict[Expr, Expr] = {}  # such as q(t)
        symbols, by_name = domain.symbols(), dict[str, list[Symbol]]()
        for symbol in symbols:
            by_name.setdefault(symbol.name, []).append(symbol)
        for key, given in values.items():
            if not isinstance(key, str | sympy.Expr):
                raise InputError(
                    f"{quoted(repr(key))} is no symbol. Key the values by symbol or by name."
                )
            try:
                found, (element,) = interpret(
                    [given],
                    Reading(self.base, FloatRule(floats), symbols=symbols, expand=expand),
                )
            except InputError as error:
                raise located(error, f"the value of {key}") from None
            value = sympy.sympify(found.to_value(element), strict=True)
            if isinstance(key, str) or key.is_Symbol:
                twins = by_name.get(key if isinstance(key, str) else key.name, [])
                chosen: list[Expr] = [x for x in twins if x == key] or [*twins]
                self.symbols |= dict.fromkeys(chosen, value)
            else:
                self.others[key] = value
        self.images = self.symbols | self.others
        # The symbols of a value have other names until the end, so that all goes in at once. In the
        # value of q(t) or X[t], though, t is the argument.
        self.kept: dict[Expr, Expr] = {}
        self.entries: dict[Expr, Expr] = {}
        for key, value in list(self.others.items()):
            own = {x for x in unknowns(key) if isinstance(x, Symbol)}
            self.others[key] = self._hidden(value, own)
            if (is_indexed(key) or is_undefined(key)) and not own:
                self.entries[key] = self.others[key]
        if self.entries:
            self.symbols = {x: self._hidden(y, set()) for x, y in self.symbols.items()}

    def _hidden(self, value: Expr, own: set[Symbol]) -> Expr:
        free = (x for x in unknowns(value) - own if x in value.free_symbols or not x.free_symbols)
        names = {x: sympy.Dummy(str(x), **x.assumptions0) for x in free}
        self.kept |= {dummy: x for x, dummy in names.items()}
        return replaced(value, names)

    def __call__(self, a: Element) -> Expr:
        return self.into(self.domain.to_value(a))

    def into(self, expr: Expr) -> Expr:
        try:
            if self.base is None:
                return self._put(expr)
            # SymPy would cancel 7/7, which is 0/0 modulo 7.
            top, bottom = map(self._put, sympy.fraction(expr))
            return held(sympy.Mul, top, held(sympy.Pow, bottom, -1))
        except InputError:
            raise
        except (TypeError, ValueError, ArithmeticError):  # as for the larger of two complex numbers
            shown = quoted(expression_text(expr))
            raise InputError(f"{shown} is not defined at these values. Give others.") from None

    def _put(self, expr: Expr) -> Expr:
        """Calls come first, so that their derivatives are taken before the symbols have values."""
        has_terms = expr.has(*BINDERS, sympy.Indexed, MatrixElement)
        if self.others:
            short = {
                x: evaluated(x.func, *x.args)
                for x in expr.atoms(sympy.Sum, sympy.Product)
                if not any(key.has(*x.variables) for key in self.others)
            }
            for node in expr.atoms(sympy.Sum, sympy.Product) - short.keys():
                self._require_one_key(node)
            expr = replaced(replaced(expr, short, _defined), self.others, _defined)
        for node in expr.atoms(sympy.Derivative, sympy.Integral):
            self._require_apart(node)
        expr = replaced(expr, self.symbols, _defined)
        if self.entries and has_terms:  # only now are the indices known
            expr = replaced(expr, self.entries, _defined)
            for node in expr.atoms(*BINDERS):
                self._require_reached(node)
        return replaced(expr, self.kept, _defined) if self.kept else expr

    def _require_apart(self, node: Expr) -> None:
        images = {x: self.symbols.get(x, x) for x in node.free_symbols}
        for v in images.keys() & {x.args[0] for x in node.args[1:]}:
            if any(images[v].free_symbols & images[x].free_symbols for x in images.keys() - {v}):
                if any(x != image for x, image in images.items()) and isinstance(v, sympy.Symbol):
                    raise InputError(
                        f"In {quoted(expression_text(node))}, these values would mix {v} with "
                        "another variable. Give them different names."
                    )

    def _require_one_key(self, node: Expr) -> None:
        general = [name_of(x) for x in self.others if x.has(*node.variables)]
        if sum(name_of(x) in general for x in self.others) > len(set(general)):
            raise InputError(
                f"In {quoted(expression_text(node))}, a term could get two values. Give the general "
                "term or single ones, not both."
            )

    def _require_reached(self, node: Expr) -> None:
        given = {name_of(x) for x in self.entries}
        for x in unknowns(node):
            if (
                name_of(x) in given
                and not isinstance(node, sympy.Integral)
                and x.has(*node.variables)
            ):
                raise InputError(
                    f"{quoted(expression_text(node))} may have the entries that are given values "
                    "among its terms. Give its bounds small values too."
                )


def _defined(head: type, *parts: Expr) -> Expr:
    """Or a zero in disguise could cancel, above and below the line."""
    if head is sympy.Pow and parts[1].is_Rational and parts[1] < 0 and has_irrational(parts[0]):
        if not excludes_zero(enclose(parts[0], FIRST_PRECISION)) and proves_zero(parts[0]):
            return sympy.zoo
    return evaluated(head, *parts)


def _base(domain: Domain, values: Mapping[Any, object]) -> Domain | None:
    base = finite_field(domain.characteristic) if domain.characteristic else None
    for finite in filter(None, map(finite_element, values.values())):
        base = unify(base or RATIONALS, finite[0])
    if base is not None and base.is_closed:
        raise InputError(
            f"Symbols cannot stand for elements of {base}. Build the matrix over it, with a as the "
            "symbol."
        )
    return base
