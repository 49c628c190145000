"""Known relations among pieces, such as sin² + cos² = 1, and results reduced by them."""

from __future__ import annotations

import functools
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress

import sympy
from sympy import Expr

from ...errors import LimitError
from ..algebra import ratio
from ..algebra.ratio import Factor, Ratio
from ..algebra.reducing import Relation, apply, reduced
from ..expressions.holding import difference, has_irrational, held, is_power, power, product
from ..expressions.pieces import TRIGONOMETRIC, pieces, root_index
from ..expressions.signs import NONZERO, REAL
from ..functions.catalog import record_of
from ..functions.record import applied
from ..proofs.evaluating import evaluated
from ..proofs.facts import evident_signs
from ..proofs.proving import proves_zero
from .rational_functions import RationalFunctions

_JOINTLY, _LONGEST_SHIFT = "jointly", 64
_MOST_WORK = 20_000_000  # of one search for a shorter form, in the units of `_factoring_work`
_MERGING_WORK = _MOST_WORK // 100  # past this, related powers are merged before the search
_MERGED_DEGREE = 1000  # the highest degree that merging may give


def _size(a: Ratio) -> tuple[int, int]:
    """How long `a` is to read: its terms, those below the line twice; then its degrees."""
    a = a.split()
    return _terms(a), sum(abs(e) * int(f.polynomial.total_degree()) for f, e in a.powers.items())


def _terms(a: Ratio) -> int:
    """Return the number of terms of `a` as it is held. Those below the line count twice."""
    return sum(len(polynomial) * (2 if e < 0 else 1) for polynomial, e in a.parts())


def _factoring_work(a: Ratio, rule: Relation | None = None) -> int:
    """Return an estimate of the work of factoring `a`, after `rule` if there is one."""
    growth = max(int(p.total_degree()) for p, _ in rule.value.parts()) if rule else 0
    work = 0
    for polynomial, _ in a.parts():
        degrees = polynomial.degrees()
        raised = degrees[rule.variable] // rule.degree * growth if rule else 0
        work += len(polynomial) * int(max(*degrees, raised)) ** 2
    return work


class Relations:
    """The relations among the generators of a field.

    `forced` rules always apply, since SymPy would apply them to the output, after the chance to
    cancel had gone. `choices` and `substitutions` apply where they make a result shorter.
    """

    def __init__(self, domain: RationalFunctions, tower_rules: Sequence[Relation]) -> None:
        self.forced: list[Relation] = []
        self.choices: list[Relation] = []
        self.substitutions: list[Relation] = []
        settled = {rule.variable for rule in tower_rules}
        for piece in sorted(domain.generators, key=lambda x: -len(pieces([x]))):
            index = domain.index[piece]
            for kind, degree, value in () if index in settled else _identities(piece, domain):
                inner = pieces([value])
                if piece not in inner and inner <= domain.pieces:
                    getattr(self, kind).append(Relation(index, degree, domain.convert(value)))
        self.forced += tower_rules
        # Each generator as a power of another, such as exp(t/20) as exp(t/100)**5, or as itself.
        self._finest = list(domain.ring.gens())
        for index, degree, image in (*self.forced, *self.choices):  # x is the square of sqrt(x)
            if degree > 1 and not image.powers and image.body in domain.ring.gens():
                inverse = Ratio(domain.ring.gen(index) ** degree, {})
                coarse = domain.ring.gens().index(image.body)
                self.choices.append(Relation(coarse, 1, inverse))
                is_forced = any(rule.variable == index for rule in self.forced)
                if not is_forced and degree > self._finest[coarse].total_degree():
                    self._finest[coarse] = inverse.body

    def reduce(self, a: Ratio) -> Ratio:
        for rule in self.forced:
            a = apply(a, rule)
        with suppress(LimitError):  # a shorter form is a courtesy
            if _factoring_work(a) > _MERGING_WORK:
                a = min(a, self._with_merged_powers(a), key=_terms)
            if _factoring_work(a) > _MOST_WORK:
                return a
            forms = [self._shorten(a)]
            substituted = a
            for rule in self.substitutions:
                substituted = apply(substituted, rule)
            if substituted is not a:
                forms.append(self._shorten(substituted))
            if not a.has_denominator():  # a minor of entries with no denominators has none either
                forms = [form for form in forms if not form.has_denominator()] or [a]
            return min(forms, key=_size)
        return a

    def _with_merged_powers(self, a: Ratio) -> Ratio:
        """Return `a` with related powers written by the finest of them, all in one step."""
        images = [image.compose(*self._finest) for image in self._finest]
        parts = [(polynomial.compose(*images), exponent) for polynomial, exponent in a.parts()]
        if parts == a.parts() or any(max(p.degrees()) > _MERGED_DEGREE for p, _ in parts):
            return a
        (body, _), *powers = parts
        factors = (ratio.power(Ratio(polynomial, {}), exponent) for polynomial, exponent in powers)
        return functools.reduce(ratio.times, factors, Ratio(body, {}))

    def _shorten(self, a: Ratio) -> Ratio:
        """Return the shortest form that single rules lead to, within a bound on the work."""
        rules, work_left = [*self.choices, *self.forced], _MOST_WORK
        while True:
            before = a
            for rule in rules:
                if (work := _factoring_work(a, rule)) > work_left:
                    continue
                for way in (None, *a.split().powers, _JOINTLY):
                    form = _applied(a, rule, way)
                    if form is not a:
                        work_left -= work
                        for forced in self.forced:
                            form = apply(form, forced)
                        a = min(a, form, key=_size)
            if a is before:
                return a


def _applied(a: Ratio, rule: Relation, way: Factor | str | None) -> Ratio:
    """To each factor, to one alone, or to those that it concerns multiplied out."""
    if not isinstance(way, Factor):
        return apply(a, rule, way == _JOINTLY)
    whole = a.split()
    if way not in whole.powers or way.polynomial.degrees()[rule.variable] < rule.degree:
        return a
    rest = Ratio(whole.body, {f: e for f, e in whole.powers.items() if f != way})
    return ratio.times(rest, ratio.power(reduced(way.polynomial, rule), whole.powers[way]))


def bases_of_shifts(found: Collection[Expr]) -> set[Expr]:
    """What r**(n + 1) and r**n need besides, to be written by one of them."""
    return pieces(x.base for x in found if _lowest_kin(x, found) is not x)


def _lowest_kin(piece: Expr, found: Iterable[Expr]) -> Expr:
    """The power of the same base whose exponent is less by the largest whole number."""
    if not is_power(piece) or piece.exp.is_Rational:
        return piece
    shift, rest = piece.exp.as_coeff_Add()
    kin = [(x.exp.as_coeff_Add(), x) for x in found if is_power(x) and x.base == piece.base]
    steps = {shift - c: x for (c, same), x in kin if same == rest and (shift - c).is_Integer}
    return steps[max((k for k in steps if k <= _LONGEST_SHIFT), default=0)]


def _identities(piece: Expr, domain: RationalFunctions) -> Iterator[tuple[str, int, Expr]]:
    """Ways to write a power of `piece`, which count if the field has the pieces for them."""
    record, arguments = record_of(piece)
    if root_index(piece):
        yield "forced", root_index(piece), piece.base
    if piece is sympy.I:
        yield "forced", 2, sympy.S.NegativeOne
    if isinstance(piece, sympy.Abs) and evident_signs(arguments[0]) <= REAL:
        yield "forced", 2, power(arguments[0], 2)
    if record and record.square:
        yield "choices", 2, applied(record.square, arguments)
    if record and record.quotient:
        yield "substitutions", 1, applied(record.quotient, arguments)
    if isinstance(piece, (*TRIGONOMETRIC[:2], sympy.sinh, sympy.cosh)):
        (angle,), forms = arguments, [piece.rewrite(sympy.exp, deep=False)]
        if all(abs(n.p) <= 8 for n in piece.atoms(sympy.Rational)) and sympy.count_ops(angle) < 8:
            forms.insert(0, sympy.expand_trig(piece))
        for form in forms:
            if pieces([form]) <= domain.pieces:
                if not has_irrational(angle) or proves_zero(difference(piece, form)):
                    yield "substitutions", 1, form
    if is_power(piece):
        if (lowest := _lowest_kin(piece, domain.generators)) is not piece:
            shift = int(piece.exp.as_coeff_Add()[0] - lowest.exp.as_coeff_Add()[0])
            yield "forced", 1, held(sympy.Mul, power(piece.base, shift), lowest)
        elif piece.exp.is_Add and evident_signs(piece.base) <= NONZERO:
            parts = (evaluated(sympy.Pow, piece.base, x) for x in piece.exp.args)
            yield "substitutions", 1, held(sympy.Mul, *parts)
        for other in domain.generators:
            is_kin = is_power(other) and other.base == piece.base
            times = product(
                other.exp if is_kin else sympy.S(int(other == piece.base)), power(piece.exp, -1)
            )
            if times.is_Integer and 1 < times <= 64:
                yield "choices", int(times), other
