"""Tables, totals, rankings, yes or no, and no answer at all, from words to rows. No weight was fitted to this graph."""

import pytest

import q2s

STAFF = [
    # name, team, gender, salary, born, died, birth city, death city
    ("Ada", "red", "female", 50, "1950-03-01", "2020-02-01", "oslo", "oslo"),
    ("Bo", "red", "male", 30, "1961-07-09", "2011-08-01", "oslo", "rome"),
    ("Cy", "red", "male", 30, "1975-01-20", None, "rome", None),
    ("Di", "blue", "female", 90, "1968-11-30", None, "bern", None),
    ("Ed", "blue", "female", 70, "1979-05-05", None, "oslo", None),
    ("Al", "green", "male", 20, "1990-12-12", None, "rome", None),
]
FIRM = """
:red a :Team; :name "Falcons"; :budget 100; :sponsor :acme . :blue a :Team; :name "Otters"; :budget 300 .
:green a :Team; :name "Wasps"; :budget 200; :sponsor :acme . :acme a :Company; :name "Acme" .
:oslo a :City; :name "Oslo"; :population 700 . :rome a :City; :name "Rome"; :population 2800 .
:bern a :City; :name "Bern"; :population 130 . :lima a :City; :name "Lima"; :population 9000 .
""" + "".join(
    f':{name} a :Player; :name "{name}"; :team :{team}; :gender "{gender}"; :salary {salary}; :birthDate "{born}";'
    f" :birthCity :{city} ." + (f':{name} :deathDate "{died}"; :deathCity :{last} .' if died else "")
    for name, team, gender, salary, born, died, city, last in STAFF
)


@pytest.fixture(scope="module")
def firm(kb_of):
    return kb_of(FIRM)


def rows(reading):
    return [" ".join(cell.label if cell else "-" for cell in row) for row in reading.table().rows]


UNORDERED = {
    "salary and gender of Ada": ["Ada 50 female"],
    "budgets of teams": ["Falcons 100", "Otters 300", "Wasps 200"],
    "teams and their sponsors": ["Falcons Acme", "Wasps Acme"],
    "players per team": ["Falcons 3", "Otters 2", "Wasps 1"],
    "avg salary by gender": ["female 70", "male 26.6667"],
    "What is the total salary of the Falcons players?": ["110"],
    "minimum and maximum salary": ["20 90"],
    "How many different salaries are there?": ["5"],
    "number of players per decade of birth date": ["1950 1", "1960 2", "1970 2", "1990 1"],
    "average number of players per team": ["2"],
    "second largest city by population": ["Rome 2800"],
    "teams with at least two players": ["Falcons", "Otters"],
    "Which team has the most female players?": ["Otters"],
    "Which team has the highest average salary?": ["Otters"],
    "players with a higher salary than Ada": ["Di", "Ed"],
    "players whose salary is above average": ["Ada", "Di", "Ed"],
    "players with salary more than 20 and less than 70": ["Ada", "Bo", "Cy"],
    "players born and died in the same city": ["Ada"],
    "players whose name starts with A": ["Ada", "Al"],
    "teams other than Falcons": ["Otters", "Wasps"],
    "players with salary != 30": ["Ada", "Al", "Di", "Ed"],
    "players with salary 70+": ["Di", "Ed"],
    "players born before the 1960s": ["Ada"],
    "Does Al have the highest salary?": ["false"],
    "Does Di have the highest salary?": ["true"],
    "players in the same team as Di": ["Ed"],
    "players born in the same city as Cy": ["Al"],
    "teams with both male and female players": ["Falcons"],
    "players born by 1961": ["Ada", "Bo"],
    "players born neither in Oslo nor in Rome": ["Di"],
    "Who is older, Di or Bo?": ["Bo"],
    "Which team has more players, Otters or Wasps?": ["Otters"],
    "Ada was born in which city?": ["Oslo"],
    "player with the third lowest salary": ["Ada"],
    "the oldest player of each team": ["Ada Falcons", "Al Wasps", "Di Otters"],
    "what percentage of players are female": ["0.5"],
    "what share of female players were born in Bern": ["0.3333"],
    "are all players female": ["false"],
    "are all players of the Otters female": ["true"],
    "does every team have a sponsor": ["false"],
    "Was Ada born in Oslo?": ["true"],
    "Was Ada born in Rome?": ["false"],
}
ORDERED = {
    "top 2 cities by population": ["Lima 9000", "Rome 2800"],
    "teams sorted by budget": ["Falcons 100", "Wasps 200", "Otters 300"],
    "teams in descending order of budget": ["Otters 300", "Wasps 200", "Falcons 100"],
    "list the cities alphabetically": ["Bern", "Lima", "Oslo", "Rome"],
}


@pytest.mark.parametrize("keywords", [*UNORDERED, *ORDERED])
def test_the_first_reading_has_these_rows(firm, keywords):
    first = firm.interpret(keywords)[0]
    if isinstance(first.query, q2s.model.Ask):
        assert [each.label for each in first.answers] == UNORDERED[keywords]
    else:
        found = rows(first) if keywords in ORDERED else sorted(rows(first))
        assert found == (UNORDERED | ORDERED)[keywords], first.explanation
    assert not [each for each in first.matches if each.role == "dropped"]


@pytest.mark.parametrize(
    ("keywords", "expected"),
    [
        ("teams and their sponsors", ["Falcons Acme", "Otters -", "Wasps Acme"]),
        ("players in the same team as Di", ["Di", "Ed"]),
        ("age at death of Bo", ["Bo 50"]),
    ],
)
def test_readings_that_are_offered_though_not_first(firm, keywords, expected):
    assert expected in [sorted(rows(each)) for each in firm.interpret(keywords)]


def test_their_sparql_gives_their_answers(firm, agrees_with_oxigraph):
    check = agrees_with_oxigraph(firm)
    for keywords in [*UNORDERED, *ORDERED]:
        for reading in firm.interpret(keywords, 2):
            check(reading)


def test_the_commonest_value(firm):
    assert [each.label for each in firm.interpret("most common salary")[0].answers] == ["30"]


def test_what_the_graph_lacks_is_said_first(firm):
    readings = firm.interpret("players born in lima")
    assert readings.verdict == "none" and not len(readings.empty.answers)
    assert "Lima" in readings.notes[0] and readings.notes[0].startswith(("No ", "There are no "))
    assert all(len(each.answers) for each in readings)
    assert readings.to_dict()["empty"]["count"] == 0


def test_a_word_that_the_graph_lacks_is_not_answered(firm):
    readings = firm.interpret("Ada shoe size")
    assert readings.verdict != "answered" and readings.empty is None and "shoe" in readings.unmatched


def test_a_clear_search_is_answered_with_confidence(firm):
    readings = firm.interpret("What is the population of Oslo?")
    confidences = [each.confidence for each in readings]
    assert readings.verdict == "answered" and confidences[0] > 0.7
    assert confidences == sorted(confidences, reverse=True) and sum(confidences) <= 1 + 1e-9


def test_every_word_left_out_is_told(firm):
    assert "Ignored “retired”." in firm.interpret("retired players")[0].notes


def test_an_order_by_age_is_by_a_date_of_birth_and_never_by_name(firm):
    first = firm.interpret("players from oldest to youngest")[0]
    assert [each.label for each in first.answers] == ["Ada", "Bo", "Di", "Cy", "Ed", "Al"]
    assert not [
        each for each in firm.interpret("teams from oldest to youngest") if "by name" in each.explanation
    ]


@pytest.mark.parametrize(
    ("keywords", "sentence"),
    [
        ("teams and their sponsors", "Teams, with their sponsor, leaving out those with none"),
        ("are all players female", "Whether all players are players whose gender is “female”"),
        ("what share of players are female", "The share of players (whose gender is “female”) among players"),
        (
            "the oldest player of each team",
            "The players with the earliest birth date for each team, with their team",
        ),
    ],
)
def test_the_sentence_says_which_rows_count(firm, keywords, sentence):
    assert firm.interpret(keywords)[0].explanation == sentence


def test_their_sparql_and_json_are_read_back(firm):
    for keywords in ("are all players female", "the oldest player of each team"):
        first = firm.interpret(keywords)[0]
        assert q2s.model.from_json(q2s.model.to_json(first.query)) == first.query
        assert [each.term for each in firm.query(first.sparql)] == [each.term for each in first.answers]


def test_an_all_that_is_left_out_is_never_taken_as_answered(firm):
    readings = firm.interpret("teams where all players are female")
    assert readings.verdict != "answered" and "“all”" in " ".join(readings[0].notes)


def test_the_first_reading_does_not_depend_on_k(firm):
    for keywords in list(UNORDERED)[::4]:
        assert firm.interpret(keywords, 1)[0].query == firm.interpret(keywords, 10)[0].query
