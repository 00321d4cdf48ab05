"""A class's ancestors, against networkx, and hierarchies that are very deep."""

import networkx as nx
import numpy as np
import pytest

import q2s
from summarizer import naming


@pytest.mark.parametrize("seed", range(10))
def test_ancestors_are_what_links_lead_to(seed):
    rng = np.random.default_rng(seed)
    graph = nx.DiGraph(rng.random((30, 30)) < 0.01 * (2 + seed))
    kept = set(rng.choice(30, 15).tolist())
    for links in (graph, nx.transitive_closure(graph)):
        found = naming._ancestors(*np.array(links.edges).T, kept)
        assert found == {each: nx.descendants(graph, each) & kept for each in kept}


def test_a_chain_too_long_to_infer_builds_without_inference(kb_of, monkeypatch):
    chain = "".join(f":C{n} rdfs:subClassOf :C{n + 1} ." for n in range(2100))
    kb = kb_of(chain + ':x a :C0 ; rdfs:label "Rex" .', infer=False)
    assert kb.interpret("rex")[0].answers[0].label == "Rex"
    monkeypatch.setattr(naming, "_MOST_ANCESTORS", 1000)
    with pytest.raises(q2s.SourceError, match=r"more than 1,000 indirect superclasses.*Leave out"):
        kb_of(chain + ":x a :C0 . :y a :C1 .", infer=False)
