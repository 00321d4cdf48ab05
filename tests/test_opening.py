"""What `q2s.open` takes besides a file or an index."""

import pytest
import rdflib

import q2s

TOWN = '<x:{0}> a <x:Town> ; <http://www.w3.org/2000/01/rdf-schema#label> "{0}"@en, "{0}burg"@de .'


def towns(kb):
    return sorted(each.label for each in kb.query("SELECT ?x { ?x a <x:Town> }"))


def test_an_rdflib_graph_in_any_language():
    german = q2s.open(rdflib.Graph().parse(data=TOWN.format("Ash")), lang="de")
    english = german.in_language("en")
    english.add(rdflib.Graph().parse(data=TOWN.format("Elm")))
    assert (towns(english), towns(german)) == (["Ash", "Elm"], ["Ashburg", "Elmburg"])
    assert german.interpret("elm")[0].answers[0].label == "Elmburg"


def test_a_folder_is_indexed_again_only_when_its_files_change(tmp_path):
    (tmp_path / "more").mkdir()
    (tmp_path / "a.ttl").write_text(TOWN.format("Ash"))
    (tmp_path / "more" / "b.ttl").write_text(TOWN.format("Elm"))
    assert towns(q2s.open(tmp_path)) == ["Ash", "Elm"]
    (tmp_path / "notes.txt").write_text("no RDF")
    q2s.open(tmp_path, progress=lambda *_: pytest.fail("It was built again."))
    (tmp_path / "more" / "b.ttl").write_text(TOWN.format("Birch"))
    assert towns(q2s.open(tmp_path)) == ["Ash", "Birch"]
    (tmp_path / "a.ttl").unlink()
    assert towns(q2s.open(tmp_path)) == ["Birch"]
    assert sorted(each.name for each in tmp_path.iterdir()) == ["more", "notes.txt"]


def test_anything_else_is_refused_by_name(tmp_path):
    with pytest.raises(q2s.StorageError, match=r"not a q2s index.*no RDF files"):
        q2s.open(tmp_path)
    with pytest.raises(q2s.SourceError, match="not list"):
        q2s.open(["a.ttl", "b.ttl"])
