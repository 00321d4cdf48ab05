"""What evaluation leaves unread changes nothing: each shortcut against the long way round."""

import math
import random
from functools import partial

import numpy as np
import pytest
import rdflib
from naive import Naive
from random_queries import ATTRIBUTES, CLASSES, NODES, RELATIONS, VALUES, random_query, wordy_query
from rdflib import RDF, Literal

import q2s
from q2s.model import And, Extreme, Having, Measure, OneOf, Or, Related, Step, Text
from q2s.results import answers
from q2s.semplore.execution import evaluate, keyword_concept, matching, operations, scores
from q2s.semplore.execution.matching import Matcher
from q2s.semplore.execution.walking import Walker, posting_list
from q2s.semplore.model.patterns import Chain, Either, Only, Repeat, Where, Without
from q2s.view import routes


def sparse_graph(seed):
    """The first relation is functional, the next is so backwards, and "quokka" and "wombat" are whole values."""
    rng, graph = random.Random(seed), rdflib.Graph()
    for node in NODES:
        graph.add((node, RDF.type, rng.choice(CLASSES)))
        graph.add((node, RELATIONS[0], rng.choice(NODES[:5])))
        graph.add((rng.choice(NODES), RELATIONS[1], node))
        graph.add((node, ATTRIBUTES[0], Literal(rng.choice(["quokka", "wombat", "a numbat", "numbat too"]))))
        for _ in range(2):
            graph.add((node, rng.choice(RELATIONS[2:]), rng.choice(NODES)))
            graph.add((node, rng.choice(ATTRIBUTES), rng.choice(VALUES)))
    kb = q2s.build(graph)
    return kb, list(kb.triples(inferred=True))


def path_query(rng):
    query = Text(rng.choice(["quokka", "wombat", "numbat", "quokka numbat"]))
    for _ in range(rng.randint(0, 3)):
        query = Related(rng.choice(RELATIONS), query, rng.random() < 0.5)
        query = And([query, random_query(rng, 1)]) if rng.random() < 0.2 else query
    return query


def support(naive, term, query):
    """The number of matches that lead to an answer."""
    match query:
        case Related(relation, to, inverse):
            ends = (end for end in naive.ends(term, relation, inverse) if naive.score(end, to) is not None)
            return sum(support(naive, end, to) for end in ends)
        case And(parts):
            return math.prod(support(naive, term, part) for part in parts)
        case Or(parts):
            return sum(support(naive, term, part) for part in parts if naive.score(term, part) is not None)
        case Having(of) | Extreme(of):
            return support(naive, term, of)
    return 1


@pytest.mark.parametrize(("seed", "read_already"), [(0, 0), (1, 3), (2, 1000)])
def test_scores_support_and_order(seed, read_already, monkeypatch):
    monkeypatch.setattr(evaluate, "_READ_ALREADY", read_already)
    monkeypatch.setattr(scores, "_SORTED", 0)
    monkeypatch.setattr(answers, "_LEADING", (2, 5))
    kb, triples = sparse_graph(seed)
    naive, rng, index, several = Naive(kb, triples), random.Random(seed), kb._index, 0
    for query in (draw(rng) for _ in range(50) for draw in (random_query, wordy_query, path_query)):
        evaluator = index.evaluator()
        every = evaluator.ids(query)
        for ids in (every, every[::2]):
            found = evaluator.score(ids, query)
            terms = list(map(index.core.dictionary.term, ids.tolist()))
            assert found.scores.tolist() == pytest.approx([naive.score(each, query) for each in terms]), query
            assert found.support.tolist() == [support(naive, each, query) for each in terms], query
        found = evaluator.score(every, query)
        several += bool((found.support > 1).any())
        prominence = index.core.dictionary.prominence(every)
        order = sorted(zip(found.doubt, -found.support, -prominence, every.tolist(), strict=True))
        expected, paged = [index.core.dictionary.term(each[-1]) for each in order], kb.query(query)
        for page in (slice(2), slice(1, 5, 2), slice(None, None, -1), slice(4, None)):
            assert [each.term for each in paged[page]] == expected[page], query
    assert several > 20


@pytest.mark.parametrize("seed", range(30))
def test_the_first_few_of_many_with_keys_that_are_read_on_demand(seed, monkeypatch):
    monkeypatch.setattr(scores, "_SAMPLED", 2)
    monkeypatch.setattr(scores, "_NEAR", 50)
    rng = np.random.default_rng(seed)
    first, last = (rng.integers(0, rng.choice([1, 3, 40, 5000]), 1500) for _ in range(2))
    expected = np.lexsort([last, first]).tolist()
    keys = [np.broadcast_to(1.0, 1500), first, lambda at: last if at is None else last[at]]
    for count in (0, 1, 10, 400, 2000):
        assert scores.first_by(keys, 1500, count).tolist() == expected[:count]


@pytest.mark.parametrize("seed", range(20))
def test_sets_that_may_hold_every_source(seed):
    rng = np.random.default_rng(seed)
    subjects, objects = rng.integers(0, [[4], [30]], (2, 40)).astype(np.int32)
    forward, backward = posting_list(subjects, objects), posting_list(objects, subjects)
    ids, targets = (np.flatnonzero(rng.random(size) < 0.8).astype(np.int32) for size in (7, 30))
    expected = np.unique(objects[np.isin(subjects, ids)])
    assert operations.image(ids, forward, lambda: backward)[0].tolist() == expected.tolist()
    expanded = operations.relation_expansion(ids, forward, backward, targets)
    assert expanded.tolist() == np.intersect1d(expected, targets).tolist()
    held = keyword_concept.values_held(backward, targets, lambda owners: owners % 3 == 1)
    assert held.tolist() == np.intersect1d(objects[subjects % 3 == 1], targets).tolist()


def test_a_walk_of_sets_ends_where_the_walks_of_their_members_do():
    core, rng = sparse_graph(0)[0]._index.plain.core, random.Random(0)
    walker, nodes = Walker(Matcher(core)), Matcher(core).ids(OneOf(NODES))
    for _ in range(40):
        one, other, third = (Step(rng.choice(RELATIONS), rng.random() < 0.5) for _ in range(3))
        ids = nodes[sorted(rng.sample(range(len(nodes)), rng.randint(0, 3)))]
        for pattern in (
            Repeat(Either([one, Chain([other, third])])),
            Chain([one, Repeat(other, optional=True), Only("iri")]),
            Chain([one, Where(random_query(rng, 1)), Without(Repeat(other), third)]),
        ):
            expected = np.unique(walker.along((ids, ids), [pattern])[1])
            assert walker.union(ids, pattern).tolist() == expected.tolist()


@pytest.mark.parametrize("span", [1, 2, 3, 32, 33, 3000])
def test_the_kinds_present(span):
    kinds = np.random.default_rng(span).integers(-1, span - 1, 70).astype(np.int16)
    kinds[:2] = -1, span - 2
    assert routes._present(kinds).tolist() == sorted(set(kinds.tolist()))


def test_only_a_less_likely_reading_is_refused_a_large_join(monkeypatch):
    monkeypatch.setattr(matching, "_MOST_FOR_OTHERS", 5)
    matcher = Matcher(sparse_graph(0)[0]._index.plain.core)
    ids, measure = matcher.ids(OneOf(NODES)), Measure(RELATIONS[:2], "count")
    step = partial(matcher.measured, ids, measure)
    with pytest.raises(matching.Unaffordable):
        matcher.attempt(step, "others")
    assert np.array_equal(step(), matcher.attempt(step, "proof"))


def test_an_edge_is_scored_while_another_thread_has_yet_to_keep_its_answers():
    kb, _ = sparse_graph(0)
    edge = Related(RELATIONS[2], OneOf(NODES[:4]))
    alone, shared = (evaluate.Evaluator(kb._index.core) for _ in range(2))
    ids = shared._list(edge)
    assert edge in shared._followed
    assert shared.score(ids, edge).support.tolist() == alone.score(ids, edge).support.tolist()
