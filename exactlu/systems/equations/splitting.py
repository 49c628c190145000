"""Cuts the tokens of a text into equations, and drops the layout around them."""

from __future__ import annotations

import re
from itertools import pairwise

from ...errors import quoted
from ...formats.text.number_marks import without_grouping_points
from ...formats.text.surroundings import strip_comments, strip_surroundings
from ...syntax.parser import drop_latex_layout
from ...syntax.tokens import Token, Tokens, closing_position, split_at
from ...syntax.transcript import DropRule, Transcript, replace_tokens
from .labels import LABEL, is_label_text
from .signs import (
    CONJUNCTIONS,
    MODULUS_WORDS,
    TEXT_COMMANDS,
    XOR_SIGNS,
    ends_operand,
    is_relation,
    starts_operand,
)
from .words import PROSE_WORDS, UNIT_LETTERS, UNITS, without_instruction

_LAYOUT = DropRule("layout", "It only arranges the equations on the page.", is_layout=True)
_PUNCTUATION = DropRule("punctuation", "It stands outside the equation.", is_layout=True)

_GROUPS_OF_DIGITS = re.compile(r"(?:[0-9]{2},)*[0-9]{3}(?![0-9])")  # India writes 1,00,000
_MAY_BE_LATEX = re.compile(r"[\\${]|<math")
_SYSTEM_ENVIRONMENT = re.compile(
    r"(?:[dr]?cases|align(?:ed)?(?:at)?|flalign|eqnarray|gather(?:ed)?|split|array|matrix"
    r"|(?:sub)?equations?)\*?"
)
_ENVIRONMENTS_WITH_COLUMNS = ("array", "alignat", "alignedat")
_ROW_SPACING = re.compile(r"\s*\[\s*[-+0-9.]+\s*(?:[a-z]{2}|\\baselineskip|\\jot)\s*\]")
_ROW_ENDS = frozenset({"\\\\", "\\cr", "\\newline"})
_SYSTEM_DELIMITERS = frozenset({"\\{", "\\}", "\\lbrace", "\\rbrace", "."})
_LAYOUT_WORDS = frozenset({"\\nonumber", "\\notag", "\\{", "\\}", "\\lbrace", "\\rbrace"})
_BRACE_PIECES = frozenset("⎧⎨⎩⎪⎰⎱⎫⎬⎭├┤")
_WORD_ARRAYS = frozenset("█■")
_WORD_ALIGNMENT = frozenset({"&", "&&", "#"})
_BULLETS = frozenset("•◦▪‣●")
_SPACED_BULLETS = frozenset("*>·∙⋅∗")
# What may part two equations in LaTeX, and may also be mere spacing inside one.
_GAPS = frozenset({"\n", "&", "&&", "\\quad", "\\qquad", "\\ ", "\\"})
_HALVED_ROW_ENDS = ("\\ ", "\\")
_KEYWORDS = CONJUNCTIONS | MODULUS_WORDS | XOR_SIGNS | PROSE_WORDS


def split_equations(transcript: Transcript, tokens: Tokens) -> tuple[list[list[Token]], bool]:
    """Return the tokens of each equation, with its label if it has one, and whether they are LaTeX."""
    tokens = _without_word_array(transcript, tokens)
    is_latex = False
    if _MAY_BE_LATEX.search(transcript.typed):
        tokens = strip_comments(transcript, tokens)
        is_latex = _is_latex(tokens)
    has_rows = is_latex and any(token.text in _ROW_ENDS for token in tokens)
    tokens = strip_surroundings(transcript, tokens)
    if is_latex:
        tokens = _without_latex_frames(transcript, tokens)
    tokens = _without_outer_brackets(
        transcript, _with_conjunctions_as_semicolons(transcript, tokens)
    )
    parts, separators = split_at(tokens, (",", ";") if is_latex else (",", ";", "\n", "&", "&&"))
    transcript.use(separators)
    _question_commas(transcript, parts, separators)
    if is_latex:
        parts = [piece for part in parts for piece in _split_at_gaps(transcript, part, has_rows)]
    equations: list[list[Token]] = []
    for part in parts:
        if not (part := _without_punctuation(transcript, part)):
            continue
        if equations and _follows_equation(transcript, part):
            equations[-1] += [part[0]._replace(space=" "), *part[1:]]
        elif part := without_instruction(transcript, part):
            equations.append(part)
    _question_dashes(transcript, equations)
    return equations, is_latex


def _without_word_array(transcript: Transcript, tokens: Tokens) -> Tokens:
    """Return the tokens with Word's ``█(x+y&=3#(1)@x-y&=1#(2))┤`` as rows parted by ``;``."""
    start = next((k for k, token in enumerate(tokens) if token.kind in _WORD_ARRAYS), None)
    closing = None if start is None else closing_position(tokens, start + 1)
    if start is None or closing is None:
        return tokens
    transcript.drop([tokens[start], tokens[start + 1], tokens[closing]], _LAYOUT)
    rows: list[Token] = []
    for previous, token in pairwise(tokens[start + 1 : closing]):
        if token.kind in _WORD_ALIGNMENT:
            transcript.drop([token], _LAYOUT)
        elif token.kind == "@":
            rows.append(token._replace(kind=";"))
        else:
            rows.append(token._replace(space=" ") if previous.kind in _WORD_ALIGNMENT else token)
    return [*tokens[:start], *rows, *tokens[closing + 1 :]]


def _is_latex(tokens: Tokens) -> bool:
    """True if the tokens have a backslash, dollars, ``<math>``, or a subscript or power in braces."""
    if any(token.kind in ("command", "$") or token.kind[0] == "\\" for token in tokens):
        return True
    return any(
        (second.kind == "{" and first.text[-1] in "_^") or first.text + second.text == "<math"
        for first, second in pairwise(tokens)
    )


def _group_end(transcript: Transcript, tokens: Tokens, start: int) -> int:
    """Return the position after the bracketed argument that begins at `start`."""
    closing = closing_position(tokens, start) if start < len(tokens) else None
    if closing is None:
        command = tokens[start - 1]
        raise transcript.error(
            f"{transcript.line_of(command)}{quoted(transcript.text_of([command]))} has no complete "
            "argument. Give it one in braces."
        )
    return closing + 1


def _without_latex_frames(transcript: Transcript, tokens: Tokens) -> list[Token]:
    r"""Return the tokens without environments, tags and the system's brace. ``\\`` becomes ``;``."""
    kept: list[Token] = []
    position = 0
    while position < len(tokens):
        token = tokens[position]
        if token.text in _ROW_ENDS:
            kept.append(token._replace(kind=";"))
            position = _drop_row_spacing(transcript, tokens, position)
        elif token.text in TEXT_COMMANDS and (words := _plain_words(transcript, tokens, position)):
            stop = position + len(words) + 3
            transcript.drop([*tokens[position : position + 2], tokens[stop - 1]], _LAYOUT)
            is_in_brackets = bool(kept) and kept[-1].kind == "("
            kept += [words[0]._replace(space="" if is_in_brackets else " "), *words[1:]]
            if stop < len(tokens) and tokens[stop].kind != ")":
                kept.append(tokens[stop - 1]._replace(kind="\\,", text="\\,"))
            position = stop
        elif (stop := _frame_end(transcript, tokens, position)) > position:
            transcript.drop(tokens[position:stop], LABEL if token.text == "\\tag" else _LAYOUT)
            if token.text in ("\\begin", "\\end"):
                kept.append(token._replace(kind=";"))
            position = stop
        else:
            kept.append(token)
            position += 1
    return kept


def _drop_row_spacing(transcript: Transcript, tokens: Tokens, position: int) -> int:
    """Drop the ``*`` and ``[2pt]`` after the row end at `position`, and return the next position."""
    stop = position + 1
    if stop < len(tokens) and tokens[stop].kind == "*" and not tokens[stop].space:
        stop += 1
    if stop < len(tokens) and _ROW_SPACING.match(transcript.typed, tokens[stop].start):
        stop = _group_end(transcript, tokens, stop)
    transcript.drop(tokens[position:stop], _LAYOUT)
    return stop


def _plain_words(transcript: Transcript, tokens: Tokens, position: int) -> Tokens:
    r"""Return what ``\text{…}`` holds if that is a label, a unit or prose, and so is not a name."""
    if position + 1 == len(tokens) or tokens[position + 1].kind != "{":
        return ()
    if position and tokens[position - 1].text[-1] in "_^{":
        return ()
    inside = tokens[position + 2 : _group_end(transcript, tokens, position + 1) - 1]
    text = transcript.text_of(inside)
    is_bracketed = position > 0 and tokens[position - 1].kind == "("
    is_label = is_label_text(f"({text})" if is_bracketed and text != "e" else text)
    if tokens[position].text == "\\mathrm" and text == "i":
        is_label = False
    following = tokens[position + len(inside) + 3 : position + len(inside) + 4]
    is_unit = text in UNITS | UNIT_LETTERS and not any(x.text[0] in "_(" for x in following)
    if is_label or is_unit or any(word.text.lower() in _KEYWORDS for word in inside):
        return inside
    return ()


def _frame_end(transcript: Transcript, tokens: Tokens, position: int) -> int:
    """Return the position after the piece of layout at `position`, or `position` if there is none."""
    word = tokens[position].text
    following = tokens[position + 1].text if position + 1 < len(tokens) else ""
    if word in _LAYOUT_WORDS:
        return position + 1
    if word in ("\\left", "\\right") and following in _SYSTEM_DELIMITERS:
        return position + 2
    if word == "{" and following == "}" and not (position and _takes_group(tokens[position - 1])):
        return position + 2
    if word in ("\\tag", "\\label"):
        return _group_end(transcript, tokens, position + (2 if following == "*" else 1))
    if word == "\\systeme":
        return _group_end(transcript, tokens, position + 1) if following == "[" else position + 1
    if word not in ("\\begin", "\\end"):
        return position
    stop = _group_end(transcript, tokens, position + 1)
    name = transcript.text_of(tokens[position + 2 : stop - 1])
    if not _SYSTEM_ENVIRONMENT.fullmatch(name):
        raise transcript.error(
            f"{quoted(transcript.text_of(tokens[position:stop]))} is not read in equations. Write "
            "them in cases or aligned, or give the matrix A and b on their own."
        )
    if word == "\\begin" and name.startswith(_ENVIRONMENTS_WITH_COLUMNS):
        if stop < len(tokens) and tokens[stop].kind == "[":
            stop = _group_end(transcript, tokens, stop)
        if stop < len(tokens) and tokens[stop].kind == "{":
            stop = _group_end(transcript, tokens, stop)
    return stop


def _takes_group(token: Token) -> bool:
    return token.text[-1] in "_^" or token.text.endswith(("frac", "sqrt", "phantom"))


def _with_conjunctions_as_semicolons(transcript: Transcript, tokens: Tokens) -> list[Token]:
    """Return the tokens with each "and" as a separator, and without the pieces of a drawn brace."""
    kept = []
    for token in tokens:
        if token.text in CONJUNCTIONS and token.kind != "quoted":
            kept.append(token._replace(kind=";"))
        elif token.kind in _BRACE_PIECES:
            transcript.drop([token], _LAYOUT)
        else:
            kept.append(token)
    return kept


def _without_outer_brackets(transcript: Transcript, tokens: list[Token]) -> list[Token]:
    """Return the tokens without brackets around all of them, or braces that open lines unclosed."""
    if not any(token.kind == "}" for token in tokens):
        previous_kinds = ["\n", *(token.kind for token in tokens)]
        braces = {
            token
            for token, previous in zip(tokens, previous_kinds)
            if token.kind == "{" and previous in ("\n", ":")
        }
        transcript.drop(list(braces), _LAYOUT)
        tokens = [token for token in tokens if token not in braces] if braces else tokens
    for _ in range(3):
        tokens = without_instruction(
            transcript, _trimmed(transcript, tokens, ("\n", ";", ",", "."))
        )
        if not tokens or closing_position(tokens, 0) != len(tokens) - 1:
            break
        transcript.use([tokens[0], tokens[-1]])
        tokens = tokens[1:-1]
    return tokens


def _trimmed(transcript: Transcript, tokens: list[Token], kinds: tuple[str, ...]) -> list[Token]:
    """Return the tokens without those of these kinds at the end, or line ends at the start."""
    start, stop = 0, len(tokens)
    while stop and tokens[stop - 1].kind in kinds:
        stop -= 1
    while start < stop and tokens[start].kind in ("\n", ";"):
        start += 1
    transcript.drop(tokens[:start] + tokens[stop:], _PUNCTUATION)
    return tokens[start:stop]


def _question_commas(
    transcript: Transcript, parts: list[list[Token]], separators: list[Token]
) -> None:
    """Refuse or warn where a comma between digits could belong to a number, as in ``1,200``."""
    for (before, after), comma in zip(pairwise(parts), separators):
        if comma.kind != "," or not before or not after or comma.space or after[0].space:
            continue
        if before[-1].kind != "number" or after[0].kind != "number":
            continue
        number = [before[-1], comma, after[0]]
        is_grouped = _GROUPS_OF_DIGITS.match(transcript.typed, comma.end) and before[-1].text != "0"
        mending = [replace_tokens([comma], "" if is_grouped else ".")]
        text = f"{transcript.line_of(comma)}the comma in {quoted(transcript.text_of(number))}"
        advice = "Write decimals with a point and no separator of thousands"
        if not any(map(is_relation, before)) or not any(map(is_relation, after)):
            if not is_grouped:
                mending += without_grouping_points(transcript)
            raise transcript.error(f"{text} leaves a part that is no equation. {advice}.", mending)
        if is_grouped:
            transcript.guess(
                "comma",
                f"{text} is read as parting two equations. {advice}, and a space after such a comma.",
                other=mending,
                same=[replace_tokens([comma], ", ")],
            )


def _split_at_gaps(transcript: Transcript, tokens: Tokens, has_rows: bool) -> list[list[Token]]:
    r"""Return the equations in a row of LaTeX, without its spacing.

    A gap such as ``\quad``, ``&`` or a line end parts the row if it is the only place where one
    equation can end before the next ``=``. Any other gap is a space.
    """
    content, gaps = _content_and_gaps(transcript, tokens)
    places = [
        position
        for position in gaps
        if 0 < position < len(content)
        and (ends_operand(content[position - 1]) or content[position - 1].kind == ".")
        and (starts_operand(content[position]) or content[position].kind in ("+", "-"))
    ]
    cuts = set()
    if not has_rows:
        cuts = {p for p in places if gaps[p].kind == "\n" and starts_operand(content[p])}
    place_set = set(places)
    relations = [position for position, token in enumerate(content) if is_relation(token)]
    for left, right in pairwise(relations):
        between = [position for position in range(left, right) if position in place_set]
        if not cuts.isdisjoint(between):
            continue
        between = [p for p in between if gaps[p].kind == "\n"] or between
        between = [p for p in between if starts_operand(content[p])] or between
        if len(between) == 1:
            cuts.add(between[0])
            _question_gap(transcript, gaps[between[0]], content[between[0]])
    return [content[start:stop] for start, stop in pairwise([0, *sorted(cuts), len(content)])]


def _content_and_gaps(
    transcript: Transcript, tokens: Tokens
) -> tuple[list[Token], dict[int, Token]]:
    """Return the tokens without spacing, and each gap by the position of the token after it."""
    runs: list[tuple[Token | None, list[Token]]] = [(None, [])]
    for token in tokens:
        if token.text in _GAPS and token.kind != "quoted":
            transcript.drop([token], _LAYOUT)
            runs.append((token, []))
        else:
            runs[-1][1].append(token)
    content: list[Token] = []
    gaps: dict[int, Token] = {}
    for gap, run in runs:
        if gap and (gap.kind == "\n" or len(content) not in gaps):
            gaps[len(content)] = gap
        if run := drop_latex_layout(transcript, run):
            content += [run[0]._replace(space=" "), *run[1:]] if gap else run
    return content, gaps


def _question_gap(transcript: Transcript, gap: Token, following: Token) -> None:
    """Warn where the gap that parts two equations could be mere spacing."""
    is_halved = gap.kind in _HALVED_ROW_ENDS
    if is_halved or (gap.kind == "&" and following.kind in ("+", "-")):
        advice = " A shell or Python may have halved its backslashes." if is_halved else ""
        transcript.guess(
            "gap",
            f"{transcript.line_of(gap)}{quoted(gap.text)} is read as the end of an equation. Write "
            f"\\\\ there.{advice}",
            other=[replace_tokens([gap], "\\\\ ")],
        )


def _without_punctuation(transcript: Transcript, tokens: list[Token]) -> list[Token]:
    """Return an equation without its bullet, braces, quotation marks, bold type and full stop."""
    tokens = _trimmed(transcript, [token for token in tokens if token.kind != "\n"], (".", "。"))
    if len(tokens) > 1 and (
        tokens[0].kind in _BULLETS
        or (transcript.text_of(tokens[:1]) in _SPACED_BULLETS and tokens[1].space)
    ):
        transcript.drop(tokens[:1], _PUNCTUATION)
        tokens = tokens[1:]
    if tokens and tokens[0].kind == "{" and closing_position(tokens, 0) == len(tokens) - 1:
        transcript.drop([tokens[0], tokens[-1]], _LAYOUT)
        tokens = tokens[1:-1]
    if len(tokens) > 1 and tokens[0].kind == tokens[-1].kind and tokens[0].kind in ("'", '"'):
        transcript.drop([tokens[0], tokens[-1]], _PUNCTUATION)
        tokens = tokens[1:-1]
    if tokens and tokens[-1].kind == "**":  # Markdown's bold type, perhaps after a label
        start = next(k for k, token in enumerate(tokens) if token.kind == "**")
        if start < len(tokens) - 2 and (not start or tokens[start].space):
            transcript.drop([tokens[start], tokens[-1]], _PUNCTUATION)
            first = tokens[start + 1]._replace(space=" ")
            tokens = [*tokens[:start], first, *tokens[start + 2 : -1]]
    return tokens


def _follows_equation(transcript: Transcript, tokens: Tokens) -> bool:
    """True for a label or a modulus that stands alone, as after the comma in ``x = 1, (1)``."""
    if any(map(is_relation, tokens)):
        return False
    if any(token.text in MODULUS_WORDS for token in tokens[:3]):
        return not any(token.kind == "number" for token in tokens[:1])
    return tokens[-1].kind in (")", "]") and is_label_text(transcript.text_of(tokens))


def _question_dashes(transcript: Transcript, equations: list[list[Token]]) -> None:
    """Warn if each of several lines begins with a spaced minus, as the items of a list do."""
    if len(equations) < 2 or "\n" not in transcript.typed:
        return
    if all(len(tokens) > 1 and tokens[0].kind == "-" and tokens[1].space for tokens in equations):
        transcript.guess(
            "dash",
            "The dash before each equation is read as a minus sign. Leave out the dashes of a list, "
            "or write each minus against its term.",
            other=[replace_tokens(tokens[:1], "") for tokens in equations],
        )
