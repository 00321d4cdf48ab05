"""What the summarizer needs to know of a graph. The caller supplies it, from whatever store it has."""

from typing import Literal, NamedTuple, Protocol

import numpy as np

from summarizer.arrays import Flags, Floats, Ids, Integers, pack, tally, unpack


class Pairs(NamedTuple):
    """The triples of one predicate, ascending by subject and then object."""

    subjects: Ids
    objects: Ids
    asserted: Flags

    def where(self, keep: Flags) -> "Pairs":
        return self if keep.all() else Pairs(self.subjects[keep], self.objects[keep], self.asserted[keep])


class KindPairs(NamedTuple):
    """How many triples of one predicate lead from an individual of one kind to one of another. Rows add up."""

    source_kinds: Ids
    target_kinds: Ids
    asserted: Flags
    counts: Integers

    @classmethod
    def of(cls, pairs: Pairs, kinds: Ids) -> "KindPairs":
        """From the triples themselves. A term that is no individual has a negative kind."""
        ends = Pairs(kinds[pairs.subjects], kinds[pairs.objects], pairs.asserted)
        sources, targets, asserted = ends.where((ends.subjects | ends.objects) >= 0)
        keys, counts = tally(pack(sources, 2 * targets.astype(np.int32) + asserted))
        sources, flagged = unpack(keys)
        return cls(sources, flagged >> 1, flagged & 1 == 1, counts)


class Relations(Protocol):
    """Some triples, and what is known of their values."""

    def pairs(self, predicate: int | None) -> Pairs:
        """A predicate's triples; none for None."""

    def are_literals(self, ids: Ids) -> Flags: ...

    def ordinals(self, ids: Ids, scale: Literal["number", "date"]) -> Floats:
        """Each term's value on the scale, or NaN."""


class IdGraph(Relations, Protocol):
    """An RDF graph over the ids 0 to `terms` - 1."""

    @property
    def terms(self) -> int: ...

    @property
    def predicates(self) -> list[int]: ...

    def links(self, predicate: int, kinds: Ids) -> KindPairs:
        """A predicate's triples between individuals, counted by the kinds of their ends."""

    def objects(self, subject: int, predicate: int | None) -> Ids: ...

    def find(self, iri: str) -> int | None: ...

    def text(self, term: int) -> str:
        """A literal's lexical form, or an IRI."""

    def language(self, term: int) -> str: ...

    def are_blank(self, ids: Ids) -> Flags: ...
