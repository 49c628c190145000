"""The options, and which commands take them."""

from __future__ import annotations

import argparse
import re
from collections.abc import Sequence
from typing import Any, NoReturn

from ..derivations.trace import METHODS
from ..errors import InputError, quoted
from ..factor.forms import LU_FORMS
from ..inference.floats import FLOAT_RULES
from ..version import VERSION
from .commands import COMMANDS, Command

_EPILOGUE = """\
commands:
{commands}

examples:
  exactlu solve "2x + 3y = 5, x - y = 1"
  exactlu solve "2 -3 0; 4 -5 1; 2 -1 -3" "3 9 -1"
  exactlu explain "a b; c d"
  exactlu analyze "0 1; 0 1"
  exactlu cases "1 k | 1; k 1 | 1"
  exactlu rank matrix.mtx --field "GF(2)"
  exactlu pluq matrix.csv --output factors.json

exit status: 0 for an answer, 1 if what was asked for does not exist, 2 for bad input,
3 if an expression is undecidable, 130 after Ctrl-C."""

_ALIASES = {"inv": "inverse"}
_OTHER_NAMES = {"determinant": "det", "kernel": "nullspace", "steps": "explain", "factor": "plu"}
_WITH = {
    "augmented": "b",
    "unknowns": "b",
    "no-expand": "formulas",
    "at": "formulas",
}  # go with these


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        if message.startswith("unrecognized arguments") and "--" not in message:
            message += ". Put quotes around a matrix that has spaces or semicolons"
        raise InputError(f"{message}. See 'exactlu --help'.")


def _parser(name: str | None) -> argparse.ArgumentParser:
    """Its help is for the command of this name, or for all."""
    commands = "\n".join(f"  {key:<15} {x.summary}" for key, x in COMMANDS.items())
    own = COMMANDS.get(name or "")
    b = " [B]" if own is None or "b" in own.options else ""
    parser = _Parser(
        prog="exactlu",
        usage=f"exactlu {name or 'COMMAND'} MATRIX{b} [options]",
        description=own.summary
        if own
        else "Exact LU factorization, over the rationals, finite fields and symbols.",
        epilog=f"example:\n  exactlu {name} {own.example}"
        if own
        else _EPILOGUE.format(commands=commands),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    either = argparse.BooleanOptionalAction

    def add(*names: str, help: str = "", **settings: Any) -> None:
        key = names[0].lstrip("-")
        is_foreign = own and not _takes(own, _WITH.get(key, key))
        parser.add_argument(*names, help=argparse.SUPPRESS if is_foreign else help, **settings)

    add("command", metavar="COMMAND", help="one of the commands below, or help COMMAND")
    add(
        "matrix",
        metavar="MATRIX",
        help='a literal such as "1 2; 3 4", a file, or - for standard input'
        + "; or equations" * bool(b),
    )
    add("b", metavar="B", nargs="?", help="the right-hand side, given in the same ways")
    add("--version", action="version", version=f"exactlu {VERSION}")
    add("--field", help="QQ, GF(7), GF(2^8), ...; by default the entries decide")
    add("--mod", metavar="N", help="the integers modulo N, prime or not")
    add("--integer", action="store_const", const=True, help="integer solutions only")
    add("--unknowns", metavar="X,Y", help="of equations; other names are parameters")
    add("--pivot", choices=("first", "largest", "profile", "sparse"), help="the pivot rule")
    add("--form", choices=LU_FORMS, help="for lu")
    add("--method", choices=METHODS, help="for explain")
    add("--steps", action="store_true", help="print the derivation")
    for letter in "LUDPQ":
        add(f"--{letter}", metavar="MATRIX", help="for check: that factor")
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
        help="how rounded floats in files are read",
    )
    add(
        "--format", choices=("text", "json", "latex", "markdown", "html"), help="of what is printed"
    )
    add(
        "--digits", metavar="N", type=int, help="print numbers with N decimals, and ~ where rounded"
    )
    add("--sparse", action="store_true", help="in JSON, list only the nonzero entries")
    add("--output", "-o", metavar="FILE", help="write the result in the format of this extension")
    add("--limit", metavar="NAME=VALUE", action="append", default=[], help="change a limit")
    add("--progress", action=either, help="a bar on standard error; by default on a terminal")
    return parser


def _takes(command: Command, option: str) -> bool:
    if option in ("formulas", "steps"):
        return command.has_formulas if option == "formulas" else bool(command.method)
    is_special = option == "command" or any(option in x.options for x in COMMANDS.values())
    return option in command.options or not is_special


def _command_named(word: str) -> str:
    if (name := _ALIASES.get(word, word)) in COMMANDS:
        return name
    from difflib import get_close_matches

    near = get_close_matches(
        word.lower().replace("_", "-"), [*COMMANDS, *_ALIASES, *_OTHER_NAMES], 1
    )
    advice = f"Did you mean {_OTHER_NAMES.get(near[0], near[0])}? " if near else ""
    raise InputError(f"{quoted(word)} is no command. {advice}See 'exactlu --help'.")


def parse(words: Sequence[str]) -> argparse.Namespace:
    # A space in front keeps a literal that starts with a minus sign from passing for an option.
    words = [f" {x}" if re.match(r"-(?![ho]$|-[A-Za-z]|-?$)", x) else x for x in words]
    if words[:1] == ["help"]:
        words = [*words[1:2], "--help"]
    first = words[0] if words and not words[0].startswith("-") else None
    options = _parser(first and _command_named(first)).parse_intermixed_args(words)
    options.command = _command_named(options.command)
    command = COMMANDS[options.command]
    for name in dict.fromkeys(name for other in COMMANDS.values() for name in other.options):
        if getattr(options, name) is not None:
            _require_option(name, "A second matrix" if name == "b" else f"--{name}", command)
    if (options.no_expand or options.at) and not command.has_formulas:
        raise InputError(f"{options.command} multiplies out. Leave --no-expand and --at out.")
    if options.augmented:
        _require_option("b", "--augmented", command)
    if options.steps and not command.method and options.command != "explain":
        takers = ", ".join(name for name, other in COMMANDS.items() if other.method)
        raise InputError(f"--steps is only for {takers}. Leave it out.")
    if options.steps and (options.no_expand or options.at):
        raise InputError("A derivation multiplies out. Leave --no-expand and --at out.")
    if options.unknowns is not None:
        _require_option("b", "--unknowns", command)
    if options.mod is not None and options.field is not None:
        raise InputError("--mod and --field both say where the entries lie. Leave one out.")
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
