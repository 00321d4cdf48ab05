"""Random tangles of the terms that the rules look for: no rule fails, and every shortcut is what its SPARQL says."""

import random

import pytest

from q2s.view.rules import hierarchies

RELATIONS = """:p :q :side1 :side2 :name rdf:first rdf:rest rdf:_1 rdf:_2 rdfs:subClassOf skos:broader skos:narrower
dct:isPartOf owl:sameAs owl:someValuesFrom dct:type dc:type qudt:unit schema:member sosa:hasResult
sosa:observedProperty rdf:subject rdf:object owl:equivalentClass""".split()
ATTRIBUTES = (
    "rdf:value rdfs:label :size :p schema:name qudt:numericValue owl:deprecated foaf:givenName".split()
)
CLASSES = ":A :B owl:Class schema:Role schema:PropertyValue rdf:Seq sosa:Observation sh:NodeShape".split()
VALUES = ['"oak"', '"elm"', '"ash tree"', '""', "3", "7", "true"]


def tangle(seed):
    rng = random.Random(seed)
    nodes = [f":n{at}" for at in range(rng.randint(2, 9))] + [f"_:b{at}" for at in range(rng.randint(0, 9))]
    relations, attributes = (
        rng.sample(RELATIONS, rng.randint(1, 6)),
        rng.sample(ATTRIBUTES, rng.randint(1, 4)),
    )
    said = [
        (each, "a", rng.choice(rng.sample(CLASSES, 2) + CLASSES[:2])) for each in nodes if rng.random() < 0.5
    ]
    said += [(rng.choice(nodes), rng.choice(relations), rng.choice(nodes)) for _ in range(rng.randint(1, 18))]
    said += [
        (rng.choice(nodes), rng.choice(attributes), rng.choice(VALUES)) for _ in range(rng.randint(1, 14))
    ]
    said += [
        (rng.choice(nodes), rng.choice(["owl:onProperty", "rdf:predicate"]), ":p") for _ in range(seed % 3)
    ]
    return "".join(f"{' '.join(each)} .\n" for each in said)


@pytest.mark.parametrize("seed", (*range(14), 73, 101, 113, 275))
def test_a_tangle(viewed, seed, monkeypatch):
    # Every other graph has its hierarchies' shortcuts treated as large ones.
    monkeypatch.setattr(hierarchies, "_WALKED", seed % 2 * hierarchies._WALKED)
    kb = viewed(tangle(seed)).kb
    for keywords in ("oak", "size elm", "p of n1", "kinds of n0"):
        for reading in kb.interpret(keywords, 4):
            assert reading.explanation and reading.subgraph is not None
            assert {each.term for each in reading.answers} == {each.term for each in kb.query(reading.query)}
            kb.describe(reading.answers[0].term)
            reading.answers.facets()
