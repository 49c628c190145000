"""The labels of equations, such as ``(1)``, which would otherwise be read as factors."""

from __future__ import annotations

import re
from collections.abc import Container, Sequence
from typing import NamedTuple

from ...errors import InputError, quoted
from ...syntax.characters import GREEK_LETTER_NAMES

_NUMBER = r"[1-9][0-9]{0,3}(?:\.[0-9]{1,3}){0,2}[a-z]?"
_ROMAN = "[ivx]{1,6}|[IVX]{1,6}"
_WORD = r"(?:[Ee]q(?:n|uation)?|EQ)\.? ?"
_MARK = rf"(?:{_WORD}|[A-Z]_?)?{_NUMBER}|{_ROMAN}|[A-Za-z]"
_BRACKETED = rf"\( ?(?:{_MARK}) ?\)|\[(?:{_MARK})\]"
_LEADING = re.compile(
    rf"((?:{_BRACKETED})[:.]?|(?:{_MARK}|e[0-9]+) ?:|(?:[0-9]{{1,4}}|{_ROMAN}|[A-Za-z])\.(?![0-9])"
    r"|[IVX]{1,6}(?=\s))(?!\s*(?:[*/^=]|\+\s|\\(?:cdot|times|div)\b))"
)
_TRAILING = re.compile(rf"({_BRACKETED}|(?<=\s)[IVX]{{1,6}})[.\s]?\Z")
_ALONE = re.compile(rf"(?:{_BRACKETED})\.?")
_HALF_OR_BRACKET = re.compile(rf"(?:^|(?<=[;,]))[ \t]*({_MARK})\)|[][(){{}}]", re.MULTILINE)
_FONT = r"\\(?:text(?:rm|bf|it)?|mathrm|mbox)"
_DRESSED = re.compile(
    rf"{_FONT}\{{ ?({_BRACKETED}|(?:{_MARK})[:.]) ?\}}|\({_FONT}\{{({_NUMBER}|{_ROMAN})\}}\)"
    rf"|(?<=[\s&])\\left\(({_NUMBER})\\right\)"
)
_ROMANS = [
    "x" * tens + x for tens in range(4) for x in ("", *"i ii iii iv v vi vii viii ix".split())
]


class _Label(NamedTuple):
    """It is `apart` if it is set off from the `rest`, as a factor seldom is."""

    text: str
    rest: str
    apart: bool

    @property
    def mark(self) -> str:
        return re.sub(f"^{_WORD}", "", self.text.strip("()[]:. "))

    @property
    def could_be_arithmetic(self) -> bool:
        return self.text[-1] != ":" or not self.apart  # 1:x is a ratio


def with_whole_labels(text: str) -> str:
    """``1)`` at the start of an equation becomes ``1:``, so that the brackets match."""
    depth = 0

    def whole(match: re.Match[str]) -> str:
        nonlocal depth
        if match[1] and not depth:
            return f"{match[1]}: "
        depth += 1 if match[0] in "([{" else -1
        return match[0]

    return _HALF_OR_BRACKET.sub(whole, with_plain_labels(text))


def with_plain_labels(text: str) -> str:
    r"""``\text{(1)}`` and ``①`` become ``(1)``."""
    text = re.sub("[①-⑳]", lambda match: f" ({ord(match[0]) - ord('①') + 1}) ", text)
    return _DRESSED.sub(lambda x: f" {x[1]} " if x[1] else f" ({x[2] or x[3]}) ", text)


def rejoined(pieces: Sequence[str]) -> list[str]:
    """The comma of ``x = 1, (1)`` does not part the label from its equation."""
    found: list[str] = []
    for piece in map(str.strip, pieces):
        if found and _ALONE.fullmatch(piece):
            found[-1] += f" ... {piece}"
        else:
            found.append(piece)
    return found


def _leading(equation: str) -> _Label | None:
    if not (match := _LEADING.match(equation)):
        return None
    rest = equation[match.end() :]
    return _Label(match[1], rest.strip(), rest[:1].isspace()) if "=" in rest else None


def _trailing(equation: str) -> _Label | None:
    if not (match := _TRAILING.search(equation, max(0, len(equation) - 40))):
        return None
    before = equation[: match.start()]
    rest = before.rstrip()
    dotted = re.sub(r"\\[lc]?dots\Z", "...", rest)
    if dotted.endswith(("..", "---")):
        rest = dotted.rstrip(".- ")
    command = re.search(r"\\([A-Za-z]+)\Z", rest)
    if (
        "=" not in rest
        or rest[-1] in "=+-*/^√_"
        or (command and command[1] not in GREEK_LETTER_NAMES | {"pi"})
    ):
        return None  # an operand, or the argument of \sin
    apart = rest != before
    return _Label(match[1], rest, apart) if apart or rest[-1].isdigit() else None


def _counts(marks: list[str], from_one: bool) -> bool:
    """Whether they run as 1, 2, 3 or a, b, c or i, ii, iii do, after a common start such as ``2.``."""
    lower = [x.lower() for x in marks]
    if lower == _ROMANS[1 : len(marks) + 1]:
        return True
    parts = [re.fullmatch("(.*?)(?:([0-9]+)|([a-z]))", x) for x in lower]
    if len({x and (x[1], x[3] is None) for x in parts}) > 1 or not parts[0]:
        return False
    numbers = [int(x[2]) if x[2] else ord(x[3]) - ord("a") + 1 for x in parts if x]
    start = 1 if from_one else numbers[0]
    return numbers == list(range(start, start + len(marks)))


def _could_be_factor(label: _Label, leads: bool, names: Container[str]) -> bool:
    """Even in a run of labels."""
    if not label.could_be_arithmetic:
        return False
    if not label.apart or label.mark in names:
        return True
    if not leads:
        return label.mark[0].isalpha() and not re.fullmatch(_ROMAN, label.mark)
    # The other coefficients are written in the same way.
    alike = r"[0-9]\.\s+[^\W\d]" if label.text[-1] == "." else r"[-+]\s*\(-?[\w.]+\)\s+[^\W\d]"
    return bool(re.search(alike, label.rest) or re.fullmatch("[A-Z]_?[0-9]+", label.mark))


def unlabelled(equations: list[str], unknowns: Container[str]) -> list[str]:
    """Labels are dropped if each equation has one, and they count up. Any other is refused."""
    for leads in (True, False):
        found = list(map(_leading if leads else _trailing, equations))
        labels = [x for x in found if x]
        if not labels:
            continue
        words = {word for x in labels for word in re.findall(r"[^\W\d]\w*", x.rest)}
        names = {x.mark for x in labels if x.mark in words or x.mark in unknowns}
        is_sure = not any(x.could_be_arithmetic for x in labels)
        is_run = (
            len(labels) == len(equations) > (not is_sure)
            and _counts([x.mark for x in labels], from_one=leads)
            and not any(":" in x.rest for x in labels)  # a ratio
        )
        is_subtracted = leads and not is_sure and all(x.rest[:2] == "- " for x in labels)
        if is_run and not (is_subtracted or any(_could_be_factor(x, leads, names) for x in labels)):
            equations = [x.rest for x in labels]
            continue
        for k, label in enumerate(found):
            # Outside a run, a bare I, V or X is a name.
            if label and (is_run or (label.apart and not label.text.isalpha())):
                raise InputError(
                    f"equation {k + 1}, {quoted(equations[k])}: {quoted(label.text)} could be a "
                    "label or a part of the equation. Leave the labels out, or write * for a product."
                )
    return equations
