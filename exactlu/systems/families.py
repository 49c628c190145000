"""Solutions in words and formulas."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import count, islice
from typing import cast

from ..core.store import Store
from ..domains.domain import Domain
from ..errors import counted
from ..matrix.intake import store_of
from ..render.document import (
    SHOWN,
    Block,
    Display,
    Item,
    Lines,
    Math,
    Paragraph,
    Value,
    combination,
    commas,
    grid,
    listed,
    named,
    proviso,
    shown,
    variable,
)
from ..syntax.numerals import rational_text
from .solutions import Solved

_VECTORS_SHOWN = 6
_UNBROKEN = 4


def parameter_names(domain: Domain, number: int, unknowns: Iterable[object] = ()) -> list[str]:
    """t1, t2, ..., passing over names that are in use."""
    taken = {x.name for x in domain.symbols()} | {f.__name__ for f in domain.functions()}
    taken.update(map(str, unknowns))
    return list(islice((name for k in count(1) if (name := f"t{k}") not in taken), number))


def solution_blocks(found: Solved, most: int | None = SHOWN, weights: str = "y") -> list[Block]:
    """`weights` is the letter for the certificate."""
    blocks = _family(found, most) if found.consistent else _proof(found, most, weights)
    return [*blocks, *proviso(found.conditions())]


def _parameters(found: Solved, most: int | None) -> list[tuple[str, Store]]:
    """The name and the null vector of each parameter that is shown."""
    basis = store_of(found.nullspace).transposed()
    number = basis.shape[0] if most is None else min(basis.shape[0], _VECTORS_SHOWN)
    names = parameter_names(basis.domain, number, found.unknowns or ())
    return [(f"t_{name[1:]}", basis.take([k]).transposed()) for k, name in enumerate(names)]


def _family(found: Solved, most: int | None) -> list[Block]:
    """x = particular + t1·v1 + …"""
    several, parameters = found.rhs.shape[1] != 1, _parameters(found, most)
    kind = "integer " * found.is_integer
    has = f" has one {kind}solution."
    if found.freedom:
        free = counted(found.freedom, f"free {kind}parameter")
        has = f" has a family of {kind}solutions, with {free}."
        if not found.rhs.domain.is_field:  # where different values can give one solution
            has = f" has {rational_text(cast(int, found.count))} solutions in {found.rhs.domain}."
        if several:
            has += " Each is a row, with an entry for each column of b."
    if found.unknowns is not None:
        return [Paragraph(subject(found), has), Lines(_by_name(found, most))]
    terms = [Math("X = " if several else "x = ", grid(found.particular, most))]
    for t, v in parameters:
        terms.append(
            Math("+ ", grid(v, most), f"·{t}") if several else Math(f"+ {t}·", grid(v, most))
        )
    if len(parameters) < found.freedom:
        terms.append(Math("+ …"))
    return [Paragraph(subject(found), has), Display(*terms, close=True)]


def subject(found: Solved) -> str | Math:
    return Math("A x = b") if found.unknowns is None else "The system"


def _by_name(found: Solved, most: int | None) -> Iterator[Math]:
    """``x = 1 − 2·t1``, for each unknown."""
    x, basis, unknowns = found.particular, store_of(found.nullspace), found.unknowns or ()
    names = parameter_names(basis.domain, found.freedom, unknowns)
    for i, unknown in enumerate(unknowns[:most]):
        terms: list[tuple[object, list[Item]]] = (
            [(shown(x.domain, x.get(i, 0)), [])] if i in x.rows else []
        )
        for k, a in sorted(basis.rows.get(i, {}).items()):
            terms.append((shown(basis.domain, a), [f"t_{names[k][1:]}"]))
        yield Math(variable(unknown), " = ", *combination(terms))
    if len(unknowns[:most]) < len(unknowns):
        yield Math("…")


def as_tuples(found: Solved) -> list[Math]:
    """The family in a line of text, which may be broken after a vector or a few of its entries."""
    terms: list[tuple[list[Item], Store]] = [([f"+ {t}·"], v) for t, v in _parameters(found, None)]
    pieces = []
    names = [y for x in found.unknowns or () for y in (", ", variable(x))][1:]
    first: list[Item] = ["(", *names, ") = "] if names else ["x = "]
    for lead, vector in [(first, found.particular), *terms]:
        values = vector.column_values()
        for k in range(0, len(values), _UNBROKEN):
            end = ")" if k + _UNBROKEN >= len(values) else ","
            pieces.append(
                Math(*([] if k else [*lead, "("]), *commas(values[k : k + _UNBROKEN]), end)
            )
    return pieces


def _proof(found: Solved, most: int | None, letter: str) -> list[Block]:
    y = found.certificate.transposed()
    yb = y.times(found.rhs.over(y.domain)).simplified()
    product = Value(shown(yb.domain, yb.get(0, 0))) if yb.shape[1] == 1 else grid(yb, most)
    needed = [Math(Value(x), " = 0") for x in found.consistent_if() if x != 1]
    unless = [", unless ", *listed(needed)] if needed else []
    ending = ". This combination of the equations shows it:"
    left = Math(f"{letter} A = 0")
    if found.is_integer:
        unless, ending = (
            [" in integers"],
            ". In this combination of the equations, only the left side is whole:",
        )
        left = named(f"{letter} A", y.times(found.matrix), most)
    return [
        Paragraph(subject(found), " has no solution", *unless, ending),
        Display(named(letter, y, most), left, Math(f"{letter} b = ", product)),
    ]
