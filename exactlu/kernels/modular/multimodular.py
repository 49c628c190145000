"""The fraction-free factors of a rational matrix, from their residues modulo many primes.

The pivots are guessed modulo one prime. Every fraction-free entry is a minor, so primes whose
product passes twice Hadamard's bound determine it, and prove the last Schur complement zero. The
exact entries then show whether the guess is what the pivot rule would have chosen.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, islice

import numpy as np
from gmpy2 import cmp_abs, mpq, mpz

from ...core.elimination import Elimination
from ...core.pivoting import PARTIAL, PROFILE, Rule, Swaps, arrange
from ...core.store import Rows, Store
from ...domains.rationals import ZZ
from ...runtime.work import part, report, spread
from ..finite import recursive
from ..finite.arithmetic import PRIME_BITS, Array, Floats, float_prime_bound
from ..finite.arrays import take
from ..rational.cleared import ScaledMinors, Scales
from ..rational.integers import chinese_remainder, integer_array, residues, squared_norms
from . import primes
from .stacked import batch_size, minors_modulo

Pivots = tuple[list[int], list[int]]
_Batch = tuple[int, list[int], Array]


def eliminate(matrix: Store[mpq], rule: Rule) -> Elimination[mpq] | None:
    """By `first`, `profile` or partial pivoting.

    None if the last has ties that floats miss, or if too few primes are lucky.
    """
    integers, scales = integer_array(matrix)
    for p in primes.attempts(float_prime_bound(min(matrix.shape))):
        with part(0, 0.02):
            pivots = guess_pivots(integers, p, by_columns=rule is not PROFILE)
        if rule is PARTIAL:
            pivots = _guess_largest(integers, scales, pivots[1]), pivots[1]
            if not _is_usable(integers, pivots, p):
                return None
        try:
            minors = _minors(integers, pivots)
        except primes.OutOfPrimes:
            return None
        if minors is not None:
            result = ScaledMinors(matrix, pivots, minors, scales, leftmost=True)
            if _follows(result, rule):
                return result
        if rule is PARTIAL:
            break
    return None


def guess_pivots(integers: Array, p: int, by_columns: bool) -> Pivots:
    work = residues(integers.T if by_columns else integers, [p])[0]
    rows, cols = recursive.eliminate(Floats(p), work, swaps=by_columns).pivots()
    return (cols, rows) if by_columns else (rows, cols)


def _is_usable(integers: Array, pivots: Pivots, p: int) -> bool:
    """Whether the leading minors in this order are nonzero, as they are if so modulo p."""
    diagonal = list(range(len(pivots[0])))
    return guess_pivots(take(integers, *pivots), p, by_columns=False) == (diagonal, diagonal)


def _guess_largest(integers: Array, scales: Scales, cols: Sequence[int]) -> list[int]:
    """The rows that partial pivoting takes in floating point. It is only a guess."""
    work = take(integers, None, cols)
    if scales or work.dtype == object:
        size = max((int(a).bit_length() for a in work.ravel().tolist()), default=0)
        shift = max(0, size - 900)
        work = work.astype(object) / np.array(
            [[int(scales.get(i, 1)) << shift] for i in range(len(work))], object
        )
    work, order = work.astype(float), np.arange(len(work))
    with np.errstate(all="ignore"):
        for k in range(len(cols)):
            work[k:, k] -= work[k:, :k] @ work[:k, k]
            i = k + int(np.abs(work[k:, k]).argmax())
            work[[k, i]], order[[k, i]] = work[[i, k]], order[[i, k]]
            work[k, k + 1 :] -= work[k, :k] @ work[:k, k + 1 :]
            work[k + 1 :, k] /= work[k, k]
    return order[: len(cols)].tolist()


def _bounds(integers: Array, rank: int) -> list[int]:
    """Entry k: the bits of a modulus that determines every minor that borders the first k pivots."""

    def by_rows(array: Array) -> Iterator[int]:
        widest = np.abs(array[:, rank:]).max(axis=1, initial=0).tolist()
        norms = [mpz(max(a + b * b, 1)) for a, b in zip(squared_norms(array[:, :rank]), widest)]
        longest = list(accumulate(reversed([*norms, mpz(1)]), max))[::-1]
        products = accumulate(norms[:rank], lambda a, b: a * b, initial=mpz(1))
        return ((a * b).bit_length() // 2 + 2 for a, b in zip(products, longest))

    return list(accumulate(map(min, by_rows(integers), by_rows(integers.T)), max))


def _minors(integers: Array, pivots: Pivots) -> tuple[Store[mpz], Store[mpz]] | None:
    """The stores of `MinorElimination`, or None if the rank is higher than guessed."""
    (m, n), rank = integers.shape, len(pivots[0])
    row_order, col_order = arrange(pivots[0], m, False), arrange(pivots[1], n, False)
    integers = take(integers, row_order, col_order)
    with part(0.02, 0.7):
        batches = _residues(integers, rank, _bounds(integers, rank))
    if batches is None:
        return None
    columns: Rows[mpz] = {}
    rows: Rows[mpz] = {}
    stop = rank
    batches.sort(key=lambda batch: batch[0])
    # From the last pivots, which need every prime, to the first, which need few.
    while batches:
        start = batches[-1][0]
        used = [p for _, lucky, _ in batches for p in lucky]
        while start < stop:
            first = max(start, stop - max(1, 2**21 // (len(used) * (m + n - 2 * start))))
            remainders = [_shells(minors, first - cut, stop - cut) for cut, _, minors in batches]
            values = iter(chinese_remainder(np.concatenate(remainders), used))
            for k in range(first, stop):
                rows[k] = ZZ.nonzeros(col_order[k:], islice(values, n - k))
                columns[k] = ZZ.nonzeros(row_order[k:], islice(values, m - k))
            stop = first
            report(1 - 0.3 * stop / rank)
        batches.pop()
    return Store(ZZ, (rank, m), columns), Store(ZZ, (rank, n), rows)


def _shells(minors: Array, start: int, stop: int) -> Array:
    """For each prime, row k and then column k, both from the diagonal on, for each k in turn."""
    lines = [line for k in range(start, stop) for line in (minors[:, k, k:], minors[:, k:, k])]
    return np.concatenate(lines, axis=1)


def _residues(integers: Array, rank: int, bounds: list[int]) -> list[_Batch] | None:
    """Batches (cut, primes, residues). A batch serves the pivots from `cut` on."""
    # An unlucky prime divides one of the `rank` leading minors. The rest is for lost batches.
    most_bits = (rank + primes.ATTEMPTS) * bounds[-1]
    source = primes.supply(float_prime_bound(min(integers.shape)), most_bits)
    batches: list[_Batch] = []
    modulus = mpz(1)
    while modulus.bit_length() <= bounds[-1]:
        tasks, planned = [], modulus
        while planned.bit_length() <= bounds[-1]:
            # The slack lets two primes be unlucky without leaving a gap below the cut.
            cut = bisect_right(bounds, planned.bit_length() - 1 - 2 * PRIME_BITS)
            group = primes.take_enough(source, planned, bounds[-1], batch_size(integers.shape))
            planned *= ZZ.product(map(mpz, group))
            tasks.append((integers, rank, group, cut))
        for (*_, cut), found in zip(tasks, spread(minors_modulo, tasks)):
            if found is None:
                return None
            # A batch above a gap is of no use, and the next round makes up for it.
            if found[0] and cut <= bisect_right(bounds, modulus.bit_length() - 1):
                batches.append((cut, *found))
                modulus *= ZZ.product(map(mpz, found[0]))
            report(modulus.bit_length() / bounds[-1])
    return batches


def _follows(result: ScaledMinors, rule: Rule) -> bool:
    """Whether everything that the rule looks at before each pivot is what lets it pass."""
    order = Swaps()
    for k, (i, j) in enumerate(result.places):
        column = result.column_minors.rows[k]
        if min(result.row_minors.rows[k]) != j:
            return False
        if rule is PARTIAL:
            scale = result.scales.get
            for t, a in column.items():
                larger = cmp_abs(a * scale(i, 1), column[i] * scale(t, 1))
                if larger > 0 or (larger == 0 and order.position(t) < order.position(i)):
                    return False
        elif min(column, key=order.position) != i:
            return False
        if rule.swaps_rows:
            order.choose(i)
    return True
