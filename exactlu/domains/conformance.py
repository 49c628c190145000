"""The conformance suite that every field runs: see `Field.check`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import product
from typing import TYPE_CHECKING, Any

from ..errors import InputError

if TYPE_CHECKING:
    from .field import Field

Verdicts = Iterator[tuple[str, bool]]


def check_field(field: Field, samples: Iterable[Any]) -> None:
    elements = [field.convert(value) for value in (0, 1, -1, *samples)]
    elements.append(field.add(elements[1], elements[1]))
    for arity, laws in enumerate((_constants, _unary, _binary, _ternary)):
        for chosen in product(elements, repeat=arity):
            for law, holds in laws(field, *chosen):
                if not holds:
                    values = ", ".join(f"{n} = {field.to_text(x)}" for n, x in zip("abc", chosen))
                    raise InputError(
                        f"{field} breaks the law {law}{' for ' + values if values else ''}. "
                        "Correct the operations that the law names."
                    )


def _constants(field: Field, *_: Any) -> Verdicts:
    yield "is_zero(0)", field.is_zero(field._zero)
    yield "not is_zero(1)", not field.is_zero(field._one)
    total = field._zero
    for count in range(1, min(field.characteristic or 64, 64) + 1):
        total = field.add(total, field._one)
        is_zero = count == field.characteristic
        yield "1 + ... + 1 = 0 first at the characteristic", field.is_zero(total) == is_zero
        if not is_zero:
            yield "convert(n) = 1 + ... + 1", field._equal(total, field.convert(count))


def _unary(field: Field, *elements: Any) -> Verdicts:
    (a,), equal = elements, field._equal
    yield "a + 0 = a", equal(field.add(a, field._zero), a)
    yield "a - a = 0", field.is_zero(field.sub(a, a))
    yield "a * 1 = a", equal(field.mul(a, field._one), a)
    yield "convert(to_value(a)) = a", equal(field.convert(field.to_value(a)), a)


def _binary(field: Field, *elements: Any) -> Verdicts:
    (a, b), equal, bar = elements, field._equal, field.conjugate
    both = field.mul(a, b)
    yield "a + b = b + a", equal(field.add(a, b), field.add(b, a))
    yield "a * b = b * a", equal(both, field.mul(b, a))
    yield "(a - b) + b = a", equal(field.add(field.sub(a, b), b), a)
    no_divisors = field.is_zero(both) == (field.is_zero(a) or field.is_zero(b))
    yield "a * b = 0 only if a or b is 0", no_divisors
    if field._is_nonzero(b):
        yield "(a / b) * b = a", equal(field.mul(field.div(a, b), b), a)
    with suppress(InputError):  # a conjugate may lie outside the field
        yield "conjugate(conjugate(a)) = a", equal(bar(bar(a)), a)
        yield "conjugate is multiplicative", equal(bar(both), field.mul(bar(a), bar(b)))
    if field._has_size:
        opposite = field.compare_abs(a, b) == -field.compare_abs(b, a)
        yield "compare_abs(a, b) = -compare_abs(b, a)", opposite


def _ternary(field: Field, *elements: Any) -> Verdicts:
    (a, b, c), equal, add, mul = elements, field._equal, field.add, field.mul
    yield "(a + b) + c = a + (b + c)", equal(add(add(a, b), c), add(a, add(b, c)))
    yield "(a * b) * c = a * (b * c)", equal(mul(mul(a, b), c), mul(a, mul(b, c)))
    yield "a * (b + c) = a * b + a * c", equal(mul(a, add(b, c)), add(mul(a, b), mul(a, c)))
    expected = field.sub(a, mul(b, c))
    row = field._nonzeros([0], [a])
    field._subtract_row(row, b, field._nonzeros([0], [c]))
    agree = equal(field._subtract_list([a], b, [c])[0], expected)
    yield "row operations compute a - b * c", agree and equal(row.get(0, field._zero), expected)
