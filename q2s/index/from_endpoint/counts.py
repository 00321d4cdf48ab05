"""What a store holds, by aggregate queries: its IRIs, and how often each has each predicate."""

from collections import defaultdict
from functools import partial
from typing import Literal, NamedTuple

import numpy as np

from q2s.endpoint.protocol.batches import cut, in_batches, is_nameable, tagged, together
from q2s.endpoint.protocol.client import Client, Row
from q2s.endpoint.protocol.paging import Select, count, everything, number, uncapped
from q2s.errors import SourceError
from q2s.index.building import Progress
from q2s.rdf.terms import text_of
from q2s.semplore.sparql.terms import TermWriter
from summarizer.arrays import NO_IDS, Ids, Integers

#: The triples of an IRI: those to literals, those to IRIs, and those from IRIs.
Side = Literal["values", "out", "in"]


class Degrees(NamedTuple):
    """Ascending terms, each with a number of triples."""

    terms: Ids
    counts: Integers

    @property
    def size(self) -> int:
        return int(self.counts.sum())

    @classmethod
    def summed(cls, *parts: tuple[Ids, Integers]) -> "Degrees":
        """From terms in any order. Those whose counts add up to zero are left out."""
        terms, which = np.unique(np.concatenate([NO_IDS, *(each[0] for each in parts)]), return_inverse=True)
        counts = np.bincount(which, np.concatenate([NO_IDS, *(each[1] for each in parts)])).astype(np.int64)
        return cls(terms[counts != 0], counts[counts != 0])


class StoreCounts(NamedTuple):
    #: The keys of the subjects and objects that a query can name, ascending, and of the other IRIs.
    iris: list[str]
    off_spec: list[str]
    #: The number of triples of each predicate.
    sizes: dict[str, int]
    #: By predicate, with positions in `iris` for terms. Triples with a blank node are not counted.
    degrees: dict[tuple[str, Side], Degrees]

    def of(self, predicate: str, side: Side) -> Degrees:
        return self.degrees.get((predicate, side), Degrees(NO_IDS, NO_IDS))


def triples_of(predicate: str) -> str:
    """The pattern for a predicate's ?s and ?o."""
    if is_nameable(predicate):
        return f"?s {predicate} ?o ."
    return f"?s ?p ?o FILTER({TermWriter().same('?p', predicate)})"


def changing(client: Client, predicate: str) -> SourceError:
    return SourceError(
        f"The counts that {client.name} gives for {predicate} do not add up. Either its data is changing, "
        "or it cuts results off without saying so. Try again, or index a dump."
    )


def _degrees(client: Client, keys: list[str], inverse: bool, batch: slice) -> list[Row]:
    """A row for each predicate and degree, with the terms that have it as numbers, which stores send fastest."""
    some = tagged("x", keys[batch], range(batch.start, batch.stop))
    edge = "?y ?p ?x" if inverse else "?x ?p ?y"
    each = (
        f"SELECT ?tag ?p ?literal (COUNT(*) AS ?n) WHERE {{ {{ SELECT DISTINCT ?tag ?p ?y WHERE {{ {some} {edge} "
        "FILTER(!isBlank(?y)) } } BIND(IF(isLiteral(?y), 1, 0) AS ?literal) } GROUP BY ?tag ?p ?literal"
    )
    listed = 'SELECT ?p ?literal ?n (GROUP_CONCAT(STR(?tag); separator=" ") AS ?tags)'
    query = f"{listed} WHERE {{ {{ {each} }} }} GROUP BY ?p ?literal ?n"
    return uncapped(client, Select(query, ("p", "literal", "n", "tags")))


def _tags(client: Client, listed: str, limit: int) -> Ids:
    tags = [number(client, f'"{each}"') for each in text_of(listed).split(" ")]
    if max(tags) >= limit:
        raise SourceError(f"{client.name} did not answer a GROUP_CONCAT with the numbers that it was given.")
    return np.array(tags, np.int32)


def count_store(client: Client, progress: Progress) -> StoreCounts:
    progress("Counting triples", 0, 0)
    predicates = sorted(key for (key,) in everything(client, Select.distinct("p", "?s ?p ?o")))
    if not predicates:
        raise SourceError(
            f"There are no triples in the default graph of {client.name}. "
            "For a named graph, add ?default-graph-uri=IRI to the URL."
        )
    sizes = list(together(lambda key: count(client, Select.distinct("s o", triples_of(key))), predicates))

    progress("Listing terms", 0, 0)
    listings = [Select.distinct(end, f"?s ?p ?o FILTER(isIRI(?{end}))") for end in "so"]
    ends = [{key for (key,) in rows} for rows in together(partial(everything, client), listings)]
    nameable = {key: is_nameable(key) for key in sorted(ends[0] | ends[1])}
    iris = [key for key, is_so in nameable.items() if is_so]

    parts: dict[tuple[str, Side], list[tuple[Ids, Integers]]] = defaultdict(list)
    for inverse, having in zip((False, True), ends, strict=True):
        places = np.array([at for at, key in enumerate(iris) if key in having], np.int32)
        keys, batches = [iris[at] for at in places.tolist()], cut(len(places))
        for done, rows in enumerate(in_batches(partial(_degrees, client, keys, inverse), batches)):
            progress(
                f"Counting {'objects' if inverse else 'subjects'}", min(done, len(batches)), len(batches)
            )
            for predicate, literal, degree, tags in rows:
                side: Side = "in" if inverse else "values" if number(client, literal) else "out"
                terms = places[_tags(client, tags, len(places))]
                parts[predicate, side].append((terms, np.full(len(terms), number(client, degree))))
    degrees = {name: Degrees.summed(*parts.pop(name)) for name in list(parts)}
    off_spec = [key for key, is_so in nameable.items() if not is_so]
    return StoreCounts(iris, off_spec, dict(zip(predicates, sizes, strict=True)), degrees)
