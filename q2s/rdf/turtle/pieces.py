"""A document cut where its statements seem to end, and the pieces read on threads.

A piece that starts at a true end and is read to its last byte stops at a true end too. So a cut inside a string or
a graph shows as a fault in the piece before it, and the caller then gives the whole document to one parser.
"""

import re
import threading
import uuid
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyoxigraph import RdfFormat

from q2s.rdf.blocks import Block, block_of, compacted, merge
from q2s.rdf.parse_run import ParseRun
from q2s.rdf.syntax.ntriples import parsed_blocks
from q2s.rdf.syntax.prefixes import Undeclared, declarations, restated
from q2s.rdf.syntax.quads import Fault, parse
from q2s.rdf.turtle.scan import Scan, scan_of
from q2s.rdf.turtle.spelling import spelt_out
from q2s.spill.threads import in_parallel

#: Larger pieces repeat fewer terms; smaller ones share out a short file better. A piece with a directive is scanned
#: twice, so the first is small.
_PIECE_BYTES, _FIRST_BYTES = 2 << 20, 1 << 15
#: Text without the end of a statement is held up to this length. A longer one is for the parser, which streams.
_LONGEST_PIECE = 32 << 20
#: Bytes at the end of a chunk in which a cut is sought.
_TAIL = 1 << 16
_LINE_ENDS = (b".\n", b". \n", b".\r\n")
_COMMENT = re.compile(rb'(?:^|\s)#[^"]*$')
_CLOSING = re.compile(rb"""["']{3}(?:@[\w-]+|\^\^\S+)?\s*[\]),;.]\s""")


class _Context(NamedTuple):
    """What the directives so far have declared, and the same as Turtle."""

    prefixes: dict[str, str]
    header: bytes


def _last_end(text: bytes) -> int:
    """After the last line that ends with a dot outside a comment and a long string, by the look of it; or 0."""
    first, end = max(len(text) - _TAIL, 0), len(text)
    while end := next(
        (at + len(mark) for mark in _LINE_ENDS if (at := text.rfind(mark, first, end)) >= 0), 0
    ):
        line = text.rfind(b"\n", 0, end - 1) + 1
        quotes = max(text.rfind(mark, first, end) for mark in (b'"""', b"'''"))
        if quotes >= 0 and not _CLOSING.match(text, quotes):
            end = quotes
        elif _COMMENT.search(text[line:end]):
            end = line
        else:
            break
    return end


def _resized(chunks: Iterator[bytes]) -> Iterator[bytes]:
    size = _FIRST_BYTES
    for chunk in chunks:
        start = 0
        while start < len(chunk):
            yield chunk[start : (start := start + size)]
            size = _PIECE_BYTES


def _pieces(chunks: Iterator[bytes]) -> Iterator[bytes]:
    rest = b""
    for chunk in _resized(chunks):
        if len(chunk) < _TAIL:
            rest, chunk = b"", rest + chunk
        if end := _last_end(chunk):
            yield b"".join([rest, memoryview(chunk)[:end]])
            rest = b""
        if len(rest := rest + chunk[end:]) > _LONGEST_PIECE:
            raise Fault("No statement ends")
    yield rest + b"\n"


def piece_blocks(chunks: Iterator[bytes], syntax: RdfFormat, reading: ParseRun) -> Iterator[Block]:
    """The blocks of a Turtle or TriG document. Raises Fault, with no line, also where a cut was wrong."""
    parsing = threading.Lock()

    def chained() -> Iterator[tuple[bytes, Future[_Context], Future[_Context]]]:
        before: Future[_Context] = Future()
        before.set_result(_Context(dict(reading.assumed), declarations(reading.assumed)))
        for text in _pieces(chunks):
            yield text, before, (before := Future())

    def read(given: tuple[bytes, Future[_Context], Future[_Context]]) -> tuple[list[Block], ParseRun]:
        text, before, after = given
        piece = _Piece(syntax, replace(reading, changes=Counter()), parsing)
        try:
            return list(piece.blocks(text, before, after)), piece.reading
        finally:
            if not after.done():
                after.set_exception(Fault("An earlier piece failed"))

    for blocks, own in in_parallel(read, chained()):
        reading.changes += own.changes
        yield from blocks


class _Piece(NamedTuple):
    syntax: RdfFormat
    reading: ParseRun
    #: The real parser needs the interpreter lock for each triple, so two at once would only hinder each other.
    parsing: threading.Lock

    def blocks(self, text: bytes, before: Future[_Context], after: Future[_Context]) -> Iterator[Block]:
        """Only its terms need the context, which it passes on as soon as it has no directive left."""
        scan, context = scan_of(text, self.reading.strict), before.result()
        while scan and scan.declared:
            head, text = text[: scan.declared], text[scan.declared :]
            block, context = self._parsed(head, context)
            yield block
            scan = scan_of(text, self.reading.strict)
        if scan:
            after.set_result(context)
            changes = self.reading.changes.copy()
            with suppress(Fault, Undeclared):
                yield self._completed(scan, context)
                return
            self.reading.changes = changes
        block, last = self._parsed(text, context)
        if not scan:
            after.set_result(last)
        elif self._parsed(b"", context)[1] != last:
            raise Fault("A directive was overlooked")
        yield block

    def _parsed(self, text: bytes, context: _Context) -> tuple[Block, _Context]:
        with self.parsing:
            parser = parse(context.header + text, self.syntax, self.reading.base, self.reading.strict)
            blocks = [block for block in parsed_blocks(parser, self.reading) if len(block.cells)]
        block = blocks[0] if len(blocks) == 1 else merge(blocks) if blocks else block_of([])
        return block, _Context(parser.prefixes, restated(parser.prefixes, parser.base_iri))

    def _completed(self, scan: Scan, context: _Context) -> Block:
        """The triples of a scan, with those of its odd statements in their places. Raises Fault or Undeclared."""
        mark = f"<urn:uuid:{uuid.uuid4()}>"

        def read_terms(terms: pa.Array) -> pa.Array:
            listed = pa.LargeListArray.from_arrays([0, len(terms)], terms)
            objects = pc.binary_join(listed, pa.scalar(" ,\n", pa.large_string()))[0].as_py()
            keys, cells = self._parsed(f"{mark} {mark} {objects} .".encode(), context)[0]
            if len(cells) != len(terms):
                raise Fault("A token is not one term")
            return keys.take(cells[:, 2])

        keys, places = spelt_out(scan.terms, scan.are_hard, context.prefixes, self.reading.strict, read_terms)
        if scan.anonymous:
            numbers = pa.array(np.arange(scan.anonymous)).cast(pa.large_string())
            places = np.append(places, len(keys) + np.arange(scan.anonymous, dtype=np.int32))
            keys = pa.concat_arrays([keys, pc.binary_replace_slice(numbers, 0, 0, f"_:{uuid.uuid4().hex}n")])
        block = Block(keys, places.take(scan.cells))
        if not scan.odd:
            return block

        # A triple of our own after each odd statement shows that it ends there, and where its triples do.
        ending = f"{mark} {mark} {mark} .\n".encode()
        extra, _ = self._parsed(ending.join([*scan.odd, b""]), context)
        is_mark = pc.equal(extra.keys, mark).to_numpy(zero_copy_only=False)[extra.cells].all(axis=1)
        if np.count_nonzero(is_mark) != len(scan.odd):
            raise Fault("A statement does not end where it seems to")
        extra = compacted(extra.keys, extra.cells[~is_mark])
        rows = scan.rows_before[is_mark.cumsum()[~is_mark]]
        cells = np.insert(block.cells, rows, extra.cells + len(keys), axis=0)
        return Block(pa.concat_arrays([keys, extra.keys]), cells)
