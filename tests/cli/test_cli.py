import json
import os
import re
import shlex
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from typer.main import get_command
from typer.testing import CliRunner

import q2s
from q2s.cli import app
from q2s.cli.commands import serve

DOCS = Path(__file__).resolve().parents[2] / "docs"
FILMS = """@prefix : <http://example.org/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
:Film rdfs:subClassOf :Work .
:alien a :Film ; rdfs:label "Alien" ; :director :scott .
:duel a :Film ; rdfs:label "The Duellists"@en, "Die Duellisten"@de ; :director :scott .
:scott a :Person ; rdfs:label "Ridley Scott" .
:odd a :Sign ; rdfs:label "quokka [red]x[/red] [/y] :smile: \\u001B[2J \\u009B1m \\u202E" .
"""


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("films.ttl").write_text(FILMS)
    Path("broken.ttl").write_text(FILMS + ":a :b :c :d .\n")
    Path("folder").mkdir()


def run(command, status=0):
    result = CliRunner().invoke(app, shlex.split(command), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def in_a_process(command, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    return subprocess.run([sys.executable, "-m", "q2s", *shlex.split(command)], text=True, **options)


def test_index_sums_up_and_info_agrees():
    result = run("index films.ttl -o films.q2s")
    assert "Indexed 1 file into films.q2s" in result.stdout
    assert result.stderr == ""
    assert "12 asserted, 2 inferred" in result.stdout
    assert "12 asserted, 2 inferred" in run("info films.q2s").stdout
    run("index films.ttl -o films.q2s --no-infer")
    held = json.loads(run("info films.q2s --json").stdout)
    assert (held["triples"], held["inferred"], held["path"]) == (12, 0, "films.q2s")


def test_base_resolves_relative_iris_and_strict_refuses_odd_ones():
    Path("relative.ttl").write_text('<a> <name> "x" .')
    run("index relative.ttl -o out --base http://example.org/")
    assert str(next(q2s.open("out").triples())[0]) == "http://example.org/a"
    Path("odd.nt").write_text('<http://example.org/a|b> <http://example.org/name> "x" .\n')
    run("index odd.nt -o out")
    assert "odd.nt, line 1" in run("index odd.nt -o out --strict", 1).stderr


def test_skipped_statements_are_listed_beside_the_index_until_it_is_replaced():
    assert "out.rejects.txt" in run("index broken.ttl -o out/ --skip-bad").stderr
    (reject,) = Path("out.rejects.txt").read_text().splitlines()
    assert "line 7" in reject and ":a :b :c :d" in reject
    run("index films.ttl -o out")
    assert not Path("out.rejects.txt").exists()


def test_search_shows_sentence_count_and_first_answers():
    shown = run("search films.ttl film ridley scott -k 1 -n 1").stdout
    assert re.fullmatch(r"1\. .*Ridley Scott.*\(2 answers\)\n   - .*\(Film\)\n +and 1 more\n", shown)


def test_explain_and_sparql_show_what_the_api_gives():
    reading = q2s.open("films.ttl").interpret("film ridley scott")[0]
    shown = run("search films.ttl film ridley scott -k 1 --explain --sparql").stdout
    assert "“film”: class" in shown and "“ridley scott”: value “Ridley Scott”" in shown
    assert all(f"{cost:+.2f}  {cause}" in shown for cause, cost in reading.cost_parts.items())
    assert " ".join(reading.sparql.split()) in " ".join(shown.split())


def test_json_is_alone_on_stdout_and_only_the_first_use_builds():
    command = "search films.ttl duellists --json --lang de --ranking R2"
    first, second = run(command), run(command)
    assert "on first use" in first.stderr and second.stderr == ""
    expected = q2s.open("films.ttl", lang="de").interpret("duellists", ranking="R2").to_dict(5)
    assert json.loads(first.stdout) == expected
    assert expected["readings"][0]["answers"][0]["label"] == "Die Duellisten"


def test_finding_nothing_names_the_words():
    assert "“zzqx”" in run("search films.ttl zzqx").stdout


def test_text_from_the_data_stays_text():
    shown = run("search films.ttl quokka --explain --sparql").stdout
    as_json = run("search films.ttl quokka --json").stdout
    assert r"- quokka [red]x[/red] [/y] :smile: \u001B[2J \u009B1m \u202E" in shown
    assert not set("\x1b\x9b\u202e") & set(shown + as_json)
    assert json.loads(as_json)["readings"][0]["answers"][0]["label"].endswith("\x1b[2J \x9b1m \u202e")


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("search '[/missing].ttl' alien", "no file or index at [/missing].ttl"),
        ("search folder alien", "not a q2s index"),
        ("search films.ttl ''", "nothing to search for"),
        ("search films.ttl alien -k 0", "k must be"),
        ("search films.ttl alien --ranking R9", "no ranking 'R9'"),
        ("search broken.ttl alien", "q2s index broken.ttl --skip-bad"),
        ("index broken.ttl -o out", "broken.ttl, line 7"),
        ("index missing.ttl -o out", "missing.ttl"),
        ("index films.ttl -o broken.ttl", "is a file"),
        ("info missing", "no file or index"),
        ("serve missing", "no file or index"),
        ("eval films.ttl", "q2s eval films.ttl CASES"),
        ("eval films.ttl missing.jsonl", "missing.jsonl"),
        ("eval demo --chart tqp.txt", ".png"),
        ("eval demo --chart missing/tqp.png", "no folder missing"),
    ],
)
def test_a_mistake_gives_one_message(command, message):
    result = run(command, 1)
    (said,) = (line for line in result.stderr.splitlines() if "on first use" not in line)
    assert said.startswith("Error: ") and message in said
    assert result.stdout == ""


def test_ctrl_c_gives_one_message(monkeypatch):
    def interrupted(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(q2s, "build", interrupted)
    assert run("index films.ttl -o out", 130).stderr == "Interrupted.\n"


@pytest.mark.parametrize("flag", ["", "--json"])
def test_a_closed_pipe_gives_one_message(flag):
    q2s.open("films.ttl")
    reader, writer = os.pipe()
    os.close(reader)
    done = in_a_process(f"search films.ttl alien {flag}", stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, "Stopped: the output was closed.\n")


def test_json_survives_an_ascii_terminal():
    q2s.open("films.ttl")
    done = in_a_process("search films.ttl alien --json", env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert "“Alien”" in json.loads(done.stdout)["readings"][0]["explanation"]


def test_a_terminal_gets_progress_bars(monkeypatch):
    monkeypatch.setenv("TTY_COMPATIBLE", "1")
    monkeypatch.setenv("TERM", "xterm")
    result = run("index films.ttl -o out")
    assert "Reading" in result.stderr and "Reading" not in result.stdout


def test_serve_passes_over_a_busy_port_unless_it_was_asked_for(monkeypatch):
    given = {}
    monkeypatch.setattr(serve, "_announce", lambda *_: None)
    monkeypatch.setattr(serve, "_run_streamlit", lambda _, settings: given.update(settings))
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        assert "Choose another --port" in run(f"serve films.ttl --port {port}", 1).stderr
        monkeypatch.setattr(serve, "USUAL_PORTS", range(port, port + 50))
        run("serve films.ttl")
    assert given["server.port"] > port
    assert (given["server.address"], given["browser.gatherUsageStats"]) == ("127.0.0.1", False)


def test_the_manual_names_every_command_and_flag():
    manual = (DOCS / "cli.md").read_text(encoding="utf-8")
    for name, command in get_command(app).commands.items():
        section = manual.split(f"## `q2s {name}")[1].split("\n## ")[0]
        flags = [flag for each in command.params for flag in each.opts if flag.startswith("-")]
        assert [flag for flag in flags if f"`{flag}" not in section] == []


def test_search_prints_values_beside_their_owners_and_writes_them_as_csv():
    Path("lakes.ttl").write_text(
        FILMS + ':a a :Lake ; rdfs:label "Tarn" ; :depth 7 . :b a :Lake ; rdfs:label "Mere" ; :depth 120 .'
    )
    rows = [line.split() for line in run("search lakes.ttl depth of lakes -k 1").stdout.splitlines()]
    assert sorted(rows[2:]) == [["Mere", "120"], ["Tarn", "7"]]
    written = run("search lakes.ttl depth of lakes --csv -n 1")
    assert sorted(written.stdout.splitlines()[1:]) == ["Mere,120", "Tarn,7"]
    assert "depth" in written.stderr
    assert "= 2" in run("search lakes.ttl how many lakes -k 1").stdout
