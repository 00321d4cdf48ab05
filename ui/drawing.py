"""Which part of the summary to draw. A summary may have thousands of classes, and a picture holds about twenty."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import networkx as nx
from rdflib import OWL, RDF, RDFS, Literal

import q2s
from ui.markup import counted, shortened
from ui.place import Place, can_be_described
from ui.start.kinds import Node, map_of_kinds, overview_of

#: The classes on the start page's map, and the nodes beside a search: in all, and on the reading's paths.
_MAP, _EXPLORED, _PATHS = 30, 11, 10
#: One relation may join hundreds of pairs of classes. This many stand for it, and this many roots for the rest.
_ALIKE = 2
#: The classes and the attributes that one expansion adds.
_MORE_CLASSES, _MORE_ATTRIBUTES = 6, 3
#: Off the paths a node keeps only its commonest links, or a dense summary would be a blot.
_LINKS_EACH = 2
#: The most nodes in a picture that shows links from a class to itself, off the paths.
_LOOPED = 6
#: A map of no more classes than this has room for their attributes.
_SPARSE = 4


class _Edge(NamedTuple):
    source: Node
    target: Node
    predicate: str
    label: str
    triples: int

    def beyond(self, node: Node) -> Node:
        return self.target if node == self.source else self.source


def _name(data: dict[str, Any]) -> str:
    """A node's or an edge's label. A property is spelt as in sentences, without the capitals of its IRI."""
    label: str = data["label"]
    return label if data["kind"] == "C" else " ".join(w.lower() if w.istitle() else w for w in label.split())


def _edges_at(graph: Any, node: Node) -> list[_Edge]:
    """A node's edges in both directions, the commonest first."""
    edges = (*graph.out_edges(node, keys=True, data=True), *graph.in_edges(node, keys=True, data=True))
    found = {_Edge(source, target, key, _name(data), data["count"]) for source, target, key, data in edges}
    return sorted(found, key=lambda edge: (-edge.triples, str(edge)))


class _Drawing:
    def __init__(self, summary: Any, place: Place) -> None:
        self._summary, self._place = summary, place
        #: Each node's role: class (on the start page), path, explored or added.
        self.roles: dict[Node, str] = {}
        self._paths: list[_Edge] = []
        self._added: list[_Edge] = []
        self._roots: frozenset[Node] = frozenset()

    def largest(self, nodes: Iterable[Node]) -> list[Node]:
        known = self._summary.nodes
        return sorted((node for node in nodes if node in known), key=lambda n: (-known[n]["count"], str(n)))

    def add_paths(self, subgraph: Any) -> None:
        self._roots = subgraph.graph["roots"]
        roots = self.largest(self._roots)
        reached = ([root for root in roots if subgraph.degree(root)] or roots)[:_ALIKE]
        self.roles = dict.fromkeys(reached, "path")
        drawn = Counter[str]()
        for node in reached:
            for edge in _edges_at(subgraph, node):
                other = edge.beyond(node)
                if edge in self._paths or other not in self._summary:
                    continue
                if other not in self.roles:
                    is_value = isinstance(other, tuple)
                    if len(self.roles) >= _PATHS or (drawn[edge.predicate] >= _ALIKE and not is_value):
                        continue
                    self.roles[other] = "path"
                    reached.append(other)
                drawn[edge.predicate] += 1
                self._paths.append(edge)

    def add_around(self, explored: frozenset[str]) -> None:
        """Fill up with explored classes, the nearest to the paths first."""
        # A reading without answers has no paths to start from.
        self.roles = self.roles or dict.fromkeys(self.largest(explored)[:1], "explored")
        reached = list(self.roles)
        for node in reached:
            for edge in _edges_at(self._summary, node):
                if len(self.roles) >= _EXPLORED:
                    return
                if (other := edge.beyond(node)) in explored and other not in self.roles:
                    self.roles[other] = "explored"
                    reached.append(other)

    def _hidden(self, node: Node) -> dict[Node, _Edge]:
        """The neighbours that are not drawn, each with its commonest edge."""
        hidden: dict[Node, _Edge] = {}
        for edge in _edges_at(self._summary, node):
            if edge.beyond(node) not in self.roles:
                hidden.setdefault(edge.beyond(node), edge)
        return hidden

    def expand(self, node: str) -> None:
        hidden = self._hidden(node)
        classes = [other for other in hidden if isinstance(other, str)][:_MORE_CLASSES]
        attributes = [other for other in hidden if isinstance(other, tuple)]
        added: list[Node] = [*classes, *attributes[: _MORE_ATTRIBUTES + (_MORE_CLASSES - len(classes)) // 2]]
        for other in added:
            self.roles[other] = "added"
            self._added.append(hidden[other])

    def _links(self) -> Iterator[tuple[_Edge, str]]:
        """The edges to draw, with their roles. Off the paths, one stands for all between two nodes."""
        yield from ((edge, "path") for edge in self._paths)
        joined = {frozenset(edge[:2]) for edge in self._paths}
        among = self._summary.subgraph(self.roles).copy()
        chosen = list(self._added)
        # In a thesaurus nearly all links stay within a class, but on a full map the loops would be clutter.
        loops = not self._paths and sum(isinstance(node, str) for node in self.roles) <= _LOOPED
        for node in self.roles:
            best: dict[Node, _Edge] = {}
            for edge in _edges_at(among, node):
                if edge.source != edge.target or loops:
                    best.setdefault(edge.beyond(node), edge)
            chosen += list(best.values())[:_LINKS_EACH]
        for edge in chosen:
            if (pair := frozenset(edge[:2])) not in joined:
                joined.add(pair)
                names = dict.fromkeys(each["label"] for each in among[edge.source][edge.target].values())
                label = edge.label + (f" +{len(names) - 1}" if len(names) > 1 else "")
                yield edge._replace(label=label), "other"

    def _node(self, node: Node, value: str) -> dict[str, Any]:
        data, place = self._summary.nodes[node], self._place
        role = "root" if node in self._roots else self.roles[node]
        drawn = {"id": str(node), "role": role, "label": shortened(value or _name(data), 24)}
        if isinstance(node, tuple):
            return drawn | {"shape": "value", "about": f"{_name(data)}: an attribute"}
        neighbours = {*self._summary.succ[node], *self._summary.pred[node]}
        hidden = len(neighbours - self.roles.keys())
        return drawn | {
            "shape": "class",
            "about": f"{data['label']}: {counted(data['count'], 'thing')}",
            "hidden": hidden,
            "expand": replace(place, expand=(*place.expand, node)).href if hidden else None,
            "search": place.searching(data["label"]).href,
        }

    def finish(self, values: dict[Node, str], of: int, legend: bool) -> dict[str, Any]:
        """What `static/graph.js` draws. `values` are the words to put on K-Nodes, and `of` counts the classes."""
        for node in self._place.expand:
            if node in self.roles:
                self.expand(node)
        classes = sum(isinstance(node, str) and role != "added" for node, role in self.roles.items())
        return {
            "nodes": [self._node(node, values.get(node, "")) for node in self.roles],
            "edges": [
                {
                    "source": str(edge.source),
                    "target": str(edge.target),
                    "role": role,
                    # A K-Node without a value already bears the attribute's name.
                    "label": shortened(edge.label, 24)
                    * (isinstance(edge.target, str) or edge.target in values),
                }
                for edge, role in self._links()
            ],
            "legend": legend,
            "extent": f"{classes} of {of:,} {'explored ' * legend}classes" if classes < of else "",
            "collapse": replace(self._place, expand=()).href if self._place.expand else None,
        }


def _matched_values(kb: q2s.KnowledgeBase, reading: q2s.Reading) -> dict[Node, str]:
    """What the keywords matched at each K-Node, going by the first answer."""
    if not reading.answers:
        return {}
    meanings = {match.meaning for match in reading.matches if match.role == "value"}
    values: dict[Node, str] = {}
    for owner in reading.answers.why(reading.answers[0], 1).walk():
        for leaf in owner.children:
            if not isinstance(leaf.term, Literal) or isinstance(owner.term, Literal):
                continue
            text = leaf.label if leaf.label in meanings else ""
            if not text and leaf.snippet:
                text = " ".join(dict.fromkeys(leaf.snippet.text[a:b] for a, b in leaf.snippet.marks))
            for concept in kb.describe(owner.term, 0).concepts if text else ():
                values.setdefault((str(concept.iri), str(leaf.relation)), f"“{text}”")
    return values


def _paths_by_evidence(kb: q2s.KnowledgeBase, kinds: Any, reading: q2s.Reading) -> Any:
    """The way to the first answer, in the form of `reading.subgraph`, but over the map of kinds."""

    named = {match.meaning.casefold() for match in reading.matches if match.role == "class"}

    def node(each: q2s.Evidence) -> str | None:
        concepts = kb.describe(each.term, 0).concepts if can_be_described(each.term) else ()
        best = sorted(concepts, key=lambda concept: concept.label.casefold() not in named)
        return next((str(concept.iri) for concept in best if str(concept.iri) in kinds), None)

    paths: Any = nx.MultiDiGraph(roots=frozenset())
    for owner in reading.answers.why(reading.answers[0], 1).walk() if reading.answers else ():
        if owner.relation == RDF.type or (source := node(owner)) is None:
            continue
        paths.add_node(source, **kinds.nodes[source])
        paths.graph["roots"] = paths.graph["roots"] or frozenset([source])
        for child in owner.children:
            data = {"kind": "R", "label": child.relation_label, "count": 1}
            target: Node | None = node(child)
            if isinstance(child.term, Literal):
                paths.add_node(target := (source, str(child.relation)), **data | {"kind": "K"})
            if target is not None and target != source and child.relation != RDF.type:
                ends = (target, source) if child.inverse else (source, target)
                if not paths.has_edge(*ends[::-1]):
                    paths.add_edge(*ends, child.relation_label, **data)
    return paths


def summary_map(kb: q2s.KnowledgeBase, place: Place) -> dict[str, Any]:
    """The largest kinds, and the commonest links among them."""
    kinds = map_of_kinds(kb)
    drawing = _Drawing(kinds, place)
    classes = drawing.largest(node for node in kinds if isinstance(node, str))
    drawing.roles = dict.fromkeys(classes[: _MAP if len(classes) <= _MAP else _MAP * 2 // 3], "class")
    for node in classes if len(classes) <= _SPARSE else ():
        drawing.expand(str(node))
    return drawing.finish({}, len(classes) + overview_of(kb)["more_kinds"], legend=False)


def reading_map(
    kb: q2s.KnowledgeBase, place: Place, readings: q2s.Readings, reading: q2s.Reading
) -> dict[str, Any]:
    """A reading's root and paths, amid what the search explored."""
    summary: Any
    summary, paths, explored = kb.summary, reading.subgraph, readings.explored
    # The summary of an ontology has one node for all its classes, which shows nothing.
    if not {str(OWL.Class), str(RDFS.Class)}.isdisjoint(paths or explored):
        kinds = map_of_kinds(kb)
        paths = _paths_by_evidence(kb, kinds, reading)
        summary, explored = (
            nx.compose(kinds, paths),
            frozenset(each for each in kinds if isinstance(each, str)),
        )
    drawing = _Drawing(summary, place)
    drawing.add_paths(paths)
    drawing.add_around(explored)
    return drawing.finish(_matched_values(kb, reading), len(explored), legend=True)
