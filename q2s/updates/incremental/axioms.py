"""The base's ontology, which no delta changes, and the rules that it makes."""

import numpy as np
from rdflib import RDF, URIRef

from q2s.rdf import pairs
from q2s.rdf.inference.entailment import InMemory, saturate
from q2s.rdf.inference.facts import ABSENT, Facts, Part
from q2s.rdf.inference.ontology import AXIOM_CLASSES, stating_predicates
from q2s.rdf.inference.rules import label_chains
from q2s.rdf.pairs import EMPTY, Values
from q2s.rdf.table import Triples
from q2s.semplore.dictionary import Dictionary
from q2s.semplore.postings import PosIdx


class Axioms:
    def __init__(self, dictionary: Dictionary, postings: PosIdx) -> None:
        self._dictionary = dictionary
        self.type = self.id(RDF.type)
        self.chains = label_chains(self.facts([]))
        stating = stating_predicates(self.facts([]))
        members = postings.of(self.type, inverse=True)
        parts = [
            (self.type, pairs.pack(members.targets_of(concept), np.array([concept])))
            for concept in map(self.id, AXIOM_CLASSES)
        ]
        #: The predicates whose triples are axioms, or give some.
        self.predicates: set[int] = set()
        while fresh := stating - self.predicates:
            self.predicates |= fresh
            parts += [
                (each, pairs.pack(*postings.of(each).pairs())[postings.asserted(each)]) for each in fresh
            ]
            self.rules = saturate(InMemory(self.facts(parts)))
            stating = {source for each in stating for source, _ in self.rules.feeders(each)}

    def id(self, iri: URIRef) -> int:
        found = self._dictionary.find(iri)
        return ABSENT if found is None else found

    def facts(self, parts: list[tuple[int, Values]]) -> Facts:
        """A working memory that takes some predicates' (subject, object) pairs as asserted.

        Added terms pass for blank nodes in it, which only a class or property would notice.
        """
        keys = np.concatenate([EMPTY, *(each for _, each in parts)])
        predicates = np.repeat([at for at, _ in parts], [len(each) for _, each in parts])
        columns = (each.astype(np.int32) for each in (pairs.high(keys), predicates, pairs.low(keys)))
        return Facts(Part(self._dictionary, Triples(*columns)))
