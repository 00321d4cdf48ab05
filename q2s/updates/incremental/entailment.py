"""Keeping inferred triples true: delete and rederive (Gupta, Mumick and Subrahmanian 1993), a set at a time.

No rule is restated here. This module finds the triples that a change may affect and the premises that could
give them; the rules of a build then run on just those. Properties are settled first, since types follow from
them and not the other way round.
"""

from itertools import product

import numpy as np

from q2s.index.delta.layout import ABSENT, ASSERTED, INFERRED, NeedsRebuild
from q2s.rdf import pairs
from q2s.rdf.inference.propagation import class_members, close_properties, follow_chains
from q2s.rdf.inference.rules import Chain, Step
from q2s.rdf.pairs import EMPTY, Values
from q2s.updates.incremental.axioms import Axioms
from q2s.updates.incremental.overlay import Overlay, Relations, gathered, turned
from q2s.updates.incremental.terms import Terms
from summarizer.arrays import Flags

Parts = list[tuple[int, Values]]


def _heads(keys: Values) -> Values:
    return pairs.union([pairs.high(keys)])


def _tails(keys: Values) -> Values:
    return pairs.union([pairs.low(keys)])


def _chain_premises(graph: Overlay, chain: Chain, starts: Values) -> Parts:
    links = graph.asserted_edges(chain.first, starts)
    return [(chain.first, links), (chain.second, graph.asserted_edges(chain.second, _tails(links)))]


class _Walk:
    """A breadth-first search along asserted edges, which can tell what its next level will cost."""

    def __init__(self, graph: Overlay, steps: set[Step], start: Values, backward: bool) -> None:
        self._graph, self._backward = graph, backward
        self._steps = [(predicate, inverse != backward) for predicate, inverse in steps]
        self._seen, self.cost = EMPTY, 0
        #: The triples passed, and the same as pairs of the relation that the steps feed.
        self.parts: Parts = []
        self.edges: list[Values] = []
        self._reach(start)

    def _reach(self, ids: Values) -> None:
        self.frontier = pairs.without(ids, self._seen)
        self._seen = pairs.merge(self._seen, self.frontier)
        self.cost += sum(int(self._graph.lengths(at, self.frontier, way).sum()) for at, way in self._steps)

    def advance(self) -> None:
        found = [self._graph.asserted_edges(at, self.frontier, way) for at, way in self._steps]
        self.parts += [(at, turned(edges, way)) for (at, way), edges in zip(self._steps, found, strict=True)]
        self.edges += [turned(edges, self._backward) for edges in found]
        self._reach(_tails(np.concatenate(found)))

    def finish(self) -> "_Walk":
        while len(self.frontier):
            self.advance()
        return self


class Entailment:
    def __init__(self, axioms: Axioms, terms: Terms) -> None:
        self._axioms, self._terms, self._rules = axioms, terms, axioms.rules

    def follow(self, old: Overlay, new: Overlay, changed: Relations) -> tuple[Overlay, Relations]:
        """Given a graph before and after some asserted triples `changed`: the graph with its inferred triples
        brought up to date, and every triple whose state may differ.
        """
        axioms = self._axioms
        blank = any(each >= self._terms.base.first_blank for each in self._rules.transitive)
        if axioms.type in self._rules.relations or blank:
            raise NeedsRebuild("the ontology has axioms on rdf:type, or a transitive property without a name")
        doubtful = self._doubtful(old, new, changed)
        if axioms.predicates.intersection(doubtful):
            raise NeedsRebuild("the ontology changed")
        types = doubtful.pop(axioms.type, EMPTY)
        if (pairs.low(types) >= self._terms.base_size).any():
            raise NeedsRebuild("a class came into use")
        new = self._settle_properties(new, doubtful)
        ends = [end(keys) for keys in doubtful.values() for end in (pairs.high, pairs.low)]
        new, retyped = self._settle_types(old, new, pairs.union([pairs.high(types), *ends]))
        return new, gathered([*doubtful.items(), (axioms.type, types), (axioms.type, retyped)])

    def _spread(self, parts: Parts) -> Relations:
        fed_by = self._rules.fed_by
        return gathered([(at, turned(keys, way)) for source, keys in parts for at, way in fed_by(source)])

    def _doubtful(self, old: Overlay, new: Overlay, changed: Relations) -> Relations:
        """The triples that the property rules can derive with the help of a changed one."""
        parts = list(changed.items())
        for graph, chain in product((old, new), self._axioms.chains):
            links = graph.asserted_edges(chain.first, _heads(changed.get(chain.second, EMPTY)), inverse=True)
            starts = pairs.union([pairs.low(links), pairs.high(changed.get(chain.first, EMPTY))])
            facts = self._axioms.facts(_chain_premises(graph, chain, starts))
            follow_chains(facts, [chain])
            parts.append((chain.result, pairs.flip(facts[chain.result])))
        direct = self._spread(parts)
        for relation in direct.keys() & self._rules.transitive:
            steps, keys = self._rules.feeders(relation), direct[relation]
            for graph in (old, new):
                before, after = (
                    _Walk(graph, steps, _heads(keys), True),
                    _Walk(graph, steps, _tails(keys), False),
                )
                edges = pairs.union([keys, *before.finish().edges, *after.finish().edges])
                closed = pairs.transitive_closure(edges, graph.base.allowance)
                graph.base.spend(graph.base.allowance + 1 if closed is None else len(closed))
                parts.append((relation, EMPTY if closed is None else closed))
        return self._spread(parts)

    def _paths(self, graph: Overlay, relation: int, keys: Values) -> Parts:
        """Asserted triples that include every path between the ends of `keys`, found from the cheaper side."""
        steps = self._rules.feeders(relation)
        walks = [_Walk(graph, steps, _heads(keys), False), _Walk(graph, steps, _tails(keys), True)]
        while len((walk := min(walks, key=lambda each: each.cost)).frontier):
            walk.advance()
        return walk.parts

    def _settle_properties(self, graph: Overlay, doubtful: Relations) -> Overlay:
        feeders = self._rules.feeders
        wanted = gathered(
            [(at, turned(keys, way)) for goal, keys in doubtful.items() for at, way in feeders(goal)]
        )
        premises: Parts = []
        for predicate, keys in wanted.items():
            premises.append((predicate, keys[graph.states(predicate, keys) == ASSERTED]))
            if predicate in self._rules.transitive:
                premises += self._paths(graph, predicate, keys)
            for chain in self._axioms.chains:
                premises += _chain_premises(graph, chain, _heads(keys)) if chain.result == predicate else []
        facts = self._axioms.facts(premises)
        follow_chains(facts, self._axioms.chains)
        close_properties(facts, self._rules)
        changes = {}
        for predicate, keys in doubtful.items():
            keys = keys[(graph.states(predicate, keys) != ASSERTED) & self._can_be_subjects(pairs.high(keys))]
            if facts.is_named(predicate):
                holds = pairs.contains(facts[predicate], pairs.flip(keys))
                changes[predicate] = keys, np.where(holds, INFERRED, ABSENT).astype(np.int8)
        return graph.with_states(changes)

    def _can_be_subjects(self, ids: Values) -> Flags:
        return ~self._terms.are_literals(ids.astype(np.int32))

    def _memberships(self, graph: Overlay, ids: Values) -> Values:
        """The (member, class) pairs of some terms, classes without a name included. Properties must be settled."""
        axioms, rules = self._axioms, self._rules
        restricted = {step for each in rules.restrictions for step in rules.feeders(each.relation)}
        premises: Parts = []
        # A restriction asks for the classes of a term's neighbours, and so of theirs.
        needed, fresh = EMPTY, ids
        while len(fresh):
            needed = pairs.merge(needed, fresh)
            found = [(at, way, graph.edges(at, fresh, way)) for at, way in restricted]
            premises += [(at, turned(edges, way)) for at, way, edges in found]
            fresh = pairs.without(pairs.union([pairs.low(edges) for *_, edges in found]), needed)
        premises.append((axioms.type, graph.asserted_edges(axioms.type, needed)))
        for at, way in rules.feeders(axioms.type) - {(axioms.type, False)}:
            premises.append((at, turned(graph.edges(at, needed, way), way)))
        # For a domain or a range one edge is as good as all, which keeps hubs cheap.
        ends = {(each.relation, each.inverse) for each in rules.ends}
        for at, way in {
            (at, way != inverse) for relation, inverse in ends for at, way in rules.feeders(relation)
        }:
            premises.append((at, turned(graph.edges(at, needed, way, every=False), way)))
        facts = axioms.facts(premises)
        close_properties(facts, rules)
        members = class_members(facts, rules)
        return pairs.union(
            [pairs.pack(each[pairs.contains(ids, each)], np.array([at])) for at, each in members.items()]
        )

    def _settle_types(self, old: Overlay, new: Overlay, ids: Values) -> tuple[Overlay, Values]:
        axioms, restrictions = self._axioms, self._rules.restrictions
        settled, found = EMPTY, []
        while len(ids):
            settled = pairs.merge(settled, ids)
            found.append(self._memberships(new, ids))
            differing = np.setxor1d(found[-1], self._memberships(old, ids), True) if restrictions else EMPTY
            pointing = [
                pairs.low(new.edges(at, pairs.high(differing[pairs.low(differing) == each.filler]), not way))
                for each in restrictions
                for at, way in self._rules.feeders(each.relation)
            ]
            ids = pairs.without(pairs.union(pointing), settled)
        held, facts = pairs.union(found), axioms.facts([])
        named = facts.are_named(pairs.low(held)) & ~np.isin(pairs.low(held), list(facts.top_classes))
        held = held[named & self._can_be_subjects(pairs.high(held))]
        keys = pairs.union([held, new.edges(axioms.type, settled)])
        keys = keys[new.states(axioms.type, keys) != ASSERTED]
        states = np.where(pairs.contains(held, keys), INFERRED, ABSENT).astype(np.int8)
        return new.with_states({axioms.type: (keys, states)}), keys
