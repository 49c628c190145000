"""Typed rows that have a second reading, which get a warning or are refused."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from itertools import chain, pairwise

from ...errors import quoted
from ...syntax.grammar import enclosed
from ...syntax.tokens import Token, Tokens, plain_text, with_depths
from ...syntax.transcript import Edit, Transcript, insert_before, replace_tokens
from .number_marks import (
    check_decimal_commas,
    check_spaces_between_thousands,
    require_ungrouped_digits,
)
from .token_rows import TokenRows, is_rectangular

_RUN_TOGETHER_NUMBERS = re.compile(r"[-−]?[0-9./]++(?:[-−][0-9./]++)++")
_SIGNED_NAME = re.compile(r"[-+][^\W\d]\w*")
_SIGNED_IMAGINARY = re.compile(r"(?:\+[0-9.]*|-[0-9.]+)[ij]")
_BRACKET_ON_ITS_OWN_LINE = re.compile(r"[(\[] *\r?\n")
_SPACED_BRACKETS = re.compile(r"\A[^(\[]*+[(\[] (?:\S++ )++[)\]]\s*\Z")
_BRACKETED_DIGITS = re.compile(r"(?:(?:\w+ ?= ?)?[(\[|] ?([0-9]{4}|[0-9]{9}) ?[)\]|]){1,3}")
_SIMPLE_FRACTION = re.compile(r"[0-9]{1,2}/[0-9]{1,2}")
_BITS = re.compile(r"[01]{2,}")
_ONE_THEN_ZEROS_PATTERN = re.compile(r"10*")
_NUMERAL_KINDS = frozenset({"number", "fraction", "+", "-", "/"})


def check_entry_boundaries(
    transcript: Transcript, rows: TokenRows, has_commas: Sequence[bool]
) -> None:
    """Warn of spaces that may or may not separate entries, or refuse them."""
    if not any(has_commas):
        require_ungrouped_digits(transcript, rows)
        _check_spaced_minus_signs(transcript, rows)
        _check_bits_with_leading_zeros(transcript, rows)
        _check_lost_spaces(transcript, rows)
        _check_split_sums(transcript, rows)
        _check_lost_rows(transcript, rows)
        _check_lost_matrix(transcript, rows)
    check_spaces_between_thousands(transcript, rows, any(has_commas))
    _check_mixed_numbers(transcript, rows)


def _check_lost_spaces(transcript: Transcript, rows: TokenRows) -> None:
    """Question a whole column of entries such as ``21−13``, which copying a typeset matrix can give."""
    for column in zip(*rows):
        if all(_RUN_TOGETHER_NUMBERS.fullmatch(transcript.text_of(entry)) for entry in column):
            signs = [token for entry in column for token in entry[1:] if token.kind == "-"]
            transcript.guess(
                "lost spaces",
                f"{quoted(transcript.text_of(column[0]))} is read as one entry. Put spaces between "
                "entries and semicolons between rows, or brackets around a difference.",
                other=[insert_before(sign, " ") for sign in signs] if len(rows) > 1 else [],
                same=[edit for entry in column for edit in enclosed(entry, "(", ")")],
            )
            return


def _check_lost_matrix(transcript: Transcript, rows: TokenRows) -> None:
    """Question ``(1234)``, which copying a typeset 2×2 matrix gives. exactlu itself prints [1234]."""
    typed = transcript.typed.strip()
    if not (match := _BRACKETED_DIGITS.fullmatch(typed)) or typed == f"[{match[1]}]":
        return
    tokens = [token for row in rows for entry in row for token in entry]
    digits, size = match[1], math.isqrt(len(match[1]))
    square = "; ".join(" ".join(digits[k : k + size]) for k in range(0, len(digits), size))
    transcript.guess(
        "lost matrix",
        f"{digits} is read as one entry. Put spaces between entries and semicolons between rows, or "
        "write one number with no brackets.",
        other=[replace_tokens([token], square) for token in tokens if token.text == digits],
    )


def _check_lost_rows(transcript: Transcript, rows: TokenRows) -> None:
    """Question a vector of 4, 9 or 16 entries whose minus signs or brackets show that it was copied."""
    entries = [entry for row in rows for entry in row]
    size = math.isqrt(len(entries))
    is_vector = len(rows) in (1, len(entries)) and ";" not in transcript.typed
    if not (is_vector and 1 < size and size**2 == len(entries) and all(entries)):
        return
    signs = [token for entry in entries for token in entry if transcript.text_of([token]) == "−"]
    brackets = _BRACKET_ON_ITS_OWN_LINE if len(rows) > 1 else _SPACED_BRACKETS
    if (signs or brackets.search(transcript.typed)) and not transcript.guesses:
        transcript.guess(
            "lost rows",
            f"These {len(entries)} entries are read as a vector. If they are a {size}×{size} matrix, "
            "put semicolons between its rows, and check that they were not copied column by column.",
            other=[
                Edit(left[-1].end, right[0].start, " " if k % size else "; ")
                for k, (left, right) in enumerate(pairwise(entries), 1)
            ],
            same=[replace_tokens([sign], "-") for sign in signs],
        )


def _check_split_sums(transcript: Transcript, rows: TokenRows) -> None:
    """Question signed entries that may be the last terms of sums, as in ``1 +2i`` and ``2 -λ``."""
    pairs = _terms_beside_diagonal(rows) or _imaginary_parts(rows)
    if pairs and all(left for left, _ in pairs):
        gaps = [(left[-1].end, term[0].start) for left, term in pairs]
        transcript.guess(
            "split sums",
            f"{quoted(transcript.text_of([*pairs[0][0], *pairs[0][1]]))} is read as two entries. "
            "Write a sum or a difference with no spaces, or put a comma between two entries.",
            other=[Edit(start, end, "") for start, end in gaps],
            same=[Edit(start, end, ", ") for start, end in gaps],
        )


def _terms_beside_diagonal(rows: TokenRows) -> list[tuple[Tokens, Tokens]]:
    """Return each ``2`` and ``-λ`` of ``2 -λ 1; 1 2 -λ``, which would be square if they joined."""
    if len(rows) < 2 or any(len(row) != len(rows) + 1 for row in rows):
        return []
    pairs = [(row[k], row[k + 1]) for k, row in enumerate(rows)]
    terms = {plain_text(term) for _, term in pairs}
    return pairs if len(terms) == 1 and _SIGNED_NAME.fullmatch(terms.pop()) else []


def _imaginary_parts(rows: TokenRows) -> list[tuple[Tokens, Tokens]]:
    """Return each real number with the signed imaginary one after it, if all rows have as many."""
    pairs = [
        [
            (left, right)
            for left, right in pairwise(row)
            if _is_numeric(left) and _SIGNED_IMAGINARY.fullmatch(plain_text(right))
        ]
        for row in rows
    ]
    return list(chain.from_iterable(pairs)) if is_rectangular(list(map(len, pairs))) else []


def _is_numeric(entry: Tokens) -> bool:
    return all(token.kind in _NUMERAL_KINDS for token in entry)


def _spaced_minus_signs(entry: Tokens) -> list[tuple[Token, Token]]:
    """Return each minus sign between terms that has spaces around it, and the token after it."""
    return [
        (token, entry[k + 1])
        for k, (token, depth) in enumerate(with_depths(entry[:-1]))
        if k and not depth and token.kind == "-" and token.space and entry[k + 1].space
    ]


def _check_spaced_minus_signs(transcript: Transcript, rows: TokenRows) -> None:
    """Question ``2 − 3``, which is what a PDF gives for the two entries 2 and −3."""
    signs = [[pair for entry in row for pair in _spaced_minus_signs(entry)] for row in rows]
    if not any(signs):
        return
    differences = [entry for row in rows for entry in row if _spaced_minus_signs(entry)]
    numeric = [entry for entry in differences if _is_numeric(entry)]
    widths = [len(row) for row in rows]
    other_widths = [len(row) + len(pairs) for row, pairs in zip(rows, signs)]
    pairs = [pair for row in signs for pair in row]
    attached = [Edit(sign.end, after.start, "") for sign, after in pairs]
    message = (
        f"{quoted(transcript.text_of((numeric or differences)[0]))} could be one entry or several. "
        "Write each minus sign against its number, or put commas between the entries."
    )
    has_spaced_negative = any(
        row and len(row[0]) > 1 and row[0][0].kind == "-" and row[0][1].space for row in rows
    )
    if (numeric and has_spaced_negative) or (
        is_rectangular(other_widths) and not is_rectangular(widths)
    ):
        raise transcript.error(message, attached)
    is_typeset = any(transcript.text_of([sign]) != "-" for sign, _ in pairs)
    is_among_numbers = bool(numeric) and (is_typeset or sum(widths) > 1)
    lacks_columns = is_typeset and len(rows) > widths[0]
    if (is_among_numbers or lacks_columns) and is_rectangular(other_widths):
        transcript.guess(
            "spaced minus",
            f"{message} It is read as one.",
            other=attached,
            same=[Edit(sign.start - len(sign.space), after.start, "-") for sign, after in pairs],
        )


def _mixed_numbers(transcript: Transcript, row: Sequence[Tokens]) -> list[tuple[Tokens, Tokens]]:
    """Return each integer with the ``½`` after it, or with a ``1/2`` that is closer than others are."""
    pairs = [(left, right) for left, right in pairwise(row) if left and right]
    has_wide_gap = any(len(right[0].space) > 1 for _, right in pairs)

    def is_fraction(entry: Tokens) -> bool:
        if has_wide_gap and entry[0].space == " " and _SIMPLE_FRACTION.fullmatch(plain_text(entry)):
            return int(entry[0].text) < int(entry[2].text)
        return len(entry) == 1 and entry[0].kind == "fraction"

    return [
        (left, right)
        for left, right in pairs
        if is_fraction(right)
        and transcript.typed[left[-1].end : right[0].start].isspace()
        and re.fullmatch(r"-?[1-9][0-9]*", plain_text(left))
    ]


def joined_mixed_number(whole: Tokens, fraction: Tokens) -> Edit:
    """Return the edit that makes ``1½`` of ``1 ½``, and ``-(1+1/2)`` of ``-1 1/2``."""
    if len(fraction) == 1:
        return Edit(whole[-1].end, fraction[0].start, "")
    return replace_tokens([whole[-1], *fraction], f"({whole[-1].text}+{plain_text(fraction)})")


def _check_mixed_numbers(transcript: Transcript, rows: TokenRows) -> None:
    """Question ``1 ½``, if the rows would be of one length with that as one entry."""
    pairs = [_mixed_numbers(transcript, row) for row in rows]
    if not any(pairs) or not is_rectangular([len(a) - len(b) for a, b in zip(rows, pairs)]):
        return
    gaps = [(left[-1].end, right[0].start) for row in pairs for left, right in row]
    left, right = next(pair for row in pairs for pair in row)
    message = (
        f"{quoted(transcript.text_of([*left, *right]))} could be a mixed number or two entries. "
        "Write it as one fraction, or with a comma."
    )
    joined = [joined_mixed_number(left, right) for row in pairs for left, right in row]
    if not is_rectangular([len(row) for row in rows]):
        raise transcript.error(message, joined)
    separated = [Edit(start, end, ", ") for start, end in gaps]
    transcript.guess("mixed number", f"{message} It is read as two.", joined, separated)


def _bit_strings(rows: TokenRows) -> list[Token]:
    """Return the entries if all are strings of zeros and ones, of one length. Otherwise return []."""
    entries = [entry for row in rows for entry in row]
    if not all(len(entry) == 1 and _BITS.fullmatch(entry[0].text) for entry in entries):
        return []
    words = [entry[0] for entry in entries]
    return words if is_rectangular([len(word.text) for word in words]) else []


def _guess_not_bits(transcript: Transcript, words: Tokens, is_column: bool) -> None:
    transcript.guess(
        "bits",
        f"{quoted(transcript.text_of(words[:1]))} is read as one decimal number. For a row of bits, "
        "put spaces between them.",
        other=[replace_tokens([word], " ".join(word.text)) for word in words] if is_column else [],
    )


def _check_bits_with_leading_zeros(transcript: Transcript, rows: TokenRows) -> None:
    words = _bit_strings(rows)
    if any(word.text.startswith("0") for word in words):
        _guess_not_bits(transcript, words, is_column=len(words) == len(rows))


def check_bare_rows(transcript: Transcript, rows: TokenRows) -> None:
    """Warn of the second readings of rows that have no brackets around them."""
    _check_column_of_bits(transcript, rows)
    check_decimal_commas(transcript, rows)


def _check_column_of_bits(transcript: Transcript, rows: TokenRows) -> None:
    words = _bit_strings(rows)
    if len(words) != len(rows) or all(
        _ONE_THEN_ZEROS_PATTERN.fullmatch(word.text) for word in words
    ):
        return
    shortest_row_of_bits = 3 if len(rows) > 1 else 5
    if len(words[0].text) >= shortest_row_of_bits:
        _guess_not_bits(transcript, words, is_column=True)
