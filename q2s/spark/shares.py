"""The graph in shares that a task each can hold, read from the mapped postings."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from q2s.index.core_graph import CoreGraph
from q2s.semplore.core import Core
from q2s.spark import jobs
from q2s.spark.scratch import WORKING
from summarizer.arrays import Arrays, Ids

#: Flags, one a term: the individuals, those without a label, and those of these that are found by their IRI.
INDIVIDUALS, UNLABELLED, SELF_NAMED = (WORKING + name for name in ("individuals", "unlabelled", "self_named"))


class Share(NamedTuple):
    """Some consecutive position lists of `subjOf`, and some consecutive terms."""

    lists: range
    terms: range

    def graph(self, arrays: Arrays) -> CoreGraph:
        """All the terms, with only the triples of these lists."""
        bounds = arrays["subjOf.lists"].clip(self.lists.start, self.lists.stop)
        graph = CoreGraph(Core({**arrays, "subjOf.lists": bounds}))
        graph.predicates = arrays["predicates"][np.diff(bounds) > 0].tolist()
        return graph

    def self_named(self, arrays: Arrays) -> Ids:
        found = np.flatnonzero(arrays[SELF_NAMED][self.terms.start : self.terms.stop])
        return (self.terms.start + found).astype(np.int32)


def shares_of(arrays: Arrays) -> list[Share]:
    """Each triple and each term is in one. Triples with the same subject and predicate stay together."""
    starts, terms = arrays["subjOf.starts"], int(arrays["terms.size"][0])
    count = -(-int(starts[-1]) // jobs.SHARE_ROWS)

    def cuts(size: int) -> list[int]:
        return [size * at // count for at in range(count + 1)]

    lists = starts.searchsorted(np.array(cuts(int(starts[-1])), starts.dtype)).tolist()
    return [Share(range(*a), range(*b)) for a, b in zip(pairwise(lists), pairwise(cuts(terms)), strict=True)]
