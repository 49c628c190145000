"""Products of polynomials, within the limit on terms, the memory at hand and an allowance of work."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from math import comb, log2, prod

from flint import fmpq, fmpq_mpoly

from ...runtime.limiting import FORMULAS_REMEDY, limit, passed, require
from ...runtime.memory import require_memory
from ...syntax.numerals import require_power

CALL = 500  # pairs of terms that cost as much as the calls around one product
_PAIRS = 5  # for each term of the limit, in a product whose size is not known beforehand
_SCRATCH = 4  # FLINT's arrays double as they grow, and a sum or a quotient follows
_TOO_LARGE = f"{FORMULAS_REMEDY}the work is too large to write out: "


class Exhausted(Exception):
    """The `allowance` is used up."""


_left: ContextVar[list[float] | None] = ContextVar("allowance", default=None)


@contextmanager
def allowance(pairs: float) -> Iterator[None]:
    """The products of a block may multiply this many pairs of short terms."""
    token = _left.set([pairs])
    try:
        yield
    finally:
        _left.reset(token)


def multiply(a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly:
    pairs = len(a) * len(b)
    bits = typical_bits(a) + typical_bits(b) if pairs > CALL // 10 else 0
    if left := _left.get():
        left[0] -= CALL + pairs * (1 + bits / 128) * (1 + a.context().nvars() / 8)
        if left[0] < 0:
            raise Exhausted
    if pairs <= CALL // 10:
        return a * b
    terms = _most_terms(a, b) if pairs > min(limit("terms"), 10**5) else pairs
    if terms > limit("terms"):
        return _in_parts(a, b, bits) if len(a) < len(b) else _in_parts(b, a, bits)
    require_room(terms, a, bits)
    return a * b


def _most_terms(a: fmpq_mpoly, b: fmpq_mpoly) -> int:
    degrees = [max(int(x + y), 0) for x, y in zip(a.degrees(), b.degrees())]
    total = max(int(a.total_degree() + b.total_degree()), 0)
    return min(len(a) * len(b), _monomials(degrees, total))


def require_products(a: fmpq_mpoly, others: Sequence[fmpq_mpoly]) -> None:
    """Raise if the products of a with each of `others` are together far more work than the limit."""
    if len(a) * sum(map(len, others)) > _PAIRS * limit("terms"):
        _require_pairs(sum(_most_terms(a, b) for b in others))


def _require_pairs(pairs: int) -> None:
    require("terms", pairs / _PAIRS, f"{_TOO_LARGE}one step multiplies {pairs:,} pairs of terms")


def _in_parts(short: fmpq_mpoly, long: fmpq_mpoly, bits: float) -> fmpq_mpoly:
    """A product that fits only if many of its terms coincide, which the first parts show."""
    require_terms(len(long))
    _require_pairs(len(short) * len(long))
    terms, step = list(short.terms()), limit("terms") // len(long)
    total = long - long
    for start in range(0, len(terms), step):
        require_room(len(total) + step * len(long), long, bits)
        total += short.context().from_dict(dict(terms[start : start + step])) * long
        require_terms(len(total))
    return total


def typical_bits(a: fmpq_mpoly) -> int:
    """The length of one of its coefficients."""
    c = a.coefficient(len(a) // 2)
    return c.height_bits() if isinstance(c, fmpq) else int(c).bit_length()


def footprint(a: fmpq_mpoly) -> int:
    """About how many bytes a polynomial takes."""
    return len(a) * (48 + typical_bits(a) // 4) if a else 0


def require_terms(count: int) -> None:
    """Raise if a polynomial has too many terms."""
    if count > limit("terms"):
        raise passed("terms", f"{_TOO_LARGE}one step holds {count:,} terms")


def require_room(terms: float, like: fmpq_mpoly, bits: float = 0) -> None:
    """Raise unless there is memory for so many terms in this ring, with coefficients this long."""
    each = 16 + like.context().nvars() + (bits / 8 + 32 if bits > 60 else 0)
    require_memory(_SCRATCH * terms * each, f"{FORMULAS_REMEDY}a polynomial")


def _monomials(degrees: list[int], total: int) -> int:
    """How many monomials there are within these degrees."""
    used = sum(degree > 0 for degree in degrees)
    return min(prod(degree + 1 for degree in degrees), comb(total + used, used))


def require_power_of(a: fmpq_mpoly, exponent: int, expanded: bool = True) -> None:
    """Raise if a to this power, once `expanded`, would pass a limit."""
    exponent = abs(exponent)
    if exponent < 2 or not a:
        return
    degree = int(a.total_degree())
    require("degree", degree * exponent, "a power has too high a degree")
    rational = isinstance(a.leading_coefficient(), fmpq)
    size = max(c.height_bits() for c in a.coeffs()) - 1 + log2(len(a)) if rational else 0
    require_power(size, exponent)
    if expanded and len(a) > 1:
        spread = _monomials([int(d) * exponent for d in a.degrees()], degree * exponent)
        terms = min(comb(exponent + len(a) - 1, exponent), spread)
        # A term with a very long coefficient counts as several.
        if terms * (1 + int(size * exponent) // 4096) > limit("terms"):
            raise passed("terms", f"{FORMULAS_REMEDY}a power has too many terms")
        require_room(terms, a, size * exponent)
