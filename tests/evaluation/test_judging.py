import itertools
import random
from types import SimpleNamespace

import pytest
from rdflib import Literal, URIRef

import q2s
from q2s.evaluation.cases import Case
from q2s.evaluation.judging import is_right


def value(text):
    return None if text is None else q2s.Answer(Literal(text), text, 1.0)


class Tabular:
    """A reading with a given table, which counts the rows that it is asked for."""

    def __init__(self, rows):
        self.rows, self.named = tuple(map(tuple, rows)), 0

    def table(self, limit, offset):
        page = self.rows[offset : offset + limit]
        self.named += len(page)
        return q2s.Table(tuple(map(str, range(len(self.rows[0])))), page, len(self.rows))


def wanting(rows):
    return Case("a", "words", "table", (), rows=tuple(map(tuple, rows)))


@pytest.mark.parametrize(
    ("rows", "right"),
    [
        ([["a", "1"], ["b", None]], True),
        ([[None, "B"], ["1.0", "a"], ["1", "a"]], True),
        ([["x", "a", "1"], ["y", "b", None]], True),
        ([["x", "x", "a", "1"], ["y", "y", "b", None]], False),
        ([["a", None], ["b", "1"]], False),
        ([["a", "1"]], False),
        ([["a", "1"], ["b", None], ["b", "1"]], False),
        ([["a"], ["b"]], False),
    ],
)
def test_a_table_may_have_any_order_repeats_and_one_more_column(rows, right):
    assert is_right(Tabular(map(value, row) for row in rows), wanting([["a", "1"], ["b", None]])) == right


def test_a_cell_matches_by_iri_or_by_label():
    reading = Tabular([[q2s.Answer(URIRef("x:paris"), "Paris", 1.0), value("75")]])
    assert is_right(reading, wanting([["x:paris", "75"]]))
    assert is_right(reading, wanting([["75", "paris"]]))


def test_tables_are_judged_as_by_trying_every_choice_of_columns():
    draw, verdicts = random.Random(0), []
    for _ in range(300):
        rows = [draw.choices("abcd", k=3) for _ in range(draw.choice([1, 3, 40]))]
        columns = draw.sample(range(3), draw.choice([1, 2, 3]))
        wanted = [tuple(row[at] for at in columns) for row in rows]
        draw.choice(rows)[draw.randrange(3)] = draw.choice("abcde")
        naive = len(columns) > 1 and any(
            {tuple(row[at] for at in choice) for row in rows} == set(wanted)
            for choice in itertools.permutations(range(3), len(columns))
        )
        verdicts.append(is_right(Tabular(map(value, row) for row in rows), wanting(wanted)))
        assert verdicts[-1] == naive
    assert 50 < sum(verdicts) < 250


def test_a_wrong_table_is_given_up_after_one_page():
    reading = Tabular([value(str(n)), value("x")] for n in range(5000))
    assert not is_right(reading, wanting([["1", "x"]]))
    assert reading.named < 50


def test_a_wide_table_of_equal_columns_is_not_tried_in_every_order():
    assert not is_right(Tabular([[value("a")] * 20]), wanting([["a"] * 19 + ["b"]]))


def test_a_yes_or_no_is_its_one_answer_and_a_case_without_an_answer_has_no_right_reading():
    yes = SimpleNamespace(answers=[q2s.Answer(Literal(True), "true", 1.0)])
    assert is_right(yes, Case("a", "words", "yes-no", (("true",),)))
    assert not is_right(yes, Case("a", "words", "yes-no", (("false",),)))
    assert not is_right(yes, Case("a", "words", "none", ()))
