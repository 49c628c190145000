"""Results in the sines and cosines of several angles, written with sums of angles where that is shorter.

With z = exp(i·θ) for each angle, a polynomial in sines and cosines is a sum of harmonics, cos(k·θ) and
sin(k·θ) for vectors k, and that form is unique. It is one candidate for each factor. The other is a
polynomial in the sines and cosines of the commonest sums, where further factors may show.
"""

from __future__ import annotations

import itertools
import math
import operator
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache, partial
from itertools import islice
from typing import Any, NamedTuple

import sympy
from flint import fmpq, fmpq_mat
from sympy import Expr

from ...domains.ring import in_pairs
from ...errors import LimitError
from ..algebra import polynomials
from ..algebra.growth import require_terms
from ..algebra.polynomials import Polynomial
from ..algebra.ratio import Ratio
from ..algebra.reducing import Relation, reduce_polynomial
from ..expressions.caching import cached_per_limits
from ..expressions.holding import power, product, total
from ..expressions.pieces import is_algebraic
from ..expressions.printing import sort_key
from ..proofs.evaluating import evaluated
from ..proofs.proving import PROOF_LIMITS

Frequency = tuple[int, ...]
Harmonic = tuple[Frequency, bool]  # true for a sine
Series = dict[Harmonic, Polynomial]
_MOST_TERMS, _MOST_DEGREE = 20_000, 24  # of a result that is looked at; in sines and cosines
_MOST_STEPS = 100_000  # products of harmonics, in the series of one polynomial
_FACTORED_TERMS = 100  # of a series that is factored, where each harmonic is one more variable
_REBASED_TERMS, _REBASED_MULTIPLE = 60, 6  # of a series that is written in powers


def with_sums_of_angles(a: Ratio, generators: Sequence[Expr]) -> Expr | None:
    """None if nothing is gained."""
    waves = [k for k, x in enumerate(generators) if _is_wave(x)]
    if len(waves) < 2 or sum(len(p) for p, _ in a.parts()) > _MOST_TERMS:
        return None
    degrees = [p.degrees() for p, _ in a.parts()]
    waves = [k for k in waves if any(x[k] > 0 for x in degrees)]
    if len({generators[k].args[0] for k in waves}) < 2:
        return None
    if any(sum(x[k] for k in waves) > _MOST_DEGREE * len(waves) for x in degrees):
        return None
    with suppress(LimitError):  # a shorter form is a courtesy
        return _Rewriting(generators, waves).shortest(a.tidied())
    return None


def _is_wave(piece: Expr) -> bool:
    return isinstance(piece, sympy.sin | sympy.cos) and not is_algebraic(piece)


@lru_cache(2**12)
def _written_size(piece: Expr) -> int:
    return 1 + len(sympy.Add.make_args(piece.args[0])) if _is_wave(piece) else 1


def _times(a: dict[Frequency, int], b: dict[Frequency, int]) -> dict[Frequency, int]:
    found = Counter[Frequency]()
    for (k, x), (m, y) in itertools.product(a.items(), b.items()):
        found[tuple(map(operator.add, k, m))] += x * y
    return found


@cached_per_limits(2**12, *PROOF_LIMITS)
def _wave(units: tuple[Expr, ...], frequency: Frequency, is_sine: bool) -> Expr:
    angle = total(product(sympy.S(k), x) for k, x in zip(frequency, units))
    return evaluated(sympy.sin if is_sine else sympy.cos, angle)


class _Form(NamedTuple):
    """An element of a ring whose variables are these `pieces`."""

    value: Ratio
    pieces: Sequence[Expr]

    def length(self) -> int:
        """Its symbols and numbers as they are written."""
        sizes = list(map(_written_size, self.pieces))
        return sum(
            (abs(c) != 1) + sum(size + (e > 1) for size, e in zip(sizes, exponents) if e)
            for polynomial, _ in self.value.parts()
            for exponents, c in polynomial.terms()
        )


class _Rewriting:
    """`waves` are the indices of the sines and cosines among the generators."""

    def __init__(self, generators: Sequence[Expr], waves: list[int]) -> None:
        self.generators, self.waves = generators, waves
        angles = [
            dict(
                x.as_coeff_Mul(rational=True)[::-1]
                for x in sympy.Add.make_args(generators[k].args[0])
            )
            for k in waves
        ]
        terms = sorted({x for angle in angles for x in angle}, key=sort_key)
        below = [math.lcm(*(angle[x].q for angle in angles if x in angle)) for x in terms]
        self.units = tuple(product(x, sympy.Rational(1, q)) for x, q in zip(terms, below))
        self.frequencies = [
            tuple(int(angle.get(x, 0) * q) for x, q in zip(terms, below)) for angle in angles
        ]
        self.is_faithful = all(
            len(angle) == len(sympy.Add.make_args(generators[k].args[0]))
            for k, angle in zip(waves, angles)
        )

    def shortest(self, a: Ratio) -> Expr | None:
        factors, is_shorter = [], False
        for polynomial, exponent in a.parts() if self.is_faithful else ():
            forms = [_Form(Ratio(polynomial, {}), self.generators)]
            if len(polynomial) > 1 and (series := self._series(polynomial)):
                forms += [self._as_harmonics(series), *self._rebased(series)]
            (value, variables) = best = min(forms, key=_Form.length)
            is_shorter |= best is not forms[0]
            factors += [(polynomials.to_expr(p, variables), e * exponent) for p, e in value.parts()]
        return product(*(power(x, e) for x, e in factors)) if is_shorter else None

    def _series(self, polynomial: Polynomial) -> Series:
        """The coefficient of each harmonic, whose frequency has a positive lead.

        It is empty if it takes too many steps.
        """
        ring, groups = polynomial.context(), dict[tuple[int, ...], dict[Any, Any]]()
        for exponents, c in polynomial.terms():
            rest = tuple(0 if k in self.waves else e for k, e in enumerate(exponents))
            groups.setdefault(tuple(int(exponents[k]) for k in self.waves), {})[rest] = c
        series: Series = {}
        origin, steps = (0,) * len(self.units), 0
        for powers, terms in groups.items():
            laurent, sines = {origin: 1}, 0  # of 2·cos = z + 1/z and 2i·sin = z − 1/z
            for k, frequency, e in zip(self.waves, self.frequencies, powers):
                is_sine = isinstance(self.generators[k], sympy.sin)
                sines += e * is_sine
                for _ in range(e):
                    laurent = _times(
                        laurent, {frequency: 1, tuple(-x for x in frequency): 1 - 2 * is_sine}
                    )
                    require_terms(100 * len(laurent))
                    steps += len(laurent)
                    if steps > _MOST_STEPS:
                        return {}
            coefficient = ring.from_dict(terms) * fmpq((-1) ** (sines // 2), 2 ** sum(powers))
            for frequency, times in laurent.items():
                if times and frequency >= origin:
                    harmonic, term = (
                        (frequency, bool(sines % 2)),
                        coefficient * (times if frequency == origin else 2 * times),
                    )
                    series[harmonic] = series[harmonic] + term if harmonic in series else term
        return {harmonic: c for harmonic, c in series.items() if c}

    def _widened(
        self, harmonics: Sequence[Harmonic]
    ) -> tuple[list[Expr], list[Polynomial], Callable[[Polynomial], Polynomial]]:
        """More pieces, the harmonics in their ring, and the way there for a coefficient."""
        size = len(self.generators)
        signed = [
            _wave(self.units, *harmonic).as_coeff_Mul(rational=True) for harmonic in harmonics
        ]
        variables = list(dict.fromkeys([*self.generators, *(x for _, x in signed)]))
        ring = polynomials.ring(len(variables), 0)
        image_of = {**dict(zip(variables, ring.gens())), sympy.S.One: ring.constant(1)}
        images = [fmpq(c.p, c.q) * image_of[x] for c, x in signed]
        move = partial(polynomials.renamed, target=ring, mapping={k: k for k in range(size)})
        return variables, images, move

    def _as_harmonics(self, series: Series) -> _Form:
        variables, images, move = self._widened(list(series))
        whole = in_pairs(operator.add, [move(c) * x for c, x in zip(series.values(), images)])
        return _Form(Ratio(whole, {}).tidied(_FACTORED_TERMS), variables)

    def _rebased(self, series: Series) -> Iterator[_Form]:
        """For each basis of common frequencies in which all the others have small coordinates."""
        if sum(map(len, series.values())) > _REBASED_TERMS:
            return
        counts = Counter[Frequency]()
        for (frequency, _), c in series.items():
            if step := math.gcd(*frequency):
                counts[tuple(k // step for k in frequency)] += len(c)
        size = len(self.units)
        axes = [tuple(int(i == j) for j in range(size)) for i in range(size)]
        candidates = list(dict.fromkeys([*(k for k, _ in counts.most_common(size)), *axes]))
        for basis in islice(itertools.combinations(candidates, size), 8):
            # Over the integers, python-flint's inverse may have the wrong sign.
            if abs((change := fmpq_mat(list(map(list, basis)))).det()) == 1:
                places = (fmpq_mat([list(k) for k, _ in series]) * change.inv()).tolist()
                if all(abs(k) <= _REBASED_MULTIPLE for place in places for k in place):
                    yield self._in_powers(series, basis, places)

    def _in_powers(
        self, series: Series, basis: Sequence[Frequency], places: list[list[Any]]
    ) -> _Form:
        variables, images, move = self._widened([(k, x) for k in basis for x in (False, True)])
        pairs, terms = list(zip(images[::2], images[1::2])), []
        for ((_, is_sine), c), place in zip(series.items(), places):
            real, imag = c.context().constant(1), c.context().constant(0)
            real, imag = move(real), move(imag)
            for (cosine, sine), k in zip(pairs, map(int, place)):
                sine = sine if k > 0 else -sine
                for _ in range(abs(k)):
                    real, imag = real * cosine - imag * sine, real * sine + imag * cosine
            terms.append(move(c) * (imag if is_sine else real))
        whole = in_pairs(operator.add, terms)
        for pair in pairs:  # one of the two squares goes
            if all(
                len(x) == 1 and x.total_degree() == 1 and abs(x.leading_coefficient()) == 1
                for x in pair
            ):
                rules = (
                    Relation(list(x.degrees()).index(1), 2, Ratio(1 - y * y, {}))
                    for x, y in (pair, pair[::-1])
                )
                whole = min((reduce_polynomial(whole, rule).body for rule in rules), key=len)
        return _Form(Ratio(whole, {}).tidied(), variables)
