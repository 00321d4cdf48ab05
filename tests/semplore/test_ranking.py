"""The papers' worked examples, and the precision of scores."""

import numpy as np
import pytest

from q2s.model import Related, Text
from q2s.semplore.execution import scores

EX = "http://example.org/"


def text(relevance):
    """A literal with that relevance to the word "algorithm"."""
    count = round(100 * relevance**2)
    return f'"{"algorithm " * count}{"other " * (100 - count)}"'


def ranked(kb, query, **norms):
    return [(each.term.removeprefix(EX), round(each.score, 6)) for each in kb.query(query, **norms)]


def test_karp_outranks_cook_as_in_ce2(kb_of):
    kb = kb_of(f"""
        :karp a :Living ; :award :turing ; :institution :ibm . :cook a :Living ; :award :turing ; :institution :cmu .
        :d1 :text {text(0.9)} ; :about :karp . :d2 :text {text(0.9)} ; :about :karp, :cook .""")
    query = f"""PREFIX : <{EX}> SELECT ?x {{
        ?x a :Living ; :award ?y ; :institution ?a . ?z :about ?x ; q2s:text "algorithm" }}"""
    assert ranked(kb, query) == [("karp", 0.99), ("cook", 0.9)]
    assert ranked(kb, query, t_conorm="maximum") == [("karp", 0.9), ("cook", 0.9)]
    table = kb.query(query).table()
    assert table.columns == ("x", "y", "a", "z")
    assert [[round(cell.score, 6) for cell in row] for row in table.rows] == [[0.99, 1, 1, 0.9]] * 2 + [
        [0.9, 1, 1, 0.9]
    ]


@pytest.mark.parametrize(
    ("t_conorm", "expected"), [("probabilistic", [0.88, 0.8]), ("maximum", [0.6, 0.6]), ("bounded", [1, 1])]
)
def test_only_the_probabilistic_sum_counts_a_third_neighbour(kb_of, t_conorm, expected):
    kb = kb_of(f"""
        :r1 :p :a, :b, :c . :r2 :p :a, :b . :a :text {text(0.6)} . :b :text {text(0.5)} . :c :text {text(0.4)} .""")
    assert [
        score for _, score in ranked(kb, Related(EX + "p", Text("algorithm")), t_conorm=t_conorm)
    ] == expected


def test_sixty_good_neighbours_beat_fifty(kb_of):
    kb = kb_of(
        "".join(f":d{at} :text {text(0.9)} ; :about :sixty . " for at in range(60))
        + "".join(f":d{at} :about :fifty . " for at in range(50))
        + "".join(f":e{at} :text {text(0.1)} ; :about :fifty . " for at in range(20))
    )
    assert ranked(kb, Related(EX + "about", Text("algorithm"), inverse=True)) == [("sixty", 1), ("fifty", 1)]


def test_a_product_keeps_its_precision_at_both_ends():
    assert scores.product(np.array([-1e-12]), np.array([-1e-12]))[0] == pytest.approx(-1e-24, rel=1e-9, abs=0)
    assert scores.product(np.array([-100.0]), np.array([-100.0]))[0] == pytest.approx(np.log(2) - 100)


def test_words_may_lie_in_different_attributes_and_an_exact_name_is_best(kb_of):
    kb = kb_of(""":a :given "Marie" ; :family "Curie" . :b :note "A school named after Marie Curie" .
        :c :given "Marie" .""")
    assert ranked(kb, Text("marie curie")) == [("a", 1), ("b", round((2 / 6) ** 0.5, 6))]


def test_words_written_together_must_lie_in_one_value(kb_of):
    kb = kb_of(':a :name "Room 7" . :b :name "Room 8" ; :floor 7 .')
    assert ranked(kb, Text("Room7")) == [("a", 1)]
    assert {name for name, _ in ranked(kb, Text("room, 7"))} == {"a", "b"}


def test_text_is_found_among_very_many_attributes(kb_of):
    kb = kb_of("".join(f':t{at} :says{at % 30}x "word{at % 7}" .' for at in range(100)))
    assert {name for name, _ in ranked(kb, Text("word3"))} == {f"t{at}" for at in range(3, 100, 7)}
