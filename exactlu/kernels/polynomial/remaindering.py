"""det P and adj(P)·b from their images modulo primes, whose product passes a proved bound."""

from __future__ import annotations

import math
import operator
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple, cast

from flint import fmpq_mpoly_ctx

from ...domains.ring import Row, T, in_pairs
from ...runtime.limiting import FORMULAS_REMEDY
from ...runtime.memory import require_memory
from ...runtime.work import report, spread
from ...symbolic.algebra.growth import multiply, require_terms
from ...symbolic.algebra.polynomials import Polynomial
from ...symbolic.fields.number_field import NumberField
from ..modular import primes
from .adjugates import OutOfPrimes, Square, whole
from .embeddings import product_bound, rarity_of_splitting
from .images import Exponents, Grid, Pencil, Scheme, Split, System, Task

PRIME_BITS = 62
_SPARE_PRIMES = 32  # that may meet a singular matrix, besides those that can divide its determinant
_GAP = 32  # times the usual distance between primes that serve, at most
_CELL_BYTES = 60  # for a residue in a list, and again in a matrix


class Bounds(NamedTuple):
    """On every minor of a matrix of polynomials. `variables` are those that occur."""

    variables: list[int]
    degrees: list[int]
    total: int
    bits: float
    is_pencil: bool

    @classmethod
    def of(cls, rows: list[Row[Polynomial]]) -> Bounds:
        """A coefficient is at most the largest value on the unit torus, where Hadamard's bound
        holds with the entries' sums of sizes (Goldstein and Graham, SIAM Review 16, 1974).
        """
        by_row: list[list[Any]] = []
        by_column: dict[int, list[Any]] = {}
        bits = 0.0
        for row in filter(None, rows):
            zeros = (0,) * (1 + next(iter(row.values())).context().nvars())
            by_row.append(
                [
                    zeros if a.is_constant() else (a.total_degree(), *a.degrees())
                    for a in row.values()
                ]
            )
            for j, degrees in zip(row, by_row[-1]):
                by_column.setdefault(j, []).append(degrees)
            bits += sum(_norm(a) ** 2 for a in row.values()).bit_length() / 2
        highest = [[list(map(max, zip(*line))) for line in x] for x in (by_row, by_column.values())]
        total, *degrees = (int(x) for x in map(min, *(map(sum, zip(*lines)) for lines in highest)))
        used = [k for k, degree in enumerate(degrees) if degree]
        is_pencil = len(used) == 1 and all(line[0] <= 1 for line in highest[0])
        return cls(used, [degrees[k] for k in used], total, bits, is_pencil)


def _norm(a: Polynomial) -> int:
    return sum(abs(whole(c)) for c in a.coeffs())


def by_interpolation(
    square: Square, columns: list[Row[Polynomial]]
) -> tuple[Polynomial, list[Row[Polynomial]]]:
    bounds = Bounds.of(square.rows)
    if not bounds.is_pencil:
        cells = math.prod(d + 1 for d in bounds.degrees) + max(bounds.degrees, default=0) ** 2
        require_memory(_CELL_BYTES * cells, f"{FORMULAS_REMEDY}the interpolation")
    scheme = Pencil(bounds.total) if bounds.is_pencil else Grid(bounds.degrees, bounds.total)
    return _by_images(square, columns, scheme, bounds.variables, bounds.bits)


def by_split_primes(
    square: Square, columns: list[Row[Polynomial]]
) -> tuple[Polynomial, list[Row[Polynomial]]]:
    """A minor's coordinates are bounded as the permanent of the entries' sums of sizes is."""
    tower, n = cast(NumberField, square.domain).tower, len(square.rows)
    rarity = rarity_of_splitting(tower)
    if rarity == math.inf:
        raise OutOfPrimes
    require_memory(_CELL_BYTES * tower.degree**2, f"{FORMULAS_REMEDY}the number field")
    scale, growth = product_bound(tower)
    bits = sum((growth * sum(map(_norm, row.values()))).bit_length() for row in square.rows)
    scheme = Split(tower, scale**n, rarity)
    return _by_images(square, columns, scheme, range(len(tower.variables)), bits)


def _by_images(
    square: Square,
    columns: list[Row[Polynomial]],
    scheme: Scheme,
    variables: Sequence[int],
    bits: float,
) -> tuple[Polynomial, list[Row[Polynomial]]]:
    """`bits` bounds the minors of P. The columns are split into constant ones, by monomial."""
    n, context = len(square.rows), square.domain.to_polynomial(square.domain.one).context()
    parts: dict[Exponents, list[int]] = defaultdict(lambda: [0] * (n * n))
    for i, row in enumerate(square.rows):
        for j, a in row.items():
            for exponents, c in a.terms():
                parts[tuple([int(exponents[k]) for k in variables])][i * n + j] = whole(c)
    constant, weights = _constant_columns(columns, n, context)
    rhs = [column[i] for i in range(n) for column in constant]
    bits += max((sum(map(abs, column)).bit_length() for column in constant), default=0)
    width = 1 + len(rhs)
    require_memory(width * len(scheme.monomials) * (400 + bits), f"{FORMULAS_REMEDY}the answer")
    found = _integers(System(n, dict(parts), rhs), scheme, bits + 1)
    if p := square.domain.characteristic:  # FLINT would keep a multiple of a large p as a term
        found = [c % p for c in found]
    position = {k: t for t, k in enumerate(variables)}
    monomials = [
        tuple(e[position[k]] if k in position else 0 for k in range(context.nvars()))
        for e in scheme.monomials
    ]
    det, *solved = (
        context.from_dict({e: c for e, c in zip(monomials, found[k::width]) if c}) / scheme.scale
        for k in range(width)
    )
    require_terms(max(map(len, (det, *solved))))
    return det, [
        {
            i: total
            for i in range(n if weight else 0)
            if (
                total := in_pairs(
                    operator.add,
                    [multiply(w, solved[i * len(constant) + t]) for t, w in weight.items()],
                )
            )
        }
        for weight in weights
    ]


def _constant_columns(
    columns: list[Row[Polynomial]], n: int, context: fmpq_mpoly_ctx
) -> tuple[list[list[int]], list[Row[Polynomial]]]:
    """At most n columns of integers, and for each of `columns` its weights on them."""
    constant: list[list[int]] = []
    weights = []
    for column in columns:
        by_monomial: dict[Any, list[int]] = defaultdict(lambda: [0] * n)
        for i, a in column.items():
            for exponents, c in a.terms():
                by_monomial[exponents][i] = whole(c)
        monomials = (context.from_dict({e: 1}) for e in by_monomial)
        weights.append(dict(enumerate(monomials, len(constant))))
        constant += by_monomial.values()
        if len(constant) > n:
            return [[int(i == j) for i in range(n)] for j in range(n)], columns
    return constant, weights


def _call(function: Callable[..., T], *arguments: object) -> T:
    return function(*arguments)


def _serving(scheme: Scheme) -> Iterator[tuple[int, list[Task]]]:
    """The primes that serve, with their tasks, until the next one is too long in coming."""
    gap = 0
    for p in primes.source(2**PRIME_BITS):
        if tasks := scheme.tasks(p):
            gap = 0
            yield p, tasks
        elif (gap := gap + 1) > _GAP * scheme.rarity:
            return


def _integers(system: System, scheme: Scheme, bits: float) -> list[int]:
    """The coefficients, which are below 2^(bits − 1) in size. Raises `OutOfPrimes`."""
    serving, failures = _serving(scheme), 0
    images: dict[int, list[int]] = {}
    while (missing := bits + 1 - math.prod(images).bit_length()) > 0:
        if failures > bits / (PRIME_BITS - 1) + _SPARE_PRIMES:
            raise OutOfPrimes
        batch = list(islice(serving, math.ceil(missing / (PRIME_BITS - 1))))
        if not batch:
            raise OutOfPrimes
        count = sum(len(tasks) for _, tasks in batch)
        results = enumerate(
            spread(_call, ((f, system, p, *x) for p, tasks in batch for f, x in tasks)), 1
        )
        for p, tasks in batch:
            values: list[int] | None = []
            for done, result in islice(results, len(tasks)):
                report(done / count)
                values = None if values is None or result is None else values + result
            if values is None:
                failures += 1
            else:
                images[p] = scheme.coefficients(p, values)
    return list(map(int, primes.from_residues(images)))
