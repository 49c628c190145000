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
from ..inference.unification import unify
from ..inference.values import value_text
from ..render.document import size
from ..routing import route
from ..runtime.memory import require_memory
from ..syntax.numerals import require_power
from .conversion import unified_with
from .intake import Holder, operand

# Once a partial power has this many bytes, the size of the final power is estimated.
_LARGE_POWER = 2**20


def product_of(left: Store, right: Store) -> Store:
    """Return the matrix product, or raise `InputError` if the shapes do not fit."""
    if left.shape[1] != right.shape[0]:
        raise InputError(
            f"A {size(left)} matrix cannot be multiplied by a {size(right)} one. The first needs as "
            "many columns as the second has rows."
        )
    return route.multiply(left, right)


def power_of(matrix: Store, exponent: object) -> Store:
    """Return a square matrix to an integer power, by repeated squaring."""
    n, domain = matrix.shape[0], matrix.domain
    if not isinstance(exponent, SupportsIndex) or n != matrix.shape[1]:
        raise InputError(
            f"** takes a square matrix and an integer, and this is a {size(matrix)} matrix and "
            f"{quoted(value_text(exponent))}. For a product with the transpose, write A.T @ A."
        )
    k = operator.index(exponent)
    base = _inverse(matrix) if k < 0 else matrix
    power, exponent_so_far = Store.identity(domain, n), 0
    for bit in bin(abs(k))[2:]:
        if not domain.order:
            _require_square_within_limit(power)
        if domain is RATIONALS and exponent_so_far > n:
            _require_memory_for_power(base, power, exponent_so_far, abs(k))
        power = route.multiply(power, power)
        if bit == "1":
            power = route.multiply(power, base)
        exponent_so_far = 2 * exponent_so_far + int(bit)
    return power


def _require_memory_for_power(
    base: Store, power: Store, exponent_so_far: int, exponent: int
) -> None:
    """Raise early if `base` to the `exponent` will outgrow the memory.

    `power` is `base` to the `exponent_so_far`. If each eigenvalue is 0 or a root of unity, an entry
    stays within `bounded_bytes`, by the theorem of Cayley and Hamilton. Any length beyond that
    grows in proportion to the exponent.
    """
    if power.footprint() < _LARGE_POWER:
        return
    n, weight = base.shape[0], base.domain.weight
    longest_entry = max(map(weight, base.elements()), default=0)
    entry_bits = longest_entry + 2 * weight(base.common_denominator())
    bounded_bytes = n * (entry_bits + 2 * exponent_so_far.bit_length() + 4) / 8
    growing_bytes = sum(max(weight(a) / 8 - bounded_bytes, 0) for a in power.elements())
    require_memory(growing_bytes * min(exponent // exponent_so_far, 2**40), "this power")


def _require_square_within_limit(matrix: Store) -> None:
    """Raise `LimitError` if the entries of the matrix's square could have too many digits."""
    if matrix.domain.is_built_in:
        require_power(max(map(matrix.domain.length, matrix.elements()), default=0), 2)


def _inverse(matrix: Store) -> Store:
    """Return the inverse of a square matrix, or raise `SingularMatrixError`."""
    n = matrix.shape[0]
    if not matrix.domain.is_field:
        from ..kernels.modular.howell import inverse

        return cast(Store, inverse(cast("Store[int]", matrix)))
    solver = route.at_highest_rank(matrix, lambda at_point: route.solver(at_point, n))
    if solver.rank < n:
        raise SingularMatrixError(
            f"The matrix has no inverse, and so no negative power: it is {size(matrix)} but has rank "
            f"{solver.rank}. Use pinv for a pseudoinverse."
        )
    return solver.inverse_times(Store.identity(solver.domain, n))


def stacked(parts: Sequence[object], is_vertical: bool) -> list[Store]:
    """Return the parts of a stack as stores over one field, ready to be put side by side.

    A flat list becomes a column. If the stack `is_vertical`, the other parts are transposed.
    """
    name, direction = ("vstack", "columns") if is_vertical else ("hstack", "rows")
    if not parts:
        raise InputError(f"{name} takes one matrix or more. Write Matrix.{name}(A, B).")
    domain = reduce(unify, (part._domain for part in parts if isinstance(part, Holder)), RATIONALS)
    stores = []
    for part in parts:
        is_vector = is_flat(part, domain)
        store = operand(part, domain, is_vector)
        stores.append(store.transposed() if is_vertical and not is_vector else store)
        domain = unify(domain, store.domain)
    if len({store.shape[0] for store in stores}) > 1:
        counts = ", ".join(str(store.shape[0]) for store in stores)
        raise InputError(
            f"The parts have {counts} {direction}. For {name}, give all the same number."
        )
    return [unified_with(store, domain) for store in stores]
