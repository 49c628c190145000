"""From what a caller passes as a matrix to its stored entries."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, cast

from ..core.store import Store
from ..domains.domain import Domain
from ..errors import InputError
from ..formats.cells import Cells
from ..formats.objects import read_vector
from ..inference.entries import common_field
from ..inference.field_names import resolve
from . import building
from .aliases import FieldLike, MatrixLike, Values

if TYPE_CHECKING:
    from ..symbolic.proofs.facts import Given


class Holder:
    """What a `Matrix` holds."""

    _store: Store
    _given: Given | None = None  # its symbols that count as real, in a factor of `ldl`

    @property
    def _domain(self) -> Domain:
        return self._store.domain


def given_of(data: object) -> Given | None:
    return data._given if isinstance(data, Holder) else None


def store_of(
    A: MatrixLike | Cells,
    field: FieldLike = None,
    expand: bool | None = None,
    at: Values = None,
    floats: str = "short",
) -> Store:
    """The entries of a `Matrix`, or of whatever a public function takes as A."""
    if expand is not None or at is not None:
        expand = is_to_expand(expand, at)
    if isinstance(A, Holder):
        matrix = _expanded(A._store) if expand else A._store
        if field is not None and (domain := resolve(field)) is not None:
            matrix = building.converted(matrix, domain)
    else:
        cells = building.cells_of(A)
        matrix = building.build(cells, resolve(field), floats, expand=expand is not False)
        matrix = _expanded(matrix) if expand else matrix  # a file may hold formulas
    if expand is False and matrix.domain.has_parameters:
        from .formula_stores import as_formulas

        return as_formulas(matrix, at)
    return matrix


def is_to_expand(expand: bool | None, at: Values) -> bool:
    if expand not in (None, True, False) or not (at is None or isinstance(at, Mapping)):
        raise InputError("expand= takes True or False, and at= a dict such as {'a': 1}.")
    if expand and at is not None:
        raise InputError("at= is for formulas, which are not multiplied out. Leave expand= out.")
    return at is None and (expand is None or bool(expand))


def operand(
    data: object, domain: Domain, flat: bool = False, expand: bool = True, floats: str = "short"
) -> Store:
    """What stands beside a matrix over `domain`, in a field that holds both. A `flat` one is a column."""
    if isinstance(data, Store):
        return building.converted(data, domain, beside=True)
    if isinstance(data, Holder):
        return building.converted(
            store_of(cast(MatrixLike, data), expand=expand and None), domain, beside=True
        )
    cells = read_vector(data) if flat else building.cells_of(data)
    return building.build(cells, domain, floats, beside=True, expand=expand)


def _expanded(matrix: Store) -> Store:
    if matrix.domain.is_expanded:
        return matrix
    from .formula_stores import expanded

    return expanded(matrix)


def in_one_field(matrix: Store, other: object, flat: bool = False) -> tuple[Store, Store]:
    """A matrix and another operand."""
    theirs = operand(other, matrix.domain, flat)
    domain = common_field(matrix.domain, theirs.domain)
    return building.converted(matrix, domain, beside=True), theirs.over(domain)
