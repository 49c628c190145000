"""The column specification of a LaTeX array, such as ``*{2}{r}|r``, and where it draws a rule."""

from __future__ import annotations

from ...errors import InputError, quoted
from ...runtime.limits import require_within_limit
from ...syntax.tokens import Token, Tokens, closing_position, split_name
from ...syntax.transcript import Transcript

_RULES = frozenset({"|", ":", "\\|", "\\vline", "\\vrule", "\\vert", "\\mid"})
_HARMLESS_INSERTIONS = frozenset(
    [*r"\, \; \: \! ~ $ \quad \qquad \enspace \displaystyle \textstyle \scriptstyle".split(), "\\ "]
)
_COMMANDS_WITH_A_LENGTH = frozenset({"\\hspace", "\\hskip", "\\kern", "\\extracolsep", "\\color"})
_SPARE_COLUMNS = 1000  # MathType declares 20 columns whatever the matrix has


def columns_before_rules(transcript: Transcript, specification: Tokens) -> set[int]:
    """Return the number of columns before each vertical rule of a column specification."""
    parts = [
        part
        for token in specification
        for part in (split_name(token) if token.kind == "name" else [token])
        if part.kind != "\n"
    ]
    positions, count = set(), 0
    for mark in _ColumnReader(transcript, specification).columns_and_rules(parts, depth=0):
        if mark == "|":
            positions.add(count)
        else:
            count += 1
    return positions


class _ColumnReader:
    """A reader of one column specification."""

    def __init__(self, transcript: Transcript, specification: Tokens) -> None:
        self.transcript, self.specification = transcript, specification
        self.most_marks = 2 * len(transcript.typed) + _SPARE_COLUMNS

    def error(self, fault: str) -> InputError:
        return self.transcript.error(
            f"The column specification {quoted(self.transcript.text_of(self.specification))} "
            f"{fault}. Write one letter for each column, as in \\begin{{array}}{{cc|c}}."
        )

    def columns_and_rules(self, tokens: list[Token], depth: int) -> str:
        """Return a ``c`` for each column and a ``|`` for each rule, with repetitions written out."""
        require_within_limit("depth", depth, "the column specification is nested too deeply")
        marks, position = "", 0
        while position < len(tokens):
            text = tokens[position].text
            position += 1
            if text in _RULES:
                marks += "|"
            elif text in ("p", "m", "b", ";"):  # each takes a width, or the lengths of dashes
                position = self.argument(tokens, position)[1]
                marks += "|" if text == ";" else "c"
            elif text in ("@", "!", ">", "<"):
                inserted, position = self.argument(tokens, position)
                marks += self.inserted_rule(inserted)
            elif text == "*":
                count, position = self.argument(tokens, position)
                repeated, position = self.argument(tokens, position)
                marks += self.repeat(self.columns_and_rules(repeated, depth + 1), count)
            elif text.isalnum():  # l, c, r, or a type of column that a package defines
                marks += "c"
            elif text == "{":  # the argument of such a type
                position = self.argument(tokens, position - 1)[1]
            elif text not in (",", "\\ "):
                raise self.error(f"has {quoted(text)}, which is not read")
            if len(marks) > self.most_marks:
                raise self.error("has far more columns than the matrix")
        return marks

    def argument(self, tokens: list[Token], start: int) -> tuple[list[Token], int]:
        """Return the token or the group in braces at `start`, and the position after it."""
        if start < len(tokens) and tokens[start].kind != "{":
            return [tokens[start]], start + 1
        end = closing_position(tokens, start)
        if end is None:
            raise self.error("ends too soon")
        return tokens[start + 1 : end], end + 1

    def repeat(self, marks: str, count: Tokens) -> str:
        if len(count) != 1 or not count[0].text.isdecimal():
            raise self.error("has no count after *")
        if len(count[0].text) > 9 or int(count[0].text) * len(marks) > self.most_marks:
            raise self.error("has far more columns than the matrix")
        return marks * int(count[0].text)

    def inserted_rule(self, inserted: Tokens) -> str:
        """Return ``|`` if what ``@{…}`` puts between columns is a rule, and "" if it is space."""
        texts = {token.text for token in inserted}
        if texts & _RULES:
            return "|"
        if texts <= _HARMLESS_INSERTIONS or inserted[0].text in _COMMANDS_WITH_A_LENGTH:
            return ""
        raise self.error("puts text into every row")
