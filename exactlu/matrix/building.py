"""Whatever a user gives as a matrix, to a `Store` in the right field."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from ..core.store import Store
from ..domains.domain import Domain
from ..domains.rationals import RATIONALS
from ..domains.ring import Element
from ..errors import InputError, LimitError, UndecidableError, quoted
from ..formats.cells import Cells, PlainNumbers
from ..formats.objects import read_object
from ..inference.entries import common_field, interpret
from ..inference.floats import FloatRule
from ..inference.reading import Reading
from ..inference.scalars import exact, finite_element, floats_in
from ..inference.values import value_text
from ..routing import storage
from ..syntax.numerals import numeral

if TYPE_CHECKING:
    from sympy import Symbol
    from sympy.core.function import UndefinedFunction

    from ..symbolic.proofs.facts import Given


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
    beside: bool = False,
    expand: bool = True,
) -> Store:
    """The cells in `domain`. With `beside`, that is only the field of another operand."""
    rule = FloatRule(cells.floats or floats, lambda: floats_in(values))
    if cells.own_field and (domain is None or domain.is_built_in):
        raise InputError(
            f"The matrix was written over {quoted(cells.own_field)}, a subclass of Field. Pass an "
            "instance of that class as field=."
        )
    stated = cells.domain
    if stated is not None and stated != domain:
        domain = stated if domain is None else _reconciled(stated, domain, beside)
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
            beside,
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


def _reconciled(stated: Domain, asked: Domain, beside: bool) -> Domain:
    """The field for data that carries its own."""
    joined = common_field(stated, asked)
    if joined != asked and not beside:
        raise InputError(
            f"The matrix is over {stated}, which does not lie in {asked}. Leave the field out, or "
            "read its numbers anew from tolist()."
        )
    return joined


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


def converted(matrix: Store, domain: Domain, beside: bool = False) -> Store:
    """A matrix in a field that was asked for, or in the one that it shares with another operand."""
    own = matrix.domain
    if own == domain:
        return matrix
    if not (own.is_expanded and domain.is_expanded) and (beside or not domain.is_expanded):
        return matrix.over(common_field(domain, own))
    if not own.is_expanded:
        if domain.has_parameters or own.characteristic == domain.characteristic != 0:
            return matrix.over(common_field(own, domain))
        from .formula_stores import expanded

        return converted(expanded(matrix), domain)
    if own is RATIONALS:
        with suppress(InputError):  # reading the values again names the entry at fault
            return matrix.over(domain)
    elif beside or own.characteristic or own.is_closed:
        return matrix.over(
            _reconciled(own, domain, beside or (own.has_parameters and domain is not RATIONALS))
        )
    return from_values(matrix, own.to_value, domain, beside)


def from_values(
    matrix: Store, value: Callable[[Element], object], domain: Domain | None, beside: bool = False
) -> Store:
    """The matrix that has `value(a)` for each nonzero a, read as a user's entries would be."""
    entries = list(matrix.entries())
    cells = Cells(matrix.shape, [value(a) for *_, a in entries], [(i, j) for i, j, _ in entries])
    return build(cells, domain, beside=beside)


def conjugated(matrix: Store, given: Given | None = None) -> Store:
    """The conjugates of expressions may lie in a larger field."""
    domain = matrix.domain
    if not domain.has_conjugates:
        return matrix
    if domain.is_closed:
        return matrix.mapped(domain.conjugate)
    if not domain.is_expanded:
        from .formula_stores import conjugated_formulas

        return conjugated_formulas(matrix, given)
    from .realness import conjugation

    value = conjugation(domain, given)
    return matrix if value is None else from_values(matrix, value, domain, True)


def scalar(value: object, domain: Domain, lone: bool = True) -> Store:
    """One value beside a matrix over `domain`, as a 1×1 matrix.

    Unless it is `lone`, an integer counts as part of an expression, not as a digit encoding.
    """
    cells = Cells((1, 1), [[value]], place=lambda *_: f"the value {quoted(value_text(value))}")
    found = build(cells, domain, beside=True)
    if not lone and domain.order > domain.characteristic and finite_element(value) is None:
        number = numeral(value.strip()) if isinstance(value, str) else exact(value, FloatRule())
        if number is not None:
            domain.from_rational(number)
    return found


def shortened(matrix: Store) -> Store:
    """Each entry as the field would write it, unless it is shorter as it stands."""
    domain = matrix.domain
    if not domain.has_parameters:
        return matrix
    from sympy import preorder_traversal

    def shorter(a: Element) -> Element:
        with suppress(LimitError, UndecidableError):
            forms = domain.reworked(a), a
            return min(forms, key=lambda x: sum(1 for _ in preorder_traversal(domain.to_value(x))))
        return a

    return matrix.mapped(shorter)
