"""Products, powers and stacks of matrices, with the errors for shapes that do not fit."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from functools import reduce
from typing import SupportsIndex, cast

from ..core.store import Store
from ..domains.rationals import RATIONALS
from ..errors import InputError, SingularMatrixError, quoted
from ..formats.objects import is_flat
from ..inference.entries import common_field
from ..inference.values import value_text
from ..render.document import size
from ..routing import route
from ..syntax.numerals import require_power
from .building import converted
from .intake import Holder, operand


def product_of(left: Store, right: Store) -> Store:
    if left.shape[1] != right.shape[0]:
        raise InputError(
            f"A {size(left)} matrix cannot be multiplied by a {size(right)} one. The first needs as "
            "many columns as the second has rows."
        )
    return route.multiply(left, right)


def power_of(matrix: Store, exponent: object) -> Store:
    """By squaring."""
    n, domain = matrix.shape[0], matrix.domain
    if not isinstance(exponent, SupportsIndex) or n != matrix.shape[1]:
        raise InputError(
            f"** takes a square matrix and an integer, and this is a {size(matrix)} matrix and "
            f"{quoted(value_text(exponent))}. For a product with the transpose, write A.T @ A."
        )
    k = operator.index(exponent)
    base, found = _inverse(matrix) if k < 0 else matrix, Store.identity(domain, n)
    for bit in bin(abs(k))[2:]:
        if not domain.order and domain.is_expanded:
            _require_square_of(found)
        found = route.multiply(found, found)
        found = route.multiply(found, base) if bit == "1" else found
    return found


def _require_square_of(matrix: Store) -> None:
    if matrix.domain.is_built_in:
        require_power(max(map(matrix.domain.length, matrix.elements()), default=0), 2)


def _inverse(matrix: Store) -> Store:
    n = matrix.shape[0]
    if not matrix.domain.is_field:
        from ..kernels.modular.howell import inverse

        return cast(Store, inverse(cast("Store[int]", matrix)))
    if (solver := route.solver(matrix, n)).rank < n:
        raise SingularMatrixError(
            f"The matrix has no inverse, and so no negative power: it is {size(matrix)} but has rank "
            f"{solver.rank}. Use pinv for a pseudoinverse."
        )
    return solver.inverse_times(Store.identity(matrix.domain, n))


def stacked(parts: Sequence[object], is_vertical: bool) -> list[Store]:
    """The parts in one field, to go side by side: transposed if `is_vertical`. A flat one is one line."""
    name, lines = ("vstack", "columns") if is_vertical else ("hstack", "rows")
    if not parts:
        raise InputError(f"{name} takes one matrix or more. Write Matrix.{name}(A, B).")
    domain = reduce(common_field, (x._domain for x in parts if isinstance(x, Holder)), RATIONALS)
    found = []
    for x in parts:
        part = operand(x, domain, flat := is_flat(x, domain))
        found.append(part.transposed() if is_vertical and not flat else part)
        domain = common_field(domain, part.domain)
    if len({x.shape[0] for x in found}) > 1:
        counts = ", ".join(str(x.shape[0]) for x in found)
        raise InputError(f"The parts have {counts} {lines}. For {name}, give all the same number.")
    return [converted(x, domain, beside=True) for x in found]
