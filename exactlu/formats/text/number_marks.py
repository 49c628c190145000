"""Commas, points and spaces in typed rows that may be decimal marks, or may group thousands."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise

from ...errors import quoted
from ...syntax.tokens import Tokens, plain_text
from ...syntax.transcript import Edit, Transcript, replace_tokens
from .token_rows import TokenRows

_GROUP_OF_THOUSANDS = re.compile(r"0[0-9]{2}(?:\.[0-9]*)?")
_NARROW_SPACES = "\u00a0\u2009\u202f"
_SPACED_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2} [0-9]{3}(?:\.[0-9]+)?")
_USUAL_DECIMALS = re.compile(r"5|25|50|75|0[0-9]+")
_POINT_BEFORE_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}\.[0-9]{3}")
_THREE_DECIMALS = re.compile(r"\.[0-9]{3}")
_NONZERO_SHORT_NUMBER = re.compile(r"[-+]?(?=.*[1-9])[0-9]*(?:\.[0-9]{1,2})?")


def require_ungrouped_digits(transcript: Transcript, rows: TokenRows) -> None:
    """Refuse ``1 000``, which is hardly meant as two entries."""
    for i, row in enumerate(rows):
        gaps = [
            Edit(left[-1].end, right[0].start, "")
            for left, right in pairwise(row)
            if left and len(right) == 1 and _GROUP_OF_THOUSANDS.fullmatch(right[0].text)
        ]
        if gaps and len({len(plain_text(entry)) for entry in row}) > 1:
            raise transcript.error(
                f"row {i + 1}: spaces seem to group the digits of a number. Write it without them.",
                gaps,
            )


def check_spaces_between_thousands(
    transcript: Transcript, rows: TokenRows, has_commas: bool
) -> None:
    """Question ``1 200``, if commas or another kind of space separate other entries."""
    pairs = [pair for row in rows for pair in pairwise(row) if all(pair)]
    gaps = [transcript.typed[left[-1].end : right[0].start] for left, right in pairs]
    spaces = set(_NARROW_SPACES) if " " in gaps else set()
    if has_commas and any("," in gap for gap in gaps):
        spaces |= {" ", *_NARROW_SPACES}
    numbers = [
        (left[-1], right[0])
        for (left, right), gap in zip(pairs, gaps)
        if gap in spaces and _SPACED_THOUSANDS.fullmatch(f"{plain_text(left)} {plain_text(right)}")
    ]
    if numbers:
        transcript.guess(
            "thousands space",
            f"{quoted(transcript.text_of(numbers[0]))} is read as two entries. Write a number with "
            "no space in it, or put a comma between two entries.",
            other=[Edit(left.end, right.start, "") for left, right in numbers],
            same=[Edit(left.end, right.start, ", ") for left, right in numbers],
        )


def are_decimals_with_commas(rows: Sequence[str]) -> bool:
    """True if there are several rows, and each looks like one decimal such as ``0,5``."""
    parts = (row.strip().partition(",") for row in rows)
    return len(rows) > 1 and all(
        re.fullmatch(r"[-+]?[0-9]+", whole) and _USUAL_DECIMALS.fullmatch(decimals)
        for whole, _, decimals in parts
    )


def check_bracketed_rows(transcript: Transcript, rows: TokenRows) -> None:
    """Question ``[0,5; 1,5]``. Between brackets, a comma is less likely to be a decimal mark."""
    if all(len(row) == 2 for row in rows) and are_decimals_with_commas(
        [plain_text(row[0]) + "," + plain_text(row[1]) for row in rows]
    ):
        check_decimal_commas(transcript, rows)


def points_may_group_thousands(entries: Sequence[str]) -> bool:
    """True if points could group thousands, and a final zero among shorter numbers is a sign of it."""
    with_point = [entry for entry in entries if _THREE_DECIMALS.search(entry)]
    return (
        all(map(_POINT_BEFORE_THOUSANDS.fullmatch, with_point))
        and any(entry.endswith("0") for entry in with_point)
        and any(map(_NONZERO_SHORT_NUMBER.fullmatch, entries))
    )


def without_grouping_points(transcript: Transcript) -> list[Edit]:
    """Return the edits that make 1300 of ``1.300``, for a text whose decimal mark is the comma."""
    numbers = [token for token in transcript.tokens if token.kind == "number" and "." in token.text]
    if not all(_POINT_BEFORE_THOUSANDS.fullmatch(number.text) for number in numbers):
        return []
    return [replace_tokens([number], number.text.replace(".", "")) for number in numbers]


def check_points_between_thousands(transcript: Transcript, rows: TokenRows) -> None:
    """Question ``2.500`` beside ``300``."""
    entries = [entry for row in rows for entry in row]
    if "." not in transcript.typed or not points_may_group_thousands(
        list(map(plain_text, entries))
    ):
        return
    numbers = [entry[-1] for entry in entries if _THREE_DECIMALS.search(plain_text(entry))]
    first = numbers[0].text
    transcript.guess(
        "thousands point",
        f"The point in {quoted(transcript.text_of(numbers[:1]))} is read as a decimal mark. If it "
        f"groups thousands, write {first.replace('.', '')}. If not, {first}0 says so.",
        other=[replace_tokens([number], number.text.replace(".", "")) for number in numbers],
        same=[replace_tokens([number], f"{number.text}0") for number in numbers],
    )


def check_decimal_commas(transcript: Transcript, rows: TokenRows) -> None:
    """Question ``1,5``, if every comma with no space could be a decimal mark and one looks it."""
    pairs = []
    for row in rows:
        joined = [
            k
            for k, (left, right) in enumerate(pairwise(row))
            if left and right and transcript.typed[left[-1].end : right[0].start] == ","
        ]
        if any(b - a == 1 for a, b in pairwise(joined)):
            _check_commas_between_thousands(transcript, row, joined)
            return
        pairs += [(row[k], row[k + 1]) for k in joined]
    if not pairs or not all(
        re.fullmatch(r"[-+]?[0-9]+", plain_text(left)) and plain_text(right).isdigit()
        for left, right in pairs
    ):
        return
    decimals = [plain_text(right) for _, right in pairs]
    has_spaced_commas = any(len(row) > 2 for row in rows)
    has_leading_zero = any(re.match("0[0-9]", digits) for digits in decimals)
    is_one_long_decimal = len(rows) == 1 and len(decimals[0]) > 1
    are_usual = all(map(_USUAL_DECIMALS.fullmatch, decimals))
    if has_spaced_commas or has_leading_zero or is_one_long_decimal or are_usual:
        commas = [(left[-1].end, right[0].start) for left, right in pairs]
        left, right = pairs[0]
        transcript.guess(
            "decimal comma",
            f"{quoted(transcript.text_of([*left, *right]))} is read as two entries. Write a decimal "
            "with a point and no separator of thousands, or put a space after the comma.",
            other=[Edit(start, end, ".") for start, end in commas],
            same=[Edit(start, end, ", ") for start, end in commas],
        )


def _check_commas_between_thousands(
    transcript: Transcript, row: Sequence[Tokens], joined: list[int]
) -> None:
    """Question ``1,000,000``. `joined` has the entries that a comma with no space follows."""
    if any(_GROUP_OF_THOUSANDS.fullmatch(plain_text(row[k + 1])) for k in joined):
        transcript.guess(
            "thousands",
            f"The commas of {quoted(transcript.text_of([*row[0], *row[-1]]))} are read as separating "
            "entries. Write a number with no separator of thousands.",
        )
