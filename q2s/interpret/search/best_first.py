"""The default search: best-first growth of trees, with the data's answers carried along.

It generalises the paper's cursor expansion. A cursor holds a tree over any subset of the words instead of a
path from one, so schema words can label its nodes and edges and segmentation is part of the search. It also
holds that tree's answers, so a tree without any is never grown, and two trees with the same answers are
grown once. Moves wait in one queue, ordered by their cost plus an estimate for the words still to come (A*).
"""

import heapq
import math
from bisect import insort
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from q2s.interpret.search.arrival import arrivals
from q2s.interpret.search.context import Context
from q2s.interpret.search.cursor import Cursor, Move
from q2s.interpret.search.estimate import Estimate
from q2s.interpret.search.finishing import Candidate, candidates
from q2s.interpret.search.moves.hops import named_hops, readouts, unnamed_hops
from q2s.interpret.search.moves.joins import joins
from q2s.interpret.search.moves.measures import Measures
from q2s.interpret.search.moves.narrowing import classifications, modifications
from q2s.interpret.search.moves.seeds import seeds
from q2s.semplore.execution.matching import Purpose, Unaffordable
from q2s.view.places import Place
from summarizer.arrays import NO_IDS, Ids

#: Readings that cost this much more than the best are not worth showing.
MARGIN = 7.0
#: Units of work, each a microsecond or two, after which a search returns what it has.
WORK_BUDGET = 200_000
#: The work counted for offering a move, for making or settling a cursor, and for each id read or placed.
_OFFER, _MAKE, _PER_READ, _PER_PLACED = 5, 30, 0.02, 0.005
#: In haste, covering one more word is worth this much cost.
_HASTE = 2.0
#: The haste of each turn at proving the first reading, and the share of the budget at which the turn ends.
_TURNS = ((0.0, 0.1), (_HASTE, 0.2), (0.0, 0.4), (_HASTE, 0.5))
#: Readings this close in cost to the first are sought until this share of the budget is gone.
_CLOSE, _CLOSE_SHARE = 1.0, 0.25
#: The share that is then spent on the others.
_OTHERS = 0.1
#: A move that reads more than this waits, by so much cost for each doubling. Most trees can also be grown from
#: their selective end, and what that finds may spare the move.
_LIGHT, _DELAY = 20_000, 0.35


class Found(NamedTuple):
    candidates: list[Candidate]
    #: Whether the work budget ended the search before the first reading was known to be the best.
    cut_short: bool
    #: The C-Nodes that cursors reached; some more than once.
    explored: Ids


class _Series(NamedTuple):
    """Groups of moves in ascending bound. Most never get their turn, so they wait in the queue as one."""

    mask: int
    moves: Iterable[Move]
    rest: Iterator[tuple[float, Iterable[Move]]]


_Entry = Move | Cursor | _Series


class Growth:
    """One search."""

    def __init__(self, context: Context, k: int, budget: float) -> None:
        self._context, self._sentence, self._k = context, context.sentence, k
        self._measures, self._estimate = Measures(context), Estimate(context)
        self._budget, self._spent = budget, 0.0
        #: What each word still to come adds to an entry's place in the queue.
        self._haste = 0.0
        #: The longest delay so far.
        self._delayed = 0.0
        #: Each entry with its place in the queue, a tie-breaker, and the least that it can lead to.
        self._queue: list[tuple[float, int, float, _Entry]] = []
        self._order = count()
        self._seen: dict[tuple[object, ...], float] = {}
        self._settled: dict[int, dict[Place, list[Cursor]]] = {}
        self._best: dict[tuple[int, ...], tuple[float, Candidate]] = {}
        self._cheapest = self._threshold = np.inf

    def run(self) -> Found:
        """The k cheapest readings with distinct answers, as far as the budget and the margin reach.

        Turns in strict order, which can prove the first reading the best, alternate with turns in haste, which
        finish trees that cover many words and so lower the threshold. The second half of the budget is only
        for a search that still leaves words out.
        """
        self._offer(seeds(self._context, self._measures))
        if proven := any(self._turn(*each) for each in _TURNS) or (
            self._omits_words() and self._turn(_HASTE, 1)
        ):
            self._hurry(0.0)
            self._work(self._budget * _CLOSE_SHARE, lambda: self._cheapest + _CLOSE)
            share = min(_OTHERS * max(self._k / 10, 1), 1)
            self._work(self._spent + self._budget * share, lambda: np.inf, thrifty=bool(self._best))
        ranked = sorted(self._best.values(), key=lambda each: each[0])[: self._k]
        kept = [candidate for cost, candidate in ranked if cost <= ranked[0][0] + MARGIN]
        explored = (place.nodes for groups in self._settled.values() for place in groups)
        return Found(kept, not proven, np.concatenate([NO_IDS, *explored]))

    def _hurry(self, haste: float) -> None:
        if haste != self._haste:
            self._haste, waiting, self._queue = haste, self._queue, []
            for _, _, bound, entry in waiting:
                self._push(bound, entry)

    def _turn(self, haste: float, share: float) -> bool:
        """Work until a share of the budget is gone. Returns whether the first reading is proven the best."""
        self._hurry(haste)
        self._work(self._budget * share, lambda: self._cheapest, thrifty=bool(haste and self._best))
        return all(bound >= self._cheapest for _, _, bound, _ in self._queue)

    def _omits_words(self) -> bool:
        first = min(self._best.values(), key=lambda each: each[0], default=None)
        return first is None or bool(first[1].dropped & ~self._sentence.unmatched)

    def _work(self, until: float, enough: Callable[[], float], thrifty: bool = False) -> None:
        """Take entries from the queue. If `thrifty`, put off any one that would use much of the work left."""
        queue, put_off = self._queue, []
        while queue and self._spent < until:
            limit = np.inf if self._haste else min(enough(), self._threshold)
            if queue[0][0] >= limit + self._delayed:
                break
            _, _, bound, entry = taken = heapq.heappop(queue)
            if bound >= self._threshold:
                continue
            if bound >= limit:
                put_off.append(taken)
            elif isinstance(entry, Cursor):
                self._settle(entry)
            elif isinstance(entry, _Series):
                self._offer(entry.moves)
                self._line_up(entry.mask, entry.rest)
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
        purpose: Purpose = "others" if bound >= self._cheapest else "haste" if self._haste else "proof"
        made = self._context.evaluator.attempt(move.make, purpose)
        self._spent += _MAKE + _PER_READ * move.reads + _PER_PLACED * (0 if made is None else len(made.ids))
        for cursor in (
            arrivals(self._context, made) if made is not None and (len(made.ids) or made.sealed) else ()
        ):
            self._spent += _OFFER
            actual = cursor.cost + self._estimate.at(cursor.mask, cursor.place)
            if actual <= bound + 1e-9:
                self._settle(cursor)
            else:
                self._push(actual, cursor)

    def _push(self, bound: float, entry: _Entry) -> None:
        if bound < self._threshold:
            key = bound + self._haste * (self._sentence.solid & ~entry.mask).bit_count()
            if isinstance(entry, Move) and entry.reads > _LIGHT:
                delay = _DELAY * math.log2(entry.reads / _LIGHT)
                key, self._delayed = key + delay, max(self._delayed, delay)
            heapq.heappush(self._queue, (key, next(self._order), bound, entry))

    def _offer(self, moves: Iterable[Move]) -> None:
        for move in moves:
            self._spent += _OFFER
            self._push(move.cost + self._estimate.at(move.mask, move.to), move)

    def _line_up(self, mask: int, groups: Iterator[tuple[float, Iterable[Move]]]) -> None:
        self._spent += 1
        if (first := next(groups, None)) is not None:
            self._push(first[0], _Series(mask, first[1], groups))

    def _settle(self, cursor: Cursor) -> None:
        context, digest, mask = (
            self._context,
            self._context.reached.digest(cursor.ids),
            cursor.mask & self._sentence.priced,
        )
        state = (
            mask,
            digest,
            cursor.head & mask,
            cursor.nouns,
            bool(cursor.name),
            cursor.sealed,
            cursor.aimless,
        )
        # A delayed move may bring a cheaper way to a state.
        if self._seen.get(state, np.inf) <= cursor.cost + 1e-9:
            return
        self._seen[state] = cursor.cost
        self._spent += _MAKE
        for candidate in candidates(context, cursor, self._threshold):
            self._record(candidate)
        if cursor.attribute is not None or not len(cursor.ids):
            return
        if not cursor.sealed:
            self._offer(modifications(context, self._measures, cursor))
        if mask:
            self._line_up(cursor.mask, unnamed_hops(context, self._estimate, cursor))
            self._offer(named_hops(context, cursor))
            self._offer(readouts(context, cursor))
            self._offer(() if cursor.sealed else classifications(context, cursor))
            self._pair(cursor, mask)

    def _pair(self, cursor: Cursor, mask: int) -> None:
        """Line a cursor up with each group of settled ones that it could join."""
        context, sentence, bits = self._context, self._sentence, cursor.at.bits
        # These words may be taken up by the join itself, and may join cursors that stand apart.
        joining = sentence.ors | sentence.ands | sentence.negations

        def pairs(base: float, others: Sequence[Cursor]) -> Iterator[tuple[float, Iterable[Move]]]:
            return ((base + other.cost, joins(context, cursor, other)) for other in others)

        for theirs, groups in self._settled.items():
            for place, others in () if theirs & mask else groups.items():
                if joining or bits & place.bits:
                    both = mask | theirs | joining
                    base = cursor.cost + self._estimate.at(
                        both, context.routes.everywhere if joining else cursor.at
                    )
                    self._line_up(both, pairs(base, tuple(others)))
        insort(
            self._settled.setdefault(mask, {}).setdefault(cursor.at, []), cursor, key=lambda each: each.cost
        )

    def _record(self, candidate: Candidate) -> None:
        assert candidate.ids is not None
        cost = candidate.cost
        answers = (len(candidate.ids),) if candidate.count else self._context.reached.digest(candidate.ids)
        if cost < self._threshold and cost < self._best.get(answers, (np.inf,))[0]:
            self._best[answers] = cost, candidate
            costs = heapq.nsmallest(self._k, (each[0] for each in self._best.values()))
            self._cheapest = costs[0]
            self._threshold = min(costs[0] + MARGIN, costs[-1] if len(costs) == self._k else np.inf)
