"""One document to blocks: the fast way first, and a slower one where that fails."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, suppress
from functools import partial
from itertools import chain
from typing import TypeVar

from pyoxigraph import RdfFormat

from q2s.errors import ParseError
from q2s.rdf.blocks import Block
from q2s.rdf.files.compression import Feed
from q2s.rdf.files.encoding import to_utf8, unix_newlines
from q2s.rdf.files.foreign import SAMPLE_BYTES
from q2s.rdf.files.formats import LINE_FORMATS, candidates
from q2s.rdf.files.sources import Document
from q2s.rdf.jsonld.contexts import GivenFiles, Inliner
from q2s.rdf.jsonld.reading import json_blocks
from q2s.rdf.parse_run import ParseRun
from q2s.rdf.syntax.ntriples import line_blocks, parsed_blocks
from q2s.rdf.syntax.prefixes import Undeclared, declarations
from q2s.rdf.syntax.quads import Fault, few_triple_terms, parse, stream_blocks
from q2s.rdf.syntax.rdfxml import xml_blocks
from q2s.rdf.syntax.statements import statement_blocks
from q2s.rdf.turtle.pieces import piece_blocks

T = TypeVar("T")

_TREE_FORMATS = (RdfFormat.RDF_XML, RdfFormat.JSON_LD)
_TURTLE_FORMATS = (RdfFormat.TURTLE, RdfFormat.TRIG)

#: A shorter document is parsed in less time than the patterns for reading it in pieces take to compile.
PIECES_FROM_BYTES = SAMPLE_BYTES - 8

#: Gives a document's text, from its start each time that it is called.
Text = Callable[[], Iterator[bytes]]


def head_of(document: Document, strict: bool) -> bytes:
    """The start of a document's text."""
    with closing(document.chunks(chunk_bytes=SAMPLE_BYTES)) as chunks:
        return next(to_utf8(chunks, ParseRun(document.name, "", strict)))


def read_document(
    document: Document,
    *,
    strict: bool,
    skip_bad: bool,
    base: str | None,
    given: GivenFiles,
    reached: Callable[[int], None],
    keep: Callable[[ParseRun, Iterable[Block]], list[T]],
) -> tuple[list[T], ParseRun]:
    """What `keep` makes of a document's blocks, and the pass that gave them. It is called anew for each pass."""

    def fast(text: Text, syntax: RdfFormat, reading: ParseRun) -> list[T]:
        if syntax == RdfFormat.RDF_XML:
            return xml_blocks(text, reading, partial(keep, reading))
        if syntax == RdfFormat.JSON_LD:
            return keep(reading, json_blocks(text(), reading, Inliner(given, document.iri, reading)))
        return keep(reading, _fast(text, syntax, reading))

    def in_pieces(text: Text, syntax: RdfFormat, reading: ParseRun) -> list[T]:
        return keep(reading, piece_blocks(text(), syntax, reading))

    def slow(text: Text, syntax: RdfFormat, reading: ParseRun) -> list[T]:
        return keep(reading, statement_blocks(text(), syntax, reading))

    def attempt(syntax: RdfFormat, skipping: bool) -> tuple[list[T], ParseRun]:
        assumed: dict[str, str] = {}

        def run(way: Callable[..., list[T]]) -> tuple[list[T], ParseRun]:
            while True:
                reading = ParseRun(document.name, base or document.iri, strict, skipping, assumed=assumed)
                text = partial(_text, document, syntax, reading, reached)
                try:
                    return way(text, syntax, reading), reading
                except Undeclared as undeclared:
                    assumed.update(undeclared.assumption)

        if syntax in _TURTLE_FORMATS and len(head) >= PIECES_FROM_BYTES:
            with suppress(Fault):
                return run(in_pieces)
        # Even a fault with a line is sought again: the parser does not count line breaks in short strings.
        with suppress(Fault):
            return run(fast)
        return run(slow)

    head = head_of(document, strict)
    syntaxes = candidates(head, document.name, document.suffix, strict)
    if document.pipe and syntaxes == (RdfFormat.N_QUADS,):
        # Lines are read in one pass, whatever they hold.
        document.pipe.keeps = False
    failures: list[tuple[RdfFormat, ParseError]] = []
    for syntax in syntaxes:
        try:
            return attempt(syntax, skip_bad and len(syntaxes) == 1)
        except ParseError as error:
            # Its traceback would hold on to all the blocks of the pass.
            failures.append((syntax, error.with_traceback(None)))
    # The syntax that got furthest is the document's. Turtle notices a missing dot one line late.
    syntax, failure = max(failures, key=lambda f: (f[1].line or 0) + (f[0] in LINE_FORMATS))
    if skip_bad and len(syntaxes) > 1:
        return attempt(syntax, True)
    raise failure


def _text(
    document: Document, syntax: RdfFormat, reading: ParseRun, reached: Callable[[int], None]
) -> Iterator[bytes]:
    chunks = to_utf8(document.chunks(reached), reading)
    # By the letter, a carriage return inside one of Turtle's long strings is part of the string.
    keeps_returns = reading.strict and syntax not in LINE_FORMATS + _TREE_FORMATS
    return chunks if keeps_returns else unix_newlines(chunks)


def _fast(text: Text, syntax: RdfFormat, reading: ParseRun) -> Iterable[Block]:
    """Raises Fault only for the Turtle family, which has a slower way to go on."""
    if syntax in LINE_FORMATS:
        return line_blocks(text(), syntax, reading, reading.reject)
    chunks = chain([declarations(reading.assumed)], few_triple_terms(text()))
    if syntax == RdfFormat.N3:
        return stream_blocks(chunks, syntax, reading)
    return parsed_blocks(parse(Feed(chunks), syntax, reading.base, reading.strict), reading)
