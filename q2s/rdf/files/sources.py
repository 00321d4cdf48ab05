"""Which documents a list of sources names: files, the files of folders, archives' members and standard input."""

import os
import re
import shutil
import sys
import tempfile
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import IO
from urllib.parse import quote

import rdflib

from q2s.errors import SourceError
from q2s.rdf.files import archives
from q2s.rdf.files.compression import DAMAGE, decompress, plain_name
from q2s.rdf.files.foreign import SAMPLE_BYTES, TAR
from q2s.rdf.files.formats import PAGE_SUFFIXES, RDF_SUFFIXES, SHARED_SUFFIXES
from q2s.rdf.files.pipes import Replay
from q2s.spill.scratch import Scratch

Source = str | os.PathLike[str] | rdflib.Graph

STDIN = Path("-")

#: A folder that holds this file is an index, whose files are not input.
INDEX_MANIFEST = "q2s-manifest.json"

#: How much of an HTML page is searched for JSON-LD, which may stand at its end.
_PAGE_BYTES = 16 << 20


@dataclass(frozen=True)
class Document:
    """One RDF document, which can be read any number of times. It is the scope of blank-node labels."""

    name: str
    iri: str
    path: Path
    member: archives.Member | None = None
    pipe: Replay | None = None

    @classmethod
    def of(cls, path: Path) -> "Document":
        """A whole file. Its IRI is its address, without the suffix of any compression."""
        iri = Path(os.path.abspath(path)).with_name(plain_name(path.name) or path.name).as_uri()
        return cls("standard input" if path == STDIN else _printable(str(path)), iri, path)

    @property
    def suffix(self) -> str:
        """The extension under any compression, in lower case."""
        return _suffix(self.member.filename if self.member else self.path.name)

    def head(self, size: int = SAMPLE_BYTES) -> bytes:
        """The start of the decompressed content."""
        with closing(self.chunks(chunk_bytes=size)) as chunks:
            return next(chunks, b"")

    def chunks(
        self, reached: Callable[[int], None] = lambda offset: None, chunk_bytes: int | None = None
    ) -> Generator[bytes, None, None]:
        """The decompressed content. `reached` is told how far the file on disk has been read."""
        with closing(self._located_chunks(chunk_bytes)) as located:
            for offset, chunk in located:
                reached(offset)
                yield chunk

    def _located_chunks(self, chunk_bytes: int | None) -> Generator[tuple[int, bytes], None, None]:
        # Apart from `chunks`, so that an error in the caller's callback is not taken for damage to the file.
        with _readable(self.name), ExitStack() as stack:
            if pipe := self.pipe:
                for chunk in decompress(pipe.open(), self.name, lambda: pipe.size, chunk_bytes):
                    yield 0, chunk
                return
            raw = stack.enter_context(self.path.open("rb"))
            stream: IO[bytes] = raw
            size = self.path.stat().st_size
            if self.member:
                stream, size = archives.open_member(raw, self.member, self.name, size, stack)
            for chunk in decompress(stream, self.name, lambda: size, chunk_bytes):
                yield raw.tell(), chunk


def list_files(sources: Sequence[Source]) -> list[Path]:
    """The files that `read` takes, each once, in its order. `Path("-")` stands for standard input.

    A file that is named is taken whatever its extension. A folder gives the RDF files under it, sorted,
    without hidden ones and without those of indexes.
    """
    files: dict[str, Path] = {}
    for source in sources:
        if not isinstance(source, rdflib.Graph):
            name = os.fspath(source)
            with _readable(name):
                for path in _expand(name):
                    files.setdefault(os.path.realpath(path), path)
    return list(files.values())


@contextmanager
def documents(path: Path, scratch: Scratch | None = None) -> Iterator[list[Document]]:
    """A file itself, or the RDF files in an archive."""
    with unpacked(path, scratch) as found:
        if not (chosen := _rdf_among(found)):
            raise SourceError(f"{Document.of(path).name} is an archive with no RDF file in it.")
        yield chosen


@contextmanager
def unpacked(path: Path, scratch: Scratch | None = None) -> Iterator[list[Document]]:
    """A file itself, or all the members of an archive that are not hidden, sorted.

    A pipe is read as it comes, and `scratch` keeps what we may have to read again. An archive that comes through
    one is copied to a temporary file. So is a compressed tar archive, whose members could otherwise each be reached
    only through all before it.
    """
    with ExitStack() as stack:

        def temporary(kind: str) -> Path:
            return Path(stack.enter_context(tempfile.TemporaryDirectory(prefix=f"q2s-{kind}-")), path.name)

        with _readable(str(path)):
            file = Document.of(path)
        with _readable(file.name):
            if path == STDIN or not path.is_file():
                pipe = sys.stdin.buffer if path == STDIN else stack.enter_context(path.open("rb"))
                file = replace(file, pipe=(replay := Replay(pipe, scratch or Scratch())))
                if archives.is_archive(replay.open().read(archives.HEAD_BYTES)):
                    file = replace(file, path=temporary("pipe"), pipe=None)
                    replay.keeps = False
                    with file.path.open("wb") as copy:
                        shutil.copyfileobj(replay.open(), copy)
            members = None if file.pipe else archives.members(file.path)
            if members is None and TAR.match(file.head(archives.HEAD_BYTES)):
                chunks, file = file.chunks(), replace(file, path=temporary("tar"), pipe=None)
                with file.path.open("wb") as copy:
                    copy.writelines(chunks)
                members = archives.members(file.path)
        yield (
            [file]
            if members is None
            else [
                Document(
                    f"{file.name}/{each.filename}", f"{file.iri}/{quote(each.filename)}", file.path, each
                )
                for each in sorted(members, key=lambda each: each.filename)
                if not any(map(_is_hidden, PurePosixPath(each.filename).parts))
            ]
        )


@contextmanager
def _readable(name: str) -> Iterator[None]:
    try:
        yield
    except DAMAGE as error:
        reason = getattr(error, "strerror", None)
        if reason:
            raise SourceError(f"{name} cannot be read: {reason.lower()}.") from None
        if "encrypted" in str(error):
            raise SourceError(f"{name} needs a password. Unpack it first.") from None
        raise SourceError(f"{name} is damaged or cut short, and cannot be read ({error}).") from None


def _printable(name: str) -> str:
    """A path may hold bytes that are not text, and these cannot be printed or stored."""
    return os.fsencode(name).decode(sys.getfilesystemencoding(), "replace")


def _suffix(name: str) -> str:
    return PurePosixPath(plain_name(name)).suffix.lower()


def _expand(name: str) -> list[Path]:
    path = Path(name)
    if name == "-":
        return [STDIN]
    if not name or not path.exists():
        if "://" in name:
            raise SourceError(f"{name} is a URL, and q2s fetches nothing. Download it and give the file.")
        raise SourceError(f"{_printable(name) or 'A file with an empty name'} does not exist.")
    if not path.is_dir():
        return [path.absolute() if path == STDIN else path]
    if (path / INDEX_MANIFEST).exists():
        raise SourceError(f"{name} is a q2s index, not a folder of RDF files.")
    found = list(_walk(path, set()))
    if not found:
        raise SourceError(f"{name} holds no RDF files ({', '.join(RDF_SUFFIXES)}, plain or compressed).")
    return found


def _walk(folder: Path, seen: set[Path]) -> Iterator[Path]:
    # Links are followed, so a folder may be reached again.
    if folder.resolve() in seen or (folder / INDEX_MANIFEST).exists():
        return
    seen.add(folder.resolve())
    with _readable(str(folder)):
        entries = sorted(path for path in folder.iterdir() if not _is_hidden(path.name))
    for path in entries:
        if path.is_dir():
            yield from _walk(path, seen)
        elif path.is_file() and _holds_rdf(path):
            yield path


def _is_hidden(name: str) -> bool:
    return name.startswith(".") or name == "__MACOSX"


def _holds_rdf(path: Path) -> bool:
    if _suffix(path.name) not in archives.SUFFIXES:
        return _is_rdf(Document.of(path))
    with unpacked(path) as found:
        return any(each.member for each in _rdf_among(found))


def _rdf_among(found: list[Document]) -> list[Document]:
    if len(found) == 1 and not (found[0].member and found[0].suffix):
        return found
    return [member for member in found if _is_rdf(member)]


def _is_rdf(document: Document) -> bool:
    if document.suffix not in SHARED_SUFFIXES:
        return document.suffix in RDF_SUFFIXES
    head = document.head(_PAGE_BYTES if document.suffix in PAGE_SUFFIXES else SAMPLE_BYTES)
    # Without its zero bytes, ASCII in UTF-16 is plain ASCII.
    return bool(re.search(SHARED_SUFFIXES[document.suffix], head.replace(b"\0", b"")))
