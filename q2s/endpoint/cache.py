"""What was fetched most lately, within a bound; and the way to work from that alone."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from contextvars import ContextVar
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

T = TypeVar("T")

#: Triples of one relation, each packed as its source and its target; or the rows of a table.
Cells = NDArray[np.int64]

#: Each takes 8 bytes.
MOST_CELLS = 4_000_000
#: What an entry counts for beside its cells, so that empty ones are bounded too.
_OVERHEAD = 40

_is_offline = ContextVar("is_offline", default=False)


class _Uncached(Exception):
    """An evaluation under `from_cache` needs the store."""


def going_online() -> None:
    """Call before asking the store. Under `from_cache` it ends the attempt."""
    if _is_offline.get():
        raise _Uncached


def from_cache(evaluate: Callable[[], T]) -> T | None:
    """The result, or None if it cannot be had without a request."""
    before = _is_offline.set(True)
    try:
        return evaluate()
    except _Uncached:
        return None
    finally:
        _is_offline.reset(before)


class Fetched:
    """An entry is replaced and never changed, so a reader needs no lock once it has one."""

    def __init__(self) -> None:
        self._entries: OrderedDict[Hashable, Cells] = OrderedDict()
        self._size, self._lock = 0, threading.Lock()

    def get(self, name: Hashable) -> Cells | None:
        with self._lock:
            if name in self._entries:
                self._entries.move_to_end(name)
            return self._entries.get(name)

    def put(self, name: Hashable, cells: Cells) -> None:
        with self._lock:
            if name in self._entries:
                self._size -= self._entries.pop(name).size + _OVERHEAD
            if cells.size + _OVERHEAD <= MOST_CELLS:
                self._entries[name] = cells
                self._size += cells.size + _OVERHEAD
            while self._size > MOST_CELLS:
                self._size -= self._entries.popitem(last=False)[1].size + _OVERHEAD
