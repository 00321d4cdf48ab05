"""On graphs as their owners publish them, a plain search's first reading has SPARQL with the reading's answers."""

from io import BytesIO

import pyoxigraph as ox
import pytest
from rdflib import Literal

import q2s
from q2s.evaluation.cases import read_cases

GRAPHS = """banks bonn-budget cinema-context crystal-bridges dbpfragment elements evagrius pizza rclc smarthome
symptom-ontology wikidata-entities zograscope""".split()
#: Of the one graph with far more cases than this, a spread is taken.
MOST_CASES = 35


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
    # Oxigraph can take minutes over a ranking whose members it must test one by one, and cannot be stopped.
    cases = [each for each in read_cases(folder / "cases.jsonl") if not each.is_analytic]
    readings = [
        each for case in cases[:: len(cases) // MOST_CASES + 1] for each in kb.interpret(case.keywords, 1)
    ]
    assert len(readings) > 12
    for reading in readings:
        found = store.query(reading.sparql)
        terms = (
            [Literal(bool(found))]
            if isinstance(found, ox.QueryBoolean)
            else [from_oxigraph(row[0]) for row in found if row[0] is not None]
        )
        assert {by_value(each.term) for each in reading.answers} == set(map(by_value, terms)), reading.sparql
