"""Substitution of values for symbols, function calls and indexed entries."""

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
from ..errors import InputError, error_with_place, quoted
from ..symbolic.enclosures.balls import enclose
from ..symbolic.enclosures.precision import INITIAL_PRECISION_BITS, excludes_zero
from ..symbolic.expressions.bound_variables import replace_nodes
from ..symbolic.expressions.printer import expression_text
from ..symbolic.expressions.unevaluated import VARIABLE_BINDING_CLASSES, has_irrational, unevaluated
from ..symbolic.expressions.unknowns import is_indexed, is_undefined_call, name_of_unknown, unknowns
from ..symbolic.proofs.safe_evaluation import safely_evaluated
from ..symbolic.proofs.zero_test import proves_zero
from .entries import interpret_entries
from .entry_options import EntryOptions
from .scalars import FloatRule, foreign_finite_field_element
from .unification import unify


class Substitution:
    """A map from the elements of a domain to expressions, with values put in.

    Names that the domain does not have are ignored, so one dict serves all parts of a result.
    `finite_base_field` is the finite field of the results, if any, and `replacements` maps each key
    to its value. `floats` and `expand` say how the values are read.
    """

    def __init__(
        self,
        domain: Domain,
        values: Mapping[Any, object],
        floats: str = "short",
        expand: bool = True,
    ) -> None:
        self.domain, self.finite_base_field = domain, _finite_base_field(domain, values)
        self._symbol_values: dict[Expr, Expr] = {}
        self._call_and_indexed_values: dict[Expr, Expr] = {}  # for keys such as q(t) or X[1]
        symbols = domain.symbols()
        by_name: dict[str, list[Symbol]] = {}
        for symbol in symbols:
            by_name.setdefault(symbol.name, []).append(symbol)
        for key, raw_value in values.items():
            if not isinstance(key, str | sympy.Expr):
                raise InputError(
                    f"{quoted(repr(key))} is no symbol. Key the values by symbol or by name."
                )
            try:
                value_domain, (element,) = interpret_entries(
                    [raw_value],
                    EntryOptions(
                        self.finite_base_field, FloatRule(floats), symbols=symbols, expand=expand
                    ),
                )
            except InputError as error:
                raise error_with_place(error, f"the value of {key}") from None
            value = sympy.sympify(value_domain.to_value(element), strict=True)
            if isinstance(key, str) or key.is_Symbol:
                namesakes = by_name.get(key if isinstance(key, str) else key.name, [])
                chosen: list[Expr] = [x for x in namesakes if x == key] or [*namesakes]
                self._symbol_values |= dict.fromkeys(chosen, value)
            else:
                self._call_and_indexed_values[key] = value
        self.replacements = self._symbol_values | self._call_and_indexed_values
        # The symbols in a value are dummies until the end, so that the substitution is simultaneous.
        # In the value of q(t) or X[t], though, t stays, since it is the argument.
        self._originals_of_dummies: dict[Expr, Expr] = {}
        self._values_at_fixed_arguments: dict[Expr, Expr] = {}
        for key, value in list(self._call_and_indexed_values.items()):
            arguments = {x for x in unknowns(key) if isinstance(x, Symbol)}
            self._call_and_indexed_values[key] = self._with_dummies(value, arguments)
            if (is_indexed(key) or is_undefined_call(key)) and not arguments:
                self._values_at_fixed_arguments[key] = self._call_and_indexed_values[key]
        if self._values_at_fixed_arguments:
            self._symbol_values = {
                x: self._with_dummies(y, set()) for x, y in self._symbol_values.items()
            }

    def _with_dummies(self, value: Expr, arguments: set[Symbol]) -> Expr:
        """Return `value` with its unknowns, except for `arguments`, replaced by dummies."""
        free = (
            x for x in unknowns(value) - arguments if x in value.free_symbols or not x.free_symbols
        )
        dummies = {x: sympy.Dummy(str(x), **x.assumptions0) for x in free}
        self._originals_of_dummies |= {dummy: x for x, dummy in dummies.items()}
        return replace_nodes(value, dummies)

    def __call__(self, a: Element) -> Expr:
        """Return the expression for an element, with the values put in."""
        return self.apply_to_expression(self.domain.to_value(a))

    def apply_to_expression(self, expr: Expr) -> Expr:
        """Return `expr` with the values put in. Raises `InputError` where it is undefined."""
        try:
            if self.finite_base_field is None:
                return self._replace_unknowns(expr)
            # SymPy would cancel 7/7, which is 0/0 modulo 7.
            numerator, denominator = map(self._replace_unknowns, sympy.fraction(expr))
            return unevaluated(sympy.Mul, numerator, unevaluated(sympy.Pow, denominator, -1))
        except InputError:
            raise
        except (TypeError, ValueError, ArithmeticError):  # as for the larger of two complex numbers
            shown = quoted(expression_text(expr))
            raise InputError(f"{shown} is not defined at these values. Give others.") from None

    def _replace_unknowns(self, expr: Expr) -> Expr:
        """Return `expr` with the values put in, and SymPy's errors not yet translated.

        Calls come first, so that their derivatives are taken before the symbols have values.
        """
        may_have_entries = expr.has(*VARIABLE_BINDING_CLASSES, sympy.Indexed, MatrixElement)
        if self._call_and_indexed_values:
            evaluated_sums = {
                x: safely_evaluated(x.func, *x.args)
                for x in expr.atoms(sympy.Sum, sympy.Product)
                if not any(key.has(*x.variables) for key in self._call_and_indexed_values)
            }
            for node in expr.atoms(sympy.Sum, sympy.Product) - evaluated_sums.keys():
                self._require_one_value_per_term(node)
            expr = replace_nodes(
                replace_nodes(expr, evaluated_sums, _evaluate_or_complex_infinity),
                self._call_and_indexed_values,
                _evaluate_or_complex_infinity,
            )
        for node in expr.atoms(sympy.Derivative, sympy.Integral):
            self._require_distinct_variables(node)
        expr = replace_nodes(expr, self._symbol_values, _evaluate_or_complex_infinity)
        if self._values_at_fixed_arguments and may_have_entries:  # only now are the indices known
            expr = replace_nodes(
                expr, self._values_at_fixed_arguments, _evaluate_or_complex_infinity
            )
            for node in expr.atoms(*VARIABLE_BINDING_CLASSES):
                self._require_no_valued_terms_in_sum(node)
        return (
            replace_nodes(expr, self._originals_of_dummies, _evaluate_or_complex_infinity)
            if self._originals_of_dummies
            else expr
        )

    def _require_distinct_variables(self, node: Expr) -> None:
        """Raise `InputError` if the values mix a variable of a derivative or integral with another."""
        images = {x: self._symbol_values.get(x, x) for x in node.free_symbols}
        for variable in images.keys() & {x.args[0] for x in node.args[1:]}:
            if any(
                images[variable].free_symbols & images[x].free_symbols
                for x in images.keys() - {variable}
            ):
                if any(x != image for x, image in images.items()) and isinstance(
                    variable, sympy.Symbol
                ):
                    raise InputError(
                        f"In {quoted(expression_text(node))}, these values would mix {variable} with "
                        "another variable. Give them different names."
                    )

    def _require_one_value_per_term(self, node: Expr) -> None:
        """Raise `InputError` if a term of a sum or product could match two keys."""
        general = [
            name_of_unknown(x) for x in self._call_and_indexed_values if x.has(*node.variables)
        ]
        if sum(name_of_unknown(x) in general for x in self._call_and_indexed_values) > len(
            set(general)
        ):
            raise InputError(
                f"In {quoted(expression_text(node))}, a term could get two values. Give the general "
                "term or single ones, not both."
            )

    def _require_no_valued_terms_in_sum(self, node: Expr) -> None:
        """Raise `InputError` if an unevaluated sum or product may hide entries that have values."""
        names_with_values = {
            name_of_unknown(unknown) for unknown in self._values_at_fixed_arguments
        }
        for unknown in unknowns(node):
            if (
                name_of_unknown(unknown) in names_with_values
                and not isinstance(node, sympy.Integral)
                and unknown.has(*node.variables)
            ):
                raise InputError(
                    f"{quoted(expression_text(node))} may have the entries that are given values "
                    "among its terms. Give its bounds small values too."
                )


def _evaluate_or_complex_infinity(head: type, *parts: Expr) -> Expr:
    """Return the evaluated node, or zoo if it divides by something that is proved zero.

    The test comes first, since SymPy could cancel such a 0/0.
    """
    if head is sympy.Pow and parts[1].is_Rational and parts[1] < 0 and has_irrational(parts[0]):
        if not excludes_zero(enclose(parts[0], INITIAL_PRECISION_BITS)) and proves_zero(parts[0]):
            return sympy.zoo
    return safely_evaluated(head, *parts)


def _finite_base_field(domain: Domain, values: Mapping[Any, object]) -> Domain | None:
    """Return the finite field in which the results lie, or None in characteristic 0."""
    base = finite_field(domain.characteristic) if domain.characteristic else None
    for finite in filter(None, map(foreign_finite_field_element, values.values())):
        base = unify(base or RATIONALS, finite[0])
    if base is not None and base.is_never_enlarged:
        raise InputError(
            f"Symbols cannot stand for elements of {base}. Build the matrix over it, with a as the "
            "symbol."
        )
    return base
