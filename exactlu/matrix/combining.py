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

_LARGE_POWER = 2**20  # bytes, from which the size of the final power is foreseen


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
    base = _inverse(matrix) if k < 0 else matrix
    power, reached = Store.identity(domain, n), 0
    for bit in bin(abs(k))[2:]:
        if not domain.order:
            _require_square_of(power)
        if domain is RATIONALS and reached > n:
            _require_growth(base, power, reached, abs(k))
        power = route.multiply(power, power)
        power = route.multiply(power, base) if bit == "1" else power
        reached = 2 * reached + int(bit)
    return power


def _require_growth(base: Store, power: Store, reached: int, exponent: int) -> None:
    """Raise early if `power`, which is `base` to the `reached`, will outgrow the memory.

    If each eigenvalue is 0 or a root of unity, the entries stay within the length `bounded`, by the
    theorem of Cayley and Hamilton. Any length beyond that grows in proportion to the exponent.
    """
    if power.footprint() < _LARGE_POWER:
        return
    n, weight = base.shape[0], base.domain.weight
    entry_bits = max(map(weight, base.elements()), default=0) + 2 * weight(
        base.common_denominator()
    )
    bounded = n * (entry_bits + 2 * reached.bit_length() + 4) / 8
    growing = sum(max(weight(a) / 8 - bounded, 0) for a in power.elements())
    require_memory(growing * min(exponent // reached, 2**40), "this power")


def _require_square_of(matrix: Store) -> None:
    if matrix.domain.is_built_in:
        require_power(max(map(matrix.domain.length, matrix.elements()), default=0), 2)


def _inverse(matrix: Store) -> Store:
    n = matrix.shape[0]
    if not matrix.domain.is_field:
        from ..kernels.modular.howell import inverse

        return cast(Store, inverse(cast("Store[int]", matrix)))
    solver = route.at_highest_rank(matrix, lambda here: route.solver(here, n))
    if solver.rank < n:
        raise SingularMatrixError(
            f"The matrix has no inverse, and so no negative power: it is {size(matrix)} but has rank "
            f"{solver.rank}. Use pinv for a pseudoinverse."
        )
    return solver.inverse_times(Store.identity(solver.domain, n))


def stacked(parts: Sequence[object], is_vertical: bool) -> list[Store]:
    """The parts in one field, to go side by side: transposed if `is_vertical`. A flat one is one line."""
    name, lines = ("vstack", "columns") if is_vertical else ("hstack", "rows")
    if not parts:
        raise InputError(f"{name} takes one matrix or more. Write Matrix.{name}(A, B).")
    domain = reduce(unify, (x._domain for x in parts if isinstance(x, Holder)), RATIONALS)
    found = []
    for x in parts:
        part = operand(x, domain, flat := is_flat(x, domain))
        found.append(part.transposed() if is_vertical and not flat else part)
        domain = unify(domain, part.domain)
    if len({x.shape[0] for x in found}) > 1:
        counts = ", ".join(str(x.shape[0]) for x in found)
        raise InputError(f"The parts have {counts} {lines}. For {name}, give all the same number.")
    return [unified_with(x, domain) for x in found]
