"""PosIdx: for each relation a posting list of subjects, each with a position list of objects; and the reverse.

Position lists hold global ids, so that no stored position shifts when terms are added. A concept's posting
list is its position list under the inverse of `rdf:type`.
"""

from typing import NamedTuple

import numpy as np

from summarizer.arrays import NO_IDS, Arrays, Flags, Ids, Integers, Ragged, distinct, overlap, pack, position
from summarizer.directory import keep

_EMPTY = Ragged(np.zeros(1, np.int32), NO_IDS)
#: A power of two. A longer stride makes fewer fences, and `listing` takes more steps from them.
_STRIDE = 32


class PostingList(NamedTuple):
    """One relation in one direction: ascending `sources`, and for each its ascending `targets`."""

    sources: Ids
    targets: Ragged

    @property
    def size(self) -> int:
        """The number of triples."""
        return int(self.targets.starts.item(-1) - self.targets.starts.item(0))

    @property
    def is_at_hand(self) -> bool:
        """Whether its targets are read without asking a store."""
        return True

    @property
    def is_held(self) -> bool:
        """Whether it is plain arrays. Subclasses fetch or walk their triples, and may only estimate how many."""
        return type(self) is PostingList

    @property
    def is_functional(self) -> bool:
        """Whether each source is known to have just one target."""
        return self.is_held and self.size == len(self.sources)

    def targets_of(self, source: int) -> Ids:
        at = position(source, self.sources)
        return NO_IDS if at is None else self.targets.row(at)

    def follow(self, ids: Ids) -> tuple[Integers, Ids]:
        """Every triple that starts in ascending `ids`: its source's position in `ids`, and its target."""
        mine, rows = overlap(ids, self.sources)
        targets, lengths = self.targets.gather(rows)
        return mine if len(targets) == len(mine) else mine.repeat(lengths), targets

    def reached(self, ids: Ids) -> Ids:
        """The targets that `follow` gives."""
        if len(ids) == 1:
            return self.targets_of(int(ids[0]))
        return self.targets.gather(overlap(ids, self.sources)[1])[0]

    def union(self, ids: Ids) -> Ids:
        """The distinct ones among those, ascending."""
        return self.reached(ids) if len(ids) == 1 else distinct(self.reached(ids))

    def pairs(self) -> tuple[Ids, Ids]:
        """Every triple's source and target, in ascending order."""
        starts = self.targets.starts
        return self.sources.repeat(np.diff(starts)), self.targets.values[starts[0] : starts[-1]]


class PosIdx:
    """All triples, asserted and inferred, in both directions."""

    def __init__(self, arrays: Arrays) -> None:
        self._arrays = arrays
        self.predicates: Ids = arrays["predicates"]
        self._lists: dict[tuple[int | None, bool], PostingList] = {}
        self._fenced: dict[str, Integers] = {}

    def of(self, predicate: int | None, inverse: bool = False) -> PostingList:
        """A relation's posting list; an empty one if the relation is unknown."""
        if (predicate, inverse) not in self._lists:
            self._lists[predicate, inverse] = postings = self._read(predicate, inverse)
            keep(postings.sources)
        return self._lists[predicate, inverse]

    def _read(self, predicate: int | None, inverse: bool) -> PostingList:
        field = "objOf" if inverse else "subjOf"
        at = None if predicate is None else position(predicate, self.predicates)
        if at is None:
            return PostingList(NO_IDS, _EMPTY)
        first, last = self._arrays[f"{field}.lists"][at : at + 2]
        targets = Ragged(self._arrays[f"{field}.starts"][first : last + 1], self._arrays[f"{field}.targets"])
        return PostingList(self._arrays[f"{field}.sources"][first:last], targets)

    def listing(self, ids: Ids, predicates: Ids, inverse: bool) -> Flags:
        """Which of some of `predicates` have one of a few ids as a source: a binary search of all lists at once."""
        field = "objOf" if inverse else "subjOf"
        sources, lists = self._arrays[f"{field}.sources"], self._arrays[f"{field}.lists"]
        at = self.predicates.searchsorted(predicates)
        # The fences bring each search within one stride of its end.
        near = self._fences(field).searchsorted((at << 32)[:, None] | ids, side="right") - 1
        found, last = np.maximum(near * _STRIDE, lists[at][:, None]), lists[at + 1][:, None] - 1
        step = _STRIDE
        while step := step >> 1:
            further = np.minimum(found + step, last)
            found = np.where(sources.take(further) <= ids, further, found)
        listed: Flags = (sources.take(found) == ids).any(1)
        return listed

    def _fences(self, field: str) -> Integers:
        """Every `_STRIDE`th source of all lists, under its list's number so that all ascend."""
        if field not in self._fenced:
            sources = self._arrays[f"{field}.sources"]
            lists = self._arrays[f"{field}.lists"].searchsorted(np.arange(0, len(sources), _STRIDE), "right")
            self._fenced[field] = pack(lists - 1, sources[::_STRIDE])
        return self._fenced[field]

    def least_objects(self) -> Ids:
        """The smallest object of each of `predicates`."""
        least: Ids = self._arrays["objOf.sources"][self._arrays["objOf.lists"][:-1]]
        return least

    def asserted(self, predicate: int | None) -> Flags:
        """Which of a relation's `pairs` were stated, not inferred."""
        starts = self.of(predicate).targets.starts
        first, last = int(starts[0]), int(starts[-1])
        bits = np.unpackbits(self._arrays["asserted"][first // 8 : -(-last // 8)])
        return bits[first % 8 : first % 8 + last - first].view(bool)
