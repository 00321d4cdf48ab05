"""Runs of triples that each have a dictionary of their own, and their union as one table."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from itertools import accumulate, chain, islice
from typing import NamedTuple, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from q2s.rdf.table import RESERVED_KEYS, Ids, Triples, TripleTable

T = TypeVar("T")
R = TypeVar("R")

KeyTriple = tuple[str, str, str]

#: Beyond a few threads, the one that reads the file cannot keep the others busy.
THREADS = min(4, os.cpu_count() or 1)

#: Dictionaries are merged once they take this much. Less saves memory; more saves hashing a key again.
MERGE_BYTES = 256 << 20

#: Fewer keys than this are sorted and numbered on one thread.
PARALLEL_SORT_KEYS = 50_000


class Block(NamedTuple):
    """`cells` has a row for each triple, of three positions in `keys`. Keys may repeat, but all are used."""

    keys: pa.Array
    cells: Ids


def block_of(triples: Iterable[KeyTriple]) -> Block:
    """The block of some triples of keys."""
    encoded = pa.array(list(chain.from_iterable(triples)), pa.large_string()).dictionary_encode()
    return Block(encoded.dictionary, encoded.indices.to_numpy().reshape(-1, 3))


def in_parallel(work: Callable[[T], R], items: Iterable[T], small: bool = False) -> Iterator[tuple[T, R]]:
    """Each item with its result, in order. Only a few items are in memory at a time.

    No thread is started for one item or for `small` work, since that would be much of a small update's time.
    """
    items = iter(items)
    first = list(islice(items, 2))
    is_alone, items = len(first) < 2, chain(first, items)
    del first
    if small or is_alone:
        yield from ((item, work(item)) for item in items)
        return
    running: deque[tuple[T, Future[R]]] = deque()
    with ThreadPoolExecutor(THREADS) as pool:
        for item in items:
            running.append((item, pool.submit(work, item)))
            if len(running) > 2 * THREADS:
                done, future = running.popleft()
                yield done, future.result()
        for done, future in running:
            yield done, future.result()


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
    return Block(encoded.chunks[-1].dictionary, np.concatenate(list(_renumbered(blocks, ids))))


def to_table(blocks: list[Block]) -> TripleTable:
    """The table of all blocks. It empties the list, so that their memory is free as early as can be."""
    blocks.append(Block(pa.array(RESERVED_KEYS, pa.large_string()), np.empty((0, 3), np.int32)))
    keys = pa.concat_arrays([block.keys for block in blocks])
    blocks[:] = [Block(pa.nulls(len(block.keys)), block.cells) for block in blocks]
    parts, ids = _sort_distinct(keys)
    del keys
    runs = list(_renumbered(blocks, ids))
    blocks.clear()
    columns = in_parallel(
        lambda at: np.concatenate([run[:, at] for run in runs]), range(3), len(ids) < PARALLEL_SORT_KEYS
    )
    triples = Triples(*(column for _, column in columns))
    runs.clear()
    return TripleTable(pa.concat_arrays(parts), triples)


def _renumbered(blocks: list[Block], ids: Ids) -> Iterator[Ids]:
    """Each block's cells, given a new id for every key of every block in turn."""
    starts = accumulate((len(block.keys) for block in blocks), initial=0)
    pairs = zip(starts, blocks, strict=False)
    small = len(ids) < PARALLEL_SORT_KEYS
    return (cells for _, cells in in_parallel(lambda each: ids[each[0] :][each[1].cells], pairs, small))


def _sort_distinct(keys: pa.Array) -> tuple[list[pa.Array], Ids]:
    """The distinct keys in order, in parts, and the position there of each given key.

    A sample sort: pivots cut the keys into ranges, which threads sort apart. Equal keys share a range.
    """
    range_of = np.zeros(len(keys), np.int8)
    if len(keys) >= PARALLEL_SORT_KEYS:
        sample = keys.take(np.random.default_rng(0).integers(len(keys), size=1024)).sort()
        for _, is_above in in_parallel(partial(pc.greater_equal, keys), sample[128::128]):
            range_of += is_above.to_numpy(zero_copy_only=False)

    def sort_range(positions: Ids) -> tuple[pa.Array, Ids]:
        some = keys.take(positions)
        order = pc.sort_indices(some).to_numpy()
        some = some.take(order)
        is_new = np.ones(len(some), np.bool_)
        is_new[1:] = pc.not_equal(some[1:], some[:-1]).to_numpy(zero_copy_only=False)
        ranks = np.empty(len(some), np.int32)
        ranks[order] = np.cumsum(is_new, dtype=np.int32) - 1
        return some.filter(is_new), ranks

    ids = np.empty(len(keys), np.int32)
    parts: list[pa.Array] = []
    ranges = (np.flatnonzero(range_of == at).astype(np.int32) for at in range(range_of.max() + 1))
    for positions, (part, ranks) in in_parallel(sort_range, ranges):
        ids[positions] = ranks + sum(map(len, parts))
        parts.append(part)
    return parts, ids
