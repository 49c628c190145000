"""Memory that is asked for before it is used.

GMP and FLINT end the process when an allocation fails, so what they will need is foreseen.
"""

from __future__ import annotations

import gc
import math
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from ..errors import LimitError
from .limiting import require_cells

ENTRY_BYTES = 120  # of an entry in a row of a matrix, beside its digits
SCRATCH = 8  # one product or gcd of long numbers works in this many times their size
_STRIDE = 2**23  # bytes that may be announced between two looks at the system
_RESERVE = 2**26  # bytes that stay free, for those and for whatever is not announced
_MANY = 1000
_unchecked = 0.0


class OutOfMemoryError(LimitError, MemoryError):
    """An allocation of Python or NumPy has failed."""


def has_room(size: float) -> bool:
    """Whether `size` more bytes fit. Small requests are added up between looks at the system."""
    global _unchecked
    _unchecked += size
    if _unchecked < _STRIDE:
        return True
    if size > _free():
        _unchecked = _STRIDE  # so the next request looks too, however small it is
        return False
    _unchecked = 0
    return True


def _free() -> float:
    return max(available() - _RESERVE, 0)


def require_memory(size: float, what: str, remedy: str = "") -> None:
    """Raise `LimitError` unless there is room for `size` more bytes, which `what` needs."""
    if not has_room(size):
        free = _free() // 1e6 * 1e6  # rounded down, as what is needed is rounded up
        raise LimitError(
            f"{what} needs about {_shown(size)} of memory, and {_shown(free)} is free, so no "
            "limit would help. " + (remedy or "It takes a machine with more.")
        )


def _shown(size: float) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{math.ceil(size / 1e6)} MB"


def available() -> float:
    """What the machine, the container and the process's own limits leave, as far as they tell."""
    amounts = [math.inf]
    with suppress(AttributeError, ValueError, OSError):  # Windows does not tell
        amounts.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    with suppress(OSError, ValueError):
        amounts.append(1024 * _total("/proc/meminfo", "MemAvailable:", "SwapFree:"))
    with suppress(OSError, ValueError):
        most = int(_read("/sys/fs/cgroup/memory.max"))
        amounts.append(most - _total("/sys/fs/cgroup/memory.stat", "anon "))
    with suppress(OSError, ValueError, ImportError):
        import resource

        for kind, label in ((resource.RLIMIT_AS, "VmSize:"), (resource.RLIMIT_DATA, "VmData:")):
            if (most := resource.getrlimit(kind)[0]) >= 0:
                amounts.append(most - 1024 * _total("/proc/self/status", label))
    return min(amounts)


def _read(path: str) -> str:
    with open(path, "rb", buffering=0) as file:
        return file.read().decode(errors="replace")


def _total(path: str, *labels: str) -> int:
    """The sum of the numbers on the lines that start with these labels."""
    text = "\n" + _read(path)
    starts = (text.index("\n" + label) + 1 + len(label) for label in labels)
    return sum(int(text[start:].split(maxsplit=1)[0]) for start in starts)


@contextmanager
def uncollected(objects: int) -> Iterator[None]:
    """For a block that makes many objects and no cycles, which the collector would scan in vain."""
    paused = objects > _MANY and gc.isenabled()
    try:
        if paused:
            gc.disable()
        yield
    finally:
        if paused:
            gc.enable()


def require_laid_out(m: int, n: int, each: int, remedy: str) -> None:
    """For the text of a matrix with all its zeros, which takes so many bytes for `each`."""
    try:
        require_cells(m, n)
    except LimitError as error:
        raise LimitError(f"{error} {remedy}") from None
    require_memory(each * m * n, f"the text of a {m}×{n} matrix", remedy)
