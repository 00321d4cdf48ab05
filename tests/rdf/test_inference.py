import gzip
import random

import numpy as np
import owlrl
import pyarrow as pa
import pyoxigraph
import pytest
from rdflib import OWL, RDF, RDFS, BNode, Graph, Literal, Namespace, URIRef
from rdflib.collection import Collection

from q2s.errors import Q2SError
from q2s.rdf import pairs
from q2s.rdf.inference import facts
from q2s.rdf.inference.entailment import infer
from q2s.rdf.reader import read
from q2s.rdf.table import RESERVED_KEYS, Triples, TripleTable
from q2s.rdf.terms import from_key, to_key

EX = Namespace("http://example.org/")
UB = Namespace("http://swat.cse.lehigh.edu/onto/univ-bench.owl#")
PREFIXES = f"PREFIX : <{EX}> PREFIX owl: <{OWL}> PREFIX rdf: <{RDF}> PREFIX rdfs: <{RDFS}> PREFIX ub: <{UB}> "


def table_of(triples):
    rows = [[to_key(term) for term in triple] for triple in triples]
    keys = sorted({*RESERVED_KEYS, *(key for row in rows for key in row)})
    ids = {key: at for at, key in enumerate(keys)}
    columns = np.array([[ids[key] for key in row] for row in rows], np.int32).reshape(-1, 3).T
    return TripleTable(pa.array(keys, pa.large_string()), Triples(*columns))


def inferred(triples):
    table = table_of(triples)
    terms = [from_key(key) for key in table.keys.to_pylist()]
    result = infer(table)
    rows = [tuple(terms[at] for at in row) for row in zip(*result, strict=True)]
    assert all(column.dtype == np.int32 for column in result)
    assert len(set(rows)) == len(rows)
    return set(rows)


def turtle(text):
    return set(Graph().parse(data=PREFIXES + text, format="turtle"))


def inferred_by_owlrl(graph, namespace):
    """What owlrl adds about the classes and properties of one namespace."""
    closed = Graph() + graph
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(closed)

    def own(term):
        return isinstance(term, URIRef) and term.startswith(namespace)

    def wanted(subject, predicate, value):
        if predicate in (RDFS.subClassOf, RDFS.subPropertyOf):
            return own(subject) and own(value) and subject != value
        return not isinstance(subject, Literal) and own(value if predicate == RDF.type else predicate)

    return {triple for triple in set(closed) - set(graph) if wanted(*triple)}


def random_graph(seed):
    rng, graph = random.Random(seed), Graph()
    classes, relations, individuals = (
        [EX[f"{prefix}{n}"] for n in range(count)] for prefix, count in (("C", 9), ("p", 6), ("i", 8))
    )
    pick = rng.choice

    def expression(depth=0):
        kind = rng.random()
        if kind < 0.6 or depth == 2:
            return pick(classes)
        node = BNode(f"b{rng.getrandbits(40)}")
        if kind < 0.85:
            graph.add((node, OWL.onProperty, pick(relations)))
            graph.add((node, OWL.someValuesFrom, expression(depth + 1)))
        else:
            intersect(node, depth + 1)
        return node

    def intersect(node, depth=0):
        parts = [expression(depth) for _ in range(rng.randint(1, 3))]
        graph.add((node, OWL.intersectionOf, Collection(graph, BNode(), parts).uri))

    axioms = [
        lambda: graph.add((expression(), RDFS.subClassOf, expression())),
        lambda: graph.add((pick(classes), RDFS.subClassOf, expression())),
        lambda: graph.add((pick(classes), OWL.equivalentClass, expression())),
        lambda: intersect(pick(classes)),
        lambda: graph.add((pick(relations), RDFS.subPropertyOf, pick(relations))),
        lambda: graph.add((pick(relations), pick([OWL.equivalentProperty, OWL.inverseOf]), pick(relations))),
        lambda: graph.add((pick(relations), pick([RDFS.domain, RDFS.range]), expression())),
        lambda: graph.add((pick(relations), RDF.type, pick([OWL.SymmetricProperty, OWL.TransitiveProperty]))),
    ]
    for _ in range(rng.randint(6, 16)):
        pick(axioms)()
    for _ in range(14):
        graph.add((pick(individuals), pick(relations), pick([*individuals, Literal("text")])))
    for _ in range(6):
        graph.add((pick(individuals), RDF.type, expression()))
    # owlrl equates two copies of a restriction only if their filler and property are declared.
    for filler in list(graph.objects(None, OWL.someValuesFrom)):
        graph.add((filler, RDF.type, OWL.Class))
    for relation in relations:
        graph.add((relation, RDF.type, OWL.ObjectProperty))
    return graph


@pytest.mark.parametrize("seed", range(40, 60))
def test_random_ontologies_agree_with_owlrl(seed):
    graph = random_graph(seed)
    assert inferred(graph) == inferred_by_owlrl(graph, EX)


@pytest.fixture(scope="module")
def lubm_lines(shared):
    return gzip.decompress((shared / "data/lubm1.nt.gz").read_bytes()).decode().splitlines(keepends=True)


def test_a_slice_of_lubm_agrees_with_owlrl(shared, lubm_lines):
    department = [line for line in lubm_lines if line.startswith("<http://www.Department0.")]
    chosen = random.Random(0).sample(department, 400) + [line for line in department if "#headOf" in line]
    graph = Graph().parse(shared / "data/univ-bench.owl").parse(data="".join(chosen), format="nt")
    found = inferred(graph)
    assert found == inferred_by_owlrl(graph, UB)
    assert {UB.Student, UB.Employee, UB.TeachingAssistant} <= {value for _, _, value in found}


UNIVERSITY = "<http://www.University0.edu>"
DEPARTMENT = "<http://www.Department0.University0.edu>"
IN_DEPARTMENT = DEPARTMENT[:-1]
LUBM_QUERIES = [
    (4, f"?x ub:takesCourse {IN_DEPARTMENT}/GraduateCourse0> ; a ub:GraduateStudent"),
    (
        0,
        "?z a ub:Department ; ub:subOrganizationOf ?y . ?y a ub:University . "
        "?x ub:undergraduateDegreeFrom ?y ; ub:memberOf ?z ; a ub:GraduateStudent",
    ),
    (6, f"?x ub:publicationAuthor {IN_DEPARTMENT}/AssistantProfessor0> ; a ub:Publication"),
    (34, f"?x ub:worksFor {DEPARTMENT} ; a ub:Professor ; ub:name ?n ; ub:emailAddress ?e ; ub:telephone ?t"),
    (719, f"?x ub:memberOf {DEPARTMENT} ; a ub:Person"),
    (7790, "?x a ub:Student"),
    (67, f"{IN_DEPARTMENT}/AssociateProfessor0> ub:teacherOf ?y . ?y a ub:Course . "
     "?x ub:takesCourse ?y ; a ub:Student"),
    (7790, f"?y ub:subOrganizationOf {UNIVERSITY} ; a ub:Department . "
     "?x ub:memberOf ?y ; a ub:Student ; ub:emailAddress ?e"),
    (208, "?x ub:advisor ?y . ?y ub:teacherOf ?z . ?x ub:takesCourse ?z ; a ub:Student . "
     "?y a ub:Faculty . ?z a ub:Course"),
    (4, f"?x ub:takesCourse {IN_DEPARTMENT}/GraduateCourse0> ; a ub:Student"),
    (224, f"?x ub:subOrganizationOf {UNIVERSITY} ; a ub:ResearchGroup"),
    (15, f"?x a ub:Chair ; ub:worksFor ?y . ?y a ub:Department ; ub:subOrganizationOf {UNIVERSITY}"),
    (1, f"{UNIVERSITY} ub:hasAlumnus ?x . ?x a ub:Person"),
    (5916, "?x a ub:UndergraduateStudent"),
]  # fmt: skip


def test_lubm_queries_return_the_published_counts(shared):
    table = read([shared / "data/lubm1.nt.gz", shared / "data/univ-bench.owl"]).table
    keys = np.array(table.keys.to_pylist(), object)
    store = pyoxigraph.Store()
    for subjects, predicates, objects in (table.triples, infer(table)):
        lines = keys[subjects] + " " + keys[predicates] + " " + keys[objects] + " .\n"
        store.load("".join(lines), pyoxigraph.RdfFormat.N_TRIPLES)
    counts = [len(list(store.query(f"{PREFIXES} SELECT * {{ {pattern} }}"))) for _, pattern in LUBM_QUERIES]
    assert counts == [count for count, _ in LUBM_QUERIES]


CASES = {
    "no triples": ("", ""),
    "no schema": (":a :p :b ; a :C .", ""),
    "a schema and no data": (":p a owl:TransitiveProperty ; rdfs:domain :C ; owl:inverseOf :q .", ""),
    "asserted triples are not repeated": (":A rdfs:subClassOf :B . :a a :A, :B . :b a :A .", ":b a :B ."),
    "a cycle of classes": (
        ":A rdfs:subClassOf :B . :B rdfs:subClassOf :C . :C rdfs:subClassOf :A . :a a :B .",
        ":A rdfs:subClassOf :C . :B rdfs:subClassOf :A . :C rdfs:subClassOf :B . :a a :A, :C .",
    ),
    "equivalent properties": (
        ":p owl:equivalentProperty :q . :a :q 1 .",
        ":p rdfs:subPropertyOf :q . :q rdfs:subPropertyOf :p . :a :p 1 .",
    ),
    "a cycle in a transitive property": (
        ":p a owl:TransitiveProperty . :a :p :b . :b :p :a .",
        ":a :p :a . :b :p :b .",
    ),
    "no literal subjects": (
        ":p rdfs:range :C ; a owl:SymmetricProperty . :a :p 'text' .",
        ":a a :C .",
    ),
    "no trivial or blank types": (
        ":A rdfs:subClassOf :B . :B rdfs:subClassOf owl:Thing, rdfs:Resource, [], 'text' . :a a :A .",
        ":a a :B .",
    ),
    "some value of any kind": (
        ":Parent owl:equivalentClass [ owl:onProperty :child ; owl:someValuesFrom owl:Thing ] . "
        ":a :child :b .",
        ":a a :Parent .",
    ),
    "owl:Thing in an intersection": (
        ":A owl:intersectionOf (owl:Thing :B) . :a a :B .",
        ":a a :A . :A rdfs:subClassOf :B .",
    ),
    "a nameless inverse": (
        "[ owl:onProperty [ owl:inverseOf :child ] ; owl:someValuesFrom :King ] rdfs:subClassOf :Heir . "
        ":a a :King ; :child :b .",
        ":b a :Heir .",
    ),
    "a value that is only known to exist": (
        ":A rdfs:subClassOf [ owl:onProperty :p ; owl:someValuesFrom :C ] . :C rdfs:subClassOf :D . "
        ":B owl:equivalentClass [ owl:onProperty :q ; owl:someValuesFrom :D ] . :p rdfs:subPropertyOf :q . "
        ":a a :A .",
        ":a a :B . :A rdfs:subClassOf :B .",
    ),
    "a vocabulary mapped to RDFS": (
        ":is rdfs:subPropertyOf rdf:type . :kind rdfs:subPropertyOf rdfs:subClassOf . "
        ":a :is :A . :A :kind :B . :B :kind :C .",
        ":a a :A, :B, :C . :A rdfs:subClassOf :B, :C . :B rdfs:subClassOf :C .",
    ),
    "axioms about rdf:type": (
        "rdf:type owl:inverseOf :has . :A rdfs:subClassOf :B . :a a :A .",
        ":a a :B . :A :has :a . :B :has :a .",
    ),
    "a derived kind of property": (
        ":Order rdfs:subClassOf owl:TransitiveProperty . :p a :Order . :a :p :b . :b :p :c .",
        ":p a owl:TransitiveProperty . :a :p :c .",
    ),
}


@pytest.mark.parametrize(("given", "expected"), CASES.values(), ids=CASES)
def test_small_graphs(given, expected):
    assert inferred(2 * list(turtle(given))) == turtle(expected)


@pytest.mark.parametrize(
    "definition",
    [
        "()",
        "'text'",
        "[ rdf:first :A ]",
        "[ rdf:rest (:A) ]",
        "[ rdf:first :A, :B ; rdf:rest () ]",
        "[ rdf:first :A ; rdf:rest (), (:B) ]",
        "_:loop . _:loop rdf:first :A ; rdf:rest _:loop",
    ],
)
def test_a_malformed_list_defines_nothing(definition):
    given = turtle(f":a a :A, :B . :A rdfs:subClassOf :D . :C owl:intersectionOf {definition} .")
    assert inferred(given) == turtle(":a a :D .")


def chain(length):
    return [(EX[f"n{n:05}"], EX.next, EX[f"n{n + 1:05}"]) for n in range(length)]


def test_a_long_chain_is_closed_in_both_directions():
    schema = turtle(":next a owl:TransitiveProperty . :last a owl:TransitiveProperty ; owl:inverseOf :next .")
    table = table_of([*schema, *chain(1200)])
    subjects, predicates, objects = infer(table)
    forward = predicates == table.find(to_key(EX.next))
    assert (forward.sum(), (~forward).sum()) == (1200 * 1199 // 2, 1201 * 1200 // 2)
    assert ((subjects < objects) == forward).all()


def test_a_recursive_definition_runs_down_a_long_chain():
    schema = turtle(
        ":C owl:equivalentClass [ owl:onProperty :next ; owl:someValuesFrom :C ] . :n02000 a :C ."
    )
    assert inferred([*schema, *chain(2000)]) == {(subject, RDF.type, EX.C) for subject, _, _ in chain(2000)}


def test_an_explosive_closure_is_refused(monkeypatch):
    monkeypatch.setattr(facts, "MAX_CLOSURE_TRIPLES", 45)
    schema = turtle(":next a owl:TransitiveProperty .")
    assert len(inferred([*schema, *chain(10)])) == 45
    with pytest.raises(Q2SError, match=r"<http://example.org/next>.*--no-infer"):
        inferred([*schema, *chain(11)])


def test_a_long_chain_is_refused_before_most_of_the_work(monkeypatch):
    joined, extend = [], pairs._extend
    monkeypatch.setattr(
        pairs, "_extend", lambda paths, edges: joined.append(len(paths)) or extend(paths, edges)
    )
    with pytest.raises(Q2SError, match=r"next> would add more than 50,000,000.*--no-infer"):
        infer(table_of([*turtle(":next a owl:TransitiveProperty ."), *chain(12_000)]))
    assert sum(joined) < 1_000_000


@pytest.mark.parametrize("link", [RDFS.subClassOf, RDFS.subPropertyOf])
def test_a_hierarchy_has_a_lower_limit(link):
    with pytest.raises(Q2SError, match=r"more than 2,000,000.*--no-infer"):
        infer(table_of([(below, link, above) for below, _, above in chain(2100)]))


@pytest.mark.parametrize("seed", range(10))
def test_a_closure_joined_in_pieces_equals_warshalls(seed, monkeypatch):
    monkeypatch.setattr(pairs, "JOIN_ROWS", 3)
    reach = np.random.default_rng(seed).random((30, 30)) < 0.02 * (1 + seed)
    edges = pairs.pack(*np.nonzero(reach))
    closure = pairs.transitive_closure(edges, limit=900)
    for via in range(30):
        reach |= np.outer(reach[:, via], reach[via])
    assert closure.tolist() == pairs.pack(*np.nonzero(reach)).tolist()
    assert 0 < pairs.least_closure(edges) <= len(closure)


def test_the_least_closure_is_exact_for_a_chain_that_ends_in_a_cycle():
    edges = pairs.pack(np.arange(20), np.array([*range(1, 20), 12]))
    assert pairs.least_closure(edges) == len(pairs.transitive_closure(edges, limit=400))
