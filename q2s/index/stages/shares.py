"""The graph in shares that a thread or a task can hold, read from the written postings."""

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, Protocol, TypeVar

import numpy as np

from q2s.index.core_graph import CoreGraph
from q2s.semplore.core import Core
from q2s.spill.arrays import WORKING, ScratchArrays
from summarizer.arrays import Ids

T = TypeVar("T")
R = TypeVar("R")

#: Flags, one a term: the individuals, those without a label, and those of these that are found by their IRI.
INDIVIDUALS, UNLABELLED, SELF_NAMED = (WORKING + name for name in ("individuals", "unlabelled", "self_named"))


class Spread(Protocol):
    """Gives each item's result, in order, wherever the work is done."""

    def __call__(self, work: Callable[[T], R], items: Sequence[T], /) -> Iterable[R]: ...


class Share(NamedTuple):
    """Some consecutive position lists of `subjOf`, and some consecutive terms."""

    lists: range
    terms: range

    def graph(self, arrays: ScratchArrays) -> CoreGraph:
        """All the terms, with only the triples of these lists."""
        arrays.let_go()
        bounds = arrays["subjOf.lists"].clip(self.lists.start, self.lists.stop)
        read = {name: arrays[name] for name in arrays if name.startswith(_READ)}
        graph = CoreGraph(Core({**read, "subjOf.lists": bounds}))
        graph.predicates = arrays["predicates"][np.diff(bounds) > 0].tolist()
        return graph

    def self_named(self, arrays: ScratchArrays) -> Ids:
        found = np.flatnonzero(arrays[SELF_NAMED][self.terms.start : self.terms.stop])
        return (self.terms.start + found).astype(np.int32)


#: What a graph is read from. Another thread may still be writing the other arrays.
_READ = ("terms.", "number.", "date.", "predicates", "subjOf.", "asserted")


class Division(NamedTuple):
    """A written graph as the stages take it."""

    arrays: ScratchArrays
    #: About how many triples, or other rows, one piece of work may hold.
    rows: int
    spread: Spread
    #: For an endpoint, the whole graph with an outline of what the postings lack. It is not divided.
    outlined: CoreGraph | None = None

    @property
    def shares(self) -> list[Share]:
        """Each triple and each term is in one. Triples with the same subject and predicate stay together."""
        starts, terms = self.arrays["subjOf.starts"], int(self.arrays["terms.size"][0])
        count = 1 if self.outlined else max(-(-int(starts[-1]) // self.rows), 1)

        def cuts(size: int) -> list[int]:
            return [size * at // count for at in range(count + 1)]

        lists = starts.searchsorted(np.array(cuts(int(starts[-1])), starts.dtype)).tolist()
        return [
            Share(range(*a), range(*b)) for a, b in zip(pairwise(lists), pairwise(cuts(terms)), strict=True)
        ]


class ShareGraphs(Sequence[CoreGraph]):
    """The graphs of some shares, for reading in turn. Taking one frees the memory of those before it."""

    def __init__(self, arrays: ScratchArrays, shares: list[Share]) -> None:
        self._arrays, self._graphs = arrays, [share.graph(arrays) for share in shares]

    def __len__(self) -> int:
        return len(self._graphs)

    def __getitem__(self, at: Any) -> Any:
        self._arrays.let_go()
        return self._graphs[at]


def whole_graph(arrays: ScratchArrays) -> CoreGraph:
    return Share(range(arrays.length("subjOf.sources")), range(0)).graph(arrays)
