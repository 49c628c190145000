"""det P and adj(P)·b from their images modulo primes, whose product passes a proved bound."""

from __future__ import annotations

import math
import operator
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple, cast

from flint import fmpq_mpoly_ctx

from ...domains.ring import Row, T, reduce_balanced
from ...runtime.limits import NO_EXPAND_ADVICE_PREFIX
from ...runtime.memory import require_memory
from ...runtime.work import parallel_map, report_progress
from ...symbolic.algebra.polynomials import Polynomial
from ...symbolic.algebra.size_limits import multiply, require_terms_within_limit
from ...symbolic.fields.number_field import NumberField
from ..modular import primes
from .adjugates import NoUsablePrimes, PolynomialMatrix, integer_coefficient
from .homomorphisms import primes_per_split_prime, product_growth_bounds
from .schemes import (
    Exponents,
    GridInterpolationScheme,
    ModularAdjugateScheme,
    PencilScheme,
    PolynomialLinearSystem,
    PrimeTask,
    SplitPrimeScheme,
)

WORD_PRIME_BITS = 62  # so that a residue fits a word of FLINT's
_EXTRA_UNLUCKY_PRIMES_ALLOWED = (
    32  # that may meet a singular matrix, besides those that can divide its determinant
)
_MAX_PRIME_GAP_OVER_EXPECTED = 32  # times the usual distance between primes that serve, at most
_BYTES_PER_RESIDUE = 60  # for a residue in a list, and again in a matrix


class MinorBounds(NamedTuple):
    """Bounds on every minor of a matrix of polynomials.

    `variables` are those that occur, `degrees` bounds the degree in each, `total_degree` the total degree,
    and `bits` the coefficients. `is_pencil` is true if the entries are linear in a single variable.
    """

    variables: list[int]
    degree_per_variable: list[int]
    total_degree: int
    coefficient_bits: float
    is_pencil: bool

    @classmethod
    def of(cls, rows: list[Row[Polynomial]]) -> MinorBounds:
        """Return the bounds for a matrix with these rows.

        A coefficient is at most the largest value on the unit torus, where Hadamard's bound holds
        with the entries' sums of sizes (Goldstein and Graham, SIAM Review 16, 1974).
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
            bits += sum(_one_norm(a) ** 2 for a in row.values()).bit_length() / 2
        row_maxima = [_componentwise_maxima(degrees) for degrees in by_row]
        column_maxima = [_componentwise_maxima(degrees) for degrees in by_column.values()]
        row_sums, column_sums = map(sum, zip(*row_maxima)), map(sum, zip(*column_maxima))
        total, *degrees = map(min, row_sums, column_sums)
        used = [k for k, degree in enumerate(degrees) if degree]
        is_pencil = len(used) == 1 and all(maxima[0] <= 1 for maxima in row_maxima)
        return cls(used, [degrees[k] for k in used], total, bits, is_pencil)


def _componentwise_maxima(degrees: list[Any]) -> list[int]:
    """Return the largest value at each position of some tuples of degrees."""
    return [int(max(values)) for values in zip(*degrees)]


def _one_norm(a: Polynomial) -> int:
    """Return the sum of the absolute values of the coefficients."""
    return sum(abs(integer_coefficient(c)) for c in a.coeffs())


def det_and_adjugate_by_interpolation(
    square: PolynomialMatrix, columns: list[Row[Polynomial]]
) -> tuple[Polynomial, list[Row[Polynomial]]]:
    """Return det P and each adj(P)·b, by evaluation and interpolation modulo primes."""
    bounds = MinorBounds.of(square.rows)
    if not bounds.is_pencil:
        cells = (
            math.prod(d + 1 for d in bounds.degree_per_variable)
            + max(bounds.degree_per_variable, default=0) ** 2
        )
        require_memory(_BYTES_PER_RESIDUE * cells, f"{NO_EXPAND_ADVICE_PREFIX}the interpolation")
    scheme = (
        PencilScheme(bounds.total_degree)
        if bounds.is_pencil
        else GridInterpolationScheme(bounds.degree_per_variable, bounds.total_degree)
    )
    return _det_and_adjugate_from_images(
        square, columns, scheme, bounds.variables, bounds.coefficient_bits
    )


def det_and_adjugate_by_split_primes(
    square: PolynomialMatrix, columns: list[Row[Polynomial]]
) -> tuple[Polynomial, list[Row[Polynomial]]]:
    """Return det P and each adj(P)·b over a number field, from primes at which it splits.

    A minor's coordinates are bounded through the permanent of the entries' 1-norms.
    """
    tower, n = cast(NumberField, square.domain).tower, len(square.rows)
    rarity = primes_per_split_prime(tower)
    if rarity == math.inf:
        raise NoUsablePrimes
    require_memory(
        _BYTES_PER_RESIDUE * tower.degree**2, f"{NO_EXPAND_ADVICE_PREFIX}the number field"
    )
    scale, growth = product_growth_bounds(tower)
    bits = sum((growth * sum(map(_one_norm, row.values()))).bit_length() for row in square.rows)
    scheme = SplitPrimeScheme(tower, scale**n, rarity)
    return _det_and_adjugate_from_images(
        square, columns, scheme, range(len(tower.generator_of_variable)), bits
    )


def _det_and_adjugate_from_images(
    square: PolynomialMatrix,
    columns: list[Row[Polynomial]],
    scheme: ModularAdjugateScheme,
    variables: Sequence[int],
    bits: float,
) -> tuple[Polynomial, list[Row[Polynomial]]]:
    """Return det P and each adj(P)·b for a polynomial matrix P, by working modulo primes.

    `scheme` computes them modulo one prime, and `bits` bounds the bit length of the minors of P.
    Each column b is split into constant columns, one for each monomial.
    """
    n, context = len(square.rows), square.domain.to_polynomial(square.domain.one).context()
    parts: dict[Exponents, list[int]] = defaultdict(lambda: [0] * (n * n))
    constant_exponents = (0,) * len(variables)
    for i, row in enumerate(square.rows):
        for j, a in row.items():
            if a.is_constant():  # `terms` takes several times as long.
                parts[constant_exponents][i * n + j] = integer_coefficient(a.leading_coefficient())
                continue
            for exponents, c in a.terms():
                parts[tuple([int(exponents[k]) for k in variables])][i * n + j] = (
                    integer_coefficient(c)
                )
    constant_columns, weights = _split_into_constant_columns(columns, n, context)
    rhs = [column[i] for i in range(n) for column in constant_columns]
    bits += max((sum(map(abs, column)).bit_length() for column in constant_columns), default=0)
    width = 1 + len(rhs)
    require_memory(
        width * len(scheme.monomials) * (400 + bits), f"{NO_EXPAND_ADVICE_PREFIX}the answer"
    )
    coefficients = _coefficients_by_chinese_remainder(
        PolynomialLinearSystem(n, dict(parts), rhs), scheme, bits + 1
    )
    if p := square.domain.characteristic:  # FLINT would keep a multiple of a large p as a term
        coefficients = [c % p for c in coefficients]
    position = {k: t for t, k in enumerate(variables)}
    monomials = [
        tuple(e[position[k]] if k in position else 0 for k in range(context.nvars()))
        for e in scheme.monomials
    ]
    det, *solved = (
        context.from_dict({e: c for e, c in zip(monomials, coefficients[k::width]) if c})
        / scheme.coefficient_denominator
        for k in range(width)
    )
    require_terms_within_limit(max(map(len, (det, *solved))))
    products = []
    for weight in weights:
        product = {}
        for i in range(n if weight else 0):
            terms = [multiply(w, solved[i * len(constant_columns) + t]) for t, w in weight.items()]
            if total := reduce_balanced(operator.add, terms):
                product[i] = total
        products.append(product)
    return det, products


def _split_into_constant_columns(
    columns: list[Row[Polynomial]], n: int, context: fmpq_mpoly_ctx
) -> tuple[list[list[int]], list[Row[Polynomial]]]:
    """Write columns of polynomials as combinations of at most n columns of integers.

    Returns the integer columns and, for each given column, the polynomials that multiply them.
    """
    constant_columns: list[list[int]] = []
    weights = []
    for column in columns:
        by_monomial: dict[Any, list[int]] = defaultdict(lambda: [0] * n)
        for i, a in column.items():
            for exponents, c in a.terms():
                by_monomial[exponents][i] = integer_coefficient(c)
        monomials = (context.from_dict({e: 1}) for e in by_monomial)
        weights.append(dict(enumerate(monomials, len(constant_columns))))
        constant_columns += by_monomial.values()
        if len(constant_columns) > n:
            return [[int(i == j) for i in range(n)] for j in range(n)], columns
    return constant_columns, weights


def _call(function: Callable[..., T], *arguments: object) -> T:
    return function(*arguments)


def _usable_primes_with_tasks(
    scheme: ModularAdjugateScheme,
) -> Iterator[tuple[int, list[PrimeTask]]]:
    """Yield each prime that the algorithm `scheme` can use, with the work to do modulo it.

    It stops after too many primes in a row that cannot be used.
    """
    gap = 0
    for p in primes.source(2**WORD_PRIME_BITS):
        if tasks := scheme.tasks_for_prime(p):
            gap = 0
            yield p, tasks
        else:
            gap += 1
            if gap > _MAX_PRIME_GAP_OVER_EXPECTED * scheme.primes_per_usable_prime:
                return


def _coefficients_by_chinese_remainder(
    system: PolynomialLinearSystem, scheme: ModularAdjugateScheme, bits: float
) -> list[int]:
    """Return the integer coefficients of det P and adj(P)·b, from those modulo many primes.

    They must be below 2^(bits − 1) in size. Raises `NoUsablePrimes` if the primes run out.
    """
    usable, failures = _usable_primes_with_tasks(scheme), 0
    images: dict[int, list[int]] = {}
    while (missing_bits := bits + 1 - math.prod(images).bit_length()) > 0:
        if failures > bits / (WORD_PRIME_BITS - 1) + _EXTRA_UNLUCKY_PRIMES_ALLOWED:
            raise NoUsablePrimes
        batch = list(islice(usable, math.ceil(missing_bits / (WORD_PRIME_BITS - 1))))
        if not batch:
            raise NoUsablePrimes
        task_count = sum(len(tasks) for _, tasks in batch)
        calls = (
            (function, system, p, *arguments) for p, tasks in batch for function, arguments in tasks
        )
        results = enumerate(parallel_map(_call, calls), 1)
        for p, tasks in batch:
            values: list[int] | None = []
            for done, result in islice(results, len(tasks)):
                report_progress(done / task_count)
                if values is None or result is None:
                    values = None
                else:
                    values += result
            if values is None:
                failures += 1
            else:
                images[p] = scheme.coefficients_from_results(p, values)
    return list(map(int, primes.integers_from_residues(images)))
