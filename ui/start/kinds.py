"""The kinds of things that a graph is about, and their links, as a person would describe them."""

from typing import Any

import networkx as nx
from rdflib import RDFS, VOID

import q2s
from ui.graphs import remembered
from ui.wording import is_dull

Node = str | tuple[str, str]
Kind = dict[str, Any]

#: The largest kinds that are looked at. Each costs a pass over its members.
_MOST = 100
_NO_TOPICS = (str(VOID), str(q2s.model.DOCUMENT), "http://xmlns.com/foaf/0.1/Document")


@remembered
def overview_of(kb: q2s.KnowledgeBase) -> dict[str, Any]:
    return kb.overview(_MOST)


def _is_topic(kind: Kind) -> bool:
    iri = str(kind["iri"] or "")
    is_described = bool(iri) or any(not is_dull(each) for each in kind["properties"])
    return is_described and not (is_dull(kind["name"], iri) or iri.startswith(_NO_TOPICS))


def topics(kb: q2s.KnowledgeBase) -> list[Kind]:
    """The kinds that are not bookkeeping, if there are any, the largest first."""
    kinds: list[Kind] = overview_of(kb)["kinds"]
    return list(filter(_is_topic, kinds)) or kinds


def _node(kind: Kind) -> str:
    return str(kind["iri"] or RDFS.Resource)


def map_of_kinds(kb: q2s.KnowledgeBase) -> "nx.MultiDiGraph[Node]":
    """In the form of `kb.summary`. The counts of the edges only order them."""
    graph: nx.MultiDiGraph[Node] = nx.MultiDiGraph()
    kinds, shown = overview_of(kb)["kinds"], topics(kb)
    for kind in shown:
        name = kind["name"] or "other things"
        graph.add_node(_node(kind), kind="C", label=name[:1].upper() + name[1:], count=kind["count"])
    for kind in shown:
        links = [(each["property"], kinds[each["to"]]) for each in kind["links"]]
        above = [("kind of", kinds[kind["parent"]])] if kind["parent"] is not None else []
        for at, (name, other) in enumerate(above + links):
            if _node(other) in graph:
                graph.add_edge(_node(kind), _node(other), name, kind="R", label=name, count=-at)
        for at, name in enumerate(kind["properties"]):
            if name not in dict(links) and not is_dull(name):
                graph.add_node((_node(kind), name), kind="K", label=name, count=0)
                graph.add_edge(_node(kind), (_node(kind), name), name, kind="A", label=name, count=-at)
    return graph
