"""The JSON form of matrices and results. Version 2 adds the steps of long formulas to version 1."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Mapping
from operator import attrgetter
from typing import Any, cast

from ..core.store import Store
from ..domains.domain import Domain
from ..domains.field import stored_name
from ..domains.ring import Element
from ..errors import InputError, located, quoted
from ..inference.values import value_text
from ..runtime.limiting import passed, require_shape
from ..runtime.memory import require_laid_out
from ..syntax.parser import Node, parse
from .cells import Cells, from_rows
from .notes import assumptions
from .objects import is_row

_VERSIONS = ("1", "2")
IS_JSON = re.compile(r'\s*\{\s*"')
_MATRICES = (
    "matrix",
    "inverse",
    "rref",
    "pinv",
    "columnspace",
    "solution",
    "result",
    "particular",
    "nullspace",
    "left_nullspace",
    *"PLDUQ",
)


class _Formula:
    text = ""

    def __init__(self, element: Element) -> None:
        self.element = element


class Encoder:
    """Turns the values of one result, all in `domain`, into what `json.dumps` takes."""

    def __init__(self, domain: Domain, sparse: bool = False) -> None:
        self.domain, self.sparse = domain, sparse
        self.names = [symbol.name for symbol in domain.symbols()]
        self._formulas: list[_Formula] = []

    def value(self, value: object) -> object:
        if self.domain.is_expanded:
            return value_text(value, self.names)
        return self._later(self.domain.convert(value))

    def _later(self, a: Element) -> _Formula:
        self._formulas.append(formula := _Formula(a))
        return formula

    def _steps(self) -> list[list[str]] | None:
        """Gives each formula its text, which is nested if all are short."""
        from ..symbolic.formulas.formula_field import Formulas
        from ..symbolic.formulas.program import Program, is_short

        domain, elements = (
            cast(Formulas, self.domain),
            [cast(int, x.element) for x in self._formulas],
        )
        program = (
            None if is_short(domain.graph, elements) else Program(domain.graph, elements, True)
        )
        declared = set(self.names)
        for formula, a in zip(self._formulas, elements):
            formula.text = (
                program.text(a, declared) if program else value_text(domain.to_value(a), declared)
            )
        return program.lines(declared) if program else None

    def values(self, found: Iterable[object] | None) -> list[object] | None:
        return None if found is None else list(map(self.value, found))

    def matrix(self, matrix: Store) -> object:
        def show(a: Element) -> object:
            if self.domain.is_expanded:
                return matrix.domain.to_text(a, self.names)
            return self.value(matrix.domain.to_value(a)) if is_foreign else self._later(a)

        is_foreign = matrix.domain.ambient != self.domain.ambient
        if not self.sparse and matrix.shape[0]:
            require_laid_out(*matrix.shape, 30, "Use --sparse, which lists only the nonzeros.")
            return matrix.shown(show)
        entries = [[i, j, show(a)] for i, j, a in matrix.entries()]
        return {"shape": list(matrix.shape), "entries": entries}

    def document(self, content: Mapping[str, object]) -> str:
        """One object, with each row of a matrix on a line of its own."""
        steps = self._steps() if self._formulas else None
        head: dict[str, Any] = {
            "version": 1 if steps is None else 2,
            "field": stored_name(self.domain),
            "symbols": self.names,
        }
        for key, facts in zip(("assumptions", "function_assumptions"), assumptions(self.domain)):
            if facts:
                head[key] = facts
        return _dumped(head | ({} if steps is None else {"steps": steps}) | {**content}, "") + "\n"


def needs_steps(matrix: Store) -> bool:
    """True if the entries are too long to be written nested, so that only version 2 holds them."""
    if matrix.domain.is_expanded:
        return False
    from ..symbolic.formulas.formula_field import Formulas
    from ..symbolic.formulas.program import is_short

    return not is_short(
        cast(Formulas, matrix.domain).graph, cast("list[int]", [*matrix.elements()])
    )


def _dumped(value: object, indent: str) -> str:
    inner = indent + " "
    if isinstance(value, dict) and value:
        lines, brackets = [f"{json.dumps(k)}: {_dumped(v, inner)}" for k, v in value.items()], "{}"
    elif isinstance(value, list) and value and isinstance(value[0], list | dict):
        lines, brackets = [_dumped(item, inner) for item in value], "[]"
    else:
        return json.dumps(value, default=attrgetter("text"))
    return f"{brackets[0]}\n{inner}" + f",\n{inner}".join(lines) + f"\n{indent}{brackets[1]}"


def read_json(text: str) -> Cells:
    """The one matrix in a document. Numbers stay text, and so exact."""
    try:
        document = json.loads(text, parse_int=str, parse_float=str, parse_constant=str)
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}: the JSON is damaged ({error.msg}). Correct it, or write it again."
        ) from None
    except RecursionError:
        raise passed("depth", "the JSON is nested too deeply for Python") from None
    return from_document(document)


def from_document(document: Mapping[str, Any]) -> Cells:
    if (version := str(document.get("version", 1)).removesuffix(".0")) not in _VERSIONS:
        raise InputError(
            f"The JSON has version {quoted(str(document['version']))}, and this exactlu reads versions "
            f"{' and '.join(_VERSIONS)}. Upgrade exactlu."
        )
    keys = [key for key in _MATRICES if document.get(key) is not None]
    if "matrix" in keys or ("particular" in keys and not _has_entries(document.get("nullspace"))):
        keys = keys[:1]
    if "entries" not in document and not keys:
        raise InputError(
            'The dict or JSON object has no "matrix". Give a list of rows, or use Matrix.from_entries '
            "for entries that are keyed by place."
        )
    if "entries" not in document and len(keys) > 1:
        raise InputError(
            f"The JSON holds several matrices, {', '.join(keys)}. Load it with json.load and say "
            'which to take, as in Matrix({**document, "matrix": document["L"]}).'
        )
    cells = _matrix(document if "entries" in document else document[keys[0]])
    if version == "2":
        cells.steps = _steps(document.get("steps"))
    return _described(cells, document)


def _steps(steps: object) -> list[tuple[str, Node]]:
    if not isinstance(steps, list) or not all(
        isinstance(x, list) and list(map(type, x)) == [str, str] and x[0].isidentifier()
        for x in steps
    ):
        raise InputError('In version 2, "steps" is a list of [name, formula]. Correct it.')
    found = []
    for name, text in steps:
        try:
            found.append((name, parse(text)))
        except InputError as error:
            raise located(error, f"In the step {quoted(name)}") from None
    return found


def _described(cells: Cells, document: Mapping[str, Any]) -> Cells:
    name, names = document.get("field"), document.get("symbols", [])
    tables = [document.get(key, {}) for key in ("assumptions", "function_assumptions")]
    if not (
        isinstance(name, str | None)
        and isinstance(names, list)
        and all(isinstance(x, str) for x in names)
        and all(
            isinstance(t, dict) and all(isinstance(x, dict) for x in t.values()) for t in tables
        )
    ):
        raise InputError(
            'In the JSON, "field" must be text and "symbols" a list of names. Correct them.'
        )
    cells.name_field(name or "QQ")
    cells.symbols = {x: tables[0].get(x, {}) for x in names}
    cells.functions, cells.declared = tables[1], "symbols" in document
    return cells


def _has_entries(matrix: object) -> bool:
    return bool(
        matrix.get("entries")
        if isinstance(matrix, dict)
        else isinstance(matrix, list) and any(matrix)
    )


def _matrix(data: Any) -> Cells:
    if isinstance(data, list):
        return from_rows(data if all(map(is_row, data)) else [[x] for x in data])
    try:
        m, n = (_count(size) for size in data["shape"])
        positions = [(_count(i), _count(j)) for i, j, _ in data["entries"]]
    except (KeyError, TypeError, ValueError):
        raise InputError(
            'A matrix in JSON is a list of rows, or has "shape": [m, n] and "entries": '
            "[[row, column, value], ...]. Correct it."
        ) from None
    require_shape(m, n)
    for i, j in positions:
        if i >= m or j >= n:
            raise InputError(f"The entry at [{i}, {j}] is outside the shape {m}×{n}. Count from 0.")
    return Cells((m, n), [entry[2] for entry in data["entries"]], positions)


def _count(value: str | int) -> int:
    if not str(value).isdigit():
        raise ValueError(value)
    return int(value)
