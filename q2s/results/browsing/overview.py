"""What a graph holds, for a person who has not seen it: its kinds, its dates and the shortcuts of its view."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from q2s.semplore import times
from q2s.semplore.model.paths import Step
from q2s.semplore.model.query import Concept
from q2s.semplore.sparql.writing import PatternWriter
from q2s.view.additions import VIEW
from q2s.view.labels import Labels
from q2s.view.routes import Routes
from q2s.view.view import View
from summarizer.arrays import Ids, contains
from summarizer.rack import UNTYPED

#: How many of a kind's properties and members are named.
_PROPERTIES, _EXAMPLES = 8, 3


def overview(view: View, labels: Labels, k: int | None) -> dict[str, Any]:
    rack, draft = view.rack, view.draft
    described = np.union1d(rack.a_edges["node"], rack.ports["node"][rack.ports["asserted"] > 0])
    nodes = [
        node
        for node in np.argsort(-rack.c_nodes["count"], kind="stable").tolist()
        if node in described and int(rack.c_nodes["class"][node]) not in draft.hidden
    ]
    file, listed = view.settings.file, nodes[:k]
    return {
        "kinds": [_kind(view, labels, node, listed) for node in listed],
        "more_kinds": len(nodes) - len(nodes[:k]),
        "dates": list(islice(_dates(view), k)),
        "shortcuts": list(_shortcuts(view)),
        "view_file": file and str(file),
        "warnings": list(draft.warnings),
    }


def _members(view: View, node: int) -> Ids:
    rack = view.rack
    kinds = np.arange(len(rack.kind_nodes.starts) - 1).repeat(np.diff(rack.kind_nodes.starts))
    return np.flatnonzero(np.isin(rack.kinds, kinds[rack.kind_nodes.values == node])).astype(np.int32)


def _links(view: View, node: int, listed: list[int], predicates: list[int]) -> list[dict[str, Any]]:
    """Where some properties lead from a kind, the commonest first. A kind is given by its place in the list."""
    rack, edges = view.rack, view.rack.r_edges
    edges = edges[edges["source"] == node]
    edges = edges[np.isin(edges["target"], listed) & np.isin(edges["predicate"], predicates)]
    return [
        {"property": rack.schema.properties[predicate].noun, "to": listed.index(target)}
        for _, predicate, target, _ in edges[np.argsort(-edges["count"], kind="stable")].tolist()
    ]


def _parent(view: View, concept: int, listed: list[int]) -> int | None:
    """The place of the narrowest listed kind that holds another."""
    classes, concepts = view.rack.schema.classes, view.rack.c_nodes["class"][listed].tolist()
    above = [each for each in concepts if each in classes[concept].ancestors]
    # What is also below it is its equal.
    above = [each for each in above if concept not in classes[each].ancestors]
    return concepts.index(max(above, key=lambda each: len(classes[each].ancestors))) if above else None


def _kind(view: View, labels: Labels, node: int, listed: list[int]) -> dict[str, Any]:
    rack, concept = view.rack, int(view.rack.c_nodes["class"][node])
    element = None if concept == UNTYPED else rack.schema.classes[concept]
    members = _members(view, node) if element is None else view.core.members(view.iri(concept))
    rows = [
        each[(each["node"] == node) & (each["asserted"] > 0)]
        for each in (rack.a_edges, rack.ports[~rack.ports["inverse"]])
    ]
    counted = sorted(
        (row for each in rows for row in each[["asserted", "predicate"]].tolist()),
        key=lambda row: (-row[0], row[1]),
    )
    offered = set(view.offered(members)) | {at for at, each in view.draft.shortcuts.items() if each.replaces}
    predicates = [each for _, each in counted if each in offered]
    names = dict.fromkeys(rack.schema.properties[each].noun for each in predicates)
    shown = members[~contains(view.draft.folded, members)]
    best = shown[np.argsort(~view.core.dictionary.degrees(shown), kind="stable")[: 4 * _EXAMPLES]]
    return {
        "name": element.noun if element else "",
        "iri": element and element.iri,
        "count": len(members),
        "properties": list(names)[:_PROPERTIES],
        "examples": list(dict.fromkeys(map(labels.label, best.tolist())))[:_EXAMPLES],
        "parent": element and _parent(view, concept, listed),
        "links": _links(view, node, listed, predicates),
    }


def _dates(view: View) -> Iterator[dict[str, str]]:
    """The span of each attribute that holds times, the most used first."""
    attributes = Routes(view).everywhere.attributes
    for at, held in sorted(attributes.items(), key=lambda each: -each[1].total):
        element = view.rack.schema.properties.get(at)
        if element and (
            held.is_date or (held.is_year and view.draft.vocabulary.sounds_like("time", element.noun))
        ):
            packed = view.core.quantities(view.iri(at)).read("date").values
            if len(packed := packed[~np.isnan(packed)]):
                yield {
                    "property": element.noun,
                    "first": _written(packed.min()),
                    "last": _written(packed.max()),
                }


def _written(time: float) -> str:
    year, *rest = times.unpacked(time)
    return "-".join([str(year), *(f"{each:02}" for each in rest if each)])


def _shortcuts(view: View) -> Iterator[dict[str, str]]:
    draft = view.draft
    for at in sorted([*draft.shortcuts, *draft.kinds]):
        if at not in draft.hidden:
            writer, iri = PatternWriter(view.evaluator()), view.iri(at)
            lines = (
                writer.patterns(Concept(iri), "?s")
                if at in draft.kinds
                else writer.edge("?s", *Step(iri), "?o")
            )
            yield {
                "key": str(iri).removeprefix(VIEW),
                "name": draft.element(at).noun,
                "rule": (draft.shortcuts.get(at) or draft.kinds[at]).rule,
                "pattern": " ".join(map(str.strip, lines)).removesuffix(" ."),
                "prefixes": " ".join(
                    f"PREFIX {name}: <{iri}>" for iri, name in writer.terms.prefixes.items()
                ),
            }
