"""Everything that the graph says of one term."""

from dataclasses import dataclass

import numpy as np
from rdflib import OWL, RDF, RDFS, URIRef

from q2s.errors import QueryError
from q2s.index.snapshot import Index
from q2s.rdf.parse_run import excerpt
from q2s.rdf.terms import Term, to_key
from q2s.results.answers import Answers
from q2s.results.facets import Facet, Faceter
from q2s.results.naming import Answer, Namer
from q2s.semplore.execution import distribution
from q2s.semplore.model.query import Related
from q2s.semplore.postings import PostingList
from q2s.semplore.vocabulary import MENTIONS
from q2s.view.labels import Labels
from summarizer.arrays import Ids
from summarizer.words import iri_name

#: The most steps up a hierarchy, and the most parents that are weighed at each. They bound the work of one call.
_DEEPEST, _WIDEST = 50, 200


@dataclass(frozen=True)
class Links:
    """What one relation links a term to: `count` terms, of which the most prominent are listed."""

    relation: URIRef
    label: str
    count: int
    terms: tuple[Answer, ...]
    #: Whether it adds nothing: the relation is only ever inferred, or is another one read backwards.
    implied: bool = False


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


def _find(index: Index, term: Term) -> int:
    found = index.core.dictionary.find(term)
    if found is None or found >= len(index.core.dictionary):
        raise QueryError(f"The graph does not hold {excerpt(to_key(term))}.")
    return found


class _Repeats:
    """Tells which of one term's links repeat others. It is asked about the outgoing ones first."""

    def __init__(self, index: Index) -> None:
        self._postings, self._is_remote = index.core.postings, index.endpoint is not None
        self._said: list[tuple[PostingList, Ids]] = []

    def __call__(self, predicate: int, inverse: bool, ends: Ids) -> bool:
        if not self._is_remote and not self._postings.asserted(predicate).any():
            return True
        own = self._postings.of(predicate, inverse)
        # Two relations may well agree on one term, so they must also be alike as wholes.
        if inverse and any(
            np.array_equal(ends, theirs)
            and own.size == other.size
            and np.array_equal(own.sources, other.sources)
            for other, theirs in self._said
        ):
            return True
        self._said += [(own, ends)] * (not inverse)
        return False


def ancestors(index: Index, labels: Labels, term: Term) -> tuple[Answer, ...]:
    """One way down a hierarchy of kinds or of parts, from its top to just above a term."""
    from q2s.view.vocabulary import vocabulary

    core, known = index.plain.core, vocabulary()
    ups = [
        core.postings.of(each)
        for each in core.postings.predicates.tolist()
        if known.has("kind_of", iri := str(index.iri(each)))
        or known.has("part_of", iri)
        or known.sounds_like("part_of", iri_name(iri))
    ]
    path = [_find(index, term)]
    tops = {core.dictionary.find(each) for each in (OWL.Thing, RDFS.Resource)}
    for up in ups:
        while len(path) <= _DEEPEST:
            above = up.targets_of(path[-1])
            above = above[(above >= core.dictionary.first_iri) & (above < core.dictionary.first_blank)]
            # What is also below it is its equal.
            parents = [
                each
                for each in above[:_WIDEST].tolist()
                if each not in tops and each not in path and path[-1] not in up.targets_of(each)
            ]
            if not parents:
                break
            # Where inference has closed the hierarchy, the nearest has the most above it.
            path.append(max(parents, key=lambda each: len(up.targets_of(each))))
        if len(path) > 1:
            break
    return tuple(map(Namer(index, labels), path[:0:-1]))


def describe(index: Index, labels: Labels, term: Term, limit: int) -> Entity:
    core, name, faceter = index.core, Namer(index, labels), Faceter(index, labels)
    found, repeats = _find(index, term), _Repeats(index)

    def links(predicate: int, inverse: bool, ids: Ids) -> list[Links]:
        if not len(ids):
            return []
        best = index.in_order(found, predicate, inverse, ids)[:limit].tolist()
        relation = str.__new__(URIRef, index.iri(predicate))
        terms = tuple(map(name, best))
        return [Links(relation, faceter.name(relation), len(ids), terms, repeats(predicate, inverse, ids))]

    attributes, outgoing, incoming = [], [], []
    one = np.array([found], np.int32)
    used = distribution.over_relations(core, one, index.offered(one))
    for predicate, inverse, _ in sorted(used, key=lambda each: each[1]):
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
