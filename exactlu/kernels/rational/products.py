"""Products of dense rational matrices, as one product of integer matrices."""

from __future__ import annotations

import numpy as np
from gmpy2 import mpq

from ...core.store import Store
from ...domains.rationals import QQ
from ..finite.arrays import ArrayStore
from ..finite.words import integer_product
from .integers import height, integer_array


def multiply(a: Store[mpq], b: Store[mpq]) -> Store[mpq]:
    (left, row_scales), (right, col_scales) = integer_array(a), integer_array(b.transposed())
    # Below this bound, every entry and every partial sum is an exact float.
    if max(height(left), 1) * max(height(right), 1) * a.shape[1] < 2**53:
        product = (left.astype(float) @ right.T.astype(float)).astype(np.int64)
        if not row_scales and not col_scales:
            return ArrayStore(QQ, product)
    else:
        product = integer_product(left, right.T)
    below = [col_scales.get(j, 1) for j in range(b.shape[1])]
    rows = (
        [mpq(x, d * row_scales.get(i, 1)) for x, d in zip(row.tolist(), below)]
        for i, row in enumerate(product)
    )
    return Store.from_lists(QQ, product.shape, rows)
