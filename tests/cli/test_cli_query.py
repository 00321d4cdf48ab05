"""`q2s query`, and documents in `q2s index`."""

import csv
import io
import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

import q2s
from q2s.cli import app

QUERY = 'SELECT ?film { ?doc q2s:mentions ?film ; q2s:text "war" }'


def run(*arguments, status=0, stdin=None):
    result = CliRunner().invoke(app, arguments, input=stdin, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


@pytest.fixture(autouse=True)
def indexed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("films.ttl").write_text("""@prefix : <http://example.org/> .
        :platoon a :Film ; :name "Platoon" . :odd a :Film ; :name "=[red]Odd\\u001B[2J" .""")
    Path("notes").mkdir()
    Path("notes/a.txt").write_text("Platoon: war")
    annotations = ["http://example.org/odd", "http://example.org/lost"]
    Path("d.jsonl").write_text(json.dumps({"id": 1, "text": "a long cold war", "annotations": annotations}))
    return run(
        "index", "films.ttl", "--documents", "notes", "--documents", "d.jsonl", "--annotate", "-o", "i"
    )


def test_index_reports_documents_and_lost_annotations(indexed):
    assert "1 annotation was left out" in indexed.stderr
    assert ["Documents", "2"] in map(str.split, indexed.stdout.splitlines())


def test_documents_alone_can_be_indexed():
    run("index", "--documents", "notes", "-o", "j")
    assert "(1 answer)" in run("query", "j", 'SELECT ?d { ?d q2s:text "war" }').stdout
    assert "nothing to index" in run("index", "-o", "k", status=1).stderr


def test_the_screen_shows_ranked_answers_as_plain_text():
    rows = [line.split() for line in run("query", "i", QUERY, "--facets").stdout.splitlines()]
    assert [row[:2] for row in rows[2:]][:3] == [
        ["0.707", "Platoon"],
        ["0.500", "=[red]Odd\\u001B[2J"],
        ["Classes:", "Film"],
    ]
    assert "and 1 more" in run("query", "i", QUERY, "-n", "1").stdout
    assert "content: a long cold war" in run("query", "i", QUERY, "--why", "--offset", "1").stdout
    assert run("query", "i", QUERY, "--bindings").stdout.splitlines()[1].split() == ["film", "doc"]


def test_json_and_csv():
    results = json.loads(run("query", "i", "-", "--json", "--bindings", stdin="\ufeff" + QUERY).stdout)
    assert (results["head"]["vars"], len(results["results"]["bindings"])) == (["film", "doc"], 2)
    rows = csv.DictReader(io.StringIO(run("query", "i", QUERY, "--csv").stdout))
    assert [row["label"] for row in rows] == ["Platoon", "'=[red]Odd\x1b[2J"]


def test_refusals():
    assert "cycle" in run("query", "i", "SELECT ?x { ?x q2s:mentions ?x }", "--why", status=1).stderr
    assert "--csv" in run("query", "i", QUERY, "--csv", "--json", status=1).stderr


def test_any_select_or_ask():
    lengths = "SELECT ?name (STRLEN(?name) AS ?n) { ?x <http://example.org/name> ?name } ORDER BY ?n"
    shown = run("query", "i", lengths, "-n", "1").stdout.splitlines()
    assert [row.split()[:3] for row in shown] == [
        ["2", "rows"],
        ["name", "n"],
        ["Platoon", "7"],
        ["and", "1", "more;"],
    ]
    assert json.loads(run("query", "i", "ASK { ?x ?p ?x }", "--json").stdout) == {
        "head": {},
        "boolean": False,
    }
    assert "SERVICE" in run("query", "i", "ASK { SERVICE <x:a> { ?s ?p ?o } }", status=1).stderr


def test_version():
    assert run("--version").stdout == f"q2s {q2s.__version__}\n"
