"""The core of an endpoint's index: posting lists as ever, but with the relations' position lists in the store."""

from collections.abc import Callable

import numpy as np

from q2s.endpoint.allowance import charged
from q2s.endpoint.relation import REQUEST_ROWS, Relation
from q2s.endpoint.store import Store
from q2s.semplore.core import Core
from q2s.semplore.model.paths import Step
from q2s.semplore.postings import PosIdx, PostingList
from summarizer.arrays import (
    NO_IDS,
    Arrays,
    Flags,
    Ids,
    Integers,
    Ragged,
    contains,
    distinct,
    overlap,
    position,
)

#: Starts the names of the arrays that outline the relations: those of a `PosIdx`, without the targets.
OUTLINE = "outline."
#: Starts those of a `PosIdx` of the relations' triples that the view needs. An index may lack it.
COPIED = "copied."


def _under(prefix: str, arrays: Arrays) -> Arrays:
    return {name.removeprefix(prefix): arrays[name] for name in arrays if name.startswith(prefix)}


class _Rows(Ragged):
    """Rows whose lengths are known, and whose values have to be asked for."""

    fetch: Callable[[Integers], Ids]

    def row(self, at: int) -> Ids:
        return self.gather(np.array([at]))[0]

    def gather(self, rows: Integers) -> tuple[Ids, Integers]:
        lengths = self.lengths(rows)
        with charged(lambda: REQUEST_ROWS + float(lengths.sum()) if len(rows) else 0):
            return self.fetch(rows), lengths


class _RemoteList(PostingList):
    is_at_hand = False

    def pairs(self) -> tuple[Ids, Ids]:
        targets, lengths = self.targets.gather(np.arange(len(self.sources)))
        return self.sources.repeat(lengths), targets


class RemotePostings(PosIdx):
    """Which terms have a relation, and how often, is known here. What they are related to is asked of the store."""

    def __init__(self, arrays: Arrays, store: Store) -> None:
        outline, copied = _under(OUTLINE, arrays), _under(COPIED, arrays)
        self._store, self._kept = store, PosIdx(arrays)
        self._held = [self._kept, PosIdx(copied)] if copied else [self._kept]
        self._outline = PosIdx({**outline, "subjOf.targets": NO_IDS, "objOf.targets": NO_IDS})
        #: The number of the relations' triples.
        self.size = int(outline["subjOf.starts"][-1])
        self._relations: dict[int, tuple[Relation, Relation]] = {}
        super().__init__({"predicates": distinct(np.append(self._kept.predicates, self._outline.predicates))})

    def in_store(self, predicate: int | None, inverse: bool = False) -> Relation | None:
        """A relation, unless the index has all its triples."""
        if predicate is None:
            return None
        if predicate not in self._relations:
            if position(predicate, self._outline.predicates) is None:
                return None
            forward, backward = (
                Relation(
                    self._store,
                    predicate,
                    way,
                    self._outline.of(predicate, way),
                    self._kept.of(predicate, way),
                )
                for way in (False, True)
            )
            forward.reverse, backward.reverse = backward, forward
            self._relations[predicate] = forward, backward
        return self._relations[predicate][inverse]

    def _read(self, predicate: int | None, inverse: bool) -> PostingList:
        if (relation := self.in_store(predicate, inverse)) is None:
            return self._kept.of(predicate, inverse)
        rows = _Rows(*relation.outline.targets)
        rows.fetch = relation.targets
        return _RemoteList(relation.outline.sources, rows)

    def held(self, ids: Ids, predicate: int | None, inverse: bool) -> tuple[Ids, Ids] | None:
        """The two ends of each triple from ascending `ids`, if the index has them all."""
        whole = self.of(predicate, inverse)
        due = whole.targets.lengths(overlap(ids, whole.sources)[1]).sum()
        found = (each.of(predicate, inverse).follow(ids) for each in self._held)
        return next(((ids[at], ends) for at, ends in found if len(ends) == due), None)

    def listing(self, ids: Ids, predicates: Ids, inverse: bool) -> Flags:
        listed = contains(self._outline.predicates, predicates)
        for postings, mine in ((self._outline, listed.copy()), (self._kept, ~listed)):
            if mine.any():
                listed[mine] = postings.listing(ids, predicates[mine], inverse)
        return listed

    def least_objects(self) -> Ids:
        least = np.empty(len(self.predicates), np.int32)
        for postings in (self._kept, self._outline):
            least[self.predicates.searchsorted(postings.predicates)] = postings.least_objects()
        return least

    def asserted(self, predicate: int | None) -> Flags:
        return np.ones(self.of(predicate).size, bool)


class RemoteCore(Core):
    postings: RemotePostings

    def __init__(self, arrays: Arrays, url: str) -> None:
        super().__init__(arrays)
        self.store = Store(url, self.dictionary)
        self.postings = RemotePostings(arrays, self.store)

    def in_store(self, iri: str, inverse: bool = False) -> Relation | None:
        return self.postings.in_store(self.dictionary.find_key(f"<{iri}>"), inverse)

    def held(self, ids: Ids, step: Step) -> tuple[Ids, Ids] | None:
        return self.postings.held(ids, self.dictionary.find(step.relation), step.inverse)

    def over_values(self, ids: Ids, iri: str, inverse: bool = False) -> tuple[Ids, Integers]:
        relation = self.in_store(iri, inverse)
        return relation.over_values(ids) if relation else super().over_values(ids, iri, inverse)
