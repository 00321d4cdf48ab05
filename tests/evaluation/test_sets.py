"""Many graphs at once: `q2s eval FOLDER` and `python -m benchmarks.quality`."""

import json
import re
import shutil

import pytest
from typer.testing import CliRunner

import q2s
from benchmarks.quality import cache
from benchmarks.quality.__main__ import main
from benchmarks.quality.running import sample
from benchmarks.quality.sets import list_sets
from q2s.cli import app
from q2s.evaluation.cases import Case
from q2s.evaluation.honesty import Band, Honesty, honesty_of
from q2s.evaluation.scoring import Outcome

GRAPH = """@prefix : <http://example.org/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
:mars a :Planet ; rdfs:label "Mars" ; :moons 2 . :venus a :Planet ; rdfs:label "Venus" ; :moons 0 .
"""
HIT = {"id": "hit", "keywords": "mars", "kind": "name", "targets": [["Mars"]]}
MISS = {"id": "miss", "keywords": "venus", "kind": "name", "targets": [["Mars"]], "sql": "SELECT 'gold'"}
TABLE = {"id": "table", "keywords": "planets", "kind": "join", "rows": [["Pluto", 5]]}
NOTHING = {"id": "nothing", "keywords": "zzqx", "kind": "none", "targets": []}


def write_set(folder, *cases):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "graph.ttl").write_text(GRAPH)
    (folder / "cases.jsonl").write_text("\n".join(map(json.dumps, cases)))


@pytest.fixture
def spider(tmp_path):
    folder = tmp_path / "benchmarks" / "spider"
    write_set(folder / "Zebra", HIT)
    write_set(folder / "apple", HIT, MISS, MISS | {"id": "again"}, TABLE, NOTHING)
    write_set(folder / "hidden", HIT, MISS | {"keywords": "secret venus"})
    write_set(tmp_path / "benchmarks" / "published" / "open", HIT)
    return folder


def evaluate(*arguments):
    return CliRunner().invoke(app, ["eval", *map(str, arguments)], catch_exceptions=False)


def test_a_folder_scores_the_mean_over_its_graphs(spider):
    (ranking, group), *others = json.loads(evaluate(spider, "--json").stdout)["rankings"].items()
    assert (ranking, others) == ("default", [])
    graphs = {name: (each["cases"], each["first"]) for name, each in group["graphs"].items()}
    assert graphs == {"Zebra": (1, 1), "apple": (4, 0.25), "hidden": (2, 0.5)}
    assert (group["cases"], group["first"]) == (7, pytest.approx(1.75 / 3))
    assert group["plain"]["first"] == group["kinds"]["name"]["first"] == pytest.approx((1.5 + 1 / 3) / 3)
    assert (group["analytic"]["cases"], group["analytic"]["first"]) == (1, 0)
    assert group["honesty"]["none_answered"] == 0


def test_one_set_is_reported_with_its_misses(spider):
    shown = evaluate(spider / "apple").stdout
    assert re.search(r"apple +4 +25\.0%", shown)
    assert "miss  “venus”" in shown
    assert "zzqx" not in shown


def test_a_folder_without_cases_is_refused(tmp_path):
    result = evaluate(tmp_path)
    assert result.exit_code == 1
    assert "cases.jsonl" in result.stderr


def test_honesty_counts_verdicts_and_bands_of_confidence():
    case, none = Case("a", "words", "name", (("x",),)), Case("b", "words", "none", ())
    outcomes = [
        Outcome(case, 1, 0, "", "answered", 1.0),
        Outcome(case, 2, 0, "", "answered", 0.875),
        Outcome(case, 1, 0, "", "doubtful", 0.25),
        Outcome(none, None, 0, "", "answered", 0.9375),
        *[Outcome(none, None, 0, "", "none")] * 3,
    ]
    assert honesty_of(outcomes) == Honesty(1 / 3, 1 / 2, 1 / 4, (Band(1, 0.25, 1), Band(3, 0.9375, 1 / 3)))


@pytest.fixture
def quality(spider, tmp_path, capsys):
    def run(*arguments):
        places = ["--shared", str(tmp_path), "--cache", str(tmp_path / "cache")]
        main([*places, "--groups", "spider-training", "spider-reporting", "--jobs", "1", *arguments])
        return capsys.readouterr().out

    return run


def test_the_reporting_third_shows_counts_but_no_case(quality, spider):
    shown = quality("--misses", "--detail", "--save", "before")
    assert "apple/miss [name]" in shown
    assert "SELECT 'gold'" in shown
    write_set(spider / "apple", HIT | {"keywords": "venus"}, MISS | {"keywords": "mars"})
    write_set(spider / "hidden", HIT | {"keywords": "secret venus"})
    shown += quality("--compare", "before")
    assert "Gained: apple/miss" in shown
    assert "Lost: apple/hit" in shown
    assert re.search(r"spider-reporting +\| +1 \| +0 \| +1 \|", shown)
    assert "secret" not in shown
    assert "hidden" not in shown


def test_two_processes_report_what_one_does(quality):
    assert quality("--rankings", "--jobs", "2") == quality("--rankings")


def test_a_crash_fails_the_run(quality, monkeypatch):
    monkeypatch.setattr(q2s.KnowledgeBase, "interpret", lambda *_, **__: 1 / 0)
    with pytest.raises(SystemExit, match=r"ZeroDivisionError.*8 times"):
        quality()


def test_an_index_is_built_again_only_when_its_data_changes(spider, tmp_path):
    first = list_sets(["spider-training"], tmp_path, tmp_path / "cache")[0]
    manifest = next(first.open().path.glob("*.json"))
    written = manifest.stat().st_mtime_ns
    assert (first.open().info.triples, manifest.stat().st_mtime_ns) == (6, written)
    first.files[0].write_text(GRAPH + ":earth a :Planet .")
    assert first.open().info.triples == 7


def test_the_cache_knows_the_code_that_builds_and_not_the_code_that_searches(tmp_path):
    for package in ("q2s", "summarizer"):
        shutil.copytree(
            cache.ROOT / package, tmp_path / package, ignore=shutil.ignore_patterns("__pycache__")
        )
    before = cache.digest(cache.building_code(tmp_path))
    (tmp_path / "q2s" / "interpret" / "interpreter.py").write_text("")
    assert cache.digest(cache.building_code(tmp_path)) == before == cache.digest(cache.building_code())
    with (tmp_path / "summarizer" / "clustering.py").open("a") as file:
        file.write("\n")
    assert cache.digest(cache.building_code(tmp_path)) != before


def test_a_sample_depends_only_on_its_seed():
    cases = [Case(str(n), "words", "name", (("x",),)) for n in range(50)]
    assert sample(cases, 5, 0) == sample(cases[::-1], 5, 0)[::-1] != sample(cases, 5, 1)
    assert set(sample(cases, 5, 0)) < set(sample(cases, 9, 0))
