"""Labels for a document's blank nodes that are repeatable and belong to that document alone."""

import hashlib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from q2s.rdf.blocks import Block, merge
from q2s.rdf.table import Ids

_HASHED_ROWS = 1 << 16


class Numbering(NamedTuple):
    """A document's blank nodes, counted in order of first appearance: the parser names anonymous ones at random."""

    #: For each block, the number of each blank node among its keys.
    numbers: list[Ids]
    #: Covers the triples that mention a blank node, in order.
    digest: str


def relabel(blocks: list[Block], seen: Counter[str]) -> list[Block]:
    """One document's blocks, with labels such as `_:b5f0c2e91a7d34b68n12`: a digest and a number.

    So the same file gives the same labels in every run, and a different file gives others, even when it is
    read later to update an index.
    """
    if not any(are_blank(block.keys).true_count for block in blocks):
        return blocks
    whole = merge(blocks)
    (numbers,), digest = number_blanks(lambda: [whole])
    return [Block(_labelled(whole.keys, label_prefix(digest, seen), numbers), whole.cells)]


def are_blank(keys: pa.Array) -> pa.Array:
    return pc.starts_with(keys, "_")


def label_prefix(digest: str, seen: Counter[str]) -> str:
    """What stands before a node's number. `seen` counts a run's digests, to keep two copies of a file apart."""
    copy = f"c{seen[digest]}" if seen[digest] else ""
    seen[digest] += 1
    return f"_:b{digest}{copy}n"


def number_blanks(blocks: Callable[[], Iterable[Block]]) -> Numbering:
    """Reads a document's blocks twice, and holds only their blank nodes. How it is cut into blocks is immaterial."""
    names, orders = [], []
    for keys, cells in blocks():
        mask = are_blank(keys)
        _, firsts = np.unique(cells[mask.to_numpy(zero_copy_only=False)[cells]], return_index=True)
        orders.append(np.argsort(firsts).astype(np.int32))
        names.append(keys.filter(mask).take(orders[-1]))
    coded = pa.chunked_array(names).dictionary_encode()
    found = np.concatenate([chunk.indices.to_numpy() for chunk in coded.chunks])
    del names, coded
    numbers = np.split(found, np.cumsum([len(order) for order in orders[:-1]], dtype=np.int64))
    for some, order in zip(numbers, orders, strict=True):
        some[order] = some.copy()

    hasher = hashlib.sha256()
    for terms in _hashed_terms(blocks(), numbers):
        lengths = pc.binary_length(terms).to_numpy()
        hasher.update(lengths.astype("<i8").tobytes())
        hasher.update(terms.buffers()[2][: int(lengths.sum())])
    return Numbering(numbers, hasher.hexdigest()[:16])


def _labelled(keys: pa.Array, prefix: str, numbers: Ids) -> pa.Array:
    labels = pc.binary_replace_slice(pa.array(numbers).cast(pa.large_string()), 0, 0, prefix)
    return pc.replace_with_mask(keys, are_blank(keys), labels)


def _hashed_terms(blocks: Iterable[Block], numbers: list[Ids]) -> Iterator[pa.Array]:
    """The terms of the triples that mention a blank node, `_HASHED_ROWS` triples at a time but for the last."""
    held, room = [], _HASHED_ROWS
    for (keys, cells), some in zip(blocks, numbers, strict=True):
        numbered = _labelled(keys, "", some)
        rows = cells[are_blank(keys).to_numpy(zero_copy_only=False)[cells].any(axis=1)]
        while len(rows):
            taken, rows = rows[:room], rows[room:]
            held.append(numbered.take(taken.ravel()))
            if not (room := room - len(taken)):
                yield pa.concat_arrays(held)
                held, room = [], _HASHED_ROWS
    if held:
        yield pa.concat_arrays(held)
