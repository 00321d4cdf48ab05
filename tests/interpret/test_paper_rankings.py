import pytest
from rdflib import Literal, Namespace

import q2s
from q2s.semplore.model.query import Concept, OneOf, Related

EX = Namespace("http://example.org/")

#: The running example of Wang et al. 2008: one K-Node matches "Capin", and three match "SVG".
W3C = """
:svg a :W3CSpecification; :label "SVG"; :hasAuthor :capin, :jon; :partOf :graphics .
:css a :W3CSpecification; :label "CSS"; :hasAuthor :bert .
:html a :W3CSpecification; :label "HTML"; :hasAuthor :bert .
:dom a :W3CSpecification; :label "DOM"; :hasAuthor :jon .
:xml a :W3CSpecification; :label "XML"; :hasAuthor :bert .
:note a :W3CNote; :label "Accessibility Features of SVG"; :hasAuthor :jon .
:graphics a :W3CActivity; :label "SVG Working Group" .
:capin a :Person; :name "Capin" . :jon a :Person; :name "Jon" . :bert a :Person; :name "Bert" .
"""


@pytest.fixture(scope="module")
def w3c(kb_of):
    return kb_of(W3C)


def test_capin_svg_gives_the_papers_query(w3c):
    first = w3c.interpret("Capin, SVG", ranking="R3")[0]
    author = Concept(EX.Person) & Related(EX.name, OneOf((Literal("Capin"),)))
    expected = {
        Concept(EX.W3CSpecification),
        Related(EX.label, OneOf((Literal("SVG"),))),
        Related(EX.hasAuthor, author),
    }
    assert set(first.query.parts) == expected
    assert [answer.term for answer in first.answers] == [EX.svg]


def test_the_default_finds_the_same_tree(w3c):
    assert [EX.svg] in [[answer.term for answer in each.answers] for each in w3c.interpret("Capin, SVG")[:2]]


def test_r1_counts_edges_and_r2_weighs_them_by_the_match(w3c):
    assert [each.cost for each in w3c.interpret("svg", 3, ranking="R1")] == [1, 1, 1]
    assert [each.cost for each in w3c.interpret("svg", 3, ranking="R2")] == pytest.approx([1, 3**0.5, 2])


def test_the_papers_rankings_keep_readings_that_the_data_lacks(w3c):
    assert min(len(each.answers) for each in w3c.interpret("Bert, SVG", ranking="R2")) == 0
    assert min(len(each.answers) for each in w3c.interpret("Bert, SVG")) > 0


def test_a_concept_name_is_a_phrase(w3c):
    assert {answer.label for answer in w3c.interpret("person", ranking="R2")[0].answers} == {
        "Capin",
        "Jon",
        "Bert",
    }


def test_unmatched_words_are_named(w3c):
    readings = w3c.interpret("zebra", ranking="R1")
    assert (len(readings), readings.unmatched) == (0, ("zebra",))


@pytest.mark.parametrize(
    ("options", "cause"), [({"ranking": "R4"}, "R4"), ({"k": 0}, "k must"), ({"k": 10**6}, "k must")]
)
def test_bad_options(w3c, options, cause):
    with pytest.raises(q2s.QueryError, match=cause):
        w3c.interpret("svg", **options)
