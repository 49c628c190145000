"""A and b, from the ways in which callers give them."""

from __future__ import annotations

import os
from typing import Any, NamedTuple, cast

from ..core.store import Store
from ..errors import InputError, counted, located
from ..formats.cells import Cells
from ..formats.objects import is_flat, note_order_of_labels
from ..matrix.aliases import FieldLike, RightSide, Values
from ..matrix.building import cells_of
from ..matrix.intake import right_operand, store_of
from ..matrix.matrix import Matrix, matrix_of
from ..render.document import size
from .equations.posing import is_equations, system_of


class Right(NamedTuple):
    """b in the field that it shares with A, whether it is flat, and the names of the unknowns."""

    rhs: Store
    flat: bool
    unknowns: tuple[Any, ...] | None = None


class Settings(NamedTuple):
    """How A and b are read."""

    field: FieldLike = None
    floats: str = "short"
    expand: bool | None = None
    at: Values = None


_AS_GIVEN = Settings()


def posed(
    A: Any, b: Any, unknowns: object, how: Settings, needs_b: bool = False, augmented: bool = False
) -> tuple[Store, Right | None]:
    """A and b, from a system of equations or from matrices.

    Where b is None, it is what follows a bar in A, or the last column if `augmented`.
    """
    field, floats, expand, at = how
    if not augmented and is_equations(A, unknowns is not None, needs_b and b is None):
        if b is not None and unknowns is not None:
            raise InputError(
                "Equations have no b, and their unknowns are given twice. Leave one out."
            )
        return from_equations(A, b if unknowns is None else unknowns, how)
    if unknowns is not None:
        raise InputError("unknowns= is for equations, and this is a matrix. Leave it out.")
    if type(A) is not list:
        note_order_of_labels(A, b)
    cells = None if isinstance(A, Matrix) else cells_of(A)
    matrix, bar = store_of(cells or A, field, expand, at, floats), cells.bar if cells else None
    if b is None and (bar is not None or augmented):
        last = matrix.shape[1] - 1
        if last < 0:
            raise InputError("The matrix has no last column to be B. Give B on its own.")
        k, right = last if bar is None else bar, matrix_of(matrix)
        matrix, b = matrix.take(None, range(k)), right[:, k:].T[0] if k == last else right[:, k:]
    if b is None and needs_b:
        raise InputError(
            "There is no right-hand side. Give b after the matrix (or --augmented on the command "
            "line), or give equations such as 'x + y = 2, x - y = 0'."
        )
    return matrix, None if b is None else right_side(b, matrix, how)


def from_equations(equations: object, unknowns: object, how: Settings) -> tuple[Store, Right]:
    A, b, names = system_of(equations, unknowns)
    matrix = store_of(A, how.field, how.expand, how.at, how.floats)
    return matrix, Right(_read_rhs(b, matrix, how, False), True, names)


def system(A: Any, b: Any, unknowns: object, how: Settings) -> tuple[Store, Right]:
    """The same where there has to be a b."""
    return cast("tuple[Store, Right]", posed(A, b, unknowns, how, needs_b=True))


def _read_rhs(b: object, A: Store, how: Settings, flat: bool) -> Store:
    return right_operand(b, A.domain, flat, how.expand, how.at, how.floats)


def right_side(b: RightSide | Cells, A: Store, how: Settings = _AS_GIVEN) -> Right:
    m, flat = A.shape[0], is_flat(b, A.domain.ambient)
    try:
        rhs = _read_rhs(b, A, how, flat)
    except InputError as error:
        raise located(error, "In b") from None
    typed = isinstance(b, str | os.PathLike | Cells)
    if typed and rhs.shape[0] == 1 and (rhs.shape[1] == 1 or m != 1):
        rhs, flat = rhs.transposed(), True
    if rhs.shape[0] != m:
        has = counted(rhs.shape[0], *(("entry", "entries") if flat else ("row",)))
        raise InputError(f"b has {has}, but A is {size(A)}. Give b one for each row of A.")
    return Right(rhs, flat)
