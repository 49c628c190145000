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

_VECTORS_SHOWN = 6  # null vectors in a shortened family of solutions
_ENTRIES_PER_CHUNK = 4  # entries of a vector between the places where a line may break


def parameter_names(domain: Domain, number: int, unknowns: Iterable[object] = ()) -> list[str]:
    """Return `number` names t1, t2, ..., passing over those that the domain or the unknowns use."""
    taken = {symbol.name for symbol in domain.symbols()} | {
        function.__name__ for function in domain.functions()
    }
    taken.update(map(str, unknowns))
    return list(islice((name for k in count(1) if (name := f"t{k}") not in taken), number))


def solution_blocks(
    solutions: Solved, max_size: int | None = SHOWN, weights: str = "y"
) -> list[Block]:
    """Return the description of the solutions, or of the proof that there are none.

    `weights` is the letter that names the certificate.
    """
    blocks = (
        _family_blocks(solutions, max_size)
        if solutions.consistent
        else _inconsistency_blocks(solutions, max_size, weights)
    )
    return [*blocks, *proviso(solutions.conditions())]


def _shown_parameters(solutions: Solved, max_size: int | None) -> list[tuple[str, Store]]:
    """Return the name and the null vector of each parameter that is shown."""
    basis = store_of(solutions.nullspace).transposed()
    number = basis.shape[0] if max_size is None else min(basis.shape[0], _VECTORS_SHOWN)
    names = parameter_names(basis.domain, number, solutions.unknowns or ())
    return [(f"t_{name[1:]}", basis.take([k]).transposed()) for k, name in enumerate(names)]


def _family_blocks(solutions: Solved, max_size: int | None) -> list[Block]:
    """Return the description of a consistent system: x = particular + t1·v1 + …"""
    has_several_columns = solutions.rhs.shape[1] != 1
    parameters = _shown_parameters(solutions, max_size)
    kind = "integer " if solutions.is_integer else ""
    statement = f" has one {kind}solution."
    if solutions.freedom:
        free = counted(solutions.freedom, f"free {kind}parameter")
        statement = f" has a family of {kind}solutions, with {free}."
        if not solutions.rhs.domain.is_field:
            # Different values of the parameters can give one solution, so state the count.
            count_text = rational_text(cast(int, solutions.count))
            statement = f" has {count_text} solutions in {solutions.rhs.domain}."
        if has_several_columns:
            statement += " Each is a row, with an entry for each column of b."
    if solutions.unknowns is not None:
        return [
            Paragraph(subject(solutions), statement),
            Lines(_equations_by_unknown(solutions, max_size)),
        ]
    terms = [Math("X = " if has_several_columns else "x = ", grid(solutions.particular, max_size))]
    for name, vector in parameters:
        terms.append(
            Math("+ ", grid(vector, max_size), f"·{name}")
            if has_several_columns
            else Math(f"+ {name}·", grid(vector, max_size))
        )
    if len(parameters) < solutions.freedom:
        terms.append(Math("+ …"))
    return [Paragraph(subject(solutions), statement), Display(*terms, close=True)]


def subject(solutions: Solved) -> str | Math:
    """Return the words by which a sentence refers to the system."""
    return Math("A x = b") if solutions.unknowns is None else "The system"


def _equations_by_unknown(solutions: Solved, max_size: int | None) -> Iterator[Math]:
    """Yield an equation such as ``x = 1 − 2·t1`` for each unknown."""
    x, basis, unknowns = (
        solutions.particular,
        store_of(solutions.nullspace),
        solutions.unknowns or (),
    )
    names = parameter_names(basis.domain, solutions.freedom, unknowns)
    for i, unknown in enumerate(unknowns[:max_size]):
        terms: list[tuple[object, list[Item]]] = []
        if i in x.rows:
            terms.append((shown(x.domain, x.get(i, 0)), []))
        for k, a in sorted(basis.rows.get(i, {}).items()):
            terms.append((shown(basis.domain, a), [f"t_{names[k][1:]}"]))
        yield Math(variable(unknown), " = ", *combination(terms))
    if len(unknowns[:max_size]) < len(unknowns):
        yield Math("…")


def as_tuples(solutions: Solved) -> list[Math]:
    """Return the family of solutions as a line of tuples, in chunks between which it may break."""
    names: list[Item] = []
    for unknown in solutions.unknowns or ():
        names += [", ", variable(unknown)]
    left_side: list[Item] = ["(", *names[1:], ") = "] if names else ["x = "]
    null_terms: list[tuple[list[Item], Store]] = [
        ([f"+ {name}·"], vector) for name, vector in _shown_parameters(solutions, None)
    ]
    chunks = []
    for prefix, vector in [(left_side, solutions.particular), *null_terms]:
        values = vector.column_values()
        for start in range(0, len(values), _ENTRIES_PER_CHUNK):
            stop = start + _ENTRIES_PER_CHUNK
            opening: list[Item] = [*prefix, "("] if start == 0 else []
            closing = ")" if stop >= len(values) else ","
            chunks.append(Math(*opening, *commas(values[start:stop]), closing))
    return chunks


def _inconsistency_blocks(solutions: Solved, max_size: int | None, letter: str) -> list[Block]:
    """Return the proof that there is no solution, with the certificate named `letter`."""
    y = solutions.certificate.transposed()
    yb = y.times(solutions.rhs.over(y.domain)).simplified()
    product = Value(shown(yb.domain, yb.get(0, 0))) if yb.shape[1] == 1 else grid(yb, max_size)
    needed = [
        Math(Value(condition), " = 0") for condition in solutions.consistent_if() if condition != 1
    ]
    unless = [", unless ", *listed(needed)] if needed else []
    ending = ". This combination of the equations shows it:"
    left_side = Math(f"{letter} A = 0")
    if solutions.is_integer:
        unless = [" in integers"]
        ending = ". In this combination of the equations, only the left side is whole:"
        left_side = named(f"{letter} A", y.times(solutions.matrix), max_size)
    return [
        Paragraph(subject(solutions), " has no solution", *unless, ending),
        Display(named(letter, y, max_size), left_side, Math(f"{letter} b = ", product)),
    ]
