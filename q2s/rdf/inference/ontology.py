"""What the schema says: the axioms of a graph, from which the rules are made."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from rdflib import OWL, RDF, RDFS

from q2s.rdf import pairs
from q2s.rdf.inference.facts import ABSENT, Facts
from q2s.rdf.pairs import Values

#: A graph with none of these predicates and none of these classes entails nothing.
AXIOM_PREDICATES = (
    RDFS.subClassOf,
    RDFS.subPropertyOf,
    RDFS.domain,
    RDFS.range,
    OWL.equivalentClass,
    OWL.equivalentProperty,
    OWL.inverseOf,
    OWL.intersectionOf,
    OWL.someValuesFrom,
)
#: The predicates that spell out the parts of an axiom.
PART_PREDICATES = (OWL.onProperty, RDF.first, RDF.rest)
AXIOM_CLASSES = (OWL.SymmetricProperty, OWL.TransitiveProperty)

Adjacency = dict[int, list[int]]


class Restriction(NamedTuple):
    """`concept` is the class of everything that has a value of `relation` in `filler`."""

    concept: int
    relation: int
    filler: int


class Intersection(NamedTuple):
    """`concept` is the class of everything that is in all of `parts`."""

    concept: int
    parts: tuple[int, ...]


@dataclass(frozen=True)
class Ontology:
    """Each adjacency holds direct links; each hierarchy is a transitive set of (above, below) pairs.

    Blank nodes count as classes and properties here. A symmetric property is its own inverse.
    """

    superclasses: Adjacency
    superproperties: Adjacency
    inverses: Adjacency
    domains: Adjacency
    ranges: Adjacency
    transitive: list[int]
    intersections: list[Intersection]
    restrictions: list[Restriction]
    class_hierarchy: Values
    property_hierarchy: Values


def stating_predicates(facts: Facts) -> set[int]:
    """The predicates whose triples are axioms. Lists are data unless an intersection may be made of them."""
    lists = (RDF.first, RDF.rest) if facts.id(OWL.intersectionOf) == ABSENT else ()
    return {facts.id(each) for each in (*AXIOM_PREDICATES, *PART_PREDICATES) if each not in lists} - {ABSENT}


def axiom_count(facts: Facts) -> int:
    """The number of triples that `read_ontology` depends on. Facts only grow, so it shows any change."""
    return sum(len(facts[predicate]) for predicate in stating_predicates(facts)) + sum(
        len(pairs.lows_of(facts.of(RDF.type), facts.id(concept))) for concept in AXIOM_CLASSES
    )


def read_ontology(facts: Facts) -> Ontology:
    """The axioms among the facts, with both hierarchies closed."""
    property_edges = pairs.union([facts.of(RDFS.subPropertyOf), _both_ways(facts.of(OWL.equivalentProperty))])
    property_hierarchy = facts.closure(facts.id(RDFS.subPropertyOf), property_edges)

    intersections = _intersections(facts)
    to_parts = _as_pairs([(part, concept) for concept, parts in intersections for part in parts])
    class_edges = pairs.union(
        [facts.of(RDFS.subClassOf), _both_ways(facts.of(OWL.equivalentClass)), to_parts]
    )

    restrictions = _restrictions(facts)
    # Most restrictions appear only as superclasses, and nothing follows from membership in those.
    premises = {*pairs.low(class_edges).tolist(), *pairs.high(to_parts).tolist()}
    premises.update(restriction.filler for restriction in restrictions)
    useful = [each for each in restrictions if each.concept in premises or facts.is_named(each.concept)]
    while True:
        class_hierarchy = facts.closure(facts.id(RDFS.subClassOf), class_edges)
        implied = _subsumptions(restrictions, useful, class_hierarchy, property_hierarchy, facts.top_classes)
        implied = pairs.without(implied, class_hierarchy)
        if not len(implied):
            break
        class_edges = pairs.merge(class_edges, implied)

    symmetric = pairs.lows_of(facts.of(RDF.type), facts.id(OWL.SymmetricProperty))
    inverses = pairs.union([_both_ways(facts.of(OWL.inverseOf)), pairs.pack(symmetric, symmetric)])
    return Ontology(
        superclasses=_links(class_edges),
        superproperties=_links(property_edges),
        inverses=_links(inverses),
        domains=_links(facts.of(RDFS.domain)),
        ranges=_links(facts.of(RDFS.range)),
        transitive=pairs.lows_of(facts.of(RDF.type), facts.id(OWL.TransitiveProperty)).tolist(),
        intersections=intersections,
        restrictions=useful,
        class_hierarchy=class_hierarchy,
        property_hierarchy=property_hierarchy,
    )


def _subsumptions(
    restrictions: list[Restriction],
    useful: list[Restriction],
    classes: Values,
    relations: Values,
    top: set[int],
) -> Values:
    """(∃q.D, ∃p.C) wherever p is at or below q and C is at or below D.

    This makes a research assistant, who works for some unnamed research group, an employee.
    """
    if not useful:
        return pairs.EMPTY
    by_filler = defaultdict(list)
    for restriction in useful:
        by_filler[restriction.filler].append(restriction)
    classes_above, relations_above = np.sort(pairs.flip(classes)), np.sort(pairs.flip(relations))
    found = []
    for concept, relation, filler in restrictions:
        wider_relations = {relation, *pairs.lows_of(relations_above, relation).tolist()}
        for wider_filler in {filler, *top, *pairs.lows_of(classes_above, filler).tolist()}:
            for wider in by_filler.get(wider_filler, ()):
                if wider.relation in wider_relations and wider.concept != concept:
                    found.append((wider.concept, concept))
    return _as_pairs(found)


def _restrictions(facts: Facts) -> list[Restriction]:
    relations = _links(facts.of(OWL.onProperty))
    return [
        Restriction(concept, relation, filler)
        for concept, fillers in _links(facts.of(OWL.someValuesFrom)).items()
        for relation in relations.get(concept, ())
        for filler in fillers
    ]


def _intersections(facts: Facts) -> list[Intersection]:
    definitions = _links(facts.of(OWL.intersectionOf))
    if not definitions:
        return []
    firsts, rests = (np.sort(pairs.flip(facts.of(predicate))) for predicate in (RDF.first, RDF.rest))
    found = []
    for concept, heads in definitions.items():
        for head in heads:
            # Everything is in a top class without being told so.
            if parts := _list_items(head, firsts, rests, facts.id(RDF.nil)) - facts.top_classes:
                found.append(Intersection(concept, tuple(sorted(parts))))
    return found


def _list_items(cell: int, firsts: Values, rests: Values, nil: int) -> set[int]:
    """The items of an RDF list; none if it forks, loops or breaks off, as a part would entail too much."""
    items, seen = set(), set()
    while cell != nil:
        first, rest = pairs.lows_of(firsts, cell), pairs.lows_of(rests, cell)
        if cell in seen or len(first) != 1 or len(rest) != 1:
            return set()
        seen.add(cell)
        items.add(int(first[0]))
        cell = int(rest[0])
    return items


def _links(edges: Values) -> Adjacency:
    """The objects of each subject."""
    links: Adjacency = {}
    for subject, target in zip(pairs.low(edges).tolist(), pairs.high(edges).tolist(), strict=True):
        links.setdefault(subject, []).append(target)
    return links


def _both_ways(edges: Values) -> Values:
    return np.concatenate([edges, pairs.flip(edges)])


def _as_pairs(rows: list[tuple[int, int]]) -> Values:
    return pairs.union([np.array([high << 32 | low for high, low in rows], np.int64)])
