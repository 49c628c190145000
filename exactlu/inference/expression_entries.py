"""Entries that are expressions: their checking and normal form, and the field that they generate."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import cast

import sympy
from gmpy2 import mpq
from sympy import Expr
from sympy.core.function import AppliedUndef

from ..domains.domain import Domain
from ..domains.rationals import RATIONALS
from ..domains.ring import Element
from ..domains.trees import not_in_domain_error
from ..errors import InputError, UndecidableError, quoted
from ..symbolic.expressions.bound_variables import Binder, PartialDerivative, replace_nodes
from ..symbolic.expressions.indeterminates import indeterminates_of
from ..symbolic.expressions.printer import expression_text
from ..symbolic.expressions.unevaluated import VARIABLE_BINDING_CLASSES, is_arithmetic, unevaluated
from ..symbolic.expressions.unknowns import is_constant, is_indexed, is_physical_unit, is_variable
from ..symbolic.fields.construction import enlarge_domain, expression_to_element, is_ever_nonzero
from ..symbolic.fields.expression_field import ExpressionField
from ..symbolic.functions.catalog import function_info_of
from ..symbolic.proofs.poles import pole_expressions
from ..symbolic.proofs.safe_evaluation import NOT_FINITE, safely_evaluated
from ..syntax.nodes import Node, entry_text
from ..syntax.numerals import RationalNumber, division_by_zero_error
from .entry_options import EntryOptions
from .names import NameScope
from .scalars import ComplexRational, FloatRule, exact_number

_NAMED_ALGEBRAIC_CONSTANTS = (sympy.GoldenRatio, sympy.TribonacciConstant)


class EntryNormalizer:
    """A checker and normaliser of one matrix's entries, with a cache for their shared parts."""

    def __init__(self, floats: FloatRule) -> None:
        self.floats = floats
        self._cache: dict[tuple[Expr, bool], Expr] = {}

    def normalize(self, expr: Expr) -> Expr:
        """Return an entry in the form that the proofs expect, or raise `InputError`."""
        if not isinstance(expr, sympy.Expr) or expr.is_Matrix or not expr.is_commutative:
            raise InputError(f"{quoted(str(expr))} is not a commutative scalar. Replace the entry.")
        try:
            return self._normalize_node(expr, False)
        except InputError:
            raise
        except (TypeError, ValueError):
            raise InputError(
                f"{quoted(str(expr))} is not defined for these arguments. Correct the entry."
            ) from None

    def _normalize_node(self, node: Expr, in_call: bool) -> Expr:
        """Return the normal form of a subexpression, which must be finite.

        `in_call` says that it lies inside a function's argument. Constants there are evaluated,
        which ``evaluate=False`` may have prevented.
        """
        if node.is_Rational:
            return node
        if (node, in_call) not in self._cache:
            prepared = self._cache[node, in_call] = self._normalize_node_uncached(node, in_call)
            if prepared in NOT_FINITE or isinstance(prepared, sympy.AccumBounds):
                raise InputError(
                    "the entry is infinite or undefined, as after a division by zero. Give every "
                    "entry an exact, finite value."
                )
        return self._cache[node, in_call]

    def _normalize_node_uncached(self, node: Expr, in_call: bool) -> Expr:
        if node.is_Float:
            return to_sympy_rational(exact_number(node, self.floats))
        if (node.is_Symbol or is_indexed(node) or isinstance(node, AppliedUndef)) and node.is_zero:
            return sympy.S.Zero
        if node.is_Symbol and node.is_prime and node.is_even:
            return sympy.Integer(2)
        if node in _NAMED_ALGEBRAIC_CONSTANTS:
            return node.rewrite(sympy.sqrt)
        if isinstance(node, sympy.Order):
            raise InputError(
                f"{quoted(str(node))} stands for unknown terms, and is no element of a field. Cut "
                "it off with removeO()."
            )
        if (inner := _inside_sympy_wrapper(node)) is not None:
            return self._normalize_node(inner, in_call)
        if not node.args or is_physical_unit(node) or isinstance(node, sympy.CRootOf | sympy.Idx):
            return node
        if is_indexed(node):
            return _with_nonnegative_indices(
                node, [self._normalize_node(x, True) for x in node.args[1:]]
            )
        if isinstance(node, VARIABLE_BINDING_CLASSES):
            binder = Binder.of(node)
            bounds = tuple(self._normalize_argument(node.args[-1], x, True) for x in binder.bounds)
            binder = binder._replace(bounds=bounds)
            return binder._replace(
                body=binder.rewrite_body(lambda x: self._normalize_node(x, True))
            ).to_sympy()
        is_call = not is_arithmetic(node)
        parts = [self._normalize_argument(node, x, in_call or is_call) for x in node.args]
        is_unchanged = all(new == old for new, old in zip(parts, node.args))
        if isinstance(node, sympy.Derivative | sympy.Subs):
            return _evaluated_derivative(node, parts, is_unchanged)
        is_function = node.is_Pow or isinstance(node, sympy.Function | sympy.Max | sympy.Min)
        is_other_arity = (
            isinstance(node, sympy.log | sympy.beta) and function_info_of(node)[0] is None
        )
        evaluates_constants = is_function if is_call else in_call
        if is_other_arity or (evaluates_constants and is_constant(node)):
            return safely_evaluated(node.func, *parts)
        if is_unchanged:
            return node
        if is_call and not is_function:
            return unevaluated(node.func, *parts)
        return safely_evaluated(node.func, *parts)

    def _normalize_argument(self, node: Expr, part: Expr, in_call: bool) -> Expr:
        """Return one argument of `node` in normal form. Only a bound or a limit point may be ±oo."""
        is_bound = not isinstance(node, sympy.Expr) or isinstance(node, sympy.Limit)
        if is_bound and part in (sympy.oo, -sympy.oo) and not hasattr(node, "cond"):
            return part
        return self._normalize_node(part, in_call)


def to_sympy_rational(value: RationalNumber) -> Expr:
    """Return a rational number of any library as SymPy's."""
    return sympy.Rational(int(value.numerator), int(value.denominator))


def _inside_sympy_wrapper(node: Expr) -> Expr | None:
    """Return the expression inside one of SymPy's wrappers, or None if `node` is no wrapper."""
    if isinstance(node, sympy.AlgebraicNumber | sympy.Poly):
        return node.as_expr()
    if isinstance(node, sympy.UnevaluatedExpr):
        return node.args[0]
    return node.scale_factor if type(node).__name__ == "Prefix" else None


def _with_nonnegative_indices(entry: Expr, indices: list[Expr]) -> Expr:
    """Return an indexed entry with these indices. In a matrix, a negative one counts from the end."""
    base = entry.args[0]
    if base.is_Matrix:
        indices = [k + n if k.is_Integer and k < 0 else k for k, n in zip(indices, base.shape)]
    return entry if tuple(indices) == entry.args[1:] else entry.func(base, *indices)


def _evaluated_derivative(node: Expr, parts: list[Expr], is_unchanged: bool) -> Expr:
    """Return a `Derivative` or `Subs` of `parts`, worked out as far as the undefined functions."""
    if isinstance(node, sympy.Subs):
        if is_unchanged and PartialDerivative.of(node) and isinstance(node.expr, sympy.Derivative):
            return node
        return replace_nodes(parts[0], dict(zip(parts[1].args, parts[2].args)), safely_evaluated)
    if (
        is_unchanged
        and len(parts) == 2
        and isinstance(parts[0], AppliedUndef)
        and PartialDerivative.of(node)
    ):
        return node
    return safely_evaluated(sympy.Derivative, *parts)


def interpret_expressions(
    values: Sequence[object],
    originals: Sequence[object],
    domain: Domain | None,
    options: EntryOptions,
) -> tuple[Domain, list[Element]]:
    """Return the field that `values` generate, and the values as its elements.

    They are not all rational. `originals` are the entries as the user gave them, for messages.
    """
    names, preparation = NameScope(values, options), EntryNormalizer(options.float_rule)
    prepared_by_id: dict[int, Expr] = {}

    def expression(k: int) -> Expr | mpq:
        value = values[k]
        if isinstance(value, mpq):
            return value
        if id(value) not in prepared_by_id:
            try:
                prepared_by_id[id(value)] = preparation.normalize(expression_of(value, names))
            except ZeroDivisionError:
                raise division_by_zero_error(entry_text(originals[k])) from None
            require_in_requested_field(prepared_by_id[id(value)], domain, options)
        return prepared_by_id[id(value)]

    exprs = options.map_locating_errors(expression, range(len(values)))
    field = enlarge_domain(domain or RATIONALS, prepared_by_id.values())
    elements_by_id: dict[int, Element] = {}

    def element(expr: Expr | mpq) -> Element:
        if isinstance(expr, mpq):
            return field.convert(expr)
        if id(expr) not in elements_by_id:
            try:
                elements_by_id[id(expr)] = _checked_element(expr, field)
            except ZeroDivisionError:
                raise division_by_zero_error(expression_text(expr)) from None
        return elements_by_id[id(expr)]

    try:
        return field, options.map_locating_errors(element, exprs)
    except UndecidableError as error:
        raise UndecidableError(f"In a denominator, {error}") from None


def expression_of(value: object, names: NameScope) -> Expr:
    """Return a parse tree, a `ComplexRational` or an expression as a SymPy expression."""
    if isinstance(value, Node):
        return names.tree_to_expression(value)
    if isinstance(value, ComplexRational):
        return to_sympy_rational(value.real) + sympy.I * to_sympy_rational(value.imag)
    return cast(Expr, value)


def require_in_requested_field(expr: Expr, domain: Domain | None, options: EntryOptions) -> None:
    """Raise `InputError` if `expr` needs more than symbols added to the asked field."""
    if domain is None or (
        not domain.characteristic and (options.may_extend_field or domain is not RATIONALS)
    ):
        return
    if not all(map(is_variable, indeterminates_of([expr]))):
        raise not_in_domain_error(domain, quoted(expression_text(expr)))


def require_no_pole(expr: Expr) -> None:
    """Raise `ZeroDivisionError` if `expr` is proved to lie at a pole for all values."""
    for pole in pole_expressions(expr, certain_only=True):
        with suppress(UndecidableError):  # then the answers hold where the entry is defined
            if not is_ever_nonzero(pole):
                raise ZeroDivisionError


def _checked_element(expr: Expr, domain: Domain) -> Element:
    """Return `expr` as an element, checked to be defined. A zero in disguise becomes zero."""
    a = expression_to_element(expr, domain)
    if not isinstance(domain, ExpressionField):
        return a
    require_no_pole(expr)
    domain.run_at_some_test_point(lambda at_point: at_point.require_defined(a))
    return domain.zero if domain.is_disguised_zero(a) else a
