"""Facets: the ways in which some answers can be narrowed, with their names and counts."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
from rdflib import OWL, RDF, RDFS, URIRef

from q2s.errors import QueryError
from q2s.index.snapshot import Index
from q2s.rdf import terms
from q2s.rdf.terms import Term
from q2s.results.tables import histogram
from q2s.semplore.execution import distribution, measures
from q2s.semplore.execution.evaluate import Evaluator
from q2s.semplore.model import json_form
from q2s.semplore.model.arguments import as_iri, as_term, as_tuple, check_choice, check_type, refusal
from q2s.semplore.model.patterns import Derived
from q2s.semplore.model.query import (
    Bound,
    Concept,
    Having,
    Measure,
    OneOf,
    Query,
    Related,
    Step,
    Top,
    is_bounded,
)
from q2s.semplore.vocabulary import CONTENT
from q2s.view.labels import Labels
from summarizer.arrays import Ids, distinct
from summarizer.words import iri_name

Kind = Literal["concept", "outgoing", "incoming"]

#: What anything may be or have, so that it tells no answer from another.
_NOISE = (OWL.Thing, OWL.NamedIndividual, RDFS.Resource, RDF.type, OWL.topObjectProperty, OWL.topDataProperty)
_KEYS = {"kind", "iri", "value", "follow", "bounds", "scale"}
#: An attribute has ranges if this share of its values are numbers, or times.
_READABLE = 0.8


@dataclass(frozen=True)
class Facet:
    """One step of faceted search: being of a class, or having a relation, perhaps with a given value.

    With `bounds`, an attribute must have a number within them, or on the `scale` "date" a time.
    With `follow`, the step moves on to the relation's other end. `label` and `count` only describe it.
    """

    kind: Kind
    iri: str
    value: Term | None = None
    follow: bool = False
    label: str = field(default="", compare=False)
    #: How many answers there are after the step.
    count: int = field(default=0, compare=False)
    bounds: tuple[Bound, ...] = ()
    scale: Literal["number", "date"] = "number"

    def __post_init__(self) -> None:
        check_choice(self.kind, ("concept", "outgoing", "incoming"), "A facet's kind")
        check_type(self.follow, bool, "A facet's follow must be true or false")
        if self.kind == "concept" and (self.follow or self.value is not None):
            raise QueryError("A class has no values and cannot be followed. Choose a relation's facet.")
        check_choice(self.scale, ("number", "date"), "A facet's scale")
        vars(self).update(bounds=as_tuple(self.bounds, "A facet's bounds"))
        for bound in self.bounds:
            check_type(bound, Bound, "Each of a facet's bounds must be a Bound")
        if len({each.operator for each in self.bounds}) < len(self.bounds):
            raise QueryError("A facet's bounds must each have another operator.")
        if self.bounds and (self.kind != "outgoing" or self.follow or self.value is not None):
            raise QueryError(
                "Only an outgoing facet can have bounds, and then it has no value and no follow."
            )
        value = None if self.value is None else as_term(self.value)
        iri = as_iri(self.iri, "A facet's iri")
        vars(self).update(iri=iri.iri if isinstance(iri, Derived) else iri, value=value)

    def to_json(self) -> dict[str, Any]:
        """The step as JSON values, without the label and the count."""
        written: dict[str, Any] = {"kind": self.kind, "iri": str(self.iri)}
        if self.value is not None:
            written["value"] = terms.to_json(self.value)
        if self.bounds:
            written |= {"bounds": {each.operator: each.value for each in self.bounds}, "scale": self.scale}
        return written | ({"follow": True} if self.follow else {})

    @classmethod
    def from_json(cls, data: str | dict[str, Any]) -> "Facet":
        """The step that `to_json` wrote, from the JSON values or their text."""
        given = json_form.parsed(data)
        if not isinstance(given, dict) or not {"kind", "iri"} <= set(given) <= _KEYS:
            raise refusal(
                'A facet in JSON must have "kind" and "iri", and may have "value" and "follow", '
                'or "bounds" and "scale"',
                given,
            )
        value = json_form.read_term(given["value"]) if "value" in given else None
        check_type(
            bounds := given.get("bounds", {}), dict, 'A facet\'s bounds must be like {">=": 5, "<": 10}'
        )
        return cls(
            given["kind"],
            given["iri"],
            value,
            given.get("follow", False),
            bounds=tuple(Bound(*each) for each in bounds.items()),
            scale=given.get("scale", "number"),
        )


class Facets(NamedTuple):
    """The facets of some answers, each kind by falling count."""

    concepts: tuple[Facet, ...]
    outgoing: tuple[Facet, ...]
    incoming: tuple[Facet, ...]


class Faceter:
    """Counts and names the facets of one index."""

    def __init__(self, index: Index, labels: Labels) -> None:
        self._index, self._core, self._labels = index, index.core, labels
        self._noise = set(map(self._core.dictionary.find, _NOISE))

    def refined(self, query: Query, facet: Facet) -> Query:
        """The query after one step."""
        if facet.kind == "concept":
            return query & Concept(self._core.defined(as_iri(facet.iri, "A class")))
        end, inverse = Top() if facet.value is None else OneOf([facet.value]), facet.kind == "incoming"
        relation = self._core.defined(as_iri(facet.iri, "A relation"))
        if facet.bounds:
            return Having(query, Measure([relation], facet.scale), facet.bounds)
        if (
            inverse
            and not is_bounded(query)
            and self._core.dictionary.are_literals(self._core.relation(relation, True).sources[:1]).any()
        ):
            # A mere test would let the attribute's literals in. Under Having it keeps to individuals.
            query = Having(query, Measure([Step(relation, True)], "count"), [Bound(">", 0)])
        if facet.follow:
            return Related(relation, query, not inverse) & end
        return query & Related(relation, end, inverse)

    def name(self, iri: str) -> str:
        """What a class or a property is called."""
        found = self._core.dictionary.find_key(f"<{iri}>")
        if found is None:
            return iri_name(iri)
        stored = self._index.plain.rack.schema.properties
        known = self._index.rack.schema.properties.get(found) or stored.get(found)
        return known.noun if known else self._labels.label(found)

    def step_label(self, facet: Facet) -> str:
        if facet.bounds:
            return f"{self.name(facet.iri)}: {histogram.written(facet.bounds, facet.scale)}"
        if facet.value is None:
            return self.name(facet.iri)
        found = self._core.dictionary.find(facet.value)
        return f"{self.name(facet.iri)}: {facet.value if found is None else self._labels.label(found)}"

    def top(self, kind: Kind, counted: Iterable[tuple[int, int]], k: int | None) -> tuple[Facet, ...]:
        """The facets of the k classes or properties with the highest counts, but for those that say nothing."""
        found: list[Facet] = []
        for term, count in sorted(counted, key=lambda each: (-each[1], each[0])):
            if len(found) == k:
                break
            if term not in self._noise and isinstance(iri := self._core.dictionary.term(term), URIRef):
                found.append(Facet(kind, iri, label=self.name(iri), count=count))
        return tuple(found)

    def facets(self, ids: Ids, k: int | None) -> Facets:
        # Names and whole texts differ for every answer, so there is nothing to choose among.
        unique = {*self._index.rack.schema.labels, self._core.dictionary.find(CONTENT)}
        relations = list(distribution.over_relations(self._core, ids, self._index.offered(ids)))
        return Facets(
            self.top("concept", self._index.classes_of(ids), k),
            self.top(
                "outgoing",
                ((each, n) for each, inverse, n in relations if not inverse and each not in unique),
                k,
            ),
            self.top("incoming", ((each, n) for each, inverse, n in relations if inverse), k),
        )

    def values(self, ids: Ids, facet: Facet, k: int | None) -> tuple[Facet, ...]:
        """The commonest values of a relation. Blank nodes are left out, as SPARQL could not name them."""
        if facet.kind == "concept":
            raise QueryError("A class has no values. Choose a relation's facet.")
        dictionary = self._core.dictionary
        values, counts = self._core.over_values(ids, facet.iri, facet.kind == "incoming")
        named = values < dictionary.first_blank
        values, counts = values[named], counts[named]
        best = np.lexsort((~dictionary.degrees(values), -counts))[:k]
        return tuple(
            Facet(facet.kind, facet.iri, dictionary.term(value), label=self._labels.label(value), count=count)
            for value, count in zip(values[best].tolist(), counts[best].tolist(), strict=True)
        )

    def ranges(self, evaluator: Evaluator, ids: Ids, facet: Facet) -> tuple[Facet, ...]:
        """The bins of an attribute's histogram. Each counts the terms with a value in it."""
        if facet.kind != "outgoing":
            return ()
        relation = self._core.defined(as_iri(facet.iri, "A relation"))
        for scale in self._core.quantities(relation).scales:
            measure = Measure([relation], scale)
            found = measures.reached(evaluator, ids, measure.path, measure.end, measure.through)
            values = measures.values_of(self._core, found.ends, measure)
            known = values[np.isfinite(values)]
            if len(known) > _READABLE * len(values) and known.min() < known.max():
                return tuple(
                    Facet(
                        "outgoing",
                        facet.iri,
                        label=histogram.written(bounds, scale),
                        count=len(distinct(found.starts[measures.within_bounds(values, bounds, scale)])),
                        bounds=bounds,
                        scale=scale,
                    )
                    for bounds in histogram.bins(known, scale)
                )
        return ()
