import random
from collections import Counter

import pytest
import rdflib
from rdflib import RDF, RDFS, Literal, Namespace

import q2s

EX = Namespace("http://example.org/")


def counts(summary):
    nodes = {name: facts["count"] for name, facts in summary.nodes(data=True) if facts["kind"] == "C"}
    return nodes, {(s, key, t): facts["count"] for s, t, key, facts in summary.edges(keys=True, data=True)}


@pytest.mark.parametrize("seed", range(15))
def test_counting_equals_clustering_by_the_four_rules(seed):
    rng, graph = random.Random(seed), rdflib.Graph()
    classes, things = [EX[f"C{at}"] for at in range(5)], [EX[f"i{at}"] for at in range(25)]
    for at, concept in enumerate(classes[1:], 1):
        graph.add((concept, RDFS.subClassOf, rng.choice(classes[:at])))
    for thing in things:
        graph.add((thing, RDFS.label, Literal(f"v{rng.randrange(9)}")))
        for concept in rng.sample(classes, rng.randint(0, 3)):
            graph.add((thing, RDF.type, concept))
    for _ in range(60):
        graph.add(
            (rng.choice(things), EX[f"p{rng.randrange(3)}"], rng.choice([*things, Literal(1), Literal("x")]))
        )

    def homes(thing):
        mine = set(graph.objects(thing, RDF.type))
        general = {
            above
            for each in mine
            for above in graph.transitive_objects(each, RDFS.subClassOf)
            if above != each
        }
        return [str(each) for each in mine - general or [RDFS.Resource]]

    edges = Counter(
        (home, str(p), other)
        for s, p, o in graph
        if s in things and p != RDF.type
        for home in homes(s)
        for other in ([(home, str(p))] if isinstance(o, Literal) else homes(o))
    )
    assert counts(q2s.build(graph).summary) == (
        Counter(home for thing in things for home in homes(thing)),
        edges,
    )


def test_costs_follow_equations_5_and_6(kb_of):
    summary = kb_of(':a a :A; :name "a"; :p :b . :b a :A; :name "b" .').summary
    assert summary.nodes[str(EX.A)]["cost"] == pytest.approx(2 - 0.5849625)  # 2 of 4 nodes
    assert summary.edges[str(EX.A), str(EX.A), str(EX.p)]["cost"] == pytest.approx(
        2 - 0.4150375
    )  # 1 of 3 edges


def test_lubm_beside_table_2(real):
    """The figures that docs/architecture.md sets beside the paper's 13, 43 and 39."""
    kb = real("lubm")
    assert (kb.info.c_nodes, kb.info.r_edges, kb.info.a_edges) == (14, 59, 34)
    second = [name for name in kb.summary if isinstance(name, str) and name.endswith("Assistant")]
    without = kb.summary.subgraph(set(kb.summary) - set(second))
    kinds = Counter(facts["kind"] for *_, key, facts in without.edges(keys=True, data=True) if key)
    assert (len(second), kinds["R"], kinds["A"]) == (2, 44, 26)


def test_the_schema_is_not_data_unless_it_is_all_there_is(kb_of):
    ontology = "".join(
        f':C{at} a owl:Class; rdfs:label "class {at}"; rdfs:subClassOf :C0 .' for at in range(1, 9)
    )
    assert kb_of(ontology).interpret("class 3")[0].answers[0].term == EX.C3
    assert kb_of(ontology + ":a a :C1 . :b a :C2 . :c a :C2 .").info.individuals == 3


def test_wikidata_style(kb_of):
    kb = kb_of("""
        @prefix wd: <http://www.wikidata.org/entity/> . @prefix wdt: <http://www.wikidata.org/prop/direct/> .
        wd:P36 <http://wikiba.se/ontology#directClaim> wdt:P36; rdfs:label "capital"@en, "Hauptstadt"@de .
        wd:Q1 rdfs:label "town"@en . wd:Q2 rdfs:label "port"@en; wdt:P279 wd:Q1 .
        wd:Q3 wdt:P31 wd:Q2; rdfs:label "Lisbon"@en, "Lissabon"@de . wd:Q4 rdfs:label "Portugal"@en; wdt:P36 wd:Q3 .
    """)
    for keywords in ("towns", "capital of portugal", "Hauptstadt Portugal"):
        assert [answer.label for answer in kb.interpret(keywords)[0].answers] == ["Lisbon"]


def test_labels_from_name_parts_and_strange_attributes(kb_of):
    kb = kb_of("""
        :e1 a :Employee; :firstName "Ada"; :lastName "Byron"; :title "Analyst" .
        :x1 a :Ort; :bezeichnung "Alter Markt" . :x2 a :Ort; :bezeichnung "Neuer Hafen" .
    """)
    assert kb.interpret("byron")[0].answers[0].label == "Ada Byron"
    assert kb.interpret("hafen")[0].answers[0].label == "Neuer Hafen"
