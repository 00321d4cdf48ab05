"""Histograms as facets, and a term's place in a hierarchy."""

import random

import numpy as np
import pytest

import q2s
from q2s.model import Bound, Concept
from q2s.results.tables.histogram import bins
from q2s.semplore.execution.measures import within_bounds

EX = "http://example.org/"
SKOS = "@prefix skos: <http://www.w3.org/2004/02/skos/core#> ."


def facet(name, **options):
    return q2s.Facet("outgoing", EX + name, **options)


def test_every_number_is_in_one_of_a_few_bins():
    chance = random.Random(1)
    for _ in range(300):
        size, shift = 10.0 ** chance.randint(-6, 17), chance.choice([0, 0, -1, 1000])
        values = np.array([(chance.random() ** chance.choice([1, 9]) + shift) * size for _ in range(9)])
        values = np.round(values) if chance.random() < 0.5 and np.ptp(values) > 2 else values
        found = bins(values, "number")
        assert len(found) <= 17
        assert (sum(within_bounds(values, each) for each in found) == 1).all()


def test_a_range_leaves_as_many_answers_as_it_counts(kb_of):
    ships = (
        f':s{n} a :Ship ; :tons {n**5}, {n**5 + 1} ; :draft {n / 7:.2f} ; :home :p{n % 3} ; :motto "m{n}" ;'
        f':built "{1850 + 3 * n}{"-06-01" * (n % 4 > 0)}" ; :seen "2020-{n % 12 + 1:02}-28"^^xsd:date .'
        for n in range(30)
    )
    answers = kb_of("".join(ships)).query(Concept(EX + "Ship"))
    for name, first in [("tons", "0"), ("draft", "0 – 0.5"), ("built", "1850 – 1859"), ("seen", "2020-01")]:
        ranges = answers.ranges(facet(name))
        assert ranges[0].label == first
        assert sum(each.count for each in ranges) >= 30
        for each in ranges:
            narrowed = answers.refine(q2s.Facet.from_json(each.to_json()))
            assert len(narrowed) == each.count
            assert narrowed.refinements[0].label == f"{name}: {each.label}"
    assert [answers.ranges(facet(name)) for name in ("home", "motto", "absent")] == [(), (), ()]


@pytest.mark.parametrize(
    "rest",
    [
        {"bounds": [1]},
        {"bounds": {"~": 1}},
        {"bounds": {"<": "x"}},
        {"bounds": {"<": 1}, "follow": True},
        {"scale": 1},
    ],
)
def test_a_bad_range_is_refused(rest):
    with pytest.raises(q2s.QueryError):
        q2s.Facet.from_json({"kind": "outgoing", "iri": EX + "tons", **rest})


def test_bounds_that_json_could_not_hold_are_refused():
    with pytest.raises(q2s.QueryError, match="another operator"):
        facet("tons", bounds=(Bound("<", 1), Bound("<", 2)))


@pytest.mark.parametrize("up", ["rdfs:subClassOf", "skos:broader", ":partOf"])
def test_ancestors_lead_from_the_top_one_step_at_a_time(kb_of, up):
    kb = kb_of(
        f"{SKOS} :oak {up} :tree, :life . :tree {up} :plant . :plant {up} :life . :a {up} :b . :b {up} :a ."
    )
    assert [each.label for each in kb.ancestors(EX + "oak")] == ["life", "plant", "tree"]
    assert kb.ancestors(EX + "life") == kb.ancestors(EX + "a") == ()


def test_links_that_repeat_others_are_marked(kb_of):
    kb = kb_of(""":over rdfs:subPropertyOf :near .
        :a :over :b ; :likes :c . :b :under :a . :c :fears :a . :d :likes :c .""")
    entity = kb.describe(EX + "a")
    kept = [
        (each.label, each in entity.incoming)
        for each in (*entity.outgoing, *entity.incoming)
        if not each.implied
    ]
    assert sorted(kept) == [("fears", True), ("likes", False), ("over", False)]
