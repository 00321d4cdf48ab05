"""Labels for a document's blank nodes that are repeatable and belong to that document alone."""

import hashlib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from q2s.rdf.blocks import Block, KeptBlock, are_blank
from q2s.rdf.table import Ids
from q2s.spill.scratch import Kept, Scratch
from q2s.spill.strings import number_strings
from q2s.spill.threads import drained

_HASHED_ROWS = 1 << 16


class Numbering(NamedTuple):
    """A document's blank nodes, counted in order of first appearance: the parser names anonymous ones at random."""

    #: For each block, the number of each blank node among its keys.
    numbers: list[Kept]
    #: Covers the triples that mention a blank node, in order.
    digest: str


def relabel(blocks: list[KeptBlock], seen: Counter[str], scratch: Scratch) -> Iterator[KeptBlock]:
    """One document's blocks, with labels such as `_:b5f0c2e91a7d34b68n12`: a digest and a number.

    So the same file gives the same labels in every run, and a different file gives others, even when it is
    read later to update an index.
    """
    if not (chosen := [block for block in blocks if block.has_blanks]):
        yield from blocks
        return
    numbers, digest = number_blanks(lambda: (block.load() for block in chosen), scratch)
    prefix, numbered = label_prefix(digest, seen), drained(numbers)
    chosen.clear()
    for block in drained(blocks):
        if block.has_blanks:
            keys = _labelled(block.keys.load(), prefix, next(numbered).load())
            block = block._replace(keys=scratch.keep_strings(keys))
        yield block


def label_prefix(digest: str, seen: Counter[str]) -> str:
    """What stands before a node's number. `seen` counts a run's digests, to keep two copies of a file apart."""
    copy = f"c{seen[digest]}" if seen[digest] else ""
    seen[digest] += 1
    return f"_:b{digest}{copy}n"


def number_blanks(blocks: Callable[[], Iterable[Block]], scratch: Scratch) -> Numbering:
    """Reads a document's blocks three times, and holds 4 bytes a node. How it is cut into blocks is immaterial."""
    names = number_strings((keys.filter(are_blank(keys)) for keys, _ in blocks()), scratch)
    number_of, count, numbers = np.full(len(names.distinct), -1, np.int32), 0, []
    for (keys, cells), ids in zip(blocks(), names.ids, strict=True):
        nodes = np.full(len(keys), -1, np.int32)
        nodes[are_blank(keys).to_numpy(zero_copy_only=False)] = ids
        met = nodes[cells].ravel()
        met = met[met >= 0]
        fresh, firsts = np.unique(met[number_of[met] < 0], return_index=True)
        number_of[fresh[firsts.argsort()]] = np.arange(count, count := count + len(fresh))
        numbers.append(scratch.keep(number_of[ids]))

    hasher = hashlib.sha256()
    for terms in _hashed_terms(blocks(), numbers):
        lengths = pc.binary_length(terms).to_numpy()
        hasher.update(lengths.astype("<i8").tobytes())
        hasher.update(terms.buffers()[2][: int(lengths.sum())])
    return Numbering(numbers, hasher.hexdigest()[:16])


def _labelled(keys: pa.Array, prefix: str, numbers: Ids) -> pa.Array:
    labels = pc.binary_replace_slice(pa.array(numbers).cast(pa.large_string()), 0, 0, prefix)
    return pc.replace_with_mask(keys, are_blank(keys), labels)


def _hashed_terms(blocks: Iterable[Block], numbers: list[Kept]) -> Iterator[pa.Array]:
    """The terms of the triples that mention a blank node, `_HASHED_ROWS` triples at a time but for the last."""
    held, room = [], _HASHED_ROWS
    for (keys, cells), some in zip(blocks, numbers, strict=True):
        numbered = _labelled(keys, "", some.load())
        rows = cells[are_blank(keys).to_numpy(zero_copy_only=False)[cells].any(axis=1)]
        while len(rows):
            taken, rows = rows[:room], rows[room:]
            held.append(numbered.take(taken.ravel()))
            if not (room := room - len(taken)):
                yield pa.concat_arrays(held)
                held, room = [], _HASHED_ROWS
    if held:
        yield pa.concat_arrays(held)
