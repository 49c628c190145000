"""Known relations among pieces, such as sin² + cos² = 1, and results reduced by them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from math import prod

import sympy
from sympy import Expr

from ...errors import LimitError
from ..algebra import ratio
from ..algebra.polynomials import Polynomial
from ..algebra.ratio import Factor, Ratio, Relation, reduce_polynomial
from ..expressions.pieces import TRIGONOMETRIC, pieces, root_index
from .rational_functions import RationalFunctions

_EXPANDED_TERMS = 5000  # products are multiplied out in search of a shorter form up to this
_SQUARES = {
    sympy.sin: lambda u: 1 - sympy.cos(u) ** 2,
    sympy.cos: lambda u: 1 - sympy.sin(u) ** 2,
    sympy.sinh: lambda u: sympy.cosh(u) ** 2 - 1,
    sympy.cosh: lambda u: sympy.sinh(u) ** 2 + 1,
    sympy.sec: lambda u: 1 + sympy.tan(u) ** 2,
    sympy.csc: lambda u: 1 + sympy.cot(u) ** 2,
}
_QUOTIENTS = {
    sympy.tan: lambda u: sympy.sin(u) / sympy.cos(u),
    sympy.cot: lambda u: sympy.cos(u) / sympy.sin(u),
    sympy.sec: lambda u: 1 / sympy.cos(u),
    sympy.csc: lambda u: 1 / sympy.sin(u),
    sympy.tanh: lambda u: sympy.sinh(u) / sympy.cosh(u),
}


def apply(a: Ratio, rule: Relation, jointly: bool = False) -> Ratio:
    """`a` reduced by a rule: factor by factor, or with the factors that it concerns multiplied out."""
    concerned = {rule.variable}
    if jointly:
        for polynomial, _ in rule.value.parts():
            concerned |= {k for k, degree in enumerate(polynomial.degrees()) if degree > 0}
    least = 1 if jointly else rule.degree

    def touched(polynomial: Polynomial) -> bool:
        degrees = polynomial.degrees()
        return any(degrees[k] >= least for k in concerned)

    moved = {f: e for f, e in a.powers.items() if touched(f.polynomial)}
    if not moved and not touched(a.body):
        return a
    taken = Ratio(a.body, moved)
    parts = taken.parts()
    if jointly:
        if prod(len(p) ** min(abs(e), 20) for p, e in parts) > _EXPANDED_TERMS * len(a.body):
            return a
        parts = [(taken.numerator(), 1), (taken.denominator(), -1)]
    kept: dict[Factor, int] = {f: e for f, e in a.powers.items() if f not in moved}
    result = Ratio(a.body.context().constant(1), kept)
    for polynomial, exponent in parts:
        result = ratio.times(result, ratio.power(reduce_polynomial(polynomial, rule), exponent))
    return result


def _size(a: Ratio) -> tuple[int, int]:
    """How long `a` is to read: its terms, those below the line twice; then its degrees."""
    powers = a.split().powers.items()
    return (
        sum(len(f.polynomial) * (2 if e < 0 else 1) for f, e in powers),
        sum(abs(e) * int(f.polynomial.total_degree()) for f, e in powers),
    )


def _is_fraction(a: Ratio) -> bool:
    return any(exponent < 0 for exponent in a.powers.values())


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
        for index, degree, power in (*self.forced, *self.choices):  # x is the square of sqrt(x)
            if degree > 1 and not power.powers and power.body in domain.ring.gens():
                inverse = Ratio(domain.ring.gen(index) ** degree, {})
                self.choices.append(Relation(domain.ring.gens().index(power.body), 1, inverse))

    def reduce(self, a: Ratio) -> Ratio:
        for rule in self.forced:
            a = apply(a, rule)
        with suppress(LimitError):  # a shorter form is a courtesy
            forms = [self._shorten(a)]
            substituted = a
            for rule in self.substitutions:
                substituted = apply(substituted, rule)
            if substituted is not a:
                forms.append(self._shorten(substituted))
            if not _is_fraction(a):  # a minor of entries with no denominators has none either
                forms = [form for form in forms if not _is_fraction(form)] or [a]
            return min(forms, key=_size)
        return a

    def _shorten(self, a: Ratio) -> Ratio:
        rules = [*self.choices, *self.forced]
        while True:
            before = a
            for rule in rules:
                for jointly in (False, True):
                    form = apply(a, rule, jointly)
                    if form is not a:
                        for forced in self.forced:
                            form = apply(form, forced)
                        a = min(a, form, key=_size)
            if a is before:
                return a


def _identities(piece: Expr, domain: RationalFunctions) -> Iterator[tuple[str, int, Expr]]:
    """Ways to write a power of `piece`, which count if the field has the pieces for them."""
    kind, inner = type(piece), piece.args[0] if piece.args else None
    if root_index(piece):
        yield "forced", root_index(piece), piece.base
    if piece is sympy.I:
        yield "forced", 2, sympy.S.NegativeOne
    if kind is sympy.Abs and inner is not None and inner.is_real:
        yield "forced", 2, inner**2
    if kind in _SQUARES:
        yield "choices", 2, _SQUARES[kind](inner)
    if kind in _QUOTIENTS:
        yield "substitutions", 1, _QUOTIENTS[kind](inner)
    if kind in (*TRIGONOMETRIC[:2], sympy.sinh, sympy.cosh):
        if all(abs(n.p) <= 8 for n in piece.atoms(sympy.Rational)) and sympy.count_ops(inner) < 8:
            yield "substitutions", 1, sympy.expand_trig(piece)
        yield "substitutions", 1, piece.rewrite(sympy.exp)
    if kind is sympy.exp or piece.is_Pow:
        base, exponent = piece.as_base_exp()
        for other in domain.generators:
            other_base, other_exponent = other.as_base_exp()
            times = other_exponent / exponent if other_base == base else sympy.S.Zero
            if times.is_Integer and 1 < times <= 64:
                yield "choices", int(times), other
