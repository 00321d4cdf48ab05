"""The summary and the phrase index of a finished draft. Only what the view changes is counted again."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from q2s.index.core_graph import CoreGraph
from q2s.view.additions import Named
from q2s.view.draft import Draft, union
from q2s.view.layers.outlines import likely_pairs
from summarizer.arrays import NO_IDS, Flags, Ids, Ragged, contains, locate, pack
from summarizer.counting import Edges, count_edges, place_kinds
from summarizer.graph import Pairs
from summarizer.phrases import PhraseIndex
from summarizer.rack import A_EDGE, C_NODE, OWN_NAME, Rack
from summarizer.schema import Element, Schema
from summarizer.words import split_words, stem

if TYPE_CHECKING:
    import networkx as nx

Rows = NDArray[np.void]


class _OutlinedGraph(CoreGraph):
    """An endpoint's properties, for counting them without a request."""

    def pairs(self, predicate: int | None) -> Pairs:
        if self._core.postings.of(predicate).is_at_hand:
            return super().pairs(predicate)
        sources, targets = likely_pairs(*(self._core.postings.of(predicate, each) for each in (False, True)))
        return Pairs(sources, targets, np.ones(len(sources), bool))


class _Kinds:
    """The stored kinds, parted further by the view's classes. These become their members' C-Nodes."""

    def __init__(self, draft: Draft) -> None:
        rack = draft.rack
        self.of_term: NDArray[Any] = rack.kinds.astype(np.int32) if draft.kinds else rack.kinds
        self.classes = _without(rack.kind_classes, list(draft.hidden.intersection(rack.schema.classes)))
        self.homes = Ragged(rack.kind_nodes.starts, rack.c_nodes["class"][rack.kind_nodes.values])
        #: For each of the view's classes, the stored C-Nodes that its members came from.
        self.came_from: dict[int, Ids] = {}
        for concept in draft.kinds:
            self._part(draft, concept)

    def _part(self, draft: Draft, concept: int) -> None:
        kind, members = draft.kinds[concept], draft.things(draft.members(concept))
        self.came_from[concept] = draft.nodes_of(members)
        old, which = np.unique(self.of_term[members], return_inverse=True)
        self.of_term[members] = len(self.homes.starts) - 1 + which
        homes = [self.homes.row(each).tolist() for each in old.tolist()]
        for row in () if kind.is_general else homes:
            others = [home for home in row if home in draft.kinds]
            is_wider = any(concept in draft.kinds[home].ancestors for home in others)
            row[:] = [home for home in others if home not in kind.ancestors] + [concept] * (not is_wider)
        self.homes = _extended(self.homes, homes)
        self.classes = _extended(
            self.classes, [[*self.classes.row(each).tolist(), concept] for each in old.tolist()]
        )


def _extended(rows: Ragged, more: list[list[int]]) -> Ragged:
    starts, values = Ragged.from_lists(more)
    return Ragged(np.append(rows.starts, rows.starts[-1] + starts[1:]), np.append(rows.values, values))


def _without(classes: Ragged, hidden: list[int]) -> Ragged:
    """What is hidden is no name for things that have another class."""
    if not hidden:
        return classes
    count, is_hidden = len(classes.starts) - 1, np.isin(classes.values, hidden)
    kinds = np.arange(count).repeat(np.diff(classes.starts))
    kept = ~is_hidden | (np.bincount(kinds[~is_hidden], minlength=count) == 0)[kinds]
    return Ragged.from_sorted(kinds[kept], classes.values[kept], count)


def _nodes(draft: Draft, kinds: _Kinds, classes: list[int], kind_nodes: Ragged) -> Rows:
    stored = draft.rack.c_nodes
    nodes = np.zeros(len(classes), C_NODE)
    nodes[: len(stored)], nodes["class"] = stored, classes
    if draft.kinds:
        members = np.bincount(kinds.of_term + 1, minlength=len(kinds.homes.starts))[1:]
        nodes["count"] = np.bincount(
            kind_nodes.values, members.repeat(np.diff(kind_nodes.starts)), len(nodes)
        )
    families = stored["family"].copy()
    for origins in kinds.came_from.values():
        # A search parts things by family, and then needs each class to lie within one.
        families[np.isin(families, families[origins])] = families[origins].min()
    nodes["family"] = np.append(
        families, families[[kinds.came_from[each][0] for each in classes[len(stored) :]]]
    )
    nodes["link"] = np.isin(np.arange(len(nodes)), list(draft.links))
    return nodes


def _borrowed(rows: Rows, like: Mapping[int, int]) -> list[Rows]:
    copies = []
    for shortcut, model in like.items():
        copies.append(rows[rows["predicate"] == model])
        copies[-1]["predicate"] = shortcut
    return copies


def _edges(draft: Draft, kinds: _Kinds, nodes: Rows, like: Mapping[int, int]) -> Edges:
    rack, core = draft.rack, draft.core
    needed = {*draft.shown(), *like.values()}
    parted = union(nodes for at, nodes in kinds.came_from.items() if not draft.kinds[at].is_general)
    stale = union(rows["predicate"][contains(parted, rows["node"])] for rows in (rack.ports, rack.a_edges))
    counted = sorted(needed.intersection([*stale.tolist(), *draft.shortcuts]) - like.keys())
    tables = [rack.r_edges, rack.a_edges, rack.ports]
    if counted or len(stale):
        lengths = core.text.lengths(np.arange(len(core.dictionary), dtype=np.int32))
        iris = np.arange(core.dictionary.first_iri, core.dictionary.first_blank, dtype=np.int32)
        self_named = draft.things(iris[lengths[iris] > 0]) if OWN_NAME in stale else NO_IDS
        graph = CoreGraph(core) if draft.index.endpoint is None else _OutlinedGraph(core)
        fresh = count_edges(graph, counted, kinds.of_term, kinds.homes, self_named, lengths)
        tables = [
            np.concatenate([np.compress(~contains(stale, old["predicate"]), old), new])
            for old, new in zip(tables, fresh, strict=True)
        ]
    r_edges, a_edges, ports = (
        np.concatenate([rows, *_borrowed(rows, like)]) if like else rows for rows in tables
    )
    a_edges, ports = (
        np.compress(~np.isin(rows["predicate"], list(draft.hidden)), rows) for rows in (a_edges, ports)
    )
    a_edges = np.concatenate([a_edges, _as_times(draft, ports)])
    emptied = _emptied(draft, kinds, nodes)
    ports["asserted"][np.isin(ports["predicate"], list(draft.on_request)) | emptied[ports["node"]]] = 0
    climbing = [at for at, each in draft.shortcuts.items() if each.climbs]
    ports["asserted"][np.isin(ports["predicate"], climbing) & ~ports["inverse"]] = 0
    a_edges = a_edges[~emptied[a_edges["node"]]]
    if not draft.shortcuts and not len(stale):
        return Edges(r_edges, a_edges, ports)
    return Edges(
        r_edges.take(r_edges["predicate"].argsort(kind="stable")),
        a_edges.take(pack(a_edges["node"], a_edges["predicate"] + 1).argsort(kind="stable")),
        ports.take(pack(ports["node"], ports["predicate"]).argsort(kind="stable")),
    )


def _as_times(draft: Draft, ports: Rows) -> Rows:
    """The A-Edges of the relations that lead to times."""
    timed = [at for at, each in draft.shortcuts.items() if each.leads_to_times]
    rows = ports[np.isin(ports["predicate"], timed) & ~ports["inverse"]]
    a_edges = np.zeros(len(rows), A_EDGE)
    a_edges["node"], a_edges["predicate"] = rows["node"], rows["predicate"]
    for column in ("count", "asserted", "dates", "words"):
        a_edges[column] = rows["count"]
    return a_edges


def _emptied(draft: Draft, kinds: _Kinds, nodes: Rows) -> Flags:
    """The C-Nodes all of whose individuals are folded into their owners."""
    homes = nodes["class"].searchsorted(kinds.homes.gather(kinds.of_term[draft.things(draft.folded)])[0])
    emptied: Flags = np.bincount(homes, minlength=len(nodes)) == nodes["count"]
    return emptied


class ViewRack(Rack):
    """Its first C-Nodes are the stored ones. `graph` stays the stored summary."""

    def __init__(self, draft: Draft) -> None:
        self._stored, kinds = draft.rack, _Kinds(draft)
        classes, self.kind_nodes = place_kinds(kinds.homes)
        self.kind_classes, self.c_nodes = (
            kinds.classes,
            _nodes(draft, kinds, classes, self.kind_nodes),
        )
        like: dict[int, int] = {}
        for at, each in draft.shortcuts.items():
            if each.like is not None:
                like[at] = like.get(each.like, each.like)
        self.counted_as, self.unbridged = like, [node for node, bridged in draft.links.items() if not bridged]
        self.r_edges, self.a_edges, self.ports = _edges(draft, kinds, self.c_nodes, like)
        added = np.full(len(draft.core.dictionary.derived), -1, kinds.of_term.dtype)
        self.kinds = np.append(kinds.of_term, added) if len(added) else kinds.of_term
        self._came_from, self.widened = kinds.came_from, draft.widened
        naming = {*draft.labels, *draft.aliases}
        properties = {
            at: each for at, each in draft.properties.items() if at not in draft.hidden or at in naming
        }
        self.schema = Schema(draft.classes, properties, tuple(draft.labels), tuple(draft.aliases))

    def node_name(self, node: int) -> str:
        concept = int(self.c_nodes["class"][node])
        return self._stored.node_name(
            int(self._came_from[concept][0]) if concept in self._came_from else node
        )

    @property
    def graph(self) -> "nx.MultiDiGraph[str | tuple[str, str]]":
        return self._stored.graph


class ViewPhrases(PhraseIndex):
    """The stored phrase index without what is hidden, and beside it the names that the view gives."""

    def __init__(self, draft: Draft, rack: Rack) -> None:
        self._stored, self._hidden = draft.index.phrases, draft.hidden
        self._own: dict[tuple[str, str], list[tuple[Element, bool]]] = {}
        self._replaced = set(draft.hidden)
        for is_class, elements in ((True, draft.classes), (False, draft.properties)):
            for each in elements.values():
                is_nameless = each.id in draft.kinds and draft.kinds[each.id].is_nameless
                if isinstance(each, Named) and each.id not in draft.hidden and not is_nameless:
                    self._replaced.add(each.id)
                    terms = {("name", word) for name in each.names for word in split_words(name)}
                    for term in terms | {("note", stem(word)) for word in split_words(each.note)}:
                        self._own.setdefault(term, []).append((each, is_class))
        old, new = (pack(rows["node"], rows["predicate"] + 1) for rows in (draft.rack.a_edges, rack.a_edges))
        #: For each K-Node, the stored one and whether there is one. The others are candidates for every word.
        self._at, self._is_stored = locate(new, old)

    def k_nodes(self, stems: Iterable[str]) -> Flags:
        found: Flags = np.append(self._stored.k_nodes(stems), True)[self._at] | ~self._is_stored
        return found

    @cached_property
    def name_words(self) -> list[str]:
        stored = self._stored
        gone = {
            word
            for each in stored.elements
            if each.id in self._replaced
            for word in split_words(" ".join(each.names))
        }
        kept = {word for word in stored.name_words if word not in gone or self.named(word)}
        return sorted(kept | {word for field, word in self._own if field == "name"})

    def _found(self, field: str, term: str) -> list[tuple[Element, bool]]:
        stored = [each for each in self._stored._found(field, term) if each[0].id not in self._replaced]
        return stored + self._own.get((field, term), [])
