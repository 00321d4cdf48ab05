"""The default search: best-first growth of trees, with the data's answers carried along.

It generalises the paper's cursor expansion. A cursor holds a tree over any subset of the words instead of a
path from one, so schema words can label its nodes and edges and segmentation is part of the search. It also
holds that tree's answers, so a tree without any is never grown, and two trees with the same answers are
grown once. Moves wait in one queue, ordered by their cost plus an estimate for the words still to come (A*).
"""

import heapq
from bisect import insort
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from q2s.interpret.answering import Candidate, candidates
from q2s.interpret.context import Context
from q2s.interpret.cursor import Cursor, Move
from q2s.interpret.estimate import Estimate
from q2s.interpret.hops import named_hops, readouts, unnamed_hops
from q2s.interpret.joins import joins
from q2s.interpret.measures import Measures
from q2s.interpret.narrowing import classifications, modifications
from q2s.interpret.places import Place
from q2s.interpret.placing import arrivals
from q2s.interpret.seeds import seeds
from q2s.interpret.weights import MARGIN
from q2s.semplore.evaluate import Purpose, Unaffordable
from summarizer.arrays import NO_IDS, Ids

#: The work counted for offering a move, for making or settling a cursor, and for each id or triple read.
_OFFER, _MAKE, _PER_ID = 5, 30, 0.02
#: Readings this close to the first are sought as hard as it is.
_CLOSE = 1.0
#: The share of the budget that is spent on the others.
_OTHERS = 0.1
#: In haste, covering one more word is worth this much cost.
_HASTE = 2.0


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
        #: Each entry with its place in the queue, a tie-breaker, and the least that it can lead to.
        self._queue: list[tuple[float, int, float, _Entry]] = []
        self._order = count()
        self._seen: set[tuple[object, ...]] = set()
        self._settled: dict[int, dict[Place, list[Cursor]]] = {}
        self._best: dict[tuple[int, ...], tuple[float, Candidate]] = {}
        self._cheapest = self._threshold = np.inf

    def run(self) -> Found:
        """The k cheapest readings with distinct answers, as far as the budget and the margin reach.

        Half the budget goes to proving the first reading the best. If that is not enough, the rest goes to
        finishing trees that cover many words. Once the first is proven, the others get a smaller share.
        """
        self._offer(seeds(self._context, self._measures))
        self._work(self._budget / 2, lambda: self._cheapest + _CLOSE)
        proven = not self._queue or self._queue[0][2] >= self._cheapest
        if not proven:
            self._haste = _HASTE
            waiting, self._queue = self._queue, []
            for _, _, bound, entry in waiting:
                self._push(bound, entry)
        share = _OTHERS * max(self._k / 10, 1) if proven else 1 / 2
        self._work(self._spent + self._budget * min(share, 1), lambda: np.inf, thrifty=bool(self._best))
        ranked = sorted(self._best.values(), key=lambda each: each[0])[: self._k]
        kept = [candidate for cost, candidate in ranked if cost <= ranked[0][0] + MARGIN]
        cut_short = not proven and any(bound < self._cheapest for _, _, bound, _ in self._queue)
        explored = (place.nodes for groups in self._settled.values() for place in groups)
        return Found(kept, cut_short, np.concatenate([NO_IDS, *explored]))

    def _work(self, until: float, enough: Callable[[], float], thrifty: bool = False) -> None:
        """Take entries from the queue. If `thrifty`, put off any one that would use much of the work left."""
        queue, put_off = self._queue, []
        while queue and self._spent < until and (self._haste or queue[0][2] < min(enough(), self._threshold)):
            _, _, bound, entry = taken = heapq.heappop(queue)
            if bound >= self._threshold:
                continue
            if isinstance(entry, Cursor):
                self._settle(entry)
            elif isinstance(entry, _Series):
                self._offer(entry.moves)
                self._line_up(entry.mask, entry.rest)
            elif thrifty and _PER_ID * entry.reads > (until - self._spent) / 4:
                put_off.append(taken)
            else:
                try:
                    self._make(entry, bound)
                except Unaffordable:
                    put_off.append(taken)
        for taken in put_off:
            heapq.heappush(queue, taken)

    def _make(self, move: Move, bound: float) -> None:
        purpose: Purpose = "others" if bound >= self._cheapest else "haste" if self._haste else "proof"
        made = self._context.evaluator.attempt(move.make, purpose)
        self._spent += _MAKE + _PER_ID * (move.reads + (0 if made is None else len(made.ids)))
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
        if state in self._seen:
            return
        self._seen.add(state)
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
