"""The report of a matrix or a system itself, as it was read."""

from __future__ import annotations

from collections.abc import Sequence

from ..core.store import Store
from ..errors import InputError
from ..formats.json_format import JsonEncoder, has_long_formulas
from ..formats.notes import note_lines
from ..matrix.intake import store_of
from ..matrix.matrix import Matrix, matrix_of
from ..matrix.report import Json, Report
from ..render.document import (
    Block,
    DisplayedFormulas,
    FormulaLines,
    Math,
    Paragraph,
    Value,
    comma_separated_items,
    display_value,
    formula_item_for_unknown,
    linear_combination_items,
    matrix_grid,
    short_field_name,
)
from ..render.plot import Panel
from .operands import RightHandSide
from .reports import unknowns_json
from .system_text import matrix_lines, modulus_text, system_lines


def augmented_matrix(A: Store, b: RightHandSide | None) -> Store:
    """Return [A | b], or A if there is no b."""
    return A if b is None else store_of(Matrix.hstack(matrix_of(A), matrix_of(b.rhs)))


def input_report(A: Store, b: RightHandSide | None = None) -> Report:
    """Return the report of A, or of the system A x = b. Its plain text reads back as the same."""
    matrix = augmented_matrix(A, b)
    bar, unknowns = (None, None) if b is None else (A.shape[1], b.unknowns)

    def is_shortened(max_size: int | None) -> bool:
        return max_size is not None and max(matrix.shape) > max_size

    def blocks(max_size: int | None) -> list[Block]:
        if unknowns is not None and not is_shortened(max_size):
            return _equation_blocks(matrix, unknowns)
        grid = DisplayedFormulas(Math(matrix_grid(matrix, max_size, bar)))
        return [grid, *_field_blocks(matrix), *_unknowns_blocks(unknowns or (), max_size)]

    def plain_text_blocks(max_size: int | None) -> list[Block]:
        if has_long_formulas(matrix) and max_size is None:
            raise InputError("Text cannot hold the steps of long formulas. Use --format json.")
        if is_shortened(max_size) or has_long_formulas(matrix):
            return blocks(max_size)
        lines = matrix_lines(matrix, bar) if unknowns is None else system_lines(matrix, unknowns)
        # A value that is text is printed as it stands, with no indent or wrapping.
        return [DisplayedFormulas(Math(Value("\n".join(lines))))]

    def json(encoder: JsonEncoder) -> Json:
        content: Json = {"matrix": encoder.encode_matrix(matrix)}
        if bar is not None:
            content["columns_before_bar"] = bar
        return content | unknowns_json(unknowns)

    def summary() -> list[Block]:
        if b is None:
            return []
        count = b.rhs.shape[1]
        columns = "column holds" if count == 1 else f"{count} columns hold"
        return [Paragraph(f"The last {columns} the right-hand side.")]

    return Report(
        matrix.domain,
        blocks,
        json,
        plain_text_blocks,
        matrices=lambda: {"matrix": matrix_of(matrix)},
        summary=summary,
        plot_panels=lambda: [Panel("A" if b is None else "A | b", matrix, [])],
    )


def _equation_blocks(augmented: Store, unknowns: Sequence[object]) -> list[Block]:
    """Return the equations of [A | b] to typeset, and what they do not show by themselves."""
    domain = augmented.domain
    rows: list[dict[int, object]] = [{} for _ in range(augmented.shape[0])]
    for i, j, a in augmented.entries():
        rows[i][j] = display_value(domain, a)
    equations = []
    for row in rows:
        right_side = row.pop(len(unknowns), 0)
        terms = ((row[j], [formula_item_for_unknown(unknowns[j])]) for j in sorted(row))
        equations.append(Math(*linear_combination_items(terms), " = ", Value(right_side)))
    return [FormulaLines(equations), *_field_blocks(augmented), *_unknowns_blocks(unknowns, None)]


def _field_blocks(matrix: Store) -> list[Block]:
    """Return a paragraph that names the field, unless the entries show it."""
    if modulus := modulus_text(matrix):
        return [Paragraph(f"The arithmetic is modulo {modulus}.")]
    if any(line.startswith("# exactlu field") for line in note_lines(matrix)):
        return [Paragraph(f"The field is {short_field_name(matrix.domain)}.")]
    return []


def _unknowns_blocks(unknowns: Sequence[object], max_size: int | None) -> list[Block]:
    """Return a paragraph that lists up to `max_size` of the unknowns, if there are any."""
    if not unknowns:
        return []
    shown = [formula_item_for_unknown(unknown).value for unknown in unknowns[:max_size]]
    ending = "." if len(shown) == len(unknowns) else f" and {len(unknowns) - len(shown)} more."
    return [Paragraph("Unknowns: ", Math(*comma_separated_items(shown)), ending)]
