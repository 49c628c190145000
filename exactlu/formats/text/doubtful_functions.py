"""Calls and powers that may not be the function that was meant: ``sen(t)``, ``cos(30)``, ``e^t``.

Matrices and equations share these rules.
"""

from __future__ import annotations

import re
from collections.abc import Iterable

from ...errors import quoted
from ...syntax.characters import quote_name
from ...syntax.grammar import enclosed
from ...syntax.nodes import Node
from ...syntax.transcript import Edit, Transcript, replace_tokens
from .doubts import Doubt, guess_name, name_token, unsigned

FOREIGN_FUNCTIONS = {
    "sen": "sin",
    "seno": "sin",
    "tg": "tan",
    "arcsen": "asin",
    "arctg": "atan",
    "cotg": "cot",
    "sh": "sinh",
    "senh": "sinh",
    "ch": "cosh",
    "th": "tanh",
    "root": "sqrt",
    "sqr": "sqrt",
    "raiz": "sqrt",
    "racine": "sqrt",
    "wurzel": "sqrt",
}
FUNCTION_PATTERN = r"(?:sin|cos|tan)h?|sqrt|exp|ln|log|sen|tg|root"
_FACTOR_AND_FUNCTION = re.compile(rf"(?!a[sct]|arc)(\w+?)({FUNCTION_PATTERN})")
_LETTER_AFTER_DIGIT = re.compile(r"(?<=[0-9])[^\W\d_](?!\w)")
_CIRCULAR_FUNCTIONS = ("sin", "cos", "tan", "cot", "sec", "csc")
_SMALLEST_DEGREES = 7  # the first integer that is more than a whole turn in radians


def check_call(transcript: Transcript, call: Node) -> bool:
    """Record a guess at an angle, a logarithm, or another name of a known function.

    Returns True if the name was questioned.
    """
    name, token = call.value, name_token(call)
    if name in _CIRCULAR_FUNCTIONS:
        _check_degrees(transcript, call.parts[0])
    if token is None:
        return False
    if name == "log" and re.fullmatch(r"log\(10+\)", str(call)):
        transcript.guess(
            "logarithm",
            "log is read as the natural logarithm. Write log10 or ln.",
            other=[replace_tokens([token], "log10")],
            same=[replace_tokens([token], "ln")],
        )
    if name.lower() in FOREIGN_FUNCTIONS:
        doubt = Doubt("the known function", FOREIGN_FUNCTIONS[name.lower()])
    elif match := _FACTOR_AND_FUNCTION.fullmatch(name):
        doubt = Doubt("a product", f"{match[1]}*{match[2]}")
    else:
        return False
    guess_name(transcript, [token], "an undefined function", doubt)
    return True


def with_brackets(function: str, argument: str) -> str:
    """Return the call that ``sinx`` or ``cos30`` stands for. An angle such as 30 is in degrees."""
    function = FOREIGN_FUNCTIONS.get(function.lower(), function.lower())
    is_number = argument.isdecimal() and len(argument) <= 3
    if function in _CIRCULAR_FUNCTIONS and is_number and int(argument) >= _SMALLEST_DEGREES:
        argument += "*pi/180"
    return f"{function}({argument})"


def _check_degrees(transcript: Transcript, angle: Node) -> None:
    """Question ``cos(30)``."""
    size = unsigned(angle)
    numerals = [token for token in size.tokens if token.kind == "number"]
    if size.kind == "number" and len(numerals) == 1 and size.value >= _SMALLEST_DEGREES:
        times_pi = "\\pi" if "\\" in transcript.typed else "*pi"
        transcript.guess(
            "degrees",
            f"The angle {numerals[0].text} is read in radians. For degrees, write "
            f"{numerals[0].text}{times_pi}/180. For radians, {numerals[0].text}/1 says so.",
            other=enclosed(numerals, "(", f"{times_pi}/180)"),
            same=enclosed(numerals, "(", "/1)"),
        )


def is_exponential(power: Node) -> bool:
    """True for a power whose exponent has a name in it."""
    return any(part.kind == "name" for part in power.parts[1].walk())


def guess_not_eulers_number(
    transcript: Transcript, nodes: Iterable[Node], powers: Iterable[Node]
) -> None:
    """Record that `nodes` such as e are read as symbols. Some are the bases of `powers`."""
    tokens = [token for token in map(name_token, nodes) if token]
    if not tokens:
        return
    if "\\" in transcript.typed:
        guess_name(transcript, tokens, "a symbol", Doubt("Euler's number", "\\mathrm{e}"))
        return
    edits = {token.start: replace_tokens([token], "exp(1)") for token in tokens}
    for base, exponent in (power.parts for power in powers):
        if len(base.tokens) == 1 and base.tokens[0].start in edits:
            start, end = base.tokens[0].start, exponent.tokens[-1].end
            argument = str(exponent)
            if letter := _LETTER_AFTER_DIGIT.match(transcript.typed, end):  # the t of e^2t
                argument, end = argument + letter[0], letter.end()
            edits[start] = Edit(start, end, "*".join([*base.value[:-1], f"exp({argument})"]))
    transcript.guess(
        "Euler's number",
        f"{quoted(transcript.text_of(tokens[:1]))} is read as a symbol. For Euler's number, write "
        "exp(1), and exp(t) for its powers. Otherwise put the name in backquotes.",
        other=list(edits.values()),
        same=[replace_tokens([token], quote_name(token.text)) for token in tokens],
    )
