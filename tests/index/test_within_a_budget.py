"""A build under a tiny budget against the same build in memory, and what it does when it cannot go on."""

import errno
import json
import os
import random
import shutil
import tempfile
import threading
from types import SimpleNamespace

import pytest

import q2s
from q2s.index import storage
from q2s.rdf import reader
from q2s.rdf.files import compression
from q2s.spill import budget
from q2s.spill.scratch import ScratchFile
from tests.rdf.test_inference import random_graph

EX = "http://example.org/"
PREFIXES = f"""@prefix : <{EX}> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix xl: <http://www.w3.org/2008/05/skos-xl#> .
"""
ONTOLOGY = """
:in a owl:TransitiveProperty ; owl:inverseOf :holds . :capitalOf rdfs:subPropertyOf :in . :holds rdfs:range :Place .
:Noble owl:equivalentClass [ owl:onProperty :parent ; owl:someValuesFrom :Noble ] . :Noble rdfs:subClassOf :Person .
:Port owl:intersectionOf ( :Place [ owl:onProperty :near ; owl:someValuesFrom :Sea ] ) .
:near a owl:SymmetricProperty . :code owl:inverseOf :codeOf . :codeOf rdfs:range :Coded .
"""
WORDS = [
    "run",
    "Running",
    "river",
    "Tromsø",
    "北京",
    "R.E.M.",
    "7",
    "1905-06-07",
    "old",
    "stone",
    "bridge",
    "",
]


@pytest.fixture(autouse=True)
def files_made(monkeypatch):
    """Any budget is allowed, and all of it goes to the data. Gives the scratch files that get made."""
    monkeypatch.setattr(budget, "LEAST_BYTES", 0)
    monkeypatch.setattr("q2s.spill.scratch.FIXED_BYTES", 0)
    monkeypatch.setattr(compression, "CHUNK_BYTES", 2000)
    made, make = [], tempfile.TemporaryFile
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda **given: made.append(make(**given)) or made[-1])
    return made


def random_turtle(seed, statements=300):
    rng = random.Random(seed)

    def thing():
        return rng.choice(
            [f":thing{rng.randrange(80)}"] * 4 + [f":StoneBridge{rng.randrange(9)}", f"_:b{seed % 7}"]
        )

    def text():
        return '"' + " ".join(rng.choices(WORDS, k=rng.randint(1, 4))) + '"'

    forms = [
        lambda: f"a :{rng.choice(['Sea', 'Place', 'Person', 'Noble', 'Bridge'])}",
        lambda: f":{rng.choice(['capitalOf', 'near', 'parent', 'parent', 'knows'])} {thing()}",
        lambda: f"{rng.choice(['rdfs:label', ':note', ':code', ':called'])} {text()}",
        lambda: f":size {rng.randrange(2500)}",
        lambda: f"xl:prefLabel [ xl:literalForm {text()} ]",
        lambda: f":address [ :street {text()} ; :in {thing()} ]",
        lambda: f'<{EX}odd|iri> "many"^^<http://www.w3.org/2001/XMLSchema#integer>',
    ]
    return PREFIXES + ONTOLOGY + "".join(f"{thing()} {rng.choice(forms)()} .\n" for _ in range(statements))


def content(folder):
    manifest = json.loads((folder / storage.MANIFEST).read_text())
    files = [(entry["arrays"], (folder / entry["name"]).read_bytes()) for entry in manifest["files"]]
    return manifest["facts"], files


def both(sources, tmp_path, files_made, memory, **options):
    whole = q2s.build(sources, tmp_path / "whole", **options)
    assert not files_made
    spilt = q2s.build(sources, tmp_path / "spilt", memory=memory, **options)
    assert files_made and all(file.closed for file in files_made)
    assert content(tmp_path / "spilt") == content(tmp_path / "whole")
    return whole, spilt


@pytest.mark.parametrize(("seed", "memory"), [(0, 100_000), (1, 60_000), (2, 200_000), (3, 150_000)])
def test_the_index_is_the_same_byte_for_byte(seed, memory, tmp_path, files_made):
    for name in "ab":
        (tmp_path / f"{name}.ttl").write_text(random_turtle(seed + ord(name)), encoding="utf-8")
    rng = random.Random(seed)
    annotations = [{"annotations": [f"{EX}thing1", f"{EX}nothing"]}, {}]
    options = {
        "documents": [
            {"id": at, "text": " ".join(rng.choices(WORDS, k=30)), **annotations[at % 2]} for at in range(20)
        ],
        "annotate": seed % 2 == 0,
        "label_properties": [f"{EX}called"] * (seed < 3),
        "infer": seed < 3,
    }
    whole, spilt = both([tmp_path / "a.ttl", tmp_path / "b.ttl"], tmp_path, files_made, memory, **options)
    assert (whole.info.inferred > 100) == options["infer"] and len(whole.info.warnings) == 2
    assert spilt.overview(None)["shortcuts"] == whole.overview(None)["shortcuts"] != []


@pytest.mark.parametrize("seed", range(12))
def test_random_ontologies_entail_the_same_in_shares(seed, tmp_path, files_made):
    random_graph(seed).serialize(tmp_path / "graph.nt", format="nt", encoding="utf-8")
    both([tmp_path / "graph.nt"], tmp_path, files_made, 5000)


def test_an_index_in_memory_may_lie_in_scratch_files(tmp_path, files_made):
    (tmp_path / "a.ttl").write_text(random_turtle(0), encoding="utf-8")
    whole, spilt = (q2s.build(tmp_path / "a.ttl", memory=each) for each in (None, 60_000))
    assert files_made and list(spilt.triples(inferred=True)) == list(whole.triples(inferred=True))


@pytest.mark.parametrize("stage", ["Reading", "Numbering terms", "Inferring", "Summarising"])
def test_an_interruption_leaves_nothing(stage, tmp_path, files_made):
    (tmp_path / "a.ttl").write_text(random_turtle(0, 600), encoding="utf-8")
    (tmp_path / "b.ttl").write_text(random_turtle(1, 10), encoding="utf-8")
    threads = threading.active_count()

    def progress(now, *_):
        # The files never have a name, so even a killed process leaves none.
        assert sorted(os.listdir(tmp_path)) == ["a.ttl", "b.ttl"]
        if now == stage and files_made:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        q2s.build(tmp_path, tmp_path / "index", memory=60_000, progress=progress)
    assert all(file.closed for file in files_made) and threading.active_count() == threads
    assert sorted(os.listdir(tmp_path)) == ["a.ttl", "b.ttl"]


@pytest.mark.parametrize("writes", [0, 40, 400])
def test_a_full_disk_is_named_and_the_old_index_kept(writes, tmp_path, files_made, monkeypatch):
    (tmp_path / "a.ttl").write_text(random_turtle(0), encoding="utf-8")
    q2s.build(tmp_path / "a.ttl", tmp_path / "index")
    before, left, write = content(tmp_path / "index"), iter(range(writes)), ScratchFile.write

    def filling(file, array):
        if next(left, None) is None:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return write(file, array)

    monkeypatch.setattr(ScratchFile, "write", filling)
    with pytest.raises(q2s.StorageError, match=r"scratch files in .*index: No space left"):
        q2s.build(tmp_path / "a.ttl", tmp_path / "index", memory=40_000)
    assert all(file.closed for file in files_made) and content(tmp_path / "index") == before


@pytest.mark.parametrize("memory", [100_000, None])
def test_too_little_disk_is_refused_before_much_is_read(memory, tmp_path, monkeypatch):
    monkeypatch.setattr(reader, "_TELLING_TRIPLES", 100)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(total=10**9, free=100_000))
    (tmp_path / "a.nt").write_text("".join(f"<a:s{at}> <a:p> <a:o{at}> .\n" for at in range(50_000)))
    read = []
    with pytest.raises(q2s.StorageError, match=r"needs at least 0\.[1-9] MB of disk in .* 0\.1 MB free"):
        q2s.build(tmp_path / "a.nt", tmp_path / "index", memory=memory, progress=lambda *at: read.append(at))
    assert read[-1][1] < read[-1][2] / 10 and os.listdir(tmp_path) == ["a.nt"]


def _no_sizes(_):
    raise OSError(errno.ENOSYS, os.strerror(errno.ENOSYS))


@pytest.mark.parametrize("usage", [lambda _: SimpleNamespace(total=0, free=0), _no_sizes])
def test_a_disk_that_does_not_tell_its_size_is_not_taken_for_full(usage, tmp_path, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", usage)
    (tmp_path / "a.nt").write_text("<a:s> <a:p> <a:o> .\n")
    assert q2s.build(tmp_path / "a.nt", tmp_path / "index").info.triples == 1


@pytest.mark.parametrize("renamed", [None, ".nfs0000000001", ".fuse_hidden0000"])
def test_scratch_files_that_keep_a_name_while_in_use_do_not_bar_the_folder(renamed, tmp_path, monkeypatch):
    def named(prefix, **given):
        return tempfile.NamedTemporaryFile(prefix=renamed or prefix, delete=False, **given)

    monkeypatch.setattr(tempfile, "TemporaryFile", named)
    (tmp_path / "a.ttl").write_text(random_turtle(0, 100), encoding="utf-8")
    (folder := tmp_path / "index").mkdir()
    built = q2s.build(tmp_path / "a.ttl", folder, memory=60_000)
    assert len(os.listdir(folder)) > 10 and built.info.triples == q2s.build(tmp_path / "a.ttl").info.triples


@pytest.mark.parametrize("options", [{"spark": "local[1]"}, {"endpoint": "http://127.0.0.1:1/"}])
def test_only_a_local_build_has_a_budget(options):
    with pytest.raises(q2s.SourceError, match="cannot take a limit on memory"):
        q2s.build(["a.ttl"] * ("spark" in options), memory="6G", **options)
