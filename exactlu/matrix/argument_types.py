"""The types of the public functions' arguments, for type checkers and editors."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Never, Protocol, TypeAlias, TypeVar

from ..domains.field import Field

if TYPE_CHECKING:
    from decimal import Decimal
    from fractions import Fraction

    from sympy import Expr


class HasShape(Protocol):
    """A matrix or a vector of NumPy, SciPy, pandas, SymPy or galois, or our own."""

    @property
    def shape(self) -> tuple[int, ...]: ...


class FlintMatrixLike(Protocol):
    """A matrix of python-flint."""

    def nrows(self) -> int: ...


class SympyDomain(Protocol):
    """A domain of SymPy's polynomial module, such as ``sympy.QQ``."""

    def to_sympy(self, a: Never, /) -> object: ...


MatrixLike: TypeAlias = (
    str | os.PathLike[str] | Iterable[Iterable[object]] | HasShape | FlintMatrixLike
)
# The scalar types. A sequence of them is a vector, and not a list of rows.
Entry: TypeAlias = "complex | Fraction | Decimal | str | Expr"
ScalarT = TypeVar("ScalarT", bound=Entry)
Vector: TypeAlias = list[ScalarT] | tuple[ScalarT, ...]
FieldLike: TypeAlias = "Field | str | type | SympyDomain | None"  # a type is a field of galois
MatrixOrVectorLike: TypeAlias = MatrixLike | Iterable[object]  # a matrix or a vector
SymbolValues: TypeAlias = Mapping[Any, object] | None  # for `at`, keyed as in `subs`


Equations: TypeAlias = "str | Expr | Iterable[str | Expr]"
Unknowns: TypeAlias = "Equations | None"
