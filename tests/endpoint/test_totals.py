"""Tables and totals over a store, and over an updated index, are those of a fresh index of the same triples."""

import random

from films import EX
from random_stores import n_triples
from random_tables import random_question, table_graph
from rdflib import BNode
from stub_store import serving
from test_tables_against_oxigraph import rows_of

import q2s
from q2s.endpoint.cache import Fetched
from q2s.model import Concept, Field, Select, Total


def test_random_questions_agree_on_a_store_and_after_updates(tmp_path):
    triples = sorted(each for each in table_graph(7) if not any(isinstance(term, BNode) for term in each))
    for name, some in (("all", triples), ("most", triples[4:])):
        (tmp_path / f"{name}.nt").write_text(n_triples(some), encoding="utf-8")
    fresh, updated, rng = q2s.build(tmp_path / "all.nt"), q2s.build(tmp_path / "most.nt"), random.Random(7)
    updated.add(triples[:4])
    assert updated.info.updates == 1
    with serving(n_triples(triples)) as stub:
        remote = q2s.build(endpoint=stub.url)
        for _ in range(60):
            question = random_question(rng)
            remote._index.plain.core.store.fetched = Fetched()
            expected = sorted(rows_of(fresh.query(question)), key=repr)
            for kb in (remote, updated):
                assert sorted(rows_of(kb.query(question)), key=repr) == expected, question


def test_the_store_counts_the_groups(kb, stub, embedded):
    query = Select(Concept(EX + "Film"), [Field([EX + "actor"]), Total("count")])
    assert kb.query(query).table() == embedded.query(query).table()
    assert all("GROUP BY" in each.query for each in stub.requests)


def test_a_count_for_each_subject_needs_no_request(kb, stub, embedded):
    query = Select(Concept(EX + "Film"), [Field(), Total("count", Field([EX + "actor"]))])
    assert kb.query(query).table() == embedded.query(query).table()
    assert not stub.requests
