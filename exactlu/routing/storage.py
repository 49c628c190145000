"""The choice of a store for a matrix of integers."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, cast

from ..core.store import Store
from ..domains.domain import Domain
from ..domains.rationals import QQ, RATIONALS
from ..kernels import cutoffs
from ..kernels.rational import small


def from_packed(array: Any, denominator: int, domain: Domain) -> Store:
    """It takes the array over."""
    from ..kernels.finite.arrays import ArrayStore, ScaledStore

    whole = ArrayStore(QQ, array)
    return cast(Store, whole if denominator == 1 else ScaledStore(whole, denominator)).over(domain)


def from_integers(rows: Any, domain: Domain) -> Store | None:
    """Lists or an array of integers in an `ArrayStore` or a `ListStore`, if they fit one."""
    if not len(rows) or not len(rows[0]):
        return None
    if len(rows) * len(rows[0]) < cutoffs.ARRAY_CELLS:
        short = small.from_lists(rows) if domain is RATIONALS and type(rows) is list else None
        return cast("Store | None", short)
    if isinstance(rows, Sequence) and type(rows[0][0]) is not int:
        return None
    from ..kernels.finite import arrays

    if isinstance(rows, Sequence):
        return arrays.from_lists(rows, domain)
    return arrays.from_integers(rows, domain)
