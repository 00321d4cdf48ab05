"""The members of zip and tar archives. Nothing is unpacked under a member's name, so no name can do harm."""

import io
import tarfile
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, closing
from pathlib import Path
from typing import IO, Any, NamedTuple, Self

from q2s.rdf.files.compression import Feed, decompress
from q2s.rdf.files.foreign import TAR

SUFFIXES = (".zip", ".tar", ".tgz", ".tbz", ".tbz2", ".txz", ".tzst")

#: Enough of a file's start to tell an archive by.
HEAD_BYTES = 512
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")


class TarMember(NamedTuple):
    """`offset` counts in the archive without its compression."""

    filename: str
    offset: int
    size: int


Member = zipfile.ZipInfo | TarMember


class _Header(tarfile.TarInfo):
    """Python takes a damaged header for the end of the archive, and would lose the rest without a word."""

    @classmethod
    def fromtarfile(cls, archive: tarfile.TarFile) -> Self:
        try:
            return super().fromtarfile(archive)
        except tarfile.HeaderError as error:
            if type(error).__name__ == "EOFHeaderError":
                raise
            raise tarfile.ReadError(str(error)) from None


def is_archive(head: bytes) -> bool:
    """Whether a file that starts so is a zip or a plain tar archive."""
    return head.startswith(_ZIP) or bool(TAR.match(head))


def members(path: Path) -> list[Member] | None:
    """The regular files in a zip or a plain tar archive. None for any other file."""
    with path.open("rb") as raw:
        head = raw.read(HEAD_BYTES)
        raw.seek(0)
        if head.startswith(_ZIP):
            return [entry for entry in zipfile.ZipFile(raw).infolist() if not entry.filename.endswith("/")]
        if not TAR.match(head):
            return None
        # A name that comes again replaces the earlier one, as it does on unpacking.
        latest: dict[str, Member] = {}
        with tarfile.open(fileobj=raw, mode="r:", tarinfo=_Header, errors="replace") as archive:
            for entry in archive:
                if entry.isreg():
                    name = entry.name.removeprefix("./")
                    latest[name] = TarMember(name, entry.offset_data, entry.size)
        return list(latest.values())


def open_member(raw: Any, member: Member, name: str, size: int, stack: ExitStack) -> tuple[IO[bytes], int]:
    """A peekable stream of a member of an archive of `size` bytes, and how many of these it takes at most."""
    if isinstance(member, zipfile.ZipInfo):
        return stack.enter_context(zipfile.ZipFile(raw).open(member)), min(member.compress_size, size)
    if TAR.match(raw.peek(HEAD_BYTES)):
        raw.seek(member.offset)
        chunks = _part(iter(lambda: raw.read(1 << 16), b""), 0, member.size)
    else:
        chunks = _part(
            stack.enter_context(closing(decompress(raw, name, lambda: size))), member.offset, member.size
        )
    return io.BufferedReader(Feed(chunks)), member.size


def _part(chunks: Iterator[bytes], start: int, size: int) -> Iterator[bytes]:
    end = start + size
    while end > 0 and (chunk := next(chunks, b"")):
        yield chunk[max(start, 0) : end]
        start, end = start - len(chunk), end - len(chunk)
