"""Entries as formulas."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import reduce
from typing import cast

import sympy
from gmpy2 import mpq
from sympy import Expr

from ...domains.domain import Domain
from ...domains.rationals import RATIONALS
from ...domains.ring import Element, T
from ...domains.trees import not_in
from ...errors import InputError, UndecidableError, located, quoted
from ...symbolic.expressions.holding import is_arithmetic
from ...symbolic.expressions.unknowns import has_units, is_constant
from ...symbolic.expressions.vocabulary import FUNCTIONS
from ...symbolic.formulas.converting import Converter
from ...symbolic.formulas.formula_field import Formulas
from ...symbolic.formulas.graph import Graph
from ...symbolic.formulas.provisos import poles_of_call
from ...symbolic.formulas.witnesses import defined_call
from ...symbolic.functions.catalog import RECORDS
from ...symbolic.proofs.evaluating import evaluated
from ...syntax.parser import Node
from ..generators import expression_of, require_member, require_no_pole
from ..names import Names
from ..preparing import Preparation
from ..reading import Reading
from ..values import is_expression

_EXTREMES = (sympy.Max, sympy.Min)


class Intake:
    """Checks expressions and trees as it adds them to `domain`. `asked` is the field of the entries."""

    def __init__(self, domain: Formulas, asked: Domain | None, reading: Reading) -> None:
        self.domain, self.graph, self._asked, self._reading = domain, domain.graph, asked, reading
        self.convert = Converter(self.graph, self._leaf, call=self.call)
        self._preparation = Preparation(reading.floats)
        self._assigned: dict[str, int] = {}
        self._checked: set[int] = set()

    def _leaf(self, piece: Expr) -> int:
        if isinstance(piece, sympy.Symbol) and piece.name in self._assigned:
            return self._assigned[piece.name]
        if piece in self.graph.leaves:
            return self.graph.leaves[piece]
        prepared = self._preparation.entry(piece)
        require_member(prepared, self._asked, self._reading)
        require_no_pole(prepared)
        return self.graph.leaf(piece) if prepared == piece else self.domain.convert(prepared)

    def assign(self, name: str, tree: Node, names: Names) -> None:
        if name in self._assigned or name in names.symbols:
            raise InputError(f"{quoted(name)} has a meaning already. Give each step its own name.")
        self._assigned[name] = self.tree(tree, names)

    def tree(self, node: Node, names: Names) -> int:
        """With its operations as they stand."""
        graph, kind = self.graph, node.kind
        if kind == "add":
            return reduce(graph.add, (self.tree(part, names) for part in node.parts))
        if kind == "negate":
            return -self.tree(node.parts[0], names)
        if kind == "multiply":
            found = 1
            for part in node.parts:
                divides = part.kind == "invert"
                factor = self.tree(part.parts[0] if divides else part, names)
                found = (graph.div if divides else graph.mul)(found, factor)
            return found
        if kind == "name" and node.value in self._assigned:
            return self._assigned[node.value]
        if kind == "power" and node.parts[1].kind == "number" and node.parts[1].value % 1 == 0:
            return graph.power(self.tree(node.parts[0], names), int(node.parts[1].value))
        used = {x.value for x in node.walk() if x.kind in ("name", "symbol")}
        if unknown := used - self._assigned.keys() - names.symbols.keys() - names.constants.keys():
            raise InputError(
                f"{quoted(min(unknown))} is neither one of the symbols nor an earlier step. Correct it."
            )
        if used.isdisjoint(self._assigned):
            return self.convert(names.expression(node))
        head, count = sympy.Pow if kind == "power" else FUNCTIONS.get(node.value), len(node.parts)
        if (
            head is not sympy.Pow
            and (head, min(count, 2) if head in _EXTREMES else count) not in RECORDS
        ):
            raise InputError(
                "only a known function can have a step among its arguments. Correct it."
            )
        return self.call(cast(type, head), [self.tree(part, names) for part in node.parts])

    def call(self, head: type, parts: list[int]) -> int:
        """A known function of formulas, or a power. Its poles are left to `require_defined`."""
        graph = self.graph
        if head is sympy.Pow and (k := graph.number(parts[1])) is not None and k.denominator == 1:
            return graph.power(parts[0], int(k))
        if graph.characteristic or (self._asked is RATIONALS and not self._reading.may_extend):
            raise not_in(self._asked or cast(Domain, self.domain), f"{head.__name__}(...)")
        if any(map(self.domain.is_long, parts)):
            return graph.call(head, parts)
        with defined_call(head):
            return self.convert(evaluated(head, *map(self.domain.to_value, parts)))

    def require_defined(self, a: int) -> int:
        """Once all leaves are known. Raises `ZeroDivisionError` for a zero in disguise."""
        divisors = self.graph.divisors([a], self._checked)
        new = self.graph.cone([a], self._checked)
        self._checked.update(new)
        for pole in (x for k in new for x in poles_of_call(self.domain.shared.nesting, k, True)):
            with suppress(UndecidableError):  # then the answers hold where the entry is defined
                if not self.domain.is_ever_nonzero(self.convert(pole)):
                    raise ZeroDivisionError
        if not all(map(self.domain.is_ever_nonzero, divisors)):
            raise ZeroDivisionError
        return a


def interpret_formulas(
    values: Sequence[object], asked: Domain | None, reading: Reading
) -> tuple[Domain, list[Element]] | None:
    """`interpret_expressions` with nothing multiplied out, or None if there are no symbols."""
    domain = Formulas(asked.characteristic, asked) if asked else Formulas(0)
    intake = Intake(domain, asked, reading)
    intake.convert.survey(filter(is_expression, values))
    steps = reading.steps or ()
    trees = [x for x in (*values, *(tree for _, tree in steps)) if isinstance(x, Node)]
    names = Names([*trees, *intake.convert.pieces] if trees else [], reading)

    def element(value: object) -> int:
        if isinstance(value, mpq):
            return domain.convert(value)
        if isinstance(value, Node) and reading.steps is not None:
            return intake.tree(value, names)
        a = intake.convert(expr := expression_of(value, names))
        if not domain.characteristic and domain.graph.sizes[abs(a)] > 1 and not domain.is_long(a):
            typed.append((a, expr))
        return a

    typed: list[tuple[int, Expr]] = []
    for name, tree in steps:
        try:
            _dividing(intake.assign)(name, tree, names)
        except InputError as error:
            raise located(error, f"In the step {quoted(name)}") from None
    elements = domain.graph.literally(reading.each, _dividing(element), values)
    if not isinstance(asked, Formulas) and reading.steps is None and _is_plain(domain, elements):
        return None
    reading.each(_dividing(intake.require_defined), elements)
    for a, expr in typed:
        if _is_kept(expr, domain.graph):
            domain.shared.nesting.remember(a, expr)
    return cast(Domain, domain), cast("list[Element]", list(map(domain.simplify, elements)))


def _is_kept(expr: Expr, graph: Graph) -> bool:
    """Whether its pieces have needed no preparation."""
    if is_arithmetic(expr):
        return all(_is_kept(part, graph) for part in expr.args)
    return expr.is_Rational or expr in graph.leaves


def _dividing(function: Callable[..., T]) -> Callable[..., T]:
    def checked(*arguments: object) -> T:
        try:
            return function(*arguments)
        except ZeroDivisionError:
            raise InputError("the entry divides by zero. Correct the denominator.") from None

    return checked


def _is_plain(domain: Formulas, elements: Sequence[int]) -> bool:
    if any(not is_constant(x) or has_units(x) for x in domain.graph.leaves):
        return False
    return not any(map(domain.is_sprawling, elements))
