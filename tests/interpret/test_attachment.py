"""Which noun each phrase of a question belongs to, where several things of one class take part."""

import pytest

CLUB = """
:a a :Person; :surname "Okoro"; :email "a@club"; :knows :b; :plays :chess .
:b a :Person; :surname "Lind"; :email "b@club"; :knows :c .
:c a :Person; :surname "Okoro"; :email "c@club"; :plays :go .
:d a :Person; :surname "Varga"; :email "d@club"; :plays :go; :knows :a .
:chess a :Game; :name "Chess" . :go a :Game; :name "Baduk" .
"""


@pytest.mark.parametrize(
    ("question", "expected"),
    [
        (
            "What are the emails of people with surname Okoro who are known by people with surname Lind?",
            {"c@club"},
        ),
        ("What are the emails of people with surname Okoro who know people with surname Lind?", {"a@club"}),
        ("Which people with surname Okoro play Baduk?", {"c"}),
        ("Which people are acquainted with a person with surname Varga?", {"a"}),
    ],
)
def test_each_noun_keeps_its_own_phrases(kb_of, question, expected):
    first = kb_of(CLUB).interpret(question)[0]
    assert {str(each.term).rsplit("/", 1)[-1] for each in first.answers} == expected
