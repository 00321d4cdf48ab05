"""The benchmarks in ../shared: the scores must hold, and every reading's SPARQL must agree with Oxigraph."""

import pytest

from q2s.evaluation.cases import read_cases
from q2s.evaluation.judging import is_right

FLOORS = {"mondial": 9.3, "music": 9.3, "lubm": 9.5, "geography": 9.5}


@pytest.mark.parametrize("name", FLOORS)
def test_tqp_and_sparql(shared, real, agrees_with_oxigraph, name):
    kb, scores = real(name), []
    check = agrees_with_oxigraph(kb)
    for case in read_cases(shared / "benchmarks" / f"{name}.jsonl"):
        readings = kb.interpret(case.keywords)
        right = (at for at, each in enumerate(readings) if is_right(each, case))
        scores.append(10 - next(right, 10))
        for reading in readings:
            check(reading)
    assert sum(scores) / len(scores) >= FLOORS[name]
