"""A base's triples with some changed, answering questions about a few terms without reading whole lists."""

from collections.abc import Iterator

import numpy as np

from q2s.index.delta.layout import ABSENT, ASSERTED, INFERRED, TRIPLE, NeedsRebuild, Rows, States
from q2s.rdf import pairs
from q2s.rdf.pairs import EMPTY, Values
from q2s.semplore.postings import PosIdx
from summarizer.arrays import Arrays, Integers, locate, overlap, ranges

#: For each predicate, a set of (subject, object) pairs.
Relations = dict[int, Values]

#: One change may read this share of the base's triples, or so many if that is more. Beyond, a rebuild is quicker.
READ_SHARE, READ_ANYWAY = 0.25, 1_000_000


def gathered(parts: list[tuple[int, Values]]) -> Relations:
    """The union of some predicates' pairs, without predicates that have none."""
    lists: dict[int, list[Values]] = {}
    for predicate, keys in parts:
        if len(keys):
            lists.setdefault(predicate, []).append(keys)
    return {predicate: pairs.union(each) for predicate, each in lists.items()}


def turned(keys: Values, inverse: bool) -> Values:
    return pairs.flip(keys) if inverse else keys


def spans(keys: Values, ids: Values) -> tuple[Values, Values]:
    """Where each id's pairs start in a set, and how many there are."""
    starts = keys.searchsorted(ids << 32)
    return starts, keys.searchsorted((ids + 1) << 32) - starts


class Base:
    """The base's postings, and how much more of them this change may read."""

    def __init__(self, arrays: Arrays) -> None:
        self.postings, self._asserted = PosIdx(arrays), arrays["asserted"]
        self.allowance = max(int(READ_SHARE * len(arrays["subjOf.targets"])), READ_ANYWAY)

    def spend(self, triples: int) -> None:
        self.allowance -= triples
        if self.allowance < 0:
            raise NeedsRebuild("the change bears on much of the graph")

    def states(self, predicate: int, keys: Values) -> States:
        sources, targets = self.postings.of(predicate)
        states = np.zeros(len(keys), np.int8)
        rows, found = locate(pairs.high(keys), sources)
        rows, wanted = rows[found], pairs.low(keys[found])
        at = np.minimum(targets.search(rows, wanted), targets.starts[rows + 1] - 1)
        asserted = self._asserted[at >> 3] >> (7 - (at & 7)) & 1
        states[found] = (targets.values[at] == wanted) * (INFERRED + asserted)
        return states

    def lengths(self, predicate: int, ids: Integers, inverse: bool) -> Values:
        sources, targets = self.postings.of(predicate, inverse)
        lengths = np.zeros(len(ids), np.int64)
        mine, rows = overlap(ids.astype(np.int32), sources)
        lengths[mine] = targets.lengths(rows)
        return lengths

    def edges(self, predicate: int, ids: Integers, inverse: bool, most: Values | None = None) -> Values:
        sources, targets = self.postings.of(predicate, inverse)
        mine, rows = overlap(ids.astype(np.int32), sources)
        if not len(rows):
            return EMPTY
        lengths = targets.lengths(rows) if most is None else np.minimum(targets.lengths(rows), most[mine])
        self.spend(int(lengths.sum()))
        return pairs.pack(ids[mine].repeat(lengths), targets.values[ranges(targets.starts[rows], lengths)])


class Overlay:
    """Immutable. Sets of ids ascend; an *edge* is a pair of the id that was asked about and the other end."""

    def __init__(self, base: Base, changed: dict[int, Rows]) -> None:
        self.base, self._changed = base, changed
        self._turned: dict[tuple[int, bool], tuple[Values, Values]] = {}

    @classmethod
    def of_rows(cls, base: Base, rows: Rows) -> "Overlay":
        predicates, starts = np.unique(rows["predicate"], return_index=True)
        return cls(base, dict(zip(predicates.tolist(), np.split(rows, starts)[1:], strict=True)))

    def rows(self) -> Rows:
        return np.concatenate([np.zeros(0, TRIPLE), *(self._changed[at] for at in sorted(self._changed))])

    def _rows(self, predicate: int) -> tuple[Rows, Values]:
        rows = self._changed.get(predicate, np.zeros(0, TRIPLE))
        return rows, pairs.pack(rows["subject"], rows["object"])

    def _gained_and_lost(self, predicate: int, inverse: bool) -> tuple[Values, Values]:
        if (predicate, inverse) not in self._turned:
            rows, keys = self._rows(predicate)
            gained, lost = (np.sort(turned(keys[rows[when] == ABSENT], inverse)) for when in ("was", "now"))
            self._turned[predicate, inverse] = gained, lost
        return self._turned[predicate, inverse]

    def changed(self, predicate: int) -> Values:
        """The pairs whose state is not that of the base."""
        return self._rows(predicate)[1]

    def states(self, predicate: int, keys: Values) -> States:
        rows, changed = self._rows(predicate)
        at, found = locate(keys, changed)
        states = self.base.states(predicate, keys)
        states[found] = rows["now"][at[found]]
        return states

    def with_states(self, changes: dict[int, tuple[Values, States]]) -> "Overlay":
        changed = dict(self._changed)
        for predicate, (keys, states) in changes.items():
            fresh = np.zeros(len(keys), TRIPLE)
            fresh["predicate"], fresh["subject"], fresh["object"] = (
                predicate,
                pairs.high(keys),
                pairs.low(keys),
            )
            fresh["was"], fresh["now"] = self.base.states(predicate, keys), states
            rows, known = self._rows(predicate)
            kept, differs = ~pairs.contains(keys, known), fresh["was"] != states
            changed[predicate] = np.insert(
                rows[kept], known[kept].searchsorted(keys[differs]), fresh[differs]
            )
        return Overlay(self.base, changed)

    def size(self, predicate: int) -> int:
        gained, lost = self._gained_and_lost(predicate, False)
        return self.base.postings.of(predicate).size + len(gained) - len(lost)

    def lengths(self, predicate: int, ids: Values, inverse: bool = False) -> Values:
        """How many edges each id has."""
        gained, lost = (spans(each, ids)[1] for each in self._gained_and_lost(predicate, inverse))
        return self.base.lengths(predicate, ids, inverse) + gained - lost

    def edges(self, predicate: int, ids: Values, inverse: bool = False, every: bool = True) -> Values:
        """The set of the ids' edges, asserted or inferred; unless `every`, at least one of each id that has any."""
        gained, lost = self._gained_and_lost(predicate, inverse)
        old = self.base.edges(predicate, ids, inverse, None if every else 1 + spans(lost, ids)[1])
        if not len(gained) and not len(lost):
            return old
        return pairs.merge(pairs.without(old, lost), gained[ranges(*spans(gained, ids))])

    def asserted_edges(self, predicate: int, ids: Values, inverse: bool = False) -> Values:
        edges = self.edges(predicate, ids, inverse)
        asserted: Values = edges[self.states(predicate, turned(edges, inverse)) == ASSERTED]
        return asserted

    def relation(self, predicate: int) -> Values:
        """All of a relation."""
        gained, lost = self._gained_and_lost(predicate, False)
        return pairs.merge(pairs.without(pairs.pack(*self.base.postings.of(predicate).pairs()), lost), gained)

    def around(self, ids: Values) -> Iterator[tuple[int, Values]]:
        """Every triple that has one of the ids at an end."""
        for predicate in self.base.postings.predicates.tolist() if len(ids) else ():
            for inverse in (False, True):
                yield predicate, turned(self.edges(predicate, ids, inverse), inverse)
