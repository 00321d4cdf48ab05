"""The clustered RACK graph as stored: a few tables, and the networkx graph made from them on demand."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from summarizer.arrays import Arrays, Ids, Integers, Ragged, distinct, without_repeats
from summarizer.schema import RDFS, Schema

if TYPE_CHECKING:
    import networkx as nx

#: The class of the C-Node that holds the individuals without one.
UNTYPED = -1
#: The attribute of a K-Node that holds the names in unlabelled individuals' IRIs.
OWN_NAME = -1
#: Whole numbers in this range may be years.
YEARS = (1000, 2100)
#: networkx takes some 5 microseconds and 700 bytes an edge, so `Rack.graph` holds no more R-Edges than this.
MOST_R_EDGES = 100_000

#: `link` says that the individuals only join others. The view sets it, and does not read the stored one.
C_NODE = np.dtype([("class", "<i4"), ("count", "<i8"), ("family", "<i4"), ("link", "?")])
R_EDGE = np.dtype([("source", "<i4"), ("predicate", "<i4"), ("target", "<i4"), ("count", "<i8")])
#: An A-Edge and its K-Node. Of its `count` values, so many are `asserted`, `numbers`, `dates` and `years`.
A_EDGE = np.dtype(
    [("node", "<i4"), ("predicate", "<i4")]
    + [(total, "<i8") for total in ("count", "asserted", "numbers", "dates", "years", "words")]
)
#: One end of a relation at a C-Node, inferred triples included. There are far fewer than R-Edges.
PORT = np.dtype(
    [("node", "<i4"), ("predicate", "<i4"), ("inverse", "?"), ("count", "<i8"), ("asserted", "<i8")]
)


def element_cost(clustered: int, total: int) -> float:
    """Equations 5 and 6 of the paper: from 2 for a rare node or edge down to 1 for the only one.

    >>> element_cost(0, 10), element_cost(10, 10)
    (2.0, 1.0)
    """
    return 2 - math.log2(clustered / total + 1)


class Rack:
    """A C-Node or a K-Node is a row number in `c_nodes` or `a_edges`."""

    #: In a view: the link C-Nodes that no shortcut leads across, and the relations whose counts are another's.
    unbridged: Sequence[int] = ()
    counted_as: Mapping[int, int] = {}
    #: In a view: for a relation that also leads up a hierarchy, the plain one and the hierarchy at any step.
    widened: Mapping[int, tuple[int, int]] = {}

    def __init__(self, arrays: Arrays) -> None:
        self._arrays = arrays
        self.c_nodes, self.r_edges = arrays["rack.c_nodes"], arrays["rack.r_edges"]
        self.a_edges, self.ports = arrays["rack.a_edges"], arrays["rack.ports"]
        #: Each term's kind, -1 unless it is an individual. Individuals of one kind have the same classes.
        self.kinds: Integers = arrays["rack.kinds"]
        self.kind_nodes, self.kind_classes = (
            Ragged(arrays[f"rack.{name}.starts"], arrays[f"rack.{name}.values"])
            for name in ("kind_nodes", "kind_classes")
        )

    @cached_property
    def schema(self) -> Schema:
        return Schema.from_array(self._arrays["schema"])

    def kinds_of(self, ids: Ids) -> tuple[int, ...]:
        """The distinct kinds among some terms, ascending."""
        kinds = self.kinds.take(ids)
        if len(ids) < 64:
            return tuple(sorted(set(kinds.tolist())))
        return tuple((np.bincount(without_repeats(kinds) + 1).nonzero()[0] - 1).tolist())

    def nodes_of(self, kinds: tuple[int, ...]) -> Ids:
        """The C-Nodes that individuals of these kinds count towards."""
        return distinct(self.kind_nodes.gather(np.array([kind for kind in kinds if kind >= 0], np.intp))[0])

    def node_name(self, node: int) -> str:
        """A C-Node's name in `graph`: the IRI of its class."""
        concept = int(self.c_nodes["class"][node])
        return f"{RDFS}Resource" if concept == UNTYPED else self.schema.classes[concept].iri

    def k_node_name(self, k_node: int) -> tuple[str, str]:
        """A K-Node's name in `graph`: its class's IRI and its attribute's, which is empty for IRIs' own names."""
        node, predicate = (int(self.a_edges[column][k_node]) for column in ("node", "predicate"))
        return self.node_name(node), "" if predicate == OWN_NAME else self.schema.properties[predicate].iri

    @cached_property
    def graph(self) -> "nx.MultiDiGraph[str | tuple[str, str]]":
        """The summary of the asserted triples, frozen. An edge's key is its predicate's IRI.

        Every node and edge has a `kind` (C, K, R or A), a `label`, the `count` of what was clustered into
        it, and its `cost`. Beyond `MOST_R_EDGES` the rarest R-Edges are left out, and `graph["omitted"]`
        says how many.
        """
        import networkx as nx

        graph: nx.MultiDiGraph[str | tuple[str, str]] = nx.MultiDiGraph()
        values = int(self.a_edges["asserted"].sum())
        nodes, edges = int(self.c_nodes["count"].sum()) + values, int(self.r_edges["count"].sum()) + values

        def facts(kind: str, label: str, count: int) -> dict[str, object]:
            cost = element_cost(count, nodes if kind in "CK" else edges)
            return {"kind": kind, "label": label, "count": count, "cost": cost}

        names = [self.node_name(node) for node in range(len(self.c_nodes))]
        for name, (concept, count, _, _) in zip(names, self.c_nodes.tolist(), strict=True):
            label = "Resource" if concept == UNTYPED else self.schema.classes[concept].names[0]
            graph.add_node(name, **facts("C", label, count))
        kept = self.r_edges
        if len(kept) > MOST_R_EDGES:
            kept = kept[np.sort(np.argsort(-kept["count"], kind="stable")[:MOST_R_EDGES])]
        graph.graph["omitted"] = len(self.r_edges) - len(kept)
        for source, predicate, target, count in kept.tolist():
            relation = self.schema.properties[predicate]
            graph.add_edge(names[source], names[target], relation.iri, **facts("R", relation.names[0], count))
        for k_node, (node, predicate, _, count, *_) in enumerate(self.a_edges.tolist()):
            if count:
                k_name = self.k_node_name(k_node)
                label = "IRI" if predicate == OWN_NAME else self.schema.properties[predicate].names[0]
                graph.add_node(k_name, **facts("K", label, count))
                graph.add_edge(names[node], k_name, k_name[1], **facts("A", label, count))
        nx.freeze(graph)
        return graph
