"""Writing queries by hand, and what a mistake is told."""

import datetime
import functools
import re

import pytest
from rdflib import Literal, URIRef

import q2s
from q2s import model
from q2s.model import (
    And,
    Bottom,
    Bound,
    Compare,
    Concept,
    Count,
    Extreme,
    Having,
    Measure,
    Not,
    OneOf,
    Related,
    Text,
    Top,
)

EX = "http://example.org/"
A, P = Concept(EX + "A"), EX + "p"


def test_plain_strings_are_iris():
    assert Related(P, EX + "a") == Related(URIRef(P), OneOf((URIRef(EX + "a"),)))
    assert Related(P, Literal(EX)).to.terms == (Literal(EX),)
    assert And([A, ~A]) == A & Top() & Not(A) & A
    assert A | Bottom() | Text("x") == model.Or([A, Text("x")])


def nested(depth):
    return functools.reduce(lambda query, _: Related(P, query), range(depth - 1), A)


@pytest.mark.parametrize(
    ("write", "named"),
    [
        (lambda: Concept("Film"), "full IRI"),
        (lambda: Related(P, "Paris"), "rdflib.Literal"),
        (lambda: Related(P, 5), "takes a query"),
        (lambda: Related(P, A, "yes"), "inverse"),
        (lambda: OneOf(EX), "a list"),
        (lambda: A & "war", "takes a query"),
        (lambda: And(A), "a list"),
        (lambda: Not(Count(A)), "top of a query"),
        (lambda: Text(None), "string"),
        (lambda: Compare("!=", 1), "operator"),
        (lambda: Compare("<", float("nan")), "finite"),
        (lambda: Compare("<", 10**400), "too large"),
        (lambda: Compare("<", datetime.datetime(2000, 1, 1)), "by the day"),
        (lambda: Measure([]), "path"),
        (lambda: Measure([P], "weight"), "scale"),
        (lambda: Having(A, Measure([P], "date"), [Bound("<", 1e9)]), "19691231"),
        (lambda: Extreme(A, P), "Measure"),
        (lambda: nested(101), "nested"),
        (lambda: functools.reduce(lambda query, _: And([query, query]), range(30), A), "parts"),
        (lambda: model.from_json("{"), "valid JSON"),
        (lambda: model.from_json("[" * 100_000), "nested"),
        (lambda: model.from_json('{"type":"Not","part":' * 300 + "1" + "}" * 300), "nested"),
        (lambda: model.from_json("[]"), "object"),
        (lambda: model.from_json({"type": "Xor"}), "Xor"),
        (lambda: model.from_json({"type": "Concept"}), '"iri"'),
        (lambda: model.from_json({"type": "Top", "iri": EX}), "fields"),
        (lambda: model.from_json({"type": "Step", "relation": P}), "part of a query"),
        (lambda: model.from_json({"type": "OneOf", "terms": [{"value": 1}]}), "A term"),
        (lambda: model.from_json({"type": "Compare", "operator": "<", "value": "soon"}), "date"),
        (lambda: q2s.Facet.from_json('{"kind": "concept"}'), '"iri"'),
        (lambda: q2s.Facet.from_json({"kind": "up", "iri": P}), "kind"),
        (lambda: q2s.Facet("concept", EX, follow=True), "cannot be followed"),
    ],
)
def test_a_mistake_is_named(write, named):
    with pytest.raises(q2s.QueryError, match=re.escape(named)):
        write()


def test_the_deepest_query_can_be_used_in_every_way(kb_of):
    query = nested(100)
    answers = kb_of(":a a :A ; :p :a, :b . :b a :A ; :p :a, :b .").query(model.to_json(query))
    assert answers.query == query
    assert [each.score for each in answers] == [1, 1]
    assert answers.explanation
    assert answers.sparql.count(":p ") == 99
    assert len(str(answers.why(answers[0]))) > 99
    table = answers.table(2, 5)
    assert (len(table.columns), table.total, len(set(table.rows))) == (100, 2**53, 2)
