"""Browsing answers: facets and their steps, reasons, exports, entities and the schema."""

import csv
import io
import json
import threading

import pytest
import rdflib
from rdflib import Literal

import q2s
from q2s.model import Concept, Count, Extreme, Measure, Related, Text, Top
from q2s.results.snippets import snippet

EX = "http://example.org/"
FILMS = Concept(EX + "Film")


@pytest.fixture(scope="module")
def kb(kb_of):
    return kb_of("""
        :Film rdfs:subClassOf :Work ; rdfs:comment "A motion picture" . :Short rdfs:subClassOf :Film .
        :director rdfs:subPropertyOf :maker .
        :alien a :Film, owl:Thing, owl:NamedIndividual ; rdfs:label "Alien" ; :director :scott ; :year 1979 .
        :duel a :Film ; rdfs:label "The Duellists" ; :director :scott ; :year 1977 ; :plot "Two men at war." .
        :wings a :Film ; rdfs:label "Wings" ; :director :wellman ; :year 1927 ; :plot "War in the air" .
        :scott a :Person ; rdfs:label "Ridley Scott" . :wellman a :Person ; rdfs:label "William Wellman" .
        :sheet :cell "=1+1", "@x", " -cmd", "-5", "a,\\"b\\"\\nc", "\\tx" .""")


def labels(items):
    return [each.label for each in items]


def test_facets_leave_out_noise(kb):
    facets = kb.query(FILMS).facets()
    assert labels(facets.concepts) == ["Film", "Work"]
    assert [(each.label, each.count) for each in facets.outgoing] == [
        ("director", 3),
        ("maker", 3),
        ("year", 3),
        ("plot", 2),
    ]


def test_steps_can_be_taken_back_and_replayed(kb):
    films = kb.query(FILMS)
    director, _, _, plot = films.facets().outgoing
    narrowed = films.refine(films.values(director)[0], plot)
    moved = narrowed.follow(director).refine(q2s.Facet("concept", EX + "Person"))
    assert [(each.label, each.count) for each in moved.refinements] == [
        ("director: Ridley Scott", 2),
        ("plot", 1),
        ("director", 1),
        ("Person", 1),
    ]
    assert "Ridley Scott" in narrowed.explanation
    assert labels(kb.query(moved.sparql)) == labels(moved) == ["Ridley Scott"]
    assert sorted(labels(moved.undo(0))) == ["Ridley Scott", "William Wellman"]
    assert moved.undo(2).query == narrowed.query
    assert narrowed.undo().undo().query == films.query
    link = json.dumps([each.to_json() for each in moved.refinements])
    assert kb.query(FILMS).refine(*map(q2s.Facet.from_json, json.loads(link))).query == moved.query


def test_a_reading_and_a_count_have_facets(kb):
    answers = kb.interpret("films ridley scott")[0].answers
    assert labels(answers.refine(q2s.Facet("outgoing", EX + "year", Literal(1979)))) == ["Alien"]
    count = kb.query(Count(FILMS))
    assert labels(count.refine(count.facets().outgoing[-1])) == ["2"]
    assert (len(count.why(count[0], 2).children), count.why(count[0], 2).more) == (2, 1)
    assert count.table().to_json() == count.to_json()


def test_why(kb):
    answers = kb.query(Related(EX + "director", Text("wars") & FILMS, inverse=True))
    assert str(answers.why(EX + "wellman")).split("\n") == [
        "William Wellman (0.50)",
        "  ← director: Wings (0.50)",
        "    → plot: War in the air (0.50)",
        "    → type: Film (1.00)",
    ]
    assert answers.snippet(EX + "scott") == q2s.Snippet("Two men at war.", ((11, 14),))
    latest = kb.query(Extreme(Top(), Measure([EX + "year"])))
    assert labels(latest.why(latest[0]).walk()) == ["Alien", "1979"]
    assert latest.snippet(latest[0]) is None


@pytest.mark.parametrize(
    ("text", "words", "marked"),
    [
        (
            "coffee " + "word " * 99 + "Kenya's (Coffees) grow " + "word " * 99,
            "coffee kenya",
            ["Kenya's", "Coffees"],
        ),
        ("Live: R.E.M. in Tromsø", "rem tromso", ["R.E.M.", "Tromsø"]),
        ("很" * 300 + "北京大学" + "很" * 300, "北京", ["北", "京"]),
    ],
    ids=["far", "folded", "unspaced"],
)
def test_snippets(text, words, marked):
    found = snippet(text, words)
    assert [found.text[start:end] for start, end in found.marks] == marked
    assert len(found.text) <= 202


def test_exports(kb):
    answers = kb.query(f"SELECT ?v {{ ?x <{EX}cell> ?v }}")
    cells = {row["label"] for row in csv.DictReader(io.StringIO(answers.to_csv(), newline=""))}
    assert cells == {"'=1+1", "'@x", "' -cmd", "-5", 'a,"b"\nc', "'\tx"}
    assert "'=1+1" in answers.table().to_csv()
    assert answers.to_pandas(2, 1)["label"].tolist() == labels(answers[1:3])
    assert list(answers.table().to_pandas()) == ["v", "v.label", "v.score", "x", "x.label", "x.score"]
    read = rdflib.query.Result.parse(io.StringIO(json.dumps(answers.to_json())), format="json")
    assert [row.v for row in read] == [each.term for each in answers]


def test_describe(kb):
    scott, alien = kb.describe(EX + "scott", limit=1), kb.describe(EX + "alien")
    assert [(each.label, each.count, len(each.terms)) for each in scott.incoming] == [
        ("director", 2, 1),
        ("maker", 2, 1),
    ]
    assert set(labels(alien.concepts)) == {"Film", "Work"}
    assert {each.label: labels(each.terms) for each in alien.attributes} == {
        "year": ["1979"],
        "label": ["Alien"],
    }
    assert (labels(alien.outgoing[0].terms), len(alien.documents)) == (["Ridley Scott"], 0)


def test_the_schema_is_searched_by_text_and_hierarchy(kb, kb_of):
    assert labels(kb.concepts("pictures")) == labels(kb.concepts("film")) == ["Film"]
    assert labels(kb.concepts(below=EX + "Work")) == ["Film", "Short"]
    assert labels(kb.concepts("work", above=EX + "Short")) == ["Work"]
    assert labels(kb.relations(below=EX + "maker")) == labels(kb.relations("directors")) == ["director"]
    bare = kb_of(":A rdfs:subClassOf :B . :B rdfs:subClassOf :C . :a a :A .", infer=False)
    assert labels(bare.concepts(above=EX + "A")) == ["B", "C"]


@pytest.mark.parametrize(
    ("use", "named"),
    [
        (lambda kb: kb.query(5), "SPARQL text"),
        (lambda kb: kb.query(" "), "empty"),
        (lambda kb: kb.query(FILMS, t_norm="mean"), "t_norm"),
        (lambda kb: kb.query(FILMS).undo(), "no refinement"),
        (lambda kb: kb.query(FILMS).refine(q2s.Facet("concept", EX)).undo(1), "numbered"),
        (lambda kb: kb.query(FILMS).refine(*[q2s.Facet("concept", EX)] * 41), "at most 40"),
        (lambda kb: kb.query(FILMS).refine("director"), "Facets"),
        (lambda kb: kb.query(FILMS).values(q2s.Facet("concept", EX)), "no values"),
        (lambda kb: kb.query(FILMS).facets(-1), "whole number"),
        (lambda kb: kb.query(FILMS).why(EX + "scott"), "not one of these"),
        (lambda kb: kb.describe(EX + "nobody"), "does not hold"),
    ],
)
def test_a_mistake_is_named(kb, use, named):
    with pytest.raises(q2s.QueryError, match=named):
        use(kb)


def test_a_slow_query_does_not_hold_up_another_threads(demo, monkeypatch):
    slow, started, release = demo.query(Text("curie")), threading.Event(), threading.Event()
    ids, waits = slow._evaluator.ids, []

    def held(query):
        started.set()
        waits.append(release.wait(20))
        return ids(query)

    monkeypatch.setattr(slow._evaluator, "ids", held)
    thread = threading.Thread(target=len, args=[slow])
    thread.start()
    started.wait()
    assert len(demo.query(Text("warsaw")))
    release.set()
    thread.join()
    assert waits == [True]
