"""A graph in memory as columns of integer ids: what the reader gives and the index writer takes."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from rdflib import RDF, RDFS, SKOS

from q2s.spill.scratch import Scratch
from q2s.spill.threads import batched, drained

Ids = NDArray[np.int32]

#: Inference may state these although the data never does, so every table has ids for them.
RESERVED_KEYS = tuple(
    f"<{iri}>"
    for iri in (
        RDF.type,
        RDFS.subClassOf,
        RDFS.subPropertyOf,
        SKOS.prefLabel,
        SKOS.altLabel,
        SKOS.hiddenLabel,
    )
)


class Triples(NamedTuple):
    """Three columns of equal length."""

    subjects: Ids
    predicates: Ids
    objects: Ids

    def where(self, rows: NDArray[Any] | slice) -> "Triples":
        """Some rows: a slice, positions or flags."""
        if not isinstance(rows, slice) and rows.dtype == bool:
            rows = slice(None) if rows.all() else rows.nonzero()[0]
        return Triples(*(each[rows] if isinstance(rows, slice) else each.take(rows) for each in self))

    def under(self, predicate: int) -> "Triples":
        """The same pairs with another predicate."""
        return self._replace(predicates=np.full_like(self.predicates, predicate))

    def slices(self, rows: int) -> Iterator["Triples"]:
        return (self.where(slice(first, first + rows)) for first in range(0, len(self.subjects), rows))


NO_TRIPLES = Triples(*np.empty((3, 0), np.int32))


class KeptTriples:
    """Triples for later."""

    def __init__(self, triples: Triples, scratch: Scratch) -> None:
        self._columns = [scratch.keep(column) for column in triples]

    def __len__(self) -> int:
        return int(self._columns[0].shape[0])

    def load(self) -> Triples:
        return Triples(*(column.load() for column in self._columns))


def all_of(parts: Sequence[Triples]) -> Triples:
    return (
        parts[0] if len(parts) == 1 else Triples(*map(np.concatenate, zip(NO_TRIPLES, *parts, strict=True)))
    )


def in_shares(parts: Iterable[Triples], rows: int) -> Iterator[Triples]:
    """The same triples, at most so many at a time, in few shares."""
    slices = (each for part in parts for each in part.slices(rows))
    return (all_of(list(drained(batch))) for batch in batched(slices, lambda each: len(each.subjects), rows))


@dataclass(frozen=True)
class TripleTable:
    """Triples and their terms.

    `keys` is a `large_string` array of distinct term keys in the order of their UTF-8 bytes, and a term's id
    is its position. So literals come first, then IRIs, then blank nodes, and ids do not depend on the order
    of the input. `triples` are in no order and may repeat.
    """

    keys: pa.Array
    triples: Triples

    def key(self, term: int) -> str:
        return str(self.keys[term].as_py())

    def rank(self, key: str) -> int:
        """How many keys sort before this one."""
        return bisect_left(self.keys, key, key=lambda scalar: scalar.as_py())

    def find(self, key: str) -> int | None:
        """The id of a key."""
        at = self.rank(key)
        return at if at < len(self.keys) and self.keys[at].as_py() == key else None

    @property
    def literal_count(self) -> int:
        """Ids below this are literals."""
        return self.rank("<")


def keys_alone(keys: pa.Array) -> TripleTable:
    """Some sorted keys as a table without triples."""
    return TripleTable(keys.cast(pa.large_string()), NO_TRIPLES)
