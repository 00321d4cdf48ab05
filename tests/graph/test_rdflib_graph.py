"""`kb.graph`, and the SPARQL that rdflib answers."""

import itertools
import json
import os
import pickle
import subprocess
import sys

import pyoxigraph as ox
import pytest
import rdflib
from rdflib import RDF, Literal, Namespace

import q2s
from q2s.graph import worker
from q2s.graph.standard import Job
from q2s.model import Ask, Concept, Field, Select, Total

EX = Namespace("http://example.org/")
GRAPH = """:Film rdfs:subClassOf :Work .
:alien a :Film ; rdfs:label "Alien", "Obcy"@pl ; :year 1979 ; :by :scott ; :sequel :aliens ; :note "a\\ttab" .
:aliens a :Film ; rdfs:label "Aliens" ; :year 1986 ; :by :cameron ; :sequel :third ; :cast [ :name "Ripley" ] .
:third a :Film ; :year 1992 . :titanic a :Film ; :year 1997 ; :by :cameron .
:scott rdfs:label "Ridley Scott" ; :likes :scott . :cameron rdfs:label "James Cameron" ."""
PREFIX = f"PREFIX : <{EX}> PREFIX same: <{EX}> "


@pytest.fixture(scope="module")
def kb(kb_of):
    return kb_of(GRAPH)


def test_every_pattern_matches_what_it_does_in_memory_also_after_an_update(kb_of):
    kb = kb_of(GRAPH)
    before = kb.graph
    assert not kb.update(
        add=[(EX.heat, RDF.type, EX.Film)], remove=[(EX.third, EX.year, Literal(1992))]
    ).rebuilt
    assert (EX.heat, RDF.type, EX.Work) not in before
    ours, theirs = kb.graph, rdflib.Graph()
    theirs += kb.triples(inferred=True)
    assert len(ours) == len(theirs)
    for triple in [*theirs, (EX.alien, EX.by, EX.cameron), (EX.no, EX.alien, Literal("no"))]:
        for pattern in itertools.product(*((term, None) for term in triple)):
            assert sorted(ours.triples(pattern)) == sorted(theirs.triples(pattern))
    assert set(ours.objects(EX.alien, EX.sequel * "+")) == {EX.aliens, EX.third}
    assert rdflib.Graph().parse(data=ours.serialize(format="turtle")).isomorphic(theirs)


def test_the_graph_cannot_be_changed(kb):
    graph, triple = kb.graph, (EX.alien, RDF.type, EX.Film)
    for change in (graph.add, graph.remove, lambda each: graph.addN([(*each, graph)])):
        with pytest.raises(q2s.StorageError, match="read-only"):
            change(triple)


@pytest.mark.parametrize(
    "query",
    [
        "SELECT * { ?film a :Work OPTIONAL { ?film same:by ?who } } ORDER BY ?film",
        "SELECT ?who (COUNT(*) AS ?n) (MAX(?y) AS ?last) { [] :by ?who ; :year ?y } GROUP BY ?who ORDER BY ?n",
        "SELECT ?later { :alien :sequel+ ?later } ORDER BY DESC(?later)",
        "SELECT ?p { ?x ?p ?x }",
        'SELECT ?x { ?x ?p "a\ttab" FILTER EXISTS { ?x rdfs:label "Obcy"@PL } }',
        "SELECT ?a ?b { ?a :year ?y { SELECT ?b { ?b :year ?z } ORDER BY ?z LIMIT 1 } } ORDER BY ?y OFFSET 1",
        "SELECT ?x (?x + 1 AS ?error) { VALUES ?x { :alien } }",
        "SELECT ?unbound { :alien :year ?y }",
    ],
)
def test_rows_are_those_that_oxigraph_gives(kb, query):
    store = ox.Store()
    store.load(kb.graph.serialize(format="nt"), ox.RdfFormat.N_TRIPLES)
    theirs = store.query(PREFIX + query, prefixes={"rdfs": str(rdflib.RDFS)})
    ours = worker.answer(Job(PREFIX + query, None, 0, None, 1), kb._index.plain)
    assert sorted(map(str, ours["columns"])) == sorted(each.value for each in theirs.variables)
    assert ours["rows"] == [
        [row[str(name)] and str(row[str(name)]) for name in ours["columns"]] for row in theirs
    ]


def test_a_page_of_rows_has_labels_and_can_use_text(kb):
    query = 'SELECT * { ?film :by ?who . ?who q2s:text "cameron" BIND(STRLEN(STR(?film)) AS ?n) } ORDER BY ?n'
    table = kb.sparql(PREFIX + query, 1, 1)
    assert (table.columns, table.total) == (("film", "who", "n"), 2)
    assert [[cell.label for cell in row] for row in table.rows] == [["titanic", "James Cameron", "26"]]


def test_a_query_may_name_the_views_shortcuts_and_kinds(kb, tmp_path):
    (tmp_path / "view.toml").write_text(f"""
        [prefixes]
        ex = "{EX}"
        [relations]
        "next maker" = "ex:sequel/ex:by"
        [kinds]
        original = "SELECT ?x {{ ?x ex:sequel ?later }}"
    """)
    viewed = q2s.open(kb.graph, view=tmp_path / "view.toml")
    alien = viewed.describe(EX.alien)
    (relation,) = (each.relation for each in alien.outgoing if each.label == "next maker")
    (kind,) = (each.iri for each in alien.concepts if each.label == "original")
    table = viewed.sparql(
        f"SELECT ?x ?who {{ ?x a <{kind}> OPTIONAL {{ ?x <{relation}> ?who }} }} ORDER BY ?x"
    )
    assert [[cell and cell.term for cell in row] for row in table.rows] == [
        [EX.alien, EX.cameron],
        [EX.aliens, None],
    ]


def test_an_index_on_disk_keeps_literals_as_written(tmp_path):
    (tmp_path / "a.ttl").write_text("<x:a> <x:price> 1.50 , 007 .")
    assert q2s.build(tmp_path / "a.ttl", tmp_path / "index").sparql("ASK { ?s ?p 1.50, 007 }") is True


def test_what_the_core_can_answer_starts_no_process(kb, monkeypatch):
    monkeypatch.delattr(subprocess, "run")
    table = kb.sparql(PREFIX + "SELECT ?who { ?film :by ?who }", 1, 1)
    assert (table.columns, len(table.rows), table.total) == (("who",), 1, 2)


@pytest.mark.parametrize(
    "question",
    [
        Select(Concept(EX.Film), [Field([EX.year])], owner=True),
        Select(Concept(EX.Film), [Field([EX.by]), Total("count", Field([]))], group_by=[Field([EX.by])]),
        Select(Concept(EX.Film), [Field([EX.year]), Field([EX.year])]),
        Ask(Concept(EX.Film)),
    ],
)
def test_our_own_sparql_gives_the_columns_that_it_selects(kb, monkeypatch, question):
    monkeypatch.delattr(subprocess, "run")
    sparql = kb.query(question).sparql
    ours, theirs = kb.sparql(sparql), kb.graph.query(sparql)
    assert ours.columns == tuple(map(str, theirs.vars))
    assert {tuple(cell and cell.term for cell in row) for row in ours.rows} == set(map(tuple, theirs))


def test_the_time_limit_stops_even_a_regular_expression(kb):
    with pytest.raises(q2s.QueryError, match=r"stopped after 0\.2 seconds"):
        kb.sparql(f'ASK {{ FILTER REGEX("{"a" * 60}!", "^(a+)+$") }}', timeout=0.2)


@pytest.mark.parametrize(
    ("query", "refused"),
    [
        ("SELECT * { SERVICE URL { ?s ?p ?o } }", "SERVICE"),
        (
            "ASK { ?s ?p ?o FILTER NOT EXISTS { { SELECT * { service silent URL { ?s ?p ?o } } } } }",
            "SERVICE",
        ),
        ("SELECT (EXISTS { \\u0053ERVICE URL { ?s ?p ?o } } AS ?x) {}", "SERVICE"),
        ("SELECT * FROM URL { ?s ?p ?o }", "FROM"),
        ("ASK FROM NAMED FILE { ?s ?p ?o }", "FROM"),
        ("SELECT * { GRAPH URL { ?s ?p ?o } }", "GRAPH"),
        ("DESCRIBE URL", "DESCRIBE"),
        ("CONSTRUCT WHERE { ?s ?p ?o }", "CONSTRUCT"),
        ("LOAD URL", "Update"),
        ("DELETE WHERE { ?s ?p ?o }", "Update"),
    ],
)
def test_a_query_can_only_read_this_graph(kb, watched_server, tmp_path, query, refused):
    url, requests = watched_server
    with pytest.raises(q2s.QueryError, match=f"{refused}.* is not supported"):
        kb.sparql(query.replace("URL", url).replace("FILE", f"<{(tmp_path / 'a.ttl').as_uri()}>"))
    assert requests == []


def test_the_worker_by_itself_opens_no_socket(demo, watched_server):
    url, requests = watched_server
    job = Job(f"SELECT * {{ SERVICE {url} {{ ?s ?p ?o }} }}", demo.path, 0, None, 30)
    command = [sys.executable, "-m", worker.__name__]
    environment = os.environ | {"no_proxy": "*"}
    done = subprocess.run(command, input=pickle.dumps(job), capture_output=True, check=True, env=environment)
    assert "cannot leave" in json.loads(done.stdout)["error"]
    assert requests == []


@pytest.mark.parametrize("options", [{"timeout": 0}, {"timeout": 1e99}, {"timeout": "1"}, {"limit": -1}])
def test_bad_options_are_refused(kb, options):
    with pytest.raises(q2s.QueryError, match=next(iter(options))):
        kb.sparql("ASK {}", **options)
