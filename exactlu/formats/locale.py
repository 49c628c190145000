"""Cells as spreadsheets write them: decimal commas, grouped digits, dates and missing values."""

from __future__ import annotations

import re
from typing import Any

from gmpy2 import mpz

from ..errors import InputError, error_with_place, quoted, warn
from ..syntax.numerals import is_numeral
from .cells import Cells

_LEADING_DIGIT_GROUP_PATTERN = r"[-+]?[1-9][0-9]{0,2}"
# Thousands that are grouped by spaces or apostrophes, as in 1 000.
_SPACE_GROUPED_NUMBER = re.compile(
    rf"{_LEADING_DIGIT_GROUP_PATTERN}(?:[ '][0-9]{{3}})+(?:[.,][0-9]*)?"
)
# Each pattern settles the decimal mark: a number that fits it cannot be read the other way.
_DECIMAL_COMMA_NUMBER = re.compile(
    rf"(?:[-+]?[0-9]*|{_LEADING_DIGIT_GROUP_PATTERN}(?:\.[0-9]{{3}})+),[0-9]+(?:[eE][-+]?[0-9]+)?"
)
_COMMA_GROUPED_NUMBER = re.compile(
    rf"{_LEADING_DIGIT_GROUP_PATTERN}(?:(?:,[0-9]{{3}})+\.[0-9]*|(?:,[0-9]{{3}}){{2,}})"
)
# In 1,250 and 1.250 the mark could be a decimal mark or group thousands.
_AMBIGUOUS_DECIMAL_MARK_NUMBER = re.compile(rf"{_LEADING_DIGIT_GROUP_PATTERN}[.,][0-9]{{3}}")
_MONTH_PATTERN = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_DATE_PATTERN = re.compile(
    r"[0-9]{4}([-/.])[0-9]{1,2}\1[0-9]{1,2}(?:[ T].*)?|[0-9]{1,2}([-/.])[0-9]{1,2}\2[0-9]{2,4}(?: .*)?"
    r"|(?:19|20)[0-9]{2}-0[1-9]"
    rf"|[0-9]{{1,2}}[-. ]+{_MONTH_PATTERN}(?:[-. ][0-9]{{2,4}})?|{_MONTH_PATTERN}[-. ][0-9]{{1,4}}",
    re.IGNORECASE,
)
_MISSING_VALUE = re.compile(r"NA|<NA>|[nN]/[aA]|N\.A\.|-+|\?|#[A-Z/0]+[!?A]|#+")
_ACCOUNTING_NEGATIVE = re.compile(r"\([$€£¥]? ?[0-9][0-9.,]* ?[$€£¥%]?\)")
_INTEGER_RANGE_PATTERN = re.compile(r"[0-9]+-[0-9]+")
_NUMBER_WITH_UNIT = re.compile(r"([-+]?)([$€£¥]?) ?(-?)([0-9.](?:[0-9.,' ]*[0-9])?) ?([$€£¥%]?)")
_MIXED_FRACTION = re.compile(r"(-?)([0-9]+) ([0-9]+)/([0-9]+)")
_SCIENTIFIC_NOTATION_PATTERN = re.compile(
    r"([-+]?[0-9]*\.[0-9]+|[-+]?[0-9]+\.?)(?:[dD]([-+][0-9]{2,3})| ?[xX] ?10\^\(?([-+]?[0-9]+)\)?)"
)


def date_error(text: str) -> InputError:
    """Return the error for a cell that holds the date `text`."""
    return InputError(
        f"{quoted(text)} is a date. A spreadsheet turns a fraction such as 1/2 into one. Format the "
        "cells as text and type the entry again, or type it as (1/2)."
    )


def is_number(cell: Any) -> bool:
    """True if a cell is a number in the notation of any locale, or is not text at all."""
    if not isinstance(cell, str):
        return True
    cell = _split_unit(cell)[0]
    return is_numeral(cell) or any(
        pattern.fullmatch(cell)
        for pattern in (_DECIMAL_COMMA_NUMBER, _COMMA_GROUPED_NUMBER, _SPACE_GROUPED_NUMBER)
    )


def _split_unit(cell: str) -> tuple[str, str]:
    """Return a cell without its currency or percent sign, and that sign or "".

    Mixed fractions and forms such as ``1.5D+03`` are rewritten as plain numerals.
    """
    if match := _NUMBER_WITH_UNIT.fullmatch(cell):
        sign, prefix, sign_after_prefix, digits, suffix = match.groups("")
        if bool(prefix) != bool(suffix) and not (sign and sign_after_prefix):
            return sign + sign_after_prefix + digits, prefix or suffix
    if match := _MIXED_FRACTION.fullmatch(cell):
        integer_part, numerator, denominator = map(mpz, match.groups()[1:])
        if numerator < denominator:
            return f"{match[1]}{integer_part * denominator + numerator}/{denominator}", ""
    if match := _SCIENTIFIC_NOTATION_PATTERN.fullmatch(cell):
        return f"{match[1]}e{match[2] or match[3]}", ""
    return cell, ""


def normalize_numbers(cells: Cells, separator: str) -> Cells:
    """Rewrite each number of a table in plain form, in place, and return `cells`.

    `separator` is what separated the cells in the file. Ambiguous cells raise `InputError`.
    """
    texts = {cell for row in cells.values for cell in row if isinstance(cell, str)}
    non_numerals = {text for text in texts if not is_numeral(text)}
    if not any(map(is_number, non_numerals)):
        warn_if_points_may_group_thousands(texts - non_numerals, separator)
    if not non_numerals:
        return cells
    number_format = _NumberFormat(texts, non_numerals, separator)
    rewritten: dict[str, str] = {}
    for i, row in enumerate(cells.values):
        for j, cell in enumerate(row):
            if isinstance(cell, str):
                if cell not in rewritten:
                    try:
                        rewritten[cell] = number_format.plain_form(cell)
                    except InputError as error:
                        raise error_with_place(error, cells.describe_position(i, j)) from None
                row[j] = rewritten[cell]
    if any(text != plain for text, plain in rewritten.items()):
        cells.is_as_typed = False
    return cells


def warn_if_points_may_group_thousands(numerals: set[str], separator: str) -> None:
    """Warn if each point in a table could group thousands, and there is a sign that it does.

    Semicolons separate cells where the comma is the decimal mark. Between tabs, the sign is a final
    zero, which a spreadsheet does not show in a decimal while it shows integers with no point.
    """
    if separator not in (";", "\t"):
        return
    with_point = [text for text in numerals if "." in text]
    if not all(map(_AMBIGUOUS_DECIMAL_MARK_NUMBER.fullmatch, with_point)):
        return
    if separator == "\t":
        has_integers = len(with_point) < len(numerals)
        with_point = [text for text in with_point if has_integers and text.endswith("0")]
    if with_point:
        text = min(with_point)
        warn(
            f"The point in {quoted(text)} is read as a decimal mark. If it groups thousands, "
            f"write {text.replace('.', '')}. If not, {text}0 says so."
        )


class _NumberFormat:
    """The way that one table writes its numbers, inferred from the texts of all its cells.

    `number_by_cell_text` and `unit_by_cell_text` split each text that is no plain numeral into its
    number, without spaces between thousands, and its currency or percent sign.
    """

    def __init__(self, texts: set[str], non_numerals: set[str], separator: str) -> None:
        self.number_by_cell_text: dict[str, str] = {}
        self.unit_by_cell_text: dict[str, str] = {}
        for text in non_numerals:
            number, self.unit_by_cell_text[text] = _split_unit(text)
            if _SPACE_GROUPED_NUMBER.fullmatch(number):
                number = re.sub("[ ']", "", number)
            self.number_by_cell_text[text] = number
        currencies = sorted(set(self.unit_by_cell_text.values()) - {"", "%"})
        if len(currencies) > 1:
            raise InputError(
                f"The table has amounts in {' and '.join(currencies)}. Convert them to one currency."
            )

        numbers = self.number_by_cell_text.values()
        self.comma_numbers = set(filter(_DECIMAL_COMMA_NUMBER.fullmatch, numbers))
        self.point_numbers = {
            text for text in (*texts, *numbers) if "." in text and is_numeral(text)
        }
        self.point_numbers.update(filter(_COMMA_GROUPED_NUMBER.fullmatch, numbers))
        self.has_decimal_comma = not all(
            map(_AMBIGUOUS_DECIMAL_MARK_NUMBER.fullmatch, self.comma_numbers)
        ) or (separator == ";" and bool(self.comma_numbers))
        # Amounts in dollars and pounds have commas between thousands.
        is_dollars_or_pounds = "$" in currencies or "£" in currencies
        self.has_decimal_point = not all(
            map(_AMBIGUOUS_DECIMAL_MARK_NUMBER.fullmatch, self.point_numbers)
        ) or (is_dollars_or_pounds and not self.has_decimal_comma)
        self.points_group_thousands = any("." in number for number in self.comma_numbers)

    def plain_form(self, text: str) -> str:
        """Return the text of a cell as the parser of entries reads it."""
        number = self._with_decimal_point(text)
        return f"{number}/100" if self.unit_by_cell_text.get(text) == "%" else number

    def _with_decimal_point(self, text: str) -> str:
        """Return a cell without its unit and thousands marks, and with a point as decimal mark."""
        number = self.number_by_cell_text.get(text, text)
        has_comma, has_point = self.has_decimal_comma, self.has_decimal_point
        is_comma_number = number in self.comma_numbers
        if is_comma_number or (number in self.point_numbers and (has_comma or "," in number)):
            if has_comma and not has_point and (is_comma_number or self.points_group_thousands):
                return number.replace(".", "").replace(",", ".")
            if has_point and not has_comma:
                return number.replace(",", "")
            raise InputError(
                f"in {quoted(text)}, the mark could be a decimal mark or group thousands. Save the "
                "table with decimal points and without separators of thousands."
            )
        if text in self.number_by_cell_text:
            require_unambiguous_entry(text)
        return number


def require_unambiguous_entry(text: str) -> None:
    """Raise `InputError` for a cell that is empty, a date, a range or a missing value.

    Most of these would otherwise parse as arithmetic, as would ``(2)``, an accountant's negative.
    """
    if not text:
        raise InputError("the cell is empty. Fill it in, with 0 for a zero.")
    if _DATE_PATTERN.fullmatch(text):
        raise date_error(text)
    if _MISSING_VALUE.fullmatch(text):
        raise InputError(f"{quoted(text)} marks a missing value. Fill it in, with 0 for a zero.")
    if _INTEGER_RANGE_PATTERN.fullmatch(text):
        raise InputError(
            f"{quoted(text)} could be a range, a date or a difference. Give one number."
        )
    if _ACCOUNTING_NEGATIVE.fullmatch(text):
        raise InputError(f"{quoted(text)} could be an accountant's negative. Write a sign instead.")
