"""Everything that the graph says of one term."""

from dataclasses import dataclass

import numpy as np
from rdflib import RDF, URIRef

from q2s.errors import QueryError
from q2s.index.snapshot import Index
from q2s.rdf.parse_run import excerpt
from q2s.rdf.terms import Term, to_key
from q2s.results.answers import Answers
from q2s.results.facets import Facet, Faceter
from q2s.results.naming import Answer, Namer
from q2s.semplore.execution import distribution
from q2s.semplore.model.query import Related
from q2s.semplore.vocabulary import MENTIONS
from q2s.view.labels import Labels
from summarizer.arrays import Ids


@dataclass(frozen=True)
class Links:
    """What one relation links a term to: `count` terms, of which the most prominent are listed."""

    relation: URIRef
    label: str
    count: int
    terms: tuple[Answer, ...]


@dataclass(frozen=True)
class Entity:
    term: Term
    label: str
    #: Its classes, the smallest first.
    concepts: tuple[Facet, ...]
    #: Its values, the things that it points to, and the things that point to it.
    attributes: tuple[Links, ...]
    outgoing: tuple[Links, ...]
    incoming: tuple[Links, ...]
    #: The documents that mention it.
    documents: Answers


def describe(index: Index, labels: Labels, term: Term, limit: int) -> Entity:
    core, name, faceter = index.core, Namer(index, labels), Faceter(index, labels)
    found = core.dictionary.find(term)
    if found is None or found >= len(core.dictionary):
        raise QueryError(f"The graph does not hold {excerpt(to_key(term))}.")

    def links(predicate: int, inverse: bool, ids: Ids) -> list[Links]:
        best = index.in_order(found, predicate, inverse, ids)[:limit].tolist()
        relation = str.__new__(URIRef, index.iri(predicate))
        listed = Links(relation, faceter.name(relation), len(ids), tuple(map(name, best)))
        return [listed] if len(ids) else []

    attributes, outgoing, incoming = [], [], []
    one = np.array([found], np.int32)
    for predicate, inverse, _ in distribution.over_relations(core, one, index.offered(one)):
        ends = core.postings.of(predicate, inverse).targets_of(found)
        if predicate not in index.rack.schema.properties and index.rack.kinds[found] >= 0:
            # Those blank nodes are parts of axioms, which the view has turned into relations.
            ends = ends[(ends < core.dictionary.first_blank) | (index.rack.kinds[ends] >= 0)]
        if index.iri(predicate) == (MENTIONS if inverse else RDF.type):
            continue
        if inverse:
            incoming += links(predicate, inverse, ends)
        else:
            literals = core.dictionary.are_literals(ends)
            attributes += links(predicate, inverse, ends[literals])
            outgoing += links(predicate, inverse, ends[~literals])
    classes = {at: core.dictionary.term(at) for at, _ in index.classes_of(one)}
    sizes = ((at, len(core.members(each))) for at, each in classes.items() if isinstance(each, URIRef))
    return Entity(
        core.dictionary.term(found),
        labels.label(found),
        faceter.top("concept", sizes, None)[::-1],
        tuple(attributes),
        tuple(outgoing),
        tuple(incoming),
        Answers(index, labels, index.evaluator(), Related(MENTIONS, term)),
    )
