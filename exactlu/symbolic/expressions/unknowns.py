"""What an expression depends on: symbols, indexed ones, undefined functions and units."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from functools import lru_cache

import sympy
from sympy import Expr
from sympy.core.function import AppliedUndef
from sympy.matrices.expressions.matexpr import MatrixElement

# What one fact holds for: a symbol, all entries of an indexed one, or an undefined function.
Name = object


def is_indexed(expr: Expr) -> bool:
    """Whether a node is ``X[n]``, or an entry of a `MatrixSymbol`."""
    return isinstance(expr, sympy.Indexed) or (
        isinstance(expr, MatrixElement) and isinstance(expr.parent, sympy.MatrixSymbol)
    )


def is_undefined(expr: Expr) -> bool:
    """Whether a node is a call of a function of which nothing is known but its assumptions."""
    return isinstance(expr, AppliedUndef) and not hasattr(expr, "_imp_")


def is_variable(piece: Expr) -> bool:
    """Whether a piece is a symbol, or an entry such as ``x[1]`` that no other index can name."""
    if is_indexed(piece):
        least = -sympy.oo if piece.args[0].shape is None else 0
        return all(index.is_Integer and index >= least for index in piece.args[1:])
    return isinstance(piece, sympy.Symbol)


def is_constant(expr: Expr) -> bool:
    """Units count as constants here."""
    return not expr.free_symbols and not expr.has(AppliedUndef)


def name_of(unknown: Expr) -> Name:
    if isinstance(unknown, AppliedUndef):
        return unknown.func
    return unknown.args[0] if is_indexed(unknown) else unknown


@lru_cache(2**12)
def unknowns(expr: Expr) -> frozenset[Expr]:
    """Its free symbols, its entries and its calls of undefined functions."""
    if isinstance(expr, sympy.Symbol):
        return frozenset([expr])
    if is_constant(expr):
        return frozenset()
    inner = frozenset().union(*map(unknowns, expr.args[1:] if is_indexed(expr) else expr.args))
    free = frozenset(x for x in inner if not x.is_Symbol or x in expr.free_symbols)
    own = is_indexed(expr) or isinstance(expr, AppliedUndef)
    return free | {expr} if own else inner if isinstance(expr, sympy.Idx) else free


def _units() -> tuple[type, ...]:
    module = sys.modules.get("sympy.physics.units")
    return (module.Quantity,) if module else ()


def is_unit(expr: Expr) -> bool:
    return isinstance(expr, _units())


def has_units(expr: Expr) -> bool:
    return bool(_units()) and expr.has(*_units())


def in_base_units(unit: Expr) -> Expr | None:
    """A number times powers of positive symbols, one for each dimension.

    The number may have a float in it, which is then only near the truth. None is for SymPy's units
    that are related to others in ways that it does not know in SI, such as the gauss, and for a user's
    that have the size 1, which is also what SymPy gives where none was set.
    """
    from sympy.physics import units
    from sympy.physics.units.systems import SI

    dimension = SI.get_quantity_dimension(unit)
    size = sympy.sympify(SI.get_quantity_scale_factor(unit), strict=True)
    is_sympys = getattr(units.definitions.unit_definitions, str(unit.name), None) == unit
    if is_sympys if dimension.name == unit.name else size == 1 and not is_sympys:
        return None
    powers = SI.get_dimension_system().get_dimensional_dependencies(dimension)
    return sympy.Mul(size, *(_base_unit(str(x.name)) ** k for x, k in powers.items()))


def _base_unit(dimension: str) -> Expr:
    """Return the symbol of a dimension. Its fixed index makes it the same in every call."""
    return sympy.Dummy(dimension, dummy_index=0, positive=True)


def plain_names(exprs: Iterable[Expr]) -> frozenset[Name]:
    """Of the unknowns that have no assumption about where in the plane they lie."""
    found = (x for expr in exprs for x in unknowns(expr))
    return frozenset(
        name_of(x)
        for x in found
        if (x.is_complex is None and x.is_real is not False) or isinstance(x, MatrixElement)
    )
