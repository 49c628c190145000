"""Reads A and b from matrices, from an augmented matrix or from equations."""

from __future__ import annotations

import os
from typing import Any, NamedTuple, cast

from ..core.store import Store
from ..errors import InputError, count_with_noun, error_with_place, quoted, warn
from ..formats.cells import Cells
from ..formats.objects import is_vector_like, warn_if_label_orders_differ
from ..inference.field_names import resolve_field
from ..matrix.argument_types import FieldLike, MatrixOrVectorLike, SymbolValues
from ..matrix.construction import cells_of
from ..matrix.intake import right_hand_side_store, store_of
from ..matrix.matrix import Matrix, matrix_of
from ..render.document import shape_text
from ..runtime.memory import garbage_collection_paused
from .equations.recognition import has_relation, is_equations
from .system_text import split_notes


class RightHandSide(NamedTuple):
    """The right-hand side of a system.

    `rhs` is b, in the field that it shares with A. `is_vector` is true if b was a vector, so
    that x is returned as a list. If the system came from equations, `unknowns` are their names,
    and `dropped` has a sentence for each thing that was left out of the text.
    """

    rhs: Store
    is_vector: bool
    unknowns: tuple[Any, ...] | None = None
    dropped: tuple[str, ...] = ()


class InputOptions(NamedTuple):
    """The caller's options for reading A and b, with the meanings of the public keywords."""

    field: FieldLike = None
    floats: str = "short"
    expand: bool | None = None
    at: SymbolValues = None


_DEFAULT_INPUT_OPTIONS = InputOptions()


def parse_operands(
    A: Any,
    b: Any,
    unknowns: object,
    settings: InputOptions,
    needs_b: bool = False,
    augmented: bool = False,
) -> tuple[Store, RightHandSide | None]:
    """Return A and the right-hand side, read from equations or from matrices.

    If b is None, it is what follows a bar in A, or the last column if `augmented`. If there is
    still no b, the right-hand side is None, which is an error with `needs_b`.
    """
    field, floats, expand, at = settings
    has_notes = isinstance(A, str) and split_notes(A).unknowns is not None
    are_unknowns_named = unknowns is not None or has_notes
    if not augmented and is_equations(A, are_unknowns_named, needs_b and b is None, b):
        if has_relation(b):
            return system_from_equations(A, unknowns, settings, further_equations=b)
        if b is not None and unknowns is not None:
            raise InputError(
                "Equations have no b, and their unknowns are given twice. Leave one out."
            )
        return system_from_equations(A, b if unknowns is None else unknowns, settings)
    if unknowns is not None:
        raise InputError("unknowns= is for equations, and this is a matrix. Leave it out.")
    if type(A) is not list:
        warn_if_label_orders_differ(A, b)
    cells = None if isinstance(A, Matrix) else cells_of(A)
    matrix = store_of(cells or A, field, expand, at, floats)
    bar = cells.columns_before_bar if cells else None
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
    if b is None:
        return matrix, None
    right = parse_right_hand_side(b, matrix, settings)
    if isinstance(A, str) and isinstance(b, str):
        warn_if_two_equations(A, b, matrix)
    return matrix, right


def warn_if_two_equations(A_text: str, b_text: str, A: Store) -> None:
    """Warn if two texts such as ``y = 2x + 1`` and ``y = 4 - x`` were read as named matrices."""
    if A.shape[0] != 1 or not (has_relation(A_text) and has_relation(b_text)):
        return
    are_equations = all(is_equations(text, False, True) for text in (A_text, b_text))
    if are_equations or A.shape[1] == 1:
        system = f"{A_text.strip()}, {b_text.strip()}"
        warn(
            f"{quoted(A_text)} and {quoted(b_text)} are read as a matrix A and a right-hand side b. "
            f"For a system of equations, give one text: {quoted(system, 80)}.",
            system if _reads_as_system(system) else None,
        )


def _reads_as_system(text: str) -> bool:
    """True if a text is a system of linear equations that reads with no warning."""
    from .equations.assembly import system_of
    from .equations.reading import reads_without_guess

    if not reads_without_guess(text):
        return False
    try:
        system_of(text)
    except InputError:
        return False
    return True


def system_from_equations(
    equations: object, unknowns: object, settings: InputOptions, further_equations: object = None
) -> tuple[Store, RightHandSide]:
    """Return A and the right-hand side of a system that is given as equations."""
    from .equations.assembly import items_of, system_of

    if isinstance(equations, str):
        equations, noted_field, noted_unknowns = split_notes(equations)
        if unknowns is None:
            unknowns = noted_unknowns
        if settings.field is None:
            settings = settings._replace(field=noted_field)
        elif noted_field and resolve_field(noted_field) != resolve_field(settings.field):
            raise InputError(
                f"The equations are over {noted_field}, and not {settings.field}. Leave field= "
                "(--field and --mod on the command line) out."
            )
    if further_equations is not None:
        equations = items_of(equations) + items_of(further_equations)
    with garbage_collection_paused(len(equations) if isinstance(equations, str | list) else 0):
        system = system_of(equations, unknowns, settings.field)
    matrix = store_of(system.A, system.field, settings.expand, settings.at, settings.floats)
    rhs = _read_rhs(system.b, matrix, settings, False)
    return matrix, RightHandSide(rhs, True, system.unknowns, system.dropped)


def parse_system(
    A: Any, b: Any, unknowns: object, settings: InputOptions
) -> tuple[Store, RightHandSide]:
    """Return A and the right-hand side as `parse_operands` does, but raise if there is no b."""
    return cast(
        "tuple[Store, RightHandSide]", parse_operands(A, b, unknowns, settings, needs_b=True)
    )


def _read_rhs(b: object, A: Store, settings: InputOptions, flat: bool) -> Store:
    """Return the entries of b, in a domain that also holds those of A."""
    return right_hand_side_store(b, A.domain, flat, settings.expand, settings.at, settings.floats)


def parse_right_hand_side(
    b: MatrixOrVectorLike | Cells, A: Store, settings: InputOptions = _DEFAULT_INPUT_OPTIONS
) -> RightHandSide:
    """Read b as the right-hand side for A, and check that it has a row for each row of A.

    One row of text or of a file is taken as a vector, unless A has one row and b several
    entries.
    """
    m, flat = A.shape[0], is_vector_like(b, A.domain.unrestricted)
    try:
        rhs = _read_rhs(b, A, settings, flat)
    except InputError as error:
        raise error_with_place(error, "In b") from None
    is_text_or_file = isinstance(b, str | os.PathLike | Cells)
    if is_text_or_file and rhs.shape[0] == 1 and (rhs.shape[1] == 1 or m != 1):
        rhs, flat = rhs.transposed(), True
    if rhs.shape[0] != m:
        length = rhs.shape[0]
        length_text = (
            count_with_noun(length, "entry", "entries") if flat else count_with_noun(length, "row")
        )
        raise InputError(
            f"b has {length_text}, but A is {shape_text(A)}. Give b one for each row of A."
        )
    return RightHandSide(rhs, flat)
