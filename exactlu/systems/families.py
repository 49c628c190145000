"""Solutions in words and formulas."""

from __future__ import annotations

from itertools import count, islice

from ..core.store import Store
from ..domains.domain import Domain
from ..errors import counted
from ..matrix.intake import store_of
from ..render.document import (
    SHOWN,
    Block,
    Display,
    Math,
    Paragraph,
    Value,
    commas,
    grid,
    listed,
    named,
    proviso,
    shown,
)
from .solutions import Solutions

_VECTORS_SHOWN = 6
_UNBROKEN = 4


def parameter_names(domain: Domain, number: int) -> list[str]:
    """t1, t2, ..., passing over names that are in use."""
    taken = {x.name for x in domain.symbols()} | {f.__name__ for f in domain.functions()}
    return list(islice((name for k in count(1) if (name := f"t{k}") not in taken), number))


def solution_blocks(found: Solutions, most: int | None = SHOWN, weights: str = "y") -> list[Block]:
    """`weights` is the letter for the certificate."""
    blocks = _family(found, most) if found.consistent else _proof(found, most, weights)
    return [*blocks, *proviso(found.conditions())]


def _parameters(found: Solutions, most: int | None) -> list[tuple[str, Store]]:
    """The name and the null vector of each parameter that is shown."""
    basis = store_of(found.nullspace).transposed()
    number = basis.shape[0] if most is None else min(basis.shape[0], _VECTORS_SHOWN)
    names = parameter_names(basis.domain, number)
    return [(f"t_{name[1:]}", basis.take([k]).transposed()) for k, name in enumerate(names)]


def _family(found: Solutions, most: int | None) -> list[Block]:
    """x = particular + t1·v1 + …"""
    several, parameters = found.rhs.shape[1] != 1, _parameters(found, most)
    has = " has one solution."
    if found.freedom:
        has = f" has a family of solutions, with {counted(found.freedom, 'free parameter')}."
        if several:
            has += " Each is a row, with an entry for each column of b."
    terms = [Math("X = " if several else "x = ", grid(found.particular, most))]
    for t, v in parameters:
        terms.append(
            Math("+ ", grid(v, most), f"·{t}") if several else Math(f"+ {t}·", grid(v, most))
        )
    if len(parameters) < found.freedom:
        terms.append(Math("+ …"))
    return [Paragraph(Math("A x = b"), has), Display(*terms, close=True)]


def as_tuples(found: Solutions) -> list[Math]:
    """The family in a line of text, which may be broken after a vector or a few of its entries."""
    terms = [(f"+ {t}·", v) for t, v in _parameters(found, None)]
    pieces = []
    for lead, vector in [("x = ", found.particular), *terms]:
        values = vector.column_values()
        for k in range(0, len(values), _UNBROKEN):
            end = ")" if k + _UNBROKEN >= len(values) else ","
            pieces.append(Math("" if k else f"{lead}(", *commas(values[k : k + _UNBROKEN]), end))
    return pieces


def _proof(found: Solutions, most: int | None, letter: str) -> list[Block]:
    y = found.certificate.transposed()
    yb = y.times(found.rhs.over(y.domain)).simplified()
    product = Value(shown(yb.domain, yb.get(0, 0))) if yb.shape[1] == 1 else grid(yb, most)
    needed = [Math(Value(x), " = 0") for x in found.consistent_if() if x != 1]
    unless = [", unless ", *listed(needed)] if needed else []
    ending = ". This combination of the equations shows it:"
    return [
        Paragraph(Math("A x = b"), " has no solution", *unless, ending),
        Display(named(letter, y, most), Math(f"{letter} A = 0"), Math(f"{letter} b = ", product)),
    ]
