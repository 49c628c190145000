"""Expressions as text that our parser reads back as the same expressions."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection
from typing import Any

import sympy
from sympy import Expr
from sympy.core.function import AppliedUndef
from sympy.printing.str import StrPrinter

from ...syntax.characters import normalize_with_places, quote_name
from ...syntax.numerals import rational_text
from ...syntax.parser import NAME_PATTERN, RESERVED_WORDS
from ...syntax.plain import has_meaning_when_typed
from .function_names import known_function_name
from .unevaluated import (
    fill_template,
    safe_arithmetic,
    sympy_may_rewrite_unproved,
    sympy_would_rewrite,
    unevaluated,
)

_MAX_BITS_PRINTED_BY_SYMPY = (
    8000  # SymPy calls str() on integers, which Python refuses from 4,300 digits
)
_NAME_PATTERN = re.compile(NAME_PATTERN)


class RoundTripPrinter(StrPrinter):
    """A printer whose text our parser reads back.

    `declared` are the names that the reader will take as symbols. `placeholder_texts` has the text
    of each placeholder symbol from `with_printing_placeholders`.
    """

    def __init__(self, declared: Collection[str], placeholder_texts: dict[Expr, str]) -> None:
        super().__init__()
        self.declared_names, self.placeholder_texts = declared, placeholder_texts

    def _print_Symbol(self, symbol: Expr) -> str:
        if symbol in self.placeholder_texts:
            return self.placeholder_texts[symbol]
        reads_as_constant = (
            symbol.name in ("I", "pi", "i") and symbol.name not in self.declared_names
        )
        return quote_name(symbol.name) if reads_as_constant else name_quoted_if_needed(symbol.name)

    _print_Dummy = _print_Symbol

    def _print_Function(self, call: Expr) -> str:
        name = call.func.__name__
        if isinstance(call, AppliedUndef):
            name = (
                name_quoted_if_needed(name)
                if known_function_name(name) is None
                else quote_name(name)
            )
        return f"{name}({self.stringify(call.args, ', ')})"

    def _print(self, expr: Expr, **options: object) -> str:
        # SymPy dispatches on the class name, so an undefined function must not reach its printer.
        if isinstance(expr, AppliedUndef):
            return self._print_Function(expr)
        return super()._print(expr, **options)

    def _print_Exp1(self, _: Expr) -> str:
        return "exp(1)"

    def _print_ImaginaryUnit(self, _: Expr) -> str:
        return "sqrt(-1)" if "I" in self.declared_names else "I"

    def _print_Pi(self, _: Expr) -> str:
        return "acos(-1)" if "pi" in self.declared_names else "pi"


def name_quoted_if_needed(name: str) -> str:
    """Return a name as it is, if the parser would read it so, and otherwise in backquotes."""
    is_safe = (
        _NAME_PATTERN.fullmatch(name)
        and normalize_with_places(name, plain_letters=True)[0] == name
        and not has_meaning_when_typed(name)
        and name.lower() not in RESERVED_WORDS
    )
    return name if is_safe else quote_name(name)


def with_printing_placeholders(
    expr: Expr, show: Callable[[Expr], str]
) -> tuple[Expr, dict[Expr, str]]:
    """Return `expr` with placeholders for the parts that a printer would spoil, and their texts.

    Those are very long numbers, and powers that SymPy's arithmetic would rewrite on a guess.
    """
    replacements, texts = {}, {}
    for number in expr.atoms(sympy.Rational):
        if max(number.p.bit_length(), number.q.bit_length()) > _MAX_BITS_PRINTED_BY_SYMPY:
            symbol = sympy.Dummy("0")
            replacements[number] = symbol if number > 0 else -symbol
            texts[symbol] = show(abs(number))
    if sympy_may_rewrite_unproved(expr):
        for part in expr.atoms(sympy.Pow, sympy.exp, sympy.Abs):
            if part != expr and sympy_would_rewrite(part):
                replacements[part] = symbol = sympy.Dummy("z")
                texts[symbol] = show(part)
    if replacements:
        expr = fill_template(expr, replacements, _rebuild_node)
    return expr, texts


def _rebuild_node(head: type, *arguments: Expr) -> Expr:
    """Return a sum or a product in SymPy's usual form, and any other node unevaluated."""
    make = safe_arithmetic if head in (sympy.Add, sympy.Mul) else unevaluated
    return make(head, *arguments)


def expression_text(expr: Expr, declared: Collection[str] = ()) -> str:
    """Return text that our parser reads back as `expr`.

    `declared` are the names that the reader will take as symbols, whatever they are.
    """
    if expr.is_Rational:
        return rational_text(expr)

    def show(part: Expr) -> str:
        text = expression_text(part, declared)
        return text if part.is_Integer or part.is_Function else f"({text})"

    expr, placeholder_texts = with_printing_placeholders(expr, show)
    return RoundTripPrinter(declared, placeholder_texts).doprint(expr)


def indeterminate_sort_key(expr: Expr) -> tuple[Any, ...]:
    """Return a key that orders indeterminates: symbols by name, then their functions, then
    constants.
    """
    if isinstance(expr, sympy.Symbol):
        return 0, expr.name, expr.sort_key(), sorted(expr.assumptions0.items())
    # Expressions that print alike differ in their symbols, or in the assumptions of their functions.
    nodes = list(sympy.preorder_traversal(expr))
    symbols = [indeterminate_sort_key(node) for node in nodes if isinstance(node, sympy.Symbol)]
    function_assumptions = [
        str(sorted(node.func._kwargs.items())) if isinstance(node, AppliedUndef) else ""
        for node in nodes
    ]
    group = 1 if expr.free_symbols else 2
    return group, expression_text(expr), symbols, function_assumptions
