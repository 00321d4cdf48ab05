"""The fit, on made-up examples whose right weights are known."""

import json
import random

import pytest

from benchmarks.fitting import optimising
from benchmarks.fitting.collecting import Example, Option
from benchmarks.fitting.variants import as_keywords
from q2s.evaluation.cases import Case
from q2s.interpret.ranking.features import Features
from q2s.interpret.ranking.model import WEIGHTS_FILE, Model
from q2s.interpret.reranking.verdict import chance

CASE = Case("1", "x", "lookup", (("x",),))


def example(number, options, signs=None):
    return Example(f"graph {number % 10}", "published", CASE, "given", options, signs or {}, False)


def test_it_learns_what_tells_right_from_wrong_and_holds_on_other_graphs():
    def pair(number):
        wrong = Option({"hop": 1}, {"bad": 1, f"only in graph {number % 10}": 1}, 0, False)
        return example(number, [wrong, Option({"hop": 1, "gap": 1}, {}, 1, True)])

    examples = list(map(pair, range(200)))
    model = optimising.Ranker(examples).fit(lambda each: each.set_name != "graph 0")
    assert not optimising.is_right_under(Model(), examples[0]) and optimising.is_right_under(
        model, examples[0]
    )
    assert list(model.reranking) == ["bad"] and model.reranking["bad"] > 0
    assert 0 < model.search["gap"] < Features.gap.weight and model.search["hop"] == Features.hop.weight


def test_a_reading_that_is_right_without_a_name_teaches_nothing():
    lucky, sound = Option({"dropped_name": 1}, {}, 0, True), Option({"hop": 2}, {}, 0, True)
    wrong = Option({"hop": 1}, {}, 1, False)
    assert optimising.Ranker([example(0, [lucky, sound, wrong])]).examples[0].options == [sound, wrong]


def test_confidence_is_the_share_that_was_right():
    rng = random.Random(0)
    shares = {"clear": 0.9, "vague": 0.3}
    examples = [
        example(number, [Option({}, {}, 0, rng.random() < share)], {sign: 1.0})
        for number in range(500)
        for sign, share in shares.items()
    ]
    weights = optimising.fit_logistic(examples, lambda each: each.is_first_right)
    assert {sign: chance({sign: 1.0}, weights) for sign in shares} == pytest.approx(shares, abs=0.05)


def test_the_shipped_weights_are_those_of_the_declared_features():
    shipped = json.loads(WEIGHTS_FILE.read_text(encoding="utf-8"))["search"]
    assert set(shipped) <= set(Features.declared()) and min(shipped.values()) >= 0


def test_a_question_as_keywords():
    case = Case("1", "Please list the names of all pilots older than 30.", "lookup", ())
    assert as_keywords(case).keywords == "names pilots older than 30"
