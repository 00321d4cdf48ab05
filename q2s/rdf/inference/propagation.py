"""Runs rules in memory. Sets flow along them: pairs between properties, members between classes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from heapq import heappop, heappush

import networkx as nx
import numpy as np
from rdflib import RDF

from q2s.rdf import pairs
from q2s.rdf.inference.facts import Facts
from q2s.rdf.inference.rules import Chain, Rules, links
from q2s.rdf.pairs import EMPTY, Values
from summarizer.arrays import distinct


class Agenda:
    """Values that wait at the nodes of a graph, served in laps of reverse postorder.

    In a graph without cycles every node is served once, after all that feed it. A value sent against the
    order waits for the next lap, so a node takes all its news together.
    """

    def __init__(self, edges: Iterable[tuple[int, int]]) -> None:
        postorder = nx.dfs_postorder_nodes(nx.DiGraph(list(edges)))
        self._rank = {node: -position for position, node in enumerate(postorder)}
        self._waiting: dict[int, list[Values]] = {}
        self._queue: list[tuple[int, int, int]] = []
        self._lap, self._served_rank = 0, -len(self._rank)

    def send(self, node: int, values: Values) -> None:
        if not len(values):
            return
        if node not in self._waiting:
            # A node without edges feeds nothing, so it can come last.
            rank = self._rank.get(node, 1)
            heappush(self._queue, (self._lap + (rank <= self._served_rank), rank, node))
        self._waiting.setdefault(node, []).append(values)

    def __iter__(self) -> Iterator[tuple[int, Values]]:
        while self._queue:
            self._lap, self._served_rank, node = heappop(self._queue)
            yield node, distinct(np.concatenate(self._waiting.pop(node)))


def follow_chains(facts: Facts, chains: Iterable[Chain]) -> None:
    """Apply each chain once."""
    for first, second, result in chains:
        facts.add(result, pairs.union([_join(facts[second], facts[first])]))


def close_properties(facts: Facts, rules: Rules) -> None:
    """Apply the implications and transitivity to a fixpoint.

    One closure a transitive property is enough. After the first spread it holds the edges of every property
    that feeds it, so its closure holds their closures too, and the second spread brings it nothing new.
    """
    _spread(facts, rules, {each.source: facts[each.source] for each in rules.implications})
    news = {
        relation: facts.add(relation, facts.closure(relation, facts[relation]))
        for relation in rules.transitive
    }
    _spread(facts, rules, news)


def _spread(facts: Facts, rules: Rules, news: dict[int, Values]) -> None:
    agenda = Agenda((source, target) for source, target, _ in rules.implications)
    implied = defaultdict(list)
    for source, target, inverse in rules.implications:
        implied[source].append((target, inverse))

    def announce(relation: int, fresh: Values) -> None:
        for target, inverse in implied.get(relation, ()):
            agenda.send(target, pairs.flip(fresh) if inverse else fresh)

    for relation, fresh in news.items():
        announce(relation, fresh)
    for relation, candidates in agenda:
        announce(relation, facts.add(relation, candidates))


def class_members(facts: Facts, rules: Rules, given: Values = EMPTY) -> dict[int, Values]:
    """The members of each class, from the facts and from a `given` set of (class, member) pairs.

    Semi-naive: a class passes on only the members that are new to it, so each member crosses each rule once.
    """
    part_of, filler_of, ends_in = defaultdict(list), defaultdict(list), defaultdict(list)
    edges = links(rules.inclusions)
    for intersection in rules.intersections:
        for part in intersection.parts:
            part_of[part].append(intersection)
            edges.append((part, intersection.concept))
    for restriction in rules.restrictions:
        filler_of[restriction.filler].append(restriction)
        edges.append((restriction.filler, restriction.concept))
    for relation, inverse, concept in rules.ends:
        ends_in[relation, inverse].append(concept)

    agenda = Agenda(edges)
    for concept, stated in (*pairs.groups(facts.of(RDF.type)), *pairs.groups(given)):
        agenda.send(concept, stated)
    for (relation, inverse), concepts in ends_in.items():
        ends = distinct((pairs.high if inverse else pairs.low)(facts[relation]))
        for concept in concepts:
            agenda.send(concept, ends)

    members: dict[int, Values] = {}
    for concept, candidates in agenda:
        known = members.get(concept, EMPTY)
        fresh = pairs.without(candidates, known)
        members[concept] = pairs.merge(known, fresh)
        for wider in rules.inclusions.get(concept, ()):
            agenda.send(wider, fresh)
        for restriction in filler_of.get(concept, ()):
            agenda.send(restriction.concept, pairs.image(facts[restriction.relation], fresh))
        for intersection in part_of.get(concept, ()):
            common = fresh
            for part in intersection.parts:
                if part != concept:
                    common = common[pairs.contains(members.get(part, EMPTY), common)]
            agenda.send(intersection.concept, common)
    return members


def add_types(facts: Facts, members: dict[int, Values]) -> None:
    """Move the named classes' members to the facts, as rdf:type triples. Those of blank classes stay."""
    concepts = sorted(concept for concept in members if facts.is_named(concept))
    types = np.concatenate([EMPTY, *(pairs.pack(concept, members.pop(concept)) for concept in concepts)])
    facts.add(facts.id(RDF.type), types)


def _join(first: Values, second: Values) -> Values:
    """(a, c) for every (a, b) of `first` and (b, c) of the set `second`."""
    middles = pairs.low(first)
    counts = second.searchsorted((middles + 1) << 32) - second.searchsorted(middles << 32)
    return pairs.pack(pairs.high(first).repeat(counts), pairs.image(second, middles))
