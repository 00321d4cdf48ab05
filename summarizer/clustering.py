"""Builds the clustered RACK graph (Wang et al. 2008, section 3.1) by counting, never making the unclustered one.

The four rules come to this: one C-Node a class, one R-Edge for each (class, relation, class), and one A-Edge
with its K-Node for each (class, attribute). An individual counts towards each of its most specific classes.
"""

from collections.abc import Callable, Iterable
from itertools import compress
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from summarizer.arrays import Flags, Ids, Integers, Ragged, distinct, pack, run_starts, unpack
from summarizer.graph import IdGraph, KindPairs, Pairs, Relations
from summarizer.rack import A_EDGE, C_NODE, OWN_NAME, PORT, R_EDGE, UNTYPED, YEARS
from summarizer.schema import RDF, Schema


class Kind(NamedTuple):
    """What individuals with the same asserted and inferred classes share. Kinds are numbered by `code`."""

    code: int
    classes: list[int]
    #: The most specific asserted classes, or the most specific inferred ones if none is asserted.
    homes: list[int]


NO_CLASS = Kind(0, [], [UNTYPED])


def group_by_kind(types: Pairs, schema: Schema) -> tuple[Ids, Integers, list[Kind]]:
    """From individuals' types among the schema's classes: the individuals, and each one's place in a list."""
    members, classes, asserted = types
    starts = np.append(run_starts(members), len(members))
    # A set of classes is told by the sum of their random 64-bit codes; a clash is out of practical reach.
    codes = np.random.default_rng(0).integers(0, 2**64, 2 * len(schema.classes), np.uint64)
    numbers = np.zeros(max(schema.classes, default=0) + 1, np.int32)
    numbers[list(schema.classes)] = np.arange(len(schema.classes))
    sums = np.add.reduceat(codes[2 * numbers[classes] + asserted], starts[:-1])
    _, examples, kind_of = np.unique(sums, return_index=True, return_inverse=True)
    at, lengths = Ragged(starts, np.arange(len(classes), dtype=np.int32)).gather(examples)
    all_classes, flags, kinds = classes[at].tolist(), asserted[at].tolist(), []
    for code, end, length in zip(
        sums[examples].tolist(), lengths.cumsum().tolist(), lengths.tolist(), strict=True
    ):
        mine = all_classes[end - length : end]
        chosen = list(compress(mine, flags[end - length : end])) or mine
        general = {above for each in chosen for above in schema.classes[each].ancestors}
        kinds.append(Kind(code, mine, [each for each in chosen if each not in general]))
    return members[starts[:-1]], kind_of, kinds


def find_kinds(
    graph: IdGraph, schema: Schema, individuals: Flags
) -> tuple[Ids, list[list[int]], list[list[int]]]:
    """Each term's kind, and each kind's classes and homes."""
    types = graph.pairs(graph.find(f"{RDF}type"))
    known = np.zeros(graph.terms, bool)
    known[list(schema.classes)] = True
    typed, kind_of, found = group_by_kind(
        types.where(individuals[types.subjects] & known[types.objects]), schema
    )
    kinds = np.where(individuals, 0, -1).astype(np.int32)
    kinds[typed] = kind_of + 1
    homes = [NO_CLASS.homes if (kinds == 0).any() else [], *(each.homes for each in found)]
    return kinds, [[], *(each.classes for each in found)], homes


def _families(classes: list[int], kind_classes: Ragged, kind_nodes: Ragged) -> list[int]:
    """For each C-Node, its family: C-Nodes are kin if they share an individual or a class short of the root."""
    kinds = np.arange(len(kind_nodes.starts) - 1)
    nodes, lengths = kind_nodes.gather(kinds.repeat(np.diff(kind_classes.starts)))
    above, under = unpack(distinct(pack(kind_classes.values.repeat(lengths), nodes)))
    starts = run_starts(above)
    sizes = np.diff(starts, append=len(above))
    is_short = (sizes < max(0.9 * len(classes), 4)) | np.isin(
        above[starts], above[np.take(classes, under) == above]
    )
    firsts = kind_nodes.values[kind_nodes.starts[:-1].repeat(np.diff(kind_nodes.starts))]
    ties = [pack(under[starts].repeat(sizes), under)[is_short.repeat(sizes)], pack(firsts, kind_nodes.values)]
    kin = nx.utils.UnionFind(range(len(classes)))
    for pair in zip(*(ends.tolist() for ends in unpack(distinct(np.concatenate(ties)))), strict=True):
        kin.union(*pair)
    numbers: dict[int, int] = {}
    return [numbers.setdefault(kin[each], len(numbers)) for each in range(len(classes))]


class _Counter:
    """Counts triples by the C-Nodes of their ends."""

    def __init__(self, kinds: Ids, homes: Ragged, nodes: int) -> None:
        self._kinds, self._homes, self._nodes = kinds, homes, nodes

    def by_node(self, ends: Ids, *columns: NDArray[Any]) -> list[tuple[int, ...]]:
        """For each C-Node that occurs among `ends`: itself, its count, and its total of each column."""
        return self._totals(self._kinds[ends], None, *columns)

    def _totals(self, kinds: Ids, *columns: NDArray[Any] | None) -> list[tuple[int, ...]]:
        present: Integers
        # Where there are many terms to a kind, they are added up before they go to their C-Nodes.
        if len(kinds) < len(self._homes.starts):
            present, by_kind = kinds, [np.ones(len(kinds)) if each is None else each for each in columns]
        else:
            by_kind = [np.bincount(kinds, column) for column in columns]
            present = np.flatnonzero(by_kind[0])
            by_kind = [each[present] for each in by_kind]
        nodes, lengths = self._homes.gather(present)
        totals = np.array(
            [np.bincount(nodes, each.repeat(lengths), self._nodes) for each in by_kind], np.int64
        )
        found = np.flatnonzero(totals[0])
        return list(zip(found.tolist(), *totals[:, found].tolist(), strict=True))

    def ports(self, predicate: int, links: KindPairs) -> list[tuple[int, ...]]:
        return [
            (node, predicate, inverse, *rest)
            for inverse, kinds in enumerate(links[:2])
            for node, *rest in self._totals(kinds, links.counts, links.counts * links.asserted)
        ]

    def r_edges(self, predicate: int, links: KindPairs) -> NDArray[np.void]:
        source_kinds, target_kinds = (kinds[links.asserted] for kinds in links[:2])
        counts = links.counts[links.asserted]
        sources, lengths = self._homes.gather(source_kinds)
        targets, more = self._homes.gather(target_kinds.repeat(lengths))
        keys, which = np.unique(pack(sources.repeat(more), targets), return_inverse=True)
        edges = np.zeros(len(keys), R_EDGE)
        edges["source"], edges["target"] = unpack(keys)
        edges["predicate"], edges["count"] = (
            predicate,
            np.bincount(which, counts.repeat(lengths).repeat(more)),
        )
        return edges


def _links(
    nodes: NDArray[np.void], ports: NDArray[np.void], a_edges: NDArray[np.void], schema: Schema
) -> Flags:
    """C-Nodes whose individuals only stand between others: unlabelled, with about one neighbour a relation."""
    count = len(nodes)
    labels = a_edges[np.isin(a_edges["predicate"], schema.labels)]
    unlabelled = np.bincount(labels["node"], labels["count"], count) < 0.5 * nodes["count"]
    crowded = ports["node"][ports["asserted"] > 1.2 * nodes["count"][ports["node"]]]
    joining = np.bincount(ports["node"], ports["asserted"], count) >= 1.5 * nodes["count"]
    links: Flags = (
        unlabelled & joining & (np.bincount(crowded, minlength=count) == 0) & (nodes["class"] != UNTYPED)
    )
    return links


class Edges(NamedTuple):
    r_edges: NDArray[np.void]
    a_edges: NDArray[np.void]
    ports: NDArray[np.void]


def place_kinds(homes: list[list[int]]) -> tuple[list[int], Ragged]:
    """The class of each C-Node, and the C-Nodes of each kind."""
    rows = Ragged.from_lists(homes)
    classes = distinct(rows.values)
    return classes.tolist(), Ragged(rows.starts, classes.searchsorted(rows.values).astype(np.int32))


def count_edges(
    graph: Relations,
    predicates: Iterable[int],
    kinds: Ids,
    homes: list[list[int]],
    self_named: Ids,
    lengths: Integers,
    links_of: Callable[[int, Ids], KindPairs] | None = None,
) -> Edges:
    """Every count is a sum over triples, so those of a part of a graph can be added or taken away.

    The triples between individuals are counted by `links_of` if it is given, and otherwise from their pairs.
    """
    classes, kind_nodes = place_kinds(homes)
    counter, individuals = _Counter(kinds, kind_nodes, len(classes)), kinds >= 0
    r_edges, ports, a_edges = [np.zeros(0, R_EDGE)], [], []
    for predicate in predicates:
        pairs = graph.pairs(predicate)
        links = links_of(predicate, kinds) if links_of else KindPairs.of(pairs, kinds)
        if len(links.counts):
            r_edges.append(counter.r_edges(predicate, links))
            ports += counter.ports(predicate, links)
        subjects, values, asserted = pairs.where(
            individuals[pairs.subjects] & graph.are_literals(pairs.objects)
        )
        if len(subjects):
            numbers, dates = graph.ordinals(values, "number"), graph.ordinals(values, "date")
            years = (numbers >= YEARS[0]) & (numbers <= YEARS[1]) & (numbers == np.floor(numbers))
            columns = asserted, ~np.isnan(numbers), ~np.isnan(dates), years, lengths[values]
            a_edges += [(node, predicate, *rest) for node, *rest in counter.by_node(subjects, *columns)]
    a_edges += [
        (node, OWN_NAME, count, count, 0, 0, 0, words)
        for node, count, words in counter.by_node(self_named, lengths[self_named])
    ]
    return Edges(np.concatenate(r_edges), np.array(sorted(a_edges), A_EDGE), np.array(sorted(ports), PORT))


def rack_tables(
    schema: Schema, all_classes: list[list[int]], homes: list[list[int]], members: Integers, edges: Edges
) -> dict[str, NDArray[Any]]:
    """The small arrays of a `Rack`, from each kind's classes, homes and number of members."""
    classes, kind_nodes = place_kinds(homes)
    nodes, kind_classes = np.zeros(len(classes), C_NODE), Ragged.from_lists(all_classes)
    nodes["class"], nodes["family"] = classes, _families(classes, kind_classes, kind_nodes)
    nodes["count"] = np.bincount(kind_nodes.values, members.repeat(np.diff(kind_nodes.starts)), len(classes))
    nodes["link"] = _links(nodes, edges.ports, edges.a_edges, schema)
    return {
        "rack.c_nodes": nodes,
        "rack.r_edges": edges.r_edges,
        "rack.a_edges": edges.a_edges,
        "rack.ports": edges.ports,
        "rack.kind_nodes.starts": kind_nodes.starts,
        "rack.kind_nodes.values": kind_nodes.values,
        "rack.kind_classes.starts": kind_classes.starts,
        "rack.kind_classes.values": kind_classes.values,
    }


def cluster(
    graph: IdGraph, schema: Schema, individuals: Flags, self_named: Ids, lengths: Integers
) -> dict[str, NDArray[Any]]:
    """The arrays of a `Rack`, in time linear in the triples but for one sort a relation.

    `self_named` are the individuals that are found by their IRI, and `lengths` each term's number of words.
    """
    kinds, all_classes, homes = find_kinds(graph, schema, individuals)
    edges = count_edges(graph, schema.properties, kinds, homes, self_named, lengths, graph.links)
    members = np.bincount(kinds[individuals], minlength=len(homes))
    return {
        "schema": schema.to_array(),
        "rack.kinds": kinds.astype(np.int16 if len(homes) < 2**15 else np.int32),
        **rack_tables(schema, all_classes, homes, members, edges),
    }
