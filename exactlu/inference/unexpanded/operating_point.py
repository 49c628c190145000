"""Pivoting for `at=`: pivots that are nonzero, and not small, at the caller's values."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Self, cast

import sympy
from flint import arb

from ...domains.domain import Domain
from ...errors import InputError, LimitError, quoted
from ...symbolic.expressions.unknowns import is_constant
from ...symbolic.formulas.formula_field import At, Formulas
from ...symbolic.formulas.graph import Image
from ..entries import interpret
from ..reading import Reading
from ..subs import Substitution
from ..values import is_expression
from .formula_entries import Intake
from .formula_subs import image_under

_MAX_EXACT_BITS = 256  # longer numbers are not computed at the point, but enclosed in balls
_ACCURACY = 30  # the correct bits with which the sizes of pivots are compared
_PIVOT_RATIO = 10  # no entry in a pivot's column should be more than this many times as large


class Vanishing(InputError):
    """Raised for a pivot that is not identically zero but vanishes at the values of `at=`."""


def _evaluation_at(domain: Formulas, values: Mapping[Any, object]) -> tuple[Intake, Image[int]]:
    """Return a builder for a new graph, and the map into it that puts in the values.

    A function that has a value at the point may have any derivative there.
    """
    parsed_values = {_parsed_key(key, domain): value for key, value in values.items()}
    for leaf in domain.graph.leaves:
        for derivative in leaf.atoms(sympy.Derivative) - parsed_values.keys():
            value = parsed_values.get(derivative.expr)
            if value is not None and not (
                is_expression(value) and value.has(*derivative.variables)
            ):
                parsed_values[derivative] = sympy.Dummy()
    substitution = Substitution(cast(Domain, domain), parsed_values, "decimal", expand=False)
    intake = Intake(
        Formulas(domain.characteristic, longest=_MAX_EXACT_BITS),
        substitution.base,
        Reading(may_extend=True),
    )
    image = image_under(intake, domain, substitution)
    try:
        for k in list(domain.graph.leaves.values()):
            image(k)
    except (InputError, ZeroDivisionError) as error:
        raise _undefined_error() from error
    return intake, image


def _parsed_key(key: object, domain: Formulas) -> object:
    """Return a key of `at=`, with text such as ``q(t)`` parsed to its expression."""
    if not isinstance(key, str) or "(" not in key or any(x.name == key for x in domain.symbols()):
        return key
    key_domain, (element,) = interpret(
        [key], Reading(symbols=domain.symbols(), functions=domain.functions())
    )
    return key_domain.to_value(element)


def _undefined_error() -> InputError:
    return InputError("An entry is not defined at the values of at=. Give others.")


def at_values(domain: Formulas, values: Mapping[Any, object]) -> Formulas:
    """Return a view of `domain` whose pivots are to be nonzero at the values."""
    leaves = _evaluation_at(domain, values)[0].graph.leaves
    return domain.viewed(at=At(dict(values), all(map(is_constant, leaves))))


class Pivoting(Formulas):
    """A view of formulas that tests and compares pivots by their values at the point of `at=`.

    `generic` is the domain without that test. `image` maps an element to its value at the point,
    which lies in `at_point` and has the symbols that were given no value. `intake` builds those
    values.
    """

    generic: Formulas
    at_point: Formulas
    intake: Intake
    image: Image[int]

    @classmethod
    def of(cls, domain: Formulas) -> Self:
        """Return the view for a domain that has `at` set."""
        assert domain.at is not None
        intake, image = _evaluation_at(domain, domain.at.values)
        at_point = intake.domain.with_real(domain.real)
        view = domain.viewed(generic=domain, at_point=at_point, intake=intake, image=image)
        view.__class__ = cls
        return cast(Self, view)

    def at_each_point(self) -> Iterator[Self]:
        return (self.viewed(at_point=at_point) for at_point in self.at_point.at_each_point())

    def require_defined(self, a: int) -> None:
        try:
            for divisor in self.graph.divisors([a], self.image.done):
                self.intake.require_defined(self.at_point.div(1, self.image(divisor)))
            self.at_point.require_defined(self.intake.require_defined(self.image(a)))
        except ZeroDivisionError:
            raise _undefined_error() from None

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
            raise Vanishing(f"{quoted(self.to_text(a), 80)} cannot be told from zero") from None
        raise Vanishing(f"{quoted(self.to_text(a), 80)} vanishes")

    def _magnitude(self, a: int) -> arb:
        """Return a ball for the absolute value of `a` at the point."""
        return abs(self.at_point.ball(self.image(a), _ACCURACY))

    def is_large_among(self, a: int, others: Iterable[int]) -> bool:
        return not self.has_size or all(
            _PIVOT_RATIO * self._magnitude(a) >= self._magnitude(b) for b in others
        )

    def compare_abs(self, a: int, b: int) -> int:
        first, second = self._magnitude(a), self._magnitude(b)
        if not first.overlaps(second) or abs(self.image(a)) == abs(self.image(b)):
            if first > second:
                return 1
            return -1 if first < second else 0
        exact_field, values = self.at_point.witnesses.expansion([self.image(a), self.image(b)])
        return exact_field.compare_abs(*values)
