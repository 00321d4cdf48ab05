"""Files, folders and rdflib graphs to one table of integer ids.

    sources -> documents -> plain bytes -> UTF-8 -> blocks -> one sorted table

`docs/input.md` says what is accepted, and the limits.
"""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import rdflib

from q2s.errors import SourceError
from q2s.rdf.audit import audit, audit_warnings, is_valid_iri
from q2s.rdf.blanks import relabel
from q2s.rdf.blocks import Block, KeptBlock, to_table
from q2s.rdf.document import read_document
from q2s.rdf.files.sources import STDIN, Source, documents, list_files
from q2s.rdf.graphs import graph_blocks
from q2s.rdf.imports import missing_imports, note_ontologies
from q2s.rdf.jsonld.contexts import GivenFiles
from q2s.rdf.parse_run import ParseRun, excerpt
from q2s.rdf.table import TripleTable
from q2s.spill.scratch import Scratch
from q2s.spill.threads import drained

__all__ = ["Loaded", "Source", "list_files", "read", "read_blocks", "warnings_of"]

#: From so many triples on, the start of a document says how many the rest will hold.
_TELLING_TRIPLES = 500_000


@dataclass(frozen=True)
class Loaded:
    """The union of all sources, and what the user should know about them.

    `warnings` are complete sentences. `rejects` has one line for each statement that `skip_bad` skipped.
    """

    table: TripleTable
    files: tuple[str, ...]
    warnings: tuple[str, ...]
    rejects: tuple[str, ...]


class Blocks(NamedTuple):
    """The same before the terms are numbered, and so without the warning on malformed ones."""

    blocks: list[KeptBlock]
    files: list[str]
    warnings: list[str]
    rejects: list[str]


def read(
    sources: Sequence[Source],
    *,
    strict: bool = False,
    skip_bad: bool = False,
    base: str | None = None,
    is_update: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> Loaded:
    """Read the union of all sources and of all their named graphs. `"-"` is standard input.

    `strict` follows the W3C's grammars to the letter. `skip_bad` skips broken statements where the syntax
    allows. `base` resolves relative IRIs, in place of each file's own address. `progress(done, total)`
    counts bytes on disk, of which a pipe or a graph has none. With `is_update`, the ontologies that the
    sources import may be in the index already, so none is missed. Raises SourceError or ParseError.
    """
    found = read_blocks(
        sources,
        Scratch(),
        strict=strict,
        skip_bad=skip_bad,
        base=base,
        is_update=is_update,
        progress=progress,
    )
    table = to_table([block.load() for block in drained(found.blocks)])
    warnings = found.warnings + audit_warnings([audit(table, strict)])
    return Loaded(table, tuple(found.files), tuple(warnings), tuple(found.rejects))


def read_blocks(
    sources: Sequence[Source],
    scratch: Scratch,
    *,
    strict: bool,
    skip_bad: bool,
    base: str | None,
    is_update: bool = False,
    progress: Callable[[int, int], None] | None = None,
    expect: Callable[[int], None] = lambda triples: None,
) -> Blocks:
    """`read` within a budget. As it goes, `expect` is told how many triples there will be at the least."""
    if base is not None and not is_valid_iri(base):
        raise SourceError(f"The base {excerpt(base)!r} is not an absolute IRI such as http://example.org/.")
    files = list_files(sources)
    meter, given = _Meter(files, progress), GivenFiles(files)
    readings: list[ParseRun] = []
    digests: Counter[str] = Counter()
    blocks: list[KeptBlock] = []

    def keep(reading: ParseRun, some: Iterable[Block]) -> list[KeptBlock]:
        kept, rows = [], 0
        for block in some:
            if not is_update:
                note_ontologies(block, reading)
            kept.append(KeptBlock.of(block, scratch))
            if (rows := rows + len(block.cells)) > _TELLING_TRIPLES:
                expect(meter.projected(rows))
        return kept

    for path in files:
        with documents(path, scratch) as found:
            for document in found:
                some, reading = read_document(
                    document,
                    strict=strict,
                    skip_bad=skip_bad,
                    base=base,
                    given=given,
                    reached=meter.reached,
                    keep=keep,
                )
                if not (rows := sum(block.rows for block in some)):
                    reading.note_empty()
                meter.count(rows)
                readings.append(reading)
                blocks += relabel(some, digests, scratch)
        meter.finish_file()
    for graph in (source for source in sources if isinstance(source, rdflib.Graph)):
        readings.append(ParseRun("the rdflib graph", "", strict))
        blocks += keep(readings[-1], graph_blocks(graph, readings[-1]))
    rejects = [reject for reading in readings for reject in reading.rejects]
    return Blocks(blocks, list(map(str, files)), warnings_of(readings), rejects)


def warnings_of(readings: Sequence[ParseRun]) -> list[str]:
    """What the user should know about some documents. What holds for several of them is said once."""
    each = dict.fromkeys(warning for reading in readings for warning in reading.warnings())
    return [*each, *missing_imports(readings)]


class _Meter:
    """Progress over all files. It never goes back, even when a file is read a second time."""

    def __init__(self, files: list[Path], report: Callable[[int, int], None] | None) -> None:
        self._sizes = [os.path.getsize(path) if path != STDIN and path.is_file() else 0 for path in files]
        self._total = sum(self._sizes)
        self._report = report
        self._suffixes = [path.suffix for path in files]
        self._file = self._finished = self._done = 0
        #: The triples of the documents so far, and of those among them that are in the current file.
        self._rows = self._rows_here = 0

    def count(self, rows: int) -> None:
        self._rows, self._rows_here = self._rows + rows, self._rows_here + rows

    def projected(self, rows: int) -> int:
        """The triples in all, given the current document's so far. Only files of its kind are foreseen."""
        if not (read := self._done - self._finished):
            return self._rows + rows
        coming = zip(self._sizes[self._file :], self._suffixes[self._file :], strict=True)
        unread = sum(size for size, suffix in coming if suffix == self._suffixes[self._file]) - read
        return self._rows + rows + (self._rows_here + rows) * unread // read

    def reached(self, offset: int) -> None:
        self._done = max(self._done, self._finished + min(offset, self._sizes[self._file]))
        if self._report:
            self._report(self._done, self._total)

    def finish_file(self) -> None:
        self.reached(self._sizes[self._file])
        self._file, self._finished, self._rows_here = self._file + 1, self._done, 0
