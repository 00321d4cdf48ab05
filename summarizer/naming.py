"""Reads from a graph what its classes and properties are called, and which attributes name its individuals."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

import numpy as np

from summarizer.arrays import Flags, Ids, distinct
from summarizer.graph import IdGraph, Pairs
from summarizer.schema import RDF, RDFS, SKOS, TRIVIAL, WIKIBASE, Element, Schema, typing_predicates
from summarizer.words import split_words

_LABELS = (f"{SKOS}prefLabel", f"{RDFS}label")
_OTHER_LABELS = (f"{SKOS}altLabel",)
#: It names the owner of a SKOS-XL label, not the label resource that has it.
_XL_FORM = "http://www.w3.org/2008/05/skos-xl#literalForm"
_NOTES = (f"{RDFS}comment", f"{SKOS}definition", "http://schema.org/description")
#: The last word of an attribute that gives a label, the most trusted first, in widely used languages.
_LABEL_WORDS = (
    "label",
    "name",
    "title",
    "headline",
    "nom",
    "nombre",
    "nome",
    "naam",
    "titel",
    "titre",
    "titulo",
)
_LABEL_QUALIFIERS = {"has", "pref", "preferred", "full", "official", "display", "common"}
_ALIAS_WORDS = {
    "surname",
    "forename",
    "abbreviation",
    "acronym",
    "alias",
    "nick",
    "nickname",
    "synonym",
    "aka",
}
#: How many values are read to judge whether an attribute with a strange name holds labels.
_SAMPLE = 40
#: Each class lists its ancestors, so a long chain of classes in use takes memory by the square of its length.
_MOST_ANCESTORS = 10_000_000


def read_element(
    graph: IdGraph, term: int, ancestors: tuple[int, ...] = (), proxy: int | None = None
) -> Element:
    def texts(iris: tuple[str, ...]) -> list[str]:
        ids = np.concatenate(
            [
                graph.objects(each, graph.find(iri))
                for iri in iris
                for each in (term, proxy)
                if each is not None
            ]
        )
        ids = ids[graph.are_literals(ids)].tolist()
        return [graph.text(at) for at in sorted(ids, key=lambda at: graph.language(at)[:2] not in ("", "en"))]

    return Element(
        term,
        graph.text(term),
        tuple(texts(_LABELS) + texts(_OTHER_LABELS)),
        "".join(texts(_NOTES)[:1])[:400],
        ancestors,
    )


def _ancestors(lower: Ids, upper: Ids, kept: set[int]) -> dict[int, set[int]]:
    """For each kept class, the kept classes that links lead to. Raises OverflowError beyond `_MOST_ANCESTORS`.

    A class that is done is not searched again. Inferred links make a hierarchy transitive, and there a class
    has more links than those above it, so in this order each link is read once.
    """
    links: dict[int, list[int]] = defaultdict(list)
    for below, above in zip(lower.tolist(), upper.tolist(), strict=True):
        links[below].append(above)
    height = defaultdict(int, {each: len(above) for each, above in links.items()}).__getitem__
    reached: dict[int, set[int]] = {}
    room = _MOST_ANCESTORS + len(lower)
    for start in sorted(kept, key=height):
        seen, waiting = set(), sorted(links[start], key=height)
        while waiting:
            if (each := waiting.pop()) not in seen:
                seen.add(each)
                if each in reached:
                    seen |= reached[each]
                else:
                    waiting += links[each]
        reached[start] = seen
        if (room := room - len(seen)) < 0:
            raise OverflowError(
                f"The classes have more than {_MOST_ANCESTORS:,} indirect superclasses in all"
            )
    return {each: (above & kept) - {each} for each, above in reached.items()}


def _classes(graph: IdGraph, individuals: Flags, parts: Sequence[IdGraph]) -> dict[int, Element]:
    types = (part.pairs(graph.find(f"{RDF}type")) for part in parts)
    used = np.concatenate([distinct(classes[individuals[members]]) for members, classes, _ in types])
    used = used[~graph.are_literals(used) & ~graph.are_blank(used)]
    kept = set(used.tolist()) - {graph.find(iri) for iri in TRIVIAL}
    lower, upper, _ = graph.pairs(graph.find(f"{RDFS}subClassOf"))
    above = _ancestors(lower, upper, kept)
    return {
        each: read_element(
            graph, each, tuple(sorted(other for other in above[each] if each not in above[other]))
        )
        for each in sorted(kept)
    }


def label_rank(element: Element) -> tuple[int, int]:
    """How far an attribute's own name says that it gives labels: 0 for yes, 1 perhaps, 2 nothing, 3 no."""
    if element.iri in _LABELS:
        return 0, _LABELS.index(element.iri) - len(_LABELS)
    if element.iri == _XL_FORM:
        return 3, 0
    words = [word for word in split_words(element.names[0]) if word not in _LABEL_QUALIFIERS]
    if words and words[-1] in _LABEL_WORDS:
        return int(len(words) > 1), _LABEL_WORDS.index(words[-1])
    return (1, len(_LABEL_WORDS)) if _ALIAS_WORDS.intersection(words) else (2, 0)


def looks_like_labels(graph: IdGraph, values: Ids) -> bool:
    """Whether values are mostly distinct, short and made of letters."""
    if len(distinct(values)) < 0.8 * len(values):
        return False
    sample = [split_words(graph.text(at)) for at in values[:: -(-len(values) // _SAMPLE)].tolist()]
    return sum(0 < len(words) <= 8 and words[0].isalpha() for words in sample) >= 0.8 * len(sample)


def gives_labels(rank: int, labelled: Flags, look_like_labels: Callable[[], bool]) -> bool:
    """The verdict on an attribute, given which of its values' subjects a more trusted one has labelled."""
    return rank == 0 or (labelled.mean() < 0.2 and (rank == 1 or (rank == 2 and look_like_labels())))


def read_schema(graph: IdGraph, individuals: Flags, parts: Sequence[IdGraph] = ()) -> Schema:
    """The classes and properties that individuals use.

    An attribute gives labels if it is called so. Failing that, it does if its subjects have no other label
    and its values look like names.

    Given `parts` that share out the graph's triples, it holds no more than one's, or the values of one attribute.
    """
    used, typing, parts = set(), typing_predicates(graph), parts or [graph]
    holders, valued = defaultdict(list), set()
    # Wikibase puts a property's labels on another resource.
    entities, claims, _ = graph.pairs(graph.find(f"{WIKIBASE}directClaim"))
    proxies = dict(zip(claims.tolist(), entities.tolist(), strict=True))
    for at, part in enumerate(parts):
        for predicate in set(part.predicates) - typing:
            holders[predicate].append(at)
            pairs = part.pairs(predicate)
            pairs = pairs.where(individuals[pairs.subjects])
            if len(pairs.subjects):
                used.add(predicate)
            if graph.are_literals(pairs.objects).any():
                valued.add(predicate)
    properties = {each: read_element(graph, each, proxy=proxies.get(each)) for each in sorted(used)}
    attributes = {each: label_rank(properties[each]) for each in sorted(valued)}
    labels, aliases = [], []
    labelled = np.zeros(graph.terms, bool)

    def with_values(predicate: int) -> Iterator[Pairs]:
        every = (parts[at].pairs(predicate) for at in holders[predicate])
        return (pairs.where(graph.are_literals(pairs.objects)) for pairs in every)

    def look_like_labels(predicate: int) -> bool:
        return looks_like_labels(graph, np.concatenate([each.objects for each in with_values(predicate)]))

    for predicate in sorted(attributes, key=lambda each: attributes[each]):
        rank = attributes[predicate][0]
        had = np.concatenate([labelled[each.subjects] for each in with_values(predicate)])
        if gives_labels(rank, had, partial(look_like_labels, predicate)):
            labels.append(predicate)
            for each in with_values(predicate):
                labelled[each.subjects] = True
        elif rank == 1:
            aliases.append(predicate)
    return Schema(_classes(graph, individuals, parts), properties, tuple(labels), tuple(aliases))


def find_unlabelled(parts: Iterable[IdGraph], schema: Schema, individuals: Flags) -> Flags:
    """The individuals that no attribute names beyond doubt, so that their IRIs are worth searching."""
    unlabelled = individuals.copy()
    sure = {each for each in schema.labels if label_rank(schema.properties[each])[0] == 0}
    for part in parts:
        for predicate in sure.intersection(part.predicates):
            unlabelled[part.pairs(predicate).subjects] = False
    return unlabelled
