"""What the analysis of English finds, before any graph is consulted."""

import pytest

from q2s.interpret import english
from q2s.interpret.keywords import positions


def analysed(keywords):
    sentence = english.analyse(english.read_keywords(keywords))
    return sentence, lambda mask: " ".join(sentence.words[at].typed for at in positions(mask))


@pytest.mark.parametrize(
    ("keywords", "asked"),
    [
        ("Can you please list the names and ages of all pilots?", ["names", "ages"]),
        ("Which club does Ann play for?", ["club"]),
        ("Who wrote Dune?", []),
        ("Who is the author of Dune?", ["author"]),
        ("For each team, show the average and maximum salary.", ["salary"]),
        ("Which shop has the most staff? Give its name and town.", ["name", "town"]),
        ("Find the number of rooms", ["rooms"]),
        ("papers and their journals", ["papers", "journals"]),
    ],
)
def test_what_is_asked_for(keywords, asked):
    sentence, text = analysed(keywords)
    assert list(map(text, sentence.asked)) == asked


def test_the_request_is_not_content():
    sentence, text = analysed("Can you identify the rivers in the world, in total?")
    assert text(sentence.content) == "rivers"


@pytest.mark.parametrize(
    ("keywords", "bounds"),
    [
        ("larger than or equal to $180", [(">=", 180)]),
        ("before the year 2010.", [("<", 2010)]),
        ("no more than 2 million", [("<=", 2e6)]),
        ("a higher salary than 5,000", [(">", 5000)]),
        ("3 or fewer", [("<=", 3)]),
        ("between 10 and 5", [(">=", 5), ("<=", 10)]),
        ("more than once", [(">", 1)]),
        ("older than 30", [(">", 30)]),
    ],
)
def test_comparisons(keywords, bounds):
    found = {
        tuple((each.operator, each.value) for each in one.bounds) for one in analysed(keywords)[0].modifiers
    }
    assert found - {()} == {tuple(bounds)}


@pytest.mark.parametrize(
    ("keywords", "dates"),
    [
        ("after 14 March 1879", [(">", 18790314)]),
        ("before 800", [("<", 8000101)]),
        ("since 44 BC", [(">=", -440000 + 101)]),
        ("until 22/08/2017", [("<=", 20170822)]),
    ],
)
def test_times(keywords, dates):
    (modifier,) = analysed(keywords)[0].modifiers
    assert [(each.operator, each.value) for each in modifier.date_bounds] == dates


@pytest.mark.parametrize(
    ("keywords", "rank"),
    [
        ("top 5 cities", (True, 5, 0)),
        ("the three lightest metals", (False, 3, 0)),
        ("second longest river", (True, 1, 1)),
        ("2 shops with the fewest staff", (False, 2, 0)),
    ],
)
def test_ranks(keywords, rank):
    assert rank in [(each.largest, each.count, each.skip) for each in analysed(keywords)[0].modifiers]


@pytest.mark.parametrize(
    ("keywords", "descending"),
    [
        ("films sorted by year", False),
        ("films in descending order of year", True),
        ("films in reverse alphabetical order", True),
        ("films from longest to shortest", True),
        ("films, newest first", True),
    ],
)
def test_order(keywords, descending):
    assert [each.descending for each in analysed(keywords)[0].markers if each.kind == "order"] == [descending]


def test_words_that_only_look_like_markers():
    assert not [each for each in analysed("phone number of shops that ordered tea")[0].markers if each.sure]


@pytest.mark.parametrize(
    ("keywords", "wants"), [("Is Bern a city?", "yes or no"), ("Can you list cities?", "")]
)
def test_yes_or_no(keywords, wants):
    assert analysed(keywords)[0].wants == wants


@pytest.mark.parametrize(
    ("text", "asked"),
    [
        ("What is the capital of France?", ["capital"]),
        ("What was the longest song?", ["song"]),
        ("He plays for which club?", ["club"]),
        ("What is the colon part of?", []),
        ("What borders France?", []),
        ("Why did she die?", []),
    ],
)
def test_the_noun_that_a_question_word_asks_for(text, asked):
    sentence = english.analyse(english.read_keywords(text))
    assert [word.plain for at, word in enumerate(sentence.words) if sentence.all_asked >> at & 1] == asked
