"""Seeded graphs for a store, trees that are mostly structure, and their evaluation against the embedded engine's."""

import random

from random_queries import (
    ATTRIBUTES,
    CLASSES,
    NAMED,
    NODES,
    PHRASES,
    RELATIONS,
    VALUES,
    iri,
    random_query,
    wordy_query,
)
from rdflib import RDF, RDFS, BNode, Literal

from q2s.endpoint.cache import Fetched
from q2s.endpoint.protocol.batches import is_nameable
from q2s.model import Bound, Concept, Extreme, Having, Measure, OneOf, Or, Related, Step, Text, Top
from q2s.rdf.terms import to_key
from q2s.semplore.execution.scores import T_CONORMS, T_NORMS, Norms


def nameable(terms):
    return [each for each in terms if is_nameable(to_key(each))]


PLAIN = [*nameable(NAMED), *(iri(f"m{at}") for at in range(16))]
EDGES = [*nameable(RELATIONS), iri("near"), iri("likes")]
KINDS = [*nameable(CLASSES), iri("影片"), iri("电视")]


def random_triples(seed, awkward):
    """If `awkward`, with blank nodes, off-spec IRIs and literals, and some of those in the relations."""
    rng = random.Random(seed)
    nodes, values = (
        ([*PLAIN, *NODES], VALUES) if awkward else (PLAIN, [*VALUES[:3], *map(Literal, (5, 12, "wine"))])
    )
    draws = [
        (40, nodes, [RDF.type], KINDS + CLASSES * awkward),
        (140, PLAIN, EDGES, PLAIN),
        (50, nodes, ATTRIBUTES, values),
        (1, KINDS[:1], [RDFS.subClassOf], KINDS[1:2]),
        # A class that an individual links to is an individual too. One that only a class links to is not.
        (2, PLAIN, EDGES[:1], KINDS[:1]),
        (4, KINDS[1:], EDGES[:2], KINDS[1:] + PLAIN[:2]),
        (30 * awkward, nodes, RELATIONS[1:3], nodes),
        (2 * awkward, nodes, RELATIONS[1:2], values),
    ]
    return {tuple(map(rng.choice, parts)) for count, *parts in draws for _ in range(count)}


def n_triples(triples):
    def written(term):
        if isinstance(term, BNode):
            return to_key(term)
        if not isinstance(term, Literal):
            return f"<{term}>" if is_nameable(to_key(term)) else f"<{escaped(term)}>"
        suffix = (
            f"@{term.language}" if term.language else f"^^{written(term.datatype)}" if term.datatype else ""
        )
        return f'"{escaped(term)}"{suffix}'

    def escaped(text):
        return "".join(char if char.isalnum() or char in ":/." else f"\\u{ord(char):04X}" for char in text)

    return "".join(sorted(" ".join(map(written, triple)) + " .\n" for triple in triples))


def structured_query(rng, depth=3):
    """Paths and stars of relations, with now and then a keyword, an alternative, a negation or a count."""
    if depth <= 0:
        leaves = [Top(), Concept(rng.choice(KINDS)), Text(rng.choice(PHRASES[:5]))]
        return rng.choice([*leaves, *(OneOf(rng.sample(PLAIN, count)) for count in (1, 4))])

    def edge():
        return Related(
            rng.choice(EDGES), structured_query(rng, depth - rng.randint(1, 2)), rng.random() < 0.5
        )

    count = Measure(
        [Step(rng.choice(EDGES), rng.random() < 0.5)], "count", rng.choice([Top(), Concept(KINDS[0])])
    )
    return rng.choice(
        [edge] * 4
        + [lambda: edge() & structured_query(rng, depth - 1)] * 4
        + [
            lambda: edge() & ~structured_query(rng, depth - 1),
            lambda: Or([edge(), structured_query(rng, depth - 1)]),
            lambda: rng.choice([Having(edge(), count, [Bound(">", 0)]), Extreme(edge(), count)]),
        ]
    )()


def _ranked(kb, query, norms):
    """Each answer's key with its score and support. A blank node has no name that two indexes share."""
    evaluator = kb._index.evaluator(norms)
    found = evaluator.ranked(evaluator.ids(query), query)
    keys = [key if key[0] != "_" else "_" for key in map(evaluator.core.dictionary.key, found.ids.tolist())]
    return list(zip(keys, found.doubt.tolist(), found.support.tolist(), strict=True))


def compare(kb, embedded, seed, count):
    """Assert that so many random queries get the same answers and scores, mostly from an empty cache."""
    rng, answered, core = random.Random(seed), 0, kb._index.core
    for _ in range(count):
        query = rng.choice([structured_query] * 3 + [random_query, wordy_query])(rng)
        norms = Norms.named(rng.choice(list(T_NORMS)), rng.choice(list(T_CONORMS)))
        if rng.random() < 0.8:
            core.store.fetched = Fetched()
        ours, theirs = (_ranked(each, query, norms) for each in (kb, embedded))
        if core.dictionary.first_blank == len(core.dictionary):
            assert ours == theirs, query
        else:
            # Blank nodes are numbered otherwise, so their scores add up in another order.
            ours, theirs = (
                sorted((key, round(doubt, 9), n) for key, doubt, n in each) for each in (ours, theirs)
            )
            assert ours == theirs, query
        answered += bool(ours)
    assert answered > count / 3
