"""The arrays of an index while it is built: a file each, which the driver writes and any task may map."""

import mmap
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from summarizer.arrays import Arrays

#: Begins the name of an array that only the build needs.
WORKING = "working."
#: Places of an array that are written at a time.
_WINDOW = 1 << 22


class ScratchArrays(Mapping[str, NDArray[Any]]):
    """It holds only names and types, so it is cheap to send to a task."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._types: dict[str, np.dtype[Any]] = {}

    def append(self, arrays: Arrays) -> None:
        """Lengthen some arrays. As in a concatenation, each takes the widest type of its parts."""
        for name, part in arrays.items():
            if not np.can_cast(part.dtype, self._types.setdefault(name, part.dtype)):
                self._widen(name, np.promote_types(part.dtype, self._types[name]))
            with (self._folder / name).open("ab") as file:
                file.write(part.astype(self._types[name], copy=False).tobytes())

    def _widen(self, name: str, kind: np.dtype[Any]) -> None:
        narrow, self._types[name] = self[name], kind
        (self._folder / name).unlink()
        for first in range(0, len(narrow), _WINDOW):
            self.append({name: narrow[first : first + _WINDOW]})

    def zeros(self, name: str, size: int, kind: DTypeLike) -> NDArray[Any]:
        """A new array for the driver to fill in place. Only the driver's machine is sure to see what it stores."""
        # Written out, since a store into a hole of a full disk would end the process.
        for first in range(0, size, _WINDOW):
            self.append({name: np.zeros(min(_WINDOW, size - first), kind)})
        return np.asarray(np.memmap(self._folder / name, kind, "r+"))

    def finished(self) -> dict[str, NDArray[Any]]:
        """The arrays of the index."""
        return {name: self[name] for name in self if not name.startswith(WORKING)}

    def length(self, name: str) -> int:
        return (self._folder / name).stat().st_size // self._types[name].itemsize

    def __getitem__(self, name: str) -> NDArray[Any]:
        kind = self._types[name]
        if not self.length(name):
            return np.empty(0, kind)
        with (self._folder / name).open("rb") as file:
            return np.frombuffer(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ), kind)

    def __iter__(self) -> Iterator[str]:
        return iter(self._types)

    def __len__(self) -> int:
        return len(self._types)
