"""Named arrays that grow by appending: in memory while there is room, and then each in a file that is mapped."""

import mmap
import threading
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from q2s.spill.pages import let_go, windows
from q2s.spill.scratch import Scratch, ScratchFile
from summarizer.arrays import Arrays

#: Begins the name of an array that only the build needs.
WORKING = "working."


class ScratchArrays(Mapping[str, NDArray[Any]]):
    """Threads may use it at once, so long as each array has one writer."""

    def __init__(self, scratch: Scratch | None = None) -> None:
        self.scratch = scratch or Scratch()
        self._types: dict[str, np.dtype[Any]] = {}
        self._lengths: dict[str, int] = {}
        #: What is in memory, or the one map of the array's file.
        self._parts: dict[str, list[NDArray[Any]]] = {}
        self._files: dict[str, ScratchFile] = {}
        self._lock = threading.RLock()

    def append(self, arrays: Arrays) -> None:
        """Lengthen some arrays. As in a concatenation, each takes the widest type of its parts."""
        with self._lock, self._writing():
            for name, part in arrays.items():
                known = self._types.setdefault(name, part.dtype)
                kind = known if known == part.dtype else np.promote_types(known, part.dtype)
                if self._has_room(part.nbytes):
                    self._parts.setdefault(name, []).append(part)
                else:
                    if not self._has_file(name) or kind != known:
                        self._move(name, kind)
                    self._parts.pop(name, None)
                    self._write(name, part.astype(kind, copy=False))
                self._types[name], self._lengths[name] = kind, self.length(name) + len(part)

    def _move(self, name: str, kind: np.dtype[Any]) -> None:
        """Put what an array has so far into a new file."""
        before = self[name]
        self._start_file(name)
        for window in windows(before):
            self._write(name, window.astype(kind, copy=False))

    def zeros(self, name: str, size: int, kind: DTypeLike) -> NDArray[Any]:
        """A new array to fill in place, which is not among the named ones. `let_go` frees its memory."""
        # Scattered stores into a mapped file are slow, so it may also take some of a step's working memory.
        length = size * np.dtype(kind).itemsize
        if length < self.scratch.rows(2) or self._has_room(length):
            return np.zeros(size, kind)
        with self._lock, self._writing():
            self._start_file(name)
            # Written out, since a store into a hole of a full disk would end the process.
            for window in windows(np.broadcast_to(np.zeros(1, kind), size)):
                self._write(name, window)
            array = np.frombuffer(self._map(name, True), kind)
            self._files.pop(name, None)
            return array

    def let_go(self) -> None:
        """Free the memory that the arrays in files take. It is filled again as they are read."""
        with self._lock:
            for parts in self._parts.values():
                let_go(parts[0])

    def finished(self) -> dict[str, NDArray[Any]]:
        """The arrays of the index, in an order that does not depend on which thread wrote first."""
        return {name: self[name] for name in sorted(self) if not name.startswith(WORKING)}

    def length(self, name: str) -> int:
        return self._lengths.get(name, 0)

    def __getitem__(self, name: str) -> NDArray[Any]:
        with self._lock:
            kind = self._types[name]
            if not self.length(name):
                return np.empty(0, kind)
            if name not in self._parts:
                self._parts[name] = [np.frombuffer(self._map(name, False), kind)]
            elif len(self._parts[name]) > 1:
                self._parts[name] = [np.concatenate(self._parts[name])]
            return self._parts[name][0]

    def __iter__(self) -> Iterator[str]:
        return iter(list(self._types))

    def __len__(self) -> int:
        return len(self._types)

    # Where the files are. A build on Spark gives them names, so that its tasks can open them.

    def _writing(self) -> AbstractContextManager[None]:
        return self.scratch.writing()

    def _has_room(self, size: int) -> bool:
        return self.scratch.has_room(size)

    def _has_file(self, name: str) -> bool:
        return name in self._files

    def _start_file(self, name: str) -> None:
        self._files[name] = self.scratch.new_file()

    def _write(self, name: str, part: NDArray[Any]) -> None:
        self._files[name].write(part)

    def _map(self, name: str, writable: bool) -> mmap.mmap:
        access = mmap.ACCESS_WRITE if writable else mmap.ACCESS_READ
        return mmap.mmap(self._files[name].raw.fileno(), 0, access=access)
