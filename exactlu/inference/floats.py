"""The rules by which a float becomes an exact number."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

import gmpy2
from gmpy2 import mpq

from ..errors import InputError, warn
from ..runtime.lazy import cached_property
from ..syntax.numerals import DIGITS_PER_BIT, decimal

FLOAT_RULES = ("short", "nearest", "decimal", "binary")
SAVETXT = re.compile(r"[-+]?[0-9]\.[0-9]{18}e[-+][0-9]{2,3}")  # how `numpy.savetxt` writes a float
# By the least precision: the largest |p|·q of a nearby fraction, and the bits that must agree.
_NEAR = {53: (10**10, 48), 0: (10**4, 21)}


class Float(NamedTuple):
    """A finite float of any library: its value as stored, its digits as printed, and its bits."""

    binary: mpq
    text: str
    precision: int

    def short(self) -> mpq | None:
        """The decimal that a person can be taken to have typed: 12 digits for 53 bits, 5 for 24."""
        binary, text, precision = self
        if binary.denominator == 1 and abs(binary) <= 2**precision:
            return binary
        typed = max(2, min(12, int(precision * DIGITS_PER_BIT) - 2))
        if len(text.lower().partition("e")[0].replace(".", "").strip("-0")) <= typed:
            return decimal(text)
        found = shortest(binary, precision, typed)  # gmpy2 prints more digits than it needs
        return decimal(found) if found else None


class FloatRule:
    """A rule, for one matrix. `scan` lists all of its floats, and is called only if need be."""

    def __init__(self, rule: str = "short", scan: Callable[[], Iterable[Float]] = tuple) -> None:
        if not isinstance(rule, str) or rule not in FLOAT_RULES:
            raise InputError(f"floats= cannot be {rule!r}. Use one of {', '.join(FLOAT_RULES)}.")
        self.rule, self._scan, self._has_warned = rule, scan, False

    @cached_property
    def _largest(self) -> mpq:
        return max((abs(x.binary) for x in self._scan()), default=mpq(0))

    def _near(self, number: Float) -> list[mpq]:
        """What it could be meant as: a short fraction, or a zero with a rounding error."""
        most, bits = next(x for least, x in _NEAR.items() if number.precision >= least)
        size, found = abs(number.binary), []
        if 1 <= size * 2 * most and size <= 2 * most:
            fraction = _simplest(size - size / 2**bits, size + size / 2**bits)
            if fraction.numerator * fraction.denominator <= most:
                found.append(fraction if number.binary > 0 else -fraction)
        return [*found, mpq(0)] if size * 2**bits < self._largest else found

    def note_saved(self, text: str, value: float) -> None:
        """Warn once of a numeral that is a short float, written with 19 digits."""
        if (
            self.rule == "short"
            and not self._has_warned
            and decimal(text) != decimal(short := f"{value:.12g}")
        ):
            if float(short) == value:
                self._has_warned = True
                warn(
                    f"{text} is read exactly, but looks like the float {short} as numpy.savetxt writes "
                    'it. To read it so, pass floats="nearest" (--floats nearest).'
                )

    def __call__(self, number: Float) -> mpq:
        binary, text, precision = number
        if self.rule == "binary" or (binary.denominator == 1 and abs(binary) <= 2**precision):
            return binary
        if self.rule == "decimal":
            return decimal(text)
        if (short := number.short()) is not None:
            return short
        near = self._near(number)
        if self.rule == "nearest" and len(near) == 1:
            return near[0]
        raise self._refusal(text if len(text) <= 40 else f"{text[:25]}...{text[-12:]}", near)

    def _refusal(self, shown: str, near: list[mpq]) -> InputError:
        fault, first = "looks rounded, so the number that was meant is unknown", ""
        if self.rule == "nearest":
            fault = "is near no short fraction"
            if near:
                fault = f"could be {near[0]} or, beside the largest float, 0"
        elif len(near) == 1 and all(
            x.short() is not None or len(self._near(x)) == 1 for x in self._scan()
        ):
            first = f' With floats="nearest" it is read as {near[0]}.'
        return InputError(
            f'the float {shown} {fault}.{first} Type it exactly, as text such as "1/3" or "sqrt(5)", '
            'or say how to read it: floats="decimal" takes the digits as printed, and '
            'floats="binary" the value as stored (--floats on the command line).'
        )


def _simplest(low: mpq, high: mpq) -> mpq:
    """The fraction between two positive ones that has the least numerator and denominator."""
    whole = low.numerator // low.denominator
    if whole == low or whole + 1 <= high:
        return mpq(whole + (whole != low))
    return whole + 1 / _simplest(1 / (high - whole), 1 / (low - whole))


def shortest(binary: mpq, precision: int, most: int) -> str | None:
    """A decimal of at most `most` digits that rounds to this float, with as few as will do."""
    with gmpy2.context(precision=max(2, precision)):  # not the caller's range or rounding
        x = gmpy2.mpfr(binary)
        # Past the digits that the precision always keeps, each one more may be the first to fit.
        for digits in range(max(1, min(most, int((precision - 1) * DIGITS_PER_BIT))), most + 1):
            if gmpy2.mpfr(text := format(x, f".{digits - 1}e")) == x:
                return text
    return None
