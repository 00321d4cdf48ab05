"""Rank directories: finding many ids in a long-lived ascending array without a binary search for each.

A directory is a bit vector with a running count of its bits (Jacobson's rank structure). It is made once the
binary searches in its array have cost as much as making it would, so a single search pays at most double.
"""

import weakref
from typing import Any

import numpy as np
from numpy.typing import NDArray

#: A shorter array is searched as quickly in the processor's cache.
_SHORTEST = 512
#: An array with fewer than one id in this many gets none, so that a directory is at most 16 times its size.
_SPARSEST = 256
#: One binary search costs as much as entering this many ids.
_SEARCH_COST = 10


class Directory:
    def __init__(self, ordered: NDArray[np.int32]) -> None:
        # The first and last words stay clear, for the needles outside.
        self._low = np.int32(ordered[0] - 32)
        bits = np.zeros((int(ordered[-1]) - int(ordered[0]) >> 5) + 3 << 5, bool)
        bits[np.subtract(ordered, self._low, dtype=np.intp)] = True
        self._words = np.packbits(bits).view(">i4").astype(np.int32)
        self._through = np.bitwise_count(self._words.view(np.uint32)).cumsum(dtype=np.int32)

    def _from(self, needles: NDArray[np.int32]) -> tuple[NDArray[np.intp], NDArray[np.int32]]:
        """Each needle's word, and that word's bits from the needle's own on, which so becomes the sign."""
        offsets = needles - self._low
        at = (offsets >> 5).astype(np.intp)
        offsets &= 31
        return at, np.left_shift(self._words.take(at, mode="clip"), offsets, out=offsets)

    def contains(self, needles: NDArray[np.int32]) -> NDArray[np.bool_]:
        return self._from(needles)[1] < 0

    def locate(self, needles: NDArray[np.int32]) -> tuple[NDArray[np.int32], NDArray[np.bool_]]:
        """What `searchsorted` gives, and whether each needle is there."""
        at, rest = self._from(needles)
        return self._through.take(at, mode="clip") - np.bitwise_count(rest.view(np.uint32)), rest < 0


#: By the identity of a kept array: its directory, or how many ids have been sought without one.
_kept: dict[int, Directory | int] = {}


def keep(ordered: NDArray[np.int32]) -> NDArray[np.int32]:
    """Mark ascending distinct ids as worth a directory for as long as this very array lives. It must not change."""
    if len(ordered) >= _SHORTEST and int(ordered[-1]) - int(ordered[0]) < _SPARSEST * len(ordered):
        _kept[id(ordered)] = 0
        weakref.finalize(ordered, _kept.pop, id(ordered), None)
    return ordered


def directory_of(ordered: NDArray[Any], sought: int) -> Directory | None:
    """A kept array's directory, if with so many more ids to find it has earned one."""
    found = _kept.get(id(ordered))
    if isinstance(found, int):
        is_due = (found + sought) * _SEARCH_COST >= len(ordered)
        _kept[id(ordered)] = found = Directory(ordered) if is_due else found + sought
    return None if isinstance(found, int) else found
