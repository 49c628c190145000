"""The terms of equations of SymPy, collected with nothing multiplied out."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import cast

import sympy
from sympy import Expr
from sympy.core.function import AppliedUndef
from sympy.matrices.expressions.matexpr import MatrixElement

from ...errors import InputError, quoted
from ...symbolic.expressions.unevaluated import VARIABLE_BINDING_CLASSES, safe_product, safe_sum
from ...symbolic.expressions.unknowns import (
    is_indexed,
    is_physical_unit,
    is_variable,
    name_of_unknown,
)
from .tree_terms import not_linear_error

_ATOMS = (sympy.Symbol, sympy.Indexed, MatrixElement, AppliedUndef, sympy.Derivative)
Terms = dict[int | None, Expr]


def atoms_in(exprs: Iterable[Expr]) -> set[Expr]:
    """Return the outermost parts that could be unknowns: q(t), but not its t."""
    atoms, seen, stack = set(), set(), list(exprs)
    while stack:
        if id(expr := stack.pop()) not in seen:
            seen.add(id(expr))
            if isinstance(expr, _ATOMS):
                atoms.add(expr)
            elif isinstance(expr, VARIABLE_BINDING_CLASSES):
                atoms |= expr.free_symbols
            elif not is_physical_unit(expr):
                stack += expr.args
    return atoms


def match_unknowns(
    unknowns: Sequence[object], atoms: Collection[Expr], read: Callable[[str], Expr]
) -> list[Expr]:
    """Return what each unknown is in the equations, where a name stands for the symbol of that name."""
    by_name: dict[str, list[Expr]] = {}
    for x in atoms:
        by_name.setdefault(str(x), []).append(x)
    matches = []
    for unknown in unknowns:
        if not isinstance(unknown, (str, *_ATOMS)):
            raise InputError(
                f"{quoted(str(unknown))} cannot be an unknown. Give a symbol, an indexed entry, a "
                "call of an undefined function or a derivative."
            )
        namesakes = [unknown] if unknown in atoms else by_name.get(str(unknown), [])
        if len(namesakes) > 1:
            raise InputError(f"Several symbols are named {unknown}. Give the SymPy symbol itself.")
        if namesakes:
            matches.append(namesakes[0])
        else:
            matches.append(read(unknown) if isinstance(unknown, str) else unknown)
    return cast("list[Expr]", matches)


def _family(piece: Expr) -> tuple[str, str] | None:
    """Return a key that the entries of one array share, or the calls of one function."""
    if isinstance(piece, sympy.Derivative):
        inner = _family(piece.expr)
        return inner and ("derivative", inner[1])
    if is_indexed(piece) or isinstance(piece, AppliedUndef):
        return "entry" if is_indexed(piece) else "call", str(name_of_unknown(piece))
    if isinstance(piece, sympy.IndexedBase | sympy.MatrixSymbol):
        return "entry", str(piece)
    return None


def _may_coincide(entry: Expr, unknown: Expr) -> bool:
    """True if two entries of one array may be the same. A negative index counts from the end."""
    shape = entry.args[0].shape or [0] * len(entry.args)
    return all(
        (i + size - j if i.is_Integer and i < 0 else i - j).is_zero is not False
        for i, j, size in zip(entry.args[1:], unknown.args[1:], shape)
    )


class TermCollector:
    """Collects coefficients by the column of their unknown, and other terms under None."""

    def __init__(self, unknowns: Sequence[Expr]) -> None:
        self.unknowns, self.columns = unknowns, {x: j for j, x in enumerate(unknowns)}
        self._known: dict[int, tuple[Expr, Terms | None]] = {}
        self._families: dict[tuple[str, str] | None, list[Expr]] = {}
        for x in unknowns:
            if family := _family(x):
                self._families.setdefault(family, []).append(x)

    def side(self, expr: Expr, sign: int) -> Iterator[tuple[int | None, Expr]]:
        """Yield the terms of one side of an equation, as `tree_terms` does."""
        for j, c in (self._terms(expr) or {None: expr}).items():
            changes_side = sign > 0 if j is None else sign < 0
            yield j, safe_product(sympy.S.NegativeOne, c) if changes_side else c

    def _terms(self, expr: Expr) -> Terms | None:
        """Return the terms of an expression, or None if it has no unknown."""
        if id(expr) not in self._known:
            self._known[id(expr)] = expr, self._collect(expr)
        return self._known[id(expr)][1]

    def _collect(self, expr: Expr) -> Terms | None:
        if isinstance(expr, _ATOMS) and expr in self.columns:
            return {self.columns[expr]: sympy.S.One}
        if self._families and (hidden := self._hidden_in(expr)):
            raise InputError(
                f"{quoted(str(expr))} could stand for or contain the unknown {hidden[0]}. Write it "
                "out, with .doit() or .as_explicit(), or give its indices values."
            )
        arguments = expr.args
        if is_indexed(expr) and _family(expr) in self._families:
            arguments = arguments[1:]  # another entry does not hold the whole array
        parts = [self._terms(x) for x in arguments]
        varying = [x for x in parts if x is not None]
        if not varying:
            return None
        if expr.is_Add:
            gathered: dict[int | None, list[Expr]] = {}
            for x, terms in zip(expr.args, parts):
                for j, c in (terms or {None: x}).items():
                    gathered.setdefault(j, []).append(c)
            return {j: safe_sum(terms) for j, terms in gathered.items()}
        if expr.is_Mul and len(varying) == 1:
            others = [x for x, terms in zip(expr.args, parts) if terms is None]
            return {j: safe_product(*others, c) for j, c in varying[0].items()}
        if not isinstance(expr, sympy.Expr):  # a tuple of bounds or of arguments
            return {j: c for terms in varying for j, c in terms.items()}
        remedy = "Write it out with .doit(). " if isinstance(expr, VARIABLE_BINDING_CLASSES) else ""
        raise not_linear_error(self._unknowns_in(varying), remedy)

    def _hidden_in(self, expr: Expr) -> list[Expr]:
        """Return the unknowns that another expression may be, or may contain once written out."""
        if isinstance(expr, sympy.IndexedBase | sympy.MatrixSymbol):
            return self._families.get(_family(expr), [])
        if is_indexed(expr) and not is_variable(expr):
            return [x for x in self._families.get(_family(expr), []) if _may_coincide(expr, x)]
        families = []
        if bound := getattr(expr, "bound_symbols", ()):
            families = [_family(x) for x in expr.atoms(*_ATOMS) if x.has(*bound)]
        elif isinstance(expr, sympy.Derivative) and not _family(expr):  # of a product, say
            families = [("derivative", str(x.func)) for x in expr.atoms(AppliedUndef)]
        return sorted((x for key in set(families) for x in self._families.get(key, [])), key=str)

    def _unknowns_in(self, varying: list[Terms]) -> list[Expr]:
        return [self.unknowns[j] for terms in varying for j in terms if j is not None]
