"""An external sort of strings, which numbers them: sorted runs of distinct ones, merged a range at a time."""

from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from q2s.errors import SourceError
from q2s.spill.scratch import Kept, KeptStrings, Scratch
from q2s.spill.threads import batched, drained, in_parallel
from summarizer.arrays import NO_IDS, Ids, Integers

NO_STRINGS = pa.array([], pa.large_string())
#: Ids are signed 32-bit integers.
MOST_IDS = 2**31 - 1
#: Fewer strings than this are sorted on one thread, and so many at a time are put into ranges.
PARALLEL_SORT_KEYS = 50_000

#: The ranges of a sort in memory, and the strings sampled for each. Every range costs a comparison a string.
_RANGES, _SAMPLED = 8, 128
#: Bytes that sorting takes for each byte of the strings.
_SORT_COST = 4
#: The most bytes that are sorted as one run. The merge of two runs costs less than their copies in memory would.
_LARGEST_RUN = 1 << 29
#: Pages to a full run. The merge holds one page of every run, and a call for each.
_PAGES = 256


class SortedStrings:
    """Distinct strings in the order of their UTF-8 bytes, kept in pages. A string's id is its position."""

    def __init__(self, pages: Iterable[pa.Array], scratch: Scratch) -> None:
        self._pages: list[KeptStrings] = []
        self._lasts: list[str] = []
        for page in filter(len, pages):
            self._pages.append(scratch.keep_strings(page))
            self._lasts.append(page[-1].as_py())
        self._firsts = list(accumulate(map(len, self._pages), initial=0))
        self._page = lru_cache(2)(KeptStrings.load)
        self._ranks: dict[str, tuple[int, bool]] = {}

    def __len__(self) -> int:
        return self._firsts[-1]

    def key(self, at: int, /) -> str:
        page = bisect_right(self._firsts, at) - 1
        return str(self._page(self._pages[page])[at - self._firsts[page]].as_py())

    def keys_of(self, ids: Iterable[int]) -> dict[int, str]:
        """Many keys, in one pass over the pages."""
        return {at: self.key(at) for at in sorted(ids)}

    def _search(self, key: str) -> tuple[int, bool]:
        if (page := bisect_left(self._lasts, key)) == len(self._pages):
            return len(self), False
        if key not in self._ranks:
            at = _rank(strings := self._page(self._pages[page]), key)
            self._ranks[key] = self._firsts[page] + at, strings[at].as_py() == key
        return self._ranks[key]

    def rank(self, key: str, /) -> int:
        """How many sort before this one."""
        return self._search(key)[0]

    def find_key(self, key: str, /) -> int | None:
        at, is_there = self._search(key)
        return at if is_there else None

    def pages(self, span: range | None = None) -> Iterator[pa.Array]:
        """All, or the parts of them that hold a span of ids."""
        span = range(len(self)) if span is None else span
        for page, first in zip(self._pages, self._firsts, strict=False):
            if max(first, span.start) < min(first + len(page), span.stop):
                yield page.load()[max(span.start - first, 0) : span.stop - first]

    def batches(
        self, most_bytes: int, multiple: int = 1, span: range | None = None
    ) -> Iterator[tuple[int, pa.Array]]:
        """One or more batches, each with its first id. The lengths of all but the last are multiples."""
        first = start = 0 if span is None else span.start
        rest = NO_STRINGS
        for page in self.pages(span):
            for part in cut(page, most_bytes):
                rest = joined([rest, part])
                if rest.nbytes >= most_bytes // 2 and (size := len(rest) // multiple * multiple):
                    yield first, rest[:size]
                    first, rest = first + size, rest[size:]
        if len(rest) or first == start:
            yield first, rest


class Numbered(NamedTuple):
    distinct: SortedStrings
    #: For each array that was given in turn, the ids of its strings.
    ids: Iterator[Ids]


def joined(parts: Sequence[pa.Array]) -> pa.Array:
    """The parts end to end, copied only if there are several."""
    parts = [part for part in parts if len(part)]
    return parts[0] if len(parts) == 1 else pa.concat_arrays([NO_STRINGS, *parts])


def cut(strings: pa.Array, most_bytes: int) -> list[pa.Array]:
    """Slices of about so many bytes, or of one string."""
    if strings.nbytes <= most_bytes:
        return [strings]
    starts = np.frombuffer(strings.buffers()[1], np.int64)[strings.offset :][: len(strings)]
    sizes = starts - starts[0] + starts.itemsize * np.arange(len(starts))
    cuts = np.flatnonzero(np.diff(sizes // max(most_bytes, 1), prepend=-1)).tolist()
    return [strings[start:stop] for start, stop in pairwise([*cuts, len(strings)])]


def _rank(strings: pa.Array, key: str) -> int:
    # Python orders strings by code point, which is the order of their UTF-8 bytes.
    return bisect_left(strings, key, key=lambda scalar: scalar.as_py())


def _sort_range(parts: Sequence[pa.Array]) -> tuple[pa.Array, Ids]:
    """The distinct strings of some parts in order, and the position there of each given one."""
    if not (parts := [part for part in parts if len(part)]):
        return NO_STRINGS, NO_IDS
    # Hashing a string costs a fraction of sorting it, and most graphs repeat theirs.
    coded = pa.chunked_array(parts).dictionary_encode().chunks
    order = pc.sort_indices(distinct := coded[-1].dictionary).to_numpy().view(np.int64)
    ranks = np.empty(len(order), np.int32)
    ranks[order] = np.arange(len(order), dtype=np.int32)
    return distinct.take(order), ranks.take(np.concatenate([part.indices.to_numpy() for part in coded]))


def _sort_distinct(arrays: list[pa.Array]) -> tuple[list[pa.Array], Ids]:
    """The same with the result in parts. It empties the list.

    A sample sort: pivots cut the strings into ranges, which threads sort apart. Equal ones share a range.
    """
    if (count := sum(map(len, arrays))) < PARALLEL_SORT_KEYS:
        part, ids = _sort_range(list(drained(arrays)))
        return [part], ids
    draws = np.random.default_rng(0)
    sizes = draws.multinomial(_RANGES * _SAMPLED, [len(each) / count for each in arrays])
    sample = [
        each.take(draws.integers(len(each), size=n)) for each, n in zip(arrays, sizes, strict=True) if n
    ]
    pivots = joined(sample).sort()[_SAMPLED::_SAMPLED]

    def divide(batch: list[pa.Array]) -> tuple[Integers, list[pa.Array]]:
        strings = joined(list(drained(batch)))
        range_of = np.zeros(len(strings), np.int8)
        for pivot in pivots:
            range_of += pc.greater_equal(strings, pivot).to_numpy(zero_copy_only=False)
        places = [np.flatnonzero(range_of == at) for at in range(_RANGES)]
        return np.concatenate(places).astype(np.int32), list(map(strings.take, places))

    orders, divided = zip(
        *in_parallel(divide, batched(drained(arrays), len, PARALLEL_SORT_KEYS)), strict=True
    )
    lengths = [[len(each[at]) for each in divided] for at in range(_RANGES)]
    parts: list[pa.Array] = []
    ranks = []
    for at, (part, ids) in enumerate(
        in_parallel(_sort_range, ([each.pop(0) for each in divided] for _ in lengths))
    ):
        ranks.append(np.split(ids + sum(map(len, parts)), np.cumsum(lengths[at][:-1], dtype=np.int64)))
        parts.append(part)
    ids, first = np.empty(count, np.int32), 0
    for order, found in zip(orders, zip(*ranks, strict=True), strict=True):
        ids[first:][order] = np.concatenate(found)
        first += len(order)
    return parts, ids


class _Run:
    """Some of the given arrays, sorted together."""

    def __init__(self, batch: list[pa.Array], page_bytes: int, scratch: Scratch) -> None:
        self._lengths = list(map(len, batch))
        parts, ranks = _sort_distinct(batch)
        self._ranks = scratch.keep(ranks)
        self.strings = SortedStrings(
            (page for part in drained(parts) for page in cut(part, page_bytes)), scratch
        )
        #: The ids of its strings among those of all runs, a range at a time.
        self.merged: list[Kept] = []

    def ids(self) -> Iterator[Ids]:
        ids = self._ranks.load()
        if self.merged:
            ids = np.concatenate([part.load() for part in drained(self.merged)]).take(ids)
        return (ids[start:stop] for start, stop in pairwise(accumulate(self._lengths, initial=0)))


def _ranges(runs: list[_Run], pages_a_range: int) -> Iterator[list[pa.Array]]:
    """Each run's strings in one range after another. A run's pages are freed as they are passed."""
    lasts = sorted(last for run in runs for last in run.strings._lasts)
    waiting = [deque(zip(run.strings._lasts, drained(run.strings._pages), strict=True)) for run in runs]
    opened = [NO_STRINGS] * len(runs)
    for pivot in [*lasts[pages_a_range::pages_a_range], None]:
        slices = []
        for at, pages in enumerate(waiting):
            parts = [opened[at]]
            while pages and (pivot is None or not len(parts[-1]) or parts[-1][-1].as_py() < pivot):
                parts.append(pages.popleft()[1].load())
            end = len(parts[-1]) if pivot is None else _rank(parts[-1], pivot)
            parts[-1], opened[at] = parts[-1][:end], parts[-1][end:]
            slices.append(joined(parts))
        yield slices


def _merged(runs: list[_Run], page_bytes: int, scratch: Scratch) -> Iterator[pa.Array]:
    def merge(slices: list[pa.Array]) -> tuple[list[int], pa.Array, Ids]:
        lengths = list(map(len, slices))
        if max(lengths) == sum(lengths):
            return lengths, joined(slices), np.arange(sum(lengths), dtype=np.int32)
        return lengths, *_sort_range(slices)

    done = 0
    for lengths, strings, ranks in in_parallel(merge, _ranges(runs, _PAGES // 16)):
        if done + len(strings) > MOST_IDS:
            raise SourceError(f"An index holds at most {MOST_IDS:,} terms, and this one needs more.")
        for run, (start, stop) in zip(runs, pairwise(accumulate(lengths, initial=0)), strict=True):
            if start < stop:
                run.merged.append(scratch.keep(ranks[start:stop] + done))
        done += len(strings)
        yield from cut(strings, page_bytes)


def number_strings(arrays: Iterable[pa.Array], scratch: Scratch) -> Numbered:
    """Sort the strings of some `large_string` arrays. Those that fit the budget together are sorted once."""
    run_bytes = min(scratch.rows(_SORT_COST), _LARGEST_RUN)
    page_bytes = run_bytes // _PAGES
    runs = [
        _Run(batch, page_bytes, scratch) for batch in batched(arrays, lambda each: each.nbytes, run_bytes)
    ]
    distinct = (
        runs[0].strings
        if len(runs) == 1
        else SortedStrings(_merged(runs, page_bytes, scratch) if runs else [], scratch)
    )
    return Numbered(distinct, (ids for run in drained(runs) for ids in run.ids()))
