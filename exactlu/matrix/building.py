"""Whatever a user gives as a matrix, to a `Store` in the right field."""

from __future__ import annotations

import os
from collections.abc import Mapping
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import Any

from ..core.store import Store
from ..domains.field import Field
from ..domains.rationals import QQ
from ..errors import InputError, quoted
from ..formats.cells import Cells
from ..formats.objects import read_object
from ..inference.entries import common_field, interpret, is_extension
from ..inference.reading import Reading
from ..inference.scalars import FLOAT_RULES, exact, finite_element
from ..inference.values import value_text
from ..routing import route
from ..syntax.numerals import numeral


def cells_of(data: Any) -> Cells:
    if type(data) is list:
        return read_object(data)
    if isinstance(data, Cells):
        return data
    if isinstance(data, str):
        from ..formats.pasted.literal import read_literal

        return read_literal(data)
    if isinstance(data, os.PathLike):
        from ..formats.detection import read_file

        return read_file(Path(data))
    if isinstance(data, Mapping) and not hasattr(data, "shape"):
        from ..formats.jsonform import from_document

        return from_document(data)
    return read_object(data)


def build(cells: Cells, field: Field | None, floats: str = "short", beside: bool = False) -> Store:
    """The cells in `field`. With `beside`, that is only the field of another operand."""
    if floats not in FLOAT_RULES:
        raise InputError(f"floats= cannot be {floats!r}. Use one of {', '.join(FLOAT_RULES)}.")
    if cells.own_field and (field is None or field._built_in):
        raise InputError(
            f"The matrix was written over {quoted(cells.own_field)}, a subclass of Field. Pass an "
            "instance of that class as field=."
        )
    stated = cells.field
    if stated is not None and stated != field:
        field = stated if field is None else _reconciled(stated, field, beside)
    (m, n), values, positions = cells.shape, cells.values, cells.positions
    if positions is None:
        if (array := route.from_integers(values, field or QQ)) is not None:
            return array
        values = list(chain.from_iterable(values.tolist() if hasattr(values, "tolist") else values))

    def place(k: int) -> str:
        return cells.place(*(divmod(k, n) if positions is None else positions[k]))

    symbols, functions = _names(cells, field)
    field, elements = interpret(
        values,
        Reading(field, cells.floats or floats, beside, symbols, functions, cells.declared, place),
    )
    if positions is not None:
        return Store.from_entries(field, (m, n), ((*at, a) for at, a in zip(positions, elements)))
    return Store.from_lists(
        field, (m, n), (elements[i * n : (i + 1) * n] for i in range(m if n else 0))
    )


def _reconciled(stated: Field, asked: Field, beside: bool) -> Field:
    """The field for data that carries its own."""
    joined = common_field(stated, asked)
    if joined != asked and not beside:
        raise InputError(
            f"The matrix is over {stated}, which does not lie in {asked}. Leave the field out, or "
            "read its numbers anew from tolist()."
        )
    return joined


def _names(cells: Cells, field: Field | None) -> tuple[list[Any], list[Any]]:
    """The symbols and functions that names stand for: the field's, and those that a file declares."""
    symbols = list(field._symbols()) if field else []
    functions = list(field._functions()) if field else []
    if cells.symbols or cells.functions:
        from ..inference.names import declared

        known = {symbol.name for symbol in symbols}
        stated = {
            name: facts for name, facts in cells.symbols.items() if facts or name not in known
        }
        symbols = [symbol for symbol in symbols if symbol.name not in stated]
        symbols += [declared(name, facts, False) for name, facts in stated.items()]
        functions += [declared(name, facts, True) for name, facts in cells.functions.items()]
    return symbols, functions


def converted(matrix: Store, field: Field, beside: bool = False) -> Store:
    """A matrix in a field that was asked for, or in the one that it shares with another operand."""
    own = matrix.field
    if own == field:
        return matrix
    if own is QQ:
        with suppress(InputError):  # reading the values again names the entry at fault
            return matrix.over(field)
    elif beside or own.characteristic or not own._built_in:
        return matrix.over(_reconciled(own, field, beside or (own._symbolic and field is not QQ)))
    return from_values(matrix, own.to_value, field, beside)


def from_values(matrix: Store, value: Any, field: Field | None, beside: bool = False) -> Store:
    """The matrix that has `value(a)` for each nonzero a, read as a user's entries would be."""
    entries = list(matrix.entries())
    cells = Cells(matrix.shape, [value(a) for *_, a in entries], [(i, j) for i, j, _ in entries])
    return build(cells, field, beside=beside)


def conjugated(matrix: Store) -> Store:
    """The conjugates of expressions may lie in a larger field."""
    field: Any = matrix.field
    if not field._built_in:
        return matrix.mapped(field.conjugate)
    if field is QQ or field.characteristic:
        return matrix
    if all(field._conjugate_value(piece) == piece for piece in field.pieces):
        return matrix
    return from_values(matrix, lambda a: field._conjugate_value(field.to_value(a)), field, True)


def scalar(value: Any, field: Field, lone: bool = True) -> Store:
    """One value beside a matrix over `field`, as a 1×1 matrix.

    Unless it is `lone`, an integer counts as part of an expression, not as a digit encoding.
    """
    cells = Cells((1, 1), [[value]], place=lambda *_: f"the value {quoted(value_text(value))}")
    found = build(cells, field, beside=True)
    if not lone and is_extension(field) and finite_element(value) is None:
        number = numeral(value.strip()) if isinstance(value, str) else exact(value, "short")
        if number is not None:
            field._from_rational(number)
    return found
