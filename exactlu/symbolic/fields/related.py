"""Expressions whose pieces may be related, with a three-valued zero test.

The arithmetic is that of `RationalFunctions`, as if the pieces were independent: it is right
whatever relations hold, as long as each divisor is proved nonzero. So `is_zero` sees only what is
zero on sight, and a zero in disguise stays in a working matrix, which keeps its cancellations.
The relations enter in the choice of pivots (`is_nonzero`) and in results (`simplify`).
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from math import inf
from typing import Self

import sympy
from flint import acb
from gmpy2 import mpq
from sympy import Expr

from ...domains.domain import Domain
from ...errors import LimitError, UndecidableError, quoted
from ...runtime.lazy import cached_property
from ...runtime.limiting import limit
from ...syntax.numerals import RationalNumber
from ..algebra.polynomials import Polynomial, is_number, to_expr, to_number
from ..algebra.ratio import Factor, Ratio
from ..algebra.reducing import Numbers, norm, reduce_polynomial
from ..algebra.tower import tower_of
from ..enclosures.balls import enclose_polynomial
from ..enclosures.points import Point
from ..enclosures.precision import FIRST_PRECISION, excludes_zero, nearby_fraction, precisions
from ..enclosures.searching import first_point, usable_points
from ..expressions.holding import filled, held
from ..expressions.pieces import are_independent, is_algebraic
from ..expressions.signs import ZERO
from ..expressions.unknowns import Name, plain_names
from ..proofs.facts import NOTHING, Given
from ..proofs.proving import PROOF_LIMITS, outcome, proved_signs
from .angles import with_sums_of_angles
from .generated import undecidable
from .rational_functions import RationalFunctions
from .relations import Relations, bases_of_shifts

_QUICK_PRECISION = 512  # all points are tried to this many bits, before a few are to the limit
_REMEMBERED_BALLS = 64
_GCD_TERMS, _GCD_LEVELS = 60, 3  # how far SymPy's gcd over a number field stays quick


class Expressions(RationalFunctions):
    """With `given`, some unknowns count as real. That is never so in the field of a result."""

    needs_simplifying = True
    given = NOTHING
    most_bits: float = _QUICK_PRECISION

    def __init__(self, found: Iterable[Expr], characteristic: int = 0) -> None:
        found = frozenset(found)
        found |= bases_of_shifts(found)
        self._algebraic = frozenset(filter(is_algebraic, found))
        try:
            self._tower = tower_of(self._algebraic)
        except LimitError:  # then they are pieces like any other
            self._algebraic, self._tower = frozenset(), tower_of(())
        super().__init__(found)
        self.numbers = Numbers(self._tower, self.ring, self.index.__getitem__)
        self.tower_rules = self.numbers.relations
        self.is_decidable = are_independent(found - self._algebraic)
        self._plain = self
        self._proofs: dict[object, bool | LimitError] = {}
        self._undecided: list[Polynomial] = []
        self._balls: dict[object, acb] = {}

    def __reduce__(self) -> tuple[object, ...]:
        moved = {name: vars(self)[name] for name in ("point", "most_bits") if name in vars(self)}
        if self is self._plain:
            return super().__reduce__()
        return _changed, (self._plain, self.given.real, moved)

    def key(self) -> object:
        return super().key(), self.given

    def _variables(self) -> Iterable[Expr]:
        return (self.pieces - self._algebraic) | {level.generator for level in self._tower.levels}

    def piece(self, piece: Expr) -> Ratio:
        if piece in self.index:
            return super().piece(piece)
        return self.numbers.inside(self._tower.piece(piece))

    def with_real(self, real: frozenset[Name]) -> Self:
        if self.is_decidable or real == self.given.real:
            return self
        found = self.viewed(given=Given(real), _proofs={})
        for name in ("point", "_points"):
            vars(found).pop(name, None)
        return found

    @property
    def ambient(self) -> Domain[Ratio]:
        return self._plain

    def extended_to(self, larger: Domain[Ratio]) -> Domain[Ratio]:
        if larger == self._plain:
            return self
        return larger.with_real(self.given.real) if isinstance(larger, Expressions) else larger

    def without_relations(self) -> Domain[Ratio]:
        return RationalFunctions(self.generators)

    # Points

    @cached_property
    def point(self) -> Point:  # type: ignore[override]
        return (
            Point(real=self.given.real)
            if self.is_decidable
            else first_point(self.generators, self.given.real)
        )

    @cached_property
    def _points(self) -> list[Point]:
        return usable_points(self.generators, self.given.real)

    def at_each_point(self) -> Iterator[Self]:
        """A point is passed over if it would decide nothing that the ones before could not."""
        if self.is_decidable:
            yield self
            return
        yield (last := self.viewed(_undecided=[]))
        stuck = last._undecided
        others = [(point, _QUICK_PRECISION) for point in self._points if point != self.point]
        for point, bits in (*others, *((point, inf) for point in self._points[:2])):
            there = self.viewed(point=point, most_bits=bits, _undecided=stuck)
            if not stuck or any(map(there._excludes_zero, list(stuck))):
                yield there

    # The zero test

    def _enclose(self, polynomial: Polynomial, bits: int) -> acb:
        return self._enclose_at(self.point, polynomial, bits)

    def _enclose_at(self, point: Point, polynomial: Polynomial, bits: int) -> acb:
        """Return an enclosure. The zero test and the check of a shorter form need the same ones."""
        key = Factor(polynomial), bits, point, limit("terms")
        if (ball := self._balls.get(key)) is None:
            if len(self._balls) >= _REMEMBERED_BALLS:
                self._balls.clear()
            ball = self._balls[key] = enclose_polynomial(polynomial, self.generators, bits, point)
        return ball

    def _excludes_zero(self, polynomial: Polynomial) -> bool:
        for bits in precisions(self.most_bits):
            ball = self._enclose(polynomial, bits)
            if excludes_zero(ball) or ball.is_zero():
                return excludes_zero(ball)
        return False

    def _proves_zero(self, polynomial: Polynomial) -> bool:
        for rule in self.tower_rules:
            polynomial = reduce_polynomial(polynomial, rule).body
        if self.is_decidable or is_number(polynomial):
            return not polynomial
        key = _proof_key(polynomial)
        if key not in self._proofs:
            self._proofs[key] = outcome(self._as_given(polynomial), self.given)
        return self._proofs[key] is True

    def _as_given(self, polynomial: Polynomial) -> Expr:
        """With no arithmetic of SymPy's, which would merge the pieces."""
        terms = [
            held(
                sympy.Mul,
                to_number(c),
                *(held(sympy.Pow, x, int(k)) for x, k in zip(self.generators, exponents) if k),
            )
            for exponents, c in polynomial.terms()
        ]
        return held(sympy.Add, *terms)

    def _looks_zero(self, polynomial: Polynomial) -> bool:
        points = [self.point._replace(number=k) for k in (1, 5) if self.has_parameters]
        return not any(
            excludes_zero(self._enclose_at(point, polynomial, FIRST_PRECISION))
            for point in (self.point, *points)
        )

    def is_disguised_zero(self, a: Ratio) -> bool:
        """Whether `a` is provably zero. A proof is sought only for what looks like zero."""
        above = [p for p, exponent in a.parts() if exponent > 0 and not is_number(p)]
        if self.is_decidable:
            return any(map(self._proves_zero, above))
        if any(self._looks_zero(p) and self._proves_zero(p) for p in above):
            return True
        if len(above) < 2 or all(excludes_zero(self._enclose(p, FIRST_PRECISION)) for p in above):
            return False
        with suppress(LimitError):  # (|x| − x)(|x| + x) is zero, though neither factor is
            return self._looks_zero(whole := a.numerator()) and self._proves_zero(whole)
        return False

    def is_nonzero(self, a: Ratio) -> bool:
        if not a.body or self.is_disguised_zero(a):
            return False
        for polynomial, _ in () if self.is_decidable else a.parts():
            if is_number(polynomial) or self._excludes_zero(polynomial):
                continue
            if self._enclose(polynomial, FIRST_PRECISION).is_finite() or (
                proved_signs(self._as_given(polynomial), self.given) & ZERO
            ):
                self._undecided.append(polynomial)
                stopped = self._proofs.get(_proof_key(polynomial))
                raise undecidable(
                    self.to_value(a), stopped if isinstance(stopped, LimitError) else None
                )
        return True

    def require_defined(self, a: Ratio) -> None:
        for factor, exponent in a.powers.items():
            if exponent < 0:
                self.is_nonzero(Ratio(factor.polynomial, {}))

    # Results

    @cached_property
    def _relations(self) -> Relations:
        return Relations(self, self.tower_rules)

    def simplify(self, a: Ratio) -> Ratio:
        if (a.typed is not None and not self.given.real) or (is_number(a.body) and not a.powers):
            return a
        if self.is_disguised_zero(a):
            return self.zero
        if a.typed is not None:
            return a
        given = a
        try:
            a = self._relations.reduce(a)
            if self.tower_rules:
                a = self._cancel_over_tower(self._relations.reduce(self.numbers.rationalized(a)))
        except ZeroDivisionError:  # as with |x| − x and |x| + x, which are never both nonzero
            below = " and ".join(
                quoted(self.to_text(Ratio(f, {}))) for f, e in given.parts() if e < 0
            )
            raise UndecidableError(
                f"The denominators {below} are never all nonzero at once. Give the symbols assumptions "
                "or values."
            ) from None
        is_shortened = a is not given and not self.is_decidable
        if is_shortened and not self.check_shorter_form(given, self.ball(a, FIRST_PRECISION)):
            a = given
        value = self._disguised_rational(a)
        return a if value is None else self.from_rational(value)

    def plainest(self, a: Ratio) -> Expr | None:
        return None if a.typed is not None else with_sums_of_angles(a, self.generators)

    def _cancel_over_tower(self, a: Ratio) -> Ratio:
        """Cancel what only the number field shows: (x − √2)/(x² − 2) is 1/(x + √2)."""
        below = [f.polynomial for f, exponent in a.powers.items() if exponent < 0]
        terms = sum(len(polynomial) * abs(exponent) for polynomial, exponent in a.parts())
        if not below or terms > _GCD_TERMS or len(self.tower_rules) > _GCD_LEVELS:
            return a
        above = [norm(p, self.tower_rules) for p, exponent in a.parts() if exponent > 0]
        if all(
            p.gcd(q).is_one() for q in (norm(f, self.tower_rules) for f in below) for p in above
        ):
            return a
        inside = self.numbers.variables
        names = [x if k in inside else sympy.Dummy() for k, x in enumerate(self.generators)]
        top, bottom = to_expr(a.numerator(), names), to_expr(a.denominator(), names)
        with suppress(sympy.polys.polyerrors.BasePolynomialError, NotImplementedError, ValueError):
            variables = [x for x in names if x.is_Dummy]
            cancelled = sympy.cancel(top / bottom, *variables, extension=True)
            b = self.convert(filled(cancelled, dict(zip(names, self.generators))))
            if self.is_disguised_zero(self.sub(a, b)) or self.is_zero(self.sub(a, b)):
                return Ratio(b.body, b.powers)
        return a

    def _disguised_rational(self, a: Ratio) -> RationalNumber | None:
        """The rational number that `a` provably is, guessed from its enclosures, or None."""
        if self.is_decidable or (is_number(a.body) and not a.powers):
            return super().as_rational(a)
        other = self.viewed(point=self.point._replace(number=self.point.number ^ 1))
        here, there = (x.ball(a, _QUICK_PRECISION) for x in (self, other))
        if not here.is_finite() or not here.overlaps(there):
            return None
        if (near := nearby_fraction(here)) is None:
            return None
        guess = mpq(*near)
        rest = self.sub(a, self.from_rational(guess))
        looks_zero = not excludes_zero(self.ball(rest, _QUICK_PRECISION))
        return guess if looks_zero and self.is_disguised_zero(rest) else None

    def as_rational(self, a: Ratio) -> RationalNumber | None:
        return super().as_rational(self.resimplify(a))

    def with_all_real(self) -> Self:
        return self.with_real(plain_names(self.generators))


def _proof_key(polynomial: Polynomial) -> object:
    """Return the key of a proof's outcome. A proof that failed may succeed under other limits."""
    return Factor(polynomial), *map(limit, PROOF_LIMITS)


def _changed(plain: Expressions, real: frozenset[Name], moved: dict[str, object]) -> Expressions:
    return plain.with_real(real).viewed(**moved)
