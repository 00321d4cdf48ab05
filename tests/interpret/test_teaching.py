"""The searches here are either plain, or near ties that a lesson must settle either way."""

import json
from dataclasses import replace

import pytest
from rdflib import Literal, URIRef

import q2s
from q2s.index.lessons import lesson_from, lesson_text

EX = "http://example.org/"
FIRM = """
:ada a :Clerk ; rdfs:label "Ada" ; :manager :max ; :mentor :mia ; :birthCity :oslo ; :homeCity :rome ; :shift "dawn" .
:bo a :Clerk ; rdfs:label "Bo" ; :manager :moe ; :mentor :meg ; :birthCity :rome ; :homeCity :lima ; :shift "dusk" .
:cy a :Clerk ; rdfs:label "Cy" ; :manager :moe ; :mentor :mia ; :birthCity :lima ; :homeCity :oslo ; :shift "dusk" .
:max a :Chief ; rdfs:label "Max" . :moe a :Chief ; rdfs:label "Moe" .
:mia a :Coach ; rdfs:label "Mia" . :meg a :Coach ; rdfs:label "Meg" .
:oslo a :Town ; rdfs:label "Oslo" ; :innerSize 1 ; :outerSize 9 ; :coast "west" .
:rome a :Town ; rdfs:label "Rome" ; :innerSize 5 ; :outerSize 6 ; :coast "west" .
:lima a :Town ; rdfs:label "Lima" ; :innerSize 3 ; :outerSize 4 ; :coast "east" .
:kiev a :Town ; rdfs:label "Kiev" ; :innerSize 2 ; :outerSize 7 ; :coast "east" .
:planet a :Planet ; rdfs:label "Mercury" ; :code "p1" . :metal a :Metal ; rdfs:label "Mercury" ; :code "m1" .
"""


@pytest.fixture(scope="module")
def firm(kb_of):
    return kb_of(FIRM)


@pytest.fixture
def kb(firm):
    return firm.with_private_lessons()


def labels(reading):
    return sorted(answer.label for answer in reading.answers)


def first(kb, keywords):
    return labels(kb.interpret(keywords)[0])


def reading_of(kb, keywords, *answers):
    return next(each for each in kb.interpret(keywords, 20) if labels(each) == sorted(answers))


def test_every_reading_comes_first_once_it_is_preferred(kb):
    readings = kb.interpret("city Ada")
    assert len(readings) > 1
    for meant in reversed(readings):
        kb.prefer(meant)
        again = kb.interpret("City  ada?")
        assert again[0].query == meant.query and again.verdict == "answered"
        assert kb.interpret("city Ada", 1)[0].query == meant.query
        assert [each.cost for each in again] == sorted(each.cost for each in again)
        assert again[0].confidence > 0.9 and sum(each.confidence for each in again) <= 1
        assert labels(meant) not in map(labels, again[1:])
    assert len(kb.lessons) == 1


@pytest.mark.parametrize(
    ("taught", "meant", "asked", "expected"),
    [
        ("city of Ada", "Oslo", "cities of Bo", "Rome"),
        ("city of Ada", "Rome", "cities of Bo", "Lima"),
        ("Mercury code", "p1", "what is the code of Mercury", "p1"),
        ("Mercury code", "m1", "what is the code of Mercury", "m1"),
        ("largest town west", "Oslo", "largest town east", "Kiev"),
        ("largest town west", "Rome", "largest town east", "Lima"),
        ("zorblat of Ada", "Max", "zorblat of Bo", "Moe"),
        ("zorblat of Ada", "Mia", "zorblat of Bo", "Meg"),
    ],
)
def test_what_a_word_meant_carries_over(kb, taught, meant, asked, expected):
    kb.prefer(reading_of(kb, taught, meant))
    reading = kb.interpret(asked)[0]
    assert labels(reading) == [expected]
    assert any(cause.startswith("taught") and cost < 0 for cause, cost in reading.cost_parts.items())


@pytest.mark.parametrize(
    ("words", "name", "keywords", "expected"),
    [
        ("quill driver", "Clerk", "Quill Drivers", ["Ada", "Bo", "Cy"]),
        ("zorblat", "mentor", "zorblat of Bo", ["Meg"]),
        ("zorblat", "shift", "zorblat of Ada", ["dawn"]),
        ("the big cheese", "moe", "clerks with manager big cheese", ["Bo", "Cy"]),
        ("manager", "mentor", "manager of Bo", ["Meg"]),
        ("city", "homeCity", "city of Bo", ["Lima"]),
        ("city", "birthCity", "city of Bo", ["Rome"]),
        ("Mercury", "metal", "code of Mercury", ["m1"]),
        ("Mercury", "planet", "code of Mercury", ["p1"]),
    ],
)
def test_a_defined_word_means_that(kb, words, name, keywords, expected):
    assert kb.define(words, EX + name) == q2s.Lesson("definition", words, EX + name)
    readings = kb.interpret(keywords)
    assert labels(readings[0]) == expected and not readings.unmatched


def test_other_searches_and_forgotten_lessons_change_nothing(firm, kb):
    kb.define("zorblat", EX + "mentor")
    kb.prefer(kb.interpret("city of Ada")[1])
    assert not firm.lessons
    assert kb.interpret("manager Bo").to_dict() == firm.interpret("manager Bo").to_dict()
    for lesson in kb.lessons:
        kb.forget(lesson)
    for keywords in ("city of Ada", "zorblat of Bo"):
        assert kb.interpret(keywords).to_dict() == firm.interpret(keywords).to_dict()


def test_a_correction_counts_against_what_it_passed_over(kb):
    def gap():
        return reading_of(kb, "city of Bo", "Lima").cost - reading_of(kb, "city of Bo", "Rome").cost

    before, lesson = gap(), kb.prefer(reading_of(kb, "city of Ada", "Rome"))
    cause = "taught by searches with these words"
    passed_over, meant = (reading_of(kb, "city of Bo", each).cost_parts[cause] for each in ("Rome", "Lima"))
    assert meant < 0 < passed_over and gap() < before
    assert lesson_from(lesson_text(lesson)) == lesson
    older = {name: value for name, value in json.loads(lesson_text(lesson)).items() if name != "leanings"}
    assert lesson_from(json.dumps(older)) == replace(lesson, _leanings=())


def test_preferring_again_keeps_what_was_learnt(kb):
    lesson = kb.prefer(reading_of(kb, "zorblat of Ada", "Mia"))
    assert kb.prefer(kb.interpret("zorblat of Ada")[0]) == lesson and kb.lessons == (lesson,)


def test_a_reading_that_the_search_no_longer_finds_still_comes_first(kb):
    lesson = kb.define("zorblat", EX + "moe")
    meant = kb.interpret("zorblat")[0]
    kb.prefer(meant)
    kb.forget(lesson)
    (reading,) = kb.interpret("zorblat")
    assert reading.to_dict()["answers"] == meant.to_dict()["answers"]


def test_a_reading_of_another_ranking_can_be_preferred(kb):
    meant = next(each for each in reversed(kb.interpret("Ada town", ranking="R2")) if each.answers)
    kb.prefer(meant)
    assert labels(kb.interpret("Ada town")[0]) == labels(meant)


def test_a_preferred_reading_follows_the_data(kb_of):
    kb = kb_of(FIRM)
    kb.prefer(reading_of(kb, "city of Ada", "Rome"))
    kb.define("zorblat", EX + "metal")
    ada, home = URIRef(EX + "ada"), URIRef(EX + "homeCity")
    kb.remove((ada, home, URIRef(EX + "rome")))
    readings = kb.interpret("city of Ada")
    assert readings.verdict == "none" and "homeCity" in readings.empty.sparql
    assert all(each.answers for each in readings)
    kb.add([(ada, home, URIRef(EX + "kiev")), (ada, URIRef(EX + "code"), Literal("a1"))])
    assert first(kb, "city of Ada") == ["Kiev"]
    gone = [each for each in kb.triples() if home in each or URIRef(EX + "metal") in each]
    kb.update(remove=gone, compact=True)
    assert first(kb, "city of Ada") == ["Oslo"] and not kb.interpret("zorblat") and len(kb.lessons) == 2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda kb: kb.define("boss", EX + "nothing"), "no class, property or thing"),
        (lambda kb: kb.define("boss", "manager"), "full IRI"),
        (lambda kb: kb.define("of the", EX + "manager"), "no word"),
        (lambda kb: kb.define("boss, chief", EX + "manager"), "several phrases"),
        (lambda kb: kb.define(None, EX + "manager"), "must be a string"),
        (lambda kb: kb.prefer(kb.interpret("Ada")), "one of the readings"),
        (lambda kb: kb.forget("boss"), "one of kb.lessons"),
    ],
)
def test_bad_lessons_are_refused(kb, call, message):
    with pytest.raises(q2s.QueryError, match=message):
        call(kb)
    assert not kb.lessons
