"""Turtle, TriG and N3 a statement at a time: the slow way, for documents that cannot be streamed.

After an error the parser's own recovery keeps half of the statement, and may invent triples from the rest.
Parsing statements apart skips a broken one whole, gives every fault a line, and lets huge strings bypass
the parser.
"""

import re
from collections.abc import Iterator
from itertools import islice

from pyoxigraph import RdfFormat

from q2s.rdf.blocks import Block, block_of, merge
from q2s.rdf.files.encoding import check_length, whole_lines
from q2s.rdf.files.patterns import any_number_of
from q2s.rdf.parse_run import ParseRun
from q2s.rdf.syntax.huge import OPAQUE, Stash
from q2s.rdf.syntax.prefixes import declarations, restated
from q2s.rdf.syntax.quads import Fault, blocks_of, key_triples, parse, take

#: Statements parsed in one call. A group that fails is cut in eight, and so on down to the broken statement.
GROUP_STATEMENTS = 4096

#: From this many triples on, the columnar path repays the cost of starting it.
COLUMNAR_TRIPLES = 500

_LINE_END = rb"[ \t\r]*+(?:\#[^\n]*+)?\n"
_GAP = any_number_of(rb"\s++", rb"\#[^\n]*+")
_DIRECTIVE = rb"(?i:@?prefix[ \t]++[^\s<]*+|@?base)[ \t]*+<[^\n>]*+>[ \t]*+\.?" + _LINE_END
_CLOSE = rb"[.}]" + _LINE_END
_BODY = any_number_of(rb"[^\"'<#\\.}]++", OPAQUE, rb"(?!" + _CLOSE + rb").")
_STATEMENT = re.compile(_GAP + rb"(?:" + _DIRECTIVE + rb"|" + _BODY + _CLOSE + rb")", re.S)
_LEADING_GAP = re.compile(_GAP)
_OPAQUE = re.compile(OPAQUE, re.S)


def statement_blocks(chunks: Iterator[bytes], syntax: RdfFormat, reading: ParseRun) -> Iterator[Block]:
    """The blocks of a document, without its broken statements if `reading` may skip them."""
    parser = _StatementParser(syntax, reading)
    statements = _statements(chunks, syntax, reading)

    def salvage(group: list[tuple[int, bytes]]) -> Iterator[Block]:
        if len(group) == 1:
            yield parser.parse_or_reject(*group[0])
            return
        try:
            yield parser.parse(b"".join(text for _, text in group))
        except Fault:
            step = len(group) // 8 or 1
            for start in range(0, len(group), step):
                yield from salvage(group[start : start + step])

    while group := list(islice(statements, GROUP_STATEMENTS)):
        last_line = group[-1][0]
        if blocks := [block for block in salvage(group) if len(block.cells)]:
            yield merge(blocks) if len(blocks) > 1 else blocks[0]
    if parser.in_graph and not reading.rejects:
        reading.reject(b"", "The file ends inside a graph, with no closing brace", last_line)


def _statements(chunks: Iterator[bytes], syntax: RdfFormat, reading: ParseRun) -> Iterator[tuple[int, bytes]]:
    """Runs of lines that end where a statement does, each with the number of its first line."""
    line, rest, wanted = 1, b"", 0
    for _, chunk in whole_lines(chunks, reading):
        rest += chunk
        check_length(len(rest), line, reading)
        # Waiting for twice the text keeps the search linear within one huge statement.
        if len(rest) >= wanted:
            complete, rest = _cut(rest, syntax)
            wanted = 2 * len(rest)
            for text in complete:
                yield line, text
                line += text.count(b"\n")
    complete, rest = _cut(rest, syntax)
    for text in [*complete, rest]:
        yield line, text
        line += text.count(b"\n")


def _cut(text: bytes, syntax: RdfFormat) -> tuple[list[bytes], bytes]:
    """The complete statements at the start of a text, and the rest."""
    complete = []
    start = at = depth = 0
    while match := _STATEMENT.match(text, at):
        at = match.end()
        if syntax == RdfFormat.N3:
            # A formula is a term: its statement goes on to a dot outside all braces.
            bare = _OPAQUE.sub(b"", match[0]).rstrip()
            depth += bare.count(b"{") - bare.count(b"}")
            if depth > 0 or bare.endswith(b"}"):
                continue
        complete.append(text[start:at])
        start, depth = at, 0
    return complete, text[start:]


class _StatementParser:
    """Parses pieces of one document in turn, and carries the base, prefixes and open graph between them."""

    def __init__(self, syntax: RdfFormat, reading: ParseRun) -> None:
        self._syntax, self._reading = syntax, reading
        self._base: str | None = reading.base
        self._prefixes: dict[str, str] = {}
        self._header = declarations(reading.assumed)
        self.in_graph = False

    def parse(self, text: bytes) -> Block:
        """The triples of some whole statements. Raises Fault, and then nothing has changed."""
        stash = Stash()
        text = stash.hide(text)
        # A piece of TriG may start or end inside a graph's braces. A skipped one may have held the opening
        # brace, so when skipping we cannot be sure which.
        frames = [(self.in_graph, False)]
        if self._syntax == RdfFormat.TRIG:
            frames.append((self.in_graph, True))
            if self._reading.rejects:
                frames += [(not self.in_graph, False), (not self.in_graph, True)]
        faults = []
        for starts_inside, ends_inside in frames:
            try:
                block = self._parse(b"{" * starts_inside, text + b"}" * ends_inside, stash)
            except Fault as fault:
                faults.append(fault)
            else:
                self.in_graph = ends_inside
                return block
        raise faults[0]

    def parse_or_reject(self, line: int, text: bytes) -> Block:
        """The triples of one statement that starts on this line, or none if it is broken."""
        try:
            return self.parse(text)
        except Fault as fault:
            gap = _LEADING_GAP.match(text)
            start = gap.end() if gap else 0
            offset = fault.line - 1 if fault.line else text.count(b"\n", 0, start)
            offset = min(offset, text.rstrip().count(b"\n"))
            self._reading.reject(text[start:], fault.reason, line + offset, fault.column)
            return block_of([])

    def _parse(self, opening: bytes, text: bytes, stash: Stash) -> Block:
        # All that we add in front is on one line, so positions in the text move down by exactly one.
        header = self._header + opening + b"\n"
        changes = self._reading.changes.copy()
        parser = parse(header + text, self._syntax, self._reading.base, self._reading.strict)
        try:
            quads = take(parser, self._reading)
            if stash or len(quads) < COLUMNAR_TRIPLES:
                block = block_of(stash.restore(key_triples(quads, self._syntax, self._reading)))
            else:
                (block,) = blocks_of([quads], self._syntax, self._reading)
        except Fault as fault:
            self._reading.changes = changes
            raise Fault(fault.reason, fault.line and max(fault.line - 1, 1), fault.column) from None
        if (parser.base_iri, parser.prefixes) != (self._base, self._prefixes):
            self._base, self._prefixes = parser.base_iri, parser.prefixes
            self._header = restated(self._prefixes, self._base)
        return block
