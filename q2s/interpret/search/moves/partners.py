"""The cursors that a search has settled, and which of them a new one might join."""

from bisect import insort
from collections.abc import Callable
from heapq import heapify, heappop, heappush
from operator import attrgetter

from q2s.interpret.keywords import first_of, last_of
from q2s.interpret.search.context import Context
from q2s.interpret.search.cursor import Cursor
from q2s.interpret.search.guidance.agenda import Groups
from q2s.interpret.search.guidance.estimate import Estimate
from q2s.interpret.search.moves.joins import is_bare_class, joins
from q2s.interpret.search.word_order import inside

_COST = attrgetter("cost")
#: An outlook, the other cursors' words, any "and" or "or" among both, and those cursors with the cheapest last.
_Waiting = tuple[float, int, int, list[Cursor] | None]


class Partners:
    def __init__(self, context: Context, estimate: Estimate, crowding: Callable[[int], float]) -> None:
        self._context, self._estimate, sentence = context, estimate, context.sentence
        self._crowding, self._conjunctions = crowding, sentence.ands | sentence.ors
        #: These words may be taken up by the join itself.
        self._joining = sentence.ors | sentence.negations
        # A question of yes or no may deny that two roots meet.
        self._all_meet = sentence.wants == "yes or no"
        #: By their words, the cursors with the cheapest first, and all the C-Nodes where they stand.
        self._cursors: dict[int, list[Cursor]] = {}
        self._bits: dict[int, int] = {}
        #: The order in which they came. Two are joined by the later one.
        self._turns: dict[Cursor, int] = {}

    def admit(self, cursor: Cursor, mask: int, limit: float) -> Groups | None:
        """Add a cursor, and give its joins with the earlier ones."""
        context, floor, bits = self._context, self._estimate.floor, cursor.at.bits
        if cursor.attribute is not None and not (cursor.anchors and context.sentence.ands):
            return None
        if not (self._conjunctions | self._joining) and is_bare_class(cursor):
            return None
        found: list[_Waiting] = []
        joining, gap, each_gap = self._joining, context.order.gap, context.features.gap.weight
        for theirs, others in self._cursors.items():
            if theirs & mask:
                continue
            # "And" and "or" may join cursors that stand apart.
            across = self._conjunctions and self._conjunctions & inside(
                first_of(mask | theirs), last_of(mask | theirs)
            )
            if across or self._all_meet or bits & self._bits[theirs]:
                outlook = cursor.cost + others[0].cost + floor(mask | theirs | joining)
                if outlook < limit:
                    found.append(
                        (outlook + (0 if across else each_gap * gap(mask, theirs)), theirs, across, None)
                    )
        insort(self._cursors.setdefault(mask, []), cursor, key=_COST)
        self._bits[mask], self._turns[cursor] = self._bits.get(mask, 0) | bits, len(self._turns)
        return self._in_turn(cursor, mask, found) if found else None

    def _in_turn(self, cursor: Cursor, mask: int, waiting: list[_Waiting]) -> Groups:
        """A rough outlook is made exact, and its partners are listed, only once it comes to the top."""
        context, estimate, place, turns = self._context, self._estimate, cursor.at, self._turns
        heapify(waiting)
        while waiting:
            outlook, theirs, across, others = heappop(waiting)
            both = mask | theirs
            if others is None:
                yield outlook, both, ()
                cheapest, apart, turn = self._cursors[theirs][0].cost, across or self._all_meet, turns[cursor]
                outlook += self._crowding(both) - cheapest
                if not across:
                    outlook += estimate.at(both | self._joining, place) - estimate.floor(both | self._joining)
                others = [
                    each
                    for each in reversed(self._cursors[theirs])
                    if turns[each] < turn and (apart or each.at.bits & place.bits)
                ]
            else:
                other = others.pop()
                yield outlook, both, joins(context, cursor, other)
                outlook -= other.cost
            if others:
                heappush(waiting, (outlook + others[-1].cost, theirs, across, others))
