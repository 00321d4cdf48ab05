"""Updates and exports as a user meets them."""

import doctest
import io
import json
import shlex
from pathlib import Path

import pytest
import rdflib
from likeness import assert_alike
from rdflib import OWL, RDF, RDFS, XSD, BNode, Literal, URIRef
from typer.testing import CliRunner

import q2s
from q2s.cli import app
from q2s.updates.incremental import applying, overlay, touched_terms

EX = rdflib.Namespace("http://example.org/")
PREFIXES = f"@prefix : <{EX}> . @prefix rdfs: <{RDFS}> .\n"
FILMS = """:Film rdfs:subClassOf :Work . :director rdfs:range :Person .
:alien a :Film ; rdfs:label "Alien" ; :director :scott ; :award [ :year 1980 ] .
:duel a :Film ; rdfs:label "The Duellists" ; :director :scott .
:scott rdfs:label "Ridley Scott" .
"""
HEAT = ':heat a :Film ; rdfs:label "Heat" ; :director :mann . :mann rdfs:label "Michael Mann" .'
REVIEW = {"id": "r1", "title": "A review", "text": "Fog and sabres.", "annotations": [str(EX.duel)]}


@pytest.fixture
def kb(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("films.ttl").write_text(PREFIXES + FILMS)
    Path("heat.ttl").write_text(PREFIXES + HEAT)
    return q2s.build("films.ttl", "films.q2s")


def run(command, status=0):
    result = CliRunner().invoke(app, shlex.split(command), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def found(kb, keywords):
    return [answer.label for reading in kb.interpret(keywords, k=1) for answer in reading.answers]


def files():
    return {each.name: each.stat().st_mtime_ns for each in Path("films.q2s").glob("q2s-*")}


def test_it_reports_what_really_changed_and_leaves_the_base_alone(kb):
    base = next(each for each in files().items() if each[0].endswith(".arrays"))
    assert kb.add("heat.ttl") == q2s.Update(4, 0, 2, "", (), ())
    assert found(kb, "works by mann") == ["Heat"]
    written = files()
    assert base in written.items()
    assert not kb.add(rdflib.Graph().parse("heat.ttl"))
    assert not kb.remove((EX.heat, RDF.type, EX.Work))
    assert not kb.update(remove="heat.ttl", add="heat.ttl")
    assert files() == written
    assert kb.remove(["heat.ttl", (EX.no, EX.such, EX.triple)]) == q2s.Update(0, 4, -2, "", (), ())
    assert_alike(kb, q2s.build("films.ttl"), ["films scott", "heat"])


@pytest.mark.parametrize(
    ("triple", "reason"),
    [
        ((EX.Work, RDFS.subClassOf, EX.Creation), "ontology"),
        ((EX.director, RDF.type, OWL.SymmetricProperty), "class"),
        ((EX.Film, RDFS.label, Literal("Picture")), "class or property"),
        ((EX.alien, EX.sequel, EX.aliens), "a property came into use"),
        ((EX.alien, RDF.type, EX.Horror), "a class came into use"),
        ((EX.alien, EX.award, EX.Film), "became an individual"),
    ],
)
def test_a_change_of_schema_rebuilds(kb, triple, reason):
    kb.add("heat.ttl")
    assert reason in kb.add(triple).rebuilt
    assert_alike(kb, q2s.build(["films.ttl", "heat.ttl", rdflib.Graph().add(triple)]))


def test_an_ontology_stops_being_one_when_individuals_arrive(kb_of):
    kb = kb_of("".join(f":C{at} a owl:Class ; rdfs:label 'c{at}' ." for at in range(6)) + ":a a :C0 .")
    assert kb.info.individuals == 7
    assert "ontology" in kb.add((EX.b, RDF.type, EX.C0)).rebuilt
    assert kb.info.individuals == 2


@pytest.mark.parametrize(("module", "limit"), [(applying, "DELTA"), (overlay, "READ")])
def test_a_rebuild_keeps_aliases_rejects_and_facts(kb, monkeypatch, module, limit):
    Path("bad.nt").write_text("<urn:a> <urn:b> .\n")
    Path("names.tsv").write_text("Ridley Scott\tSir Rid\n")
    kb = q2s.build(["films.ttl", "bad.nt"], "films.q2s", skip_bad=True)
    kb.add("heat.ttl")
    kb.enrich("names.tsv")
    assert (found(kb, "sir rid"), found(kb, "mann")) == (["Ridley Scott"], ["Michael Mann"])
    before = kb.info.files, kb.info.warnings, kb.rejects
    monkeypatch.setattr(module, f"{limit}_ANYWAY", 0)
    monkeypatch.setattr(module, f"{limit}_SHARE", 0.01)
    assert kb.remove((EX.duel, EX.director, EX.scott)).rebuilt
    assert (kb.info.files, kb.info.warnings, kb.rejects, kb.info.updates) == (*before, 2)
    assert found(kb, "sir rid") == ["Ridley Scott"]
    assert len(files()) == 3


def test_the_degree_of_a_hub_is_at_most_a_step_off(kb_of, monkeypatch):
    monkeypatch.setattr(touched_terms, "HUB", 10)
    turtle = [f":n{at} :likes :hub ." for at in range(120)]
    kb = kb_of("".join(turtle[:70]))
    kb.add([(EX[f"n{at}"], EX.likes, EX.hub) for at in range(70, 120)])
    ours, fresh = (each._index.core.dictionary for each in (kb, kb_of("".join(turtle))))
    assert abs(int(ours.degrees(ours.find(EX.hub))) - int(fresh.degrees(fresh.find(EX.hub)))) <= 1


def test_blank_nodes_match_by_their_file_or_by_their_label(kb):
    Path("prize.ttl").write_text(PREFIXES + ":duel :award [ :year 1977 ] .")
    Path("part.ttl").write_text(PREFIXES + ":duel :award [] .")
    assert (kb.add("prize.ttl").added, kb.add("prize.ttl").added) == (2, 0)
    missed = kb.remove("part.ttl")
    assert not missed and "blank node" in missed.warnings[0]
    assert kb.remove("prize.ttl") == q2s.Update(0, 2, 0, "", (), ())
    assert kb.remove(each for each in kb.triples() if isinstance(each[0], BNode)).removed == 1


def test_documents_are_added_replaced_and_removed(kb):
    diary = {"id": "d1", "title": "Diary", "text": "Lunch with Michael Mann and Ridley Scott."}
    kb.add(documents=REVIEW)
    assert not kb.update(add="heat.ttl", add_documents=diary, annotate=True).rebuilt
    revised = {**REVIEW, "text": "Mist and sabres.", "annotations": [str(EX.alien), str(EX.nothing)]}
    done = kb.add(documents=revised)
    assert (done.added, done.removed, done.rebuilt) == (2, 2, "") and "nothing" in done.warnings[0]
    sources = ["films.ttl", "heat.ttl"]
    assert_alike(
        kb, q2s.build(sources, documents=[revised, diary], annotate=True), ["mist", "documents mann"]
    )
    assert kb.remove(documents={"id": "d1"}).removed == 5
    assert_alike(kb, q2s.build(sources, documents=revised))


@pytest.mark.parametrize(
    "bad",
    [
        7,
        None,
        [7],
        [(EX.a, EX.b)],
        (Literal("a"), EX.b, EX.c),
        [(EX.a, EX.b, "text")],
        [(EX.a, EX.b, 1)],
        "absent.ttl",
    ],
)
def test_bad_input_is_refused_whole(kb, bad):
    before = files()
    with pytest.raises(q2s.SourceError):
        kb.update(add=bad, remove=(EX.duel, RDF.type, EX.Film))
    assert files() == before


def test_the_last_triple_stays(kb):
    with pytest.raises(q2s.SourceError, match="every triple"):
        kb.remove("films.ttl")


def test_a_cached_index_refuses_updates(kb):
    cached = q2s.open("films.ttl")
    for each in (cached, q2s.open(cached.path)):
        with pytest.raises(q2s.StorageError, match=r"would be lost.*q2s index"):
            each.add("heat.ttl")
    assert "q2s index films.ttl -o" in run("update films.ttl --add heat.ttl", 1).stderr


def test_a_build_from_an_export_is_the_same_index(kb):
    texts = ['a "b" \\ \n\r\t\0\x7f \u2028 😀', "\\u0041", " two  spaces\t", ""]
    odd = [Literal(text, **how) for text in texts for how in ({}, {"lang": "en-GB"}, {"datatype": EX["a b"]})]
    odd += [URIRef(f"{EX}{name}") for name in ("a b", 'q"<>{}|^`\\', "a#b#c", "é")]
    odd.append(Literal("400.000", datatype=XSD.integer, normalize=False))
    Path("names.tsv").write_text('Ridley Scott\tSir "Rid"\n')
    kb.add([(EX.alien, EX.note, each) for each in odd], documents=REVIEW)
    kb.remove([each for each in kb.triples() if BNode in map(type, each)])
    kb.add("heat.ttl")
    kb.enrich("names.tsv")
    kb.export("all.nt")
    again = q2s.build("all.nt")
    assert_alike(again, kb, ["sir rid", "sabres", "films mann"])
    assert found(again, "sir rid") == ["Ridley Scott"]
    assert not kb.add("all.nt")


def test_an_export_is_n_triples(kb):
    stream = io.BytesIO()
    kb.export(stream, inferred=True)
    assert (
        len(rdflib.Graph().parse(data=stream.getvalue(), format="nt")) == kb.info.triples + kb.info.inferred
    )
    with pytest.raises(q2s.StorageError, match='"wb"'):
        kb.export(io.StringIO())
    with pytest.raises(q2s.StorageError, match="inside an index"):
        kb.export("films.q2s/q2s-manifest.json")


def test_the_manual_runs():
    page = Path(__file__).resolve().parents[2] / "docs" / "updates.md"
    outcome = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert outcome.attempted and not outcome.failed


def test_the_commands(kb):
    Path("old.ttl").write_text(PREFIXES + ':duel rdfs:label "The Duellists" .')
    Path("reviews.jsonl").write_text(json.dumps(REVIEW))
    assert "Added 4 triples and removed 1" in run("update films.q2s --add heat.ttl --remove old.ttl").stdout
    assert "No triple changed" in run("update films.q2s --add heat.ttl").stdout
    assert "was rebuilt" in run("update films.q2s --add-documents reviews.jsonl").stdout
    assert json.loads(run("update films.q2s --remove-documents reviews.jsonl --json").stdout)["removed"] == 4
    assert "nothing to change" in run("update films.q2s", 1).stderr
    said = run("info films.q2s --check").stdout
    assert "Updates      3" in said and "all match" in said
    run("export films.q2s -o all.nt")
    assert run("export films.q2s").stdout == Path("all.nt").read_text()
    assert "--discard-updates" in run("index all.nt -o films.q2s", 1).stderr
    run("index all.nt -o films.q2s --discard-updates")
    assert (found(kb, "films mann"), kb.info.updates) == (["Heat"], 0)


def test_real_data_with_an_ontology(shared):
    schema = shared / "data" / "univ-bench.owl"
    rows = sorted(
        q2s.build(shared / "data" / "lubm1.nt.gz", infer=False).triples(), key=lambda row: str(row[0])
    )
    graph, moving = rdflib.Graph(), rows[:6000:9]
    for row in rows[:6000]:
        graph.add(row)
    kb = q2s.build([graph, schema])
    whole = q2s.build([graph, schema])
    assert not kb.remove(moving).rebuilt
    for row in moving:
        graph.remove(row)
    assert_alike(kb, q2s.build([graph, schema]))
    assert not kb.add(moving).rebuilt
    assert_alike(kb, whole)
