"""Semplore's answers are those that a real SPARQL engine gives to the SPARQL that we write."""

import random

import pyoxigraph as ox
import pytest
from random_queries import random_graph, random_query

from q2s.interpret.explain.sentences import Explainer
from q2s.rdf.terms import to_key
from q2s.semplore.execution.evaluate import Evaluator
from q2s.semplore.model.query import Count
from q2s.semplore.sparql.writing import to_sparql


def written(term):
    key = to_key(term)
    if key[0] == "<":
        return "<" + "".join(f"\\U{ord(char):08X}" for char in key[1:-1]) + ">"
    if key[0] == "_":
        return key
    suffix = f"@{term.language}" if term.language else f"^^{written(term.datatype)}" if term.datatype else ""
    return f"{ox.Literal(str(term))}{suffix}"


def store_of(triples):
    store = ox.Store()
    text = "".join(" ".join(map(written, triple)) + " .\n" for triple in triples)
    store.extend(ox.parse(text, ox.RdfFormat.N_TRIPLES, lenient=True))
    return store


def key_of(node):
    if not isinstance(node, ox.Literal):
        return f"<{node.value}>" if isinstance(node, ox.NamedNode) else f"_:{node.value}"
    if node.language:
        return f'"{node.value}"@{node.language}'
    return f'"{node.value}"' + (
        "" if node.datatype.value.endswith("#string") else f"^^<{node.datatype.value}>"
    )


@pytest.mark.parametrize("seed", range(8))
def test_random_trees_agree_with_oxigraph(seed):
    kb, triples = random_graph(seed)
    store, rng, core = store_of(triples), random.Random(seed), kb._index.core
    shared, answered = Evaluator(core), 0
    for _ in range(120):
        query, evaluator = random_query(rng), Evaluator(core)
        ours = list(map(core.dictionary.key, evaluator.ids(query).tolist()))
        assert shared.ids(query).tolist() == evaluator.ids(query).tolist(), query
        asked = Count(query) if rng.random() < 0.1 else query
        explainer = Explainer(kb._index, evaluator, kb._state.labels)
        assert explainer.sentence(asked)
        sparql = to_sparql(asked, evaluator, explainer.noun)
        theirs = [row[0] for row in store.query(sparql)]
        if isinstance(asked, Count):
            assert [int(each.value) for each in theirs] == [len(ours)], sparql
        else:
            assert ours == sorted(map(key_of, theirs), key=str.encode), f"{query}\n{sparql}"
        answered += bool(ours)
    assert answered > 40
