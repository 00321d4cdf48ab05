import json
import re
from pathlib import Path

import pytest
from rdflib import Literal, URIRef
from typer.testing import CliRunner

import q2s
from q2s.cli import app
from q2s.evaluation.cases import Case, read_cases, with_targets
from q2s.evaluation.chart import draw, save_chart
from q2s.evaluation.comparison import Comparison, compare
from q2s.evaluation.judging import answers_match
from q2s.evaluation.scoring import Outcome, summarise

GRAPH = """@prefix : <http://example.org/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
:city a :City ; rdfs:label "Mercury" ; :service "bus service" .
:planet a :Planet ; rdfs:label "Mercury" .
"""
CASES = [
    {"id": "city", "keywords": "mercury", "kind": "name", "targets": [["http://example.org/city"]]},
    {
        "id": "planet",
        "keywords": "mercury",
        "kind": "name",
        "sparql": "SELECT ?x { ?x a <http://example.org/Planet> }",
    },
    {"id": "lost", "keywords": "zzqx", "kind": "[/odd]", "targets": [["Mercury"]]},
]


@pytest.fixture(scope="module")
def kb(kb_of):
    return kb_of(GRAPH)


@pytest.fixture
def files(tmp_path):
    (tmp_path / "graph.ttl").write_text(GRAPH)
    (tmp_path / "cases.jsonl").write_text("\n".join(map(json.dumps, CASES)))
    return tmp_path / "graph.ttl", tmp_path / "cases.jsonl"


def evaluate(*arguments):
    result = CliRunner().invoke(app, ["eval", *map(str, arguments)], catch_exceptions=False)
    assert result.exit_code == 0, result.stderr
    return result.stdout


def targets_of(sparql, kb):
    return with_targets([Case("a", "words", "other", (), (sparql,))], kb)[0].targets


PARIS = q2s.Answer(URIRef("http://example.org/paris"), "Paris  Nord", 1.0)
TEN = q2s.Answer(Literal("10.0"), "10.0", 1.0)


@pytest.mark.parametrize(
    ("answers", "target", "right"),
    [
        ([PARIS], ["http://example.org/paris"], True),
        ([PARIS, TEN], ["paris nord", "1e1"], True),
        ([PARIS, PARIS], ["Paris Nord"], True),
        ([PARIS, TEN], ["Paris Nord"], False),
        ([PARIS], ["Paris Nord", "10"], False),
        ([], ["Paris Nord"], False),
        ([q2s.Answer(Literal("Zürich"), "Zürich", 1.0)], ["Zu\u0308rich"], True),
    ],
)
def test_a_reading_is_right_if_answers_and_items_cover_each_other(answers, target, right):
    assert answers_match(answers, target) == right


def test_scores_are_means_over_positions():
    case = Case("a", "words", "other", (("x",),))
    scores = summarise(
        [Outcome(case, at, seconds, "") for at, seconds in [(1, 1), (2, 2), (10, 3), (None, 4)]]
    )
    assert (scores.tqp, scores.mrr, scores.first) == pytest.approx((5, 0.4, 0.25))
    assert (scores.median_ms, scores.p95_ms) == (2500, 4000)


@pytest.mark.parametrize(
    "line",
    [
        "{",
        "[]",
        '{"keywords": "a"}',
        '{"keywords": 1, "targets": [["a"]]}',
        '{"keywords": "a", "targets": ["a"]}',
        '{"keywords": "a", "targets": [[]]}',
        '{"keywords": "a", "sparql": 1}',
        '{"keywords": "a", "rows": [["a"], ["a", "b"]]}',
        '{"keywords": "a", "rows": [[["a"]]]}',
        pytest.param("[" * 100_000, id="deep"),
    ],
)
def test_a_bad_case_is_reported_with_its_line(tmp_path, line):
    (tmp_path / "cases").write_text(f"{json.dumps(CASES[0])}\n\n{line}\n")
    with pytest.raises(q2s.ParseError, match="line 3"):
        read_cases(tmp_path / "cases")


@pytest.mark.parametrize(("encoding", "ending"), [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-8", "\r")])
def test_cases_may_be_saved_by_any_editor(tmp_path, encoding, ending):
    line = '{"keywords": "Zürich\u2028", "kind": " Name ", "targets": [[7]]}' + ending
    (tmp_path / "cases").write_bytes((line * 2).encode(encoding))
    assert read_cases(tmp_path / "cases")[1] == Case("case-2", "Zürich\u2028", "name", (("7",),))


def test_cases_in_windows_1252_are_read_with_a_warning(tmp_path):
    (tmp_path / "cases").write_bytes('{"keywords": "Zürich’s", "targets": [["€"]]}'.encode("cp1252"))
    warnings = []
    (case,) = read_cases(tmp_path / "cases", warnings.append)
    assert (case.keywords, case.targets) == ("Zürich’s", (("€",),))
    assert len(warnings) == 1 and "Windows-1252" in warnings[0]


@pytest.mark.parametrize("sparql", ["SELECT", "ASK { ?s ?p ?o }", "SELECT ?x { ?x a ?x }"])
def test_sparql_that_gives_no_targets_is_an_error(kb, sparql):
    with pytest.raises(q2s.QueryError, match="the case a"):
        targets_of(sparql, kb)


@pytest.mark.parametrize(
    "sparql",
    [
        "SELECT ?s { SERVICE URL { ?s ?p ?o } }",
        "SELECT ?s { ?s ?p ?o FILTER NOT EXISTS { sErViCe SILENT URL { ?s ?p ?o } } }",
        "PREFIX : URL SELECT ?s { SERVICE:x { ?s ?p ?o } }",
        "SELECT ?s { \\u0053ERVICE URL { ?s ?p ?o } }",
        "SELECT ?s { # a comment\r SERVICE URL { ?s ?p ?o } \n}",
        'SELECT ?s { FILTER(?z != "\\u0022) #" || true) SERVICE URL { ?s ?p ?o } \n}',
        "SELECT ?s FROM URL { ?s ?p ?o }",
        "LOAD URL",
    ],
)
def test_sparql_cannot_reach_a_server(kb, watched_server, sparql):
    url, requests = watched_server
    with pytest.raises(q2s.QueryError):
        targets_of(sparql.replace("URL", url), kb)
    assert requests == []


def test_service_is_fine_as_a_name_a_string_or_a_comment(kb):
    sparql = 'PREFIX service: <http://example.org/> SELECT ?x { ?x service:service "bus service" } # SERVICE'
    assert targets_of(sparql, kb) == (("http://example.org/city",),)


def test_eval_as_json_scores_every_ranking(files):
    rankings = json.loads(evaluate(*files, "--json"))["rankings"]
    assert tuple(rankings) == q2s.RANKINGS
    default = rankings["default"]
    assert {each["position"] for each in default["outcomes"]} == {1, 2, None}
    assert (default["tqp"], default["mrr"], default["first"]) == pytest.approx((19 / 3, 0.5, 1 / 3))
    assert {kind: each["tqp"] for kind, each in default["kinds"].items()} == {"name": 9.5, "[/odd]": 0}


def test_eval_sets_rankings_side_by_side_and_lists_the_misses(files, tmp_path):
    shown = evaluate(*files, "--ranking", "default", "--ranking", "R2", "--chart", tmp_path / "tqp.svg")
    assert re.match(r"3 cases +default +R2\n.*\nTQP +6\.33 +\d", shown)
    assert re.search(r"\[/odd\] +1 +0\.00", shown)
    assert "lost  “zzqx”  not in the top ten\n    first: Nothing in this graph matches" in shown
    assert "“mercury”  position 2\n    first: " in shown
    assert "<svg" in (tmp_path / "tqp.svg").read_text()


def test_a_mistyped_ranking_is_an_error_and_not_a_score(kb, files):
    with pytest.raises(q2s.QueryError, match="no ranking"):
        compare(kb, read_cases(files[1]), ["r1"])


@pytest.mark.filterwarnings("error::UserWarning")
def test_the_chart_has_a_bar_for_every_case_whatever_its_keywords(tmp_path):
    cases = [Case(str(n), "$\\oops$ 東京\x1b", "other", (("x",),)) for n in range(27)]
    outcomes = [Outcome(case, n % 11 or None, 0, "") for n, case in enumerate(cases)]
    comparison = Comparison(cases, {"R1": outcomes})
    heights = [bar.get_height() for axes in draw(comparison).axes for bar in axes.patches]
    assert heights == [each.tqp for each in outcomes]
    save_chart(comparison, tmp_path / "tqp.png")
    assert (tmp_path / "tqp.png").read_bytes().startswith(b"\x89PNG")


def test_the_manuals_cases_are_right_on_the_demo(demo, tmp_path):
    manual = (Path(__file__).resolve().parents[2] / "docs" / "evaluation.md").read_text(encoding="utf-8")
    (tmp_path / "cases").write_text(manual.split("```jsonl\n")[1].split("```")[0], encoding="utf-8")
    outcomes = compare(demo, read_cases(tmp_path / "cases"), ["default"]).outcomes["default"]
    assert [bool(each.position) for each in outcomes] == [True, True, False]


def test_only_a_table_case_takes_every_column_of_its_sparql(kb):
    sparql = 'SELECT ?x ?s { ?x ?p "Mercury" OPTIONAL { ?x <http://example.org/service> ?s } } ORDER BY ?x'
    city, planet = "http://example.org/city", "http://example.org/planet"
    table, plain, narrow = with_targets(
        [
            Case("a", "mercury", "table", (), (sparql,)),
            Case("b", "mercury", "lookup", (), (sparql,)),
            Case("c", "mercury", "table", (), (sparql.replace("?x ?s", "?s"),)),
        ],
        kb,
    )
    assert (table.targets, table.rows) == ((), ((city, "bus service"), (planet, None)))
    assert (plain.targets, plain.rows) == (((city, planet),), ())
    assert (narrow.targets, narrow.rows) == ((("bus service",),), ())


@pytest.mark.parametrize(("name", "answer"), [("Mercury", "true"), ("Venus", "false")])
def test_a_yes_no_case_takes_its_answer_from_ask(kb, name, answer):
    (case,) = with_targets([Case("a", name, "yes-no", (), (f'ASK {{ ?x ?p "{name}" }}',))], kb)
    assert case.targets == ((answer,),)
