import errno
import json
import os
import shlex
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import rdflib
from typer.testing import CliRunner

import q2s
from q2s.cli import app

EX = "http://example.org/"
FILMS = """@prefix : <http://example.org/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
:alien a :Film ; rdfs:label "Alien" ; :director :scott ; :writer :dan .
:scott a :Person ; rdfs:label "Ridley Scott" . :dan a :Person ; rdfs:label "Dan Ó Bannon" .
"""
SEARCH = 'person, "Alien"'


@pytest.fixture(autouse=True)
def _films(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("Q2S_CACHE", str(tmp_path / "cache"))
    Path("films.ttl").write_text(FILMS, encoding="utf-8")


def teach(kb):
    """A function that checks whether a knowledge base knows what this one is taught."""
    meant = kb.interpret(SEARCH)[1]
    lessons = {kb.define("zörblat", EX + "Film"), kb.prefer(meant)}

    def check(other):
        assert set(other.lessons) == lessons
        assert other.interpret(SEARCH)[0].query == meant.query
        assert other.interpret("zorblats")[0].answers[0].label == "Alien"

    return check


def files(folder):
    return {each.name: each.read_bytes() for each in Path(folder).iterdir()}


def test_lessons_outlast_updates_compaction_and_rebuilds():
    kb, earlier = q2s.build("films.ttl", "films.q2s"), q2s.open("films.q2s")
    untaught = files("films.q2s")
    assert not earlier.lessons and "q2s-lessons.jsonl" not in untaught
    check = teach(kb)
    check(earlier)
    assert untaught.items() < files("films.q2s").items()
    for compact in (False, True):
        kb.update(add=(EX + f"a{compact}", EX + "knows", rdflib.URIRef(EX + "dan")), compact=compact)
        check(q2s.open("films.q2s"))
    check(q2s.build("films.ttl", "films.q2s", discard_updates=True))
    Path("films.q2s/q2s-manifest.json").unlink()
    check(q2s.build("films.ttl", "films.q2s"))


def test_an_export_carries_lessons_and_they_are_no_triples():
    kb = q2s.build("films.ttl")
    check = teach(kb)
    kb.export("all.nt")
    added = q2s.build("films.ttl", "added.q2s")
    assert added.add("all.nt").added == 0
    opened = q2s.open("all.nt"), q2s.open(rdflib.Graph().parse("all.nt"))
    for other in (q2s.build("all.nt"), q2s.build("all.nt", "new.q2s"), added, *opened):
        check(other)
        assert set(other.triples()) == set(kb.triples())
    newer = added.define("Zörblat", EX + "Person")
    assert newer in q2s.build("all.nt", "added.q2s").lessons and len(added.lessons) == 2
    for lesson in opened[0].lessons:
        opened[0].forget(lesson)
    assert not q2s.open("all.nt").lessons


@pytest.mark.parametrize("source", ["data/films.ttl", "data"])
def test_the_lessons_of_a_file_outlast_its_cache(source):
    Path("data").mkdir()
    shutil.copy("films.ttl", "data")
    check = teach(q2s.open(source))
    Path("data/films.ttl").write_text(FILMS + ":a :b :c .", encoding="utf-8")
    check(q2s.open(source))
    shutil.rmtree("cache")
    check(q2s.open(source))
    assert Path(f"{source}.lessons").is_file() and q2s.open("data").info.triples == 9
    with pytest.raises(q2s.StorageError, match="only a cache"):
        q2s.open(q2s.open(source).path).define("flick", EX + "Film")


@pytest.mark.parametrize(
    ("opened", "built"), [("data/films.ttl",) * 2, ("data",) * 2, ("data/films.ttl", "data")]
)
def test_a_build_takes_in_the_lessons_beside_its_sources(opened, built):
    Path("data").mkdir()
    shutil.copy("films.ttl", "data")
    check = teach(q2s.open(opened))
    assert "Lessons      2" in CliRunner().invoke(app, ["index", built, "-o", "films.q2s"]).stdout
    check(q2s.open("films.q2s"))
    check(q2s.build(built))
    newer = q2s.open("films.q2s").define("zörblat", EX + "Person")
    assert newer in q2s.build(built, "films.q2s").lessons
    shutil.rmtree("cache")
    check(q2s.open(opened))
    Path(f"{opened}.lessons").unlink()
    assert not q2s.open(opened).lessons


def test_the_demo_keeps_its_lessons_out_of_the_package():
    from q2s.index.cache import lessons_beside

    assert lessons_beside("demo") == Path("cache/demo.lessons").absolute()


def test_a_failed_write_is_reported_and_private_lessons_need_none(monkeypatch):
    kb = q2s.build("films.ttl", "films.q2s")
    kept, before = kb.define("flick", EX + "Film"), files("films.q2s")

    def refuse(*_):
        raise OSError(errno.EROFS, "Read-only file system")

    monkeypatch.setattr(os, "replace", refuse)
    with pytest.raises(q2s.StorageError, match=r"Read-only.*with_private_lessons"):
        kb.define("zorblat", EX + "Film")
    private = kb.with_private_lessons()
    private.forget(kept)
    teach(private)(private.in_language("de"))
    assert kb.lessons == (kept,) and files("films.q2s") == before


def test_writers_at_once_lose_nothing():
    q2s.build("films.ttl", "films.q2s")
    with ThreadPoolExecutor(4) as pool:
        taught = set(pool.map(lambda at: q2s.open("films.q2s").define(f"flick{at}", EX + "Film"), range(8)))
    assert set(q2s.open("films.q2s").lessons) == taught and len(taught) == 8


@pytest.mark.parametrize("line", [b"{", b"\xff", b"[]", b'{"kind": "definition", "words": 1, "meaning": ""}'])
def test_a_damaged_line_is_named_and_never_overwritten(line):
    kb, file = q2s.build("films.ttl", "films.q2s"), Path("films.q2s/q2s-lessons.jsonl")
    kb.define("flick", EX + "Film")
    file.write_bytes(damaged := file.read_bytes() + line)
    for call in (lambda: kb.interpret("alien"), lambda: kb.define("zorblat", EX + "Film")):
        with pytest.raises(q2s.StorageError, match=r"Line 2 of .*q2s-lessons"):
            call()
    assert file.read_bytes() == damaged


def test_the_commands():
    def run(command, status=0):
        result = CliRunner().invoke(app, shlex.split(command), catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result.output

    second = q2s.open("films.ttl").interpret("person alien")[1].explanation
    assert second in run("prefer films.ttl person alien -r 2")
    assert second in run("search films.ttl person alien -k 1")
    run(f"define films.ttl 'moving picture' {EX}Film")
    assert "taught: a word as defined" in run("search films.ttl moving pictures --explain")
    assert "2. “moving picture”" in run("lessons films.ttl")
    assert "no reading 99" in run("prefer films.ttl alien -r 99", 1)
    assert "no lesson 3" in run("lessons films.ttl --forget 1 --forget 3", 1)
    run("lessons films.ttl --forget 1")
    listed = json.loads(run("lessons films.ttl --json"))
    assert listed == [{"kind": "definition", "words": "moving picture", "meaning": EX + "Film"}]
