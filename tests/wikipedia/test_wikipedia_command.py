"""`q2s enrich` and `KnowledgeBase.enrich`."""

import socket

import pytest
from made_up_wiki import GRAPH
from typer.testing import CliRunner

import q2s
from q2s.cli import app
from q2s.cli.commands import enrich


@pytest.fixture
def index(kb_of, tmp_path):
    (tmp_path / "names.tsv").write_text("Zembla\tNorthland\n")
    return kb_of(GRAPH, path=tmp_path / "index").path


def run(index, *arguments):
    cache = ("--wiki-cache", index.parent / "cache")
    return CliRunner().invoke(app, list(map(str, ["enrich", index, *arguments, *cache])))


def test_the_command_enriches_the_index_in_place(index):
    result = run(index, index.parent / "names.tsv", "--budget", "3")
    assert "Added 1 name" in result.stdout and "3 individuals: 1 with an article, 2 without" in result.stdout
    assert "Raise --budget" in result.stderr
    assert q2s.open(index).interpret("northland")[0].answers[0].label == "Zembla"


def test_a_table_that_matches_nothing_is_named_by_both_commands(index):
    (table := index.parent / "other.tsv").write_text("Thule\tFar North\n")
    (graph := index.parent / "graph.nt").write_text('<urn:a> <http://schema.org/name> "Zembla" .')
    build = ["index", graph, "--wikipedia", table, "-o", index.parent / "new"]
    for result in (run(index, table), CliRunner().invoke(app, list(map(str, build)))):
        assert result.exit_code == 0
        assert f"Warning: No title in {table}, such as 'Thule', matches" in result.stderr
    assert not q2s.open(index).info.warnings


def test_an_open_knowledge_base_sees_its_new_names(index):
    kb = q2s.open(index)
    assert not [each for each in kb.interpret("northland") if each.matches[0].alias]
    assert kb.enrich(index.parent / "names.tsv").added == 1
    assert kb.interpret("northland")[0].answers[0].label == "Zembla"


def test_without_a_network_there_is_one_line_and_an_unharmed_index(index):
    before = {file.name: file.read_bytes() for file in index.iterdir()}
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{closed.getsockname()[1]}"
        result = run(index, index.parent / "names.tsv", url, "--contact", "tests@example.org")
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (1, "", 1)
    assert "Cannot reach" in result.stderr
    assert {file.name: file.read_bytes() for file in index.iterdir()} == before


def test_a_slow_stage_says_how_long_it_has_to_go(monkeypatch, capsys):
    report = enrich.estimating(lambda *_: None)
    for now, done in ((0, 0), (5, 1), (20, 10), (30, 15)):
        monkeypatch.setattr(enrich, "monotonic", lambda now=now: now)
        report("Reading", done, 100)
    assert capsys.readouterr().err == "Reading: 10% done, about 3 min left.\n"
