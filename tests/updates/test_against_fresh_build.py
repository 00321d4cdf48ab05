"""Any sequence of updates gives the index that a build of the resulting triples gives."""

import random

import pytest
import rdflib
from likeness import assert_alike
from rdflib import OWL, RDF, RDFS, SKOS, BNode, Literal, Namespace

import q2s

EX = Namespace("http://example.org/")
XL = Namespace("http://www.w3.org/2008/05/skos-xl#")
P31 = rdflib.URIRef("http://www.wikidata.org/prop/direct/P31")
CLASSES = [EX[name] for name in "Person Student City Place Club Team".split()]
RELATIONS = [EX[name] for name in "knows inside holds leads joins".split()]
WORDS = "red river running runs Tromsø old north star seven 7 mill".split()


def ontology(rng):
    """Some of every kind of axiom that inference reads."""
    triples = []

    def restriction():
        node, relation = BNode(f"r{len(triples)}"), rng.choice(RELATIONS)
        if rng.random() < 0.3:
            triples.append((inverse := BNode(f"i{len(triples)}"), OWL.inverseOf, relation))
            relation = inverse
        filler = rng.choice([*CLASSES, OWL.Thing]) if rng.random() < 0.8 else restriction()
        triples.extend([(node, OWL.onProperty, relation), (node, OWL.someValuesFrom, filler)])
        return node

    for at in range(rng.randint(3, 10)):
        (concept, other), (relation, second) = rng.sample(CLASSES, 2), rng.sample(RELATIONS, 2)
        first, rest = BNode(f"f{at}"), BNode(f"g{at}")
        match rng.randrange(9):
            case 0:
                triples.append((concept, RDFS.subClassOf, other))
            case 1:
                triples.append((relation, RDFS.subPropertyOf, second))
            case 2:
                triples.append((relation, OWL.inverseOf, second))
            case 3 | 4:
                triples.append((relation, rng.choice([RDFS.domain, RDFS.range]), concept))
            case 5:
                triples.append(
                    (relation, RDF.type, rng.choice([OWL.TransitiveProperty, OWL.SymmetricProperty]))
                )
            case 6:
                triples.append((relation, RDF.type, OWL.TransitiveProperty))
            case 7:
                triples.append((restriction(), RDFS.subClassOf, concept))
            case 8:
                part = restriction()
                triples += [
                    (concept, OWL.intersectionOf, first),
                    (first, RDF.first, other),
                    (first, RDF.rest, rest),
                ]
                triples += [(rest, RDF.first, part), (rest, RDF.rest, RDF.nil)]
    return triples


def individual(rng, among):
    at = rng.randrange(among)
    return BNode(f"n{at}") if at % 9 == 8 else EX[f"{WORDS[at % len(WORDS)]}{'Hill' * (at % 2)}{at}"]


def text(rng):
    return Literal(" ".join(rng.choices(WORDS, k=rng.randint(1, 3))), lang=rng.choice([None, None, "de"]))


def triple(rng, among):
    subject, other = individual(rng, among), individual(rng, among)
    options = [
        (20, RDF.type, rng.choice(CLASSES)),
        (4, P31, rng.choice(CLASSES)),
        (2, RDF.type, OWL.NamedIndividual),
        (36, rng.choice(RELATIONS), other),
        (1, rng.choice(RELATIONS), text(rng)),
        (1, EX.likes, rng.choice([other, other, *CLASSES[:2]])),
        (14, RDFS.label, text(rng)),
        (5, EX.motto, text(rng)),
        (3, EX.nickname, text(rng)),
        (4, EX.born, Literal(rng.choice([rng.randint(990, 1010), f"19{rng.randint(10, 99)}-01-02", ""]))),
        (4, XL.prefLabel, other),
        (5, XL.literalForm, text(rng)),
        (2, SKOS.prefLabel, text(rng)),
    ]
    return subject, *rng.choices(options, [each[0] for each in options])[0][1:]


def graph_of(triples):
    graph = rdflib.Graph()
    for each in triples:
        graph.add(each)
    return graph


def play(seed, steps, path=None):
    """Returns how many steps were kept in a delta."""
    rng = random.Random(seed)
    infer, among = seed % 6 != 5, rng.choice([25, 60])
    axioms = ontology(rng)
    axioms += [(each, RDFS.label, Literal(each.removeprefix(EX))) for each in CLASSES + RELATIONS]
    held = dict.fromkeys([*axioms, *(triple(rng, among) for _ in range(160))])
    kb, in_delta = q2s.build(graph_of(held), path, infer=infer), 0
    gone = []
    for step in range(steps):
        adding = [triple(rng, among + 15) for _ in range(rng.randint(0, 4))] + gone[: rng.randint(0, 2)]
        adding += rng.sample(list(kb.triples(inferred=True))[:200], rng.random() < 0.2)
        adding += ontology(rng)[:1] if rng.random() < 0.04 else []
        victim = individual(rng, among + 15) if rng.random() < 0.3 else None
        removing = [
            each for each in held if victim in each or rng.random() < (0.002 if each in axioms else 0.015)
        ]
        removing.append(triple(rng, among))
        before, gone = set(held), removing
        held = dict.fromkeys([*(each for each in held if each not in removing), *adding])
        done = kb.update(add=adding, remove=removing)
        assert (done.added, done.removed) == (len(held.keys() - before), len(before - held.keys()))
        in_delta += not done.rebuilt
        keywords = [" ".join(rng.sample([*WORDS[:-2], "person", "city", "knows"], 2)) for _ in range(2)]
        keywords.append(f"{rng.choice(['persons', 'cities', 'clubs'])} {rng.choice(['knows', 'joins'])} red")
        fresh = q2s.build(graph_of(held), infer=infer)
        assert_alike(q2s.open(path) if path else kb, fresh, keywords if step % 4 == 3 else ())
    return in_delta


@pytest.mark.parametrize("seed", range(8))
def test_any_sequence_of_updates_equals_a_fresh_build(seed, tmp_path):
    assert play(seed, 12, tmp_path if seed % 2 else None) >= 5
