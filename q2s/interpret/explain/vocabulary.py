"""The classes and properties of a query, with what the graph shows of how they are used."""

import numpy as np
from rdflib import OWL, RDFS, URIRef

from q2s.index.snapshot import Index
from q2s.interpret.description import Property, Values
from q2s.interpret.explain.parts import is_class, joined
from q2s.lazy import remembered
from q2s.semplore.execution.evaluate import Evaluator
from q2s.semplore.execution.operations import mass_union
from q2s.semplore.model.paths import Step
from q2s.semplore.model.query import Concept, Or, Query, Related, is_bounded
from q2s.view.labels import Labels
from q2s.view.places import Attribute
from q2s.view.vocabulary import is_foreign_key
from summarizer.arrays import NO_IDS, Ids, contains
from summarizer.schema import Element

#: With more objects a subject than this, a property is spoken of in the plural.
_SEVERAL = 1.2
#: A path is followed from this many terms to see what it leads to. More would seldom show another class.
_FOLLOWED = 200


class Vocabulary:
    def __init__(self, index: Index, evaluator: Evaluator, labels: Labels) -> None:
        self._labels = labels
        self._index, self._evaluator, self._schema = index, evaluator, index.rack.schema

    @remembered
    def element(self, iri: URIRef) -> Element:
        found = self._index.core.dictionary.find(iri)
        known = (
            None if found is None else self._schema.properties.get(found) or self._schema.classes.get(found)
        )
        return known or Element(-1, str(iri), (), "")

    @remembered
    def property(self, iri: URIRef) -> Property:
        element, postings = self.element(iri), self._index.core.relation(iri)
        element = self._schema.properties.get(self._index.inherited.get(element.id, -1), element)
        ends = (postings, self._index.core.relation(iri, inverse=True))
        objects, subjects = (postings.size > _SEVERAL * len(each.sources) for each in ends)
        rows = self._labels.concept(ends[1].sources[:1]) if is_foreign_key(iri) else None
        return Property(element, self._values(element.id, postings.size), objects, subjects, rows)

    def _values(self, predicate: int, triples: int) -> Values:
        a_edges = self._index.rack.a_edges
        rows = a_edges[(a_edges["predicate"] == predicate) & (predicate >= 0)]
        if 2 * rows["count"].sum() <= triples:
            return "things"
        values = Attribute.of(self._index, predicate, rows)
        if values.is_year or values.is_date:
            return "year" if values.is_year else "date"
        return "number" if values.is_number else "text"

    def classes(self, parts: list[Query]) -> tuple[tuple[Element, ...], ...]:
        """The choices of classes that some parts demand, the smallest first. Those that add nothing are left out."""
        if len(parts) == 1:
            return (self._choice(parts[0]),)
        kept: list[Query] = []
        left = NO_IDS
        for part in sorted(parts, key=self._size):
            narrowed = self._evaluator.among(left, part) if kept else self._evaluator.ids(part)
            if not kept or len(narrowed) < len(left):
                kept, left = [*kept, part], narrowed
        return tuple(map(self._choice, kept))

    def _size(self, part: Query) -> tuple[int, bool]:
        return len(self._evaluator.ids(part)), isinstance(part, Or)

    def needs_classes(self, parts: list[Query], ids: Ids) -> bool:
        """Whether a node would have more terms than its `ids` with only the smallest of its classes."""
        smallest = min(filter(is_class, parts), key=self._size)
        fewer = joined([part for part in parts if part == smallest or not is_class(part)])
        return len(self._evaluator.ids(fewer)) != len(ids)

    def _choice(self, part: Query) -> tuple[Element, ...]:
        """Of a class and its subclass, the class."""
        sides = part.parts if isinstance(part, Or) else (part,)
        choice = [self.element(each.iri) for each in sides if isinstance(each, Concept)]
        return tuple(each for each in choice if not any(other.id in each.ancestors for other in choice))

    def is_ontology_term(self, ids: Ids) -> bool:
        """Whether some terms are one class, as data."""
        is_class = Concept(OWL.Class) | Concept(RDFS.Class)
        return len(ids) == 1 and len(self._evaluator.among(ids, is_class)) == 1

    def parent(self, term: int) -> Element | None:
        """The nearest class above one that is data."""
        for above in map(self._index.core.postings.of, self._index.kind_of):
            if ancestors := above.targets_of(term).tolist():
                nearest = max(ancestors, key=lambda each: len(above.targets_of(each)))
                return Element(
                    -1, self._index.core.dictionary.text(nearest), (self._labels.label(nearest),), ""
                )
        return None

    def unwidened(self, part: Related) -> Related:
        """A relation that also leads up a hierarchy, as the plain one to some terms or to what is under them."""
        found = self._index.rack.widened.get(self.element(part.relation).id)
        if not found or part.inverse or not is_bounded(part.to):
            return part
        plain, under = map(self._index.iri, found)
        return Related(plain, part.to | Related(under, part.to))

    def ends(self, step: Step) -> Ids:
        """Everything that a step may lead to. An endpoint's index knows this without asking the store."""
        return self._index.core.relation(*step.reversed()).sources

    def followed(self, ids: Ids, step: Step) -> Ids:
        """Terms like those that a step leads to from `ids`."""
        postings = self._index.core.relation(*step)
        starts = NO_IDS if self._index.endpoint else np.compress(contains(postings.sources, ids), ids)
        if not len(starts):
            return self.ends(step)
        return mass_union(starts[:: len(starts) // _FOLLOWED + 1], postings)
