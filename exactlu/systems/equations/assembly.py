"""Assembles A and b from equations, whether they are text or SymPy's."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import partial
from itertools import chain, pairwise
from typing import Any, NamedTuple

from gmpy2 import mpq

from ...errors import InputError, quoted
from ...formats.cells import Cells
from ...formats.objects import is_row
from ...inference.entry_options import EntryOptions
from ...inference.values import is_expression
from ...matrix.argument_types import FieldLike
from ...syntax.characters import normalize_characters
from ...syntax.numerals import is_numeral
from ...syntax.parser import Node, parse
from ...syntax.tokens import Token, tokenize, with_depths
from ..system_text import natural_order
from .reading import equation_place, read_equations, stated_field
from .recognition import has_relation, is_sympy
from .tree_terms import ONE, ZERO, names_in, tree_terms

# Yields the terms of a side, given the side and its sign, as `tree_terms` does.
TermsOfSide = Callable[..., Iterable[tuple[int | None, object]]]


class System(NamedTuple):
    """The system A x = b, the names of x, its field, and what was left out of its text."""

    A: Cells
    b: Cells
    unknowns: tuple[Any, ...]
    field: FieldLike
    dropped: tuple[str, ...]


def items_of(data: Any) -> list[Any]:
    """Return the items of a sequence, an iterator or a SymPy matrix. Anything else is one item."""
    is_sequence = is_row(data) or hasattr(data, "__next__") or hasattr(data, "todok")
    return list(data) if is_sequence else [data]


def system_of(data: Any, unknowns: object = None, field: FieldLike = None) -> System:
    """Return the system that some equations state. Its unknowns are by default all their names."""
    items = items_of(data)
    listed = None if unknowns is None else _listed_unknowns(unknowns)
    texts = [item for item in items if isinstance(item, str)]
    symbols = (getattr(item, "free_symbols", ()) for item in items if texts)
    by_text, dropped = read_equations(
        texts, set(map(str, listed or ())), set(map(str, chain.from_iterable(symbols)))
    )
    field = stated_field(list(chain.from_iterable(by_text)), field)

    equations: list[Any] = []  # pairs of trees, and whatever was not text
    typed: list[str | None] = []
    remaining_texts = iter(by_text)
    for item in items:
        if not isinstance(item, str):
            equations.append(item)
            typed.append(None)
            continue
        for equation in next(remaining_texts):
            equations += pairwise(equation.sides)
            typed += [equation.typed] * (len(equation.sides) - 1)
    if not equations:
        raise InputError("There is no equation. Write some, such as '2x + 3y = 5, x - y = 1'.")

    def place(k: int, _column: int = 0) -> str:
        return equation_place(k, typed[k])

    options = EntryOptions(describe_position=place)
    pairs = options.map_locating_errors(
        lambda k: equations[k] if typed[k] else _sides(equations[k]), range(len(equations))
    )
    keys, rows = _unknowns_and_terms(pairs, listed, options)

    def cells(width: int, entries: list[tuple[tuple[int, int], object]]) -> Cells:
        values = [value for _, value in entries]
        positions = [position for position, _ in entries]
        return Cells(
            (len(rows), width),
            values,
            positions,
            symbols_are_declared=True,
            describe_position=place,
        )

    A = [((i, j), c) for i, row in enumerate(rows) for j, c in row if j is not None]
    b = [((i, 0), c) for i, row in enumerate(rows) for j, c in row if j is None]
    return System(cells(len(keys), A), cells(1, b), keys, field, dropped)


def _listed_unknowns(unknowns: Any) -> tuple[Any, ...]:
    """Return the unknowns that the caller named, in a text or in a sequence."""
    items = items_of(unknowns)
    for item in items:
        is_name = isinstance(item, str) and item and not is_numeral(item)
        if not (is_name or is_sympy(item)) or has_relation(item):
            raise InputError(
                f"{quoted(repr(item))} cannot be an unknown. Beside equations, give the names or the "
                "symbols of the unknowns, in a sequence."
            )
    return _names_in_list(unknowns) if isinstance(unknowns, str) else tuple(items)


def _names_in_list(text: str) -> tuple[str, ...]:
    """Return the names in a text such as ``x y``, ``[x, y]`` or ``q(t), `a b```."""
    text = text.strip(" []{}")
    words: list[list[Token]] = [[]]
    for token, depth in with_depths(tokenize(text, plain_letters=True)):
        is_separator = not depth and token.kind in (",", ";", "\n")
        if is_separator or (not depth and token.space and token.kind != ")"):
            words.append([])
        if not is_separator:
            words[-1].append(token)
    names = []
    for word in filter(None, words):
        name = normalize_characters(text[word[0].start : word[-1].end])
        if is_numeral(name):
            raise InputError(
                f"{quoted(name)} cannot be an unknown. Give the names of the unknowns."
            )
        names.append(word[0].text if len(word) == 1 else name)
    return tuple(names)


def _sides(equation: Any) -> tuple[Any, Any]:
    """Return the sides of an equation that is not text. An expression is to equal zero."""
    if is_sympy(equation) and getattr(equation, "is_Equality", False):
        if not any(getattr(side, "is_Matrix", False) for side in equation.args):
            return equation.lhs, equation.rhs
    elif is_sympy(equation) and type(equation).__name__ in ("BooleanTrue", "BooleanFalse"):
        return ZERO, ZERO if equation else ONE  # SymPy has decided it
    elif is_expression(equation) and not equation.is_Matrix:
        return equation, ZERO
    elif isinstance(equation, int | Fraction) and not isinstance(equation, bool):
        return Node("number", mpq(equation)), ZERO
    raise InputError(
        f"{quoted(str(equation))} is no equation between scalars. Write text such as 'x + y = 1', "
        "Eq(x + y, 1) in place of ==, or an expression that equals zero."
    )


def _unknowns_and_terms(
    pairs: list[tuple[Any, Any]], listed: tuple[Any, ...] | None, options: EntryOptions
) -> tuple[tuple[Any, ...], list[list[tuple[int | None, object]]]]:
    """Return the unknowns, and the terms of each equation. SymPy is used only where it must be."""
    trees = [side for pair in pairs for side in pair if isinstance(side, Node)]
    names = names_in(trees)
    are_names = all(isinstance(x, str) and (x in names or "(" not in x) for x in listed or ())
    terms: TermsOfSide
    if len(trees) == 2 * len(pairs) and are_names:
        keys = tuple(sorted(names, key=natural_order)) if listed is None else listed
        columns = {name: j for j, name in enumerate(keys)}
        distinct_count, terms = len(columns), partial(tree_terms, columns=columns)
    else:
        from .sympy_terms import TermCollector, atoms_in, match_unknowns

        to_sympy = _sympy_converter(pairs, listed or ())
        pairs = options.map_locating_errors(lambda p: (to_sympy(p[0]), to_sympy(p[1])), pairs)
        atoms = atoms_in(chain.from_iterable(pairs))
        keys = tuple(sorted(atoms, key=natural_order)) if listed is None else listed
        collector = TermCollector(match_unknowns(keys, atoms, lambda text: to_sympy(parse(text))))
        distinct_count, terms = len(collector.columns), collector.side
    if not keys:
        raise InputError("There is no unknown. Give the unknowns names such as x, y or x1, x2.")
    if distinct_count < len(keys):
        raise InputError("An unknown is given twice. Name each unknown once.")
    return keys, options.map_locating_errors(
        lambda pair: [*terms(pair[0], sign=1), *terms(pair[1], sign=-1)], pairs
    )


def _sympy_converter(pairs: list[tuple[Any, Any]], listed: tuple[Any, ...]) -> Callable[[Any], Any]:
    """Return a function from a side to SymPy, by which a typed name is the symbol of that name."""
    from ...inference.names import NameScope
    from .sympy_terms import atoms_in

    sides = list(chain.from_iterable(pairs))
    trees = [side for side in sides if isinstance(side, Node)]
    atoms = atoms_in(filter(is_sympy, [*sides, *listed]))
    scope = NameScope([*trees, *atoms], EntryOptions(symbols_are_declared=True))
    for name in map(str, listed):
        scope.constants.pop(name, None)

    def to_sympy(side: Any) -> Any:
        try:
            return scope.tree_to_expression(side) if isinstance(side, Node) else side
        except ZeroDivisionError:
            raise InputError("it divides by zero. Correct the denominator.") from None

    return to_sympy
