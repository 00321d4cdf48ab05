"""The cheapest readings that a search has finished so far, and the cost above which it need not look."""

import heapq
import math
from collections.abc import Hashable

from q2s.interpret.search.finishing.finished import Finished

#: Readings that cost this much more than the best are not worth showing.
MARGIN = 5.5
#: Ways to one set of answers that are kept, since reranking may prefer another than the search did.
_WAYS = 3
#: A reading without answers matters only if it costs no more than the best, with or without, and this.
_EMPTY_MARGIN = 1.0
#: One that costs this much less than any with answers is what was meant. The others are then only near questions.
_DECISIVE = 3.0


class Pool:
    def __init__(self, size: int) -> None:
        self._size = size
        self._ways: dict[Hashable, list[Finished]] = {}
        self.first: Finished | None = None
        #: The cheapest readings that have nothing to show.
        self.empties: list[Finished] = []
        self.cheapest = self.threshold = math.inf
        #: What a reading must cost less than to change what the user is told first.
        self.best = math.inf
        #: What a tree with answers, and one without, must cost less than to be worth growing.
        self.limits = math.inf, math.inf

    def add(self, reading: Finished) -> None:
        if reading.cost >= self.limits[reading.is_empty]:
            return
        ways = self.empties if reading.is_empty else self._ways.setdefault(reading.key, [])
        ways[:] = sorted([*ways, reading], key=lambda each: each.cost)[:_WAYS]
        if ways[0] is reading and not reading.is_empty:
            costs = heapq.nsmallest(self._size, (each[0].cost for each in self._ways.values()))
            self.first = reading if reading.cost < self.cheapest else self.first
            self.cheapest = costs[0]
            self.threshold = min(costs[0] + MARGIN, costs[-1] if len(costs) == self._size else math.inf)
        empty = self.empties[0].cost if self.empties else math.inf
        self.best = min(self.cheapest, empty + _DECISIVE if self.first else math.inf)
        self.limits = self.threshold, min(min(self.cheapest, empty) + _EMPTY_MARGIN, self.threshold)

    def readings(self) -> list[Finished]:
        """Each way to the cheapest sets of answers."""
        best = heapq.nsmallest(self._size, self._ways.values(), key=lambda each: each[0].cost)
        return [each for ways in best for each in ways if each.cost <= self.cheapest + MARGIN]
