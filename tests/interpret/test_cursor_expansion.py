"""The paper's top-k search, against listing every query."""

import itertools
import random

import networkx as nx
import pytest

from q2s.interpret.paper.expansion import INITIAL_THRESHOLD, PENALTY, RANKINGS, Expansion


def random_summary(rng):
    graph = nx.MultiDiGraph()
    classes = [f"C{at}" for at in range(rng.randint(1, 5))]
    for name in classes:
        graph.add_node(name, kind="C", cost=rng.uniform(1, 2))
    for at in range(rng.randint(0, 5)):
        graph.add_edge(rng.choice(classes), rng.choice(classes), f"r{at}", cost=rng.uniform(1, 2))
    k_nodes = [f"K{at}" for at in range(4)]
    for name in k_nodes:
        graph.add_node(name, kind="K", cost=rng.uniform(1, 2))
        graph.add_edge(rng.choice(classes), name, "a", cost=rng.uniform(1, 2))
    phrases = [
        {name: rng.choice([1.0, rng.uniform(0.3, 1)]) for name in rng.sample(k_nodes, rng.randint(1, 2))}
        for _ in range(rng.randint(1, 3))
    ]
    return graph, phrases


def every_path(graph, ranking, matches, limit):
    """(end, cost) of each walk from a matched K-Node that costs no more than `limit`, by equations 1 to 4."""
    stack = [((start,), 0.0, 1.0 if ranking == "R1" else 1 / score) for start, score in matches.items()]
    onward = {node: [] for node in graph}
    for source, target, edge in graph.edges(data=True):
        for here, there in ((source, target), (target, source)):
            if graph.nodes[there]["kind"] == "C":
                onward[here].append((there, edge["cost"] if ranking == "R3" else 1))
    while stack:
        walk, cost, weight = stack.pop()
        if len(walk) > 1:
            yield walk[-1], cost
        for there, price in onward[walk[-1]]:
            if (further := cost + weight * (PENALTY if there in walk else price)) <= limit:
                stack.append(((*walk, there), further, weight))


def every_query(graph, ranking, phrases, limit, k):
    paths = [list(every_path(graph, ranking, matches, limit)) for matches in phrases]
    for root, facts in graph.nodes(data=True):
        # None of the k cheapest queries uses a path that k others to the same root undercut.
        arriving = (sorted(cost for end, cost in each if end == root)[:k] for each in paths)
        for costs in itertools.product(*arriving):
            yield sum(costs) * (facts["cost"] if ranking == "R3" else 1)


@pytest.mark.parametrize("ranking", RANKINGS)
def test_top_k_equals_exhaustive_enumeration(ranking):
    full = 0
    for seed in range(120):
        rng = random.Random(seed)
        graph, phrases = random_summary(rng)
        k = rng.randint(1, 6)
        # Enough for every seed that the usual budget finishes. The others would spend all of either.
        search = Expansion(graph, RANKINGS[ranking], k, budget=25_000)
        found = [tree.cost for tree in search.run(phrases)]
        if search.cut_short:
            continue
        # Enumeration has to stop somewhere; it is independent of the search up to that cost.
        limit = 11.0
        assert limit < INITIAL_THRESHOLD
        expected = sorted(cost for cost in every_query(graph, ranking, phrases, limit, k) if cost <= limit)[
            :k
        ]
        assert [cost for cost in found if cost <= limit] == pytest.approx(expected), seed
        full += len(expected) == k
    assert full > 30


def test_the_budget_is_reported():
    graph = nx.MultiDiGraph(nx.complete_graph(12))
    nx.set_node_attributes(graph, "C", "kind")
    graph.add_nodes_from("ab", kind="K")
    graph.add_edges_from([(0, "a"), (1, "b")])
    search = Expansion(graph, RANKINGS["R1"], 1000, budget=200)
    assert search.run([{"a": 1.0}, {"b": 1.0}])
    assert search.cut_short
