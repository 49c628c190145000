"""The comment lines in which an exactlu text file states its field, shape and assumptions.

# exactlu field: GF(7)
# exactlu shape: 0 4
# exactlu symbol: x positive=true
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any
from urllib.parse import quote, unquote

from ..core.store import Store
from ..domains.domain import Domain
from ..domains.field import domain_name_in_files
from ..errors import InputError, quoted
from .cells import Cells

AssumptionsByName = dict[str, dict[str, bool]]
_NOTE_LINE_PATTERN = re.compile(r'^"?[#%] exactlu (\w+): ([^\n]*)', re.MULTILINE)


class FileNotes:
    """The field, shape and assumptions that a file states in its comment lines.

    `field_name` is the field's name. `assumptions_by_kind` has the assumptions on each "symbol" and
    "function".
    """

    def __init__(self, text: str) -> None:
        self.field_name: str | None = None
        self.shape: tuple[int, int] | None = None
        self.assumptions_by_kind: dict[str, AssumptionsByName] = {"symbol": {}, "function": {}}
        for key, value in _NOTE_LINE_PATTERN.findall(text) if " exactlu " in text else ():
            value = value.strip(' \t\r,;"')
            if key == "field":
                self.field_name = value
            elif key == "shape" and re.fullmatch(r"[0-9]{1,18} [0-9]{1,18}", value):
                self.shape = (int(value.split()[0]), int(value.split()[1]))
            elif key in self.assumptions_by_kind and re.fullmatch(
                r"\S+( \w+=(true|false))*", value
            ):
                name, *facts = value.split()
                self.assumptions_by_kind[key][unquote(name)] = {
                    fact.split("=")[0]: fact.endswith("true") for fact in facts
                }
            else:
                raise InputError(
                    f"The note {quoted(f'{key}: {value}')} is damaged, or from a later exactlu. "
                    "Correct it, or upgrade."
                )

    def apply_to(self, cells: Cells) -> Cells:
        """Return `cells`, changed in place to have the stated field, assumptions and shape."""
        if self.field_name is not None:
            cells.set_field_by_name(self.field_name)
        cells.symbols, cells.functions = (
            self.assumptions_by_kind["symbol"],
            self.assumptions_by_kind["function"],
        )
        if self.shape is not None:
            cells.set_stated_shape(*self.shape)
        return cells


def stated_assumptions(domain: Domain) -> tuple[AssumptionsByName, AssumptionsByName]:
    """Return the stated assumptions of the domain's symbols, and of its undefined functions."""
    symbols = {x.name: dict(x._assumptions_orig or {}) for x in domain.symbols()}
    functions = {f.__name__: dict(f._kwargs) for f in domain.functions()}
    return _assumptions_worth_stating(symbols), _assumptions_worth_stating(functions)


def _assumptions_worth_stating(facts: dict[str, dict[str, Any]]) -> AssumptionsByName:
    """Return each name's true or false assumptions, without commutativity or empty entries."""
    stated: AssumptionsByName = {}
    for name, truths in facts.items():
        decided = {
            fact: bool(truth)
            for fact, truth in sorted(truths.items())
            if fact != "commutative" and truth is not None
        }
        if decided:
            stated[name] = decided
    return stated


def note_lines(matrix: Store, mark: str = "#", shape: bool = True) -> Iterator[str]:
    """Yield the comment lines that a matrix needs to be read back. A rational one needs none.

    `mark` begins a comment. With `shape`, the shape of an empty matrix is noted too.
    """
    domain = matrix.domain
    if (
        domain.characteristic or domain.is_never_enlarged
    ):  # without any symbols, which the entries show
        yield f"{mark} exactlu field: {domain_name_in_files(domain).partition(')')[0]})"
    if shape and 0 in matrix.shape:
        yield f"{mark} exactlu shape: {matrix.shape[0]} {matrix.shape[1]}"
    for key, named in zip(("symbol", "function"), stated_assumptions(domain)):
        for name, facts in named.items():
            stated = " ".join(f"{fact}={str(truth).lower()}" for fact, truth in facts.items())
            yield f"{mark} exactlu {key}: {quote(name, safe='')} {stated}"
