"""What a build asks of a store, and that its summary is the embedded engine's all the same."""

import re

import numpy as np
import pytest
from films import EX, FILMS, PREFIXES
from random_stores import n_triples, random_triples
from stub_store import serving

import q2s
from q2s.endpoint.protocol import batches

SUMMARY = ("schema", "rack.c_nodes", "rack.r_edges", "rack.a_edges", "rack.ports")


def assert_same_summary(kb, embedded):
    for name in SUMMARY:
        assert np.array_equal(kb._index.stored.arrays[name], embedded._index.stored.arrays[name]), name
    assert (kb.info.triples, kb.info.individuals) == (embedded.info.triples, embedded.info.individuals)


def network(degree):
    """Forty individuals of overlapping classes, each of which knows so many others."""
    return "".join(
        f':p{at} a :{"AB"[at % 2]}{", :C" * (at % 3 == 0)} ; rdfs:label "Name {at}" ;'
        f" :knows {', '.join(f':p{(at + 7 * step) % 40}' for step in range(1, degree + 1))} .\n"
        for at in range(40)
    )


def built(turtle):
    """The index of some Turtle, and every row that the store sent for it."""
    with serving(PREFIXES + turtle) as stub:
        sent = []
        stub.alter = lambda _, rows: sent.extend(rows) or rows
        return q2s.build(endpoint=stub.url), sent


def test_the_rows_sent_do_not_grow_with_the_relations(kb_of):
    (_, few), (kb, many) = built(network(3)), built(network(30))
    assert len(many) <= len(few) + 10 < 300
    assert_same_summary(kb, kb_of(network(30), infer=False))


def test_no_row_holds_both_ends_of_a_relation():
    for turtle in (FILMS, network(3)):
        sent = built(turtle)[1]
        individuals = [re.findall(rf"{EX}(?:film\d|person\d|p\d|oslo|troms)", str(row)) for row in sent]
        assert max(map(len, individuals)) == 1


def test_only_the_lists_of_terms_are_paged_by_offset(stub, embedded, monkeypatch):
    monkeypatch.setattr(batches, "BATCH_TERMS", 10)
    stub.cap = 10
    assert_same_summary(q2s.build(endpoint=stub.url), embedded)
    paged = [each.query for each in stub.requests if "OFFSET" in each.query]
    assert paged and all(re.match(r"SELECT DISTINCT \?[so] WHERE", each) for each in paged)


@pytest.mark.parametrize(("seed", "awkward", "cap"), [(0, False, None), (1, True, None), (2, True, 9)])
def test_random_graphs_have_the_embedded_summary(seed, awkward, cap, tmp_path):
    (file := tmp_path / "graph.nt").write_text(n_triples(random_triples(seed, awkward)), encoding="utf-8")
    with serving(file.read_text(encoding="utf-8")) as stub:
        stub.cap = cap
        assert_same_summary(q2s.build(endpoint=stub.url), q2s.build(file, infer=False))
    assert any("SAMPLE" in each.query for each in stub.requests)


def test_a_stray_literal_does_not_bring_a_relation_into_the_index(kb_of):
    turtle = network(30) + ':p1 :knows "nobody" .'
    kb, sent = built(turtle)
    assert len(sent) < 300
    assert_same_summary(kb, kb_of(turtle, infer=False))


def test_a_batch_that_runs_out_of_time_is_split(stub, embedded):
    stub.reply = lambda request, body: (504 if request.query.count(EX) > 20 else 200, {}, body)
    assert_same_summary(q2s.build(endpoint=stub.url), embedded)


@pytest.mark.parametrize("mark", ["GROUP_CONCAT(STR(?tag)", "SAMPLE", "isLiteral(?o)", "DISTINCT ?o WHERE"])
def test_a_row_that_is_silently_lost_fails_the_build(mark):
    with serving(PREFIXES + network(3)) as stub:
        stub.alter = lambda request, rows: (
            rows[:-1] if mark in request.query and "?rows" not in request.query else rows
        )
        with pytest.raises(q2s.SourceError, match="cuts results off"):
            q2s.build(endpoint=stub.url)


def test_a_store_that_changes_during_the_build_fails_it(stub):
    def change(request, rows):
        if "GROUP_CONCAT" in request.query:
            stub.store.update(f"INSERT DATA {{ <{EX}film1> <{EX}director> <{EX}person4> }}")
        return rows

    stub.alter = change
    with pytest.raises(q2s.SourceError, match="director> do not add up"):
        q2s.build(endpoint=stub.url)
