"""The summary as the default search walks it: where a set of individuals stands, and which ways lead on."""

import re
from bisect import bisect_left
from functools import cached_property, lru_cache, partial, reduce
from operator import or_

import numpy as np
from numpy.typing import NDArray

from q2s.index.snapshot import Index
from q2s.semplore.model.query import Step
from q2s.semplore.vocabulary import DOCUMENT
from q2s.view.places import Attribute, NodeTables, Place, as_bits, bits_at
from summarizer.arrays import NO_IDS, Flags, Floats, Ids, Integers, Ragged, distinct, locate, without_repeats
from summarizer.rack import UNTYPED

#: No word is looked for further away than this many relations.
_HORIZON = 4
#: A summary with more ports at its C-Nodes than this joins nearly all to all: distances in it say nothing.
_DENSE = 30_000
#: Where a place has more ports than this, a few individuals are first asked which of them they have.
_MANY_PORTS, _FEW_IDS = 48, 16
#: The C-Nodes of fewer kinds than this are joined one kind at a time.
_FEW_KINDS = 64
#: Where a class with more members than this stands is read from the summary, and not from the members.
_MANY_MEMBERS = 50_000
_CACHED = 1 << 12
_BOOLEAN = re.compile(r'"(?:(true|yes)|false|no)".*|"(?:(1)|0)".*#boolean>')


def _present(kinds: Integers) -> Integers:
    """The distinct ones. Those of a set mostly lie close together, and then fit the bits of a word."""
    low, high = int(kinds.min()), int(kinds.max())
    if high - low >= 32:
        return distinct(without_repeats(kinds))
    bits = 1 | 1 << high - low
    if high - low > 1:
        bits = int(np.bitwise_or.reduce(np.uint32(1) << (kinds - low).astype(np.uint32)))
    return np.array([low + at for at in range(high - low + 1) if bits >> at & 1])


class Routes:
    """A *port* is a relation in one direction, numbered so that `port ^ 1` is the way back."""

    def __init__(self, index: Index) -> None:
        self._index, rack = index, index.rack
        self._rack, table = rack, rack.ports
        self._predicates = distinct(table["predicate"])
        #: The relation of each pair of ports.
        self.relations: list[tuple[int, ...]] = [(each,) for each in self._predicates.tolist()]
        nodes, asserted = table["node"].astype(np.int32), table["asserted"] > 0
        ports = (2 * self._predicates.searchsorted(table["predicate"]) + table["inverse"]).astype(np.int32)
        by_node, by_port, count = (
            nodes.argsort(kind="stable"),
            ports.argsort(kind="stable"),
            2 * len(self.relations),
        )
        self._ports_at = Ragged.from_sorted(nodes[by_node], ports[by_node], len(rack.c_nodes))
        self._nodes_with = Ragged.from_sorted(ports[by_port], nodes[by_port], count)
        self._tables = NodeTables(index, self._ports_at, asserted[by_node] > 0, count)
        self._is_dense = len(ports) > _DENSE
        self.ports_of = {each: [2 * at, 2 * at + 1] for at, (each,) in enumerate(self.relations)}
        #: The ports from link nodes to those who hold them.
        self.to_holders = [self.ports_of[each][back] for each, back in index.holders if each in self.ports_of]
        #: Those from a class to all below it, and those of relations that also lead up a hierarchy.
        self.to_kinds = [self.ports_of[each][1] for each in index.kind_of if each in self.ports_of]
        self.widened = {port for each in rack.widened for port in self.ports_of.get(each, ())}
        #: For each port, whether it may lead into a link node that no shortcut leads across.
        self.may_enter_link: Flags = (
            np.bincount(ports[np.isin(nodes, rack.unbridged)] ^ 1, minlength=count) > 0
        )
        #: The same, or out of one.
        self.touches_link: Flags = self.may_enter_link.reshape(-1, 2).any(1).repeat(2)
        #: The C-Nodes that stand for a class, as a bit mask.
        self.typed = as_bits(rack.c_nodes["class"] != UNTYPED)
        #: The C-Node of documents as a bit mask; none if there are none.
        self.documents = as_bits(rack.c_nodes["class"] == index.core.dictionary.find(DOCUMENT))
        # Equal sets of C-Nodes are one place, so that what was worked out for it is kept.
        self.with_bits = lru_cache(_CACHED)(partial(Place, self._tables))
        self._kind_bits = lru_cache(4 * _CACHED)(self._find_kind_bits)
        self.reach = lru_cache(_CACHED)(self._reach)
        self.everywhere = self._at(np.arange(len(rack.c_nodes), dtype=np.int32))
        self.steps, self.beyond = lru_cache(_CACHED)(self._steps), lru_cache(_CACHED)(self._beyond)
        self.of_class, self.of_attribute = (
            lru_cache(_CACHED)(self._of_class),
            lru_cache(_CACHED)(self._of_attribute),
        )
        self.spread = lru_cache(_CACHED)(self._spread)
        self.with_property = lru_cache(_CACHED)(self._with_property)
        self._class_families = lru_cache(_CACHED)(self._find_class_families)
        self._a_predicates = np.ascontiguousarray(rack.a_edges["predicate"])
        self.values_of, self.fan_out = lru_cache(_CACHED)(self._values_of), lru_cache(_CACHED)(self._fan_out)

    def _steps(self, port: int) -> list[Step]:
        return [Step(self._index.iri(each), bool(port & 1)) for each in self.relations[port >> 1]]

    def _fan_out(self, port: int) -> tuple[float, int]:
        """A port's triples for each individual that has it, and in all."""
        relation = self.relations[port >> 1][0]
        postings = self._index.core.postings.of(self._rack.counted_as.get(relation, relation), bool(port & 1))
        return postings.size / max(len(postings.sources), 1), postings.size

    def _spread(self, step: Step) -> tuple[float, int]:
        """`fan_out` for any step, along an attribute too."""
        relation = self._index.core.dictionary.find(step.relation)
        if relation in self.ports_of:
            return self.fan_out(self.ports_of[relation][step.inverse])
        postings = self._index.core.relation(*step)
        return postings.size / max(len(postings.sources), 1), postings.size

    def _at(self, nodes: Ids) -> Place:
        return self.with_bits(bits_at(nodes, len(self._rack.c_nodes)))

    def _find_kind_bits(self, kind: int) -> int:
        return sum(1 << node for node in self._rack.kind_nodes.row(kind).tolist()) if kind >= 0 else 0

    def place(self, ids: Ids) -> Place:
        """Where some terms stand, or in a dense summary may stand. Those that are not individuals stand nowhere."""
        if not self._is_dense or len(ids) < _FEW_KINDS:
            return self._exactly(ids)
        # So many individuals have nearly every port of their families, which are far quicker to find.
        families = np.bincount(self._kind_families.take(self._rack.kinds.take(ids)) + 1)[1:].nonzero()[0]
        return self.with_bits(sum(map(self._tables.family_bits.__getitem__, families.tolist())))

    def _exactly(self, ids: Ids) -> Place:
        return self._of_kinds(self._rack.kinds.take(ids))

    def _of_kinds(self, kinds: Integers) -> Place:
        if len(kinds) >= _FEW_KINDS:
            kinds = _present(kinds)
        if len(kinds) >= _FEW_KINDS:
            return self._at(self._rack.kind_nodes.gather(kinds[kinds >= 0])[0])
        return self.with_bits(reduce(or_, map(self._kind_bits, set(kinds.tolist())), 0))

    def _beyond(self, port: int) -> Place:
        """Everywhere that a port may lead."""
        return self._at(self._nodes_with.row(port ^ 1))

    def _of_class(self, concept: int) -> Place:
        members, classes = self._index.core.members(self._index.iri(concept)), self._rack.kind_classes
        if len(members) > len(classes.values) + _MANY_MEMBERS and len(
            at := np.flatnonzero(classes.values == concept)
        ):
            return self._of_kinds(classes.starts.searchsorted(at, "right") - 1)
        return self._exactly(members)

    def _find_class_families(self, concept: int) -> set[int]:
        return set(self.place(self._index.core.members(self._index.iri(concept))).families)

    def _a_edges_of(self, predicate: int) -> NDArray[np.void]:
        return np.compress(self._a_predicates == predicate, self._rack.a_edges)

    def _of_attribute(self, predicate: int) -> Place:
        return self._at(self._a_edges_of(predicate)["node"])

    def _with_property(self, predicate: int) -> Ids:
        """The C-Nodes at either end of a relation, or with an attribute; some more than once."""
        ends = map(self._nodes_with.row, self.ports_of.get(predicate, ()))
        return np.concatenate([self.of_attribute(predicate).nodes, *ends])

    def _values_of(self, predicate: int) -> Attribute:
        """What an attribute's values are like over the whole graph."""
        return Attribute.of(self._index, predicate, self._a_edges_of(predicate))

    def _r_edges_of(self, predicate: int) -> NDArray[np.void]:
        edges = self._rack.r_edges
        first, last = (bisect_left(edges["predicate"], each) for each in (predicate, predicate + 1))
        return edges[first:last]

    def _reach(self, origin: Place, port: int, target: Place) -> float:
        """The triples from one place to another through a port, for each individual at the far end."""
        edges = self._r_edges_of(self.relations[port >> 1][0])
        if not 0 < len(edges) <= _DENSE:
            return 1.0
        here, there = ("target", "source") if port & 1 else ("source", "target")
        kept = locate(edges[here], origin.nodes)[1] & locate(edges[there], target.nodes)[1]
        return (
            float(edges["count"][kept].sum() / self._rack.c_nodes["count"][target.nodes].sum())
            if kept.any()
            else 1.0
        )

    def truths(self, attribute: int) -> Ids:
        """If an attribute only says yes or no, its values that say yes."""
        core = self._index.core
        values = (
            core.postings.of(attribute, inverse=True).sources if self.values_of(attribute).total else NO_IDS
        )
        keys = [core.dictionary.key(each).lower() for each in values[:5].tolist()]
        answers = [_BOOLEAN.fullmatch(key) for key in keys]
        return (
            values[[bool(each and (each[1] or each[2])) for each in answers]]
            if 0 < len(values) < 5 and all(answers)
            else NO_IDS
        )

    @cached_property
    def labelled(self) -> int:
        """The C-Nodes at which some individual has a label, as a bit mask."""
        edges = self._rack.a_edges
        nodes = edges["node"][np.isin(self._a_predicates, list(self._rack.schema.labels))]
        return bits_at(nodes, len(self._rack.c_nodes))

    @cached_property
    def timed(self) -> dict[int, int]:
        """The attributes that hold times for some class, each with how many of those are full dates."""
        a_edges, timed = self._rack.a_edges, {}
        # Only an attribute with some time at all is looked at class by class.
        likely = [each for each, values in self.everywhere.attributes.items() if values.dates or values.years]
        rows = a_edges[np.isin(a_edges["predicate"], likely)]
        for at, predicate in enumerate(rows["predicate"].tolist()):
            values = Attribute.of(self._index, predicate, rows[at : at + 1])
            if values.is_date or values.is_year:
                timed[predicate] = values.dates
        return timed

    def nodes_with(self, port: int) -> Ids:
        return self._nodes_with.row(port)

    def exits(self, ids: Ids, place: Place) -> Integers:
        """A place's exits, without those that a few individuals there lack. That may be the very array."""
        ports = place.exits
        if len(ports) <= _MANY_PORTS or len(ids) > _FEW_IDS:
            return ports
        had = np.zeros(len(place.ports), bool)
        for inverse in (0, 1):
            predicates = self._predicates[ports[ports & 1 == inverse] >> 1]
            found = predicates[self._index.core.postings.listing(ids, predicates, bool(inverse))]
            had[2 * self._predicates.searchsorted(found) + inverse] = True
        return ports.compress(had[ports])

    @cached_property
    def _kind_families(self) -> Ids:
        """Each kind's family, or -1 for one without a class; and last a -1 for the terms that are no individuals."""
        nodes = self._rack.kind_nodes
        firsts = nodes.values.take(nodes.starts[:-1], mode="clip") if len(nodes.values) else NO_IDS
        typed = self._rack.c_nodes["class"].take(firsts) != UNTYPED
        return np.append(np.where(typed, self._tables.families.take(firsts), np.int32(-1)), np.int32(-1))

    def families(self, ids: Ids) -> Ids:
        """Each term's family, or -1 for one without a class."""
        kinds = self._rack.kinds.take(ids)
        families: Ids = self._kind_families.take(kinds - (kinds == 0))
        return families

    def covering(self, place: Place) -> list[int]:
        """A few classes that hold all of a place's C-Nodes, and none of another family's."""
        classes, homes = self._rack.schema.classes, self._rack.c_nodes["class"]
        left = [{each, *classes[each].ancestors} for each in homes[place.nodes].tolist() if each != UNTYPED]
        chosen: list[int] = []
        while left:
            by_merit = sorted(
                left[0],
                key=lambda each: (-sum(each in row for row in left), -len(classes[each].ancestors), each),
            )
            chosen.append(next(each for each in by_merit if self._class_families(each) <= {*place.families}))
            left = [row for row in left if chosen[-1] not in row]
        return chosen

    def distances(self, ends: NDArray[np.float32], port_costs: Floats) -> tuple[Floats, Floats]:
        """Lower bounds on the cost of reaching some goals: from each C-Node, and from beyond each port.

        A row of `ends` is one goal: what it costs to stop at each C-Node. Bellman-Ford over C-Nodes and ports
        works on all at once. Both results have a column a goal.
        """
        from_node, beyond = ends.copy(), np.zeros((len(ends), len(port_costs)), np.float32)
        if self._is_dense:
            return np.minimum(from_node, port_costs.min()).T.astype(np.float64), beyond.T.astype(np.float64)
        back, costs = np.arange(len(port_costs)) ^ 1, port_costs.astype(np.float32)
        connected = np.flatnonzero(np.diff(self._ports_at.starts))
        for _ in range(_HORIZON if len(connected) else 0):
            at_ports = from_node.take(self._nodes_with.values, 1)
            beyond = np.minimum.reduceat(at_ports, self._nodes_with.starts[:-1], 1)[:, back]
            through = (beyond + costs).take(self._ports_at.values, 1)
            nearer = np.minimum(
                np.minimum.reduceat(through, self._ports_at.starts[connected], 1), from_node[:, connected]
            )
            if np.array_equal(nearer, from_node[:, connected]):
                break
            from_node[:, connected] = nearer
        cap = _HORIZON * float(port_costs.min(initial=1.0) + 0.5)
        return np.minimum(from_node, cap).T.astype(np.float64), np.minimum(beyond, cap).T.astype(np.float64)
