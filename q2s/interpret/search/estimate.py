"""The heuristic that steers the default search, from the words' matches and distances in the summary."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from q2s.interpret.keywords import first_of, positions
from q2s.interpret.mentions import Mention, SchemaMention, ValueMention
from q2s.interpret.search.context import Context
from q2s.view.places import Place, as_bits
from q2s.view.routes import Routes
from summarizer.arrays import Floats, Ids, Integers, distinct


class _Left(NamedTuple):
    """The words that a cursor has still to account for."""

    words: list[int]
    #: What they cost at their cheapest.
    floor: float
    #: For each, how much dropping it would add to the floor. No way to it is worth more.
    slack: list[float]


def _nodes(routes: Routes, mention: Mention) -> Ids:
    """The C-Nodes at which a mention can be taken up."""
    if isinstance(mention, ValueMention):
        return mention.nodes
    if not isinstance(mention, SchemaMention):
        return routes.everywhere.nodes
    if mention.is_class:
        return routes.of_class(mention.element.id).nodes
    ends = [routes.nodes_with(port) for port in routes.ports_of.get(mention.element.id, ())]
    return np.concatenate([routes.of_attribute(mention.element.id).nodes, *ends])


class Estimate:
    """What the words outside a mask add at the least: their best segmentation, and the way to the farthest."""

    def __init__(self, context: Context) -> None:
        routes, sentence, features = context.routes, context.sentence, context.features
        self._priced, self._prices = context.omissions.priced, context.omissions.prices
        starts: list[list[Ids]] = [[] for _ in sentence.words]
        #: By first word, the least that each set of words can be matched for.
        self._matches: list[dict[int, float]] = [{} for _ in sentence.words]
        named = {each.element.id for each in context.properties}
        for mention in context.mentions:
            nodes, mask, cost = _nodes(routes, mention), mention.mask & self._priced, mention.cost
            if isinstance(mention, ValueMention):
                cost = mention.least - (mention.unnamed if mention.attribute in named else 0)
            if mask:
                costs = self._matches[first_of(mask)]
                costs[mask] = min(cost, costs.get(mask, cost))
            for at in positions(mask):
                if not starts[at] or starts[at][-1] is not nodes:
                    starts[at].append(nodes)
        for at in positions(sentence.negations | sentence.ors):
            starts[at].append(routes.everywhere.nodes)
            self._matches[at][1 << at] = 0.0
        linked = routes.may_enter_link.reshape(-1, 2).any(1).repeat(2)
        hops = np.where(linked, features.link_hop.weight, features.hop.weight)
        for port, mentions in context.named_ports.items():
            # "Coauthors" goes out and back for the price of one hop.
            hops[port] = features.named_hop.weight / (1 + any(each.both_ways for each in mentions))
        from_node, self._beyond = routes.distances(starts, hops)
        #: For each word, the C-Nodes at each distance from it, nearest first.
        self._rings = [
            [(way, as_bits(ways == way)) for way in distinct(ways).tolist()] for ways in from_node.T
        ]
        self._floor, self._left = lru_cache(None)(self._find_floor), lru_cache(None)(self._find_left)
        self._ways, self.at = lru_cache(None)(self._find_ways), lru_cache(None)(self._at)

    def _find_floor(self, words: int) -> float:
        if not words:
            return 0.0
        at = first_of(words)
        matched = (
            cost + self._floor(words ^ mask) for mask, cost in self._matches[at].items() if not mask & ~words
        )
        return min([self._prices[at] + self._floor(words ^ 1 << at), *matched])

    def _find_left(self, mask: int) -> _Left:
        words = self._priced & ~mask
        listed, floor = list(positions(words)), self._floor(words)
        slack = [self._prices[at] + self._floor(words ^ 1 << at) - floor for at in listed]
        return _Left(listed, floor, slack)

    def _find_ways(self, where: Place | int) -> list[float]:
        if isinstance(where, int):
            return list(self._beyond[where].tolist())
        bits = where.bits
        return [next((way for way, nodes in rings if nodes & bits), np.inf) for rings in self._rings]

    def beyond(self, mask: int, ports: Integers) -> Floats:
        """The estimate beyond each of many ports."""
        left = self._left(mask)
        ways: Floats = np.minimum(self._beyond[ports][:, left.words], left.slack).max(1, initial=0.0)
        return left.floor + ways

    def _at(self, mask: int, where: Place | int) -> float:
        left = self._left(mask)
        if not left.words:
            return 0.0
        return left.floor + max(map(min, map(self._ways(where).__getitem__, left.words), left.slack))
