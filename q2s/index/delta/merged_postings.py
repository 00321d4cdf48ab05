"""The postings of a base and its delta, merged one list at a time when it is first used."""

import numpy as np

from q2s.index.delta.layout import ABSENT, ASSERTED, Rows
from q2s.index.delta.renumbering import Renumbering
from q2s.semplore.postings import PosIdx, PostingList
from summarizer.arrays import Arrays, Flags, Ids, Integers, Ragged, locate, offsets, tally


class _Patch:
    """Where some changed triples leave and enter one posting list of the base."""

    def __init__(self, base: PostingList, rows: Rows, inverse: bool, ids: Renumbering) -> None:
        self._base, self._ids = base, ids
        source, target = ("object", "subject") if inverse else ("subject", "object")
        old, new = rows[rows["was"] != ABSENT], rows[rows["now"] != ABSENT]
        new = new[np.lexsort((ids(new[target]), ids(new[source])))]
        self._old_sources, self._new_sources, self._new_targets = old[source], new[source], new[target]
        self._new_flags = new["now"] == ASSERTED
        self._leaving = np.sort(self._places(old[source], old[target]))
        entering = self._places(new[source], new[target])
        self._entering = entering - self._leaving.searchsorted(entering)

    def _places(self, sources: Ids, targets: Ids) -> Integers:
        """How many of the base's pairs precede each pair."""
        base = self._base
        rows, found = locate(self._ids.places(sources), base.sources)
        found &= sources < self._ids.base_size
        places = base.targets.starts[rows].astype(np.int64)
        places[found] = base.targets.search(rows[found], self._ids.places(targets[found]))
        return places - int(base.targets.starts[0])

    def flags(self, base: Flags) -> Flags:
        return np.insert(np.delete(base, self._leaving), self._entering, self._new_flags)

    def merged(self) -> PostingList:
        (sources, (starts, targets)), ids = self._base, self._ids
        targets = ids(np.delete(targets[starts[0] : starts[-1]], self._leaving))
        targets = np.insert(targets, self._entering, ids(self._new_targets))
        lengths = np.diff(starts)
        np.subtract.at(lengths, sources.searchsorted(self._old_sources), 1)
        sources, lengths = ids(sources[lengths > 0]), lengths[lengths > 0]
        gaining, counts = tally(ids(self._new_sources))
        at, found = locate(gaining, sources)
        lengths[at[found]] += counts[found]
        sources = np.insert(sources, at[~found], gaining[~found])
        lengths = np.insert(lengths, at[~found], counts[~found])
        return PostingList(sources, Ragged(offsets(lengths.cumsum() - lengths, len(targets)), targets))


class MergedPostings(PosIdx):
    def __init__(self, base: Arrays, rows: Rows, ids: Renumbering) -> None:
        super().__init__({"predicates": ids(base["predicates"])})
        self._base, self._rows, self._ids = PosIdx(base), rows, ids
        self._changed = np.ascontiguousarray(rows["predicate"])
        self._lasting: dict[int | None, int] = dict(
            zip(self.predicates.tolist(), self._base.predicates.tolist(), strict=True)
        )

    def _patch(self, predicate: int | None, inverse: bool) -> _Patch | None:
        lasting = self._lasting.get(predicate, -1)
        first, last = self._changed.searchsorted(np.array([lasting, lasting + 1], np.int32))
        if first == last:
            return None
        return _Patch(self._base.of(lasting, inverse), self._rows[first:last], inverse, self._ids)

    def _read(self, predicate: int | None, inverse: bool) -> PostingList:
        if patch := self._patch(predicate, inverse):
            return patch.merged()
        sources, (starts, targets) = self._base.of(self._lasting.get(predicate), inverse)
        targets = self._ids(targets[starts[0] : starts[-1]])
        return PostingList(self._ids(sources), Ragged(starts - starts[0], targets))

    def asserted(self, predicate: int | None) -> Flags:
        flags, patch = self._base.asserted(self._lasting.get(predicate)), self._patch(predicate, False)
        return patch.flags(flags) if patch else flags

    def listing(self, ids: Ids, predicates: Ids, inverse: bool) -> Flags:
        return np.array(
            [locate(ids, self.of(each, inverse).sources)[1].any() for each in predicates.tolist()], bool
        )

    def least_objects(self) -> Ids:
        least = self._ids(self._base.least_objects())
        for at in locate(self._base.predicates, self._changed)[1].nonzero()[0].tolist():
            least[at] = self.of(int(self.predicates[at]), inverse=True).sources[0]
        return least
