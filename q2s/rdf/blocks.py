"""Runs of triples that each have a dictionary of their own, and their union under one numbering."""

from collections.abc import Iterable
from itertools import chain
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from q2s.rdf.table import RESERVED_KEYS, Ids, KeptTriples, Triples, TripleTable, all_of
from q2s.spill.scratch import Kept, KeptStrings, Scratch
from q2s.spill.strings import SortedStrings, joined, number_strings
from q2s.spill.threads import batched, drained, in_parallel

KeyTriple = tuple[str, str, str]

#: Dictionaries are merged once they take this much. Less saves memory; more saves hashing a key again.
MERGE_BYTES = 256 << 20

#: Bytes for each triple while it is given its ids.
_NUMBERING_COST = 64


class Block(NamedTuple):
    """`cells` has a row for each triple, of three positions in `keys`. Keys may repeat, but all are used."""

    keys: pa.Array
    cells: Ids


class KeptBlock(NamedTuple):
    """A block for later."""

    keys: KeptStrings
    cells: Kept
    has_blanks: bool

    @classmethod
    def of(cls, block: Block, scratch: Scratch) -> "KeptBlock":
        has_blanks = bool(are_blank(block.keys).true_count)
        return cls(scratch.keep_strings(block.keys), scratch.keep(block.cells), has_blanks)

    @property
    def rows(self) -> int:
        return int(self.cells.shape[0])

    def load(self) -> Block:
        return Block(self.keys.load(), self.cells.load())


def are_blank(keys: pa.Array) -> pa.Array:
    return pc.starts_with(keys, "_")


def block_of(triples: Iterable[KeyTriple]) -> Block:
    """The block of some triples of keys."""
    encoded = pa.array(list(chain.from_iterable(triples)), pa.large_string()).dictionary_encode()
    return Block(encoded.dictionary, encoded.indices.to_numpy().reshape(-1, 3))


def compacted(keys: pa.Array, cells: Ids) -> Block:
    """The block of some rows of three positions in `keys`, without the keys that no row has."""
    used = np.zeros(len(keys), bool)
    used[cells] = True
    return Block(keys.filter(used), (used.cumsum(dtype=np.int32) - 1)[cells])


def gather(blocks: Iterable[Block]) -> list[Block]:
    """The same triples in the same order, in memory that follows the distinct keys and not the input."""
    held: list[Block] = []
    size, limit = 0, MERGE_BYTES
    for block in blocks:
        held.append(block)
        size += block.keys.nbytes
        if size > limit:
            held = [merge(held)]
            size = held[0].keys.nbytes
            # Doubling keeps the total work linear.
            limit = max(limit, 2 * size)
    return held


def merge(blocks: list[Block]) -> Block:
    """One block with distinct keys. There must be at least one key."""
    encoded = pa.chunked_array([block.keys for block in blocks]).dictionary_encode()
    ids = np.concatenate([chunk.indices.to_numpy() for chunk in encoded.chunks])
    starts = np.cumsum([0, *(len(block.keys) for block in blocks)])
    cells = [ids[start:][block.cells] for start, block in zip(starts, blocks, strict=False)]
    return Block(encoded.chunks[-1].dictionary, np.concatenate(cells))


def number_blocks(blocks: list[KeptBlock], scratch: Scratch) -> tuple[SortedStrings, list[KeptTriples]]:
    """The terms of all blocks, and their triples in order. It empties the list, to free each as early as can be."""
    cells, keys = [block.cells for block in blocks], [block.keys for block in drained(blocks)]
    reserved = pa.array(RESERVED_KEYS, pa.large_string())
    terms, ids = number_strings(chain((each.load() for each in drained(keys)), [reserved]), scratch)

    def renumbered(batch: list[tuple[Kept, Ids]]) -> KeptTriples:
        columns, start = np.empty((3, sum(rows.shape[0] for rows, _ in batch)), np.int32), 0
        for rows, numbers in batch:
            for column, places in zip(columns, rows.load().T, strict=True):
                # With a mode, NumPy writes straight into `out`.
                numbers.take(places, out=column[start : start + len(places)], mode="clip")
            start += rows.shape[0]
        return KeptTriples(Triples(*columns), scratch)

    given = zip(drained(cells), ids, strict=False)
    batches = batched(given, lambda each: each[0].shape[0], scratch.piece_rows(_NUMBERING_COST) // 2)
    return terms, list(in_parallel(renumbered, batches))


def to_table(blocks: list[Block]) -> TripleTable:
    """The table of all blocks, in memory. It empties the list."""
    scratch = Scratch()
    terms, triples = number_blocks([KeptBlock.of(block, scratch) for block in drained(blocks)], scratch)
    return TripleTable(joined(list(terms.pages())), all_of([each.load() for each in drained(triples)]))
