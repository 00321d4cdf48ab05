"""Scores, facets, tables and answer trees on random graphs, against their definitions."""

import itertools
import json
import random
from collections import Counter

import pytest
from naive import T_CONORMS, T_NORMS, Naive
from random_queries import random_graph, random_query, wordy_query
from rdflib import RDF, BNode

import q2s
from q2s import model
from q2s.semplore.execution import distribution, keyword_concept
from q2s.semplore.execution.evaluate import Evaluator


def queries(seed, count):
    rng = random.Random(seed)
    return [random_query(rng) for _ in range(count)]


@pytest.mark.parametrize(("seed", "norms"), list(enumerate(itertools.product(T_NORMS, T_CONORMS))))
def test_scores(seed, norms, monkeypatch):
    monkeypatch.setattr(keyword_concept, "_FEW", 64 * (seed % 2))
    kb, triples = random_graph(seed)
    naive, graded = Naive(kb, triples, *norms), 0
    rng = random.Random(seed)
    for query in [*queries(seed, 70), *(wordy_query(rng) for _ in range(40))]:
        answers = list(kb.query(query, t_norm=norms[0], t_conorm=norms[1]))
        scores = [each.score for each in answers]
        assert {each.term: each.score for each in answers} == pytest.approx(naive.answers(query)), query
        assert scores == sorted(scores, reverse=True)
        assert all(0 < each <= 1 for each in scores) or norms[0] == "lukasiewicz"
        graded += any(each < 1 for each in scores)
    assert graded > 10


def test_the_plan_changes_no_answer_and_no_score(monkeypatch):
    kb, _ = random_graph(1)
    planned = {query: list(kb.query(query)) for query in queries(1, 150)}
    rng = random.Random(0)
    monkeypatch.setattr(Evaluator, "_estimate", lambda *_: rng.choice([0, 3, 1e9]))
    assert {query: list(kb.query(query)) for query in planned} == planned


@pytest.mark.parametrize(("seed", "search_cost"), [(0, 0), (1, 2), (2, 16)])
def test_facet_counts_and_their_steps(seed, search_cost, monkeypatch):
    monkeypatch.setattr(distribution, "_SEARCH_COST", search_cost)
    kb, triples = random_graph(seed)
    names = {kb._index.iri(each) for each in kb._index.rack.schema.labels}
    for query in queries(seed, 25):
        answers = kb.query(query)
        terms = {each.term for each in answers}
        edges = {("outgoing", p, s, o) for s, p, o in triples if s in terms}
        edges |= {("incoming", p, o, s) for s, p, o in triples if o in terms}
        having = {(kind, p, term) for kind, p, term, _ in edges if p != RDF.type}
        expected = Counter((kind, p) for kind, p, _ in having if kind == "incoming" or p not in names)
        expected.update(("concept", end) for kind, p, _, end in edges if (kind, p) == ("outgoing", RDF.type))
        facets = answers.facets(None)
        assert {(each.kind, each.iri): each.count for each in sum(facets, ())} == expected
        assert answers.facets(2) == tuple(kind[:2] for kind in facets)
        assert all(len(answers.refine(each)) == each.count for each in sum(facets, ()))
        for facet in facets.outgoing + facets.incoming:
            ends = Counter(end for kind, p, _, end in edges if (kind, p) == (facet.kind, facet.iri))
            values = answers.values(facet, None)
            assert {each.value: each.count for each in values} == {
                end: count for end, count in ends.items() if not isinstance(end, BNode)
            }
            assert [each.count for each in values] == sorted((each.count for each in values), reverse=True)
            assert {each.term for each in answers.follow(facet)} == set(ends)
            for value in values[:2]:
                assert len(answers.refine(q2s.Facet.from_json(json.dumps(value.to_json())))) == value.count


@pytest.mark.parametrize("seed", range(3))
def test_tables_and_answer_trees(seed):
    kb, triples = random_graph(seed)
    naive, facts = Naive(kb, triples), set(triples)
    for query in queries(seed, 80):
        answers = kb.query(query)
        table = answers.table(10_000)
        expected = Counter((term, *row) for term in naive.answers(query) for row in naive.rows(term, query))
        assert Counter(tuple(cell and cell.term for cell in row) for row in table.rows) == expected, query
        assert table.total == expected.total()
        assert list(dict.fromkeys(row[0] for row in table.rows)) == list(answers)
        assert answers.table(3, 2).rows == table.rows[2:5]
        for answer in answers[:2]:
            tree = answers.why(answer)
            assert (tree.term, tree.score) == (answer.term, pytest.approx(answer.score))
            for node in tree.walk():
                for child in node.children:
                    edge = (node.term, child.relation, child.term)
                    assert (edge[::-1] if child.inverse else edge) in facts


def test_queries_round_trip_through_json():
    for query in queries(0, 400):
        for whole in (query, model.Count(query)):
            assert model.from_json(json.dumps(model.to_json(whole))) == whole
