"""Inference on more triples than fit in memory. The ordinary rules run on one share of them at a time.

A rule with one premise needs nothing more, wherever its triple is. An intersection needs an individual's classes in
one share, and a restriction or a chain the triples that meet at one term. Spark's tasks run `derive` too.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from rdflib import RDF

from q2s.rdf import pairs
from q2s.rdf.inference.entailment import as_triples, infer, reportable, saturate
from q2s.rdf.inference.facts import ABSENT, Facts, Part, Terms
from q2s.rdf.inference.ontology import AXIOM_CLASSES, stating_predicates
from q2s.rdf.inference.propagation import add_types, class_members, close_properties, follow_chains
from q2s.rdf.inference.rules import Chain, Rules
from q2s.rdf.pairs import Values
from q2s.rdf.table import KeptTriples, Triples, all_of, in_shares
from q2s.spill.scratch import Scratch
from q2s.spill.threads import drained, in_parallel
from summarizer.arrays import Flags, Ids, contains

#: In place of a predicate: the subject is in the class, though no triple says so, as none may of a blank class.
MEMBER = ABSENT - 1

#: Bytes that inference takes for each triple that it reads, where each entails a few more.
_ROW_COST = 100
#: Neighbouring terms go to one bucket, in so many stretches. More even the buckets out; fewer keep them local.
_STRIPES = 16

#: For each bucket, the triples that have an end in it.
Buckets = list[list[KeptTriples]]


def premises_of(rules: Rules) -> set[int]:
    """The classes whose members a rule takes together with something else."""
    parts = (part for each in rules.intersections for part in each.parts)
    return {*parts, *(each.filler for each in rules.restrictions)}


def derive(terms: Terms, rules: Rules, premises: set[int], share: Triples) -> Triples:
    """What follows from a share and is not in it: triples, and the members of the blank classes among `premises`."""
    facts = Facts(Part(terms, share))
    close_properties(facts, rules)
    members = class_members(facts, rules, facts[MEMBER])
    add_types(facts, members)
    unnamed = [
        (MEMBER, pairs.without(pairs.pack(concept, members[concept]), facts.of(RDF.type)))
        for concept in premises.intersection(members)
    ]
    return as_triples([*unnamed, *facts.take_derived()])


def add_axioms(axioms: Facts, found: Triples) -> None:
    keys = pairs.pack(found.objects, found.subjects)
    for predicate, rows in pairs.rows_by_id(found.predicates):
        axioms.add(predicate, pairs.union([keys[rows]]))


def entailed(terms: Terms, size: int, asserted: list[KeptTriples], scratch: Scratch) -> Iterator[Triples]:
    """What a graph over `size` terms entails. The triples may repeat, or be asserted too."""
    if sum(map(len, asserted)) <= scratch.rows(_ROW_COST):
        return iter([infer(Part(terms, all_of([each.load() for each in asserted])))])
    reasoner = _InShares(terms, size, asserted, scratch)
    saturate(reasoner)
    axioms = reasoner.axioms()
    del reasoner.parts[: len(asserted)]
    derived = (each.load() for each in drained(reasoner.parts))
    return (each.where(reportable(axioms, *each)) for each in derived)


def _among(ids: Ids, wanted: Iterable[int]) -> Flags:
    return contains(np.array(sorted(wanted), np.int32), ids)


class _InShares:
    """A `Reasoner` whose triples are kept in parts, where they may repeat. Only the axioms are in memory."""

    def __init__(self, terms: Terms, size: int, asserted: list[KeptTriples], scratch: Scratch) -> None:
        self._terms, self._size, self._scratch = terms, size, scratch
        self._rows = scratch.piece_rows(_ROW_COST)
        #: The asserted triples, and what each step has added.
        self.parts, self._read = list(asserted), 0
        self._axioms = Facts(Part(terms, as_triples([])))
        self._type = self._axioms.id(RDF.type)

    def _keep(self, triples: Triples) -> None:
        if len(triples.subjects):
            self.parts.append(KeptTriples(triples, self._scratch))

    def _selected(self, wanted: Callable[[Triples], Flags], first: int = 0) -> Iterator[Triples]:
        shares = in_shares((each.load() for each in self.parts[first:]), self._rows)
        return in_parallel(lambda share: share.where(wanted(share)), shares)

    def _known(self, predicates: set[int]) -> Iterator[Triples]:
        return self._selected(lambda share: _among(share.predicates, predicates))

    def _members(self, classes: set[int], triples: Triples) -> Flags:
        return _among(triples.predicates, (self._type, MEMBER)) & _among(triples.objects, classes)

    def _bucket_count(self) -> int:
        # Less than half of the triples go to the buckets, as a rule.
        return sum(map(len, self.parts)) // (2 * self._rows) + 1

    def _divided(self, triples: Iterable[Triples], end: int, count: int) -> Buckets:
        """By the subject if `end` is 0, and by the object if it is 2."""
        buckets: Buckets = [[] for _ in range(count)]
        stripe = self._size // (count * _STRIPES) + 1

        def divide(share: Triples) -> list[tuple[int, KeptTriples]]:
            found = pairs.rows_by_id(share[end] // stripe % count)
            return [(at, KeptTriples(share.where(rows), self._scratch)) for at, rows in found]

        for divided in in_parallel(divide, in_shares(triples, self._rows)):
            for at, part in divided:
                buckets[at].append(part)
        return buckets

    def axioms(self) -> Facts:
        predicates, classes = stating_predicates(self._axioms), {*map(self._axioms.id, AXIOM_CLASSES)}

        def states(share: Triples) -> Flags:
            declares: Flags = (share.predicates == self._type) & _among(share.objects, classes)
            return _among(share.predicates, predicates) | declares

        add_axioms(self._axioms, all_of(list(self._selected(states, self._read))))
        self._read = len(self.parts)
        return self._axioms

    def size(self, predicate: int) -> int:
        buckets = self._divided(self._known({predicate}), 0, self._bucket_count())
        return sum(len(Facts(Part(self._terms, _loaded(each)))[predicate]) for each in buckets)

    def add(self, predicate: int, candidates: Values) -> None:
        self._keep(as_triples([(predicate, self.axioms().add(predicate, candidates))]))

    def follow(self, chains: Sequence[Chain]) -> None:
        if not chains:
            return
        count = self._bucket_count()
        firsts = self._divided(self._known({each.first for each in chains}), 2, count)
        seconds = self._divided(self._known({each.second for each in chains}), 0, count)
        for ending, starting in zip(firsts, seconds, strict=True):
            facts = Facts(Part(self._terms, _loaded([*ending, *starting])))
            follow_chains(facts, chains)
            self._keep(as_triples(facts.take_derived()))

    def apply(self, rules: Rules) -> None:
        if not (rules.relations or rules.inclusions):
            return
        for relation in rules.transitive:
            # A closure is found in memory. One is enough, for the reason in `close_properties`.
            feeders = {source for source, _ in rules.feeders(relation)}
            closing = Rules([each for each in rules.implications if each.target in feeders], [relation])
            self._keep(derive(self._terms, closing, set(), all_of(list(self._known(feeders)))))
        one_premise = replace(rules, transitive=(), intersections=(), restrictions=())
        read = in_shares(self._known({self._type, *one_premise.relations}), self._rows)
        for found in in_parallel(partial(derive, self._terms, one_premise, premises_of(rules)), read):
            self._keep(found)
        if premises_of(rules):
            self._classify(rules)

    def _classify(self, rules: Rules) -> None:
        """Apply intersections and restrictions, for as long as a restriction's filler gains members."""
        premises, fillers = premises_of(rules), {each.filler for each in rules.restrictions}
        concepts, count = {each.concept for each in rules.restrictions}, self._bucket_count()
        within = Rules(inclusions=rules.inclusions, intersections=rules.intersections)
        members = self._divided(self._selected(partial(self._members, premises)), 0, count)
        edges = self._divided(self._known({each.relation for each in rules.restrictions}), 2, count)
        # For each bucket, how many of its parts of members the restrictions have been through.
        passed = [0] * count

        def having(at: int) -> Iterator[Triples]:
            news, passed[at] = _loaded(members[at][passed[at] :]), len(members[at])
            if len((news := news.where(_among(news.objects, fillers))).subjects):
                for share in in_shares((each.load() for each in edges[at]), self._rows):
                    yield all_of([news, share])

        def restrict(share: Triples) -> Triples:
            return derive(self._terms, Rules(restrictions=rules.restrictions), concepts, share).under(MEMBER)

        def classify(given: tuple[int, list[KeptTriples]]) -> tuple[int, Triples]:
            at, news = given
            # As a type, a membership counts as known, and is not derived again.
            known = _loaded(members[at]).under(self._type)
            return at, derive(self._terms, within, premises, all_of([known, _loaded(news)]))

        is_first = True
        while is_first or passed != list(map(len, members)):
            shares = (share for at in range(count) for share in having(at))
            news = self._divided(in_parallel(restrict, shares), 0, count)
            for at, found in in_parallel(classify, (each for each in enumerate(news) if is_first or each[1])):
                self._keep(found)
                if len((gained := found.where(self._members(premises, found))).subjects):
                    members[at].append(KeptTriples(gained, self._scratch))
            is_first = False


def _loaded(parts: list[KeptTriples]) -> Triples:
    return all_of([each.load() for each in parts])
