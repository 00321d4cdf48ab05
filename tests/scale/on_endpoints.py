"""Real SPARQL stores against the embedded engine. Plain `pytest` leaves this file alone: `make test-scale`."""

import itertools
import json
import time
from contextlib import contextmanager

import httpx
import networkx as nx
import numpy as np
import pytest
import rdflib
from random_stores import compare, n_triples, random_triples
from rdflib.compare import isomorphic
from stores import GRAPH, on_oxigraph, on_virtuoso, unpacked
from traffic import build_apart, traffic

import q2s
from benchmarks import lubm
from q2s.endpoint import allowance, relation
from q2s.endpoint.cache import Fetched
from q2s.endpoint.protocol import batches, client

EX = "http://example.org/"
#: Each store, from a folder and a file to its URL.
STORES = {"virtuoso": on_virtuoso, "oxigraph": on_oxigraph}
#: A relation, one position list and the blank nodes each have more rows than the cap that the test sets.
AWKWARD = "".join(
    f'<{EX}städte/{at}> <{EX}in> <{EX}北京> .\n<{EX}städte/{at}> <{EX}name> "Town \\"{at}\\" \\U0001F30D"@en .\n'
    f'<{EX}städte/{at}> <{EX}mayor> _:m{at} .\n_:m{at} <{EX}name> "Mayor {at}" .\n'
    f"<{EX}städte/{at}> <{EX}twin> <{EX}städte/{at // 2}> .\n"
    for at in range(130)
)


@contextmanager
def store(name, folder, file, cap):
    with STORES[name](folder / "store", file, cap) as url:
        address, form = url.partition("?")[0], {"query": "SELECT * { ?s ?p ?o }", "default-graph-uri": GRAPH}
        if cap:
            sent = httpx.get(address, params=form, headers={"Accept": "application/sparql-results+json"})
            assert sent.text.count('"p":') == cap
        yield url


def graph_of(kb):
    graph = rdflib.Graph()
    graph += kb.triples()
    return graph


@pytest.mark.parametrize("name", STORES)
def test_awkward_terms_and_long_lists_under_a_cap(name, tmp_path):
    file = tmp_path / "towns.nt"
    file.write_text(AWKWARD, encoding="utf-8")
    embedded = q2s.build(file, infer=False)
    with store(name, tmp_path, file, 50) as url:
        kb = q2s.build(path=tmp_path / "index", endpoint=url)
        for query in (f"?x <{EX}in> <{EX}北京>", f"?x <{EX}twin> <{EX}städte/3>", '?x q2s:text "town 7"'):
            found = list(kb.query(f"SELECT ?x {{ {query} }}"))
            assert found and found == list(embedded.query(f"SELECT ?x {{ {query} }}"))
        assert isomorphic(graph_of(kb), graph_of(embedded))


@pytest.mark.parametrize("name", STORES)
def test_literals_keep_their_values(name, tmp_path):
    file = tmp_path / "values.ttl"
    values = f"""70.4e0, 1234567.891234e0, 1234567.891235e0, 1234567.891234567, 12345678901234567,
        true, "", "x", "y"@en-GB,
        "x"^^<{rdflib.XSD.string}>, "2020-01-01"^^<{rdflib.XSD.date}>, "{"long " * 5000}", <{EX}b>"""
    file.write_text(f"<{EX}a> <{EX}has> {values} . [] <{EX}has> 7654321.5e0 .")
    with store(name, tmp_path, file, None) as url:
        found, expected = (
            {(type(term), term.toPython(), getattr(term, "language", None)) for _, _, term in kb.triples()}
            for kb in (q2s.build(endpoint=url), q2s.build(file, infer=False))
        )
    assert found == expected and len(found) == 13


def test_virtuoso_gives_back_durations_early_years_and_off_spec_iris(tmp_path):
    typed = {
        "duration": "P1Y2M -P5M PT1H30M PT4M13S PT1H2M3S P3DT4.5S -P1D P400D PT0S PT0.25S P1Y2M3DT4H 77",
        "dayTimeDuration": "PT2H",
        "yearMonthDuration": "P2Y",
        "gYear": "-0044 -0004 0044 -1200 -12000",
        "gYearMonth": "-0044-03",
        "date": "-0753-04-21",
        "dateTime": "-0044-03-15T12:00:00Z",
    }
    values = [f'"{text}"^^<{rdflib.XSD}{kind}>' for kind, texts in typed.items() for text in texts.split()]
    lines = [f"<{EX}v{at}> <{EX}has> {value} ." for at, value in enumerate(values)]
    for name in ("New York", "北 京", *(f"São Paulo {at}" for at in range(1100))):
        lines += [f'<{EX}{name}> <{EX}pré nom> "{name}" .', f"<{EX}v0> <{EX}near> <{EX}{name}> ."]
    (file := tmp_path / "odd.ttl").write_text("\n".join(lines), encoding="utf-8")
    with store("virtuoso", tmp_path, file, None) as url:
        found, expected = (
            set(map(kb._index.core.dictionary.key, range(len(kb._index.core.dictionary)))) | set(kb.triples())
            for kb in (q2s.build(endpoint=url), q2s.build(file, infer=False))
        )
    assert found == expected


def test_virtuoso_takes_a_digest_login(tmp_path, monkeypatch):
    (file := tmp_path / "towns.nt").write_text(AWKWARD, encoding="utf-8")
    monkeypatch.setenv("Q2S_ENDPOINT_USER", "ann")
    monkeypatch.setenv("Q2S_ENDPOINT_PASSWORD", "hunter2")
    # Many batches, so that several threads share the login.
    monkeypatch.setattr(batches, "BATCH_TERMS", 60)
    with on_virtuoso(tmp_path / "store", file, login=("ann", "hunter2")) as url:
        q2s.build(path=tmp_path / "index", endpoint=url)
        # The first request of a client may as well be a POST.
        monkeypatch.setattr(client, "_LONGEST_GET", 0)
        kb = q2s.open(tmp_path / "index", endpoint=url)
        assert isomorphic(graph_of(kb), graph_of(q2s.build(file, infer=False)))
        monkeypatch.setenv("Q2S_ENDPOINT_PASSWORD", "wrong")
        with pytest.raises(q2s.SourceError, match=r"401 Unauthorized\. Check Q2S_ENDPOINT_USER"):
            q2s.build(endpoint=url)


@pytest.mark.parametrize("name", STORES)
def test_in_full_random_queries(name, tmp_path, monkeypatch):
    monkeypatch.setattr(relation, "REQUEST_ROWS", 0)
    monkeypatch.setattr(allowance, "SMALL_STORE", 0)
    (file := tmp_path / "random.nt").write_text(n_triples(random_triples(0, False)), encoding="utf-8")
    embedded = q2s.build(file, infer=False)
    with store(name, tmp_path, file, 7) as url:
        kb = q2s.build(endpoint=url)
        assert nx.utils.graphs_equal(kb.summary, embedded.summary)
        compare(kb, embedded, 0, 200)


def searched(kb, cases):
    """Each case's readings with their answers' number and first page, and what it all took."""
    found, cut_short, times = [], [], []
    with traffic() as rows:
        for keywords in cases:
            start = time.perf_counter()
            readings = kb.interpret(keywords)
            found.append([(each, len(each.answers), each.answers[:10]) for each in readings])
            times.append(1000 * (time.perf_counter() - start))
            cut_short.append(readings.cut_short)
    return found, f"{cost(times, rows)}, {sum(cut_short)} cut short"


def cost(times, rows):
    latency = f"median {np.median(times):.0f} ms, 95th percentile {np.percentile(times, 95):.0f} ms"
    return f"{latency}, {len(rows):,} requests, {sum(rows):,} rows"


def queried(kb, expected):
    """Assert that the embedded engine's first three readings have its answers, each asked with an empty cache."""
    times = []
    with traffic() as rows:
        for reading, size, page in (each for readings in expected for each in readings[:3]):
            kb._index.core.store.fetched, start = Fetched(), time.perf_counter()
            answers = kb.query(reading.query)
            assert (len(answers), answers[:10]) == (size, page), reading
            times.append(1000 * (time.perf_counter() - start))
    return f"{len(times)} queries: {cost(times, rows)}"


def measured(url, folder, cases, expected):
    """A new index of a store, its first results for some cases, and what it all took."""
    built = build_apart(path=folder / "index", endpoint=url)
    kb = q2s.open(folder / "index", endpoint=url)
    found, cold = searched(kb, cases)
    runs = f"first run: {cold}\n  second run: {searched(kb, cases)[1]}\n  {queried(kb, expected)}"
    return kb, found, f"built in {built}\n  {runs}"


def keywords_of(shared, name):
    lines = (shared / "benchmarks" / f"{name}.jsonl").read_text(encoding="utf-8").splitlines()
    return [json.loads(line)["keywords"] for line in lines]


def told(readings):
    return [(each.sparql, each.cost, size, page) for each, size, page in readings]


@pytest.fixture(scope="module")
def mondial(shared, tmp_path_factory):
    file = unpacked(shared / "data" / "mondial.nt.gz", tmp_path_factory.mktemp("mondial"))
    cases, embedded = keywords_of(shared, "mondial"), q2s.build(file, infer=False)
    return file, cases, embedded, *searched(embedded, cases)


@pytest.mark.parametrize("cap", [None, 1000])
@pytest.mark.parametrize("name", STORES)
def test_in_full_mondial(name, cap, mondial, tmp_path, capsys):
    file, cases, embedded, expected, locally = mondial
    with store(name, tmp_path, file, cap) as url:
        kb, found, figures = measured(url, tmp_path, cases, expected)
        differing = [each for each, a, b in zip(cases, found, expected, strict=True) if told(a) != told(b)]
        with capsys.disabled():
            print(f"\nMondial on {name}, cap {cap}: {figures}\n  embedded: {locally}")
        assert not differing
        for ours, theirs in zip(found, expected, strict=True):
            assert [list(each[0].answers) for each in ours[:1]] == [
                list(each[0].answers) for each in theirs[:1]
            ]
        assert nx.utils.graphs_equal(kb.summary, embedded.summary)
        assert list(kb.triples()) == list(embedded.triples())


def test_in_full_lubm_whose_searches_are_bounded(shared, tmp_path, capsys):
    file = tmp_path / "lubm5.nt"
    lubm.generate(file, 5)
    built = build_apart(sources=file, path=tmp_path / "embedded", infer=False)
    cases, embedded = keywords_of(shared, "lubm"), q2s.open(tmp_path / "embedded")
    expected, locally = searched(embedded, cases)
    locally += f"\n  embedded: built in {built}"
    with store("virtuoso", tmp_path, file, 10_000) as url:
        kb, found, figures = measured(url, tmp_path, cases, expected)
        same = [
            sum(told(a[:k]) == told(b[:k]) for a, b in zip(found, expected, strict=True)) for k in (1, 3, 10)
        ]
        with capsys.disabled():
            print(
                f"\nLUBM(5): {figures}\n  embedded: {locally}\n  the same first 1, 3 and 10 readings: {same}"
            )
        assert same[0] == len(cases)
        for reading, size, page in itertools.chain(*found):
            answers = embedded.query(reading.query)
            assert (size, page) == (len(answers), answers[:10])
        assert nx.utils.graphs_equal(kb.summary, embedded.summary)


def network(file, people, degree):
    """People of three classes, each with a name and so many acquaintances."""
    rng = np.random.default_rng(0)
    with file.open("w") as out:
        for at in range(people):
            out.write(f'<{EX}p{at}> a <{EX}C{at % 3}> ; <{EX}name> "Person {at}" ; <{EX}knows> ')
            out.write(
                ", ".join(f"<{EX}p{other}>" for other in rng.choice(people, degree, replace=False)) + " .\n"
            )


def test_in_full_a_build_follows_individuals_and_not_relations(tmp_path, capsys):
    builds = []
    for degree in (10, 400):
        (folder := tmp_path / str(degree)).mkdir()
        network(file := folder / "people.ttl", 5000, degree)
        locally = build_apart(sources=file, path=folder / "embedded", infer=False)
        with store("virtuoso", folder, file, 10_000) as url:
            builds.append(build_apart(path=folder / "index", endpoint=url))
            summary = q2s.open(folder / "index", endpoint=url).summary
        with capsys.disabled():
            print(f"\n5,000 people who know {degree} each: built in {builds[-1]}\n  embedded: {locally}")
        assert nx.utils.graphs_equal(summary, q2s.open(folder / "embedded").summary)
    sparse, dense = builds
    assert dense.rows < 1.1 * sparse.rows and dense.peak_mb < 1.1 * sparse.peak_mb
