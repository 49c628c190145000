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
    """The right-hand side of a system.

    `rhs` is b, in the field that it shares with A. `flat` is true if b was a vector, so that x
    is returned as a list. `unknowns` are the names, if the system came from equations.
    """

    rhs: Store
    flat: bool
    unknowns: tuple[Any, ...] | None = None


class Settings(NamedTuple):
    """The caller's options for reading A and b, with the meanings of the public keywords."""

    field: FieldLike = None
    floats: str = "short"
    expand: bool | None = None
    at: Values = None


_DEFAULT_SETTINGS = Settings()


def posed(
    A: Any,
    b: Any,
    unknowns: object,
    settings: Settings,
    needs_b: bool = False,
    augmented: bool = False,
) -> tuple[Store, Right | None]:
    """Return A and the right-hand side, read from equations or from matrices.

    If b is None, it is what follows a bar in A, or the last column if `augmented`. If there is
    still no b, the right-hand side is None, which is an error with `needs_b`.
    """
    field, floats, expand, at = settings
    if not augmented and is_equations(A, unknowns is not None, needs_b and b is None):
        if b is not None and unknowns is not None:
            raise InputError(
                "Equations have no b, and their unknowns are given twice. Leave one out."
            )
        return from_equations(A, b if unknowns is None else unknowns, settings)
    if unknowns is not None:
        raise InputError("unknowns= is for equations, and this is a matrix. Leave it out.")
    if type(A) is not list:
        note_order_of_labels(A, b)
    cells = None if isinstance(A, Matrix) else cells_of(A)
    matrix = store_of(cells or A, field, expand, at, floats)
    bar = cells.bar if cells else None
    if b is None and (bar is not None or augmented):
        last = matrix.shape[1] - 1
        if last < 0:
            raise InputError("The matrix has no last column to be B. Give B on its own.")
        first_rhs_column = last if bar is None else bar
        b = matrix_of(matrix)[:, first_rhs_column:]
        if first_rhs_column == last:
            b = b.T[0]
        matrix = matrix.take(None, range(first_rhs_column))
    if b is None and needs_b:
        raise InputError(
            "There is no right-hand side. Give b after the matrix (or --augmented on the command "
            "line), or give equations such as 'x + y = 2, x - y = 0'."
        )
    return matrix, None if b is None else right_side(b, matrix, settings)


def from_equations(equations: object, unknowns: object, settings: Settings) -> tuple[Store, Right]:
    """Return A and the right-hand side of a system that is given as equations."""
    A, b, names = system_of(equations, unknowns)
    matrix = store_of(A, settings.field, settings.expand, settings.at, settings.floats)
    return matrix, Right(_read_rhs(b, matrix, settings, False), True, names)


def system(A: Any, b: Any, unknowns: object, settings: Settings) -> tuple[Store, Right]:
    """Return A and the right-hand side as `posed` does, but raise if there is no b."""
    return cast("tuple[Store, Right]", posed(A, b, unknowns, settings, needs_b=True))


def _read_rhs(b: object, A: Store, settings: Settings, flat: bool) -> Store:
    """Return the entries of b, in a domain that also holds those of A."""
    return right_operand(b, A.domain, flat, settings.expand, settings.at, settings.floats)


def right_side(b: RightSide | Cells, A: Store, settings: Settings = _DEFAULT_SETTINGS) -> Right:
    """Read b as the right-hand side for A, and check that it has a row for each row of A.

    One row of text or of a file is taken as a vector, unless A has one row and b several
    entries.
    """
    m, flat = A.shape[0], is_flat(b, A.domain.ambient)
    try:
        rhs = _read_rhs(b, A, settings, flat)
    except InputError as error:
        raise located(error, "In b") from None
    is_text_or_file = isinstance(b, str | os.PathLike | Cells)
    if is_text_or_file and rhs.shape[0] == 1 and (rhs.shape[1] == 1 or m != 1):
        rhs, flat = rhs.transposed(), True
    if rhs.shape[0] != m:
        length = rhs.shape[0]
        length_text = counted(length, "entry", "entries") if flat else counted(length, "row")
        raise InputError(f"b has {length_text}, but A is {size(A)}. Give b one for each row of A.")
    return Right(rhs, flat)
