"""The commands and options, and the matrices that arguments stand for."""

from __future__ import annotations

import argparse
import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from ..errors import InputError, quoted
from ..formats.cells import Cells
from ..inference.scalars import FLOAT_RULES
from ..matrix.building import cells_of
from ..version import VERSION

COMMANDS = {
    "lu": "A = L U with no exchanges; --form doolittle, crout or general",
    "ldu": "A = L D U with unit L and U",
    "plu": "A = P L U; --pivot first or largest",
    "lup": "P A = L U, as in textbooks and MATLAB",
    "luq": "A = L U Q, with column exchanges",
    "pluq": "A = P L U Q, which reveals the rank; --pivot profile, largest or sparse",
    "closed-form": "L, D and U as ratios of minors",
    "ldl": "A = L D L* for a symmetric or Hermitian A",
    "cholesky": "A = L L* with exact square roots",
    "solve": "all solutions of A x = B",
    "det": "the determinant",
    "rank": "the rank",
    "inverse": "the inverse",
    "nullspace": "columns that span the solutions of A x = 0",
    "left-nullspace": "rows that span the solutions of y A = 0",
    "rref": "the reduced row echelon form",
    "minor": "one minor; --rows and --cols",
    "analyze": "which LU forms exist, which are unique, and why",
    "cases": "the rank, or with B the solutions, for every value of the parameters; --about",
    "explain": "the derivation, step by step; --method and --pivot",
}
TAKES_B = ("solve", "cases", "explain")
_ONLY_FOR = {
    "pivot": ("plu", "lup", "luq", "pluq", "explain"),
    "form": ("lu",),
    "method": ("explain",),
    "about": ("cases",),
    "rows": ("minor",),
    "cols": ("minor",),
    "augmented": TAKES_B,
    "b": TAKES_B,
}
_EPILOGUE = """\
commands:
{commands}

examples:
  exactlu solve "2 -3 0; 4 -5 1; 2 -1 -3" "3 9 -1"
  exactlu explain "a b; c d"
  exactlu analyze "0 1; 0 1"
  exactlu cases "1 k | 1; k 1 | 1"
  exactlu rank matrix.mtx --field "GF(2)"
  exactlu pluq matrix.csv --output factors.json

exit status: 0 for an answer, 1 if what was asked for does not exist, 2 for bad input,
3 if an expression is undecidable, 130 after Ctrl-C."""
_FILE_NAME = re.compile(
    r"[^;\[\]{}()]*\.[A-Za-z]{2}\w*|[A-Z]|(?=.*(?:[^\W\d]{2}|[~\\:]|\./))[\w./\\~:-]+"
)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        if message.startswith("unrecognized arguments") and "--" not in message:
            message += ". Put quotes around a matrix that has spaces or semicolons"
        raise InputError(f"{message}. See 'exactlu --help'.")


def _parser() -> argparse.ArgumentParser:
    commands = "\n".join(f"  {name:<15} {text}" for name, text in COMMANDS.items())
    parser = _Parser(
        prog="exactlu",
        usage="exactlu COMMAND MATRIX [B] [options]",
        description="Exact LU factorization, over the rationals, finite fields and symbols.",
        epilog=_EPILOGUE.format(commands=commands),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add, either = parser.add_argument, argparse.BooleanOptionalAction
    add("command", metavar="COMMAND", choices=COMMANDS, help="one of the commands below")
    add(
        "matrix",
        metavar="MATRIX",
        help='a literal such as "1 2; 3 4", a file, or - for standard input',
    )
    add("b", metavar="B", nargs="?", help="the right-hand side, given in the same ways")
    add("--version", action="version", version=f"exactlu {VERSION}")
    add("--field", help="QQ, GF(7), GF(2^8), ...; by default the entries decide")
    add("--pivot", choices=("first", "largest", "profile", "sparse"), help="the pivot rule")
    add("--form", choices=("doolittle", "crout", "general"), help="for lu")
    add("--method", choices=("lu", "crout", "ldu", "plu", "pluq"), help="for explain")
    add("--about", choices=("rank", "lu"), help="for cases")
    add("--rows", help="for minor: rows counted from 1, such as 1,3")
    add("--cols", help="for minor: columns counted from 1")
    add("--augmented", action="store_true", help="B is the last column of MATRIX")
    add("--header", action=either, help="whether a table's first row is labels")
    add("--index", action=either, help="whether a table's first column is labels")
    add(
        "--floats",
        choices=FLOAT_RULES,
        default="short",
        help="how floats in .npy and .xlsx are read",
    )
    add(
        "--format", choices=("text", "json", "latex", "markdown", "html"), help="of what is printed"
    )
    add("--sparse", action="store_true", help="in JSON, list only the nonzero entries")
    add("--output", "-o", metavar="FILE", help="write the result in the format of this extension")
    add("--limit", metavar="NAME=VALUE", action="append", default=[], help="change a limit")
    add("--progress", action=either, help="a bar on standard error; by default on a terminal")
    return parser


def parse(words: Sequence[str]) -> argparse.Namespace:
    # A space in front keeps a literal that starts with a minus sign from passing for an option.
    words = [f" {x}" if re.match(r"-(?![ho]$|-[A-Za-z]|-?$)", x) else x for x in words]
    options = _parser().parse_intermixed_args(words)
    for name, commands in _ONLY_FOR.items():
        if getattr(options, name) not in (None, False) and options.command not in commands:
            raise _misplaced(name, options)
    if options.b is not None and options.augmented:
        raise InputError("B is given twice, on its own and by --augmented. Leave one out.")
    if options.matrix == options.b == "-":
        raise InputError(
            "Standard input can hold only one matrix. Use --augmented, or a file for B."
        )
    return options


def _misplaced(name: str, options: argparse.Namespace) -> InputError:
    given, remedy = f"--{name}", "Leave it out"
    if name == "b":
        given, remedy = "A second matrix", "Put quotes around a matrix that has spaces"
    elif (name, options.command) == ("form", "explain"):
        remedy = "Use --method lu, crout or ldu"
    elif (name, options.command) == ("method", "lu"):
        remedy = "Use --form doolittle, crout or general"
    elif (name, options.command) == ("pivot", "lu"):
        remedy = "lu makes no exchanges: use plu"
    return InputError(f"{given} is only for {', '.join(_ONLY_FOR[name])}. {remedy}.")


def limit_values(settings: Sequence[str]) -> dict[str, int]:
    values = {}
    for setting in settings:
        match = re.fullmatch(r"\s*([\w-]+)\s*=\s*([0-9][0-9_,]{0,30})(?:e([0-9]{1,2}))?", setting)
        if match is None:
            raise InputError(f"--limit cannot be {quoted(setting)}. Write it as terms=5000000.")
        values[match[1].replace("-", "_")] = int(re.sub("[_,]", "", match[2])) * 10 ** int(
            match[3] or 0
        )
    return values


def line_numbers(text: str | None, name: str, count: int) -> list[int]:
    """Indices from ``1,3``."""
    words = re.findall(r"[^\s,\[\]]+", text or "")
    if text is None or not all(
        x.isdecimal() and len(x) < 20 and 1 <= int(x) <= count for x in words
    ):
        raise InputError(
            f"minor needs --{name} with numbers from 1 to {count}, such as --{name} 1,2."
        )
    return [int(word) - 1 for word in words]


def read_argument(text: str, header: bool | None, index: bool | None) -> Cells:
    """A file if there is one of this name, and otherwise a literal."""
    name = text.removeprefix(" ") if text.startswith(" -") else text
    if text == "-" or (os.path.exists(name) and not (os.path.isdir(name) and len(name) == 1)):
        from ..formats.detection import read_bytes, read_file, read_stream

        if text != "-":
            return read_file(Path(name), header, index)
        if sys.stdin is None:
            raise InputError("Standard input is closed. Give the matrix as a literal or a file.")
        return read_bytes(
            read_stream(sys.stdin.buffer, "standard input"), "standard input", "", header, index
        )
    if (
        len(name) < 1000
        and _FILE_NAME.fullmatch(name)
        and not re.fullmatch(r"-?[0-9]*pi(/[0-9]+)?", name)
    ):
        raise InputError(
            f"There is no file {name!r}. Check its name and its folder. For a 1×1 matrix with this "
            "entry, put it in square brackets."
        )
    return cells_of(text)
