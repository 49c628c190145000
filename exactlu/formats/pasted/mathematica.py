"""Mathematica's notation for entries, to our own."""

from __future__ import annotations

import re

from ...errors import InputError
from ...syntax.characters import GREEK_LETTER_NAMES, quote_name
from .splitting import by_commas, split

_ALIKE = """Sqrt Exp Log Sin Cos Tan Cot Sec Csc Sinh Cosh Tanh Coth Sech Csch ArcSin ArcCos ArcTan
    ArcCot ArcSec ArcCsc ArcSinh ArcCosh ArcTanh ArcCoth Abs Sign Re Im Arg Conjugate Floor Ceiling
    Sinc Erf Erfc Gamma Zeta Factorial Log2 Log10"""
_ALIKE_IN_TWO = "Beta Binomial BesselJ BesselY BesselI BesselK"
# By name and number of arguments.
_CALLS = {
    **{(name, 1): f"{name.lower()}({{0}})" for name in _ALIKE.split()},
    **{(name, 2): f"{name.lower()}({{0}}, {{1}})" for name in _ALIKE_IN_TWO.split()},
    ("Log", 2): "log({1}, {0})",
    ("ArcTan", 2): "atan2({1}, {0})",
    ("Rational", 2): "(({0})/({1}))",
    ("Complex", 2): "(({0})+({1})*I)",
    ("Power", 2): "(({0})^({1}))",
}
_CONSTANTS = {"Pi": "pi", "Degree": "(pi/180)", "GoldenRatio": "((1+sqrt(5))/2)"}
_INNERMOST_CALL = re.compile(r"(?<![^\W\d])([^\W\d][^\W_]{0,40})\[([^\[\]]*)\]")
_LETTER = re.compile(r"\\\[(Capital)?([A-Za-z]+)\]")
_PRODUCT = re.compile(r"(?<=[\w.)])\s+(?=[^\W\d]|\()|(?<=\))\s+(?=[0-9])")


def mathematica_row(row: str, exponentials: bool) -> list[str]:
    """``2 Sqrt[x]`` is ``2*sqrt(x)``. With `exponentials`, E is Euler's number."""
    row, count = _LETTER.sub(_letter, row), 1
    while count:
        row, count = _INNERMOST_CALL.subn(_call, row)
    constants = _CONSTANTS | ({"E": "exp(1)"} if exponentials else {})
    row = re.sub(r"[^\W\d]\w*", lambda name: constants.get(name[0], name[0]), row)
    return by_commas(_PRODUCT.sub("*", row.replace("*^", "e")))


def has_exponentials(text: str) -> bool:
    """E is a name like any other, but ``E^x`` is how Mathematica prints ``Exp[x]``."""
    return re.search(r"(?<![^\W\d])E\^(?![0-9])", text) is not None


def _letter(match: re.Match[str]) -> str:
    name = match[2] if match[1] else match[2].lower()
    if name not in GREEK_LETTER_NAMES and name != "pi":
        raise InputError(f"Mathematica's {match[0]} is not read. Use a plain name.")
    return name


def _call(match: re.Match[str]) -> str:
    name, arguments = match[1], [x.strip() for x in split(match[2], ",")]
    if (name, len(arguments)) in _CALLS:
        return _CALLS[name, len(arguments)].format(*arguments)
    if name in ("Max", "Min"):
        return f"{name}({match[2]})"
    if name == "Subscript" and all(map(str.isalnum, arguments)):
        return "_".join(arguments)
    if name in ("D", "N") or (len(name) > 1 and name[0].isupper() and name.isalpha()):
        raise InputError(
            f"Mathematica's {name}[...] is not read with these arguments. Put in its value, or "
            "give a function of your own a lower-case name."
        )
    return f"{quote_name(name) if name in GREEK_LETTER_NAMES else name}({match[2]})"
