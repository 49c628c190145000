"""The labels of equations, such as ``(1)``, which would otherwise be read as factors."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Container
from itertools import accumulate, takewhile
from typing import NamedTuple

from ...errors import quoted
from ...syntax.tokens import Token, Tokens
from ...syntax.transcript import DropRule, Edit, Transcript, replace_tokens
from .numeric_signs import is_numeric_sign
from .signs import MODULUS_WORDS, ends_operand, is_relation

LABEL = DropRule("a label", "Every equation has one, and they count up.")
_LABEL_OF_SYSTEM = DropRule("the label of the system", "Only the first equation has one.")
_ASSIGNED_NAME = DropRule("the name of an equation", "It occurs nowhere else.")

_NUMBER = r"[1-9][0-9]{0,3}(?:\.[0-9]{1,3}){0,2}[a-z]?"
_ROMAN = "[ivx]{1,6}|[IVX]{1,6}"
_WORD = r"(?:[Ee]q(?:n|uation)?|EQ|Problem|Exercise|Question)\.? ?"
_MARK = rf"(?:{_WORD}|[A-Z]_?)?{_NUMBER}|{_ROMAN}|[A-Za-z]"
_BRACKETED = rf"\( ?(?:{_MARK}) ?\)|\[(?:{_MARK})\]|[①-⒛Ⅰ-Ⅻⅰ-ⅻ]"
_LEADING = re.compile(
    rf"((?:{_BRACKETED})[:.]?|(?:{_MARK}|e[0-9]+) ?:|(?:{_MARK})\)"
    rf"|(?:Q?[0-9]{{1,4}}|{_ROMAN}|[A-Za-z])\.(?![0-9])|[IVX]{{1,6}}(?= ))"
    r"(?! ?(?:[*/^=]|\+ |\\(?:cdot|times|div)\b))"
)
_TRAILING = re.compile(rf"({_BRACKETED}|(?<= )[IVX]{{1,6}})\Z")
_ALONE = re.compile(rf"(?:{_BRACKETED})[:.]?|(?:{_MARK})[:.)]")
_MOST_TOKENS = 8  # of a label and the two tokens beside it
_ROMAN_UNITS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
_ROMAN_NUMERALS = ["x" * tens + units for tens in range(4) for units in _ROMAN_UNITS]


class _Label(NamedTuple):
    """What could be a label: its `tokens`, their `text`, and the `rest` of the equation.

    It `is_apart` if it is set off from the rest, as a factor seldom is.
    """

    tokens: list[Token]
    text: str
    rest: list[Token]
    is_apart: bool

    @property
    def mark(self) -> str:
        """The number or letter of the label."""
        return re.sub(f"^{_WORD}", "", unicodedata.normalize("NFKC", self.text).strip("()[]:. "))

    @property
    def could_be_arithmetic(self) -> bool:
        """False for a form that no expression has. ``1:x`` could be a ratio."""
        if self.text[-1] == ")" and self.text[0] != "(":
            return False
        if self.text[0] == "Q" and self.text[-1] == ".":
            return False
        return not is_numeric_sign(self.text[0]) and (self.text[-1] != ":" or not self.is_apart)


def is_label_text(text: str) -> bool:
    """True if a text has the form of a label."""
    return _ALONE.fullmatch(text) is not None


def without_labels(
    transcript: Transcript, equations: list[list[Token]], unknowns: Container[str]
) -> list[list[Token]]:
    """Return the equations without labels that count up, or one on the first. Any other is refused."""
    for leads in (True, False):
        candidates = list(map(_leading_label if leads else _trailing_label, equations))
        labels = [label for label in candidates if label]
        if not labels:
            continue
        names = {token.text for label in labels for token in label.rest if token.kind == "name"}
        names |= {label.mark for label in labels if label.mark in unknowns}
        is_sure = not any(label.could_be_arithmetic for label in labels)
        is_run = (
            len(labels) == len(equations)
            and (is_sure or len(labels) > 1)
            and count_up([label.mark for label in labels], from_one=leads)
            and not any(token.kind == ":" for label in labels for token in label.rest)  # a ratio
        )
        is_subtracted = leads and not is_sure and all(map(_precedes_spaced_minus, labels))
        could_be_factors = any(_could_be_factor(label, leads, names) for label in labels)
        if is_run and not is_subtracted and not could_be_factors:
            for label in labels:
                transcript.drop(label.tokens, LABEL)
            equations = [label.rest for label in labels]
            continue
        first = candidates[0]
        is_alone = leads and len(labels) == 1 and len(equations) > 1
        if first and is_alone and _is_label_of_system(first, equations, unknowns):
            _drop_label_of_system(transcript, first)
            equations = [first.rest, *equations[1:]]
            continue
        for k, candidate in enumerate(candidates):
            # Outside a run, a bare I, V or X is a name.
            if candidate and (is_run or (candidate.is_apart and not candidate.text.isalpha())):
                raise transcript.error(
                    f"equation {k + 1}, {quoted(transcript.text_of(equations[k]))}: "
                    f"{quoted(transcript.text_of(candidate.tokens))} could be a label or a part of the "
                    "equation. Leave the labels out, or write * for a product.",
                    [replace_tokens(label.tokens, "") for label in labels],
                )
    return equations


def _is_label_of_system(
    label: _Label, equations: list[list[Token]], unknowns: Container[str]
) -> bool:
    """True if the only label, on the first equation, is neither a name, a term nor in a ratio."""
    others = [label.rest, *equations[1:]]
    if label.text.isalpha() or any(token.kind == ":" for token in label.rest):
        return False
    if not label.could_be_arithmetic:
        return True
    names = {token.text for tokens in others for token in tokens if token.kind == "name"}
    is_factor = label.mark in unknowns or _could_be_factor(label, True, names)
    return not is_factor and not _precedes_spaced_minus(label)


def _drop_label_of_system(transcript: Transcript, label: _Label) -> None:
    """Drop a label, with a warning if it would change the equation as a part of it."""
    transcript.drop(label.tokens, _LABEL_OF_SYSTEM)
    start, following = label.tokens[0].start, label.rest[0]
    is_term = following.kind in ("+", "-")
    if following.kind == "number":
        if not re.fullmatch(r"[0-9]+\.", label.text):
            return
        typed, remedy = label.text, "a decimal with no space in it"
        joined = Edit(label.tokens[-1].end, following.start, "")
    elif label.could_be_arithmetic and (is_term or label.mark != "1"):
        typed, remedy = transcript.text_of(label.tokens), "* for a product"
        joined = Edit(start, following.start, label.mark + ("" if is_term else "*"))
    else:
        return
    transcript.guess(
        "label",
        f"{quoted(typed)} is read as a label. Leave out a label, or write {remedy}.",
        other=[joined],
        same=[Edit(start, following.start, "")],
        is_likely=True,
    )


def without_assigned_names(
    transcript: Transcript, equations: list[list[Token]], unknowns: Container[str]
) -> list[list[Token]]:
    """Return the equations without the names that a program gives them, as in ``eq1 = x == 5``."""
    if "==" not in transcript.typed:
        return equations
    counts = Counter(token.text for tokens in equations for token in tokens)
    kept = []
    for tokens in equations:
        name = tokens[0]
        is_assignment = (
            [token.text for token in tokens if is_relation(token)] == ["=", "=="]
            and name.kind == "name"
            and tokens[1].text == "="
        )
        if is_assignment and counts[name.text] == 1 and name.text not in unknowns:
            transcript.drop(tokens[:2], _ASSIGNED_NAME)
            tokens = tokens[2:]
        kept.append(tokens)
    return kept


def _spellings(tokens: Tokens) -> list[str]:
    r"""Return each token with one space for any before it, and nothing for ``\left`` or ``\right``."""
    spellings = []
    for token in tokens:
        text = f"`{token.text}`" if token.kind == "quoted" else token.text
        if text in ("\\left", "\\right"):
            text = ""
        spellings.append(f" {text}" if token.space else text)
    return spellings


def _leading_label(equation: list[Token]) -> _Label | None:
    spellings = _spellings(equation[:_MOST_TOKENS])
    spellings[0] = spellings[0].lstrip()
    if not (match := _LEADING.match("".join(spellings))):
        return None
    ends = list(accumulate(map(len, spellings)))
    if match.end() not in ends:
        return None
    count = ends.index(match.end()) + 1
    rest = equation[count:]
    if not any(map(is_relation, rest)):
        return None
    return _Label(equation[:count], match[1], rest, bool(rest[0].space))


def _trailing_label(equation: list[Token]) -> _Label | None:
    if equation[-1].kind not in (")", "]", "name"):
        return None
    spellings = _spellings(equation[-_MOST_TOKENS:])
    if not (match := _TRAILING.search("".join(spellings))):
        return None
    lengths = accumulate(map(len, reversed(spellings)))
    count = next(k for k, length in enumerate(lengths, 1) if length >= len(match[1]))
    if "".join(spellings[-count:]).strip() != match[1]:
        return None
    start = len(equation) - count
    if start and equation[start - 1].text == "\\left":
        start -= 1
    is_apart = bool(equation[start].space) or is_numeric_sign(match[1][0])
    if leader := _leader_length(equation[:start]):
        start, is_apart = start - leader, True
    rest = equation[:start]
    if (
        not any(map(is_relation, rest))
        or not ends_operand(rest[-1])
        or rest[-1].text in MODULUS_WORDS
    ):
        return None  # an operand, or the argument of \sin
    if not is_apart and not rest[-1].text[-1].isdigit():
        return None
    return _Label(equation[start:], match[1], rest, is_apart)


def _leader_length(tokens: Tokens) -> int:
    """Return how many tokens at the end are dots, dashes or an arrow that lead to a label."""
    if len(tokens) > 2 and tokens[-2].kind + tokens[-1].kind == "->":
        return 1 + len(list(takewhile(lambda token: token.kind == "-", reversed(tokens[1:-1]))))
    count = 0
    for token in reversed(tokens):
        if token.text.strip(".-—→⟶") and token.text not in ("\\dots", "\\ldots", "\\cdots"):
            break
        count += 1
    leader = tokens[len(tokens) - count :]
    if count in (0, len(tokens)) or (count < 3 and all(token.kind == "-" for token in leader)):
        return 0
    before = tokens[-count - 1]
    is_repeating_decimal = (
        before.kind == "number"
        and "." in before.text.rstrip(".")
        and leader[0].kind not in (".", "-")
        and not leader[0].space
    )
    return count - 1 if is_repeating_decimal else count


def count_up(marks: list[str], from_one: bool) -> bool:
    """True if they run as 1, 2, 3 or a, b, c or i, ii, iii do, after a common start such as ``2.``."""
    marks = [mark.lower() for mark in marks]
    if marks == _ROMAN_NUMERALS[1 : len(marks) + 1]:
        return True
    prefixes, numbers = set(), []
    for mark in marks:
        if not (match := re.fullmatch("(.*?)(?:([0-9]+)|([a-z]))", mark)):
            return False
        prefix, digits, letter = match.groups()
        prefixes.add((prefix, letter is None))
        numbers.append(int(digits) if digits else ord(letter) - ord("a") + 1)
    start = 1 if from_one else numbers[0]
    return len(prefixes) == 1 and numbers == list(range(start, start + len(marks)))


def _precedes_spaced_minus(label: _Label) -> bool:
    return label.rest[0].kind == "-" and bool(label.rest[1].space)


def _could_be_factor(label: _Label, leads: bool, names: Container[str]) -> bool:
    """True if a label could be a factor, even in a run of labels."""
    if not label.could_be_arithmetic:
        return False
    if not label.is_apart or label.mark in names:
        return True
    if not leads:
        return label.mark[0].isalpha() and not re.fullmatch(_ROMAN, label.mark)
    # It could if the other coefficients are written in the same way.
    alike = r"[0-9]\. [^\W\d]" if label.text[-1] == "." else r"[-+] ?\(-?[\w.]+\) [^\W\d]"
    has_alike = re.search(alike, "".join(_spellings(label.rest)))
    return bool(has_alike or re.fullmatch("[A-Z]_?[0-9]+", label.mark))
