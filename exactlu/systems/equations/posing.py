"""A system of equations in any of its spellings, to the cells of A and b."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import chain
from typing import Any, NamedTuple

from gmpy2 import mpq

from ...errors import InputError, quoted
from ...formats.cells import Cells
from ...formats.objects import is_row
from ...inference.entry_options import EntryOptions
from ...inference.values import is_expression
from ...syntax.characters import QUOTED_NAME, normalize_characters, unquote_name
from ...syntax.numerals import is_numeral
from ...syntax.parser import Node, parse
from .typed import names_in, require_one_name, tree_terms

_ZERO, _ONE = Node("number", mpq(0)), Node("number", mpq(1))


class System(NamedTuple):
    A: Cells
    b: Cells
    unknowns: tuple[Any, ...]


def _is_sympy(value: object) -> bool:
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, sympy.Basic | sympy.MatrixBase)


def _is_sequence(value: object) -> bool:
    return is_row(value) or hasattr(value, "__next__") or hasattr(value, "todok")


def is_equations(data: Any, named: bool, b_needed: bool) -> bool:
    """`named` says that unknowns were given, and `b_needed` that nothing else can give a b."""
    if isinstance(data, str):
        if "=" not in data and data.isascii():
            return named
        from ...formats.pasted.equations import is_system

        return named or is_system(data, b_needed)
    if isinstance(data, list | tuple):
        if not data or isinstance(data[0], list):
            return named and not data
        return not any(map(is_row, data)) and any(
            isinstance(x, str | bool) or (_is_sympy(x) and not x.is_Number) for x in data
        )
    if _is_sympy(data) and getattr(data, "is_Matrix", False):
        return named and 1 in data.shape
    return _is_sympy(data) and (
        getattr(data, "is_Equality", False) or (named and is_expression(data))
    )


def _listed(unknowns: Any) -> tuple[Any, ...]:
    if isinstance(unknowns, str):
        from ...formats.pasted.splitting import split

        words = filter(None, split(normalize_characters(unknowns).strip(" []{}"), r"[\s,;]+"))
        found = tuple(unquote_name(x) if re.fullmatch(QUOTED_NAME, x) else x for x in words)
    else:
        found = tuple(unknowns) if _is_sequence(unknowns) else (unknowns,)
    for x in found:
        if not (_is_sympy(x) or (isinstance(x, str) and x and not is_numeral(x))):
            raise InputError(
                f"{quoted(repr(x))} cannot be an unknown. Beside equations, give the names or the "
                "symbols of the unknowns, in a sequence."
            )
    return found


def _natural(name: object) -> list[tuple[str, int, str]]:
    """x2 comes before x10."""
    return [
        (word, len(n.lstrip("0")), n.lstrip("0"))
        for word, n in re.findall(r"(\D*)(\d*)", str(name))
    ]


def _sides(equation: Any) -> tuple[Any, Any]:
    if isinstance(equation, str):
        from ...formats.pasted.equations import sides

        return sides(equation)
    if _is_sympy(equation) and getattr(equation, "is_Equality", False):
        if not any(getattr(x, "is_Matrix", False) for x in equation.args):
            return equation.lhs, equation.rhs
    elif _is_sympy(equation) and type(equation).__name__ in ("BooleanTrue", "BooleanFalse"):
        return _ZERO, _ZERO if equation else _ONE  # SymPy has decided it
    elif is_expression(equation) and not equation.is_Matrix:
        return equation, _ZERO
    elif isinstance(equation, int | Fraction) and not isinstance(equation, bool):
        return Node("number", mpq(equation)), _ZERO
    raise InputError(
        f"{quoted(str(equation))} is no equation between scalars. Write text such as 'x + y = 1', "
        "Eq(x + y, 1) in place of ==, or an expression that equals zero."
    )


def system_of(data: Any, unknowns: object = None) -> System:
    from ...formats.pasted.equations import (
        equation_texts,
        exponent_letters,
        require_plain_exponents,
    )

    items = list(data) if _is_sequence(data) else [data]
    given = None if unknowns is None else _listed(unknowns)
    stated = set(map(str, given or ()))
    texts = iter(equation_texts([x for x in items if isinstance(x, str)], stated))
    equations = [y for x in items for y in (next(texts) if isinstance(x, str) else [x])]
    if not equations:
        raise InputError("There is no equation. Write some, such as '2x + 3y = 5, x - y = 1'.")
    each = EntryOptions(describe_position=lambda k: _place(k, equations[k])).map_locating_errors
    pairs = each(_sides, equations)
    trees = [[x for x in pair if isinstance(x, Node)] for pair in pairs]
    names = names_in(chain.from_iterable(trees))
    known = names | stated
    if any(isinstance(x, str) for x in equations):
        known |= {str(s) for x in equations for s in getattr(x, "free_symbols", ())}
    letters = exponent_letters(known)

    def check(k: int) -> None:
        if isinstance(equations[k], str):
            require_plain_exponents(equations[k], known, letters)
            require_one_name(trees[k], names if given is None else stated, stated)

    each(check, range(len(pairs)))
    is_text = sum(map(len, trees)) == 2 * len(pairs)
    terms: Callable[[Any, int], Iterable[tuple[int | None, object]]]
    if is_text and all(isinstance(x, str) and (x in names or "(" not in x) for x in given or ()):
        keys = tuple(sorted(names, key=_natural)) if given is None else given
        columns = {name: j for j, name in enumerate(keys)}
        distinct, terms = len(columns), lambda side, sign: tree_terms(side, columns, sign)
    else:
        keys, distinct, terms = _by_sympy(pairs, given, each)
    if distinct < len(keys) or not keys:
        fault = "An unknown is given twice" if keys else "There is no unknown"
        raise InputError(f"{fault}. Name each unknown once.")
    rows = each(lambda pair: [*terms(pair[0], 1), *terms(pair[1], -1)], pairs)

    def cells(width: int, entries: list[tuple[tuple[int, int], object]]) -> Cells:
        values, places = [x for _, x in entries], [place for place, _ in entries]
        found = Cells((len(rows), width), values, places, symbols_are_declared=True)
        found.describe_position = lambda i, _: _place(i, equations[i])
        return found

    A = [((i, j), c) for i, row in enumerate(rows) for j, c in row if j is not None]
    b = [((i, 0), c) for i, row in enumerate(rows) for j, c in row if j is None]
    return System(cells(len(keys), A), cells(1, b), keys)


def _place(k: int, equation: object) -> str:
    return f"equation {k + 1}" + (f", {quoted(equation)}" if isinstance(equation, str) else "")


def _by_sympy(
    pairs: list[Any], given: tuple[Any, ...] | None, each: Callable[..., list[Any]]
) -> tuple[tuple[Any, ...], int, Callable[[Any, int], Iterable[tuple[int | None, object]]]]:
    """The unknowns, how many differ, and the terms of a side. Text in `pairs` becomes SymPy's."""
    from ...inference.names import NameScope
    from .expressions import Linear, atoms_in, matched

    typed = [x for pair in pairs for x in pair if isinstance(x, Node)]
    own = [x for x in (*chain.from_iterable(pairs), *(given or ())) if _is_sympy(x)]
    names = NameScope([*typed, *atoms_in(own)], EntryOptions(symbols_are_declared=True))
    for name in map(str, given or ()):
        names.constants.pop(name, None)

    def expression(side: Any) -> Any:
        try:
            return names.tree_to_expression(side) if isinstance(side, Node) else side
        except ZeroDivisionError:
            raise InputError("it divides by zero. Correct the denominator.") from None

    pairs[:] = each(lambda pair: tuple(map(expression, pair)), list(pairs))
    atoms = atoms_in(chain.from_iterable(pairs))
    keys = tuple(sorted(atoms, key=_natural)) if given is None else given
    linear = Linear(matched(keys, atoms, lambda text: expression(parse(text))))
    return keys, len(linear.columns), linear.side
