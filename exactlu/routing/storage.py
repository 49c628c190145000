"""The choice of a store for a matrix of numbers."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, cast

from ..core.store import Store
from ..domains.domain import Domain
from ..domains.rationals import QQ, RATIONALS
from ..kernels import cutoffs, lists


def from_packed(array: Any, denominator: int, domain: Domain) -> Store:
    """It takes the array over."""
    from ..kernels.finite.arrays import ArrayStore, ScaledStore

    whole = ArrayStore(QQ, array)
    return cast(Store, whole if denominator == 1 else ScaledStore(whole, denominator)).over(domain)


def from_numbers(rows: Any, domain: Domain) -> Store | None:
    """Lists or an array of numbers in an `ArrayStore` or a `ListStore`, if they fit one."""
    if not len(rows) or not len(rows[0]):
        return None
    is_list = isinstance(rows, Sequence)
    if len(rows) * len(rows[0]) >= cutoffs.ARRAY_CELLS and (not is_list or type(rows[0][0]) is int):
        from ..kernels.finite import arrays

        if found := (arrays.from_lists if is_list else arrays.from_integers)(rows, domain):
            return found
    if not is_list:
        rows = rows.tolist()
    if type(rows) is list and (domain is RATIONALS or domain.family == "finite"):
        return lists.from_lists(rows, domain)
    return None
