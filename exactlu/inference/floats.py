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
# A float as `numpy.savetxt` writes it.
SAVETXT = re.compile(r"[-+]?[0-9]\.[0-9]{18}e[-+][0-9]{2,3}")
# When a fraction p/q is near a float. For each least precision of the float, this has the largest
# |p|·q and the number of bits that must agree.
_NEARNESS_BOUNDS = {53: (10**10, 48), 0: (10**4, 21)}


class Float(NamedTuple):
    """A finite float of any library: its value as stored, its digits as printed, and its bits."""

    binary: mpq
    text: str
    precision: int

    def short(self) -> mpq | None:
        """Return the decimal that a person can be taken to have typed, or None if it is too long.

        It has at most 12 digits for a float of 53 bits, and 5 for one of 24.
        """
        binary, text, precision = self
        if binary.denominator == 1 and abs(binary) <= 2**precision:
            return binary
        max_digits = max(2, min(12, int(precision * DIGITS_PER_BIT) - 2))
        if len(text.lower().partition("e")[0].replace(".", "").strip("-0")) <= max_digits:
            return decimal(text)
        shorter_text = shortest(
            binary, precision, max_digits
        )  # gmpy2 prints more digits than it needs
        return decimal(shorter_text) if shorter_text else None


class FloatRule:
    """The rule by which the floats of one matrix become exact numbers.

    `rule` is one of `FLOAT_RULES`. `scan` lists all the matrix's floats, and is called only if they
    are needed.
    """

    def __init__(self, rule: str = "short", scan: Callable[[], Iterable[Float]] = tuple) -> None:
        if not isinstance(rule, str) or rule not in FLOAT_RULES:
            raise InputError(f"floats= cannot be {rule!r}. Use one of {', '.join(FLOAT_RULES)}.")
        self.rule, self._scan, self._has_warned = rule, scan, False

    @cached_property
    def _largest_magnitude(self) -> mpq:
        return max((abs(x.binary) for x in self._scan()), default=mpq(0))

    def _candidates(self, number: Float) -> list[mpq]:
        """Return what a float could be meant as: a short fraction, or a zero with rounding error."""
        max_height, bits = next(
            bounds for least, bounds in _NEARNESS_BOUNDS.items() if number.precision >= least
        )
        size = abs(number.binary)
        fractions = []
        if 1 <= size * 2 * max_height and size <= 2 * max_height:
            fraction = _simplest_fraction(size - size / 2**bits, size + size / 2**bits)
            if fraction.numerator * fraction.denominator <= max_height:
                fractions.append(fraction if number.binary > 0 else -fraction)
        return [*fractions, mpq(0)] if size * 2**bits < self._largest_magnitude else fractions

    def note_saved(self, text: str, value: float) -> None:
        """Warn once of a numeral that is a short float, written with 19 digits."""
        if self.rule != "short" or self._has_warned:
            return
        short = f"{value:.12g}"
        if decimal(text) != decimal(short) and float(short) == value:
            self._has_warned = True
            warn(
                f"{text} is read exactly, but looks like the float {short} as numpy.savetxt writes "
                'it. To read it so, pass floats="nearest" (--floats nearest).'
            )

    def __call__(self, number: Float) -> mpq:
        """Return the exact number for a float, or raise `InputError` if the rule gives none."""
        binary, text, precision = number
        if self.rule == "binary" or (binary.denominator == 1 and abs(binary) <= 2**precision):
            return binary
        if self.rule == "decimal":
            return decimal(text)
        if (short := number.short()) is not None:
            return short
        candidates = self._candidates(number)
        if self.rule == "nearest" and len(candidates) == 1:
            return candidates[0]
        raise self._inexact_error(
            text if len(text) <= 40 else f"{text[:25]}...{text[-12:]}", candidates
        )

    def _inexact_error(self, shown: str, candidates: list[mpq]) -> InputError:
        """Return the error for a float that the rule cannot make exact."""
        fault = "looks rounded, so the number that was meant is unknown"
        hint = ""
        if self.rule == "nearest":
            fault = "is near no short fraction"
            if candidates:
                fault = f"could be {candidates[0]} or, beside the largest float, 0"
        elif len(candidates) == 1 and all(
            x.short() is not None or len(self._candidates(x)) == 1 for x in self._scan()
        ):
            hint = f' With floats="nearest" it is read as {candidates[0]}.'
        return InputError(
            f'the float {shown} {fault}.{hint} Type it exactly, as text such as "1/3" or "sqrt(5)", '
            'or say how to read it: floats="decimal" takes the digits as printed, and '
            'floats="binary" the value as stored (--floats on the command line).'
        )


def _simplest_fraction(low: mpq, high: mpq) -> mpq:
    """Return the fraction between two positive ones with the least numerator and denominator."""
    floor = low.numerator // low.denominator
    if floor == low:
        return mpq(floor)
    if floor + 1 <= high:
        return mpq(floor + 1)
    return floor + 1 / _simplest_fraction(1 / (high - floor), 1 / (low - floor))


def shortest(binary: mpq, precision: int, max_digits: int) -> str | None:
    """Return the shortest decimal that rounds to this float, or None if it exceeds `max_digits`."""
    with gmpy2.context(precision=max(2, precision)):  # not the caller's range or rounding
        x = gmpy2.mpfr(binary)
        # Past the digits that the precision always keeps, each one more may be the first to fit.
        min_digits = max(1, min(max_digits, int((precision - 1) * DIGITS_PER_BIT)))
        for digits in range(min_digits, max_digits + 1):
            text = format(x, f".{digits - 1}e")
            if gmpy2.mpfr(text) == x:
                return text
    return None
