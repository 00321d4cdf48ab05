"""The default search: best-first growth of trees, with the data's answers carried along.

It generalises the paper's cursor expansion. A cursor holds a tree over any subset of the words instead of a
path from one, so schema words can label its nodes and edges and segmentation is part of the search. It also
holds that tree's answers, so a tree without any pays for that at once, and two trees with the same answers are
grown once. Moves wait in one queue, ordered by their cost plus an estimate for the words still to come (A*).
"""

import heapq
import math
from bisect import insort
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from q2s.interpret.keywords import first_of, last_of
from q2s.interpret.search.arrival import arrivals
from q2s.interpret.search.context import Context
from q2s.interpret.search.cursor import Cursor, Move
from q2s.interpret.search.estimate import Estimate
from q2s.interpret.search.finishing import Finisher
from q2s.interpret.search.moves import Moves
from q2s.interpret.search.moves.hops import unnamed_hops
from q2s.interpret.search.moves.joins import joins
from q2s.interpret.search.pool import Pool
from q2s.interpret.search.targets import Targets
from q2s.interpret.search.word_order import inside
from q2s.semplore.execution.matching import Purpose, Unaffordable
from q2s.view.places import Place
from summarizer.arrays import NO_IDS, Ids

#: Units of work, each a microsecond or two, after which a search returns what it has.
WORK_BUDGET = 200_000
#: The work counted for offering a move, for making or settling a cursor, and for each id read or placed.
_OFFER, _MAKE, _PER_READ, _PER_PLACED = 5, 30, 0.02, 0.005
#: In a greedy turn, covering one more word is worth this much cost.
_GREED = 2.0
#: The greed of each turn at proving the first reading, and the share of the budget at which the turn ends.
_TURNS = ((0.0, 0.1), (_GREED, 0.2), (0.0, 0.4), (_GREED, 0.5))
#: Readings this close in cost to the first are sought until this share of the budget is gone.
_CLOSE, _CLOSE_SHARE = 2.0, 0.2
#: The share that is then spent on the others, for each `_USUAL_SIZE` of them that are wanted.
_OTHERS, _USUAL_SIZE = 0.05, 20
#: A move that reads more than this waits, by so much cost for each doubling. Most trees can also be grown from
#: their selective end, and what that finds may spare the move.
_LIGHT, _DELAY = 20_000, 0.35


class Searched(NamedTuple):
    pool: Pool
    #: Whether the work budget ended the search before the cheapest reading was known to be so.
    cut_short: bool
    #: The C-Nodes that cursors reached; some more than once.
    explored: Ids


class _Series(NamedTuple):
    """Groups of moves in ascending bound. Most never get their turn, so they wait in the queue as one."""

    mask: int
    moves: Iterable[Move]
    rest: Iterator[tuple[float, Iterable[Move]]]


_Entry = Move | Cursor | _Series


class BestFirst:
    """One search."""

    def __init__(self, context: Context, size: int, budget: float) -> None:
        self._context, self._size, self._pool = context, size, Pool(size)
        targets = Targets(context)
        self._moves, self._finisher = Moves(context, targets), Finisher(context, targets)
        self._estimate, self._solid = Estimate(context), context.omissions.solid
        self._budget, self._spent = budget, 0.0
        #: What each word still to come adds to an entry's place in the queue.
        self._greed = 0.0
        #: The longest delay so far.
        self._delayed = 0.0
        #: Each entry with its place in the queue, a tie-breaker, the least that it can lead to, and whether
        #: its tree has no answers.
        self._queue: list[tuple[float, int, float, _Entry, bool]] = []
        self._order = count()
        self._seen: dict[tuple[object, ...], float] = {}
        self._settled: dict[int, dict[Place, list[Cursor]]] = {}
        # "No" and 0 are answers, so a tree without any is then grown as far as any other.
        self._empties_answer = context.sentence.wants == "yes or no"

    def run(self) -> Searched:
        """The cheapest readings with distinct answers, as far as the budget and the margin reach.

        Turns in strict order, which can prove the first reading the best, alternate with greedy turns, which
        finish trees that cover many words and so lower the threshold. The second half of the budget is only
        for a search that still leaves words out.
        """
        pool = self._pool
        self._offer(self._moves.first(), False)
        if proven := any(self._turn(*each) for each in _TURNS) or (
            self._omits_words() and self._turn(_GREED, 1)
        ):
            self._set_greed(0.0)
            self._work(self._budget * _CLOSE_SHARE, lambda: pool.cheapest + _CLOSE)
            share = min(_OTHERS * max(self._size / _USUAL_SIZE, 1), 1)
            self._work(self._spent + self._budget * share, lambda: np.inf, thrifty=pool.first is not None)
        explored = (place.nodes for groups in self._settled.values() for place in groups)
        return Searched(pool, not proven, np.concatenate([NO_IDS, *explored]))

    def _set_greed(self, greed: float) -> None:
        if greed != self._greed:
            self._greed, waiting, self._queue = greed, self._queue, []
            for _, _, bound, entry, empty in waiting:
                self._push(bound, entry, empty)

    def _turn(self, greed: float, share: float) -> bool:
        """Work until a share of the budget is gone. Returns whether the first reading is proven the best."""
        pool = self._pool
        self._set_greed(greed)
        self._work(self._budget * share, lambda: pool.cheapest, thrifty=bool(greed and pool.first))
        return all(entry[2] >= pool.cheapest for entry in self._queue)

    def _omits_words(self) -> bool:
        return self._pool.first is None or bool(self._pool.first.left & self._solid)

    def _work(self, until: float, enough: Callable[[], float], thrifty: bool = False) -> None:
        """Take entries from the queue. If `thrifty`, put off any one that would use much of the work left."""
        queue, pool, put_off = self._queue, self._pool, []
        while queue and self._spent < until:
            limit = min(enough(), pool.threshold)
            if not self._greed and queue[0][0] >= limit + self._delayed:
                break
            _, _, bound, entry, empty = taken = heapq.heappop(queue)
            if bound >= pool.limit(empty):
                continue
            if bound >= limit:
                put_off.append(taken)
            elif isinstance(entry, Cursor):
                self._settle(entry)
            elif isinstance(entry, _Series):
                self._offer(entry.moves, empty)
                self._line_up(entry.mask, entry.rest, empty)
            elif thrifty and _PER_READ * entry.reads > (until - self._spent) / 4:
                put_off.append(taken)
            else:
                try:
                    self._make(entry, bound)
                except Unaffordable:
                    put_off.append(taken)
        queue += put_off
        heapq.heapify(queue)

    def _make(self, move: Move, bound: float) -> None:
        purpose: Purpose = "others" if bound >= self._pool.cheapest else "greedy" if self._greed else "proof"
        made = self._context.evaluator.attempt(move.make, purpose)
        self._spent += _MAKE + _PER_READ * move.reads + _PER_PLACED * (0 if made is None else len(made.ids))
        for cursor in arrivals(self._context, made, move.to) if made is not None else ():
            self._spent += _OFFER
            actual = cursor.cost + self._estimate.at(cursor.mask, cursor.at)
            if actual <= bound + 1e-9:
                self._settle(cursor)
            else:
                self._push(actual, cursor, cursor.empty and not self._empties_answer)

    def _push(self, bound: float, entry: _Entry, empty: bool) -> None:
        if bound < self._pool.limit(empty):
            key = bound + self._greed * (self._solid & ~entry.mask).bit_count() if self._greed else bound
            if isinstance(entry, Move) and entry.reads > _LIGHT:
                delay = _DELAY * math.log2(entry.reads / _LIGHT)
                key, self._delayed = key + delay, max(self._delayed, delay)
            heapq.heappush(self._queue, (key, next(self._order), bound, entry, empty))

    def _offer(self, moves: Iterable[Move], empty: bool) -> None:
        for move in moves:
            self._spent += _OFFER
            self._push(move.cost + self._estimate.at(move.mask, move.to), move, empty)

    def _line_up(self, mask: int, groups: Iterator[tuple[float, Iterable[Move]]], empty: bool) -> None:
        self._spent += 1
        if (first := next(groups, None)) is not None:
            self._push(first[0], _Series(mask, first[1], groups), empty)

    def _settle(self, cursor: Cursor) -> None:
        context, mask = self._context, cursor.mask & self._context.omissions.priced
        root = (cursor.at, cursor.attribute) if cursor.empty else context.reached.digest(cursor.ids)
        flags = bool(cursor.name), cursor.sealed, cursor.aimless, cursor.measured and cursor.measured.named
        state = (mask or cursor.query(), root, cursor.head & mask, cursor.nouns, flags)
        # A delayed move may bring a cheaper way to a state.
        if self._seen.get(state, np.inf) <= cursor.cost + 1e-9:
            return
        self._seen[state] = cursor.cost
        self._spent += _MAKE
        empty = cursor.empty and not self._empties_answer
        for reading in self._finisher.readings(cursor, self._pool.limit(empty)):
            self._spent += _OFFER
            self._pool.add(reading)
        self._offer(self._moves.of(cursor), empty)
        if mask and cursor.attribute is None:
            self._line_up(cursor.mask, unnamed_hops(context, self._estimate, cursor), empty)
        if mask and (cursor.attribute is None or (cursor.anchors and context.sentence.ands)):
            self._pair(cursor, mask, empty)

    def _pair(self, cursor: Cursor, mask: int, empty: bool) -> None:
        """Line a cursor up with each group of settled ones that it could join."""
        context, sentence, bits = self._context, self._context.sentence, cursor.at.bits
        # These words may be taken up by the join itself.
        joining = sentence.ors | sentence.negations

        def pairs(base: float, others: Sequence[Cursor]) -> Iterator[tuple[float, Iterable[Move]]]:
            return ((base + other.cost, joins(context, cursor, other)) for other in others)

        for theirs, groups in self._settled.items():
            if theirs & mask:
                continue
            both = mask | theirs | joining
            # "And" and "or" may join cursors that stand apart, and a question of yes or no may deny that they meet.
            across = inside(first_of(mask | theirs), last_of(mask | theirs)) & (
                sentence.ors | sentence.ands * bool(cursor.anchors)
            )
            for place, others in groups.items():
                if (
                    bits & place.bits
                    or self._empties_answer
                    or (across and (sentence.ors or any(each.anchors for each in others)))
                ):
                    base = cursor.cost + self._estimate.at(
                        both, context.routes.everywhere if across else cursor.at
                    )
                    self._line_up(both, pairs(base, tuple(others)), empty)
        insort(
            self._settled.setdefault(mask, {}).setdefault(cursor.at, []), cursor, key=lambda each: each.cost
        )
