"""The shipped demo graph, the rules that cleaned it, and the keyword cases written for it."""

import datetime
import gzip
import json
import re
from pathlib import Path

import pyoxigraph
import pytest

from q2s.demo import clean, derive

GRAPH = Path(derive.__file__).with_name("nobel.ttl.gz")
PROLOGUE = "".join(f"PREFIX {prefix}: <{iri}> " for prefix, iri in derive.PREFIXES.items())


@pytest.fixture(scope="module")
def select():
    store = pyoxigraph.Store()
    store.load(gzip.decompress(GRAPH.read_bytes()), pyoxigraph.RdfFormat.TURTLE)
    return lambda query: {row[0].value for row in store.query(PROLOGUE + query)}


def test_physics_and_warsaw_meet_in_marie_curie(select):
    assert select("""SELECT ?name { ?x rdfs:label ?name ; :won/:field/rdfs:label "Physics" ;
        :birthCity/rdfs:label "Warsaw" }""") == {"Marie Curie"}


def test_einstein(select):
    query = 'SELECT ?date { ?x rdfs:label "Albert Einstein" ; :birthDate ?date ; :won prize:Physics_1921 }'
    assert select(query) == {"1879-03-14"}


VIOLATIONS = {
    "unlabelled subject": "?x ?p ?o FILTER NOT EXISTS { ?x rdfs:label ?l }",
    "two values": """VALUES ?p { rdfs:label :birthDate :birthCity :country :capital :population }
        ?x ?p ?a, ?b FILTER(?a != ?b)""",
    "outside the domain": "?p rdfs:domain ?c . ?x ?p ?o FILTER NOT EXISTS { ?x a/rdfs:subClassOf* ?c }",
    "outside the range": """?p a owl:ObjectProperty ; rdfs:range ?c . ?s ?p ?x
        FILTER NOT EXISTS { ?x a/rdfs:subClassOf* ?c }""",
    "wrong datatype": "?p a owl:DatatypeProperty ; rdfs:range ?t . ?x ?p ?o FILTER(datatype(?o) != ?t)",
    "one-sided border": "?x :borders ?y FILTER NOT EXISTS { ?y :borders ?x }",
    "implausible age": "?x :birthYear ?b ; :won/:year ?y FILTER(?y - ?b < 25 || ?y - ?b > 90)",
    "four winners": "{ SELECT ?x { ?w :won ?x } GROUP BY ?x HAVING(COUNT(*) > 3) }",
}


@pytest.mark.parametrize("pattern", VIOLATIONS.values(), ids=VIOLATIONS)
def test_graph_is_consistent(select, pattern):
    assert select(f"SELECT ?x {{ {pattern} }}") == set()


def test_labels_are_clean(select):
    labels = select("SELECT ?l { ?x rdfs:label|skos:altLabel ?l }")
    assert [label for label in labels if re.search(r"[?<\ufffd´]|\(now |^\s|\s$|^$", label)] == []


def test_cases_have_answers(select):
    for line in GRAPH.with_name("cases.jsonl").read_text(encoding="utf-8").splitlines():
        case = json.loads(line)
        assert all(select(query) - {"0"} for query in case["sparql"]), case["id"]


def test_archive_carries_no_time():
    assert GRAPH.read_bytes()[4:8] == derive.compress("")[4:8] == bytes(4)


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("14 March 1879", (1879, datetime.date(1879, 3, 14))),
        ("3-Dec-00", (1900, datetime.date(1900, 12, 3))),
        ("4-Aug-61", (1961, datetime.date(1961, 8, 4))),
        ("0 1943", (1943, None)),
        ("", (None, None)),
    ],
)
def test_birth(cell, expected):
    assert clean.birth(cell, 2000) == expected


def test_unreadable_cells_are_refused():
    with pytest.raises(ValueError, match="birth date"):
        clean.birth("spring", 2000)
    with pytest.raises(ValueError, match="present-day country"):
        clean.city("Omsk", "USSR")


def test_places_take_their_present_names():
    wroclaw = clean.City(clean.Name("Wroclaw", ("Breslau",)), "Poland")
    assert clean.city("Breslau (now Wroclaw)", "Germany (now Poland)") == wroclaw
    assert clean.city("Budapest", "Austria-Hungary").country == "Hungary"
    assert clean.city("Berne IN", "USA") == clean.City(clean.Name("Berne"), "United States", "IN")
    assert clean.city("Henan", "China") is None


def test_names():
    assert clean.person("Sir Alexander Fleming") == clean.Name("Alexander Fleming")
    assert clean.person("Marie Curie, née Sklodowska").label == "Marie Curie"
    assert clean.bracketed("United Nations (U.N.)") == clean.Name("United Nations", ("UN",))
    assert clean.slug(clean.repair(" Jankowa  ?aga?ska")) == "Jankowa_Zaganska"


def test_affiliations_split_at_countries():
    cell = "Yale University, School of Medicine, New Haven, CT, USA, Trinity College, Dublin, Ireland, CERN"
    found = clean.affiliations(cell, {"United States", "Ireland"})
    assert [(name.label, city and city.name.label) for name, city in found] == [
        ("Yale University", "New Haven"),
        ("Trinity College, Dublin", "Dublin"),
        ("CERN", None),
    ]
