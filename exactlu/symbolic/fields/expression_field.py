"""Expressions whose indeterminates may be related, with a three-valued zero test.

The arithmetic is that of `RationalFunctions`, as if they were independent: it is right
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
from ...runtime.limits import current_limit
from ...syntax.numerals import RationalNumber
from ..algebra.polynomials import Polynomial, coefficient_to_sympy, is_constant_polynomial, to_expr
from ..algebra.ratio import IrreducibleFactor, Ratio
from ..algebra.relations import NumberFieldRingEmbedding, norm_by_resultants, reduce_polynomial
from ..algebra.tower import tower_of
from ..enclosures.balls import enclose_polynomial
from ..enclosures.point_search import choose_first_test_point, usable_test_points
from ..enclosures.points import Point
from ..enclosures.precision import (
    INITIAL_PRECISION_BITS,
    excludes_zero,
    nearest_short_fraction,
    rising_precisions,
)
from ..expressions.indeterminates import are_algebraically_independent, is_algebraic
from ..expressions.signs import ZERO
from ..expressions.unevaluated import fill_template, unevaluated
from ..expressions.unknowns import UnknownSymbolOrFunction, unknowns_without_assumptions
from ..proofs.assumptions import NO_ASSUMPTIONS, Assumptions
from ..proofs.zero_test import LIMITS_AFFECTING_PROOFS, proved_signs, proves_zero_or_limit_error
from .angles import with_sums_of_angles
from .base import undecidable_error
from .rational_functions import RationalFunctions
from .relations import GeneratorIdentities, indeterminates_in_shifted_bases

_QUICK_PRECISION_BITS = 512  # all points are tried to this many bits, before a few are to the limit
_MAX_CACHED_BALLS = 64  # the cache of enclosures is emptied when it has this many
# SymPy's gcd over a number field stays quick up to this many terms and algebraic generators.
_MAX_GCD_TERMS = 60
_MAX_GCD_ALGEBRAIC_GENERATORS = 3


class ExpressionField(RationalFunctions):
    """A field of rational functions in generators that may be related, such as sin(x) and cos(x).

    `assumptions` names the unknowns that count as real, of which the field of a result has none.
    `max_precision` is the highest precision at which the zero test evaluates an element.
    """

    can_simplify = True
    assumptions = NO_ASSUMPTIONS
    max_precision: float = _QUICK_PRECISION_BITS

    def __init__(self, indeterminates: Iterable[Expr], characteristic: int = 0) -> None:
        indeterminates = frozenset(indeterminates)
        indeterminates |= indeterminates_in_shifted_bases(indeterminates)
        self._algebraic = frozenset(filter(is_algebraic, indeterminates))
        try:
            self._tower = tower_of(self._algebraic)
        except LimitError:  # then they are indeterminates like any other
            self._algebraic, self._tower = frozenset(), tower_of(())
        super().__init__(indeterminates)
        self.number_embedding = NumberFieldRingEmbedding(
            self._tower, self.ring, self.index_of_generator.__getitem__
        )
        self.algebraic_relations = self.number_embedding.relations
        self.has_exact_zero_test = are_algebraically_independent(indeterminates - self._algebraic)
        self._base_field = self
        self._proof_outcomes: dict[object, bool | LimitError] = {}
        self._undecided: list[Polynomial] = []
        self._ball_cache: dict[object, acb] = {}

    def __reduce__(self) -> tuple[object, ...]:
        overrides = {
            name: vars(self)[name] for name in ("point", "max_precision") if name in vars(self)
        }
        if self is self._base_field:
            return super().__reduce__()
        return _unpickle_field_copy, (self._base_field, self.assumptions.real, overrides)

    def equality_key(self) -> object:
        return super().equality_key(), self.assumptions

    def _choose_generators(self) -> Iterable[Expr]:
        return (self.indeterminates - self._algebraic) | {
            level.generator for level in self._tower.levels
        }

    def image_of(self, indeterminate: Expr) -> Ratio:
        if indeterminate in self.index_of_generator:
            return super().image_of(indeterminate)
        return self.number_embedding.to_ring(self._tower.image_of(indeterminate))

    def with_real(self, real: frozenset[UnknownSymbolOrFunction]) -> Self:
        if self.has_exact_zero_test or real == self.assumptions.real:
            return self
        view = self.view_with(assumptions=Assumptions(real), _proof_outcomes={})
        for name in ("point", "_points"):  # These cached properties depend on the assumptions.
            vars(view).pop(name, None)
        return view

    @property
    def unrestricted(self) -> Domain[Ratio]:
        return self._base_field

    def extended_to(self, larger: Domain[Ratio]) -> Domain[Ratio]:
        if larger == self._base_field:
            return self
        return (
            larger.with_real(self.assumptions.real)
            if isinstance(larger, ExpressionField)
            else larger
        )

    def without_relations(self) -> Domain[Ratio]:
        return RationalFunctions(self.generators)

    # Points

    @cached_property
    def point(self) -> Point:  # type: ignore[override]
        """The values of the unknowns at which the zero test evaluates elements."""
        if self.has_exact_zero_test:
            return Point(real=self.assumptions.real)
        return choose_first_test_point(self.generators, self.assumptions.real)

    @cached_property
    def _points(self) -> list[Point]:
        """All the points at which the zero test may evaluate elements."""
        return usable_test_points(self.generators, self.assumptions.real)

    def at_each_test_point(self) -> Iterator[Self]:
        """Yield copies of this field, each of which proves elements nonzero at a different point.

        A point is passed over if it would decide nothing that the ones before could not.
        """
        if self.has_exact_zero_test:
            yield self
            return
        undecided: list[Polynomial] = []
        yield self.view_with(_undecided=undecided)
        others = [(point, _QUICK_PRECISION_BITS) for point in self._points if point != self.point]
        for point, bits in (*others, *((point, inf) for point in self._points[:2])):
            view = self.view_with(point=point, max_precision=bits, _undecided=undecided)
            if not undecided or any(map(view._excludes_zero, list(undecided))):
                yield view

    # The zero test

    def _enclose(self, polynomial: Polynomial, bits: int) -> acb:
        return self._enclose_at(self.point, polynomial, bits)

    def _enclose_at(self, point: Point, polynomial: Polynomial, bits: int) -> acb:
        """Return a ball that encloses `polynomial` at `point`.

        It is cached, since the zero test and the check of a shorter form need the same balls.
        """
        key = IrreducibleFactor(polynomial), bits, point, current_limit("terms")
        if (ball := self._ball_cache.get(key)) is None:
            if len(self._ball_cache) >= _MAX_CACHED_BALLS:
                self._ball_cache.clear()
            ball = self._ball_cache[key] = enclose_polynomial(
                polynomial, self.generators, bits, point
            )
        return ball

    def _excludes_zero(self, polynomial: Polynomial) -> bool:
        """True if evaluation at the field's point proves `polynomial` nonzero."""
        for bits in rising_precisions(self.max_precision):
            ball = self._enclose(polynomial, bits)
            if excludes_zero(ball) or ball.is_zero():
                return excludes_zero(ball)
        return False

    def _proves_zero(self, polynomial: Polynomial) -> bool:
        """True if `polynomial` is proved to be identically zero. False means unknown."""
        for rule in self.algebraic_relations:
            polynomial = reduce_polynomial(polynomial, rule).unfactored
        if self.has_exact_zero_test or is_constant_polynomial(polynomial):
            return not polynomial
        key = _proof_cache_key(polynomial)
        if key not in self._proof_outcomes:
            self._proof_outcomes[key] = proves_zero_or_limit_error(
                self._unevaluated_expr(polynomial), self.assumptions
            )
        return self._proof_outcomes[key] is True

    def _unevaluated_expr(self, polynomial: Polynomial) -> Expr:
        """Return `polynomial` as an unevaluated expression, so that SymPy merges no generators."""
        terms = [
            unevaluated(
                sympy.Mul,
                coefficient_to_sympy(c),
                *(
                    unevaluated(sympy.Pow, x, int(k))
                    for x, k in zip(self.generators, exponents)
                    if k
                ),
            )
            for exponents, c in polynomial.terms()
        ]
        return unevaluated(sympy.Add, *terms)

    def _looks_zero(self, polynomial: Polynomial) -> bool:
        """True if a quick evaluation at a few points cannot tell `polynomial` from zero."""
        points = [self.point._replace(number=k) for k in (1, 5) if self.has_parameters]
        return not any(
            excludes_zero(self._enclose_at(point, polynomial, INITIAL_PRECISION_BITS))
            for point in (self.point, *points)
        )

    def is_disguised_zero(self, a: Ratio) -> bool:
        """True if `a` is proved to be zero. A proof is sought only for what looks like zero."""
        numerator_factors = [
            p
            for p, exponent in a.polynomial_powers()
            if exponent > 0 and not is_constant_polynomial(p)
        ]
        if self.has_exact_zero_test:
            return any(map(self._proves_zero, numerator_factors))
        if any(self._looks_zero(p) and self._proves_zero(p) for p in numerator_factors):
            return True
        if len(numerator_factors) < 2 or all(
            excludes_zero(self._enclose(p, INITIAL_PRECISION_BITS)) for p in numerator_factors
        ):
            return False
        with suppress(LimitError):  # (|x| − x)(|x| + x) is zero, though neither factor is
            numerator = a.numerator()
            return self._looks_zero(numerator) and self._proves_zero(numerator)
        return False

    def is_nonzero(self, a: Ratio) -> bool:
        if not a.unfactored or self.is_disguised_zero(a):
            return False
        if self.has_exact_zero_test:
            return True
        for polynomial, _ in a.polynomial_powers():
            if is_constant_polynomial(polynomial) or self._excludes_zero(polynomial):
                continue
            if self._enclose(polynomial, INITIAL_PRECISION_BITS).is_finite() or (
                proved_signs(self._unevaluated_expr(polynomial), self.assumptions) & ZERO
            ):
                self._undecided.append(polynomial)
                stopped = self._proof_outcomes.get(_proof_cache_key(polynomial))
                raise undecidable_error(
                    self.to_value(a), stopped if isinstance(stopped, LimitError) else None
                )
        return True

    def require_defined(self, a: Ratio) -> None:
        for factor, exponent in a.powers.items():
            if exponent < 0:
                self.is_nonzero(Ratio(factor.polynomial, {}))

    # Results

    @cached_property
    def _relations(self) -> GeneratorIdentities:
        return GeneratorIdentities(self, self.algebraic_relations)

    def simplify(self, a: Ratio) -> Ratio:
        if (a.source_expr is not None and not self.assumptions.real) or (
            is_constant_polynomial(a.unfactored) and not a.powers
        ):
            return a
        if self.is_disguised_zero(a):
            return self.zero
        if a.source_expr is not None:
            return a
        original = a
        try:
            a = self._relations.shortest_form(a)
            if self.algebraic_relations:
                a = self._cancel_over_number_field(
                    self._relations.shortest_form(self.number_embedding.rationalized(a))
                )
        except ZeroDivisionError:  # as with |x| − x and |x| + x, which are never both nonzero
            denominators = " and ".join(
                quoted(self.to_text(Ratio(f, {}))) for f, e in original.polynomial_powers() if e < 0
            )
            raise UndecidableError(
                f"The denominators {denominators} are never all nonzero at once. Give the symbols "
                "assumptions or values."
            ) from None
        is_shortened = a is not original and not self.has_exact_zero_test
        if is_shortened and not self.warn_if_shorter_form_differs(
            original, self.ball(a, INITIAL_PRECISION_BITS)
        ):
            a = original
        value = self._proved_rational_value(a)
        return a if value is None else self.from_rational(value)

    def shorter_expression(self, a: Ratio) -> Expr | None:
        return None if a.source_expr is not None else with_sums_of_angles(a, self.generators)

    def _cancel_over_number_field(self, a: Ratio) -> Ratio:
        """Return `a` with common factors over the number field cancelled.

        For example, (x − √2)/(x² − 2) is 1/(x + √2).
        """
        denominator_factors = [f.polynomial for f, exponent in a.powers.items() if exponent < 0]
        terms = sum(
            len(polynomial) * abs(exponent) for polynomial, exponent in a.polynomial_powers()
        )
        if (
            not denominator_factors
            or terms > _MAX_GCD_TERMS
            or len(self.algebraic_relations) > _MAX_GCD_ALGEBRAIC_GENERATORS
        ):
            return a
        numerator_norms = [
            norm_by_resultants(p, self.algebraic_relations)
            for p, exponent in a.polynomial_powers()
            if exponent > 0
        ]
        if all(
            p.gcd(q).is_one()
            for q in (norm_by_resultants(f, self.algebraic_relations) for f in denominator_factors)
            for p in numerator_norms
        ):
            return a
        algebraic_indices = self.number_embedding.generator_indices
        names = [
            x if k in algebraic_indices else sympy.Dummy() for k, x in enumerate(self.generators)
        ]
        top, bottom = to_expr(a.numerator(), names), to_expr(a.denominator(), names)
        with suppress(sympy.polys.polyerrors.BasePolynomialError, NotImplementedError, ValueError):
            variables = [x for x in names if x.is_Dummy]
            cancelled = sympy.cancel(top / bottom, *variables, extension=True)
            b = self.convert(fill_template(cancelled, dict(zip(names, self.generators))))
            if self.is_disguised_zero(self.sub(a, b)) or self.is_zero(self.sub(a, b)):
                return Ratio(b.unfactored, b.powers)
        return a

    def _proved_rational_value(self, a: Ratio) -> RationalNumber | None:
        """Return the rational number that `a` is proved to equal, as sin² + cos² equals 1, or None.

        Numerical evaluation suggests the number, and a proof confirms it.
        """
        if self.has_exact_zero_test or (is_constant_polynomial(a.unfactored) and not a.powers):
            return super().as_rational(a)
        at_other_point = self.view_with(point=self.point._replace(number=self.point.number ^ 1))
        ball, other_ball = (x.ball(a, _QUICK_PRECISION_BITS) for x in (self, at_other_point))
        if not ball.is_finite() or not ball.overlaps(other_ball):
            return None
        if (fraction := nearest_short_fraction(ball)) is None:
            return None
        guess = mpq(*fraction)
        remainder = self.sub(a, self.from_rational(guess))
        looks_zero = not excludes_zero(self.ball(remainder, _QUICK_PRECISION_BITS))
        return guess if looks_zero and self.is_disguised_zero(remainder) else None

    def as_rational(self, a: Ratio) -> RationalNumber | None:
        return super().as_rational(self.simplify_ignoring_typed_form(a))

    def with_unassumed_unknowns_real(self) -> Self:
        return self.with_real(unknowns_without_assumptions(self.generators))


def _proof_cache_key(polynomial: Polynomial) -> object:
    """Return the cache key for whether a polynomial was proved zero.

    It includes the limits in force, since a proof that failed may succeed under other limits.
    """
    return IrreducibleFactor(polynomial), *map(current_limit, LIMITS_AFFECTING_PROOFS)


def _unpickle_field_copy(
    field: ExpressionField, real: frozenset[UnknownSymbolOrFunction], overrides: dict[str, object]
) -> ExpressionField:
    """Rebuild a pickled copy of `field`, with these real unknowns and overridden attributes."""
    return field.with_real(real).view_with(**overrides)
