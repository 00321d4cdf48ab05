"""How much memory a build may use: what the user says, or a share of what the machine or the container has."""

import ctypes
import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from q2s.errors import Q2SError

#: Python, its libraries and the text that is being parsed take this much whatever the budget.
FIXED_BYTES = 300_000_000
#: Under this, the steps of a build would be too small to get anywhere.
LEAST_BYTES = 500_000_000
#: The default budget's part of the memory. The rest is for other programs, and for the system to cache files.
DEFAULT_SHARE = 0.5

_SIZE = re.compile(r"\s*(\d+\.?\d*|\.\d+)\s*(?:([kmgt])(i)?)?b?\s*", re.I | re.A)
#: For a system that does not say.
_ASSUMED_BYTES = 8 << 30


def budget_of(memory: int | str | None) -> int:
    """The bytes that a user's `memory` stands for.

    >>> budget_of("6G"), budget_of("1.5 GiB"), budget_of(800_000_000)
    (6000000000, 1610612736, 800000000)
    """
    if memory is None:
        return max(int(DEFAULT_SHARE * min([_installed(), *container_limits()])), LEAST_BYTES)
    if not (size := _SIZE.fullmatch(str(memory))):
        raise Q2SError(f"The memory {str(memory)[:40]!r} is not a size such as 6G or 800M.")
    power = " kmgt".index((size[2] or " ").lower())
    budget = min(float(size[1]) * (1024 if size[3] else 1000) ** power, sys.maxsize)
    if budget < LEAST_BYTES:
        unit = "" if power else " A number alone counts bytes."
        raise Q2SError(f"A build needs a memory of at least {LEAST_BYTES // 10**6}M, not {memory}.{unit}")
    return int(budget)


def container_limits(root: Path = Path("/")) -> Iterator[int]:
    """The limits on memory of this process's control group and of those above it, in either version."""
    try:
        groups = [line.split(":", 2) for line in (root / "proc/self/cgroup").read_text().splitlines()]
    except (OSError, ValueError):
        return
    for _, controllers, group in groups:
        if controllers and "memory" not in controllers.split(","):
            continue
        names = ["memory.limit_in_bytes"] if controllers else ["memory.max", "memory.high"]
        # A container often sees its own group at the top, though it is told the host's path.
        own = Path(group.lstrip("/"))
        for file in (folder / name for folder in (own, *own.parents) for name in names):
            with suppress(OSError, ValueError):
                yield int((root / "sys/fs/cgroup" / controllers / file).read_text())


def _installed() -> int:
    if sys.platform == "win32":
        kilobytes = ctypes.c_ulonglong()
        ctypes.windll.kernel32.GetPhysicallyInstalledSystemMemory(ctypes.byref(kilobytes))
        return kilobytes.value * 1024 or _ASSUMED_BYTES
    with suppress(ValueError, OSError):
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return _ASSUMED_BYTES
