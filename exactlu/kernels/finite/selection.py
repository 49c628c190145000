"""The `Arithmetic` that serves a finite field."""

from __future__ import annotations

import numpy as np

from ...domains.field import Field, order_of
from ...domains.prime import PrimeField
from .. import cutoffs
from .arithmetic import Arithmetic, Floats, float_prime_bound
from .logarithms import tables_of
from .words import WORD_PRIME, LongResidues, Words


def arithmetic_for(field: Field, depth: int) -> Arithmetic | None:
    """The arithmetic for a field in which at most `depth` products add up, if it has one."""
    if isinstance(field, PrimeField):
        return _modulo(field.order, depth)
    if 0 < order_of(field) <= cutoffs.TABLE_ORDER:
        return tables_of(field)
    return None


def _modulo(p: int, depth: int) -> Arithmetic:
    if p < float_prime_bound(depth, 24):
        return Floats(p, np.float32)
    if p < float_prime_bound(depth):
        return Floats(p)
    return Words(p) if p < WORD_PRIME else LongResidues(p)
