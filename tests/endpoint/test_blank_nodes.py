"""Stores whose labels for blank nodes last, and stores that relabel them in each reply."""

import itertools

import pytest
import rdflib
from films import BLANKS, EX, FILMS, PREFIXES
from rdflib.compare import isomorphic
from stub_store import serving

import q2s
from q2s.endpoint.protocol import paging

PEOPLE = 12
ADDRESSES = "".join(f':p{at} :address [ :city "City {at}" ] .\n' for at in range(PEOPLE))


def relabelling(fresh):
    """Numbers the nodes of each reply from 0, as Fuseki does, or with numbers that were never used before."""
    unused = itertools.count()

    def relabel(_, rows):
        labels, numbers = {}, unused if fresh else itertools.count()
        for term in (term for row in rows for term in row.values() if term["type"] == "bnode"):
            if term["value"] not in labels:
                labels[term["value"]] = f"b{next(numbers)}"
            term["value"] = labels[term["value"]]
        return rows

    return relabel


def graph_of(kb):
    graph = rdflib.Graph()
    graph += kb.triples()
    return graph


@pytest.fixture(scope="module")
def addresses(kb_of):
    return graph_of(kb_of(ADDRESSES, infer=False))


@pytest.mark.parametrize(("cap", "page"), [(3, 1000), (None, 5), (3, 5)])
def test_lasting_labels_are_read_in_pages(addresses, cap, page, monkeypatch):
    monkeypatch.setattr(paging, "PAGE_ROWS", page)
    with serving(PREFIXES + ADDRESSES) as stub:
        stub.cap, sizes = cap, []
        stub.alter = lambda _, rows: sizes.append(len(rows)) or rows
        assert isomorphic(graph_of(q2s.build(endpoint=stub.url)), addresses)
    assert max(sizes) < 2 * PEOPLE


@pytest.mark.parametrize("fresh", [False, True])
@pytest.mark.parametrize("page", [5, 2 * PEOPLE - 4, 1000])
def test_relabelled_nodes_are_read_in_one_reply(addresses, fresh, page, monkeypatch):
    monkeypatch.setattr(paging, "PAGE_ROWS", page)
    with serving(PREFIXES + ADDRESSES) as stub:
        stub.alter = relabelling(fresh)
        assert isomorphic(graph_of(q2s.build(endpoint=stub.url)), addresses)


@pytest.mark.parametrize("fresh", [False, True])
@pytest.mark.parametrize("cap", [3, PEOPLE, 2 * PEOPLE - 4, 2 * PEOPLE - 1])
def test_relabelled_nodes_under_a_cap_are_refused(fresh, cap):
    """Under the larger caps, one page has every node, so the number of labels is right."""
    with serving(PREFIXES + ADDRESSES) as stub:
        stub.cap, stub.alter = cap, relabelling(fresh)
        with pytest.raises(q2s.SourceError, match=r"renames its blank nodes.* 24 triples"):
            q2s.build(endpoint=stub.url)


def test_a_query_passes_through_relabelled_nodes():
    with serving(PREFIXES + FILMS + BLANKS) as stub:
        stub.alter = relabelling(False)
        kb = q2s.build(endpoint=stub.url)
        assert len(kb.query(f"SELECT ?x {{ ?x <{EX}actor> ?a . ?a <{EX}bornIn> <{EX}tromsø> }}")) == 13
        assert len(kb.query(f'SELECT ?x {{ ?x <{EX}actor> ?a . ?a q2s:text "extra" }}')) == 4
