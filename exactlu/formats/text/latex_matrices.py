"""A matrix in LaTeX or in Word's linear format: where it is, and what may stand beside it."""

from __future__ import annotations

import re
from typing import NamedTuple

from ...errors import InputError, quoted
from ...runtime.limits import require_allowed_shape
from ...syntax.parser import LATEX, SPACED, Notation, drop_latex_layout
from ...syntax.tokens import Token, Tokens, closing_position, plain_text
from ...syntax.transcript import DropRule, Transcript, replace_tokens
from ..cells import Cells
from .dialects import Dialect, cells_from_token_rows
from .factors import is_factor, multiply_cells
from .latex_columns import columns_before_rules
from .latex_rows import LATEX_BARS, SIZE_COMMAND, entries_and_bar, latex_rows, split_rows
from .lost_backslashes import QUOTING_ADVICE, require_intact_commands, require_whole_row_ends
from .surroundings import COMMENT, lines_with_ends, strip_surroundings
from .word_entries import word_tokens

_LATEX_MARK = re.compile(r"\\begin|\x08egin|begin\{[a-zA-Z]*(?:matrix|array)|\\[pbv]?matrix\s*\{")
_WORD_MARK = re.compile(r"(?:■8?|[⒨ⓢⓈ⒱⒩]|\\[pbBvV]?matrix)\(")
_ENVIRONMENT = re.compile(
    r"\\begin\s*\{(d?array|tabular|[pbBvV]?(?:(?:small)?matrix\*?|Nice(?:Matrix|Array)))\}"
)
_PLAIN_TEX_MATRIX = re.compile(r"\\[pbv]?matrix\s*(?=\{)")
_UNBRACKETED = re.compile(r"d?array|tabular|(?:small)?matrix\*?|Nice\w+|\\matrix|■8?")
_OPTIONAL_COLUMNS = re.compile(r"\s*\[[|:\s*{}0-9@]*+[lcr][lcr|:\s*{}0-9@]*+\](?!\s*[&^+]|\s*\\\\)")
_POSITION_OPTION = re.compile(r"\s*\[[tbc]\]")
# What may stand around a matrix without changing it, with the texts of its tokens joined.
_DISPLAY = re.compile(
    r"\\(?:begin|end)\{(?:equation|align|aligned|displaymath|gather)\*?\}|\\(?:tag|label)\{[^{}]*\}"
    r"|\\(?:nonumber|notag)|\\\\|\\[][() ]|\\(?![A-Za-z{}|])|[$&,;\n]"
)
_BRACKET = re.compile(
    rf"{SIZE_COMMAND.pattern}(?![A-Za-z])|[][(){{}}.├┤]|\\[{{}}]|\\[lr](?:brack|brace|group)"
)
_BORDERS = LATEX_BARS | {"\\lvert", "\\rvert", "\\lVert", "\\rVert"}
_DETERMINANT = re.compile(r"\\?det(?![A-Za-z])|\\(?:operatorname|mathrm|text)\{det\}")
_SHAPE = re.compile(r"(?:_|\\in\\mathbb\{[QRC]\}\^)\{([0-9]{1,18})(?:\\times|\*)([0-9]{1,18})\}")
_LONGEST_PHRASE = 12  # tokens, of a match of the patterns above

_FRAME = DropRule("the frame of the matrix", "Brackets and display change no entry.", True)
_NAME = DropRule("the name of the matrix", "The matrix is what follows the equals sign.")
_DETERMINANT_SIGN = DropRule("the sign of a determinant", "The command says what is computed.")


class _Block(NamedTuple):
    """An array among the tokens, from `start` up to `stop`, with the rules between its columns."""

    name: str
    start: int
    stop: int
    body: Tokens
    rules: set[int]


def _is_latex(transcript: Transcript) -> bool:
    """True for an environment, a command of plain TeX, or the rows of either on their own."""
    typed = transcript.typed
    return bool(_LATEX_MARK.search(typed)) or (
        "&" in typed and "\\\\" in typed and not re.search("[=`#%]", typed)
    )


def _read_latex(transcript: Transcript) -> Cells:
    require_intact_commands(transcript)
    tokens = strip_surroundings(transcript, _without_comments(transcript))
    require_whole_row_ends(transcript, tokens)
    if not _LATEX_MARK.search(transcript.typed):
        return _read_blocks(transcript, tokens, [_Block("", 0, len(tokens), tokens, set())], LATEX)
    blocks: list[_Block] = []
    position = 0
    while position < len(tokens):
        block = _latex_block(transcript, tokens, position)
        blocks += [block] if block else []
        position = block.stop if block else position + 1
    if not blocks:
        raise _incomplete_error(transcript)
    return _read_blocks(transcript, tokens, blocks, LATEX)


def _incomplete_error(transcript: Transcript) -> InputError:
    advice = "" if "\\" in transcript.typed else f" {QUOTING_ADVICE}"
    return transcript.error(
        "The LaTeX has no complete matrix. Use \\begin{pmatrix} ... \\end{pmatrix}, bmatrix or "
        f"array.{advice}"
    )


def _without_comments(transcript: Transcript) -> list[Token]:
    """Return the tokens without the comments that begin in mid-line, at any ``%``."""
    kept: list[Token] = []
    for line in lines_with_ends(transcript.tokens):
        start = next((k for k, token in enumerate(line) if token.kind == "%"), 0)
        if not start:
            kept += line
            continue
        comment = [token for token in line[start:] if token.kind != "\n"]
        transcript.drop(comment, COMMENT)
        kept += line[:start] + line[start + len(comment) :]
        before = line[start - 1]
        if before.kind == "number" and any(token.kind in ("&", "\\\\") for token in comment):
            transcript.guess(
                "percent",
                f"{transcript.line_of(before)}{quoted(transcript.text_of(comment))} is read as a "
                "comment, and left out. Write 25% as 0.25.",
                other=[replace_tokens([before, comment[0]], f"\\frac{{{before.text}}}{{100}}")],
                same=[replace_tokens(comment, "")],
            )
    return kept


def _position_at(tokens: Tokens, start: int, offset: int) -> int:
    """Return the first position from `start` on of a token that is not before `offset` in the text."""
    while start < len(tokens) and tokens[start].start < offset:
        start += 1
    return start


def _latex_block(transcript: Transcript, tokens: Tokens, start: int) -> _Block | None:
    """Return the matrix that begins at `tokens[start]`, if one does."""
    typed = transcript.typed
    if tokens[start].kind != "command":
        return None
    if match := _PLAIN_TEX_MATRIX.match(typed, tokens[start].start):
        return _block_of_matrix_command(transcript, tokens, start, match.end())
    if not (match := _ENVIRONMENT.match(typed, tokens[start].start)):
        return None
    name = match[1]
    first = _position_at(tokens, start, match.end())
    ends = (k for k in range(first, len(tokens)) if tokens[k].text in ("\\begin", "\\end"))
    end = next(ends, None)
    if end is not None and tokens[end].text == "\\begin":
        raise transcript.error(
            f"{transcript.line_of(tokens[end])}There is a \\begin inside the matrix. Write the "
            "entries of all blocks in one matrix."
        )
    closing = re.compile(rf"\\end\s*\{{{re.escape(name)}\}}")
    if end is None or not (match := closing.match(typed, tokens[end].start)):
        raise _incomplete_error(transcript)
    stop = _position_at(tokens, end, match.end())
    body, rules = _body_and_rules(transcript, name, tokens[first:end], tokens[first - 1].end)
    transcript.use([*tokens[start:first], *tokens[end:stop]])
    return _Block(name, start, stop, body, rules)


def _body_and_rules(
    transcript: Transcript, name: str, inside: Tokens, offset: int
) -> tuple[Tokens, set[int]]:
    """Return the inside of an environment without its column specification, and that one's rules."""
    typed, opening = transcript.typed, 0
    if not name.lower().endswith(("array", "tabular")):
        if not _OPTIONAL_COLUMNS.match(typed, offset):
            return inside, set()
    elif option := _POSITION_OPTION.match(typed, offset):
        opening = _position_at(inside, 0, option.end())
    while opening < len(inside) and inside[opening].kind == "\n":
        opening += 1
    closing = closing_position(inside, opening)
    if closing is None or inside[opening].kind == "(":
        return inside, set()
    specification = inside[opening + 1 : closing]
    if name.endswith("atrix") and len(transcript.text_of(specification)) == 1:
        option_tokens = inside[opening : closing + 1]
        transcript.guess(
            "alignment",
            f"{quoted(transcript.text_of(option_tokens))} is read as the alignment of the columns. "
            "If it is a factor, put it in round brackets.",
            other=[replace_tokens(option_tokens, f"({specification[0].text})")],
            same=[replace_tokens(option_tokens, "")],
        )
    rules = columns_before_rules(transcript, specification)
    transcript.use(inside[: closing + 1])
    return inside[closing + 1 :], rules


def _block_of_matrix_command(
    transcript: Transcript, tokens: Tokens, start: int, offset: int
) -> _Block:
    """Return the matrix whose command is at `tokens[start]`, and whose bracket is at `offset`."""
    opening = _position_at(tokens, start, offset)
    closing = closing_position(tokens, opening)
    name = transcript.text_of(tokens[start:opening]).strip()
    if closing is None:
        raise transcript.error(f"The bracket after {name} is never closed. Match the brackets.")
    transcript.use([*tokens[start : opening + 1], tokens[closing]])
    return _Block(name, start, closing + 1, tokens[opening + 1 : closing], set())


def _is_word(transcript: Transcript) -> bool:
    return _WORD_MARK.search(transcript.typed) is not None


def _read_ms_word_matrix(transcript: Transcript) -> Cells:
    tokens = strip_surroundings(transcript, transcript.tokens)
    blocks: list[_Block] = []
    for position, token in enumerate(tokens):
        if not blocks or position >= blocks[-1].stop:
            if match := _WORD_MARK.match(transcript.typed, token.start):
                blocks.append(
                    _block_of_matrix_command(transcript, tokens, position, match.end() - 1)
                )
    if not blocks:
        raise transcript.error("The text has no complete matrix. Write it as (■(1&2@3&4)).")
    return _read_blocks(transcript, tokens, blocks, SPACED)


def _read_blocks(
    transcript: Transcript, tokens: Tokens, blocks: list[_Block], notation: Notation
) -> Cells:
    """Return the cells of one array, or of two with a bar between them."""
    before = _without_name(transcript, tokens[: blocks[0].start])
    factor = _factor_before(transcript, before, blocks)
    left = _drop_frame(transcript, [] if factor else before, [_DISPLAY, _BRACKET, _DETERMINANT])
    right = _drop_frame(transcript, tokens[blocks[-1].stop :], [_DISPLAY, _BRACKET, _SHAPE])
    if len(blocks) > 1:
        _require_augmented(transcript, tokens, blocks, _count_bars(left) == _count_bars(right))
    rows, bar = _entries(transcript, blocks[0], notation)
    if len(blocks) > 1:
        right_rows = _entries(transcript, blocks[1], notation)[0]
        if len(rows) != len(right_rows) or not rows:
            raise transcript.error(
                f"The arrays on the two sides of the bar have {len(rows)} and {len(right_rows)} "
                "rows. Give them the same number."
            )
        bar = len(rows[0])
        rows = [row + right_row for row, right_row in zip(rows, right_rows)]
    cells = cells_from_token_rows(transcript, rows, notation, bar)
    for match in filter(None, map(_SHAPE.fullmatch, right)):
        m, n = int(match[1]), int(match[2])
        require_allowed_shape(m, n)
        if (m, n) != cells.shape and (m * n or rows):
            raise transcript.error(
                f"The matrix says that it is {m}×{n}, but its entries make it "
                f"{cells.shape[0]}×{cells.shape[1]}. Correct one or the other."
            )
        if not rows:
            cells.shape, cells.values, cells.positions = (m, n), [], []
    if factor:
        multiply_cells(transcript, factor, cells, notation)
    return cells


def _factor_before(transcript: Transcript, before: Tokens, blocks: list[_Block]) -> Tokens:
    """Return the number before a matrix in brackets, if any. Before a determinant it is no factor."""
    if len(blocks) > 1 or blocks[0].name not in ("pmatrix", "bmatrix", "\\pmatrix"):
        return []
    tokens = [token for token in drop_latex_layout(transcript, before) if token.kind != "\n"]
    return tokens if is_factor(tokens) else []


def _entries(
    transcript: Transcript, block: _Block, notation: Notation
) -> tuple[list[list[Tokens]], int | None]:
    if notation is LATEX:
        rows = latex_rows(transcript, block.body)
    else:
        body = word_tokens(transcript, block.body)
        rows = split_rows(transcript, body, lambda token: token.kind == "@")
    return entries_and_bar(transcript, rows, block.rules)


def _without_name(transcript: Transcript, before: Tokens) -> Tokens:
    """Return what stands between the last ``=`` and the matrix."""
    signs = [k for k, token in enumerate(before) if token.text in ("=", "≔", "\\coloneqq")]
    if not signs:
        return before
    start = next(k for k, token in enumerate(before) if token.kind != "\n")
    transcript.drop(before[start : signs[-1] + 1], _NAME)
    return before[signs[-1] + 1 :]


def _drop_frame(
    transcript: Transcript, tokens: Tokens, patterns: list[re.Pattern[str]]
) -> list[str]:
    """Drop what stands beside a matrix, and return its phrases: bars, and matches of `patterns`."""
    tokens = drop_latex_layout(transcript, tokens)
    phrases, start = [], 0
    while start < len(tokens):
        for stop in range(start + 1, min(start + _LONGEST_PHRASE, len(tokens)) + 1):
            phrase = plain_text(tokens[start:stop])
            if phrase in _BORDERS or any(pattern.fullmatch(phrase) for pattern in patterns):
                break
        else:
            raise transcript.error(
                f"{quoted(transcript.text_of(tokens[start:]).strip())} stands beside the matrix. "
                "Give the matrix alone."
            )
        rule = _DETERMINANT_SIGN if _DETERMINANT.fullmatch(phrase) else _FRAME
        transcript.drop(tokens[start:stop], rule)
        phrases.append(phrase)
        start = stop
    return phrases


def _count_bars(phrases: list[str]) -> int:
    return sum(1 for phrase in phrases if phrase in _BORDERS)


def _require_augmented(
    transcript: Transcript, tokens: Tokens, blocks: list[_Block], is_frame_balanced: bool
) -> None:
    """Raise `InputError` unless the blocks are two arrays with no brackets, and a bar between them."""
    between = drop_latex_layout(transcript, tokens[blocks[0].stop : blocks[1].start])
    marks = [
        token.text
        for token in between
        if token.kind not in (".", "{", "}", "\n", "\\ ", "├", "┤")
        and not SIZE_COMMAND.fullmatch(token.text)
    ]
    if not (
        is_frame_balanced
        and len(blocks) == 2
        and all(_UNBRACKETED.fullmatch(block.name) for block in blocks)
        and len(marks) == 1
        and marks[0] in _BORDERS
    ):
        second = transcript.text_of(tokens[blocks[1].start : blocks[1].stop])
        raise transcript.error(
            f"A second matrix, {quoted(second)}, stands beside the first. Give one matrix alone."
        )
    transcript.use(between)


LATEX_DIALECTS = [
    Dialect("Word's linear format", _is_word, _read_ms_word_matrix),
    Dialect("LaTeX", _is_latex, _read_latex),
]
