"""What goes to the store for a query, and that answers and scores are the embedded engine's."""

import pytest
from films import EX, FILMS, PREFIXES
from random_stores import compare, n_triples, random_triples
from stub_store import serving

import q2s
from q2s.endpoint import allowance, entity_query
from q2s.endpoint.protocol import batches

PREFIX = f"PREFIX : <{EX}> "
PATH = PREFIX + "SELECT ?x { ?x a :Film ; :actor ?a . ?other :director ?a ; :shotIn :oslo . ?a :bornIn ?c }"
HYBRID = PREFIX + 'SELECT ?x { ?x :actor ?a . ?a :bornIn ?c . ?c q2s:text "oslo" }'


@pytest.mark.parametrize(
    ("seed", "awkward", "cap", "batch"),
    [(0, False, None, 1000), (1, False, 7, 5), (2, True, None, 8), (3, True, 7, 1000)],
)
def test_random_queries_agree_with_the_embedded_engine(seed, awkward, cap, batch, tmp_path, monkeypatch):
    (file := tmp_path / "graph.nt").write_text(n_triples(random_triples(seed, awkward)), encoding="utf-8")
    with serving(file.read_text(encoding="utf-8")) as stub:
        kb = q2s.build(endpoint=stub.url)
        monkeypatch.setattr(batches, "BATCH_TERMS", batch)
        stub.cap = cap
        compare(kb, q2s.build(file, infer=False), seed, 50)
    assert sum("?v2" in each.query for each in stub.requests) > 5


def test_a_structured_tree_is_one_query_and_its_ranking_another(kb, stub, embedded):
    answers = kb.query(PATH)
    assert len(answers) == 13
    (request,) = stub.requests
    assert "VALUES" not in request.query
    assert list(answers) == list(embedded.query(PATH))
    assert len(stub.requests) == 2 and "GROUP BY ?v0" in stub.requests[1].query
    assert list(kb.query(PATH)) == list(answers) and len(stub.requests) == 2


def test_a_keyword_with_few_matches_is_sent_as_values(kb, stub, embedded):
    assert list(kb.query(HYBRID)) == list(embedded.query(HYBRID))
    listing, ranking = (each.query for each in stub.requests)
    assert f"SELECT DISTINCT ?v0 WHERE {{ VALUES ?v2 {{ <{EX}oslo> }}" in listing
    assert "SELECT DISTINCT ?v0 ?v1 ?v2" in ranking and "person" not in listing + ranking


def test_a_keyword_with_many_matches_is_joined_in_the_index(kb, stub, embedded, monkeypatch):
    monkeypatch.setattr(entity_query, "_FEW", 0)
    query = PREFIX + 'SELECT ?x { ?x :bornIn :oslo . ?f :actor ?x ; q2s:text "film" }'
    assert len(kb.query(query)) == 1
    (request,) = stub.requests
    assert "SELECT DISTINCT ?v0 ?v1 WHERE" in request.query and "VALUES" not in request.query
    assert list(kb.query(query)) == list(embedded.query(query))


def test_annotations_are_answered_by_the_index():
    with serving(PREFIXES + FILMS + ':review <urn:q2s:mentions> :film1 ; :says "gripping" .') as stub:
        kb = q2s.build(endpoint=stub.url)
        stub.requests.clear()
        assert len(kb.query('SELECT ?x { ?d q2s:mentions ?x ; q2s:text "gripping" }')) == 1
        assert not stub.requests


@pytest.mark.parametrize(("since", "requests"), [(1950, 0), (1958, 1), (1970, 1)])
def test_values_are_counted_in_the_store(kb, stub, embedded, since, requests):
    query, actor = (
        PREFIX + f"SELECT ?x {{ ?x :year ?y FILTER(?y >= {since}) }}",
        q2s.Facet("outgoing", f"{EX}actor"),
    )
    ours, theirs = ([(each, each.count) for each in one.query(query).values(actor)] for one in (kb, embedded))
    assert ours == theirs
    assert ["GROUP BY ?o" in each.query for each in stub.requests] == [True] * requests


@pytest.mark.parametrize("cap", [1, 5, 13])
def test_a_table_is_paged_past_a_silent_cap(kb, stub, embedded, cap):
    stub.cap = cap
    assert list(kb.query(PATH)) == list(embedded.query(PATH))
    assert all("?v0" in each.query for each in stub.requests)


FAULTS = {
    "lost rows": lambda stub: setattr(
        stub,
        "alter",
        lambda request, rows: [row for row in rows if "v0" not in row or "film1" not in str(row)],
    ),
    "timeout": lambda stub: setattr(
        stub,
        "reply",
        lambda request, body: (200, {"X-SQL-State": "S1TAT"} if "?v0" in request.query else {}, body),
    ),
}


@pytest.mark.parametrize("fault", FAULTS.values(), ids=FAULTS)
def test_a_table_that_cannot_be_had_whole_is_replaced_by_edges(kb, stub, embedded, fault):
    fault(stub)
    assert list(kb.query(PATH)) == list(embedded.query(PATH))
    assert "?v0" in stub.requests[0].query and any("?s ?o" in each.query for each in stub.requests)


@pytest.mark.parametrize(
    "change",
    ["CLEAR DEFAULT", "INSERT DATA { :new :actor :person1 }", "INSERT DATA { :oslo :actor :person1 }"],
)
def test_a_table_that_does_not_fit_the_index_is_an_error(kb, stub, change):
    stub.store.update(PREFIX + change)
    with pytest.raises(q2s.SourceError, match="run q2s index again"):
        len(kb.query(HYBRID))


def test_a_hop_from_many_ids_sends_their_query(kb_of, monkeypatch):
    turtle = "".join(
        f":x{at} a :{('Cat', 'Dog')[at % 2]} ; :owner :y{at % 8} . :y{at % 8} a :Farmer ." for at in range(20)
    )
    with serving(PREFIXES + turtle) as stub:
        kb = q2s.build(endpoint=stub.url)
        monkeypatch.setattr(batches, "BATCH_TERMS", 4)
        stub.requests.clear()
        ours, theirs = (each.interpret("owners of cats")[0] for each in (kb, kb_of(turtle, infer=False)))
        assert f"?v1 a <{EX}Cat>" in stub.requests[0].query and "VALUES" not in stub.requests[0].query
        assert (ours.query, list(ours.answers)) == (theirs.query, list(theirs.answers))


def test_a_search_keeps_to_its_allowance_and_says_when_that_may_matter(kb, stub, embedded, monkeypatch):
    def search(**rows):
        for purpose, allowed in rows.items():
            monkeypatch.setitem(allowance.ROWS, purpose, (allowed, 1))
        stub.requests.clear()
        readings = kb.interpret(keywords)
        return readings[0].query == best, readings.cut_short

    keywords = "actors of film number 12"
    best = embedded.interpret(keywords)[0].query
    assert search(proof=0, greedy=0, others=0) == (False, True) and not stub.requests
    assert search(proof=0, greedy=100) == (True, False) and stub.requests
    assert search(proof=100, greedy=0) == (True, False)
    # The cache now has what the best reading needs, but a search must not depend on that.
    assert search(proof=0) == (False, True)
    monkeypatch.setattr(allowance, "SMALL_STORE", 1000)
    assert search() == (True, False)


def test_completion_keeps_to_the_allowance(kb, stub, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setitem(allowance.ROWS, "others", (0, 1))
        assert kb.complete("film number 12 osl") and not stub.requests
    assert kb.complete("film number 12 osl") and stub.requests
