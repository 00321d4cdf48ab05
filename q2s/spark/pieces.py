"""Documents cut into pieces that a task each can read, and the reading of one by the ordinary reader."""

import codecs
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import rdflib

from q2s.errors import SourceError
from q2s.rdf.audit import is_valid_iri
from q2s.rdf.blocks import Block, gather
from q2s.rdf.document import head_of, read_document
from q2s.rdf.files.compression import CHUNK_BYTES
from q2s.rdf.files.encoding import MAX_STATEMENT_BYTES, count_newlines, to_utf8, unix_newlines
from q2s.rdf.files.foreign import SAMPLE_BYTES
from q2s.rdf.files.formats import LINE_FORMATS, candidates
from q2s.rdf.files.sources import STDIN, Document, Source, documents, list_files
from q2s.rdf.jsonld.contexts import GivenFiles
from q2s.rdf.parse_run import ParseRun, excerpt
from q2s.rdf.syntax.ntriples import line_blocks

#: Bytes of a plain dump that one task reads, and holds. Smaller pieces spread better; larger need fewer tasks.
PIECE_BYTES = 64 << 20


class Options(NamedTuple):
    strict: bool
    skip_bad: bool
    base: str | None

    def reading(self, document: Document) -> ParseRun:
        return ParseRun(document.name, self.base or document.iri, self.strict, self.skip_bad)


@dataclass(frozen=True)
class Piece:
    """The lines that start within `span` of a document's bytes, or without one the whole document."""

    document: Document
    #: The place of its syntax in `LINE_FORMATS`, if it has one. The syntax itself cannot be sent to a task.
    syntax: int | None
    can_be_cut: bool
    span: range | None = None
    lines_before: int = 0

    def cut(self) -> list["Piece"]:
        size = self.document.path.stat().st_size
        if not self.can_be_cut or size <= PIECE_BYTES:
            return []
        return [replace(self, span=range(at, at + PIECE_BYTES)) for at in range(0, size, PIECE_BYTES)]


def find_documents(sources: Sequence[Source], options: Options) -> tuple[list[str], list[Piece]]:
    """The files' names, and their documents as one piece each. Only their first bytes are read."""
    if options.base is not None and not is_valid_iri(options.base):
        raise SourceError(
            f"The base {excerpt(options.base)!r} is not an absolute IRI such as http://example.org/."
        )
    files = list_files(sources)
    if any(isinstance(each, rdflib.Graph) for each in sources) or any(
        path == STDIN or not path.is_file() for path in files
    ):
        raise SourceError("Spark's workers cannot read a pipe or an rdflib graph. Save it to a file first.")
    pieces = []
    for path in files:
        with documents(path) as found:
            pieces += [_whole(each, Path(os.path.abspath(path)), options) for each in found]
    return list(map(str, files)), pieces


def _whole(document: Document, path: Path, options: Options) -> Piece:
    """`path` is where a worker finds the document's file, of which the driver may be reading a copy."""
    head = head_of(document, options.strict)
    syntax, *others = candidates(head, document.name, document.suffix, options.strict)
    document = replace(document, path=path)
    if others or syntax not in LINE_FORMATS:
        return Piece(document, None, False)
    # A file that is compressed or in another encoding does not start with its own text.
    with document.path.open("rb") as raw:
        is_plain = raw.read(SAMPLE_BYTES).removeprefix(codecs.BOM_UTF8).startswith(head)
    return Piece(document, LINE_FORMATS.index(syntax), is_plain)


def _text(document: Document, span: range) -> bytes:
    try:
        with document.path.open("rb") as file:
            if span.start:
                file.seek(span.start - 1)
                file.readline(len(span) + 1)
            text = file.read(max(span.stop - file.tell(), 0))
            if text and not text.endswith(b"\n"):
                text += file.readline(MAX_STATEMENT_BYTES)
    except OSError as error:
        raise SourceError(f"{document.name} cannot be read by a Spark worker: {error.strerror}.") from None
    return text if span.start else text.removeprefix(codecs.BOM_UTF8)


def count_lines(piece: Piece) -> int | None:
    """The lines of a cut piece; None if its document has to be read whole, for its encoding or a huge line."""
    assert piece.span is not None
    text = _text(piece.document, piece.span)
    try:
        text.decode()
    except UnicodeDecodeError:
        return None
    return None if len(text) >= MAX_STATEMENT_BYTES else count_newlines(next(unix_newlines(iter([text]))))


def read_piece(piece: Piece, options: Options, given: GivenFiles) -> tuple[Iterable[Block], ParseRun]:
    """A piece's blocks, which come one at a time if it is line-based. The reading is complete after the last."""
    if piece.syntax is None:
        return read_document(
            piece.document,
            **options._asdict(),
            given=given,
            reached=lambda _: None,
            keep=lambda _, blocks: gather(blocks),
        )
    reading = options.reading(piece.document)

    def reject(text: bytes, reason: str, line: int, column: int | None) -> None:
        reading.reject(text, reason, piece.lines_before + line, column)

    if piece.span is None:
        chunks = to_utf8(piece.document.chunks(), reading)
    else:
        text = _text(piece.document, piece.span)
        chunks = (text[at : at + CHUNK_BYTES] for at in range(0, len(text), CHUNK_BYTES))
    return line_blocks(unix_newlines(chunks), LINE_FORMATS[piece.syntax], reading, reject), reading
