"""The terms of equations of SymPy, found with nothing multiplied out."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import cast

import sympy
from sympy import Expr
from sympy.core.function import AppliedUndef
from sympy.matrices.expressions.matexpr import MatrixElement

from ...errors import InputError, quoted
from ...symbolic.expressions.holding import BINDERS, product, total
from ...symbolic.expressions.unknowns import is_unit
from .typed import not_linear

_ATOMS = (sympy.Symbol, sympy.Indexed, MatrixElement, AppliedUndef, sympy.Derivative)
Terms = dict[int | None, Expr]


def atoms_in(exprs: Iterable[Expr]) -> set[Expr]:
    """The outermost of what could be an unknown: q(t), but not its t."""
    found, seen, stack = set(), set(), list(exprs)
    while stack:
        if id(expr := stack.pop()) not in seen:
            seen.add(id(expr))
            if isinstance(expr, _ATOMS):
                found.add(expr)
            elif isinstance(expr, BINDERS):
                found |= expr.free_symbols
            elif not is_unit(expr):
                stack += expr.args
    return found


def matched(
    unknowns: Sequence[object], atoms: Collection[Expr], read: Callable[[str], Expr]
) -> list[Expr]:
    """What each unknown is in the equations, where a name stands for the symbol of that name."""
    by_name: dict[str, list[Expr]] = {}
    for x in atoms:
        by_name.setdefault(str(x), []).append(x)
    found = []
    for unknown in unknowns:
        if not isinstance(unknown, (str, *_ATOMS)):
            raise InputError(
                f"{quoted(str(unknown))} cannot be an unknown. Give a symbol, an indexed entry, a "
                "call of an undefined function or a derivative."
            )
        twins = [unknown] if unknown in atoms else by_name.get(str(unknown), [])
        if len(twins) > 1:
            raise InputError(f"Several symbols are named {unknown}. Give the SymPy symbol itself.")
        found.append(twins[0] if twins else read(unknown) if isinstance(unknown, str) else unknown)
    return cast("list[Expr]", found)


class Linear:
    """Coefficients by the column of their unknown, and the rest by None."""

    def __init__(self, unknowns: Sequence[Expr]) -> None:
        self.unknowns, self.columns = unknowns, {x: j for j, x in enumerate(unknowns)}
        self._known: dict[int, tuple[Expr, Terms | None]] = {}

    def side(self, expr: Expr, sign: int) -> Iterator[tuple[int | None, Expr]]:
        """As `tree_terms` gives them."""
        for j, c in (self._terms(expr) or {None: expr}).items():
            yield j, product(sympy.S.NegativeOne, c) if (sign < 0) ^ (j is None) else c

    def _terms(self, expr: Expr) -> Terms | None:
        """None for an expression with no unknown."""
        if id(expr) not in self._known:
            self._known[id(expr)] = expr, self._found(expr)
        return self._known[id(expr)][1]

    def _found(self, expr: Expr) -> Terms | None:
        if isinstance(expr, _ATOMS) and expr in self.columns:
            return {self.columns[expr]: sympy.S.One}
        parts = [self._terms(x) for x in expr.args]
        varying = [x for x in parts if x is not None]
        if not varying:
            return None
        if expr.is_Add:
            gathered: dict[int | None, list[Expr]] = {}
            for x, terms in zip(expr.args, parts):
                for j, c in (terms or {None: x}).items():
                    gathered.setdefault(j, []).append(c)
            return {j: total(terms) for j, terms in gathered.items()}
        if expr.is_Mul and len(varying) == 1:
            others = [x for x, terms in zip(expr.args, parts) if terms is None]
            return {j: product(*others, c) for j, c in varying[0].items()}
        if not isinstance(expr, sympy.Expr):  # a tuple of bounds or of arguments
            return {j: c for terms in varying for j, c in terms.items()}
        raise not_linear(self._in(varying))

    def _in(self, varying: list[Terms]) -> list[Expr]:
        return [self.unknowns[j] for terms in varying for j in terms if j is not None]
