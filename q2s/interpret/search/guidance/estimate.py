"""The heuristic that steers the default search, from the words' matches and distances in the summary."""

from typing import NamedTuple

import numpy as np

from q2s.interpret.keywords import first_of, positions
from q2s.interpret.mentions import Mention, SchemaMention, ValueMention
from q2s.interpret.search.context import Context
from q2s.interpret.search.cursor import TO_VALUES, Cursor
from q2s.interpret.search.guidance.handicaps import Handicaps
from q2s.view.places import Place
from q2s.view.routes import Routes
from summarizer.arrays import Floats, Ids


class _Word(NamedTuple):
    """A word that a cursor has still to account for."""

    #: How much dropping it would add to the floor. No way to it is worth more.
    slack: float
    #: Each phrase that could take it, and how much that would add to the floor.
    phrases: list[tuple[int, float]]


def _nodes(routes: Routes, mention: Mention) -> Ids:
    """The C-Nodes at which a mention can be taken up."""
    if isinstance(mention, ValueMention):
        return mention.nodes
    if not isinstance(mention, SchemaMention):
        return routes.everywhere.nodes
    return (
        routes.of_class(mention.element.id).nodes
        if mention.is_class
        else routes.with_property(mention.element.id)
    )


class Estimate:
    """What the words outside a mask are likely to add: their best segmentation, and the way to the farthest.

    A *phrase* here is a set of words that some mentions take together, numbered.
    """

    def __init__(self, context: Context, handicaps: Handicaps) -> None:
        routes, sentence, features = context.routes, context.sentence, context.features
        self._priced, self._prices = context.omissions.priced, context.omissions.prices
        matches: dict[int, list[tuple[float, Ids]]] = {}
        named = {each.element.id for each in context.properties}
        for mention in context.mentions:
            cost = mention.cost
            if isinstance(mention, ValueMention):
                cost = mention.least - (mention.unnamed if mention.attribute in named else 0)
            if mask := mention.mask & self._priced:
                matches.setdefault(mask, []).append((cost + handicaps.phrase, _nodes(routes, mention)))
        for at in positions((sentence.negations | sentence.ors) & self._priced):
            matches.setdefault(1 << at, []).append((0.0, routes.everywhere.nodes))
        #: By word, the phrases that begin with it and those that hold it: each one's number, words and least cost.
        self._begun: list[list[tuple[int, float]]] = [[] for _ in sentence.words]
        self._holding: list[list[tuple[int, int, float]]] = [[] for _ in sentence.words]
        starts = np.full((len(matches), len(routes.everywhere.nodes)), np.inf, np.float32)
        for number, (mask, ways) in enumerate(matches.items()):
            ways.sort(key=lambda way: -way[0])
            least = ways[-1][0]
            self._begun[first_of(mask)].append((mask, least))
            for at in positions(mask):
                self._holding[at].append((number, mask, least))
            for cost, nodes in ways:
                starts[number, nodes] = cost - least
        hops = np.where(routes.touches_link, features.link_hop.weight, features.hop.weight)
        for port, mentions in context.named_ports.items():
            # "Coauthors" goes out and back for the price of one hop.
            hops[port] = features.named_hop.weight / (1 + any(each.both_ways for each in mentions))
        self._from_node, self._beyond = routes.distances(starts, hops)
        self._omissions, self._solid = context.omissions, context.omissions.solid
        #: The words that can still be taken once the root is values.
        self._after_values = sentence.negations
        for each in context.modifiers:
            self._after_values |= each.mask * bool(each.counts or each.total)
        for second in (*context.values, *context.modifiers) if sentence.ands else ():
            self._after_values |= second.mask & -(sentence.ands & -sentence.ands)
        self._handicaps = handicaps
        self._anywhere: dict[int, float] = {}
        self._floors: dict[int, float] = {0: 0.0}
        self._lefts: dict[int, list[_Word]] = {}
        self._ways: dict[Place | int, list[float]] = {}
        self._estimates: dict[tuple[int, Place | int], float] = {}
        self._beyonds: dict[int, Floats] = {}

    def floor(self, mask: int) -> float:
        """The estimate wherever the cursor stands."""
        if (found := self._anywhere.get(mask)) is None:
            found = self._anywhere[mask] = self._floor(self._priced & ~mask) + self._scatter(mask)
        return found

    def _scatter(self, mask: int) -> float:
        """The handicap for the separate stretches that some words make."""
        filled, rest, stretches = mask | (1 << mask.bit_length()) - 1 & ~self._solid, mask & self._solid, 0
        while rest:
            # Adding a stretch's first word carries over all of it, and over the small words within.
            rest, stretches = rest & filled + (rest & -rest), stretches + 1
        return self._handicaps.stretches[min(max(stretches, 1), 3) - 1]

    def of(self, cursor: Cursor) -> float:
        is_last = cursor.attribute is not None and not cursor.measured
        return self.at(cursor.mask, TO_VALUES if is_last else cursor.at)

    def _floor(self, words: int) -> float:
        if (floor := self._floors.get(words)) is None:
            lowest = words & -words
            at = lowest.bit_length() - 1
            floor = self._prices[at] + self._floor(words ^ lowest)
            for mask, cost in self._begun[at]:
                if cost < floor and mask & words == mask:
                    floor = min(floor, cost + self._floor(words ^ mask))
            self._floors[words] = floor
        return floor

    def _left(self, words: int) -> list[_Word]:
        """Those that it costs something to drop, the dearest first."""
        if (left := self._lefts.get(words)) is None:
            left, floor = [], self._floor(words)
            for at in positions(words):
                if (slack := self._prices[at] + self._floor(words ^ 1 << at) - floor) > 1e-9:
                    phrases = [
                        (number, cost + self._floor(words ^ mask) - floor)
                        for number, mask, cost in self._holding[at]
                        if mask & words == mask
                    ]
                    left.append(_Word(slack, phrases))
            left.sort(reverse=True)
            self._lefts[words] = left
        return left

    def _ways_from(self, where: Place | int) -> list[float]:
        """What it costs to reach each phrase, and to take the mention there rather than its cheapest."""
        if (ways := self._ways.get(where)) is None:
            if isinstance(where, int):
                row = self._beyond[where]
            else:
                row = self._from_node.take(where.nodes, 0).min(0, initial=np.inf)
            ways = self._ways[where] = row.tolist()
        return ways

    def beyond(self, mask: int) -> Floats:
        """The estimate beyond each port."""
        words = self._priced & ~mask
        if (found := self._beyonds.get(mask)) is None:
            farthest = np.zeros(len(self._beyond))
            for slack, phrases in self._left(words):
                nearest: Floats | float = slack
                for number, more in phrases:
                    if more < slack:
                        nearest = np.minimum(nearest, self._beyond[:, number] + more)
                np.maximum(farthest, nearest, out=farthest)
            found = self._beyonds[mask] = farthest + self.floor(mask)
        return found

    def at(self, mask: int, where: Place | int) -> float:
        """The estimate at a place, beyond a port, or at `TO_VALUES`."""
        if (found := self._estimates.get((mask, where))) is None:
            words = self._priced & ~mask
            if where != TO_VALUES:
                found = self.floor(mask) + self._farthest(words, self._ways_from(where))
            elif words & self._after_values:
                found = self.floor(mask)
            else:
                found = self._omissions.least(words) + self._scatter(mask)
            self._estimates[mask, where] = found
        return found

    def _farthest(self, words: int, ways: list[float]) -> float:
        farthest = 0.0
        for nearest, phrases in self._left(words):
            if nearest <= farthest:
                break
            for number, more in phrases:
                if (way := ways[number] + more) < nearest:
                    nearest = way
            if nearest > farthest:
                farthest = nearest
        return farthest
