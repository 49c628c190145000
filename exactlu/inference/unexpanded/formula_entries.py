"""Reading the entries of a matrix as formulas."""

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
from ...domains.trees import not_in_domain_error
from ...errors import InputError, UndecidableError, error_with_place, quoted
from ...symbolic.expressions.function_names import FUNCTIONS_BY_NAME
from ...symbolic.expressions.unevaluated import is_arithmetic
from ...symbolic.expressions.unknowns import has_units, is_constant
from ...symbolic.formulas.conditions import poles_of_call
from ...symbolic.formulas.formula_field import Formulas
from ...symbolic.formulas.from_sympy import SympyToGraph
from ...symbolic.formulas.graph import Graph
from ...symbolic.formulas.zero_test import evaluation_errors_as_input_error
from ...symbolic.functions.catalog import KNOWN_FUNCTIONS
from ...symbolic.proofs.safe_evaluation import safely_evaluated
from ...syntax.nodes import Node
from ..entry_options import EntryOptions
from ..expression_entries import (
    EntryNormalizer,
    expression_of,
    require_in_requested_field,
    require_no_pole,
)
from ..names import NameScope
from ..values import is_expression


class FormulaBuilder:
    """A builder that checks expressions and parse trees as it adds them to the graph of `domain`.

    `asked` is the field in which the entries have to lie, if the caller named one.
    """

    def __init__(self, domain: Formulas, asked: Domain | None, reading: EntryOptions) -> None:
        self.domain, self.graph, self._requested_field, self._entry_options = (
            domain,
            domain.graph,
            asked,
            reading,
        )
        self.convert = SympyToGraph(
            self.graph, self._element_from_leaf, call=self.element_from_call
        )
        self._normalizer = EntryNormalizer(reading.float_rule)
        self._elements_by_step_name: dict[str, int] = {}
        self._nodes_checked_for_poles: set[int] = set()

    def _element_from_leaf(self, expr: Expr) -> int:
        """Return the element for an expression that is not taken apart, after checking it."""
        if isinstance(expr, sympy.Symbol) and expr.name in self._elements_by_step_name:
            return self._elements_by_step_name[expr.name]
        if expr in self.graph.leaves:
            return self.graph.leaves[expr]
        prepared = self._normalizer.normalize(expr)
        require_in_requested_field(prepared, self._requested_field, self._entry_options)
        require_no_pole(prepared)
        return self.graph.leaf(expr) if prepared == expr else self.domain.convert(prepared)

    def define_step(self, name: str, tree: Node, names: NameScope) -> None:
        """Define `name` as the value of a parse tree, for one step of a file's assignments."""
        if name in self._elements_by_step_name or name in names.symbols:
            raise InputError(f"{quoted(name)} has a meaning already. Give each step its own name.")
        self._elements_by_step_name[name] = self.element_from_tree(tree, names)

    def element_from_tree(self, node: Node, names: NameScope) -> int:
        """Return the element for a parse tree, without reordering its operations."""
        graph, kind = self.graph, node.kind
        if kind == "add":
            return reduce(graph.add, (self.element_from_tree(part, names) for part in node.parts))
        if kind == "negate":
            return -self.element_from_tree(node.parts[0], names)
        if kind == "multiply":
            product = 1
            for part in node.parts:
                divides = part.kind == "invert"
                factor = self.element_from_tree(part.parts[0] if divides else part, names)
                product = graph.div(product, factor) if divides else graph.mul(product, factor)
            return product
        if kind == "name" and node.value in self._elements_by_step_name:
            return self._elements_by_step_name[node.value]
        if kind == "power" and node.parts[1].kind == "number" and node.parts[1].value % 1 == 0:
            return graph.power(
                self.element_from_tree(node.parts[0], names), int(node.parts[1].value)
            )
        used = {x.value for x in node.walk() if x.kind in ("name", "symbol")}
        if (
            unknown := used
            - self._elements_by_step_name.keys()
            - names.symbols.keys()
            - names.constants.keys()
        ):
            raise InputError(
                f"{quoted(min(unknown))} is neither one of the symbols nor an earlier step. Correct it."
            )
        if used.isdisjoint(self._elements_by_step_name):
            return self.convert(names.tree_to_expression(node))
        head = sympy.Pow if kind == "power" else FUNCTIONS_BY_NAME.get(node.value)
        arity = len(node.parts)
        if head in (sympy.Max, sympy.Min):  # they take any number, but are listed with two
            arity = min(arity, 2)
        if head is not sympy.Pow and (head, arity) not in KNOWN_FUNCTIONS:
            raise InputError(
                "only a known function can have a step among its arguments. Correct it."
            )
        return self.element_from_call(
            cast(type, head), [self.element_from_tree(part, names) for part in node.parts]
        )

    def element_from_call(self, head: type, arguments: list[int]) -> int:
        """Return the element for a known function of elements, or for a power.

        Its poles are left to `require_defined`.
        """
        graph = self.graph
        if (
            head is sympy.Pow
            and (k := graph.as_number(arguments[1])) is not None
            and k.denominator == 1
        ):
            return graph.power(arguments[0], int(k))
        if graph.characteristic or (
            self._requested_field is RATIONALS and not self._entry_options.may_extend_field
        ):
            raise not_in_domain_error(
                self._requested_field or cast(Domain, self.domain), f"{head.__name__}(...)"
            )
        if any(map(self.domain.is_too_long_to_print, arguments)):
            return graph.call(head, arguments)
        with evaluation_errors_as_input_error(head):
            return self.convert(safely_evaluated(head, *map(self.domain.to_value, arguments)))

    def require_defined(self, a: int) -> int:
        """Return `a`, or raise `ZeroDivisionError` if a divisor in it is proved zero.

        Call it only once all the leaves are in the graph.
        """
        divisors = self.graph.divisors([a], self._nodes_checked_for_poles)
        new_nodes = self.graph.reachable_nodes([a], self._nodes_checked_for_poles)
        self._nodes_checked_for_poles.update(new_nodes)
        for pole in (
            x for k in new_nodes for x in poles_of_call(self.domain.graph_state.to_sympy, k, True)
        ):
            with suppress(UndecidableError):  # then the answers hold where the entry is defined
                if not self.domain.is_ever_nonzero(self.convert(pole)):
                    raise ZeroDivisionError
        if not all(map(self.domain.is_ever_nonzero, divisors)):
            raise ZeroDivisionError
        return a


def interpret_formulas(
    values: Sequence[object], asked: Domain | None, reading: EntryOptions
) -> tuple[Domain, list[Element]] | None:
    """Return a domain of formulas and the values as its elements.

    Returns None if the values are small and have no symbols, so that they are better multiplied
    out.
    """
    domain = Formulas(asked.characteristic, asked) if asked else Formulas(0)
    intake = FormulaBuilder(domain, asked, reading)
    intake.convert.count_subexpressions(filter(is_expression, values))
    steps = reading.steps or ()
    trees = [x for x in (*values, *(tree for _, tree in steps)) if isinstance(x, Node)]
    names = NameScope([*trees, *intake.convert.leaves] if trees else [], reading)

    def to_element(value: object) -> int:
        if isinstance(value, mpq):
            return domain.convert(value)
        if isinstance(value, Node) and reading.steps is not None:
            return intake.element_from_tree(value, names)
        expr = expression_of(value, names)
        a = intake.convert(expr)
        if (
            not domain.characteristic
            and domain.graph.tree_sizes[abs(a)] > 1
            and not domain.is_too_long_to_print(a)
        ):
            source_expressions.append((a, expr))
        return a

    source_expressions: list[tuple[int, Expr]] = []
    for name, tree in steps:
        try:
            _reporting_zero_division(intake.define_step)(name, tree, names)
        except InputError as error:
            raise error_with_place(error, f"In the step {quoted(name)}") from None
    elements = domain.graph.without_cancelling(
        reading.map_locating_errors, _reporting_zero_division(to_element), values
    )
    if (
        not isinstance(asked, Formulas)
        and reading.steps is None
        and _are_small_constants(domain, elements)
    ):
        return None
    reading.map_locating_errors(_reporting_zero_division(intake.require_defined), elements)
    for a, expr in source_expressions:
        if _are_leaves_unchanged_in_graph(expr, domain.graph):
            domain.graph_state.to_sympy.remember(a, expr)
    return cast(Domain, domain), cast("list[Element]", list(map(domain.simplify, elements)))


def _are_leaves_unchanged_in_graph(expr: Expr, graph: Graph) -> bool:
    """True if every leaf of `expr` entered the graph unchanged."""
    if is_arithmetic(expr):
        return all(_are_leaves_unchanged_in_graph(part, graph) for part in expr.args)
    return expr.is_Rational or expr in graph.leaves


def _reporting_zero_division(function: Callable[..., T]) -> Callable[..., T]:
    """Return `function`, changed to raise `InputError` in place of `ZeroDivisionError`."""

    def checked(*arguments: object) -> T:
        try:
            return function(*arguments)
        except ZeroDivisionError:
            raise InputError("the entry divides by zero. Correct the denominator.") from None

    return checked


def _are_small_constants(domain: Formulas, elements: Sequence[int]) -> bool:
    """True if the elements have no symbols or units, and none is heavily shared."""
    if any(not is_constant(x) or has_units(x) for x in domain.graph.leaves):
        return False
    return not any(map(domain.is_heavily_shared, elements))
