"""When two matrices are equal, and a hash that agrees with it."""

from __future__ import annotations

import math
from typing import cast

from ..core.store import Store
from ..errors import ExactLUError
from ..syntax.numerals import bits
from .aliases import MatrixLike
from .assumptions import domain_assuming_most, tested_under
from .conversion import entries_equal
from .intake import Holder, held_stores, in_one_field, store_like

_HASHED_BITS = 128


def equal(matrix: Holder, other: object) -> bool:
    """`other` is a sequence, text, or any library's matrix. What cannot be read is unequal."""
    store = matrix._store
    if isinstance(other, list | tuple) and not other:
        return not store.shape[0]
    try:
        if isinstance(other, list | tuple | str):
            mine, theirs = in_one_field(store, other)
        else:
            theirs = store_like(cast(MatrixLike, other), store.domain)
            if theirs.shape != store.shape or (
                theirs.domain.characteristic != store.domain.characteristic
            ):
                return False
            mine, theirs = in_one_field(store, theirs)
        mine = tested_under(mine, held_stores([matrix, other]))
    except ExactLUError:
        return False
    return mine.shape == theirs.shape and entries_equal(mine, theirs)


def hash_of(matrix: Store) -> int:
    """Of the entries that are short rational numbers, which any field can recognise as such."""
    domain = domain_assuming_most(matrix.domain)
    most = math.inf if domain.characteristic else _HASHED_BITS
    numbers = ((i, j, domain.as_rational(a)) for i, j, a in matrix.entries())
    keys = tuple(key for key in numbers if key[2] and bits(key[2]) <= most)
    return hash((matrix.shape, domain.characteristic, keys))
