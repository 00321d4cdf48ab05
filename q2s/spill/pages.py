"""The pages of a mapped file count as a process's memory once it has read them, until it lets them go."""

import mmap
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

#: Places of a long array that are handled at a time.
_WINDOW = 1 << 21


def let_go(array: NDArray[Any]) -> None:
    """If the array maps a file, leave its pages to the system's cache. Nothing that it holds changes."""
    owner: Any = array
    while isinstance(owner, np.ndarray | memoryview):
        owner = owner.obj if isinstance(owner, memoryview) else owner.base
    if isinstance(owner, mmap.mmap) and hasattr(mmap, "MADV_DONTNEED"):
        owner.madvise(mmap.MADV_DONTNEED)


def windows(array: NDArray[Any]) -> Iterator[NDArray[Any]]:
    """An array in one or more consecutive parts, of which only one is in memory if it maps a file."""
    for first in range(0, max(len(array), 1), _WINDOW):
        yield array[first : first + _WINDOW]
        let_go(array)
