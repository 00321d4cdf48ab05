"""A sorted table of strings in small compressed blocks, read in place."""

import threading
from bisect import bisect_left
from collections.abc import Iterator
from functools import lru_cache
from itertools import chain

import numpy as np
import zstandard
from numpy.typing import NDArray

from q2s.errors import StorageError
from summarizer.arrays import Arrays

#: Strings a block. More compress better; fewer are quicker to reach one by one.
BLOCK = 64
#: Ends each string in a block. UTF-8 never uses this byte.
END = b"\xff"
_CACHED_BLOCKS = 4096
#: A scan decodes so many blocks at once.
_SCANNED = 256
#: The most blocks whose last strings are kept, to start each search from. More take longer to gather.
_FENCES = 1024
#: A search without them unpacks about so many blocks more.
_SPARED = 4
_local = threading.local()


def _encode(text: str) -> bytes:
    return text.encode("utf-8", "surrogatepass")


class StringTable:
    """Distinct strings in the order of their UTF-8 bytes."""

    def __init__(self, arrays: Arrays, name: str) -> None:
        self._data = arrays[f"{name}.blocks"].data
        self._starts: NDArray[np.int64] = arrays[f"{name}.starts"]
        self._size = int(arrays[f"{name}.size"][0])
        self._block = lru_cache(_CACHED_BLOCKS)(self._read_block)
        self._last = lru_cache(_CACHED_BLOCKS)(self._read_last)
        self._searches, self._fences = 0, list[bytes]()

    def _unpacked(self, at: int) -> bytes:
        # Making a decompressor costs more than a block does, and no two threads may share one.
        if not hasattr(_local, "decompress"):
            _local.decompress = zstandard.ZstdDecompressor().decompress
        first, last = self._starts[at : at + 2].tolist()
        try:
            return bytes(_local.decompress(self._data[first:last]))
        except zstandard.ZstdError as error:
            raise StorageError(f"The index is damaged ({error}). Build it again.") from None

    def _read_block(self, at: int) -> list[bytes]:
        return self._unpacked(at).split(END)[:-1]

    def _read_last(self, at: int) -> bytes:
        return self._block(at)[-1]

    def __len__(self) -> int:
        return self._size

    def __getitem__(self, at: int) -> str:
        return self._block(at // BLOCK)[at % BLOCK].decode()

    def _near(self, wanted: bytes, blocks: int) -> tuple[int, int]:
        """The first and the last block in which some bytes may belong.

        The fences are gathered once the searches without them have cost as much, so that opening stays free.
        """
        stride = blocks // _FENCES + 1
        if not self._fences:
            self._searches += 1
            if self._searches * _SPARED < blocks // stride:
                return 0, blocks
            ends = map(self._unpacked, range(stride - 1, blocks, stride))
            self._fences = [each[each.rfind(END, 0, -1) + 1 : -1] for each in ends]
        first = bisect_left(self._fences, wanted) * stride
        return first, min(first + stride - 1, blocks)

    def rank(self, wanted: bytes) -> int:
        """How many strings sort before these bytes."""
        blocks = len(self._starts) - 1
        at = bisect_left(range(blocks), wanted, *self._near(wanted, blocks), key=self._last)
        return self._size if at == blocks else at * BLOCK + bisect_left(self._block(at), wanted)

    def find(self, text: str) -> int | None:
        """The position of a string."""
        wanted = _encode(text)
        at = self.rank(wanted)
        return at if at < self._size and self._block(at // BLOCK)[at % BLOCK] == wanted else None

    def starting_with(self, prefix: str) -> range:
        """The positions of the strings with a prefix."""
        return range(self.rank(_encode(prefix)), self.rank(_encode(prefix) + END))

    def scan(self, span: range) -> Iterator[str]:
        """Consecutive strings, read past the cache so that a long scan does not empty it."""
        return chain.from_iterable(self._batches(span))

    def _batches(self, span: range) -> Iterator[list[str]]:
        blocks = range(span.start // BLOCK, -(-span.stop // BLOCK))
        for first in blocks[::_SCANNED]:
            data = b"".join(map(self._unpacked, range(first, min(first + _SCANNED, blocks.stop))))
            if b"\0" in data:
                strings = list(map(bytes.decode, data.split(END)))
            else:
                strings = data.replace(END, b"\0").decode().split("\0")
            yield strings[
                max(span.start - first * BLOCK, 0) : min(span.stop - first * BLOCK, len(strings) - 1)
            ]
