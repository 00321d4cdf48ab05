"""Concepts and relations found by their text and by their place in the hierarchy (Semplore, Table 1)."""

import numpy as np
from rdflib import OWL, RDF, RDFS, URIRef

from q2s.index.snapshot import Index
from q2s.results.facets import Facet, Faceter
from q2s.semplore.core import Core
from q2s.semplore.execution import keyword_concept, operations
from q2s.semplore.model.arguments import as_iri, check_type
from q2s.view.labels import Labels
from summarizer.arrays import NO_IDS, Ids, distinct, intersect
from summarizer.words import iri_name, split_words, stem

_CLASS_KINDS = (OWL.Class, RDFS.Class)
_PROPERTY_KINDS = (RDF.Property, OWL.ObjectProperty, OWL.DatatypeProperty, OWL.AnnotationProperty)


def _reached(core: Core, start: URIRef, hierarchy: URIRef, downward: bool) -> Ids:
    """Everything under or over a term but itself. An index built without inference has no closure."""
    found = core.dictionary.find(start)
    origin = NO_IDS if found is None else np.array([found], np.int32)
    seen = frontier = origin
    while len(frontier):
        frontier = operations.difference(
            operations.mass_union(frontier, core.relation(hierarchy, downward)), seen
        )
        seen = distinct(np.concatenate([seen, frontier]))
    return operations.difference(seen, origin)


def _with_text(core: Core, ids: Ids, text: str) -> Ids:
    """Those with all the words in their attributes, or in their IRI's own name."""
    wanted = set(map(stem, split_words(text)))
    described = set(
        intersect(ids, keyword_concept.members(core, keyword_concept.keywords_of(core, text))).tolist()
    )
    fits = [
        each in described or wanted <= set(map(stem, split_words(iri_name(core.dictionary.text(each)))))
        for each in ids.tolist()
    ]
    return ids.compress(fits)


def search(
    index: Index, labels: Labels, classes: bool, text: str, below: str | None, above: str | None
) -> tuple[Facet, ...]:
    """The classes, or else the properties, that pass every test given; the most used first."""
    check_type(text, str, "The text must be a string")
    core, hierarchy = index.plain.core, RDFS.subClassOf if classes else RDFS.subPropertyOf
    members = core.relation(RDF.type, inverse=True)
    ids = distinct(
        np.concatenate(
            [
                members.sources if classes else core.postings.predicates,
                *(core.relation(hierarchy, inverse).sources for inverse in (False, True)),
                *map(core.members, _CLASS_KINDS if classes else _PROPERTY_KINDS),
            ]
        )
    )
    for start, downward in ((below, True), (above, False)):
        if start is not None:
            ids = intersect(ids, _reached(core, as_iri(start, "below or above"), hierarchy, downward))
    if text:
        ids = _with_text(core, ids, text)
    counted = (
        (each, len(members.targets_of(each) if classes else core.postings.of(each).sources))
        for each in ids.tolist()
        if not core.dictionary.text(each).startswith((str(RDF), str(OWL), str(RDFS)) if classes else str(OWL))
    )
    return Faceter(index, labels).top("concept" if classes else "outgoing", counted, None)
