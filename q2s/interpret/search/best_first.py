"""The default search: best-first growth of trees, with the data's answers carried along.

It generalises the paper's cursor expansion. A cursor holds a tree over any subset of the words instead of a
path from one, so schema words can label its nodes and edges and segmentation is part of the search. It also
holds that tree's answers, so a tree without any pays for that at once, and two trees with the same answers are
grown once. `guidance/` decides which move is next.
"""

import math
from collections.abc import Iterable
from heapq import heappop, heappush
from typing import NamedTuple

from q2s.interpret.search.arrival import arrivals
from q2s.interpret.search.context import Context
from q2s.interpret.search.cursor import Cursor, Move
from q2s.interpret.search.finishing import Finisher
from q2s.interpret.search.guidance.agenda import Agenda, Groups, Series
from q2s.interpret.search.guidance.estimate import Estimate
from q2s.interpret.search.guidance.handicaps import Handicaps
from q2s.interpret.search.moves import Moves
from q2s.interpret.search.moves.hops import UnnamedHops
from q2s.interpret.search.moves.partners import Partners
from q2s.interpret.search.pool import Pool
from q2s.interpret.search.targets import Targets
from q2s.semplore.execution.matching import Purpose, Unaffordable
from summarizer.arrays import Ids

#: Units of work, each a microsecond or two, after which a search returns what it has.
WORK_BUDGET = 200_000
#: The work counted for offering a move; for making, settling or finishing a cursor; and for each id read or placed.
_OFFER, _MAKE, _PER_READ, _PER_PLACED = 5, 30, 0.02, 0.005
#: In a greedy turn, covering one more word is worth this much cost.
_GREED = 2.0
#: The greed of each turn at finding the first reading, and the share of the budget at which the turn ends.
_TURNS = ((0.0, 0.1), (_GREED, 0.2), (0.0, 0.4), (_GREED, 0.5))
#: Reranking may put first a reading this close in cost to the cheapest, so this share of the budget goes to those.
_CLOSE, _CLOSE_SHARE = 1.75, 0.05
#: The share that is then spent on the others, for each `_USUAL_SIZE` of them that are wanted.
_OTHERS, _USUAL_SIZE = 0.0125, 16


class Searched(NamedTuple):
    pool: Pool
    #: Whether the work budget ended the search while some move's outlook was still better than the best reading.
    cut_short: bool
    #: The C-Nodes that cursors reached.
    explored: Ids


class BestFirst:
    """One search."""

    def __init__(self, context: Context, size: int, budget: float, handicaps: Handicaps) -> None:
        self._context, self._size, self._pool = context, size, Pool(size)
        targets, self._estimate = Targets(context), Estimate(context, handicaps)
        self._moves, self._finisher = Moves(context, targets), Finisher(context, targets)
        self._hops = UnnamedHops(context, self._estimate, handicaps)
        self._agenda, self._handicaps = Agenda(self._pool, handicaps, context.omissions.solid), handicaps
        self._partners = Partners(context, self._estimate, self._agenda.crowding)
        self._budget, self._spent = budget, 0.0
        #: The cost of the cheapest cursor in each state, and the C-Nodes of them all.
        self._seen: dict[tuple[object, ...], float] = {}
        self._explored = 0
        #: The cursors that have yet to be made into readings, by the least that those can cost.
        self._unfinished: list[tuple[float, float, Cursor, bool]] = []
        # "No" and 0 are answers, so a tree without any is then grown as far as any other.
        self._empties_answer = context.sentence.wants == "yes or no"

    def run(self) -> Searched:
        """The cheapest readings with distinct answers, as far as the budget and the margin reach.

        Turns in strict order, which can settle the first reading, alternate with greedy turns, which finish trees
        that cover many words and so lower the threshold. The second half of the budget is only for a search that
        still leaves words out.
        """
        self._offer(self._moves.first(), False)
        if settled := any(self._turn(*each) for each in _TURNS) or (
            self._omits_words() and self._turn(_GREED, 1)
        ):
            self._work(0.0, self._spent + self._budget * _CLOSE_SHARE, _CLOSE)
            share = min(_OTHERS * max(self._size / _USUAL_SIZE, 1), 1)
            self._work(0.0, self._spent + self._budget * share, math.inf)
        self._finish(math.inf)
        return Searched(self._pool, not settled, self._context.routes.with_bits(self._explored).nodes)

    def _turn(self, greed: float, share: float) -> bool:
        """Work until a share of the budget is gone. Returns whether nothing that is left promises a better reading."""
        self._work(greed, self._budget * share, 0.0)
        self._finish(math.inf, margin=0.0)
        return not self._agenda.has_under(self._pool.best)

    def _omits_words(self) -> bool:
        first = self._pool.first
        return first is None or bool(first.left & self._context.omissions.solid)

    def _work(self, greed: float, until: float, margin: float) -> None:
        """Take the entries whose outlook is within a margin of the best reading."""
        agenda, pool, unfinished = self._agenda, self._pool, self._unfinished
        agenda.new_turn(greed)
        # What is only a bet must not use up much of the work that is left.
        thrifty = bool(greed or margin == math.inf) and pool.first is not None
        while self._spent < until and (taken := agenda.pop(pool.best + margin)):
            key, _, outlook, crowded, entry, empty = taken
            if unfinished and unfinished[0][0] <= key:
                self._finish(key, margin)
                if crowded >= pool.best + margin:
                    agenda.put_off(taken)
                    continue
            if isinstance(entry, Series):
                self._offer(entry.moves, empty)
                self._line_up(entry.rest, entry.is_mixed, empty)
            elif isinstance(entry, Cursor):
                self._settle(entry)
            elif thrifty and _PER_READ * entry.reads > (until - self._spent) / 4:
                agenda.put_off(taken)
            else:
                try:
                    self._make(entry, outlook, empty)
                except Unaffordable:
                    agenda.put_off(taken)

    def _finish(self, due: float, margin: float = math.inf) -> None:
        """Make readings of the cursors that may cost no more than `due`, and within a margin of the best."""
        pool, unfinished = self._pool, self._unfinished
        while unfinished and due >= unfinished[0][0] < min(pool.cheapest + margin, pool.threshold):
            least, _, cursor, empty = heappop(unfinished)
            if least < pool.limits[empty]:
                self._spent += _MAKE
                for reading in self._finisher.readings(cursor, pool.limits[empty]):
                    self._spent += _OFFER
                    pool.add(reading)

    def _make(self, move: Move, outlook: float, empty: bool) -> None:
        greedy = self._agenda.greed
        purpose: Purpose = "others" if outlook >= self._pool.best else "greedy" if greedy else "proof"
        made = self._context.evaluator.attempt(move.make, purpose)
        self._spent += _MAKE + _PER_READ * move.reads + _PER_PLACED * (0 if made is None else len(made.ids))
        self._agenda.crowd(move.mask, empty, self._handicaps.attempt if move.mask else 0)
        for cursor in arrivals(self._context, made, move.to) if made is not None else ():
            self._spent += _OFFER
            actual = cursor.cost + self._estimate.of(cursor)
            if actual <= outlook + 1e-9:
                self._settle(cursor)
            else:
                self._agenda.push(actual, cursor, cursor.empty and not self._empties_answer)

    def _offer(self, moves: Iterable[Move], empty: bool) -> None:
        push, estimate = self._agenda.push, self._estimate.at
        for move in moves:
            self._spent += _OFFER
            push(move.cost + estimate(move.mask, move.to), move, empty)

    def _line_up(self, groups: Groups, is_mixed: bool, empty: bool) -> None:
        self._spent += 1
        if (first := next(groups, None)) is not None:
            self._agenda.push(first[0], Series(first[1], first[2], groups, is_mixed), empty)

    def _settle(self, cursor: Cursor) -> None:
        context, mask = self._context, cursor.mask & self._context.omissions.priced
        root = (cursor.at, cursor.attribute) if cursor.empty else context.reached.digest(cursor.ids)
        flags = bool(cursor.name), cursor.sealed, cursor.aimless, cursor.measured and cursor.measured.named
        state = (mask or cursor.query(), root, cursor.head & mask, cursor.nouns, flags)
        # A delayed move may bring a cheaper way to a state.
        if self._seen.get(state, math.inf) <= cursor.cost + 1e-9:
            return
        self._seen[state] = cursor.cost
        self._spent += _MAKE
        empty = cursor.empty and not self._empties_answer
        if (least := cursor.cost + self._finisher.least(cursor)) < self._pool.limits[empty]:
            heappush(self._unfinished, (least, self._spent, cursor, empty))
        self._offer(self._moves.of(cursor), empty)
        if not mask:
            return
        self._explored |= cursor.at.bits
        self._agenda.crowd(cursor.mask, empty, self._handicaps.empty if empty else 1)
        if cursor.attribute is None:
            self._line_up(self._hops.of(cursor), False, empty)
        if groups := self._partners.admit(cursor, mask, self._pool.limits[empty]):
            self._line_up(groups, True, empty)
