"""Memory that is asked for before it is used.

GMP and FLINT end the process when an allocation fails, so what they will need is foreseen.
"""

from __future__ import annotations

import gc
import math
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..errors import LimitError
from .limiting import require_cells

_STRIDE = 2**25  # bytes that may be announced between two looks at the system
_RESERVE = 2**27  # bytes that stay free, for those and for whatever is not announced
_MANY = 1000
_unchecked = 0.0


def require_memory(size: float, what: str, remedy: str = "") -> None:
    """Raise `LimitError` unless there is room for `size` more bytes, which `what` needs."""
    global _unchecked
    _unchecked += size
    if _unchecked < _STRIDE:
        return
    _unchecked = 0
    free = max(available() - _RESERVE, 0)
    if size > free:
        raise LimitError(
            f"{what} needs about {_shown(size)} of memory, and {_shown(free)} is free, so no "
            "limit would help. " + (remedy or "It takes a machine with more.")
        )


def _shown(size: float) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{math.ceil(size / 1e6)} MB"


def available() -> float:
    """What the machine, the container and the process's own limits leave, as far as they tell."""
    found = [math.inf]
    with suppress(AttributeError, ValueError, OSError):  # Windows does not tell
        found.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    with suppress(OSError, KeyError):
        machine = _figures("/proc/meminfo")
        found.append(1024 * (machine["MemAvailable"] + machine["SwapFree"]))
    with suppress(OSError, KeyError, ValueError):
        most = int(Path("/sys/fs/cgroup/memory.max").read_text())
        found.append(most - _figures("/sys/fs/cgroup/memory.stat")["anon"])
    with suppress(OSError, KeyError, ImportError):
        import resource

        used = _figures("/proc/self/status")
        for kind, name in ((resource.RLIMIT_AS, "VmSize"), (resource.RLIMIT_DATA, "VmData")):
            if (most := resource.getrlimit(kind)[0]) >= 0:
                found.append(most - 1024 * used[name])
    return min(found)


def _figures(path: str) -> dict[str, int]:
    lines = re.findall(r"^(\w+):?\s+(\d+)", Path(path).read_text(errors="replace"), re.MULTILINE)
    return {name: int(value) for name, value in lines}


@contextmanager
def uncollected(objects: int) -> Iterator[None]:
    """For a block that makes many objects and no cycles, which the collector would scan in vain."""
    paused = objects > _MANY and gc.isenabled()
    if paused:
        gc.disable()
    try:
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
