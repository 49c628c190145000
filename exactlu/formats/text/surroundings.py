"""What surrounds a matrix or equations in pasted text: comments, code fences and math delimiters."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise

from ...errors import quoted
from ...syntax.tokens import Token, Tokens
from ...syntax.transcript import DropRule, Edit, Transcript, replace_tokens

COMMENT = DropRule("a comment", "The programs that use # and % ignore the rest of the line.")
_NOTE = DropRule("a note of exactlu", "Notes are read separately.", is_layout=True)
_FENCE = DropRule("a code fence", "It only marks the text as code.", is_layout=True)
_DELIMITER = DropRule("a math delimiter", "It only marks the text as a formula.", is_layout=True)

_MAY_HAVE_SURROUNDINGS = re.compile(r"[#%`$\\<＃％]")
_KINDS_THAT_MAY_PRECEDE_COMMENT = frozenset({"\n", ";", ",", "\\\\", "&", "{", "]"})
_SPREADSHEET_ERROR = re.compile(r"#(?:[A-Z/0]+[!?A]|#+(?:[\t,;]|[ \r]*$))", re.MULTILINE)
_EXACTLU_NOTE_PREFIX = re.compile(r"[#%] exactlu \w+: ")
_LANGUAGE = re.compile(r"[A-Za-z][\w+-]*")
_OPERATORS = frozenset({"+", "-", "*", "/", "^", "="})
_ENVIRONMENT = r"\s*\{(?:equation|displaymath|math)\*?\}"
_DELIMITER_PATTERN = re.compile(
    rf"(?P<dollars>\$\$?)|(?P<opening>\\[\[(]|:*<math(?: [^<>\n]{{0,80}})?>|\\begin{_ENVIRONMENT})"
    rf"|(?P<closing>\\[\])]|</math>|\\end{_ENVIRONMENT})"
)
_DELIMITER_STARTS = frozenset({"$", "\\[", "\\]", "\\(", "\\)", ":", "<", "\\begin", "\\end"})
_STYLES = frozenset({"\\displaystyle", "\\textstyle"})
_BEFORE_WRAPPER = frozenset({"\n", "{", "=", ",", ";", "(", "[", "\\{", "."})


def strip_surroundings(transcript: Transcript, tokens: Tokens) -> list[Token]:
    r"""Return the tokens without comments, code fences, and wrappers such as ``$…$`` or ``\[…\]``.

    Line ends are kept, and one is put between two wrapped equations that share a line.
    """
    if not _MAY_HAVE_SURROUNDINGS.search(transcript.typed):
        return list(tokens)
    tokens = strip_comments(transcript, tokens)
    return _strip_style_braces(transcript, _strip_math_delimiters(transcript, tokens))


def strip_comments(transcript: Transcript, tokens: Tokens) -> list[Token]:
    """Return the tokens without comments and code fences. Line ends are kept."""
    kept: list[Token] = []
    for line in lines_with_ends(tokens):
        end = line[-1:] if line[-1].kind == "\n" else []
        content = _strip_fences(transcript, line[: len(line) - len(end)])
        kept += _strip_comment(transcript, content) + end
    return kept


def lines_with_ends(tokens: Tokens) -> Iterator[list[Token]]:
    """Yield the tokens of each line, with its line end if it has one."""
    line = []
    for token in tokens:
        line.append(token)
        if token.kind == "\n":
            yield line
            line = []
    if line:
        yield line


def _strip_fences(transcript: Transcript, line: list[Token]) -> list[Token]:
    if line and line[0].kind == "```":
        if _LANGUAGE.fullmatch(transcript.text_of(line[1:])):
            transcript.drop(line, _FENCE)
            return []
        transcript.drop(line[:1], _FENCE)
        line = line[1:]
    if line and line[-1].kind == "```":
        transcript.drop(line[-1:], _FENCE)
        line = line[:-1]
    return line


def _strip_comment(transcript: Transcript, line: list[Token]) -> list[Token]:
    for position, token in enumerate(line):
        if token.kind not in ("#", "%"):
            continue
        if (
            position
            and not token.space
            and line[position - 1].kind not in _KINDS_THAT_MAY_PRECEDE_COMMENT
        ):
            continue
        if (
            token.kind == "#"
            and len(line) > 1
            and _is_spreadsheet_error(transcript, line, position)
        ):
            continue
        comment = line[position:]
        if position and token.kind == "%":
            _question_percent_sign(transcript, line[position - 1], comment)
        is_note = _EXACTLU_NOTE_PREFIX.match(transcript.typed, token.start)
        transcript.drop(comment, _NOTE if is_note else COMMENT)
        return line[:position]
    return line


def _is_spreadsheet_error(transcript: Transcript, line: Tokens, position: int) -> bool:
    """True at a cell such as ``#N/A`` or ``####``. A whole line of ``#`` is a comment."""
    match = _SPREADSHEET_ERROR.match(transcript.typed, line[position].start)
    if not match:
        return False
    return position > 0 or any(token.kind != "#" for token in line)


def _question_percent_sign(transcript: Transcript, before: Token, comment: Tokens) -> None:
    """Record a guess if a ``%`` that is taken as a comment could belong to the formula."""
    sign, rest = comment[0], comment[1:]
    follows_number = before.kind in ("number", "fraction")
    is_constant = bool(rest) and not rest[0].space and rest[0].text in ("pi", "e", "i")
    is_remainder = before.kind in ("name", ")") and len(rest) == 1 and rest[0].kind == "number"
    if not (is_constant or is_remainder or (follows_number and not _is_remark(rest))):
        return
    other = []
    if is_constant:
        constant = {"pi": "pi", "e": "exp(1)", "i": "I"}[rest[0].text]
        other = [replace_tokens(comment[:2], constant)]
    elif follows_number:
        percentage = f"({transcript.text_of([before])}/100)"
        last = rest[0] if rest and rest[0].text == "of" else sign
        factors = [token for token in rest if token.start >= last.end]
        if factors and factors[0].kind in ("name", "("):
            other = [Edit(before.start, factors[0].start, f"{percentage}*")]
        elif not factors or factors[0].kind != "number" or rest[-1].kind == "%":
            other = [Edit(before.start, last.end, percentage)]
            other += [
                replace_tokens([number, mark], f"({transcript.text_of([number])}/100)")
                for number, mark in pairwise(rest)
                if number.kind in ("number", "fraction") and mark.kind == "%"
            ]
    transcript.guess(
        "percent",
        f"{transcript.line_of(sign)}{quoted(transcript.text_of(comment))} is read as a comment, and "
        "left out. Write 25 % as 0.25, or begin a comment with #.",
        other=other,
        same=[replace_tokens([sign], "#")],
    )


def _is_remark(tokens: Tokens) -> bool:
    """True if what follows a ``%`` is words, and could hardly go on with a formula."""
    if not tokens or tokens[0].kind != "name":
        return bool(tokens) and tokens[0].kind in ("%", "<", "command")
    if len(tokens[0].text) == 1:
        return len(tokens) > 1 and tokens[1].kind == "name" and len(tokens[1].text) > 2
    is_term = len(tokens) > 1 and tokens[1].kind in _OPERATORS and bool(tokens[1].space)
    return tokens[0].text.isalpha() and tokens[0].text != "of" and not is_term


def _delimiters(transcript: Transcript, tokens: Tokens) -> Iterator[tuple[str, range]]:
    """Yield each math delimiter: "opening", "closing" or its dollars, and its tokens' positions."""
    stop = 0
    for start, token in enumerate(tokens):
        if start < stop or (token.text not in _DELIMITER_STARTS):
            continue
        if token.kind == ":" and start and tokens[start - 1].kind != "\n":
            continue
        if match := _DELIMITER_PATTERN.match(transcript.typed, token.start):
            stop = start + 1
            while stop < len(tokens) and tokens[stop].start < match.end():
                stop += 1
            yield match["dollars"] or match.lastgroup or "", range(start, stop)


def _strip_math_delimiters(transcript: Transcript, tokens: Tokens) -> list[Token]:
    """Return the tokens without pairs of delimiters. The dollars of ``$1 $2`` are no pair."""
    unclosed: list[tuple[str, range]] = []
    dropped: set[int] = set()
    line_ends: set[int] = set()
    last_closing = range(0)
    equals_signs = [0]  # how many there are before each position
    for token in tokens:
        equals_signs.append(equals_signs[-1] + (1 if token.text in ("=", "≡", "\\equiv") else 0))
    for role, run in _delimiters(transcript, tokens):
        following = tokens[run.stop] if run.stop < len(tokens) else None
        is_money = role == "$" and following and following.kind == "number" and not following.space
        partner = "opening" if role == "closing" else role
        if role == "opening" or is_money or not unclosed or unclosed[-1][0] != partner:
            unclosed.append((role, run))
            continue
        opening = unclosed.pop()[1]
        dropped.update(opening, run)
        has_equation = equals_signs[run.start] > equals_signs[opening.start]
        if has_equation and _follows_bullet(tokens, opening.start):
            dropped.add(opening.start - 1)
        if last_closing and last_closing.stop == opening.start and has_equation:
            line_ends.add(opening.start)
        last_closing = run
    return _without(transcript, tokens, dropped, line_ends)


def _follows_bullet(tokens: Tokens, position: int) -> bool:
    """True if only the ``*`` or ``-`` of a list in Markdown stands before this token on its line."""
    before = [token.kind for token in tokens[max(position - 2, 0) : position]]
    return bool(tokens[position].space) and before in (["*"], ["-"], ["\n", "*"], ["\n", "-"])


def _strip_style_braces(transcript: Transcript, tokens: Tokens) -> list[Token]:
    r"""Return the tokens without Wikipedia's ``{\displaystyle …}`` and braces round an environment."""
    unclosed: list[int | None] = []  # for each open brace, its position if it is such a wrapper
    dropped: set[int] = set()
    for position, token in enumerate(tokens):
        if token.kind == "{":
            before = tokens[position - 1].text if position else "\n"
            after = tokens[position + 1].text if position + 1 < len(tokens) else ""
            is_wrapper = (
                (not unclosed or unclosed[-1] is not None)
                and (before in _BEFORE_WRAPPER or before in _STYLES)
                and (after in _STYLES or after == "\\begin")
            )
            unclosed.append(position if is_wrapper else None)
        elif token.kind == "}" and unclosed and (opening := unclosed.pop()) is not None:
            dropped.update((opening, position))
            if tokens[opening + 1].text in _STYLES:
                dropped.add(opening + 1)
    return _without(transcript, tokens, dropped, set())


def _without(
    transcript: Transcript, tokens: Tokens, dropped: set[int], line_ends: set[int]
) -> list[Token]:
    """Return the tokens without the delimiters at the positions `dropped`, but with their space.

    Those at the positions `line_ends` become line ends.
    """
    kept, space = [], ""
    for position, token in enumerate(tokens):
        if position in dropped:
            transcript.drop([token], _DELIMITER)
            space += token.space
            if position in line_ends:
                kept.append(token._replace(kind="\n", text="\n"))
        else:
            kept.append(token._replace(space=space + token.space) if space else token)
            space = ""
    return kept
