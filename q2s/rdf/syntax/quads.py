"""The real parser (pyoxigraph): its input, its errors, and its quads as keys."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

import pyoxigraph as ox
from rdflib import XSD

from q2s.rdf.blocks import Block, KeyTriple, block_of
from q2s.rdf.files.compression import Feed
from q2s.rdf.files.encoding import count_newlines
from q2s.rdf.parse_run import Change, ParseRun, excerpt
from q2s.rdf.syntax import columnar, grammar
from q2s.rdf.syntax.prefixes import check_complaint
from q2s.spill.threads import in_parallel

#: Quads handled at a time. A batch also ends after `BATCH_BYTES` of input, since literals may be huge.
BATCH_QUADS = 20_000
BATCH_BYTES = 32 << 20

#: Triple terms in one statement. The parser recurses into nested ones, and a stack overflow ends the process.
MAX_TRIPLE_TERMS = 1000

_STEP_QUADS = 128
_NQUADS_BYTES = 2 << 20
_XSD_STRING = str(XSD.string)
_ABSOLUTE = re.compile(grammar.SCHEME)
_LANGUAGE = re.compile(grammar.LANGUAGE)
_UNCLOSED = re.compile(r"[\n\r]|\s<")
_POSITION = re.compile(r"^Parser error (?:at|between) [^:]*: ")


class Fault(Exception):
    """Text that the parser refuses. The caller knows which file it is from, and where it starts."""

    def __init__(self, reason: str, line: int | None = None, column: int | None = None) -> None:
        super().__init__(reason)
        self.reason, self.line, self.column = reason, line, column


class TokenTooLong(Fault):
    """A single token overflows the parser's buffer of 16 MB."""


def parse(text: bytes | Feed, syntax: ox.RdfFormat, base: str, strict: bool) -> ox.QuadParser:
    """A lazy parser. Draw quads from it with `take`. Raises Fault."""
    source: Any = next(few_triple_terms([text])) if isinstance(text, bytes) else text
    return ox.parse(source, syntax, base_iri=base, lenient=not strict)


def few_triple_terms(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """The chunks, while they hold too few triple terms to nest dangerously. Raises Fault."""
    count = 0
    for chunk in chunks:
        count += chunk.count(b"<<(")
        if count > MAX_TRIPLE_TERMS:
            raise Fault(f"A statement has more than {MAX_TRIPLE_TERMS:,} triple terms, which is the limit")
        yield chunk


@contextmanager
def _faults(reading: ParseRun) -> Iterator[None]:
    try:
        yield
    except SyntaxError as error:
        reason = _POSITION.sub("", error.msg)
        check_complaint(reason, reading)
        raise Fault(reason, error.lineno, error.offset) from None
    except MemoryError as error:
        if "buffer" not in str(error):
            raise
        raise TokenTooLong("A name or comment is longer than 16 MB, or a quote is never closed") from None
    except BaseException as error:
        # A panic in Rust has no class that can be imported, and is not an Exception.
        if type(error).__name__ != "PanicException":
            raise
        raise Fault(f"The parser failed on this input ({error})") from None


def take(parser: ox.QuadParser, reading: ParseRun, count: int | None = None) -> list[ox.Quad]:
    """The next `count` quads, or all that remain. Raises Fault or Undeclared."""
    quads: list[ox.Quad] = []
    with _faults(reading):
        while True:
            try:
                quads.extend(islice(parser, None if count is None else count - len(quads)))
                return quads
            except SyntaxError as error:
                # Valid N3 that RDF cannot express. The parser goes on with the next triple.
                if error.lineno or "not allowed in regular RDF" not in error.msg:
                    raise
                reading.changes[Change.NOT_RDF] += 1


def as_nquads(parser: ox.QuadParser, reading: ParseRun) -> Iterator[bytes]:
    """All quads as chunks of N-Quads. No Python object outlives its quad, which halves the time."""
    chunk = bytearray()
    with _faults(reading):
        while lines := ox.serialize(islice(parser, _STEP_QUADS), format=ox.RdfFormat.N_QUADS):
            chunk += lines
            if len(chunk) >= _NQUADS_BYTES:
                yield bytes(chunk)
                chunk.clear()
    yield bytes(chunk)


def stream_blocks(chunks: Iterable[bytes], syntax: ox.RdfFormat, reading: ParseRun) -> Iterator[Block]:
    """The blocks of a whole document. Raises Fault."""
    feed = Feed(chunks)
    parser = parse(feed, syntax, reading.base, reading.strict)

    def batches() -> Iterator[list[ox.Quad]]:
        batch: list[ox.Quad] = []
        start = 0
        while quads := take(parser, reading, _STEP_QUADS):
            batch += quads
            if len(batch) >= BATCH_QUADS or feed.taken - start > BATCH_BYTES:
                yield batch
                batch, start = [], feed.taken
        yield batch

    return blocks_of(batches(), syntax, reading)


def blocks_of(batches: Iterable[list[ox.Quad]], syntax: ox.RdfFormat, reading: ParseRun) -> Iterator[Block]:
    """A block for each batch of quads. Raises Fault.

    Reading a quad's terms from Python costs more than parsing it. So Rust writes each batch as N-Triples,
    the columnar path reads that on another thread, and only odd quads are looked at one by one.
    """

    def written() -> Iterator[tuple[list[ox.Quad], bytes]]:
        for batch in batches:
            if syntax == ox.RdfFormat.N3:
                batch = _asserted(batch, reading)
            try:
                text = ox.serialize(batch, format=ox.RdfFormat.N_TRIPLES)
            except ValueError:
                # Some quad is in a named graph. Dropping the names costs time, so it is not the first try.
                text = ox.serialize([quad.triple for quad in batch], format=ox.RdfFormat.N_TRIPLES)
            yield batch, text or b""

    def split(item: tuple[list[ox.Quad], bytes]) -> tuple[list[ox.Quad], columnar.Split | None]:
        batch, text = item
        # A line break inside a broken term would put lines and quads out of step.
        aligned = count_newlines(text) == len(batch)
        return batch, columnar.split(text, strict=False, graphs=False) if aligned else None

    def complete(batch: list[ox.Quad], found: columnar.Split | None) -> Block:
        if found is None:
            return block_of(key_triples(batch, syntax, reading))
        return found.complete(lambda row: key_triples([batch[row]], syntax, reading))

    return (complete(batch, found) for batch, found in in_parallel(split, written()))


def key_triples(quads: list[ox.Quad], syntax: ox.RdfFormat, reading: ParseRun) -> list[KeyTriple]:
    """The keys of those quads that we can store. Raises Fault."""
    triples = []
    for quad in _asserted(quads, reading) if syntax == ox.RdfFormat.N3 else quads:
        subject, predicate, value = quad.subject, quad.predicate, quad.object
        if isinstance(subject, ox.Triple) or isinstance(value, ox.Triple):
            reading.changes[Change.TRIPLE_TERM] += 1
        elif syntax == ox.RdfFormat.JSON_LD and not _ABSOLUTE.match(predicate.value):
            reading.changes[Change.UNMAPPED_KEY] += 1
        else:
            triples.append((_key(subject, reading), _key(predicate, reading), _key(value, reading)))
    return triples


def _asserted(quads: list[ox.Quad], reading: ParseRun) -> list[ox.Quad]:
    """The parser gives an N3 formula as a named graph, but a formula only quotes its triples."""
    asserted = [quad for quad in quads if isinstance(quad.graph_name, ox.DefaultGraph)]
    if len(asserted) < len(quads):
        reading.changes[Change.NOT_RDF] += len(quads) - len(asserted)
    return asserted


def _key(term: ox.NamedNode | ox.BlankNode | ox.Literal, reading: ParseRun) -> str:
    if isinstance(term, ox.NamedNode):
        return f"<{_iri(term.value, reading)}>"
    if isinstance(term, ox.BlankNode):
        return f"_:{term.value}"
    if term.language is None:
        datatype = _iri(term.datatype.value, reading).replace('"', "%22")
        return f'"{term.value}"' if datatype == _XSD_STRING else f'"{term.value}"^^<{datatype}>'
    if term.direction is not None:
        reading.changes[Change.DIRECTION] += 1
    tag = term.language.lower()
    if tag and not _LANGUAGE.fullmatch(tag):
        reading.changes[Change.LANGUAGE] += 1
        tag = re.sub(r"[_\s]", "-", tag.strip())
    return f'"{term.value}"@{tag}' if _LANGUAGE.fullmatch(tag) else f'"{term.value}"'


def _iri(iri: str, reading: ParseRun) -> str:
    # The lenient parser reads on to the next `>`, and would swallow the triples in between.
    if _UNCLOSED.search(iri):
        raise Fault(f"An IRI lacks its closing bracket or holds a line break: <{excerpt(iri)}")
    if _ABSOLUTE.match(iri):
        return iri
    # N-Triples has no relative IRIs, so its parser leaves them. Turtle's resolves them.
    escaped = iri.replace("\\", "\\u005C").replace(">", "\\u003E")
    parser = parse(f"<{escaped}> a [] .".encode(), ox.RdfFormat.TURTLE, reading.base, strict=False)
    try:
        return str(take(parser, reading)[0].subject)[1:-1]
    except Fault as fault:
        raise Fault(fault.reason) from None
