"""The indeterminates whose polynomials can be built without SymPy's arithmetic."""

from __future__ import annotations

from functools import lru_cache

import sympy
from sympy import Expr
from sympy.core.function import AppliedUndef

from .holding import is_delicate

_INERT_CLASSES = (
    *(sympy.Symbol, sympy.Indexed, AppliedUndef, sympy.Derivative, sympy.CRootOf),
    *(sympy.sin, sympy.cos, sympy.tan, sympy.sinh, sympy.cosh, sympy.log),
)


@lru_cache(2**12)
def is_inert(indeterminate: Expr) -> bool:
    """True if SymPy leaves the powers of an indeterminate alone, in any product of such powers."""
    if indeterminate is sympy.pi:
        return True
    return isinstance(indeterminate, _INERT_CLASSES) and not is_delicate(indeterminate)
