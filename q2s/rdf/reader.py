"""Files, folders and rdflib graphs to one table of integer ids.

    sources -> documents -> plain bytes -> UTF-8 -> blocks -> one sorted table

`docs/input.md` says what is accepted, and the limits.
"""

import os
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa
import rdflib

from q2s.errors import SourceError
from q2s.rdf.audit import audit, is_valid_iri, off_spec_iris
from q2s.rdf.blanks import relabel
from q2s.rdf.blocks import Block, gather, to_table
from q2s.rdf.document import read_document
from q2s.rdf.files.sources import STDIN, Source, documents, list_files
from q2s.rdf.graphs import graph_blocks
from q2s.rdf.imports import missing_imports, note_ontologies
from q2s.rdf.jsonld.contexts import GivenFiles
from q2s.rdf.parse_run import ParseRun, excerpt
from q2s.rdf.table import TripleTable

__all__ = ["Loaded", "Source", "list_files", "read", "warnings_of"]


@dataclass(frozen=True)
class Loaded:
    """The union of all sources, and what the user should know about them.

    `warnings` are complete sentences. `rejects` has one line for each statement that `skip_bad` skipped.
    """

    table: TripleTable
    files: tuple[str, ...]
    warnings: tuple[str, ...]
    rejects: tuple[str, ...]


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
    if base is not None and not is_valid_iri(base):
        raise SourceError(f"The base {excerpt(base)!r} is not an absolute IRI such as http://example.org/.")
    files = list_files(sources)
    meter, given = _Meter(files, progress), GivenFiles(files)
    readings: list[ParseRun] = []
    digests: Counter[str] = Counter()

    def blocks() -> Iterator[Block]:
        for path in files:
            with documents(path) as found:
                for document in found:
                    some, reading = read_document(
                        document,
                        strict=strict,
                        skip_bad=skip_bad,
                        base=base,
                        given=given,
                        reached=meter.reached,
                    )
                    if not any(len(block.cells) for block in some):
                        reading.note_empty()
                    readings.append(reading)
                    yield from relabel(some, digests)
            meter.finish_file()
        for graph in (source for source in sources if isinstance(source, rdflib.Graph)):
            readings.append(ParseRun("the rdflib graph", "", strict))
            yield from graph_blocks(graph, readings[-1])

    def noted(block: Block) -> Block:
        if not is_update:
            note_ontologies(block, readings[-1])
        return block

    table = to_table(gather(map(noted, blocks())))
    # Arrow's allocator would otherwise keep the chunks' memory from the rest of the build.
    pa.default_memory_pool().release_unused()
    # The parser has checked the IRIs of files, but nothing has checked those of a graph.
    if strict and (invalid := off_spec_iris(table)):
        raise SourceError(f"{excerpt(invalid[0])} is not a valid IRI, which --strict requires.")
    warnings = warnings_of(readings) + audit(table)
    rejects = [reject for reading in readings for reject in reading.rejects]
    return Loaded(table, tuple(map(str, files)), tuple(warnings), tuple(rejects))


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
        self._file = self._finished = self._done = 0

    def reached(self, offset: int) -> None:
        self._done = max(self._done, self._finished + min(offset, self._sizes[self._file]))
        if self._report:
            self._report(self._done, self._total)

    def finish_file(self) -> None:
        self.reached(self._sizes[self._file])
        self._file, self._finished = self._file + 1, self._done
