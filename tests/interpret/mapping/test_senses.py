"""Typed words for the schema's: by meaning, through shorthand, and in more or fewer words."""

import pytest

from q2s.interpret import english
from q2s.interpret.mapping.schema_names import NameMatcher
from q2s.interpret.mapping.senses import SenseFinder
from q2s.interpret.ranking.features import Features
from q2s.view.routes import Routes

SCHEMA = """
:a a :Sailor; :fname "Ada"; :lname "Brook"; :DOB "1980-01-02"; :sailorid 1; :mgr :b; :dept "Deck"; :wage 10 .
:b a :Yacht; :yachtname "Tern"; :weight 4; :qty 2; :homeport "Oban"; :birthPlace "Leith"; :winner :a .
:c a :Lorry; :grossVehicleMass 7; :VIN "x"; :surname "Reed"; :startDate "2001-01-01"; :Gebühren 3 .
:d a :Dwelling; rdfs:label "Häuser"@de, "Gärten"@de; :Einnahmen 4 .
"""


@pytest.fixture(scope="module")
def named(kb_of):
    index = kb_of(SCHEMA)._index
    matcher = NameMatcher(index, Routes(index), Features())

    def find(keywords):
        """The local names of what all the words may stand for, the cheapest first, each with its mention."""
        words = english.read_keywords(keywords)
        whole = [
            each
            for each in matcher.mentions(english.analyse(words))
            if each.mask.bit_length() == len(words) and each.mask & 1
        ]
        found = {}
        for each in sorted(whole, key=lambda each: each.cost):
            found.setdefault(each.element.iri.rpartition("/")[2], each)
        return found

    return find


@pytest.mark.parametrize(
    ("keywords", "expected"),
    {
        "mariners": "Sailor",
        "trucks": "Lorry",
        "houses": "Dwelling",
        "earnings": "wage",
        "heavy": "weight",
        "manager": "mgr",
        "departments": "dept",
        "quantity": "qty",
        "first name": "fname",
        "given name": "fname",
        "date of birth": "DOB",
        "birthday": "DOB",
        "yacht name": "yachtname",
        "name of the yacht": "yachtname",
        "port": "homeport",
        "sailor id": "sailorid",
        "birthplace": "birthPlace",
        "gvm": "grossVehicleMass",
        "vehicle identification number": "VIN",
        "gebuehren": "Gebühren",
        "einnahme": "Einnahmen",
    }.items(),
)
def test_the_likeliest_element(named, keywords, expected):
    assert next(iter(named(keywords))) == expected


def test_a_phrase_stands_for_its_synonyms_and_not_for_its_initials(named):
    assert set(named("family name")) == {"lname", "surname"}


@pytest.mark.parametrize("keywords", ["volcano", "loser", "oslo", "most", "waged war"])
def test_an_unrelated_or_opposite_word_stands_for_nothing(named, keywords):
    assert not named(keywords)


def test_the_evidence_is_recorded_raw(named):
    near, far = ({name: raw for name, raw, _ in named(each)["Yacht"].parts} for each in ("sailboat", "ferry"))
    assert 0 < near["distance"] < far["distance"] < 1


def test_weights_do_not_change_which_senses_a_word_has(kb_of):
    index = kb_of(SCHEMA)._index
    usual, odd = (SenseFinder(index, Features(each)) for each in ({}, {"synonym": 50, "distance": 0}))
    for word in ("boat", "name", "pay", "home"):
        assert usual.senses(word).keys() == odd.senses(word).keys() != set()
