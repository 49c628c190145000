"""Conversion of whatever a caller passes as a matrix to a store of its entries."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import cast

from ..core.store import Store
from ..domains.domain import Domain
from ..errors import InputError
from ..formats.cells import Cells
from ..formats.objects import read_vector
from ..inference.field_names import resolve_field
from ..inference.unification import unify
from . import construction
from .argument_types import FieldLike, MatrixLike, SymbolValues
from .assumptions import without_assumptions
from .conversion import convert_to_field, over_common_domain, with_entries_expanded


class StoreHolder:
    """The base class of `Matrix`, which holds the store of its entries."""

    _store: Store

    @property
    def _domain(self) -> Domain:
        return self._store.domain


def stores_of_matrices(operands: Iterable[object]) -> list[Store]:
    """Return the stores, with their assumptions, of those operands that are a `Matrix`."""
    return [x._store for x in operands if isinstance(x, StoreHolder)]


def store_of(
    A: MatrixLike | Cells,
    field: FieldLike = None,
    expand: bool | None = None,
    at: SymbolValues = None,
    floats: str = "short",
) -> Store:
    """Return the entries of a `Matrix`, or of whatever a public function takes as A."""
    if expand is not None or at is not None:
        expand = should_expand(expand, at)
    if isinstance(A, StoreHolder):
        matrix = with_entries_expanded(A._store) if expand else A._store
        matrix = without_assumptions(matrix)
        if field is not None and (domain := resolve_field(field)) is not None:
            matrix = convert_to_field(matrix, domain)
    else:
        cells = construction.cells_of(A)
        matrix = construction.store_from_cells(
            cells, resolve_field(field), floats, expand=expand is not False
        )
        matrix = with_entries_expanded(matrix) if expand else matrix  # a file may hold formulas
    if expand is False and matrix.domain.has_parameters:
        from .formula_stores import as_formulas

        return as_formulas(matrix, at)
    return matrix


def should_expand(expand: bool | None, at: SymbolValues) -> bool:
    """True if `expand=` and `at=` ask for entries to be multiplied out. Checks both."""
    if expand not in (None, True, False) or not (at is None or isinstance(at, Mapping)):
        raise InputError("expand= takes True or False, and at= a dict such as {'a': 1}.")
    if expand and at is not None:
        raise InputError("at= is for formulas, which are not multiplied out. Leave expand= out.")
    return at is None and (expand is None or bool(expand))


def store_in_same_expand_mode(
    data: MatrixLike | Cells, model: Domain, field: FieldLike = None
) -> Store:
    """Return the store for `data`, as formulas if the domain `model` holds formulas."""
    return store_of(data, field, expand=None if model.is_expanded else False)


def store_for_file_output(cells: Cells) -> Store:
    """Return the store for cells that are to be written to a file.

    Heavily shared expressions are kept as formulas, and all others are multiplied out.
    """
    unexpanded = store_of(cells, expand=False)
    if not unexpanded.domain.has_parameters:
        return unexpanded
    from .formula_stores import has_heavily_shared_entry

    return unexpanded if has_heavily_shared_entry(unexpanded) else store_of(cells)


def operand_store(
    data: object, domain: Domain, flat: bool = False, expand: bool = True, floats: str = "short"
) -> Store:
    """Return the other operand of a matrix over `domain`, in a field that holds both.

    If `flat`, the data is a sequence of entries, and becomes a column.
    """
    if isinstance(data, Store):
        return over_common_domain(data, domain)
    if isinstance(data, StoreHolder):
        matrix = store_of(cast(MatrixLike, data), expand=None if expand else False)
        return over_common_domain(matrix, domain)
    cells = read_vector(data) if flat else construction.cells_of(data)
    return construction.store_from_cells(cells, domain, floats, may_extend=True, expand=expand)


def right_hand_side_store(
    b: object, domain: Domain, flat: bool, expand: bool | None, at: SymbolValues, floats: str
) -> Store:
    """Return the right-hand side b of a system over `domain`, under `expand=` and `at=`."""
    rhs = operand_store(b, domain.unrestricted, flat, expand is not False and at is None, floats)
    if expand and not rhs.domain.is_expanded:
        rhs = over_common_domain(with_entries_expanded(rhs.simplified()), domain.unrestricted)
    if rhs.domain.has_parameters and (at or not domain.is_expanded):
        from .formula_stores import require_defined_at

        require_defined_at(rhs, at, domain)
    return rhs


def operands_in_common_field(
    matrix: Store, other: object, flat: bool = False
) -> tuple[Store, Store]:
    """Return a matrix and another operand over one domain."""
    other_store = operand_store(other, matrix.domain, flat)
    domain = unify(matrix.domain, other_store.domain)
    return over_common_domain(without_assumptions(matrix), domain), other_store.over(domain)
