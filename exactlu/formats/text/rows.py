"""The entries of typed rows: their separators, the bar before b, and a blank triangle of zeros."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from ...errors import InputError, error_with_place, quoted
from ...syntax.parser import PLAIN, Notation
from ...syntax.tokens import Token, Tokens
from ...syntax.transcript import Edit, Transcript, replace_tokens
from ..cells import Cells
from .ambiguities import check_bare_rows, check_entry_boundaries, joined_mixed_number
from .debris import check_blank_lines, check_debris, check_spaced_slashes
from .dialects import BARS, cells_from_token_rows, common_bar, entries_missing
from .number_marks import (
    check_bracketed_rows,
    check_points_between_thousands,
    without_grouping_points,
)
from .splitting import (
    Piece,
    Pieces,
    entry_tokens,
    kind_of,
    split_at_commas,
    split_at_spaces,
    split_pieces,
    tokens_of,
)

# A function that cuts a row with no bars into the tokens of its entries.
Cut = Callable[[Transcript, Pieces], list[list[Token]]]

_FUNCTIONS = frozenset("sin cos tan sinh cosh tanh ln log exp".split())
_WIDEST_SPACED_SIGN = 2  # a sign with more spaces than this on both sides is a column
_VERTICAL_DOTS = "⋮"
_MIXED_NUMBER = re.compile(r"[-−]?[1-9][0-9]* [0-9]+/[0-9]+")
_IMAGINARY_PART = re.compile(r"[-+][0-9.]+(?:e[-+][0-9]+)?j")


class CutRow(NamedTuple):
    """The tokens of each entry of a row, and how many entries stand before its bar."""

    entries: list[list[Token]]
    bar: int | None


def cut_typed_row(transcript: Transcript, row: Pieces) -> list[list[Token]]:
    """Return the entries of a row, which commas, spaces or both separate."""
    if any(
        kind_of(sign) == "*" and min(len(sign[0].space), len(after[0].space)) > _WIDEST_SPACED_SIGN
        for sign, after in pairwise(row)
    ):
        raise transcript.error(
            "a * stands in a column of its own, as Octave prints an entry that it cannot show. "
            "Give that entry, or write a product with no wide spaces."
        )
    parts = split_at_commas(transcript, row)
    if len(parts) > 1:
        parts = list(map(with_bracketed_argument, parts))
    groups = [split_at_spaces(part) or [[]] for part in parts]
    if len(groups) > 1 and any(len(group) > 1 for group in groups):
        _question_commas_beside_spaces(transcript, row, groups)
    return [entry_tokens(transcript, entry) for group in groups for entry in group]


def cut_at_commas(transcript: Transcript, row: Pieces) -> list[list[Token]]:
    """Return the entries of a row in which only commas separate them."""
    entries = map(with_bracketed_argument, split_at_commas(transcript, row))
    return [entry_tokens(transcript, entry) for entry in entries]


def with_bracketed_argument(entry: list[Piece]) -> list[Piece]:
    """Return what stands between two commas, with a final ``cos θ`` as ``cos(θ)``."""
    if len(entry) < 2 or entry[-2][0].text not in _FUNCTIONS or kind_of(entry[-1]) != "name":
        return entry
    name = entry[-1][0]._replace(space="")
    opening, closing = (name._replace(kind=bracket, text=bracket) for bracket in "()")
    return [*entry[:-1], [opening, name, closing]]


def _require_bracketed_arguments(transcript: Transcript, rows: Sequence[CutRow]) -> None:
    """Refuse ``cos θ`` between spaces, where nothing shows how far the argument reaches."""
    calls = [
        (left[-1], right[0])
        for row in rows
        for left, right in pairwise(row.entries)
        if left and right and left[-1].kind == right[0].kind == "name"
        if left[-1].text in _FUNCTIONS and right[0].text not in _FUNCTIONS and right[0].space
    ]
    if calls:
        function, argument = (token.text for token in calls[0])
        raise transcript.error(
            f"A space parts {function} from its argument. Write {function}({argument}).",
            [Edit(function.end, name.end, f"({name.text})") for function, name in calls],
        )


def cut_list(transcript: Transcript, row: Pieces) -> list[list[Token]]:
    """Return the entries of a row in brackets of its own, as Python and NumPy print it."""
    if any(kind_of(piece) == "," for piece in row):
        return [_numpy_truth_value(entry) for entry in cut_at_commas(transcript, row)]
    entries: list[list[Token]] = []
    for entry in cut_typed_row(transcript, row):
        # NumPy pads the real part of a complex number with spaces.
        is_imaginary_part = _IMAGINARY_PART.fullmatch(transcript.text_of(entry))
        if is_imaginary_part and entries and entries[-1][-1:] and entries[-1][-1].kind == "number":
            entries[-1] += entry
        else:
            entries.append(entry)
    return entries


def _numpy_truth_value(entry: list[Token]) -> list[Token]:
    """Return an entry with NumPy's ``np.True_`` as ``np.True``, which the grammar knows."""
    if len(entry) == 3 and entry[0].text == "np" and entry[2].text in ("True_", "False_"):
        return [*entry[:2], entry[2]._replace(text=entry[2].text.removesuffix("_"))]
    return entry


def _edits_of_commas_in_numbers(transcript: Transcript) -> list[Edit]:
    """Return edits that drop all commas in numbers if they group thousands, or make them points."""
    tokens = transcript.tokens
    places = [
        (before.text, comma, after.text.partition(".")[0])
        for before, comma, after in zip(tokens, tokens[1:], tokens[2:])
        if (before.kind, comma.kind, after.kind) == ("number", ",", "number")
        and not (comma.space or after.space)
    ]
    are_groups = all(
        before.isdigit() and before != "0" and len(before) <= 3 and len(after) == 3
        for before, _, after in places
    )
    mark = "" if are_groups and any(after.endswith("0") for _, _, after in places) else "."
    edits = [replace_tokens([comma], mark) for _, comma, _ in places]
    return edits + without_grouping_points(transcript) if mark else edits


def _question_commas_beside_spaces(
    transcript: Transcript, row: Pieces, groups: list[list[list[Piece]]]
) -> None:
    text = quoted(transcript.text_of(tokens_of(row)))
    if any(
        (kind_of(before), kind_of(comma), kind_of(after)) == ("number", ",", "number")
        and not (comma[0].space or after[0].space)
        for before, comma, after in zip(row, row[1:], row[2:])
    ):
        raise transcript.error(
            f"in {text}, a comma could be a decimal mark or part two entries. Write decimals with "
            "a point and no separator of thousands, and put a space after a comma.",
            _edits_of_commas_in_numbers(transcript),
        )
    gaps = [(left[-1][-1], right[0][0]) for group in groups for left, right in pairwise(group)]
    mixed = [
        tokens_of([*left, *right])
        for group in groups
        for left, right in pairwise(group)
        if _MIXED_NUMBER.fullmatch(transcript.text_of(tokens_of([*left, *right])))
    ]
    if mixed:
        transcript.guess(
            "mixed number",
            f"{quoted(transcript.text_of(mixed[0]))} is read as two entries. Write a mixed number "
            "as one fraction, or put a comma between two entries.",
            other=[joined_mixed_number(run[:-3], run[-3:]) for run in mixed],
        )
    signs = [(a, b) for a, b in gaps if b.kind in ("+", "-")]
    if signs:
        transcript.guess(
            "sign",
            f"In {text}, a sign after a space begins a new entry. For a sum or a difference, put "
            "spaces on both sides of the sign or on neither.",
            other=[Edit(a.end, b.start, "") for a, b in signs],
            same=[Edit(a.end, b.start, ", ") for a, b in signs],
        )
    products = [(a, b) for a, b in gaps if a.kind == "number" and b.kind in ("name", "(", "√")]
    if products:
        transcript.guess(
            "product",
            f"In {text}, spaces separate entries as commas do. For a product, write *.",
            other=[Edit(a.end, b.start, "*") for a, b in products],
            same=[Edit(a.end, b.start, ", ") for a, b in products],
        )


def cells_of_rows(
    transcript: Transcript,
    rows: Sequence[Pieces],
    cut: Cut,
    notation: Notation = PLAIN,
    is_bare: bool = False,
) -> Cells:
    """Return the cells of rows, which `cut` cuts into entries. Bare rows had no brackets around."""
    bar_kinds = BARS | _dotted_bar_kinds(transcript, rows)
    cut_rows = []
    for i, row in enumerate(rows):
        if "..." not in bar_kinds and _has_dots_for_entries(row):
            raise entries_missing()
        _require_plain_line_ends(transcript, row)
        try:
            cut_rows.append(cut_at_bars(transcript, row, cut, bar_kinds))
        except InputError as error:
            raise error_with_place(error, f"row {i + 1}") from None
    has_commas = [any(kind_of(piece) == "," for piece in row) for row in rows]
    if cut is cut_typed_row:
        _require_bracketed_arguments(transcript, cut_rows)
    typed_entries = [row.entries for row in cut_rows]
    check_blank_lines(transcript, typed_entries)
    check_entry_boundaries(transcript, typed_entries, has_commas)
    cut_rows = _with_blank_triangle_filled(transcript, cut_rows)
    entries = [row.entries for row in cut_rows]
    cells = cells_from_token_rows(transcript, entries, notation)
    cells.columns_before_bar = common_bar(row.bar for row in cut_rows)
    if is_bare:
        check_bare_rows(transcript, entries)
        check_debris(transcript, entries)
    elif cut is cut_typed_row:
        check_bracketed_rows(transcript, entries)
    if cut is cut_typed_row and not any(has_commas):
        check_spaced_slashes(transcript, entries)
    if len(cut_rows) == 1:
        _question_bar_between_rows(transcript, cut_rows[0])
    if cut is cut_typed_row:  # In a program's lists, points and commas have one meaning.
        check_points_between_thousands(transcript, entries)
    return cells


def _question_bar_between_rows(transcript: Transcript, row: CutRow) -> None:
    """Question ``1 2 | 3 4`` as a whole matrix, where the bar may be meant to part two rows."""
    if row.bar and row.bar > 1 and 2 * row.bar == len(row.entries):
        left, right = row.entries[row.bar - 1 : row.bar + 1]
        transcript.guess(
            "bar",
            "This is read as one row with a bar before b. For two rows, write a semicolon.",
            other=[Edit(left[-1].end, right[0].start, "; ")],
        )


def _has_dots_for_entries(row: Pieces) -> bool:
    """True if a row has ``...``, other than at the end of a decimal such as ``0.333...``."""
    for position, piece in enumerate(row):
        if kind_of(piece).startswith("..."):
            before = row[position - 1][-1]
            if not position or piece[0].space or before.kind != "number" or "." not in before.text:
                return True
    return False


def _require_plain_line_ends(transcript: Transcript, row: Pieces) -> None:
    """Refuse a row with Word's manual line break or a page break in it, which pass for spaces."""
    gaps = [
        Edit(left[-1].end, right[0].start, "\n")
        for left, right in pairwise(row)
        if "\v" in right[0].space or "\f" in right[0].space
    ]
    if gaps:
        raise transcript.error(
            "A row has a word processor's line or page break in it. Put ordinary line ends or "
            "semicolons between the rows.",
            gaps,
        )


def _dotted_bar_kinds(transcript: Transcript, rows: Sequence[Pieces]) -> set[str]:
    """Return the kind of ``:`` or ``⋮`` if it is a bar: once in every row, with spaces around."""
    kinds = set()
    for row in rows:
        places = [k for k, piece in enumerate(row) if kind_of(piece) in (":", "...")]
        if len(places) != 1 or not 0 < places[0] < len(row) - 1:
            return set()
        mark, following = row[places[0]][0], row[places[0] + 1][0]
        if mark.kind == ":" and not (mark.space and following.space):
            return set()
        if mark.kind == "..." and transcript.text_of([mark]) != _VERTICAL_DOTS:
            return set()
        kinds.add(mark.kind)
    return kinds if len(kinds) == 1 else set()


def cut_at_bars(transcript: Transcript, row: Pieces, cut: Cut, bar_kinds: frozenset[str]) -> CutRow:
    """Return the entries of a row, which `cut` finds on each side of its bar, if it has one."""
    bars = [piece[0] for piece in row if kind_of(piece) in bar_kinds]
    if not bars:
        return CutRow(cut(transcript, row), None)
    sides = split_pieces(transcript, row, bar_kinds)
    # Two bars that touch are one.
    doubled = {k for k, (a, b) in enumerate(pairwise(bars), 1) if a.end == b.start}
    sides = [side for k, side in enumerate(sides) if side or k not in doubled]
    if len(sides) > 2 and not (sides[0] or sides[-1]):  # The outer bars are the border.
        sides = sides[1:-1]
        if len(sides) > 2:
            return CutRow([entry_tokens(transcript, side) for side in sides], None)
        if len(sides) == 1 and sides[0] and not sides[0][0][0].space:
            _question_absolute_value(transcript, bars, cut(transcript, sides[0]))
    if len(sides) > 2:
        raise transcript.error(
            "a row has several bars. Write abs(x) for |x|, and one bar before b."
        )
    if len(sides) == 1:
        return CutRow(cut(transcript, sides[0]), None)
    if sides[1] and kind_of(sides[1][0]) == ",":
        transcript.use(sides[1].pop(0))
    left, right = (cut(transcript, side) for side in sides)
    if bars[0].kind == ":" and len(left) == 1:
        transcript.guess(
            "colon",
            "The colon is read as the bar before b, and not as a range, a ratio or the end of a "
            "label. Write | for the bar, or write the entries out.",
            same=[replace_tokens(bars, "|")],
        )
    return CutRow(left + right, len(left))


def _question_absolute_value(
    transcript: Transcript, bars: Tokens, entries: Sequence[Tokens]
) -> None:
    if len(entries) == 1:
        transcript.guess(
            "absolute value",
            f"The bars of {quoted(transcript.text_of(bars))} are read as the border of the matrix. "
            "For an absolute value, write abs(x).",
            other=[replace_tokens(bars[:1], "abs("), replace_tokens(bars[-1:], ")")],
        )


def _with_blank_triangle_filled(transcript: Transcript, rows: list[CutRow]) -> list[CutRow]:
    """Return the rows with zeros in the blank half of a triangle, if the layout shows that half."""
    steps = {len(below.entries) - len(above.entries) for above, below in pairwise(rows)}
    if steps not in ({1}, {-1}) or not all(row.entries and all(row.entries) for row in rows):
        return rows
    is_upper = steps == {-1}
    longest, shortest = (rows[0], rows[-1]) if is_upper else (rows[-1], rows[0])
    if is_upper:
        is_triangle = len(shortest.entries) == 1 or shortest.bar == 1
    else:
        is_triangle = len(shortest.entries) == 1 and len(rows) > 2 and longest.bar is None
    if not is_triangle or not _are_aligned(transcript, rows, longest, is_upper):
        return rows
    filled, edits = [], []
    for entries, bar in rows:
        count = len(longest.entries) - len(entries)
        # The zeros take the place of a neighbour, since they have none of their own.
        zeros = [[entries[0][0]._replace(kind="number", text="0")]] * count
        if is_upper:
            filled.append(CutRow(zeros + entries, None if bar is None else bar + count))
        else:
            filled.append(CutRow(entries + zeros, None))
            edits.append(Edit(entries[-1][-1].end, entries[-1][-1].end, " 0" * count))
    if is_upper:
        transcript.dropped.append("The blank below the diagonal is read as zeros.")
    else:
        transcript.guess(
            "triangle",
            "The blank above the diagonal is read as zeros. If this is half of a symmetric matrix, "
            "write it in full.",
            same=edits,
        )
    return filled


def _are_aligned(
    transcript: Transcript, rows: list[CutRow], longest: CutRow, at_right: bool
) -> bool:
    """True if each row has a line of its own, with its entries in the columns of the longest."""
    line_starts = [transcript.typed.rfind("\n", 0, row.entries[0][0].start) + 1 for row in rows]
    if len(set(line_starts)) < len(rows):
        return False
    spans = [
        [(entry[0].start - start, entry[-1].end - start) for entry in row.entries]
        for row, start in zip(rows, line_starts)
    ]
    columns = spans[rows.index(longest)]
    for row in spans:
        own_columns = columns[-len(row) :] if at_right else columns
        if any(a >= stop or b <= start for (a, b), (start, stop) in zip(row, own_columns)):
            return False
    return True
