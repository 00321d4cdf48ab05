"""The user's file of shortcuts, `q2s info`, and how the view follows its index."""

import json
import pickle

import pytest
import rdflib
from typer.testing import CliRunner

import q2s
from q2s.cli import app
from q2s.model import Related, from_json, to_json
from q2s.view.additions import VIEW

EX = "http://example.org/"
FAMILY = f"""@prefix : <{EX}> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
:ann a :Person ; rdfs:label "Ann" ; :parent :bob ; :born "1990-04-01" ; :home [ :street "Elm Row" ; :town "Leith" ] .
:bob a :Person ; rdfs:label "Bob" ; :parent :cy ; :born "1961-09-12" ; :home [ :street "Oak Way" ; :town "Perth" ] .
:cy a :Person ; rdfs:label "Cy" .
"""
OWN = f"""[prefixes]
ex = "{EX}"
[relations]
"grandparent, gran" = "ex:parent/ex:parent"
kin = "(ex:parent|^ex:parent)+/rdfs:label?"
[kinds]
elder = "SELECT ?x {{ ?y ex:parent ?x }}"
"""


@pytest.fixture
def source(tmp_path):
    (tmp_path / "family.ttl").write_text(FAMILY)
    return tmp_path / "family.ttl"


def beside(source, text, encoding="utf-8"):
    source.with_name("family.ttl.view.toml").write_text(text, encoding=encoding)
    return q2s.open(source)


def first(kb, keywords):
    return sorted(each.label for each in kb.interpret(keywords)[0].answers)


def keys(kb):
    return [each["key"] for each in kb.overview()["shortcuts"] if each["rule"] != "kinship"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_user_adds_relations_and_kinds(source, encoding):
    kb = beside(source, OWN, encoding)
    assert first(kb, "grandparent of ann") == first(kb, "ann's gran") == ["Cy"]
    assert [key for key in keys(kb) if "grandparent" in key] == ["grandparent"]
    assert first(kb, "elders") == ["Bob", "Cy"]
    assert len(kb.query(Related(f"{VIEW}kin", f"{EX}cy", inverse=True))) == 6


@pytest.mark.parametrize(("off", "left"), [("town", ["street"]), ("parts", [])])
def test_a_user_switches_a_shortcut_or_a_rule_off(source, off, left):
    assert keys(q2s.open(source)) == ["street", "town"]
    kb = beside(source, f'off = ["{off}"]')
    assert keys(kb) == left
    assert first(kb, "people in perth") == ["Bob"]
    assert kb.overview()["warnings"] == []


def test_settings_without_effect_are_reported(source):
    kb = beside(source, f'off = ["twon"]\n[relations]\nuncle = "<{EX}brother>"')
    assert [each.split()[0] for each in kb.overview()["warnings"]] == ["“uncle”", "“twon”"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("off = [", "not valid TOML"),
        ('of = ["town"]', "no setting 'of'"),
        ('off = "town"', "must be a list"),
        ('[relations]\noff = ["town"]', "above all sections"),
        ('[relations]\na = "ex:b"', "prefix"),
        ('[relations]\na = "rdfs:a//"', "no SPARQL property path"),
        ('[relations]\na = "rdfs:a*"', "always take a step"),
        ('[relations]\n"," = "rdfs:a"', "no name"),
        ('[kinds]\na = "ASK"', "kind 'a'"),
        ('[prefixes]\nex = "a b"', "full IRI"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(source, text, cause):
    with pytest.raises(q2s.SourceError, match=cause) as raised:
        beside(source, text)
    assert "family.ttl.view.toml" in str(raised.value)


def test_a_named_file_must_exist(source):
    with pytest.raises(q2s.SourceError, match="Cannot read"):
        q2s.open(source, view=source.with_name("none.toml"))


def test_info_tells_what_is_in_the_graph(source):
    shown = " ".join(CliRunner().invoke(app, ["info", str(source)]).stdout.split())
    for part in (
        "person (3) Bob; Ann; Cy",
        "1961-09-12 to 1990-04-01",
        "parts street, town",
        "ttl.view.toml",
    ):
        assert part in shown
    assert ":home/:town" in CliRunner().invoke(app, ["info", str(source), "--all"]).stdout
    (kind,) = json.loads(CliRunner().invoke(app, ["info", str(source), "--json"]).stdout)["overview"]["kinds"]
    assert set(kind["properties"]) == {"label", "parent", "born", "street", "town"}
    assert (kind["parent"], kind["links"]) == (None, [{"property": "parent", "to": 0}])


def test_the_view_follows_updates_and_changes_no_triple(source, tmp_path):
    kb = q2s.build(source, tmp_path / "index")
    before = kb.interpret("people in perth")[0].query
    kb.add(rdflib.Graph().parse(data=f'<{EX}cy> <{EX}home> [ <{EX}town> "Perth" ] .', format="turtle"))
    assert first(kb, "people in perth") == sorted(each.label for each in kb.query(before)) == ["Bob", "Cy"]
    assert len(list(kb.triples(inferred=True))) == kb.info.triples == 18


def test_a_query_carries_its_shortcuts_to_any_index(source):
    query = beside(source, OWN).interpret("grandparent of ann")[0].query
    for copy in (from_json(json.dumps(to_json(query))), pickle.loads(pickle.dumps(query))):
        assert copy == query
        assert [each.label for each in q2s.build(rdflib.Graph().parse(source)).query(copy)] == ["Cy"]


def test_stored_iris_still_refine_and_the_summary_shows_the_stored_path(source):
    kb = q2s.open(source)
    people = kb.query(f"SELECT ?x {{ ?x a <{EX}Person> }}")
    (town,) = (each for each in people.facets().outgoing if each.label == "town")
    refined = people.refine(q2s.Facet.from_json(people.values(town)[0].to_json()))
    assert (len(refined), len(people.refine(q2s.Facet("outgoing", f"{EX}home")))) == (1, 2)
    assert VIEW not in refined.sparql
    assert {key for *_, key in kb.interpret("people in perth")[0].subgraph.edges} == {
        f"{EX}home",
        f"{EX}town",
    }
