"""One immutable file of named arrays, laid end to end so that each can be mapped in place."""

import mmap
import os
import zlib
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.format import descr_to_dtype, dtype_to_descr

from q2s.spill.pages import windows
from summarizer.arrays import Arrays

_ALIGNMENT = 64


class ArrayFile(NamedTuple):
    path: Path
    #: What the manifest says of it: its name, size and checksum, and each array's type and place.
    entry: dict[str, Any]
    arrays: Arrays
    data: mmap.mmap

    def holds(self, arrays: Arrays) -> bool:
        """Whether these are the very arrays that were mapped from this file."""
        return arrays.keys() == self.arrays.keys() and all(arrays[at] is self.arrays[at] for at in arrays)

    def verify(self) -> None:
        """Read it all. Raises ValueError if it is not what was written."""
        if zlib.crc32(self.data) != self.entry["crc32"]:
            raise ValueError(f"{self.path.name} does not match its checksum")


def write_arrays(file: Path, arrays: Arrays) -> dict[str, Any]:
    """Write and sync a file, and return its entry for the manifest."""
    table, checksum = {}, 0
    with file.open("wb") as out:
        for name, array in arrays.items():
            table[name] = {"type": dtype_to_descr(array.dtype), "offset": out.tell(), "length": len(array)}
            data = (np.ascontiguousarray(window).view(np.uint8).data for window in windows(array))
            for part in chain(data, [memoryview(bytes(-array.nbytes % _ALIGNMENT))]):
                out.write(part)
                checksum = zlib.crc32(part, checksum)
        out.flush()
        os.fsync(out.fileno())
        return {"name": file.name, "bytes": out.tell(), "crc32": checksum, "arrays": table}


def map_arrays(file: Path, entry: dict[str, Any]) -> ArrayFile:
    """Raises ValueError where the file cannot be what the entry describes."""
    with file.open("rb") as opened:
        size = os.fstat(opened.fileno()).st_size
        if size != entry["bytes"]:
            raise ValueError(f"{file.name} has {size:,} bytes instead of {entry['bytes']:,}")
        data = mmap.mmap(opened.fileno(), 0, access=mmap.ACCESS_READ)
    arrays = {}
    for name, array in entry["arrays"].items():
        described: Any = (
            array["type"] if isinstance(array["type"], str) else [tuple(each) for each in array["type"]]
        )
        # NumPy refuses to make Python objects from a buffer, so a type cannot smuggle any in.
        arrays[name] = np.frombuffer(data, descr_to_dtype(described), array["length"], array["offset"])
    return ArrayFile(file, entry, arrays, data)
