"""The options, and which commands take them."""

from __future__ import annotations

import argparse
import re
from collections.abc import Sequence
from typing import NoReturn

from ..derivations.trace import METHODS
from ..errors import InputError, quoted
from ..factor.forms import LU_FORMS
from ..inference.scalars import FLOAT_RULES
from ..version import VERSION
from .commands import COMMANDS, Command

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


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        if message.startswith("unrecognized arguments") and "--" not in message:
            message += ". Put quotes around a matrix that has spaces or semicolons"
        raise InputError(f"{message}. See 'exactlu --help'.")


def _parser() -> argparse.ArgumentParser:
    commands = "\n".join(f"  {name:<15} {x.summary}" for name, x in COMMANDS.items())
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
    add("--form", choices=LU_FORMS, help="for lu")
    add("--method", choices=METHODS, help="for explain")
    add("--about", choices=("rank", "lu"), help="for cases")
    add("--rows", help="for minor: rows counted from 1, such as 1,3")
    add("--cols", help="for minor: columns counted from 1")
    add("--augmented", action="store_true", help="B is the last column of MATRIX")
    add("--no-expand", action="store_true", help="formulas with assignments, not multiplied out")
    add("--at", metavar="NAME=VALUE", action="append", help="formulas that hold at this value")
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
    command = COMMANDS[options.command]
    for name in dict.fromkeys(name for other in COMMANDS.values() for name in other.options):
        if getattr(options, name) is not None:
            _require_option(name, "A second matrix" if name == "b" else f"--{name}", command)
    if (options.no_expand or options.at) and not command.has_formulas:
        raise InputError(f"{options.command} multiplies out. Leave --no-expand and --at out.")
    if options.augmented:
        _require_option("b", "--augmented", command)
    if options.b is not None and options.augmented:
        raise InputError("B is given twice, on its own and by --augmented. Leave one out.")
    if options.matrix == options.b == "-":
        raise InputError(
            "Standard input can hold only one matrix. Use --augmented, or a file for B."
        )
    return options


def _require_option(name: str, given: str, command: Command) -> None:
    if name not in command.options:
        takers = ", ".join(key for key, other in COMMANDS.items() if name in other.options)
        usual = "Put quotes around a matrix that has spaces" if given[0] != "-" else "Leave it out"
        raise InputError(f"{given} is only for {takers}. {command.instead.get(name, usual)}.")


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
