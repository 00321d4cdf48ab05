"""Builds on a real Spark cluster against local ones. Plain `pytest` leaves this file alone: `make test-scale`."""

import gzip
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from functools import partial

import networkx as nx
import numpy as np
import pytest
from pyspark import SparkContext
from standalone import ENVIRONMENT, HOST, free_port, standalone

import q2s
from benchmarks import lubm
from q2s.index import storage
from q2s.index.sources import index_sources
from q2s.index.wikipedia.alias_table import Alias, alias_triple
from q2s.spark import index_on_spark, jobs, pieces
from q2s.spark.stages import inference
from q2s.spill.scratch import Scratch
from tests.rdf.test_inference import random_graph

OPTIONS = {"infer": True, "strict": False, "skip_bad": False, "base": None, "progress": lambda *_: None}
LINE = '<http://example.org/s{0}> <http://example.org/p> "value {0}" .\n'

#: Every rule, and what each leaves out.
RULES = """
@prefix : <http://example.org/> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
@prefix xl: <http://www.w3.org/2008/05/skos-xl#> . @prefix wdt: <http://www.wikidata.org/prop/direct/> .
:in a owl:TransitiveProperty ; owl:inverseOf :holds . :capitalOf rdfs:subPropertyOf :in .
:holds rdfs:range :Place ; owl:equivalentProperty :contains . :near a owl:SymmetricProperty .
:code owl:inverseOf :codeOf . :codeOf rdfs:range :Coded ; rdfs:domain :Code .
:City rdfs:subClassOf :Place, owl:Thing, [ a owl:Class ] ; owl:equivalentClass :Town .
:Capital owl:equivalentClass [ owl:onProperty :capitalOf ; owl:someValuesFrom owl:Thing ] .
:Port owl:intersectionOf ( :City [ owl:onProperty :near ; owl:someValuesFrom :Sea ] ) .
:Gulf wdt:P279 :Sea .
:oslo a :Town ; :capitalOf :norway ; :code "OSL" ; xl:prefLabel [ xl:literalForm "Oslo"@no ] .
:norway :in :europe ; :founded "1905-06-07"^^xsd:date, 872, 1814, "long ago"^^xsd:integer .
:earth :contains :europe . :skagerrak wdt:P31 :Gulf ; :near :oslo .
:earth rdfs:comment "Tromsø, 北京, \\U0001F30D, \\uFFFD, \\u0000 and \\"again\\" again", "" .
"""


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch, standalone(tmp_path_factory.mktemp("spark")) as running:
        for name, value in ENVIRONMENT.items():
            patch.setenv(name, value)
        yield running


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    folder = tmp_path / "scratch"
    folder.mkdir()
    monkeypatch.setenv("Q2S_SPARK_SCRATCH", str(folder))
    yield folder
    assert not list(folder.iterdir())


def both(files, master, progress=OPTIONS["progress"], **options):
    """Both builds, once they are seen to be equal."""
    built = index_on_spark(files, master, **OPTIONS | options | {"progress": progress})
    local = index_sources(files, Scratch(), **OPTIONS | options)
    assert built.facts == local.facts
    assert list(built.arrays) == list(local.arrays)
    for name, array in local.arrays.items():
        np.testing.assert_array_equal(built.arrays[name], array, name, strict=True)
    return built, local


def assert_same_to_a_user(built, local, folder, queries):
    storage.save(folder, built)
    ours, theirs = q2s.open(folder), q2s.KnowledgeBase(local, None)
    assert all(
        a == b for a, b in zip(ours.triples(inferred=True), theirs.triples(inferred=True), strict=True)
    )
    assert nx.utils.graphs_equal(ours.summary, theirs.summary)
    for keywords in queries:
        found, expected = (
            [
                (each.sparql, each.cost, [(a.term, a.score) for a in each.answers[:50]])
                for each in kb.interpret(keywords)
            ]
            for kb in (ours, theirs)
        )
        assert found == expected and found


def killing(cluster, busy):
    """A progress callback that kills a worker while postings are sorted, once `busy` tasks are running."""
    cluster.start_workers(2 - len(cluster.workers))
    done = threading.Event()

    def kill():
        tracker = SparkContext._active_spark_context.statusTracker()
        while not done.wait(0.01):
            stages = filter(None, map(tracker.getStageInfo, tracker.getActiveStageIds()))
            if sum(stage.numActiveTasks for stage in stages) >= busy:
                cluster.kill_worker()
                done.set()

    def progress(stage, *_):
        if stage == "Sorting postings":
            threading.Thread(target=kill, daemon=True).start()
        elif stage == "Indexing phrases":
            done.set()
            assert len(cluster.workers) == 1

    return progress


def test_a_syntax_error_names_its_line_in_the_whole_file(cluster, tmp_path, monkeypatch):
    monkeypatch.setattr(pieces, "PIECE_BYTES", 8000)
    file = tmp_path / "dump.nt"
    file.write_text("".join("broken\n" if at in (200, 290) else LINE.format(at) for at in range(1, 300)))
    with pytest.raises(q2s.ParseError) as local:
        index_sources([file], Scratch(), **OPTIONS)
    with pytest.raises(q2s.ParseError, match=r"dump\.nt, line 200") as raised:
        index_on_spark([file], cluster.url, **OPTIONS)
    assert (str(raised.value), vars(raised.value)) == (str(local.value), vars(local.value))


def test_a_failed_job_is_one_error_and_leaves_the_index(cluster, tmp_path, monkeypatch):
    file, index = tmp_path / "dump.nt", tmp_path / "index"
    file.write_text(LINE.format(1))
    q2s.build(file, index)
    before = {each.name: each.read_bytes() for each in index.iterdir()}
    monkeypatch.setenv("PYSPARK_PYTHON", str(tmp_path / "no-python"))
    with pytest.raises(q2s.Q2SError, match=r"The build on Spark failed: .*No such file") as raised:
        storage.save(index, index_on_spark([file], cluster.url, **OPTIONS))
    assert "\n" not in str(raised.value)
    assert {each.name: each.read_bytes() for each in index.iterdir()} == before


def test_what_is_missing_is_named(tmp_path, monkeypatch):
    file = tmp_path / "dump.nt"
    file.write_text(LINE.format(1))

    def refused(words, sources=(file,), master=None):
        with pytest.raises(q2s.Q2SError, match=words):
            index_on_spark(sources, master or f"spark://{HOST}:{free_port()}", **OPTIONS)

    refused("is not a Spark master", master=f"{HOST}:7077")
    refused("is not a Spark master", master=f"spark://{HOST}")
    refused("No Spark master answers")
    refused("Save it to a file", ["-"])
    monkeypatch.setenv("JAVA_HOME", str(tmp_path))
    refused("needs Java 17")
    monkeypatch.setitem(sys.modules, "pyspark", None)
    refused(r'pip install "\.\[spark\]"')


@pytest.mark.parametrize(("configured", "expected"), [("", HOST), ("127.0.0.2", "127.0.0.2")])
def test_the_driver_is_on_loopback_unless_the_user_says_where(cluster, tmp_path, configured, expected):
    (tmp_path / "spark-defaults.conf").write_text(configured and f"spark.driver.host {configured}\n")
    environment = {name: value for name, value in os.environ.items() if not name.startswith("SPARK_LOCAL")}
    # Java reads the configuration once a process.
    code = (
        "import socket, sys; from q2s.spark.cluster import _session\n"
        "with _session(sys.argv[1]) as session:\n"
        "    host, port = (session.conf.get(f'spark.driver.{name}') for name in ('host', 'port'))\n"
        "    print(socket.create_connection((socket.gethostbyname(host), port)).getpeername()[0])"
    )
    done = subprocess.run(
        [sys.executable, "-c", code, cluster.url],
        env=environment | {"SPARK_CONF_DIR": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert done.stdout.split() == [expected], done.stderr


def test_a_local_build_does_not_import_pyspark(tmp_path):
    (tmp_path / "dump.nt").write_text(LINE.format(1))
    code = "import sys, q2s, q2s.cli, q2s.spark; q2s.build('dump.nt'); sys.exit('pyspark' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=tmp_path).returncode == 0


def test_every_rule_and_awkward_input_with_a_worker_killed(cluster, tmp_path, monkeypatch):
    # Small pieces, batches and shares put their boundaries inside lines, position lists and blank nodes' triples.
    monkeypatch.setattr(pieces, "PIECE_BYTES", 12_000)
    monkeypatch.setattr(jobs, "BATCH_ROWS", 256)
    monkeypatch.setattr(jobs, "SHARE_ROWS", 500)
    lines = [LINE.format(at) + f"_:n{at % 7} <http://example.org/q> <s{at}> .\r\n" for at in range(300)]
    lines[250] = "broken\n"
    subject, predicate, value = alias_triple(
        Alias("Kristiania", False, "Oslo", "", "<http://example.org/oslo>")
    )
    escaped = value[1:-1].replace('"', '\\"')
    contents = {
        "rules.ttl": RULES.encode(),
        "cut.nt": "".join(["\ufeff", *lines, f'{subject} {predicate} "{escaped}" .']).encode(),
        "copy1.nq.gz": gzip.compress(lines[0].encode()),
        "copy2.nq.gz": gzip.compress(lines[0].encode()),
        "latin.nt": "".join(map(LINE.format, [*range(200), "é"])).encode("cp1252"),
        "empty.nt": b"",
    }
    for name, content in contents.items():
        (tmp_path / name).write_bytes(content)
    files = [tmp_path / name for name in contents]
    built, local = both(files, cluster.url, killing(cluster, 1), skip_bad=True, base="http://example.org/")
    assert b"cut.nt, line 501" in built.arrays["rejects"].tobytes()
    assert "aliases.size" in built.arrays
    assert_same_to_a_user(built, local, tmp_path / "index", ["port", "capital norway"])


def test_archives_contexts_prefixes_and_imports(cluster, tmp_path, monkeypatch):
    monkeypatch.setattr(pieces, "PIECE_BYTES", 8000)
    (tmp_path / "in").mkdir()
    (tmp_path / "in/a.jsonld").write_text('{"@context": ["https://schema.org", "c.json"], "called": "Oslo"}')
    (tmp_path / "in/c.json").write_text('{"@context": {"called": "schema:name"}}')
    (tmp_path / "in/b.nt").write_text(LINE.format(0))
    archive = shutil.make_archive(tmp_path / "packed", "gztar", tmp_path / "in")
    (tmp_path / "cut.nt").write_text("".join(map(LINE.format, range(200))) + "<a:o> owl:imports <a:other> .")
    built, _ = both([archive, tmp_path / "cut.nt"], cluster.url)
    assert (built.facts["triples"], len(built.facts["warnings"])) == (202, 2)


def test_in_full_lubm_with_a_worker_killed(cluster, shared, tmp_path):
    lubm.generate(tmp_path / "lubm5.nt", 5)
    built, local = both(
        [tmp_path / "lubm5.nt", shared / "data" / "univ-bench.owl"], cluster.url, killing(cluster, 2)
    )
    assert_same_to_a_user(built, local, tmp_path / "index", ["chair", "student GraduateCourse0"])


@pytest.mark.parametrize("infer", [True, False])
def test_in_full_music_with_a_worker_killed(cluster, shared, tmp_path, monkeypatch, infer):
    # In one share, the graph would never have both workers busy.
    monkeypatch.setattr(jobs, "SHARE_ROWS", 5000)
    files = [shared / "data" / name for name in ("music.ttl.gz", "music_schema.ttl")]
    built, local = both(files, cluster.url, killing(cluster, 2), infer=infer)
    assert_same_to_a_user(built, local, tmp_path / "index", ["beatles album"])


def test_in_full_a_graph_without_words_whose_types_have_axioms(cluster, tmp_path):
    (tmp_path / "bare.ttl").write_text(
        "@prefix : <http://example.org/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n"
        "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type> rdfs:subPropertyOf :is . :1 a :2 . :2 rdfs:subClassOf :3 ."
    )
    built, _ = both([tmp_path / "bare.ttl"], "local[2]")
    assert built.facts["inferred"] == 3 and not len(built.arrays["text.values"])


def test_in_full_random_ontologies(cluster, tmp_path):
    for seed in range(30):
        text = random_graph(seed).serialize(format="nt")
        (tmp_path / f"{seed}.nt").write_text(text.replace("example.org/", f"example.org/{seed}/"))
    built, _ = both(sorted(tmp_path.glob("*.nt")), cluster.url)
    assert built.facts["inferred"] > 1000


def test_in_full_a_chain_is_closed_up_to_the_limit(cluster, tmp_path, monkeypatch):
    file = tmp_path / "chain.ttl"
    file.write_text(RULES[: RULES.index(":in a")] + ":next a owl:TransitiveProperty .")
    with file.open("a") as out:
        out.writelines(f":n{at} :next :n{at + 1} .\n" for at in range(11))
    monkeypatch.setattr(inference, "MAX_CLOSURE_TRIPLES", 55)
    assert both([file], cluster.url)[0].facts["inferred"] == 55
    monkeypatch.setattr(inference, "MAX_CLOSURE_TRIPLES", 54)
    with pytest.raises(q2s.Q2SError, match=r"<http://example.org/next>.*--no-infer"):
        index_on_spark([file], cluster.url, **OPTIONS)


@pytest.mark.parametrize("sign", ["q2s-*", "q2s-*/job-1"], ids=["while Java starts", "during a job"])
def test_in_full_an_interrupt_leaves_nothing_behind(tmp_path, scratch, sign):
    (tmp_path / "dump.nt").write_text(LINE.format(1))
    command = [sys.executable, "-m", "q2s", "index", "dump.nt", "-o", "index", "--spark", "local[2]"]
    options = {"cwd": tmp_path, "stderr": subprocess.PIPE, "text": True, "env": os.environ | ENVIRONMENT}
    # A shell's background jobs inherit an ignored SIGINT.
    heeding = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    process = subprocess.Popen(command, **options, preexec_fn=heeding, start_new_session=True)
    try:
        while process.poll() is None and not any(scratch.glob(sign)):
            time.sleep(0.05)
        time.sleep(0.5)
        os.killpg(process.pid, signal.SIGINT)
        # Java has the same pipe, which therefore closes only when it has ended too.
        said = process.communicate(timeout=120)[1]
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
    assert process.returncode == 130 and "Interrupted." in said and "Traceback" not in said
    assert not (tmp_path / "index").exists()


def test_in_full_the_command_builds_on_spark(tmp_path):
    (tmp_path / "dump.nt").write_text(LINE.format(1))
    command = [sys.executable, "-m", "q2s", "index", "dump.nt", "-o", "index", "--spark"]
    options = {"cwd": tmp_path, "capture_output": True, "text": True, "env": os.environ | ENVIRONMENT}
    assert "No Spark master" in subprocess.run([*command, f"spark://{HOST}:{free_port()}"], **options).stderr
    assert subprocess.run([*command, "local[2]"], **options).returncode == 0
    assert q2s.open(tmp_path / "index").interpret("value")
