"""N-Triples and N-Quads: the columnar path for ordinary lines, and the real parser for the rest."""

from collections.abc import Callable, Iterator

from pyoxigraph import RdfFormat

from q2s.rdf.blocks import Block, KeyTriple, in_parallel
from q2s.rdf.files.encoding import whole_lines
from q2s.rdf.parse_run import ParseRun
from q2s.rdf.syntax import columnar
from q2s.rdf.syntax.huge import Stash
from q2s.rdf.syntax.quads import Fault, key_triples, parse, take

#: Told the text of a broken line, the reason, the line and the column. If it returns, the line is skipped.
Reject = Callable[[bytes, str, int, int | None], None]


def line_blocks(
    chunks: Iterator[bytes], syntax: RdfFormat, reading: ParseRun, reject: Reject
) -> Iterator[Block]:
    """The blocks of a document whose lines end with LF."""

    def split(chunk: tuple[int, bytes]) -> columnar.Split:
        return columnar.split(chunk[1], strict=reading.strict, graphs=syntax == RdfFormat.N_QUADS)

    def parse_line(text: bytes, line: int) -> list[KeyTriple]:
        stash = Stash()
        try:
            quads = take(parse(stash.hide(text), syntax, reading.base, reading.strict), reading)
            return stash.restore(key_triples(quads, syntax, reading))
        except Fault as fault:
            reject(text, fault.reason.replace("end of file", "end of line"), line, fault.column)
            return []

    def complete(first_line: int, text: bytes, found: columnar.Split) -> Block:
        lines = text.split(b"\n") if len(found.odd) else []
        return found.complete(lambda row: parse_line(lines[row], first_line + row))

    for chunk, found in in_parallel(split, whole_lines(chunks, reading)):
        yield complete(*chunk, found)
