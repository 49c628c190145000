"""The JSON form of matrices and results. Version 2 adds the steps of long formulas to version 1."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Mapping
from operator import attrgetter
from typing import Any, cast

from ..core.store import Store
from ..domains.domain import Domain
from ..domains.field import domain_name_in_files
from ..domains.ring import Element
from ..errors import InputError, error_with_place, quoted
from ..inference.values import value_text
from ..runtime.limits import limit_error, require_allowed_shape
from ..runtime.memory import require_room_for_dense_text
from ..syntax.parser import Node, parse
from .cells import Cells, cells_from_rows
from .notes import stated_assumptions
from .objects import is_row

_READABLE_VERSIONS = ("1", "2")
JSON_OBJECT_START = re.compile(r'\s*\{\s*"')
_MATRIX_KEYS = (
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


class _PendingFormula:
    """A formula whose `text` is set only once all the formulas of a document are known."""

    text = ""

    def __init__(self, element: Element) -> None:
        self.element = element


class JsonEncoder:
    """A converter from the values of one result, all in `domain`, to what `json.dumps` takes.

    With `sparse`, a matrix is written as a list of its nonzeros.
    """

    def __init__(self, domain: Domain, sparse: bool = False) -> None:
        self.domain, self.sparse = domain, sparse
        self.symbol_names = [symbol.name for symbol in domain.symbols()]
        self._pending_formulas: list[_PendingFormula] = []

    def encode_scalar(self, value: object) -> object:
        """Return the JSON value of a scalar: its text, or a placeholder for a formula."""
        if self.domain.is_expanded:
            return value_text(value, self.symbol_names)
        return self._formula_placeholder(self.domain.convert(value))

    def _formula_placeholder(self, a: Element) -> _PendingFormula:
        """Return a placeholder for a formula, which gets its text when the document is written."""
        self._pending_formulas.append(formula := _PendingFormula(a))
        return formula

    def _fill_in_formulas(self) -> list[list[str]] | None:
        """Give each formula its text. Return the steps that those use, or None if all are short."""
        from ..symbolic.formulas.formula_field import Formulas
        from ..symbolic.formulas.program import StraightLineProgram, fits_without_assignments

        domain = cast(Formulas, self.domain)
        elements = [cast(int, formula.element) for formula in self._pending_formulas]
        declared = set(self.symbol_names)
        if fits_without_assignments(domain.graph, elements):
            for formula, a in zip(self._pending_formulas, elements):
                formula.text = value_text(domain.to_value(a), declared)
            return None
        program = StraightLineProgram(domain.graph, elements, True)
        for formula, a in zip(self._pending_formulas, elements):
            formula.text = program.element_text(a, declared)
        return program.assignment_texts(declared)

    def encode_scalars(self, scalars: Iterable[object] | None) -> list[object] | None:
        """Return the JSON list of some scalars, or None for None."""
        return None if scalars is None else list(map(self.encode_scalar, scalars))

    def encode_matrix(self, matrix: Store) -> object:
        """Return the JSON value of a matrix: its rows, or its shape and its nonzeros."""

        def encode(a: Element) -> object:
            if self.domain.is_expanded:
                return matrix.domain.to_text(a, self.symbol_names)
            return (
                self.encode_scalar(matrix.domain.to_value(a))
                if is_in_other_domain
                else self._formula_placeholder(a)
            )

        is_in_other_domain = matrix.domain.unrestricted != self.domain.unrestricted
        if not self.sparse and matrix.shape[0]:
            require_room_for_dense_text(
                *matrix.shape, 30, "Use --sparse, which lists only the nonzeros."
            )
            return matrix.map_to_lists(encode)
        entries = [[i, j, encode(a)] for i, j, a in matrix.entries()]
        return {"shape": list(matrix.shape), "entries": entries}

    def document_text(self, content: Mapping[str, object]) -> str:
        """Return the JSON text of `content`, after the version, the field and the symbols."""
        steps = self._fill_in_formulas() if self._pending_formulas else None
        head: dict[str, Any] = {
            "version": 1 if steps is None else 2,
            "field": domain_name_in_files(self.domain),
            "symbols": self.symbol_names,
        }
        for key, facts in zip(
            ("assumptions", "function_assumptions"), stated_assumptions(self.domain)
        ):
            if facts:
                head[key] = facts
        if steps is not None:
            head["steps"] = steps
        return _format_json({**head, **content}, "") + "\n"


def has_long_formulas(matrix: Store) -> bool:
    """True if the entries are too long to be written nested, so that only version 2 holds them."""
    if matrix.domain.is_expanded:
        return False
    from ..symbolic.formulas.formula_field import Formulas
    from ..symbolic.formulas.program import fits_without_assignments

    return not fits_without_assignments(
        cast(Formulas, matrix.domain).graph, cast("list[int]", [*matrix.elements()])
    )


def _format_json(value: object, indent: str) -> str:
    """Return indented JSON text, with each row of a matrix on a line of its own."""
    inner = indent + " "
    if isinstance(value, dict) and value:
        lines = [f"{json.dumps(key)}: {_format_json(item, inner)}" for key, item in value.items()]
        brackets = "{}"
    elif isinstance(value, list) and value and isinstance(value[0], list | dict):
        lines = [_format_json(item, inner) for item in value]
        brackets = "[]"
    else:
        return json.dumps(value, default=attrgetter("text"))
    return f"{brackets[0]}\n{inner}" + f",\n{inner}".join(lines) + f"\n{indent}{brackets[1]}"


def read_json(text: str) -> Cells:
    """Return the cells of the one matrix in JSON text. Numbers stay text, and so exact."""
    try:
        document = json.loads(text, parse_int=str, parse_float=str, parse_constant=str)
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}: the JSON is damaged ({error.msg}). Correct it, or write it again."
        ) from None
    except RecursionError:
        raise limit_error("depth", "the JSON is nested too deeply for Python") from None
    return cells_from_document(document)


def cells_from_document(document: Mapping[str, Any]) -> Cells:
    """Return the cells of the one matrix in a decoded JSON document."""
    version = str(document.get("version", 1)).removesuffix(".0")
    if version not in _READABLE_VERSIONS:
        raise InputError(
            f"The JSON has version {quoted(str(document['version']))}, and this exactlu reads versions "
            f"{' and '.join(_READABLE_VERSIONS)}. Upgrade exactlu."
        )
    keys = [key for key in _MATRIX_KEYS if document.get(key) is not None]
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
    cells = _matrix_cells(document if "entries" in document else document[keys[0]])
    if "matrix" in keys and "columns_before_bar" in document:
        bar = str(document["columns_before_bar"])
        if bar not in map(str, range(cells.shape[1] + 1)):
            raise InputError(
                f'"columns_before_bar" must be a number from 0 to {cells.shape[1]}. Correct it.'
            )
        cells.columns_before_bar = int(bar)
    if version == "2":
        cells.steps = _parse_steps(document.get("steps"))
    return _with_field_and_symbols(cells, document)


def _parse_steps(steps: object) -> list[tuple[str, Node]]:
    """Return a document's "steps" as (name, parse tree)."""
    if not isinstance(steps, list) or not all(
        isinstance(step, list) and list(map(type, step)) == [str, str] and step[0].isidentifier()
        for step in steps
    ):
        raise InputError('In version 2, "steps" is a list of [name, formula]. Correct it.')
    parsed = []
    for name, text in steps:
        try:
            parsed.append((name, parse(text)))
        except InputError as error:
            raise error_with_place(error, f"In the step {quoted(name)}") from None
    return parsed


def _with_field_and_symbols(cells: Cells, document: Mapping[str, Any]) -> Cells:
    """Return `cells`, changed in place to have the document's field, symbols and assumptions."""
    field_name, symbol_names = document.get("field"), document.get("symbols", [])
    tables = [document.get(key, {}) for key in ("assumptions", "function_assumptions")]
    if not (
        isinstance(field_name, str | None)
        and isinstance(symbol_names, list)
        and all(isinstance(x, str) for x in symbol_names)
        and all(
            isinstance(table, dict) and all(isinstance(x, dict) for x in table.values())
            for table in tables
        )
    ):
        raise InputError(
            'In the JSON, "field" must be text and "symbols" a list of names. Correct them.'
        )
    cells.set_field_by_name(field_name or "QQ")
    cells.symbols = {x: tables[0].get(x, {}) for x in symbol_names}
    cells.functions = tables[1]
    cells.symbols_are_declared = "symbols" in document
    return cells


def _has_entries(matrix: object) -> bool:
    """True if a JSON value is a matrix, dense or sparse, that lists any entries."""
    if isinstance(matrix, dict):
        return bool(matrix.get("entries"))
    return isinstance(matrix, list) and any(matrix)


def _matrix_cells(data: Any) -> Cells:
    """Return the cells of a JSON matrix, dense or sparse. A flat list is a column."""
    if isinstance(data, list):
        return cells_from_rows(data if all(map(is_row, data)) else [[x] for x in data])
    try:
        m, n = (_nonnegative_integer(size) for size in data["shape"])
        positions = [
            (_nonnegative_integer(i), _nonnegative_integer(j)) for i, j, _ in data["entries"]
        ]
    except (KeyError, TypeError, ValueError):
        raise InputError(
            'A matrix in JSON is a list of rows, or has "shape": [m, n] and "entries": '
            "[[row, column, value], ...]. Correct it."
        ) from None
    require_allowed_shape(m, n)
    for i, j in positions:
        if i >= m or j >= n:
            raise InputError(f"The entry at [{i}, {j}] is outside the shape {m}×{n}. Count from 0.")
    return Cells((m, n), [entry[2] for entry in data["entries"]], positions)


def _nonnegative_integer(value: str | int) -> int:
    if not str(value).isdigit():
        raise ValueError(value)
    return int(value)
