"""`Request`, which says what to compute, and the check that its options fit together."""

from __future__ import annotations

from typing import Any, NamedTuple

from ..errors import InputError, require_choice
from .table import COMMAND_SPECIFIC_OPTIONS, COMMANDS, Command


class FileContent(NamedTuple):
    """The bytes of a file that the caller has read.

    The name is never opened. It appears in messages, and its extension breaks ties between formats.
    """

    name: str
    data: bytes


# A matrix or a system of equations, as typed text or as the content of a file.
TextOrFileContent = str | FileContent


class Request(NamedTuple):
    """A command with its input and options. It can be hashed, and sent to another process.

    Each option means what the command line's option of that name means. None is "not set".
    """

    command: str
    # The matrix A, or a system of equations.
    input: TextOrFileContent
    # The right-hand side. After equations, it is more of them, or names their unknowns.
    b: TextOrFileContent | None = None

    # These options say how the input is read.
    field: str | None = None
    mod: str | None = None
    unknowns: str | None = None
    augmented: bool = False
    has_header: bool | None = None
    has_index: bool | None = None
    floats: str = "short"
    no_expand: bool = False
    # Each is text such as "x=1/2".
    at: tuple[str, ...] = ()

    # These options say what is computed.
    steps: bool = False
    pivot: str | None = None
    form: str | None = None
    method: str | None = None
    about: str | None = None
    integer: bool = False
    rows: str | None = None
    cols: str | None = None

    # These are the factors for ``check``.
    L: TextOrFileContent | None = None
    U: TextOrFileContent | None = None
    D: TextOrFileContent | None = None
    P: TextOrFileContent | None = None
    Q: TextOrFileContent | None = None

    @property
    def wants_unexpanded_formulas(self) -> bool:
        """True if the answer is to be formulas that are not multiplied out."""
        return self.no_expand or bool(self.at)

    def command_options(self) -> dict[str, Any]:
        """Return the options that are set, by name, among those that only some commands take."""
        values = self._asdict()
        return {
            name: values[name]
            for name in COMMAND_SPECIFIC_OPTIONS
            if values[name] is not None and values[name] is not False
        }


def check_options(request: Request) -> None:
    """Raise `InputError` unless the command exists and takes the options that are set."""
    command = COMMANDS[require_choice("command", request.command, COMMANDS)]
    for option in request.command_options():
        if option == "b":
            advice = "Put quotes around a matrix that has spaces"
            _require_command_takes_option(command, "b", "A second matrix", advice)
        else:
            _require_command_takes_option(command, option, f"--{option}")
    if request.wants_unexpanded_formulas and not command.allows_unexpanded_formulas:
        raise InputError(f"{request.command} multiplies out. Leave --no-expand and --at out.")
    if request.augmented:
        _require_command_takes_option(command, "b", "--augmented")
    if request.steps and command.explain_method is None and request.command != "explain":
        names = ", ".join(name for name, other in COMMANDS.items() if other.explain_method)
        raise InputError(f"--steps is only for {names}. Leave it out.")
    if request.steps and request.wants_unexpanded_formulas:
        raise InputError("A derivation multiplies out. Leave --no-expand and --at out.")
    if request.unknowns is not None:
        _require_command_takes_option(command, "b", "--unknowns")
    if request.mod is not None and request.field is not None:
        raise InputError("--mod and --field both say where the entries lie. Leave one out.")
    if request.b is not None and request.augmented:
        raise InputError("B is given twice, on its own and by --augmented. Leave one out.")


def _require_command_takes_option(
    command: Command, option: str, subject: str, default_advice: str = "Leave it out"
) -> None:
    """Raise unless the command takes `option`. The message starts with `subject`."""
    if option not in command.options:
        names = ", ".join(name for name, other in COMMANDS.items() if option in other.options)
        advice = command.advice_by_rejected_option.get(option, default_advice)
        raise InputError(f"{subject} is only for {names}. {advice}.")
