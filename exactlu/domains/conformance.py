"""The conformance suite that every field runs: see `Field.check`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import product

from ..errors import InputError
from .domain import Domain
from .ring import E

Verdicts = Iterator[tuple[str, bool]]


def check_laws(domain: Domain[E], samples: Iterable[object]) -> None:
    elements = [domain.convert(value) for value in (0, 1, -1, *samples)]
    elements.append(domain.add(elements[1], elements[1]))
    for arity, laws in enumerate((_constants, _unary, _binary, _ternary)):
        for chosen in product(elements, repeat=arity):
            for law, holds in laws(domain, *chosen):
                if not holds:
                    values = ", ".join(f"{n} = {domain.to_text(x)}" for n, x in zip("abc", chosen))
                    raise InputError(
                        f"{domain} breaks the law {law}{' for ' + values if values else ''}. "
                        "Correct the operations that the law names."
                    )


def _constants(domain: Domain[E], *_: E) -> Verdicts:
    yield "is_zero(0)", domain.is_zero(domain.zero)
    yield "not is_zero(1)", not domain.is_zero(domain.one)
    total = domain.zero
    for count in range(1, min(domain.characteristic or 64, 64) + 1):
        total = domain.add(total, domain.one)
        is_zero = count == domain.characteristic
        yield "1 + ... + 1 = 0 first at the characteristic", domain.is_zero(total) == is_zero
        if not is_zero:
            yield "convert(n) = 1 + ... + 1", domain.equal(total, domain.convert(count))


def _unary(domain: Domain[E], *elements: E) -> Verdicts:
    (a,), equal = elements, domain.equal
    yield "a + 0 = a", equal(domain.add(a, domain.zero), a)
    yield "a - a = 0", domain.is_zero(domain.sub(a, a))
    yield "a * 1 = a", equal(domain.mul(a, domain.one), a)
    yield "convert(to_value(a)) = a", equal(domain.convert(domain.to_value(a)), a)


def _binary(domain: Domain[E], *elements: E) -> Verdicts:
    (a, b), equal, bar = elements, domain.equal, domain.conjugate
    both = domain.mul(a, b)
    yield "a + b = b + a", equal(domain.add(a, b), domain.add(b, a))
    yield "a * b = b * a", equal(both, domain.mul(b, a))
    yield "(a - b) + b = a", equal(domain.add(domain.sub(a, b), b), a)
    no_divisors = domain.is_zero(both) == (domain.is_zero(a) or domain.is_zero(b))
    yield "a * b = 0 only if a or b is 0", no_divisors
    if domain.is_nonzero(b):
        yield "(a / b) * b = a", equal(domain.mul(domain.div(a, b), b), a)
    with suppress(InputError):  # a conjugate may lie outside the field
        yield "conjugate(conjugate(a)) = a", equal(bar(bar(a)), a)
        yield "conjugate is multiplicative", equal(bar(both), domain.mul(bar(a), bar(b)))
    if domain.has_size:
        opposite = domain.compare_abs(a, b) == -domain.compare_abs(b, a)
        yield "compare_abs(a, b) = -compare_abs(b, a)", opposite


def _ternary(domain: Domain[E], *elements: E) -> Verdicts:
    (a, b, c), equal, add, mul = elements, domain.equal, domain.add, domain.mul
    yield "(a + b) + c = a + (b + c)", equal(add(add(a, b), c), add(a, add(b, c)))
    yield "(a * b) * c = a * (b * c)", equal(mul(mul(a, b), c), mul(a, mul(b, c)))
    yield "a * (b + c) = a * b + a * c", equal(mul(a, add(b, c)), add(mul(a, b), mul(a, c)))
    expected = domain.sub(a, mul(b, c))
    row = domain.nonzeros([0], [a])
    domain.subtract_row(row, b, domain.nonzeros([0], [c]))
    agree = equal(domain.subtract_list([a], b, [c])[0], expected)
    yield "row operations compute a - b * c", agree and equal(row.get(0, domain.zero), expected)
