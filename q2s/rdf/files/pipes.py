"""A pipe that can be read again from its start, as a file can."""

import io
from collections.abc import Iterator
from itertools import count
from typing import IO

import numpy as np
import pyarrow as pa

from q2s.rdf.files.compression import Feed
from q2s.spill.scratch import Kept, Scratch

#: Bytes taken from the pipe at a time.
_CHUNK_BYTES = 1 << 22


class Replay:
    """It reads no further than it is asked to, and keeps what has passed, compressed."""

    def __init__(self, pipe: IO[bytes], scratch: Scratch) -> None:
        self._pipe, self._scratch, self._has_ended = pipe, scratch, False
        self._passed: list[tuple[Kept, int]] = []
        #: The bytes that have come so far.
        self.size = 0
        #: Cleared once it is known that the next pass is the last.
        self.keeps = True

    def open(self) -> IO[bytes]:
        """A peekable stream of all of it."""
        return io.BufferedReader(Feed(self._chunks()))

    def _chunks(self) -> Iterator[bytes]:
        for at in count():
            if at < len(self._passed):
                packed, size = self._passed[at]
                yield pa.decompress(packed.load(), size, "zstd", asbytes=True)
                continue
            # A terminal would wait for more after its end.
            if self._has_ended or not (chunk := self._pipe.read(_CHUNK_BYTES)):
                self._has_ended = True
                return
            self.size += len(chunk)
            if self.keeps:
                data = np.frombuffer(pa.compress(chunk, "zstd", asbytes=True), np.uint8)
                self._passed.append((self._scratch.keep(data), len(chunk)))
            yield chunk
