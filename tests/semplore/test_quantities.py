"""Every common spelling of a number or a time counts, and a reading admits what it guessed or left out."""

import logging
from fractions import Fraction

import numpy as np
import pytest
from rdflib import Literal
from test_against_oxigraph import store_of

from q2s.model import Bound, Concept, Extreme, Field, Having, Measure, Order, Select
from q2s.semplore import notation
from q2s.semplore.execution.measures import totalled

EX = "http://example.org/"
LAKES, BY = Concept(EX + "Lake"), [EX + "depth"]


def lakes(kb_of, *values, attribute="depth"):
    written = (each if each[0] == '"' else f'"{each}"' for each in values)
    return kb_of(
        "".join(
            f':n{at} a :Lake ; rdfs:label "L{"x" * at}" ; :{attribute} {each} .'
            for at, each in enumerate(written)
        )
    )


def numbers_of(answers):
    return [int(answer.term[len(EX) + 1 :]) for answer in answers]


@pytest.mark.parametrize(
    ("texts", "numbers", "is_guess"),
    [
        (["12,5", "3", "1.234,5", "2.000"], [12.5, 3, 1234.5, 2000], False),
        (["12,5", "2.000"], [12.5, 2000], True),
        (["12,5", "2.25", "1.125"], [12.5, 2.25, 1.125], False),
        (["0,125", "1,500"], [0.125, 1.5], False),
        (["1,234.5", "1,000", "-7e1"], [1234.5, 1000, -70], False),
        (["1,234", "12"], [1234, 12], True),
        (["1,234,567", "12,34,567", "1,000"], [1234567, 1234567, 1000], False),
        (["1 234", "1\u202f000", "1'000.5"], [1234, 1000, 1000.5], False),
    ],
)
def test_the_decimal_mark_is_decided_for_all_values(texts, numbers, is_guess):
    lines = notation.as_lines(texts)
    spelt = notation.number_notation(lines, "")
    assert notation.read_numbers(lines, spelt).tolist() == numbers
    assert bool(spelt.doubt) == is_guess


@pytest.mark.parametrize(
    ("texts", "times", "is_guess"),
    [
        (["3/08/2017", "25/8/2017 9:05"], [20170803, 20170825.0905], False),
        (["3/08/2017", "8/25/2017 9:05 PM"], [20170308, 20170825.2105], False),
        (
            [
                "2017-08-25 12:05 AM",
                "2017-08-25 12:05:09pm",
                "2017-08-25 1:05 a.m.",
                "25 Aug 2017 11:59 P.M.",
            ],
            [20170825.0005, 20170825.120509, 20170825.0105, 20170825.2359],
            False,
        ),
        (["2017-08-25 9:05", "2017-08-25 10:05:01 UTC"], [20170825.0905, 20170825.100501], False),
        (["03.08.2017", "1.2.2000"], [20170803, 20000201], True),
        (
            ["14 March 1879", "Sept. 2nd, 2000", "MAY 1901", "05-Jan-1999"],
            [18790314, 20000902, 19010500, 19990105],
            False,
        ),
        (
            ["1616", "742", "1901-03", "2001/2/3", "7/1969"],
            [16160000, 7420000, 19010300, 20010203, 19690700],
            False,
        ),
        (["-0100-07-12", "44 BC", "1969-12-31T23:59:58.5+01:00"], [-999288, -440000, 19691231.235958], False),
    ],
)
def test_times_come_to_one_scale(texts, times, is_guess):
    lines = notation.as_lines(texts)
    spelt = notation.time_notation(lines)
    assert notation.read_times(lines, spelt).tolist() == pytest.approx(times, abs=1e-7, rel=0)
    assert bool(spelt.doubt) == is_guess


def test_times_of_every_precision_sort_and_compare(kb_of):
    kb = lakes(
        kb_of,
        '"1969-12-31T10:00:00"^^xsd:dateTime',
        '"1616"^^xsd:gYear',
        '"-0100-07-12"^^xsd:date',
        '"1969-12-31T09:00:00"^^xsd:dateTime',
        '"-0100-01-01"^^xsd:date',
        "14 March 1616",
    )
    store, when = store_of(kb.triples()), Measure(BY, "date")
    for query, expected in [
        (Select(LAKES, [Field()], order=[Order(Field(BY))]), [4, 2, 1, 5, 3, 0]),
        (Extreme(LAKES, when), [0]),
        (Having(LAKES, when, [Bound(">=", 16160101), Bound("<=", 16161231)]), [1, 5]),
        (Having(LAKES, when, [Bound(">", 0), Bound("<", 16160601)]), [5]),
        (Having(LAKES, when, [Bound("=", 19691231)]), [0, 3]),
    ]:
        answers = kb.query(query)
        assert numbers_of(answers) == expected
        assert {row[0].value for row in store.query(answers.sparql)} == {f"{EX}n{at}" for at in expected}


@pytest.mark.parametrize(
    ("values", "keywords", "expected", "note"),
    [
        (["3", "7,25", "12,5"], "deepest lake", [2], None),
        (["3", "9", "4", "5", "very"], "deepest lake", [1], "One value of “depth”, “very”, did not count"),
        (["1,200", "900"], "deepest lake", [0], "A comma was taken to set off thousands"),
        (["15.07.1988", "23.11.1950"], "lakes founded before 1960", [1], None),
        (["1/2/1988", "2/1/1988"], "oldest lake", [1], "The day was taken to come before the month"),
        (["1950-01-02", "0000-00-00", "1960-01-02"], "oldest lake", [0], "“0000-00-00”, did not count"),
        (["1950-01-02", "1900-13-45", "1960-01-02"], "oldest lake", [0], "“1900-13-45”, did not count"),
        (["1700", "1800", "1900", "1650-01-02"], "oldest lake", [3], None),
        (['"0742"^^xsd:gYear', '"0900"^^xsd:gYear'], "oldest lake", [0], None),
        (["1616", "1616-02-03", "1700-01-01"], "lakes founded before june 1616", [1], "too vague to compare"),
    ],
)
def test_a_search_reads_them_and_says_what_it_could_not(kb_of, values, keywords, expected, note):
    reading = lakes(kb_of, *values, attribute="depth" if "deep" in keywords else "founded").interpret(
        keywords
    )[0]
    assert numbers_of(reading.answers) == expected
    assert [note in each for each in reading.notes] == [True] if note else not reading.notes


def test_an_update_can_change_how_the_other_values_are_read(kb_of):
    kb, latest = lakes(kb_of, "1/2/1988", "2/1/1988"), Extreme(LAKES, Measure(BY, "date"))
    assert numbers_of(kb.query(latest)) == [0]
    kb.add((EX + "other", BY[0], Literal("12/25/1900")))
    assert numbers_of(kb.query(latest)) == [1]


def test_a_value_that_python_cannot_hold_is_shown_without_a_traceback(kb_of, caplog):
    kb = lakes(kb_of, '"12.5"^^xsd:integer', '"-0100-07-12"^^xsd:date')
    caplog.clear()
    with caplog.at_level(logging.WARNING):
        assert {each.label for each in kb.query(Select(LAKES, [Field(BY)]))} == {"12.5", "-0100-07-12"}
    assert not caplog.records


@pytest.mark.parametrize("function", ["sum", "average"])
def test_totals_are_those_of_exact_arithmetic_in_any_order(function):
    rng = np.random.default_rng(1)
    groups = rng.integers(0, 30, 2000)
    values = rng.normal(1, 1, 2000).round(2) * 10.0 ** rng.integers(-5, 9, 2000)
    found = totalled(function, groups, values, 31)
    for group in range(30):
        mine = list(map(Fraction, values[groups == group]))
        assert found[group] == float(sum(mine) / (len(mine) if function == "average" else 1))
    assert np.isnan(found[30])
    order = rng.permutation(2000)
    assert totalled(function, groups[order], values[order], 31)[:30].tolist() == found[:30].tolist()


def test_totals_at_the_ends_of_the_range():
    groups, values = (
        np.arange(4).repeat(2),
        np.array([1e308, 1e308, np.inf, 1, np.inf, -np.inf, 5e-324, 5e-324]),
    )
    assert list(map(str, totalled("sum", groups, values, 4))) == ["inf", "inf", "nan", "1e-323"]
    assert list(map(str, totalled("average", groups, values, 4))) == ["1e+308", "inf", "nan", "5e-324"]


@pytest.mark.parametrize(
    ("values", "largest"),
    [
        (["90 fathoms", "1 fathom", "100 fathoms", "700 feet"], [2]),
        (["900 m", "1.2 km", "5000 cm"], [1]),
        (["$99", "$1,200.50", "$ 300"], [1]),
        (["€9", "€12"], [1]),
        (["4th", "15th", "6th"], []),
    ],
)
def test_numbers_with_their_unit_compare(kb_of, values, largest):
    kb = lakes(kb_of, *values)
    answers = kb.query(Extreme(LAKES, Measure(BY)))
    assert numbers_of(answers) == largest
    assert [row[0].value for row in store_of(kb.triples()).query(answers.sparql)] == [
        f"{EX}n{at}" for at in largest
    ]
