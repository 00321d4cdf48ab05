"""`kb.query` takes back all the SPARQL that we write, and nothing that only resembles it."""

import random
import re

import pytest
from random_queries import random_graph, random_query
from random_tables import random_question, table_kb
from test_against_oxigraph import store_of
from test_tables_against_oxigraph import rows_of, solutions

import q2s


def same_rows(one, other):
    return sorted(one, key=repr) == sorted(other, key=repr)


@pytest.mark.parametrize(
    ("kb_of_seed", "question"),
    [(table_kb, random_question), (lambda seed: random_graph(seed)[0], random_query)],
)
def test_random_questions_come_back_from_their_sparql(kb_of_seed, question):
    kb, rng = kb_of_seed(5), random.Random(5)
    for _ in range(25):
        answers = kb.query(question(rng))
        # Neither the layout nor the variables' names carry any of the meaning.
        renamed = re.sub(
            r'("(?:[^"\\]|\\.)*")|\?([a-z]\w*)', lambda each: each[1] or f"?v_{each[2]}", answers.sparql
        )
        again = kb.query(renamed.replace("\n", " "))
        assert same_rows(rows_of(again), rows_of(answers)), answers.sparql


EDITS = [
    ("MAX", "MIN"),
    ("DESC", "ASC"),
    ("SUM", "AVG"),
    ("DISTINCT ", ""),
    ("OPTIONAL ", ""),
    ("OFFSET 0", "OFFSET 1"),
    (" > ", " <= "),
    (":r ", ":s "),
    ("?value2", "?value"),
    ("?x ", "?r "),
    ("10000", "1000"),
]


def test_edited_sparql_is_answered_rightly_or_refused():
    kb, rng, outcomes = table_kb(6), random.Random(6), []
    store = store_of(kb.triples(inferred=True))
    while len(outcomes) < 45:
        sparql, (old, new) = kb.query(random_question(rng)).sparql, rng.choice(EDITS)
        if old not in sparql or len(sparql) > 2500:
            continue
        edited = sparql.replace(old, new, rng.choice([1, -1]))
        try:
            ours = rows_of(kb.query(edited))
        except q2s.QueryError:
            outcomes.append("refused")
        else:
            assert set(ours) == set(solutions(store, edited)), edited
            outcomes.append("answered")
    assert min(map(outcomes.count, ("refused", "answered"))) >= 5


def test_a_shortcut_comes_back_from_the_path_that_it_stands_for(kb_of):
    kb = kb_of("""
        :book1 a :Book ; rdfs:label "Tides" ; :authors (:ann :bo) ; :weight [ rdf:value 3 ] .
        :book2 a :Book ; rdfs:label "Dunes" ; :authors (:bo) ; :weight [ rdf:value 5 ] .
        :ann a :Person ; rdfs:label "Ann" . :bo a :Person ; rdfs:label "Bo" .""")
    for keywords, labels in [
        ("authors of tides", {"Ann", "Bo"}),
        ("book with the largest weight", {"Dunes"}),
    ]:
        reading = kb.interpret(keywords)[0]
        assert {each.label for each in kb.query(reading.sparql)} == labels
