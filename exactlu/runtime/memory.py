"""Checks that memory is free, made before it is used.

GMP and FLINT end the process when an allocation fails, so their needs are estimated beforehand.
"""

from __future__ import annotations

import gc
import math
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from ..errors import LimitError
from .limits import require_within_cell_limit

ENTRY_OVERHEAD_BYTES = 120  # the size of an entry in a row of a matrix, apart from its digits
# One product or gcd of long numbers needs this many times their size as workspace.
SCRATCH_SPACE_FACTOR = 8
_BYTES_BETWEEN_CHECKS = (
    2**23
)  # bytes that may be requested before the system is asked again what is free
_RESERVE_BYTES = (
    2**26
)  # bytes that stay free, for those requests and for memory that nobody requests
_MIN_OBJECTS_FOR_GC_PAUSE = 1000  # the garbage collector is paused only for more objects than this
_bytes_since_last_check = 0.0  # bytes requested since the system was last asked


class OutOfMemoryError(LimitError, MemoryError):
    """A `LimitError` for an allocation by Python or NumPy that has failed."""


def fits_in_memory(size: float) -> bool:
    """True if `size` more bytes fit in memory.

    Asking the system is slow, so small requests are granted up to `_BYTES_BETWEEN_CHECKS` in all.
    """
    global _bytes_since_last_check
    _bytes_since_last_check += size
    if _bytes_since_last_check < _BYTES_BETWEEN_CHECKS:
        return True
    if size > _usable_bytes():
        _bytes_since_last_check = (
            _BYTES_BETWEEN_CHECKS  # So the next request is checked too, however small.
        )
        return False
    _bytes_since_last_check = 0
    return True


def _usable_bytes() -> float:
    """Return the bytes of memory that are free, less a safety margin."""
    return max(available_bytes() - _RESERVE_BYTES, 0)


def require_memory(size: float, what: str, remedy: str = "") -> None:
    """Raise `LimitError` unless `size` more bytes of memory are free.

    `what` tells the error message what the memory is needed for.
    """
    if not fits_in_memory(size):
        free = _usable_bytes() // 1e6 * 1e6  # This is rounded down, as the need is rounded up.
        raise LimitError(
            f"{what} needs about {_size_text(size)} of memory, and {_size_text(free)} is free, so no "
            "limit would help. " + (remedy or "It takes a machine with more.")
        )


def _size_text(size: float) -> str:
    """Return a number of bytes as text, in GB or in MB rounded up."""
    return f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{math.ceil(size / 1e6)} MB"


def available_bytes() -> float:
    """Return the bytes that the machine, the container and the process's limits leave free.

    A source that cannot be read is ignored. With none, the result is infinite.
    """
    amounts = [math.inf]
    with suppress(AttributeError, ValueError, OSError):  # Windows has no sysconf.
        amounts.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    with suppress(OSError, ValueError):
        amounts.append(
            1024 * _sum_labelled_numbers_in_file("/proc/meminfo", "MemAvailable:", "SwapFree:")
        )
    with suppress(OSError, ValueError):
        container_limit = int(_read_text("/sys/fs/cgroup/memory.max"))
        amounts.append(
            container_limit - _sum_labelled_numbers_in_file("/sys/fs/cgroup/memory.stat", "anon ")
        )
    with suppress(OSError, ValueError, ImportError):
        import resource

        for kind, label in ((resource.RLIMIT_AS, "VmSize:"), (resource.RLIMIT_DATA, "VmData:")):
            soft_limit = resource.getrlimit(kind)[0]
            if soft_limit >= 0:
                amounts.append(
                    soft_limit - 1024 * _sum_labelled_numbers_in_file("/proc/self/status", label)
                )
    return min(amounts)


def _read_text(path: str) -> str:
    with open(path, "rb", buffering=0) as file:
        return file.read().decode(errors="replace")


def _sum_labelled_numbers_in_file(path: str, *labels: str) -> int:
    """Return the sum of the numbers that follow `labels` at the start of lines in a file."""
    text = "\n" + _read_text(path)
    starts = (text.index("\n" + label) + 1 + len(label) for label in labels)
    return sum(int(text[start:].split(maxsplit=1)[0]) for start in starts)


@contextmanager
def garbage_collection_paused(object_count: int) -> Iterator[None]:
    """Pause Python's cycle collector for a block that makes `object_count` objects and no cycles.

    Scanning them in vain would add about a tenth to the time of a large symbolic determinant.
    The pause holds for the whole process: until the block ends, no thread's cycles are collected.
    Reference counting goes on, and a collector that was already disabled stays so.
    """
    paused = object_count > _MIN_OBJECTS_FOR_GC_PAUSE and gc.isenabled()
    try:
        if paused:
            gc.disable()
        yield
    finally:
        if paused:
            gc.enable()


def require_room_for_dense_text(m: int, n: int, bytes_per_entry: int, remedy: str) -> None:
    """Raise `LimitError` unless the text of a dense m×n matrix fits the limits and the memory."""
    try:
        require_within_cell_limit(m, n)
    except LimitError as error:
        raise LimitError(f"{error} {remedy}") from None
    require_memory(bytes_per_entry * m * n, f"the text of a {m}×{n} matrix", remedy)
