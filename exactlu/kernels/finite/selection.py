"""The `Arithmetic` that serves a finite field."""

from __future__ import annotations

import numpy as np

from ...domains.domain import Domain
from ...domains.prime import Residues
from ...domains.ring import E
from .. import cutoffs
from .arithmetic import Arithmetic, Floats, float_prime_bound
from .words import WORD_PRIME, LongResidues, Words


def arithmetic_for(domain: Domain[E], depth: int) -> Arithmetic | None:
    """Return the array arithmetic for a finite `domain`, or None for any other.

    At most `depth` products may add up. Modulo a composite number, all but `invert` works as it
    does modulo a prime.
    """
    if isinstance(domain, Residues):
        return _modular_arithmetic(domain.order, depth)
    if domain.family != "finite":
        return None
    if domain.order <= cutoffs.TABLE_ORDER:
        from .logarithms import tables_of

        return tables_of(domain)
    from .kronecker import kronecker_of

    return kronecker_of(domain, 2 ** depth.bit_length())


def _modular_arithmetic(p: int, depth: int) -> Arithmetic:
    """Return the fastest arithmetic modulo p in which `depth` products may add up."""
    if p < float_prime_bound(depth, significand=24):
        return Floats(p, np.float32)
    if p < float_prime_bound(depth):
        return Floats(p)
    return Words(p) if p < WORD_PRIME else LongResidues(p)
