"""Equality of matrices, and a hash that agrees with it."""

from __future__ import annotations

import math
from typing import cast

from ..core.store import Store
from ..errors import ExactLUError
from ..syntax.numerals import rational_bit_length
from .argument_types import MatrixLike
from .assumptions import domain_with_all_symbols_real, with_real_symbols_in_zero_test
from .conversion import entries_equal
from .intake import (
    StoreHolder,
    operands_in_common_field,
    store_in_same_expand_mode,
    stores_of_matrices,
)

_MAX_HASHED_ENTRY_BITS = 128  # longer rational numbers are left out of the hash


def matrix_equals(matrix: StoreHolder, other: object) -> bool:
    """True if the matrix equals `other`: a sequence, text, or any library's matrix.

    Whatever cannot be read as a matrix is unequal.
    """
    store = matrix._store
    if isinstance(other, list | tuple) and not other:
        return not store.shape[0]
    try:
        if isinstance(other, list | tuple | str):
            left, right = operands_in_common_field(store, other)
        else:
            right = store_in_same_expand_mode(cast(MatrixLike, other), store.domain)
            if right.shape != store.shape or (
                right.domain.characteristic != store.domain.characteristic
            ):
                return False
            left, right = operands_in_common_field(store, right)
        left = with_real_symbols_in_zero_test(left, stores_of_matrices([matrix, other]))
    except ExactLUError:
        return False
    return left.shape == right.shape and entries_equal(left, right)


def hash_of(matrix: Store) -> int:
    """Return a hash of the shape and of those entries that are short rational numbers.

    Every field can recognise such entries, so equal matrices over different fields hash alike.
    """
    domain = domain_with_all_symbols_real(matrix.domain)
    max_bits = math.inf if domain.characteristic else _MAX_HASHED_ENTRY_BITS
    numbers = ((i, j, domain.as_rational(a)) for i, j, a in matrix.entries())
    keys = tuple((i, j, x) for i, j, x in numbers if x and rational_bit_length(x) <= max_bits)
    return hash((matrix.shape, domain.characteristic, keys))
