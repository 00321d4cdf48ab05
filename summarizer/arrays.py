"""Sorted integer arrays and ragged rows: the few NumPy idioms that every index here is made of."""

from collections.abc import Mapping
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from summarizer.directory import directory_of

Ids = NDArray[np.int32]
Integers = NDArray[np.integer[Any]]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
#: The named arrays of an index, in memory or mapped from disk.
Arrays = Mapping[str, NDArray[Any]]

NO_IDS: Ids = np.empty(0, np.int32)

#: A bit vector costs its whole length, so it beats searching only when one id in this many is used.
_SPARSEST = 48
#: The same against sorting, for which its set bits must also be listed.
_SPARSEST_LISTED = 6
#: Below this many ids, the calls that a bit vector takes cost more than it saves.
_FEWEST = 512
#: The same for a directory, which is ready made.
_FEWEST_LOOKED_UP = 256
#: Rows that are this long on average are copied whole, and shorter ones value by value.
_LONG_ROW = 64


class Unreadable(Exception):
    """Stored arrays do not hold what was written into them."""


def _firsts(ordered: NDArray[Any]) -> Flags:
    first = np.empty(len(ordered), bool)
    first[:1] = True
    np.not_equal(ordered[1:], ordered[:-1], out=first[1:])
    return first


def run_starts(ordered: NDArray[Any]) -> Integers:
    """Where each run of equal values begins."""
    return _firsts(ordered).nonzero()[0]


def without_repeats(values: NDArray[Any]) -> NDArray[Any]:
    """The first of each run of equal values. That may be the very array."""
    first = _firsts(values)
    return values if len(values) >= _FEWEST and first.all() else values.compress(first)


def _bits(values: Integers, low: int, span: int) -> Flags:
    bits = np.zeros(span, bool)
    # NumPy indexes twice as fast with its own index type.
    bits[np.subtract(values, low, dtype=np.intp)] = True
    return bits


def distinct(values: NDArray[Any]) -> NDArray[Any]:
    """Ascending distinct values: by a bit vector where they are dense, and else by sorting.

    Either is several times as fast as `np.unique` on integers. Values that already ascend, as related terms
    often do, may come back as the very array.
    """
    if len(values) >= _FEWEST and values.dtype.kind == "i" and values.dtype.itemsize >= 4:
        if not (values[1:] < values[:-1]).any():
            return without_repeats(values)
        low, high = int(values.min()), int(values.max())
        if len(values) * _SPARSEST_LISTED > high - low:
            dense: NDArray[Any] = _bits(values, low, high - low + 1).nonzero()[0].astype(values.dtype)
            dense += low
            return dense
    ordered = values.copy()
    ordered.sort()
    return without_repeats(ordered)


def tally(values: NDArray[Any]) -> tuple[NDArray[Any], Integers]:
    """Ascending distinct values, and how often each occurs."""
    ordered = np.sort(values)
    starts = run_starts(ordered)
    counts = np.empty_like(starts)
    np.subtract(starts[1:], starts[:-1], out=counts[:-1])
    counts[-1:] = len(ordered) - starts[-1:]
    return ordered.take(starts), counts


def pack(high: Integers, low: Integers) -> NDArray[np.int64]:
    """Pairs of non-negative 32-bit integers as keys that sort like the pairs."""
    keys = high.astype(np.int64)
    keys <<= 32
    keys |= low
    return keys


def unpack(keys: NDArray[np.int64]) -> tuple[Ids, Ids]:
    return (keys >> 32).astype(np.int32), keys.astype(np.int32)


def _searched(needles: Integers, ordered: Integers) -> tuple[Integers, Flags]:
    if not len(ordered):
        return np.zeros(len(needles), np.intp), np.zeros(len(needles), bool)
    # A needle of another type would make NumPy convert the whole haystack.
    at = ordered.searchsorted(needles.astype(ordered.dtype, copy=False))
    return at, ordered.take(at, mode="clip") == needles


def locate(needles: Integers, ordered: Integers) -> tuple[Integers, Flags]:
    """Each needle's position in an ascending array, and whether it is there."""
    if len(needles) >= _FEWEST_LOOKED_UP and (directory := directory_of(ordered, len(needles))):
        return directory.locate(needles.astype(np.int32, copy=False))
    return _searched(needles, ordered)


def _is_worth_a_table(ordered: Integers, needles: Integers) -> bool:
    if len(needles) < _FEWEST or not len(ordered):
        return False
    return len(ordered) + (int(ordered[-1]) - int(ordered[0])) // _SPARSEST <= 12 * len(needles)


def contains(ordered: Integers, needles: Integers) -> Flags:
    """Whether each needle is in an ascending array. The needles may be in any order."""
    if len(needles) >= _FEWEST_LOOKED_UP and (directory := directory_of(ordered, len(needles))):
        return directory.contains(needles.astype(np.int32, copy=False))
    if not _is_worth_a_table(ordered, needles):
        return _searched(needles, ordered)[1]
    # The first and last bits stay clear, for the needles outside.
    low = int(ordered[0]) - 1
    bits = _bits(ordered, low, int(ordered[-1]) - low + 2)
    return bits.take(np.subtract(needles, low, dtype=np.intp), mode="clip")


def places(needles: Integers, ordered: Integers) -> Integers:
    """The positions in an ascending distinct array of needles that are all there."""
    if not _is_worth_a_table(ordered, needles):
        return ordered.searchsorted(needles.astype(ordered.dtype, copy=False))
    low = int(ordered[0])
    table = np.empty(int(ordered[-1]) - low + 1, np.int32)
    table[np.subtract(ordered, low, dtype=np.intp)] = np.arange(len(ordered), dtype=np.int32)
    at: Integers = table.take(np.subtract(needles, low, dtype=np.intp))
    return at


def position(needle: int, ordered: Integers) -> int | None:
    """One value's position in an ascending array."""
    at = int(ordered.searchsorted(ordered.dtype.type(needle)))
    return at if at < len(ordered) and ordered[at] == needle else None


def overlap(left: Integers, right: Integers) -> tuple[Integers, Integers]:
    """The positions, in each of two ascending distinct arrays, of the values that they share."""
    if len(left) > len(right):
        return overlap(right, left)[::-1]
    if len(left) >= _FEWEST and len(right) < 6 * len(left) and not directory_of(right, len(left)):
        theirs = contains(left, right).nonzero()[0]
        return places(right.take(theirs), left), theirs
    at, found = locate(left, right)
    mine = found.nonzero()[0]
    return mine, at if len(mine) == len(at) else at.take(mine)


def intersect(left: Ids, right: Ids) -> Ids:
    """The shared values. Where one array is within the other, that may be the very array."""
    few, many = (left, right) if len(left) <= len(right) else (right, left)
    return chosen(few, contains(many, few))


def chosen(ids: NDArray[Any], flags: Flags) -> NDArray[Any]:
    """`ids[flags]`, several times as fast, and no copy if all are."""
    return ids if len(ids) >= _FEWEST and flags.all() else ids.compress(flags)


def ranges(starts: Integers, lengths: Integers) -> Integers:
    """The concatenation of `range(start, start + length)` for each pair."""
    ends = lengths.cumsum()
    spread: Integers = (starts + lengths - ends).repeat(lengths)
    spread += np.arange(len(spread))
    return spread


def _stretches(values: Ids, starts: Integers, ends: Integers) -> Ids:
    """The concatenation of `values[start:end]` for each of one or more pairs."""
    if len(starts) >= _FEWEST:
        # Terms that were named alike have neighbouring rows, which are one stretch.
        breaks = starts[1:] != ends[:-1]
        if 2 * np.count_nonzero(breaks) < len(starts):
            at = breaks.nonzero()[0]
            starts, ends = np.append(starts[0], starts[1:].take(at)), np.append(ends.take(at), ends[-1])
    lengths = ends - starts
    if len(starts) <= 8 or lengths.sum() > _LONG_ROW * len(starts):
        return np.concatenate([values[a:b] for a, b in zip(starts.tolist(), ends.tolist(), strict=True)])
    return values.take(ranges(starts, lengths))


def offsets(starts: Integers, end: int) -> Integers:
    """Row starts with their closing offset, in 32 bits where that is enough."""
    return np.append(starts, end).astype(np.int32 if end < 2**31 else np.int64)


class Ragged(NamedTuple):
    """Rows of unequal length: row `i` is `values[starts[i] : starts[i + 1]]`."""

    starts: Integers
    values: Ids

    @classmethod
    def from_sorted(cls, rows: Integers, values: Ids, count: int) -> "Ragged":
        """From each value's row number, ascending."""
        return cls(offsets(rows.searchsorted(np.arange(count, dtype=rows.dtype)), len(rows)), values)

    @classmethod
    def from_lists(cls, rows: list[list[int]]) -> "Ragged":
        return cls(np.cumsum([0, *map(len, rows)]), np.fromiter(chain.from_iterable(rows), np.int32))

    def row(self, at: int) -> Ids:
        return self.values[self.starts[at] : self.starts[at + 1]]

    def lengths(self, rows: Integers) -> Integers:
        return self.starts[rows + 1] - self.starts[rows]

    def search(self, rows: Integers, wanted: Integers) -> Integers:
        """For some rows, each ascending, the place in `values` of the first value not below `wanted`."""
        low, high = self.starts[rows].astype(np.int64), self.starts[rows + 1].astype(np.int64)
        # One binary search a row, all in step; few rows are long, so the finished ones drop out.
        going = np.flatnonzero(low < high)
        while len(going):
            middle = (low[going] + high[going]) >> 1
            right = self.values[middle] < wanted[going]
            low[going[right]], high[going[~right]] = middle[right] + 1, middle[~right]
            going = going[low[going] < high[going]]
        return low

    def gather(self, rows: Integers) -> tuple[Ids, Integers]:
        """The values of several rows end to end, and each row's length."""
        rows = rows.astype(np.intp, copy=False)
        starts, ends = self.starts.take(rows), self.starts[1:].take(rows)
        lengths = ends - starts
        if not len(rows) or (len(rows) >= _FEWEST and lengths.min() == lengths.max() == 1):
            return self.values.take(starts), lengths
        return _stretches(self.values, starts, ends), lengths
