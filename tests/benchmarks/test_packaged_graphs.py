"""Graphs fetched from packages. A local copy stands in for the package's tool, so nothing is downloaded."""

import hashlib
import io
import json
import tarfile
import zipfile

import pytest

import q2s
from benchmarks.quality import packaged
from benchmarks.quality.__main__ import main
from benchmarks.quality.sets import PACKAGED_REPORTING, PACKAGED_TRAINING
from q2s.evaluation.cases import read_cases

PLANET = '<urn:x:{0}> a <urn:x:Planet> ; <http://www.w3.org/2000/01/rdf-schema#label> "{0}" .\n'
FILES = {"b/data.ttl": PLANET.format("Venus"), "../a/data.ttl": PLANET.format("Mars"), "setup.py": ""}
SHA256 = hashlib.sha256((PLANET.format("Mars") + PLANET.format("Venus")).encode()).hexdigest()


@pytest.fixture
def archives(tmp_path, monkeypatch):
    folder = tmp_path / "archives"
    folder.mkdir()
    with (
        zipfile.ZipFile(folder / "sky-1.whl", "w") as zipped,
        tarfile.open(folder / "sky-1.tgz", "w:gz") as tar,
    ):
        for path, text in FILES.items():
            zipped.writestr(path, text)
            member = tarfile.TarInfo(path)
            member.size = len(text)
            tar.addfile(member, io.BytesIO(text.encode()))
    commands = {kind: ("cp", f"{folder}/{{package}}-{{version}}.{kind}", ".") for kind in ("whl", "tgz")}
    monkeypatch.setattr(packaged, "COMMANDS", commands | {"absent": (str(folder / "no-tool"),)})
    return folder


def entry(**changes):
    source = {"kind": "whl", "package": "sky", "version": "1", "paths": ["*.ttl"], "sha256": SHA256}
    return {"group": PACKAGED_TRAINING, "licence": "CC0", "credit": "A test"} | source | changes


@pytest.mark.parametrize("kind", ["whl", "tgz"])
def test_a_graph_is_fetched_once_and_keeps_files_of_one_name(archives, tmp_path, kind):
    graph = packaged.PackagedGraph("planets", **entry(kind=kind))
    files = graph.files(tmp_path / "cache")
    assert [file.read_text() for file in files] == [PLANET.format("Mars"), PLANET.format("Venus")]
    (archives / f"sky-1.{kind}").unlink()
    assert graph.files(tmp_path / "cache") == files


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"paths": ["b/*"]}, "sky 1 does not hold the graph .* 1 of its files match"),
        ({"version": "2"}, "sky-2.whl .` failed"),
        ({"kind": "absent"}, "Cannot run .*no-tool"),
    ],
)
def test_a_failed_fetch_names_its_cause_and_leaves_no_graph(archives, tmp_path, changes, message):
    with pytest.raises(q2s.Q2SError, match=message):
        packaged.PackagedGraph("planets", **entry(**changes)).files(tmp_path / "cache")
    assert not [each for each in (tmp_path / "cache" / "packaged").iterdir() if each.is_dir()]


def test_only_the_named_groups_are_fetched_and_reporting_shows_only_totals(
    archives, tmp_path, monkeypatch, capsys
):
    monkeypatch.setattr(packaged, "MANIFEST", tmp_path / "graphs.toml")
    lines = []
    for name, group in (("shown", PACKAGED_TRAINING), ("hidden", PACKAGED_REPORTING)):
        lines += [f"[{name}]", *(f"{key} = {json.dumps(value)}" for key, value in entry(group=group).items())]
        miss = {"id": "miss", "keywords": "venus", "targets": [["Mars"]]}
        (tmp_path / f"{name}.jsonl").write_text(json.dumps(miss))
    packaged.MANIFEST.write_text("\n".join(lines))
    cache = tmp_path / "cache"
    options = [
        "--shared",
        str(tmp_path / "absent"),
        "--cache",
        str(cache),
        "--jobs",
        "1",
        "--misses",
        "--detail",
    ]
    main([*options, "--groups", PACKAGED_TRAINING])
    assert not list(cache.glob("packaged/hidden*"))
    main([*options, "--groups", PACKAGED_TRAINING, PACKAGED_REPORTING])
    report = capsys.readouterr().out
    assert "shown/miss" in report
    assert PACKAGED_REPORTING in report
    assert "hidden" not in report


def test_the_manifest_and_the_cases_name_the_same_graphs():
    graphs = packaged.read_manifest()
    files = {file.stem: file for file in packaged.MANIFEST.parent.glob("*.jsonl")}
    assert {graph.name for graph in graphs} == set(files)
    assert {graph.group for graph in graphs} == {PACKAGED_TRAINING, PACKAGED_REPORTING}
    assert {graph.kind for graph in graphs} <= set(packaged.COMMANDS)
    assert all(case.sparql for file in files.values() for case in read_cases(file) if case.has_answer)
