"""A search's sets can be large, so a server must get them back without waiting for the cycle collector."""

import gc
import weakref

import pytest

import q2s


@pytest.mark.parametrize(
    "keywords", ["physics warsaw", "number of prizes for each field", "curie born in peru"]
)
def test_a_search_is_freed_with_its_readings(keywords):
    kb = q2s.open("demo")
    gc.disable()
    try:
        readings = kb.interpret(keywords)
        assert readings.to_dict()["readings"] and readings[0].answers.explanation
        evaluator = weakref.ref(readings[0]._evaluator)
        del readings
        assert evaluator() is None
    finally:
        gc.enable()
