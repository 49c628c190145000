"""Pivoting for `at=`: pivots that are nonzero, and not small, at the caller's values."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Self, cast

import sympy
from flint import arb

from ...domains.domain import Domain
from ...errors import InputError, LimitError, quoted
from ...symbolic.expressions.unknowns import is_constant
from ...symbolic.formulas.formula_field import Formulas, OperatingPoint
from ...symbolic.formulas.graph import GraphEvaluation
from ..entries import interpret_entries
from ..entry_options import EntryOptions
from ..subs import Substitution
from ..values import is_expression
from .formula_entries import FormulaBuilder
from .formula_subs import substitution_map

_MAX_EXACT_BITS = 256  # longer numbers are not computed at the point, but enclosed in balls
_PIVOT_COMPARISON_BITS = 30  # the correct bits with which the sizes of pivots are compared
_MAX_ENTRY_TO_PIVOT_RATIO = (
    10  # no entry in a pivot's column should be more than this many times as large
)


class VanishingPivotError(InputError):
    """Raised for a pivot that is not identically zero but vanishes at the values of `at=`."""


def _builder_and_map_at_point(
    domain: Formulas, values: Mapping[Any, object]
) -> tuple[FormulaBuilder, GraphEvaluation[int]]:
    """Return a builder for a new graph, and the map into it that puts in the values.

    A function that has a value at the point may have any derivative there.
    """
    parsed_values = {_parse_substitution_key(key, domain): value for key, value in values.items()}
    for leaf in domain.graph.leaves:
        for derivative in leaf.atoms(sympy.Derivative) - parsed_values.keys():
            value = parsed_values.get(derivative.expr)
            if value is not None and not (
                is_expression(value) and value.has(*derivative.variables)
            ):
                parsed_values[derivative] = sympy.Dummy()
    substitution = Substitution(cast(Domain, domain), parsed_values, "decimal", expand=False)
    intake = FormulaBuilder(
        Formulas(domain.characteristic, max_number_bits=_MAX_EXACT_BITS),
        substitution.finite_base_field,
        EntryOptions(may_extend_field=True),
    )
    image = substitution_map(intake, domain, substitution)
    try:
        for k in list(domain.graph.leaves.values()):
            image(k)
    except (InputError, ZeroDivisionError) as error:
        raise _undefined_at_point_error() from error
    return intake, image


def _parse_substitution_key(key: object, domain: Formulas) -> object:
    """Return a key of `at=`, with text such as ``q(t)`` parsed to its expression."""
    if not isinstance(key, str) or "(" not in key or any(x.name == key for x in domain.symbols()):
        return key
    key_domain, (element,) = interpret_entries(
        [key], EntryOptions(symbols=domain.symbols(), functions=domain.functions())
    )
    return key_domain.to_value(element)


def _undefined_at_point_error() -> InputError:
    return InputError("An entry is not defined at the values of at=. Give others.")


def domain_with_operating_point(domain: Formulas, values: Mapping[Any, object]) -> Formulas:
    """Return a view of `domain` whose pivots are to be nonzero at the values."""
    leaves = _builder_and_map_at_point(domain, values)[0].graph.leaves
    return domain.view_with(at=OperatingPoint(dict(values), all(map(is_constant, leaves))))


class FormulasAtPoint(Formulas):
    """A view of formulas that tests and compares pivots by their values at the point of `at=`.

    `generic` is the domain without that test. `image` maps an element to its value at the point,
    which lies in `at_point` and has the symbols that were given no value. `intake` builds those
    values.
    """

    generic: Formulas
    at_point: Formulas
    intake: FormulaBuilder
    image: GraphEvaluation[int]

    @classmethod
    def of(cls, domain: Formulas) -> Self:
        """Return the view for a domain that has `at` set."""
        assert domain.at is not None
        intake, image = _builder_and_map_at_point(domain, domain.at.values)
        at_point = intake.domain.with_real(domain.real)
        view = domain.view_with(generic=domain, at_point=at_point, intake=intake, image=image)
        view.__class__ = cls
        return cast(Self, view)

    def at_each_test_point(self) -> Iterator[Self]:
        return (
            self.view_with(at_point=at_point) for at_point in self.at_point.at_each_test_point()
        )

    def require_defined(self, a: int) -> None:
        try:
            for divisor in self.graph.divisors([a], self.image.node_values):
                self.intake.require_defined(self.at_point.div(1, self.image(divisor)))
            self.at_point.require_defined(self.intake.require_defined(self.image(a)))
        except ZeroDivisionError:
            raise _undefined_at_point_error() from None

    def is_evidently_nonzero(self, a: int) -> bool:
        return self.at_point.is_evidently_nonzero(self.image(a))

    def is_nonzero(self, a: int) -> bool:
        if self.is_evidently_nonzero(a):
            return True
        if not self.generic.is_ever_nonzero(a):
            return False
        try:
            if self.at_point.is_nonzero(self.image(a)):
                return True
        except LimitError:
            raise VanishingPivotError(
                f"{quoted(self.to_text(a), 80)} cannot be told from zero"
            ) from None
        raise VanishingPivotError(f"{quoted(self.to_text(a), 80)} vanishes")

    def _magnitude(self, a: int) -> arb:
        """Return a ball for the absolute value of `a` at the point."""
        return abs(self.at_point.ball(self.image(a), _PIVOT_COMPARISON_BITS))

    def is_stable_pivot(self, a: int, others: Iterable[int]) -> bool:
        return not self.has_absolute_value or all(
            _MAX_ENTRY_TO_PIVOT_RATIO * self._magnitude(a) >= self._magnitude(b) for b in others
        )

    def compare_abs(self, a: int, b: int) -> int:
        first, second = self._magnitude(a), self._magnitude(b)
        if not first.overlaps(second) or abs(self.image(a)) == abs(self.image(b)):
            if first > second:
                return 1
            return -1 if first < second else 0
        exact_field, values = self.at_point.zero_test.expand_in_exact_field(
            [self.image(a), self.image(b)]
        )
        return exact_field.compare_abs(*values)
