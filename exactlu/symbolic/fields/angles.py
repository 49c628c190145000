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

from ...domains.ring import reduce_balanced
from ...errors import LimitError
from ..algebra import polynomials
from ..algebra.polynomials import Polynomial
from ..algebra.ratio import Ratio
from ..algebra.relations import PowerRelation, reduce_polynomial
from ..algebra.size_limits import require_terms_within_limit
from ..expressions.caches import lru_cache_keyed_by_limits
from ..expressions.indeterminates import is_algebraic
from ..expressions.printer import indeterminate_sort_key
from ..expressions.unevaluated import safe_power, safe_product, safe_sum
from ..proofs.safe_evaluation import safely_evaluated
from ..proofs.zero_test import LIMITS_AFFECTING_PROOFS

FrequencyVector = tuple[int, ...]  # the vector k of the angle k·θ
Harmonic = tuple[FrequencyVector, bool]  # (k, True) is sin(k·θ), and (k, False) is cos(k·θ)
FourierSeries = dict[Harmonic, Polynomial]  # the coefficient of each harmonic
_MAX_TERMS_TO_REWRITE = 20_000  # a result with more terms is not rewritten
_MAX_MEAN_TRIG_DEGREE = 24  # nor is one with a higher mean degree in its sines and cosines
_MAX_HARMONIC_PRODUCTS = (
    100_000  # the most products of harmonics spent on the series of one polynomial
)
_MAX_SERIES_TERMS_TO_FACTOR = (
    100  # the longest series that is factored; each harmonic is a variable
)
_MAX_TERMS_TO_CHANGE_ANGLE_BASIS = (
    60  # the longest series that is rewritten in another basis of angles
)
_MAX_BASIS_ANGLE_MULTIPLE = 6  # the highest multiple of a basis angle that is expanded in powers
_MAX_ANGLE_BASES_TRIED = 8  # how many bases of angles are tried


def with_sums_of_angles(a: Ratio, generators: Sequence[Expr]) -> Expr | None:
    """Return `a` written with sums of angles, or None if that is no shorter."""
    trig_indices = [k for k, x in enumerate(generators) if _is_nonalgebraic_sin_or_cos(x)]
    if (
        len(trig_indices) < 2
        or sum(len(p) for p, _ in a.polynomial_powers()) > _MAX_TERMS_TO_REWRITE
    ):
        return None
    degrees = [p.degrees() for p, _ in a.polynomial_powers()]
    trig_indices = [k for k in trig_indices if any(x[k] > 0 for x in degrees)]
    if len({generators[k].args[0] for k in trig_indices}) < 2:
        return None
    if any(
        sum(x[k] for k in trig_indices) > _MAX_MEAN_TRIG_DEGREE * len(trig_indices) for x in degrees
    ):
        return None
    with suppress(LimitError):  # The result is right without a shorter form.
        return _AngleRewriter(generators, trig_indices).shortest_form(a.factored_if_cheap())
    return None


def _is_nonalgebraic_sin_or_cos(generator: Expr) -> bool:
    """True for a sine or cosine that is not an algebraic number."""
    return isinstance(generator, sympy.sin | sympy.cos) and not is_algebraic(generator)


@lru_cache(2**12)
def _written_symbol_count(generator: Expr) -> int:
    """Return how many symbols it takes to write a generator, such as 3 for sin(a + b)."""
    return (
        1 + len(sympy.Add.make_args(generator.args[0]))
        if _is_nonalgebraic_sin_or_cos(generator)
        else 1
    )


def _laurent_product(
    a: dict[FrequencyVector, int], b: dict[FrequencyVector, int]
) -> dict[FrequencyVector, int]:
    """Return the product of two Laurent polynomials, each a map from exponents to coefficients."""
    coefficients = Counter[FrequencyVector]()
    for (k, x), (m, y) in itertools.product(a.items(), b.items()):
        coefficients[tuple(map(operator.add, k, m))] += x * y
    return coefficients


@lru_cache_keyed_by_limits(2**12, *LIMITS_AFFECTING_PROOFS)
def _sine_or_cosine_of_combined_angle(
    base_angles: tuple[Expr, ...], frequency: FrequencyVector, is_sine: bool
) -> Expr:
    """Return the sine or cosine of the angle k·θ, for k = `frequency` and θ = `base_angles`."""
    angle = safe_sum(safe_product(sympy.S(k), x) for k, x in zip(frequency, base_angles))
    return safely_evaluated(sympy.sin if is_sine else sympy.cos, angle)


class _CandidateForm(NamedTuple):
    """One way to write a factor: `value` is a fraction of polynomials in `variables`."""

    value: Ratio
    variables: Sequence[Expr]

    def length(self) -> int:
        """Return how many symbols and numbers it takes to write."""
        sizes = list(map(_written_symbol_count, self.variables))
        length = 0
        for polynomial, _ in self.value.polynomial_powers():
            for exponents, coefficient in polynomial.terms():
                if abs(coefficient) != 1:
                    length += 1
                for size, exponent in zip(sizes, exponents):
                    if exponent:
                        length += size + 1 if exponent > 1 else size
        return length


class _AngleRewriter:
    """A search for shorter forms of polynomials in sines and cosines.

    `trig_indices` are the indices of the sines and cosines among the generators. Their angles are
    integer combinations of `base_angles`, with the coefficients in `frequencies`.
    `has_distinct_terms` is false if an angle has two like terms, and then nothing is rewritten.
    """

    def __init__(self, generators: Sequence[Expr], trig_indices: list[int]) -> None:
        self.generators, self.trig_indices = generators, trig_indices
        angles = [
            dict(
                x.as_coeff_Mul(rational=True)[::-1]
                for x in sympy.Add.make_args(generators[k].args[0])
            )
            for k in trig_indices
        ]
        terms = sorted({x for angle in angles for x in angle}, key=indeterminate_sort_key)
        denominators = [math.lcm(*(angle[x].q for angle in angles if x in angle)) for x in terms]
        self.base_angles = tuple(
            safe_product(x, sympy.Rational(1, q)) for x, q in zip(terms, denominators)
        )
        self.frequencies = [
            tuple(int(angle.get(x, 0) * q) for x, q in zip(terms, denominators)) for angle in angles
        ]
        self.has_distinct_terms = all(
            len(angle) == len(sympy.Add.make_args(generators[k].args[0]))
            for k, angle in zip(trig_indices, angles)
        )

    def shortest_form(self, a: Ratio) -> Expr | None:
        """Return `a` with each factor in its shortest form, or None if no factor gets shorter."""
        if not self.has_distinct_terms:
            return None
        factors = []
        is_shorter = False
        for polynomial, exponent in a.polynomial_powers():
            forms = [_CandidateForm(Ratio(polynomial, {}), self.generators)]
            if len(polynomial) > 1 and (series := self._fourier_series(polynomial)):
                forms += [
                    self._form_in_harmonics(series),
                    *self._forms_in_other_angle_bases(series),
                ]
            (value, variables) = best = min(forms, key=_CandidateForm.length)
            is_shorter |= best is not forms[0]
            factors += [
                (polynomials.to_expr(p, variables), e * exponent)
                for p, e in value.polynomial_powers()
            ]
        return safe_product(*(safe_power(x, e) for x, e in factors)) if is_shorter else None

    def _fourier_series(self, polynomial: Polynomial) -> FourierSeries:
        """Return `polynomial` as a sum of harmonics, or an empty series if that takes too long.

        The first nonzero entry of each frequency is positive.
        """
        ring = polynomial.context()
        groups: dict[tuple[int, ...], dict[Any, Any]] = {}  # by their powers of sines and cosines
        for exponents, c in polynomial.terms():
            rest = tuple(0 if k in self.trig_indices else e for k, e in enumerate(exponents))
            groups.setdefault(tuple(int(exponents[k]) for k in self.trig_indices), {})[rest] = c
        series: FourierSeries = {}
        origin = (0,) * len(self.base_angles)
        steps = 0
        for powers, terms in groups.items():
            laurent = {origin: 1}  # a product of factors 2·cos = z + 1/z and 2i·sin = z − 1/z
            sines = 0
            for k, frequency, e in zip(self.trig_indices, self.frequencies, powers):
                sign = 1
                if isinstance(self.generators[k], sympy.sin):
                    sines += e
                    sign = -1
                for _ in range(e):
                    binomial = {frequency: 1, tuple(-x for x in frequency): sign}
                    laurent = _laurent_product(laurent, binomial)
                    require_terms_within_limit(100 * len(laurent))
                    steps += len(laurent)
                    if steps > _MAX_HARMONIC_PRODUCTS:
                        return {}
            coefficient = ring.from_dict(terms) * fmpq((-1) ** (sines // 2), 2 ** sum(powers))
            for frequency, multiplicity in laurent.items():
                if multiplicity and frequency >= origin:
                    harmonic = (frequency, sines % 2 == 1)
                    term = coefficient * (multiplicity if frequency == origin else 2 * multiplicity)
                    series[harmonic] = series[harmonic] + term if harmonic in series else term
        return {harmonic: c for harmonic, c in series.items() if c}

    def _ring_with_harmonics(
        self, harmonics: Sequence[Harmonic]
    ) -> tuple[list[Expr], list[Polynomial], Callable[[Polynomial], Polynomial]]:
        """Build a polynomial ring with a further variable for each sine or cosine in `harmonics`.

        Return the expressions that its variables stand for, the harmonics as its elements, and the
        function that maps old polynomials into it.
        """
        size = len(self.generators)
        signed = [
            _sine_or_cosine_of_combined_angle(self.base_angles, *harmonic).as_coeff_Mul(
                rational=True
            )
            for harmonic in harmonics
        ]
        variables = list(dict.fromkeys([*self.generators, *(x for _, x in signed)]))
        ring = polynomials.polynomial_ring(len(variables), 0)
        image_of = {**dict(zip(variables, ring.gens())), sympy.S.One: ring.constant(1)}
        images = [fmpq(c.p, c.q) * image_of[x] for c, x in signed]
        embed = partial(polynomials.map_variables, target=ring, mapping={k: k for k in range(size)})
        return variables, images, embed

    def _form_in_harmonics(self, series: FourierSeries) -> _CandidateForm:
        """Return a Fourier series as a polynomial, with a variable for each sine or cosine."""
        variables, images, embed = self._ring_with_harmonics(list(series))
        polynomial = reduce_balanced(
            operator.add, [embed(c) * x for c, x in zip(series.values(), images)]
        )
        return _CandidateForm(
            Ratio(polynomial, {}).factored_if_cheap(_MAX_SERIES_TERMS_TO_FACTOR), variables
        )

    def _forms_in_other_angle_bases(self, series: FourierSeries) -> Iterator[_CandidateForm]:
        """Yield a Fourier series rewritten in other basic angles, such as a and a + b for a and b.

        They are chosen among its commonest angles, so that all the others are small combinations of
        them.
        """
        if sum(map(len, series.values())) > _MAX_TERMS_TO_CHANGE_ANGLE_BASIS:
            return
        counts = Counter[FrequencyVector]()
        for (frequency, _), c in series.items():
            if step := math.gcd(*frequency):
                counts[tuple(k // step for k in frequency)] += len(c)
        size = len(self.base_angles)
        axes = [tuple(1 if i == j else 0 for j in range(size)) for i in range(size)]
        candidates = list(dict.fromkeys([*(k for k, _ in counts.most_common(size)), *axes]))
        for basis in islice(itertools.combinations(candidates, size), _MAX_ANGLE_BASES_TRIED):
            # Over the integers, python-flint's inverse may have the wrong sign.
            change = fmpq_mat(list(map(list, basis)))
            if abs(change.det()) == 1:
                coordinates_by_harmonic = (
                    fmpq_mat([list(k) for k, _ in series]) * change.inv()
                ).tolist()
                if all(
                    abs(k) <= _MAX_BASIS_ANGLE_MULTIPLE
                    for coordinates in coordinates_by_harmonic
                    for k in coordinates
                ):
                    yield self._form_in_sine_cosine_powers(series, basis, coordinates_by_harmonic)

    def _form_in_sine_cosine_powers(
        self,
        series: FourierSeries,
        basis: Sequence[FrequencyVector],
        coordinates_by_harmonic: list[list[Any]],
    ) -> _CandidateForm:
        """Return the series as a polynomial in the sines and cosines of the angles in `basis`."""
        variables, images, embed = self._ring_with_harmonics(
            [(k, x) for k in basis for x in (False, True)]
        )
        pairs = list(zip(images[::2], images[1::2]))  # the cosine and sine of each basis angle
        terms = []
        for ((_, is_sine), c), coordinates in zip(series.items(), coordinates_by_harmonic):
            real, imag = c.context().constant(1), c.context().constant(0)
            real, imag = embed(real), embed(imag)
            for (cosine, sine), k in zip(pairs, map(int, coordinates)):
                sine = sine if k > 0 else -sine
                for _ in range(abs(k)):
                    real, imag = real * cosine - imag * sine, real * sine + imag * cosine
            terms.append(embed(c) * (imag if is_sine else real))
        polynomial = reduce_balanced(operator.add, terms)
        for pair in pairs:  # Eliminate either sin² or cos², whichever leaves fewer terms.
            if all(
                len(x) == 1 and x.total_degree() == 1 and abs(x.leading_coefficient()) == 1
                for x in pair
            ):
                rules = (
                    PowerRelation(list(x.degrees()).index(1), 2, Ratio(1 - y * y, {}))
                    for x, y in (pair, pair[::-1])
                )
                polynomial = min(
                    (reduce_polynomial(polynomial, rule).unfactored for rule in rules), key=len
                )
        return _CandidateForm(Ratio(polynomial, {}).factored_if_cheap(), variables)
