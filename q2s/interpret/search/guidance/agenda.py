"""The queue of what a search has still to try."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from q2s.interpret.search.cursor import Cursor, Move
from q2s.interpret.search.guidance.handicaps import Handicaps
from q2s.interpret.search.pool import Pool

#: A move that reads more than this waits, by so much cost for each doubling. Most trees can also be grown from
#: their selective end, and what that finds may spare the move.
_LIGHT, _DELAY = 20_000, 0.35
#: An entry is queued again once its crowding has grown by this much. Less is more exact, and more work.
_STALE = 0.25

#: Groups of moves in ascending outlook, each after that and the words that its moves account for.
Groups = Iterator[tuple[float, int, Iterable[Move]]]


class Series(NamedTuple):
    """Most groups of moves never get their turn, so they wait in the queue as one."""

    mask: int
    moves: Iterable[Move]
    rest: Groups
    #: Whether later groups have other words, so that crowding on these must not hold them up.
    is_mixed: bool


Entry = Move | Cursor | Series
#: An entry's place in the queue, a tie-breaker, its outlook without and with crowding, the entry, and whether its
#: tree has no answers.
Waiting = tuple[float, int, float, float, Entry, bool]


class Agenda:
    def __init__(self, pool: Pool, handicaps: Handicaps, solid: int) -> None:
        self._pool, self._solid = pool, solid
        self._rate = handicaps.crowding * min(solid.bit_count() / handicaps.short, 1) ** 2
        self._queue: list[Waiting] = []
        self._put_off: list[Waiting] = []
        self._order = count()
        #: What each word still to come adds to an entry's place in the queue.
        self.greed = 0.0
        #: The longest delay so far.
        self._delayed = 0.0
        #: By words, how much has been tried with them and the handicap for that. Empty trees count apart, under
        #: the complement.
        self._tried: dict[int, float] = {}
        self._crowding: defaultdict[int, float] = defaultdict(float)
        self.crowding = self._crowding.__getitem__

    def _crowded(self, outlook: float, entry: Entry, empty: bool) -> float:
        if type(entry) is Series and entry.is_mixed:
            return outlook
        return outlook + self._crowding[~entry.mask if empty else entry.mask]

    def push(self, outlook: float, entry: Entry, empty: bool) -> None:
        mask = entry.mask
        key = crowded = self._crowded(outlook, entry, empty)
        if crowded < self._pool.limits[empty]:
            if self.greed:
                key += self.greed * (self._solid & ~mask).bit_count()
            if type(entry) is Move and entry.reads > _LIGHT:
                delay = _DELAY * math.log2(entry.reads / _LIGHT)
                key, self._delayed = key + delay, max(self._delayed, delay)
            heappush(self._queue, (key, next(self._order), outlook, crowded, entry, empty))

    def crowd(self, mask: int, empty: bool, cursors: float) -> None:
        """Count so many more cursors with some words."""
        lane = ~mask if empty else mask
        tried = self._tried[lane] = self._tried.get(lane, 0.0) + cursors
        self._crowding[lane] = self._rate * tried * tried

    def pop(self, limit: float) -> Waiting | None:
        """The next entry whose outlook is under a limit."""
        queue, limits = self._queue, self._pool.limits
        while queue and (self.greed or queue[0][0] < limit + self._delayed):
            _, _, outlook, crowded, entry, empty = taken = heappop(queue)
            if crowded >= limits[empty]:
                continue
            if self._crowded(outlook, entry, empty) > crowded + _STALE:
                self.push(outlook, entry, empty)
            elif crowded < limit:
                return taken
            else:
                self._put_off.append(taken)
        return None

    def put_off(self, taken: Waiting) -> None:
        """Keep an entry for the next turn."""
        self._put_off.append(taken)

    def new_turn(self, greed: float) -> None:
        waiting, self._put_off = self._put_off, []
        if greed != self.greed:
            self.greed, waiting, self._queue = greed, waiting + self._queue, []
        for _, _, outlook, _, entry, empty in waiting:
            self.push(outlook, entry, empty)

    def has_under(self, limit: float) -> bool:
        """Whether any entry's outlook is under a limit."""
        limits = self._pool.limits
        return any(
            self._crowded(outlook, entry, empty) < min(limit, limits[empty])
            for waiting in (self._put_off, self._queue)
            for _, _, outlook, crowded, entry, empty in waiting
            if crowded < limit
        )
