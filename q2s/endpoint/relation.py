"""One relation in the store: its position lists and the counts of its targets, each held against the index."""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from q2s.endpoint.cache import Cells, from_cache, going_online
from q2s.endpoint.protocol.batches import cut, cut_by_rows, in_batches, named
from q2s.endpoint.protocol.paging import Mismatch, Select, groups, solutions
from q2s.endpoint.store import Store
from q2s.semplore.postings import PostingList
from summarizer.arrays import Flags, Ids, Integers, distinct, locate, overlap, pack, ranges, tally

#: A request costs about as much as so many rows. No more triples than this are fetched as they are, and cached.
REQUEST_ROWS = 200
#: A relation may be fetched by offsets up to this size. A larger one goes by its sources, in linear time.
_LARGEST_PAGED = 20_000
#: A store looks up so many terms in the time that it takes to send a row.
_TERMS_A_ROW = 2


class Relation:
    """In one direction. A row is the position of a source in `outline`, which has no targets.

    `kept` has those of the triples that are in the index, among them all with an end that a query cannot name.
    """

    reverse: "Relation"

    def __init__(
        self, store: Store, predicate: int, inverse: bool, outline: PostingList, kept: PostingList
    ) -> None:
        self._store, self._predicate, self._inverse = store, predicate, inverse
        self.outline, self._kept = outline, kept
        self._requests = 0

    def targets(self, rows: Integers) -> Ids:
        """The position lists of some rows, end to end."""
        keys = self._cached()
        if len(missing := distinct(rows[self._lacking(keys, rows) > 0])):
            going_online()
            keys = self._fetch(missing, keys)
        firsts = keys.searchsorted(self.outline.sources[rows].astype(np.int64) << 32)
        return keys[ranges(firsts, self.outline.targets.lengths(rows))].astype(np.int32)

    def over_values(self, ids: Ids) -> tuple[Ids, Integers]:
        """Each target of `ids`, and how many of them have it. Of most sources, the others are counted and taken off."""
        rows, others = self.split(ids)
        if (found := from_cache(lambda: self.targets(rows))) is not None:
            return tally(found)
        if len(rows) <= len(others):
            return self._counted(rows)
        targets, counts = self.reverse.outline.sources, np.diff(self.reverse.outline.targets.starts)
        theirs, fewer = self._counted(others)
        counts[targets.searchsorted(theirs)] -= fewer.astype(counts.dtype)
        return targets[counts > 0], counts[counts > 0]

    def split(self, ids: Ids) -> tuple[Integers, Integers]:
        """The rows of `ids`, and the other rows."""
        rows = overlap(ids, self.outline.sources)[1]
        return rows, np.delete(np.arange(len(self.outline.sources)), rows)

    def price(self, ids: Ids) -> float:
        """About how many rows `over_values` costs, with nothing cached."""
        rows = min(self.split(ids), key=len)
        brought = min(int(self.outline.targets.lengths(rows).sum()), len(self.reverse.outline.sources))
        return REQUEST_ROWS + brought + len(rows) / _TERMS_A_ROW if len(rows) else 0

    def check(self) -> None:
        """Fetch the shortest list that the store holds, to see that it is still the store that was indexed."""
        rows = np.arange(len(self.outline.sources))
        lacking = self._lacking(self._kept_keys, rows)
        self.targets(rows[lacking > 0][[lacking[lacking > 0].argmin()]])

    @cached_property
    def _kept_keys(self) -> Cells:
        return pack(*self._kept.pairs())

    def _cached(self) -> Cells:
        keys = self._store.fetched.get((self._predicate, self._inverse))
        return self._kept_keys if keys is None else keys

    def _lacking(self, keys: Cells, rows: Integers) -> Integers:
        """How many triples of each row are not among `keys`."""
        firsts = self.outline.sources[rows].astype(np.int64) << 32
        have = keys.searchsorted(firsts + (1 << 32)) - keys.searchsorted(firsts)
        return self.outline.targets.lengths(rows) - have

    def _are_iris(self, ids: Ids) -> Flags:
        return (ids >= self._store.dictionary.first_iri) & (ids < self._store.dictionary.first_blank)

    def _to_iris(self, rows: Integers) -> Integers:
        """How many triples of each of the ascending rows the store will send."""
        owners, kept = self._kept.follow(self.outline.sources[rows])
        return self.outline.targets.lengths(rows) - np.bincount(
            owners[~self._are_iris(kept)], minlength=len(rows)
        )

    def _pattern(self, rows: Integers | None) -> str:
        """The triples between IRIs from ?s to ?o: those of some rows, or all."""
        relation = named(self._store.dictionary.key(self._predicate))
        edge = f"?o {relation} ?s" if self._inverse else f"?s {relation} ?o"
        some = "" if rows is None else f"{self._store.values('s', self.outline.sources[rows])} "
        return some + edge + (" FILTER(isIRI(?s) && isIRI(?o))" if self._kept.size else "")

    def _checked(self, ask: Callable[[], Iterator[Cells]]) -> Cells:
        try:
            return np.concatenate([np.empty((0, 2), np.int64), *ask()])
        except Mismatch:
            raise self._store.stale(self._predicate) from None

    def _pairs(self, rows: Integers | None, expected: int) -> Cells:
        found = solutions(self._store.client, Select.distinct("s o", self._pattern(rows)), expected)
        return self._store.cells(found, 2)

    def _fetch(self, rows: Integers, had: Cells) -> Cells:
        """Triples that include the ascending rows. The reverse direction's cache gains them too.

        They also include those that the cache `had`, which another thread may evict or replace meanwhile.
        """
        self._requests += 1
        size, lengths = self.outline.size, self._to_iris(rows)
        # Once the requests so far have cost as much as the whole relation would, more are likely to follow.
        if size <= min(2 * lengths.sum() + REQUEST_ROWS * self._requests, _LARGEST_PAGED):
            sources, targets = self._kept.pairs()
            expected = size - int((~(self._are_iris(sources) & self._are_iris(targets))).sum())
            found = self._checked(lambda: iter([self._pairs(None, expected)]))
        else:
            batches = cut_by_rows(self._store.client, lengths)
            found = self._checked(
                lambda: in_batches(lambda at: self._pairs(rows[at], int(lengths[at].sum())), batches)
            )
        keys, backward = self._with(*found.T, had), self.reverse._with(*found.T[::-1])
        if self._lacking(keys, rows).any():
            raise self._store.stale(self._predicate)
        self._store.fetched.put((self._predicate, not self._inverse), backward)
        self._store.fetched.put((self._predicate, self._inverse), keys)
        return keys

    def _with(self, sources: Integers, targets: Integers, *had: Cells) -> Cells:
        """The cached triples and some more, once they are seen to fit the outline."""
        keys = distinct(np.concatenate([self._cached(), *had, pack(sources, targets)]))
        rows, are_known = locate(sources, self.outline.sources)
        if not are_known.all() or (self._lacking(keys, rows) < 0).any():
            raise self._store.stale(self._predicate)
        return keys

    def _counted(self, rows: Integers) -> tuple[Ids, Integers]:
        """The targets of ascending rows with their counts: by GROUP BY, if that surely sends fewer rows."""
        lacking = self._lacking(self._cached(), rows)
        if lacking.sum() <= max(REQUEST_ROWS, min(len(self.reverse.outline.sources), _LARGEST_PAGED)):
            return tally(self.targets(rows))
        store, at_hand, rows = self._store, self.targets(rows[lacking == 0]), rows[lacking > 0]
        lengths, kept = self._to_iris(rows), self._kept.follow(self.outline.sources[rows])[1]
        at_hand = np.append(at_hand, kept[~self._are_iris(kept)])

        def ask(batch: slice) -> Cells:
            query = (
                f"SELECT ?o (COUNT(DISTINCT ?s) AS ?n) WHERE {{ {self._pattern(rows[batch])} }} GROUP BY ?o"
            )
            return store.cells(
                groups(store.client, Select(query, ("o", "n")), int(lengths[batch].sum())), 1, 1
            )

        question = f"{self._predicate} {self._inverse} ".encode() + rows.astype(np.int64).tobytes()
        targets, counts = store.remembered(
            question, lambda: self._checked(lambda: in_batches(ask, cut(len(rows))))
        ).T
        if not locate(targets, self.reverse.outline.sources)[1].all():
            raise store.stale(self._predicate)
        targets, which = np.unique(np.append(targets, at_hand), return_inverse=True)
        totals = np.bincount(which, np.append(counts, np.ones(len(at_hand))))
        return targets.astype(np.int32), totals.astype(np.int64)
