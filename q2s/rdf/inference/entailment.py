"""Which triples does a graph entail? RDFS and the part of OWL 2 RL that tells what an individual is."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, Protocol

import numpy as np
from rdflib import RDF, RDFS, URIRef

from q2s.rdf import pairs
from q2s.rdf.inference.facts import ABSENT, Column, Facts, Table
from q2s.rdf.inference.ontology import AXIOM_CLASSES, AXIOM_PREDICATES, axiom_count, read_ontology
from q2s.rdf.inference.propagation import add_types, class_members, close_properties, follow_chains
from q2s.rdf.inference.rules import Chain, Rules, label_chains, rules_of
from q2s.rdf.pairs import Values
from q2s.rdf.table import Triples

#: Properties that are taken to be subproperties of a standard one, though no data says so.
CONVENTIONS = {
    "http://www.wikidata.org/prop/direct/P31": RDF.type,
    "http://www.wikidata.org/prop/direct/P279": RDFS.subClassOf,
}


class Reasoner(Protocol):
    """What is known of a graph, wherever it is held, and the running of rules on it."""

    def axioms(self) -> Facts:
        """Known triples that include all those which state the ontology."""

    def size(self, predicate: int) -> int:
        """The number of a predicate's known triples."""

    def add(self, predicate: int, candidates: Values) -> None:
        """Record a set of (object, subject) pairs."""

    def follow(self, chains: Sequence[Chain]) -> None:
        """Apply each chain once."""

    def apply(self, rules: Rules) -> None:
        """Close the properties under the rules, and then the types."""


class InMemory(NamedTuple):
    """The reasoner of a local build."""

    facts: Facts

    def axioms(self) -> Facts:
        return self.facts

    def size(self, predicate: int) -> int:
        return len(self.facts[predicate])

    def add(self, predicate: int, candidates: Values) -> None:
        self.facts.add(predicate, candidates)

    def follow(self, chains: Sequence[Chain]) -> None:
        follow_chains(self.facts, chains)

    def apply(self, rules: Rules) -> None:
        close_properties(self.facts, rules)
        add_types(self.facts, class_members(self.facts, rules))


def infer(table: Table) -> Triples:
    """The distinct triples that `table` entails but does not assert, by predicate, object and subject.

    The least fixpoint of these rules, named as in the OWL 2 RL profile:

    - properties: prp-spo1, prp-eqp1/2, prp-inv1/2, prp-symp, prp-trp;
    - types: prp-dom, prp-rng, cax-sco, cax-eqc1/2, cls-int1/2, cls-svf1/2;
    - hierarchies: scm-sco, scm-eqc1, scm-int, scm-svf1/2, scm-spo, scm-eqp1.

    Before these, asserted SKOS-XL labels give plain SKOS labels.

    Left out of the result are literal subjects; blank nodes as predicates, as types or in a hierarchy;
    owl:Thing and rdfs:Resource as types or superclasses; and a class or property below itself. An
    intersection with a malformed list is ignored. Raises Q2SError where the closure of one property would
    pass its limit in `facts`.

    Hierarchies, properties and types are closed in that order, and one round settles an ordinary graph. More
    follow only where a conclusion is itself an axiom, or rdf:type has axioms of its own. A round takes
    O(n log n) for the n triples read and derived, repeats included, plus a few array calls for each axiom.
    """
    if not _may_entail(facts := Facts(table)):
        return as_triples([])
    saturate(InMemory(facts))
    derived = as_triples(facts.take_derived())
    return derived.where(reportable(facts, *derived))


def saturate(reasoner: Reasoner) -> Rules:
    """Make the reasoner know all that follows, and return the rules that its axioms make."""
    axioms = reasoner.axioms()
    rdf_type, subclass, subproperty = map(axioms.id, (RDF.type, RDFS.subClassOf, RDFS.subPropertyOf))
    for iri, standard in CONVENTIONS.items():
        if (own := axioms.id(URIRef(iri))) != ABSENT:
            reasoner.add(subproperty, pairs.pack(axioms.id(standard), np.array([own], np.int32)))
    reasoner.follow(label_chains(axioms))
    while True:
        ontology = read_ontology(reasoner.axioms())
        reasoner.add(subclass, _proper(axioms, ontology.class_hierarchy))
        reasoner.add(subproperty, _proper(axioms, ontology.property_hierarchy))
        rules = rules_of(ontology, axioms.top_classes)
        # The triples of rdf:type come last in a round, so rules that read them need another.
        late = {rdf_type} & rules.relations
        before = axiom_count(reasoner.axioms()), *map(reasoner.size, late)
        reasoner.apply(rules)
        if (axiom_count(reasoner.axioms()), *map(reasoner.size, late)) == before:
            return rules


def reportable(facts: Facts, s: Column, p: Column, o: Column) -> Column:
    """Which derived triples an index keeps.

    Rules keep literal subjects until here, since the range of an inverse property follows through them.
    """
    rdf_type, subclass, subproperty = map(facts.id, (RDF.type, RDFS.subClassOf, RDFS.subPropertyOf))
    is_class = facts.are_named(o)
    for top in facts.top_classes:
        is_class = is_class & (o != top)
    return (
        facts.are_named(p)
        & (s >= facts.first_iri)
        & (((p != rdf_type) & (p != subclass)) | is_class)
        & (((p != subclass) & (p != subproperty)) | _are_proper(facts, s, o))
    )


def _may_entail(facts: Facts) -> bool:
    if label_chains(facts) or any(facts.id(URIRef(iri)) != ABSENT for iri in (*AXIOM_CLASSES, *CONVENTIONS)):
        return True
    return any(facts.id(each) != ABSENT and len(facts.of(each)) for each in AXIOM_PREDICATES)


def _are_proper(facts: Facts, below: Column, above: Column) -> Column:
    """Which pairs are of two different named terms."""
    return (above != below) & facts.are_named(above) & facts.are_named(below)


def _proper(facts: Facts, hierarchy: Values) -> Values:
    proper: Values = hierarchy[_are_proper(facts, pairs.low(hierarchy), pairs.high(hierarchy))]
    return proper


def as_triples(some: Iterable[tuple[int, Values]]) -> Triples:
    """The triples of some predicates, each given with (object, subject) pairs."""
    relations = list(some)
    size = sum(len(derived) for _, derived in relations)
    triples = Triples(*(np.empty(size, np.int32) for _ in Triples._fields))
    start = 0
    for predicate, derived in relations:
        rows = slice(start, start + len(derived))
        triples.subjects[rows] = pairs.low(derived)
        triples.predicates[rows] = predicate
        triples.objects[rows] = pairs.high(derived)
        start = rows.stop
    return triples
