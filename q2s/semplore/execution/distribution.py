"""Distribution queries: how a set of answers spreads over relations (Semplore, 4.2)."""

from collections.abc import Iterable, Iterator

import numpy as np

from q2s.semplore.core import Core
from summarizer.arrays import Ids, overlap

#: A binary search costs about as much as this many look-ups in a bit vector.
_SEARCH_COST = 16


def over_relations(
    core: Core, ids: Ids, predicates: Iterable[int] | None = None
) -> Iterator[tuple[int, bool, int]]:
    """Each relation and direction that `ids` have, and how many of them do: count_s(D, R) and count_o(D, R)."""
    if not len(ids):
        return
    ends = np.array([ids[0], ids[-1] + 1], np.int32)
    bits = None
    for predicate in core.postings.predicates.tolist() if predicates is None else predicates:
        for inverse in (False, True):
            sources = core.postings.of(predicate, inverse).sources
            first, last = sources.searchsorted(ends).tolist()
            if first == last:
                continue
            if len(ids) * _SEARCH_COST < last - first or len(ids) < _SEARCH_COST:
                count = len(overlap(ids, sources[first:last])[0])
            else:
                if bits is None:
                    bits = np.zeros(ends[1], bool)
                    bits[ids] = True
                count = int(np.count_nonzero(bits.take(sources[first:last])))
            if count:
                yield predicate, inverse, count
