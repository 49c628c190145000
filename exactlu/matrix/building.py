"""Whatever a user gives as a matrix, to a `Store` in the right field."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from ..core.store import Store
from ..domains.domain import Domain
from ..domains.rationals import RATIONALS
from ..domains.ring import Element
from ..errors import InputError, quoted
from ..formats.cells import Cells, PlainNumbers
from ..formats.objects import read_object
from ..inference.entries import interpret
from ..inference.floats import FloatRule
from ..inference.reading import Reading
from ..inference.scalars import exact, finite_element, floats_in
from ..inference.unification import unify
from ..inference.values import value_text
from ..routing import storage
from ..syntax.numerals import numeral

if TYPE_CHECKING:
    from sympy import Symbol
    from sympy.core.function import UndefinedFunction


def cells_of(data: object) -> Cells:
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


def build(
    cells: Cells,
    domain: Domain | None,
    floats: str = "short",
    may_extend: bool = False,
    expand: bool = True,
) -> Store:
    """Return the cells as a store over `domain`, which their symbols may enlarge.

    With `may_extend`, that is only the field of another operand, and any entry may enlarge it.
    """
    rule = FloatRule(cells.floats or floats, lambda: floats_in(values))
    if cells.own_field and (domain is None or domain.is_built_in):
        raise InputError(
            f"The matrix was written over {quoted(cells.own_field)}, a subclass of Field. Pass an "
            "instance of that class as field=."
        )
    stated = cells.domain
    if stated is not None and stated != domain:
        asked = domain
        domain = stated if asked is None else unify(stated, asked)
        if asked is not None and domain != asked and not may_extend:
            raise not_contained(stated, asked)
    (m, n), values, positions = cells.shape, cells.values, cells.positions
    if isinstance(values, PlainNumbers):
        if domain is None or (
            domain.order == domain.characteristic
            and domain.is_built_in
            and not domain.has_parameters
        ):
            return storage.from_packed(values.array, values.denominator, domain or RATIONALS)
        values = storage.from_packed(values.array, values.denominator, RATIONALS).values()
    if positions is None:
        if (array := storage.from_numbers(values, domain or RATIONALS)) is not None:
            return array
        values = list(chain.from_iterable(values.tolist() if hasattr(values, "tolist") else values))

    def place(k: int) -> str:
        return cells.place(*(divmod(k, n) if positions is None else positions[k]))

    symbols, functions = _names(cells, domain)
    domain, elements = interpret(
        values,
        Reading(
            domain,
            rule,
            may_extend,
            symbols,
            functions,
            cells.declared,
            place,
            expand and cells.steps is None,
            cells.steps,
        ),
    )
    if positions is not None:
        return Store.from_entries(domain, (m, n), ((*at, a) for at, a in zip(positions, elements)))
    return Store.from_lists(
        domain, (m, n), (elements[i * n : (i + 1) * n] for i in range(m if n else 0))
    )


def not_contained(stated: Domain, asked: Domain) -> InputError:
    """Return the error for a matrix whose own field does not lie in the one that was asked for."""
    return InputError(
        f"The matrix is over {stated}, which does not lie in {asked}. Leave the field out, or "
        "read its numbers anew from tolist()."
    )


def _names(cells: Cells, domain: Domain | None) -> tuple[list[Symbol], list[UndefinedFunction]]:
    """The symbols and functions that names stand for: the field's, and those that a file declares."""
    symbols = list(domain.symbols()) if domain else []
    functions = list(domain.functions()) if domain else []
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


def from_values(
    matrix: Store,
    value: Callable[[Element], object],
    domain: Domain | None,
    may_extend: bool = False,
) -> Store:
    """The matrix that has `value(a)` for each nonzero a, read as a user's entries would be."""
    entries = list(matrix.entries())
    cells = Cells(matrix.shape, [value(a) for *_, a in entries], [(i, j) for i, j, _ in entries])
    return build(cells, domain, may_extend=may_extend)


def scalar(value: object, domain: Domain, lone: bool = True) -> Store:
    """One value beside a matrix over `domain`, as a 1×1 matrix.

    Unless it is `lone`, an integer counts as part of an expression, not as a digit encoding.
    """
    cells = Cells((1, 1), [[value]], place=lambda *_: f"the value {quoted(value_text(value))}")
    found = build(cells, domain, may_extend=True)
    if not lone and domain.order > domain.characteristic and finite_element(value) is None:
        number = numeral(value.strip()) if isinstance(value, str) else exact(value, FloatRule())
        if number is not None:
            domain.from_rational(number)
    return found
