"""A set of C-Nodes, and what their individuals have between them."""

from collections.abc import Iterable
from functools import cached_property, reduce
from operator import or_
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from rdflib import URIRef

from q2s.index.snapshot import Index
from q2s.semplore.model.paths import Step
from q2s.semplore.model.patterns import Chain, Either, Only, Repeat, Where, Without, pattern_of
from summarizer.arrays import Flags, Ids, Integers, Ragged
from summarizer.rack import OWN_NAME

#: The share of an attribute's values that makes it one of numbers or dates. Many a quantity looks like a year.
_MOST, _NEARLY_ALL = 0.6, 0.9
#: Values with more words than this on average are not looked at for numbers and dates.
_MOST_WORDS = 10
_COLUMNS = ("count", "numbers", "dates", "years", "words")


def _stored(attribute: URIRef) -> URIRef:
    """The attribute that a shortcut ends in, whose values can be sampled without walking the shortcut."""
    way: object = pattern_of(Step(attribute))
    while isinstance(way, Chain | Either | Repeat | Without):
        parts = way.parts if isinstance(way, Chain | Either) else (way.part,)
        way = [each for each in parts if not isinstance(each, Where | Only)][-isinstance(way, Chain)]
    return _stored(way.relation) if isinstance(way, Step) else attribute


class Attribute(NamedTuple):
    """What an attribute's values are like, over some C-Nodes."""

    total: int
    numbers: int
    dates: int
    years: int
    words: int

    @classmethod
    def read(cls, index: Index, predicate: int, counts: Iterable[int]) -> "Attribute":
        """From the summary's counts, which know only plain numbers and ISO days, and from the values themselves."""
        total, numbers, dates, years, words = counts
        odd = total - numbers - dates
        if predicate == OWN_NAME or words > _MOST_WORDS * total or not (odd or numbers > years):
            return cls(total, numbers, dates, years, words)
        shares = index.core.quantities(_stored(index.iri(predicate))).shares
        years = numbers if shares.are_years else years
        return cls(
            total, numbers + round(odd * shares.numbers), dates + round(odd * shares.dates), years, words
        )

    @classmethod
    def of(cls, index: Index, predicate: int, a_edges: NDArray[np.void]) -> "Attribute":
        """Over some of the attribute's A-Edges."""
        return cls.read(index, predicate, (int(a_edges[column].sum()) for column in _COLUMNS))

    @property
    def is_number(self) -> bool:
        return self.numbers > _MOST * self.total and not self.is_date

    @property
    def is_date(self) -> bool:
        """Years among dates are dates too, however few the dates are."""
        return self.dates > 0 and self.dates + self.years > _MOST * self.total

    @property
    def is_year(self) -> bool:
        return self.years > _NEARLY_ALL * self.total and not self.dates

    @property
    def is_long_text(self) -> bool:
        return self.words > 12 * self.total


def as_bits(flags: Flags) -> int:
    """Flags as one integer, the first in its lowest bit. Python joins these far sooner than NumPy would."""
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


def bits_at(positions: Integers, count: int) -> int:
    flags = np.zeros(count, bool)
    flags[positions] = True
    return as_bits(flags)


def as_flags(bits: int, count: int) -> Flags:
    packed = np.frombuffer(bits.to_bytes(count + 7 >> 3, "little"), np.uint8)
    return np.unpackbits(packed, count=count, bitorder="little").view(bool)


class NodeTables:
    """The summary by C-Node, in the form that places read."""

    def __init__(self, index: Index, ports: Ragged, asserted: Flags, port_count: int) -> None:
        self.index, rack = index, index.rack
        self.rack, count, predicates = rack, len(rack.c_nodes), rack.a_edges["predicate"]
        #: For each C-Node its ports, and for each of those whether a triple there is asserted.
        self.ports, self._asserted, self.port_count = ports, asserted, port_count
        self._port_bits: list[int | None] = [None] * count
        self.a_edges = Ragged.from_sorted(
            rack.a_edges["node"], np.arange(len(predicates), dtype=np.int32), count
        )
        self.links: Flags = np.array(rack.c_nodes["link"])
        self.families: Ids = np.array(rack.c_nodes["family"])
        self.link_bits, self.family_of = as_bits(self.links), self.families.tolist()
        #: The C-Nodes of each family.
        self.family_bits = dict.fromkeys(self.family_of, 0)
        for node, family in enumerate(self.family_of):
            self.family_bits[family] |= 1 << node

    def port_bits(self, node: int) -> int:
        """A C-Node's ports, and above them its asserted ones."""
        if (bits := self._port_bits[node]) is None:
            first, last = self.ports.starts[node : node + 2]
            ports = self.ports.values[first:last]
            both = np.concatenate([ports, ports[self._asserted[first:last]] + self.port_count])
            bits = self._port_bits[node] = bits_at(both, 2 * self.port_count)
        return bits


class Place:
    """Where a set of individuals stands in the summary. Most are only compared, so the rest waits."""

    def __init__(self, tables: NodeTables, bits: int) -> None:
        #: The C-Nodes as a bit mask.
        self._tables, self.bits = tables, bits
        self.is_link = bool(bits) and not bits & ~tables.link_bits
        self.families: list[int] = []
        while bits:
            self.families.append(tables.family_of[bits.bit_length() - 1])
            bits &= ~tables.family_bits[self.families[-1]]

    @cached_property
    def nodes(self) -> Ids:
        return as_flags(self.bits, len(self._tables.links)).nonzero()[0].astype(np.int32)

    @cached_property
    def _port_flags(self) -> tuple[Flags, Flags]:
        count = self._tables.port_count
        flags = as_flags(reduce(or_, map(self._tables.port_bits, self.nodes.tolist()), 0), 2 * count)
        return flags[:count], flags[count:]

    @property
    def ports(self) -> Flags:
        """For each port, whether it leads on from here."""
        return self._port_flags[0]

    @property
    def asserted(self) -> Flags:
        """The same by asserted triples alone."""
        return self._port_flags[1]

    @cached_property
    def exits(self) -> Integers:
        """The ports that may be followed without being asked to: those of asserted relations."""
        return self.asserted.nonzero()[0]

    @cached_property
    def attributes(self) -> dict[int, Attribute]:
        edges = self._tables.rack.a_edges[self._tables.a_edges.gather(self.nodes)[0]]
        predicates, which = np.unique(edges["predicate"], return_inverse=True)
        totals = (np.bincount(which, edges[column]).astype(np.int64).tolist() for column in _COLUMNS)
        return {
            predicate: Attribute.read(self._tables.index, predicate, counts)
            for predicate, *counts in zip(predicates.tolist(), *totals, strict=True)
        }

    @cached_property
    def size(self) -> int:
        """How many individuals stand here; at least 1."""
        return max(int(self._tables.rack.c_nodes["count"][self.nodes].sum()), 1)

    @cached_property
    def breadth(self) -> float:
        """How many ports and attributes a C-Node here has, on average."""
        tables, nodes = self._tables, self.nodes
        return float((tables.ports.lengths(nodes) + tables.a_edges.lengths(nodes)).sum() / max(len(nodes), 1))
