"""Cells as spreadsheets write them: decimal commas, grouped digits, dates and missing values."""

from __future__ import annotations

import re
from typing import Any

from gmpy2 import mpz

from ..errors import InputError, located, quoted
from ..syntax.numerals import is_numeral
from .cells import Cells

_GROUPS = r"[-+]?[1-9][0-9]{0,2}"
_SPACED = re.compile(rf"{_GROUPS}(?:[ '][0-9]{{3}})+(?:[.,][0-9]*)?")
# Each pattern settles the decimal mark: a number that fits it cannot be read the other way.
_WITH_COMMA = re.compile(rf"(?:[-+]?[0-9]*|{_GROUPS}(?:\.[0-9]{{3}})+),[0-9]+(?:[eE][-+]?[0-9]+)?")
_WITH_POINT = re.compile(rf"{_GROUPS}(?:(?:,[0-9]{{3}})+\.[0-9]*|(?:,[0-9]{{3}}){{2,}})")
_EITHER = re.compile(rf"{_GROUPS}[.,][0-9]{{3}}")
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_DATE = re.compile(
    r"[0-9]{4}([-/.])[0-9]{1,2}\1[0-9]{1,2}(?:[ T].*)?|[0-9]{1,2}([-/.])[0-9]{1,2}\2[0-9]{2,4}(?: .*)?"
    r"|(?:19|20)[0-9]{2}-0[1-9]"
    rf"|[0-9]{{1,2}}[-. ]+{_MONTH}(?:[-. ][0-9]{{2,4}})?|{_MONTH}[-. ][0-9]{{1,4}}",
    re.IGNORECASE,
)
_MISSING = re.compile(r"NA|<NA>|[nN]/[aA]|N\.A\.|-+|\?|#[A-Z/0]+[!?A]|#+")
_ACCOUNTING = re.compile(r"\([$€£¥]? ?[0-9][0-9.,]* ?[$€£¥%]?\)")
_RANGE = re.compile(r"[0-9]+-[0-9]+")
_DECORATED = re.compile(r"([-+]?)([$€£¥]?) ?(-?)([0-9.](?:[0-9.,' ]*[0-9])?) ?([$€£¥%]?)")
_MIXED = re.compile(r"(-?)([0-9]+) ([0-9]+)/([0-9]+)")
_SCIENTIFIC = re.compile(
    r"([-+]?[0-9]*\.[0-9]+|[-+]?[0-9]+\.?)(?:[dD]([-+][0-9]{2,3})| ?[xX] ?10\^\(?([-+]?[0-9]+)\)?)"
)


def date_error(shown: str) -> InputError:
    return InputError(
        f"{quoted(shown)} is a date. A spreadsheet turns a fraction such as 1/2 into one. Format the "
        "cells as text and type the entry again, or type it as (1/2)."
    )


def is_number(cell: Any) -> bool:
    """Whether a cell is a number, in any locale."""
    if not isinstance(cell, str):
        return True
    cell = _undecorated(cell)[0]
    return is_numeral(cell) or any(x.fullmatch(cell) for x in (_WITH_COMMA, _WITH_POINT, _SPACED))


def _undecorated(cell: str) -> tuple[str, str]:
    """A number without its sign of percent or of a currency, and that sign."""
    if match := _DECORATED.fullmatch(cell):
        sign, before, inner, digits, after = match.groups("")
        if bool(before) != bool(after) and not (sign and inner):
            return sign + inner + digits, before or after
    if match := _MIXED.fullmatch(cell):
        whole, top, bottom = map(mpz, match.groups()[1:])
        if top < bottom:
            return f"{match[1]}{whole * bottom + top}/{bottom}", ""
    if match := _SCIENTIFIC.fullmatch(cell):
        return f"{match[1]}e{match[2] or match[3]}", ""
    return cell, ""


def localized(cells: Cells, separator: str) -> Cells:
    """The cells of a table with every number in plain form. What is ambiguous is refused."""
    texts = {x for row in cells.values for x in row if isinstance(x, str)}
    odd = {x for x in texts if not is_numeral(x)}
    if not odd:
        return cells
    bare = {x: _undecorated(x) for x in odd}
    if len(currencies := sorted({sign for _, sign in bare.values()} - {"", "%"})) > 1:
        raise InputError(
            f"The table has amounts in {' and '.join(currencies)}. Convert them to one currency."
        )
    plain = {x: re.sub("[ ']", "", y) if _SPACED.fullmatch(y) else y for x, (y, _) in bare.items()}
    commas = {x for x in plain.values() if _WITH_COMMA.fullmatch(x)}
    points = {x for x in (*texts, *plain.values()) if "." in x and is_numeral(x)}
    points.update(filter(_WITH_POINT.fullmatch, plain.values()))
    is_priced = "$" in currencies or "£" in currencies  # where thousands have commas
    comma = any(not _EITHER.fullmatch(x) for x in commas) or (separator == ";" and bool(commas))
    point = any(not _EITHER.fullmatch(x) for x in points) or (is_priced and not comma)
    grouped = any("." in x for x in commas)

    def read(text: str) -> str:
        found = marked(text)
        return f"{found}/100" if text in odd and bare[text][1] == "%" else found

    def marked(text: str) -> str:
        x = plain.get(text, text)
        if x in commas or (x in points and (comma or "," in x)):
            if comma and not point and (x in commas or grouped):
                return x.replace(".", "").replace(",", ".")
            if point and not comma:
                return x.replace(",", "")
            raise InputError(
                f"in {quoted(text)}, the mark could be a decimal mark or group thousands. Save the "
                "table with decimal points and without separators of thousands."
            )
        if text in odd:
            require_entry(text)
        return x

    known: dict[Any, Any] = {}
    for i, row in enumerate(cells.values):
        for j, x in enumerate(row):
            if isinstance(x, str):
                try:
                    row[j] = known[x] if x in known else known.setdefault(x, read(x))
                except InputError as error:
                    raise located(error, cells.place(i, j)) from None
    return cells


def require_entry(text: str) -> None:
    """Refuse what would parse as arithmetic, though it is none."""
    if not text:
        raise InputError("the cell is empty. Fill it in, with 0 for a zero.")
    if _DATE.fullmatch(text):
        raise date_error(text)
    if _MISSING.fullmatch(text):
        raise InputError(f"{quoted(text)} marks a missing value. Fill it in, with 0 for a zero.")
    if _RANGE.fullmatch(text):
        raise InputError(
            f"{quoted(text)} could be a range, a date or a difference. Give one number."
        )
    if _ACCOUNTING.fullmatch(text):
        raise InputError(f"{quoted(text)} could be an accountant's negative. Write a sign instead.")
