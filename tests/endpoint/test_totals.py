"""Tables and totals over a store, and over an updated index, are those of a fresh index of the same triples."""

import random
import re

import pytest
from films import EX
from random_stores import n_triples
from random_tables import CLASSES, NUMBERS, RELATIONS, random_question, table_graph
from rdflib import BNode
from stub_store import serving
from test_tables_against_oxigraph import rows_of

import q2s
from q2s.endpoint.cache import Fetched
from q2s.model import Concept, Field, Having, Measure, Order, Related, Select, Step, Text, Top, Total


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


FILM, PERSON = Concept(EX + "Film"), Concept(EX + "Person")
DIRECTOR, ACTOR, YEAR = (Field([EX + name]) for name in ("director", "actor", "year"))
BORN, DIRECTED = Field([EX + "actor", EX + "bornIn"]), Step(EX + "director", True)
YEARS = [Total(each, YEAR) for each in ("average", "sum", "minimum", "maximum")]
BY_DIRECTOR = Select(FILM, [DIRECTOR, *YEARS, Total("count", ACTOR)])


@pytest.mark.parametrize(
    "query",
    [
        BY_DIRECTOR,
        Select(FILM, [ACTOR, YEARS[0]], order=[Order(YEARS[0], descending=True)], limit=2),
        Select(FILM, [BORN, Total("share")]),
        Select(FILM, [DIRECTOR, BORN, Total("count")]),
        Select(FILM, [YEAR, Total("count", ACTOR)]),
        Select(FILM, [Field([EX + "director", "http://www.w3.org/2000/01/rdf-schema#label"]), YEARS[1]]),
        Select(FILM, [Total("share", Field(ACTOR.path, Related(EX + "bornIn")))]),
        Select(FILM & Text("number"), [DIRECTOR, Total("average", Total("count", BORN))]),
        Select(Having(FILM, Measure(YEAR.path), [q2s.model.Bound("<", 1960)]), [ACTOR, YEARS[0]]),
        Select(PERSON, [Field(), Total("average", Field([DIRECTED, EX + "year"]))]),
    ],
)
def test_the_store_works_out_the_totals_in_one_query(kb, stub, embedded, query):
    assert kb.query(query).table() == embedded.query(query).table()
    assert kb.query(query).table().rows
    assert list(map(_is_totals, stub.requests)) == [True]


def test_random_totals_are_the_same_whoever_works_them_out(tmp_path):
    (tmp_path / "all.nt").write_text(text := n_triples(sorted(table_graph(3))), encoding="utf-8")
    embedded, rng, pushed = q2s.build(tmp_path / "all.nt"), random.Random(3), 0

    def field(*attributes):
        steps = [Step(rng.choice(RELATIONS), rng.random() < 0.3) for _ in range(rng.randint(0, 2))]
        end = rng.choice([Top(), Top(), Concept(CLASSES[0]), ~Related(RELATIONS[0])])
        return Field([*steps, *attributes], Top() if attributes else end)

    with serving(text) as stub:
        remote = q2s.build(endpoint=stub.url)
        for _ in range(40):
            counts = Total("count", Field([rng.choice(RELATIONS), *field().path], field().end))
            totals = [
                *(Total(each, field()) for each in ("count", "share")),
                Total(rng.choice(["minimum", "maximum"]), field(NUMBERS[0])),
                Total(rng.choice(["average", "sum", "minimum"]), counts),
            ]
            keys = [field(*[NUMBERS[0]] * (rng.random() < 0.7)) for _ in range(rng.randint(0, 2))]
            query = Select(Concept(rng.choice(CLASSES)), [*keys, *rng.sample(totals, 2)])
            remote._index.plain.core.store.fetched, stub.requests = Fetched(), []
            ours, theirs = (
                sorted(re.sub(r"_:\w+", "_:", repr(row)) for row in rows_of(each.query(query)))
                for each in (remote, embedded)
            )
            assert ours == theirs, query
            pushed += len(stub.requests) == 1 and _is_totals(stub.requests[0])
    assert pushed >= 15


def _is_totals(request):
    return "?t0" in request.query


@pytest.mark.parametrize("fault", ["cap", "rows lost", "refusal", "time limit", "no number"])
def test_totals_that_the_store_does_not_give_whole_are_paged_or_worked_out_here(kb, stub, embedded, fault):
    if fault == "cap":
        stub.cap = 4
    elif fault == "rows lost":
        stub.alter = lambda request, rows: [
            row for row in rows if not (_is_totals(request) and "person2" in str(row))
        ]
    elif fault == "no number":
        odd = {"t0": {"type": "literal", "value": "many"}}
        stub.alter = lambda request, rows: [row | odd if "t0" in row else row for row in rows]
    else:
        status = 400 if fault == "refusal" else 206
        stub.reply = lambda request, body: (status if _is_totals(request) else 200, {}, body)
    assert kb.query(BY_DIRECTOR).table() == embedded.query(BY_DIRECTOR).table()
    assert _is_totals(stub.requests[0])
    assert _is_totals(stub.requests[-1]) == (fault == "cap")


def test_a_store_that_has_lost_its_data_gives_no_totals(kb, stub):
    stub.store.clear()
    with pytest.raises(q2s.SourceError, match="run q2s index again"):
        kb.query(BY_DIRECTOR).table()
