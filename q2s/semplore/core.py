"""The parts of one Semplore index, opened together."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
from rdflib import RDF, URIRef

from q2s.semplore.dictionary import Dictionary
from q2s.semplore.model.patterns import Derived
from q2s.semplore.postings import PosIdx, PostingList
from q2s.semplore.quantities import Quantities
from q2s.semplore.text import TextIndex
from summarizer.arrays import NO_IDS, Arrays, Ids, Integers, tally
from summarizer.directory import keep


class Core:
    """Immutable, so any number of threads may read it."""

    #: Each derived class or relation that merges namesakes, with the one that does not.
    unmerged: Mapping[Any, Any] = {}

    def __init__(self, arrays: Arrays) -> None:
        self._arrays = arrays
        self.dictionary = Dictionary(arrays)
        self.postings = PosIdx(arrays)

    @cached_property
    def text(self) -> TextIndex:
        return TextIndex(self._arrays)

    def relation(self, iri: str, inverse: bool = False) -> PostingList:
        return self.postings.of(self.dictionary.find_key(f"<{iri}>"), inverse)

    def members(self, concept: URIRef) -> Ids:
        """A concept's posting list."""
        if (found := self.dictionary.find(concept)) is None:
            return NO_IDS
        if found not in self._members:
            self._members[found] = keep(self.relation(RDF.type, inverse=True).targets_of(found))
        return self._members[found]

    @property
    def derived(self) -> list[Derived]:
        """The derived relations and classes of this core."""
        return []

    def defined(self, iri: URIRef) -> URIRef:
        """An IRI with its definition, if it names a derived relation or class of this core."""
        return iri

    @cached_property
    def _members(self) -> dict[int, Ids]:
        return {}

    def quantities(self, iri: str | None) -> Quantities:
        """How the values of an attribute are read; for None, values of no attribute in particular."""
        if iri not in self._quantities:
            values = None if iri is None else self.relation(iri, inverse=True).sources
            is_derived = isinstance(iri, URIRef) and isinstance(self.defined(iri), Derived)
            self._quantities[iri] = Quantities(self.dictionary, values, reads_iris=is_derived)
        return self._quantities[iri]

    @cached_property
    def _quantities(self) -> dict[str | None, Quantities]:
        return {}

    def over_values(self, ids: Ids, iri: str, inverse: bool = False) -> tuple[Ids, Integers]:
        """Each target of `ids`, ascending, and how many of `ids` have it. Under `rdf:type` this is count(D, C)."""
        return tally(self.relation(iri, inverse).reached(ids))

    @cached_property
    def attributes(self) -> list[int]:
        """The predicates that have a literal among their objects."""
        valued = self.dictionary.are_literals(self.postings.least_objects())
        return list(map(int, self.postings.predicates[valued]))

    @cached_property
    def individuals(self) -> Ids:
        """Every IRI and blank node that is the subject or the object of a triple."""
        seen = np.zeros(len(self.dictionary), bool)
        for predicate in self.postings.predicates.tolist():
            seen[self.postings.of(predicate).sources] = True
            seen[self.postings.of(predicate, inverse=True).sources] = True
        ids = np.flatnonzero(seen).astype(np.int32)
        return ids[~self.dictionary.are_literals(ids)]
