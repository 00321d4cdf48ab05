"""The offline pipeline: blocks -> ids -> inference -> postings -> RACK graph -> phrase index.

Every stage works within the budget of one `Scratch`, and what it writes does not depend on that budget.
"""

from collections.abc import Callable, Iterator

import numpy as np
import pyarrow as pa

from q2s.index.core_graph import CoreGraph
from q2s.index.stages.kinds import write_kinds, write_schema
from q2s.index.stages.phrases import write_phrase_index
from q2s.index.stages.shares import INDIVIDUALS, Division, ShareGraphs
from q2s.index.stages.summary import write_rack
from q2s.index.stages.text import literal_words, own_name_words
from q2s.index.storage import Stored
from q2s.rdf.audit import Finding, audit, audit_warnings
from q2s.rdf.blocks import KeptBlock, number_blocks
from q2s.rdf.inference.shares import entailed
from q2s.rdf.table import KeptTriples, keys_alone
from q2s.semplore.building.postings_writer import PostingsWriter
from q2s.semplore.building.text_writer import batch_bytes, invert
from q2s.semplore.building.writer import append_dictionary
from q2s.semplore.strings import BLOCK
from q2s.spill.arrays import ScratchArrays
from q2s.spill.pages import windows
from q2s.spill.scratch import Scratch
from q2s.spill.strings import SortedStrings
from q2s.spill.threads import Beside, drained, finish, in_parallel

#: Called with a stage's name, and how much of it is done out of a total, which is 0 where unknown.
Progress = Callable[[str, int, int], None]

#: The least that an index takes for a triple, and for a term: 4 bytes in each direction, and a place in one list.
_TRIPLE_BYTES, _TERM_BYTES = 8, 16
#: The least that scratch files take for a triple: its ids, while the run that it is sorted into is written.
_SCRATCH_BYTES = 20
#: Bytes for each triple of a share, while it is judged or counted.
_SHARE_COST = 100


def expect_disk(scratch: Scratch, triples: int, terms: int = 0) -> None:
    """Refuse a build that will fill the disk. One that spills has its arrays in files before it saves them."""
    index = _TRIPLE_BYTES * triples + _TERM_BYTES * terms
    if scratch.would_spill(_SCRATCH_BYTES * triples):
        scratch.expect(max(_SCRATCH_BYTES * triples, index * (1 + scratch.is_beside_index)))
    elif scratch.is_beside_index:
        scratch.expect(index)


def index_blocks(
    blocks: list[KeptBlock], scratch: Scratch, infer: bool, progress: Progress, strict: bool | None = None
) -> Stored:
    """Every array of an index. It empties the list. Unless `strict` is None, malformed terms give `warnings`."""
    progress("Numbering terms", 0, 0)
    terms, asserted = number_blocks(blocks, scratch)
    # Arrow's allocator would otherwise keep the blocks' memory from the rest of the build.
    pa.default_memory_pool().release_unused()
    expect_disk(scratch, sum(map(len, asserted)), len(terms))
    arrays = ScratchArrays(scratch)
    # What needs only the terms is done on a second core, while the first is busy with the triples.
    with Beside() as beside:
        dictionary = beside.collect(_write_dictionary(terms, arrays))
        audits = beside.collect(() if strict is None else _audits(terms, strict))
        _write_postings(terms, asserted, arrays, infer, progress)
        dictionary.result()
        warnings = {} if strict is None else {"warnings": audit_warnings(audits.result())}
    stored = summarise(terms, arrays, progress)
    return Stored(stored.arrays, {**stored.facts, "infer": infer, **warnings})


def _write_dictionary(terms: SortedStrings, arrays: ScratchArrays) -> Iterator[None]:
    return append_dictionary((keys for _, keys in terms.batches(batch_bytes(arrays.scratch), BLOCK)), arrays)


def _audits(terms: SortedStrings, strict: bool) -> Iterator[list[Finding]]:
    return (audit(keys_alone(keys), strict) for keys in terms.pages())


def _write_postings(
    terms: SortedStrings, asserted: list[KeptTriples], arrays: ScratchArrays, infer: bool, progress: Progress
) -> None:
    writer = PostingsWriter(arrays)
    if infer:
        progress("Inferring", 0, 0)
        writer.add(entailed(terms, len(terms), asserted, arrays.scratch), True)
    progress("Sorting postings", 0, 0)
    writer.add((each.load() for each in drained(asserted)), False)
    writer.write(len(terms))


def _divided(arrays: ScratchArrays, outlined: CoreGraph | None = None) -> Division:
    return Division(arrays, arrays.scratch.piece_rows(_SHARE_COST), in_parallel, outlined)


def summarise(
    terms: SortedStrings,
    arrays: ScratchArrays,
    progress: Progress,
    outlined: CoreGraph | None = None,
) -> Stored:
    """Add the text index, the summary and the phrase index to the dictionary and the postings of some terms."""
    progress("Indexing text", 0, 0)
    with Beside() as beside:
        words = beside.collect(literal_words(terms, arrays))
        schema = write_schema(division := _divided(arrays, outlined))
        found = words.result()
        found += own_name_words(terms, arrays)
        text = beside.collect(invert(found, arrays))
        progress("Summarising", 0, 0)
        kinds = write_kinds(division, schema)
        write_rack(division, schema, kinds)
        text.result()
    progress("Indexing phrases", 0, 0)
    write_phrase_index(division)
    return Stored(arrays.finished(), sizes_of(arrays, int(kinds.members.sum())))


def sizes_of(arrays: ScratchArrays, individuals: int) -> dict[str, int]:
    asserted = sum(int(np.bitwise_count(window).sum()) for window in windows(arrays["asserted"]))
    inferred = arrays.length("subjOf.targets") - asserted
    return {"triples": asserted, "inferred": inferred, "individuals": individuals}


def read_labels(
    blocks: list[KeptBlock], scratch: Scratch, infer: bool
) -> tuple[SortedStrings, Iterator[tuple[str, int]]]:
    """The terms, and every label of an individual with its id. Which attributes give labels only postings say."""
    terms, asserted = number_blocks(list(blocks), scratch)
    arrays = ScratchArrays(scratch)
    finish(_write_dictionary(terms, arrays))
    _write_postings(terms, asserted, arrays, infer, lambda *_: None)
    attributes = write_schema(division := _divided(arrays)).labels

    def labels() -> Iterator[tuple[str, int]]:
        for graph in ShareGraphs(arrays, division.shares):
            for pairs in map(graph.pairs, set(attributes).intersection(graph.predicates)):
                owners, values, _ = pairs.where(
                    arrays[INDIVIDUALS][pairs.subjects] & graph.are_literals(pairs.objects)
                )
                order = values.argsort()
                yield from zip(graph.texts(values[order]), owners[order].tolist(), strict=True)

    return terms, labels()
