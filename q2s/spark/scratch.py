"""The arrays of an index while Spark builds it: a file each, which the driver writes and any task may map."""

import mmap
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from q2s.spill.arrays import ScratchArrays
from q2s.spill.scratch import Scratch


class SharedArrays(ScratchArrays):
    """A task is sent only the names, types and lengths. Only the driver is sure to see what it stores in `zeros`."""

    def __init__(self, folder: Path) -> None:
        super().__init__(Scratch(0))
        self._folder = folder

    def __reduce__(self) -> tuple[Any, ...]:
        return SharedArrays, (self._folder,), {"_types": self._types, "_lengths": self._lengths}

    def _writing(self) -> AbstractContextManager[None]:
        return nullcontext()

    def _has_room(self, size: int) -> bool:
        return False

    def _has_file(self, name: str) -> bool:
        return bool(self.length(name))

    def _start_file(self, name: str) -> None:
        (self._folder / name).unlink(missing_ok=True)

    def _write(self, name: str, part: NDArray[Any]) -> None:
        with (self._folder / name).open("ab") as file:
            file.write(np.ascontiguousarray(part).view(np.uint8).data)

    def _map(self, name: str, writable: bool) -> mmap.mmap:
        with (self._folder / name).open("r+b" if writable else "rb") as file:
            return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_WRITE if writable else mmap.ACCESS_READ)
