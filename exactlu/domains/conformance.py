"""The test of a field against the axioms, for `Field.check`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import product

from ..errors import InputError
from .domain import Domain
from .ring import E

_MAX_CHARACTERISTIC_TESTED = 64  # the most ones that are added up to test the characteristic
# The text of each law, and whether it holds.
LawResults = Iterator[tuple[str, bool]]


def check_laws(domain: Domain[E], samples: Iterable[object]) -> None:
    """Raise `InputError` if a law of fields fails on 0, 1, −1, 2 or the `samples`."""
    elements = [domain.convert(value) for value in (0, 1, -1, *samples)]
    elements.append(domain.add(elements[1], elements[1]))
    for arity, laws in enumerate(
        (
            _field_axioms_for_constants,
            _field_axioms_for_one_element,
            _field_axioms_for_two_elements,
            _field_axioms_for_three_elements,
        )
    ):
        for chosen in product(elements, repeat=arity):
            for law, holds in laws(domain, *chosen):
                if not holds:
                    raise _violated_axiom_error(domain, law, chosen)


def _violated_axiom_error(domain: Domain[E], law: str, elements: Iterable[E]) -> InputError:
    values = ", ".join(f"{name} = {domain.to_text(a)}" for name, a in zip("abc", elements))
    example = f" for {values}" if values else ""
    return InputError(
        f"{domain} breaks the law {law}{example}. Correct the operations that the law names."
    )


def _field_axioms_for_constants(domain: Domain[E], *_: E) -> LawResults:
    yield "is_zero(0)", domain.is_zero(domain.zero)
    yield "not is_zero(1)", not domain.is_zero(domain.one)
    total = domain.zero
    for count in range(
        1, min(domain.characteristic or _MAX_CHARACTERISTIC_TESTED, _MAX_CHARACTERISTIC_TESTED) + 1
    ):
        total = domain.add(total, domain.one)
        is_zero = count == domain.characteristic
        yield "1 + ... + 1 = 0 first at the characteristic", domain.is_zero(total) == is_zero
        if not is_zero:
            yield "convert(n) = 1 + ... + 1", domain.equal(total, domain.convert(count))


def _field_axioms_for_one_element(domain: Domain[E], *elements: E) -> LawResults:
    (a,) = elements
    equal = domain.equal
    yield "a + 0 = a", equal(domain.add(a, domain.zero), a)
    yield "a - a = 0", domain.is_zero(domain.sub(a, a))
    yield "a * 1 = a", equal(domain.mul(a, domain.one), a)
    yield "convert(to_value(a)) = a", equal(domain.convert(domain.to_value(a)), a)


def _field_axioms_for_two_elements(domain: Domain[E], *elements: E) -> LawResults:
    a, b = elements
    equal, conjugate = domain.equal, domain.conjugate
    ab = domain.mul(a, b)
    yield "a + b = b + a", equal(domain.add(a, b), domain.add(b, a))
    yield "a * b = b * a", equal(ab, domain.mul(b, a))
    yield "(a - b) + b = a", equal(domain.add(domain.sub(a, b), b), a)
    no_zero_divisors = domain.is_zero(ab) == (domain.is_zero(a) or domain.is_zero(b))
    yield "a * b = 0 only if a or b is 0", no_zero_divisors
    if domain.is_nonzero(b):
        yield "(a / b) * b = a", equal(domain.mul(domain.div(a, b), b), a)
    with suppress(InputError):  # a conjugate may lie outside the field
        yield "conjugate(conjugate(a)) = a", equal(conjugate(conjugate(a)), a)
        yield (
            "conjugate is multiplicative",
            equal(conjugate(ab), domain.mul(conjugate(a), conjugate(b))),
        )
    if domain.has_absolute_value:
        is_antisymmetric = domain.compare_abs(a, b) == -domain.compare_abs(b, a)
        yield "compare_abs(a, b) = -compare_abs(b, a)", is_antisymmetric


def _field_axioms_for_three_elements(domain: Domain[E], *elements: E) -> LawResults:
    a, b, c = elements
    equal, add, mul = domain.equal, domain.add, domain.mul
    yield "(a + b) + c = a + (b + c)", equal(add(add(a, b), c), add(a, add(b, c)))
    yield "(a * b) * c = a * (b * c)", equal(mul(mul(a, b), c), mul(a, mul(b, c)))
    yield "a * (b + c) = a * b + a * c", equal(mul(a, add(b, c)), add(mul(a, b), mul(a, c)))
    expected = domain.sub(a, mul(b, c))
    row = domain.nonzeros([0], [a])
    domain.subtract_sparse_multiple(row, b, domain.nonzeros([0], [c]))
    dense_agrees = equal(domain.subtract_dense_multiple([a], b, [c])[0], expected)
    yield (
        "row operations compute a - b * c",
        dense_agrees and equal(row.get(0, domain.zero), expected),
    )
