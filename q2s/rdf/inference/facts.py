"""The working memory of inference: what is known so far, one set of pairs a predicate."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np
from rdflib import OWL, RDFS, URIRef

from q2s.errors import Q2SError
from q2s.rdf import pairs
from q2s.rdf.pairs import EMPTY, Values
from q2s.rdf.table import Ids, Triples

#: The most triples that the transitive closure of one property may add. A chain of 10,000 links comes just
#: under it. Reaching it takes about 1 GB; a higher limit would let a closure exhaust memory instead.
MAX_CLOSURE_TRIPLES = 50_000_000

#: Closing a hierarchy of classes or properties may add this many triples a link, or the floor if that is more.
#: Real ones add a few dozen, and a chain of 2,000 comes under the floor. The summary lists all of a class's
#: ancestors, so a hierarchy costs far more than another relation of its size.
MAX_ANCESTORS_A_LINK = 200
ANCESTORS_FLOOR = 2_000_000

#: The id of a term that the table lacks. No triple holds it.
ABSENT = -1

#: A NumPy array or a DataFrame's column. Code that uses only their operators serves both.
Column = Any


class Table(Protocol):
    """What inference needs of a `TripleTable`."""

    @property
    def triples(self) -> Triples: ...

    @property
    def literal_count(self) -> int: ...

    def key(self, term: int) -> str: ...

    def rank(self, key: str) -> int: ...

    def find(self, key: str) -> int | None: ...


class Terms(Protocol):
    """What inference needs of an index's dictionary."""

    def key(self, term: int, /) -> str: ...

    def rank(self, key: str, /) -> int: ...

    @property
    def find_key(self) -> Callable[[str], int | None]: ...


@dataclass(frozen=True)
class Part:
    """Some triples of a graph as a table, over all its terms. Ids beyond those pass for blank nodes."""

    terms: Terms
    triples: Triples

    @property
    def literal_count(self) -> int:
        return self.rank("<")

    def key(self, term: int) -> str:
        return self.terms.key(term)

    def rank(self, key: str) -> int:
        return self.terms.rank(key)

    def find(self, key: str) -> int | None:
        return self.terms.find_key(key)


class Facts:
    """Asserted and derived triples. `facts[predicate]` is a set of (object, subject) pairs.

    Objects come first because rules ask for the members of a class and for the subjects that point into one.
    A predicate is sorted when a rule first reads it, so those that no rule names cost next to nothing.
    """

    def __init__(self, table: Table) -> None:
        self._table = table
        self._asserted: dict[int, Values] = {}
        self._known: dict[int, Values] = {}
        self._ids: dict[URIRef, int] = {}
        self.first_iri, self._first_blank = table.literal_count, table.rank("_")
        self.top_classes = {self.id(OWL.Thing), self.id(RDFS.Resource)} - {ABSENT}

    @cached_property
    def _rows(self) -> dict[int, Ids]:
        return dict(pairs.rows_by_id(self._table.triples.predicates))

    def id(self, term: URIRef) -> int:
        if term not in self._ids:
            found = self._table.find(f"<{term}>")
            self._ids[term] = ABSENT if found is None else found
        return self._ids[term]

    def is_named(self, term: int) -> bool:
        return self.first_iri <= term < self._first_blank

    def are_named(self, terms: Column) -> Column:
        return (terms >= self.first_iri) & (terms < self._first_blank)

    def __getitem__(self, predicate: int) -> Values:
        if predicate not in self._known:
            rows = self._rows.pop(predicate, EMPTY)
            subjects, _, objects = self._table.triples
            asserted = pairs.union([pairs.pack(objects[rows], subjects[rows])])
            self._asserted[predicate] = self._known[predicate] = asserted
        return self._known[predicate]

    def of(self, term: URIRef) -> Values:
        return self[self.id(term)]

    def add(self, predicate: int, candidates: Values) -> Values:
        """Record a set of pairs, and return those that are new."""
        fresh = pairs.without(candidates, self[predicate])
        self._known[predicate] = pairs.merge(self[predicate], fresh)
        return fresh

    def closure(self, predicate: int, edges: Values) -> Values:
        """The transitive closure of `edges`, which belong to `predicate`."""
        limit = MAX_CLOSURE_TRIPLES
        if predicate in (self.id(RDFS.subClassOf), self.id(RDFS.subPropertyOf)):
            limit = min(limit, max(ANCESTORS_FLOOR, MAX_ANCESTORS_A_LINK * len(edges)))
        closed = pairs.transitive_closure(edges, limit)
        if closed is None:
            raise self.too_large(predicate, limit)
        return closed

    def too_large(self, predicate: int, limit: int | None = None) -> Q2SError:
        """The error for a closure that adds more than its limit, by default `MAX_CLOSURE_TRIPLES`."""
        return Q2SError(
            f"The transitive property {self._table.key(predicate)} would add more than "
            f"{limit or MAX_CLOSURE_TRIPLES:,} inferred triples. Build with --no-infer (infer=False in Python)."
        )

    def take_derived(self) -> Iterator[tuple[int, Values]]:
        """Each predicate with its pairs that are not asserted. Empties the memory as it goes."""
        for predicate in sorted(self._known):
            known, asserted = self._known.pop(predicate), self._asserted.pop(predicate)
            if len(known) > len(asserted):
                derived = np.ones(len(known), np.bool_)
                derived[np.searchsorted(known, asserted)] = False
                yield predicate, known[derived]
