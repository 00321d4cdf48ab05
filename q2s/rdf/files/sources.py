"""Which documents a list of sources names: files, the files of folders, zip members and standard input."""

import os
import shutil
import sys
import tempfile
import zipfile
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from urllib.parse import quote

import rdflib

from q2s.errors import SourceError
from q2s.rdf.files.compression import DAMAGE, decompress, plain_name
from q2s.rdf.files.formats import RDF_SUFFIXES, SHARED_SUFFIXES

Source = str | os.PathLike[str] | rdflib.Graph

STDIN = Path("-")

#: A folder that holds this file is an index, whose files are not input.
INDEX_MANIFEST = "q2s-manifest.json"

_SAMPLE_BYTES = 1 << 16


@dataclass(frozen=True)
class Document:
    """One RDF document, which can be read any number of times. It is the scope of blank-node labels."""

    name: str
    iri: str
    path: Path
    member: zipfile.ZipInfo | None = None

    @property
    def suffix(self) -> str:
        """The extension under any compression, in lower case."""
        return _suffix(self.member.filename if self.member else self.path.name)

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
            raw = stack.enter_context(self.path.open("rb"))
            if self.member:
                stream = stack.enter_context(zipfile.ZipFile(raw).open(self.member))
                size = min(self.member.compress_size, self.path.stat().st_size)
            else:
                stream, size = raw, self.path.stat().st_size
            for chunk in decompress(stream, self.name, size, chunk_bytes):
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
def documents(path: Path) -> Iterator[list[Document]]:
    """The documents of one file. A pipe is copied to a temporary file, since we may read it twice."""
    name = "standard input" if path == STDIN else _printable(str(path))
    with ExitStack() as stack:
        with _readable(name):
            iri = Path(os.path.abspath(path)).with_name(plain_name(path.name) or path.name).as_uri()
            if path == STDIN or not path.is_file():
                pipe = sys.stdin.buffer if path == STDIN else stack.enter_context(path.open("rb"))
                path = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="q2s-")), path.name)
                with path.open("wb") as copy:
                    shutil.copyfileobj(pipe, copy)
            found = _unpack(Document(name, iri, path))
        if not found:
            raise SourceError(f"{name} is a zip archive with no RDF file in it.")
        yield found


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
        elif path.is_file():
            document = Document(str(path), "", path)
            with _readable(document.name):
                if _unpack(document) if document.suffix == ".zip" else _is_rdf(document):
                    yield path


def _is_hidden(name: str) -> bool:
    return name.startswith(".") or name == "__MACOSX"


def _is_rdf(document: Document) -> bool:
    if document.suffix not in SHARED_SUFFIXES:
        return document.suffix in RDF_SUFFIXES
    with closing(document.chunks(chunk_bytes=_SAMPLE_BYTES)) as chunks:
        # Without its zero bytes, ASCII in UTF-16 is plain ASCII.
        return SHARED_SUFFIXES[document.suffix] in next(chunks, b"").replace(b"\0", b"")


def _unpack(file: Document) -> list[Document]:
    """The RDF members of a zip archive, or any other file itself."""
    with file.path.open("rb") as raw:
        if raw.read(4) not in (b"PK\x03\x04", b"PK\x05\x06"):
            return [file]
        entries = sorted(zipfile.ZipFile(raw).infolist(), key=lambda entry: entry.filename)
    members = [
        Document(f"{file.name}/{entry.filename}", f"{file.iri}/{quote(entry.filename)}", file.path, entry)
        for entry in entries
        if not entry.filename.endswith("/") and not any(map(_is_hidden, PurePosixPath(entry.filename).parts))
    ]
    if len(members) == 1 and not members[0].suffix:
        return members
    return [member for member in members if _is_rdf(member)]
