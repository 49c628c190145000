"""`at=`: pivots that are nonzero, and not small, at given values."""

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

_LONGEST = 256  # bits of the numbers that are worked out at the point; balls serve for the rest
_ACCURACY = 30


class Vanishing(InputError):
    """A pivot that is not zero vanishes at the point."""


def _there(domain: Formulas, values: Mapping[Any, object]) -> tuple[Intake, Image[int]]:
    """A function that has a value at the point may have any derivative there."""
    keyed = {_key(key, domain): value for key, value in values.items()}
    for leaf in domain.graph.leaves:
        for rate in leaf.atoms(sympy.Derivative) - keyed.keys():
            value = keyed.get(rate.expr)
            if value is not None and not (is_expression(value) and value.has(*rate.variables)):
                keyed[rate] = sympy.Dummy()
    put = Substitution(cast(Domain, domain), keyed, "decimal", expand=False)
    intake = Intake(
        Formulas(domain.characteristic, longest=_LONGEST), put.base, Reading(may_extend=True)
    )
    image = image_under(intake, domain, put)
    try:
        for k in list(domain.graph.leaves.values()):
            image(k)
    except (InputError, ZeroDivisionError) as error:
        raise _undefined() from error
    return intake, image


def _key(key: object, domain: Formulas) -> object:
    """Text such as ``q(t)`` stands for its expression."""
    if not isinstance(key, str) or "(" not in key or any(x.name == key for x in domain.symbols()):
        return key
    found, (element,) = interpret(
        [key], Reading(symbols=domain.symbols(), functions=domain.functions())
    )
    return found.to_value(element)


def _undefined() -> InputError:
    return InputError("An entry is not defined at the values of at=. Give others.")


def at_values(domain: Formulas, values: Mapping[Any, object]) -> Formulas:
    leaves = _there(domain, values)[0].graph.leaves
    return domain.viewed(at=At(dict(values), all(map(is_constant, leaves))))


class Pivoting(Formulas):
    """`there` has the elements' values at the point, in the symbols that are left."""

    generic: Formulas
    there: Formulas
    intake: Intake
    image: Image[int]

    @classmethod
    def of(cls, domain: Formulas) -> Self:
        assert domain.at is not None
        intake, image = _there(domain, domain.at.values)
        there = intake.domain.with_real(domain.real)
        view = domain.viewed(generic=domain, there=there, intake=intake, image=image)
        view.__class__ = cls
        return cast(Self, view)

    def at_each_point(self) -> Iterator[Self]:
        return (self.viewed(there=there) for there in self.there.at_each_point())

    def require_defined(self, a: int) -> None:
        try:
            for divisor in self.graph.divisors([a], self.image.done):
                self.intake.require_defined(self.there.div(1, self.image(divisor)))
            self.there.require_defined(self.intake.require_defined(self.image(a)))
        except ZeroDivisionError:
            raise _undefined() from None

    def is_evidently_nonzero(self, a: int) -> bool:
        return self.there.is_evidently_nonzero(self.image(a))

    def is_nonzero(self, a: int) -> bool:
        if self.is_evidently_nonzero(a):
            return True
        if not self.generic.is_ever_nonzero(a):
            return False
        try:
            if self.there.is_nonzero(self.image(a)):
                return True
        except LimitError:
            raise Vanishing(f"{quoted(self.to_text(a), 80)} cannot be told from zero") from None
        raise Vanishing(f"{quoted(self.to_text(a), 80)} vanishes")

    def _size(self, a: int) -> arb:
        return abs(self.there.ball(self.image(a), _ACCURACY))

    def is_large_among(self, a: int, others: Iterable[int]) -> bool:
        return not self.has_size or all(10 * self._size(a) >= self._size(b) for b in others)

    def compare_abs(self, a: int, b: int) -> int:
        first, second = self._size(a), self._size(b)
        if not first.overlaps(second) or abs(self.image(a)) == abs(self.image(b)):
            return (first > second) - (first < second)
        exact, values = self.there.witnesses.expansion([self.image(a), self.image(b)])
        return exact.compare_abs(*values)
