"""Tables, totals and rankings have the rows, in the order, that a real SPARQL engine gives to our SPARQL."""

import itertools
import json
import random
import re

import pytest
from random_tables import random_question, table_kb
from rdflib import XSD
from test_against_oxigraph import key_of, store_of

from q2s import model
from q2s.rdf.terms import to_key

NUMERIC = re.compile(rf'"(.*)"\^\^<{XSD}(integer|decimal|double)>')


def value(key):
    """A computed number is the same whatever its datatype."""
    number = key and NUMERIC.fullmatch(key)
    return float(f"{float(number[1]):.12g}") if number else key


def solutions(store, sparql):
    found = store.query(sparql)
    return [tuple(value(row[name] and key_of(row[name])) for name in found.variables) for row in found]


def rows_of(answers):
    """With the columns as SPARQL has them: the answer first, and then the owner."""
    if not isinstance(answers.query, model.Select):
        return [(value(to_key(each.term)),) for each in answers]
    rows = [[value(cell and to_key(cell.term)) for cell in row] for row in answers.table(10**5).rows]
    has_owner = answers.query.shown != answers.query.columns
    return [(row[1], row[0], *row[2:]) if has_owner else tuple(row) for row in rows]


def ties(store, sparql):
    """The rows in runs that tie, by the sort keys that the SPARQL itself works out."""
    keys = re.findall(r"\?\w+", sparql.rpartition("} ORDER BY")[2])
    rows, seen = solutions(store, sparql.replace(" WHERE {", f" {' '.join(keys)} WHERE {{", 1)), set()
    for _, run in itertools.groupby(rows, lambda row: row[-len(keys) :]):
        yield (new := {row[: -len(keys)] for row in run} - seen)
        seen |= new


@pytest.mark.parametrize("seed", range(2))
def test_random_questions_agree_with_oxigraph(seed):
    kb, rng, answered = table_kb(seed), random.Random(seed), 0
    store = store_of(kb.triples(inferred=True))
    for _ in range(100):
        question = random_question(rng)
        answers = kb.query(question)
        ours, theirs = rows_of(answers), solutions(store, answers.sparql)
        assert sorted(ours, key=repr) == sorted(theirs, key=repr), f"{question}\n{answers.sparql}"
        firsts = [each for each in dict.fromkeys(row[0] for row in ours) if each is not None]
        assert list(dict.fromkeys(value(to_key(each.term)) for each in answers)) == firsts
        if isinstance(question, model.Select) and question.order:
            left = iter(ours)
            for run in ties(store, answers.sparql):
                assert set(itertools.islice(left, len(run))) == run, f"{question}\n{answers.sparql}"
        assert model.from_json(json.dumps(model.to_json(question))) == question
        answered += bool(firsts)
    assert answered > 60


@pytest.mark.parametrize("seed", range(2))
def test_pages_add_up_and_every_answer_can_say_why(seed):
    kb, rng = table_kb(seed), random.Random(seed)
    for _ in range(30):
        answers = kb.query(random_question(rng))
        whole = answers.table(10**5)
        assert len(whole.rows) == whole.total
        assert answers.table(3, 2).rows == whole.rows[2:5]
        assert whole.to_pandas().shape[0] == whole.total
        assert answers.explanation
        for answer in answers[:2]:
            assert answers.why(answer).term == answer.term
        for facet in answers.facets().concepts[:1]:
            refined = answers.refine(facet)
            assert refined.facets().concepts[0].count == facet.count
            assert refined.table().columns


EX, VIEW = "http://example.org/", "urn:q2s:view:"
BOOKS = model.Concept(EX + "Book")


@pytest.fixture(scope="module")
def shelf(kb_of):
    return kb_of("""
        :b1 a :Book ; rdfs:label "Tides" ; :authors (:ann :bo) ; :period <http://example.org/year/1990> .
        :b2 a :Book ; rdfs:label "Dunes" ; :authors (:bo) ; :period <http://example.org/year/1997> .
        :b3 a :Book ; rdfs:label "Reefs" ; :period <http://example.org/year/2004> .
        :ann a :Person ; rdfs:label "Ann" ; :age 30 . :bo a :Person ; rdfs:label "Bo" ; :age 40 .""")


def labels_that_all_agree_on(kb, question):
    answers = kb.query(question)
    ours = sorted(rows_of(answers), key=repr)
    assert ours == sorted(solutions(store_of(kb.triples(inferred=True)), answers.sparql), key=repr)
    assert ours == sorted(rows_of(kb.query(answers.sparql)), key=repr)
    return [[cell.label for cell in row] for row in answers.table().rows]


def test_the_latest_time_may_be_an_iri(shelf):
    latest = model.Total("maximum", model.Field([VIEW + "period"]), "date")
    assert labels_that_all_agree_on(shelf, model.Select(BOOKS, [latest]))
    assert str(shelf.query(model.Select(BOOKS, [latest]))[0].term) == EX + "year/2004"


def test_a_shortcut_is_one_relation_by_its_iri_and_by_its_definition(shelf):
    authors = next(each for each in shelf._index.evaluator().core.derived if str(each) == VIEW + "authors")
    columns = [model.Field([authors]), model.Total("sum", model.Field([str(authors), EX + "age"]))]
    assert labels_that_all_agree_on(shelf, model.Select(BOOKS, columns)) == [["Bo", "40"], ["Ann", "30"]]


def test_a_total_of_counts_follows_a_shortcut_and_any_limit_can_be_written(shelf):
    average = model.Total("average", model.Total("count", model.Field([VIEW + "authors"])))
    assert labels_that_all_agree_on(shelf, model.Select(BOOKS, [average], limit=10**30)) == [["1"]]
