"""Windows denies access to a manifest that another process is reading or replacing. Here that is simulated."""

import errno
import os
from pathlib import Path

import pytest
from rdflib import RDFS, Literal, URIRef

import q2s
from q2s.index import storage

NEW = (URIRef("http://example.org/b"), RDFS.label, Literal("Birch"))


@pytest.fixture
def kb(kb_of, tmp_path, monkeypatch):
    monkeypatch.setattr(storage, "_PAUSE", 0)
    return kb_of(':a rdfs:label "Ash" .', path=tmp_path / "index")


def denied(call, times):
    """The call, failing so many times for the manifest."""

    def attempt(*paths):
        if Path(paths[-1]).name == storage.MANIFEST and next(denials, None) is not None:
            raise PermissionError(errno.EACCES, "Access is denied")
        return call(*paths)

    denials = iter(range(times))
    return attempt


def test_a_writer_waits_for_a_reader(kb, monkeypatch):
    monkeypatch.setattr(os, "replace", denied(os.replace, 20))
    kb.add(NEW)
    assert NEW in set(q2s.open(kb.path).triples())


def test_a_reader_waits_for_a_writer(kb, monkeypatch):
    monkeypatch.setattr(Path, "read_bytes", denied(Path.read_bytes, 20))
    assert q2s.open(kb.path).info.triples == 1


def test_a_lasting_denial_is_named_and_leaves_the_index(kb, monkeypatch):
    before = sorted(kb.path.iterdir())
    monkeypatch.setattr(os, "replace", denied(os.replace, 10_000))
    with pytest.raises(q2s.StorageError, match=r"Cannot write the index .*Access is denied"):
        kb.add(NEW)
    assert sorted(kb.path.iterdir()) == before and q2s.open(kb.path).info.triples == 1
