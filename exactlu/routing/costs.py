"""Estimates of how long each dense route would take.

A route's work is a few amounts, such as operations and the bits that they handle. Its time is their
sum with the weights of the same names in `weights.SECONDS`.
"""

from __future__ import annotations

from collections.abc import Callable
from math import log2, sqrt
from operator import mul

from gmpy2 import lcm, mpq

from ..core.elimination import eliminate
from ..core.pivoting import PROFILE
from ..core.store import Store
from ..core.workspace import Dense
from ..domains.domain import Domain
from ..domains.rationals import QQ
from ..domains.ring import E
from ..kernels import cutoffs
from .jobs import Task
from .weights import SECONDS

# Two names for plain elimination. Where fractions stay far shorter than minors, nearly everything
# cancels, so that a gcd ends after a few steps.
PLAIN = ("fractions", "structured")
# The primes that floats hold at order n are below 2^27/√(n + 4), and have 1.44 times that many bits
# in all. This leaves ample room for the estimate of the bits that are needed.
_PRIME_SUPPLY = 2**25


Amounts = dict[str, float]


def seconds(models: dict[str, Amounts]) -> dict[str, float]:
    times = {}
    for model, amounts in models.items():
        weights = SECONDS[model]
        assert weights.keys() == amounts.keys(), f"the weights of {model} are not for its amounts"
        times[model] = sum([weights[name] * amount for name, amount in amounts.items()])
    return times


def operations(m: int, n: int, rank: int) -> float:
    """The multiplications of a dense elimination."""
    return rank * (m * n - (m + n) * (rank + 1) / 2 + (rank + 1) * (2 * rank + 1) / 6)


def product_cost(bits: float) -> float:
    """How the time of GMP's products and gcds grows."""
    return (bits / 64) ** 1.55


def fraction_step(bits: float, model: str = "fractions") -> float:
    """Seconds for one entry of a step on fractions with this many bits above and below the line."""
    each = SECONDS[model]
    return each["steps"] + each["steps_bits"] * bits + each["steps_products"] * product_cost(bits)


def kind_of(domain: Domain[E]) -> str | None:
    """Which kernel serves a finite field, if any does."""
    order = domain.order if domain.is_field else 0
    if order > domain.characteristic:
        return None if order > cutoffs.TABLE_ORDER else "odd tables" if order % 2 else "even tables"
    if order <= 2:
        return "bits" if order else None
    return "floats" if order < 2**22 else "words" if order < 2**63 else "long"


def finite_amounts(kind: str, m: int, n: int, task: Task) -> dict[str, Amounts]:
    rank = min(m, n)
    solving = task.columns * rank * rank
    both = {"call": 1, "cells": m * n, "shown": m * n * task.factors, "solving": solving}
    amounts: Amounts = {**both, "steps": operations(m, n, rank)}
    own = {"pivots": rank, "unpacking": task.factors, "inverse_rows": rank * bool(solving)}
    return {f"{kind} core": amounts, kind: {**amounts, **own}}


class RationalCosts:
    """`rank` is given where it is known to be deficient."""

    def __init__(
        self, matrix: Store[mpq], task: Task, uniform: bool = False, rank: int | None = None
    ) -> None:
        self.matrix, self.task = matrix, task
        self.m, self.n = matrix.shape
        self.rank = min(matrix.shape) if rank is None else max(rank, 1)
        common = matrix.common_denominator().numerator if uniform else 1
        sizes = []
        for row in matrix.take([self.m // 3, self.m - 1]).rows.values():
            scale = lcm(common, *[a.denominator for a in row.values()])
            sizes.append(int(max(map(abs, row.values())) * scale).bit_length())
        # The bits of an entry once denominators are cleared, and what a pivot adds to a minor's.
        self.entry = sum(sizes) / max(len(sizes), 1)
        self.growth = max(self.entry + log2(self.rank) / 2 - 1.5, 1)
        # The bits of a reduced entry after k pivots.
        self.length: Callable[[float], float] = self._minor_bits

    def _minor_bits(self, k: float) -> float:
        return (k + 0.5) * self.growth

    def seconds(self) -> dict[str, float]:
        times = seconds(self.amounts())
        for size in (cutoffs.PROBE, cutoffs.PROBE // 2):
            trial = size * (5e-5 + size**2 * fraction_step(size * self.growth / 2))
            if 2 * size <= self.rank and trial < cutoffs.PROBE_SHARE * min(times.values()):
                self.probe(size)
                return seconds(self.amounts())
        return times

    def probe(self, size: int) -> None:
        """Measure `length` by a few pivots on the first and last lines.

        On Hilbert, Cauchy and Vandermonde matrices, reduced entries stay far shorter than minors.
        """
        rows, cols = ([*range(size), k - 2, k - 1] for k in self.matrix.shape)
        corners = self.matrix.take(rows, cols)
        if corners.nnz < 0.8 * len(rows) ** 2:  # too few operations to show any growth
            return
        work = Dense.of(corners)
        lengths = []

        def measure(*_: object) -> None:
            entries = [a for row in list(work.rows.values())[-2:] for a in row[-2:]]
            if any(entries):
                lengths.append(sum(map(QQ.weight, entries)) / len(entries) / 2)

        eliminate(work, PROFILE, measure)
        if len(lengths) >= size:
            middle, last = lengths[size // 2 - 1], lengths[size - 1]
            slope = max((last - middle) / (size - size // 2), 0)
            self.length = lambda k: max(last + slope * (k - size), middle / 2)

    def _steps(self, bits: Callable[[float], float]) -> Amounts:
        """The entries that all steps update, also weighed by their bits and by their products."""
        stages = [(t + 0.5) * (self.rank - 1) / 3 for t in range(3)]
        counts = [(self.m - k - 0.5) * (self.n - k - 0.5) * (self.rank - 1) / 3 for k in stages]
        sizes = list(map(bits, stages))
        return {
            "steps": sum(counts),
            "steps_bits": sum(map(mul, counts, sizes)),
            "steps_products": sum(map(mul, counts, map(product_cost, sizes))),
        }

    def amounts(self) -> dict[str, Amounts]:
        m, n, rank, task = self.m, self.n, self.rank, self.task
        cells, entries, bits = m * n, rank * (m + n - rank), rank * (self.growth + 0.7)
        shown, solving = entries * task.factors, task.columns * rank * rank
        common = {"call": 1, **_weighed("solving", solving, self.length(0.6 * rank))}
        reducing = _weighed("reducing", entries * bool(shown or solving), 0.4 * rank * self.growth)
        primes, span = bits / 22 + 2, min(bits, 12_000)
        batches = 1 + primes // max(1, min(cutoffs.STACKED_PRIMES, cutoffs.STACKED_CELLS // cells))
        is_structured = self.length(rank) < cutoffs.STRUCTURED * self._minor_bits(rank)
        found: dict[str, Amounts] = {
            PLAIN[is_structured]: common
            | {"cells": cells, "shown": shown}
            | self._steps(self.length),
            "bareiss": common | {"cells": cells} | self._steps(self._minor_bits) | reducing,
            "modular": {
                **common,
                **reducing,
                "batch_pivots": rank * batches,
                "prime_steps": primes * operations(m, n, rank),
                "prime_cells": primes * cells,
                "long_cells": cells * batches * (self.entry > 52),
                "entries": entries,
                "entry_bits": entries * bits,
                "remaindering": entries * bits * span,
                "weights": span * min(batches, rank),
            },
        }
        if not task.factors:
            found["lifting"] = self._lifting(bits)
        if bits > _PRIME_SUPPLY / sqrt(min(m, n) + 4):
            del found["modular"]
            if task.minor:
                del found["lifting"]
        return found

    def _lifting(self, bits: float) -> Amounts:
        m, n, rank, task = self.m, self.n, self.rank, self.task
        answer, planes = min(bits, self.length(rank)), self.entry // 22 + 1
        solved, free = task.columns + task.minor, min(m, n) - rank
        steps = answer / 22 * (2 * bool(solved) + (solved > 4) + bool(free)) + 3 * bool(
            solved or free
        )
        digits = (
            answer / 22 * (solved + bool(solved) + free) * planes * (max(m, n) if free else rank)
        )
        primes = task.minor * (bits - answer + rank) / 22
        return {
            "call": 1,
            "pivots": rank,
            "cells": m * n,
            "long_cells": m * n * planes * (self.entry > 52),
            "steps": rank**3,
            "inverse_rows": rank * bool(steps),
            "expanding": rank**2 * planes * bool(steps) * (self.entry > 62),
            "lifts": steps,
            "digits": digits,
            "digit_rows": digits * rank,
            "reconstruction": product_cost(answer) * bool(steps),
            **_weighed("answers", solved * rank, answer),
            "prime_pivots": primes * rank,
            "prime_cells": primes * rank**2,
            "prime_steps": primes * rank**3,
            "prime_long_cells": primes * rank**2 * planes * (self.entry > 52),
        }


def _weighed(name: str, count: float, bits: float) -> Amounts:
    """Numbers of this many bits: their count, their bits, and the cost of their products."""
    return {
        name: count,
        f"{name}_bits": count * bits,
        f"{name}_products": count * product_cost(bits),
    }
