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


SHELF = """
:a a :Person; :name "Ines Roth"; :birthPlace :oslo . :b a :Person; :name "Timo Aho"; :birthPlace :bern .
:oslo a :City; :name "Oslo" . :bern a :City; :name "Bern" . :nord a :Company; :name "Nord" .
:x a :Book; :name "Tides"; :author :a; :publisher :nord; :publicationDate "1999-04-01"; :format :large .
:y a :Book; :name "Slopes"; :author :b; :publisher :nord; :publicationDate "2004-09-01"; :format :small .
:large :name "hardback" . :small :name "paperback" .
"""


@pytest.mark.parametrize(
    ("keywords", "expected"),
    [
        ("authors born in Oslo", ["Ines Roth"]),
        ("Which authors were born in Bern?", ["Timo Aho"]),
        ("When was Tides published?", ["1999-04-01"]),
        ("Which hardback did Nord publish?", ["Tides"]),
    ],
)
def test_the_answer_is_of_the_kind_asked_for(kb_of, keywords, expected):
    assert [each.label for each in kb_of(SHELF).interpret(keywords)[0].answers] == expected


def test_a_denial_is_of_the_whole_question(kb_of):
    kb = kb_of(SHELF + ":x :editor :b .")
    assert kb.interpret("books by Ines Roth published after 2010").empty is not None
    for keywords in ("Where was Ines Roth buried?", "Which books did Ines Roth translate?"):
        assert kb.interpret(keywords).empty is None


@pytest.mark.parametrize("typed", ["3000 K", "3000 kelvin", "3000 degrees"])
def test_a_unit_of_temperature_belongs_to_its_number(kb_of, typed):
    kb = kb_of(
        """:k a :Element; :name "Potassium"; :symbol "K"; :meltingPoint 337 .
        :w a :Element; :name "Tungsten"; :symbol "W"; :meltingPoint 3695 ."""
    )
    first = kb.interpret(f"elements with a melting point above {typed}")[0]
    assert [each.label for each in first.answers] == ["Tungsten"] and not first.notes


def test_a_full_name_has_both_its_parts(kb_of):
    kb = kb_of(
        """:a a :Tutor; :fname "Ines"; :lname "Roth"; :building "North" .
        :b a :Tutor; :fname "Timo"; :lname "Aho"; :building "South" ."""
    )
    first = kb.interpret("What are the full names of tutors in building North?")[0]
    shown = " ".join(str(cell.label) for row in first.table().rows for cell in row)
    assert "Ines" in shown and "Roth" in shown and "Aho" not in shown and not first.notes


def test_a_verb_before_with_leads_to_those_who_did_the_same(kb_of):
    kb = kb_of(
        """:f a :Film; :name "Tides"; :starring :a, :b; :director :d . :g a :Film; :name "Slopes"; :starring :c .
        :a a :Person; :name "Ines Roth" . :b a :Person; :name "Timo Aho" .
        :c a :Person; :name "Ruta Kalns" . :d a :Person; :name "Omar Sayed" ."""
    )
    assert [each.label for each in kb.interpret("Who starred with Ines Roth?")[0].answers] == ["Timo Aho"]
    assert [each.label for each in kb.interpret("Who starred in a film with Ines Roth?")[0].answers] == [
        "Timo Aho"
    ]
    assert [each.label for each in kb.interpret("films with Ines Roth")[0].answers] == ["Tides"]


def test_a_category_is_what_sorts_things_into_few_groups(kb_of):
    books = (f':b{at} a :Book; :name "Book {at}"; :shelf :s{at % 2}; :pages {at} .' for at in range(9))
    kb = kb_of("".join(books) + ':s0 :name "Poetry" . :s1 :name "Travel" .')
    rows = kb.interpret("number of books per category")[0].table().rows
    assert [[cell.label for cell in row] for row in rows] == [["Poetry", "5"], ["Travel", "4"]]
