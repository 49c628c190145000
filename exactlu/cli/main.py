"""The entry point: exit statuses, and errors without tracebacks."""

from __future__ import annotations

import io
import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress

from ..errors import AmbiguousInputWarning, InputError, UndecidableError
from ..render.text import for_terminal
from ..runtime.limiting import limits
from ..runtime.work import Bar, Work
from . import arguments, commands, output

_BAR_DELAY = 1.0


def main(words: Sequence[str] | None = None) -> int:
    try:
        return _run(sys.argv[1:] if words is None else words)
    except InputError as error:
        return _fail(str(error), 2)
    except UndecidableError as error:
        return _fail(str(error), 3)
    except MemoryError:
        return _fail(
            "The memory ran out. Try a smaller matrix, or --pivot sparse for a sparse one.", 2
        )
    except RecursionError:
        return _fail("An expression is nested too deeply for Python. Simplify it.", 2)
    except KeyboardInterrupt:
        return _fail("Interrupted.", 130)


def _run(words: Sequence[str]) -> int:
    try:
        options = arguments.parse(words)
    except SystemExit:  # after --help and --version
        return _print("", 0)
    output.check_target(options)
    wanted = sys.stderr.isatty() if options.progress is None else options.progress
    bar = Bar(0 if options.progress else _BAR_DELAY) if wanted else None
    with limits(**arguments.limit_values(options.limit)), Work(bar, None):
        with warnings.catch_warnings(action="always", category=AmbiguousInputWarning):
            warnings.showwarning = lambda message, *_: _fail(f"warning: {message}", 0)  # type: ignore[assignment]
            report = commands.run(options)
        text = output.give(report, options)
    if report.refusal and options.format in (None, "text"):
        sys.stderr.write(text)
        return report.status
    is_document = options.format in ("json", "markdown", "html") and not options.output
    if is_document and isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8")
    return _print(text, report.status)


def _print(text: str, status: int) -> int:
    try:
        sys.stdout.write(text)
        sys.stdout.flush()
    except OSError as error:
        with suppress(OSError):  # or Python would try again, and complain, as it exits
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            return _fail(f"The output cannot be written: {error.strerror}. Send it elsewhere.", 2)
    except UnicodeEncodeError:
        return _print(for_terminal(text, "ascii"), status)
    return status


def _fail(message: str, status: int) -> int:
    print(for_terminal(f"exactlu: {message}", sys.stderr.encoding), file=sys.stderr)
    return status
