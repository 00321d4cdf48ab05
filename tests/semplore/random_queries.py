"""Seeded graphs full of awkward terms, and tree queries over them with every kind of node."""

import datetime
import random

import rdflib
from rdflib import RDF, BNode, Literal

import q2s
from q2s.rdf.terms import from_key
from q2s.semplore.model.query import (
    And,
    Bottom,
    Bound,
    Compare,
    Concept,
    Extreme,
    Having,
    Measure,
    Not,
    OneOf,
    Or,
    Related,
    Step,
    Text,
    Top,
    Words,
)


def iri(name):
    return from_key(f"<http://example.org/{name}>")


CLASSES = [iri(name) for name in ("Film", "Person", "odd class", "_")]
RELATIONS = [iri(name) for name in ("knows", "partOf", "a#b#c", "1")]
ATTRIBUTES = [iri(name) for name in ("name", "size", "note")]
NAMED = [
    iri(name) for name in ("n0", "n1", "n2", "n3", "n4", "RedFox", "two words", "x[1]", "50%", 'q"uote', "é")
]
NODES = [*NAMED, BNode("b0"), BNode("b1")]
VALUES = [
    *map(
        Literal, ["red fox", "red red wine", "Foxes of war", 'say "war" \\u0041 \\', "a\nb\tc\r", "", "} # <"]
    ),
    *map(Literal, ["5", "+5.0", "-.5", "1e3", "1e999", " 7", "7\n", "NaN", "INF", "1969-12-31T10:00", 5, 12]),
    Literal("wine", lang="en-gb"),
    Literal("2001-02-03", datatype=rdflib.XSD.date),
    from_key('"red"^^<http://example.org/odd type>'),
]
PHRASES = [
    "red",
    "fox",
    "red fox",
    "war",
    "wine red-fox",
    "foxes fox",
    "wine red",
    "red5",
    "absent",
    "red absent",
    "",
    "5",
]
OPERATORS = ["<", "<=", ">", ">=", "="]


def random_graph(seed):
    """The knowledge base and its triples."""
    rng = random.Random(seed)
    graph = rdflib.Graph()
    for count, predicates, objects in (
        (16, [RDF.type], CLASSES),
        (40, RELATIONS, NODES),
        (40, ATTRIBUTES, VALUES),
    ):
        for _ in range(count):
            graph.add((rng.choice(NODES), rng.choice(predicates), rng.choice(objects)))
    graph.add((NODES[0], RELATIONS[0], VALUES[0]))
    kb = q2s.build(graph)
    return kb, list(kb.triples(inferred=True))


def _measure(rng, depth):
    scale = rng.choice(["number", "number", "date", "count", "count"])
    path = [Step(rng.choice(RELATIONS), rng.random() < 0.4) for _ in range(rng.randint(0, 1))]
    path.append(Step(rng.choice(RELATIONS if scale == "count" else ATTRIBUTES)))
    return Measure(path, scale, random_query(rng, depth - 2) if rng.random() < 0.3 else Top())


def _leaf(rng):
    limit = rng.choice([5, 0.25, -1, 1e300, datetime.date(1969, 12, 31)])
    return rng.choice(
        [
            Top(),
            Concept(rng.choice(CLASSES)),
            Concept(rng.choice([*CLASSES, iri("Absent")])),
            OneOf(rng.sample([*NAMED, iri("absent")], rng.randint(0, 5))),
            OneOf(rng.sample(VALUES, rng.randint(1, 4))),
            Words(rng.choice(PHRASES)),
            Text(rng.choice(PHRASES)),
            Text(rng.choice(PHRASES[:5])),
            Related(rng.choice(ATTRIBUTES), Words(rng.choice(PHRASES[:5]))),
            Related(rng.choice(ATTRIBUTES), Compare(rng.choice(OPERATORS), limit)),
            Compare(rng.choice(OPERATORS), limit) if rng.random() < 0.7 else Bottom(),
        ]
    )


def random_query(rng, depth=3):
    if depth <= 0:
        return _leaf(rng)
    below = depth - rng.randint(1, 2)
    match rng.choice(["related"] * 4 + ["and", "and", "or", "or", "not", "having", "extreme"]):
        case "related":
            relation = rng.choice(RELATIONS * 3 + ATTRIBUTES + [RDF.type, iri("absent")])
            return Related(relation, random_query(rng, below), rng.random() < 0.4)
        case "and":
            return And(random_query(rng, below) for _ in range(rng.choice([0, 1, 2, 2, 2, 2])))
        case "or":
            return Or(random_query(rng, below) for _ in range(rng.randint(1, 3)))
        case "not":
            return Not(random_query(rng, below))
        case "having":
            measure = _measure(rng, depth)
            limits = [19691231, 20000101] if measure.scale == "date" else [0, 1, 2, 5]
            bounds = [Bound(rng.choice(OPERATORS), rng.choice(limits)) for _ in range(rng.randint(0, 2))]
            return Having(random_query(rng, below), measure, bounds)
    return Extreme(random_query(rng, below), _measure(rng, depth), rng.random() < 0.5)


def wordy_query(rng, depth=3):
    """A tree with common words at every leaf, so that partial scores meet at each node."""
    if not depth:
        words = rng.choice(PHRASES[:5])
        return rng.choice([Text(words), Related(rng.choice(ATTRIBUTES), Words(words))])
    one, other = wordy_query(rng, depth - 1), wordy_query(rng, rng.randrange(depth))
    along = Related(rng.choice(RELATIONS), one, rng.random() < 0.5)
    return rng.choice([along, along & other, one | other, along | other])
