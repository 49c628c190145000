"""The description from which every rendering is made.

A `str` inside `Math` is our own notation: ``R_1`` has a subscript, and signs such as ← and ᵀ stand
for themselves. What comes from a user is only ever a `Value` or the cell of a `Grid`.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, cast

from ..core.store import Store
from ..domains.domain import Domain
from ..domains.ring import Element
from ..inference.values import is_expression, value_text
from ..runtime.memory import require_laid_out

SHOWN = 20  # a matrix with more rows or columns than this is shortened ...
_HEAD, _TAIL = 6, 3  # ... to its first and last few
_LONGEST_NAME = 40
PIVOT, MULTIPLIER = "pivot", "multiplier"  # the styles of marked cells
GAP = "\u2003"  # a wide space in a formula
SUBSCRIPT = re.compile("[₀-₉]+(?:,[₀-₉]+)*")
_LOWERED, RAISED = (
    str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"),
    str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789"),
)


@dataclass(frozen=True)
class Value:
    """A scalar. As a `factor` of a product, it gets brackets if it needs them."""

    value: object
    factor: bool = False


class Name(str):
    """A user's name for an unknown, which is set as a symbol is."""


class Notation(str):
    """Our own notation, as the cell of a `Grid`."""


class Decimals(str):
    """The text of a rounded value."""


@dataclass(frozen=True)
class Grid:
    """A matrix of values, in which None marks a gap. `bar` counts the columns before a rule.

    `marks` has the style of some cells, and `changed` the rows and the columns that a step has changed.
    """

    rows: Sequence[Sequence[object]]
    shape: tuple[int, int]
    bar: int | None = None
    marks: Mapping[tuple[int, int], str] = field(default_factory=dict)
    changed: tuple[Collection[int], Collection[int]] = ((), ())
    is_determinant: bool = False

    def is_changed(self, i: int, j: int) -> bool:
        return i in self.changed[0] or j in self.changed[1]

    @property
    def is_whole(self) -> bool:
        """Whether the rows show the shape."""
        return 0 not in self.shape and not any(x is None for row in self.rows for x in row)


@dataclass(frozen=True)
class Over:
    """A quotient."""

    top: Sequence[str | Value]
    bottom: object


Item = str | Value | Grid | Over


class Math:
    def __init__(self, *items: Item) -> None:
        self.items = items


class Paragraph:
    def __init__(self, *parts: str | Math) -> None:
        self.parts = parts


class Legend(Paragraph):
    """What the marks in a matrix mean. Plain text has other marks, and so other words."""

    def __init__(self, typeset: str, plain: str) -> None:
        super().__init__(typeset)
        self.plain = Paragraph(plain)


class Display:
    """Formulas on a line of their own, side by side where they fit. The terms of one are `close`."""

    def __init__(self, *formulas: Math, close: bool = False) -> None:
        self.formulas, self.close = formulas, close


class Lines:
    """Formulas one below the other."""

    def __init__(self, formulas: Iterable[Math]) -> None:
        self.formulas = list(formulas)


class Assignments(Lines):
    """The names that the formulas in other blocks use."""


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Sequence[Paragraph]]


Block = Paragraph | Display | Lines | Heading | Table


def shown(domain: Domain, a: Element) -> object:
    """What is printed for an element: its value or, from a user's field, its text."""
    return domain.to_value(a) if domain.is_built_in else domain.to_text(a)


def grid(matrix: Store, most: int | None = SHOWN, bar: int | None = None) -> Grid:
    """A matrix for showing, shortened if it has more than `most` rows or columns."""
    kept = [
        None if most is None or size <= most else [*range(_HEAD), *range(size - _TAIL, size)]
        for size in matrix.shape
    ]
    m, n = (size if lines is None else len(lines) for size, lines in zip(matrix.shape, kept))
    require_laid_out(m, n, 100, "Write it as .mtx, or use --format json --sparse.")
    rows = (
        matrix.take(*kept).shown(lambda a: shown(matrix.domain, a)) if 0 not in matrix.shape else []
    )
    if kept[1] and rows:
        bar = bar and max(0, bar - matrix.shape[1] + _HEAD + _TAIL + 1)
        rows = [[*row[:_HEAD], None, *row[_HEAD:]] for row in rows]
    if kept[0] and rows:
        rows.insert(_HEAD, [None] * len(rows[0]))
    return Grid(rows, matrix.shape, bar if rows else None)


def marked(
    shown: Grid,
    marks: Mapping[tuple[int, int], str],
    rows: Collection[int] = (),
    cols: Collection[int] = (),
) -> Grid:
    """With marks, and changed lines, that are given by their places in the whole matrix."""
    widths = len(shown.rows), len(shown.rows[0]) if shown.rows else 0
    down, across = (
        {k: k for k in range(whole)}
        if kept == whole
        else {k: k for k in range(_HEAD)} | {whole - k: kept - k for k in range(1, _TAIL + 1)}
        for whole, kept in zip(shown.shape, widths)
    )
    places = {(down[i], across[j]): x for (i, j), x in marks.items() if i in down and j in across}
    changed = {down[i] for i in rows if i in down}, {across[j] for j in cols if j in across}
    return replace(shown, marks=places, changed=changed)


def indexed(letter: str, *indices: int) -> str:
    """``l₃₁``, for indices that are counted from 0."""
    return letter + ("," if max(indices) > 8 else "").join(str(k + 1) for k in indices).translate(
        _LOWERED
    )


def quotient(top: Sequence[Item], bottom: object) -> list[Item]:
    """One line over another, unless that would be a fraction of fractions."""
    values = [bottom, *(x.value for x in top if isinstance(x, Value))]
    if not any("/" in value_text(x) or "**-" in value_text(x) for x in values):
        return [Over(cast("list[str | Value]", top), bottom)]
    above = (
        [replace(top[0], factor=True)]
        if len(top) == 1 and isinstance(top[0], Value)
        else ["(", *top, ")"]
    )
    below = Value(bottom, factor=True)
    is_product = "*" in value_text(bottom) and not needs_brackets(
        value_text(bottom).replace("/", "*")
    )
    return [*above, " ÷ ", *(["(", Value(bottom), ")"] if is_product else [below])]


def named(name: str, matrix: Store, most: int | None = SHOWN) -> Math:
    return Math(f"{name} = ", grid(matrix, most))


def spoken(*parts: str | Math) -> list[str | Math]:
    """Our own words, in which notation stands between dollar signs."""
    found: list[str | Math] = []
    for part in parts:
        pieces = enumerate(part.split("$")) if isinstance(part, str) else [(0, part)]
        found += [Math(x) if k % 2 and isinstance(x, str) else x for k, x in pieces if x]
    return found


def prose(*parts: str | Math) -> Paragraph:
    return Paragraph(*spoken(*parts))


def listed(parts: Sequence[str | Math], last: str = " and ", joint: str = ", ") -> list[str | Math]:
    """``a, b and c``."""
    joined: list[str | Math] = []
    for k, part in enumerate(parts):
        joined += [last if k == len(parts) - 1 else joint, part] if k else [part]
    return joined


def commas(values: Sequence[object]) -> list[str | Value]:
    """The items of ``1, 2, 3`` in a formula."""
    items: list[str | Value] = []
    for value in values:
        items += [", ", Value(value)]
    return items[1:]


def variable(unknown: object) -> Value:
    return Value(Name(unknown) if isinstance(unknown, str) else unknown)


def combination(terms: Iterable[tuple[Any, Sequence[Item]]]) -> list[Item]:
    """``2·x − y + 3``, from each coefficient and what it multiplies, as a person writes it."""
    items: list[Item] = []
    for value, rest in terms:
        if is_expression(value):
            negative = not value.is_Add and value.could_extract_minus_sign()
        else:
            negative = not isinstance(value, str) and value < 0
        negative = negative and bool(items or rest)
        size = -value if negative else value
        items.append((" − " if negative else " + ") if items else "−" * negative)
        if not rest:
            items.append(Value(size, factor=len(items) > 1 and is_expression(size) and size.is_Add))
        else:
            items += rest if size == 1 else [Value(size, factor=True), "·", *rest]
    return [x for x in items if x != ""] or ["0"]


def proviso(conditions: Sequence[object], opening: str = "Provided ") -> list[Block]:
    """The line that says where a result holds, if it does not everywhere."""
    if not conditions:
        return []
    return [Paragraph(opening, *listed([Math(Value(x), " ≠ 0") for x in conditions]), ".")]


def size(matrix: Store) -> str:
    """``3×4``."""
    return f"{matrix.shape[0]}×{matrix.shape[1]}"


def field_name(domain: Domain) -> str:
    """The name of a field, with a long list of generators left out."""
    name = str(domain)
    if len(name) <= _LONGEST_NAME or not domain.is_built_in or domain.order:
        return name
    return f"{name[: name.index(')') + 1] if domain.characteristic else 'QQ'}(...)"


def needs_brackets(text: str) -> bool:
    """Whether the text of a value needs them as a factor."""
    depth = 0
    for character in text:
        depth += (character == "(") - (character == ")")
        if not depth and character in "+-/":
            return True
    return False
