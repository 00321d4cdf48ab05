"""Compressed bytes to plain ones. A file's first bytes name its compression; its extension is ignored."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Generator, Iterable
from contextlib import ExitStack
from typing import IO, Any

import pyarrow as pa

from q2s.errors import SourceError

#: Bytes handled at a time. Larger chunks repeat fewer terms; smaller ones stay in the processor's cache.
CHUNK_BYTES = 4 << 20

#: A file may expand to this many times its size, or to the floor. Repetitive N-Triples reach about 100.
MAX_EXPANSION = 500
EXPANSION_FLOOR = 256 << 20

#: A download is sometimes compressed twice. The bound stops a file that expands to itself.
MAX_LAYERS = 3

SUFFIXES = (".gz", ".gzip", ".bz2", ".xz", ".zst", ".zstd")

#: What the decompressors raise on bad data. zipfile raises RuntimeError for a password or an unknown method.
DAMAGE = (
    OSError,
    EOFError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
    tarfile.TarError,
    RuntimeError,
    ValueError,
)


class Feed(io.RawIOBase):
    """Chunks as a binary file."""

    def __init__(self, chunks: Iterable[bytes]) -> None:
        self._chunks = iter(chunks)
        self._current = io.BytesIO()
        self.taken = 0

    def readable(self) -> bool:
        return True

    def read(self, size: int = -1) -> bytes:
        while not (data := self._current.read(size)):
            chunk = next(self._chunks, None)
            if chunk is None:
                break
            self._current = io.BytesIO(chunk)
        self.taken += len(data)
        return data

    def readinto(self, buffer: Any) -> int:
        data = self.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)


def _open_zstd(stream: IO[bytes]) -> IO[bytes]:
    # Arrow notices a file that is cut short, where the stream reader of `zstandard` just stops.
    return io.BufferedReader(pa.CompressedInputStream(stream, "zstd"))


_OPENERS: dict[bytes, Callable[[Any], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
    rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18": _open_zstd,
}


def plain_name(name: str) -> str:
    """A file name without the suffix of its compression.

    >>> plain_name("Films.TTL.GZ")
    'Films.TTL'
    """
    while name.lower().endswith(SUFFIXES):
        name = name.rpartition(".")[0]
    return name


def decompress(
    stream: Any, name: str, size: Callable[[], int], chunk_bytes: int | None = None
) -> Generator[bytes, None, None]:
    """The plain content, in chunks, of a peekable binary stream that takes `size()` bytes, or has so far."""
    expanded = 0
    with ExitStack() as layers:
        for _ in range(MAX_LAYERS):
            magic = stream.peek(8)
            opener = next((opener for mark, opener in _OPENERS.items() if re.match(mark, magic)), None)
            if opener is None:
                break
            stream = layers.enter_context(opener(stream))
        while chunk := stream.read(chunk_bytes or CHUNK_BYTES):
            if (expanded := expanded + len(chunk)) > max(EXPANSION_FLOOR, MAX_EXPANSION * size()):
                raise SourceError(
                    f"{name} expands to more than {MAX_EXPANSION} times its size, which is the limit. "
                    "If you trust it, decompress it first."
                )
            yield chunk
