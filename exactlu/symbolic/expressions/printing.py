"""Expressions as text that our parser reads back as the same expressions."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection
from typing import Any

import sympy
from sympy import Expr
from sympy.core.function import AppliedUndef
from sympy.printing.str import StrPrinter

from ...syntax.characters import plain, quote_name
from ...syntax.numerals import rational_text
from ...syntax.parser import NAME, RESERVED
from .holding import arithmetic, filled, held, is_delicate, is_held
from .vocabulary import lookalike

_LONG_BITS = 8000  # SymPy calls str() on integers, which Python refuses from 4,300 digits
_SAFE = re.compile(NAME)


class Printer(StrPrinter):
    def __init__(self, declared: Collection[str], numbers: dict[Expr, str]) -> None:
        super().__init__()
        self.declared, self.numbers = declared, numbers

    def _print_Symbol(self, symbol: Expr) -> str:
        if symbol in self.numbers:
            return self.numbers[symbol]
        special = symbol.name in ("I", "pi", "i") and symbol.name not in self.declared
        return quote_name(symbol.name) if special else name_text(symbol.name)

    _print_Dummy = _print_Symbol

    def _print_Function(self, call: Expr) -> str:
        name = call.func.__name__
        if isinstance(call, AppliedUndef):
            name = name_text(name) if lookalike(name) is None else quote_name(name)
        return f"{name}({self.stringify(call.args, ', ')})"

    def _print(self, expr: Expr, **options: object) -> str:
        if isinstance(expr, AppliedUndef):  # or a function could pass for one of SymPy's by name
            return self._print_Function(expr)
        return super()._print(expr, **options)

    def _print_Exp1(self, _: Expr) -> str:
        return "exp(1)"

    def _print_ImaginaryUnit(self, _: Expr) -> str:
        return "sqrt(-1)" if "I" in self.declared else "I"

    def _print_Pi(self, _: Expr) -> str:
        return "acos(-1)" if "pi" in self.declared else "pi"


def name_text(name: str) -> str:
    """A name as it is, if the parser would read it so, and otherwise in backquotes."""
    safe = _SAFE.fullmatch(name) and plain(name) == name and name.lower() not in RESERVED
    return name if safe else quote_name(name)


def with_stand_ins(expr: Expr, show: Callable[[Expr], str]) -> tuple[Expr, dict[Expr, str]]:
    """`expr` with a symbol for each part that a printer would spoil, and what to print for each.

    Those are very long numbers, and powers that SymPy's arithmetic would rewrite on a guess.
    """
    replacements, texts = {}, {}
    for number in expr.atoms(sympy.Rational):
        if max(number.p.bit_length(), number.q.bit_length()) > _LONG_BITS:
            symbol = sympy.Dummy("0")
            replacements[number] = symbol if number > 0 else -symbol
            texts[symbol] = show(abs(number))
    if is_delicate(expr):
        for piece in expr.atoms(sympy.Pow, sympy.exp, sympy.Abs):
            if piece != expr and is_held(piece):
                replacements[piece] = symbol = sympy.Dummy("z")
                texts[symbol] = show(piece)
    return filled(expr, replacements, _printable) if replacements else expr, texts


def _printable(head: type, *parts: Expr) -> Expr:
    return (arithmetic if head in (sympy.Add, sympy.Mul) else held)(head, *parts)


def expression_text(expr: Expr, declared: Collection[str] = ()) -> str:
    """`declared` are the names that the reader will take as symbols, whatever they are."""
    if expr.is_Rational:
        return rational_text(expr)

    def show(part: Expr) -> str:
        text = expression_text(part, declared)
        return text if part.is_Integer or part.is_Function else f"({text})"

    expr, numbers = with_stand_ins(expr, show)
    return Printer(declared, numbers).doprint(expr)


def sort_key(piece: Expr) -> tuple[Any, ...]:
    """Symbols by name, then functions of them, then constants."""
    if isinstance(piece, sympy.Symbol):
        return 0, piece.name, piece.sort_key(), sorted(piece.assumptions0.items())
    # Pieces that print alike differ in their symbols, or in the assumptions of their functions.
    nodes = list(sympy.preorder_traversal(piece))
    symbols = [sort_key(x) for x in nodes if isinstance(x, sympy.Symbol)]
    facts = [
        str(sorted(x.func._kwargs.items())) if isinstance(x, AppliedUndef) else "" for x in nodes
    ]
    return 1 if piece.free_symbols else 2, expression_text(piece), symbols, facts
