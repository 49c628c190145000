"""Polynomials as SymPy trees, put together in SymPy's own order and not sorted by it.

The result equals what `Add` and `Mul` would build, and hashes alike, in a tenth of the time.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import chain
from operator import itemgetter

import sympy
from sympy import Expr
from sympy.core.function import AppliedUndef

from ...domains.ring import T
from .holding import held, in_order, is_delicate

_ANY_PRODUCT, _ANY_POWER = 2 * sympy.Dummy(), sympy.Dummy() ** 2
_INERT = (
    *(sympy.Symbol, sympy.Indexed, AppliedUndef, sympy.Derivative, sympy.CRootOf),
    *(sympy.sin, sympy.cos, sympy.tan, sympy.sinh, sympy.cosh, sympy.log),
)
_NUMBER_ORDER = {"Half": -4, "NegativeOne": -3, "Integer": -2, "Rational": -1}


@lru_cache(2**12)
def is_inert(piece: Expr) -> bool:
    """Whether SymPy leaves the powers of a piece alone, in any product of such pieces."""
    return piece is sympy.pi or (isinstance(piece, _INERT) and not is_delicate(piece))


@lru_cache(2**12)
def _power(piece: Expr, exponent: int) -> Expr:
    return piece if exponent == 1 else held(sympy.Pow, piece, exponent)


def assembled(
    numbers: Iterable[Expr],
    monomials: Sequence[Iterable[T]],
    meaning: Callable[[T], tuple[Expr, int]],
) -> Expr:
    """The sum of the `numbers` times distinct monomials, whose parts mean powers that SymPy keeps."""
    used = {x: meaning(x) for x in set(chain.from_iterable(monomials))}
    bases = {x: k for k, x in enumerate(sorted({x for x, _ in used.values()}, key=in_order))}
    places = {
        name: (x.compare(_ANY_POWER) if e == 1 else 0, bases[x], e) for name, (x, e) in used.items()
    }
    order = sorted(used, key=places.__getitem__)
    rank, factors = {x: k for k, x in enumerate(order)}, [_power(*used[x]) for x in order]
    times, one = sympy.Mul._from_args, sympy.S.One
    terms: list[tuple[tuple[int, ...], Expr]] = []
    for c, row in zip(numbers, monomials):
        ranks = sorted(map(rank.__getitem__, row))
        parts = [factors[k] for k in ranks]
        if not ranks:
            terms.append(((-2,), c))
        elif c is not one:
            key = (0, len(ranks) + 1, _NUMBER_ORDER[type(c).__name__], c.p, c.q, *ranks)
            terms.append((key, times([c, *parts], True)))
        elif len(ranks) > 1:
            terms.append(((0, len(ranks), *ranks), times(parts, True)))
        else:
            terms.append(((parts[0].compare(_ANY_PRODUCT), ranks[0]), parts[0]))
    terms.sort(key=itemgetter(0))
    return sympy.Add._from_args([term for _, term in terms], True)
