"""Exact values shown as rounded decimals."""

from __future__ import annotations

import re
from decimal import MAX_EMAX, MIN_EMIN, ROUND_05UP, ROUND_HALF_EVEN, Context, Decimal, localcontext
from fractions import Fraction
from itertools import pairwise

from gmpy2 import mpq

from ..errors import InputError, quoted
from ..inference.values import is_expression
from ..syntax.numerals import DIGITS_PER_BIT, parse_decimal, rational_bit_length
from .document import (
    Block,
    DisplayedFormulas,
    FormulaLines,
    Math,
    RoundedDecimalText,
    Value,
    map_block_values,
)


def require_decimal_format(spec: str) -> None:
    """Raise `InputError` unless `spec` is a format for decimals, such as '.3f'."""
    if not re.fullmatch(r"[-+ ]?,?(?:\.[0-9]{1,6})?[eEfFgG%]", spec):
        raise InputError(
            f"A matrix has no format {quoted(spec)}. Use one such as '.3f', '.2e' or '.5g'."
        )


def _format_rational(value: mpq, spec: str) -> str:
    """Return `value` correctly rounded in the format `spec`.

    The division keeps spare digits that end in 0 or 5 only if it is exact, so rounding twice gives
    the same as rounding once.
    """
    digits = (
        int(re.sub(r"\D", "", spec) or 6) + int(rational_bit_length(value) * DIGITS_PER_BIT) + 5
    )
    top, bottom = (Decimal(str(x)) for x in (value.numerator, value.denominator))
    with localcontext(Context(digits, ROUND_05UP, MIN_EMIN, MAX_EMAX)) as context:
        quotient = top / bottom
        context.rounding = ROUND_HALF_EVEN
        return format(quotient, spec if "." in spec else f"{spec[:-1]}.6{spec[-1]}")


def _is_exact_decimal(text: str, value: mpq | None) -> bool:
    """True if the decimal `text` equals `value` exactly."""
    return (
        parse_decimal(re.sub("[,% ]", "", text).lstrip("+")) / (100 if "%" in text else 1) == value
    )


def _value_as_decimal(value: object, spec: str, mark: str = "") -> object:
    """Return a number as text, with `mark` in front if it is rounded. Other values are unchanged."""
    if isinstance(value, Fraction) or (is_expression(value) and value.is_Rational):
        number = mpq(int(value.numerator), int(value.denominator))
        parts: list[tuple[str, mpq | None]] = [(_format_rational(number, spec), number)]
    elif is_expression(value) and value.is_number:
        from ..symbolic.proofs.rounding import rounded_real_and_imaginary

        parts = rounded_real_and_imaginary(value, lambda x: _format_rational(x, spec))
    else:
        return value
    text = parts[0][0]
    if len(parts) > 1 and parts[1][1] != 0:
        imag = parts[1][0].lstrip("+ ")
        text = f"{text} - {imag[1:]}*I" if imag[0] == "-" else f"{text} + {imag}*I"
    return RoundedDecimalText(
        text if all(_is_exact_decimal(*part) for part in parts) else mark + text
    )


def with_decimals(blocks: list[Block], spec: str, mark: str = "") -> list[Block]:
    """Return a copy of the output blocks with each number as a decimal, in the format `spec`.

    The text `mark`, such as ≈, is put before each number that was rounded.
    """
    require_decimal_format(spec)
    rounded = [
        map_block_values(block, lambda x: _value_as_decimal(x, spec, mark)) for block in blocks
    ]
    if mark:
        for block in rounded:
            if isinstance(block, DisplayedFormulas | FormulaLines):
                for formula in block.formulas:
                    _replace_equals_with_approx(formula, mark)
    return rounded


def _replace_equals_with_approx(formula: Math, mark: str) -> None:
    """Rewrite each "= ≈1" in `formula` as "≈ 1", in place."""
    items = list(formula.items)
    for k, (sign, item) in enumerate(pairwise(formula.items)):
        if isinstance(sign, str) and sign.endswith("= ") and isinstance(item, Value):
            if isinstance(item.value, RoundedDecimalText) and item.value.startswith(mark):
                items[k : k + 2] = f"{sign[:-2]}{mark} ", Value(RoundedDecimalText(item.value[1:]))
    formula.items = tuple(items)
