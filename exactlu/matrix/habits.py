"""Help for users of SymPy: conversion to its matrices, and our names for its methods."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..core.store import Store
from ..errors import InputError

if TYPE_CHECKING:
    import sympy

# What to call in place of SymPy's methods. A key lists method names, separated by spaces.
_FUNCTIONS_FOR_SYMPY_METHODS = {
    "det": "det(M)",
    "inv inverse": "inverse(M)",
    "rank": "rank(M)",
    "rref echelon_form": "rref(M)",
    "nullspace": "nullspace(M)",
    "columnspace": "columnspace(M)",
    "rowspace": "columnspace(M.T)",
    "pinv": "pinv(M)",
    "minor": "minor(M, rows, cols)",
    "solve LUsolve LDLsolve QRsolve cholesky_solve": "solve(M, b)",
    "gauss_jordan_solve": "solution_set(M, b)",
    "solve_least_squares pinv_solve": "lstsq(M, b)",
    "LUdecomposition LUdecomposition_Simple lu": "plu(M)",
    "LUdecompositionFF": "plu(M).fraction_free()",
    "LDLdecomposition": "ldl(M)",
    "cholesky": "cholesky(M)",
    "is_positive_definite is_positive_semidefinite": "pldl(M).inertia",
    "charpoly eigenvals eigenvects": "det(Matrix.identity(len(M)) * 's' - M), and then nullspace",
    "row_join": "Matrix.hstack(M, other)",
    "col_join": "Matrix.vstack(M, other)",
    "eye": "Matrix.identity(n)",
}
_MEMBERS_FOR_SYMPY_METHODS = {
    "transpose": "M.T",
    "adjoint": "M.H",
    "rows cols": "M.shape",
    "row": "M[i]",
    "col": "M[:, j]",
    "evalf n": "M.to_numpy(float) or format(M, '.3f')",
    "dot multiply": "M @ other",
    "simplify expand applyfunc trace": "M.to_sympy() first",
}


_REPLACEMENTS = {
    name: f"exactlu.{call}"
    for names, call in _FUNCTIONS_FOR_SYMPY_METHODS.items()
    for name in names.split()
} | {name: call for names, call in _MEMBERS_FOR_SYMPY_METHODS.items() for name in names.split()}


def missing(name: str) -> AttributeError:
    """Return the error for an attribute that `Matrix` lacks, with advice if SymPy has that name."""
    advice = f". Use {_REPLACEMENTS[name]}." if name in _REPLACEMENTS else ""
    return AttributeError(f"'Matrix' object has no attribute {name!r}{advice}")


def sympy_matrix(matrix: Store) -> sympy.Matrix:
    """Return the entries as a SymPy matrix."""
    import sympy

    to_value = matrix.domain.to_value
    try:
        entries = {(i, j): sympy.sympify(to_value(a), strict=True) for i, j, a in matrix.entries()}
    except sympy.SympifyError:
        raise InputError(
            f"SymPy does not know the elements of {matrix.domain}. Use tolist()."
        ) from None
    return sympy.Matrix.from_dok(*matrix.shape, entries)
