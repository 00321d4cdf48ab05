"""Where a build keeps what it needs later: in memory while the budget lasts, and from then on in files.

The files have no names, so the system frees them however the process ends.
"""

import shutil
import sys
import tempfile
import threading
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Self

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from q2s.errors import StorageError
from q2s.spill.budget import FIXED_BYTES
from q2s.spill.threads import IN_HAND

#: The parts of the budget for what is kept, and for the working arrays of one step. The rest is left for what
#: takes a few bytes a term, and for what the allocators have not yet given back.
_KEPT_SHARE, _WORK_SHARE = 0.4, 0.4
#: A file is freed when the last array in it is. Smaller ones are freed sooner; larger ones are fewer to keep open.
_FILE_BYTES = 1 << 29
#: Larger pieces of work are no faster, since they leave the processor's cache.
_LARGEST_PIECE = 1 << 20


class ScratchFile:
    """A file that several threads may lengthen and read. It is closed with its last reference."""

    def __init__(self, folder: Path) -> None:
        self.raw = tempfile.TemporaryFile(buffering=0, prefix="q2s-scratch-", dir=folder)  # noqa: SIM115
        self.size, self._lock = 0, threading.Lock()
        self.close = weakref.finalize(self, self.raw.close)

    def write(self, array: NDArray[Any]) -> int:
        """Returns where it starts."""
        rest = np.ascontiguousarray(array).reshape(-1).view(np.uint8).data
        with self._lock:
            start = self.raw.seek(self.size)
            while rest:
                rest = rest[self.raw.write(rest) :]
            self.size += array.nbytes
        return start

    def read_into(self, array: NDArray[Any], start: int) -> None:
        rest = array.reshape(-1).view(np.uint8).data
        with self._lock:
            self.raw.seek(start)
            while rest:
                if not (count := self.raw.readinto(rest)):
                    raise OSError("a scratch file was cut short")
                rest = rest[count:]


class Kept:
    """An array for later, wherever it is. What `load` gives must not be changed."""

    def __init__(self, array: NDArray[Any], file: ScratchFile | None = None) -> None:
        self.shape, self._type = array.shape, array.dtype
        self._place = array if file is None else (file, file.write(array))

    def load(self, start: int = 0, stop: int | None = None) -> NDArray[Any]:
        """All of it, or a slice if it has one dimension."""
        if not isinstance(self._place, tuple):
            return self._place[start:stop]
        (file, first), rows = self._place, len(range(self.shape[0])[start:stop])
        array = np.empty((rows, *self.shape[1:]), self._type)
        file.read_into(array, first + start * self._type.itemsize)
        return array


class KeptStrings:
    """A `large_string` array for later. In a file it is compressed, which shrinks IRIs several times."""

    def __init__(self, strings: pa.Array, file: ScratchFile | None = None) -> None:
        self._count, self._strings = len(strings), strings
        if file is not None and len(strings):
            _, offsets, data = strings.buffers()
            starts = np.frombuffer(offsets, np.int64)[strings.offset :][: len(strings) + 1]
            packed = pa.compress((data or pa.py_buffer(b""))[int(starts[0]) : int(starts[-1])], "lz4")
            lengths = np.diff(starts)
            self._lengths = Kept(lengths.astype(np.min_scalar_type(lengths.max())), file)
            self._packed, self._strings = Kept(np.frombuffer(packed, np.uint8), file), None

    def __len__(self) -> int:
        return self._count

    def load(self) -> pa.Array:
        if self._strings is not None:
            return self._strings
        starts = np.zeros(self._count + 1, np.int64)
        np.cumsum(self._lengths.load(), dtype=np.int64, out=starts[1:])
        data = pa.decompress(self._packed.load(), int(starts[-1]), "lz4")
        return pa.LargeStringArray.from_buffers(self._count, pa.py_buffer(starts), data)


class Scratch:
    """The memory and the disk of one build. Without a budget, everything stays in memory.

    `folder` is the index's, which need not exist yet. Without one, files go to the system's temporary folder.
    """

    def __init__(self, budget: int = sys.maxsize, folder: Path | None = None) -> None:
        spare = max(budget - FIXED_BYTES, 0)
        self._room, self._work, self._given = int(spare * _KEPT_SHARE), int(spare * _WORK_SHARE), folder
        self._taken = 0
        self._files: weakref.WeakSet[ScratchFile] = weakref.WeakSet()
        self._last: Callable[[], ScratchFile | None] = lambda: None
        self._lock = threading.RLock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        # An error's traceback would keep them open. What is mapped stays readable.
        for file in list(self._files):
            file.close()

    @property
    def is_beside_index(self) -> bool:
        """Whether the result goes to the same disk."""
        return self._given is not None

    def would_spill(self, size: int) -> bool:
        """Whether keeping so many bytes in all would take files."""
        return max(size, self._taken) > self._room

    def rows(self, cost: int) -> int:
        """How many rows one step may hold, if it needs `cost` bytes for each."""
        return max(self._work // cost, 1)

    def piece_rows(self, cost: int, most: int = _LARGEST_PIECE) -> int:
        """The same for each of the pieces that threads work on."""
        return min(self.rows(cost * IN_HAND), most)

    def has_room(self, size: int) -> bool:
        """Take so many bytes of the budget, if they are left.

        None is given back. So what a large build keeps in memory is gone after its first stages, and the room
        is free for the later ones, which need a few bytes for each term.
        """
        with self._lock:
            self._taken += size
            return self._taken <= self._room

    def keep(self, array: NDArray[Any]) -> Kept:
        with self.writing():
            return Kept(array, self._place(array.nbytes))

    def keep_strings(self, strings: pa.Array) -> KeptStrings:
        with self.writing():
            return KeptStrings(strings, self._place(strings.nbytes))

    def _place(self, size: int) -> ScratchFile | None:
        with self._lock:
            if self.has_room(size):
                return None
            if (file := self._last()) is None or file.size >= _FILE_BYTES:
                self._last = weakref.ref(file := self.new_file())
            return file

    def new_file(self) -> ScratchFile:
        with self._lock:
            self._files.add(file := ScratchFile(self._folder))
        return file

    @property
    def _folder(self) -> Path:
        wanted = (self._given or Path(tempfile.gettempdir())).absolute()
        return next((each for each in (wanted, *wanted.parents) if each.is_dir()), wanted)

    @contextmanager
    def writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise StorageError(
                f"Cannot write the build's scratch files in {self._folder}: {error.strerror or error}. "
                "Free some space, or put the index on another disk."
            ) from None

    def expect(self, size: int) -> None:
        """Refuse to go on, if the disk cannot hold so many bytes in all, those written so far among them."""
        try:
            disk = shutil.disk_usage(self._folder)
        except OSError:
            return
        with self._lock:
            room = disk.free + sum(file.size for file in self._files)
        # A file system without a fixed size, such as ramfs or a mounted bucket, may give 0 for both.
        if disk.total and size > room:
            raise StorageError(
                f"This build needs at least {_shown(size)} of disk in {self._folder}, which has "
                f"{_shown(room)} free. Free some space, or put the index on another disk."
            )


def _shown(size: int) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{size / 1e6:,.1f} MB"
