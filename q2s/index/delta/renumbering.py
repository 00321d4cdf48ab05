"""Positions in a sorted table once some entries are inserted and others dropped, without rewriting it."""

from collections.abc import Iterator
from functools import cached_property
from heapq import merge
from typing import Any

import numpy as np
from numpy.typing import NDArray

from q2s.semplore.strings import StringTable
from summarizer.arrays import Ids, Integers, position

#: A table of all new positions pays once it would serve a look-up for every so many entries.
_ENTRIES_A_LOOKUP = 64


class Renumbering:
    """An entry's *lasting* number is its position in the base, or the base's size plus that among the added.

    `places` says how many base entries precede each added one, and `dropped` lists base positions. Both ascend.
    """

    def __init__(self, size: int, places: Ids, dropped: Ids) -> None:
        self.base_size, self.size = size, size + len(places) - len(dropped)
        self._places, self.dropped = places, dropped
        self._inserted_at = places - dropped.searchsorted(places)
        #: The new position of each added entry.
        self.added: Ids = (self._inserted_at + np.arange(len(places))).astype(np.int32)
        self._survivors_before = dropped - np.arange(len(dropped))

    @cached_property
    def _table(self) -> Ids:
        shifts = np.ones(self.base_size + 1, np.int32)
        shifts[0] = 0
        np.add.at(shifts, self._places, 1)
        shifts[self.dropped + 1] -= 1
        return np.concatenate([shifts.cumsum(dtype=np.int32)[:-1], self.added])

    def __call__(self, lasting: Integers) -> Ids:
        """The new positions of entries that were not dropped. Those of the base keep their order."""
        if len(lasting) * _ENTRIES_A_LOOKUP > self.base_size:
            return self._table.take(lasting)
        new = lasting + self._places.searchsorted(lasting, "right") - self.dropped.searchsorted(lasting)
        fresh = lasting >= self.base_size
        new[fresh] = self.added[lasting[fresh] - self.base_size]
        return new.astype(np.int32)

    def places(self, lasting: Ids) -> Ids:
        """How many of the base's entries precede each entry."""
        places, fresh = lasting.copy(), lasting >= self.base_size
        places[fresh] = self._places[lasting[fresh] - self.base_size]
        return places

    def lasting(self, new: int) -> int:
        before = int(self.added.searchsorted(np.int32(new)))
        if before < len(self.added) and self.added[before] == new:
            return self.base_size + before
        return self.survivor(new - before)

    def survivor(self, rank: int) -> int:
        """The base position of the entry that follows so many which were not dropped."""
        return rank + int(self._survivors_before.searchsorted(rank, "right"))

    def boundary(self, in_base: int, in_added: int) -> int:
        """How many entries precede a point, given how many of the base's and of the added ones do."""
        return in_base - int(self.dropped.searchsorted(np.int32(in_base))) + in_added

    def column(self, base: NDArray[Any], added: NDArray[Any] | int) -> NDArray[Any]:
        """A new array with a value for each entry."""
        return np.insert(np.delete(base, self.dropped), self._inserted_at, added)


class MergedStrings(StringTable):
    """A table with the strings of another inserted, and some of its own dropped."""

    def __init__(self, base: StringTable, added: StringTable, numbers: Renumbering) -> None:
        self._base, self._added, self._numbers = base, added, numbers
        self._size = numbers.size

    def __getitem__(self, at: int) -> str:
        lasting = self._numbers.lasting(at)
        return self._base[lasting] if lasting < len(self._base) else self._added[lasting - len(self._base)]

    def rank(self, wanted: bytes) -> int:
        return self._numbers.boundary(self._base.rank(wanted), self._added.rank(wanted))

    def find(self, text: str) -> int | None:
        if (at := self._added.find(text)) is not None:
            return int(self._numbers.added[at])
        at = self._base.find(text)
        if at is None or position(at, self._numbers.dropped) is not None:
            return None
        return self.rank(text.encode())

    def scan(self, span: range) -> Iterator[str]:
        numbers = self._numbers
        added = range(*numbers.added.searchsorted([span.start, span.stop]).tolist())
        base = range(numbers.survivor(span.start - added.start), numbers.survivor(span.stop - added.stop))
        dropped = set(numbers.dropped.tolist())
        kept = (text for at, text in zip(base, self._base.scan(base), strict=True) if at not in dropped)
        return merge(kept, self._added.scan(added))
