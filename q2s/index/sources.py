"""What a local build is given, as blocks: files and graphs, documents, and the roles of properties."""

from collections.abc import Iterator, Sequence
from functools import partial
from os import PathLike

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import rdflib

from q2s.documents.annotator import Annotator
from q2s.documents.reading import Document, DocumentReader, DocumentSource
from q2s.documents.triples import document_blocks, unknown_annotations, unknown_warnings
from q2s.errors import SourceError
from q2s.index.building import Progress, expect_disk, index_blocks, read_labels
from q2s.index.carried import CARRIERS, Carried, carried_by, with_carried
from q2s.index.storage import Stored
from q2s.rdf.blocks import Block, KeptBlock, block_of, compacted, to_table
from q2s.rdf.parse_run import excerpt
from q2s.rdf.reader import read_blocks
from q2s.rdf.table import TripleTable
from q2s.spill.scratch import Scratch

Source = str | PathLike[str] | rdflib.Graph


def _has_carriers(keys: pa.Array) -> bool:
    return any(pc.equal(keys, pa.scalar(each, pa.large_string())).true_count for each in CARRIERS)


def _rows_with(block: Block, predicates: Sequence[str]) -> list[int]:
    wanted = pc.is_in(block.keys, pa.array(predicates, pa.large_string())).to_numpy(zero_copy_only=False)
    return list(np.flatnonzero(wanted[block.cells[:, 1]]).tolist())


def lift_from_block(block: Block) -> tuple[Block, list[Carried]]:
    """A block without the triples in which an export carries aliases and lessons, and those."""
    if not _has_carriers(block.keys):
        return block, []
    rows = _rows_with(block, CARRIERS)
    predicates, values = (block.keys.take(block.cells[rows, at]).to_pylist() for at in (1, 2))
    found = list(map(carried_by, predicates, values))
    lifted = [row for row, each in zip(rows, found, strict=True) if each is not None]
    return compacted(block.keys, np.delete(block.cells, lifted, axis=0)), list(filter(None, found))


def lift_carried(table: TripleTable) -> tuple[TripleTable, list[Carried]]:
    """The same for a table."""
    if not _has_carriers(table.keys):
        return table, []
    block, carried = lift_from_block(Block(table.keys, np.column_stack(table.triples)))
    return to_table([block]), carried


def _lift_all(blocks: list[KeptBlock], scratch: Scratch) -> Iterator[Carried]:
    for at, kept in enumerate(blocks):
        if _has_carriers(kept.keys.load()):
            block, carried = lift_from_block(kept.load())
            blocks[at] = KeptBlock.of(block, scratch)
            yield from carried


def _declared(blocks: list[KeptBlock], roles: Sequence[tuple[str, str]]) -> Block:
    """The triples that make each given property a subproperty of a standard one."""
    for own, _ in roles:
        key = f"<{own}>".encode(errors="backslashreplace").decode()
        if not any(_rows_with(block.load(), [key]) for block in blocks):
            raise SourceError(f"No triple has the property {excerpt(str(own))}. Give its whole IRI.")
    return block_of((f"<{own}>", f"<{rdflib.RDFS.subPropertyOf}>", f"<{role}>") for own, role in roles)


def _add_documents(
    blocks: list[KeptBlock], texts: list[Document], annotate: bool, infer: bool, scratch: Scratch
) -> list[str]:
    """Returns the warnings."""
    unknown = unknown_annotations((block.keys.load() for block in blocks), texts)
    annotator, keys = None, {}
    if annotate and any(block.rows for block in blocks):
        terms, labels = read_labels(blocks, scratch, infer)
        annotator = Annotator(labels, (each.text for each in texts))
        keys = terms.keys_of(annotator.entities)
    blocks += (
        KeptBlock.of(each, scratch) for each in document_blocks(texts, unknown, annotator, keys.__getitem__)
    )
    return unknown_warnings(unknown)


def index_sources(
    sources: Sequence[Source],
    scratch: Scratch,
    *,
    documents: Sequence[DocumentSource] = (),
    annotate: bool = False,
    roles: Sequence[tuple[str, str]] = (),
    infer: bool,
    strict: bool,
    skip_bad: bool,
    base: str | None,
    progress: Progress,
) -> Stored:
    """The index of some files, folders or graphs, and of some documents.

    `roles` pairs properties of the data with the standard ones that they stand for.
    """
    # Documents come first, so that a fault in them shows before the long wait for a large graph.
    reader = DocumentReader(strict, skip_bad)
    if documents:
        progress("Reading documents", 0, 0)
    texts = list(reader.read(documents))
    blocks, files, warnings, skipped = read_blocks(
        sources,
        scratch,
        strict=strict,
        skip_bad=skip_bad,
        base=base,
        progress=partial(progress, "Reading"),
        expect=partial(expect_disk, scratch),
    )
    carried = list(_lift_all(blocks, scratch))
    if roles:
        blocks.append(KeptBlock.of(_declared(blocks, roles), scratch))
    files += reader.files
    later = [warning for each in reader.readings for warning in each.warnings()]
    skipped += (reject for each in reader.readings for reject in each.rejects)
    if texts:
        progress("Linking documents", 0, 0)
        later += _add_documents(blocks, texts, annotate, infer, scratch)
        texts.clear()
    elif documents:
        later.append(f"There are no documents in {', '.join(reader.files)}.")
    if not any(block.rows for block in blocks):
        raise SourceError(f"There are no triples in {', '.join(files) or 'the input'}.")
    stored = index_blocks(blocks, scratch, infer, progress, strict)
    stored.facts.update(files=files, warnings=[*warnings, *stored.facts["warnings"], *later])
    rejects = np.frombuffer("\n".join(skipped).encode(errors="backslashreplace"), np.uint8)
    return with_carried(stored._replace(arrays={**stored.arrays, "rejects": rejects}), carried)
