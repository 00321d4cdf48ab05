"""One document to blocks: the fast way first, and a slower one where that fails."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from itertools import chain

from pyoxigraph import RdfFormat

from q2s.errors import ParseError
from q2s.rdf.blocks import Block, gather
from q2s.rdf.files.compression import Feed
from q2s.rdf.files.encoding import to_utf8, unix_newlines
from q2s.rdf.files.foreign import SAMPLE_BYTES
from q2s.rdf.files.formats import LINE_FORMATS, candidates
from q2s.rdf.files.sources import Document
from q2s.rdf.jsonld.contexts import GivenFiles, Inliner
from q2s.rdf.jsonld.reading import json_blocks
from q2s.rdf.parse_run import ParseRun
from q2s.rdf.syntax.ntriples import line_blocks
from q2s.rdf.syntax.prefixes import Undeclared, declarations
from q2s.rdf.syntax.quads import Fault, as_nquads, few_triple_terms, parse, stream_blocks
from q2s.rdf.syntax.rdfxml import xml_blocks
from q2s.rdf.syntax.statements import statement_blocks

_TREE_FORMATS = (RdfFormat.RDF_XML, RdfFormat.JSON_LD)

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
) -> tuple[list[Block], ParseRun]:
    """A document's blocks, and the pass that gave them."""

    def fast(text: Text, syntax: RdfFormat, reading: ParseRun) -> Iterable[Block]:
        if syntax == RdfFormat.JSON_LD:
            return json_blocks(text(), reading, Inliner(given, document.iri, reading))
        return _fast(text, syntax, reading)

    def attempt(syntax: RdfFormat, skipping: bool) -> tuple[list[Block], ParseRun]:
        assumed: dict[str, str] = {}

        def run(way: Callable[..., Iterable[Block]]) -> tuple[list[Block], ParseRun]:
            while True:
                reading = ParseRun(document.name, base or document.iri, strict, skipping, assumed=assumed)
                text = partial(_text, document, syntax, reading, reached)
                try:
                    return gather(way(text, syntax, reading)), reading
                except Undeclared as undeclared:
                    assumed.update(undeclared.assumption)

        # Even a fault with a line is sought again: the parser does not count line breaks in short strings.
        with suppress(Fault):
            return run(fast)
        return run(lambda text, *rest: statement_blocks(text(), *rest))

    syntaxes = candidates(head_of(document, strict), document.name, document.suffix, strict)
    failures: list[tuple[RdfFormat, ParseError]] = []
    for syntax in syntaxes:
        try:
            return attempt(syntax, skip_bad and len(syntaxes) == 1)
        except ParseError as error:
            failures.append((syntax, error))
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
    if syntax == RdfFormat.RDF_XML:
        return xml_blocks(text, reading)
    chunks = chain([declarations(reading.assumed)], few_triple_terms(text()))
    if syntax == RdfFormat.N3:
        return stream_blocks(chunks, syntax, reading)
    lines = as_nquads(parse(Feed(chunks), syntax, reading.base, reading.strict), reading)
    return line_blocks(lines, RdfFormat.N_QUADS, replace(reading, strict=False), _give_up)


def _give_up(text: bytes, reason: str, line: int, column: int | None) -> None:
    """An off-spec IRI may not survive being written as N-Quads. That line is ours, not the user's."""
    raise Fault(reason)
