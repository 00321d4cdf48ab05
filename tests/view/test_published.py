"""On graphs as their owners publish them, a search's first reading has SPARQL with the reading's answers."""

import random
from io import BytesIO

import pyoxigraph as ox
import pytest
from rdflib import Literal

import q2s
from q2s.evaluation.cases import read_cases

GRAPHS = """banks bonn-budget cinema-context crystal-bridges dbpfragment elements evagrius pizza rclc smarthome
symptom-ontology wikidata-entities zograscope""".split()
#: So many plain cases of each graph are drawn. All the analytic ones are taken, as their SPARQL is the longest.
PLAIN_CASES = 8


def by_value(term):
    """Oxigraph keeps numbers and times by value, and so respells them."""
    value = term.toPython() if isinstance(term, Literal) else str(term)
    if isinstance(value, bool | str):
        return str(value)
    try:
        return f"{float(value):.6g}"
    except TypeError:
        return value


def from_oxigraph(term):
    if not isinstance(term, ox.Literal):
        return term.value
    return Literal(term.value, datatype=None if term.language else term.datatype.value)


@pytest.mark.parametrize("name", GRAPHS)
def test_first_readings_agree_with_oxigraph(shared, name):
    folder, dump, store = shared / "benchmarks" / "published" / name, BytesIO(), ox.Store()
    kb = q2s.build([each for each in sorted(folder.iterdir()) if each.suffix == ".gz"])
    kb.export(dump, inferred=True)
    store.bulk_extend(ox.parse(dump.getvalue(), ox.RdfFormat.N_TRIPLES, lenient=True))
    cases = read_cases(folder / "cases.jsonl")
    plain = random.Random(0).sample([each for each in cases if not each.is_analytic], PLAIN_CASES)
    chosen = (each for each in cases if each.is_analytic or each in plain)
    readings = [each for case in chosen for each in kb.interpret(case.keywords, 1)]
    assert len(readings) > PLAIN_CASES // 2
    for reading in readings:
        terms = [from_oxigraph(row[0]) for row in store.query(reading.sparql) if row[0] is not None]
        assert {by_value(each.term) for each in reading.answers} == set(map(by_value, terms)), reading.sparql
