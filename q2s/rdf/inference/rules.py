"""The rules on individuals, as data: each axiom of an ontology becomes a rule of one of a few forms.

`propagation` runs the forms in memory, and a build on Spark and an update bring it the premises. None of them
knows which axiom a rule came from, so a new rule of one of these forms is a new line in `rules_of`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import networkx as nx
from rdflib import SKOS, URIRef

from q2s.rdf.inference.facts import ABSENT, Facts
from q2s.rdf.inference.ontology import Adjacency, Intersection, Ontology, Restriction

_XL = "http://www.w3.org/2008/05/skos-xl#"

#: A predicate, and whether it is read from object to subject.
Step = tuple[int, bool]


class Chain(NamedTuple):
    """(x `first` y) and (y `second` z) give (x `result` z)."""

    first: int
    second: int
    result: int


class Implication(NamedTuple):
    """(x `source` y) gives (x `target` y), or if `inverse` (y `target` x)."""

    source: int
    target: int
    inverse: bool


class End(NamedTuple):
    """(x `relation` y) puts x in `concept`, or if `inverse` y."""

    relation: int
    inverse: bool
    concept: int


@dataclass(frozen=True)
class Rules:
    """Only `transitive`, `intersections` and `restrictions` have more than one premise."""

    implications: Sequence[Implication] = ()
    transitive: Sequence[int] = ()
    ends: Sequence[End] = ()
    #: For each class, those that take all its members.
    inclusions: Adjacency = field(default_factory=dict)
    intersections: Sequence[Intersection] = ()
    restrictions: Sequence[Restriction] = ()

    @cached_property
    def relations(self) -> set[int]:
        """The predicates of the rules' premises, class membership aside."""
        return {
            *(each.source for each in self.implications),
            *self.transitive,
            *(each.relation for each in self.ends),
            *(each.relation for each in self.restrictions),
        }

    def fed_by(self, predicate: int) -> set[Step]:
        """The relations that hold every pair of a predicate, itself among them."""
        start = (predicate, False)
        return {start, *(nx.descendants(self._flow, start) if start in self._flow else ())}

    def feeders(self, predicate: int) -> set[Step]:
        """The relations whose every pair a predicate holds, itself among them."""
        start = (predicate, False)
        return {start, *(nx.ancestors(self._flow, start) if start in self._flow else ())}

    @cached_property
    def _flow(self) -> "nx.DiGraph[Step]":
        return nx.DiGraph(
            [
                ((source, way), (target, way != inverse))
                for source, target, inverse in self.implications
                for way in (False, True)
            ]
        )


def rules_of(ontology: Ontology, top_classes: set[int]) -> Rules:
    """The rules that some axioms make, named as in the OWL 2 RL profile."""
    of_anything = [each for each in ontology.restrictions if each.filler in top_classes]
    return Rules(
        implications=[
            *(Implication(p, q, False) for p, q in links(ontology.superproperties)),  # prp-spo1, prp-eqp1/2
            *(Implication(p, q, True) for p, q in links(ontology.inverses)),  # prp-inv1/2, prp-symp
        ],
        transitive=ontology.transitive,  # prp-trp
        ends=[
            *(End(p, False, concept) for p, concept in links(ontology.domains)),  # prp-dom
            *(End(p, True, concept) for p, concept in links(ontology.ranges)),  # prp-rng
            *(End(each.relation, False, each.concept) for each in of_anything),  # cls-svf2
        ],
        inclusions=ontology.superclasses,  # cax-sco, cax-eqc1/2, cls-int2
        intersections=ontology.intersections,  # cls-int1
        restrictions=[each for each in ontology.restrictions if each.filler not in top_classes],  # cls-svf1
    )


def label_chains(facts: Facts) -> list[Chain]:
    """The literal forms of a resource's SKOS-XL labels are its plain SKOS labels (SKOS, S55 to S57)."""
    chains = (
        Chain(facts.id(URIRef(_XL + name)), facts.id(URIRef(f"{_XL}literalForm")), facts.id(SKOS[name]))
        for name in ("prefLabel", "altLabel", "hiddenLabel")
    )
    return [chain for chain in chains if ABSENT not in chain]


def links(targets: Adjacency) -> list[tuple[int, int]]:
    """Each source with each of its targets."""
    return [(source, target) for source, some in targets.items() for target in some]
