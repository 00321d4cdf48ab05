"""N-Triples and N-Quads: the columnar path for ordinary lines, and the real parser for the rest."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from pyoxigraph import QuadParser, RdfFormat

from q2s.rdf.blocks import Block, KeyTriple
from q2s.rdf.files.encoding import whole_lines
from q2s.rdf.parse_run import ParseRun
from q2s.rdf.syntax import columnar
from q2s.rdf.syntax.huge import OPAQUE, Stash
from q2s.rdf.syntax.prefixes import WELL_KNOWN, Undeclared, declarations
from q2s.rdf.syntax.quads import Fault, as_nquads, key_triples, parse, take
from q2s.spill.threads import in_parallel

#: Told the text of a broken line, the reason, the line and the column. If it returns, the line is skipped.
Reject = Callable[[bytes, str, int, int | None], None]

_OPAQUE = re.compile(OPAQUE, re.S)
_PREFIX = re.compile(r"(?<![\w:-])(\w+):")
_GRAPH = re.compile(rb"(?:<[^<>]*>|_:\S+)\s*(?=\.\s*(?:#[^\"]*)?$)")


def line_blocks(
    chunks: Iterator[bytes], syntax: RdfFormat, reading: ParseRun, reject: Reject
) -> Iterator[Block]:
    """The blocks of a document whose lines end with LF."""

    def split(chunk: tuple[int, bytes]) -> tuple[int, bytes, columnar.Split]:
        return *chunk, columnar.split(chunk[1], strict=reading.strict, graphs=syntax == RdfFormat.N_QUADS)

    def parse_line(text: bytes, line: int) -> list[KeyTriple]:
        try:
            return _parse(text, syntax, reading)
        except Fault as fault:
            if not reading.strict and (triples := _as_turtle(text, syntax, reading)):
                return triples
            reject(text, fault.reason.replace("end of file", "end of line"), line, fault.column)
            return []

    def complete(first_line: int, text: bytes, found: columnar.Split) -> Block:
        lines = text.split(b"\n") if len(found.odd) else []
        return found.complete(lambda row: parse_line(lines[row], first_line + row))

    for found in in_parallel(split, whole_lines(chunks, reading)):
        yield complete(*found)


def parsed_blocks(parser: QuadParser, reading: ParseRun) -> Iterator[Block]:
    """The blocks of all that a parser gives, by way of N-Quads. Raises Fault."""
    return line_blocks(
        as_nquads(parser, reading), RdfFormat.N_QUADS, replace(reading, strict=False), _give_up
    )


def _give_up(text: bytes, reason: str, line: int, column: int | None) -> None:
    """An off-spec IRI may not survive being written as N-Quads. That line is ours, not the user's."""
    raise Fault(reason)


def _parse(text: bytes, syntax: RdfFormat, reading: ParseRun) -> list[KeyTriple]:
    stash = Stash()
    quads = take(parse(stash.hide(text), syntax, reading.base, reading.strict), reading)
    return stash.restore(key_triples(quads, syntax, reading))


def _as_turtle(text: bytes, syntax: RdfFormat, reading: ParseRun) -> list[KeyTriple]:
    """The triples of a line that borrows RDF-star or a well-known prefix from Turtle. Empty for any other."""
    bare = _OPAQUE.sub(b" ", text).decode()
    prefixes = {name: WELL_KNOWN[name] for name in _PREFIX.findall(bare) if name in WELL_KNOWN}
    if not prefixes and "<<" not in bare and "{|" not in bare:
        return []
    for statement in [text, _GRAPH.sub(b"", text)] if syntax == RdfFormat.N_QUADS else [text]:
        with suppress(Fault, Undeclared):
            if triples := _parse(declarations(prefixes) + statement, RdfFormat.TURTLE, reading):
                reading.assumed |= prefixes
                return triples
    return []
