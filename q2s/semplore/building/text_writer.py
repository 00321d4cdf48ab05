"""Texts to the arrays of a `TextIndex`: split into words a batch at a time, and then turned round by sorting."""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from q2s.semplore.building.writer import Written, append_strings
from q2s.semplore.strings import BLOCK
from q2s.spill.arrays import WORKING, ScratchArrays
from q2s.spill.integers import KeySorter, Range
from q2s.spill.pages import windows
from q2s.spill.scratch import Kept, KeptStrings, Scratch
from q2s.spill.strings import cut, number_strings
from q2s.spill.threads import drained, finish, in_parallel
from summarizer.arrays import NO_IDS, Ids, Integers, Ragged, offsets, pack, run_starts, unpack
from summarizer.words import SEPARATORS, split_words, stems_of

#: Longer runs of letters are checksums or encoded data, which nobody types.
LONGEST_WORD = 64
#: Bytes that splitting or stemming takes for each byte of text.
_TEXT_COST = 32
#: The most text at a time. More repeats fewer words; less shares the work out better.
_BATCH_BYTES = 8 << 20
_SPACES = np.frombuffer(bytes.maketrans(SEPARATORS.encode(), b" " * len(SEPARATORS)), np.uint8)


class Tokenised(NamedTuple):
    """Some words, and every word of some texts as its position among those and the id of its text."""

    words: KeptStrings
    positions: Kept
    values: Kept


def batch_bytes(scratch: Scratch) -> int:
    """How much text to give `tokenise` at a time."""
    return scratch.piece_rows(_TEXT_COST, _BATCH_BYTES)


def _chunks(texts: pa.Array) -> tuple[Ids, pa.Array]:
    """The runs between separators, each with the position of its text."""
    texts = pa.concat_arrays([texts])
    _, starts, data = texts.buffers()
    spaced = pa.py_buffer(_SPACES[np.frombuffer(data or b"", np.uint8)])
    lists = pc.ascii_split_whitespace(
        pa.Array.from_buffers(pa.large_string(), len(texts), [None, starts, spaced])
    )
    return pc.list_parent_indices(lists).to_numpy().astype(np.int32), lists.flatten()


def _words_of(chunks: pa.Array) -> tuple[pa.Array, Ragged]:
    """The words of some chunks, and for each chunk the positions of its own among them.

    Most chunks are one word already, but for their case. Python splits the others.
    """
    is_plain = pc.or_(pc.ascii_is_alpha(chunks), pc.ascii_is_decimal(chunks))
    is_plain = pc.and_(is_plain, pc.less_equal(pc.binary_length(chunks), LONGEST_WORD))
    plain, others = pc.ascii_lower(chunks.filter(is_plain)), chunks.filter(pc.invert(is_plain)).to_pylist()
    split = [[word for word in split_words(chunk) if len(word) <= LONGEST_WORD] for chunk in others]
    flags = is_plain.to_numpy(zero_copy_only=False)
    lengths = np.ones(len(chunks), np.int64)
    lengths[~flags] = list(map(len, split))
    positions = np.empty(int(lengths.sum()), np.int32)
    positions[(~flags).repeat(lengths).argsort(kind="stable")] = np.arange(len(positions))
    words = pa.concat_arrays([plain, pa.array(chain.from_iterable(split), pa.large_string())])
    return words, Ragged(np.append(0, lengths.cumsum()), positions)


def tokenise(ids: Ids, texts: pa.Array, scratch: Scratch) -> tuple[Tokenised, NDArray[np.uint16]]:
    """The words of some values, and how many each has."""
    owners, chunks = _chunks(texts)
    coded = chunks.dictionary_encode()
    words, rows = _words_of(coded.dictionary)
    positions, lengths = rows.gather(coded.indices.to_numpy())
    owners = owners.repeat(lengths)
    found = Tokenised(scratch.keep_strings(words), scratch.keep(positions), scratch.keep(ids.take(owners)))
    return found, np.minimum(np.bincount(owners, minlength=len(texts)), 65535).astype(np.uint16)


def invert(found: list[Tokenised], arrays: ScratchArrays) -> Iterator[None]:
    """Write all of a `TextIndex` but `text.lengths`, in steps. It empties the list."""
    scratch, size = arrays.scratch, batch_bytes(arrays.scratch)
    words = number_strings((each.words.load() for each in found), scratch)
    yield from append_strings("words", (batch for _, batch in words.distinct.batches(size, BLOCK)), arrays)
    stemmed = (stems_of(batch.to_pylist()) for _, batch in words.distinct.batches(size))
    stems = number_strings((pa.array(each, pa.large_string()) for each in stemmed), scratch)
    yield from append_strings("stems", (batch for _, batch in stems.distinct.batches(size, BLOCK)), arrays)
    for ids in stems.ids:
        arrays.append({"words.stems": ids})

    counts, sorter = arrays.zeros(f"{WORKING}counts", len(words.distinct), np.int32), KeySorter(scratch)
    for (_, kept, values), ids in zip(drained(found), words.ids, strict=True):
        positions = kept.load()
        np.add.at(counts, ids, np.bincount(positions, minlength=len(ids)).astype(np.int32))
        sorter.add([(0, pack(arrays["words.stems"].take(ids).take(positions), values.load()))])
        yield
    for window in windows(counts):
        arrays.append({"words.counts": window})

    done, last = 0, -1
    arrays.append({"text.values": NO_IDS, "text.repeats": np.empty(0, np.uint8)})
    for firsts, starts, values_of, repeats in sorter.ranges(_postings):
        # Every stem has a posting, and its list may go on from the range before.
        starts = done + starts[int(firsts[0] == last) :]
        done, last = done + len(values_of), firsts[-1]
        arrays.append(
            {"text.starts": offsets(starts, done)[:-1], "text.values": values_of, "text.repeats": repeats}
        )
        yield
    arrays.append({"text.starts": offsets(NO_IDS, done)})


def _postings(some: Range) -> tuple[Ids, Integers, Ids, NDArray[np.uint8]]:
    """The stems of a range, where each one's postings start, and each posting's value and repeats."""
    keys = some.keys
    keys.sort()
    firsts = run_starts(keys)
    stems, values = unpack(keys.take(firsts))
    starts = run_starts(stems)
    return (
        stems.take(starts),
        starts,
        values,
        np.minimum(np.diff(firsts, append=len(keys)), 255).astype(np.uint8),
    )


def write_text(ids: Ids, texts: pa.Array, terms: int) -> Written:
    """The arrays of a `TextIndex` over some distinct values, in memory."""
    arrays, lengths = ScratchArrays(), np.zeros(terms, np.uint16)
    batches = cut(texts, batch_bytes(arrays.scratch))
    values = np.split(ids, np.cumsum([len(each) for each in batches[:-1]], dtype=np.int64))

    def words_of(at: int) -> Tokenised:
        found, lengths[values[at]] = tokenise(values[at], batches[at], arrays.scratch)
        return found

    finish(invert(list(in_parallel(words_of, range(len(batches)))), arrays))
    return arrays.finished() | {"text.lengths": lengths}
