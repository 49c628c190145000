"""What an expression depends on: symbols, indexed ones, undefined functions and units."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from functools import lru_cache

import sympy
from sympy import Expr
from sympy.core.function import AppliedUndef
from sympy.matrices.expressions.matexpr import MatrixElement

# What an assumption is made about: a symbol, the base of an indexed one, or an undefined function.
UnknownSymbolOrFunction = object


def is_indexed(expr: Expr) -> bool:
    """True if a node is ``X[n]``, or an entry of a `MatrixSymbol`."""
    return isinstance(expr, sympy.Indexed) or (
        isinstance(expr, MatrixElement) and isinstance(expr.parent, sympy.MatrixSymbol)
    )


def is_undefined_call(expr: Expr) -> bool:
    """True if a node is a call of a function of which nothing is known but its assumptions."""
    return isinstance(expr, AppliedUndef) and not hasattr(expr, "_imp_")


def is_variable(expr: Expr) -> bool:
    """True if a node can be given a value of its own: a symbol, or an entry such as ``x[1]``.

    An entry counts only if no other index can name the same entry.
    """
    if is_indexed(expr):
        lowest_index = -sympy.oo if expr.args[0].shape is None else 0
        return all(index.is_Integer and index >= lowest_index for index in expr.args[1:])
    return isinstance(expr, sympy.Symbol)


def is_constant(expr: Expr) -> bool:
    """True if an expression has no free symbol and no undefined function. Units are constants."""
    return not expr.free_symbols and not expr.has(AppliedUndef)


def name_of_unknown(unknown: Expr) -> UnknownSymbolOrFunction:
    """Return the function of an undefined call, the base of an indexed symbol, or a symbol itself."""
    if isinstance(unknown, AppliedUndef):
        return unknown.func
    return unknown.args[0] if is_indexed(unknown) else unknown


@lru_cache(2**12)
def unknowns(expr: Expr) -> frozenset[Expr]:
    """Return the free symbols, indexed entries and calls of undefined functions in `expr`."""
    if isinstance(expr, sympy.Symbol):
        return frozenset([expr])
    if is_constant(expr):
        return frozenset()
    inner = frozenset().union(*map(unknowns, expr.args[1:] if is_indexed(expr) else expr.args))
    free = frozenset(x for x in inner if not x.is_Symbol or x in expr.free_symbols)
    if is_indexed(expr) or isinstance(expr, AppliedUndef):
        return free | {expr}
    return inner if isinstance(expr, sympy.Idx) else free


def _physical_unit_classes() -> tuple[type, ...]:
    """Return SymPy's class of units, or nothing if it is not imported, when no unit can exist."""
    module = sys.modules.get("sympy.physics.units")
    return (module.Quantity,) if module else ()


def is_physical_unit(expr: Expr) -> bool:
    """True if a node is a physical unit, such as the metre."""
    return isinstance(expr, _physical_unit_classes())


def has_units(expr: Expr) -> bool:
    """True if an expression contains a physical unit."""
    return bool(_physical_unit_classes()) and expr.has(*_physical_unit_classes())


def in_base_units(unit: Expr) -> Expr | None:
    """Return a unit as a number times powers of positive symbols, one for each dimension.

    The number may have a float in it, which is then only approximate. The result is None for
    SymPy's units whose relation to SI it does not know, such as the gauss. It is None too for a
    user's unit of size 1, since SymPy gives that size where none was set.
    """
    from sympy.physics import units
    from sympy.physics.units.systems import SI

    dimension = SI.get_quantity_dimension(unit)
    size = sympy.sympify(SI.get_quantity_scale_factor(unit), strict=True)
    is_builtin = getattr(units.definitions.unit_definitions, str(unit.name), None) == unit
    has_dimension = dimension.name != unit.name
    if is_builtin and not has_dimension:
        return None
    if not is_builtin and has_dimension and size == 1:
        return None
    powers = SI.get_dimension_system().get_dimensional_dependencies(dimension)
    return sympy.Mul(size, *(_base_unit_symbol(str(x.name)) ** k for x, k in powers.items()))


def _base_unit_symbol(dimension: str) -> Expr:
    """Return the symbol of a dimension. Its fixed index makes it the same in every call."""
    return sympy.Dummy(dimension, dummy_index=0, positive=True)


def unknowns_without_assumptions(exprs: Iterable[Expr]) -> frozenset[UnknownSymbolOrFunction]:
    """Return the names of the unknowns in `exprs` that could be any complex number.

    They have no assumption, such as real or positive, on where in the complex plane they lie.
    """
    all_unknowns = (unknown for expr in exprs for unknown in unknowns(expr))
    return frozenset(
        name_of_unknown(unknown)
        for unknown in all_unknowns
        if (unknown.is_complex is None and unknown.is_real is not False)
        or isinstance(unknown, MatrixElement)
    )
