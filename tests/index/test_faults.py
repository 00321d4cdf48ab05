"""Kills, full disks, second writers and damage: the old state or the new, or an error that says what is wrong."""

import errno
import itertools
import json
import os
import pickle
import random
import shutil
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
from rdflib import RDFS, Literal, Namespace
from typer.testing import CliRunner

import q2s
from q2s.cli import app
from q2s.index import storage

HERE = Path(__file__).parent
EX = Namespace("http://example.org/")
NEW = (EX.quill, RDFS.label, Literal("Dora Finch"))
posix = pytest.mark.skipif(os.name != "posix", reason="needs fork and resource limits")


@pytest.fixture
def folder(tmp_path):
    path = shutil.copytree(HERE / "format-1", tmp_path / "index")
    (path / ".gitattributes").unlink()
    return path


def content(path):
    if not storage.is_index(path):
        return None
    kb = q2s.open(path)
    kb.check()
    return frozenset(kb.triples(inferred=True))


def files(path):
    return {each.name: each.read_bytes() for each in path.iterdir() if each.name != "q2s.lock"}


def use(path):
    kb = q2s.open(path)
    return kb.interpret("novels quill heron").to_dict(), kb.complete("pa"), kb.info, list(kb.triples())


def die_before(step):
    """Kill this process before the storage code's n-th call that touches the disk."""
    steps = itertools.count()

    def watch(frame, event, call):
        ours = frame.f_globals["__name__"].startswith(
            ("q2s.index.storage", "q2s.index.array_file", "pathlib")
        )
        touches = event == "c_call" and call.__name__ in ("open", "flush", "fsync", "replace", "unlink")
        if ours and touches and next(steps) == step:
            os.kill(os.getpid(), signal.SIGKILL)

    sys.setprofile(watch)


@posix
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("write", ["first build", "build", "update", "compaction"])
def test_a_kill_at_any_step_leaves_the_old_state_or_the_new(folder, tmp_path, monkeypatch, write):
    paths = []

    def commit_again_and_again(path, stored):
        monkeypatch.undo()
        for step in itertools.count():
            paths.append(shutil.copytree(path, tmp_path / str(step)))
            if not (child := os.fork()):
                try:
                    die_before(step)
                    storage.save(paths[-1], stored, discard_updates=True)
                finally:
                    os._exit(0)
            if os.waitpid(child, 0)[1] != signal.SIGKILL:
                break
        storage._commit(path, stored)

    if write == "first build":
        shutil.rmtree(folder)
    old = content(folder)
    monkeypatch.setattr(storage, "_commit", commit_again_and_again)
    if "build" in write:
        q2s.build(HERE / "library.ttl", folder, discard_updates=True)
    else:
        q2s.open(folder).update(add=NEW, compact=write == "compaction")
    states = list(map(content, paths))
    runs = [(state, len(list(same))) for state, same in itertools.groupby(states)]
    assert [state for state, _ in runs] == [old, content(folder)]
    assert runs[0][1] >= 8 and runs[1][1] >= 3
    # The last kill before the swap leaves the most behind: a lock, data and a draft.
    littered = paths[runs[0][1] - 1]
    q2s.build(HERE / "library.ttl", littered, discard_updates=True)
    assert len(files(littered)) == 2


@posix
@pytest.mark.parametrize("room", [0, 1000, 3000])
@pytest.mark.parametrize("write", ["build", "update", "export"])
def test_a_full_disk_changes_nothing(folder, write, room):
    import resource

    kb, before = q2s.open(folder), files(folder)
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    handler = signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room // 3 if write == "export" else room, limits[1]))
    try:
        with pytest.raises(q2s.StorageError, match=r"Cannot write .*: File too large"):
            if write == "build":
                q2s.build(HERE / "library.ttl", folder, discard_updates=True)
            elif write == "update":
                kb.add(NEW)
            else:
                kb.export(folder.parent / "all.nt")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)
    assert files(folder) == before
    assert list(folder.parent.iterdir()) == [folder]
    assert NEW not in set(kb.triples())
    assert kb.add(NEW).added == 1


@pytest.mark.parametrize("failing", range(3))
def test_a_disk_that_fills_at_a_sync_changes_nothing(folder, monkeypatch, failing):
    before, calls = files(folder), itertools.count()

    def sync(_):
        if next(calls) == failing:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", sync)
    with pytest.raises(q2s.StorageError, match="No space left"):
        q2s.open(folder).add(NEW)
    assert files(folder) == before


def test_a_failed_build_or_update_leaves_the_index_as_it_was(folder, tmp_path):
    before, broken = files(folder), tmp_path / "broken.ttl"
    broken.write_text("<urn:a> <urn:b> .")
    with pytest.raises(q2s.ParseError):
        q2s.build([HERE / "library.ttl", broken], folder, discard_updates=True)
    with pytest.raises(q2s.ParseError):
        q2s.open(folder).update(remove=HERE / "library.ttl", add=broken)
    assert files(folder) == before


def test_a_second_writer_waits_while_readers_go_on(folder):
    other = (EX.marsh, RDFS.label, Literal("Ben Reed"))
    second = threading.Thread(target=q2s.open(folder).add, args=[other])

    def meanwhile(stage, *_):
        if stage == "Updating":
            second.start()
            second.join(0.3)
            assert second.is_alive()
            assert not {NEW, other} & content(folder)

    q2s.open(folder).update(add=NEW, progress=meanwhile)
    second.join()
    assert {NEW, other} <= content(folder)


def test_an_open_index_follows_another_process_and_its_results_do_not(folder, tmp_path):
    kb = q2s.open(folder)
    earlier = kb.query("SELECT ?x { ?x a <http://example.org/Novel> }")
    (tmp_path / "more.ttl").write_text("<urn:x> a <http://example.org/Novel> .")
    command = ["update", folder, "--add", tmp_path / "more.ttl", "--compact"]
    subprocess.run([sys.executable, "-m", "q2s", *command], check=True, capture_output=True)
    assert len(kb.query(earlier.query)) == 3
    assert sorted(answer.label for answer in earlier) == ["Paper Kites", "Slack Tides"]
    shutil.rmtree(folder)
    assert len(kb.query(earlier.query)) == 3


def test_only_an_index_without_updates_is_overwritten_unasked(folder, tmp_path):
    source = HERE / "library.ttl"
    (tmp_path / "notes.txt").write_text("mine")
    for target, said in ((tmp_path, "holds other files"), (tmp_path / "notes.txt", "is a file")):
        with pytest.raises(q2s.StorageError, match=said):
            q2s.build(source, target, discard_updates=True)
    q2s.open(folder).update(compact=True)
    with pytest.raises(q2s.StorageError, match=r"holds updates.*--discard-updates"):
        q2s.build(source, folder)
    kb = q2s.build(source, folder, discard_updates=True)
    assert kb.info.updates == 0
    with pytest.raises(q2s.StorageError, match="holds updates"):
        q2s.build(source, folder, progress=lambda stage, *_: stage == "Writing" and kb.add(NEW))
    assert NEW in content(folder)


def test_a_newer_format_is_named_and_left_alone(folder):
    (folder / storage.MANIFEST).write_text('{"format": 2}')
    with pytest.raises(q2s.StorageError, match=r"format 2.*Upgrade"):
        q2s.open(folder)
    with pytest.raises(q2s.StorageError, match="newer q2s"):
        q2s.build(HERE / "library.ttl", folder)


def test_any_missing_truncated_or_altered_file_is_named_as_damage(folder):
    rng = random.Random(0)
    for name, data in files(folder).items():
        altered = [data[:0], data[:-1], data[: len(data) // 2], data + b"x"]
        for at in rng.sample(range(90, len(data)), 30):
            altered.append(data[:at] + bytes([data[at] ^ 1 << rng.randrange(8)]) + data[at + 1 :])
        for each in altered:
            (folder / name).write_bytes(each)
            with pytest.raises(q2s.StorageError, match="is damaged"):
                use(folder)
        (folder / name).unlink()
        with pytest.raises(q2s.StorageError, match=f"{name} is missing|has no {name}"):
            use(folder)
        (folder / name).write_bytes(data)
    assert use(folder)[0]


@pytest.mark.parametrize(
    "tamper",
    [
        lambda manifest: manifest["files"][0].update(name="../elsewhere"),
        lambda manifest: manifest["files"][0]["arrays"]["schema"].update(type="|O"),
        lambda manifest: manifest["files"][0]["arrays"]["schema"].update(offset=2**70),
        lambda manifest: manifest["files"][0]["arrays"]["schema"].update(type=[7]),
        lambda manifest: manifest["files"][0].update(arrays=[]),
        lambda manifest: manifest["files"].pop(0),
        lambda manifest: manifest["facts"].pop("triples"),
        lambda manifest: manifest.update(format="1"),
    ],
)
def test_a_manifest_that_was_edited_with_its_checksum_is_still_damage(folder, tamper):
    manifest = json.loads((folder / storage.MANIFEST).read_text())
    tamper(manifest)
    (folder / storage.MANIFEST).write_text(json.dumps(manifest | {"sha256": storage._digest(manifest)}))
    with pytest.raises(q2s.StorageError, match="is damaged"):
        use(folder)


def test_damage_in_a_file_too_large_to_verify_at_once_shows_when_it_matters(folder, monkeypatch):
    monkeypatch.setattr(storage, "VERIFIED_BYTES", 0)
    entry = json.loads((folder / storage.MANIFEST).read_text())["files"][0]
    with (folder / entry["name"]).open("rb+") as file:
        file.seek(entry["arrays"]["subjOf.targets"]["offset"])
        file.write(b"\x7f" * 40)
    kb = q2s.open(folder)
    for act in (
        kb.check,
        lambda: list(kb.triples()),
        lambda: kb.update(compact=True),
        lambda: kb.export(os.devnull),
    ):
        with pytest.raises(q2s.StorageError, match=f"{entry['name']} does not match its checksum"):
            act()
    result = CliRunner().invoke(app, ["info", str(folder), "--check"])
    assert (result.exit_code, "is damaged" in result.stderr) == (1, True)


def test_a_phrase_index_that_asks_for_code_is_damage_and_runs_none(tmp_path):
    class Payload:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "ran"),)

    stored = q2s.build(HERE / "library.ttl")._index.stored
    name = next(name for name in stored.arrays if name.endswith(".toc"))
    toc = stored.arrays[name].tobytes()
    start, payload = toc.index(b"\x80"), pickle.dumps(Payload(), 2)
    forged = np.frombuffer(toc[:start] + payload + toc[start + len(payload) :], np.uint8)
    storage.save(tmp_path / "index", stored._replace(arrays={**stored.arrays, name: forged}))
    with pytest.raises(q2s.StorageError, match=r"is damaged.*asks for .*mkdir"):
        use(tmp_path / "index")
    assert not (tmp_path / "ran").exists()
